"""The least factor on the load that brings a crack, as it was found, to the line of the failure assessment diagram.

The load is scaled, and not the stress: a clamping stress stays as it is, straightening is not linear, and the joint may
buckle first. So where the response is curved, the joint is solved again out to the factors that are tried.
"""

import math
from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.stress.second_order import SHELL_MATTERS
from fatigue_fe.assessment.verdict.second_order import HIGHEST_COMPRESSION
from fatigue_fe.studies.crack.assessor import AssessedCrack
from fatigue_fe.studies.crack.fracture import FractureAssessment, flow_stress, last_inside, plate_reference
from fatigue_fe.studies.crack.loaded import LoadedCrack
from fatigue_fe.studies.crack.second_order import ShellBending, Straightening, buckling_stress_of, span_to
from fatigue_fe.studies.crack.unfused_roots import root_breaks

LARGEST = 1e4  # factor that is tried; a load so small is none
SHARES = np.concatenate(
    [[0], np.geomspace(1e-8, 1e-2, 30), np.geomspace(0.011, 1, 60)]
)  # of the largest, tried in turn
RETREATS = 0.9 ** np.arange(30)  # from a factor at which the cracked joint turns out to buckle


def reserve_of(assessed: AssessedCrack) -> float | None:
    """Give the reserve with every doubt about the peak load at its worst, or None if there is no load."""
    by_joint = {one.fracture_check.crack.shape: one for one in (*assessed.twins, assessed) if one.fracture_check}
    least = min(map(_reserve, by_joint.values()))
    return least if least < LARGEST else None


def _reserve(assessed: AssessedCrack) -> float:
    """Give the reserve of one joint: first by its linear response, and then lowered by any second-order effect."""
    check, found = assessed.fracture_check, assessed.history.growth.extents[0]
    assert check
    check = replace(check, crack=check.crack.as_built(found))
    shape = check.crack.shape
    case, ends = shape.assessment.result.input, shape.assessment.lives.service.ends[0]
    buckles = buckling_stress_of(shape) / -ends[0] if ends[0] < 0 else math.inf
    has_membrane_load = ends.any() and case.load.type == "axial"
    ceiling = min(HIGHEST_COMPRESSION * buckles, LARGEST)
    if in_plate := plate_reference(shape.assessment.lives.service):  # the thinner plate, or a cone, may collapse first
        share = float(case.joint.collapse_share(case.shape))
        ceiling = min(ceiling, (share * case.material.yield_strength if share < 1 else flow_stress(case)) / in_plate)

    def least_factor(crack: LoadedCrack, most: float) -> float:
        return _least_factor(replace(check, crack=crack.times(assessed.history.factor_for_error)), found, most)

    # A case with straightening has no linear response, so only the ceiling bounds its search.
    linear = ceiling if case.straightens and ends.any() else least_factor(check.crack, ceiling)
    is_shell_stiff = case.shell_buckling_stress and linear < SHELL_MATTERS * buckles
    if not has_membrane_load or not 0 < linear < LARGEST or is_shell_stiff:
        return linear
    for most in sorted({*linear * RETREATS, min(linear, 1)}, reverse=True):
        if curved := _curved(check.crack, found, most):
            factor = least_factor(curved, most)
            return max(factor, SHELL_MATTERS * buckles) if case.shell_buckling_stress else factor
    return 0.0


def _curved(crack: LoadedCrack, found: Floats, most: float) -> LoadedCrack | None:
    """Give the crack with its second-order effect up to this factor on the load, or None if it buckles before."""
    shape = crack.shape
    case, span, buckling = shape.assessment.result.input, span_to(shape, most), buckling_stress_of(shape)
    if case.straightens:
        return Straightening(shape, span, buckling).solved_in_full(crack, found)
    effect = ShellBending if case.shell_buckling_stress else Straightening
    applied = effect(shape, span, buckling).applied(crack, found, grows=False)
    return applied and applied[0]


def _least_factor(check: FractureAssessment, found: Floats, most: float) -> float:
    """Find the least factor on the load that reaches the line, or give `most` if none up to that does."""

    def is_outside(factor: float) -> bool:
        return check.points(found, factor).outside or root_breaks(check, factor)

    factors = (most * SHARES).tolist()
    first = next((place for place, factor in enumerate(factors) if is_outside(factor)), None)
    return most if first is None else last_inside(is_outside, factors[max(first - 1, 0)], factors[first])
