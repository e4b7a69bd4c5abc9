"""The deepest crack that has the required life."""

import math
from functools import cache

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.studies.crack.assessor import AssessedCrack
from fatigue_fe.studies.crack.shapes import CrackShape
from fatigue_fe.studies.crack.what_ifs import Assessor
from fatigue_fe.studies.search import rounded_toward

JUMP = 0.05  # so large a margin on the life, next to a depth that fails, means that ΔK passes its threshold there
DEPTH_PER_K = 10  # the depth's error over K's: 5, as K may grow as its fifth root, times 2 for a second run's error
DEPTH_CLOSE = 2e-3  # of the tolerable depth


def tolerable_depth(shape: CrackShape, assessor: Assessor, as_found: AssessedCrack) -> float | None:
    """Find the deepest crack that has the required life after every doubt, or None if none has.

    The depth that is returned has itself been assessed, or is shallower. A deeper crack is taken to last less.
    """

    @cache
    def margin(depth: float) -> float:
        """Give the share by which a crack of this depth outlasts the required life, after every doubt."""
        utilisation = (as_found if depth == shape.depth else assessor.assessed(depth)).judgement.utilisation.item()
        return 1 / utilisation - 1 if utilisation else math.inf

    if not assessor.lasts_elsewhere:
        return None
    # First find a depth that passes, and then close in between it and one that fails.
    good, bad = shape.depth, shape.deepest_start
    while margin(good) < 0:
        if good <= shape.smallest:
            return None
        good, bad = max(good / 3, shape.smallest), good
    for attempt in range(40):
        if bad - good <= DEPTH_CLOSE * bad or margin(good) < DEPTH_CLOSE / 2:
            break
        above, below = margin(good), -1.0 if bad == shape.deepest_start else margin(bad)
        # The life is about linear in the root of the depth. At the threshold it jumps, and only halving finds that.
        share = 0.5 if math.isinf(above) or attempt % 3 == 2 else min(max(above / (above - below), 0.02), 0.98)
        depth = rounded_toward((good**0.5 + share * (bad**0.5 - good**0.5)) ** 2, good)
        if depth == good:
            break
        good, bad = (depth, bad) if margin(depth) >= 0 else (good, depth)
    if margin(good) > JUMP and bad < shape.deepest_start:  # K's own error decides which side of the threshold it is on
        good = max(good * (1 - DEPTH_PER_K * as_found.history.error), shape.smallest)
    return rounded_toward(good, 0)


def depths_by_length(found: CrackShape, assessor: Assessor) -> tuple[Floats, Floats]:
    """Give some lengths of a half ellipse at this place, and the deepest that passes at each; NaN where none does.

    With no required life, a crack passes if it is inside the line of the failure assessment diagram.
    """
    shape, thickness = found.as_half_ellipse, found.place.thickness
    lengths, depths, least = thickness * np.geomspace(0.25, 16, 7), [], thickness / 200
    for length in lengths.tolist():
        good, bad = least, min(shape.final, length)
        for _ in range(7):
            depth = math.sqrt(good * bad)
            tried = assessor.assessed(depth, length)
            good, bad = (depth, bad) if tried.judgement.passed[0] and tried.history.growth.life else (good, depth)
        depths.append(good if good > least else math.nan)
    return lengths, np.array(depths)
