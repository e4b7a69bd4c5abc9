"""Grading a seam, and finding the stress that it bears."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Each
from fatigue_fe.assessment.case import JointCase, JudgedJoint
from fatigue_fe.assessment.fairing import gap_to_fair_to
from fatigue_fe.assessment.remedies import with_remedies
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.assessment.verdict.checks import Found, verdict
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.nominal_class import NOMINAL_CLASS, class_check
from fatigue_fe.assessment.verdict.not_checked import NO_LOAD, kink_not_judged, not_checked
from fatigue_fe.assessment.verdict.quality import (
    QUALITY,
    UNGRADED,
    beyond_grading,
    level_in_doubt,
    measure_checks,
    measures_of,
    root_graded_as_cap,
)
from fatigue_fe.batch.journal import open_solver
from fatigue_fe.batch.varying import with_values
from fatigue_fe.findings import Finding, damage_at_worst, finding, remark
from fatigue_fe.inputs.noted import Noted
from fatigue_fe.inputs.source import Source, read_source
from fatigue_fe.joint.limits import CAP_FLANK, LEVELS, THIN, GradedMeasure, Rule, level_name, worst_level
from fatigue_fe.profiles.scan import ScanOptions
from fatigue_fe.profiles.seam import Seam
from fatigue_fe.records import check
from fatigue_fe.studies.inspection.bearing import at_its_class, has_load, parse_inspected, required_lives, unloaded
from fatigue_fe.studies.inspection.records import Grade, Inspection, InspectResult, LoadedResult, ScanFrame, Scanned
from fatigue_fe.studies.inspection.scan_doubts import SKIPPED, UNSEEN, Rival, rivals_of, scan_findings, without_a_level
from fatigue_fe.studies.inspection.scanning import scan_seam
from fatigue_fe.studies.inspection.sections import as_case
from fatigue_fe.studies.search import TYPED


def inspect_seam(source: Source) -> Inspection:
    """Grade a seam from the case's measures, and find the stress that it bears."""
    case = parse_inspected(source)
    measures, bearing = measures_of(JudgedJoint.single(case)), at_its_class(source)
    judged = with_remedies(source, assess(source)) if has_load(source) else bearing
    result = _result(source, case, measures, bearing, judged)
    gaps: list[float | None] = [one.fair_to for one in judged.result.remedies if one.fair_to is not None]
    if not (result.passed or has_load(source) or required_lives(source)):
        gaps += [gap_to_fair_to(unloaded(source, _class_of(bearing)), bearing)]
    return Inspection(result.changed(fair_to=gaps[0]) if gaps else result, judged)


def inspect_scan(source: Source, path: Path, options: ScanOptions, exact: bool = False) -> Inspection:
    """Grade a seam from a scan of its top face, and find the stress that its worst section bears."""
    case = parse_inspected(source)
    with open_solver(at_first_here=True) as solver:
        scanned = scan_seam(source, case, path, options, exact, solver)
    seam, sections = scanned.seam, scanned.sections
    source = replace(source, noted=Noted(tables=(seam.scan.table,)))
    case = parse_inspected(source)

    def as_scanned(place: int) -> Source:
        return as_case(source, case, seam.beads[place])

    bearings = {place: at_its_class(as_scanned(place)) for place in scanned.weakest}
    worst = governing = min(bearings, key=lambda place: _class_of(bearings[place]))
    judged = bearings[worst]
    if has_load(source):
        lives = {place: assess(as_scanned(place)) for place in scanned.shortest}
        governing = min(lives, key=lambda place: _cycles_of(lives[place]))
        judged = lives[governing]
    rivals = list(rivals_of(scanned, source, case, governing))
    doubts = [*scan_findings(scanned, case, worst), *_weighed(rivals, has_load(source))]
    judged = _with_doubts(judged, doubts)
    if has_load(source):
        judged = _with_remedies_of_a_section(as_scanned(governing), judged, doubts)
    bearing = min([bearings[worst], *(at_its_class(one.source) for one in rivals)], key=_class_of)
    sections[worst] = sections[worst].changed(nominal_class=_class_of(bearings[worst]))
    result = _result(source, case, scanned.measures, bearing, judged, scanned)
    of_rivals = (parse_inspected(one.source) for one in rivals if one.code == "offsets differ")
    gauged = [one for rival in of_rivals for one in measure_checks(rival, measures_of(JudgedJoint.single(rival))[:1])]
    is_graded = [not bead.unseen for bead in seam.beads]
    level_seen = _level(case, worst_level(scanned.measures)[is_graded])
    values: dict[str, object] = {
        "level": None if without_a_level(seam) else level_seen,
        "level_seen": level_seen,
        "checks": result.checks
        + [
            one.changed(name=f"{one.name}, as the case gives it")
            for one in gauged
            if not one.passed and one.code == QUALITY
        ],
        "sections": len(sections),
        "skipped": seam.skipped.total(),
        "solved": sum(one.scf is not None for one in sections),
        "worst": sections[worst],
        "scan": _frame_of(seam),
        "fabrication_limits": case.joint.fabrication_limits(max(abs(one.eccentricity) for one in sections)),
    }
    if has_load(source):
        values["position"] = sections[governing].position
    return Inspection(result.changed(**values), judged, scanned, worst, parse_inspected(as_scanned(worst)))


