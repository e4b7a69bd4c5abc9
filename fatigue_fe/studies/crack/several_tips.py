"""Cracks whose tips each grow at their own rate: a buried crack, and the unfused roots of a cruciform."""

import math
from collections.abc import Callable

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.run import Assessment
from fatigue_fe.assessment.stress.response import LINEAR
from fatigue_fe.assessment.stress.solve import solve_mesh
from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fracture.diagram import reference_stress
from fatigue_fe.fracture.growth import Growth, extents_at, log_ratio, stage_of
from fatigue_fe.fracture.model import Crack
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint import cracks
from fatigue_fe.joint.sites import Reading
from fatigue_fe.studies.crack.intensity import (
    FEWEST,
    SPLINE_TOLERANCE,
    STRIDE,
    IntensityCurve,
    SolvedCrack,
    terms_of,
)
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.shapes import NEARLY_THROUGH, CrackShape, GrowthHistory

LIGAMENT = 0.8  # of the metal ahead of its tip, that a buried crack may cross
OFF_PATH = 0.005  # in a tip's stage: how far a solved crack may lie from the path. K changes by under half of that.
PASSES = 4  # of solving again on the path


class SeveralTips(CrackShape):
    """A crack whose tips each grow at their own rate, so that the sizes to solve are not known beforehand."""

    def history(self, depth: float, growth_rates: GrowthRates) -> GrowthHistory:
        start = self.extents(depth)
        curve, growth = self._explored(start, growth_rates)
        if len(growth.extents) == 1:
            return GrowthHistory(growth, curve.terms, curve.solves[0].error)
        # The solves lie where an extrapolated K led. Solve again on the path, until they lie on it.
        for attempt in range(PASSES):
            stages = stage_of(growth.extents, self.room)
            solved = log_ratio(np.array([solve.extents for solve in curve.solves]), self.room)
            off_path = float(np.abs(self._along(growth, curve.stages) - solved)[curve.stages <= stages[-1]].max())
            is_rough = curve.spline_error > SPLINE_TOLERANCE
            if (off_path <= OFF_PATH and not is_rough and len(curve.stages) > 3) or attempt == PASSES - 1:
                break
            count = max(FEWEST, math.ceil(len(curve.stages) * (1.5 if is_rough else 1)))
            on_path = extents_at(self._along(growth, np.linspace(stages[0], stages[-1], count)[1:]), self.room)
            curve = IntensityCurve([curve.solves[0], *map(self.solver.solve, on_path)], self.room)
            growth = self.grown(start, curve.terms, growth_rates)
        return GrowthHistory(growth, curve.terms, curve.error + off_path / 2)

    def _explored(self, start: Floats, growth_rates: GrowthRates) -> tuple[IntensityCurve, Growth]:
        """Grow the crack a stride past the last solve, solve it there, and repeat until its growth ends."""
        solves, stride = [self.solver.solve(start)], STRIDE * math.sqrt(len(self.room)) / 2
        while True:
            curve = IntensityCurve(solves, self.room)
            ahead = curve.stages[-1] + stride * min(len(solves) / 3, 1)  # the first strides are shorter
            growth = self.grown(start, curve.terms, growth_rates, ahead)
            if stage_of(growth.extents[-1], self.room) > curve.stages[-1] + stride / 10:
                solves = [*solves, self.solver.solve(growth.extents[-1])]
            elif growth.ended_by:
                return curve, growth

    def _along(self, growth: Growth, stages: Floats) -> Floats:
        """Give each tip's own stage, (stage, tip), where the whole crack is at these stages of its growth."""
        log_ratios = log_ratio(growth.extents, self.room)
        return np.column_stack([np.interp(stages, log_ratios.sum(axis=1), tip) for tip in log_ratios.T])


