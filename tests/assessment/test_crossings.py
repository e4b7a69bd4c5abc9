"""Features that are right alone, and must be right together. Each value follows from the curve's own formula."""

import math

import numpy as np
import pytest

import fatigue_fe
from tests.support import fillet, flush, joint, read_csv

WEIBULL = {"scale": 12, "shape": 1, "cycles": 4e6}


def codes(result):
    return [found.code for found in result.findings]


def overturning(result):
    return [found.code for found in result.findings if found.overturns]


@pytest.mark.parametrize(
    ("required", "cycles"), [({"years": 25}, 1e8), ({"years": 0.5}, 4e6), ({"cycles": 1e9}, 1e9), ({"repeats": 5}, 2e7)]
)
def test_the_peak_is_passed_once_in_the_longer_of_the_load_and_the_required_life(required, cycles):
    fatigue = {f"required_{measure}": life for measure, life in required.items()}
    result = fatigue_fe.life({"load": {"weibull": WEIBULL, "years": 1}, "fatigue": fatigue})
    assert result.life.stress_range == pytest.approx(12 * math.log(cycles), rel=1e-4)


def test_a_sweep_with_straightening_solves_each_required_life_to_its_own_peak(tmp_path):
    case = joint(angle=1, load=None, load__weibull=WEIBULL, load__years=1, load__mean=200, analysis__straightening=True)
    fatigue_fe.sweep(case, vary={"required_years": [1, 1000]}, out=tmp_path, jobs=1)
    runs = [fatigue_fe.run(case, set={"fatigue.required_years": years}) for years in (1, 1000)]
    largest = [max(toe.hot_spot_range for toe in result.toes.values()) for result in runs]
    assert [float(row["hot_spot_range"]) for row in read_csv(tmp_path / "table.csv")] == pytest.approx(largest)


def test_peening_takes_each_range_of_a_distribution_at_its_own_ratio():
    sizes = np.linspace(0.005, 500, 50_000)
    counts, ratios = 4e6 * np.exp(-sizes / 12) / 12 * 0.01, (100 - sizes / 2) / (100 + sizes / 2)
    fat = np.select([ratios <= 0.15, ratios <= 0.28, ratios <= 0.4, ratios <= 0.52], [160, 140, 125, 112], 1)
    peened = np.minimum((sizes / fat) ** 5 / 2e6, (sizes / fat / 0.2**0.2) ** 9 / 1e7)
    as_welded = np.minimum((sizes / 100) ** 3 / 2e6, (sizes / 100 / 0.2 ** (1 / 3)) ** 5 / 1e7)
    result = fatigue_fe.run(flush(load=None, load__weibull=WEIBULL, load__mean=100, fatigue__treatment="hfmi"))
    assert result.life.damage == pytest.approx(counts @ np.where(fat > 1, peened, as_welded), rel=0.005)
    assert "peening at a high stress ratio" in codes(result)


@pytest.mark.parametrize(("load", "squeezed"), [((200, 0), "bottom"), ((0, -200), "top")])
def test_in_bending_peening_is_limited_by_the_stress_on_the_toes_own_face(load, squeezed):
    result = fatigue_fe.run(flush(support="bending", load=load, fatigue__treatment="hfmi"))
    lives = {name: 2e6 / 2**3 if name.startswith(squeezed) else 2e6 * 0.8**5 for name in result.toes}
    assert {name: toe.cycles for name, toe in result.toes.items()} == pytest.approx(lives)


@pytest.mark.parametrize("treatment", ["ground", "tig"])
@pytest.mark.parametrize(("t", "fat"), [(5.9, 100), (6, 125)])
def test_grinding_and_dressing_need_six_millimetres(treatment, t, fat):
    result = fatigue_fe.run(flush(t, fatigue__treatment=treatment))
    assert result.life.cycles == pytest.approx(2e6 * (fat / 100) ** 3)
    assert ("treatment earns nothing" in codes(result)) == (fat == 100)


@pytest.mark.parametrize(("t", "offered"), [(3, set()), (5.5, {"hfmi"}), (60, {"ground", "tig"})])
def test_a_treatment_is_offered_only_on_a_plate_that_can_take_it(t, offered):
    remedies = fatigue_fe.run(flush(t, fatigue__required_cycles=3e6)).remedies
    assert {remedy.set["fatigue.treatment"] for remedy in remedies} == offered


