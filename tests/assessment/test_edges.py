"""Inputs at an edge, where a number that means nothing or a default must change nothing."""

import math

import pytest

import fatigue_fe
from fatigue_fe.assessment.run import assess
from fatigue_fe.fe.readout import trace
from fatigue_fe.inputs.source import read_source
from tests.support import fillet, flush, joint, per_toe


def codes(result):
    return [found.code for found in result.findings]


@pytest.mark.parametrize(("edge", "reaches"), [(2000, (200, 300)), (500, (200, 250)), (400, (200, 200))])
def test_a_straight_edge_reaches_no_further_than_the_plates(edge, reaches):
    measures = {"peaking": -4, "straight_edge": edge}
    result = fatigue_fe.run(flush(length=300, joint__left__length=200, misalignment=measures))
    assert result.misalignment.angle == pytest.approx(sum(math.degrees(math.atan(4 / reach)) for reach in reaches))
    assert ("straight edge too long" in codes(result)) == (edge > 400)


@pytest.mark.parametrize(
    "keys",
    [
        {
            "material__youngs_modulus": 110_000,
            "joint__welded": "one-side",
            "fatigue": {"fat": 70, "bottom": {"fat": 50}},
        },
        {"material": {"yield_strength": 235, "ultimate_strength": 340}},
    ],
)
def test_a_case_that_runs_can_be_swept(keys):
    swept = fatigue_fe.sweep(flush(**keys), vary={"misalignment.eccentricity": [1]}, jobs=1)
    assert swept.failed == 0
    assert swept.worst.cycles == pytest.approx(fatigue_fe.run(flush(e=1, **keys)).life.cycles)


def test_each_part_of_a_throats_doubt_takes_its_own_ratio():
    def judged(**keys):
        return fatigue_fe.run(fillet(joint__right__thickness=16, joint__alignment="top", **keys)).judged

    pulled, bent = judged(load=(25, 0)), judged(load=(25, 0), support="bending")
    assert pulled.by == "another site would govern"
    assert judged(load=(25, 0), load__bending={"ratio": 0}).cycles == pytest.approx(pulled.cycles, rel=0.01)
    assert judged(load=(0, 0), load__bending={"at_max": 25, "at_min": 0}).cycles == pytest.approx(bent.cycles, rel=0.05)


@pytest.mark.parametrize(("welded", "level"), [(None, "D"), ("both-sides", "D"), ("one-side", "B")])
def test_a_bottom_bead_is_a_cap_unless_it_was_welded_from_one_side(welded, level):
    """2.9 mm is above a cap's 1 + 0.15 × 12 for level C, and within a root's 3 mm for level B."""
    case = joint(20, cap=(24, 2), root=(12, 2.9), **({"joint__welded": welded} if welded else {}))
    inspected, required = fatigue_fe.inspect(case), fatigue_fe.run(case, set={"quality.required": "B"})
    assert (inspected.level, required.passed) == (level, level == "B")
    assert [codes(one).count("root graded as a cap") for one in (inspected, required)] == [welded is None] * 2


def test_a_toes_range_is_that_of_its_own_largest_cycle():
    sloshing = {"max": 5, "min": -5, "cycles": 1e4, "bending": {"at_max": 90, "at_min": -90}}
    toes = fatigue_fe.run(flush(load=None, load__condition=[{"max": 30, "min": -30, "cycles": 1e6}, sloshing])).toes
    assert [toes[name].hot_spot_range for name in ("top_left", "bottom_left")] == pytest.approx([190, 170], rel=1e-3)
    assert toes["bottom_left"].read_out_ranges == pytest.approx((-170, -170), rel=1e-3)
    assert toes["top_left"].scf == pytest.approx(1, rel=1e-3)


def test_no_range_runs_from_one_block_to_another():
    blocks = [{"max": -20, "min": -60, "cycles": 1e6}, {"max": 70, "min": 50, "cycles": 1e7}]
    result = fatigue_fe.run(flush(support="fixed", load=None, load__blocks=blocks))
    assert (result.toes["top_left"].hot_spot_range, result.life.stress_range) == pytest.approx((40, 40), rel=1e-3)


def test_with_straightening_a_smaller_block_in_compression_may_be_the_largest():
    keys = {"angle": 1, "analysis__straightening": True}
    blocks = [{"max": 140, "min": 100, "cycles": 1e6}, {"max": -10, "min": -40, "cycles": 1e3}]
    both, alone = flush(load=None, load__blocks=blocks, **keys), flush(load=(-10, -40), **keys)
    assert per_toe(fatigue_fe.run(both), "hot_spot_range")[0] == pytest.approx(
        per_toe(fatigue_fe.run(alone), "hot_spot_range")[0], rel=2e-3
    )


@pytest.mark.parametrize("ratio", [-1.2, -1, -0.8, 0.5])
def test_a_notch_stress_is_the_largest_along_its_arc_for_the_parts_as_they_combine(ratio):
    keys = {"upright": (8, 80), "leg": 5, "load": (50, 0), "load__bending": {"ratio": ratio}, "analysis__notch": True}
    assessed = assess(read_source(fillet("stiffener", 14, 350, **keys)))
    whole_arc = trace([assessed.solved.solutions[-1].field_at(50, 50 * ratio)], "top_left").stress
    assert assessed.result.toes["top_left"].notch_range == pytest.approx(abs(whole_arc).max(), rel=0.005)


def test_the_section_at_a_taper_is_the_same_from_either_end_of_a_kinked_joint():
    def linearised(thicker):
        case = joint(angle=2, cap=(16, 0), root=(12, 2), joint__taper=4, **{f"joint__{thicker}__thickness": 12})
        lives = assess(read_source(case)).lives
        return sorted(lives.stresses.ranges[0, lives.response.indices_of("linearised")])

    assert linearised("left") == pytest.approx(linearised("right"), rel=2e-4)


def test_a_stress_that_is_no_number_gives_no_life():
    lives = assess(read_source(joint())).lives
    with pytest.raises(fatigue_fe.AnalysisError, match="could not be computed"):
        lives.under(response=lives.response.times(math.nan * lives.stresses.ranges))
