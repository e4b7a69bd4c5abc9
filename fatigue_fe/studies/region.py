"""Searching for the edge of the region of misalignment in which a life holds."""

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar

from fatigue_fe.assessment.damage import Lives
from fatigue_fe.batch.family import Family
from fatigue_fe.batch.workers import Pool, WorkerLostError
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.progress import listener

WIDEST_ANGLE = 10.0  # degrees
WIDEST_OVERLAP = 0.8  # of the eccentricity at which the plates part
RAYS = 16
PRECISION = 5e-4  # of a limit's distance; about what the stress's own error allows
UNSOUND = 1e3  # the utilisation of a joint that cannot be built or solved


class Search:
    """A misalignment is the complex number eccentricity + i·angle."""

    def __init__(self, family: Family, pool: Pool) -> None:
        self.family, self._pool, self._progress = family, pool, listener.get()
        low, high = family.case.joint.overlap_range
        middle, half = (low + high) / 2, WIDEST_OVERLAP * (high - low) / 2
        given = family.case.misalignment
        self.lowest = complex(min(middle - half, given.eccentricity, 0), min(-WIDEST_ANGLE, given.angle))
        self.highest = complex(max(middle + half, given.eccentricity, 0), max(WIDEST_ANGLE, given.angle))
        self.reached_edge = False
        self._known: dict[complex, float] = {}
        self._lock = threading.Lock()

    def lives(self, point: complex) -> Lives:
        values = {"misalignment.eccentricity": point.real, "misalignment.angle": point.imag}
        job = self.family.job(values)
        outcome = job if isinstance(job, FatigueError) else self._pool.submit(job).result()
        if isinstance(outcome, FatigueError):
            raise outcome
        return self.family.lives({key: np.array([value]) for key, value in values.items()}, outcome)

    def excess(self, point: complex) -> float:
        """Above 0 where the life falls short. The cube root makes it nearly linear in the misalignment."""
        if point not in self._known:
            try:
                lives = self.lives(point)
                life = lives.life(lives.worst())
                used = max(required / life[measure][0] for measure, required in lives.requirements().items())
            except WorkerLostError:
                raise
            except FatigueError:
                used = UNSOUND
            with self._lock:
                self._known[point] = used ** (1 / 3) - 1
                self._progress("Solves", len(self._known), None)
        return self._known[point]

    def reach(self, start: complex, heading: complex) -> float:
        """How many headings lead from a point to the edge of the search."""
        edges = [
            (part(self.highest if part(heading) > 0 else self.lowest) - part(start)) / part(heading)
            for part in (np.real, np.imag)
            if abs(part(heading)) > 1e-12 * abs(heading)
        ]
        return float(min(edges))

    def boundary(self, start: complex, heading: complex) -> complex:
        """From a point that has the life to the last one that does. One heading is the first guess."""
        edge = self.reach(start, heading)
        near, far = 0.0, min(1.0, edge)
        while (excess := self.excess(start + far * heading)) <= 0:
            if far >= edge:
                self.reached_edge = True
                return start + edge * heading
            slope = (excess - self.excess(start + near * heading)) / (far - near)
            near, far = far, min(edge, 3 * far, 1.05 * (far - excess / slope) if slope > 0 else math.inf)
        distance = brentq(
            lambda step: self.excess(start + step * heading), near, far, xtol=1e-3 * PRECISION * far, rtol=PRECISION
        )
        if self.excess(start + far * heading) == UNSOUND ** (1 / 3) - 1:
            distance *= 1 - 2 * PRECISION  # the root may be the edge of what can be built
        return start + distance * heading

    def interval(self, through: complex, heading: complex) -> tuple[complex, complex] | None:
        if self.excess(through) > 0:
            bounds = -self.reach(through, -heading), self.reach(through, heading)
            best = minimize_scalar(
                lambda step: self.excess(through + step * heading), bounds=bounds, options={"xatol": 2e-3}
            )
            if best.fun > 0:
                return None
            through += best.x * heading
        return self.boundary(through, -heading), self.boundary(through, heading)


def inner_point(
    search: Search, given: complex, intervals: list[tuple[complex, complex] | None], across: complex, kinked: complex
) -> complex | None:
    for point in (0j, given, *(sum(ends) / 2 for ends in intervals if ends)):
        if search.excess(point) <= 0:
            return point

    def at(steps: np.ndarray) -> complex:
        return complex(steps[0] * across + steps[1] * kinked)

    bounds = [
        (search.lowest.real / across.real, search.highest.real / across.real),
        (search.lowest.imag / kinked.imag, search.highest.imag / kinked.imag),
    ]
    options = {"initial_simplex": [[0, 0], [1, 0], [0, 1]], "xatol": 0.02, "fatol": 2e-3, "maxfev": 80}
    best = minimize(
        lambda steps: search.excess(at(steps)), [0, 0], method="Nelder-Mead", bounds=bounds, options=options
    )
    return at(best.x) if best.fun <= 0 else None


def trace_envelope(
    search: Search, inside: complex, across: complex, kinked: complex, each: Callable[..., Any]
) -> list[complex]:
    """Rays from the region's middle, with more of them wherever the outline turns a corner."""
    extents = []
    for heading in (across, kinked):
        back, forth = each(search.boundary, [inside] * 2, [-heading, heading])
        inside = (back + forth) / 2 if search.excess((back + forth) / 2) <= 0 else inside
        extents.append(max(abs(forth - back) / 2, 1e-3 * abs(heading)))
    width, height = extents

    def along(turn: float) -> complex:
        return search.boundary(inside, complex(width * math.cos(turn), height * math.sin(turn)))

    corners: dict[float, complex] = {}
    turns = [2 * math.pi * ray / RAYS for ray in range(RAYS)]
    for _ in range(3):
        corners |= zip(turns, each(along, turns), strict=True)
        known = sorted(corners)
        ring = np.array([complex(corners[turn].real / width, corners[turn].imag / height) for turn in known])
        sides = np.roll(ring, -1) - ring
        bends = np.abs(np.angle(sides * np.roll(sides, 1).conj()))
        # A side with a bend at both ends cuts a corner off.
        cut = np.minimum(bends, np.roll(bends, -1)) * np.abs(sides) > 0.02
        turns = [(known[n] + [*known[1:], 2 * math.pi][n]) / 2 for n in np.flatnonzero(cut)]
    return [corners[turn] for turn in sorted(corners)]
