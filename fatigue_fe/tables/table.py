"""The one table reader, for files as people and loggers save them: columns, then rows, then cells."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.records import PartRead
from fatigue_fe.tables.body import TableBody
from fatigue_fe.tables.cells import Cells
from fatigue_fe.tables.columns import Columns, Knows, find_columns
from fatigue_fe.tables.covers import other_sheets, past_the_cover
from fatigue_fe.tables.formats import open_sheet
from fatigue_fe.tables.naming import Naming
from fatigue_fe.tables.sheet import Sheet, Shown
from fatigue_fe.tables.units import conversion


@dataclass(frozen=True)
class Table:
    """An opened table: its file, its columns, its rows, and the reader of its cells."""

    sheet: Sheet
    columns: Columns
    body: TableBody
    cells: Cells
    other_sheets: list[PartRead]

    @property
    def path(self) -> Path:
        return self.columns.path

    def wanting(self, units: Mapping[int, str]) -> "Table":
        """Give a copy in which these columns have any unit that a line above them, or their cells' format, gives.

        `units` says in which unit each column is wanted.
        """
        columns = self.columns.with_stated(units)
        for place in (place for place, unit in units.items() if unit and self.sheet.format == "XLSX"):
            if shown := self._unit_shown(place, columns.units[place], units[place]):
                columns = columns.with_unit(place, shown)
        return replace(self, columns=columns)

    def _unit_shown(self, place: int, own: str, wanted: str) -> str:
        """Give the one unit that the formats of a column's cells show, and refuse cells that differ in it."""
        rows = [(number, cells[place]) for number, cells in self.body.rows() if cells[place:] and cells[place]]
        units = {number: cell.unit if isinstance(cell, Shown) else own or wanted for number, cell in rows}
        first = own or next(iter(units.values()), wanted)
        for number, unit in units.items():
            if conversion(unit, first) != 1:
                message = f"is in {unit}, by its heading or its cell's format, and others are in {first}. Keep one."
                raise InputError(message, self.columns.place(number, place))
        return first if any(isinstance(cell, Shown) for _, cell in rows) else ""

    def lacks(self, message: str, key: str | None = None) -> InputError:
        """Make the error for a table that lacks the columns it needs, which may be on another sheet."""
        if others := ", ".join(quoted(other.name) for other in self.other_sheets[:10]):
            message += f" That is sheet {quoted(self.sheet.name)}. There is also data in {others}."
            message += " Move the right sheet to the front."
        return InputError(message, str(self.path), key)


def open_table(
    path: Path, max_rows: int, knows: Knows | None = None, counts: bool = False, naming: Naming | None = None
) -> Table:
    """Open a table of any format, and find its columns.

    `knows` tells the names that its columns may have, and `counts` that it holds counts of cycles. `naming` is given
    wherever the command takes --column and --label, even if it is empty.
    """
    if knows and naming:
        knows = _either(knows, naming.knows)
    sheet = past_the_cover(open_sheet(path, max_rows), path, knows)
    columns = find_columns(sheet, path, knows)
    if naming is not None:
        columns = naming.applied_to(columns)
    body = TableBody(sheet, columns, max_rows, knows)
    others = list(other_sheets(sheet, path, knows, [*columns.units, *columns.stated]))
    return Table(sheet, columns, body, Cells(sheet, columns, body, counts), others)


def _either(one: Knows, other: Knows) -> Knows:
    return lambda name: one(name) or other(name)
