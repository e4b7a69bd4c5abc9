"""A scan, graded and assessed section by section."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.verdict.nominal_class import TRIAL, cycles_by_stress, nominal_classes
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.limits import (
    THIN,
    WEIGHED,
    GradedMeasure,
    cap_measures,
    level_name,
    offset_measure,
    undercut_measure,
    worst_level,
)
from fatigue_fe.profiles.bead import ScannedBead
from fatigue_fe.profiles.scan import ScanOptions
from fatigue_fe.profiles.seam import Seam, measure_seam
from fatigue_fe.records import endless_as_none
from fatigue_fe.studies.inspection.bearing import at_its_class, has_load, unloaded
from fatigue_fe.studies.inspection.records import Scanned, ScannedSection, Sides
from fatigue_fe.studies.inspection.sections import (
    as_case,
    as_found,
    gives_kink,
    notch_factor,
    solve_sections,
    with_bows,
)

Stresses = dict[int, dict[str, float | None]]  # of each section that was solved, by the names of a ScannedSection


def scan_seam(
    source: Source, case: JointCase, path: Path, options: ScanOptions, exact: bool, solver: JournalledSolver
) -> Scanned:
    """Measure, grade and solve a scan."""
    joint = case.joint
    if not isinstance(joint, BeadedJoint):
        raise InputError(f"--scan takes a butt or a girth weld, and this is a {joint.noun}. Give its measures instead.")
    if joint.taper and joint.top_step:
        raise InputError(
            "--scan needs plain plate on both sides of the cap, and joint.taper lies on the top face. "
            "Give its measures instead.",
            key="joint.taper",
        )
    seam = measure_seam(path, options, joint.thinner)
    seam = replace(seam, beads=[with_bows(bead, case) for bead in seam.beads])
    solver_of_sections = _SectionSolver(seam.beads, source, case, exact, solver, path)
    stresses, by_class, by_life = solver_of_sections.solved()
    kept = [place for place in range(len(seam.beads)) if place not in solver_of_sections.faults]
    seam = seam.without(
        {place: f"it cannot be solved: {error.message}" for place, error in solver_of_sections.faults.items()}
    )
    measures = _measures(seam, case, joint)
    levels = worst_level(measures)
    sections = [
        ScannedSection(
            position=trace.position,
            eccentricity=bead.step - joint.top_step,
            eccentricity_uncertainty=bead.errors.step,
            angle=bead.angle,
            width=bead.width,
            height=bead.height,
            flank_angles=Sides(left=bead.flanks[0], right=bead.flanks[1]),
            undercuts=Sides(left=bead.undercuts[0], right=bead.undercuts[1]),
            level=level_name(level) if joint.thinner > THIN and not bead.unseen else None,
        ).changed(**stresses.get(place, {}))
        for place, trace, bead, level in zip(kept, seam.traces, seam.beads, levels, strict=True)
    ]
    return Scanned(seam, sections, measures, [*map(kept.index, by_class)], [*map(kept.index, by_life)])


class _SectionSolver:
    """Solves the sections as they were found, and keeps the error of each that cannot be solved."""

    def __init__(
        self,
        beads: list[ScannedBead],
        source: Source,
        case: JointCase,
        exact: bool,
        solver: JournalledSolver,
        path: Path,
    ) -> None:
        self._beads, self._source, self._case, self._exact, self._solver = beads, source, case, exact, solver
        self._path = path
        self.faults: dict[int, FatigueError] = {}

    def solved(self) -> tuple[Stresses, list[int], list[int]]:
        """Give the sections' stresses, those that may bear least, and those that may be the shortest-lived."""
        source, case = self._source, self._case
        at_trial = VaryingCase(unloaded(source), {})

        def classes_of(response: Response) -> Floats:
            return nominal_classes(at_trial.lives({}, response))

        places, response = self._responses(unloaded(source, self._reach()), classes_of)
        classes = classes_of(response)
        ranges = np.abs(np.diff(response.at(np.column_stack([0 * classes, classes]))))[..., 0] / classes[:, None]
        stresses: Stresses = {
            place: {
                "scf": ranges[n, response.indices_of("hot_spot")].max(),
                "notch_factor": ranges[n, response.indices_of("notch")].max() if case.analysis.notch else None,
                "nominal_class": classes[n],
            }
            for n, place in enumerate(places)
        }
        strengths, lives = dict(zip(places, classes.tolist(), strict=True)), {}
        if has_load(source):
            varying = VaryingCase(source, {})
            places, response = self._responses(source, lambda one: cycles_by_stress(varying.lives({}, one)))
            loaded = varying.lives({}, response)
            for place, life in zip(places, loaded.service.life_at(loaded.damage.largest())["cycles"], strict=True):
                stresses.setdefault(place, {})["cycles"] = endless_as_none(life)
            # Among endless lives and among those of 0, the larger stress decides.
            cycles = np.clip(cycles_by_stress(loaded), 1e-30, 1e30) / (1 + 1e-9 * loaded.stresses.hot_spot_range)
            lives = dict(zip(places, np.cbrt(cycles).tolist(), strict=True))
        return stresses, self._finalists(strengths), self._finalists(lives or strengths)

    def _reach(self) -> float:
        """Give the range that the solves must cover. With straightening, it is a section's class and a margin."""
        for bead in self._beads[:10] if self._case.straightens else ():
            try:
                return 1.3 * (
                    at_its_class(as_found(as_case(self._source, self._case, bead))).result.input.load.max or 0
                )
            except FatigueError:
                continue
        return TRIAL

    def _responses(self, source: Source, rank: Callable[[Response], Floats]) -> tuple[list[int], Response]:
        """Solve the sections that could govern. If none of them can be solved, raise the commonest error."""
        outcomes = solve_sections(self._beads, source, self._solver, self._exact, rank)
        self.faults |= {place: one for place, one in outcomes.items() if isinstance(one, FatigueError)}
        solved = {
            place: one for place, one in outcomes.items() if isinstance(one, Response) and place not in self.faults
        }
        if not solved:
            message = Counter(error.message for error in self.faults.values()).most_common(1)[0][0]
            raise next(type(one)(message, str(self._path)) for one in self.faults.values() if one.message == message)
        return list(solved), Response.stacked(list(solved.values()))

    def _finalists(self, strengths: dict[int, float]) -> list[int]:
        """List the weakest section as found, and those that seem weakest with their errors or their undercuts."""
        joint, sound = self._case.joint, [place for place in strengths if place not in self.faults]
        lever = 0 if gives_kink(self._case) else math.radians(min(joint.left.length, joint.right.length)) / 2

        def at_worst(place: int) -> float:
            errors = self._beads[place].errors
            return strengths[place] / (1 + 3 * WEIGHED * (errors.step + lever * errors.angle) / joint.thinner)

        notches = {place: notch_factor(self._beads[place], joint.thinner) for place in sound}
        deep = [place for place in sound if notches[place] > 1]
        found = [min(sound, key=strengths.__getitem__), min(sound, key=at_worst)]
        # That factor is an estimate, so the section that is worst by it is joined by those that a milder and a
        # harsher one would choose. They are mostly the same section.
        for power in (1, 0.7, 1.5) if deep else ():
            found.append(min((at_worst(place) / notches[place] ** power, place) for place in deep)[1])
        return list(dict.fromkeys(found))


