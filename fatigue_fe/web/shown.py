"""A result as the page shows it, in people's words."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.commands.catalogue import summary_of
from fatigue_fe.output.banner import banner
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.notes import notes_of
from fatigue_fe.output.page import Picture
from fatigue_fe.output.summary import Grid, check_grid, what_was_read
from fatigue_fe.output.words import in_words, typeset
from fatigue_fe.records import Result
from fatigue_fe.web.labels import labelled


def shown(
    result: Result,
    case: JointCase,
    assumed: Sequence[Note],
    pictures: Sequence[Picture] = (),
    working: Sequence[Grid] = (),
) -> dict[str, Any]:
    """Give a result's banner, advice, notes, tables and pictures as JSON data for the page."""
    summary = summary_of(result)
    verdict = banner(result, summary)
    grids = [*working, *summary.grids, check_grid("Checks", result.checks)]

    def worded(text: str) -> str:
        return labelled(text, case.is_tube)

    return {
        "banner": asdict(verdict) | {"found": worded(verdict.found), "checks": [*map(worded, verdict.checks)]},
        "advice": [worded(str(one)) for one in summary.to_do],
        "notes": [{"tag": one.tag, "text": worded(one.text)} for one in notes_of(result, summary, assumed)],
        "grids": [table(grid, case) for grid in grids if grid.rows],
        "remarks": [*map(worded, summary.notes), *map(what_was_read, result.tables)],
        "pictures": [{"address": one.address, "caption": one.caption} for one in pictures],
    }


def table(grid: Grid, case: JointCase) -> dict[str, Any]:
    """Give a table as JSON data in people's words, without the column of what to type in a terminal."""

    def worded(cell: str) -> str:
        return typeset(in_words(cell, JointCase, case.is_tube))

    grid = grid.untyped()
    return asdict(grid) | {"title": worded(grid.title), "rows": [[*map(worded, row)] for row in grid.rows]}
