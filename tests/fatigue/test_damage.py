import math

import numpy as np
import pytest
from scipy.integrate import quad

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.fatigue.curves import class_curve
from fatigue_fe.fatigue.spectra import Cycles, Weibulls, miners_sum
from fatigue_fe.loads.waves import box_hull_moment

SHIP = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 28}


def life(load, **fatigue):
    return fatigue_fe.life({"load": load, "fatigue": fatigue}).life


@pytest.mark.parametrize(
    ("size", "fatigue", "cycles"),
    [
        (100, {"curve": "dnv"}, 10**12.164 / 100**3),
        (30, {"curve": "dnv", "class": "F"}, 10**15.091 / 30**5),
        (100, {"curve": "dnv", "environment": "cathodic"}, 10**11.764 / 100**3),
        (70, {"curve": "dnv", "environment": "cathodic"}, 10**15.606 / 70**5),
        (10, {"curve": "dnv", "class": "E", "environment": "corrosive"}, 10**11.533 / 10**3),
        (100, {"curve": "dnv", "class": "G", "thickness": 50}, 10**11.398 / (100 * 2**0.25) ** 3),
        (70, {"curve": "en1993", "fat": 90}, 2e6 * (90 / 70) ** 3),
        (50, {"curve": "custom", "fat": 100, "custom": {"slope": 4}}, 32e6),
        (50, {"curve": "custom", "fat": 100, "custom": {"knee": 2e6, "slope_below_knee": 6}}, 128e6),
        (50, {"curve": "custom", "fat": 100, "custom": {"cutoff": 1e7}}, None),
        (100, {"allowable_damage": 0.25}, 5e5),
    ],
)
def test_constant_amplitude(size, fatigue, cycles):
    assert life({"max": size, "min": 0}, **fatigue).cycles == pytest.approx(cycles)


def test_the_eurocode_curve_has_a_second_slope_and_a_cut_off_under_varying_load():
    blocks = [{"range": 50, "cycles": 1e6}, {"range": 36, "cycles": 1e12}]
    knee = 90 * 0.4 ** (1 / 3)
    assert life({"blocks": blocks}, curve="en1993", fat=90).damage == pytest.approx(1e6 / 5e6 * (50 / knee) ** 5)


@pytest.mark.parametrize(
    ("ends", "low", "medium"),
    [
        ((50, -150), 1.6, 1.3),
        ((-10, -210), 1.6, 1.3),
        ((0, -200), 1.6, 1.3),
        ((400 / 3, -200 / 3), 1.4, 1.1),
        ((200, 0), 1.2, 1),
        ((500, 300), 1, 1),
    ],
)
def test_mean_stress_raises_the_class(ends, low, medium):
    for level, factor in (("low", low), ("medium", medium), ("high", 1)):
        for load in (
            {"max": ends[0], "min": ends[1]},
            {"blocks": [{"range": 200, "cycles": 1}], "mean": sum(ends) / 2},
        ):
            assert life(load, residual_stress=level, allowable_damage=1).cycles == pytest.approx(
                2e6 * (factor / 2) ** 3
            )


@pytest.mark.parametrize("family", ["iiw", "en1993"])
@pytest.mark.parametrize(("scale", "shape"), [(12, 0.8), (3, 1), (60, 2)])
def test_weibull_damage_is_the_integral_of_its_density(family, scale, shape):
    curve, weibull = class_curve(family, 90, False), Weibulls(np.array([scale]), shape, np.array([1e8]), 0)

    def density(s):
        return (
            1e8
            * shape
            / s
            * (s / scale) ** shape
            * math.exp(-((s / scale) ** shape))
            * float(curve.damage_per_cycle(s / 90))
        )

    exact = quad(density, 0, 3000, points=[90 * piece.lowest for piece in curve.segments] + [200], epsabs=0, limit=200)[
        0
    ]
    assert miners_sum(weibull, curve, np.array([1 / 90]))[0] == pytest.approx(exact, rel=1e-6)
    if family == "iiw":
        assert miners_sum(weibull.as_cycles(), curve, np.array([1 / 90]))[0] == pytest.approx(exact, rel=1e-4)


def test_many_factors_at_once_give_what_each_gives_alone():
    random, curve = np.random.default_rng(0), class_curve("en1993", 90, False)
    factors = random.uniform(0.004, 0.03, 5000)
    cycles = Cycles(random.uniform(0, 200, 300), np.zeros(300), random.uniform(1, 9, 300))
    for spectrum in (cycles, Weibulls(random.uniform(20, 50, 100), 2, np.ones(100), 0)):
        assert miners_sum(spectrum, curve, factors)[:20] == pytest.approx(
            miners_sum(spectrum, curve, factors[:20]), rel=1e-4
        )


def test_a_flat_transfer_function_in_one_sea_state_gives_the_narrow_band_damage(tmp_path):
    (tmp_path / "sea.csv").write_text("Hs [m];8;Sum\n4,0;17;17\nSum;17;17\n")
    (tmp_path / "rao.csv").write_text("frequency [Hz],stress [MPa/m]\n0,10\n10,10\n")
    waves = {"scatter": str(tmp_path / "sea.csv"), "transfer": str(tmp_path / "rao.csv"), "at_sea": 0.5}
    result = fatigue_fe.life(
        {"load": {"waves": waves, "years": 2}, "fatigue": {"curve": "custom", "fat": 90, "custom": {}}}
    )
    scale = math.sqrt(8) * 10  # the standard deviation is 10 × Hs/4
    # The spectrum's tail past 20 rad/s, which is left out, holds 0.1 % of m2.
    assert result.life.damage == pytest.approx(
        365.25 * 86400 / 8 * scale**3 * math.gamma(2.5) / (2e6 * 90**3), rel=1e-3
    )
    assert (result.waves.weibull_scale, result.waves.weibull_shape) == pytest.approx((scale, 2), rel=1e-4)


