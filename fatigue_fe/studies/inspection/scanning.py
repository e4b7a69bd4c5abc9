"""A scan, graded and assessed section by section."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.verdict.checks import Found
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.weighing import weigh
from fatigue_fe.batch.jobs import Outcome
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.findings import finding, remark
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.limits import (
    THIN,
    GradedMeasure,
    cap_measures,
    level_name,
    offset_measure,
    undercut_measure,
    worst_level,
)
from fatigue_fe.records import counted, endless_as_none
from fatigue_fe.studies.inspection.bearing import at_its_class, from_zero, has_load, nominal_classes
from fatigue_fe.studies.inspection.records import Scanned, ScannedSection, Sides
from fatigue_fe.studies.inspection.sections import (
    Pitch,
    Seam,
    as_case,
    gives_kink,
    measured_seam,
    solve_sections,
    with_bows,
)
from fatigue_fe.tables.naming import Naming


def scan_seam(
    source: Source,
    case: JointCase,
    path: Path,
    pitch: Pitch | None,
    naming: Naming | None,
    exact: bool,
    solver: JournalledSolver,
) -> tuple[Scanned, int]:
    """Measure, grade and solve a scan. With it comes the index of the shortest-lived section under the case's load."""
    joint = case.joint
    if not isinstance(joint, BeadedJoint):
        raise InputError(f"--scan takes a butt or a girth weld, and this is a {joint.noun}. Give its measures instead.")
    if joint.taper and joint.top_step:
        raise InputError(
            "--scan needs plain plate on both sides of the cap, and joint.taper lies on the top face. "
            "Give its measures instead.",
            key="joint.taper",
        )
    seam = measured_seam(path, pitch, naming, joint)
    seam = replace(seam, beads=[with_bows(bead, case) for bead in seam.beads])
    unloaded = from_zero(source)
    if case.straightens:  # the solves must then cover the range that the sections bear, so take one's with a margin
        first = at_its_class(as_case(source, case, seam.beads[0])).result.input
        unloaded = from_zero(source, 1.3 * (first.load.max or 0))
    classes_of = partial(nominal_classes, VaryingCase(from_zero(source), {}))
    places, response = _sound(solve_sections(seam, unloaded, solver, exact, classes_of), seam, path)
    classes, measures = classes_of(response), _measures(seam, case, joint)
    stresses = np.abs(np.diff(response.at(np.column_stack([0 * classes, classes]))))[..., 0] / classes[:, None]
    found: dict[int, dict[str, float | None]] = {
        place: {
            "scf": stresses[n, response.indices_of("hot_spot")].max(),
            "notch_factor": stresses[n, response.indices_of("notch")].max() if case.analysis.notch else None,
            "nominal_class": classes[n],
        }
        for n, place in enumerate(places)
    }
    worst = shortest = places[classes.argmin()]
    if has_load(source):
        varying = VaryingCase(source, {})

        def cycles_of(response: Response) -> Floats:
            lives = varying.lives({}, response)
            return lives.service.life_at(lives.damage.largest())["cycles"]

        places, response = _sound(solve_sections(seam, source, solver, exact, cycles_of), seam, path)
        lives, cycles = varying.lives({}, response), cycles_of(response)
        judged = weigh(lives.service, lives.damage.largest(), list_findings(lives)).life["cycles"]
        shortest = places[np.lexsort([cycles, judged])[0]]
        for place, life in zip(places, cycles.tolist(), strict=True):
            found.setdefault(place, {})["cycles"] = endless_as_none(life)
    levels = worst_level(measures)
    sections = [
        ScannedSection(
            position=trace.position,
            eccentricity=bead.step - joint.top_step,
            angle=bead.angle,
            width=bead.width,
            height=bead.height,
            flank_angles=Sides(left=bead.flanks[0], right=bead.flanks[1]),
            undercuts=Sides(left=bead.undercuts[0], right=bead.undercuts[1]),
            level=level_name(levels[place]) if joint.thinner > THIN else None,
        ).changed(**found.get(place, {}))
        for place, (trace, bead) in enumerate(zip(seam.traces, seam.beads, strict=True))
    ]
    return Scanned(seam, sections, measures, worst, as_case(source, case, seam.beads[worst])), shortest


def scan_findings(scanned: Scanned, case: JointCase) -> tuple[list[Found], list[str]]:
    """List the findings about a scan, and the causes for which it cannot pass."""
    seam, sections = scanned.seam, scanned.sections
    causes = [
        f"{counted(count, 'section')} could not be measured, since {cause}" for cause, count in seam.skipped.items()
    ]
    undercut, solved = max(max(bead.undercuts) for bead in seam.beads), sum(one.scf is not None for one in sections)
    findings = [
        *seam.scan.findings,
        *(remark("sections skipped", f"{cause}.") for cause in causes),
        finding(
            "kink from the scan",
            not gives_kink(case),
            "The kink is the scan's own, {angle:.2f}° at the worst section, and so short a scan does not fix "
            "it. Give misalignment.peaking or angle.",
            angle=sections[scanned.worst].angle,
        ),
        finding(
            "undercut not solved",
            undercut > 0 and not case.analysis.notch,
            "The scan has an undercut of {depth:.2f} mm. It is graded, but only analysis.notch takes it "
            "into the stress.",
            depth=undercut,
        ),
        finding(
            "sections not solved",
            solved < len(sections),
            "Of {count} sections, the {solved} that could govern are solved. --exact solves all.",
            count=len(sections),
            solved=solved,
        ),
    ]
    return [Found(code=one.code, sentence=one.sentence()) for one in findings if one.where], causes


def _sound(outcomes: Mapping[int, Outcome], seam: Seam, path: Path) -> tuple[list[int], Response]:
    """Stack the sections' responses. One that cannot be solved could be the worst, so there is no answer without it."""
    for place, outcome in outcomes.items():
        if isinstance(outcome, FatigueError):
            raise type(outcome)(outcome.message, f"{path}, section at {seam.traces[place].position:g}")
    return list(outcomes), Response.stacked([one for one in outcomes.values() if isinstance(one, Response)])


def _measures(seam: Seam, case: JointCase, joint: BeadedJoint) -> list[GradedMeasure]:
    step, width, height, flank, sagging, undercut = np.array(
        [[one.step, one.width, one.height, max(one.flanks), one.sagging, max(one.undercuts)] for one in seam.beads]
    ).T
    given = max((flaw.depth or 0 for flaw in case.imperfection), default=0)
    return [
        offset_measure(joint.offset_limits, joint.thinner, step - joint.top_step),
        *cap_measures(width, height, flank, sagging, joint.thinner),
        undercut_measure(np.maximum(undercut, given), joint.thinner),
        *joint.root_measures(replace(case.shape, eccentricity=step - joint.top_step)),
    ]
