"""Peaking, bows and heights, against beam theory and geometry."""

from functools import partial

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.assessment.run import assess
from fatigue_fe.fe.readout import face_stress
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import read_source
from fatigue_fe.joint.beam import second_order_stress
from tests.support import fillet, flush, girth, joint


@pytest.mark.parametrize(("keys", "reaches"), [({}, (200, 600)), ({"straight_edge": 500}, (200, 250))])
def test_peaking_is_an_angle(keys, reaches):
    case = joint(length=200, joint__right__length=600, misalignment={"peaking": 4} | keys)
    result, angle = fatigue_fe.run(case), -np.degrees(np.arctan(4 / np.array(reaches))).sum()
    assert (result.misalignment.angle, result.input.misalignment.angle) == (pytest.approx(angle), None)
    assert fatigue_fe.run(result.model_dump()["input"]).life == result.life
    assert fatigue_fe.sweep(case, vary={"angle": [angle]}, jobs=1).worst.cycles == pytest.approx(result.life.cycles)


@pytest.mark.parametrize("make", [joint, fillet, partial(fillet, "stiffener")])
def test_a_bowed_plate_bends_by_its_height_above_the_line_of_the_force(make):
    case = make(t=10, length=400, support="pinned", misalignment={"left_bow": 2, "right_bow": -1})
    field = assess(read_source(case)).field
    for toe, bow in zip(field.space.mesh.outline.toes[:2], (2, -1), strict=True):
        distance, stress = face_stress(field, toe)
        assert np.interp(200 - abs(toe.point.real), distance, stress) == pytest.approx(
            100 * (1 - 6 * bow / 10), abs=0.4
        )


def test_the_beam_estimate_takes_the_bows_in():
    case = joint(4, 200, (8, 1), (4, 0.6), angle=0.5, misalignment__left_bow=0.8, misalignment__right_bow=0.8)
    linear, straightened = (assess(read_source(case, {"analysis.straightening": on})).lives for on in (False, True))
    estimate = linear.stresses.ends + second_order_stress(
        linear.response.second_order, linear.service.ends, linear.response.inverse_buckling_stress
    )
    assert estimate == pytest.approx(straightened.stresses.ends, abs=0.06 * straightened.stresses.ends.max())


def surveyed(tmp_path, x, rough=0):
    """An offset of 0.5, a kink of 0.01 rad, and bows of 1 and -2, under a top face that steps by 2 by design."""
    share = np.abs(x) / 250
    height = 3 + 0.002 * x + np.where(x > 0, 2.5 + 0.01 * x, 0) + np.where(x > 0, -2, 1) * 4 * share * (1 - share)
    height += 2 * (np.abs(x) < 8) + rough * np.sin(x / 15)
    np.savetxt(tmp_path / "h.csv", np.c_[x / 10, height], "%.5f", ";", header="x [cm];height [mm]", comments="")
    return joint(joint__right__thickness=14, misalignment={"heights": str(tmp_path / "h.csv")})


def test_heights_give_all_four_measures_and_leave_the_bead_out(tmp_path):
    result = fatigue_fe.run(
        surveyed(tmp_path, np.arange(-245, 250, 10.0)), set={"joint.taper": 4, "fatigue.required_cycles": 1e9}
    )
    assert list(vars(result.misalignment).values()) == pytest.approx([0.5, np.degrees(0.01), 1, -2], abs=0.003)
    assert [(one.reason, one.count) for one in result.tables[0].skipped] == [("on the weld or its taper", 3)]
    faired = next(one for one in result.remedies if one.name == "Fair the kink")
    assert list(vars(fatigue_fe.run(result.input, set=faired.set).misalignment).values()) == pytest.approx(
        [0.5, 0, 1, -2], abs=0.003
    )


@pytest.mark.parametrize(
    ("reach", "rough", "code"), [(100, 0, "heights cover too little"), (245, 0.5, "plate is not an arc")]
)
def test_a_doubtful_fit_is_named(tmp_path, reach, rough, code):
    result = fatigue_fe.run(surveyed(tmp_path, np.linspace(-reach, reach, 40), rough))
    assert code in [one.code for one in result.findings]


def test_a_tolerance_is_also_given_as_peaking():
    case = flush(misalignment={"peaking": 1, "straight_edge": 400}, fatigue__required_cycles=2e5, load=(50, 0))
    limits = fatigue_fe.tolerance(case).peaking
    passed = [fatigue_fe.run(case, set={"misalignment.peaking": share * limits.max}).passed for share in (1, 1.01)]
    assert passed == [True, False] and limits.min == pytest.approx(-limits.max, rel=0.003)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (joint(misalignment={"peaking": 1, "angle": 0}), "Keep one"),
        (joint(misalignment={"peaking": 1, "straight_edge": 300, "left_bow": 1}), "straight_edge cannot go with bows"),
        (joint(misalignment={"heights": "h.csv", "eccentricity": 1}), "eccentricity has no meaning"),
        (joint(misalignment={"left_bow": 20}), "left_bow is 20"),
        (girth(misalignment={"peaking": 1}), "peaking has no meaning"),
    ],
)
def test_measures_that_do_not_go_together_are_refused(case, words):
    with pytest.raises(InputError, match=words):
        fatigue_fe.run(case)


