"""What a linear solve leaves out at a crack: the straightening of plates, and the bulging of a compressed tube.

A long crack moves its section's centre and weakens it in bending, which no beam model of the whole joint sees.
So the change of K is solved at a few depths, at a low order, and is added to K.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.stress.response import LINEAR, LoadSpan, curve_loads, fit_terms
from fatigue_fe.assessment.stress.second_order import SHELL_MATTERS, shell_factor
from fatigue_fe.assessment.stress.solve import Solution, balanced, solve_mesh
from fatigue_fe.assessment.verdict.second_order import SHELL_BUCKLING, STRAIGHTENING, is_stable
from fatigue_fe.fe.mesh import Grading, Mesh
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.inputs.errors import AnalysisError
from fatigue_fe.studies.crack.intensity import CrackSolver, strip_trend, terms_of
from fatigue_fe.studies.crack.loaded import LoadedCrack
from fatigue_fe.studies.crack.shapes import CrackShape, HalfEllipse

CHANGE_MARGIN = 1.05  # on the change of K, for what so few solves miss
SHARES = (0.04, 0.3, 0.7, 1)  # of the final depth, at which it is solved. So cracks of any depth share the solves.


class SecondOrder(ABC):
    """The second-order effect at one place of a joint, over a span of load below the `buckling` stress."""

    code: ClassVar[str]  # of its finding
    sentence: ClassVar[str]

    def __init__(self, shape: CrackShape, span: LoadSpan, buckling: float) -> None:
        self._shape, self._span, self._buckling = shape, span, buckling
        self._case, self._loads = shape.assessment.result.input, curve_loads(span, buckling)
        self._depths = [max(share * shape.deepest_start, shape.smallest) for share in SHARES]
        self._changes: list[Floats | None] = []  # of K's terms over their trend, at the depths solved so far

    @property
    @abstractmethod
    def section(self) -> Floats | None:
        """The uncracked section's stresses with this effect, or None if the joint buckles."""

    @property
    def roots(self) -> Floats:
        """The stresses at the uncracked joint's unfused roots with this effect."""
        return self._as_curve(self._shape.roots)

    @abstractmethod
    def _change(self, extents: Floats) -> Floats | None:
        """Give what this effect adds to the terms of K, (reading, term), or None if the cracked joint buckles."""

    def applied(self, crack: LoadedCrack, start: Floats, grows: bool = True) -> tuple[LoadedCrack, float] | None:
        """Give a linear crack with this effect, and the depth to which the joint was found stable.

        Give None if it buckles with the crack at `start`. Unless the crack `grows`, nothing is solved past that.
        """
        shape, rates = crack.shape, crack.growth_rates.over(self._span, self._buckling)
        depth = shape.depth_of(start)
        if self.section is None:
            return None
        if isinstance(shape, HalfEllipse):  # so short a crack hardly changes how the joint bends
            return LoadedCrack(shape, shape.terms_under(self.section, depth), self.section, self.roots, rates), np.inf
        changes = self._stable_changes(np.inf if grows else depth)
        depths = self._depths[: len(changes)]
        stable_to = np.inf if len(changes) == len(SHARES) else max(depths, default=-np.inf)
        if depth > stable_to:
            return None

        to_curve = self._as_curve(np.eye(crack.section.shape[-1]))

        def terms(extents: Floats) -> Floats:
            place = float(np.interp(shape.depth_of(extents), depths, range(len(depths))))
            below, above = changes[math.floor(place)], changes[math.ceil(place)]
            change = (below + place % 1 * (above - below)) * strip_trend(extents, shape.room)
            return crack.terms(extents) @ to_curve + CHANGE_MARGIN * change

        return LoadedCrack(shape, terms, self.section, self.roots, rates), stable_to

    def _stable_changes(self, deepest: float) -> list[Floats]:
        """Give the change at each depth in turn, until one is at least this deep or the joint buckles."""
        changes = []
        for place, depth in enumerate(self._depths):
            if place == len(self._changes):
                extents = self._shape.extents(depth)
                found, trend = self._change(extents), strip_trend(extents, self._shape.room)
                self._changes.append(None if found is None else found.reshape(len(extents), 2, -1) / trend)
            if (change := self._changes[place]) is None:
                break
            changes.append(change)
            if depth >= deepest:
                break
        return changes

    def _as_curve(self, terms: Floats, factors: Floats | float = 1.0) -> Floats:
        """Rewrite the terms of a linear response as those of a curved one, times a factor at each load."""
        line = fit_terms(factors * np.array([np.ones(len(self._loads)), 2 * self._loads - 1]))
        return np.concatenate([terms[..., :-1] @ line, terms[..., -1:]], axis=-1)