@pytest.mark.parametrize(
    ("keys", "cycles"),
    [
        ({}, 10**15.117 / 450**4),
        ({"environment": "cathodic", "edition": 2024}, 10**13.431 / 450**3.5),
        ({"safety_factor": 1.1, "thickness": 50}, 10**15.117 / 495**4),
    ],
)
@pytest.mark.parametrize("load", [{"max": 450, "min": 0}, {"blocks": [{"range": 450, "cycles": 1}]}])
def test_no_class_of_dnv_outlasts_the_plate(load, keys, cycles):
    life = fatigue_fe.life({"load": load, "fatigue": {"curve": "dnv", "class": "C"} | keys}).life
    assert life.cycles == pytest.approx(cycles, rel=1e-6)
    assert ("capped by DNV-RP-C203 (2021) B1" in life.curve) == ("edition" not in keys)


@pytest.mark.parametrize(
    ("fatigue", "curve"),
    [
        ({"curve": "dnv", "environment": "corrosive"}, lambda size: 10**12.436 / size**3),
        ({"curve": "en1993"}, lambda size: 2e6 * (160 / size) ** 3),
        ({"curve": "iiw"}, lambda size: 2e6 * (160 / size) ** 5),
    ],
)
def test_the_plain_face_under_a_stiffener_is_on_the_plates_curve_of_the_same_code(fatigue, curve):
    case = fillet("stiffener", 14, 350, (8, 80), 5, angle=-1, fatigue=fatigue)
    life = curve(100 * fatigue_fe.run(case).beam_formula.scf)
    result = fatigue_fe.run(case, set={"fatigue.required_cycles": 1.02 * life})
    assert overturning(result) == ["another site would govern"]
    assert result.checks[1].value == pytest.approx(life)


@pytest.mark.parametrize(("small", "named"), [(1e3, "IIW FAT 160, peened"), (1e7, "IIW FAT 100")])
def test_under_blocks_the_life_names_the_curve_that_does_most_of_the_damage(small, named):
    blocks = [{"max": 200, "min": 0, "cycles": 1e3}, {"max": 200, "min": 140, "cycles": small}]
    assert fatigue_fe.life({"load": {"blocks": blocks}, "fatigue": {"treatment": "hfmi"}}).life.curve == named
    blocks = [{"range": 400, "cycles": 100}, {"range": 100, "cycles": small}]
    assert ("capped" in fatigue_fe.life({"load": {"blocks": blocks}}).life.curve) == (small == 1e3)


@pytest.mark.parametrize(
    ("inside", "outside", "code"),
    [
        (flush(load=(354, 340)), {"load.max": 356}, "nominal stress above yield"),
        (flush(length=30, load=(-340, -354)), {"load.min": -356}, "nominal stress above yield"),
        (flush(length=30, load=(266, -266)), {"load.max": 267}, "nominal range above 1.5 times yield"),
        (flush(load=(350, 0), fatigue__least_scf=2), {"load.min": -6}, "hot-spot range above twice yield"),
        (flush(load=(300, 0), fatigue__fat=51.4), {"fatigue.fat": 51.2}, "life below 10 000 cycles"),
        (fillet(leg=6, load=(177, 170)), {"load.max": 178}, "throat above yield"),  # √2·σt/2a is 2σ
        (flush(), {"crack": {"at": "top_left", "depth": 1}}, "crack left out"),
    ],
)
def test_nothing_passes_outside_the_method(inside, outside, code):
    before, after = (fatigue_fe.run(inside, set={"fatigue.required_cycles": 10} | keys) for keys in ({}, outside))
    assert code not in codes(before) and code in overturning(after) and not after.passed
    assert before.passed == ("range" not in code)  # at FAT 100, such a range lasts less than 10 000 cycles too
    unjudged = fatigue_fe.run(inside, set=outside)
    assert unjudged.passed and code in codes(unjudged)


