"""A result as the page shows it, in people's words."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.checks import Found
from fatigue_fe.commands.catalogue import summary_of
from fatigue_fe.output.banner import banner
from fatigue_fe.output.page import Picture
from fatigue_fe.output.summary import Grid, check_grid, what_was_read
from fatigue_fe.output.words import in_words
from fatigue_fe.records import Check, Result, digits


def worded(text: str) -> str:
    """Spell out the keys of a joint's case, and the names of sites, within a text."""
    return in_words(text, JointCase)


def shown(result: Result, findings: Sequence[Found], pictures: Sequence[Picture] = ()) -> dict[str, Any]:
    """Give a result's banner, findings, tables, notes and pictures as JSON data for the page."""
    summary = summary_of(result)
    verdict = banner(result, summary)
    return {
        "banner": asdict(verdict) | {"found": worded(verdict.found)},
        "required": " ".join(_required(check) for check in result.checks[:2]),
        "findings": [one.model_dump() | {"sentence": worded(one.sentence)} for one in findings],
        "grids": [table(grid) for grid in (*summary.grids, check_grid("Checks", result.checks)) if grid.rows],
        "notes": [*map(worded, summary.notes), *map(what_was_read, result.tables)],
        "pictures": [{"address": one.address, "caption": one.caption} for one in pictures],
    }


def _required(check: Check) -> str:
    limit = f"{'≤' if check.relation == '<=' else '≥'} {digits(check.limit)} {check.unit}"
    return f"{check.name}: required {limit.strip()}."


def table(grid: Grid) -> dict[str, Any]:
    """Give a table as JSON data in people's words, without the column of what to type in a terminal."""
    grid = grid.untyped()
    return asdict(grid) | {"rows": [[worded(cell) for cell in row] for row in grid.rows]}
