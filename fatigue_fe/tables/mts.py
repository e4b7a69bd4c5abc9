"""MTS 793's export: blocks of samples, each below a title, the channels' names and their units."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables import delimited
from fatigue_fe.tables.header import trimmed
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.sheet import SAMPLE_ROWS, Header, SegmentHeader, Sheet


def read(path: Path, max_rows: int, encoding: str) -> Sheet:
    """Open an MTS 793 export, and join its blocks into one table."""
    with path.open(encoding=encoding) as file:
        start = file.read(1 << 16)
    mark = next((mark for mark in "\t;" if mark in start), ",")
    sheet = delimited.read(path, max_rows, encoding, mark)
    top = [trimmed(cells) for cells in islice(sheet.rows(), SAMPLE_ROWS)]
    first = next((row for row, cells in enumerate(top) if _is_sample(cells) and row > 2), None)
    if first is None:
        raise InputError("is an MTS file with no samples. Export it again.", str(path))
    names, units = top[first - 2 : first]
    header, decimal = Header(names, units, first), delimited.logger_decimal(sheet, first)
    declared = replace(sheet, format="MTS 793", header=header, decimal=decimal)
    return replace(declared, rows=lambda: _rows(sheet.rows(), names, units, path), text=None)


def _is_sample(cells: list[str]) -> bool:
    return bool(cells) and is_number(cells[0])


def _rows(rows: Iterator[list[str]], names: list[str], units: list[str], path: Path) -> Iterator[list[str]]:
    """Yield the file's rows, with each block's header marked as such, and refuse a block of other channels."""
    held: list[list[str]] = []
    for number, cells in enumerate(rows, 1):
        if not _is_sample(cells):
            held.append(cells)
            continue
        if [trimmed(row) for row in held[-2:]] == [names, units]:
            held = [SegmentHeader() for _ in held]
        elif sum(map(any, held)) > 2:
            raise InputError("starts a block with other channels or units. Split the file.", f"{path}, row {number}")
        yield from [*held, cells]
        held = []
    yield from held
