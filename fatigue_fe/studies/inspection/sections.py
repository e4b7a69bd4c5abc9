"""Each section of a scan as a case, and the solves of those that could govern."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase, without_heights
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.batch.jobs import Outcome, SolveRequest, job_for
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.limits import undercut_measure
from fatigue_fe.joint.model import TOES
from fatigue_fe.profiles.bead import ScannedBead

ALL_SOLVED = 200  # sections; of more, only those that could govern
FIRST, THEN = 24, 16  # of those: spread over the measures, and then the worst as foreseen
WITH_UNDERCUTS = 3  # more, that are foreseen to be the worst with their undercuts
DOUBTS = ["joint.undercut", *(f"misalignment.{name}_uncertainty" for name in ("offset", "angle", "bow"))]


def with_bows(bead: ScannedBead, case: JointCase) -> ScannedBead:
    """Give a bead's measures on the case's bowed plates, which the scan's straight lines miss at the weld."""
    shape, joint = case.shape, case.joint
    return bead.on_curved_plates(
        -8 * shape.left_bow / joint.left.length**2, -8 * shape.right_bow / joint.right.length**2
    )


def notch_factor(bead: ScannedBead, thickness: float) -> float:
    """Estimate by how much a section's undercut raises its notch stress, to rank sections. It is 1 within level B.

    It is Inglis' factor for a groove with a radius of 1 mm, on the metal that the groove leaves.
    """
    depth = max(bead.undercuts)
    if undercut_measure(depth, thickness).meets("B"):
        return 1.0
    return (1 + 2 * math.sqrt(depth)) / max(1 - depth / thickness, 0.1)


def gives_kink(case: JointCase) -> bool:
    """Tell whether the case gives its own kink, which is then used in place of the scan's."""
    measures = case.misalignment
    return bool(set(measures.given("angle", "peaking", "left_bow", "right_bow", "heights")) & measures.model_fields_set)


def as_case(source: Source, case: JointCase, bead: ScannedBead) -> Source:
    """Give the case with one scanned section's cap, offset and kink, and their standard errors.

    Of a gauged undercut and a scanned one, the deeper counts. With the notch stress it is cut in at its own toe.
    """
    along = bead.profile.real * bead.width / bead.profile[-1].real
    keys: dict[str, object] = {
        "joint.cap": {"profile": np.column_stack([along, bead.profile.imag]).round(3).tolist()},
        "misalignment.eccentricity": round(bead.step - case.joint.top_step, 3),
        "misalignment.offset_uncertainty": round(bead.errors.step, 3),
    }
    gauged = {flaw.toe: flaw.depth or 0 for flaw in case.imperfection}
    depths = zip(TOES, bead.undercuts, strict=False)
    found = {toe: round(depth, 3) for toe, depth in depths if depth > gauged.get(toe, 0)}
    if case.analysis.notch and found:
        kept = [flaw.model_dump(exclude_none=True) for flaw in case.imperfection if flaw.toe not in found]
        keys["imperfection"] = kept + [{"type": "undercut", "toe": toe, "depth": depth} for toe, depth in found.items()]
    is_judged_by_notch = case.analysis.notch and case.method != "hot_spot"
    if not is_judged_by_notch and (deepest := round(max(bead.undercuts), 3)) > (case.joint.undercut or 0):
        keys["joint.undercut"] = deepest
    return without_heights(source, case).changed(keys if gives_kink(case) else keys | scanned_kink(bead))


def scanned_kink(bead: ScannedBead, of_bows: float = 0.0) -> dict[str, object]:
    """Give the keys of a section's own kink. `of_bows` is the part of it, in degrees, that the plates' bows make."""
    return {
        "misalignment.angle": round(bead.angle - of_bows, 3),
        "misalignment.angle_uncertainty": round(bead.errors.angle, 3),
    }


def as_found(source: Source) -> Source:
    """Give a section's case without the keys that are only doubts, so that it takes one solve."""
    return source.changed({key: None for key in DOUBTS if source.value_of(key) is not None})


def solve_sections(
    beads: Sequence[ScannedBead],
    source: Source,
    solver: JournalledSolver,
    exact: bool,
    rank: Callable[[Response], Floats],
) -> dict[int, Outcome]:
    """Solve the sections that could govern, and give each by its index. `rank` is least for the one that does."""
    varying, outcomes = VaryingCase(source, {}), dict[int, Outcome]()
    case, span = varying.case, varying.service({}).span

    def job(place: int) -> SolveRequest | FatigueError:
        try:
            own = as_found(as_case(source, case, beads[place])).parse(JointCase)
            own.outlines()
        except FatigueError as error:
            return error
        return job_for(own, span, own.analysis.tolerance)

    def solve(places: Iterable[int]) -> None:
        new = [place for place in dict.fromkeys(places) if place not in outcomes]
        outcomes.update(zip(new, solver.solve_all(map(job, new)), strict=True))

    if exact or len(beads) <= ALL_SOLVED:
        solve(range(len(beads)))
        return outcomes
    # Solve each measure's extremes, fit the response as linear in the measures, and solve those that rank worst.
    rows = [[one.step, one.angle, one.width, one.height, one.sagging, *one.flanks, *one.undercuts] for one in beads]
    measures = np.array(rows)
    if gives_kink(case):
        measures[:, 1] = 0
    standardised = (measures - measures.mean(axis=0)) / (measures.std(axis=0) + 1e-9)
    measures = np.column_stack([np.ones(len(measures)), standardised])
    solve([*measures.argmin(axis=0).tolist(), *measures.argmax(axis=0).tolist()])
    solve(np.argsort([-one.errors.step for one in beads])[:2].tolist())
    solve(np.linspace(0, len(measures) - 1, max(FIRST - len(outcomes), 4), dtype=int).tolist())
    notches = np.array([notch_factor(bead, case.joint.thinner) for bead in beads])
    while solved := {place: one for place, one in outcomes.items() if isinstance(one, Response)}:
        known = Response.stacked(list(solved.values()))
        weights = measures @ np.linalg.pinv(measures[list(solved)])
        ranks, count = rank(known.mapped(partial(np.tensordot, weights, axes=1))), len(outcomes)
        solve(ranks.argsort()[:THEN].tolist())
        # An undercut is no part of that response. `rank` may be a stress or a life, so both powers are tried.
        for power in (1, 3) if notches.max() > 1 else ():
            solve((ranks / notches**power).argsort()[:WITH_UNDERCUTS].tolist())
        if len(outcomes) - count < THEN / 2 or len(outcomes) > ALL_SOLVED / 2:
            break
    return outcomes
