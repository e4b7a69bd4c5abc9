"""Features that are right alone, and must be right together. Each value follows from the curve's own formula."""

import math

import numpy as np
import pytest

import fatigue_fe
from tests.support import flush, joint, read_csv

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
