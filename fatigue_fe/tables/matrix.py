"""A table whose first column and header are its two axes, as numbers or as bins."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.tables.numerals import Marks, bin_middle
from fatigue_fe.tables.sheet import Exact
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.totals import is_total_name


@dataclass(frozen=True)
class Cell:
    """One cell of a matrix, with its values on the two axes."""

    row: int
    column: int
    down: float  # a bin counts at its middle
    across: float
    value: float


def matrix_cells(table: Table, corner: int, meaning: str) -> Iterator[Cell]:
    """Yield the cells of a matrix that are above 0.

    `corner` is the column that holds the axis down the rows. `meaning` is what a heading should be, for messages.
    Totals and empty columns are passed over.
    """
    marks = table.cells.marks if table.cells.marks.decimal or table.sheet.delimiter else Marks(".")
    names = table.columns.names
    columns = [place for place in range(corner + 1, table.columns.width) if not is_total_name(names[place])]
    across = {place: bin_middle(re.sub(r"^T_?\w\s*=?\s*", "", names[place]), marks) for place in columns}
    for row in table.body.rows():
        text = table.cells.text(row, corner)
        down = float(text) if isinstance(text, Exact) else bin_middle(text, marks)
        if down is None:
            down = table.cells.required(row, corner)
        for place, heading in across.items():
            value = table.cells.number(row, place) or 0
            if not 0 <= value <= 1e15:
                raise InputError("must be a count or a share, 0 or more.", table.columns.place(row[0], place))
            if value and heading is None:
                message = f"the heading {quoted(names[place])} must be {meaning}, or a bin such as 6-8."
                raise InputError(message, table.columns.place(row[0], place))
            if value and heading is not None:
                yield Cell(row[0], place, down, heading, value)
