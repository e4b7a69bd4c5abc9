"""From a response and a load to lives, for one case or for many variants of it at once."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import AnyCase
from fatigue_fe.assessment.details import Detail, Method, list_details
from fatigue_fe.assessment.loads import Loads
from fatigue_fe.assessment.response import Response
from fatigue_fe.fatigue.curves import capped, mean_stress_factor
from fatigue_fe.fatigue.loading import Loading
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.inputs.variants import Variants

LONGEST_LIFE = 1e100  # cycles; a longer one is round-off on no stress at all
BATCH = 1 << 17  # cycles, of all variants together, that are mapped at a time


@dataclass(frozen=True)
class Lives:
    variants: Variants[AnyCase]
    loading: Loading
    response: Response

    @cached_property
    def loads(self) -> Loads:
        return Loads(self.variants, self.loading, len(self.response.span))

    @cached_property
    def details(self) -> list[Detail]:
        return list(list_details(self.variants, self.response.readings, self.loading.constant_amplitude))

    @cached_property
    def stress_ends(self) -> Floats:
        """(variant, reading, 2): the stress at the lowest and at the highest load."""
        return self.response.at(self.loads.ends)

    @cached_property
    def ranges(self) -> Floats:
        """(variant, reading): the difference between those two."""
        return np.abs(self.stress_ends[..., 1] - self.stress_ends[..., 0])

    @cached_property
    def hot_spot_range(self) -> Floats:
        """The largest toe's."""
        return self.ranges[:, self.toes].max(axis=1)

    @property
    def toes(self) -> list[int]:
        """The places of the hot spots among the readings."""
        return self.response.places("hot_spot")

    @cached_property
    def damages(self) -> Floats:
        """(variant, detail): Miner's sum for each time that the load comes."""
        damages = np.column_stack([self._damage(detail) for detail in self.details])
        return np.where(damages * LONGEST_LIFE > self.loads.counted[:, None], damages, 0)

    @cached_property
    def once(self) -> "Lives":
        """Under the load as given, in which a history's half cycles stay open."""
        if self.loading.once is None:
            return self
        return replace(self, loading=replace(self.loading, spectrum=self.loading.once, once=None))

    @cached_property
    def chosen(self) -> list[int]:
        """The details that the design check uses."""
        return self._of_method(self.variants["fatigue.method"] or "hot_spot")

    @property
    def is_proportional(self) -> bool:
        """Whether a cycle's damage depends on its nominal range alone. Grips shift the mean, but not the range."""
        return self.variants.case.fatigue.residual_stress == "high" and self.response.is_straight

    def worst(self, method: Method | None = None) -> np.ndarray:
        """The detail with the shortest life, by one method or by those that the case chooses."""
        among = np.array(self._of_method(method) if method else self.chosen)
        damages = self.damages[:, among]
        stressed = self.ranges[:, [self.details[n].place for n in among]]  # decides among endless lives
        return among[np.where(damages.any(axis=1), damages.argmax(axis=1), stressed.argmax(axis=1))]

    def life(self, details: np.ndarray) -> dict[str, Floats]:
        """Of one detail in each variant: the damage, and the life in each measure that the load allows."""
        variants = np.arange(len(details))
        life = self.life_at(self.damages[variants, details])
        return life | {"damage": self.once.damages[variants, details]} if "repeats" in life else life

    def life_at(self, damage: Floats) -> dict[str, Floats]:
        with np.errstate(divide="ignore"):
            repeats = self.variants["fatigue.allowable_damage"] / damage
        return self.loads.measures(repeats)

    def largest_cycle(self, detail: Detail) -> tuple[Floats, Floats]:
        """(variant, 1): its lowest and highest stress."""
        return self.response.extremes(self.loads.ends[:, :1], self.loads.ends[:, 1:], detail.place)

    def mean_stress_factor(self, detail: Detail) -> float:
        """Of a single case's largest cycle."""
        return mean_stress_factor(*self.largest_cycle(detail), self.variants.case.fatigue.residual_stress).item()

    def cycle_damage(self, detail: Detail, lowest: Floats, highest: Floats, variants: slice = slice(None)) -> Floats:
        """(variant, cycle): the damage of single cycles between these stresses at the detail's site."""
        raised = mean_stress_factor(lowest, highest, self.variants.case.fatigue.residual_stress)
        size = detail.multiplier * (highest - lowest) / raised
        damage = detail.curve.damage_per_cycle(size / self.loads.each(detail.strength)[variants, None])
        if cap := detail.cap:
            damage = np.maximum(
                damage, cap.curve.damage_per_cycle(size / self.loads.each(cap.strength)[variants, None])
            )
        return damage

    def _of_method(self, method: str) -> list[int]:
        return [n for n, detail in enumerate(self.details) if method in (detail.method, "shorter")]

    def _damage(self, detail: Detail) -> Floats:
        loads, spectrum = self.loads, self.loading.spectrum
        if self.loading.constant_amplitude:
            return loads.counted * self.cycle_damage(detail, *self.largest_cycle(detail))[:, 0]
        if self.is_proportional:
            scf, curve = np.abs(2 * self.response.terms[:, detail.place, 1] * loads.factor), detail.curve
            if cap := detail.cap:
                curve = capped(curve, cap.curve, cap.strength / detail.strength)
            return loads.duration * miners_sum(spectrum, curve, detail.multiplier * scf / detail.strength)
        cycles, damage = spectrum.as_cycles(), np.zeros(loads.count)
        step = max(1, BATCH // max(1, len(cycles.counts)))
        for variants in (slice(start, start + step) for start in range(0, loads.count, step)):
            response = self.response.take(variants)
            for part in (slice(start, start + BATCH) for start in range(0, len(cycles.counts), BATCH)):
                lows, highs = (loads.scaled(end[part], variants) for end in (cycles.lows, cycles.highs))
                stress = response.extremes(lows, highs, detail.place)
                damage[variants] += self.cycle_damage(detail, *stress, variants) @ cycles.counts[part]
        return loads.duration * damage
