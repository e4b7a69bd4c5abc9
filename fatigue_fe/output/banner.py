"""The verdict in full, as it heads a report and the page: what was required, and what was found."""

from dataclasses import dataclass
from typing import Literal

from fatigue_fe.output.summary import Summary, check_grid, left_unchecked
from fatigue_fe.records import Result, counted

MOST_CHECKS = 4


@dataclass(frozen=True)
class Banner:
    """The verdict that heads a report or the page: its state, its checks in words, and what was found."""

    state: Literal["pass", "fail", "none"]
    headline: str
    checks: list[str]
    found: str
    cautions: list[str]  # that are no check, and stand beside the verdict


def banner(result: Result, summary: Summary) -> Banner:
    """Build a result's banner, which lists the failing checks first."""
    checks = sorted(result.checks if summary.as_given is None else summary.as_given, key=lambda check: check.passed)
    lines = [
        f"{name}: required {limit} {unit}".strip() + f", found {value}: {word}."
        for name, value, limit, unit, word in check_grid("", checks[:MOST_CHECKS], words=("met", "NOT MET")).rows
    ]
    if rest := checks[MOST_CHECKS:]:
        failing = sum(not check.passed for check in rest)
        outcome = f"{failing} not met" if failing else "all met"
        lines.append(f"{counted(len(rest), 'more check')} in the table of checks: {outcome}.")
    subject = "" if summary.as_given is None else "The seam as given "
    state: Literal["pass", "fail", "none"]
    if not all(check.passed for check in checks):
        state, headline = "fail", f"{subject}fails"
    elif checks:
        state, headline = "pass", f"{subject}passes" + (", but is past a rule limit" if summary.past_limits else "")
    else:
        state, headline = "none", "nothing was required"
    return Banner(state, headline.capitalize(), lines, summary.verdict, summary.past_limits + left_unchecked(result))
