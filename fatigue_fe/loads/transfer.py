"""Reading a transfer function: of one heading or many, as a wide table, a long one, or HydroStar's file."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.model import plain
from fatigue_fe.records import TableRead, digits
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.table import Table, open_table
from fatigue_fe.tables.units import conversion, kind_of

MAX_FREQUENCIES, MAX_HEADINGS, MAX_POINTS = 10_000, 361, 200_000
FREQUENCY, PERIOD, AMPLITUDE = ("frequency", "omega", "ω"), ("period",), ("stress", "rao", "amplitude", "moment")
HEADING = ("heading", "waveheading", "direction", "wavedirection", "dir", "beta", "β")
DEGREES = re.compile(r"(?i)(?:heading|dir|beta|β)?[\s_=]*([-+]?\d{1,3}(?:[.,]\d+)?)\s*(?:°|deg)?")
STRESS, MOMENT = "MPa/m", "MN.m/m"  # the second over a section modulus in m³ is the first
MOTIONS = ("m/m", "deg/m", "°/m", "rad/m", "rad/rad", "deg/deg", "m/s/m", "m/s2/m", "m/s²/m")
KNOT = 1852 / 3600  # m/s


@dataclass(frozen=True)
class Amplitudes:
    """The amplitudes of a transfer function at one heading."""

    frequencies: Floats  # rising, rad/s
    values: Floats  # per m of wave amplitude


@dataclass(frozen=True)
class Transfer:
    """A transfer function as it was read: of stress in MPa/m, or of moment in MN·m/m."""

    curves: dict[float | None, Amplitudes]  # by heading in degrees, where 180 is head seas; None where none is named
    is_moment: bool
    speed: float  # knots
    warnings: list[str]
    table: TableRead


def read_transfer(path: Path) -> Transfer:
    """Read a transfer function of stress or of bending moment, per wave amplitude."""
    table = open_table(path, MAX_POINTS, knows=lambda name: plain(name) in FREQUENCY + PERIOD + AMPLITUDE + HEADING)
    columns = table.columns
    frequency, amplitude, heading = columns.find(*FREQUENCY), columns.find(*AMPLITUDE), columns.find(*HEADING)
    axis = columns.find(*PERIOD) if frequency is None else frequency
    named = (DEGREES.fullmatch(name) for name in columns.names)
    wide: dict[int, float | None] = {n: float(found[1].replace(",", ".")) for n, found in enumerate(named) if found}
    places = wide if amplitude is None else {amplitude: None}
    if axis is None or not places:
        message = 'needs "frequency [rad/s]" or "period [s]", and "stress [MPa/m]" or a column for each heading.'
        raise table.lacks(message)
    table, unit = _with_units(table, list(places))
    axis_unit = "s" if frequency is None else "rad/s"
    table = table.wanting({axis: axis_unit})
    if axis == frequency and not table.columns.units[axis] and plain(columns.names[axis]) == "frequency":
        raise InputError('the frequency could be in rad/s or Hz. Write "frequency [rad/s]" or "[Hz]".', str(path))
    factors = {place: table.columns.factor(place, unit) for place in places}
    factors[axis] = table.columns.factor(axis, axis_unit)
    if heading is not None:
        factors[heading] = table.columns.factor(heading, "deg")
    most = 1e4 if unit == STRESS else 1e6
    points: dict[float | None, dict[float, float]] = {}
    for count, row in enumerate(table.body.rows(), 1):
        values = {place: table.cells.required(row, place) * factor for place, factor in factors.items()}
        omega = values[axis]
        if frequency is None:
            omega = 2 * math.pi / values[axis] if values[axis] else -1  # a period of 0 is refused below
        for place, degrees in places.items():
            curve = points.setdefault(degrees if heading is None else round(values[heading], 1), {})
            if not 0 <= omega <= 100 or omega in curve:
                message = "must be from 0 to 100 rad/s, and differ from the others."
                raise InputError(message, columns.place(row[0], axis))
            if not 0 <= values[place] <= most:
                raise InputError(f"must be an amplitude from 0 to {digits(most)} {unit}.", columns.place(row[0], place))
            curve[omega] = values[place]
        if len(points) > MAX_HEADINGS or count * len(places) > MAX_POINTS or len(curve) > MAX_FREQUENCIES:
            limits = f"{MAX_HEADINGS} headings, {MAX_FREQUENCIES} frequencies or {MAX_POINTS} points"
            raise InputError(f"has more than {limits}. Thin it.", str(path))
    if min(map(len, points.values()), default=0) < 2:
        raise InputError("needs at least two frequencies.", str(path))
    what = "stress" if unit == STRESS else "moment"
    used = {
        place: f"{what} per wave amplitude" if degrees is None else f"{what} at {degrees:g}°"
        for place, degrees in places.items()
    }
    used[axis] = "wave period" if frequency is None else "wave frequency"
    if heading is not None:
        used[heading] = "heading"
    curves = {degrees: Amplitudes(*np.array(sorted(curve.items())).T) for degrees, curve in points.items()}
    return Transfer(curves, unit == MOMENT, _speed(table), table.sheet.warnings, Account(table, used).close(count))


def _with_units(table: Table, places: list[int]) -> tuple[Table, str]:
    """Settle the units of the columns of amplitudes, and give the table and the unit to read them in.

    A column of one heading takes the unit of the table's title.
    """
    columns, titles = table.columns, " ".join(table.columns.preamble.values())
    titled = tuple(re.findall(r"[\[(]([^\])]*/m)[\])]", titles))
    for place in (place for place in places if kind_of(columns.units[place]) == "angle"):
        columns = columns.with_unit(place, "")
    columns = replace(columns, stated=columns.stated + titled).with_stated(dict.fromkeys(places, STRESS))
    unit = columns.units[places[0]]
    if unit.lower() in MOTIONS or "motion" in table.sheet.facts.get("type", "").lower():
        message = f"is a motion, in {unit}. Give a stress or a bending moment per wave amplitude."
        raise InputError(message, str(table.path))
    if not unit and plain(columns.names[places[0]]) == "moment":
        raise InputError('needs the unit of its moment, as in "moment [kN.m/m]".', str(table.path))
    return replace(table, columns=columns), MOMENT if unit and conversion(unit, MOMENT) else STRESS


def _speed(table: Table) -> float:
    """Give the forward speed that the file states, in knots, or else 0."""
    with suppress(ValueError):
        speed = float(table.sheet.facts.get("speed") or 0) / KNOT
        if 0 <= speed <= 100:
            return speed
    raise InputError("has a forward speed that is no number of m/s. Export it again.", str(table.path))
