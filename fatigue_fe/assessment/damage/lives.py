"""From a response and a load to the damage at every detail, for one case or for many variants of it at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import AnyCase, Checked, JudgedJoint
from fatigue_fe.assessment.damage.details import Detail, Method, list_details
from fatigue_fe.assessment.damage.miner import damage_at
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.joint.sites import Measure, Site
from fatigue_fe.loads.counted_load import CountedLoad

LONGEST_LIFE = 1e100  # cycles; a longer one is round-off on no stress at all


@dataclass(frozen=True)
class Stresses:
    """At the lowest and at the highest load."""

    ends: Floats  # (variant, reading, 2)
    ranges: Floats  # (variant, reading): the difference between those two
    hot_spot_range: Floats  # the largest toe's


@dataclass(frozen=True)
class Damage:
    details: list[Detail]
    sums: Floats  # (variant, detail): Miner's sum for each time that the load comes
    ranges: Floats  # (variant, detail); they decide among equal sums
    checked: Checked

    def of(self, *methods: Method) -> list[int]:
        """The details of these methods; with none, those that the design check uses."""
        if methods:
            return [n for n, detail in enumerate(self.details) if detail.method in methods]
        chosen = (Method.HOT_SPOT, Method.NOTCH) if self.checked == "shorter" else (Method(self.checked),)
        return [n for n, detail in enumerate(self.details) if detail.method in chosen or detail.always_checked]

    @property
    def suspected(self) -> list[int]:
        """Those of the design check, and the ones that are only in doubt."""
        return self.of() + self.of(Method.WATCHED, Method.AS_WELDED)

    def largest(self, *methods: Method) -> Floats:
        return self.sums[:, self.of(*methods)].max(axis=1, initial=0)

    def worst(self, *methods: Method) -> NDArray[np.intp]:
        """In each variant, the detail that has the largest sum."""
        among = np.array(self.of(*methods))
        is_largest = self.sums[:, among] == self.largest(*methods)[:, None]
        return among[np.where(is_largest, self.ranges[:, among], -1).argmax(axis=1)]


@dataclass(frozen=True)
class Lives:
    case: AnyCase
    joint: JudgedJoint | None
    service: ServiceLoad
    response: Response
    stresses: Stresses
    damage: Damage
    excused: frozenset[str]  # the labels of sites whose life is that of a crack

    def under(self, response: Response | None = None, counted_loads: Sequence[CountedLoad] = ()) -> "Lives":
        """The same variants, with another response or another form of their load."""
        service = replace(self.service, counted_loads=counted_loads) if counted_loads else self.service
        return compute_lives(service, response or self.response, self.excused)

    @cached_property
    def once(self) -> "Lives":
        """Under the load as given, in which a history's half cycles stay open."""
        counted_load = self.service.counted_loads[0]
        return (
            self
            if counted_load.once is None
            else self.under(counted_loads=[replace(counted_load, spectrum=counted_load.once, once=None)])
        )


def compute_lives(service: ServiceLoad, response: Response, excused: frozenset[str] = frozenset()) -> Lives:
    stresses = stresses_under(service, response)
    details = [detail for detail in list_details(service, response) if detail.site.label not in excused]
    sums = np.column_stack([_least_damage(detail, response, service) for detail in details])
    sums = np.where(sums * LONGEST_LIFE > service.counted[:, None], sums, 0)
    damage = Damage(details, sums, stresses.ranges[:, [detail.index for detail in details]], service.case.method)
    return Lives(service.case, service.joint, service, response, stresses, damage, excused)


def stresses_under(service: ServiceLoad, response: Response) -> Stresses:
    ends = response.at_ends(service.peak)[:, :, 0]
    ranges = np.abs(ends[..., 1] - ends[..., 0])
    return Stresses(ends, ranges, ranges[:, response.indices_of("hot_spot")].max(axis=1))


def life_of(lives: Lives, details: NDArray[np.intp]) -> dict[str, Floats]:
    """Of one detail in each variant: the damage, and the life in each measure that the load allows."""
    variants = np.arange(len(details))
    life = lives.service.life_at(lives.damage.sums[variants, details])
    return life | {"damage": lives.once.damage.sums[variants, details]} if "repeats" in life else life


def range_at(lives: Lives, site: Site, measure: Measure) -> Floats:
    indices = [
        n for n, reading in enumerate(lives.response.readings) if (reading.site, reading.measure) == (site, measure)
    ]
    return lives.stresses.ranges[:, indices].max(axis=1)


def intensity_range(lives: Lives, site: Site) -> Floats:
    """√(ΔK_I² + ΔK_II²) at a tip."""
    return np.hypot(range_at(lives, site, "opening"), range_at(lives, site, "sliding"))


def _least_damage(detail: Detail, response: Response, service: ServiceLoad) -> Floats:
    """No treatment shortens a life."""
    as_welded = damage_at(replace(detail, treatment=None), response, service)
    return np.minimum(as_welded, damage_at(detail, response, service)) if detail.treatment else as_welded