class BuriedCrack(SeveralTips):
    """A crack inside the metal, square to the plate, with a lower and an upper tip."""

    too_deep = "so the crack reaches the surface, or nearly"

    def __init__(self, assessment: Assessment, crack: Crack, place: cracks.CrackPlace) -> None:
        super().__init__(
            assessment, crack, place, place.plate / 2, NEARLY_THROUGH * sum(one.room for one in place.paths)
        )
        if self.depth > (most := self.deepest_start):
            raise InputError.about(
                "crack.depth", f"is {self.depth:g} mm, {self.too_deep}. Keep it to {most:.4g} mm, or move crack.y."
            )

    @property
    def deepest_start(self) -> float:
        return min(self.final, 2 * NEARLY_THROUGH * float(self.room.min()))

    def extents(self, depth: float) -> Floats:
        return np.full(2, depth / 2)

    def depth_of(self, extents: Floats) -> float:
        return float(extents.sum())

    def residual_intensity(self, growth: Growth) -> Callable[[Floats], Floats]:
        case, strip = self.assessment.result.input, cracks.buried_in_strip(self.place)
        load = case.load.filled(type="axial", support="pinned", bending=None, condition=None)
        case = case.filled(load=load, analysis=case.analysis.filled(straightening=False))
        solves = []
        for extents in growth.extents[np.unique(np.linspace(0, len(growth.extents) - 1, 4).round().astype(int))]:
            solution = solve_mesh(case, mesh_outline(strip.cracked(extents), Grading()), order=3, span=LINEAR)
            solves.append(SolvedCrack(extents, terms_of(solution).reshape(2, 2, -1), 0.0))
        curve = IntensityCurve(solves, self.room)
        return lambda extents: 2 * curve.terms(extents)[:, 0, 1]

    def _reference_in_plate(self, extents: Floats, membrane: Floats, bending: Floats) -> Floats:
        tips = (path.at(extent) for path, extent in zip(self.place.paths, extents.tolist(), strict=True))
        ligament = max(0.5 - max(abs(self.place.above_middle(tip)) for tip in tips) / self.place.thickness, 0)
        lost = self.cracked_share(extents)  # which other flaws add to, so that less is left on either side
        return reference_stress(membrane, bending, lost, freedom=1, ligament=min(ligament, (1 - lost) / 2))

    def _limits(self, start: Floats, extents: Floats) -> dict[str, float]:
        return {"ligament": float(((extents - start) / (self.room - start)).max()) / LIGAMENT}


class RootCracks(SeveralTips):
    """The two unfused roots of a cruciform, with four tips. Their depth is how far they have run into the welds."""

    def __init__(self, assessment: Assessment, crack: Crack) -> None:
        if not assessment.result.roots:
            raise InputError.about(
                "crack.at", 'is "root", but no load passes an unfused root in this joint. Choose another place.'
            )
        place, self._as_welded = cracks.at_roots(assessment.result.input.outlines()[0])
        self._weld = place.paths[0].room - float(self._as_welded[0])
        super().__init__(assessment, crack, place, self._weld / 2, NEARLY_THROUGH * self._weld)

    def extents(self, depth: float) -> Floats:
        return self._as_welded + depth

    def depth_of(self, extents: Floats) -> float:
        return float((extents - self._as_welded).max())

    def ligament_stress(self, extents: Floats, membrane: Floats, bending: Floats) -> float:
        """Give √2 times the largest throat stress at the peak load, on what is left of that throat.

        Across a fillet, σ⊥ = τ⊥ = the throat stress over √2, and von Mises' stress is twice that.
        """
        lives = self.assessment.lives
        throats = [lives.response.readings.index(Reading(path.site, "throat")) for path in self.place.paths]
        peaks = np.abs(lives.response.at_ends(lives.service.highest_loads)[0, throats]).max(axis=(1, 2))
        return math.sqrt(2) * float((peaks * self._weld / (self.room - extents)).max())

    @property
    def excused(self) -> frozenset[str]:
        return frozenset(path.site.label for path in self.place.paths)
