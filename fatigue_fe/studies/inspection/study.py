"""Grading a seam, and finding the stress that it bears."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Each
from fatigue_fe.assessment.case import JudgedJoint
from fatigue_fe.assessment.remedies import with_remedies
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.verdict.checks import Found, Judged, no_pass
from fatigue_fe.assessment.verdict.findings import OPEN, open_in_tables
from fatigue_fe.assessment.verdict.not_checked import not_checked
from fatigue_fe.assessment.verdict.quality import (
    QUALITY,
    UNGRADED,
    beyond_grading,
    measure_checks,
    measures_of,
    root_graded_as_cap,
)
from fatigue_fe.batch.journal import open_solver
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.limits import CAP_FLANK, LEVELS, THIN, GradedMeasure, level_name, worst_level
from fatigue_fe.records import check
from fatigue_fe.studies.inspection.bearing import at_its_class, from_zero, has_load, parse_inspected
from fatigue_fe.studies.inspection.records import Grade, Inspection, InspectResult, LoadedResult, Scanned
from fatigue_fe.studies.inspection.scanning import scan_findings, scan_seam
from fatigue_fe.studies.inspection.sections import as_case
from fatigue_fe.studies.search import TYPED
from fatigue_fe.tables.naming import Naming

NO_LOAD = "the kink and the life, since no load is given"


def inspect_seam(
    source: Source,
    scan: Path | None = None,
    pitch: Sequence[float] | None = None,
    exact: bool = False,
    naming: Naming | None = None,
) -> Inspection:
    """Grade a seam, from the case's measures or from a scan, and find the stress that it bears."""
    if pitch is not None and not (len(pitch) == 2 and all(0 < step < 1e4 for step in pitch)):
        raise InputError("the pitch (--pitch) needs two lengths in mm, across and along the seam, as in 0.05,1.")
    case, is_loaded = parse_inspected(source), has_load(source)
    scanned, findings, causes, loaded = None, list[Found](), list[str](), source
    if scan is None and (pitch or exact or naming):
        raise InputError("--pitch, --exact, --column and --label belong to --scan. Remove them.")
    if scan is not None:
        spacing = (pitch[0], pitch[1]) if pitch else None
        with open_solver() as solver:
            scanned, shortest = scan_seam(source, case, scan, spacing, naming, exact, solver)
        findings, causes = scan_findings(scanned, case)
        loaded = as_case(source, case, scanned.seam.beads[shortest])
    bearing = at_its_class(scanned.worst_case if scanned else source)
    measures = scanned.measures if scanned else measures_of(JudgedJoint.single(case))
    is_graded = case.joint.thinner > THIN
    findings += [
        Found(code="not graded", sentence=f"ISO 5817's level is in doubt: {cause}.")
        for cause, holds in beyond_grading(case).items()
        if holds
    ]
    judged = assess(loaded) if is_loaded else bearing
    checks = [one for one in judged.result.checks if one.code not in (QUALITY, UNGRADED)]
    if not is_loaded and (unmet := _required_lives(source)):
        remedy = f"Give a load, or remove {unmet}."
        checks.append(check("loads given for the required life", 0, ">=", 1, "", "the case", remedy=remedy))
    if causes and checks:
        remedy = f"{'; '.join(causes).capitalize()}."
        checks.append(check("sections with no life", len(causes), "<=", 0, "causes", "the scan", remedy=remedy))
    is_checked = bool(checks or case.quality.required)
    doubt = open_in_tables([scanned.seam.scan.table] if scanned else [], is_checked)
    if doubt.where:
        findings.append(Found(code=OPEN, sentence=doubt.sentence(), overturns=is_checked))
    if doubt.where and is_checked:
        checks.append(no_pass(doubt))
    as_cap = root_graded_as_cap(measures)  # of the whole seam, where the assessment has one section's
    if is_graded and np.any(as_cap.where):
        findings.append(Found(code=as_cap.code, sentence=as_cap.sentence()))
    left_out = {as_cap.code, *(TYPED if scanned else ())}
    findings += [one for one in judged.result.findings if one.code not in left_out]
    offset = max(abs(one.eccentricity) for one in scanned.sections) if scanned else case.shape.eccentricity
    values = {
        "command": "inspect",
        "input": case,
        "findings": findings,
        "warnings": [one.sentence for one in findings],
        "not_checked": not_checked(one.code for one in findings) + ([] if is_loaded else [NO_LOAD]),
        "checks": checks + measure_checks(case, measures, causes),
        "tables": [*([scanned.seam.scan.table] if scanned else []), *judged.result.tables],
        "level": level_name(int(worst_level(measures).max())) if is_graded else None,
        "measures": [_grade(one, is_graded, scanned) for one in measures],
        "nominal_class": bearing.result.input.load.max,
        "class_life": bearing.result.life,
        "fabrication_limits": case.joint.fabrication_limits(offset),
        "misalignment": judged.result.misalignment,
    }
    if scanned:
        solved = sum(one.scf is not None for one in scanned.sections)
        values |= {"sections": len(scanned.sections), "skipped": scanned.seam.skipped.total(), "solved": solved}
        values["worst"] = scanned.sections[scanned.worst]
    if not is_loaded:
        return Inspection(InspectResult.model_validate(values), judged, scanned)
    judged = with_remedies(loaded, judged)
    if (causes and checks) or doubt.where:
        cause = "sections skipped" if causes else OPEN
        values["judged"] = Judged(cycles=0, years=0 if case.load.years else None, by=cause)
    values["position"] = scanned.sections[shortest].position if scanned else None
    return Inspection(LoadedResult.model_validate(dict(judged.result) | values), judged, scanned)


def _required_lives(source: Source) -> str:
    kept = from_zero(source).data["fatigue"]
    return " and ".join(f"fatigue.{name}" for name in source.data.get("fatigue", {}) if name not in kept)


def _grade(measure: GradedMeasure, is_graded: bool, scanned: Scanned | None) -> Grade:
    strictest = next((rule for rule in LEVELS if rule in measure.limits), next(iter(measure.limits)))
    levels, shares = np.ravel(worst_level([measure])), np.ravel(measure.value / measure.limits[strictest])
    worst = np.lexsort(np.broadcast_arrays(shares, levels))[-1]

    def there(value: Each) -> float:
        return float(np.broadcast_to(value, shares.shape)[worst])

    limits = {rule: there(limit) for rule, limit in measure.limits.items() if is_graded or rule not in LEVELS}
    borderline = False
    if scanned and measure.name == CAP_FLANK:
        flanks = np.array([bead.steeper_flank for bead in scanned.seam.beads]).max(axis=0)
        borderline = bool(np.ptp(worst_level([replace(measure, value=flanks)])))
    level = level_name(levels.max()) if LEVELS[0] in limits else None
    value = there(measure.value)
    return Grade(name=measure.name, value=value, unit=measure.unit, limits=limits, level=level, borderline=borderline)
