"""The one table reader: columns, units, rows and numbers, as people and loggers save them."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.tables.header import (
    Row,
    header_over_numbers,
    is_units,
    named_header,
    split_spaced,
    trimmed,
)
from fatigue_fe.tables.numerals import decimal_mark, is_number, parse_number
from fatigue_fe.tables.sheets import COMMENT_MARKS, ONE_COLUMN, SAMPLE_ROWS, SPACES, open_sheet, too_many_rows
from fatigue_fe.tables.units import conversion, looks_like_unit, split_unit

MAX_COLUMNS = 1000
TOTALS = {
    word + end for word in ("total", "totals", "grand total", "sum", "all", "mean", "average") for end in ("", ":")
}
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Table:
    """Rows are numbered as a spreadsheet shows them, and are read from the file on each pass.

    With `knows`, the header is the row in which it knows most names. Without, it is the text above the numbers.
    """

    def __init__(self, path: Path, max_rows: int, knows: Callable[[str], object] | None = None) -> None:
        self.path, self._max_rows = path, max_rows
        self._sheet = open_sheet(path, max_rows)
        self._spaced = self._sheet.delimiter == SPACES
        self._totals: set[int] = set()
        top = [(number, cells) for number, cells in enumerate(islice(self._sheet.rows(), SAMPLE_ROWS), 1) if any(cells)]
        if not top:
            raise InputError("is empty. It needs a header row and data.", str(path))
        if max(len(trimmed(split_spaced(cells, self._spaced))) for _, cells in top) > MAX_COLUMNS:
            raise InputError(f"has more than {MAX_COLUMNS} columns. Put each sample or case in a row.", str(path))
        with blame(str(path)):
            self._header_row, headings = (
                named_header(top, self._spaced, knows) if knows else header_over_numbers(top, self._spaced)
            )
        self.width = len(headings)
        self.headings = [" ".join(heading.split()) for heading in headings]
        self.names, self.units = (list(parts) for parts in zip(*map(split_unit, self.headings), strict=True))
        self._last_heading_row = self._header_row
        below = next(((number, cells) for number, cells in self.rows()), None)
        if self._header_row and below and is_units(below[1]):
            self._take_units(*below)
        usual = "," if self._sheet.delimiter in (";", ONE_COLUMN) else "."
        sample = self.headings + [cell for _, cells in islice(self.rows(), SAMPLE_ROWS) for cell in cells]
        if self._sheet.delimiter == ONE_COLUMN and not any("," in cell for cell in sample[self.width :]):
            usual = "."
        self._decimal = decimal_mark(sample, usual) if self._sheet.delimiter else "."

    def rows(self, keep_empty: bool = False) -> Iterator[Row]:
        """The data, without comments. Short rows are padded; `refuse_ragged` tells of rows that do not fit."""
        width, spaced, first = self.width, self._spaced, self._last_heading_row
        for number, cells in enumerate(islice(self._sheet.rows(), first, None), first + 1):
            if spaced:
                cells = split_spaced(cells, spaced, width)
            if not any(cells):
                if keep_empty:
                    yield number, [""] * width
            elif cells[0].lower() in TOTALS:
                self._totals.add(number)
            elif not (cells[0].startswith(COMMENT_MARKS) and self._is_comment(cells)):
                if number - first > self._max_rows:
                    raise too_many_rows(self.path, self._max_rows)
                if len(cells) != width and not spaced:
                    cells = trimmed(cells)
                    cells += [""] * (width - len(cells))
                yield number, cells

    @property
    def warnings(self) -> list[str]:
        """About the rows that have been read so far."""
        return [
            f"{self.place(number)} looks like a row of totals, and is left out." for number in sorted(self._totals)[:20]
        ]

    def refuse_ragged(self, row: Row) -> None:
        number, cells = row
        if len(cells) != self.width:
            fix = "With decimal commas, separate the cells by semicolons." if len(cells) > self.width else "Fill it in."
            raise InputError(
                f"has {len(cells)} cells, but the table has {self.width} columns. {fix}", self.place(number)
            )

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.path}, row {row}"
        return f"{self.path}, row {row}, column {quoted(self.names[column]) if self.names[column] else column + 1}"

    def find(self, *names: str) -> int | None:
        """The column that has one of these names, in any letter case and with or without its unit."""
        wanted = {plain(name) for name in names}
        found = [n for n in range(self.width) if wanted & {plain(self.names[n]), plain(self.headings[n])}]
        if len(found) > 1:
            raise InputError(f"has two columns for {quoted(names[0])}. Keep one.", self.place(self._header_row))
        return found[0] if found else None

    def factor(self, column: int, unit: str) -> float:
        """What converts a column into this unit."""
        factor = conversion(self.units[column], unit)
        if factor is None:
            raise InputError(
                (
                    f"the unit {quoted(self.units[column])} cannot be converted. "
                    f"Give it {f'in {unit}' if unit else 'bare'}."
                ),
                self.place(self._header_row, column),
            )
        return factor

    def number(self, row: Row, column: int) -> float | None:
        """A cell as written, in the column's unit. None where it is empty or NaN."""
        cells = row[1]
        if len(cells) != self.width:
            self.refuse_ragged(row)
        text = cells[column]
        if self._decimal == "." and "_" not in text:  # the common case, kept fast for long histories
            try:
                value = float(text)
                if value - value == 0:
                    return value
            except ValueError:
                pass
        if not is_number(text) and is_number(bare := text.removesuffix(self.units[column]).rstrip()):
            text = bare
        try:
            return parse_number(text, self._decimal)
        except ValueError as error:
            raise InputError(f"{quoted(text)} {error}", self.place(row[0], column)) from None

    def required(self, row: Row, column: int) -> float:
        value = self.number(row, column)
        if value is None:
            raise InputError("has no value. Fill it in, or remove the row.", self.place(row[0], column))
        return value

    def _is_comment(self, cells: list[str]) -> bool:
        """`# text` is a comment. A label like `#12` in a full row is not, and nor is `#N/A`."""
        first = cells[0]
        if SPREADSHEET_ERROR.fullmatch(first):
            return False
        labelled = len(cells) >= self.width > 1 and any(map(is_number, cells[1:]))
        return not labelled or first.lstrip("#%/!")[:1] in ("", " ") or "." in first

    def _take_units(self, number: int, cells: list[str]) -> None:
        self.refuse_ragged((number, cells))
        self._last_heading_row = number
        for column, cell in enumerate(cells):
            unit = cell.strip("[]()").strip("-") if looks_like_unit(cell) else ""
            if unit and self.units[column] and conversion(unit, self.units[column]) != 1:
                raise InputError("has another unit than its header. Keep one.", self.place(number, column))
            self.units[column] = unit or self.units[column]
