"""The load of each variant of a case, over the time that it must last."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.case import AnyCase, JudgedJoint, allowable_damage
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.damage.peaks import Tail, face_extremes, peak_cycle, rarest_cycles, tails_of
from fatigue_fe.assessment.stress.response import LINEAR, LoadSpan, NominalCycles
from fatigue_fe.fatigue.spectra import Cycles
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.loads.counted_load import CountedLoad
from fatigue_fe.loads.model import Condition
from fatigue_fe.records import TableRead


@dataclass(frozen=True)
class ServiceLoad:
    """`counted_loads` are those of the case itself, and `count` is the number of variants."""

    variants: Variants[AnyCase]
    counted_loads: Sequence[CountedLoad]
    count: int = 1

    @property
    def case(self) -> AnyCase:
        return self.variants.varied

    @cached_property
    def conditions(self) -> list[LoadingCondition]:
        own, varied, conditions = self.variants.case.load, self.case.load, []
        for keys, given, counted_load in zip(varied.forms, own.forms, self.counted_loads, strict=True):
            # Only in waves does a longer time mean more cycles.
            longer = varied.years / own.years if keys.waves and varied.years is not None and own.years else 1
            repeats = keys.repeats if isinstance(keys, Condition) else 1
            conditions.append(
                LoadingCondition(keys, counted_load, self.each(keys.size / given.size), self.each(longer * repeats))
            )
        return conditions

    @property
    def constant_amplitude(self) -> bool:
        return self.case.load.form == "max"

    @property
    def lacks_mean(self) -> bool:
        return any(condition.lacks_mean for condition in self.conditions)

    @cached_property
    def joint(self) -> JudgedJoint | None:
        return JudgedJoint.of(self.variants.case, self.case)

    @property
    def tables(self) -> list[TableRead]:
        tables = [table for counted_load in self.counted_loads for table in counted_load.tables]
        return [*tables, self.joint.surveyed.table] if self.joint and self.joint.surveyed else tables

    def each(self, value: Each) -> Floats:
        return np.full(self.count, value, dtype=float)

    def coarsened(self) -> "ServiceLoad":
        return replace(self, counted_loads=[counted_load.coarsened() for counted_load in self.counted_loads])

    @cached_property
    def counted(self) -> Floats:
        """Cycles in the load as given."""
        return np.sum([condition.counted for condition in self.conditions], axis=0)

    @cached_property
    def peak(self) -> NominalCycles:
        """From the lowest membrane stress to the highest."""
        return peak_cycle(self.conditions, self._tails)

    @cached_property
    def ends(self) -> Floats:
        """(variant, 2): those two."""
        return np.hstack([self.peak.lows, self.peak.highs])

    @cached_property
    def on_faces(self) -> dict[int, tuple[Floats, Floats]]:
        """The lowest and the highest nominal stress of the top face, under 1, and of the bottom one, under -1."""
        lowest, highest = self.ends.T
        if self.case.load.bends:
            return {sign: face_extremes(self.conditions, self._tails, sign) for sign in (1, -1)}
        is_bent = self.joint and self.joint.case.restraint == "bending"
        return {1: (lowest, highest), -1: (-highest, -lowest) if is_bent else (lowest, highest)}

    @cached_property
    def largest_cycles(self) -> list[NominalCycles]:
        """Of each condition. Among blocks, it need not reach both of the load's ends."""
        discrete = (condition for condition in self.conditions if isinstance(condition.counted_load.peaks, Cycles))
        return [*(condition.discrete_ends(of_largest=True) for condition in discrete), *rarest_cycles(self._tails)]

    @cached_property
    def highest_loads(self) -> NominalCycles:
        """The peak; and each condition's own ends, which can do more by their bending."""
        if len(self.conditions) == 1 or not self.case.load.bends:
            return self.peak
        discrete = (
            condition.discrete_ends()
            for condition in self.conditions
            if isinstance(condition.counted_load.peaks, Cycles)
        )
        return NominalCycles.joined([self.peak, *discrete, *rarest_cycles(self._tails)])

    @cached_property
    def _tails(self) -> list[Tail]:
        """A distribution's peak grows with the time, which is the longer of the load as given and the required life."""
        once = self.measures(np.ones(self.count))
        repeats = np.max([np.ones(self.count), *(life / once[name] for name, life in self.required.items())], axis=0)
        return tails_of(self.conditions, repeats)

    @property
    def required(self) -> dict[str, float]:
        return self.case.fatigue.required

    def measures(self, repeats: Floats) -> dict[str, Floats]:
        """A life of so many repeats of the load, in each measure that the load allows."""
        life = {"cycles": repeats * np.where(self.counted > 0, self.counted, 1)}
        if not self.constant_amplitude or self.case.load.cycles is not None:
            life["repeats"] = repeats
        if self.case.load.years is not None:
            life["years"] = repeats * self.case.load.years
        return life

    def life_at(self, damage: Floats) -> dict[str, Floats]:
        """From Miner's sum for each time that the load comes."""
        with np.errstate(divide="ignore"):
            return self.measures(allowable_damage(self.case.fatigue, self.case.load) / self.each(damage))

    @property
    def span(self) -> LoadSpan:
        """What the solve of a single joint must cover."""
        low, high = self.ends[0].tolist()
        if self.joint and self.joint.case.straightens:
            return LoadSpan(low, high, curved=high > low)
        return LINEAR
