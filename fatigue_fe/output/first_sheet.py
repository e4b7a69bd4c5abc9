"""What fits on a report's first sheet, so that the lines to sign on stay with the verdict. Heights are in mm."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from fatigue_fe.output.summary import Grid

PAGE = 266  # between the margins
FIXED = 59  # the job, the verdict's frame, the signatures and the foot
LETTER = 1.5  # wide on average, with a margin
LINE, PADDING, HEADING = 4.05, 1.65, 7.7  # of a line of text, round a row of a table, and of a heading
WIDTH, TAG = 180, 28  # of the sheet, and of a note's tag
NOTES_BESIDE_A_TABLE = 28
STOPS_A_PASS = "Stops a pass"
LEAST_SCALE = 0.65  # of a picture, at which its labels can still be read
FEWEST_ROWS = 3  # that are worth starting a table for


@dataclass(frozen=True)
class Note:
    """A doubt, a rule's limit, an assumption or something that was not checked, under its tag."""

    tag: str
    text: str


@dataclass(frozen=True)
class Fitted:
    """The notes and the table of a first sheet, each split into what fits there and what follows on sheet 2."""

    notes: Sequence[Note]
    further_notes: Sequence[Note]
    table: Grid | None
    further_table: Grid | None


def height_of(texts: Iterable[str], width: float) -> float:
    """Estimate the height of a table with a row for each text, in a column of this width."""
    return sum(PADDING + LINE * max(math.ceil(len(text) * LETTER / width), 1) for text in texts)


def row_heights(grid: Grid, width: float = WIDTH) -> list[float]:
    """Estimate the height of each row of a table. Its longest column of text takes the width that is left."""
    widths = [LETTER * max(map(len, column)) + 3 for column in zip(*grid.rows, grid.header, strict=True)]
    numbers = [
        LETTER * max(map(len, [*column[:-1], *column[-1].split()])) + 3
        for column in zip(*grid.rows, grid.header, strict=True)
    ]
    widest = max(grid.text_columns, key=widths.__getitem__, default=0)
    left = max(width - sum(numbers) + numbers[widest] - 3, 22)
    return [height_of([row[widest]], left) for row in grid.rows]


def picture_room(taken: float, notes: Sequence[Note]) -> float:
    """Give the height that is left for a picture, beside the notes that stop a pass and two lines more."""
    stops = height_of((note.text for note in notes if note.tag == STOPS_A_PASS), WIDTH - TAG)
    return PAGE - FIXED - taken - HEADING - stops - 2 * (LINE + PADDING)


def fit(taken: float, notes: Sequence[Note], table: Grid | None) -> Fitted:
    """Share the rest of the sheet between the notes and the table, when so much of it is taken."""
    room = PAGE - FIXED - taken - HEADING
    heights = [height_of([note.text], WIDTH - TAG) for note in notes]
    rows = row_heights(table) if table and table.rows else []
    of_table = HEADING + 2 * LINE + PADDING  # its title and its header
    count = _count_within(heights, min(room, max(room - of_table - sum(rows), NOTES_BESIDE_A_TABLE)) if rows else room)
    if not (table and rows):
        return Fitted(notes[:count], notes[count:], None, None)
    shown = _count_within(rows, room - sum(heights[:count]) - of_table - (LINE + PADDING) * (count < len(notes)))
    shown = shown if shown >= min(FEWEST_ROWS, len(rows)) else 0
    rest = replace(table, rows=table.rows[shown:], marked=[place - shown for place in table.marked])
    first = replace(table, rows=table.rows[:shown])
    return Fitted(notes[:count], notes[count:], first if shown else None, rest if rest.rows else None)


def _count_within(heights: Sequence[float], room: float) -> int:
    """Count the rows that fit. If not all do, room is kept for a line that counts the others."""
    if sum(heights) <= room:
        return len(heights)
    count, room = 0, room - LINE - PADDING
    while heights[count] <= room:
        count, room = count + 1, room - heights[count]
    return count