def test_the_fit_has_the_standard_errors_of_many_such_fits(tmp_path):
    x, draw = np.array([-240.0, -200, -160, -120, -80, 70, 110, 150, 190, 230]), np.random.default_rng(0)
    fit = fatigue_fe.run(joint(misalignment={"heights": {"x": x, "height": 0.001 * x}})).heights
    left, right = (np.polyfit(x[side], draw.normal(0, 0.05, (5, 20_000)), 2) for side in (x < 0, x > 0))
    assert fit.step_uncertainty == pytest.approx(np.std(right[2] - left[2]), rel=0.02)
    assert fit.left_bow_uncertainty == pytest.approx(np.std(left[0]) * 250**2 / 4, rel=0.02)


def test_two_standard_errors_are_weighed_in_the_life_and_in_the_level():
    keys = {
        "cap": (16, 1),
        "root": (12, 0.5),
        "quality__required": "B",
        "load": (60, 0),
        "fatigue__required_cycles": 3e6,
    }
    errors = {"misalignment.offset_uncertainty": 0.3, "misalignment.angle_uncertainty": 0.1}
    result, worse = fatigue_fe.run(joint(e=0.5, angle=0.1, **keys), set=errors), joint(e=1.1, angle=0.3, **keys)
    assert fatigue_fe.run(joint(e=0.5, angle=0.1, **keys)).passed
    assert result.judged.cycles == pytest.approx(fatigue_fe.run(worse).life.cycles, rel=1e-3)
    assert [one.code for one in result.checks if not one.passed] == ["life in doubt", "quality"]
    assert {"measures are uncertain", "level in doubt"} <= {one.code for one in result.findings}


def test_a_crack_is_grown_with_its_measures_two_standard_errors_worse():
    crack = {"at": "top_left", "depth": 2, "final_depth": 2.5}
    result = fatigue_fe.crack(joint(e=0.5, crack=crack, misalignment__offset_uncertainty=0.3))
    assert result.judged.cycles == pytest.approx(fatigue_fe.crack(joint(e=1.1, crack=crack)).judged.cycles, rel=1e-3)


def test_a_height_that_never_varies_is_refused_beside_a_column_that_does():
    x = np.arange(-240, 250, 40.0)
    with pytest.raises(InputError, match='"z" never varies, and "dz" does'):
        fatigue_fe.run(joint(misalignment={"heights": {"x": x, "z": 0 * x + 1500, "dz": 0.011 * np.abs(x)}}))


@pytest.mark.parametrize("more", [{}, {"angle": [0, 0]}])
def test_a_sweep_fits_the_heights_again_to_each_rows_plates(tmp_path, more):
    """The top face steps up by 2.5 mm. That is an offset of 0.5 mm for a plate of 14, and of 1.5 for one of 12."""
    case = surveyed(tmp_path, np.arange(-245, 250, 10.0)) | {"quality": {"required": "iacs"}}
    rows = fatigue_fe.sweep(case, table={"right.thickness": [14, 12], **more}, jobs=1).to_polars()
    assert rows["ok"].to_list() == [True, False]


def test_a_case_that_is_made_from_heights_keeps_their_findings_and_their_table(tmp_path):
    case = surveyed(tmp_path, np.linspace(-100, 100, 40)) | {"fatigue": {"required_cycles": 1e7}}
    swept = fatigue_fe.sweep(case, vary={"angle": [0]}, jobs=1)
    assert "heights cover too little" in [one.code for one in swept.findings]
    assert [one.file for one in swept.tables] == ["h.csv"]
    table = tmp_path / "h.csv"
    table.write_text("Corroded by 1.5 mm\n" + table.read_text())
    assert not any(one.passed for one in fatigue_fe.run(case, set={"fatigue.required_cycles": 1e4}).remedies)


def test_what_the_arcs_miss_at_the_weld_is_in_doubt():
    x = np.concatenate([np.arange(-396, -10, 4.0), np.arange(12, 400, 4.0)])

    def measured(height):
        return fatigue_fe.inspect(
            joint(12, 400, (20, 1), (14, 0.5), support="fixed", misalignment={"heights": {"x": x, "z": height}})
        )

    curled = measured((x > 0) * (0.8 + 0.7 * np.exp(-(np.abs(x) - 10) / 15)))  # 1.5 mm at the toes
    assert (curled.level, "plate is not an arc" in [one.code for one in curled.findings]) == ("C", True)
    # Between fixed ends, the toe lies 1.56 mm above the chord and the plates 0.2 mm on average: k_m is 1.68.
    assert measured(2 * np.exp(-np.abs(x) / 40)).nominal_class < 100 / 1.68


@pytest.mark.parametrize(("support", "length"), [("pinned", 250), ("cantilever", 250), ("fixed", 250), ("fixed", 60)])
def test_an_uncertain_bow_is_taken_the_way_that_is_worst_for_the_toe(support, length):
    case = joint(length=length, e=0.5, angle=0.3, support=support)
    bowed = ({"left_bow": left, "right_bow": right} for left in (-0.2, 0.2) for right in (-0.2, 0.2))
    shortest = min(fatigue_fe.run(case, set=keys).judged.cycles for keys in bowed)
    assert fatigue_fe.run(case, set={"bow_uncertainty": 0.1}).judged.cycles == pytest.approx(shortest, rel=3e-3)
