"""Reading a scatter table of sea states, and a user's stress transfer function."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.tables.numerals import parse_number
from fatigue_fe.tables.table import TOTALS, Table

NORTH_ATLANTIC = Path(__file__).with_name("north-atlantic.csv")
MAX_SEA_STATES = 2500
MAX_FREQUENCIES = 10_000
FREQUENCY, PERIOD, STRESS = ("frequency", "omega", "ω"), ("period",), ("stress", "rao", "amplitude")


@dataclass(frozen=True)
class Scatter:
    """One entry for each sea state that occurs."""

    heights: Floats  # significant, m
    periods: Floats  # between zero up-crossings, s
    probabilities: Floats


def read_scatter(path: Path) -> Scatter:
    """A row per Hs and a column per Tz, in counts or shares. Rows and columns of totals are passed over."""
    table = Table(path, 200, knows=lambda name: re.match(r"hs\b|hs_|hm0", name.lower()))
    if not re.match(r"hs|hm0", plain(table.names[0])) or "tp" in plain(table.headings[0]):
        raise InputError('needs "Hs" over its first column, and a zero-crossing period Tz over each other.', str(path))
    periods = {}
    for column in range(1, table.width):
        if (name := table.names[column]).lower() not in TOTALS:
            try:
                period = (parse_number(name, "." if "." in name else ",") or 0) * table.factor(column, "s")
            except ValueError:
                period = 0
            if not 1 <= period <= 40:
                raise InputError(f"the heading {quoted(name)} must be a period Tz from 1 to 40 s.", str(path))
            periods[column] = period
    states, metres = [], table.factor(0, "m")
    for row in table.rows():
        if not 0 < (height := table.required(row, 0) * metres) <= 30:
            raise InputError("must be a wave height above 0 and up to 30 m.", table.place(row[0], 0))
        for column, period in periods.items():
            if not 0 <= (count := table.number(row, column) or 0) <= 1e15:
                raise InputError("must be a count or a share, 0 or more.", table.place(row[0], column))
            if count:
                states.append((height, period, count))
    if not 0 < len(states) <= MAX_SEA_STATES:
        raise InputError(f"needs from 1 to {MAX_SEA_STATES} sea states with a count above 0.", str(path))
    heights, zero_crossings, counts = np.array(states).T
    return Scatter(heights, zero_crossings, counts / counts.sum())


def read_transfer(path: Path) -> tuple[Floats, Floats]:
    """Rising frequencies in rad/s, and stress amplitude per wave amplitude in MPa/m."""
    table = Table(path, MAX_FREQUENCIES, knows=lambda name: plain(name) in FREQUENCY + PERIOD + STRESS)
    frequency, period, stress = table.find(*FREQUENCY), table.find(*PERIOD), table.find(*STRESS)
    axis = period if frequency is None else frequency
    if axis is None or stress is None:
        raise InputError('needs the columns "frequency [rad/s]" or "period [s]", and "stress [MPa/m]".', str(path))
    if axis == frequency and not table.units[axis] and plain(table.names[axis]) == "frequency":
        raise InputError('the frequency could be in rad/s or Hz. Write "frequency [rad/s]" or "[Hz]".', str(path))
    factors = table.factor(axis, "s" if frequency is None else "rad/s"), table.factor(stress, "MPa/m")
    points: dict[float, float] = {}
    for row in table.rows():
        place, value = table.required(row, axis) * factors[0], table.required(row, stress) * factors[1]
        omega = place if frequency is not None else 2 * math.pi / place if place else -1
        if not 0 <= omega <= 100 or omega in points:
            raise InputError("must be from 0 to 100 rad/s, and differ from the others.", table.place(row[0], axis))
        if not 0 <= value <= 1e4:
            raise InputError("must be an amplitude from 0 to 10 000 MPa/m.", table.place(row[0], stress))
        points[omega] = value
    if len(points) < 2:
        raise InputError("needs at least two frequencies.", str(path))
    frequencies, stresses = np.array(sorted(points.items())).T
    return frequencies, stresses
