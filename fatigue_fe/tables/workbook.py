"""XLSX, by openpyxl's parser. Only cells that hold something are kept, so formatting costs nothing."""

import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.tables.sheet import SAMPLE_ROWS, Exact, Sheet, Uncalculated, too_many_rows

MAX_MEGABYTES = 200  # unpacked
MAX_MERGED_CELLS = 5_000_000
Cells = dict[int, dict[int, str]]  # by row and column, from 1


class _FilledCells(WorkSheetParser):
    """openpyxl's own rows pad to the last formatted column, and show neither merged cells nor lost formulas."""

    def parse_row(self, row: Any) -> tuple[int, dict[int, str]]:
        self.row_counter, self.col_counter = int(float(row.get("r", self.row_counter + 1))), 0  # type: ignore[has-type]
        cells: dict[int, str] = {}
        for element in (element for element in row if len(element) or "r" not in element.attrib):
            cell = self.parse_cell(element)
            if (value := cell["value"]) is None:
                if element.find(FORMULA_TAG) is not None and element.get("t") != "str":
                    cells[cell["column"]] = Uncalculated(f"={element.get('r', '')}")
            elif text := str(value).strip():
                cells[cell["column"]] = Exact(text) if cell["data_type"] == "n" else text
        return self.row_counter, cells


def read(path: Path, max_rows: int) -> Sheet:
    """The first visible sheet that holds anything."""
    try:
        _refuse_other_archives(path)
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            filled = [sheet for sheet in book.worksheets if any(cells for _, cells in _parser(book, sheet).parse())]
            chosen = next((sheet for sheet in filled if sheet.sheet_state == "visible"), None)
            cells = _cells(_parser(book, chosen), path, max_rows) if chosen else {}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zip, XML or openpyxl, each in its own way
        raise InputError(f"is not a sound XLSX workbook ({str(error)[:80]}). Save it again.", str(path)) from None

    def rows() -> Iterator[list[str]]:
        for row in (cells.get(number, {}) for number in range(1, max(cells, default=0) + 1)):
            yield [row.get(column, "") for column in range(1, max(row, default=0) + 1)]

    name, notes = chosen and chosen.title, []
    if others := ", ".join(quoted(sheet.title) for sheet in filled if sheet is not chosen):
        notes.append(f"Only sheet {quoted(name)} of {path.name} is read. There is also data in {others}.")
    return Sheet("XLSX", rows, name=name, warnings=notes)


def _refuse_other_archives(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        names, size = archive.namelist(), sum(entry.file_size for entry in archive.infolist())
    if size > MAX_MEGABYTES * 1e6:
        raise InputError(f"unpacks to more than {MAX_MEGABYTES} MB. Save it as CSV.", str(path))
    if not any(name.startswith("xl/") and name.endswith("workbook.xml") for name in names):
        kinds = {"content.xml": "an OpenDocument file", "word/document.xml": "a Word document"}
        kind = next((kind for name, kind in kinds.items() if name in names), "a ZIP archive")
        raise InputError(f"is {kind}, which cannot be read. Save its numbers as CSV or XLSX.", str(path))


def _parser(book: Any, sheet: Any) -> _FilledCells:
    formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
    return _FilledCells(sheet._get_source(), sheet._shared_strings, data_only=True, epoch=book.epoch, **formats)


def _cells(parser: _FilledCells, path: Path, max_rows: int) -> Cells:
    cells: Cells = {}
    for number, row in parser.parse():
        if row and number > max_rows + SAMPLE_ROWS:
            raise too_many_rows(path, max_rows)
        if row:
            cells[number] = row
    width, budget = max(map(max, cells.values())), MAX_MERGED_CELLS
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else []:
        if value := cells.get(merged.min_row, {}).get(merged.min_col):
            # Text across columns is a title. A number holds for each of them.
            columns = range(
                merged.min_col, (min(merged.max_col, width) if isinstance(value, Exact) else merged.min_col) + 1
            )
            if (budget := budget - len(columns) * (merged.max_row - merged.min_row + 1)) < 0:
                raise InputError("has too many merged cells. Unmerge them, or save it as CSV.", str(path))
            for number in range(merged.min_row, merged.max_row + 1):
                if number in cells:
                    cells[number].update(dict.fromkeys(columns, value))
    return cells
