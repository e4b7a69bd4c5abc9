"""Every doubt about a life: what lies outside the method, what the solve leaves out, and likely slips in the input."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.response import TOLERANCES
from fatigue_fe.assessment.second_order import second_order_findings
from fatigue_fe.assessment.slips import input_slips
from fatigue_fe.fatigue.curves import notch_radius
from fatigue_fe.findings import Finding, finding
from fatigue_fe.joint.proportions import imperfection_findings, plate_findings, thinner_plate
from fatigue_fe.joint.sites import Measure

LOW_CYCLE = 1e4


def list_findings(lives: Lives) -> Iterator[Finding]:
    """All that this kind of case can have, whether or not they hold."""
    variants, case = lives.variants, lives.variants.case
    if isinstance(case, JointCase):
        yield from _unmet_tolerances(lives)
    yield from _out_of_range(lives)
    yield from lives.loading.findings
    yield from input_slips(lives)
    if isinstance(case, JointCase):
        yield from second_order_findings(lives, case)
        yield from plate_findings(variants)
        yield from case.joint.findings(variants)
        yield from imperfection_findings(variants, notch_radius(thinner_plate(variants)))


def _unmet_tolerances(lives: Lives) -> Iterator[Finding]:
    for measure in dict.fromkeys(reading.measure for reading in lives.response.readings):
        error, tolerance = lives.response.error(measure), TOLERANCES.get(measure, lives.variants["analysis.tolerance"])
        yield finding(
            "tolerance not met",
            error > tolerance,
            "The tolerance was not met: on the finest mesh the {name} stress has an estimated error of "
            "{error:.2g} %, against {tolerance:.2g} %. "
            "See whether it settles with `converge`, or look for a sliver in the joint.",
            damage=partial(_damage_at_worst, lives, measure, np.where(error > tolerance, error, 0)),
            name=measure.replace("_", "-"),
            error=100 * error,
            tolerance=100 * tolerance,
        )


def _damage_at_worst(lives: Lives, measure: Measure, error: Floats) -> Floats:
    """With every range of this measure larger by the error, which is a share of the largest."""
    if not error.any():
        return np.zeros(len(error))
    places, factors = lives.response.places(measure), np.ones(lives.ranges.shape)
    ranges = np.maximum(lives.ranges[:, places], 1e-12)
    factors[:, places] += error[:, None] * ranges.max(axis=1, keepdims=True) / ranges
    raised = replace(lives, response=replace(lives.response, terms=lives.response.terms * factors[..., None]))
    return raised.damages[:, lives.chosen].max(axis=1)


def _out_of_range(lives: Lives) -> Iterator[Finding]:
    strength, (lowest, highest) = lives.variants["material.yield_strength"], lives.loads.ends.T
    yielding = "material.yield_strength, {strength:g} MPa."
    yield finding(
        "nominal stress above yield",
        np.maximum(highest, -lowest) > strength,
        "The nominal stress reaches {stress:.4g} MPa, above "
        + yielding
        + " The load is a stress in MPa: if it is a force in newtons, divide it by the section's area.",
        stress=np.where(highest >= -lowest, highest, lowest),
        strength=strength,
    )
    for name, size, times, limit in (
        ("nominal", highest - lowest, "1.5 times", 1.5),
        ("hot-spot", lives.hot_spot_range, "twice", 2),
    ):
        yield finding(
            f"{name} range above {times} yield",
            size > limit * strength,
            f"The {name} range, {{size:.4g}} MPa, is more than {times} {yielding} The S-N curves do not hold.",
            size=size,
            strength=strength,
        )
    yield finding(
        "life below 10 000 cycles",
        lives.life(lives.worst())["cycles"] < LOW_CYCLE,
        "The life is below 10 000 cycles. The S-N curves do not hold for low-cycle fatigue.",
    )
