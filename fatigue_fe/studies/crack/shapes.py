"""What every kind of crack has, and the two from a surface: how each is measured, and where its K comes from."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.run import Assessment
from fatigue_fe.assessment.stress.response import LINEAR, fit_terms
from fatigue_fe.assessment.stress.solve import Solution
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.fe.sections import section_stress
from fatigue_fe.fracture.diagram import edge_crack_intensity, reference_stress, round_a_tube
from fatigue_fe.fracture.ellipse import DEEPEST, ROUNDEST, SURFACE_DEPTH, ellipse_intensity
from fatigue_fe.fracture.growth import Growth, grow
from fatigue_fe.fracture.model import Crack
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint import cracks
from fatigue_fe.joint.model import Measures
from fatigue_fe.joint.outline import Outline
from fatigue_fe.joint.plates import SMALLEST_DETAIL
from fatigue_fe.joint.sites import Measure, Reading
from fatigue_fe.studies.crack.intensity import (
    CrackSolver,
    IntensityCurve,
    terms_of,
)
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.weld_factors import WeldFactors

K_TOLERANCE = 0.006
NEARLY_THROUGH = 0.95  # of a tip's room, past which no crack is solved
LONGEST = 1000  # thicknesses, of a half ellipse
HELD_BESIDE = 0.25  # of the span: up to this length, a half ellipse is not free to turn
SHORTEST_SPAN = 40  # thicknesses, for that rule
SLIGHT_COMPRESSION = 0.05  # of the buckling stress


@dataclass(frozen=True)
class GrowthHistory:
    """One crack's growth, and the stress intensity that drove it."""

    growth: Growth
    terms: Callable[[Floats], Floats]  # from the extents to the terms of K
    error: float  # of K, as a share

    @property
    def factor_for_error(self) -> float:
        """The factor on K with its error at its worst, if that is above the tolerance, and else 1."""
        return 1 + self.error if self.error > K_TOLERANCE else 1.0


