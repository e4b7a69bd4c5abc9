"""The load of each variant of a case over the time that it must last, and the life that a damage stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.case import AnyCase, JudgedJoint, allowable_damage
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.damage.peaks import Distribution, distributions_of, face_extremes, peak_cycle, rarest_cycles
from fatigue_fe.assessment.stress.response import LINEAR, LoadSpan, NominalCycles
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.loads.counted_load import CountedLoad
from fatigue_fe.loads.model import Condition, LoadForm
from fatigue_fe.records import TableRead, digits
from fatigue_fe.tables.units import YEAR

SHORTEST_RECORD = 0.01  # of load.years, that a history can stand for


@dataclass(frozen=True)
class ServiceLoad:
    """All the loading conditions of a case, for each of its variants."""

    variants: Variants[AnyCase]
    counted_loads: Sequence[CountedLoad]  # one for each condition, counted with the case's own values
    count: int = 1  # of variants
    fills_years: bool = False  # whether each record that is too short is repeated to fill load.years
    row_tables: Sequence[TableRead] = ()  # that the variants come from, such as a survey

    @property
    def case(self) -> AnyCase:
        """The case, with an array in the place of each key that varies."""
        return self.variants.varied

    @cached_property
    def conditions(self) -> list[LoadingCondition]:
        """The loading conditions. A load without load.condition is one."""
        own, varied, conditions = self.variants.case.load, self.case.load, []
        for keys, given, counted_load in zip(varied.forms, own.forms, self.counted_loads, strict=True):
            # Only in waves does a longer time mean more cycles.
            longer = varied.years / own.years if keys.waves and varied.years is not None and own.years else 1
            repeats = keys.repeats if isinstance(keys, Condition) else 1
            filling = self.repeats_to_fill(keys, counted_load) if self.fills_years else 1
            range_factor, count_factor = self.each(keys.size / given.size), self.each(longer * repeats * filling)
            conditions.append(LoadingCondition(keys, counted_load, range_factor, count_factor))
        return conditions

    def repeats_to_fill(self, keys: LoadForm, counted_load: CountedLoad) -> Floats:
        """Give how often a record must come to fill load.years, if it is too short to stand for them, and else 1."""
        years = self.case.load.years
        if years is None or counted_load.duration is None or "repeats" in keys.model_fields_set:
            return self.each(1)
        repeats = self.each(years * YEAR / counted_load.duration)
        return np.where(repeats * SHORTEST_RECORD > 1, repeats, 1)

    @property
    def constant_amplitude(self) -> bool:
        """Whether the whole load is one cycle, repeated. The S-N curves differ for that."""
        return self.case.load.form == "max"

    @property
    def lacks_mean(self) -> bool:
        """Whether some cycles are given by their ranges alone, with no mean stress."""
        return any(one.counted_load.is_given_by_ranges and one.stated.mean is None for one in self.conditions)

    @cached_property
    def joint(self) -> JudgedJoint | None:
        """The joint that carries the load, or None for the `life` command."""
        return JudgedJoint.of(self.variants.case, self.case)

    @property
    def tables(self) -> list[TableRead]:
        """The account of each table that was read for the case."""
        tables = [*self.row_tables, *(table for counted_load in self.counted_loads for table in counted_load.tables)]
        return [*tables, *self.joint.noted.tables] if self.joint else tables

    def each(self, value: Each) -> Floats:
        """Spread one value over all variants, (variant,)."""
        return np.full(self.count, value, dtype=float)

    def coarsened(self) -> "ServiceLoad":
        """Give this load with a few cycles that stand for its many, for estimates."""
        return replace(self, counted_loads=[counted_load.coarsened() for counted_load in self.counted_loads])

    @cached_property
    def cycle_count(self) -> Floats:
        """The number of cycles in the load as given, (variant,)."""
        return np.sum([condition.cycle_count for condition in self.conditions], axis=0)

    @cached_property
    def peak(self) -> NominalCycles:
        """One cycle from the lowest membrane stress of any condition to the highest."""
        return peak_cycle(self.conditions, self._distributions)

    @cached_property
    def ends(self) -> Floats:
        """The lowest and the highest membrane stress, (variant, 2), in MPa."""
        return np.hstack([self.peak.lows, self.peak.highs])

    @cached_property
    def on_faces(self) -> dict[int, tuple[Floats, Floats]]:
        """The lowest and the highest nominal stress on each face. The key is 1 for the top, and -1 for the bottom."""
        lowest, highest = self.ends.T
        if self.case.load.bends:
            return {sign: face_extremes(self.conditions, self._distributions, sign) for sign in (1, -1)}
        is_pure_bending = self.joint and self.joint.case.restraint == "bending"
        return {1: (lowest, highest), -1: (-highest, -lowest) if is_pure_bending else (lowest, highest)}

    @cached_property
    def largest_cycles(self) -> list[NominalCycles]:
        """The cycles, of all conditions, among which each site has its largest. The load really has each of them."""
        is_linear = not (self.joint and self.joint.case.straightens)
        discrete = [cycle for one in self.conditions if one.is_discrete for cycle in one.largest_cycles(is_linear)]
        return [*discrete, *rarest_cycles(self._distributions)]

    @cached_property
    def highest_loads(self) -> NominalCycles:
        """Every load that can give the highest stress: the peak, and each condition's own ends if they have bending."""
        if len(self.conditions) == 1 or not self.case.load.bends:
            return self.peak
        return NominalCycles.joined([self.peak, *self.condition_spans])

    @property
    def condition_spans(self) -> list[NominalCycles]:
        """For each condition, one cycle from its lowest stress to its highest."""
        return [
            *(one.discrete_ends() for one in self.conditions if one.is_discrete),
            *rarest_cycles(self._distributions),
        ]

    @cached_property
    def _distributions(self) -> list[Distribution]:
        """The conditions that are distributions, over the longer of the load as given and the required life."""
        return distributions_of(self.conditions, np.maximum(self.required_repeats, 1))

    @property
    def required_repeats(self) -> Floats:
        """The required life in repeats of the load as given, (variant,). It is 0 if none is required."""
        once = self.measures(np.ones(self.count))
        return np.max([self.each(0), *(life / once[name] for name, life in self.required.items())], axis=0)

    @property
    def required(self) -> dict[str, float]:
        """The required life, by its measure: "cycles", "years" or "repeats". It is empty if none is required."""
        return self.case.fatigue.required

    def measures(self, repeats: Floats) -> dict[str, Floats]:
        """Express a life of so many repeats of the load in cycles, and in repeats and years if the load has those."""
        life = {"cycles": repeats * np.where(self.cycle_count > 0, self.cycle_count, 1)}
        if not self.constant_amplitude or self.case.load.cycles is not None:
            life["repeats"] = repeats
        if self.case.load.years is not None:
            life["years"] = repeats * self.case.load.years
        return life

    def life_at(self, damage: Floats) -> dict[str, Floats]:
        """Give the life, in each measure, if the load as given does this damage."""
        with np.errstate(divide="ignore"):
            return self.measures(allowable_damage(self.case.fatigue, self.case.load) / self.each(damage))

    def life_in_words(self, damage: Floats, variant: int) -> str:
        """Word one variant's life at this damage to two digits: in years if the load has them, or else in cycles."""
        life = self.life_at(damage)
        measure = "years" if "years" in life else "cycles"
        return f"{digits(life[measure].item(variant), 2)} {measure}"

    @property
    def span(self) -> LoadSpan:
        """The nominal stresses that the solve of a single joint must cover."""
        low, high = self.ends[0].tolist()
        if self.joint and self.joint.case.straightens:
            if self.joint.case.requires_a_class:  # which is checked under a cycle from zero
                low, high = min(low, 0), max(high, np.array(self.joint.case.quality.nominal_class).item(0))
            return LoadSpan(low, high, curved=high > low)
        return LINEAR
