import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe import InputError
from tests.support import CASES

ENGINE, GENERATOR = CASES / "main-engine.toml", CASES / "generator.toml"


def chock(case=ENGINE, **values):
    return fatigue_fe.chock(case, set={key.replace("__", "."): value for key, value in values.items()})


def failing(result):
    return [check.name for check in result.checks if not check.passed]


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(st.integers(0, 20_000), st.integers(1, 8)), min_size=2, max_size=9, unique_by=lambda group: group[0]
    ),
    st.floats(0, 1),
    st.floats(0, 3e6),
)
def test_force_and_moment_balance_for_any_layout(groups, place, thrust):
    first, last = min(groups)[0], max(groups)[0]
    centre, weight = first + place * (last - first), 60_000 * 9.81
    layout = [{"x": x, "count": count} for x, count in groups]
    result = chock(
        bolts__groups=layout,
        machine__centre_of_gravity=centre,
        machine__thrust=thrust,
        machine__astern_thrust=thrust / 2,
    )
    for share, pushed in (("share", thrust), ("share_at_rest", 0), ("share_astern", -thrust / 2)):
        loads = [(group.x - centre, group.count * getattr(group, share)) for group in result.groups]
        assert sum(load for _, load in loads) == pytest.approx(weight, rel=1e-5)
        assert sum(arm * load for arm, load in loads) == pytest.approx(-pushed * 700, abs=1e-5 * weight * 20_000)
    for group in result.groups:  # the chock carries the share and the bolt's pull, lifted or not
        if group.lift_off_margin != 0:
            assert group.chock_pressure * group.area - group.bolt_force == pytest.approx(group.share, abs=1)


def test_a_vanishing_thrust_is_none():
    assert chock(machine__thrust=4e-306).groups[0].slip_margin is None


def test_the_preloaded_joint_by_hand():
    result = chock()
    area = 8 * 600 * 190 - 16 * math.pi * 18**2
    k_bolt, k_chock = 210_000 * math.pi / 4 / (260 / 27**2 + 40 / 33**2), 3675 * area / 16 / 45
    change, aft = 528_000 * 700 * 2250 / (8 * (2250**2 + 750**2)), result.groups[-1]
    relief = change * k_chock / (k_bolt + k_chock)
    assert aft.bolt_force == pytest.approx(180_000 + change - relief)
    assert aft.lift_off_margin == pytest.approx((180_000 + aft.share_at_rest) / relief)
    assert aft.slip_margin == pytest.approx(0.5 * (180_000 + aft.share_at_rest - relief) / 33_000)
    assert result.resin.preload_loss == pytest.approx(0.045 / (1 / k_bolt + 1 / k_chock))
    assert (result.bolt.jack_pressure, result.thermal_growth, result.resin.volume) == pytest.approx(
        (75, 12e-6 * 4500 * 45, area * 45e-6)
    )


def test_the_window_is_exactly_where_the_checks_pass():
    window = chock().design
    for preload, passes in (
        (window.min_preload, True),
        (window.max_preload, True),
        (0.999 * window.min_preload, False),
        (1.001 * window.max_preload, False),
    ):
        result = chock(bolts__preload=preload)
        assert result.passed == passes
        assert passes or any("A preload from" in check.remedy for check in result.checks)


def test_a_dozen_lines_get_a_preload_that_passes():
    result = chock(GENERATOR)
    assert len(GENERATOR.read_text().splitlines()) <= 12
    assert result.passed
    assert result.design.min_preload < result.bolt.preload < result.design.max_preload


@pytest.mark.parametrize(
    ("values", "words"), [({"machine__mass": 12_000}, "mm² of chock"), ({"bolts__diameter": 10}, "stronger bolts")]
)
def test_with_no_window_it_says_why(values, words):
    result = chock(GENERATOR, **values)
    assert (result.passed, result.design.min_preload) == (False, None)
    assert words in result.design.reason


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ({"machine__temperature": 85}, ["Foundation temperature"]),
        ({"machine__temperature": 85, "limits__temperature": 90}, []),
        ({"chocks__barcol_hardness": 35}, ["Barcol hardness"]),
        ({"chocks__curing_temperature": 10}, ["Curing temperature"]),
        ({"chocks__friction": 0.1}, ["Margin to slip"]),
        ({"bolts__segments__0__diameter": 22}, ["Waisted shank"]),
        ({"machine__thrust": 1e7, "chocks__friction": None}, ["Margin to lift-off"]),
    ],
)
def test_each_check_can_fail(values, names):
    assert [name for name in failing(chock(**values)) if ", group" not in name] == names


