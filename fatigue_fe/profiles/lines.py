"""Which axis of a cloud is its height, and which of its points were scanned as one line. Lengths are in mm."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.profiles.section import FEWEST_POINTS

SAMPLE = 20_000  # points, that are enough to find a plane or a direction
BROAD = 3  # the standard deviation of a coordinate, from which it is no height
LAST_DIGIT = 0.0105  # coordinates that differ by less belong to one line, which a slight tilt has spread
RETURN = 5  # back across the seam, from the end of one line to the start of the next
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Lines:
    """The points of a cloud, grouped into straight lines that all run one way."""

    members: list[Indices]
    direction: complex  # of the lines, in the plan

    def offsets(self, plan: Complexes) -> Floats:
        """Give each line's place, measured square to the lines."""
        return np.array([(plan[line[len(line) // 2]] / self.direction).imag for line in self.members])

    def by_pass(self, plan: Complexes) -> "Lines":
        """Split each line that the sensor crossed several times, as one with no encoder does, into those passes.

        Merged, the sound passes would hide the flaw in one.
        """
        members = [one for line in self.members for one in _passes(line, (plan[line] / self.direction).real)]
        return Lines(members, self.direction)


def _passes(line: Indices, across: Floats) -> list[Indices]:
    """Split a line's points, in the order of the file, wherever they start across the same stretch again."""
    steps = np.diff(across)
    if (steps >= 0).all() or (steps <= 0).all():
        return [line]
    starts = _line_starts(across)
    is_repeated = sum(np.ptp(part) for part in np.split(across, starts)) > 1.5 * np.ptp(across)
    return np.split(line, starts) if is_repeated and (len(starts) + 1) * FEWEST_POINTS <= len(line) else [line]


def sample_of(count: int) -> Indices:
    """Choose the points that stand for a large cloud, the same each time."""
    return np.arange(count) if count <= SAMPLE else np.random.default_rng(0).integers(0, count, SAMPLE)


def height_axis(points: Floats) -> int:
    """Find which of a cloud's three axes is nearest to the normal of the plates. `points` is (axis, point).

    That is the way in which the points spread least. But a few lines may spread less along the seam than its bead is
    high, and then the lines show the plane.
    """
    sample = points[:, sample_of(points.shape[1])]
    variances, directions = np.linalg.eigh(np.cov(sample))
    thin, middle, _ = np.sqrt(np.abs(variances))
    if middle > max(BROAD, 2.5 * thin):
        return int(np.abs(directions[:, 0]).argmax())
    if thin < 0.01 * middle:  # one section, in its own plane
        return int(np.abs(directions[:, 1]).argmax())
    values = [len(np.unique(axis)) for axis in sample]
    if min(values) * FEWEST_POINTS <= sample.shape[1] and min(values) < FEWEST_POINTS:
        others = [axis for axis in range(3) if axis != np.argmin(values)]
        return min(others, key=lambda axis: np.ptp(sample[axis]))
    starts = _line_starts(directions[:, 2] @ points)
    normal = directions[:, 0]
    if 0 < len(starts) < points.shape[1] / FEWEST_POINTS:
        # Each line lies in a plane of its own, and leaves a straight line only by its height.
        centred = np.hstack([line - line.mean(axis=1, keepdims=True) for line in np.split(points, starts, axis=1)])
        normal = np.linalg.eigh(np.cov(centred))[1][:, 1]
    return int(np.abs(normal).argmax())


def lines_of(plan: Complexes) -> Iterator[Lines]:
    """Yield each way in which a cloud's points fall into lines: by a repeated coordinate, order or nearness."""
    sample = plan[sample_of(len(plan))]
    ways = sorted((1, 1j), key=lambda way: len(np.unique((sample / way).imag)))
    on_grid = [lines for way in ways if (lines := _by_coordinate(plan, way))]
    yield from on_grid
    if not on_grid and (turned := _by_order(plan) or _by_nearness(plan)):
        yield turned


def grouped(keys: Floats | Indices) -> list[Indices]:
    """Group the places of equal keys, in rising order of the key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def _by_coordinate(plan: Complexes, direction: complex) -> Lines | None:
    keys = plan.imag if direction == 1 else plan.real
    places = np.unique(keys)
    if len(places) * FEWEST_POINTS > len(plan) or np.diff(places).min(initial=1) < LAST_DIGIT:
        return None
    lines = Lines(grouped(keys), direction)
    steps = np.diff(np.sort((plan[max(lines.members, key=len)] / direction).real))
    # Coordinates that are only rounded repeat too, but their points lie at random.
    is_regular = np.percentile(steps, 25) > 0.55 * np.median(steps)
    return lines if is_regular or len(lines.members) == 1 else None


def _by_order(plan: Complexes) -> Lines | None:
    if not (way := _common_way(np.diff(plan[:SAMPLE]))):
        return None
    starts = _line_starts((plan / way).real)
    if len(starts) * FEWEST_POINTS > len(plan):
        return None
    members = np.split(np.arange(len(plan)), starts)
    chords = np.array([plan[line[-1]] - plan[line[0]] for line in members])
    direction = np.sqrt(np.sum(chords**2))
    return Lines(members, complex(direction / abs(direction)))


def _by_nearness(plan: Complexes) -> Lines | None:
    """Find the lines of a cloud that was shuffled: each point's nearest neighbour lies on its own line."""
    from scipy.spatial import KDTree

    patch = plan[np.argsort(np.abs(plan - plan[0]))[: SAMPLE // 10]]
    places = np.column_stack([patch.real, patch.imag])
    steps = patch[KDTree(places).query(places, 2)[1][:, 1]] - patch
    if not (way := _common_way(steps)):
        return None
    offsets = (plan / way).imag
    order = np.argsort(offsets)
    members = np.split(order, np.flatnonzero(np.diff(offsets[order]) > np.median(np.abs(steps))) + 1)
    is_thin = len(members) * max(np.ptp(offsets[line]) for line in members) < np.ptp(offsets)
    return Lines(members, way) if is_thin and len(members) * FEWEST_POINTS <= len(plan) else None


def _common_way(steps: Complexes) -> complex:
    """Give the direction along which nearly all these steps go, forward or back, or 0 if there is none."""
    steps = steps[steps != 0]
    doubled = complex(np.mean((steps / np.abs(steps)) ** 2)) if len(steps) else 0j
    return (doubled / abs(doubled)) ** 0.5 if abs(doubled) > 0.8 else 0j


def _line_starts(along: Floats) -> Indices:
    """Find where a new line starts, in points that are in the order of their scanning: one way, or to and fro."""
    steps = np.diff(along)
    sense = median_filter(np.where(steps < 0, -1, 1).astype(np.int8), 9, mode="nearest")
    return np.flatnonzero((steps * sense < -RETURN) | (np.diff(sense, prepend=sense[0]) != 0)) + 1
