"""Reading a scatter table of sea states, and a user's stress transfer function."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.records import TableRead
from fatigue_fe.tables.matrix import matrix_cells
from fatigue_fe.tables.table import Table, account, open_table
from fatigue_fe.tables.units import kind_of

MAX_SEA_STATES = 2500
MAX_FREQUENCIES = 10_000
HEIGHT = re.compile(r"h_?s(?![a-z])|hm0|hstz|significant", re.IGNORECASE)
PERIODS = {"z": 1.0, "p": 1.408, "e": 1.207}  # over Tz, in the two-parameter spectrum
PERIOD_WORDS = {"peak": "p", "energy period": "e", "crossing": "z"}
FREQUENCY, PERIOD, STRESS = ("frequency", "omega", "ω"), ("period",), ("stress", "rao", "amplitude")


@dataclass(frozen=True)
class Scatter:
    """One entry for each sea state that occurs."""

    heights: Floats  # significant, m
    periods: Floats  # s
    period: str  # which they are: "z" between zero up-crossings, "p" of the peak, "e" of the energy
    probabilities: Floats
    warnings: list[str]
    table: TableRead


@dataclass(frozen=True)
class Transfer:
    frequencies: Floats  # rising, rad/s
    stresses: Floats  # amplitude per wave amplitude, MPa/m
    warnings: list[str]
    table: TableRead


def sea_path(name: str) -> Path:
    return Path(__file__).with_name("scatter") / f"{name}.csv"


def read_scatter(path: Path) -> Scatter:
    """A row per Hs and a column per period, in counts or shares."""
    table = open_table(path, 200, knows=HEIGHT.match)
    corner = next((place for place, heading in enumerate(table.columns.headings) if heading), 0)
    if not HEIGHT.match(heading := table.columns.headings[corner]):
        raise table.lacks('needs "Hs/Tz" or "Hs/Tp" over its first column, and a period over each other.')
    if own := re.match(r"[^/\\[(]*[\[(]([^\])]*)[\])]\s*[/\\]", heading):  # as in Hs [m] / Tz [s]
        table = replace(table, columns=table.columns.with_unit(corner, own[1]))
    elif kind_of(table.columns.units[corner]) == "time":
        table = replace(table, columns=table.columns.with_unit(corner, ""))
    table = table.wanting({corner: "m"})
    period, metres = _period_named(table), table.columns.factor(corner, "m")
    states, cells = [], list(matrix_cells(table, corner, "a period"))
    for cell in cells:
        if not 0 < (height := cell.down * metres) <= 30:
            raise InputError("must be a wave height above 0 and up to 30 m.", table.columns.place(cell.row, corner))
        if not 1 <= (seconds := cell.across * table.columns.factor(cell.column, "s")) <= 40:
            raise InputError(
                f"the heading {quoted(table.columns.names[cell.column])} must be a period from 1 to 40 s.", str(path)
            )
        states.append((height, seconds, cell.value))
    if not 0 < len(states) <= MAX_SEA_STATES:
        raise InputError(f"needs from 1 to {MAX_SEA_STATES} sea states with a count above 0.", str(path))
    heights, periods, counts = np.array(states).T
    use = f"Hs, with T{period} along the header"
    read = account(table, {corner: use}, len({cell.row for cell in cells}))
    return Scatter(heights, periods, period, counts / counts.sum(), table.sheet.warnings, read)


def _period_named(table: Table) -> str:
    """By the header, or else by the lines above it. Tz where none is named."""
    for text in (" ".join(table.columns.headings), " ".join(table.columns.preamble.values())):
        named = {word.lower() for word in re.findall(r"(?i)(?<![a-z])T_?(z|p|e|m?0?[12]|m|m-?10)(?![a-z])", text)}
        named |= {letter for word, letter in PERIOD_WORDS.items() if word in text.lower()}
        named = {{"2": "z", "02": "z", "m02": "z", "m-10": "e", "m10": "e"}.get(word, word) for word in named}
        if len(named) > 1 or named - PERIODS.keys():
            raise InputError(
                'must name one period, Tz, Tp or Te, as in "Hs/Tp" over its first column.', str(table.path)
            )
        if named:
            return named.pop()
    return "z"


def read_transfer(path: Path) -> Transfer:
    table = open_table(path, MAX_FREQUENCIES, knows=lambda name: plain(name) in FREQUENCY + PERIOD + STRESS)
    frequency, period, stress = table.columns.find(*FREQUENCY), table.columns.find(*PERIOD), table.columns.find(*STRESS)
    axis = period if frequency is None else frequency
    if axis is None or stress is None:
        raise table.lacks('needs the columns "frequency [rad/s]" or "period [s]", and "stress [MPa/m]".')
    table = table.wanting({axis: "s" if frequency is None else "rad/s", stress: "MPa/m"})
    if axis == frequency and not table.columns.units[axis] and plain(table.columns.names[axis]) == "frequency":
        raise InputError('the frequency could be in rad/s or Hz. Write "frequency [rad/s]" or "[Hz]".', str(path))
    factors = table.columns.factor(axis, "s" if frequency is None else "rad/s"), table.columns.factor(stress, "MPa/m")
    points: dict[float, float] = {}
    for row in table.body.rows():
        place, value = table.cells.required(row, axis) * factors[0], table.cells.required(row, stress) * factors[1]
        omega = place if frequency is not None else 2 * math.pi / place if place else -1
        if not 0 <= omega <= 100 or omega in points:
            raise InputError(
                "must be from 0 to 100 rad/s, and differ from the others.", table.columns.place(row[0], axis)
            )
        if not 0 <= value <= 1e4:
            raise InputError("must be an amplitude from 0 to 10 000 MPa/m.", table.columns.place(row[0], stress))
        points[omega] = value
    if len(points) < 2:
        raise InputError("needs at least two frequencies.", str(path))
    frequencies, stresses = np.array(sorted(points.items())).T
    used = {axis: "wave period" if frequency is None else "wave frequency", stress: "stress per wave amplitude"}
    return Transfer(frequencies, stresses, table.warnings, account(table, used, len(points)))
