import re

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import AnalysisError, InputError
from tests.support import CASES, flush, joint, per_toe

THIN = {"t": 4, "length": 200, "cap": (8, 1.2), "root": (4, 0.8), "e": 0.4, "angle": 2}
SHIP = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 28}


def warnings(case):
    return " ".join(fatigue_fe.run(case).warnings)


def test_a_sound_case_has_no_warning():
    assert fatigue_fe.run(CASES / "deck-butt.toml").warnings == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"material__youngs_modulus": 210, "fatigue__fat": 100}, "GPa"),
        ({"t": 0.01, "length": 0.25, "cap": (0.016, 0.002), "root": (0.008, 0.001)}, "metres"),
        ({"e": 0.001}, "metres"),
        ({"angle": 0.0175}, "radians"),
        ({"angle": 45}, "not the groove's bevel"),
        ({"material__youngs_modulus": 70_000, "fatigue__fat": 100}, "aluminium's, but the S-N curve"),
        (
            {"material__youngs_modulus": 70_000, "fatigue__curve": "dnv", "fatigue__class": "D"},
            "aluminium's, but the S-N curve",
        ),
        ({"load": (50_000, 0)}, "newtons"),
        ({"load": (0.1, 0)}, "GPa or strain"),
        ({"load": (300, -300), "length": 50}, "1.5 times"),
        ({"load": (300, 0), "angle": 2}, "twice"),
        ({"load": (340, 0), "e": 3}, "fewer than 10 000 cycles"),
        ({"length": 25}, "disturbs"),
        ({"joint__left__thickness": 15}, "taper of 1:3"),
        ({"fatigue__fat": 225}, "notch_fat"),
        ({"fatigue__safety_factor": 0.8}, "divides the strength"),
        ({"load": (0, -80)}, "buckles at about -76"),
        ({"load": (0, -60), "analysis__straightening": True}, "near buckling"),
        ({"load__type": "bending"}, "support is not used in bending"),
        ({"support": "bending", "analysis__straightening": True}, "no effect in bending"),
        (
            {"load": None, "load__blocks": [{"range": 90, "cycles": 1}], "fatigue__residual_stress": "low"},
            "Give load.mean",
        ),
        (
            {
                "analysis__notch": True,
                "imperfection": [{"type": "undercut", "toe": "top_left", "depth": 1.5, "radius": 2}],
            },
            "unsafe side.*as a crack",
        ),
    ],
)
def test_an_unlikely_input_or_a_result_out_of_range_is_named(keys, words):
    assert re.search(words, warnings(joint(**keys)))


def test_a_modulus_in_gpa_is_named_in_the_error_too():
    with pytest.raises(InputError, match="GPa, write 210000"):
        fatigue_fe.run(joint(material__youngs_modulus=210))


