"""The highest and the lowest load, which decide on yield, buckling, peening's limits and fracture.

Counted cycles have ends, and their peak is the largest of those. A distribution of ranges has no largest one. Its peak
is the stress that is exceeded once in the time that the joint must last, in all such conditions together.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.stress.response import NominalCycles
from fatigue_fe.fatigue.spectra import Weibulls

FEWEST_CYCLES = 1e4  # a peak is never taken from fewer, however short the load and the required life
HALVINGS = 30


@dataclass(frozen=True)
class Distribution:
    """A condition that is a distribution of ranges, with its cycles in the time that the joint must last."""

    condition: LoadingCondition
    spectrum: Weibulls
    counts: Floats  # (variant,)


def distributions_of(conditions: Sequence[LoadingCondition], repeats: Floats) -> list[Distribution]:
    """List the conditions that are distributions, as they come in so many repeats of the load."""
    found = [(one, one.counted_load.peaks) for one in conditions if isinstance(one.counted_load.peaks, Weibulls)]
    if not found:
        return []
    lengthened = np.maximum(FEWEST_CYCLES / sum(repeats * one.cycle_count for one, _ in found), 1)
    return [Distribution(one, spectrum, repeats * one.cycle_count * lengthened) for one, spectrum in found]


def exceeded_once(
    distributions: Sequence[Distribution], levels: Sequence[Each], gains: Sequence[Each]
) -> tuple[Floats, NDArray[np.intp]]:
    """Find the stress that is exceeded once by all distributions together, and which of them exceeds it most often.

    In each distribution, a cycle reaches its level + its gain × the cycle's range. So with the mean as the level and a
    gain of 0.5, this finds the highest stress.
    """
    factors = [one.condition.range_factor for one in distributions]
    slopes = [np.maximum(np.abs(gain * factor), 1e-30) for gain, factor in zip(gains, factors, strict=True)]
    lines = list(zip(distributions, levels, slopes, strict=True))
    # The answer lies between the stresses that each would give if it had all the cycles.
    probability = 1 / sum(one.counts for one in distributions)
    alone = [level + slope * one.spectrum.range_exceeded(probability) for one, level, slope in lines]
    low, high = np.min(alone, axis=0), np.max(alone, axis=0)
    exceeding = [one.counts for one in distributions]
    for _ in range(HALVINGS if len(distributions) > 1 else 0):
        middle = (low + high) / 2
        exceeding = [one.counts * one.spectrum.share_above((middle - level) / slope) for one, level, slope in lines]
        low, high = np.where(sum(exceeding) > 1, (middle, high), (low, middle))
    return high, np.argmax(exceeding, axis=0)


def peak_cycle(conditions: Sequence[LoadingCondition], distributions: Sequence[Distribution]) -> NominalCycles:
    """Give one cycle from the lowest membrane stress to the highest. Each end has its own condition's bending."""
    candidates = [condition.discrete_ends() for condition in conditions if condition.is_discrete]
    if distributions:
        means, halves = [one.spectrum.mean for one in distributions], [0.5] * len(distributions)
        high, has_highest = exceeded_once(distributions, means, halves)
        compression, has_lowest = exceeded_once(distributions, [-mean for mean in means], halves)
        each = [one.condition.with_bending(-compression[:, None], high[:, None]) for one in distributions]
        candidates.append(_picked(NominalCycles.joined(each), has_lowest, has_highest))
    joined = NominalCycles.joined(candidates)
    return _picked(joined, joined.lows.argmin(axis=1), joined.highs.argmax(axis=1))


def face_extremes(
    conditions: Sequence[LoadingCondition], distributions: Sequence[Distribution], face: int
) -> tuple[Floats, Floats]:
    """Give the lowest and the highest nominal stress on one face: the top for 1, or the bottom for -1."""
    stresses = [end[:, 0] for one in conditions if one.is_discrete for end in one.discrete_ends().on_face(face)]
    if distributions:
        at_rest = [one.condition.scaled(*np.full((2, 1), one.spectrum.mean)) for one in distributions]
        means = [cycle.on_face(face)[0][:, 0] for cycle in at_rest]
        gains = [(1 + face * one.condition.bending_ratio) / 2 for one in distributions]
        stresses.append(-exceeded_once(distributions, [-mean for mean in means], gains)[0])
        stresses.append(exceeded_once(distributions, means, gains)[0])
    return np.min(stresses, axis=0), np.max(stresses, axis=0)


def rarest_cycles(distributions: Sequence[Distribution]) -> list[NominalCycles]:
    """Give each distribution's largest cycle.

    Its range is the one that this distribution exceeds once in the cycles of them all. It is cut to the range that
    all of them together exceed once, since a rough condition may have only a few of those cycles.
    """
    if not distributions:
        return []
    cycles, probability = [], 1 / sum(one.counts for one in distributions)
    of_all, _ = exceeded_once(distributions, [0.0] * len(distributions), [1.0] * len(distributions))
    for one in distributions:
        own = np.abs(one.condition.range_factor) * one.spectrum.range_exceeded(probability)
        amplitude = np.minimum(own, of_all)[:, None] / 2
        cycles.append(one.condition.with_bending(one.spectrum.mean - amplitude, one.spectrum.mean + amplitude))
    return cycles


def _picked(cycles: NominalCycles, low_from: NDArray[np.intp], high_from: NDArray[np.intp]) -> NominalCycles:
    """Make one cycle for each variant, from the low end of one of these cycles and the high end of another."""
    rows = np.arange(len(cycles.lows))[:, None]
    low, high = (rows, low_from[:, None]), (rows, high_from[:, None])
    return NominalCycles(cycles.lows[low], cycles.highs[high], cycles.bending_at_low[low], cycles.bending_at_high[high])
