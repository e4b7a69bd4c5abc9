"""Every doubt about a life: what lies outside the method, what the solve leaves out, and likely slips in the input."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fatigue_fe.arrays import Floats, Where
from fatigue_fe.assessment.case import JointCase, JudgedJoint
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import only_range_counts
from fatigue_fe.assessment.stress.response import TOLERANCES
from fatigue_fe.assessment.verdict.low_cycle import damage_in_range, low_cycle_finding
from fatigue_fe.assessment.verdict.quality import measures_of, root_graded_as_cap
from fatigue_fe.assessment.verdict.second_order import buckling_findings, straightening_findings
from fatigue_fe.assessment.verdict.several_conditions import condition_findings
from fatigue_fe.assessment.verdict.slips import input_slips, unit_slips
from fatigue_fe.assessment.verdict.treated_toes import treatment_findings
from fatigue_fe.assessment.verdict.yielding import yield_findings
from fatigue_fe.fatigue.curves import notch_radius
from fatigue_fe.findings import Finding, finding, no_life
from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.joint.proportions import imperfection_findings, plate_findings
from fatigue_fe.joint.sites import MEASURE_NAMES, READ_OUTS, Measure
from fatigue_fe.records import digits

TAPER_MATTERS = 1.16  # in the damage: 5 % of the stress. Less is how a linearised stress and a hot spot differ anyway
NO_MEAN = "The load is given by ranges and the life depends on its level, which is taken as 0. Give load.mean."


def list_findings(lives: Lives) -> Iterator[Finding]:
    """Yield every finding that this kind of case can have, whether or not it holds. Every command takes this list."""
    if lives.joint:
        yield from _unmet_tolerances(lives, lives.joint.case)
    yield from yield_findings(lives)
    yield low_cycle_finding(lives)
    yield from {
        found.sentence(): found for counted_load in lives.service.counted_loads for found in counted_load.findings
    }.values()
    yield from condition_findings(lives.service)
    yield from unit_slips(lives)
    yield from input_slips(lives)
    yield from treatment_findings(lives)
    yield _unknown_mean(lives)
    if lives.joint:
        yield from _joint_findings(lives, lives.joint)


def _joint_findings(lives: Lives, joint: JudgedJoint) -> Iterator[Finding]:
    case, thinner = joint.case, joint.case.joint.thickness_of("thinner")
    yield from buckling_findings(lives, case)
    yield from straightening_findings(lives, case)
    yield from _unknown_misalignment(lives, joint)
    yield from _watched_sites(lives)
    yield _short_taper(lives)
    yield crack_left_out(case.crack is not None)
    yield from plate_findings(case.joint, joint.misalignment, case.misalignment)
    yield from case.joint.findings(READ_OUTS[case.analysis.read_out], joint.misalignment)
    if case.quality.required in LEVELS:
        yield root_graded_as_cap(measures_of(case, joint.misalignment))
    if joint.surveyed:
        yield from joint.surveyed.findings
    yield from imperfection_findings(case.imperfection, thinner, notch_radius(thinner))


def crack_left_out(where: bool) -> Finding:
    """Make the finding that a command other than `crack` was given a cracked joint."""
    sentence = "The case has a crack, which this result leaves out. Use `crack` for the life that is left."
    return Finding("crack left out", where, sentence, {}, no_life(where), bars_pass=True)


def _unmet_tolerances(lives: Lives, case: JointCase) -> Iterator[Finding]:
    for measure in dict.fromkeys(reading.measure for reading in lives.response.readings):
        error, tolerance = lives.response.error(measure), TOLERANCES.get(measure, case.analysis.tolerance)
        yield finding(
            "tolerance not met",
            error > tolerance,
            "The tolerance was not met: on the finest mesh the {name} has an estimated error of "
            "{error:.2g} %, against {tolerance:.2g} %. "
            "See whether it settles with `converge`, or look for a sliver in the joint.",
            damage=partial(_damage_at_worst, lives, measure, np.where(error > tolerance, error, 0)),
            name=MEASURE_NAMES[measure],
            error=100 * error,
            tolerance=100 * tolerance,
        )


def _damage_at_worst(lives: Lives, measure: Measure, error: Floats) -> Floats:
    """Give the damage with every range of this measure larger by the error, which is a share of the largest."""
    if not error.any():
        return np.zeros(len(error))
    places, factors = lives.response.indices_of(measure), np.ones(lives.stresses.ranges.shape)
    ranges = np.maximum(lives.stresses.ranges[:, places], 1e-12)
    factors[:, places] += error[:, None] * ranges.max(axis=1, keepdims=True) / ranges
    raised = lives.under(response=lives.response.times(factors))
    return np.where(error > 0, damage_in_range(raised, lives.damage.suspected), 0)


def _unknown_mean(lives: Lives) -> Finding:
    is_peened = lives.case.fatigue.treatment == "hfmi"  # the class of no other treatment depends on the mean
    matters = not only_range_counts(lives.response, lives.case.fatigue.residual_stress, is_peened)
    as_welded = partial(damage_in_range, lives, lives.damage.indices_of(Method.AS_WELDED))
    return finding("no mean given", lives.service.lacks_mean and matters, NO_MEAN, damage=as_welded)


def _unknown_misalignment(lives: Lives, joint: JudgedJoint) -> Iterator[Finding]:
    case, least = joint.case, joint.case.fatigue.least_scf
    governing = np.array([detail.site.kind for detail in lives.damage.details])[lives.damage.worst()]
    tested = f", and published tests need {case.joint.tested_scf:g}" if case.joint.tested_scf else ""
    cure = (
        f", or set fatigue.least_scf: IIW's value for a {case.joint.noun} is {case.joint.least_scf:g}{tested}."
        if least is None
        else ": fatigue.least_scf stands in for it at the toes only, and no toe governs here."
    )
    yield unknown_misalignment(joint, case.has_design_check, least is None or governing != "toe", cure)
    if least is not None and case.joint.tested_scf:
        treated = all(detail.treatment for detail in lives.damage.details if detail.method == Method.HOT_SPOT)
        yield finding(
            "distortion not measured",
            joint.misalignment.is_straight & (least < case.joint.tested_scf) & (not treated),
            "With no measured angle, fatigue.least_scf of {least:g} is too little for an as-welded {noun}: "
            "published tests need {tested:g}. Give the angle, or that value.",
            least=least,
            noun=case.joint.noun,
            tested=case.joint.tested_scf,
        )


def unknown_misalignment(joint: JudgedJoint, is_checked: bool, unsettled: Where, cure: str) -> Finding:
    """Make the finding that a design check (`is_checked`) is made on a perfect joint. `cure` ends its sentence."""
    return finding(
        "misalignment not known",
        joint.case.joint.is_perfect(joint.misalignment) & unsettled & is_checked,
        f"This is the life of a perfect joint, and no real one is. Give the measured misalignment{cure}",
    )


def _watched_sites(lives: Lives) -> Iterator[Finding]:
    if any(detail.method == Method.WATCHED for detail in lives.damage.details):
        worst, damage = lives.damage.worst(Method.WATCHED), lives.damage.largest(Method.WATCHED)
        yield finding(
            "another site would govern",
            damage > lives.damage.largest(),
            "{place} would govern, at about {cycles} cycles. The life that is given leaves it out.",
            damage=partial(damage_in_range, lives, lives.damage.indices_of(Method.WATCHED)),
            place=lambda variant: lives.damage.details[worst[variant]].site.description,
            cycles=lambda variant: digits(lives.service.life_at(damage)["cycles"].item(variant), 2),
        )


def _short_taper(lives: Lives) -> Finding:
    damage = lives.damage.largest(Method.LINEARISED)
    has_root = any(detail.always_checked for detail in lives.damage.details)  # which the notch method does not settle
    cure = (
        "Flatten the taper." if has_root else 'Flatten the taper, or set analysis.notch and fatigue.method = "notch".'
    )
    return finding(
        "short taper",
        damage > lives.damage.largest() * TAPER_MATTERS,
        "The taper's corner unloads the surface at a read-out point. By the membrane and bending stress "
        "of its own section, that toe would govern, at about {cycles} cycles. {cure}",
        cure=cure,
        damage=partial(damage_in_range, lives, lives.damage.indices_of(Method.LINEARISED)),
        cycles=lambda variant: digits(lives.service.life_at(damage)["cycles"].item(variant), 2),
    )
