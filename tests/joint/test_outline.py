import cmath
import math

import pytest
from hypothesis import given, settings

from fatigue_fe import InputError
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import validate
from fatigue_fe.joint.limits import LIMITS, fabrication_limits
from tests.support import joint, joints


def outlines(case):
    return validate(JointCase, case).outlines()


def pore(x, y, diameter=2):
    return {"type": "pore", "x": x, "y": y, "diameter": diameter}


def undercut(depth, radius=1, toe="top_right"):
    return {"type": "undercut", "toe": toe, "depth": depth, "radius": radius}


def test_a_taper_lowers_the_toe_and_the_read_outs_climb_it():
    toe = outlines(joint(joint__left__thickness=25, joint__alignment="bottom", joint__taper=4))[0].toes[0]
    assert toe.point == pytest.approx(-8 - 2.5j)
    assert toe.read_outs[1] == pytest.approx(toe.point + 10 * complex(-4, 1) / math.sqrt(17))


def test_the_flank_angle_is_that_of_the_arc():
    assert outlines(joint(cap=(20, 10 * math.tan(math.radians(15)))))[0].toes[1].flank_angle == pytest.approx(
        math.radians(30)
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cap": (16, 8.1)}, "joint.cap.height"),
        ({"e": -10}, "no longer overlap"),
        ({"length": 17}, "read-out point"),
        ({"length": 10_001}, "limit is 1000"),
        ({"length": 60, "joint__left__thickness": 40, "joint__taper": 4}, "taper's end"),
        ({"angle": -60, "cap": (100, 0)}, "crosses itself"),
        ({"imperfection": [pore(0, 6.5)]}, "breaks the surface"),
        ({"imperfection": [pore(0, 30)]}, "outside the joint"),
        ({"imperfection": [pore(0, 0), pore(1.5, 0)]}, "imperfection.1 overlaps imperfection.0"),
        ({"imperfection": [undercut(1), pore(9, 3.5)]}, "imperfection.1 breaks"),
        ({"imperfection": [undercut(1), undercut(0.5)]}, "overlaps another undercut"),
        ({"imperfection": [undercut(6)]}, "more than half"),
        ({"imperfection": [undercut(1, radius=1e5)]}, "cannot be built"),
        ({"imperfection": [{"type": "pore", "x": 0, "y": 0}]}, "imperfection.0: diameter is missing"),
        ({"imperfection": [pore(0, 0)], "analysis__notch": False}, "Set analysis.notch = true"),
    ],
)
def test_an_impossible_joint_is_refused_with_its_cause(keys, words):
    with pytest.raises(InputError, match=words):
        outlines(joint(**{"analysis__notch": "imperfection" in keys} | keys))


@settings(max_examples=150)
@given(joints())
def test_a_rounded_toe_has_its_radius_and_no_kink(case):
    boundary = outlines(case | {"analysis": {"notch": True}})[1].loops[0]
    radius = 1 if min(case["joint"][side]["thickness"] for side in ("left", "right")) >= 5 else 0.05
    for before, segment, after in zip(boundary, boundary[1:], boundary[2:], strict=False):
        assert before.end == segment.start
        if segment.name.endswith(("left", "right")) and segment.turn:
            assert abs(1 / segment.curvature) == pytest.approx(radius)
            assert cmath.phase(before.tangent(1) / segment.tangent(0)) == pytest.approx(0, abs=1e-6)
            assert cmath.phase(segment.tangent(1) / after.tangent(0)) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("depth", [0.02, 0.3, 1, 2.5])
def test_an_undercut_is_as_deep_as_it_says(depth):
    outline = outlines(joint(analysis__notch=True, imperfection=[undercut(depth)]))[1]
    arc = next(segment for segment in outline.segments if segment.name == "top_right" and segment.turn)
    assert arc.points([n / 2000 for n in range(2001)]).imag.min() == pytest.approx(5 - depth, abs=1e-5)
    assert abs(1 / arc.curvature) == pytest.approx(1)


@pytest.mark.parametrize(
    ("thickness", "limits"), [(10, [1.5, 2, 1, 1.5, 2.5]), (40, [4, 4, 3, 4, 5]), (3, [0.45, 0.6])]
)
def test_fabrication_limits(thickness, limits):
    found = fabrication_limits(LIMITS["offset"]["butt"], thickness, -1.5)
    assert [limit.limit for limit in found] == pytest.approx(limits)
    assert [limit.passed for limit in found] == [limit >= 1.5 for limit in limits]