class CrackShape(ABC):
    """One kind of crack at one place of a joint. `assessment` is that of the joint without the crack.

    `depth` and `final` are measured as the case file measures them, such as the whole height of a buried crack.
    """

    too_deep = "so the crack is through, or nearly"

    def __init__(
        self, assessment: Assessment, crack: Crack, place: cracks.CrackPlace, usual_final: float, most: float
    ) -> None:
        self.assessment, self.crack, self.place = assessment, crack, place
        self.depth, self.final = crack.depth or 0.0, crack.final_depth or usual_final
        self.smallest = SMALLEST_DETAIL * place.outline.thickness if crack.depth else 0.0
        self._refuse_bad_depths(most)
        case, plain = assessment.result.input, assessment.solved.solutions[0]
        self.solver = CrackSolver(case, place, assessment.lives.service.span, plain.buckling)
        self.room, self.names = self.solver.room, [path.site.name for path in place.paths]

    @abstractmethod
    def extents(self, depth: float) -> Floats:
        """Give the tips' extents of a crack with this depth, in the proportions of the one that was found."""

    @abstractmethod
    def depth_of(self, extents: Floats) -> float:
        """Give the depth of a crack with these extents."""

    @abstractmethod
    def history(self, depth: float, growth_rates: GrowthRates) -> GrowthHistory:
        """Grow a crack of this depth until its growth ends."""

    @property
    def deepest_start(self) -> float:
        """The depth of the deepest crack that could still be grown."""
        return self.final

    @property
    def excused(self) -> frozenset[str]:
        """The labels of the sites whose S-N lives this crack's life replaces. One spot of a long seam has none."""
        return frozenset()

    def as_built(self) -> "HalfEllipse | None":
        """Give this crack with the notch that the misalignment makes, if its own K leaves that out."""
        return None

    def share_solves(self, other: "CrackShape") -> None:
        """Use those solves of the same crack in a differently misaligned joint which hold for this one too."""
        return

    def length_of(self, extents: Floats) -> float | None:
        """Give the crack's length along the weld, or None if it runs the whole weld."""
        return None

    def as_long_as(self, length: float, depth: float) -> "HalfEllipse":
        """Give a half ellipse at this place on the surface, in the proportions of this length and depth."""
        other = copy(self.as_half_ellipse)
        other.aspect = 2 * depth / length
        return other

    @cached_property
    def as_half_ellipse(self) -> "HalfEllipse":
        """A half ellipse at this place on the surface, whose solves those of all proportions share."""
        if isinstance(self, HalfEllipse):
            return self
        final = min(self.final, DEEPEST * min(self.place.thickness, self.room[0]) - self.place.undercut)
        crack = self.crack.filled(depth=final / 10, final_depth=final)
        return HalfEllipse(self.assessment, crack, self.place, self.place.thickness)

    def reported_range(self, ranges: Floats) -> float:
        """Choose the ΔK that the result reports, from each tip's."""
        return float(ranges.max())

    def residual_intensity(self, growth: Growth) -> Callable[[Floats], Floats]:
        """Give a function from extents along this growth to each tip's K, in a plain strip under 1 MPa.

        That is the K of a residual stress, which is even through the section and does not see the weld's shape.
        """
        thickness = self.place.thickness
        return lambda extents: np.array([edge_crack_intensity(min(extents[0], NEARLY_THROUGH * thickness), thickness)])

    def reference_stress(self, extents: Floats, membrane: Floats, bending: Floats) -> Floats:
        """Give the reference stress of the cracked section, from the uncracked section's two stresses.

        A crack that cuts into the throat of a fillet leaves less of that to carry its half of the load. Von Mises'
        stress there is √2 times the throat stress.
        """
        throat = self.place.throat_left(extents[: len(self.place.paths)])
        in_throat = math.sqrt(2) * (np.abs(membrane) + np.abs(bending)) * self.place.thickness / (2 * throat)
        reference = np.maximum(self._reference_in_plate(extents, membrane, bending), in_throat)
        if radius := self.place.outline.radius:
            in_ring = np.abs(membrane) * self._net_over_gross(extents, radius + self.place.cut.centre.imag)
            return np.maximum(reference, in_ring)
        return reference

    def _reference_in_plate(self, extents: Floats, membrane: Floats, bending: Floats) -> Floats:
        """Give BS 7910's reference stress for this kind of crack."""
        lost, thickness = self.cracked_share(extents), self.place.thickness
        in_strip = (np.abs(membrane) + np.abs(bending)) * thickness / 2 * self.place.strip_bending(lost * thickness)
        return np.maximum(reference_stress(membrane, bending, lost, self._freedom(extents, membrane)), in_strip)

    def _freedom(self, extents: Floats, membrane: Floats) -> Floats:
        """Give how free the cracked section is to turn, from 0 to 1.

        Held ends, or a tube's hoops, take the force's moment about what is left of the section, but only as much as the
        thinner plate can bear beside the force. Between equal plates that is all of it.
        """
        case, lost, thickness = self.assessment.result.input, self.cracked_share(extents), self.place.thickness
        if case.restraint in ("pinned", "cantilever", "bending"):
            return np.ones_like(membrane)
        strength, thinner = case.material.yield_strength, case.joint.thinner
        force = np.minimum(np.abs(membrane), strength * (1 - lost)) * thickness
        spare = strength * thinner**2 / 4 * np.maximum(1 - (force / (strength * thinner)) ** 2, 0)
        return np.maximum(1 - spare / (force * lost * thickness / 2 + 1e-12), 0)

    def _net_over_gross(self, extents: Floats, radius: float) -> float:
        """Give the least reference stress of a tube over its membrane stress. `radius` is that of the section's middle.

        A crack in the outer part of the wall cuts more than its share of the area.
        """
        place, share = self.place, self.cracked_share(extents)
        tips = [path.at(extent) for path, extent in zip(place.paths, extents.tolist(), strict=True)]
        middle = (tips[0] + (place.paths[0].origin if len(tips) == 1 else tips[1])) / 2
        return 1 / max(1 - share * (1 + place.above_middle(middle) / radius), 1 - NEARLY_THROUGH)

    def ligament_stress(self, extents: Floats, membrane: Floats, bending: Floats) -> float:
        """Give the yield strength at which the rest of the section would turn plastic, from its peak stresses."""
        return float(self.reference_stress(extents, membrane, bending).max())

    @cached_property
    def section(self) -> Floats:
        """The terms of the uncracked section's membrane and bending stress, (2, term), on the crack's own face."""
        return self.section_in(self.assessment.solved.solutions[0])

    def section_in(self, uncracked: Solution) -> Floats:
        """Give `section` from another solution of the uncracked joint."""

        def in_face(fields: list[Field]) -> Floats:
            return _in_face(self.place, section_stress(fields, [self.place.cut])[0])

        under_bending = in_face([uncracked.under_bending]) if uncracked.under_bending else np.zeros(2)
        return np.column_stack([fit_terms(in_face(uncracked.fields[1:])), under_bending])

    @cached_property
    def roots(self) -> Floats:
        """The terms of each unfused root's throat stress, K_I and K_II in the uncracked joint, (3, root, term)."""
        return self.roots_in(self.assessment.solved.solutions[0])

    def roots_in(self, uncracked: Solution) -> Floats:
        """Give `roots` from another solution of the uncracked joint, in the order of `cracks.at_roots`."""
        result = self.assessment.result  # a stiffener has a slit too, but no root that carries load
        paths = cracks.at_roots(result.input.outlines()[0])[0].paths if result.roots else ()
        measures: tuple[Measure, ...] = ("throat", "opening", "sliding")
        rows = [[uncracked.readings.index(Reading(path.site, measure)) for path in paths] for measure in measures]
        return terms_of(uncracked)[np.array(rows, dtype=int)]

    def grown(
        self, start: Floats, terms: Callable[[Floats], Floats], growth_rates: GrowthRates, last_stage: float = math.inf
    ) -> Growth:
        """Integrate the growth from these extents, until a limit is reached or the stage is `last_stage`."""

        def limits(extents: Floats) -> dict[str, float]:
            shares = {"final_depth": self.depth_of(extents) / self.final, **self._limits(start, extents)}
            if self.crack.toughness:
                shares["toughness"] = growth_rates.highest(terms(extents)) / self.crack.toughness
            return shares

        return grow(start, self.room, lambda extents: growth_rates.rates(terms(extents)), limits, last_stage)

    def _limits(self, start: Floats, extents: Floats) -> dict[str, float]:
        """Give this kind's further ends of growth, each with how near the crack is to it. Growth ends at 1."""
        return {}

    def cracked_share(self, extents: Floats) -> float:
        """Give the share of the section that the crack and other flaws have cut, which BS 7910 calls α."""
        lost = self.depth_of(extents) + self.place.undercut + self.place.lost_to_flaws
        return min(lost / self.place.thickness, NEARLY_THROUGH)

    def _refuse_bad_depths(self, most: float) -> None:
        if self.depth < self.smallest:
            raise InputError.about(
                "crack.depth", f"is {self.depth:g} mm, below the least of {self.smallest:g}. Give it in mm."
            )
        for name, depth in (("depth", self.depth), ("final_depth", self.final)):
            if depth > most * (1 + 1e-9):
                raise InputError.about(f"crack.{name}", f"is {depth:g} mm, {self.too_deep}. Keep it to {most:.4g} mm.")
        if self.final <= self.depth:
            given = "is" if self.crack.final_depth else "is by default"
            raise InputError.about(
                "crack.final_depth",
                f"{given} {self.final:g} mm, and crack.depth is already {self.depth:g}. "
                "Give a final_depth that is deeper.",
            )


