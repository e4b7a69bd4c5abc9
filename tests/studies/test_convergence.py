import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.studies.richardson import extrapolate
from tests.support import CASES, flush, joint

SIZES = np.array([4, 2.5, 1, 0.6])


def test_richardson_recovers_limit_and_order_on_uneven_steps():
    found = extrapolate(SIZES, 100 + 0.3 * SIZES**1.7)
    assert (found.converges, found.limit, found.order) == (True, pytest.approx(100), pytest.approx(1.7, abs=1e-4))
    assert found.band > 0.3 * 0.6**1.7


@pytest.mark.parametrize("values", [[100, 104, 99, 103], [136, 157, 210, 458], [90, 100, 100.1, 100.11][::-1]])
def test_an_irregular_sequence_is_not_extrapolated(values):
    found = extrapolate(SIZES, np.array(values, dtype=float))
    assert (found.converges, found.regular, found.order, found.limit) == (False, False, None, values[-1])


@pytest.mark.parametrize("order", [2, 3])
def test_the_hot_spot_converges_and_the_sharp_peak_grows_as_williams_says(order):
    result = fatigue_fe.converge(joint(e=1), order=order)
    assert result.hot_spot.converges
    assert result.hot_spot.limit == pytest.approx(137.62, abs=result.hot_spot.band + 0.005)  # NGSolve, to two decimals
    assert not result.toe_peak.converges
    assert result.toe_peak.growth_exponent == pytest.approx(result.toe_peak.williams_exponent, abs=0.003)
    assert "without bound" in result.conclusions[1]


def test_the_peak_of_a_flush_aligned_joint_converges():
    peak = fatigue_fe.converge(flush(), sizes=[4, 2, 1], order=1).toe_peak
    assert (peak.converges, peak.limit) == (True, pytest.approx(100))


def test_the_peak_of_a_rounded_toe_converges():
    peak = fatigue_fe.converge(joint(e=1, analysis__notch=True), sizes=[4, 2, 1]).toe_peak
    assert (peak.converges, peak.limit) == (True, pytest.approx(263.0, abs=1.3))  # NGSolve


def test_it_converges_with_straightening():
    limit = fatigue_fe.converge(
        joint(angle=1, support="fixed", analysis__straightening=True), sizes=[4, 2, 1]
    ).hot_spot.limit
    assert limit == pytest.approx(150.66, abs=0.15)  # NGSolve


@pytest.mark.parametrize(
    "options",
    [
        {"sizes": [1]},
        {"sizes": [1, 1e-4]},
        {"sizes": [1, float("nan")]},
        {"order": 5},
        {"sizes": [1, 0.14], "order": 4},
    ],
)
def test_a_bad_ladder_is_refused(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        fatigue_fe.converge(CASES / "deck-butt.toml", **options)


@pytest.mark.parametrize("straightening", [False, True])
def test_the_first_mesh_is_also_solved_by_the_forms(straightening):
    result = fatigue_fe.converge(joint(angle=1, analysis__straightening=straightening), sizes=[8, 4], order=2)
    assert 0 < result.forms_difference < 1e-6
