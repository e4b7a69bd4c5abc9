"""Rainflow counting after ASTM E1049, with no binning.

A cycle that lies within both its neighbours closes whatever else happens, so numpy takes those out in bulk.
The `rainflow` package counts the few points that are left, by the standard's own steps.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import rainflow

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.spectra import Cycles

CHUNK = 1 << 16  # samples at a time, which stay in the cache
# A pass over a chunk, or over the whole, must close this share of its points for another to pay.
WORTH_IN_CHUNK, WORTH_IN_WHOLE = 0.3, 0.005


@dataclass(frozen=True)
class Count:
    """The two rainflow counts of a history: as it stands, and as it repeats."""

    once: Cycles  # what is left over counts as half cycles
    repeating: Cycles  # the history comes again, which closes them


def count_cycles(parts: Iterable[Floats]) -> Count:
    """Count the rainflow cycles of a history, each of its parts on its own.

    The first and last samples count, and a plateau is one point.
    """
    closed: list[tuple[Floats, Floats]] = []
    once: list[tuple[float, float, float]] = []
    repeating: list[tuple[float, float, float]] = []
    for samples in parts:
        chunks = (_reversals(samples[start : start + CHUNK]) for start in range(0, len(samples), CHUNK))
        rest = np.concatenate([_take_closed(points, closed, WORTH_IN_CHUNK) for points in chunks])
        rest = _take_closed(_reversals(rest), closed, WORTH_IN_WHOLE)
        once += _count_by_astm(rest.tolist())
        peak = int(rest.argmax())
        repeating += _count_by_astm([*rest[peak:].tolist(), *rest[: peak + 1].tolist()])
    # The two counts share their arrays of ends: each gives the other's own cycles a count of 0.
    high, low, count = np.array(once + repeating).reshape(-1, 3).T
    highs, lows = (np.concatenate([*(pair[end] for pair in closed), last]) for end, last in enumerate((high, low)))
    common, of_once = np.ones(len(highs) - len(high)), np.arange(len(high)) < len(once)
    return Count(*(Cycles(highs, lows, np.concatenate([common, count * own])) for own in (of_once, ~of_once)))


def _reversals(samples: Floats) -> Floats:
    """Keep the peaks and valleys of a history, and its two ends."""
    moved = samples[1:] != samples[:-1]
    if not moved.all():
        samples = samples[np.concatenate([[True], moved])]
    rising, keep = samples[1:] > samples[:-1], np.ones(len(samples), dtype=bool)
    keep[1:-1] = rising[1:] != rising[:-1]
    return samples.compress(keep)


def _take_closed(points: Floats, closed: list[tuple[Floats, Floats]], worth: float) -> Floats:
    """Move the highs and lows of enclosed cycles to `closed`, pass by pass, and return the other points."""
    while len(points) > 3:
        ranges = np.abs(points[1:] - points[:-1])
        enclosed = (ranges[1:-1] <= ranges[:-2]) & (ranges[1:-1] <= ranges[2:])
        # Two equal ranges side by side share a point, so only the one at an even place is taken.
        enclosed[1::2] &= ~enclosed[:-1:2]
        enclosed[1:-1:2] &= ~enclosed[2::2]
        starts = np.flatnonzero(enclosed) + 1
        first, second = points[starts], points[starts + 1]
        closed.append((np.maximum(first, second), np.minimum(first, second)))
        keep = np.ones(len(points), dtype=bool)
        keep[starts] = keep[starts + 1] = False
        points = points.compress(keep)
        if 2 * len(starts) < worth * len(keep):
            break
    return points


def _count_by_astm(points: list[float]) -> list[tuple[float, float, float]]:
    """Count these points by the steps of ASTM E1049, and give each cycle's high, low and count."""
    points = [*points, points[-1]]  # the package finds nothing in two points, and passes over a repeated one
    cycles = rainflow.extract_cycles(points)
    found = ((points[start], points[end], count) for size, _, count, start, end in cycles if size)
    return [(max(first, second), min(first, second), count) for first, second, count in found]
