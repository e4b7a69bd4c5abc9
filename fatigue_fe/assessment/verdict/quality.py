"""The seam's measures, and `quality.required` as a design check."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Each, Where
from fatigue_fe.assessment.case import JointCase, JudgedJoint
from fatigue_fe.findings import Finding, finding
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.limits import (
    LEVELS,
    RULE_NAMES,
    THIN,
    GradedMeasure,
    limit_check,
    offset_measure,
    undercut_measure,
    worst_level,
)
from fatigue_fe.records import ROUND_OFF, Check, check

QUALITY, UNGRADED = "quality", "quality not graded"  # the codes of its checks
NOT_GRADED = 8.0  # the utilisation of a level that cannot be met at any size


def measures_of(judged: JudgedJoint) -> list[GradedMeasure]:
    """List a joint's measures that ISO 5817 or IACS grades. A kind of joint that has none is refused."""
    case, misalignment = judged.case, judged.misalignment
    joint, thinner = case.joint, case.joint.thickness_of("thinner")
    measures = joint.weld_measures(misalignment)
    if not measures:
        raise InputError(f"a {joint.noun} has no weld measures to grade. Use `run`, with no quality.required.")
    if joint.offset_limits:
        uncertainty = judged.uncertainty.offset if judged.uncertainty else 0.0
        measures.insert(0, offset_measure(joint.offset_limits, thinner, misalignment.eccentricity, uncertainty))
    if depths := [one for one in (joint.undercut, *(flaw.depth for flaw in case.imperfection)) if one is not None]:
        measures.append(undercut_measure(reduce(np.maximum, depths), thinner))
    return measures


def beyond_grading(case: JointCase) -> dict[str, Where]:
    """Give each cause for which no level of ISO 5817 can be met, and where it holds."""
    return {
        f"its limits for plates of {THIN} mm or less are not held here": case.joint.thickness_of("thinner") <= THIN,
        "a pore is not graded here": any(flaw.type == "pore" for flaw in case.imperfection),
        "it allows no crack": case.crack is not None,
    }


def root_graded_as_cap(measures: Sequence[GradedMeasure]) -> Finding:
    """Make the finding that the level would be better if the case said that its bottom bead is a root."""
    as_roots = [replace(one, limits=one.as_root) if one.as_root else one for one in measures]
    return finding(
        "root graded as a cap",
        worst_level(as_roots) < worst_level(measures),
        "joint.welded is left out, so the seam is taken to be welded from both sides, and its bottom bead is graded "
        "as a cap. If it is a root, say how it was welded: it then has a better level, and a lower fatigue class.",
    )


def level_in_doubt(measures: Sequence[GradedMeasure]) -> Finding:
    """Make the finding that a measure meets a better level as it was found than it does two standard errors worse."""
    as_found = [replace(one, uncertainty=0.0) for one in measures]
    return finding(
        "level in doubt",
        worst_level(as_found) < worst_level(measures),
        "A measure lies within two standard errors of its limit, so the seam is given the lower level. "
        "Measure it again, with more readings near the weld.",
    )


def quality_utilisation(joint: JudgedJoint | None) -> Each:
    """Give the cube of the largest measure over its limit, to compare with a life's. It is 0 with no requirement."""
    if joint is None or joint.case.quality.required is None:
        return 0.0
    case, rule = joint.case, joint.case.quality.required
    shares = [
        (one.at_worst / one.limits[rule] / (1 + ROUND_OFF)) ** 3 for one in measures_of(joint) if rule in one.limits
    ]
    shares += [np.multiply(NOT_GRADED, where) for where in beyond_grading(case).values() if rule in LEVELS]
    return np.max(np.broadcast_arrays(0.0, *shares), axis=0)


def quality_checks(joint: JudgedJoint) -> list[Check]:
    """Check the joint's own measures against quality.required, if it has one."""
    return measure_checks(joint.case, measures_of(joint)) if joint.case.quality.required else []


def measure_checks(case: JointCase, measures: Sequence[GradedMeasure], causes: Sequence[str] = ()) -> list[Check]:
    """Check each measure at the place where it is worst. `causes` are further ones for which no level is met."""
    rule = case.quality.required
    if rule is None:
        return []
    checks = []
    for one in (one for one in measures if rule in one.limits):
        values, limits = (np.ravel(part) for part in np.broadcast_arrays(one.at_worst, one.limits[rule]))
        worst = (values / limits).argmax()
        name = f"{RULE_NAMES[rule]}: {one.name}"
        formula = "as found + 2 standard errors" if np.any(one.uncertainty) else ""
        checks.append(limit_check(QUALITY, name, values[worst], limits[worst], one.unit, rule, formula))
    causes = [*causes, *(cause for cause, holds in beyond_grading(case).items() if holds and rule in LEVELS)]
    if causes:
        remedy = f"The level cannot be shown: {'; '.join(causes)}."
        name = f"{RULE_NAMES[rule]}: not graded"
        checks.append(check(UNGRADED, len(causes), "<=", 0, "causes", "this program", "", remedy, name))
    return checks
