"""Where a record has holes: missing values, a logger's no-value marks, blank lines, and jumps of the clock."""

from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.tables.series import Series

JUMP = 10  # usual steps
OFTEN = 0.02  # of the steps
REPEATS = "the time repeats, as it does where several places or load steps are listed"
MARKS = (999, 999.9, 999.99, 999.25, 999.999, 9999, 9999.9, 9999.99, 99999, 999999, 6999, 7999, 32767, 32768)


@dataclass(frozen=True)
class Gap:
    """A hole in a record, with the row where it starts and its cause in words."""

    entry: int  # the first after it
    row: int
    cause: str


def far_marks(values: Floats) -> list[float]:
    """Find the loggers' usual no-value marks that lie far outside the rest of a record.

    A positive mark could more easily be a reading, so it must lie farther out.
    """
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    suspects = [mark for size in MARKS for mark in (-size, size) if lowest - 1e-3 <= mark <= highest + 1e-3]
    if not suspects:
        return []
    large = np.unique(values[np.abs(values) > 998])
    found = [float(value) for mark in suspects for value in large[np.abs(large - mark) < 1e-7 * abs(mark)]]
    if not found:
        return []
    rest = values[np.isfinite(values) & ~np.isin(values, found)]
    if not len(rest):
        return found
    low, high = rest.min(), rest.max()
    return [mark for mark in found if mark < low - (high - low) / 2 or mark > high + 2 * (high - low)]


def find_gaps(series: Series, marked: dict[int, float], is_time: bool) -> list[Gap]:
    """Find the gaps in a record, in order.

    `marked` holds the mark at the start of each run of no-value marks. Holes at either end are no gaps. `is_time` says
    that the series' clock is real time, and no mere counter.
    """
    present = ~np.isnan(series.values)
    first, last = int(present.argmax()), len(present) - int(present[::-1].argmax())
    edges = np.flatnonzero(present[1:] != present[:-1]) + 1
    starts, ends = edges[~present[edges] & (edges < last)], edges[present[edges] & (edges > first)]
    gaps = {
        end: Gap(end, row, f"{marked[start]:g} marks a missing value" if start in marked else "a value is missing")
        for start, end, row in zip(starts.tolist(), ends.tolist(), series.rows(starts), strict=True)
    }
    steps, usual = series.steps, usual_step(series.steps)
    for entry, row in series.blanks:
        runs_on = steps is not None and entry < len(steps) and 0 <= steps[entry] <= JUMP * usual
        if first < entry < last and present[entry - 1] and present[entry] and not runs_on:
            gaps.setdefault(entry, Gap(entry, row, "the line is blank, and no clock runs on across it"))
    if steps is not None and (is_jump := _jumps(steps, usual, series, is_time)) is not None:
        jumps = np.flatnonzero(is_jump[1:] & present[1:] & present[:-1]) + 1
        for entry, row in zip(jumps.tolist(), series.rows(jumps), strict=True):
            against = "" if np.isnan(usual) else f", against a usual step of {usual:.6g}"
            cause = f"the time jumps by {steps[entry]:.6g}{against}"
            gaps[entry] = Gap(entry, row, cause if steps[entry] else REPEATS)
    return sorted(gaps.values(), key=lambda gap: gap.entry)


def _jumps(steps: np.ndarray, usual: float, series: Series, is_time: bool) -> Flags | None:
    """Flag the steps of a clock that are gaps, or give None if there are none.

    Time that goes back or repeats is always a gap. A long step is one only in an evenly sampled record.
    """
    least, most = np.fmin.reduce(steps), np.fmax.reduce(steps)
    is_jump = None
    if (most > JUMP * usual or least < -usual) and _is_even(steps, usual, series.values):
        is_jump = (steps > JUMP * usual * (1 + 1e-6)) | (steps < -usual)
    if is_time and least <= 0:
        is_coarse = series.is_stamped if np.isnan(usual) else _is_coarse(steps, usual)
        is_back = steps < 0 if is_coarse else steps <= 0
        is_jump = is_back if is_jump is None else is_jump | is_back
    return is_jump


def _is_coarse(steps: np.ndarray, usual: float) -> bool:
    """Tell whether a clock repeats only because it is printed with too few digits for its sampling.

    It then repeats often, and moves by one of its last digit: a power of ten, or a minute.
    """
    is_one_digit = abs(np.log10(usual) - np.round(np.log10(usual))) < 1e-3 or usual == 60
    return bool(is_one_digit and np.count_nonzero(steps == 0) >= max(OFTEN * len(steps), 2))


def time_recorded(series: Series, gaps: list[Gap]) -> float:
    """Give the time that a record's samples cover, without its gaps, in the unit of its clock."""
    if series.steps is None:
        return 0.0
    counts = (series.steps > 0) & ~np.isnan(series.values)
    counts[[gap.entry for gap in gaps]] = False
    return float(series.steps.sum(where=counts, dtype=float))


def _forward_steps(steps: np.ndarray) -> np.ndarray:
    """Give a sample of the clock's forward steps.

    A coarse clock stands still between its ticks.
    """
    sample = steps if len(steps) < 300_000 else steps[:: len(steps) // 100_000 | 1]
    return sample[sample > 0]


def usual_step(steps: np.ndarray | None) -> float:
    """Give the median of a clock's forward steps, or NaN if it has none."""
    moving = np.empty(0) if steps is None else _forward_steps(steps)
    return float(np.quantile(moving, 0.5, method="lower")) if len(moving) else np.nan


def _is_even(steps: np.ndarray, usual: float, values: Floats) -> bool:
    """Tell whether a record was sampled at even steps.

    A printed clock is rounded, so its steps may scatter. Those of peaks and valleys scatter too, by nature.
    """
    moving, changes = _forward_steps(steps), np.diff(values[:10_000])
    turning = len(changes) > 1 and (changes[1:] * changes[:-1] < 0).mean() > 0.9
    moving = moving[moving <= JUMP * usual]
    return len(moving) > 2 and bool((np.abs(moving / usual - 1) < (0.02 if turning else 0.55)).mean() >= 0.9)