def test_life_gives_no_pass_to_a_cracked_joint():
    result = fatigue_fe.life(flush(crack={"at": "top_left", "depth": 1}, fatigue__required_cycles=10))
    assert overturning(result) == ["crack left out"]


@pytest.mark.parametrize(("fat", "passed"), [(160, False), (225, True)])
def test_in_life_a_notch_stress_may_pass_yield(fat, passed):
    result = fatigue_fe.life({"load": {"max": 400, "min": 200}, "fatigue": {"fat": fat, "required_cycles": 1e5}})
    assert (result.passed, codes(result)) == (passed, ["nominal stress above yield"])


def test_blocks_at_two_levels_are_not_one_large_cycle():
    blocks = [{"max": 300, "min": 280, "cycles": 1e5}, {"max": -280, "min": -300, "cycles": 1e5}]
    result = fatigue_fe.life({"load": {"blocks": blocks}, "fatigue": {"required_repeats": 1}})
    assert (result.passed, codes(result)) == (True, ["change of condition not counted"])


def test_peening_with_no_mean_must_pass_as_welded():
    case = {"load": {"blocks": [{"range": 100, "cycles": 1e6}]}, "fatigue": {"treatment": "hfmi", "thickness": 20}}
    short, long = (fatigue_fe.life(case, set={"fatigue.required_repeats": life}) for life in (0.99, 1.01))
    assert (short.passed, codes(short), overturning(long)) == (True, ["no mean given"], ["no mean given"])
    assert codes(fatigue_fe.life(case, set={"fatigue.required_repeats": 1.01, "load.mean": 0})) == []


@pytest.mark.parametrize(("penetration", "named"), [(0, True), ("full", False)])
def test_the_least_scf_settles_the_misalignment_only_where_a_toe_governs(penetration, named):
    case = fillet(joint__weld__penetration=penetration, fatigue={"least_scf": 1.4, "required_cycles": 1e4})
    assert ("misalignment not known" in codes(fatigue_fe.run(case))) == named


@pytest.mark.parametrize(
    ("keys", "named"),
    [({}, True), ({"fatigue__least_scf": 1.4}, False), ({"angle": 0.2}, False), ({"fatigue__treatment": "tig"}, False)],
)
def test_an_as_welded_stiffener_of_unknown_distortion_needs_more_than_iiws_least_scf(keys, named):
    result = fatigue_fe.run(fillet("stiffener", **{"fatigue__least_scf": 1.2} | keys))
    assert ("distortion not measured" in codes(result)) == named


@pytest.mark.parametrize(("required", "named"), [(2e6, True), (4e6, False)])
def test_required_cycles_that_are_only_part_of_the_load_are_named(required, named):
    result = fatigue_fe.life({"load": {"weibull": WEIBULL}, "fatigue": {"required_cycles": required}})
    assert codes(result) == ["fewer cycles required than given"] * named


@pytest.mark.parametrize("load", [{"max": 33, "min": 0}, {"blocks": [{"range": 33, "cycles": 2}]}])
def test_a_throat_between_unequal_plates_is_held_to_its_stress_intensity(load):
    equal = fillet(upright=(8, 300), load=None, fatigue__allowable_damage=1) | {"load": load | {"support": "fixed"}}
    twin = fatigue_fe.run(equal)
    result = fatigue_fe.run(equal, set={"joint.right.thickness": 24, "fatigue.required_cycles": 0.9 * twin.life.cycles})
    unequal, aligned = (max(root.stress_intensity_range for root in one.roots.values()) for one in (result, twin))
    assert unequal > 1.3 * aligned and overturning(result) == ["another site would govern"]
    assert result.checks[1].value == pytest.approx(twin.life.cycles * (aligned / unequal) ** 3, rel=0.01)


def test_a_remedy_promises_no_life_outside_the_method_and_none_mends_a_crack():
    assert fatigue_fe.run(joint(e=1, load=(300, 200), fatigue__required_cycles=2e6)).remedies
    assert not fatigue_fe.run(joint(e=1, load=(400, 300), fatigue__required_cycles=2e6)).remedies
    assert not fatigue_fe.run(joint(e=1, crack={"at": "top", "depth": 1}, fatigue__required_cycles=2e6)).remedies
