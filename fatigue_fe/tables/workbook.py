"""XLSX, read as the XML that it is. Only cells that hold something are kept, so formatting costs nothing.

The libraries' own rows pad to the last formatted column, or do not tell a lost formula from an empty cell.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.progress import listener
from fatigue_fe.tables.sheet import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    Exact,
    OtherSheet,
    Sheet,
    Shown,
    Uncalculated,
    too_many_columns,
    too_many_rows,
)
from fatigue_fe.tables.units import is_measuring_unit

MAX_MEGABYTES = 200  # unpacked
TOP_ROWS = 100  # of a sheet that is not read, which tell what it holds
MAX_MERGED_CELLS = 5_000_000

Filled = dict[int, dict[int, str]]  # by row and column, from 1


class _Book:
    """An open workbook: its sheets, and the shared texts and number formats that their cells refer to."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

        self.archive = archive
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:] for link in links}
        by_kind = {link.attrib["Type"].rpartition("/")[2]: parts[link.get("Id")] for link in links}
        book = fromstring(archive.read("xl/workbook.xml"))
        self.sheets = {  # with the part that holds each
            sheet: next(parts[value] for name, value in sheet.items() if name.endswith("}id"))
            for sheet in book.iterfind("{*}sheets/{*}sheet")
        }
        from_1904 = any(one.get("date1904") in ("1", "true") for one in book.iterfind("{*}workbookPr"))
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        # XlsxWriter, and so pandas, stores 0 for every formula, and asks the spreadsheet to calculate them on loading.
        self._stores_zeros = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iterfind("{*}calcPr"))
        self._strings = _shared_strings(archive, by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []
        styles = fromstring(archive.read(by_kind["styles"])) if "styles" in by_kind else Element("none")
        own = {int(one.attrib["numFmtId"]): one.attrib["formatCode"] for one in styles.iterfind("{*}numFmts/*")}
        formats = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/*"))
        self._formats = [own.get(number, BUILTIN_FORMATS.get(number, "")) for number in formats]

    def filled_rows(self, part: str, merged: list[str]) -> Iterator[tuple[int, dict[int, str]]]:
        """Yield each row of a sheet that holds anything, with its number and its cells by column.

        The merged ranges come after the rows, and are added to `merged`.
        """
        from openpyxl.utils import column_index_from_string

        number = 0
        for _, element in iterparse(self.archive.open(part)):
            if element.tag.endswith("}mergeCell"):
                merged.append(element.attrib["ref"])
            elif element.tag.endswith("}row"):
                number, column, cells = int(float(element.get("r", number + 1))), 0, {}
                for cell in element:
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = column_index_from_string(letters) if letters else column + 1
                    if len(cell) and (text := self._text(cell)):
                        cells[column] = text
                element.clear()
                if number % 100 == 0:
                    listener.get()("Rows read", number, None)
                if cells:
                    yield number, cells

    def comments(self, part: str) -> dict[str, str]:
        """Give the comments on a sheet, by their cells."""
        folder, name = posixpath.split(part)
        if (relations := f"{folder}/_rels/{name}.rels") not in self.archive.namelist():
            return {}
        links = (one for one in fromstring(self.archive.read(relations)) if one.attrib["Type"].endswith("/comments"))
        parts = (posixpath.normpath(posixpath.join("/", folder, one.attrib["Target"]))[1:] for one in links)
        found = (one for own in parts for one in fromstring(self.archive.read(own)).iterfind("{*}commentList/*"))
        return {one.attrib["ref"]: " ".join("".join(one.itertext()).split()) for one in found}

    def _text(self, cell: Element) -> str:
        kind, value = cell.get("t", "n"), cell.findtext("{*}v")
        if kind == "inlineStr":
            return "".join(map(_rich_text, cell.iterfind("{*}is")))
        if not value or (value == "0" and self._stores_zeros and cell.find("{*}f") is not None):
            return Uncalculated(f"={cell.get('r', '')}") if cell.find("{*}f") is not None and kind != "str" else ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(bool(int(value)))
        if kind != "n":
            return value.replace("T", " ") if kind == "d" else value.strip()
        style = int(cell.get("s", 0))
        return _number(value, self._formats[style] if style < len(self._formats) else "", self._epoch)


def _shared_strings(archive: zipfile.ZipFile, part: str) -> list[str]:
    """Read a workbook's shared texts, in the usual namespace or in the Strict one."""
    strings = []
    for _, element in iterparse(archive.open(part)):
        if element.tag.endswith("}si"):
            strings.append(_rich_text(element))
            element.clear()
    return strings


def _rich_text(element: Element) -> str:
    parts = [*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t")]
    return "".join(part.text or "" for part in parts).replace("_x000D_", "").replace("_x005F_", "_").strip()


def _number(value: str, format: str, epoch: datetime) -> str:
    """Give a stored number as an exact cell, or as a date or time if its format says so."""
    if format not in ("", "General"):
        from openpyxl.styles.numbers import is_date_format, is_timedelta_format
        from openpyxl.utils.datetime import from_excel

        if is_date_format(format) and not is_measuring_unit(_unit_shown(format)):
            with suppress(OverflowError, ValueError):
                return str(from_excel(float(value), epoch, is_timedelta_format(format)))
    number = value if value.lstrip("-").isdecimal() else float(value)
    if unit := _unit_shown(format):
        shown = Shown(number)
        shown.unit = unit
        return shown
    return Exact(number)


@cache
def _unit_shown(format: str) -> str:
    """Give the unit that a number format shows, as 0.0 "ksi" does, or else an empty text.

    Fractions, and any other words or signs, count as units that cannot be converted. So a column that has them is
    refused or open, if it is used.
    """
    first = format.partition(";")[0]
    text = "".join(escaped or quoted for escaped, quoted in re.findall(r'\\(.)|"([^"]*)"', first)).strip()
    if is_measuring_unit(text):
        return text
    if re.search(r"[?#]/[?\d]", first) and not text:  # as 3/16 is shown, which is in inches if it is a length
        return "fractions"
    if "±" in first:
        return "±"
    if re.search(r"[^\W\d_]|'", text) and not re.search(r'[0#],+ ?["\\]', first):  # 0,"k" only shortens the number
        return text
    return "%" if "%" in first else ""


def read(path: Path, max_rows: int, name: str | None = None) -> Sheet:
    """Open the sheet of this name, or else the first visible one that holds anything."""
    with _opened(path) as book:
        filled = [sheet for sheet, part in book.sheets.items() if any(book.filled_rows(part, []))]
        visible = [sheet for sheet in filled if sheet.get("state", "visible") == "visible"]
        chosen = next((sheet for sheet in visible if name in (None, sheet.get("name"))), None)
        cells = {} if chosen is None else _cells(book, book.sheets[chosen], path, max_rows)
        comments = {} if chosen is None else book.comments(book.sheets[chosen])
        others = []
        for sheet in (sheet for sheet in filled if sheet is not chosen):
            top = dict(islice(book.filled_rows(book.sheets[sheet], []), TOP_ROWS))
            others.append(
                OtherSheet(_sheet(top, sheet), sheet in visible, partial(read, path, max_rows, sheet.get("name")))
            )
    return replace(_sheet(cells, chosen), others=others, comments=comments)


@contextmanager
def _opened(path: Path) -> Iterator[_Book]:
    try:
        _refuse_other_archives(path)
        with zipfile.ZipFile(path) as archive:
            yield _Book(archive)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zip, XML or openpyxl, each in its own way
        raise InputError(f"is not a sound XLSX workbook ({str(error)[:80]}). Save it again.", str(path)) from None


def _sheet(cells: Filled, sheet: Element | None) -> Sheet:
    def rows() -> Iterator[list[str]]:
        for row in (cells.get(number, {}) for number in range(1, max(cells, default=0) + 1)):
            yield [row.get(column, "") for column in range(1, min(max(row, default=0), MAX_COLUMNS) + 1)]

    return Sheet("XLSX", rows, name=None if sheet is None else sheet.get("name"))


def _refuse_other_archives(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        names, size = archive.namelist(), sum(entry.file_size for entry in archive.infolist())
    if size > MAX_MEGABYTES * 1e6:
        raise InputError(f"unpacks to more than {MAX_MEGABYTES} MB. Save it as CSV.", str(path))
    if not any(name.startswith("xl/") and name.endswith("workbook.xml") for name in names):
        kinds = {"content.xml": "an OpenDocument file", "word/document.xml": "a Word document"}
        kind = next((kind for name, kind in kinds.items() if name in names), "a ZIP archive")
        raise InputError(f"is {kind}, which cannot be read. Save its numbers as CSV or XLSX.", str(path))


def _cells(book: _Book, part: str, path: Path, max_rows: int) -> Filled:
    """Read a sheet's filled cells, and repeat each merged value over its range."""
    from openpyxl.worksheet.cell_range import CellRange

    cells: Filled = {}
    ranges: list[str] = []
    for number, row in book.filled_rows(part, ranges):
        if number > max_rows + SAMPLE_ROWS:
            raise too_many_rows(path, max_rows)
        if max(row) > MAX_COLUMNS:
            raise too_many_columns(path)
        cells[number] = row
    width, budget = max(map(max, cells.values())), MAX_MERGED_CELLS
    for merged in map(CellRange, ranges):
        if value := cells.get(merged.min_row, {}).get(merged.min_col):
            # Text across columns is a title. A number holds for each of them.
            last_column = min(merged.max_col, width) if isinstance(value, Exact) else merged.min_col
            columns = range(merged.min_col, last_column + 1)
            budget -= len(columns) * (merged.max_row - merged.min_row + 1)
            if budget < 0:
                raise InputError("has too many merged cells. Unmerge them, or save it as CSV.", str(path))
            for number in range(merged.min_row, merged.max_row + 1):
                if number in cells:
                    cells[number].update(dict.fromkeys(columns, value))
    return cells
