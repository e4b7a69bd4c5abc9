"""From a response and a load to lives, for one case or for many variants of it at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase, LifeCase
from fatigue_fe.assessment.response import TOE_COUNT, Response
from fatigue_fe.fatigue.curves import DATA, Curve, chosen_curve, class_curve, mean_stress_factor
from fatigue_fe.fatigue.loading import Loading
from fatigue_fe.joint.model import TOES

Method = Literal["hot_spot", "notch"]
# Keys that multiply every range of a varying load, with the power at which they do.
LOAD_FACTORS = {"load.scale": 1, "load.weibull.scale": 1, "load.weibull.range": 1, "load.waves.section_modulus": -1}
LONGEST_LIFE = 1e100  # cycles; a longer one is round-off on no stress at all


@dataclass(frozen=True)
class Variants:
    """A case in which some keys take one value for each variant."""

    case: JointCase | LifeCase
    columns: Mapping[str, Floats] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        return self.columns[key] if key in self.columns else self.in_case(key)

    def in_case(self, key: str) -> Any:
        found: Any = self.case
        for name in key.split("."):
            found = getattr(found, name, None)
        return found


@dataclass(frozen=True)
class Detail:
    """One stress judged against one curve."""

    method: Method
    location: str
    basis: str
    site: int
    curve: Curve
    strength: Floats  # MPa at 2e6 cycles, after thickness and safety factor
    multiplier: float = 1.0


@dataclass(frozen=True)
class Lives:
    variants: Variants
    loading: Loading
    response: Response

    @cached_property
    def details(self) -> list[Detail]:
        return list(_details(self.variants, self.loading.constant_amplitude))

    @cached_property
    def load_factor(self) -> Floats:
        variants = self.variants
        ratios = [
            (variants[key] / variants.in_case(key)) ** LOAD_FACTORS[key]
            for key in variants.columns
            if key in LOAD_FACTORS
        ]
        return self._each(reduce(np.multiply, ratios, 1.0))

    @cached_property
    def load_ends(self) -> Floats:
        """(variant, 2): the lowest and the highest nominal stress."""
        if self.loading.constant_amplitude:
            return np.column_stack([self._each(self.variants[f"load.{end}"]) for end in ("min", "max")])
        return np.sort(self.load_factor[:, None] * self.loading.spectrum.extremes, axis=1)

    @cached_property
    def stress_ends(self) -> Floats:
        """(variant, site, 2): the stress at those two loads."""
        return np.stack(
            [self.response.at(self.load_ends, site) for site in range(self.response.terms.shape[1])], axis=1
        )

    @cached_property
    def ranges(self) -> Floats:
        return np.abs(self.stress_ends[..., 1] - self.stress_ends[..., 0])

    @cached_property
    def counted(self) -> Floats:
        """Cycles in the load as given."""
        if self.loading.constant_amplitude:
            cycles = self.variants["load.cycles"]
            return self._each(1.0 if cycles is None else cycles)
        return self.loading.spectrum.count * self._duration

    @cached_property
    def damages(self) -> Floats:
        """(variant, detail): Miner's sum for the load as given."""
        damages = np.column_stack([self._damage(detail) for detail in self.details])
        return np.where(damages * LONGEST_LIFE > self.counted[:, None], damages, 0)

    def worst(self, method: Method | None = None) -> np.ndarray:
        """The detail with the shortest life, by one method or by those that the case chooses."""
        chosen = method or self.variants["fatigue.method"] or "hot_spot"
        places = np.array([n for n, detail in enumerate(self.details) if chosen in (detail.method, "shorter")])
        damages = self.damages[:, places]
        stressed = self.ranges[:, [self.details[place].site for place in places]]  # decides among endless lives
        return places[np.where(damages.any(axis=1), damages.argmax(axis=1), stressed.argmax(axis=1))]

    def life(self, details: np.ndarray) -> dict[str, Floats]:
        """Of one detail in each variant: the damage, and the life in each measure that the load allows."""
        damage = np.take_along_axis(self.damages, details[:, None], axis=1)[:, 0]
        with np.errstate(divide="ignore"):
            repeats = self.variants["fatigue.allowable_damage"] / damage
        life = {"cycles": repeats * np.where(self.counted > 0, self.counted, 1)}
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
        one_end, other_end = self.stress_ends[0, detail.site]
        return float(mean_stress_factor(one_end, other_end, self.variants.case.fatigue.residual_stress))

    def cycle_damage(self, detail: Detail, one_end: Floats, other_end: Floats, variants: slice = slice(None)) -> Floats:
        """(variant, cycle): the damage of single cycles between these stresses at the detail's site."""
        raised = mean_stress_factor(one_end, other_end, self.variants.case.fatigue.residual_stress)
        strength = self._each(detail.strength)[variants, None] * raised
        return detail.curve.damage_per_cycle(detail.multiplier * np.abs(one_end - other_end) / strength)

    @property
    def _duration(self) -> Floats:
        """Only in waves does a longer time mean more cycles."""
        variants = self.variants
        return self._each(variants["load.years"] / variants.in_case("load.years") if self.loading.seaway else 1.0)

    def _each(self, value: Any) -> Floats:
        return np.broadcast_to(value, len(self.response.span))

    def _damage(self, detail: Detail) -> Floats:
        if self.loading.constant_amplitude:
            ends = self.stress_ends[:, detail.site]
            return self.counted * self.cycle_damage(detail, ends[:, :1], ends[:, 1:])[:, 0]
        spectrum = self.loading.spectrum
        if is_proportional(self.variants.case):
            scf = np.abs(2 * self.response.terms[:, detail.site, 1] * self.load_factor)
            return self._duration * spectrum.damage(detail.curve, detail.multiplier * scf / detail.strength)
        cycles = spectrum.as_cycles()
        damage = np.zeros(len(self.counted))
        step = max(1, (1 << 17) // max(1, len(cycles.counts)))
        for variants in (slice(start, start + step) for start in range(0, len(damage), step)):
            response = self.response.take(variants)
            for part in (slice(start, start + (1 << 17)) for start in range(0, len(cycles.counts), 1 << 17)):
                highs, lows = (response.at(loads[part], detail.site) for loads in (cycles.highs, cycles.lows))
                damage[variants] += self.cycle_damage(detail, highs, lows, variants) @ cycles.counts[part]
        return self._duration * damage


def is_proportional(case: JointCase | LifeCase) -> bool:
    """Whether a cycle's damage depends on its nominal range alone. Grips shift the mean, but not the range."""
    return case.fatigue.residual_stress == "high" and not (isinstance(case, JointCase) and case.straightens)


def _details(variants: Variants, constant_amplitude: bool) -> Iterator[Detail]:
    case, safety = variants.case, variants["fatigue.safety_factor"]
    curve = chosen_curve(case.fatigue, constant_amplitude)
    strength = variants.columns.get("fatigue.fat", curve.fat) / safety
    if isinstance(case, LifeCase):
        thinning = curve.thickness_factor(case.fatigue.thickness or 1)
        yield Detail("hot_spot", "detail", "nominal stress × scf", 0, curve, strength * thinning)
        return
    plates = {side: variants[f"joint.{side}.thickness"] for side in ("left", "right")}
    thinner = np.minimum(*plates.values())
    for site, toe in enumerate(TOES):
        thickness = plates[toe.split("_")[1]] if variants["joint.taper"] is None else thinner
        yield Detail("hot_spot", toe, "hot-spot stress", site, curve, strength * curve.thickness_factor(thickness))
    if not case.analysis.notch:
        return

    def by_class(key: str, figure: str, thin_figure: str) -> tuple[Curve, Floats]:
        fat, modulus = variants[key], variants["material.youngs_modulus"]
        if fat is None:
            metals, thin = DATA["metals"].values(), thinner < DATA["notch"]["thin_below"]
            fat = np.select(
                [np.asarray((m["modulus"][0] <= modulus) & (modulus <= m["modulus"][1])) for m in metals],
                [np.where(thin, m.get(thin_figure, np.nan), m[figure]) for m in metals],
            )
        return class_curve("iiw", float(np.ravel(fat)[0]), constant_amplitude), fat / safety

    notch, parent = (
        by_class("fatigue.notch_fat", "notch", "thin_notch"),
        by_class("fatigue.parent_fat", "parent", "parent"),
    )
    least = DATA["notch"]["least_factor"]
    for site, toe in enumerate(TOES):
        yield Detail("notch", toe, "notch stress", TOE_COUNT + site, *notch)
        yield Detail("notch", toe, f"{least:g} × hot-spot stress, the least notch stress", site, *notch, least)
        yield Detail("notch", toe, "hot-spot stress in the parent plate", site, *parent)
    for number in range(sum(imperfection.type == "pore" for imperfection in case.imperfection)):
        yield Detail("notch", f"pore_{number}", "notch stress", 2 * TOE_COUNT + number, *notch)
