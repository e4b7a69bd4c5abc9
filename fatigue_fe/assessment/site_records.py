"""What a result says of each site."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives, intensity_range, life_of
from fatigue_fe.assessment.stress.response import NominalCycles, fit_terms
from fatigue_fe.assessment.stress.solve import SolvedJoint
from fatigue_fe.fe.readout import read_out_stress
from fatigue_fe.joint.sites import Reading, Site
from fatigue_fe.records import Record, endless_as_none

Point = tuple[float, float]


class ToeResult(Record):
    """What was found at one toe. Stresses are in MPa, and places are in mm.

    `hot_spot_max` and `hot_spot_min` are at the highest and the lowest load. Ranges are of the toe's largest cycle.
    """

    hot_spot_max: float
    hot_spot_min: float
    hot_spot_range: float
    scf: float | None  # None where the load has no range
    cycles: float | None  # by the hot-spot stress
    stress_ratio: float | None  # None where the highest stress is 0
    clamping_stress: float
    notch_range: float | None
    notch_cycles: float | None
    notch_position: Point | None
    position: Point
    flank_angle: float  # degrees
    read_out_positions: tuple[Point, Point]
    read_out_ranges: tuple[float, float]  # signed, at the near and the far point


class RootResult(Record):
    """What was found at one unfused root. Stresses are in MPa, and places are in mm."""

    throat_range: float
    stress_intensity_range: float  # N/mm^1.5
    cycles: float | None  # by the throat stress
    throat: float  # mm
    notch_range: float | None
    notch_cycles: float | None
    notch_position: Point | None
    position: Point


class PoreResult(Record):
    """The largest stress range round one pore, in MPa, and its life."""

    stress_range: float
    cycles: float | None
    position: Point


def site_rows(
    toes: dict[str, ToeResult], roots: dict[str, RootResult], pores: list[PoreResult]
) -> list[dict[str, str | float | None]]:
    """Give a row for each site, with its range and its life. An endless life is infinite."""
    sites: list[tuple[str, str, float, ToeResult | RootResult | PoreResult]] = [
        *((name, "toe", toe.hot_spot_range, toe) for name, toe in toes.items()),
        *((name, "root", root.throat_range, root) for name, root in roots.items()),
        *((f"pore_{place}", "pore", pore.stress_range, pore) for place, pore in enumerate(pores)),
    ]
    rows: list[dict[str, str | float | None]] = []
    for name, kind, size, site in sites:
        rows.append(
            {"location": name, "site": kind, "x": site.position[0], "y": site.position[1], "stress_range": size}
        )
        rows[-1] |= {"cycles": math.inf if site.cycles is None else site.cycles}
        if isinstance(site, ToeResult):
            rows[-1] |= site.model_dump(include={"hot_spot_max", "hot_spot_min", "hot_spot_range", "scf"})
        if isinstance(site, RootResult):
            rows[-1] |= site.model_dump(include={"throat_range", "stress_intensity_range"})
        if not isinstance(site, PoreResult) and site.notch_range is not None:
            cycles = math.inf if site.notch_cycles is None else site.notch_cycles
            rows[-1] |= {"notch_range": site.notch_range, "notch_cycles": cycles}
    return rows


class SiteResults:
    """Makes the record of each toe, root and pore of a single case."""

    def __init__(self, lives: Lives, solved: SolvedJoint) -> None:
        self.lives, self.plain = lives, solved.solutions[0]
        self.outline = self.plain.fields[0].space.mesh.outline
        site_stresses = [at_site for solution in solved.solutions for at_site in solution.site_stresses]
        self.ranges: dict[Reading, float] = {}
        self.points: dict[Reading, Point] = {}
        for at_site, size in zip(site_stresses, lives.stresses.ranges[0].tolist(), strict=True):
            reading = replace(at_site.reading, aim=0)  # of a notch's several points, the one with the largest range
            if size >= self.ranges.get(reading, 0):
                self.ranges[reading], self.points[reading] = size, xy(at_site.point)

    def toes(self) -> dict[str, ToeResult]:
        lives, toes = self.lives, {}
        for toe in self.outline.toes:
            hot_spot, notch = Reading(toe.site, "hot_spot"), Reading(toe.site, "notch")
            place, cycle = lives.response.readings.index(hot_spot), largest_at(lives, toe.site)
            nominal, (near, far) = cycle.size.item(), self._read_out_ranges[lives.stresses.cycle_of[0, place], :, place]
            at_lowest, at_highest = ends = lives.stresses.ends[0, place].tolist()
            toes[toe.name] = ToeResult(
                hot_spot_max=at_highest,
                hot_spot_min=at_lowest,
                hot_spot_range=self.ranges[hot_spot],
                scf=self.ranges[hot_spot] / nominal if nominal else None,
                cycles=self._cycles(Method.HOT_SPOT, toe.site),
                stress_ratio=min(ends) / max(ends) if abs(max(ends)) > 1e-9 * abs(min(ends)) else None,
                clamping_stress=lives.response.at_rest[0, place],
                notch_range=self.ranges.get(notch),
                notch_cycles=self._cycles(Method.NOTCH, toe.site),
                notch_position=self.points.get(notch),
                position=xy(toe.point),
                flank_angle=math.degrees(toe.flank_angle),
                read_out_positions=(xy(toe.read_outs[0]), xy(toe.read_outs[1])),
                read_out_ranges=(near, far),
            )
        return toes

    @cached_property
    def _read_out_ranges(self) -> Floats:
        """The signed range at each toe's near and far read-out point, (largest cycle, 2, toe)."""
        plain, toes = self.plain, self.outline.toes
        stress = read_out_stress(plain.fields[1:], toes).reshape(2 * len(toes), -1)
        bending = read_out_stress([plain.under_bending], toes).ravel() if plain.under_bending else 0 * stress[:, 0]
        response = replace(self.lives.response, terms=fit_terms(stress)[None], bending=bending[None])
        ends = response.at_ends(NominalCycles.joined(self.lives.service.largest_cycles))[0]
        return np.diff(ends)[..., 0].T.reshape(-1, 2, len(toes))

    def roots(self) -> dict[str, RootResult]:
        return {
            throat.site.name: RootResult(
                throat_range=self.ranges[Reading(throat.site, "throat")],
                stress_intensity_range=intensity_range(self.lives, throat.site)[0],
                cycles=self._cycles(Method.HOT_SPOT, throat.site),
                throat=throat.size,
                notch_range=self.ranges.get(Reading(throat.site, "notch")),
                notch_cycles=self._cycles(Method.NOTCH, throat.site),
                notch_position=self.points.get(Reading(throat.site, "notch")),
                position=xy(throat.cut.start),
            )
            for throat in self.outline.throats
        }

    def pores(self) -> list[PoreResult]:
        return [
            PoreResult(
                stress_range=size, cycles=self._cycles(Method.NOTCH, reading.site), position=self.points[reading]
            )
            for reading, size in self.ranges.items()
            if reading.site.kind == "pore"
        ]

    def critical_toe(self, method: Method) -> str:
        """Name the toe with the shortest life by this method, even where another kind of site governs."""
        lives = self.lives
        toes = [
            (lives.damage.sums[0, n], lives.stresses.ranges[0, detail.index], -n, detail.site.name)
            for n, detail in enumerate(lives.damage.details)
            if detail.method == method and detail.site.kind == "toe"
        ]
        return max(toes)[-1]

    def _cycles(self, method: Method, site: Site) -> float | None:
        own = [n for n in self.lives.damage.indices_of(method) if self.lives.damage.details[n].site == site]
        worst = max(own, key=self.lives.damage.sums[0].item, default=None)
        return None if worst is None else endless_as_none(life_of(self.lives, np.array([worst]))["cycles"][0])


def largest_at(lives: Lives, toe: Site) -> NominalCycles:
    """Give the cycle of nominal stress in which a toe of a single case has its largest hot-spot range."""
    place = lives.response.readings.index(Reading(toe, "hot_spot"))
    return lives.service.largest_cycles[lives.stresses.cycle_of[0, place]]


def xy(point: complex) -> Point:
    """Turn a point x + iy into the pair that a result holds."""
    return float(point.real), float(point.imag)