@pytest.mark.parametrize(("temperature", "hours"), [(14, 48), (19, 36), (20, 24), (70, 2)])
def test_curing_time(temperature, hours):
    assert chock(chocks__curing_temperature=temperature).resin.curing_time == hours


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"chocks__height": 30}, "45 is best"),
        ({"chocks__height": 80}, "ask the supplier"),
        ({"machine__mass": 60}, "tonnes"),
        ({"bolts__preload": 180}, "kN"),
        ({"chocks__pieces__0__length": 800}, "longer than 750"),
    ],
)
def test_advice_and_slips_are_warnings(values, words):
    assert words in " ".join(chock(**values).warnings)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"chocks__holes_area": 1e6}, "holes_area"),
        ({"machine__centre_of_gravity": 5000}, "outside the bolts"),
        ({"bolts__groups": [{"x": 2700, "count": 16}]}, "one station"),
        ({"chocks__resin": "Chokfast Orange"}, "Did you mean Chockfast Orange"),
        ({"machine__thrust_height": None}, "thrust_height is missing"),
    ],
)
def test_an_impossible_seating_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        chock(**values)


def placed(*lengths, stations=(400, 1900, 3400, 4900), width=190):
    pieces = [
        {"x": x, "length": length, "width": width if x == 400 else 190, "count": 2}
        for x, length in zip((400, 1900, 3400, 4900), lengths, strict=True)
    ]
    bolts = {"diameter": 33, "yield_strength": 640, "preload": 180_000, "hole_diameter": 36}
    return {
        "machine": {"mass": 60_000, "centre_of_gravity": 2650},
        "chocks": {"resin": "Chockfast Orange", "height": 45, "pieces": pieces},
        "bolts": bolts | {"groups": [{"x": x, "count": 16 // len(stations)} for x in stations]},
    }


def test_each_group_bears_on_its_own_pieces():
    lengths = 200, 740, 740, 720
    result = chock(placed(*lengths))
    by_hand = [(180_000 + 60_000 * 9.81 / 16) / (length * 190 / 2 - math.pi * 18**2) for length in lengths]
    assert [group.chock_pressure for group in result.groups] == pytest.approx(by_hand)
    assert failing(result) == ["Pressure from weight, group 1", "Largest total pressure, group 1"]
    assert (result.pressure.total < 5, result.design.min_preload) == (True, None)


def test_the_window_of_preload_holds_for_every_group():
    case = placed(580, 740, 740, 720)
    window = chock(case).design
    assert [chock(case, bolts__preload=force).passed for force in (window.min_preload, window.max_preload)] == [
        True
    ] * 2
    assert failing(chock(case, bolts__preload=1.01 * window.max_preload)) == ["Largest total pressure, group 1"]
    assert "Least total pressure" in failing(chock(case, bolts__preload=0.99 * window.min_preload))[0]


def test_two_groups_in_one_piece_share_it():
    stations = [x + side for x in (400, 1900, 3400, 4900) for side in (-150, 100)]
    areas = [group.area for group in chock(placed(600, 600, 700, 700, stations=stations)).groups]
    assert areas == pytest.approx([length * 95 - math.pi * 18**2 for length in [600] * 4 + [700] * 4])


def test_a_hole_is_compared_with_the_piece_that_it_is_in():
    with pytest.raises(InputError, match=r"wider than chocks.pieces.0"):
        chock(placed(600, 600, 600, 600, width=30))


def test_unequal_pieces_with_no_place_get_a_warning():
    result = chock(placed(200, 740, 740, 720), chocks__pieces__0__x=None)
    assert "Only the mean pressure" in " ".join(result.warnings)
