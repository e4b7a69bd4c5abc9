"""What the reader of any format gives: cells as text, and whatever the format itself declares."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from numbers import Real
from pathlib import Path
from typing import Protocol, TextIO

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.records import digits

SAMPLE_ROWS = 500
MAX_COLUMNS = 1000
COMMENT_MARKS = ("#", "%", "//", "!")
IN_MEMORY = "in memory"  # the format of a DataFrame
SCALE_WORDS = "scale|scaling|factor|gain|scf|calib|multiplier|slope|conversion|coef|sensitivity|eu/v"
SPACES, ONE_COLUMN = " ", "\x1f"  # as delimiters


class Exact(str):
    """A cell that was stored as a number, so that its decimal mark is in no doubt."""


class Shown(Exact):
    """A number whose cell's format shows a unit beside it."""

    unit = ""


class Uncalculated(str):
    """The address of a cell whose formula has no stored value."""


class SegmentHeader(list[str]):
    """A row of the format's own, among the data."""


@dataclass(frozen=True)
class Header:
    """The header that a file's format declares, so that it need not be guessed."""

    names: list[str]
    units: list[str]
    last_row: int  # the data starts below it
    headings: list[str] | None = None  # longer names, which tell columns of one name apart
    clocked: bool = True  # whether a time column holds across the whole record


@dataclass(frozen=True)
class Facts:
    """What a format's header states about its numbers, as it is written. What it does not state is empty."""

    speed: str = ""  # m/s
    kind: str = ""  # of the response, such as INTERNALLOAD
    component: str = ""
    mean: str = ""  # in still water
    scales: Sequence[str] = ()  # factors that are stored beside a record, each as "name = value"


@dataclass(frozen=True)
class Sheet:
    """An opened file of any format: its rows of text, and whatever the format declares about them."""

    format: str
    rows: Callable[[], Iterator[list[str]]]  # one for each row that a spreadsheet would show
    delimiter: str = ""
    header: Header | None = None
    decimal: str = ""
    name: str | None = None  # of a workbook's sheet
    warnings: list[str] = field(default_factory=list)
    text: Callable[[], TextIO] | None = None  # opens a file that is plain lines of data below its header
    channel: Callable[[int], Floats] | None = None  # reads one column of a binary format
    sample_interval: float | None = None  # s, where the format states it in the place of a clock
    facts: Facts = field(default_factory=Facts)
    faults: dict[int, str] = field(default_factory=dict)  # why a column's values cannot be used
    others: Sequence["OtherSheet"] = ()  # of a workbook, that hold anything
    comments: dict[str, str] = field(default_factory=dict)  # of a workbook, by their cells


@dataclass(frozen=True)
class OtherSheet:
    """A sheet of a workbook beside the one that was opened."""

    top: Sheet  # with its first rows only
    is_visible: bool
    open: Callable[[], Sheet]


class Values(Protocol):
    """An array, or a series that is read from its file only as far as it is sliced."""

    def __len__(self) -> int: ...
    def __getitem__(self, part: slice, /) -> np.ndarray: ...


@dataclass(frozen=True)
class Channel:
    """One named series of numbers in a binary file."""

    name: str
    unit: str
    values: Values
    group: str = ""
    own_name: str = ""  # in the file, where `name` is a title that the file gives it
    fault: str = ""  # why its values cannot be used


def channel_sheet(format: str, channels: Sequence[Channel], max_rows: int, path: Path) -> Sheet:
    """Lay the channels of a binary file side by side, as the columns of a sheet.

    Its rows count the samples from 1.
    """
    if not channels:
        raise InputError(f"is a {format} file with no series of numbers in it. Save the stress as one.", str(path))
    if len(channels) > MAX_COLUMNS:
        raise too_many_columns(path)
    if max(len(channel.values) for channel in channels) > max_rows:
        raise too_many_rows(path, max_rows)

    def read(column: int, part: slice = slice(None)) -> Floats:
        values = np.asarray(channels[column].values[part])
        return (values - values[:1]) / np.timedelta64(1, "s") if values.dtype.kind == "M" else values.astype(float)

    def rows() -> Iterator[list[str]]:
        for part in (slice(SAMPLE_ROWS), slice(SAMPLE_ROWS, None)):  # most passes need only the first
            columns = ([Exact(value) for value in read(place, part).tolist()] for place in range(len(channels)))
            yield from map(list, zip_longest(*columns, fillvalue=""))

    headings = ["/".join(filter(None, (one.group, one.own_name or one.name))) for one in channels]
    header = Header([one.name for one in channels], [one.unit for one in channels], 0, headings)
    faults = {place: one.fault for place, one in enumerate(channels) if one.fault}
    return Sheet(format, rows, header=header, channel=read, faults=faults)


def stated_scales(numbers: Mapping[str, object]) -> list[str]:
    """List those of a binary file's named numbers that seem to be a factor on its samples."""
    factors = {name: value for name, value in numbers.items() if isinstance(value, Real) and value != 1}
    return [f"{name} = {value}" for name, value in factors.items() if re.search(SCALE_WORDS, name, re.IGNORECASE)]


def too_many_rows(path: Path, max_rows: int) -> InputError:
    """Make the error for a file that has more rows than its limit."""
    return InputError(f"has more than {digits(max_rows)} rows, which is the limit. Split it.", str(path))


def too_many_columns(path: Path) -> InputError:
    """Make the error for a file that has more than `MAX_COLUMNS` columns."""
    return InputError(f"has more than {MAX_COLUMNS} columns. Put each sample or case in a row.", str(path))
