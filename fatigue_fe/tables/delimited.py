"""Delimited text: cells between commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.text import reading
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.sheet import COMMENT_MARKS, ONE_COLUMN, SAMPLE_ROWS, SPACES, Sheet, too_many_rows

FORMATS = {",": "CSV", ";": "semicolon-separated text", "\t": "tab-separated text", SPACES: "space-separated text"}
SHARE_IN_HEADING = re.compile(r"\|\s*[\d.]+\s*%\s*,")  # as in "3-4 | 25.00%,", where the comma ends the cell


def read(path: Path, max_rows: int, encoding: str, delimiter: str | None = None) -> Sheet:
    """Open a file of delimited text, and guess its delimiter if none is given."""
    _refuse_too_many_lines(path, max_rows)
    with path.open("rb") as file:
        newline = "\n" if b"\r\r\n" in file.read(4096) else None  # Python's csv module, misused on Windows

    def text() -> TextIO:
        return path.open(encoding=encoding, newline=newline)

    def lines() -> Iterator[str]:
        with reading(path), text() as file:
            yield from file

    mark = delimiter or _delimiter([line.strip("\r\n\x1a") for line in islice(lines(), SAMPLE_ROWS)], path)
    return Sheet(FORMATS.get(mark, "text"), lambda: text_rows(lines(), mark, path), mark, text=text)


def logger_decimal(sheet: Sheet, first_row: int) -> str:
    """Find the decimal mark of a logger's file.

    A logger groups no thousands, so whichever mark it writes is the decimal one.
    """
    rows = islice(sheet.rows(), first_row, first_row + SAMPLE_ROWS)
    return "," if any("," in cell and is_number(cell) for cells in rows for cell in cells) else "."


def _refuse_too_many_lines(path: Path, max_rows: int) -> None:
    count = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            ends = int(np.count_nonzero(np.frombuffer(block, dtype=np.uint8) == 10)) or block.count(b"\r")
            count += ends
            if not ends and len(block) == 1 << 20:
                raise InputError("has a line of more than 1 MB. Put each row on a line of its own.", str(path))
            if count > max_rows + SAMPLE_ROWS:
                raise too_many_rows(path, max_rows)


def _delimiter(lines: list[str], path: Path) -> str:
    """Guess the delimiter from the first lines of a file, unless a sep= line declares it."""
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?', lines[0].strip(" "), re.IGNORECASE) if lines else None
    if declared:
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines if line.strip()]
    kept = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS) or re.search(r"[;\t]\d", line)]
    lines = kept or lines
    while len(lines) > 2 and _is_sentence(lines[-1]):
        lines.pop()
    data = lines[len(lines) // 2 :]  # past any title

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(line)) for line in data) > len(data)

    def all_numbers(words: list[str]) -> bool:
        return all((is_number(word) and not word.endswith(",")) or word.lower() in MISSING for word in words)

    for mark in ";\t|":
        if mostly(re.compile(re.escape(mark)).search) and not (mark == "|" and mostly(SHARE_IN_HEADING.search)):
            return mark
    worded = [line for line in lines[: len(lines) // 2 + 1] if re.search(r"[^\W\d_eE]", line)]
    heading = next((line for line in reversed(worded) if not all_numbers(line.split())), None)
    if mostly(lambda line: len(line.split()) == 1 and all_numbers(line.split())):
        with_comma = ["," in line for line in data]
        if heading is not None and "," in heading and all(with_comma):
            return ","
        if heading is None and data and all(with_comma):
            message = "could be one column with decimal commas, or two columns. Add a header row that names them."
            raise InputError(message, str(path))
        return ONE_COLUMN
    if mostly(lambda line: re.search(r",(?!\d)|(?<!\d),|,\d+,|\.\d+,|,\d+\.", line)):
        return ","
    has_commas = mostly(lambda line: "," in line)
    if has_commas and heading is not None and "," in heading:
        return ","
    if mostly(lambda line: len(line.split()) > 1):
        return SPACES
    return "," if has_commas else ONE_COLUMN


def _is_sentence(line: str) -> bool:
    return len(re.findall(r"[^\W\d_]{2} (?=[^\W\d_])", line)) > 1 and not re.search(r"[;\t|]|,\S|\d\s*$", line)


def text_rows(lines: Iterable[str], delimiter: str, path: Path, first: int = 1) -> Iterator[list[str]]:
    """Yield the cells of each line.

    `first` is the number of the first row, for messages. A space-separated line comes whole, as one cell.
    """
    if delimiter == SPACES:
        yield from ([line.strip().strip("\x1a")] for line in lines)  # the table splits it, knowing its width
        return
    number = first - 1
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), first):
            if cells and "\n" in cells[-1] and (delimiter in cells[-1] or cells[-1].endswith("\n")):
                raise InputError('has a quotation mark (") that is not closed. Close it.', f"{path}, row {number}")
            yield [cell.strip(" \t\r\n\x1a\u00a0\ufeff\u200b") for cell in cells]
    except csv.Error as error:
        message = f"cannot be split into cells ({error}). Check its quotes."
        raise InputError(message, f"{path}, row {number + 1}") from None
