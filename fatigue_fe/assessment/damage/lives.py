"""From a response and a load to lives, for one case or for many variants of it at once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import AnyCase
from fatigue_fe.assessment.damage.details import Detail, Method, list_details, site_thickness
from fatigue_fe.assessment.damage.service import Loads
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.fatigue.curves import Curve, capped, mean_stress_factor, stress_ratio
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.fatigue.treatments import forfeits, treated_class, treated_curve
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.sites import Reading, Site
from fatigue_fe.loads.loading import Loading

LONGEST_LIFE = 1e100  # cycles; a longer one is round-off on no stress at all
BATCH = 1 << 17  # cycles, of all variants together, that are mapped at a time
ALL = slice(None)


@dataclass(frozen=True)
class Swings:
    """Cycles of stress at a site: their ends, and the range that is judged."""

    lowest: Floats
    highest: Floats
    size: Floats


@dataclass(frozen=True)
class Lives:
    variants: Variants[AnyCase]
    loading: Loading
    response: Response
    excused: frozenset[str] = frozenset()  # the labels of sites whose life is that of a crack

    @cached_property
    def loads(self) -> Loads:
        return Loads(self.variants, self.loading, len(self.response.span))

    @cached_property
    def details(self) -> list[Detail]:
        details = list_details(self.variants, self.response, self.loading)
        return [detail for detail in details if detail.site.label not in self.excused]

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
        """(variant, detail): Miner's sum for each time that the load comes. No treatment shortens a life."""
        damages = np.column_stack([self._damage(detail) for detail in self.details])
        for n, detail in enumerate(self.details):
            if detail.treatment:
                damages[:, n] = np.minimum(damages[:, n], self._damage(detail, treated=True))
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

    @cached_property
    def suspected(self) -> list[int]:
        """Those, and the ones that are only in doubt."""
        return [*self.chosen, *self._of_method("watched"), *self._of_method("as welded")]

    @cached_property
    def damage(self) -> Floats:
        """Of the detail that governs the design check."""
        return self.damages[:, self.chosen].max(axis=1)

    def damage_if(self, method: Method) -> Floats:
        return self.damages[:, self._of_method(method)].max(axis=1, initial=0)

    @property
    def is_proportional(self) -> bool:
        """Whether a cycle's damage depends on its nominal range alone. Grips shift the mean, but not the range."""
        return self.variants.case.fatigue.residual_stress == "high" and self.response.is_straight

    def worst(self, method: Method | None = None) -> np.ndarray:
        """The detail with the shortest life, by one method or by those that the case chooses."""
        among = np.array(self._of_method(method) if method else self.chosen)
        damages = self.damages[:, among]
        stressed = self.ranges[:, [self.details[n].place for n in among]]  # decides among equal lives
        return among[np.where(damages == damages.max(axis=1, keepdims=True), stressed, -1).argmax(axis=1)]

    def life(self, details: np.ndarray) -> dict[str, Floats]:
        """Of one detail in each variant: the damage, and the life in each measure that the load allows."""
        variants = np.arange(len(details))
        life = self.loads.life_at(self.damages[variants, details])
        return life | {"damage": self.once.damages[variants, details]} if "repeats" in life else life

    def intensity_range(self, site: Site) -> Floats:
        """√(ΔK_I² + ΔK_II²) at a tip."""
        opening, sliding = (self.response.readings.index(Reading(site, mode)) for mode in ("opening", "sliding"))
        return np.hypot(self.ranges[:, opening], self.ranges[:, sliding])

    def swings(self, detail: Detail, lows: Floats, highs: Floats, variants: slice = ALL) -> Swings:
        """Between these nominal stresses, (variant, cycle)."""
        lowest, highest = self.response.take(variants).extremes(lows, highs, detail.place)
        size = highest - lowest
        if detail.sliding is not None:
            size = np.hypot(size, np.subtract(*self.response.take(variants).extremes(lows, highs, detail.sliding)))
        if np.any(detail.least_scf):
            size = np.maximum(size, self._each(detail.least_scf, variants) * np.abs(highs - lows))
        return Swings(lowest, highest, detail.multiplier * size)

    def largest_swing(self, detail: Detail) -> Swings:
        return self.swings(detail, self.loads.ends[:, :1], self.loads.ends[:, 1:])

    def mean_stress_factor(self, swings: Swings) -> Floats:
        return mean_stress_factor(swings.lowest, swings.highest, self.variants.case.fatigue.residual_stress)

    def cycle_damage(self, detail: Detail, swings: Swings, variants: slice = ALL, treated: bool = False) -> Floats:
        """(variant, cycle): the damage of single cycles."""

        def on_curve(curve: Curve, size: Floats, gain: Any = 1.0) -> Floats:
            damage = curve.damage_per_cycle(size / (gain * self._each(detail.strength, variants)))
            if cap := detail.cap:
                return np.maximum(damage, cap.curve.damage_per_cycle(size / self._each(cap.strength, variants)))
            return damage

        as_welded = on_curve(detail.curve, swings.size / self.mean_stress_factor(swings))
        if not (treated and detail.treatment):
            return as_welded
        gain = self.treated_class(detail, swings, variants) / self._each(self.variants["fatigue.fat"], variants)
        curve = treated_curve(detail.treatment, detail.curve.fat, self.loading.constant_amplitude)
        return np.where(gain > 0, on_curve(curve, swings.size, np.maximum(gain, 1)), as_welded)

    def forfeits(self, detail: Detail) -> dict[str, Any]:
        assert detail.treatment
        sign = detail.site.face if self.variants["load.type"] == "bending" else 1
        lowest, highest = np.sort(sign * self.loads.ends).T
        strength, thickness = self.variants["material.yield_strength"], site_thickness(self.variants, detail.site)
        return forfeits(detail.treatment, lowest, highest, strength, thickness)

    def treated_class(self, detail: Detail, swings: Swings, variants: slice = ALL) -> Floats:
        """(variant, cycle); 0 where nothing is earned."""
        assert detail.treatment
        fat, forfeit = self._each(self.variants["fatigue.fat"], variants), sum(self.forfeits(detail).values())
        earned = treated_class(detail.treatment, fat, stress_ratio(swings.lowest, swings.highest))
        return np.where(self._each(forfeit, variants), 0, earned)

    def gains_by_treatment(self, detail: Detail) -> bool:
        """Of a single case."""
        return bool(detail.treatment) and bool(self._damage(detail, treated=True)[0] < self._damage(detail)[0])

    def _each(self, value: Any, variants: slice) -> Floats:
        return self.loads.each(value)[variants, None]

    def _of_method(self, method: str) -> list[int]:
        methods = ("hot_spot", "notch") if method == "shorter" else (method,)
        return [n for n, detail in enumerate(self.details) if detail.method in methods]

    def _damage(self, detail: Detail, treated: bool = False) -> Floats:
        loads, spectrum = self.loads, self.loading.spectrum
        if self.loading.constant_amplitude:
            return loads.counted * self.cycle_damage(detail, self.largest_swing(detail), treated=treated)[:, 0]
        if self.is_proportional and not treated:
            places = [place for place in (detail.place, detail.sliding) if place is not None]
            own = 2 * np.linalg.norm(self.response.terms[:, places, 1], axis=1)
            scf = np.maximum(own, detail.least_scf) * np.abs(loads.factor)
            curve = (
                capped(detail.curve, detail.cap.curve, detail.cap.strength / detail.strength)
                if detail.cap
                else detail.curve
            )
            return loads.duration * miners_sum(spectrum, curve, detail.multiplier * scf / detail.strength)
        cycles, damage = spectrum.as_cycles(), np.zeros(loads.count)
        step = max(1, BATCH // max(1, len(cycles.counts)))
        for variants in (slice(start, start + step) for start in range(0, loads.count, step)):
            for part in (slice(start, start + BATCH) for start in range(0, len(cycles.counts), BATCH)):
                lows, highs = (loads.scaled(end[part], variants) for end in (cycles.lows, cycles.highs))
                swings = self.swings(detail, lows, highs, variants)
                damage[variants] += self.cycle_damage(detail, swings, variants, treated) @ cycles.counts[part]
        return loads.duration * damage