class Straightening(SecondOrder):
    """The load straightens or bows the plates. Its change is found by solving with straightening and without."""

    code = STRAIGHTENING
    sentence = (
        "Straightening would raise the stress at the crack, and {outcome}. So this linear result errs on the unsafe "
        "side. Set analysis.straightening = true."
    )

    @cached_property
    def _uncracked(self) -> Solution | None:
        return self._solved(self._shape.assessment.solved.solutions[0].fields[0].space.mesh)

    @cached_property
    def section(self) -> Floats | None:
        return None if self._uncracked is None else self._shape.section_in(self._uncracked)

    @cached_property
    def roots(self) -> Floats:
        assert self._uncracked
        return self._shape.roots_in(self._uncracked)

    def solved_in_full(self, crack: LoadedCrack, extents: Floats) -> LoadedCrack | None:
        """Solve a crack of these extents alone over this span, in a case with straightening. None if it buckles."""
        shape, rates = crack.shape, crack.growth_rates.over(self._span, self._buckling)
        if self.section is None:
            return None
        if isinstance(shape, HalfEllipse):
            terms = shape.terms_under(self.section, shape.depth_of(extents))
            return LoadedCrack(shape, terms, self.section, self.roots, rates)
        try:
            solved = CrackSolver(self._case, shape.place, self._span, self._buckling).solve(extents)
        except AnalysisError:
            return None
        return LoadedCrack(shape, lambda _: solved.terms, self.section, self.roots, rates)

    def _change(self, extents: Floats) -> Floats | None:
        mesh = mesh_outline(self._shape.place.cracked(extents), Grading())
        if (solved := self._solved(mesh)) is None:
            return None
        return terms_of(solved) - self._as_curve(terms_of(solve_mesh(self._case, mesh, order=3, span=LINEAR)))

    def _solved(self, mesh: Mesh) -> Solution | None:
        """Solve a mesh with straightening, or give None if it buckles."""
        case = self._case.filled(analysis=self._case.analysis.filled(straightening=True))
        try:
            solved = solve_mesh(case, mesh, order=3, span=self._span, buckling=self._buckling)
        except AnalysisError:
            return None
        return balanced(solved, case)


class ShellBending(SecondOrder):
    """Compression raises a tube's bending stress. What it adds gives the K that it would in a flat wall."""

    code = SHELL_BUCKLING
    sentence = "So high a compression raises the tube's bending at the crack, and {outcome}."

    @cached_property
    def section(self) -> Floats:
        return self._as_curve(self._shape.section) + np.outer([0, 1], self._added_bending)

    @cached_property
    def _added_bending(self) -> Floats:
        return self._as_curve(self._shape.section[1], shell_factor(self._loads, np.array(1 / self._buckling)) - 1)

    def _change(self, extents: Floats) -> Floats:
        flat = mesh_outline(replace(self._shape.place.cracked(extents), radius=None), Grading())
        bent = solve_mesh(self._case.filled(load=self._case.load.filled(type="bending")), flat, order=3, span=LINEAR)
        return np.outer(terms_of(bent)[:, 1] / self._shape.section_in(bent)[1, 1], self._added_bending)


def buckling_stress_of(shape: CrackShape) -> float:
    """Give the compression at which the uncracked joint buckles, in MPa. It is infinite in pure bending."""
    inverse = shape.assessment.lives.response.inverse_buckling_stress[0]
    return float(shape.assessment.result.input.shell_buckling_stress or (1 / inverse if inverse else np.inf))


def span_to(shape: CrackShape, factor: float) -> LoadSpan:
    """Give the span from no load to both of the load's peaks, times a factor."""
    low, high = factor * shape.assessment.lives.service.ends[0]
    return LoadSpan(min(low, 0.0), max(high, 0.0), curved=True)


def left_out(shape: CrackShape) -> SecondOrder | None:
    """Give the effect that a case's linear solve leaves out, if it has one and the uncracked joint is stable."""
    lives, case, buckling = shape.assessment.lives, shape.assessment.result.input, buckling_stress_of(shape)
    low, high = lives.service.ends[0].tolist()
    span = LoadSpan(low, high, curved=True) if high > low else span_to(shape, 1)
    if case.buckles_as_beam and not case.straightens and (low or high) and is_stable(lives).all():
        return Straightening(shape, span, buckling)
    if case.shell_buckling_stress and SHELL_MATTERS <= -low / buckling < 1:
        return ShellBending(shape, span, buckling)
    return None
