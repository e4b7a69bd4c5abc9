"""From a response and a load to lives, for one case or for many variants of it at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import AnyCase
from fatigue_fe.assessment.details import Detail, Method, list_details
from fatigue_fe.assessment.loads import Loads
from fatigue_fe.assessment.response import Response
from fatigue_fe.fatigue.curves import mean_stress_factor
from fatigue_fe.fatigue.loading import Loading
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
        return self.ranges[:, self.response.places("hot_spot")].max(axis=1)

    @cached_property
    def damages(self) -> Floats:
        """(variant, detail): Miner's sum for the load as given."""
        damages = np.column_stack([self._damage(detail) for detail in self.details])
        return np.where(damages * LONGEST_LIFE > self.loads.counted[:, None], damages, 0)

    @property
    def is_proportional(self) -> bool:
        """Whether a cycle's damage depends on its nominal range alone. Grips shift the mean, but not the range."""
        return self.variants.case.fatigue.residual_stress == "high" and not getattr(
            self.variants.case, "straightens", False
        )

    def worst(self, method: Method | None = None) -> np.ndarray:
        """The detail with the shortest life, by one method or by those that the case chooses."""
        chosen = method or self.variants["fatigue.method"] or "hot_spot"
        among = np.array([n for n, detail in enumerate(self.details) if chosen in (detail.method, "shorter")])
        damages = self.damages[:, among]
        stressed = self.ranges[:, [self.details[n].place for n in among]]  # decides among endless lives
        return among[np.where(damages.any(axis=1), damages.argmax(axis=1), stressed.argmax(axis=1))]

    def life(self, details: np.ndarray) -> dict[str, Floats]:
        """Of one detail in each variant: the damage, and the life in each measure that the load allows."""
        damage, counted = self.damages[np.arange(len(details)), details], self.loads.counted
        with np.errstate(divide="ignore"):
            repeats = self.variants["fatigue.allowable_damage"] / damage
        life = {"cycles": repeats * np.where(counted > 0, counted, 1)}
        if not self.loading.constant_amplitude or self.variants["load.cycles"] is not None:
            life |= {"damage": damage, "repeats": repeats}
        if self.variants["load.years"] is not None:
            life["years"] = repeats * self.variants["load.years"]
        return life

    def requirements(self) -> dict[str, Any]:
        return {
            measure: self.variants[f"fatigue.required_{measure}"] for measure in self.variants.case.fatigue.required
        }

    def mean_stress_factor(self, detail: Detail) -> float:
        """Of a single case's largest cycle."""
        one_end, other_end = self.stress_ends[0, detail.place]
        return float(mean_stress_factor(one_end, other_end, self.variants.case.fatigue.residual_stress))

    def cycle_damage(self, detail: Detail, one_end: Floats, other_end: Floats, variants: slice = slice(None)) -> Floats:
        """(variant, cycle): the damage of single cycles between these stresses at the detail's site."""
        raised = mean_stress_factor(one_end, other_end, self.variants.case.fatigue.residual_stress)
        strength = self.loads.each(detail.strength)[variants, None] * raised
        return detail.curve.damage_per_cycle(detail.multiplier * np.abs(one_end - other_end) / strength)

    def _damage(self, detail: Detail) -> Floats:
        loads, spectrum = self.loads, self.loading.spectrum
        if self.loading.constant_amplitude:
            ends = self.stress_ends[:, detail.place]
            return loads.counted * self.cycle_damage(detail, ends[:, :1], ends[:, 1:])[:, 0]
        if self.is_proportional:
            scf = np.abs(2 * self.response.terms[:, detail.place, 1] * loads.factor)
            return loads.duration * spectrum.damage(detail.curve, detail.multiplier * scf / detail.strength)
        cycles, damage = spectrum.as_cycles(), np.zeros(loads.count)
        step = max(1, BATCH // max(1, len(cycles.counts)))
        for variants in (slice(start, start + step) for start in range(0, loads.count, step)):
            response = self.response.take(variants)
            for part in (slice(start, start + BATCH) for start in range(0, len(cycles.counts), BATCH)):
                highs, lows = (
                    response.at(loads.scaled(end[part], variants), detail.place) for end in (cycles.highs, cycles.lows)
                )
                damage[variants] += self.cycle_damage(detail, highs, lows, variants) @ cycles.counts[part]
        return loads.duration * damage
