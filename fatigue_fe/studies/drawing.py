"""A limit on the offset and one on the gap that hold together, and so can be copied to a drawing."""

import math
from collections.abc import Callable

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.records import Record
from fatigue_fe.studies.region import WIDEST_ANGLE, Region
from fatigue_fe.studies.search import on_both_cores

STEPS = 10  # in a mm, to which each limit is rounded down
NEAR = 0.02  # a corner whose excess is predicted to be within this of the worst one's is solved too
SIGNS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])


class Drawing(Record):
    """Sizes in mm, such that every joint within ± both passes. A measure that the joint cannot have is None."""

    offset: float | None
    peaking: float | None
    straight_edge: float | None  # that the peaking is read over: the case's, or else from support to support
    angle: float | None  # that peaking in degrees


def drawing_of(case: JointCase, offset: float | None, peaking: float | None) -> Drawing:
    """Make the record of these two limits."""
    if peaking is None:
        return Drawing(offset=offset, peaking=None, straight_edge=None, angle=None)
    edge = case.misalignment.straight_edge or case.joint.left.length + case.joint.right.length
    return Drawing(offset=offset, peaking=peaking, straight_edge=edge, angle=angle_of(case, peaking))


def angle_of(case: JointCase, peaking: float) -> float:
    """Give the size of the kink, in degrees, that shows as this gap under the case's straight edge."""
    return sum(math.degrees(math.atan(peaking / reach)) for reach in case.misalignment.reaches(case.joint))


def rounded_down(size: float) -> float:
    """Round a limit down to a tenth of a mm."""
    return math.floor(size * STEPS + 1e-6) / STEPS


def size_within(low: float | None, high: float | None) -> float | None:
    """Give the largest size, rounded down, that lies in an interval with either sign. None if 0 does not."""
    return None if low is None or high is None or not low <= 0 <= high else rounded_down(min(-low, high))


class PairSearch:
    """Finds rectangles of offset and gap, centred on the straight joint, that lie inside a region.

    The region's polynomial says where their corners may lie, and real solves confirm them.
    """

    def __init__(self, region: Region, case: JointCase) -> None:
        self._region, self._case = region, case
        self._widest = np.array(
            [min(-region.lowest[0], region.highest[0]), -case.misalignment.peaking_at(WIDEST_ANGLE, case.joint)]
        )

    def pair(self) -> Drawing | None:
        """Give the pair in the proportions of the two limits that hold alone, or None if the straight joint fails."""
        if not self._passes(np.zeros(2)):
            return None
        alone = np.array([self._largest(np.zeros(2), axis * self._widest)[n] for n, axis in enumerate(np.eye(2))])
        offset, peaking = self._confirmed(self._largest(np.zeros(2), alone), np.ones(2))
        return drawing_of(self._case, offset, peaking)

    def gap_left_by(self, offset: float) -> float | None:
        """Give the largest gap that passes beside this offset, or None if that offset fails with no kink."""
        start = np.array([offset, 0.0])
        if offset > self._widest[0] or not self._passes(start):
            return None
        return float(self._confirmed(self._largest(start, self._widest * [0, 1]), np.array([0, 1]))[1])

    def _corners(self, sizes: Floats) -> Floats:
        return np.unique(SIGNS * [sizes[0], angle_of(self._case, sizes[1])] + 0.0, axis=0)

    def _largest(self, start: Floats, way: Floats) -> Floats:
        """Predict how far the sizes can go from the start toward start + way."""
        low, high = 0.0, 1.0
        for _ in range(3):
            shares = np.linspace(low, high, 17)
            corners = [self._corners(start + share * way) for share in shares[1:]]
            excess = self._region.predicted(np.vstack(corners)).reshape(len(corners), -1).max(axis=1)
            if (excess <= 0).all():
                return start + high * way
            first = int((excess > 0).argmax())
            low, high = shares[first], shares[first + 1]
        return start + low * way

    def _passes(self, sizes: Floats) -> bool:
        """Solve the corners that could be the worst. Where peening makes the life a saw-tooth, solve inside too."""
        corners = self._corners(sizes)
        if self._case.fatigue.treatment == "hfmi":
            corners = np.vstack([share * corners for share in np.linspace(0.2, 1, 5)])
        predicted = self._region.predicted(corners)
        is_near = (predicted > predicted.max() - NEAR) | (self._case.fatigue.treatment == "hfmi")
        if predicted.max() > 0 and self._region.excess(corners[predicted.argmax()]) > 0:  # one failure settles it
            return False
        return max(on_both_cores(self._region.excess, list(corners[is_near]))) <= 0

    def _confirmed(self, predicted: Floats, moves: Floats) -> Floats:
        """Round predicted sizes down, and move those that `moves` marks until they pass and two steps more do not."""

        def sizes(steps: int) -> Floats:
            moved = np.clip([rounded_down(size) + steps / STEPS for size in predicted], 0, self._widest)
            return np.where(moves, [rounded_down(size) for size in moved], predicted)

        steps = _last_true(lambda steps: self._passes(sizes(steps)), math.ceil(STEPS * self._widest.max()))
        return sizes(steps)


def _last_true(holds: Callable[[int], bool], reach: int) -> int:
    """Find a whole number that holds, such that the one two above it does not. It is sought from 0, within ± reach."""
    good, bad, stride = (0, None, 2) if holds(0) else (None, 0, 1)
    while good is None:
        good, bad, stride = (-stride, bad, stride) if holds(-stride) else (None, -stride, 2 * stride)
    while bad is None and good < reach:
        good, bad, stride = (good + stride, None, 2 * stride) if holds(good + stride) else (good, good + stride, stride)
    while bad is not None and bad - good > 2:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good
