"""A stress history, from a logger's record or from an array."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.loads.channels import (
    account_for_channels,
    choose_columns,
    doubt_a_bare_name,
    doubt_a_bending_channel,
    doubt_a_small_scale,
    doubt_an_unread_clock,
    label,
    refuse_counter,
    refuse_several_places,
    seconds_per_tick,
    stated_interval,
    stress_scale,
)
from fatigue_fe.loads.gaps import Gap, far_marks, find_gaps, time_recorded, usual_step
from fatigue_fe.loads.model import MAX_STRESS, LoadForm
from fatigue_fe.loads.samples import MAX_SAMPLES, Samples
from fatigue_fe.records import PartRead, TableRead, counted
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.series import Series, read_series
from fatigue_fe.tables.skips import LISTED, Skips
from fatigue_fe.tables.table import open_table

WAYS_OUT = 'Fill it, or set load.gaps = "split" to count the parts on either side, or "bridge" to count across it.'
CLIPPED = Quantity(
    "that the record is clipped",
    telling=r"over.?(range|load|flow)|saturat|clipp",
    cure="If so, its largest cycles are lost. Record it again.",
)


@dataclass(frozen=True)
class History:
    """A history of nominal stress, cut at its gaps, with what was noted in reading it."""

    parts: list[Floats]  # the nominal stress in MPa, for each stretch between gaps
    warnings: list[str]
    duration: float | None  # s, without the gaps; None with no clock
    tables: list[TableRead] = field(default_factory=list)


def read_history(load: LoadForm, folder: Path) -> History:
    """Read a load's history from its table or its samples, and scale it to MPa."""
    if isinstance(load.history, Samples):
        series = Series(load.history.values.copy())
        return _cleaned(series, load, load.scale or 1.0, "load.history, sample {}".format, Skips(), None)
    table = open_table(folder / str(load.history), MAX_SAMPLES)
    table, column, clock = choose_columns(table, load.column)
    table = table.wanting({column: "MPa"} | ({} if clock is None else {clock: "s"}))
    refuse_several_places(table, column)
    scale = load.scale or stress_scale(table, column)
    if abs(scale) >= 1:  # no metal stays above 1000 MPa
        table.cells.settle_by(column)
    series = read_series(table, column, clock)
    if np.isnan(series.values).all():
        message = f"column {label(table, column)} holds no numbers. Set load.column to another."
        raise InputError(message, str(table.path), key="load.column")
    warnings = refuse_counter(table, column, series.values)
    account = Account(table, {}, [CLIPPED])
    tick = None if clock is None else seconds_per_tick(table, clock, usual_step(series.steps), account)
    history = _cleaned(series, load, scale, lambda row: table.columns.place(row, column), table.body.skips, tick)
    account.use(column, "stress" if scale == 1 else f"stress, at {scale:.7g} MPa per unit")
    if clock is not None and series.steps is not None:
        account.use(clock, "clock")
    count = sum(map(len, history.parts))
    if history.duration is None and (interval := stated_interval(table)):
        history = replace(history, duration=interval * count)
    if history.duration is None:
        doubt_an_unread_clock(table, account)
    warnings += account_for_channels(table, column, series.values, load.column is not None, account)
    if load.bending is None:
        doubt_a_bending_channel(table, column, account)
    if load.scale:
        doubt_a_small_scale(table, column, table.columns.units[column], load.scale, account)
        account.use_words(r"(?i)%|\bper ?cent\b", "the unit that load.scale converts")
    else:
        doubt_a_bare_name(table, column, account)
        for stated in table.sheet.facts.scales:
            sentence = (
                f"{table.path.name} has {stated}, which is not used. Give load.scale, in MPa per unit of the column."
            )
            account.add(PartRead(kind="line", name=stated, state="open", reason=sentence))
    tables = [account.close(count)]
    return replace(history, warnings=table.sheet.warnings + history.warnings + warnings, tables=tables)


def _cleaned(
    series: Series, load: LoadForm, scale: float, place: Callable[[int], str], skips: Skips, tick: float | None
) -> History:
    """Give a series in MPa, without its missing values, and split at its gaps if the case asks for that.

    `place` names a row for a message, and `tick` is the clock's unit in seconds. The series' own values are changed.
    """
    values, warnings = series.values, []
    marks = far_marks(values) if load.no_value is None else np.ravel(load.no_value).tolist()
    marked = np.flatnonzero(np.isin(values, marks)) if marks else np.empty(0, dtype=int)
    firsts = marked[np.diff(marked, prepend=-2) > 1]
    marks_at = dict(zip(firsts.tolist(), values[firsts].tolist(), strict=True))
    values[marked] = np.nan
    missing = np.flatnonzero(np.isnan(values))
    if len(missing) == len(values):
        message = "has no value, and nor has any other. Check the history and load.no_value."
        raise InputError(message, place(series.rows(missing[:1])[0]), key="load.no_value")
    if max(np.nanmax(values), -np.nanmin(values)) * abs(scale) > MAX_STRESS:
        too_large = np.flatnonzero(np.abs(values) * abs(scale) > MAX_STRESS)[:1]
        fault = f"{values[too_large[0]] * scale:g} MPa is not a stress."
        fix = "Check load.scale, or name the logger's error code in load.no_value."
        raise InputError(f"{fault} {fix}", place(series.rows(too_large)[0]), key="load.scale")
    gaps = find_gaps(series, marks_at, is_time=tick is not None)
    if gaps and load.gaps in (None, "refuse"):
        is_guessed_mark = "marks" in gaps[0].cause and load.no_value is None
        hint = " If it is a reading, set load.no_value = []." if is_guessed_mark else ""
        raise InputError(f"has a gap: {gaps[0].cause}. {WAYS_OUT}{hint}", place(gaps[0].row), key="load.gaps")
    duration = tick and tick * time_recorded(series, gaps)
    skips.add_all("no value", len(missing), series.rows(missing[:LISTED]))
    skips.add_all("blank", len(series.blanks), [row for _, row in series.blanks[:LISTED]])
    if len(missing):
        listed = ", ".join(f"{mark:g}" for mark in set(marks_at.values()))
        named = f" {listed} is taken as a no-value mark." if marks_at else ""
        warnings.append(f"Left out of the history, for want of a value: {counted(len(missing), 'row')}.{named}")
        values = np.delete(values, missing)
    warnings += _gap_warnings(gaps, load.gaps == "split")
    values *= scale
    cuts = np.array([gap.entry for gap in gaps if load.gaps == "split"], dtype=int)
    return History(np.split(values, cuts - np.searchsorted(missing, cuts)), warnings, duration or None)


def _gap_warnings(gaps: list[Gap], split: bool) -> list[str]:
    """Word the warning about a history's gaps, if it has any."""
    if not gaps:
        return []
    listed = "; ".join(f"row {gap.row}, where {gap.cause}" for gap in gaps[:5])
    named = f"{counted(len(gaps), 'gap')}: {listed}{'; and more' if len(gaps) > 5 else ''}"
    if split:
        return [f"The history is split at {named}. Cycles that span a gap are not counted."]
    return [f"The history is counted across {named}. What was lost there is not counted."]
