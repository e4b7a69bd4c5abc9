"""The highest load. For distributions it is the stress that is passed once, in all conditions together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.stress.response import NominalCycles
from fatigue_fe.fatigue.spectra import Cycles, Weibulls

FEWEST_CYCLES = 1e4


@dataclass(frozen=True)
class Tail:
    """A condition's distribution, as it comes in the time that the joint must last."""

    condition: LoadingCondition
    spectrum: Weibulls
    counts: Floats  # of each variant


def tails_of(conditions: Sequence[LoadingCondition], repeats: Floats) -> list[Tail]:
    found = [
        (condition, condition.counted_load.peaks)
        for condition in conditions
        if isinstance(condition.counted_load.peaks, Weibulls)
    ]
    total = sum(repeats * condition.counted for condition, _ in found)
    return [
        Tail(condition, spectrum, repeats * condition.counted * np.maximum(FEWEST_CYCLES / total, 1))
        for condition, spectrum in found
    ]


def passed_once(
    tails: Sequence[Tail], levels: Sequence[Each], gains: Sequence[Each]
) -> tuple[Floats, NDArray[np.intp]]:
    """The value of level + gain·range that is passed once in all, and the tail that passes it most often."""
    sizes = [np.maximum(np.abs(gain * tail.condition.factor), 1e-30) for tail, gain in zip(tails, gains, strict=True)]
    share = 1 / sum(tail.counts for tail in tails)
    each = [
        level + size * tail.spectrum.range_exceeded(share)
        for tail, level, size in zip(tails, levels, sizes, strict=True)
    ]
    low, high = np.min(each, axis=0), np.max(each, axis=0)
    passes = [tail.counts for tail in tails]
    for _ in range(30 * (len(tails) > 1)):
        middle = (low + high) / 2
        passes = [
            tail.counts * tail.spectrum.share_above((middle - level) / size)
            for tail, level, size in zip(tails, levels, sizes, strict=True)
        ]
        low, high = np.where(sum(passes) > 1, (middle, high), (low, middle))
    return high, np.argmax(passes, axis=0)


def peak_cycle(conditions: Sequence[LoadingCondition], tails: Sequence[Tail]) -> NominalCycles:
    """The lowest and the highest membrane stress, each with the bending of the condition that has it."""
    found = [condition.discrete_ends() for condition in conditions if isinstance(condition.counted_load.peaks, Cycles)]
    if tails:
        (low, lowest), (high, highest) = (
            passed_once(tails, [sign * tail.spectrum.mean for tail in tails], [0.5] * len(tails)) for sign in (-1, 1)
        )
        found.append(
            _picked(
                NominalCycles.joined([tail.condition.bent(-low[:, None], high[:, None]) for tail in tails]),
                lowest,
                highest,
            )
        )
    both = NominalCycles.joined(found)
    return _picked(both, both.lows.argmin(axis=1), both.highs.argmax(axis=1))


def face_extremes(conditions: Sequence[LoadingCondition], tails: Sequence[Tail], sign: int) -> tuple[Floats, Floats]:
    """The lowest and the highest nominal stress on the top face for 1, or the bottom one for -1."""
    found = [
        end[:, 0]
        for condition in conditions
        if isinstance(condition.counted_load.peaks, Cycles)
        for end in condition.discrete_ends().on_face(sign)
    ]
    if tails:
        levels = [tail.condition.scaled(*np.full((2, 1), tail.spectrum.mean)).on_face(sign)[0][:, 0] for tail in tails]
        gains = [(1 + sign * tail.condition.ratio) / 2 for tail in tails]
        found += [way * passed_once(tails, [way * level for level in levels], gains)[0] for way in (-1, 1)]
    return np.min(found, axis=0), np.max(found, axis=0)


def rarest_cycles(tails: Sequence[Tail]) -> list[NominalCycles]:
    """Of each distribution: no larger than the range that is passed once in all, and no rarer than once in all."""
    if not tails:
        return []
    cycles, in_all = [], passed_once(tails, [0.0] * len(tails), [1.0] * len(tails))[0]
    for tail in tails:
        own = np.abs(tail.condition.factor) * tail.spectrum.range_exceeded(1 / sum(tail.counts for tail in tails))
        half = np.minimum(own, in_all)[:, None] / 2
        cycles.append(tail.condition.bent(tail.spectrum.mean - half, tail.spectrum.mean + half))
    return cycles


def _picked(cycles: NominalCycles, lowest: NDArray[np.intp], highest: NDArray[np.intp]) -> NominalCycles:
    def of(values: Floats, indices: NDArray[np.intp]) -> Floats:
        return np.take_along_axis(values, indices[:, None], axis=1)

    return NominalCycles(
        of(cycles.lows, lowest),
        of(cycles.highs, highest),
        of(cycles.bending_at_low, lowest),
        of(cycles.bending_at_high, highest),
    )
