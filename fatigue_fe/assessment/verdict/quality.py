"""The seam's measures, and `quality.required` as a design check."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Floats, Where
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.limits import (
    LEVELS,
    RULE_NAMES,
    THIN,
    GradedMeasure,
    limit_check,
    offset_measure,
    undercut_measure,
)
from fatigue_fe.records import ROUND_OFF, Check, check

QUALITY, UNGRADED = "quality", "quality not graded"  # the codes of its checks
NOT_GRADED = 8.0  # the utilisation of a level that cannot be met at any size


def measures_of(service: ServiceLoad) -> list[GradedMeasure]:
    case = service.case
    assert isinstance(case, JointCase)
    joint, thinner = case.joint, case.joint.thickness_of("thinner")
    measures = joint.weld_measures(service.shape)
    if not measures:
        raise InputError(f"a {joint.noun} has no weld measures to grade. Use `run`, with no quality.required.")
    if joint.offset_limits:
        measures.insert(0, offset_measure(joint.offset_limits, thinner, service.shape.eccentricity))
    if depths := [one.depth for one in case.imperfection if one.depth is not None]:
        measures.append(undercut_measure(reduce(np.maximum, depths), thinner))
    return measures


def beyond_grading(case: JointCase) -> dict[str, Where]:
    """Each cause for which no level of ISO 5817 can be met, and where it holds."""
    return {
        f"its limits for plates of {THIN} mm or less are not held here": case.joint.thickness_of("thinner") <= THIN,
        "a pore is not graded here": any(flaw.type == "pore" for flaw in case.imperfection),
        "it allows no crack": case.crack is not None,
    }


def quality_utilisation(service: ServiceLoad) -> Floats:
    """Like that of a life: the cube of the largest measure over its limit. 0 where no quality is required."""
    case = service.case
    if not isinstance(case, JointCase) or (rule := case.quality.required) is None:
        return service.each(0)
    shares = [
        (one.value / one.limits[rule] / (1 + ROUND_OFF)) ** 3 for one in measures_of(service) if rule in one.limits
    ]
    shares += [np.multiply(NOT_GRADED, where) for where in beyond_grading(case).values() if rule in LEVELS]
    return reduce(np.maximum, shares, service.each(0))


def quality_checks(case: JointCase, measures: Sequence[GradedMeasure], causes: Sequence[str] = ()) -> list[Check]:
    """Each measure at the place where it is worst. `causes` are further ones for which no level can be met."""
    if (rule := case.quality.required) is None:
        return []
    checks = []
    for one in (one for one in measures if rule in one.limits):
        values, limits = (np.ravel(part) for part in np.broadcast_arrays(one.value, one.limits[rule]))
        worst = (values / limits).argmax()
        checks.append(
            limit_check(QUALITY, f"{RULE_NAMES[rule]}: {one.name}", values[worst], limits[worst], one.unit, rule)
        )
    causes = [*causes, *(cause for cause, holds in beyond_grading(case).items() if holds and rule in LEVELS)]
    if causes:
        remedy = f"The level cannot be shown: {'; '.join(causes)}."
        name = f"{RULE_NAMES[rule]}: not graded"
        checks.append(check(UNGRADED, len(causes), "<=", 0, "causes", "this program", "", remedy, name))
    return checks
