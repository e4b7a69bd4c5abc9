import pytest

from tests.laws.checking import ENOUGH_CASES, MOST_SKIPPED, check_laws, may_apply
from tests.laws.laws import LAWS
from tests.support import slow_but

CASES, SEEDS = 20, 10  # in all, and in each test
BY_NAME = {law.__name__: law for law in LAWS}
# Each of these grows several cracks, or solves many joints.
SLOW = {
    "a_deeper_sag_never_helps",
    "a_gauged_undercut_and_that_undercut_at_any_toe",
    "advice_for_a_drawing",
    "advice_of_a_reserve",
    "advice_of_a_tolerable_depth",
    "an_undercut_over_a_crack_never_helps",
    "mirror_of_a_crack",
    "more_brittle_is_worse",
    "not_knowing_at_a_crack",
    "small_moves_of_a_crack",
    "the_margin_on_a_crack",
}


@pytest.mark.parametrize("name", slow_but(BY_NAME.keys() - SLOW, BY_NAME))
def test_a_law_holds_on_the_first_case_that_it_applies_to(name):
    law = BY_NAME[name]
    for seed in (seed for seed in range(CASES, CASES + ENOUGH_CASES) if may_apply(law, seed)):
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
