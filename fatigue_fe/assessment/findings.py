"""Every doubt about a life: what lies outside the method, what the solve leaves out, and likely slips in the input."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.response import TOLERANCES
from fatigue_fe.assessment.slips import input_slips
from fatigue_fe.fatigue.curves import notch_radius
from fatigue_fe.findings import Finding, finding
from fatigue_fe.joint.beam import bow_stress
from fatigue_fe.joint.proportions import imperfection_findings, plate_findings, thinner_plate

STRAIGHTENING_MATTERS = 0.05  # change of the largest range
LOW_CYCLE = 1e4
NEAR_BUCKLING = 0.7  # of the buckling load, where a crooked plate's bending has more than trebled


def list_findings(lives: Lives) -> Iterator[Finding]:
    """All that this kind of case can have, whether or not they hold."""
    variants, case = lives.variants, lives.variants.case
    if isinstance(case, JointCase):
        yield from _unmet_tolerances(lives)
    yield from _out_of_range(lives)
    yield from lives.loading.findings
    yield from input_slips(lives)
    if isinstance(case, JointCase):
        yield from _second_order(lives, case)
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
            "{error:.2g} %, against {tolerance:.2g} %.",
            name=measure.replace("_", "-"),
            error=100 * error,
            tolerance=100 * tolerance,
        )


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


def _second_order(lives: Lives, case: JointCase) -> Iterator[Finding]:
    if case.support is None:
        return
    response, ends = lives.response, lives.loads.ends
    compression = -ends[:, 0] * response.softness
    figures = {"buckling": -1 / response.softness, "lowest": ends[:, 0]}
    buckles = "joint buckles at about {buckling:.3g} MPa, and the load reaches {lowest:.4g} MPa."
    yield finding(
        "near buckling",
        (compression > NEAR_BUCKLING) & (compression < 1),
        f"The load is near buckling: the {buckles} The stress is very sensitive to lengths and supports.",
        **figures,
    )
    if case.straightens:
        return
    yield finding(
        "past buckling",
        compression >= 1,
        f"The {buckles} This linear result does not hold: set analysis.straightening = true, or lower the load.",
        **figures,
    )
    stable, toes = (compression < 1) & (lives.hot_spot_range > 0), response.places("hot_spot")
    bowed = lives.stress_ends + bow_stress(response.bow, ends * stable[:, None], response.softness)
    change = np.ptp(bowed[:, toes], axis=2).max(axis=1) / np.where(stable, lives.hot_spot_range, 1) - 1
    for verb, side, sign in (("raise", "unsafe", 1), ("lower", "safe", -1)):
        yield finding(
            f"straightening would {verb} the stress",
            stable & (sign * change > STRAIGHTENING_MATTERS),
            f"Straightening would {verb} the largest hot-spot range by about {{change:.0f}} %, so this linear result "
            f"errs on the {side} side. Set analysis.straightening = true.",
            change=100 * np.abs(change),
        )
