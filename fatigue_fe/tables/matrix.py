"""A table whose first column and header are its two axes, as numbers or as bins."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.bins import Bin, read_axis
from fatigue_fe.tables.header import Row
from fatigue_fe.tables.numerals import Marks, is_number
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.totals import is_total_name, sums_up

PERIOD_SYMBOL = re.compile(r"^T_?[a-z]*(\d{0,2}\s*=)?\s*")  # before a heading's number, as in Tz = 5.5
OPEN_END_MATTERS = 0.1  # of the damage
USUAL_SLOPE = 4  # between those above and below an S-N curve's knee


@dataclass(frozen=True)
class Cell:
    """One cell of a matrix, with its values on the two axes."""

    row: int
    column: int
    down: float  # a bin counts at its middle
    across: float
    value: float
    is_open_ended: bool  # whether one of its bins is, as >8 is


def matrix_cells(table: Table, corner: int, meaning: str, account: Account) -> Iterator[Cell]:
    """Yield the cells of a matrix that are above 0, and account for its columns.

    `corner` is the column that holds the axis down the rows. `meaning` is what a heading should be, for messages.
    """
    columns, rows = table.columns, list(table.body.rows())
    places = [place for place in range(corner + 1, columns.width) if not columns.is_label(place)]
    headings = axis_of(table, [PERIOD_SYMBOL.sub("", columns.names[place]) for place in places])
    across = {place: heading for place, heading in zip(places, headings, strict=True) if heading}
    for place in places:
        if place in across:
            account.use_on_axis(place)
        elif is_total_name(columns.names[place]):
            _account_for_total(rows, place, list(across), account)
        elif number := next((number for number, cells in rows if any(map(_is_count, cells[place : place + 1]))), 0):
            message = f"the heading {quoted(columns.names[place])} must be {meaning}, or a bin such as 6-8."
            raise InputError(message, columns.place(number, place))
    for row, down in zip(rows, axis_of(table, [table.cells.text(row, corner) for row in rows]), strict=True):
        middle = down.middle if down else table.cells.required(row, corner)
        for place, heading in across.items():
            value = table.cells.number(row, place) or 0
            if not 0 <= value <= 1e15:
                raise InputError("must be a count or a share, 0 or more.", columns.place(row[0], place))
            if value:
                is_open_ended = heading.is_open_ended or bool(down and down.is_open_ended)
                yield Cell(row[0], place, middle, heading.middle, value, is_open_ended)


def open_end_findings(file: str, sizes: Floats, counts: Floats, is_open_ended: Flags) -> list[Finding]:
    """Warn if the cells in a bin with no upper end do much of the damage. `sizes` go as their stress ranges."""
    damage = counts * sizes**USUAL_SLOPE
    share = damage[is_open_ended].sum() / (damage.sum() or 1)
    sentence = (
        f"The last bin of {file} has no upper end, and does about {100 * share:.0f} % of the damage. "
        "It is taken to be as wide as the bin before it: give both its ends."
    )
    return [remark("open-ended bin", sentence)] if share > OPEN_END_MATTERS else []


def axis_of(table: Table, texts: Sequence[str]) -> list[Bin | None]:
    """Read some cells of a table as one axis, with None for a cell that is no number and no bin."""
    marks = table.cells.marks if table.cells.marks.decimal or table.sheet.delimiter else Marks(".")
    try:
        return read_axis(texts, marks)
    except ValueError as error:
        raise InputError(f"has {error}", str(table.path)) from None


def _is_count(cell: str) -> bool:
    return is_number(cell) and bool(cell.strip("0.,"))


def _account_for_total(rows: list[Row], place: int, others: list[int], account: Account) -> None:
    for number, cells in (row for row in rows if place < len(row[1]) and _is_count(row[1][place])):
        if not sums_up(cells[place], [cells[other] for other in others if other < len(cells)]):
            return account.leave_open(place, f"is left out as a total, but is not that of row {number}.")
    return account.label(place, "a total")
