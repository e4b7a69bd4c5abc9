"""The one table reader: columns, units, rows and numbers, as people and loggers save them."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.records import ColumnRead, TableRead
from fatigue_fe.tables.formats import open_sheet
from fatigue_fe.tables.header import (
    Row,
    header_over_numbers,
    is_units,
    named_header,
    split_spaced,
    starts_as_number,
    trimmed,
)
from fatigue_fe.tables.numerals import EITHER, MISSING, Marks, is_number, parse_number, proven_marks
from fatigue_fe.tables.sheet import (
    COMMENT_MARKS,
    SAMPLE_ROWS,
    SPACES,
    Exact,
    SegmentHeader,
    Uncalculated,
    too_many_rows,
)
from fatigue_fe.tables.skips import Skips
from fatigue_fe.tables.units import conversion, looks_like_unit, split_unit

MAX_COLUMNS = 1000
EVIDENCE_ROWS = 100_000  # searched for a cell that settles the decimal mark
TOTALS = {
    word + end for word in ("total", "totals", "grand total", "sum", "all", "mean", "average") for end in ("", ":")
}
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Table:
    """Rows are numbered as a spreadsheet shows them, and are read from the file on each pass.

    Unless the format declares its header, that is the row in which `knows` knows most names; or, without `knows`,
    the text above the numbers. With `counts`, even a comma-separated 500.000 could be in thousands.
    """

    headings: list[str]
    names: list[str]
    units: list[str]
    width: int

    def __init__(
        self, path: Path, max_rows: int, knows: Callable[[str], object] | None = None, counts: bool = False
    ) -> None:
        self.path, self.max_rows, self.skips = path, max_rows, Skips()
        self.sheet = sheet = open_sheet(path, max_rows)
        self._spaced, self._keyed = sheet.delimiter == SPACES, knows is not None
        self._usual = Marks(sheet.decimal or ("." if sheet.delimiter == "," and not counts else ""))
        top = [(number, cells) for number, cells in enumerate(islice(sheet.rows(), SAMPLE_ROWS), 1) if any(cells)]
        if not top:
            raise InputError("is empty. It needs a header row and data.", str(path))
        if max(len(trimmed(split_spaced(cells, self._spaced))) for _, cells in top) > MAX_COLUMNS:
            raise InputError(f"has more than {MAX_COLUMNS} columns. Put each sample or case in a row.", str(path))
        if declared := sheet.header:
            self._header_row = self.last_heading_row = declared.last_row
            self._name_columns(declared.names)
            self.headings = declared.headings or self.headings
            self.units = [
                unit.strip("-") or own
                for unit, own in zip(declared.units + [""] * self.width, self.units, strict=False)
            ]
        else:
            self._find_header(top, knows)
        self._labelled = knows is not None and not (knows(self.names[0]) or knows(self.headings[0]))
        self.preamble = [" ".join(cells) for number, cells in top if number < self._header_row and not declared]
        for number in (number for number, _ in top if number < self._header_row and not declared):
            self.skips.add("above the header", number)

    def rows(self) -> Iterator[Row]:
        """The data, without comments or closing prose. Short rows are padded; `refuse_ragged` tells of long ones."""
        prose: list[Row] = []
        for number, raw in self.body():
            if not (cells := self.data_cells(number, raw)):
                continue
            if self.is_prose(raw):
                prose.append((number, cells))
                continue
            yield from prose
            prose.clear()
            yield number, cells
        self.close_with(prose)

    def body(self) -> Iterator[Row]:
        return enumerate(islice(self.sheet.rows(), self.last_heading_row, None), self.last_heading_row + 1)

    def data_cells(self, number: int, raw: list[str]) -> list[str] | None:
        """No cells for a blank row, and None for one that is passed over."""
        if isinstance(raw, SegmentHeader):
            return self._skip("a segment's header", number)
        cells = split_spaced(raw, self._spaced, self.width)
        if not any(cells):
            return []
        if cells[0].lower() in TOTALS:
            return self._skip("totals", number, "looks like a row of totals, and is left out.")
        if cells[0].startswith(COMMENT_MARKS) and not SPREADSHEET_ERROR.fullmatch(cells[0]):
            if not (len(cells) >= self.width > 1 and any(map(is_number, cells[1:]))) or self._is_remark(cells):
                if is_number(cells[0].lstrip("#%/! ")):
                    return self._skip("commented out", number, "is commented out, and its numbers are left out.")
                return self._skip("comment", number)
            if not self._labelled:  # where the first column is a label, "# 3" is one
                return self._skip("commented out", number, "is commented out, and its numbers are left out.")
        if number - self.last_heading_row > self.max_rows:
            raise too_many_rows(self.path, self.max_rows)
        if len(cells) != self.width and not self._spaced:
            cells = trimmed(cells)
            cells += [""] * (self.width - len(cells))
        return cells

    def is_prose(self, raw: list[str]) -> bool:
        """In a table of cases it takes a sentence: a short label with no values is a case that lacks them."""
        if starts_as_number(raw[0]) or any(is_number(cell) or isinstance(cell, Uncalculated) for cell in raw):
            return False
        words = [word for word in " ".join(raw).split() if word.lower() not in MISSING]
        if not words or starts_as_number(words[0]) or SPREADSHEET_ERROR.fullmatch(words[0]):
            return False
        if self._spaced and self._keyed and is_number(words[-1]):
            return False
        lettered = sum(bool(re.search(r"[^\W\d_]{2}", word)) for word in words)
        if not self._keyed:
            return lettered > 0 and words[0].lower().lstrip("+-") not in ("inf", "infinity")
        return len(list(filter(None, raw))) < max(self.width, 2) and (lettered > 3 or words[-1].endswith((".", "!")))

    def close_with(self, prose: list[Row]) -> None:
        for number, _ in prose:
            self.skips.add("closing text", number)

    @property
    def warnings(self) -> list[str]:
        """About the rows that have been read so far."""
        return [*self.sheet.warnings, *(f"{self.place(number)} {text}" for number, text in self.skips.warned)]

    def account(self, used: Mapping[int, str], rows_used: int) -> TableRead:
        """`used` says what each column was taken for."""
        return TableRead(
            file=self.path.name,
            format=self.sheet.format,
            sheet=self.sheet.name,
            decimal_mark=self.marks.decimal or None,
            columns=[
                ColumnRead(name=self.names[place] or str(place + 1), unit=self.units[place], used_as=use)
                for place, use in sorted(used.items())
            ],
            rows_used=rows_used,
            skipped=self.skips.listed(),
        )

    @cached_property
    def marks(self) -> Marks:
        """By the first rows. An ambiguous cell makes `number` look further."""
        return Marks(self.sheet.decimal) if self.sheet.decimal else self._proven(SAMPLE_ROWS) or self._usual

    def settle_by(self, column: int) -> None:
        """For a column that cannot run into thousands throughout: if all its cells have one mark, that is decimal."""
        cells = [cells[column] for _, cells in islice(self.rows(), SAMPLE_ROWS) if len(cells) == self.width]
        found = {either[1] if (either := EITHER.fullmatch(cell)) else "" for cell in cells if cell not in ("", "0")}
        if len(found) == 1 and not self._proven(SAMPLE_ROWS) and not self.marks.decimal:
            self.marks = Marks(found.pop())

    def find(self, *names: str) -> int | None:
        """The column that has one of these names, in any letter case and with or without its unit."""
        wanted = {plain(name) for name in names}
        found = [n for n in range(self.width) if wanted & {plain(self.names[n]), plain(self.headings[n])}]
        if len(found) > 1:
            both = " and ".join(quoted(self.headings[n]) for n in found[:2])
            raise InputError(
                f"has two columns for {quoted(names[0])}: {both}. Keep one, or name it in full.", str(self.path)
            )
        return found[0] if found else None

    def text(self, row: Row, column: int) -> str:
        self.refuse_ragged(row)
        if isinstance(text := row[1][column], Uncalculated):
            raise InputError(
                f"cell {text[1:]} is a formula with no stored value. Open the workbook in a spreadsheet, and save it.",
                self.place(row[0], column),
            )
        return text

    def number(self, row: Row, column: int) -> float | None:
        """A cell as written, in the column's unit. None where it is empty or NaN."""
        text = self.text(row, column)
        if isinstance(text, Exact) or (self.marks.decimal == "." and "_" not in text):  # the common case, kept fast
            with suppress(ValueError):
                if (value := float(text)) - value == 0:
                    return value
        if not is_number(text) and is_number(bare := text.removesuffix(self.units[column]).rstrip()):
            text = bare
        if (either := EITHER.fullmatch(text)) and either[1] not in (self.marks.decimal, self.marks.thousands):
            self.marks = self._all_proven or self.marks
        try:
            return parse_number(text, self.marks)
        except ValueError as error:
            raise InputError(f"{quoted(text)} {error}", self.place(row[0], column)) from None

    def refuse_ragged(self, row: Row) -> None:
        number, cells = row
        if len(cells) != self.width:
            fix = "With decimal commas, separate the cells by semicolons." if len(cells) > self.width else "Fill it in."
            raise InputError(
                f"has {len(cells)} cells, but the table has {self.width} columns. {fix}", self.place(number)
            )

    def lacks(self, message: str) -> InputError:
        """For a table without the columns that it needs. They may be on another sheet."""
        notes = [f"{note} Move the right sheet to the front." for note in self.sheet.warnings if self.sheet.name]
        return InputError(" ".join([message, *notes]), str(self.path))

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.path}, row {row}"
        return f"{self.path}, row {row}, column {quoted(self.names[column]) if self.names[column] else column + 1}"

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

    def required(self, row: Row, column: int) -> float:
        value = self.number(row, column)
        if value is None:
            raise InputError("has no value. Fill it in, or remove the row.", self.place(row[0], column))
        return value

    @cached_property
    def _all_proven(self) -> Marks | None:
        return self._proven(EVIDENCE_ROWS)

    def _proven(self, rows: int) -> Marks | None:
        """Labels such as 2.1 prove nothing, so a table of cases is judged without its first column of labels."""
        lines = (split_spaced(cells, self._spaced, self.width) for _, cells in islice(self.body(), rows))
        cells = (cell for line in lines for cell in line[self._labelled :] if not isinstance(cell, Exact))
        return proven_marks([*self.headings, *cells]) if self.sheet.channel is None else None

    def _is_remark(self, cells: list[str]) -> bool:
        """A comment that happens to hold a delimiter and a number."""
        return len(trimmed(cells)) > self.width + self._spaced or len(cells[0].split()) > 3

    def _skip(self, reason: str, number: int, warning: str = "") -> list[str] | None:
        self.skips.add(reason, number, warning)
        return None

    def _name_columns(self, headings: list[str]) -> None:
        self.headings = [" ".join(heading.split()) for heading in headings] or [""]
        self.names, self.units = (list(parts) for parts in zip(*map(split_unit, self.headings), strict=True))
        self.width = len(self.headings)

    def _find_header(self, top: list[Row], knows: Callable[[str], object] | None) -> None:
        with blame(str(self.path)):
            if knows:
                header = named_header(top, self._spaced, knows)
                self.last_heading_row = header[0]
            else:
                header, self.last_heading_row = header_over_numbers(top, self._spaced)
        self._header_row = header[0]
        self._name_columns(header[1])
        below = (row for row in top if row[0] > self._header_row and not row[1][0].startswith(COMMENT_MARKS))
        if self.last_heading_row > self._header_row:
            below = (row for row in top if row[0] > self._header_row)
        number, raw = next(below, (0, []))
        cells = split_spaced(raw, self._spaced, self.width)
        cells = ["" if cell in self.headings else cell for cell in cells]  # a heading merged over both rows
        if self._header_row and is_units(cells, under_names=not knows):
            self._take_units(
                number, cells if self._spaced else trimmed(cells) + [""] * (self.width - len(trimmed(cells)))
            )

    def _take_units(self, number: int, cells: list[str]) -> None:
        """One that is not known is kept, to be refused if its column is used."""
        self.refuse_ragged((number, cells))
        self.last_heading_row = max(number, self.last_heading_row)
        for column, cell in enumerate(cells):
            unit = cell.strip("#% ").strip("[]()").strip("-") if cell != "%" else cell
            if column == 0 and (not looks_like_unit(unit) or unit.lower() in ("unit", "units")):
                unit = ""
            if unit and self.units[column] and conversion(unit, self.units[column]) != 1:
                raise InputError("has another unit than its header. Keep one.", self.place(number, column))
            self.units[column] = unit or self.units[column]
