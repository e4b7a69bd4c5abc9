"""Features that are right alone, and must be right together. Each value follows from the curve's own formula."""

import math

import pytest

import fatigue_fe
from tests.support import joint, read_csv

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
