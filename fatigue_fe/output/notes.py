"""What stands beside a verdict, on a first sheet and on the page: doubts, limits, and what was left out."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from fatigue_fe.output.first_sheet import STOPS_A_PASS, Note
from fatigue_fe.output.summary import Summary
from fatigue_fe.output.words import capital, on_paper
from fatigue_fe.records import ON_THE_SAFE_SIDE, Result

if TYPE_CHECKING:
    from fatigue_fe.assessment.verdict.checks import Found


@runtime_checkable
class HasFindings(Protocol):
    """A result that lists its findings by their codes."""

    findings: "list[Found]"


def notes_of(result: Result, summary: Summary, assumed: Sequence[Note]) -> list[Note]:
    """List a result's notes. The doubts that stop a pass come first, and good news comes last."""
    overturning = {check.remedy for check in result.checks if not check.passed}
    notes = [Note(STOPS_A_PASS, one) for one in result.warnings if one in overturning]
    notes += [Note("Rule limit", one) for one in summary.past_limits]
    if result.not_checked:
        notes.append(Note("Not checked", f"{capital('; '.join(result.not_checked))}."))
    findings = result.findings if isinstance(result, HasFindings) else []
    good_news = [on_paper(one.sentence) for one in findings if one.code == ON_THE_SAFE_SIDE]
    warnings = [one for one in result.warnings if one not in overturning]
    harmless = [one for one in warnings if any(sentence in one for sentence in good_news)]
    notes += [Note("Warning", one) for one in warnings if one not in harmless]
    return [*notes, *assumed, *(Note("Safe side", one) for one in harmless)]
