"""Reading a transfer function: of one heading or many, as a wide table, a long one, or HydroStar's file."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.loads.transfer_columns import (
    FREQUENCY,
    MOMENT,
    PERIOD,
    QUANTITIES,
    STRESS,
    Layout,
    account_for_kind,
    find_layout,
    is_known,
    stated_heading,
    stated_speed,
)
from fatigue_fe.records import TableRead, digits
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.table import Table, open_table

MAX_FREQUENCIES, MAX_HEADINGS, MAX_POINTS = 10_000, 361, 200_000

Points = dict[float | None, dict[float, float]]  # the amplitudes, by heading and by frequency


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
    speed: float | None  # knots, if the file states it
    warnings: list[str]
    table: TableRead


def read_transfer(path: Path, has_mean: bool = False) -> Transfer:
    """Read a transfer function of stress or of bending moment, per wave amplitude.

    `has_mean` says that the case gives the mean stress, so that the file's own is not needed.
    """
    table, layout = find_layout(open_table(path, MAX_POINTS, knows=is_known))
    what = "stress" if layout.unit == STRESS else "moment"
    used = {
        place: f"{what} per wave amplitude" if degrees is None else f"{what} at {degrees:g}°"
        for place, degrees in layout.amplitudes.items()
    }
    account = Account(table, used if layout.heading is None else used | {layout.heading: "heading"}, QUANTITIES)
    account_for_kind(table, layout.unit, has_mean, account)
    speed = stated_speed(table, account)
    points, count = _points(table, layout)
    if min(map(len, points.values()), default=0) < 2:
        raise InputError("needs at least two frequencies.", str(path))
    if None in points:
        points = {stated_heading(account): points[None]}
    if layout.is_by_period:
        account.use(layout.axis, "wave period", PERIOD)
    else:
        account.use(layout.axis, "wave frequency", FREQUENCY)
        _account_for_period(table, layout, account)
    curves = {degrees: Amplitudes(*np.array(sorted(curve.items())).T) for degrees, curve in points.items()}
    return Transfer(curves, layout.unit == MOMENT, speed, table.sheet.warnings, account.close(count))


def _points(table: Table, layout: Layout) -> tuple[Points, int]:
    """Read the amplitudes, and count the rows."""
    columns, axis, heading = table.columns, layout.axis, layout.heading
    factors = {place: columns.factor(place, layout.unit) for place in layout.amplitudes}
    factors[axis] = columns.factor(axis, "s" if layout.is_by_period else "rad/s")
    if heading is not None:
        factors[heading] = columns.factor(heading, "deg")
    most, count = 1e4 if layout.unit == STRESS else 1e6, 0
    points: Points = {}
    for count, row in enumerate(table.body.rows(), 1):
        values = {place: table.cells.required(row, place) * factor for place, factor in factors.items()}
        omega = values[axis]
        if layout.is_by_period:
            omega = 2 * math.pi / values[axis] if values[axis] else -1  # a period of 0 is refused below
        for place, degrees in layout.amplitudes.items():
            curve = points.setdefault(degrees if heading is None else round(values[heading], 1), {})
            if not 0 <= omega <= 100:
                raise InputError("must be from 0 to 100 rad/s.", columns.place(row[0], axis))
            if omega in curve:
                message = "comes twice for one heading. Keep one speed, draught and place in a file."
                raise InputError(message, columns.place(row[0], axis))
            if not 0 <= values[place] <= most:
                message = f"must be an amplitude from 0 to {digits(most)} {layout.unit}."
                raise InputError(message, columns.place(row[0], place))
            curve[omega] = values[place]
        if len(points) > MAX_HEADINGS or count * len(layout.amplitudes) > MAX_POINTS or len(curve) > MAX_FREQUENCIES:
            limits = f"{MAX_HEADINGS} headings, {MAX_FREQUENCIES} frequencies or {MAX_POINTS} points"
            raise InputError(f"has more than {limits}. Thin it.", str(table.path))
    return points, count


def _account_for_period(table: Table, layout: Layout, account: Account) -> None:
    """Take a column of periods beside the frequencies for a label, if it says the same."""
    if (place := PERIOD.column_in(table.columns)) is not None:
        factor = table.columns.factor(layout.axis, "rad/s") / (2 * math.pi)
        pairs = ((table.cells.number(row, place), table.cells.required(row, layout.axis)) for row in table.body.rows())
        if all(not (period and omega) or abs(period * omega * factor - 1) < 0.03 for period, omega in pairs):
            account.label(place, "it repeats the frequency")
