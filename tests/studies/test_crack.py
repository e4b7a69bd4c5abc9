"""Lives against the handbooks' K, integrated here."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import gamma

import fatigue_fe
from fatigue_fe import InputError
from tests.support import CASES, DECK, fillet, flush, joint, read_csv
from tests.validation import handbook

C = 5.21e-13
EDGE = {"at": "top", "depth": 0.5, "final_depth": 4}


def iiw(size):
    return C * size**3


def bs7910(size):
    return min(2.10e-17 * size**5.10, 1.29e-12 * size**2.88)


def cycles(rate=iiw, stress=100, start=0.5, end=4, formula=handbook.edge_in_tension):
    return quad(lambda depth: 1 / rate(stress * formula(depth, 10)), start, end)[0]


def grown(crack=None, **keys):
    return fatigue_fe.crack(flush(crack=EDGE | (crack or {}), **keys))


@pytest.mark.parametrize(
    ("crack", "keys", "expected"),
    [
        ({}, {}, cycles()),
        ({"law": "bs7910"}, {"load": (60, 0)}, cycles(bs7910, 60)),
        ({"law": {"c": 2e-13, "m": 3.2}}, {}, cycles(lambda size: 2e-13 * size**3.2)),
        ({}, {"fatigue__safety_factor": 1.25}, cycles(stress=125)),
        ({"at": "inside", "depth": 2}, {}, cycles(lambda size: 2 * iiw(size), start=2, formula=handbook.centre_crack)),
        ({}, {"material__youngs_modulus": 70_000, "fatigue__fat": 40}, cycles(lambda size: 1.41e-11 * size**3)),
    ],
)
def test_the_life_is_the_integral_of_the_law(crack, keys, expected):
    result = grown(crack, **keys)
    assert result.life.cycles == pytest.approx(expected, rel=0.02)
    assert result.inspection_interval.cycles == pytest.approx(result.life.cycles / 2)
    assert (result.ended_by, result.error <= 0.006) == ("final_depth", True)


def test_compression_counts_and_bends_the_cracked_section_further():
    keys = {"load": (20, -80), "length": 100}
    linear, bent = grown(**keys), grown(**keys, analysis__straightening=True)
    assert linear.life.cycles == pytest.approx(cycles(), rel=0.02) and bent.life.cycles < 0.99 * linear.life.cycles
    assert 0.97 * bent.life.cycles < 2 * linear.inspection_interval.cycles <= bent.life.cycles
    result = grown(**keys, fatigue__required_cycles=1.001 * bent.life.cycles)
    assert [one.name for one in result.checks if not one.passed] == [
        "Life in doubt: straightening would raise the stress"
    ]


@pytest.mark.slow
def test_a_cracked_toe_does_not_excuse_the_root():
    case = fillet(load=(45, 0), crack={"at": "top_right", "depth": 0.2, "length": 2}, fatigue__required_cycles=2.1e6)
    result, root = fatigue_fe.crack(case), 2e6 * (36 / (45 * 12 / (8 * math.sqrt(2)))) ** 3
    assert [(one.name, one.value) for one in result.checks if not one.passed] == [
        ("Life in doubt: another site fails first", pytest.approx(root, rel=0.01))
    ]
    assert (result.tolerable_depth, result.inspection_interval.cycles) == (None, pytest.approx(root / 2, rel=0.01))


def test_a_crack_names_a_missing_mean_and_misalignment():
    keys = {
        "load": None,
        "load__blocks": [{"range": 40, "cycles": 1}],
        "fatigue": {"least_scf": 1.25, "required_cycles": 9},
    }
    assert {one.code for one in grown({"toughness": 1000}, **keys).findings} >= {
        "no mean given",
        "misalignment not known",
    }


def test_small_blocks_count_only_once_they_pass_the_threshold():
    def rate(per_stress):
        return sum(count * iiw(size * per_stress) for size, count in ((100, 10), (25, 1000)) if size * per_stress > 63)

    blocks = [{"range": 100, "cycles": 10}, {"range": 25, "cycles": 1000}]
    result = grown(load=None, load__blocks=blocks, load__years=0.001)
    assert result.life.years == pytest.approx(0.001 * cycles(rate, 1), rel=0.02)


def test_a_weibull_load_grows_it_at_its_mean_rate():
    result = grown({"law": {"c": C, "m": 3}}, load=None, load__weibull={"scale": 12, "shape": 0.9, "cycles": 1e6})
    assert result.life.cycles == pytest.approx(cycles(stress=12 * gamma(1 + 3 / 0.9) ** (1 / 3)), rel=0.02)


def test_waves_grow_it_as_they_damage_a_curve_of_the_same_slope():
    waves = {"years": 25, "waves": {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 40}}
    curve = {"curve": "custom", "fat": 100, "custom": {"slope": 3, "knee": 1e7, "slope_below_knee": 3}}
    sum_of_cubes = fatigue_fe.life({"load": waves, "fatigue": curve}).life.damage * 2e6 * 100**3
    case = flush(crack=EDGE | {"law": {"c": C, "m": 3}}) | {"load": waves | {"support": "pinned"}}
    assert fatigue_fe.crack(case).life.years == pytest.approx(25 * cycles(stress=1) / sum_of_cubes, rel=0.02)


def test_the_threshold_stops_it_and_the_toughness_ends_it():
    onset = 63 / handbook.edge_in_tension(0.5, 10)
    assert [grown(load=(share * onset, 0)).life.cycles is None for share in (0.99, 1.01)] == [True, False]
    result = grown({"toughness": 600}, load=(150, 50))
    critical = brentq(lambda depth: 150 * handbook.edge_in_tension(depth, 10) - 600, 0.5, 4)
    assert (result.ended_by, result.final_depth) == ("toughness", pytest.approx(critical, rel=0.01))


@pytest.mark.slow
@pytest.mark.parametrize("crack", [{}, {"length": 8, "depth": 1}, {"at": "inside", "depth": 1.5, "y": 1}])
def test_the_tolerable_depth_has_the_life_and_a_deeper_crack_has_not(crack):
    keys, crack = {"load": (80, 0), "fatigue__required_cycles": 4e5}, EDGE | crack | {"final_depth": 3.5}
    depth = grown(crack, **keys).tolerable_depth
    for share, passes in ((1, True), (1.02, False)):
        scaled = {name: crack[name] * share * depth / crack["depth"] for name in ("depth", "length") if name in crack}
        assert grown(crack | scaled, **keys).passed == passes


def test_a_ligament_that_yields_before_the_required_life_fails_it():
    keys = {"load": (300, 200), "fatigue__required_cycles": 0.9 * cycles()}
    result = grown(**keys)
    assert [check.name for check in result.checks if not check.passed] == ["Life in doubt: ligament yields"]
    yielding = brentq(lambda share: 355 * (math.hypot(share, 1 - share) - share) - 300, 0, 0.5)  # a pinned strip's
    assert result.inspection_interval.cycles == pytest.approx(cycles(end=10 * yielding) / 2, rel=0.03)


@pytest.mark.slow
def test_the_tip_nearer_to_the_surface_runs_ahead_and_mirrors():
    above, below = (grown({"at": "inside", "depth": 1.5, "y": y, "final_depth": 6}) for y in (2.5, -2.5))
    advances = [sorted((tip.position[1], tip.advance) for tip in one.tips.values()) for one in (above, below)]
    assert above.ended_by == "ligament"
    assert advances[0][1][1] == pytest.approx(0.8 * (5 - 3.25), rel=0.002)
    assert advances[0][0][1] < 0.9 * advances[0][1][1]
    assert below.life.cycles == pytest.approx(above.life.cycles, rel=0.005)


def test_a_root_starts_from_runs_intensity_and_lasts_about_as_the_throat_class_says():
    case = fillet(crack={"at": "root"})
    result, uncracked = fatigue_fe.crack(case), fatigue_fe.run(case)
    assert result.stress_intensity_range == pytest.approx(100 * handbook.cruciform_root(12, 8), rel=0.01)
    assert (result.final_depth, len(result.tips)) == (4, 4)
    assert 0.5 < result.life.cycles / uncracked.life.cycles < 2
    assert "crack left out" in [found.code for found in uncracked.findings]


@pytest.mark.slow
def test_straightening_gives_the_linear_intensity_under_a_slight_load_and_less_under_a_high_one():
    case = joint(angle=1, crack={"at": "top_left", "depth": 0.5, "final_depth": 1.5})
    ratios = [
        np.divide(
            *(
                fatigue_fe.crack(case, set={"load.max": load, "analysis.straightening": on}).stress_intensity_range
                for on in (True, False)
            )
        )
        for load in (0.1, 100)
    ]
    toes = [
        fatigue_fe.run(case, set={"analysis.straightening": on}).toes["top_left"].hot_spot_range for on in (True, False)
    ]
    assert ratios == [pytest.approx(1, abs=0.003), pytest.approx(toes[0] / toes[1], rel=0.03)]


@pytest.mark.slow
@pytest.mark.parametrize("support", ["fixed", "gripped", "cantilever"])
def test_a_half_ellipse_in_a_flush_plate_does_not_depend_on_the_support(support):
    crack = {"at": "top_left", "depth": 1, "length": 10}
    assert grown(crack, support=support).life.cycles == pytest.approx(grown(crack).life.cycles, rel=0.005)


def test_a_very_long_half_ellipse_at_a_toe_starts_like_a_long_crack():
    case = joint(crack={"at": "top_left", "depth": 0.2, "final_depth": 2})
    long, ellipse = (fatigue_fe.crack(case, set=length) for length in ({}, {"crack.length": 400}))
    assert long.stress_intensity_range > 1.2 * 100 * 1.12 * math.sqrt(math.pi * 0.2)
    assert ellipse.stress_intensity_range == pytest.approx(long.stress_intensity_range, rel=0.02)


@pytest.mark.slow
def test_the_example_writes_its_growth_and_its_field(tmp_path):
    result = fatigue_fe.crack(CASES / "cracked-deck.toml", out=tmp_path)
    rows = read_csv(tmp_path / "table.csv")
    assert result.passed
    assert [float(rows[end]["depth"]) for end in (0, -1)] == pytest.approx([1.5, 11], rel=1e-3)
    assert float(rows[-1]["years"]) == pytest.approx(result.life.years, rel=1e-5)
    plotter = fatigue_fe.view(tmp_path)
    assert plotter.camera.focal_point[:2] == pytest.approx(result.tips["deepest point"].position, abs=1.5)
    plotter.close()


@pytest.mark.parametrize(
    ("crack", "words"),
    [
        ({"depth": 11}, "crack.depth .* through"),
        ({"final_depth": 0.4}, "crack.final_depth .* deeper"),
        ({"depth": 0.0005}, "crack.depth .* in mm"),
        ({"at": "inside", "y": 8}, "crack.y"),
        ({"x": 900}, "crack.x"),
        ({"at": "root"}, "crack.depth"),
        ({"length": 0.2}, "crack.length"),
        ({"length": 10, "final_depth": 9}, "crack.final_depth .* 0.8"),
        ({"law": {"c": 1.65e-11, "m": 3}}, r"metres and MPa√m, write 5\.2\d*e-13"),
    ],
)
def test_a_bad_crack_is_refused_by_key(crack, words):
    with pytest.raises(InputError, match=words):
        grown(crack)


def test_a_case_with_no_crack_or_no_root_is_refused():
    with pytest.raises(InputError, match=r"no \[crack\] table"):
        fatigue_fe.crack(DECK)
    with pytest.raises(InputError, match="no load passes an unfused root"):
        fatigue_fe.crack(fillet("stiffener", crack={"at": "root"}))


def test_growth_needs_no_class_unless_a_life_is_required():
    result = grown(material__youngs_modulus=70_000, material__yield_strength=350)
    assert result.life.cycles == pytest.approx(cycles(lambda size: 1.41e-11 * size**3), rel=0.02)
    assert ([one.code for one in result.findings], result.input.fatigue.fat) == (["other sites not judged"], None)
    with pytest.raises(InputError, match=r"fatigue\.fat is missing"):
        grown(material__youngs_modulus=70_000, fatigue__required_cycles=1e4)
