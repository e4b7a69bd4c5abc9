"""The load of each variant of a case: one spectrum, scaled about its mean and stretched in time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.case import AnyCase, JointCase
from fatigue_fe.assessment.stress.response import LINEAR, Span
from fatigue_fe.fatigue.spectra import Cycles
from fatigue_fe.inputs.model import Effect, role_of
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.loads.loading import Loading

POWERS = {Effect.SCALE: 1, Effect.INVERSE_SCALE: -1}


@dataclass(frozen=True)
class Loads:
    """`loading` is that of the case itself, and `count` the number of variants."""

    variants: Variants[AnyCase]
    loading: Loading
    count: int = 1

    @property
    def varied(self) -> AnyCase:
        return self.variants.varied

    @property
    def lacks_mean(self) -> bool:
        return self.loading.by_ranges and self.varied.load.mean is None

    def each(self, value: Each) -> Floats:
        return np.full(self.count, value, dtype=float)

    @cached_property
    def factor(self) -> Floats:
        """Of each variant's ranges over the case's."""
        factor = np.ones(self.count)
        for key, value, field, _ in self.variants.case.load.values("load.") if self.variants.columns else ():
            if key in self.variants.columns and (role := role_of(field, Effect)) in POWERS:
                factor *= (self.variants.columns[key] / value) ** POWERS[role]
        return factor

    @cached_property
    def duration(self) -> Floats:
        """Of each variant's cycles over the case's. Only in waves does a longer time mean more cycles."""
        years, own = self.varied.load.years, self.variants.case.load.years
        return self.each(years / own if self.loading.seaway and years is not None and own else 1)

    @cached_property
    def counted(self) -> Floats:
        """Cycles in the load as given."""
        if self.loading.constant_amplitude:
            return self.each(1 if self.varied.load.cycles is None else self.varied.load.cycles)
        return self.loading.peaks.count * self.duration

    @cached_property
    def ends(self) -> Floats:
        """(variant, 2): the lowest and the highest nominal stress."""
        if (load := self.varied.load).min is not None and load.max is not None:
            return np.column_stack([self.each(load.min), self.each(load.max)])
        extremes = self.loading.peaks.extremes(self.duration * self._repeats_in_service)
        return np.sort(self.scaled(np.column_stack([self.each(end) for end in extremes])), axis=1)

    @cached_property
    def largest_cycle(self) -> Floats:
        """(variant, 2): its two ends. Among blocks, it need not reach both of the load's."""
        if self.loading.constant_amplitude or not isinstance(peaks := self.loading.peaks, Cycles):
            return self.ends
        return np.sort(self.scaled(np.array(peaks.largest)), axis=1)

    @property
    def _repeats_in_service(self) -> Floats:
        """A distribution's peak grows with the time, which is the longer of the load as given and the required life."""
        once = self.measures(np.ones(self.count))
        return np.max([np.ones(self.count), *(life / once[name] for name, life in self.required.items())], axis=0)

    @property
    def required(self) -> dict[str, float]:
        return self.varied.fatigue.required

    def measures(self, repeats: Floats) -> dict[str, Floats]:
        """A life of so many repeats of the load, in each measure that the load allows."""
        life = {"cycles": repeats * np.where(self.counted > 0, self.counted, 1)}
        if not self.loading.constant_amplitude or self.varied.load.cycles is not None:
            life["repeats"] = repeats
        if self.varied.load.years is not None:
            life["years"] = repeats * self.varied.load.years
        return life

    def life_at(self, damage: Floats) -> dict[str, Floats]:
        """From Miner's sum for each time that the load comes."""
        assert self.varied.fatigue.allowable_damage is not None
        with np.errstate(divide="ignore"):
            return self.measures(self.varied.fatigue.allowable_damage / self.each(damage))

    def scaled(self, stress: Floats, variants: slice = slice(None)) -> Floats:
        """(variant, stress), from nominal stresses of the case's own load."""
        mean = self.variants.case.load.mean or 0.0
        return mean + self.factor[variants, None] * (stress - mean)

    @property
    def span(self) -> Span:
        """What the solve of a single joint must cover."""
        case, (low, high) = self.variants.case, self.ends[0].tolist()
        if isinstance(case, JointCase) and case.straightens:
            return Span(low, high, curved=high > low)
        return LINEAR
