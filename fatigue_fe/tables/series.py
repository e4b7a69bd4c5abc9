"""One long column of a table, with its clock.

Polars reads each stretch of plain lines. Whatever it cannot vouch for goes through the table's own rules, row by
row, so both ways give the same numbers and the same errors.
"""

import io
import math
import re
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import TextIO

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.text import reading
from fatigue_fe.tables.body import UNTRUE_TOTAL
from fatigue_fe.tables.clocks import is_timestamp, seconds
from fatigue_fe.tables.delimited import text_rows
from fatigue_fe.tables.header import Row
from fatigue_fe.tables.numerals import MISSING, is_number, plain_float
from fatigue_fe.tables.sheet import SPACES, too_many_rows
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.totals import SUMS, is_total_name, sums_up_series

BLOCK = 1 << 21  # characters
LEAST_BLOCK = 1 << 14  # a smaller stretch is read row by row
AHEAD = 3  # blocks
LEAST_FILE = 300_000  # bytes; a smaller file is read before Polars has loaded
NO_DATA = rf"(?i)^\s*([#%/!]|({'|'.join(SUMS)}):?\s*$)"  # as a row's first cell

Plain = tuple[Floats, Floats]  # values and times


@dataclass
class Series:
    """One column of a record, with an entry for each row of data.

    A value or a time that is missing is NaN.
    """

    values: Floats
    steps: np.ndarray | None = None  # of the clock, from the entry before
    is_stamped: bool = False  # whether the clock gives a time of day
    blanks: list[tuple[int, int]] = field(default_factory=list)  # the entry that follows, and the blank row's number
    anchors: list[tuple[int, int]] = field(default_factory=lambda: [(0, 1)])  # entry and row, wherever rows jump

    def rows(self, entries: np.ndarray) -> list[int]:
        """Give the numbers of the file's rows that hold these entries."""
        starts, numbers = np.array(self.anchors).T
        before = np.searchsorted(starts, entries, side="right") - 1
        return (numbers[before] + entries - starts[before]).tolist()


def read_series(table: Table, column: int, clock: int | None) -> Series:
    """Read one column of a table, and the steps of its clock if it has one."""
    table.cells.refuse_faulty(column)
    if read := table.sheet.channel:
        values = read(column)
        times = None if clock is None else read(clock)
        steps = np.diff(times, prepend=np.nan) if times is not None and len(times) == len(values) else None
        return Series(values, steps)
    reader = _Reader(table, column, clock)
    if table.sheet.text and table.path.stat().st_size >= LEAST_FILE:
        with reading(table.path), table.sheet.text() as file:
            rows = text_rows(iter(file.readline, ""), table.sheet.delimiter, table.path)
            for _ in islice(rows, table.columns.last_row):  # past the header
                pass
            reader.take_blocks(_blocks(file, BLOCK))
    else:
        reader.take_rows(table.body.raw_rows())
    return reader.finish()


def _blocks(file: TextIO, size: int) -> Iterator[str]:
    """Yield a file in blocks of about this many characters, in whole lines and with no cut inside quotes."""
    while block := file.read(size) + file.readline():
        open_quote = '"' in block and block.count('"') % 2
        for line in islice(iter(file.readline, ""), 100 if open_quote else 0):
            block += line
            if line.count('"') % 2:
                break
        yield block


