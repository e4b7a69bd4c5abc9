"""One form of load in each variant of a case: scaled about its mean, stretched in time, and bent."""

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
    """A loading condition, or the whole load where it has none."""

    keys: LoadForm  # any number may be an array, with a value for each variant
    counted_load: CountedLoad  # of the case itself
    factor: Floats  # of each variant's ranges over the case's
    duration: Floats  # of each variant's cycles over the case's

    @property
    def is_constant(self) -> bool:
        return self.keys.max is not None

    @property
    def counted(self) -> Floats:
        if self.is_constant:
            return self.duration * self._or(self.keys.cycles, 1)
        return self.duration * self.counted_load.peaks.count

    @property
    def ratio(self) -> Floats:
        """Of bending to membrane stress, where they vary together."""
        return self._or(self.keys.bending.ratio if self.keys.bending else None, 0)

    @property
    def lacks_mean(self) -> bool:
        return self.counted_load.is_given_by_ranges and self.keys.mean is None

    def scaled(self, lows: Floats, highs: Floats, variants: slice = ALL) -> NominalCycles:
        """From cycles of the case's own load."""
        mean, factor = self.keys.mean or 0.0, self.factor[variants, None]
        return self.bent(mean + factor * (lows - mean), mean + factor * (highs - mean), variants)

    def bent(self, lows: Floats, highs: Floats, variants: slice = ALL) -> NominalCycles:
        if (bending := self.keys.bending) is None:
            return NominalCycles(lows, highs, np.zeros((1, 1)), np.zeros((1, 1)))
        static, ratio = self._or(bending.static, 0)[variants, None], self.ratio[variants, None]
        return NominalCycles(lows, highs, static + ratio * lows, static + ratio * highs)

    def cycles(self, variants: slice = ALL, among: slice = ALL) -> tuple[NominalCycles, Floats]:
        """With how often each comes in the case's own load."""
        if self.is_constant:
            return self.discrete_ends(), self._or(self.keys.cycles, 1)[:, None]
        cycles = self.counted_load.spectrum.as_cycles()
        return self.scaled(cycles.lows[among], cycles.highs[among], variants), cycles.counts[among]

    def discrete_ends(self, of_largest: bool = False) -> NominalCycles:
        """The lowest and the highest stress, or the ends of the largest cycle. Not for a distribution."""
        keys, peaks = self.keys, self.counted_load.peaks
        assert isinstance(peaks, Cycles)
        if not self.is_constant:
            ends = self.scaled(*np.array(peaks.largest if of_largest else peaks.extremes)[:, None])
            return self.bent(np.minimum(ends.lows, ends.highs), np.maximum(ends.lows, ends.highs))
        lows, highs = (self._or(end, 0)[:, None] for end in (keys.min, keys.max))
        if keys.bending is None or keys.bending.at_max is None:
            return self.bent(lows, highs)
        return NominalCycles(
            lows, highs, *(self._or(end, 0)[:, None] for end in (keys.bending.at_min, keys.bending.at_max))
        )

    def _or(self, value: Each | None, usual: float) -> Floats:
        return np.full(len(self.factor), usual if value is None else value, dtype=float)