@pytest.mark.parametrize(
    "keys",
    [
        THIN | {"load": (150, 15)},
        {"angle": 1, "support": "fixed"},
        {"angle": 1, "support": "fixed", "load": (40, 0)},
        {"angle": 0.7, "support": "fixed", "load": (0, -120)},
        {"angle": 1, "support": "gripped"},
        {"e": 2, "support": "cantilever"},
        {"e": 2},
        {
            "angle": 0.3,
            "support": "cantilever",
            "joint__left__thickness": 25,
            "joint__taper": 4,
            "joint__alignment": "bottom",
        },
    ],
)
def test_a_linear_run_foretells_what_straightening_does(keys):
    linear, straightened = (fatigue_fe.run(joint(**keys, analysis__straightening=on)) for on in (False, True))
    change = 100 * (per_toe(straightened, "hot_spot_range").max() / per_toe(linear, "hot_spot_range").max() - 1)
    told = re.search(r"would (raise|lower) .* about (\d+) %.*analysis.straightening = true", " ".join(linear.warnings))
    assert bool(told) == (abs(change) > 5)
    if told:
        assert int(told[2]) * (1 if told[1] == "raise" else -1) == pytest.approx(change, abs=1.5)
    assert linear.buckling_stress == pytest.approx(straightened.buckling_stress, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("support", ["cantilever", "pinned", "fixed", "gripped"])
def test_there_is_an_answer_just_below_buckling_and_none_just_past_it(support):
    case = joint(angle=0.5, support=support, analysis__straightening=True)
    buckling = fatigue_fe.run(case).buckling_stress
    near, nearer = (fatigue_fe.run(case, set={"load.max": 0, "load.min": share * buckling}) for share in (0.9, 0.98))
    assert nearer.toes["top_left"].scf > 2 * near.toes["top_left"].scf
    assert nearer.toes["top_left"].hot_spot_min < 0  # it bends further the way it was kinked
    with pytest.raises(AnalysisError, match=f"buckles at a nominal stress of {buckling:.4g}"[:-1]):
        fatigue_fe.run(case, set={"load.min": 1.01 * buckling})


def test_grips_shift_the_stress_ratio_that_the_life_uses():
    result = fatigue_fe.run(joint(angle=1, support="gripped", load=(50, -50), fatigue__residual_stress="low"))
    toe = result.toes["top_left"]
    ratio = (toe.clamping_stress - toe.hot_spot_range / 2) / (toe.clamping_stress + toe.hot_spot_range / 2)
    assert toe.stress_ratio == pytest.approx(ratio)
    assert toe.cycles == pytest.approx(2e6 * (100 * (1.2 - 0.4 * ratio) / toe.hot_spot_range) ** 3)


def test_each_toe_has_the_thickness_correction_of_its_own_plate():
    result = fatigue_fe.run(joint(30, 600, (40, 3), (20, 2), load=(200, 0), joint__right__thickness=33))
    strengths = per_toe(result, "hot_spot_range") * (per_toe(result, "cycles") / 2e6) ** (1 / 3)
    assert strengths == pytest.approx(100 * (25 / np.array([30, 33, 30, 33])) ** 0.2)


@pytest.mark.parametrize(
    ("keys", "k_m"),
    [
        ({"e": 1}, 1.3),
        ({"e": 1, "joint__right__length": 750}, 1.45),
        ({"angle": 1, "support": "fixed"}, 1 + 3 * 125 * np.radians(1) / 10),
        ({"e": -1, "angle": 1}, 1.3 + 6 * 125 * np.radians(1) / 10),
        ({"joint__right__thickness": 40, "joint__alignment": "bottom", "joint__taper": 4}, 2),
        ({"e": 1, "support": "cantilever"}, None),
        ({"e": 1, "support": "bending"}, None),
    ],
)
def test_the_formula_stands_beside_the_result_where_one_applies(keys, k_m):
    formula = fatigue_fe.run(joint(**keys)).beam_formula
    assert (formula and formula.k_m) == pytest.approx(k_m)


def test_the_notch_life_has_its_floor_and_the_case_chooses_the_method():
    case = flush(load=(160, 0), analysis__notch=True, fatigue__required_cycles=1e6)
    result = fatigue_fe.run(case)
    assert result.notch_life.cycles == pytest.approx(2e6 * (225 / 256) ** 3)
    assert (result.life.method, result.life.cycles, result.passed) == ("hot_spot", pytest.approx(2e6 / 1.6**3), False)
    assert fatigue_fe.run(case, set={"fatigue.method": "notch"}).passed


def test_thin_sheet_has_the_small_radius_and_the_parent_plate_may_govern():
    life = fatigue_fe.run(flush(3, load=(200, 0), analysis__notch=True)).notch_life
    assert (life.cycles, life.curve) == (pytest.approx(2e6 * 0.8**5), "IIW FAT 160 of the plate")
    steep = fatigue_fe.run(
        joint(
            3,
            90,
            (5, 2.4),
            (5, 2.4),
            load=(100, 0),
            analysis__notch=True,
            imperfection=[{"type": "undercut", "toe": "top_left", "depth": 0.2}],
        )
    )
    assert steep.life.cycles == pytest.approx(2e6 * (630 / steep.toes["top_left"].notch_range) ** 3)


def test_an_imperfection_leaves_the_hot_spot_alone_and_shortens_the_notch_life():
    plain, flawed = (fatigue_fe.run(CASES / "undercut.toml", set=values) for values in ({"imperfection": []}, {}))
    assert flawed.hot_spot_life == plain.hot_spot_life
    assert flawed.life == flawed.notch_life
    assert flawed.notch_life.cycles < 0.7 * plain.notch_life.cycles


@pytest.mark.parametrize("notch", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_varying_load_goes_through_the_response_and_not_through_one_scf(notch):
    cycles = [(150, 15), (60, -12), (100, 70)]
    shared = THIN | {
        "analysis__straightening": True,
        "analysis__notch": notch,
        "fatigue__curve": "custom",
        "fatigue__fat": 100,
        "fatigue__custom": {},
    }
    singly = [fatigue_fe.run(joint(**shared, load=ends)) for ends in cycles]
    blocks = [{"max": high, "min": low, "cycles": 1000} for high, low in cycles]
    together = fatigue_fe.run(joint(**shared, load=None, load__blocks=blocks))
    assert together.hot_spot_life.damage == pytest.approx(
        sum(1000 / one.toes["top_left"].cycles for one in singly), rel=3e-3
    )
    assert together.error <= 1e-3


def test_a_stocky_joint_in_waves_hardly_notices_straightening():
    case = joint(
        30, 150, (40, 3), (20, 2), e=2, support="fixed", load=None, load__waves=SHIP, load__years=20, load__mean=0
    )
    linear, straightened = (fatigue_fe.run(case, set={"analysis.straightening": on}) for on in (False, True))
    assert straightened.life.years == pytest.approx(linear.life.years, rel=2e-3)


def test_a_result_can_be_run_again_from_its_own_input():
    result = fatigue_fe.run(CASES / "undercut.toml")
    assert fatigue_fe.run(result.input).model_dump() == result.model_dump()
