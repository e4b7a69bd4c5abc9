"""The region of misalignment in which a life holds.

A polynomial through a few solves says where its edge lies. Every point that is reported is then solved itself.
A point is an array of the eccentricity in mm and the angle in degrees.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.lives import compute_lives
from fatigue_fe.assessment.damage.miner import only_range_counts
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.batch.surrogate import Patch, design_points
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.studies.search import CLOSE, Trials, excess_of, last_passing, on_both_cores, rounded_toward

KEYS = ("misalignment.eccentricity", "misalignment.angle")
WIDEST_ANGLE = 10.0  # degrees
WIDEST_OVERLAP = 0.8  # of the eccentricity at which the plates part
RAYS, FEWEST_CORNERS, CORNERS = 120, 8, 16
STRAIGHT = 0.004  # of the region's size: a side that the outline leaves by less needs no more corners
AIM = CLOSE / 2  # the excess to fall short of 0 by
AXES = np.array([[-1.0, 0], [1, 0], [0, -1], [0, 1]])


@dataclass(frozen=True)
class RegionLimits:
    """The offsets and the angles that give the life, and the outline of the pairs that do."""

    eccentricity: tuple[float, float] | None  # at the case's angle
    angle: tuple[float, float] | None  # at its eccentricity
    envelope: list[Floats]  # counter-clockwise


class Region:
    """The search for the pairs of offset and angle at which a joint has its required life."""

    def __init__(self, trials: Trials) -> None:
        self.trials, case = trials, trials.varying.case
        self.given = np.array([case.shape.eccentricity, case.shape.angle])
        low, high = case.joint.overlap_range
        middle, half = (low + high) / 2, WIDEST_OVERLAP * (high - low) / 2
        self.lowest = np.minimum([min(middle - half, 0), -WIDEST_ANGLE], self.given)
        self.highest = np.maximum([max(middle + half, 0), WIDEST_ANGLE], self.given)
        self.reached_edge = False
        # Steps that each add about a third to the stress.
        thinner, length = case.joint.thinner, min(case.joint.left.length, case.joint.right.length)
        self.step = np.array([thinner / 10, min(math.degrees(thinner / length / 5), 1.0)])
        self._fit(self.given - self.step, self.given + self.step, 2)

    def excess(self, point: Floats) -> float:
        return self.trials.excess(keyed(point))

    def limits(self) -> RegionLimits:
        centre = self._best(self.given, np.ones(2))
        corners = self._outline(centre, 24)
        low = np.minimum(corners.min(axis=0), centre - self.step / 2)
        self._fit(low, np.maximum(corners.max(axis=0), centre + self.step / 2), 3)
        intervals = [self._interval(axis) for axis in range(len(KEYS))]
        candidates = self._best(centre, np.ones(2)), self.given, np.zeros(2)
        inside = next((point for point in candidates if self.excess(point) <= 0), None)
        envelope = [] if inside is None else self._tried(inside, _simplified(self._outline(inside, RAYS)) - inside)
        return RegionLimits(intervals[0], intervals[1], envelope)

    def _fit(self, low: Floats, high: Floats, count: int) -> None:
        """Fit the polynomial over a box. If a corner cannot be built, the box shrinks toward the joint as given."""
        low, high = np.maximum(low, self.lowest), np.minimum(high, self.highest)
        for shrunk in range(30):
            try:
                nodes = [keyed(node) for node in design_points(low, high, [count] * 2)]
                design = Response.stacked(on_both_cores(self.trials.response, nodes))
                break
            except FatigueError:
                if shrunk > 12:
                    raise
                low, high = (low + self.given) / 2, (high + self.given) / 2
        self._patch = Patch.through(low, high, [count] * 2, design)

    def predicted(self, points: Floats) -> Floats:
        """Give the excess at these points by the polynomial. Outside its box, only the stress is extrapolated."""
        patch = self._patch
        response = _extrapolated(patch.at(points), patch.at(np.clip(points, patch.low, patch.high)))
        service = replace(self.trials.varying.service(dict(zip(KEYS, points.T, strict=True))), count=len(points))
        fatigue = service.case.fatigue
        if not only_range_counts(response, fatigue.residual_stress, bool(fatigue.treated)):
            service = service.coarsened()
        return excess_of(compute_lives(service, response))

    def _best(self, start: Floats, free: Floats) -> Floats:
        """Find the point with the longest life, on finer and finer grids. `free` is 0 for a key that must stay."""
        grid = np.unique(np.mgrid[-4:5, -4:5].reshape(2, -1).T * free, axis=0)
        for size in (2, 0.5, 0.12, 0.03):
            points = np.clip(start + size * self.step * grid, self.lowest, self.highest)
            start = points[(self.predicted(points) + 1e-6 * np.abs(grid).sum(axis=1)).argmin()]
        return np.where(free, np.round(start, 4), start)

    def _reach(self, start: Floats, headings: Floats) -> Floats:
        """Give how many times each heading fits between the start and the edge of the search."""
        room = np.where(headings > 0, self.highest - start, start - self.lowest)
        return np.where(headings != 0, room / np.maximum(np.abs(headings), 1e-300), np.inf).min(axis=1)

    def _predicted_edge(self, start: Floats, headings: Floats) -> Floats:
        """Give the step from the start to where the polynomial first fails, along each heading."""
        near, far = np.zeros(len(headings)), self._reach(start, headings)
        shares, rays = np.linspace(0, 1, 5), np.arange(len(headings))
        for _ in range(4):
            distances = near[:, None] + (far - near)[:, None] * shares
            points = start + distances[..., None] * headings[:, None]
            excess = self.predicted(points.reshape(-1, 2)).reshape(distances.shape)
            failing = np.where((excess[:, 1:] > 0).any(axis=1), (excess[:, 1:] > 0).argmax(axis=1) + 1, len(shares) - 1)
            near, far = distances[rays, failing - 1], distances[rays, failing]
        before, after = excess[rays, failing - 1], excess[rays, failing]
        share = np.where(after > 0, np.clip((-AIM - before) / np.maximum(after - before, 1e-12), -1, 1), 1)
        return np.maximum(near + share * (far - near), 1e-6)[:, None] * headings

    def _outline(self, centre: Floats, rays: int) -> Floats:
        size = np.maximum(np.ptp(self._predicted_edge(centre, AXES * self.step), axis=0), 1e-3 * self.step)
        turns = 2 * np.pi * np.arange(rays) / rays
        return centre + self._predicted_edge(centre, size * np.column_stack([np.cos(turns), np.sin(turns)]))

    def _interval(self, axis: int) -> tuple[float, float] | None:
        headings = AXES[2 * axis : 2 * axis + 2]
        for inside in (self.given, self._best(self.given, headings[1])):
            if self.excess(inside) <= 0:
                low, high = self._tried(inside, self._predicted_edge(inside, headings * self.step))
                return float(low[axis]), float(high[axis])
        return None

    def _tried(self, inside: Floats, guesses: Floats) -> list[Floats]:
        """Find by real solves the last point that passes toward each guess, which is a step from `inside`."""
        slopes = (self.predicted(inside + guesses) - self.predicted(inside + 0.98 * guesses)) / 0.02
        rays = list(zip(guesses, self._reach(inside, guesses), slopes, strict=True))
        return on_both_cores(lambda ray: self._last_on_ray(inside, *ray), rays)

    def _last_on_ray(self, inside: Floats, guess: Floats, edge: float, slope: float) -> Floats:
        def point(distance: float) -> Floats:
            return np.array([rounded_toward(*pair) for pair in zip(inside + distance * guess, inside, strict=True)])

        first = edge if math.isclose(edge, 1) else 1.0
        distance = last_passing(lambda distance: self.excess(point(distance)), first, edge, slope)
        if self.trials.varying.case.fatigue.treatment == "hfmi":  # its classes make the life a saw-tooth
            steps = self.trials.around_steps(lambda along: keyed(point(along)), 0.0, distance)
            if failing := next((along for along in steps if self.excess(point(along)) > 0), None):
                distance = last_passing(lambda distance: self.excess(point(distance)), failing, failing, 0.0)
        if distance == edge:
            self.reached_edge = True
        return point(distance)


def _extrapolated(far: Response, near: Response) -> Response:
    """Give the stresses of a response outside the polynomial's box, with the span and the buckling stress inside."""
    twins = {twin: _extrapolated(one, near.twins[twin]) for twin, one in far.twins.items()}
    response = replace(far, span=near.span, inverse_buckling_stress=near.inverse_buckling_stress)
    return replace(response, errors=0 * near.errors, twins=twins)


def keyed(point: Floats) -> dict[str, float]:
    """Give a point as the two keys of a case."""
    return dict(zip(KEYS, point.tolist(), strict=True))


def _simplified(ring: Floats) -> Floats:
    """Keep the corners that say most of a closed outline. Each in turn is the farthest from the polygon so far."""
    scaled = ring / np.maximum(np.ptp(ring, axis=0), 1e-300)
    kept = np.arange(0, len(ring), len(ring) // 4)
    while len(kept) < CORNERS:
        side = np.searchsorted(kept, np.arange(len(ring)), side="right") - 1
        start, end = scaled[kept[side]], scaled[np.roll(kept, -1)[side]]
        (x, y), (u, v) = (scaled - start).T, (scaled - end).T
        gain = np.abs(x * v - y * u) + 1e-3 * np.hypot(x, y) * np.hypot(u, v)  # on a straight side, its middle
        gain[kept] = -1
        if len(kept) >= FEWEST_CORNERS and (np.abs(x * v - y * u) <= STRAIGHT * np.hypot(x - u, y - v)).all():
            break
        kept = np.sort(np.append(kept, gain.argmax()))
    return ring[kept]