class SurfaceCrack(CrackShape):
    """A crack from the surface. An undercut above it is solved as a part of it, and its depth is counted below that."""

    def __init__(self, assessment: Assessment, crack: Crack, place: cracks.CrackPlace, deepest: float) -> None:
        super().__init__(assessment, crack, place, place.plate / 2 - place.undercut, deepest - place.undercut)

    def depth_of(self, extents: Floats) -> float:
        return float(extents[0]) - self.place.undercut

    def _curve(self, solver: CrackSolver, least_extent: float) -> IntensityCurve:
        """Give K against the extent, from this least one to that at the final depth."""
        return solver.curve(self.depth + self.place.undercut, self.final + self.place.undercut, least_extent)


class LongCrack(SurfaceCrack):
    """A crack from the surface that runs all along the weld, so that the 2D solve is of the crack itself."""

    def __init__(self, assessment: Assessment, crack: Crack, place: cracks.CrackPlace) -> None:
        super().__init__(assessment, crack, place, NEARLY_THROUGH * place.paths[0].room)

    def extents(self, depth: float) -> Floats:
        return np.array([depth + self.place.undercut])

    def history(self, depth: float, growth_rates: GrowthRates) -> GrowthHistory:
        curve = self._curve(self.solver, self.extents(depth)[0])
        return GrowthHistory(self.grown(self.extents(depth), curve.terms, growth_rates), curve.terms, curve.error)


