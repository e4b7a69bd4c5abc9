"""The load reaches the weld as it is defined, by statics and by symmetry."""

import pytest

import fatigue_fe
from tests.support import fillet, per_toe

BULKHEAD = {"upright": (20, 300), "joint__right__thickness": 20, "joint__weld__penetration": "full"}


@pytest.mark.parametrize(
    "load", [{"support": "bending"}, {"load": (0, 0), "load__bending": {"at_max": 100, "at_min": 0}}]
)
def test_a_restrained_cross_plate_takes_none_of_the_bending(load):
    held, free = (fatigue_fe.run(fillet(joint__cross__restrained=one, **BULKHEAD, **load)) for one in (True, False))
    assert held.toes["top_left"].hot_spot_range == pytest.approx(100, rel=0.01)
    assert per_toe(held) == pytest.approx(per_toe(free), rel=2e-3)
