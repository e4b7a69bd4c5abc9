"""The rows of a sweep: a grid, a table of measurements, or random scatter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from pydantic.fields import FieldInfo

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.errors import FatigueError, InputError, quoted, suggest
from fatigue_fe.inputs.model import Effect, Only, keys_of, role_of
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import TableRead
from fatigue_fe.tables.keyed import matching_keys, numeric_keys
from fatigue_fe.tables.sheet import IN_MEMORY

MAX_ROWS = 2_000_000
MAX_KEYS = 16
USUAL_SAMPLES = 1000

Keys = Mapping[str, FieldInfo]
Values = str | Sequence[float]


@dataclass(frozen=True)
class Rows:
    """The rows of a sweep: a column of values for each varied key, and where they came from."""

    keys: Keys  # all that could vary
    columns: dict[str, Floats]
    faults: dict[int, FatigueError] = field(default_factory=dict)  # of rows that could not be read
    label_names: list[str] = field(default_factory=list)
    labels: list[tuple[str, ...]] = field(default_factory=list)  # of each row of a table
    numbers: Sequence[int] = ()  # as a spreadsheet shows them; empty if they just count from 1
    table: Path | None = None
    warnings: list[str] = field(default_factory=list)
    tables: list[TableRead] = field(default_factory=list)
    seed: int | None = None
    with_units: list[str] = field(default_factory=list)  # the keys whose columns say their unit
    numeric_labels: list[str] = field(default_factory=list)  # of a table in memory, which come back as numbers
    sheet: Sequence[Sequence[str | float]] = ()  # the table as it was given, with its headings, if that is asked for
    remarks: dict[int, str] = field(default_factory=dict)  # by row: words about its seam, which are not judged

    @property
    def count(self) -> int:
        return len(next(iter(self.columns.values())))

    def number(self, index: int) -> int:
        """Give the number by which the user knows the row at this index."""
        return self.numbers[index] if self.numbers else index + 1

    def values(self, index: int) -> dict[str, float]:
        return {key: float(column[index]) for key, column in self.columns.items()}

    def cause(self, index: int, fault: FatigueError) -> str:
        """Word a row's fault, with its place."""
        place = f"{f'{self.table}, ' if self.table else ''}row {self.number(index)}"
        if self.tables and self.tables[0].format == IN_MEMORY:
            place = f"{self.table}, the row at position {self.number(index) - 2}"
        return f"{fault.place or place}: {fault.message}"


def sweepable_keys(source: Source) -> Keys:
    """Find the keys of this case that a sweep can vary."""
    return {key: field for key, field in numeric_keys(JointCase, source.data).items() if role_of(field, Effect)}


def grid_rows(vary: Mapping[str, Values], keys: Keys) -> Rows:
    """Make a row for every combination of the values, with the last key changing fastest."""
    axes = {key: _axis(key, values) for key, values in resolved_keys(vary, keys, "--vary").items()}
    _refuse_count(math.prod(len(axis) for axis in axes.values()), "--vary")
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return Rows(keys, {key: grid.ravel() for key, grid in zip(axes, grids, strict=True)})


def random_rows(random: Mapping[str, str], samples: int, seed: int, keys: Keys) -> Rows:
    """Draw rows at random, from a normal, lognormal or uniform distribution for each key.

    Each key has a stream of its own, so adding a key or more samples leaves the earlier draws as they were.
    """
    _refuse_count(samples, "--samples")
    if seed < 0:
        raise InputError(f"--seed is {seed}. Give a whole number from 0.")
    columns = {}
    for key, text in resolved_keys(random, keys, "--random").items():
        name, *numbers = str(text).lower().split(":")
        fault = InputError(
            f"--random {key}={quoted(text)} must be normal:MEAN:SD, lognormal:MEAN:SD with a mean above 0, "
            "or uniform:LOW:HIGH, written with decimal points."
        )
        try:
            first, second = map(float, numbers)
        except ValueError:
            raise fault from None
        draw = np.random.default_rng([seed, *key.encode()])
        if not (abs(first) < 1e16 and abs(second) < 1e16) or second < (first if name == "uniform" else 0):
            raise fault
        if name in ("normal", "uniform"):
            columns[key] = getattr(draw, name)(first, second, samples)
        elif name == "lognormal" and first > 1e-16:
            variance = math.log1p((second / first) ** 2)
            columns[key] = draw.lognormal(math.log(first) - variance / 2, math.sqrt(variance), samples)
        else:
            raise fault
    return Rows(keys, columns, seed=seed)


def resolved_keys(given: Mapping[str, Values], keys: Keys, flag: str) -> dict[str, Values]:
    """Replace each name by the one whole key that it stands for, or refuse it.

    `flag` is the option that gave the names, for messages.
    """
    resolved = {}
    for name, values in given.items():
        found = matching_keys(name, keys)
        section = keys_of(JointCase).get(name.partition(".")[0])
        only = role_of(section, Only) if section else None
        if only:
            fault = f"{flag} cannot vary {quoted(name)}: only `{only.value}` sees it."
            raise InputError(f"{fault} Give it each value by --set.")
        if len(found) != 1:
            hint = f"It could be {' or '.join(found)}." if found else suggest(name, keys)
            raise InputError(f"{flag} {quoted(name)} does not name one numeric key of this case. {hint}")
        if found[0] in resolved:
            raise InputError(f"{flag} gives {found[0]} twice. Keep one.")
        resolved[found[0]] = values
    if len(resolved) > MAX_KEYS:
        raise InputError(f"{flag} gives {len(resolved)} keys, and the limit is {MAX_KEYS}.")
    return resolved


def _axis(key: str, values: Values) -> Floats:
    try:
        if isinstance(values, str) and ":" in values:
            start, stop, count = values.split(":")
            _refuse_count(int(count), f"--vary {key}")
            finite = abs(float(start)) < 1e300 and abs(float(stop)) < 1e300
            axis = np.linspace(float(start), float(stop), int(count)) if finite else np.array([])
        else:
            axis = np.array([float(value) for value in (values.split(",") if isinstance(values, str) else values)])
    except (ValueError, TypeError):
        axis = np.array([])
    if not len(axis) or not np.isfinite(axis).all():
        raise InputError(f"--vary {key}={quoted(values)} must be START:STOP:COUNT or A,B,C, with decimal points.")
    return axis


def _refuse_count(count: int, flag: str) -> None:
    if not 1 <= count <= MAX_ROWS:
        raise InputError(f"{flag} asks for {count} rows. Keep it from 1 to {MAX_ROWS}.")
