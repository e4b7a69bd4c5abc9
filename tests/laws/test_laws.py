import pytest

from tests.laws.hearing import MOST_SKIPPED, hear

SEEDS = 10


@pytest.mark.parametrize("first", range(0, 20, SEEDS))
def test_the_laws_hold(first):
    outcomes = [hear(seed) for seed in range(first, first + SEEDS)]
    assert [fault for outcome in outcomes for fault in outcome.broken] == []
    assert sum(outcome.too_close for outcome in outcomes) <= MOST_SKIPPED * SEEDS
    assert sum(outcome.held for outcome in outcomes) >= 4 * SEEDS