def _result(
    source: Source,
    case: JointCase,
    measures: Sequence[GradedMeasure],
    bearing: Assessment,
    judged: Assessment,
    scanned: Scanned | None = None,
) -> InspectResult:
    """Make the result from the whole seam's measures, its class, and its assessment under the load if it has one."""
    is_graded, is_loaded = case.joint.thinner > THIN, has_load(source)
    ungraded = [cause for cause, holds in beyond_grading(case).items() if holds]
    of_level = [remark("not graded", f"ISO 5817's level is in doubt: {cause}.") for cause in ungraded]
    if is_graded:  # a doubt about one section does not matter where another is as bad without it
        as_found = worst_level([replace(one, uncertainty=0.0) for one in measures]).max()
        in_doubt = replace(level_in_doubt(measures), where=worst_level(measures).max() > as_found)
        of_level += [root_graded_as_cap(measures), in_doubt]
    # Those of the level are of the whole seam here, where the assessment has one section's.
    left_out = {*(one.code for one in of_level), *(TYPED if scanned else ())}
    findings = [Found(code=one.code, sentence=one.sentence()) for one in of_level if np.any(one.where)]
    findings += [one for one in judged.result.findings if one.code not in left_out]
    checks = [one for one in judged.result.checks if one.code not in (QUALITY, UNGRADED, NOMINAL_CLASS)]
    if case.quality.nominal_class:
        checks.append(class_check(_class_of(bearing), case.quality.nominal_class))
    if not is_loaded and (unmet := required_lives(source)):
        remedy = f"Give a load, or remove {unmet}."
        checks.append(check("loads given for the required life", 0, ">=", 1, "", "the case", remedy=remedy))
    causes = []
    if scanned and (case.quality.required in LEVELS or scanned.seam.skips):
        causes = without_a_level(scanned.seam)
    unjudged = _kink_not_judged(bearing) if not (case.fatigue.required or case.requires_a_class) else []
    unjudged += [] if is_loaded else [NO_LOAD]
    values = {
        "command": "inspect",
        "input": case,
        "findings": findings,
        "warnings": [one.sentence for one in findings],
        "not_checked": not_checked(one.code for one in findings) + unjudged,
        "checks": checks + measure_checks(case, measures, causes),
        "tables": judged.result.tables,
        "level": _level(case, worst_level(measures)),
        "measures": [_grade(one, is_graded, scanned) for one in measures],
        "nominal_class": _class_of(bearing),
        "class_life": bearing.result.life,
        "fabrication_limits": judged.result.fabrication_limits,
        "misalignment": judged.result.misalignment,
    }
    return (
        LoadedResult.model_validate(dict(judged.result) | values) if is_loaded else InspectResult.model_validate(values)
    )


