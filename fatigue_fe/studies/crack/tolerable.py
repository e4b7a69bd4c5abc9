"""The deepest crack that has the required life."""

import math
from functools import cache

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.fracture.ellipse import DEEPEST
from fatigue_fe.studies.crack.assessor import AssessedCrack, CrackAssessor
from fatigue_fe.studies.crack.shapes import CrackShape, HalfEllipse
from fatigue_fe.studies.search import rounded_toward

JUMP = 0.05  # a margin on the life that is still this large, beside a depth that fails, marks the threshold
DEPTH_PER_K = 10  # at a toe, K grows no slower than the fifth root of the depth; and each of two runs has its error
DEPTH_CLOSE = 2e-3  # of the tolerable depth


def tolerable_depth(shape: CrackShape, assessor: CrackAssessor, as_found: AssessedCrack) -> float | None:
    """The deepest crack that was tried and has the life, after every doubt. A deeper one is taken to last less."""
    wanted = _wanted(shape.assessment.lives.service)

    @cache
    def margin(depth: float) -> float:
        return (as_found if depth == shape.depth else assessor.assessed(depth)).least_life / wanted - 1

    good: float | None = None
    bad = shape.deepest_start
    depth = shape.depth
    while good is None:
        if margin(depth) >= 0:
            good = depth
        elif depth <= shape.smallest:
            return None
        else:
            bad, depth = depth, max(depth / 3, shape.smallest)
    for attempt in range(40):
        if bad - good <= DEPTH_CLOSE * bad or margin(good) < DEPTH_CLOSE / 2:
            break
        above, below = margin(good), -1.0 if bad == shape.deepest_start else margin(bad)
        # The life falls about as the root of the depth. At the threshold it jumps, and only halving finds that.
        share = 0.5 if math.isinf(above) or attempt % 3 == 2 else min(max(above / (above - below), 0.02), 0.98)
        depth = rounded_toward((good**0.5 + share * (bad**0.5 - good**0.5)) ** 2, good)
        if depth == good:
            break
        good, bad = (depth, bad) if margin(depth) >= 0 else (good, depth)
    if margin(good) > JUMP and bad < shape.deepest_start:  # K's own error decides which side of the threshold it is on
        good = max(good * (1 - DEPTH_PER_K * as_found.history.error), shape.smallest)
    return rounded_toward(good, 0)


def depths_by_length(found: CrackShape, assessor: CrackAssessor) -> tuple[Floats, Floats]:
    """Lengths of a half ellipse at this place, and the deepest that passes at each; NaN where none does.

    With no required life, to pass is to be inside the line.
    """
    thickness, wanted = found.place.thickness, _wanted(found.assessment.lives.service)
    shape = found
    if not isinstance(shape, HalfEllipse):
        final = min(found.final, DEEPEST * thickness)
        shape = HalfEllipse(
            found.assessment, found.crack.filled(depth=final / 10, final_depth=final), found.place, thickness
        )
    lengths, depths = thickness * np.geomspace(0.25, 16, 7), []
    for length in lengths.tolist():
        good, bad = (least := thickness / 200), min(shape.final, length)
        for _ in range(7):
            depth = math.sqrt(good * bad)
            life = assessor.assessed(depth, shape.as_long_as(length, depth)).least_life
            good, bad = (depth, bad) if life > wanted else (good, depth)
        depths.append(good if good > least else math.nan)
    return lengths, np.array(depths)


def _wanted(service: ServiceLoad) -> float:
    """In repeats of the load."""
    each = service.measures(np.ones(1))
    required = max((life / each[name].item() for name, life in service.required.items()), default=0)
    return required * (service.case.fatigue.design_factor or 1)
