"""Whether the crack breaks the plate: its points in the failure assessment diagram, as found and as it grows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.fracture.diagram import AssessmentLine, material_toughness, reference_stress, toughness_ratio
from fatigue_fe.fracture.growth import Growth
from fatigue_fe.fracture.model import Fracture
from fatigue_fe.records import Record
from fatigue_fe.studies.crack.loaded import LoadedCrack


class FractureResult(Record):
    """Where the crack, as it was found, stands in the failure assessment diagram at its worst point."""

    load_ratio: float  # L_r
    toughness_ratio: float  # K_r
    limit: float  # the line's K_r at that L_r
    toughness: float  # N/mm^1.5
    reserve: float | None  # the least factor on the load that brings it to the line; None with no load
    critical_depth: float | None  # None where the growth ends inside the line
    # L_r and K_r of each tip at each peak load. Those above are of the point that is nearest to the line.
    points: list[tuple[float, float]] = Field(default_factory=list)

    @property
    def is_outside(self) -> bool:
        """Whether the crack may break the plate, or the section collapses."""
        return self.toughness_ratio > self.limit or not self.limit


@dataclass(frozen=True)
class DiagramPoints:
    """Points in the failure assessment diagram, one for each tip at each peak load: (tip, load)."""

    load_ratio: Floats  # L_r: the reference stress over yield
    toughness_ratio: Floats  # K_r: K over the toughness
    limit: Floats  # the highest K_r that is safe at that L_r

    @property
    def shares(self) -> Floats:
        """Each K_r over its limit. From the cut-off, where the limit is 0, the section collapses whatever K_r is."""
        return np.where(self.limit > 0, self.toughness_ratio / np.maximum(self.limit, 1e-12), 1e30 * self.load_ratio)

    @property
    def outside(self) -> bool:
        """Whether any tip, at any load, lies outside the line."""
        return bool((self.shares > 1).any())

    @property
    def worst_place(self) -> tuple[int, int]:
        """The tip and the load of the point whose K_r is the largest share of its limit."""
        place = np.lexsort([self.load_ratio.ravel(), self.shares.ravel()])[-1]  # a closed crack has no K_r at any load
        return divmod(int(place), self.limit.shape[1])

    @property
    def worst(self) -> tuple[float, float, float]:
        """L_r, K_r and the limit of that point."""
        place = self.worst_place
        return self.load_ratio[place], self.toughness_ratio[place], self.limit[place]


@dataclass(frozen=True)
class WorkedPoint:
    """One point of the diagram, with the figures that a checker needs to place it again. K is in N/mm^1.5."""

    tip: str
    membrane: float  # MPa, in the uncracked section
    bending: float
    primary: float  # K from the load, and 0 where the load closes the crack
    secondary: float  # K from the residual stress
    plasticity: float  # ρ
    load_ratio: float
    toughness_ratio: float
    limit: float


@dataclass(frozen=True)
class FractureAssessment:
    """All that places one crack in the diagram, at any depth along its growth."""

    crack: LoadedCrack
    line: AssessmentLine
    toughness: float  # N/mm^1.5
    residual_stress: float  # MPa
    residual_intensity: Callable[[Floats], Floats]  # from the extents to each tip's K per MPa of residual stress

    def points(self, extents: Floats, factor: float = 1.0) -> DiagramPoints:
        """Place a crack of these extents in the diagram, under the peak load times `factor`.

        The primary K comes from the load, and the secondary one from the residual stress.
        """
        crack, at_ends = self.crack, self.crack.growth_rates.at_ends
        opening, sliding = np.moveaxis(at_ends(crack.terms(extents), factor), 1, 0)
        primary = np.hypot(opening, sliding)
        reference = crack.shape.reference_stress(extents, *at_ends(crack.section, factor))
        load_ratio = np.broadcast_to(reference / self.line.yield_strength, primary.shape)
        secondary = self.residual_stress * self.residual_intensity(extents)[:, None]
        ratio = toughness_ratio(primary, opening > 0, secondary, self.toughness, load_ratio)
        return DiagramPoints(load_ratio, ratio, self.line.limit(load_ratio))

    def worked(self, extents: Floats, factor: float = 1.0) -> WorkedPoint:
        """Give the worst of those points, with its working."""
        crack, points = self.crack, self.points(extents, factor)
        tip, load = points.worst_place
        opening, sliding = crack.growth_rates.at_ends(crack.terms(extents), factor)[tip, :, load]
        membrane, bending = crack.growth_rates.at_ends(crack.section, factor)[:, load]
        primary = np.hypot(opening, sliding) if opening > 0 else 0.0
        secondary = self.residual_stress * self.residual_intensity(extents)[tip]
        plasticity = round(points.toughness_ratio[tip, load] - (primary + secondary) / self.toughness, 9)
        return WorkedPoint(crack.shape.names[tip], membrane, bending, primary, secondary, plasticity, *points.worst)

    def ended(self, growth: Growth) -> Growth:
        """Cut a growth short where the crack first meets the line, if it does."""
        step = next((n for n, extents in enumerate(growth.extents) if self.points(extents).outside), None)
        if step is None:
            return growth
        if step == 0:
            return Growth(growth.extents[:1], growth.repeats[:1], "fracture")
        before, after = growth.extents[step - 1 : step + 1]
        share = last_inside(lambda share: self.points(before + share * (after - before)).outside, 0, 1)
        extents, repeats = growth.extents[: step + 1].copy(), growth.repeats[: step + 1].copy()
        extents[-1] = before + share * (after - before)
        repeats[-1] = repeats[-2] + share * (repeats[-1] - repeats[-2])
        return Growth(extents, repeats, "fracture")

    def result(self, growth: Growth, reserve: float | None) -> FractureResult:
        """Report the crack as it was found, with its reserve on the load and its critical depth."""
        points = self.points(growth.extents[0])
        load_ratio, ratio, limit = points.worst
        return FractureResult(
            points=list(zip(points.load_ratio.ravel().tolist(), points.toughness_ratio.ravel().tolist(), strict=True)),
            load_ratio=load_ratio,
            toughness_ratio=ratio,
            limit=limit,
            toughness=self.toughness,
            reserve=reserve,
            critical_depth=self.crack.shape.depth_of(growth.extents[-1]) if growth.ended_by == "fracture" else None,
        )


def assess_fracture(fracture: Fracture, crack: LoadedCrack, growth: Growth) -> FractureAssessment:
    """Gather the line, the toughness and the residual stress of a case, for one crack's growth."""
    shape = crack.shape
    material = shape.assessment.result.input.material
    assert material.ultimate_strength
    has_plateau = fracture.yielding == "plateau"
    line = AssessmentLine(material.yield_strength, material.ultimate_strength, material.youngs_modulus, has_plateau)
    toughness = material_toughness(fracture, line, material.poisson_ratio, shape.place.thickness)
    residual = material.yield_strength if fracture.residual_stress is None else fracture.residual_stress
    return FractureAssessment(crack, line, toughness, residual, shape.residual_intensity(growth))


def flow_stress(case: JointCase) -> float:
    """Give the stress at which an uncracked plate collapses, which is the diagram's cut-off, in MPa."""
    assert case.material.ultimate_strength
    return (case.material.yield_strength + case.material.ultimate_strength) / 2


def plate_reference(service: ServiceLoad) -> float:
    """Give the reference stress of the thinner plate, with no crack, at the worst of the peak loads, in MPa."""
    loads, joint = service.highest_loads, service.joint
    membrane, bending = np.hstack([loads.lows, loads.highs]), np.hstack([loads.bending_at_low, loads.bending_at_high])
    if joint and joint.case.restraint == "bending":
        membrane, bending = 0 * membrane, membrane
    return float(reference_stress(membrane, bending, 0, freedom=0).max())


def last_inside(is_outside: Callable[[float], bool], inside: float, outside: float) -> float:
    """Find by bisection the last value that is inside the line."""
    for _ in range(12):
        middle = (inside + outside) / 2
        inside, outside = (inside, middle) if is_outside(middle) else (middle, outside)
    return inside
