"""A table's columns: their names and units, and where the header stands."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.tables.header import Row, header_over_numbers, is_units, named_header, split_spaced, trimmed
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.sheet import (
    COMMENT_MARKS,
    IN_MEMORY,
    MAX_COLUMNS,
    SAMPLE_ROWS,
    SPACES,
    Exact,
    Sheet,
    too_many_columns,
)
from fatigue_fe.tables.units import conversion, kind_of, listed_units, looks_like_unit, split_unit, units_in

# A bare column that stands beside one of these units is as likely to be in it as in mm or MPa.
LIKELY_SHARED = re.compile(r'(?i)in|"|″|ft|feet|cm$|ksi|psi|kip|lb')

Knows = Callable[[str], object]


@dataclass(frozen=True)
class Columns:
    """The headings, names and units of a table's columns, and where its header stands.

    Rows are numbered as a spreadsheet shows them.
    """

    path: Path
    headings: list[str]  # in full
    names: list[str]  # without their units
    units: list[str]
    row: int
    last_row: int  # the data starts below it
    preamble: dict[int, str]  # the lines above the header, by row
    stated: tuple[str, ...] = ()  # the units in a line such as "Units: s, ksi"
    lines: dict[int, str] = field(default_factory=dict)  # all text above the data, but the header and its units
    labels: frozenset[int] = frozenset()  # the columns that the user's flags call labels
    named: dict[int, str] = field(default_factory=dict)  # what the user's flags say that some columns are
    is_in_memory: bool = False
    takes_flags: bool = False  # whether --column and --label reach this table

    @property
    def statements(self) -> dict[int, str]:
        """The lines above the data that the user has not called labels."""
        return {number: line for number, line in self.lines.items() if "(label)" not in line.lower()}

    @property
    def width(self) -> int:
        return len(self.headings)

    def find(self, *names: str) -> int | None:
        """Find the column that has one of these names, in any letter case and with or without its unit."""
        wanted = {plain(name).replace("/", ".") for name in names}
        without_groups = (heading.partition("/")[2] for heading in self.headings)
        spellings = zip(self.names, self.headings, without_groups, strict=True)
        found = [n for n, own in enumerate(spellings) if wanted & {plain(one).replace("/", ".") for one in own if one}]
        found = [place for place in found if not self.is_label(place)]
        if len(found) > 1:
            both = " and ".join(quoted(self.headings[n]) for n in found[:2])
            message = f"has two columns for {quoted(names[0])}: {both}. Keep one, or name it in full."
            raise InputError(message, str(self.path))
        return found[0] if found else None

    def refuse_ragged(self, row: Row) -> None:
        """Refuse a row that has more or fewer cells than the table has columns."""
        number, cells = row
        if len(cells) != self.width:
            fix = "Fill it in." if len(cells) < self.width else "Give each column a heading, or remove the cells."
            is_text = not any(isinstance(cell, Exact) for cell in cells)
            if (
                is_text
                and len(cells) > self.width
                and any(is_number(one) and two.isdecimal() for one, two in pairwise(cells))
            ):
                fix = "With decimal commas, separate the cells by semicolons."
            message = f"has {len(cells)} cells, but the table has {self.width} columns. {fix}"
            raise InputError(message, self.place(number))

    def has_suffix(self, column: int) -> bool:
        """Tell whether a column's unit is only the end of its heading, and so could be a part of its name.

        Deck_S is such a heading.
        """
        heading, unit = self.headings[column], self.units[column]
        ends_with_unit = bool(unit) and heading.endswith(unit)
        return ends_with_unit and heading != self.names[column] and split_unit(heading)[1] == unit

    def is_label(self, column: int) -> bool:
        """Tell whether the user has said that a column is no input, by "(label)" in its heading or by a flag."""
        return column in self.labels or "(label)" in self.headings[column].lower()

    def named_in_full(self, column: int) -> "Columns":
        """Give a copy in which this column has its whole heading as its name, and no unit."""
        names = [self.headings[column] if place == column else own for place, own in enumerate(self.names)]
        return replace(self.with_unit(column, ""), names=names)

    def with_stated(self, wanted: Mapping[int, str]) -> "Columns":
        """Give a copy in which the wanted columns that have no unit take one stated above the table.

        A column takes a unit of the kind that is wanted of it. Failing that, a stress takes any unit that nothing else
        explains. Several units are joined, and so are refused when the column is converted.
        """
        columns = self
        explained = ("time", "number", "angle", "frequency", "length", *map(kind_of, wanted.values()))
        unexplained = [unit for unit in self.stated if kind_of(unit) not in explained]
        for column, into in wanted.items():
            if into and not self.units[column]:
                fitting = {conversion(unit, into): unit for unit in self.stated if conversion(unit, into)}
                fallback = unexplained if "MPa" in into else []
                columns = columns.with_unit(column, " or ".join(fitting.values() or fallback))
        return columns

    def with_unit(self, column: int, unit: str) -> "Columns":
        return replace(self, units=[unit if place == column else own for place, own in enumerate(self.units)])

    def place(self, row: int, column: int | None = None) -> str:
        """Name the file, the row and perhaps the column, for a message."""
        in_file = f"{self.path}, row {row}"
        place = f"{self.path.name}, the row at position {row - 2}" if self.is_in_memory and row > 1 else in_file
        if column is None:
            return place
        return f"{place}, column {quoted(self.names[column]) if self.names[column] else column + 1}"

    def factor(self, column: int, unit: str) -> float:
        """Give the factor that converts a column into this unit, or refuse the column's unit."""
        factor = conversion(self.units[column], unit)
        if factor is None:
            fix = f"Give it in {unit}." if unit else "Give it bare."
            message = f"the unit {quoted(self.units[column])} cannot be converted. {fix}"
            raise InputError(message, self.place(self.row, column))
        return factor

    def factors(self, columns: Sequence[int], unit: str) -> list[float]:
        """Give the factors of columns that are of one kind. A bare one beside inches, feet or cm is refused."""
        factors = [self.factor(column, unit) for column in columns]
        others = [self.units[one] for one in columns if LIKELY_SHARED.match(self.units[one])]
        for bare in (column for column in columns if others and not self.units[column]):
            message = f"has no unit, and could be in {unit} or in {others[0]}. Add the unit to its heading, in [ ]."
            raise InputError(message, self.place(self.row, bare))
        return factors


