"""A table of counted cycles, as cycle counters write it: a list, or a rainflow matrix."""

import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.model import MAX_CYCLES
from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.loads.model import MAX_BLOCKS, MAX_STRESS
from fatigue_fe.records import TableRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.matrix import matrix_cells
from fatigue_fe.tables.table import Table, open_table
from fatigue_fe.tables.units import conversion


def _stress_headings(*words: str) -> list[str]:
    """List the headings that join these words to a name for stress, as in Smax, stress_max and max stress."""
    stems = ("stress", "sigma", "sig", "σ", "s")
    return [*(stem + word for stem in stems for word in words), *(f"{word} stress" for word in words)]


COUNT_PHRASES = ("number of cycles", "no. of cycles", "no of cycles", "cycle count", "n cycles")
# The first name of each is preferred to the others.
HEADINGS = {
    "cycles": ("count", "counts", "n", "ni", *COUNT_PHRASES, "occurrences"),
    "half cycles": ("reversals",),
    "range": ("ranges", "delta sigma", "Δσ", "ΔS", *_stress_headings("range", "r")),
    "amplitude": ("amp", *_stress_headings("amplitude", "amp", "a")),
    "mean": ("means", "mean value", *_stress_headings("mean", "m")),
    "max": ("maximum", "peak", *_stress_headings("max", "maximum")),
    "min": ("minimum", "valley", *_stress_headings("min", "minimum")),
    "from": ("from stress",),
    "to": ("to stress",),
}
NAMES = {plain(name) for first, others in HEADINGS.items() for name in (first, *others)}
AXIS = "(from|to|range|amplitude|mean)"
CORNER = re.compile(
    rf"(?:stress\W*)?{AXIS}(?:\W*stress)?(?:\s*[\[(][^\])]*[\])])?\W+(?:stress\W*)?{AXIS}\b.*", re.IGNORECASE
)


@dataclass(frozen=True)
class Counted:
    """The cycles of a table that a cycle counter wrote, in MPa.

    A mean is NaN where the table gives none.
    """

    ranges: Floats
    means: Floats
    counts: Floats
    by_ends: bool  # whether every row gives its two ends
    warnings: list[str]
    table: TableRead


def read_counted(path: Path) -> Counted:
    """Read a table of counted cycles, which is a list or a rainflow matrix."""
    table = open_table(path, MAX_BLOCKS, knows=lambda name: plain(name) in NAMES or CORNER.fullmatch(name), counts=True)
    corner = next((place for place, heading in enumerate(table.columns.headings) if CORNER.fullmatch(heading)), None)
    if corner is None:
        table, columns = _listed_columns(table)
        used, rows = _listed(table, columns)
    else:
        table = table.wanting({corner: "MPa"})
        used, rows = _matrix(table, corner)
    cycles = []
    for number, values in rows:
        with blame(table.columns.place(number)):
            cycles.append(_cycle(values))
    if not cycles:
        raise InputError("has a header but no rows. Add them.", str(path))
    ends = [(values["from"], values["to"]) for _, values in rows if "from" in values]
    look_like_bins = len(ends) > 2 and all(one[0] < one[1] == other[0] < other[1] for one, other in pairwise(ends))
    if corner is None and look_like_bins:
        raise InputError("has from and to that look like the edges of bins of range. Give a range column.", str(path))
    by_ends = not any("range" in values or "amplitude" in values for _, values in rows)
    account = Account(table, used)
    for place in () if corner is None else range(corner + 1, table.columns.width):
        account.use_on_axis(place)
    read = account.close(len({number for number, _ in rows}))
    ranges, means, counts = np.array(cycles).T
    return Counted(ranges, means, counts, by_ends, table.sheet.warnings, read)


