"""Girth welds and one-sided roots, against shell theory and the classes' own formulas."""

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.stress.response import LINEAR
from fatigue_fe.assessment.stress.solve import solve_mesh
from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.supports import build_supports
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.model import validate
from fatigue_fe.inputs.source import read_source
from fatigue_fe.joint import cracks
from tests.support import PLATE_MODULUS, flush, girth, joint, per_toe


def shell_scf(diameter, t, e):
    """A ring moment σte on an endless cylinder bends each side by half of it, at the middle of the weld."""
    return 1 + 3 * e / t * np.exp(-1.285 * t / 2 / np.sqrt(diameter * t / 2))


def test_a_wide_tube_is_a_shell_under_a_ring_moment():
    result = fatigue_fe.run(girth(10, 5000, (10, 0), (10, 0), e=0.5))
    assert result.beam_formula.scf == pytest.approx(shell_scf(5000, 10, 0.5), rel=0.003)
    assert result.beam_formula.k_m == pytest.approx(1 + 0.15 * np.exp(-0.91 * 10 / np.sqrt(50_000)))


@pytest.mark.parametrize("diameter", [100, 400, 10_000])
def test_the_true_error_is_within_the_stated_one(diameter):
    result = fatigue_fe.run(girth(diameter=diameter, e=2, load=(1, 0)))
    fine = solve_mesh(result.input, mesh_outline(result.input.outlines()[0], Grading().finer(3)), 4, LINEAR).stress[
        :, 2
    ]
    assert np.abs(per_toe(result) - fine).max() / fine.max() <= result.error <= 1e-3


def test_the_kernel_is_the_axisymmetric_form():
    assert fatigue_fe.converge(girth(diameter=120, e=2), sizes=[16, 8]).forms_difference < 1e-8


def test_the_stress_intensity_is_the_release_of_energy():
    case = validate(JointCase, girth(diameter=110, e=2))
    place = cracks.at_toe(case.outlines()[0], "bottom_right")

    def solved(depth):
        solution = solve_mesh(case, mesh_outline(place.cracked(np.array([depth])), Grading().finer(2.5)), 4, LINEAR)
        field = solution.fields[-1]
        return solution, build_supports(field.space, "tube").force @ field.displacement.view(float) / 2

    (_, before), (middle, _), (_, after) = map(solved, (5.8, 6, 6.2))
    released = (after - before) / 0.4 / place.outline.girth(place.paths[0].at(6))
    assert np.hypot(*middle.stress[:, 2]) == pytest.approx(np.sqrt(PLATE_MODULUS * released), rel=0.003)


@pytest.mark.slow
def test_a_half_ellipse_in_a_flush_tube_is_that_in_a_plate():
    crack = {"at": "bottom", "x": 30, "depth": 2, "length": 20}
    tube, plate = girth(diameter=120, cap=(20, 0), root=(20, 0), crack=crack), flush(20, crack=crack)
    assert fatigue_fe.crack(tube).life.cycles == pytest.approx(fatigue_fe.crack(plate).life.cycles, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"load.support": "fixed"}, "load.support"),
        ({"load.type": "bending"}, "load.type"),
        ({"load.bending.ratio": 1}, "load.bending"),
        ({"analysis.straightening": True}, "straightening"),
        ({"joint.diameter": 99}, "diameter"),
        ({"joint.welded": "one-side", "fatigue": {"curve": "custom", "fat": 90, "custom": {}}}, "fatigue.bottom.fat"),
    ],
)
def test_what_has_no_meaning_is_refused(keys, named):
    with pytest.raises(InputError, match=named):
        fatigue_fe.run(girth(), set=keys)


@pytest.mark.parametrize(
    ("welded", "fatigue", "top", "bottom"),
    [
        ("one-side", {"treatment": "tig"}, 2e6 * 1.25**3, 2e6 * 0.71**3),
        ("one-side", {"fat": 63}, 2e6 * 0.63**3, 2e6 * 0.63**3),
        ("one-side-unchecked", {"bottom": {"fat": 90}}, 2e6, 2e6 * 0.36**3),
        ("on-backing", {"curve": "dnv", "top": {"environment": "corrosive"}}, 10**11.687 / 1e6, 10**11.855 / 1e6),
        ("both-sides", {"top": {"fat": 80}}, 2e6 * 0.8**3, 2e6),
    ],
)
def test_each_face_has_its_own_class(welded, fatigue, top, bottom):
    result = fatigue_fe.run(flush(joint__welded=welded, fatigue=fatigue))
    assert per_toe(result, "cycles") == pytest.approx([top, top, bottom, bottom], rel=1e-4)


def test_a_root_counts_under_the_notch_method_and_no_grinder_reaches_it():
    fatigue = {"method": "notch", "required_cycles": 1e6}
    result = fatigue_fe.run(joint(joint__welded="one-side-unchecked", analysis__notch=True, fatigue=fatigue))
    assert result.life.cycles == min(per_toe(result, "cycles")[2:]) < result.notch_life.cycles
    assert [list(remedy.set) for remedy in result.remedies if remedy.passed] == [["joint.welded"]]
    assert not any("joint.root.height" in remedy.set for remedy in result.remedies)


def test_a_girth_weld_says_what_its_case_leaves_open():
    result = fatigue_fe.run(girth(e=1, joint__left__thickness=22, joint__welded=None))
    assert [one.code for one in result.findings] == ["root not described"]
    assert fatigue_fe.run(result.input).findings == result.findings


def test_a_short_taper_is_doubted_only_where_its_toe_could_govern():
    keys = {"joint__left__thickness": 70, "joint__taper": 4, "joint__alignment": "top"}
    found = [fatigue_fe.run(girth(60, 6000, (45, 3), (35, 3), e=e, **keys)).findings for e in (0, 3, -3)]
    assert ["short taper" in [one.code for one in each] for each in found] == [False, False, True]
    keys = {"joint__left__thickness": 23, "joint__taper": 3, "joint__alignment": "bottom", "fatigue__top": {"fat": 50}}
    case = flush(20, length=400, support="cantilever", e=2.5, load=(50, 0), fatigue__required_cycles=1e4, **keys)
    lives = assess(read_source(case)).lives
    (place,) = (
        n for n in lives.response.indices_of("linearised") if lives.response.readings[n].site.name == "top_left"
    )
    assert lives.stresses.ranges[0, place] == pytest.approx(50 * (1 + 6 * 2.5 / 20), rel=1e-3)
