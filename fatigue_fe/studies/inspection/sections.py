"""The sections of a scan, each measured and made into a case, and those that could govern solved."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase, without_heights
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.batch.jobs import Outcome, SolveRequest, job_for
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.model import TOES
from fatigue_fe.profiles.bead import NoSeamError, ScannedBead, measure_bead
from fatigue_fe.profiles.scan import Scan, Trace, read_scan
from fatigue_fe.progress import listener
from fatigue_fe.tables.naming import Naming

ALL_SOLVED = 200  # sections; of more, only those that could govern
FIRST, THEN = 24, 16  # of those: spread over the measures, and then the worst as foreseen
BEAD_WIDTHS = (0.2, 12)  # thicknesses, in a scan whose unit is right
Pitch = tuple[float, float]  # mm between the points of a matrix of heights, across and along the seam


@dataclass(frozen=True)
class Seam:
    """The sections of a scan that could be measured, with their beads."""

    scan: Scan
    traces: list[Trace]  # that could be measured
    beads: list[ScannedBead]
    skipped: Counter[str]  # by cause


def measured_seam(path: Path, pitch: Pitch | None, naming: Naming | None, joint: BeadedJoint) -> Seam:
    """Read a scan and measure the bead in each section. A scan with no bead, or in another unit, is refused."""
    scan, traces, beads, skipped = read_scan(path, pitch, naming), [], [], Counter[str]()
    for done, trace in enumerate(scan.traces):
        listener.get()("Sections measured", done, len(scan.traces))
        try:
            beads.append(measure_bead(trace.points))
            traces.append(trace)
        except NoSeamError as error:
            skipped[str(error)] += 1
    if not beads:
        cause = skipped.most_common(1)[0][0]
        raise InputError(f"cannot be measured: {cause}. It must run across the seam, in mm.", str(path))
    width = np.median([bead.width for bead in beads])
    if not BEAD_WIDTHS[0] <= width / joint.thinner <= BEAD_WIDTHS[1]:
        fault = f"has a bead {width:.3g} mm wide, on a plate of {joint.thinner:g} mm. Check that its unit is mm."
        raise InputError(fault, str(path))
    return Seam(scan, traces, beads, skipped)


def with_bows(bead: ScannedBead, case: JointCase) -> ScannedBead:
    """Give a bead's measures on the case's bowed plates, which the scan's straight lines miss at the weld."""
    shape, joint = case.shape, case.joint
    return bead.on_curved_plates(
        -8 * shape.left_bow / joint.left.length**2, -8 * shape.right_bow / joint.right.length**2
    )


def gives_kink(case: JointCase) -> bool:
    """Tell whether the case gives its own kink, which is then used in place of the scan's."""
    measures = case.misalignment
    return bool(set(measures.given("angle", "peaking", "left_bow", "right_bow", "heights")) & measures.model_fields_set)


def as_case(source: Source, case: JointCase, bead: ScannedBead) -> Source:
    """Give the case with one scanned section's cap, offset and kink.

    Only the notch stress can see an undercut. The case's own undercut stays where the scan finds none.
    """
    source = without_heights(source, case)
    along = bead.profile.real * bead.width / bead.profile[-1].real
    keys: dict[str, object] = {
        "joint.cap": {"profile": np.column_stack([along, bead.profile.imag]).round(3).tolist()},
        "misalignment.eccentricity": round(bead.step - case.joint.top_step, 3),
    }
    found = {toe: round(depth, 3) for toe, depth in zip(TOES, bead.undercuts, strict=False) if depth}
    if case.analysis.notch and found:
        kept = [flaw.model_dump(exclude_none=True) for flaw in case.imperfection if flaw.toe not in found]
        keys["imperfection"] = kept + [{"type": "undercut", "toe": toe, "depth": depth} for toe, depth in found.items()]
    return source.changed(keys if gives_kink(case) else keys | {"misalignment.angle": round(bead.angle, 3)})


def solve_sections(
    seam: Seam, source: Source, solver: JournalledSolver, exact: bool, rank: Callable[[Response], Floats]
) -> dict[int, Outcome]:
    """Solve the sections that could govern, and give each by its index. `rank` is least for the one that does."""
    varying, outcomes = VaryingCase(source, {}), dict[int, Outcome]()
    case, span = varying.case, varying.service({}).span

    def job(place: int) -> SolveRequest | FatigueError:
        try:
            own = as_case(source, case, seam.beads[place]).parse(JointCase)
            own.outlines()
        except FatigueError as error:
            return error
        return job_for(own, span, own.analysis.tolerance)

    def solve(places: Iterable[int]) -> None:
        new = [place for place in dict.fromkeys(places) if place not in outcomes]
        outcomes.update(zip(new, solver.solve_all(map(job, new)), strict=True))

    if exact or len(seam.beads) <= ALL_SOLVED:
        solve(range(len(seam.beads)))
        return outcomes
    # Solve each measure's extremes, fit the response as linear in the measures, and solve those that rank worst.
    rows = [[one.step, one.angle, one.width, one.height, *one.flanks, *one.undercuts] for one in seam.beads]
    measures = np.array(rows)
    if gives_kink(case):
        measures[:, 1] = 0
    standardised = (measures - measures.mean(axis=0)) / (measures.std(axis=0) + 1e-9)
    measures = np.column_stack([np.ones(len(measures)), standardised])
    solve([*measures.argmin(axis=0).tolist(), *measures.argmax(axis=0).tolist()])
    solve(np.linspace(0, len(measures) - 1, max(FIRST - len(outcomes), 4), dtype=int).tolist())
    while solved := {place: one for place, one in outcomes.items() if isinstance(one, Response)}:
        known = Response.stacked(list(solved.values()))
        weights = measures @ np.linalg.pinv(measures[list(solved)])
        ranks, count = rank(known.mapped(partial(np.tensordot, weights, axes=1))), len(outcomes)
        solve(ranks.argsort()[:THEN].tolist())
        if len(outcomes) - count < THEN / 2 or len(outcomes) > ALL_SOLVED / 2:
            break
    return outcomes
