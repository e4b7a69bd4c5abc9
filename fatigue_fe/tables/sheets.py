"""The cells of a delimited text file or a workbook, as text, row by row."""

import csv
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.text import detect_encoding, reading, refuse_oversize
from fatigue_fe.records import digits
from fatigue_fe.tables.numerals import MISSING, is_number

MAX_MEGABYTES = 1000
MAX_WORKBOOK_MEGABYTES = 200  # unpacked
SAMPLE_ROWS = 500
COMMENT_MARKS = ("#", "%", "//", "!")
SPACES, ONE_COLUMN = " ", "\x1f"


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[list[str]]]  # one for each row that a spreadsheet would show
    delimiter: str  # "" in a workbook


def open_sheet(path: Path, max_rows: int) -> Sheet:
    with reading(path):
        refuse_oversize(path, MAX_MEGABYTES)
        with path.open("rb") as file:
            head = file.read(4096)
        if head.startswith(b"PK\x03\x04"):
            return Sheet(lambda: _workbook_rows(path), "")
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("is an old or protected Excel file. Save it as XLSX or CSV.", str(path))
        _refuse_too_many_lines(path, max_rows)
        encoding = detect_encoding(path)
    newline = "\n" if b"\r\r\n" in head else None  # Python's csv module, misused on Windows, writes these

    def lines() -> Iterator[str]:
        with reading(path), path.open(encoding=encoding, newline=newline) as file:
            yield from file

    delimiter = _delimiter([line.strip("\r\n\x1a") for line in islice(lines(), SAMPLE_ROWS)], path)
    return Sheet(lambda: _text_rows(lines(), delimiter, path), delimiter)


def _refuse_too_many_lines(path: Path, max_rows: int) -> None:
    count = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            ends = block.count(b"\n") or block.count(b"\r")
            count += ends
            if not ends and len(block) == 1 << 20:
                raise InputError("has a line of more than 1 MB. Put each row on a line of its own.", str(path))
            if count > max_rows + SAMPLE_ROWS:
                raise too_many_rows(path, max_rows)


def too_many_rows(path: Path, max_rows: int) -> InputError:
    return InputError(f"has more than {digits(max_rows)} rows, which is the limit. Split it.", str(path))


def _delimiter(lines: list[str], path: Path) -> str:
    if lines and (declared := re.fullmatch(r'"?sep=([^"\r\n])"?', lines[0].strip(" "), re.IGNORECASE)):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines if line.strip()]
    lines = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)] or lines
    data = lines[len(lines) // 2 :]  # past any title

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(line)) for line in data) > len(data)

    def all_numbers(words: list[str]) -> bool:
        return all((is_number(word) and not word.endswith(",")) or word.lower() in MISSING for word in words)

    for mark in ";\t|":
        if mostly(re.compile(re.escape(mark)).search):
            return mark
    worded = [line for line in lines[: len(lines) // 2 + 1] if re.search(r"[^\W\d_eE]", line)]
    heading = next((line for line in reversed(worded) if not all_numbers(line.split())), None)
    if mostly(lambda line: len(line.split()) == 1 and all_numbers(line.split())):
        with_comma = ["," in line for line in data]
        if heading is not None and "," in heading and all(with_comma):
            return ","
        if heading is None and data and all(with_comma):
            raise InputError(
                "could be one column with decimal commas, or two columns. Add a header row that names them.", str(path)
            )
        return ONE_COLUMN
    if mostly(lambda line: re.search(r",(?!\d)|(?<!\d),|,\d+,|\.\d+,|,\d+\.", line)):
        return ","
    if mostly(lambda line: "," in line) and (heading is not None and "," in heading):
        return ","
    return SPACES if mostly(lambda line: len(line.split()) > 1) else "," if mostly(lambda x: "," in x) else ONE_COLUMN


def _text_rows(lines: Iterator[str], delimiter: str, path: Path) -> Iterator[list[str]]:
    if delimiter == SPACES:
        yield from ([line.strip().strip("\x1a")] for line in lines)  # the table splits it, knowing its width
        return
    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            if cells and "\n" in cells[-1] and (delimiter in cells[-1] or cells[-1].endswith("\n")):
                raise InputError('has a quotation mark (") that is not closed. Close it.', f"{path}, row {number}")
            yield [cell.strip(" \t\r\n\x1a\u00a0\ufeff\u200b") for cell in cells]
    except csv.Error as error:
        raise InputError(
            f"cannot be split into cells ({error}). Check its quotes.", f"{path}, row {number + 1}"
        ) from None


def _workbook_rows(path: Path) -> Iterator[list[str]]:
    """The first visible sheet that holds anything."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_WORKBOOK_MEGABYTES * 1e6:
                raise InputError(f"unpacks to more than {MAX_WORKBOOK_MEGABYTES} MB. Save it as CSV.", str(path))
        with path.open("rb") as file:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers store a wrong size
                top = islice(sheet.values, SAMPLE_ROWS)
                if sheet.sheet_state == "visible" and any(cell is not None for row in top for cell in row):
                    for row in sheet.values:
                        yield ["" if cell is None else str(cell).strip() for cell in row]
                    return
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zip, XML or openpyxl, each in its own way
        raise InputError(f"is not a sound XLSX workbook ({str(error)[:80]}). Save it again.", str(path)) from None