class HalfEllipse(SurfaceCrack):
    """A surface crack with a length. Its two extents are its depth and half its length.

    A 2D solve cannot hold it. Its K is Newman and Raju's for a plain plate, times the weld's factor M_k, which is the
    K of a long crack in the joint over that of a long crack in a plain strip.
    """

    too_deep = f"past {DEEPEST} of the thickness, where the formulas for a crack with a length end"

    def __init__(self, assessment: Assessment, crack: Crack, place: cracks.CrackPlace, length: float) -> None:
        super().__init__(assessment, crack, place, DEEPEST * min(place.thickness, place.paths[0].room))
        if not 2 * self.depth / ROUNDEST <= length <= LONGEST * place.thickness / 2:
            raise InputError.about(
                "crack.length",
                f"is {length:g} mm. The formulas need at least the depth, {self.depth:g} mm; "
                "for a very long crack, leave it out.",
            )
        if place.outline.radius and length > (
            around := 2 * math.pi * (place.outline.radius + place.paths[0].origin.imag)
        ):
            fault = f"is {length:g} mm, and the tube is {around:.0f} mm round. For a crack all round, leave it out."
            raise InputError.about("crack.length", fault)
        self._refuse_to_hide_buckling(length)
        self.aspect, self.names = 2 * self.depth / length, ["deepest point", "surface"]
        self.room = np.array([place.thickness, math.inf])
        # The weld's factor is that of the joint as it was meant to be, plane, and with its ends free to turn.
        case = assessment.result.input
        case = case.filled(misalignment=Measures(), analysis=case.analysis.filled(straightening=False))
        fair = surface_place(replace(case.outlines()[0], further_supports=(), radius=None), crack)
        load = case.load.filled(support="pinned", bending=None, condition=None)
        pulled, bent = (case.filled(load=load.filled(type=kind)) for kind in ("axial", "bending"))
        self._in_joint = [CrackSolver(one, fair, LINEAR) for one in (pulled, bent)]
        self._in_strip = [CrackSolver(one, cracks.in_strip(place.thickness), LINEAR) for one in (pulled, bent)]
        # An offset or a kink also changes the corner that the crack starts in.
        own = assessment.result.input.shape
        self._misaligned: list[CrackSolver] = []
        self._tables: dict[Hashable, WeldFactors] = {}
        self._sharpens = False  # whether M_k is at least that of the misaligned joint
        if own.eccentricity or own.angle:
            built = case.filled(misalignment=Measures(eccentricity=own.eccentricity, angle=own.angle)).outlines()[0]
            in_built = surface_place(replace(built, further_supports=(), radius=None), crack)
            self._misaligned = [CrackSolver(one, in_built, LINEAR) for one in (pulled, bent)]

    @property
    def _span(self) -> float:
        joint = self.assessment.result.input.joint
        return max(joint.left.length + joint.right.length, SHORTEST_SPAN * self.place.thickness)

    def _refuse_to_hide_buckling(self, length: float) -> None:
        """Refuse a crack that is long enough to weaken a compressed plate, which the formulas for its K leave out."""
        lives = self.assessment.lives
        compression = -lives.service.ends[0, 0] * lives.response.inverse_buckling_stress[0]
        if (
            self.assessment.result.input.buckles_as_beam
            and length > HELD_BESIDE * self._span
            and compression > SLIGHT_COMPRESSION
        ):
            raise InputError.about(
                "crack.length",
                f"is {length:g} mm. So long a crack weakens a plate in compression, and only a crack along the whole "
                "weld is solved for that. Leave its length out.",
            )

    def as_built(self) -> "HalfEllipse | None":
        if not self._misaligned:
            return None
        other = copy(self)
        other._sharpens = True
        return other

    def extents(self, depth: float) -> Floats:
        # An undercut runs the whole weld, so it makes the crack deeper and no rounder.
        return (depth + self.place.undercut) * np.array([1, 1 / self.aspect])

    def share_solves(self, other: CrackShape) -> None:
        assert isinstance(other, HalfEllipse)
        self._in_joint, self._in_strip = other._in_joint, other._in_strip

    def length_of(self, extents: Floats) -> float:
        return 2 * float(extents[1])

    def reported_range(self, ranges: Floats) -> float:
        return float(ranges[0])

    def history(self, depth: float, growth_rates: GrowthRates) -> GrowthHistory:
        terms, curves = self.terms_under(self.section, depth), self._long_cracks(depth, self._in_joint)
        error = math.hypot(max(curve.error for curve in curves[:2]), max(curve.error for curve in curves[2:]))
        return GrowthHistory(self.grown(self.extents(depth), terms, growth_rates), terms, error)

    def terms_under(self, section: Floats, depth: float) -> Callable[[Floats], Floats]:
        """Give the function from extents to the terms of K, from this depth on, under these stresses of the section."""
        joints = [self._in_joint, self._misaligned] if self._sharpens else [self._in_joint]
        weld_factors = self._weld_factors(depth, joints)
        at_surface = weld_factors.at(min(SURFACE_DEPTH, self.final))

        def terms(extents: Floats) -> Floats:
            factors = np.array([weld_factors.at(extents[0]), at_surface])
            found = np.zeros((2, *section.shape))  # it has no sliding mode
            found[:, 0] = (factors * self._in_plate(extents)) @ section
            if extents[0] > self.place.proud > 0:
                below = self._below_the_bead(extents) @ section
                is_worse = np.linalg.norm(below, axis=1) > np.linalg.norm(found[:, 0], axis=1)
                found[is_worse, 0] = below[is_worse]
            return found

        return terms

    def _weld_factors(self, depth: float, joints: list[list[CrackSolver]]) -> WeldFactors:
        """Tabulate M_k from this depth on, as the largest of these joints'. Cracks of most depths share one table."""
        curves = tuple(tuple(self._long_cracks(depth, solvers)) for solvers in joints)
        if curves not in self._tables:
            deepest = self.final + self.place.undercut
            to_pure = [_to_pure_stresses(solvers) for solvers in joints]
            self._tables[curves] = WeldFactors.of(curves, to_pure, self._least_extent(depth), deepest)
        return self._tables[curves]

    def _least_extent(self, depth: float) -> float:
        return min(self.extents(depth)[0], SURFACE_DEPTH, self.final)

    def _below_the_bead(self, extents: Floats) -> Floats:
        """Give `_in_plate` for the part of a crack that lies in the plate, as if its bead were ground off.

        The crown of a bead has next to no stress, so M_k there would let the crack's ends stand still. The ground
        section carries the same force and moment, with its middle further from the crack's face.
        """
        whole = self.place.thickness
        ground = min(whole, self.place.paths[0].room - self.place.proud)
        depth = min(extents[0] - self.place.proud, DEEPEST * ground)
        to_ground = np.array([[whole * ground, 0], [3 * whole * (whole - ground), whole**2]]) / ground**2
        return _newman_raju(depth, extents[1], ground) @ to_ground

    def _long_cracks(self, depth: float, in_joint: list[CrackSolver]) -> list[IntensityCurve]:
        """Give a long crack's K from this depth on: in the joint, pulled and bent, and then in a plain strip."""
        return [self._curve(solver, self._least_extent(depth)) for solver in (*in_joint, *self._in_strip)]

    def residual_intensity(self, growth: Growth) -> Callable[[Floats], Floats]:
        return lambda extents: self._in_plate(extents)[:, 0]

    def _in_plate(self, extents: Floats) -> Floats:
        """Give Newman and Raju's K per MPa: (the deepest point or the surface, membrane or bending)."""
        return _newman_raju(extents[0], extents[1], self.place.thickness)

    def _freedom(self, extents: Floats, membrane: Floats) -> Floats:
        """The plate beside a short crack holds it. One that is as long as the span turns as a long crack does."""
        return super()._freedom(extents, membrane) * float(
            np.interp(2 * extents[1] / self._span, (HELD_BESIDE, 1), (0, 1))
        )

    def _net_over_gross(self, extents: Floats, radius: float) -> float:
        lost = min((extents[0] + self.place.lost_to_flaws) / self.place.thickness, NEARLY_THROUGH)
        return round_a_tube(lost, extents[1] / radius)

    def _limits(self, start: Floats, extents: Floats) -> dict[str, float]:
        return {"length": 2 * extents[1] / (LONGEST * self.place.thickness)}

    def cracked_share(self, extents: Floats) -> float:
        """Give α of a section that is a thickness wider than the crack at each end."""
        lost = extents[0] / (1 + self.place.thickness / extents[1]) + self.place.lost_to_flaws
        return min(lost / self.place.thickness, NEARLY_THROUGH)


