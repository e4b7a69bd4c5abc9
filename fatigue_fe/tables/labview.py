"""LabVIEW's .lvm: a file header, then one or more segments, each with a header of its own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables import delimited
from fatigue_fe.tables.header import trimmed
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.sheet import SAMPLE_ROWS, Header, SegmentHeader, Sheet

JUMP = 10  # sample intervals
SEGMENT_STARTS = ("Channels", "Notes", "Test_Name", "Test_Number", "Test_Series", "UUT_Name", "***Start_Special***")


@dataclass
class _LabviewSegment:
    """One segment of a LabVIEW file: its header, and how many samples have been read."""

    entries: dict[str, list[str]] = field(default_factory=dict)  # the header's rows, by their first cell
    samples: int = 0
    first_x: float | None = None

    def entry(self, name: str) -> str:
        return next(filter(None, self.entries.get(name, [])[1:]), "")

    def starts(self) -> list[float | None]:
        """Give the segment's start in seconds, both along x and by the time of day."""
        clock = re.fullmatch(r"(\d+):(\d+):([\d.,]+)", self.entry("Time"))
        of_day = 3600 * int(clock[1]) + 60 * int(clock[2]) + (_number(clock[3]) or 0) if clock else None
        return [_number(self.entry("X0")) if self.first_x is None else self.first_x, of_day]

    def runs_into(self, later: "_LabviewSegment") -> bool:
        """Tell whether a later segment starts where this one ends, within `JUMP` samples."""
        if not (step := _number(self.entry("Delta_X"))):
            return False
        pairs = zip(self.starts(), later.starts(), strict=True)
        elapsed = [second - first for first, second in pairs if first is not None and second is not None]
        return any(time > 0 and abs(time - self.samples * step) <= JUMP * step for time in elapsed)


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def read(path: Path, max_rows: int, encoding: str) -> Sheet:
    """Open a LabVIEW measurement file, and join its segments into one table."""
    with path.open(encoding=encoding) as file:
        mark = re.search(r"^Separator([,;\t])", file.read(4096), re.MULTILINE)
        file.seek(0)
        headers = sum(block.count("\nX_Value") for block in iter(lambda: file.read(1 << 22) + file.readline(), ""))
    sheet = delimited.read(path, max_rows, encoding, mark[1] if mark else "\t")
    top = list(islice(sheet.rows(), SAMPLE_ROWS))
    last_row = next((number for number, cells in enumerate(top, 1) if cells[:1] == ["X_Value"]), None)
    if last_row is None:
        message = "is a LabVIEW file with no X_Value row to name its channels. Write it with headers."
        raise InputError(message, str(path))
    first = _LabviewSegment({cells[0]: cells for cells in top[:last_row] if cells})
    names, units = _channels(first)
    header = Header(names, units, last_row, clocked=headers <= 1)
    decimal = first.entry("Decimal_Separator") or delimited.logger_decimal(sheet, last_row)
    single = replace(sheet, format="LabVIEW measurement", header=header, decimal=decimal)
    single = replace(single, sample_interval=_number(first.entry("Delta_X")))
    if headers <= 1:
        return single
    return replace(single, rows=lambda: _rows(sheet.rows(), path), text=None)


def _channels(segment: _LabviewSegment) -> tuple[list[str], list[str]]:
    """Give the names and the units of a segment's columns.

    Writers differ in the column that a unit stands in, so a full set is taken in order.
    """
    names, labels = trimmed(segment.entries["X_Value"]), segment.entries.get("Y_Unit_Label", [])
    channels = [place for place, name in enumerate(names) if name not in ("X_Value", "Comment")]
    listed = list(filter(None, labels[1:]))
    given = dict(zip(channels, listed, strict=True)) if len(listed) == len(channels) else dict(enumerate(labels))
    fixed = {"X_Value": "s", "Comment": ""}
    return names, [fixed.get(name, given.get(place, "")) for place, name in enumerate(names)]


def _rows(rows: Iterator[list[str]], path: Path) -> Iterator[list[str]]:
    """Yield the file's rows, with each segment's header marked as such.

    The last row of a segment's header comes as a blank one where the time does not run on.
    """
    earlier, segment, held = _LabviewSegment(), _LabviewSegment(), 0
    for number, cells in enumerate(rows, 1):
        if not any(cells):
            held += 1
            continue
        is_sample = (is_number(cells[0]) or cells[0].lower() in MISSING) and "X_Value" in segment.entries
        if not is_sample:
            if "X_Value" in segment.entries:
                if cells[0] not in SEGMENT_STARTS:  # prose or a slip, which is the table's to judge
                    yield from [*([] for _ in range(held)), cells]
                    held = 0
                    continue
                earlier, segment = segment, _LabviewSegment()
            segment.entries[cells[0]] = cells
            held += 1
            continue
        header: list[list[str]] = [SegmentHeader() if not segment.samples else [] for _ in range(held)]
        if not segment.samples:
            segment.first_x = _number(cells[0])
            if earlier.entries and _channels(earlier) != _channels(segment):
                message = "starts a segment with other channels or units. Split the file."
                raise InputError(message, f"{path}, row {number}")
            if earlier.entries and not earlier.runs_into(segment):
                header[-1] = []
        yield from header
        yield cells
        segment.samples, held = segment.samples + 1, 0