def _measures(seam: Seam, case: JointCase, joint: BeadedJoint) -> list[GradedMeasure]:
    step, width, height, flank, sagging, undercut = np.array(
        [[one.step, one.width, one.height, max(one.flanks), one.sagging, max(one.undercuts)] for one in seam.beads]
    ).T
    of_step, of_flank, of_depth = np.array(
        [[one.errors.step, one.errors.flank, one.errors.depth] for one in seam.beads]
    ).T
    gauged = max([joint.undercut or 0, *(flaw.depth or 0 for flaw in case.imperfection)])
    share = seam.scan.frame.least_width  # a seam that lies more askew than was found has a narrower, steeper cap
    of_flank += (np.degrees(np.arctan2(np.sin(np.radians(flank)), share * np.cos(np.radians(flank)))) - flank) / WEIGHED
    of_cap = zip(
        cap_measures(share * width, height, flank, sagging, joint.thinner), (of_depth, of_flank, of_depth), strict=True
    )
    deepest = undercut_measure(np.maximum(undercut, gauged), joint.thinner)
    return [
        offset_measure(joint.offset_limits, joint.thinner, step - joint.top_step, of_step),
        *(replace(measure, uncertainty=error) for measure, error in of_cap),
        replace(deepest, uncertainty=np.clip((undercut - gauged) / WEIGHED + of_depth, 0, of_depth)),
        *joint.root_measures(replace(case.shape, eccentricity=step - joint.top_step)),
    ]