def test_a_table_of_the_box_hulls_transfer_function_gives_its_damage(tmp_path):
    omega = np.linspace(0.05, 3, 1500)
    stress = np.abs(box_hull_moment(omega, 200, 32, 11)) / 28e6
    (tmp_path / "rao.csv").write_text(
        "period [s],stress\n" + "".join(f"{2 * np.pi / w},{s}\n" for w, s in zip(omega, stress, strict=True))
    )
    own = life({"waves": {"transfer": str(tmp_path / "rao.csv")}, "years": 20}, fat=90)
    assert own.damage == pytest.approx(0.136764, rel=1e-3)


def test_a_table_of_blocks_leaves_its_total_out(tmp_path):
    (tmp_path / "b.csv").write_text("Case;Range [ksi];Cycles\nStorm;29,0075;1000\nTotal;29,0075;1000\n")
    result = fatigue_fe.life({"load": {"blocks": str(tmp_path / "b.csv")}})
    assert result.life.damage == pytest.approx(1000 * 8 / 2e6, rel=1e-5)
    assert (result.warnings, [one.reason for one in result.tables[0].skipped]) == ([], ["totals"])


@pytest.mark.parametrize(
    ("load", "fatigue", "words"),
    [
        ({"max": 1, "min": 0, "history": "x"}, {}, "exactly one"),
        ({"max": 1}, {}, "load.min is missing"),
        ({"max": 0, "min": 1}, {}, "Swap"),
        ({"waves": SHIP}, {}, "load.years is missing"),
        ({"waves": SHIP | {"length": 200_000}, "years": 1}, {}, "at most 600 m"),
        ({"max": 1, "min": 0}, {"required_years": 20}, "load.years is missing"),
        ({"max": 1, "min": 0}, {"class": "D"}, "fatigue.class has no meaning"),
        ({"max": 1, "min": 0}, {"curve": "dnv", "fat": 90}, "fatigue.fat has no meaning"),
        ({"max": 1, "min": 0}, {"curve": "dnv", "residual_stress": "low"}, "IIW curve only"),
        ({"blocks": [{"range": 1, "cycles": -1}]}, {}, "load.blocks.0.cycles"),
    ],
)
def test_a_load_or_curve_that_makes_no_sense_is_refused(load, fatigue, words):
    with pytest.raises(InputError, match=words):
        life(load, **fatigue)


@pytest.mark.parametrize(
    ("size", "fatigue", "modulus", "cycles"),
    [
        (400, {}, 210_000, 2e6 * 0.4**5),
        (300, {}, 210_000, 2e6 / 27),  # below the crossing, at 324 MPa
        (400, {"safety_factor": 1.25}, 210_000, 2e6 * 0.32**5),
        (500, {"thickness": 30}, 210_000, 2e6 * 0.32**5),
        (500, {"residual_stress": "low"}, 210_000, 2e6 * (1.2 * 0.32) ** 5),
        (200, {"fat": 40}, 70_000, 2e6 * (71 / 200) ** 5),
        (400, {"fat": 225}, 210_000, 2e6 * (225 / 400) ** 3),
        (400, {"fat": 100}, 110_000, 2e6 / 64),
        (400, {"curve": "en1993"}, 210_000, 2e6 / 64),
    ],
)
def test_the_plate_caps_an_iiw_curve_with_slope_5(size, fatigue, modulus, cycles):
    for load in ({"max": size, "min": 0}, {"blocks": [{"max": size, "min": 0, "cycles": 7}]}):
        case = {"load": load, "fatigue": fatigue | {"allowable_damage": 1}, "material": {"youngs_modulus": modulus}}
        assert fatigue_fe.life(case).life.cycles == pytest.approx(cycles)


def test_the_cap_holds_within_a_weibull_distribution():
    def density(s):
        own = (s / 100) ** 3 / 2e6 if s > 100 * 0.2 ** (1 / 3) else (s / (100 * 0.2 ** (1 / 3))) ** 5 / 1e7
        return 1e4 / 120 * math.exp(-s / 120) * max(own, (s / 160) ** 5 / 2e6 if s > 116 else 0)

    found = life({"weibull": {"scale": 120, "shape": 1, "cycles": 1e4}}).damage
    assert found == pytest.approx(quad(density, 0, 9000, points=[58.5, 324], epsabs=0)[0], rel=1e-6)


def test_the_few_cycles_that_stand_for_many_do_their_damage_at_slope_3():
    lows, highs = np.sort(np.random.default_rng(0).normal(0, 40, (2, 50_000)), axis=0)
    few = Cycles(highs, lows, np.ones(len(lows))).coarse
    assert len(few.counts) < 1500
    assert few.counts @ (few.highs - few.lows) ** 3 == pytest.approx(((highs - lows) ** 3).sum())


@pytest.mark.parametrize("shape", [0.7, 1.0, 2.0])
def test_the_few_cycles_that_stand_for_a_distribution_do_its_damage_at_slope_5(shape):
    few = Weibulls(np.array([10.0]), shape, np.array([1e8]), 30.0).as_cycles().coarse
    assert len(few.counts) < 70
    assert few.counts @ (few.highs - few.lows) ** 5 == pytest.approx(1e8 * 10**5 * math.gamma(1 + 5 / shape), rel=0.004)
