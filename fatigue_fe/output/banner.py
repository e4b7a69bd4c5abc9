"""The verdict in full, as it heads a report, the page and the terminal."""

import math
from dataclasses import dataclass
from typing import Literal

from fatigue_fe.output.summary import Summary, apart, left_unchecked
from fatigue_fe.records import Check, Result, counted, digits

MOST_CHECKS = 3


@dataclass(frozen=True)
class Banner:
    """The verdict that heads a result: its state, what was found, and any further check that fails."""

    state: Literal["pass", "fail", "none"]
    headline: str
    found: str
    checks: list[str]  # those that fail, unless `found` tells of them
    cautions: list[str]  # that are no check, and stand beside the verdict
    utilisation: str  # empty where no figure explains the verdict


def banner(result: Result, summary: Summary) -> Banner:
    """Build a result's banner."""
    untold = [check for check in result.checks if not check.passed and check.code not in summary.told]
    lines = [_in_words(check) for check in untold[:MOST_CHECKS]]
    if rest := untold[MOST_CHECKS:]:
        lines.append(f"The table of checks has {counted(len(rest), 'more failure')}.")
    state: Literal["pass", "fail", "none"]
    if not result.passed:
        state, headline = "fail", "Fails"
    elif summary.headline or not result.checks:
        state, headline = "none", summary.headline or "Nothing was required"
    else:
        state, headline = "pass", "Passes, but is past a rule limit" if summary.past_limits else "Passes"
    cautions = summary.past_limits + left_unchecked(result)
    return Banner(state, headline, summary.verdict, lines, cautions, _utilisation(summary.utilisation, result.passed))


def _in_words(check: Check) -> str:
    if not check.limit and check.relation == "<=":  # a count of rows or doubts
        return f"{check.name}." if check.unit in ("doubts", "causes") else f"{check.name}: {digits(check.value, 9)}."
    unit = "°" if check.unit == "deg" else f" {check.unit}".rstrip()
    value, limit = apart(check.value, check.limit)
    return (
        f"{check.name} is {value}{unit}, and must be at {'most' if check.relation == '<=' else 'least'} {limit}{unit}."
    )


def _utilisation(share: float | None, passed: bool) -> str:
    """Write a result's utilisation. One below 1 is left out if the result fails for another cause."""
    return "" if share is None or (share <= 1 and not passed) else utilisation_digits(share)


def utilisation_digits(share: float) -> str:
    """Write a utilisation, rounded up."""
    rounded = math.ceil(share * 100 - 1e-6) / 100
    return f"{rounded:.2f}" if rounded < 10 else f"{math.ceil(rounded)}" if rounded < 1000 else "> 999"
