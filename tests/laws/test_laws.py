import pytest

from tests.laws.checking import ENOUGH_CASES, MOST_SKIPPED, check_laws
from tests.laws.laws import LAWS

CASES, SEEDS = 20, 10  # in all, and in each test


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.__name__)
def test_a_law_holds_on_the_first_case_that_it_applies_to(law):
    for seed in range(CASES, CASES + ENOUGH_CASES):
        outcome = check_laws(seed, [law])
        assert outcome.broken == []
        if outcome.held:
            return
    pytest.fail("The law applied to no case, so it cannot fail. Widen the law or the generator.")


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, CASES, SEEDS))
def test_the_laws_hold(first):
    outcomes = [check_laws(seed) for seed in range(first, first + SEEDS)]
    assert [fault for outcome in outcomes for fault in outcome.broken] == []
    assert sum(outcome.too_close for outcome in outcomes) <= MOST_SKIPPED * SEEDS
    assert sum(len(outcome.held) for outcome in outcomes) >= 4 * SEEDS