def _kink_not_judged(bearing: Assessment) -> list[str]:
    """Name a kink that no check judges, with the share of the strength that it costs."""
    case = bearing.result.input
    if not case.shape.angle or case.joint.angle_is_design:
        return []
    straight = at_its_class(with_values(read_source(case), {"misalignment.angle": 0}))
    return [kink_not_judged(_class_of(bearing) / _class_of(straight))]


def _level(case: JointCase, places: np.ndarray) -> Rule | None:
    """Name the worst of some levels, or give None if there are none, or the plate is too thin to be graded."""
    return level_name(int(places.max())) if places.size and case.joint.thinner > THIN else None


def _class_of(bearing: Assessment) -> float:
    return bearing.result.input.load.max or 0.0


def _cycles_of(assessment: Assessment) -> float:
    cycles = assessment.result.judged.cycles
    return math.inf if cycles is None else cycles


def _weighed(rivals: Sequence[Rival], is_loaded: bool) -> list[Finding]:
    """Make a doubt of each kind of rival, from the one that does most damage under the case's load."""
    if not is_loaded:
        return list({one.code: remark(one.code, one.sentence) for one in rivals}.values())
    lives = (assess(one.source).lives for one in rivals)
    damages = [damage_at_worst(one.damage.largest(), list_findings(one)) for one in lives]
    doubts = {
        rival.code: finding(rival.code, True, "{sentence}", damage.copy, sentence=rival.sentence)
        for damage, rival in sorted(zip(damages, rivals, strict=True), key=lambda pair: pair[0][0])
    }
    return list(doubts.values())


def _with_doubts(assessment: Assessment, doubts: Sequence[Finding]) -> Assessment:
    """Judge a section again, with the doubts about the whole scan."""
    outcome = verdict(assessment.lives, doubts)
    judged = {
        "findings": outcome.findings,
        "warnings": outcome.warnings,
        "checks": outcome.checks,
        "judged": outcome.judged,
    }
    return replace(assessment, result=assessment.result.model_copy(update=judged))


def _with_remedies_of_a_section(section: Source, judged: Assessment, doubts: Sequence[Finding]) -> Assessment:
    """Add the remedies of the section that governs. There are none while a doubt about the scan sets its life."""
    if any(one.damage and one.code in (judged.result.judged.by, SKIPPED, UNSEEN) for one in doubts):
        return judged
    return with_remedies(section, judged)


def _frame_of(seam: Seam) -> ScanFrame:
    frame = seam.scan.frame
    return ScanFrame(
        turned=frame.turned,
        tilted_along=abs(math.degrees(math.atan(frame.climb))),
        tilted_across=abs(math.degrees(np.median([cmath.phase(bead.tilt) for bead in seam.beads]))),
        no_reading=seam.scan.no_reading,
        glints=sum(bead.dropped for bead in seam.beads),
    )


def _grade(measure: GradedMeasure, is_graded: bool, scanned: Scanned | None) -> Grade:
    strictest = next((rule for rule in LEVELS if rule in measure.limits), next(iter(measure.limits)))
    levels, shares = np.ravel(worst_level([measure])), np.ravel(measure.at_worst / measure.limits[strictest])
    worst = np.lexsort(np.broadcast_arrays(shares, levels))[-1]

    def there(value: Each) -> float:
        return float(np.broadcast_to(value, shares.shape)[worst])

    limits = {rule: there(limit) for rule, limit in measure.limits.items() if is_graded or rule not in LEVELS}
    borderline = False
    if scanned and measure.name == CAP_FLANK:
        flanks = np.array([bead.steeper_flank for bead in scanned.seam.beads]).max(axis=0)
        borderline = bool(np.ptp(worst_level([replace(measure, value=flanks, uncertainty=0.0)])))
    level = level_name(levels.max()) if LEVELS[0] in limits else None
    found = {"value": there(measure.value), "uncertainty": there(measure.uncertainty)}
    return Grade(name=measure.name, unit=measure.unit, limits=limits, level=level, borderline=borderline, **found)
