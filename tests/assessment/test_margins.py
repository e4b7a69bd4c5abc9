"""Each guard at its own limit, from both sides. The values are Euler's, and those of the S-N curve's formula."""

import math

import pytest

import fatigue_fe
from tests.support import PLATE_MODULUS, flush, joint

EULER = math.pi**2 * PLATE_MODULUS * 10**2 / 12 / 500**2


def overturning(result):
    return [found.code for found in result.findings if found.overturns]


@pytest.mark.parametrize(("share", "doubts"), [(0.95, []), (0.985, ["near buckling"]), (1.01, ["past buckling"])])
def test_a_linear_run_fails_within_its_beams_error_of_buckling(share, doubts):
    result = fatigue_fe.run(flush(load=(0, -share * EULER), fatigue__required_cycles=1e4))
    assert (overturning(result), result.passed) == (doubts, not doubts)


@pytest.mark.parametrize(("lowest", "doubts"), [(0, []), (300, ["nominal stress above yield"])])
def test_a_life_that_is_exactly_the_required_one_is_still_open_to_doubt(lowest, doubts):
    result = fatigue_fe.life({"load": {"max": lowest + 100, "min": lowest}, "fatigue": {"required_cycles": 2e6}})
    assert (result.life.cycles, overturning(result), result.passed) == (2e6, doubts, not doubts)


def test_straightening_overturns_a_pass_under_a_varying_load_too():
    blocks = [{"max": 0, "min": -30, "cycles": 1e5}, {"max": 0, "min": -15, "cycles": 1e5}]
    case = joint(8, 250, angle=0.8, load=None, load__blocks=blocks)
    linear, true = (fatigue_fe.run(case, set={"analysis.straightening": on}).life.cycles for on in (False, True))
    assert true < 0.5 * linear
    for share, doubts in ((1.01, ["straightening would raise the stress"]), (0.5, [])):
        assert overturning(fatigue_fe.run(case, set={"fatigue.required_cycles": share * true})) == doubts


@pytest.mark.parametrize(
    ("load", "ratio"),
    [
        ({"history": [100, 55, 100, 0]}, 0.55),
        ({"history": [100, 50, 100, 0]}, 0.5),
        ({"history": [-100, -55, -100, 0], "scale": -1}, 0.55),
        # The range that one cycle in 100 exceeds is 12·ln(100) = 55.3 MPa.
        ({"weibull": {"scale": 12, "shape": 1, "cycles": 1e6}, "mean": 95}, 0.549),
        ({"weibull": {"scale": 12, "shape": 1, "cycles": 1e6}, "mean": 83}, 0.5),
    ],
)
def test_peening_is_warned_of_only_where_some_cycles_ratio_is_above_its_last_class(load, ratio):
    result = fatigue_fe.life({"load": load, "fatigue": {"treatment": "hfmi", "thickness": 10}})
    assert ("peening at a high stress ratio" in [found.code for found in result.findings]) == (ratio > 0.52)


def test_the_least_scf_adds_to_each_faces_own_stress_and_is_named_only_where_it_governs():
    result = fatigue_fe.run(flush(load=(200, 0), load__bending={"ratio": 0.25}, fatigue__least_scf=1.25))
    ranges = [100 * (2e6 / result.toes[toe].cycles) ** (1 / 3) for toe in ("top_left", "bottom_left")]
    assert ranges == pytest.approx([200 * 1.5, 200 * 1.0])
    assert result.life.basis == "least_scf × nominal stress"
    assert fatigue_fe.run(joint(e=2, fatigue__least_scf=1.25)).life.basis == "hot-spot stress"


def test_the_peak_of_a_short_distribution_is_that_of_ten_thousand_cycles():
    result = fatigue_fe.life({"load": {"weibull": {"scale": 12, "shape": 1, "cycles": 100}}})
    assert result.life.stress_range == pytest.approx(12 * math.log(1e4), rel=1e-4)
