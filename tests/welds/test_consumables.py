import math

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.welds.groove import BEVELS, groove_outline

BEVEL = {"thickness": 30, "angle": 60, "gap": 2, "root_face": 2}


def seam(filler=(), **groove):
    groove = {"length": 1000} | groove if "diameter" not in groove else groove
    return fatigue_fe.weld_consumables(
        {"groove": groove, "filler": {"process": "electrode", "diameter": 4, "length": 450, **dict(filler)}}
    )


@pytest.mark.parametrize(
    ("groove", "area"),
    [
        ({"shape": "I", "thickness": 5, "gap": 2}, 10),
        ({"shape": "fillet", "leg": 6}, 18),
        ({"shape": "half-v", **BEVEL}, 60 + 28**2 * math.sqrt(3) / 2),
        ({"shape": "X", **BEVEL}, 60 + 2 * 14**2 / math.sqrt(3)),
        ({"shape": "K", **BEVEL}, 60 + 14**2 * math.sqrt(3)),
        ({"shape": "U", **BEVEL, "angle": 0, "radius": 6}, 60 + 18 * math.pi + 12 * 22),
        ({"shape": "double-J", **BEVEL, "angle": 0, "radius": 6}, 60 + 18 * math.pi + 12 * 8),
    ],
)
def test_areas(groove, area):
    assert seam(**groove).area == pytest.approx(area)


@pytest.mark.parametrize("shape", BEVELS)
def test_the_area_is_that_of_the_drawn_shape(shape):
    result = seam(shape=shape, **BEVEL, **({"radius": 6} if BEVELS[shape][2] else {}))
    corners = groove_outline(result.input.groove)
    assert (corners.conj() * np.roll(corners, -1)).imag.sum() / 2 == pytest.approx(result.area, rel=1e-5)
    assert (corners.imag.min(), corners.imag.max()) == pytest.approx((0, 30))


def test_a_circular_gas_weld_with_more_reinforcement_and_a_price():
    result = seam({"process": "gas", "reinforcement": 0.3, "price": 5}, shape="fillet", leg=10, diameter=500)
    assert result.mass == pytest.approx(1.3 * 50 * 500 * math.pi * 7.85e-6)
    assert result.rods == math.ceil(1.6 * 1.3 / 1.1 * 50 * 500 * math.pi / 7200) == 21
    assert result.cost == pytest.approx(21 * 4 * math.pi * 450 * 7.85e-6 * 5)


@pytest.mark.parametrize(
    ("groove", "words"),
    [
        ({"shape": "V", "root_face": 31}, "root_face"),
        ({"shape": "U", "radius": 60}, "radius does not fit"),
        ({"shape": "U"}, "radius is missing"),
        ({"shape": "K", "angle": 90}, "on one plate"),
    ],
)
def test_an_impossible_groove_is_refused(groove, words):
    with pytest.raises(InputError, match=words):
        seam(**BEVEL | groove)


def test_the_time_follows_from_the_mass():
    case = seam(shape="I", thickness=5, gap=2).input
    result = fatigue_fe.weld_consumables(case, set={"welding": {"deposition_rate": 2, "duty": 0.25, "hourly_rate": 40}})
    mass = 1.1 * 10 * 1000 * 7850e-9
    assert (result.arc_time, result.time, result.labour_cost) == pytest.approx((mass / 2, 2 * mass, 80 * mass))
