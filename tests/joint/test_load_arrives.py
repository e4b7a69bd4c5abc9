"""The load reaches the weld as it is defined, by statics and by symmetry."""

import pytest

import fatigue_fe
from tests.support import PLATE_MODULUS, fillet, flush, per_toe

BULKHEAD = {"upright": (20, 300), "joint__right__thickness": 20, "joint__weld__penetration": "full"}


@pytest.mark.parametrize(
    "load", [{"support": "bending"}, {"load": (0, 0), "load__bending": {"at_max": 100, "at_min": 0}}]
)
def test_a_restrained_cross_plate_takes_none_of_the_bending(load):
    held, free = (fatigue_fe.run(fillet(joint__cross__restrained=one, **BULKHEAD, **load)) for one in (True, False))
    assert held.toes["top_left"].hot_spot_range == pytest.approx(100, rel=0.01)
    assert per_toe(held) == pytest.approx(per_toe(free), rel=2e-3)


@pytest.mark.parametrize(("bowed", "toe"), [("left", "top_left"), ("right", "top_right")])
def test_grips_close_on_either_bowed_plate(bowed, toe):
    """They turn that plate's end by 4 × bow / length. A built-in beam of twice that length then has EIθ/2L mid-way."""
    case = flush(length=500, support="gripped", **{f"misalignment__{bowed}_bow": 2})
    expected = PLATE_MODULUS * 5 * (4 * 2 / 500) / 1000 * (1 + 6 * 5 / 1000)  # the toe is 5 mm nearer to that end
    assert abs(fatigue_fe.run(case).toes[toe].clamping_stress) == pytest.approx(expected, rel=0.01)
