"""One loading condition as cycles of nominal stress, for each variant of a case."""

from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.stress.response import NominalCycles
from fatigue_fe.fatigue.spectra import Cycles
from fatigue_fe.loads.counted_load import CountedLoad
from fatigue_fe.loads.model import LoadForm

ALL = slice(None)


@dataclass(frozen=True)
class LoadingCondition:
    """One entry of load.condition, or the whole load where the case has no conditions.

    A long history is counted only once, with the case's own values. Each variant then scales that count's ranges
    about load.mean, or about zero, and multiplies its numbers of cycles.
    """

    stated: LoadForm  # as the case file gives them, with the variants' values
    counted_load: CountedLoad  # with the case's own values
    range_factor: Floats  # (variant,): on the counted ranges
    count_factor: Floats  # (variant,): on the counted numbers of cycles

    @property
    def is_constant(self) -> bool:
        """Whether this is constant amplitude, given by max and min."""
        return self.stated.max is not None

    @property
    def is_discrete(self) -> bool:
        """Whether it has cycles with known ends. A Weibull distribution and waves have none."""
        return isinstance(self.counted_load.peaks, Cycles)

    @property
    def cycle_count(self) -> Floats:
        """The number of its cycles in the load as given, (variant,)."""
        if self.is_constant:
            return self.count_factor * self._per_variant(self.stated.cycles, 1)
        return self.count_factor * self.counted_load.peaks.count

    @property
    def bending_ratio(self) -> Floats:
        """The bending stress over the membrane stress that it varies with, (variant,)."""
        return self._per_variant(self.stated.bending.ratio if self.stated.bending else None, 0)

    def scaled(self, lows: Floats, highs: Floats, variants: slice = ALL) -> NominalCycles:
        """Turn the ends of some counted cycles into these variants' own cycles."""
        mean, factor = self.stated.mean or 0.0, self.range_factor[variants, None]
        return self.with_bending(mean + factor * (lows - mean), mean + factor * (highs - mean), variants)

    def with_bending(self, lows: Floats, highs: Floats, variants: slice = ALL) -> NominalCycles:
        """Add to cycles of membrane stress the bending stress that goes with each end."""
        if self.stated.bending is None:
            return NominalCycles(lows, highs, np.zeros((1, 1)), np.zeros((1, 1)))
        static = self._per_variant(self.stated.bending.static, 0)[variants, None]
        ratio = self.bending_ratio[variants, None]
        return NominalCycles(lows, highs, static + ratio * lows, static + ratio * highs)

    def cycles(self, variants: slice = ALL, among: slice = ALL) -> tuple[NominalCycles, Floats]:
        """Give the cycles, or the slice `among` of them, and how often each comes before `count_factor`.

        A distribution is cut into narrow bins. Constant amplitude is one cycle, and always comes for all variants.
        """
        if self.is_constant:
            return self.discrete_ends(), self._per_variant(self.stated.cycles, 1)[:, None]
        cycles = self.counted_load.spectrum.as_cycles()
        return self.scaled(cycles.lows[among], cycles.highs[among], variants), cycles.counts[among]

    def largest_cycles(self, is_linear: bool) -> list[NominalCycles]:
        """List the cycles that may have the largest range at a site. The condition must be discrete."""
        peaks = self.counted_load.peaks
        assert isinstance(peaks, Cycles)
        if self.is_constant:
            return [self.discrete_ends()]
        return [self._between(*ends) for ends in peaks.outermost[: 1 if is_linear else None]]

    def discrete_ends(self) -> NominalCycles:
        """Give one cycle from the lowest stress to the highest, which may be of different blocks.

        The condition must be discrete.
        """
        peaks, bending = self.counted_load.peaks, self.stated.bending
        assert isinstance(peaks, Cycles)
        if not self.is_constant:
            return self._between(*peaks.extremes)
        lows, highs = (self._per_variant(end, 0)[:, None] for end in (self.stated.min, self.stated.max))
        if bending is None or bending.at_max is None:
            return self.with_bending(lows, highs)
        at_low, at_high = (self._per_variant(end, 0)[:, None] for end in (bending.at_min, bending.at_max))
        return NominalCycles(lows, highs, at_low, at_high)

    def _between(self, low: float, high: float) -> NominalCycles:
        ends = self.scaled(np.array([low]), np.array([high]))
        # A negative load.scale swaps the ends.
        return self.with_bending(np.minimum(ends.lows, ends.highs), np.maximum(ends.lows, ends.highs))

    def _per_variant(self, value: Each | None, default: float) -> Floats:
        return np.full(len(self.range_factor), default if value is None else value, dtype=float)