def find_columns(sheet: Sheet, path: Path, knows: Knows | None) -> Columns:
    """Find a table's header, and read the names and units of its columns.

    Unless the format declares its header, that is the row in which `knows` knows most names. Without `knows`, it is the
    text above the numbers.
    """
    spaced = sheet.delimiter == SPACES
    top = [(number, cells) for number, cells in enumerate(islice(sheet.rows(), SAMPLE_ROWS), 1) if any(cells)]
    if not top:
        raise InputError("is empty. It needs a header row and data.", str(path))
    if max(len(trimmed(split_spaced(cells, spaced))) for _, cells in top) > MAX_COLUMNS:
        raise too_many_columns(path)
    if declared := sheet.header:
        own = _named(path, declared.names, declared.last_row, declared.last_row, {})
        declared_units = declared.units + [""] * own.width
        units = [unit.strip("-") or other for unit, other in zip(declared_units, own.units, strict=False)]
        headings = declared.headings or own.headings
        return replace(own, headings=headings, units=units, is_in_memory=sheet.format == IN_MEMORY)
    with blame(str(path)):
        if knows:
            row, headings = named_header(top, spaced, knows)
            last_row = row
        else:
            (row, headings), last_row = header_over_numbers(top, spaced)
    columns = _named(path, headings, row, last_row, {number: " ".join(cells) for number, cells in top if number < row})
    below = (one for one in top if one[0] > row and (last_row > row or not _is_comment(one[1])))
    number, raw = next(below, (0, []))
    above = {other: " ".join(filter(None, cells)) for other, cells in top if other <= max(row, number - 1)}
    if any(headings):
        del above[row]
    columns = _with_stated(replace(columns, lines=above))
    columns = replace(columns, stated=(*columns.stated, *units_in(sheet.name or "")))
    cells = split_spaced(raw, spaced, columns.width)
    cells = ["" if cell in columns.headings else cell for cell in cells]  # a heading merged over both rows
    if row and is_units(cells, under_names=not knows):
        further = {other: " ".join(cells) for other, cells in top if number < other <= last_row}
        columns = replace(columns, lines=above | further)
        return _with_units(columns, number, cells if spaced else padded(cells, columns.width))
    return columns


def _is_comment(cells: list[str]) -> bool:
    """Tell a comment from a row whose label starts as one, as "# 3 aft" does."""
    return cells[0].startswith(COMMENT_MARKS) and not any(map(is_number, cells[1:]))


def padded(cells: list[str], width: int) -> list[str]:
    """Give a row with just enough empty cells at its end to reach this width."""
    return trimmed(cells) + [""] * (width - len(trimmed(cells)))


def _named(path: Path, headings: list[str], row: int, last_row: int, preamble: dict[int, str]) -> Columns:
    headings = [" ".join(heading.split()) for heading in headings] or [""]
    names, units = (list(parts) for parts in zip(*map(split_unit, headings), strict=True))
    return Columns(path, headings, names, units, row, last_row, preamble)


def _with_stated(columns: Columns) -> Columns:
    """Add the units that the lines above the data state, as in "Units: s, ksi".

    A list that names no column, and has one unit for each, stands in the columns' order.
    """
    lines = columns.statements.values()
    stated = tuple(unit for line in lines for unit in units_in(line))
    unit_lines = "\n".join(filter(listed_units, lines))
    names_a_column = any(name and re.search(rf"(?i)\b{re.escape(name)}\b", unit_lines) for name in columns.names)
    if len(stated) != columns.width or names_a_column or not unit_lines:
        return replace(columns, stated=stated)
    units = [own or unit.strip("-") for own, unit in zip(columns.units, stated, strict=True)]
    return replace(columns, units=units, stated=stated)


def _with_units(columns: Columns, number: int, cells: list[str]) -> Columns:
    """Apply the row of units that lies below the header.

    A unit that is not known is kept, to be refused if its column is used.
    """
    columns.refuse_ragged((number, cells))
    for column, cell in enumerate(cells):
        unit = cell if cell == "%" else cell.strip("#% ").strip("[]()").strip("-")
        own = columns.units[column]
        if not unit or (column == 0 and (not looks_like_unit(unit) or unit.lower() in ("unit", "units"))):
            continue
        if own and conversion(unit, own) != 1:
            if columns.has_suffix(column):
                is_a_word = kind_of(own) != kind_of(unit)
            else:
                is_a_word = own.isdecimal() or not looks_like_unit(own)
            if not is_a_word:
                raise InputError("has another unit than its header. Keep one.", columns.place(number, column))
            columns = columns.named_in_full(column)
        columns = columns.with_unit(column, unit)
    return replace(columns, last_row=max(number, columns.last_row))