class _Reader:
    """The state of reading one column of a text file, by blocks or row by row."""

    def __init__(self, table: Table, column: int, clock: int | None) -> None:
        self.table, self.column, self.clock = table, column, clock
        width = table.columns.width
        first = next((cells for _, cells in table.body.rows() if len(cells) == width), [""] * width)
        self.stamped = clock is not None and is_timestamp(first[clock])
        self.in_minutes = clock is not None and bool(re.fullmatch(r"\d+:\d\d[.,]\d+", first[clock]))
        self.number, self.count, self.last_time = table.columns.last_row, 0, math.nan
        self.series = Series(np.empty(0), is_stamped=self.stamped, anchors=[])
        # The system gives these memory only as they fill.
        self.values, self.steps = np.empty(table.body.max_rows), np.empty(table.body.max_rows, dtype=np.float32)
        self.prose: list[Row] = []

    def take_blocks(self, blocks: Iterator[str]) -> None:
        """Take each block in order, while other threads parse the next ones."""
        with ThreadPoolExecutor(2) as threads:
            ahead: deque[tuple[str, Future[Plain | None]]] = deque()
            for block in chain(blocks, [""] * AHEAD):
                if block:
                    ahead.append((block, threads.submit(self._in_bulk, block)))
                if len(ahead) > (AHEAD if block else 0):
                    text, parsed = ahead.popleft()
                    self._take_text(text, parsed.result())

    def _take_text(self, block: str, plain: Plain | None) -> None:
        """Take a block as it was parsed in bulk, or else in smaller parts, or else row by row."""
        if plain and not self.prose:
            self._anchor(self.count, self.number + 1)
            self.number += len(plain[0])
            self._append(*plain)
            return
        parts = list(_blocks(io.StringIO(block), len(block) // 8)) if len(block) > LEAST_BLOCK else []
        if len(parts) > 1:
            for part in parts:
                self._take_text(part, self._in_bulk(part))
        else:
            first, table = self.number + 1, self.table
            self.take_rows(enumerate(text_rows(io.StringIO(block), table.sheet.delimiter, table.path, first), first))

    def take_rows(self, rows: Iterable[Row]) -> None:
        table, times = self.table, []
        values: list[float] = []
        for self.number, raw in rows:
            cells = table.body.data_cells(self.number, raw)
            if cells is None:
                continue
            if not cells:
                self.series.blanks.append((self.count + len(values), self.number))
            elif table.body.is_prose(raw) or self._is_summary(cells):
                self.prose.append((self.number, cells))
            else:
                for row in self.prose:  # it does not close the table, so it is a slip
                    table.cells.required(row, self.column)
                    raise InputError("holds words among the samples. Remove the row.", table.columns.place(row[0]))
                self._anchor(self.count + len(values), self.number)
                value = table.cells.number((self.number, cells), self.column)
                values.append(math.nan if value is None else value)
                if self.clock is not None:
                    times.append(cells[self.clock])
        self._append(np.array(values), seconds(times) if self.stamped else np.array([_time(cell) for cell in times]))

    def finish(self) -> Series:
        self.series.values = values = self.values[: self.count]
        for number, cells in self.prose:
            own = cells[self.column] if self.column < len(cells) else ""
            if not (is_total_name(cells[0]) and is_number(own)):
                self.table.body.close_with([(number, cells)])
            elif sums_up_series(own, values[~np.isnan(values)]):
                self.table.body.skips.add("totals", number)
            else:
                self.table.body.skips.add_open("totals", number, cells, UNTRUE_TOTAL)
        self.series.steps = None if self.clock is None else self.steps[: self.count]
        return self.series

    def _is_summary(self, cells: list[str]) -> bool:
        """Tell whether a row is a total, or has a word in the place of a time, as in "Maximum, 40"."""
        first = cells[0]
        if not first[:2].isalpha():
            return False
        is_word = first.lower() not in MISSING and ":" not in first[:-1]
        return (self.clock == 0 and is_word) or first.lower().rstrip(":") in SUMS

    def _anchor(self, entry: int, number: int) -> None:
        """Note an entry's row number, unless it follows from the last one noted."""
        anchors = self.series.anchors
        if not anchors or number - entry != anchors[-1][1] - anchors[-1][0]:
            anchors.append((entry, number))

    def _append(self, values: Floats, times: Floats) -> None:
        start, self.count = self.count, self.count + len(values)
        if self.count > self.table.body.max_rows:
            raise too_many_rows(self.table.path, self.table.body.max_rows)
        self.values[start : self.count] = values
        if len(times):
            steps = np.diff(times, prepend=self.last_time)
            if self.stamped:  # a time of day starts again at midnight
                steps[(steps < -43_200) & (steps > -86_400)] += 86_400
                steps[(steps < -3540) & (steps > -3600) & self.in_minutes] += 3600  # and mm:ss.0 at each hour
            self.steps[start : self.count], self.last_time = np.clip(steps, -1e30, 1e30), times[-1]

    def _in_bulk(self, block: str) -> Plain | None:
        """Parse a block with Polars, or give None unless every line is a full row of plain numbers."""
        import polars as pl

        table, data, mark = self.table, block.encode(), self.table.sheet.delimiter.encode()
        if not data.endswith(b"\n"):
            data += b"\n"
        if table.sheet.delimiter == SPACES:
            data = _single_spaced(data)
        letters = np.frombuffer(data, dtype=np.uint8)
        lines, fields = np.count_nonzero(letters == 10), data.count(mark, 0, data.index(b"\n")) + 1
        padded = fields == table.columns.width + 1 and data.count(mark + b"\n") == lines
        wanted = sorted({0, self.column, self.clock or 0})
        if len(mark) > 1 or np.count_nonzero(letters == mark[0]) != lines * (fields - 1):
            return None
        fits = padded or wanted[-1] < fields <= table.columns.width
        if not fits or (mark == b" " and fields != table.columns.width):
            return None
        numeric = {self.column} | (set() if self.clock is None or self.stamped else {self.clock})
        direct = table.cells.marks.decimal == "." and (mark == b" " or b" " not in data)
        schema = {str(n): pl.Float64 if direct and n in numeric else pl.String for n in range(fields)}
        try:
            frame = pl.read_csv(data, has_header=False, separator=mark.decode(), schema=schema, columns=wanted)
        except pl.exceptions.PolarsError:
            return None

        def numbers(place: int) -> Floats:
            cells = frame[str(place)]
            if not direct:
                cells = cells.str.strip_chars(" ")
                if table.cells.marks.decimal != ".":  # a point may group thousands there, so it is spoilt
                    cells = cells.str.replace(".", "?", literal=True)
                if table.cells.marks.decimal == ",":
                    cells = cells.str.replace(",", ".", literal=True)
            return cells.cast(pl.Float64, strict=False).to_numpy()

        if 0 not in numeric and frame["0"].str.contains(NO_DATA).any():
            return None
        values = numbers(self.column)
        times = np.empty(0)
        if self.clock is not None:
            times = seconds(frame[str(self.clock)]) if self.stamped else numbers(self.clock)
        is_complete = len(values) == lines and np.isfinite(values).all() and np.isfinite(times).all()
        return (values, times) if is_complete else None


def _single_spaced(data: bytes) -> bytes:
    data = data.replace(b"\t", b" ")
    while b"  " in data:
        data = data.replace(b"  ", b" ")
    return data.replace(b"\n ", b"\n").replace(b" \n", b"\n").lstrip(b" ")


def _time(cell: str) -> float:
    try:
        value = plain_float(cell)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan
