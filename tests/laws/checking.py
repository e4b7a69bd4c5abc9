"""Holding every law on a run of seeds."""

import time
import traceback
from dataclasses import dataclass, field

from fatigue_fe import AnalysisError
from tests.laws.laws import LAWS
from tests.laws.trial import DoesNotApplyError, TooCloseError, Trial

MOST_SKIPPED = 0.05  # of the cases
ENOUGH_CASES = 400  # for every law to apply to one of them


@dataclass
class Outcome:
    held: list[str] = field(default_factory=list)  # the names of the laws
    too_close: bool = False
    broken: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # that each law took


class _NeedsASolveError(Exception):
    pass


class _Unsolved(Trial):
    """A trial that stops at its first solve."""

    def _move_the_required_life(self):
        pass

    def assessed(self, *_, **__):
        raise _NeedsASolveError

    crack = assessed


def may_apply(law, seed):
    """Tell, with no solve, whether a law could have something to say of a case."""
    trial = _Unsolved(seed)
    trial.draw.seed(f"{seed} {law.__name__}")
    try:
        law(trial)
    except DoesNotApplyError:
        return False
    except _NeedsASolveError:
        pass
    return True


def check_laws(seed, laws=LAWS):
    outcome = Outcome()
    try:
        trial = Trial(seed)
    except AnalysisError as error:
        assert "buckles" in str(error)
        return outcome
    for law in laws:
        trial.draw.seed(f"{seed} {law.__name__}")  # so a law does the same alone as among the others
        start = time.process_time()
        try:
            law(trial)
            outcome.held.append(law.__name__)
        except DoesNotApplyError:
            pass
        except TooCloseError:
            outcome.too_close = True
        except Exception as error:
            if not (isinstance(error, AnalysisError) and "buckles" in str(error)):  # a refusal breaks no law
                line = next(one for one in traceback.extract_tb(error.__traceback__) if one.name == law.__name__).lineno
                outcome.broken.append(f"seed {seed}, {law.__name__}, line {line}: {error!r:.400}")
        outcome.seconds[law.__name__] = time.process_time() - start
    return outcome
