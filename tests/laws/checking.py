"""Holding every law on a run of seeds."""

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


def check_laws(seed, laws=LAWS):
    trial, outcome = Trial(seed), Outcome()
    for law in laws:
        try:
            law(trial)
            outcome.held.append(law.__name__)
        except DoesNotApplyError:
            pass
        except TooCloseError:
            outcome.too_close = True
        except Exception as error:
            if not (isinstance(error, AnalysisError) and "buckles" in str(error)):  # a refusal breaks no law
                outcome.broken.append(f"seed {seed}, {law.__name__}: {type(error).__name__}: {str(error)[:400]}")
    return outcome
