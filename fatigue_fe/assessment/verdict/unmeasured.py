"""A design check on a joint whose misalignment was not measured, and whether fatigue.least_scf stands in for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Each, Flags, Where
from fatigue_fe.assessment.case import JudgedJoint
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import stress_cycles_at
from fatigue_fe.findings import Finding, finding

RAISED = 1.002  # a range that grows by less is within the solve's own error


def misalignment_findings(lives: Lives, joint: JudgedJoint) -> Iterator[Finding]:
    """Yield the findings that the joint is judged as perfect, or with too small a least_scf in place of its kink."""
    kind, least = joint.case.joint, joint.case.fatigue.least_scf
    is_open = _is_perfect(joint) & joint.case.has_design_check
    acts = lives.service.each(0) > 0
    if np.any(is_open):
        acts = _raises_the_governing_stress(lives, kind.least_scf if least is None else least)
    if least is None:
        tested = f", and published tests need {kind.tested_scf:g}" if kind.tested_scf else ""
        offer = f", or set fatigue.least_scf: IIW's value for a {kind.noun} is {kind.least_scf:g}{tested}."
        yield unknown_misalignment(joint, is_open, np.where(acts, offer, "."))
        return
    cure = ": fatigue.least_scf does not stand in for it here, since it does not raise the stress that governs."
    yield unknown_misalignment(joint, is_open & ~acts, cure)
    if kind.tested_scf:
        treated = all(detail.treatment for detail in lives.damage.details if detail.method == Method.HOT_SPOT)
        yield finding(
            "distortion not measured",
            joint.misalignment.is_straight & (least < kind.tested_scf) & (not treated),
            "With no measured angle, fatigue.least_scf of {least:g} is too little for an as-welded {noun}: "
            "published tests need {tested:g}. Give the angle, or that value.",
            least=least,
            noun=kind.noun,
            tested=kind.tested_scf,
        )


def unknown_misalignment(joint: JudgedJoint, matters: Where, cure: str | np.ndarray) -> Finding:
    """Make the finding that the joint is taken to be perfect, where that `matters`. `cure` ends its sentence."""
    return finding(
        "misalignment not known",
        _is_perfect(joint) & matters,
        "This is the life of a perfect joint, and no real one is. Give the measured misalignment{cure}",
        cure=cure,
    )


def _is_perfect(joint: JudgedJoint) -> Where:
    if joint.uncertainty:  # it was measured, and found to be straight
        return False
    return reduce(np.logical_and, (size == 0 for size in joint.case.joint.errors_in(joint.misalignment).values()))


def _raises_the_governing_stress(lives: Lives, least_scf: Each) -> Flags:
    """Tell whether this least_scf raises the largest range at the detail that sets the life, (variant,)."""
    worst, hot_spots = lives.damage.worst(), lives.response.indices_of("hot_spot")
    raises = np.zeros(len(worst), dtype=bool)
    for place in np.unique(worst):
        detail = lives.damage.details[place]
        if detail.index in hot_spots:
            for cycle in lives.service.largest_cycles:
                with_it, without = (
                    stress_cycles_at(replace(detail, least_scf=least), lives.response, cycle).size[:, 0]
                    for least in (least_scf, None)
                )
                raises |= (worst == place) & (with_it > RAISED * without)
    return raises
