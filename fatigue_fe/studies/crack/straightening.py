"""An estimate of what straightening would do to a crack's life, in a case that is solved as linear.

A long crack moves its section's centre and weakens it in bending, which no beam model of the whole joint sees.
So a few depths are solved with straightening and without, at a low order, and the difference is added to K.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.stress.response import CURVE_TERMS, LINEAR, LoadSpan, curve_loads, fit_terms
from fatigue_fe.assessment.stress.solve import Solution, balanced, solve_mesh
from fatigue_fe.fe.mesh import Grading, Mesh
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fracture.growth import Growth
from fatigue_fe.inputs.errors import AnalysisError
from fatigue_fe.studies.crack.fracture import FractureAssessment
from fatigue_fe.studies.crack.intensity import strip_trend, terms_of
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.shapes import CrackShape, GrowthHistory, HalfEllipse

CHANGE_MARGIN = 1.05  # on the change of K, for what so few solves miss
SHARES = (0.04, 0.3, 0.7, 1)  # of the final depth, at which it is solved. So cracks of any depth share the solves.


class StraighteningEstimate:
    """The life of a crack if the load straightens or bows the joint. The uncracked joint must be stable."""

    def __init__(self, shape: CrackShape, growth_rates: GrowthRates) -> None:
        lives, case = shape.assessment.lives, shape.assessment.result.input
        self._shape, self._linear = shape, case
        self._case = case.filled(analysis=case.analysis.filled(straightening=True))
        low, high = lives.service.ends[0].tolist()
        self._span, self._buckling = LoadSpan(low, high, curved=True), 1 / lives.response.inverse_buckling_stress[0]
        terms = np.zeros((1, len(lives.response.readings), CURVE_TERMS))
        curved = replace(lives.response, terms=terms, span=lives.service.ends)
        self._growth_rates = GrowthRates(lives.service, curved, growth_rates.law, growth_rates.factor)

    def life(self, shape: CrackShape, history: GrowthHistory, fracture_check: FractureAssessment | None) -> float:
        """Estimate the life in repeats of the load. It ends at the last depth at which the joint was found stable."""
        start = history.growth.extents[0]

        def ended(growth: Growth, terms: Callable[[Floats], Floats]) -> Growth:
            if fracture_check is None or self._section is None:
                return growth
            return replace(fracture_check, terms=terms, growth_rates=self._growth_rates, section=self._section).ended(
                growth
            )

        if isinstance(shape, HalfEllipse):  # so short a crack hardly changes how the joint bends
            if self._section is None:
                return 0.0
            own = shape.with_section(self._section).history(shape.depth_of(start), self._growth_rates)
            return ended(own.growth, own.terms).life
        depths, changes = self._changes
        if not depths:
            return 0.0

        def terms(extents: Floats) -> Floats:
            weights = [np.interp(shape.depth_of(extents), depths, one) for one in np.eye(len(depths))]
            change = np.tensordot(weights, changes, 1) * strip_trend(extents, shape.room)
            return self._as_curve(history.terms(extents)) + CHANGE_MARGIN * change

        growth = ended(shape.grown(start, terms, self._growth_rates), terms)
        reached = [shape.depth_of(extents) for extents in growth.extents]
        if len(depths) == len(SHARES) or reached[-1] <= depths[-1]:
            return growth.life
        return float(np.interp(depths[-1], reached, growth.repeats))

    @cached_property
    def _section(self) -> Floats | None:
        """The uncracked section's stresses with straightening, or None if the joint buckles."""
        solved = self._solved(self._shape.assessment.solved.solutions[0].fields[0].space.mesh)
        return None if solved is None else self._shape.section_in(solved)

    @cached_property
    def _changes(self) -> tuple[list[float], list[Floats]]:
        """The depths at which the cracked joint is stable, and at each the change of K's terms over their trend."""
        shape, depths, changes = self._shape, [], []
        for depth in (max(share * shape.deepest_start, shape.smallest) for share in SHARES):
            extents = shape.extents(depth)
            mesh = mesh_outline(shape.place.cracked(extents), Grading())
            if (solved := self._solved(mesh)) is None:
                break
            linear = self._as_curve(terms_of(solve_mesh(self._linear, mesh, order=3, span=LINEAR)))
            change = terms_of(solved) - linear
            depths.append(depth)
            changes.append(change.reshape(len(extents), 2, -1) / strip_trend(extents, shape.room))
        return depths, changes

    def _solved(self, mesh: Mesh) -> Solution | None:
        """Solve a mesh with straightening, or give None if it buckles."""
        try:
            solved = solve_mesh(self._case, mesh, order=3, span=self._span, buckling=self._buckling)
        except AnalysisError:
            return None
        return balanced(solved, self._case)

    def _as_curve(self, terms: Floats) -> Floats:
        """Rewrite the terms of a linear response as those of a curved one, so that the two can be added."""
        return np.concatenate([terms[..., :-1] @ self._line_as_curve, terms[..., -1:]], axis=-1)

    @cached_property
    def _line_as_curve(self) -> Floats:
        """The two terms of a straight line, each as a curved series over the load's span: (2, term)."""
        along = 2 * curve_loads(self._span, self._buckling) - 1
        return fit_terms(np.array([np.ones(len(along)), along]))