def surface_place(outline: Outline, crack: Crack) -> cracks.CrackPlace:
    """Find where a surface crack starts: on a face at crack.x, or at a toe."""
    if crack.at in ("top", "bottom"):
        return cracks.at_face(outline, crack.at, crack.x or 0.0)
    return cracks.at_toe(outline, crack.at)


def _to_pure_stresses(in_joint: list[CrackSolver]) -> Floats:
    """Give the matrix that mixes the pulled and the bent joint into pure membrane stress and pure bending.

    Between plates that are offset, a pull also bends the section.
    """
    stresses = []
    for solver in in_joint:
        assert solver.first
        place = solver.place
        stresses.append(_in_face(place, section_stress(solver.first.fields[-1:], [place.cut])[0])[:, 0])
    return np.linalg.inv(stresses).astype(float)


def _newman_raju(depth: float, half_length: float, thickness: float) -> Floats:
    half_length = max(half_length, depth / ROUNDEST)
    return np.array([ellipse_intensity(depth, half_length, thickness, deepest) for deepest in (True, False)])


def _in_face(place: cracks.CrackPlace, stresses: Floats) -> Floats:
    """Give a section's membrane and bending stress, with the bending positive where it opens this crack's first tip."""
    return np.array([stresses[0], -math.copysign(1, place.paths[0].direction.imag) * stresses[1]])