def _listed_columns(table: Table) -> tuple[Table, dict[str, int]]:
    """Find the columns of a list of cycles, by their names in `HEADINGS`, and settle their units."""
    found = {
        name: table.columns.find(name) if table.columns.find(name) is not None else table.columns.find(*others)
        for name, others in HEADINGS.items()
    }
    columns = {name: place for name, place in found.items() if place is not None}
    if "range" in columns:
        columns.pop("amplitude", None)
    if "cycles" in columns:
        columns.pop("half cycles", None)
    stresses = [name for name in columns if "cycles" not in name]
    if len(stresses) == len(columns) or not set(stresses) - {"mean"}:
        raise table.lacks(
            f"has the columns {', '.join(map(quoted, table.columns.names[:8]))}. It needs cycles, with range, "
            'amplitude, max and min, or from and to; or, for a matrix, "from/to" or "range/mean" in its corner.'
        )
    for place in columns.values():
        if table.columns.has_suffix(place) and plain(table.columns.headings[place]) in NAMES:  # as in stress_min
            table = replace(table, columns=table.columns.named_in_full(place))
    return table.wanting({columns[name]: "MPa" for name in stresses}), columns


def _listed(table: Table, columns: dict[str, int]) -> tuple[dict[int, str], list[tuple[int, dict[str, float]]]]:
    """Read a list of cycles: what each column is used for, and each row's number and values."""
    stresses = [name for name in columns if "cycles" not in name]
    factors = {name: table.columns.factor(place, "MPa" if name in stresses else "") for name, place in columns.items()}
    if any(table.columns.units[columns[name]] == "%" for name in columns.keys() - stresses):
        raise InputError("gives the cycles as shares. Give their number.", str(table.path))
    if factors[stresses[0]] >= 1:
        table.cells.settle_by(columns[stresses[0]])
    rows = []
    for row in table.body.rows():
        cells = {name: table.cells.number(row, place) for name, place in columns.items()}
        rows.append((row[0], {name: value * factors[name] for name, value in cells.items() if value is not None}))
    return {place: name for name, place in columns.items()}, rows


def _matrix(table: Table, corner: int) -> tuple[dict[int, str], list[tuple[int, dict[str, float]]]]:
    """Read a rainflow matrix: what its corner stands for, and each cell's row number and values.

    The corner names the rows first, and then the columns.
    """
    heading = table.columns.headings[corner]
    down, across = (name.lower() for name in re.findall(rf"(?i)\b{AXIS}\b", heading)[:2])
    units = [table.columns.units[corner], *re.findall(r"[\[(]([^\])]*)", heading)]
    factors = {conversion(unit, "MPa") for unit in units if unit} or {1.0}
    factor = factors.pop()
    if factor is None or factors or {down, across} not in ({"from", "to"}, {"range", "mean"}, {"amplitude", "mean"}):
        message = f'the corner {quoted(heading)} must be like "from/to [MPa]" or "range/mean [MPa]".'
        raise InputError(message, str(table.path))
    rows = [
        (cell.row, {down: cell.down * factor, across: cell.across * factor, "cycles": cell.value})
        for cell in matrix_cells(table, corner, "a stress")
    ]
    return {corner: f"{down} down the rows, and {across} along the header"}, rows


def _cycle(values: dict[str, float]) -> tuple[float, float, float]:
    """Give the range, the mean and the count of one row, and refuse values that disagree."""
    count = values.get("cycles", values.get("half cycles", math.nan) / 2)
    size, mean = values.get("range", 2 * values.get("amplitude", math.nan)), values.get("mean", math.nan)
    for one, other in (("max", "min"), ("from", "to")):
        if (one in values) != (other in values):
            raise InputError(f"needs both {one} and {other}. Add the missing one.")
        if one in values:
            between = abs(values[one] - values[other])
            if one == "max" and values[one] < values[other]:
                raise InputError(f"max is {values[one]:g}, below min at {values[other]:g}. Swap them.")
            if abs(between - size) > 0.01 * between + 0.1:
                raise InputError(f"{one} and {other} are {between:g} MPa apart, but the range is {size:g}. Keep one.")
            size, mean = between, (values[one] + values[other]) / 2
    if not 0 <= count <= MAX_CYCLES:
        raise InputError(f"needs a number of cycles from 0 to {MAX_CYCLES:g}.")
    if not 0 <= size <= 2 * MAX_STRESS or abs(mean) > MAX_STRESS:
        raise InputError(f"needs a range of 0 or more, and stresses within {MAX_STRESS:g} MPa.")
    return size, mean, count
