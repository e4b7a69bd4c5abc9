"""Holding every law on a run of seeds."""

from dataclasses import dataclass, field

from fatigue_fe import AnalysisError
from tests.laws.laws import LAWS
from tests.laws.trial import SilentError, TooCloseError, Trial

MOST_SKIPPED = 0.05  # of the cases


@dataclass
class Outcome:
    held: int = 0
    too_close: bool = False
    broken: list[str] = field(default_factory=list)


def hear(seed):
    trial, outcome = Trial(seed), Outcome()
    for law in LAWS:
        try:
            law(trial)
            outcome.held += 1
        except SilentError:
            pass
        except TooCloseError:
            outcome.too_close = True
        except Exception as error:
            if not (isinstance(error, AnalysisError) and "buckles" in str(error)):  # a refusal breaks no law
                outcome.broken.append(f"seed {seed}, {law.__name__}: {type(error).__name__}: {str(error)[:400]}")
    return outcome
