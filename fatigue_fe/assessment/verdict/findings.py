"""Every doubt about a life: what lies outside the method, what the solve leaves out, and likely slips in the input."""

from collections.abc import Iterator, Sequence
from functools import partial

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JudgedJoint
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import only_range_counts
from fatigue_fe.assessment.verdict.low_cycle import damage_in_range, low_cycle_finding
from fatigue_fe.assessment.verdict.quality import level_in_doubt, measures_of, root_graded_as_cap
from fatigue_fe.assessment.verdict.second_order import buckling_findings, shell_findings, straightening_findings
from fatigue_fe.assessment.verdict.several_conditions import condition_findings
from fatigue_fe.assessment.verdict.slips import input_slips, unit_slips
from fatigue_fe.assessment.verdict.treated_toes import treatment_findings
from fatigue_fe.assessment.verdict.unmeasured import misalignment_findings
from fatigue_fe.assessment.verdict.what_ifs import WHAT_IFS, WhatIf
from fatigue_fe.assessment.verdict.yielding import yield_findings
from fatigue_fe.fatigue.curves import notch_radius
from fatigue_fe.findings import Finding, damage_at_worst, finding, no_life
from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.joint.proportions import imperfection_findings, plate_findings
from fatigue_fe.joint.sites import READ_OUTS
from fatigue_fe.records import TableRead

TAPER_MATTERS = 1.16  # in the damage: 5 % of the stress. Less is how a linearised stress and a hot spot differ anyway
OPEN, CRACK_LEFT_OUT = "open in a table", "crack left out"  # the codes of findings
ANOTHER_SITE = "another site would govern"
MOST_NAMED = 5  # open parts of tables, in one warning
NO_MEAN = "The load is given by ranges and the life depends on its level, which is taken as 0. Give load.mean."


def list_findings(lives: Lives, what_ifs: Sequence[WhatIf] = WHAT_IFS) -> Iterator[Finding]:
    """Yield every finding that this kind of case can have, whether or not it holds. Every command takes this list.

    Each of the `what_ifs` is weighed with all the doubts before it come true as well, so that their factors multiply.
    """
    yield from _findings_as_solved(lives)
    for place, what_if in enumerate(what_ifs):
        yield from what_if(lives, partial(_damage_at_worst, what_ifs=what_ifs[:place]))


def _damage_at_worst(lives: Lives, what_ifs: Sequence[WhatIf]) -> Floats:
    """Weigh a what-if. An open table leaves no life whatever it comes to, and is named by its own finding."""
    return damage_at_worst(lives.damage.largest(), (one for one in list_findings(lives, what_ifs) if one.code != OPEN))


def _findings_as_solved(lives: Lives) -> Iterator[Finding]:
    yield from yield_findings(lives)
    yield low_cycle_finding(lives)
    yield from {
        found.sentence(): found for counted_load in lives.service.counted_loads for found in counted_load.findings
    }.values()
    yield open_in_tables(lives.service.tables, lives.case.has_design_check)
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
    yield from shell_findings(lives, case)
    yield from straightening_findings(lives, case)
    yield from misalignment_findings(lives, joint)
    yield from _watched_sites(lives)
    yield _short_taper(lives)
    yield crack_left_out(case.crack is not None, case.has_design_check)
    yield from plate_findings(case.joint, joint.misalignment, case.misalignment)
    yield from case.joint.findings(READ_OUTS[case.analysis.read_out], joint.misalignment)
    if case.quality.required in LEVELS:
        yield root_graded_as_cap(measures_of(joint))
        yield level_in_doubt(measures_of(joint))
    yield from joint.noted.findings
    yield from imperfection_findings(case.imperfection, thinner, notch_radius(thinner))


def crack_left_out(where: bool, is_checked: bool) -> Finding:
    """Make the finding that a command other than `crack` was given a cracked joint. No design check passes."""
    sentence = "The case has a crack, which this result leaves out. Use `crack` for the life that is left."
    return Finding(CRACK_LEFT_OUT, where, sentence, {}, no_life(where), bars_pass=is_checked)


def open_in_tables(tables: Sequence[TableRead], is_checked: bool) -> Finding:
    """Make the finding that a table states something which was not used. No design check passes."""
    sentences = list(dict.fromkeys(part.reason for table in tables for part in table.open_parts))
    more = [f"The result's tables list {len(sentences) - MOST_NAMED} more."] * (len(sentences) > MOST_NAMED)
    figures, is_open = {"sentences": " ".join(sentences[:MOST_NAMED] + more)}, bool(sentences)
    return Finding(OPEN, is_open, "{sentences}", figures, no_life(is_open), bars_pass=is_checked)


def _unknown_mean(lives: Lives) -> Finding:
    is_peened = lives.case.fatigue.treatment == "hfmi"  # the class of no other treatment depends on the mean
    matters = not only_range_counts(lives.response, lives.case.fatigue.residual_stress, is_peened)
    as_welded = partial(damage_in_range, lives, lives.damage.indices_of(Method.AS_WELDED))
    return finding("no mean given", lives.service.lacks_mean and matters, NO_MEAN, damage=as_welded)


def _watched_sites(lives: Lives) -> Iterator[Finding]:
    if any(detail.method == Method.WATCHED for detail in lives.damage.details):
        worst, damage = lives.damage.worst(Method.WATCHED), lives.damage.largest(Method.WATCHED)
        yield finding(
            ANOTHER_SITE,
            damage > lives.damage.largest(),
            "{place} would govern, before any toe or root. By the stress as solved it lasts about {life}, "
            "and the judged life is no longer than that.",
            damage=partial(damage_in_range, lives, lives.damage.indices_of(Method.WATCHED)),
            place=lambda variant: lives.damage.details[worst[variant]].site.description,
            life=partial(lives.service.life_in_words, damage),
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
        "of its own section, that toe would govern, at about {life}. {cure}",
        cure=cure,
        damage=partial(damage_in_range, lives, lives.damage.indices_of(Method.LINEARISED)),
        life=partial(lives.service.life_in_words, damage),
    )
