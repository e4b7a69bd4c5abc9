"""The nominal range, from zero, that a joint bears for 2·10⁶ cycles, and `quality.nominal_class` as a design check."""

import math

import numpy as np

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.lives import Lives, compute_lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.verdict.findings import CRACK_LEFT_OUT, OPEN, list_findings
from fatigue_fe.fatigue.curves import CLASS_CYCLES
from fatigue_fe.fatigue.spectra import Cycles
from fatigue_fe.findings import damage_at_worst
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.loads.counted_load import CountedLoad
from fatigue_fe.records import Check, check

NOMINAL_CLASS = "nominal class"  # the code of its check
TRIAL = 100.0  # MPa
BOUNDS = (0.01, 5000.0)
CLOSE = 1e-5  # in the logarithms of the range and the life
NOT_OF_STRESS = (OPEN, CRACK_LEFT_OUT)


def from_zero(lives: Lives, ranges: Floats) -> Lives:
    """Compute the lives of the same joints, each under one cycle from zero to its own nominal range."""
    variants = lives.service.variants
    assert isinstance(variants.case, JointCase)
    of_the_load = ("load.", "fatigue.required_", "quality.")
    columns = {key: column for key, column in variants.columns.items() if not key.startswith(of_the_load)}
    cycle = CountedLoad(Cycles(np.array([TRIAL]), np.zeros(1), np.ones(1)))
    varied = Variants(variants.case.from_zero(TRIAL), columns | {"load.max": ranges})
    return compute_lives(ServiceLoad(varied, [cycle], lives.service.count), lives.response)


def cycles_by_stress(lives: Lives) -> Floats:
    """Give each variant's life with the doubts about its stress at their worst, and not those that bar any pass."""
    doubts = (one for one in list_findings(lives) if one.code not in NOT_OF_STRESS)
    return lives.service.life_at(damage_at_worst(lives.damage.largest(), doubts))["cycles"]


def nominal_classes(lives: Lives, first: Each = TRIAL) -> Floats:
    """Find the nominal range that each joint bears for 2e6 cycles, with every doubt about its stress.

    The life is nearly a power of the range, so a secant through the logarithms soon finds it, from the range that is
    tried `first`. Where the life jumps, the bracket is halved.
    """
    each = lives.service.each
    low, high, tried, slope, before = *(each(math.log(one)) for one in BOUNDS), np.log(each(first)), each(3), None
    for attempt in range(40):
        with np.errstate(divide="ignore", invalid="ignore"):
            spare = np.log(cycles_by_stress(from_zero(lives, np.exp(tried))) / CLASS_CYCLES)
            low, high = np.where(spare >= 0, (tried, high), (low, tried))
            is_found = ((spare >= 0) & (spare < 2 * CLOSE)) | (high - low < CLOSE)
            if is_found.all():
                break
            if before:
                secant = (before[1] - spare) / (tried - before[0])
                slope = np.where(np.isfinite(secant) & (secant > 0), secant, slope)
            before, guess = (tried, spare), tried + (spare - CLOSE) / slope
        is_inside = (low < guess) & (guess < high) & (attempt < 8)
        tried = np.where(is_found, low, np.where(is_inside, guess, (low + high) / 2))
    return np.exp(low)


def class_utilisation(lives: Lives) -> Each:
    """Give 2e6 cycles over each joint's life under the required class. It is 0 if no class is required."""
    if lives.joint is None or (required := lives.joint.case.quality.nominal_class) is None:
        return 0.0
    with np.errstate(divide="ignore"):
        return CLASS_CYCLES / cycles_by_stress(from_zero(lives, lives.service.each(required)))


def class_checks(lives: Lives) -> list[Check]:
    """Check a single joint against quality.nominal_class, if it has one."""
    if lives.joint is None or (required := lives.joint.case.quality.nominal_class) is None:
        return []
    return [class_check(nominal_classes(lives, required).item(), required)]


def class_check(found: float, required: float, remedy: str = "") -> Check:
    """Check the range that a seam bears against the class that its design assumed."""
    return check(NOMINAL_CLASS, found, ">=", required, "MPa", "the case", remedy=remedy)
