"""The stress intensity of a crack as it grows: a few solves of the cracked joint, and a spline through them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import make_interp_spline

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress.response import LoadSpan, fit_terms
from fatigue_fe.assessment.stress.solve import USUAL_TOLERANCE, Solution, response_of, solve_outline
from fatigue_fe.fracture.growth import extents_at, stage_of
from fatigue_fe.joint.cracks import CrackPlace
from fatigue_fe.progress import listener

STRIDE = 0.55  # in a tip's stage, from one solve to the next
SPLINE_TOLERANCE = 0.002  # as a share of K
FEWEST = 6  # solves, for a quintic spline


@dataclass(frozen=True)
class SolvedCrack:
    """The stress intensity from one finite element solve, of a crack with these extents."""

    extents: Floats
    terms: Floats  # (tip, mode, term)
    error: float  # of K, as a share


class CrackSolver:
    """Solves the joint with a crack at one place. It keeps each result, so no size is solved twice."""

    def __init__(self, case: JointCase, place: CrackPlace, span: LoadSpan, buckling: float | None = None) -> None:
        self._case, self.place, self._span, self._buckling = case, place, span, buckling
        self.room = np.array([path.room for path in place.paths])
        self._solves: dict[bytes, SolvedCrack] = {}
        self._curves: dict[tuple[float, float, float], IntensityCurve] = {}
        self.first: Solution | None = None  # the field of the first crack that was solved, for pictures
        self.statics_error = 0.0  # the largest of any solve

    def solve(self, extents: Floats) -> SolvedCrack:
        """Mesh and solve the joint with a crack of these extents."""
        if (known := extents.tobytes()) not in self._solves:
            listener.get()("Solves", len(self._solves), None)
            solution = solve_outline(
                self._case, self.place.cracked(extents), self._span, USUAL_TOLERANCE, self._buckling
            )
            self.first, response = self.first or solution, response_of([solution], self._span)
            self.statics_error = max(self.statics_error, solution.statics_error)
            terms = terms_of(solution).reshape(len(extents), 2, -1)
            self._solves[known] = SolvedCrack(extents, terms, float(response.errors.max()))
        return self._solves[known]

    def curve(self, start: float, end: float, lowest: float) -> "IntensityCurve":
        """Give K against the depth of a crack with one tip, from `lowest` to `end`.

        It is solved at `start`, at `end` and evenly in the stage between them, more densely until the spline is good.
        The solves below `start` keep the same spacing, so cracks of other starting depths can share them.
        """
        if (start, end, lowest) not in self._curves:
            self._curves[start, end, lowest] = self._solved_curve(start, end, lowest)
        return self._curves[start, end, lowest]

    def _solved_curve(self, start: float, end: float, lowest: float) -> "IntensityCurve":
        first, last, least = stage_of(np.array([[start], [end], [lowest]]), self.room)
        stride = STRIDE
        while True:
            count = math.ceil((last - first) / stride)
            below = max(math.ceil((first - least) / stride - 1e-9), FEWEST - 1 - count)
            stages = [*np.linspace(first, last, count + 1)[1:-1], *(first - stride * np.arange(1, below + 1))]
            sizes = [
                np.array([start]),
                np.array([end]),
                *(extents_at(np.array([stage]), self.room) for stage in stages),
            ]
            curve = IntensityCurve(sorted(map(self.solve, sizes), key=lambda solve: solve.extents[0]), self.room)
            if curve.spline_error <= SPLINE_TOLERANCE or stride < STRIDE / 3:
                return curve
            stride /= 2


class IntensityCurve:
    """K along the way that some solved cracks mark out, as a spline over their stage.

    The spline is of K over `strip_trend`, which varies little. Past the solves it goes on in a straight line.
    """

    def __init__(self, solves: Sequence[SolvedCrack], room: Floats) -> None:
        self.solves, self._room = solves, room
        extents = np.array([solve.extents for solve in solves])
        self.stages = stage_of(extents, room)
        self._detrended = np.array([solve.terms for solve in solves]) / strip_trend(extents, self._room)
        self._degree = next(degree for degree in (5, 3, 1, 0) if degree < len(solves))
        self._spline = make_interp_spline(self.stages, self._detrended, self._degree) if self._degree else None

    def terms(self, extents: Floats) -> Floats:
        """Give the terms of K for a crack of these extents, (tip,), or for many cracks, (crack, tip)."""
        stage = stage_of(extents, self._room)
        if self._spline is None:
            return self._detrended[0] * strip_trend(extents, self._room)
        nearest = np.minimum(np.maximum(stage, self.stages[0]), self.stages[-1])
        past = (stage - nearest)[..., None, None, None]
        beyond = past * self._spline(nearest, 1) if past.any() else 0
        return (self._spline(nearest) + beyond) * strip_trend(extents, self._room)

    @cached_property
    def spline_error(self) -> float:
        """The spline's error as a share of the largest tip's K, estimated from a spline of lower degree."""
        if self._spline is None or self._degree < 3:
            return 0.0
        between = (self.stages[1:] + self.stages[:-1]) / 2
        fine, coarse = (
            self._spline(between),
            make_interp_spline(self.stages, self._detrended, self._degree - 2)(between),
        )
        sizes = np.abs(fine).max(axis=(1, 2, 3))
        return float((np.abs(fine - coarse).max(axis=(1, 2, 3)) / np.maximum(sizes, 0.1 * sizes.max() + 1e-300)).max())

    @property
    def error(self) -> float:
        """The error of K as a share: the spline's and the worst solve's together."""
        return self.spline_error + max(solve.error for solve in self.solves)


def terms_of(solution: Solution) -> Floats:
    """Give the terms of each reading of a solution, (reading, term), with that of load.bending last."""
    return np.column_stack([fit_terms(solution.stress[:, 1:]), solution.bending])


def strip_trend(extents: Floats, room: Floats) -> Floats:
    """Give the rough way in which K grows with each tip's extent in a plain strip, shaped to divide the terms."""
    return np.sqrt(extents / (1 - extents / room))[..., None, None]
