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
from fatigue_fe.inputs.errors import AnalysisError
from fatigue_fe.joint.sites import Measure, Site
from fatigue_fe.loads.counted_load import CountedLoad

LONGEST_LIFE = 1e100  # cycles; a longer one is round-off on no stress at all


@dataclass(frozen=True)
class Stresses:
    """The stress of each reading at the lowest and at the highest load, and its largest range, in MPa."""

    ends: Floats  # (variant, reading, 2)
    ranges: Floats  # (variant, reading): between the two ends of the reading's own largest cycle
    cycle_of: NDArray[np.intp]  # (variant, reading): which of the load's `largest_cycles` that is
    hot_spot_range: Floats  # (variant,): the largest toe's


@dataclass(frozen=True)
class Damage:
    """Miner's sum at every detail, for each variant."""

    details: list[Detail]
    sums: Floats  # (variant, detail): Miner's sum under the load as given
    ranges: Floats  # (variant, detail); they decide among equal sums
    checked: Checked  # fatigue.method: which life the design check uses

    def indices_of(self, *methods: Method) -> list[int]:
        """List the indices of the details of these methods. With no method, list those that the design check uses."""
        if methods:
            return [n for n, detail in enumerate(self.details) if detail.method in methods]
        chosen = (Method.HOT_SPOT, Method.NOTCH) if self.checked == "shorter" else (Method(self.checked),)
        return [n for n, detail in enumerate(self.details) if detail.method in chosen or detail.always_checked]

    @property
    def suspected(self) -> list[int]:
        """The indices of the design check's details, and of those that only give a doubt."""
        return self.indices_of() + self.indices_of(Method.WATCHED, Method.AS_WELDED, Method.LINEARISED)

    def largest(self, *methods: Method) -> Floats:
        """Give the largest sum among the details of these methods, or of the design check, (variant,)."""
        return self.sums[:, self.indices_of(*methods)].max(axis=1, initial=0)

    def worst(self, *methods: Method) -> NDArray[np.intp]:
        """Give the index of the detail that has that largest sum, (variant,)."""
        among = np.array(self.indices_of(*methods))
        is_largest = self.sums[:, among] == self.largest(*methods)[:, None]
        return among[np.where(is_largest, self.ranges[:, among], -1).argmax(axis=1)]


@dataclass(frozen=True)
class Lives:
    """All that the verdict needs: the case, its load, its stresses, and the damage at each detail."""

    case: AnyCase
    joint: JudgedJoint | None  # None for the `life` command, which has no joint
    service: ServiceLoad
    response: Response
    stresses: Stresses
    damage: Damage
    excused: frozenset[str]  # the labels of sites that are left out, because `crack` judges them by their crack

    def under(self, response: Response | None = None, counted_loads: Sequence[CountedLoad] = ()) -> "Lives":
        """Compute the lives of the same variants again, with another response or another count of their load."""
        service = replace(self.service, counted_loads=counted_loads) if counted_loads else self.service
        return compute_lives(service, response or self.response, self.excused)

    @cached_property
    def filling_years(self) -> "Lives":
        """The lives if each record that is too short to stand for load.years is repeated to fill them."""
        return compute_lives(replace(self.service, fills_years=True), self.response, self.excused)

    @cached_property
    def once(self) -> "Lives":
        """The lives if a history comes only once, so that the half cycles which are left over stay open.

        A life assumes that the history repeats, which closes them. The damage that a result reports does not.
        A history inside load.condition always repeats, so only a load of one condition has such a count.
        """
        counted = self.service.counted_loads[0]
        if counted.once is None:
            return self
        return self.under(counted_loads=[replace(counted, spectrum=counted.once, once=None)])


def compute_lives(service: ServiceLoad, response: Response, excused: frozenset[str] = frozenset()) -> Lives:
    """Compute the damage at every detail of a joint under its load, but for the sites that are `excused`."""
    stresses = stresses_under(service, response)
    details = [detail for detail in list_details(service, response) if detail.site.label not in excused]
    sums = np.column_stack([_least_damage(detail, response, service) for detail in details])
    if np.isnan(sums).any():  # which the next line would turn into an endless life
        raise AnalysisError(
            "the damage could not be computed, so there is no result. Please report this, with the input."
        )
    sums = np.where(sums * LONGEST_LIFE > service.cycle_count[:, None], sums, 0)
    damage = Damage(details, sums, stresses.ranges[:, [detail.index for detail in details]], service.case.method)
    return Lives(service.case, service.joint, service, response, stresses, damage, excused)


def stresses_under(service: ServiceLoad, response: Response) -> Stresses:
    """Give each reading's stress at the load's two peaks, and its range in its own largest cycle."""
    ends = response.at_ends(service.peak)[:, :, 0]
    of_cycles = (
        [ends] if service.constant_amplitude else [response.at_ends(one)[:, :, 0] for one in service.largest_cycles]
    )
    sizes = np.abs([one[..., 1] - one[..., 0] for one in of_cycles])
    ranges = sizes.max(axis=0)
    return Stresses(ends, ranges, sizes.argmax(axis=0), ranges[:, response.indices_of("hot_spot")].max(axis=1))


def life_of(lives: Lives, details: NDArray[np.intp]) -> dict[str, Floats]:
    """Give the life at one detail of each variant, in each measure, and the "damage" if the load has repeats."""
    variants = np.arange(len(details))
    life = lives.service.life_at(lives.damage.sums[variants, details])
    return life | {"damage": lives.once.damage.sums[variants, details]} if "repeats" in life else life


def range_at(lives: Lives, site: Site, measure: Measure) -> Floats:
    """Give the range of one kind of stress at a site, (variant,). A notch may be read at several points."""
    indices = [n for n in lives.response.indices_of(measure) if lives.response.readings[n].site == site]
    return lives.stresses.ranges[:, indices].max(axis=1)


def intensity_range(lives: Lives, site: Site) -> Floats:
    """Give the range of the stress intensity at a tip, √(ΔK_I² + ΔK_II²), in N/mm^1.5."""
    return np.hypot(range_at(lives, site, "opening"), range_at(lives, site, "sliding"))


def _least_damage(detail: Detail, response: Response, service: ServiceLoad) -> Floats:
    """Give a detail's damage with its treatment or without, whichever is less: no treatment shortens a life."""
    as_welded = damage_at(replace(detail, treatment=None), response, service)
    return np.minimum(as_welded, damage_at(detail, response, service)) if detail.treatment else as_welded
