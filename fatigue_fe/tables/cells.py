"""A table's cells as text and as numbers, with the decimal mark that the table itself proves."""

from contextlib import suppress
from functools import cached_property
from itertools import islice

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.tables.body import TableBody
from fatigue_fe.tables.columns import Columns
from fatigue_fe.tables.header import Row, split_spaced
from fatigue_fe.tables.numerals import EITHER, MISSING, Marks, is_number, parse_number, proven_marks
from fatigue_fe.tables.sheet import SAMPLE_ROWS, SPACES, Exact, Sheet, Uncalculated

EVIDENCE_ROWS = 100_000  # searched for a cell that settles the decimal mark


class Cells:
    """The reader of a table's cells, as text or as numbers.

    With `counts`, the table holds counts of cycles, so even a comma-separated 500.000 could be in thousands.
    """

    def __init__(self, sheet: Sheet, columns: Columns, body: TableBody, counts: bool) -> None:
        self._sheet, self._columns, self._body, self._has_counts = sheet, columns, body, counts
        self._usual = Marks("." if sheet.delimiter == "," and not counts else "")

    @cached_property
    def marks(self) -> Marks:
        """The decimal and thousands marks, as the first rows prove them.

        An ambiguous cell makes `number` look further.
        """
        return Marks(self._sheet.decimal) if self._sheet.decimal else self._proven(SAMPLE_ROWS) or self._usual

    def settle_by(self, column: int) -> None:
        """Settle an unknown decimal mark by a column that cannot run into thousands throughout.

        If all of that column's cells have one mark, it is the decimal mark.
        """
        top = islice(self._body.rows(), SAMPLE_ROWS)
        cells = [cells[column] for _, cells in top if len(cells) == self._columns.width]
        matches = (EITHER.fullmatch(cell) for cell in cells if cell != "0" and cell.lower() not in MISSING)
        found = {either[1] if either else "" for either in matches}
        if len(found) == 1 and not self._proven(SAMPLE_ROWS) and not self.marks.decimal:
            self.marks = Marks(found.pop())

    def refuse_faulty(self, column: int) -> None:
        """Refuse a column whose values the file's format says cannot be used."""
        if column in self._sheet.faults:
            name = quoted(self._columns.headings[column])
            raise InputError(f"channel {name} {self._sheet.faults[column]}", str(self._columns.path))

    def text(self, row: Row, column: int) -> str:
        """Give a cell's text, and refuse a ragged row or a formula with no stored value."""
        self.refuse_faulty(column)
        self._columns.refuse_ragged(row)
        text = row[1][column]
        if isinstance(text, Uncalculated):
            fault = f"cell {text[1:]} is a formula with no stored value."
            place = self._columns.place(row[0], column)
            raise InputError(f"{fault} Open the workbook in a spreadsheet, and save it.", place)
        return text

    def number(self, row: Row, column: int) -> float | None:
        """Read a cell as a number in the column's own unit, or give None if it is empty or NaN."""
        text = self.text(row, column)
        if isinstance(text, Exact) or (self.marks.decimal == "." and "_" not in text):  # the common case, kept fast
            with suppress(ValueError):
                value = float(text)
                if value - value == 0:  # neither NaN nor infinite
                    return value
        without_unit = text.removesuffix(self._columns.units[column]).rstrip()
        if not is_number(text) and is_number(without_unit):
            text = without_unit
        either = EITHER.fullmatch(text)
        if either and either[1] not in (self.marks.decimal, self.marks.thousands):
            self.marks = self._all_proven or self.marks
        try:
            return parse_number(text, self.marks)
        except ValueError as error:
            raise InputError(f"{quoted(text)} {error}", self._columns.place(row[0], column)) from None

    def required(self, row: Row, column: int) -> float:
        """Read a cell as a number in the column's own unit, and refuse an empty one."""
        value = self.number(row, column)
        if value is None:
            raise InputError("has no value. Fill it in, or remove the row.", self._columns.place(row[0], column))
        return value

    @cached_property
    def _all_proven(self) -> Marks | None:
        return self._proven(EVIDENCE_ROWS)

    def _proven(self, rows: int) -> Marks | None:
        """Find the marks that this many rows prove, or None if they prove nothing.

        Labels such as 2.1 prove nothing, so a table of cases is judged without its first column of labels.
        """
        spaced = self._sheet.delimiter == SPACES
        lines = (split_spaced(cells, spaced, self._columns.width) for _, cells in islice(self._body.raw_rows(), rows))
        first = 1 if self._body.labelled else 0
        cells = (cell for line in lines for cell in line[first:] if not isinstance(cell, Exact))
        marks = proven_marks([*self._columns.headings, *cells]) if self._sheet.channel is None else None
        # Beside decimal commas a count of 500.000 is in thousands. A gauge's 1.125 may be a slip, and is refused.
        return Marks(",", ".") if self._has_counts and marks and marks.decimal == "," else marks
