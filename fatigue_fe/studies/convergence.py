"""A mesh-convergence study."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import range_at
from fatigue_fe.assessment.run import Assessment, Statics, assess
from fatigue_fe.assessment.site_records import SiteResults
from fatigue_fe.assessment.stress.solve import response_of, solve_mesh, statics_of
from fatigue_fe.assessment.verdict.checks import Found
from fatigue_fe.assessment.verdict.life_record import report_life
from fatigue_fe.fe.assembled import AssembledBody
from fatigue_fe.fe.mesh import Grading, Mesh
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.readout import stress_at_corners
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.tabled import Tabled
from fatigue_fe.joint.formulas import williams_exponent
from fatigue_fe.joint.outline import Outline
from fatigue_fe.progress import listener
from fatigue_fe.records import Record, digits
from fatigue_fe.studies.richardson import Limit, extrapolate, growth

FIRST_SIZE = 0.2  # thicknesses
OWN_LEVELS = 4
MAX_LEVELS = 12
MAX_UNKNOWNS = 400_000
SIZES = (0.01, 10)  # thicknesses


class Level(Record):
    """What one mesh of the ladder gives. Stress ranges are in MPa."""

    size: float  # mm, of the elements at the toes
    unknowns: int
    seconds: float
    hot_spot_range: dict[str, float]
    toe_peak: float
    cycles: float | None
    statics: Statics


class HotSpotLimit(Limit):
    """The limit of the hot-spot range at the critical toe."""

    toe: str


class ToePeak(Record):
    """How the peak stress at a toe behaves: at the sharp toe, or the rounded one if the notch stress is asked for."""

    toe: str
    converges: bool
    limit: float | None
    growth_exponent: float
    williams_exponent: float | None
    flank_angle: float  # degrees


class ConvergeResult(Tabled):
    """The result of `converge`. Sizes are in mm and stresses in MPa.

    Example: result.hot_spot.limit, result.to_polars()
    """

    command: str = "converge"
    input: JointCase
    findings: list[Found]
    order: int
    levels: list[Level]
    hot_spot: HotSpotLimit
    toe_peak: ToePeak
    forms_difference: float  # on the first mesh, of scikit-fem's own assembly from ours, over the largest stress
    conclusions: list[str]


@dataclass(frozen=True)
class Convergence:
    """The result of `converge`, with the joint's own assessment for its report."""

    result: ConvergeResult
    assessment: Assessment


def study_convergence(source: Source, sizes: Sequence[float] | None, order: int) -> Convergence:
    """Solve a joint on a ladder of meshes, and extrapolate its hot-spot stress and its toe's peak.

    With no `sizes`, each mesh splits every element of the last in four, which gives the most regular sequence.
    """
    if order not in (1, 2, 3, 4):
        raise InputError(f"--order is {order}. Choose 1, 2, 3 or 4.")
    assessment = assess(source)
    case = assessment.result.input
    span, peak = assessment.lives.service.span, assessment.lives.service.peak
    if not peak.size.any():
        raise InputError("load has no range, so there is nothing to converge. Give it one.")
    outlines, progress = case.outlines(), listener.get()
    toes = outlines[0].toes
    rungs = list(_meshed(outlines, _ladder(sizes, case.joint.thinner), order, own=sizes is None))

    levels: list[dict[str, object]] = []
    peaks = []
    for size, meshes, meshing in rungs:
        progress("Meshes", len(levels), len(rungs))
        start = time.perf_counter() - meshing
        buckling = assessment.solved.solutions[0].buckling
        solutions = [solve_mesh(case, mesh, order, span, buckling) for mesh in meshes]
        lives = assessment.lives.under(response_of(solutions, span))
        if case.analysis.notch:
            peaks.append(np.array([range_at(lives, toe.site, "notch")[0] for toe in toes]))
        else:
            at_ends = stress_at_corners(solutions[0].fields_at_ends(peak), [toe.point for toe in toes])
            peaks.append(np.ptp(at_ends, axis=1))
        levels.append({
            "size": size,
            "unknowns": solutions[-1].fields[0].space.unknowns,
            "seconds": time.perf_counter() - start,
            "hot_spot_range": {toe.name: float(lives.stresses.ranges[0, place]) for place, toe in enumerate(toes)},
            "cycles": report_life(lives).cycles,
            "statics": Statics(error=max(statics_of(solution, case) for solution in solutions)),
        })  # fmt: skip
    progress("Meshes", len(levels), len(rungs))

    sharpest = int(peaks[-1].argmax())
    table = [Level.model_validate(one | {"toe_peak": own[sharpest]}) for one, own in zip(levels, peaks, strict=True)]
    steps = np.array([level.size for level in table])
    critical = SiteResults(assessment.lives, assessment.solved).critical_toe(Method.HOT_SPOT)
    hot_spot = extrapolate(steps, np.array([level.hot_spot_range[critical] for level in table]))
    peak_values = np.array([level.toe_peak for level in table])
    trend, flank_angle = growth(steps, peak_values), toes[sharpest].flank_angle
    toe_peak = ToePeak(
        toe=toes[sharpest].name,
        converges=trend.bounded,
        limit=extrapolate(steps, peak_values).limit if trend.bounded else None,
        growth_exponent=trend.exponent,
        williams_exponent=None if case.analysis.notch else williams_exponent(flank_angle),
        flank_angle=math.degrees(flank_angle),
    )
    findings = list(assessment.result.findings)
    if sizes is None and len(rungs) < OWN_LEVELS:
        sentence = f"The ladder stops after {len(rungs)} meshes, at its limit of unknowns. A lower --order goes on."
        findings.append(Found(code="short ladder", sentence=sentence))
    difference = _forms_difference(assessment, rungs[0][1][0], order)
    result = ConvergeResult(
        input=case,
        order=order,
        levels=table,
        hot_spot=HotSpotLimit(toe=critical, **vars(hot_spot)),
        toe_peak=toe_peak,
        forms_difference=difference,
        conclusions=[
            *_conclusions(hot_spot, critical, toe_peak),
            f"Solved from the weak forms by scikit-fem, the first mesh's stress differs by {100 * difference:.1g} %.",
        ],
        findings=findings,
        warnings=[one.sentence for one in findings],
        checks=assessment.result.checks,
        not_checked=assessment.result.not_checked,
        tables=assessment.result.tables,
    )
    return Convergence(result, assessment)


def _forms_difference(assessment: Assessment, mesh: Mesh, order: int) -> float:
    """Give how far scikit-fem's own assembly of the weak forms is from our kernel, over the largest stress."""
    case, buckling = assessment.result.input, assessment.solved.solutions[0].buckling
    ends = replace(assessment.lives.service.span, curved=False)
    ours = solve_mesh(case, mesh, order, ends, buckling).stress
    theirs = solve_mesh(case, mesh, order, ends, buckling, kernel=AssembledBody).stress
    return float(np.abs(theirs - ours).max() / np.abs(ours).max())


def _meshed(
    outlines: list[Outline], ladder: list[tuple[float, int]], order: int, own: bool
) -> Iterator[tuple[float, list[Mesh], float]]:
    """Yield each level's size, meshes and meshing time. All come before any solve, to refuse too large a one early."""
    for size, splits in ladder:
        start = time.perf_counter()
        meshes = [mesh_outline(outline, Grading.at_weld(size / outline.thickness), splits) for outline in outlines]
        if max(len(mesh.topology.triangles) for mesh in meshes) * order**2 > MAX_UNKNOWNS:
            if own and splits >= 2:
                return
            raise InputError(
                f"a size of {size / 2**splits:g} mm needs more than {digits(MAX_UNKNOWNS)} unknowns, the limit. "
                "Give larger --sizes, or a lower --order."
            )
        yield size / 2**splits, meshes, time.perf_counter() - start


def _ladder(sizes: Sequence[float] | None, thinner: float) -> list[tuple[float, int]]:
    """List each level's size as it is meshed, and how often its elements are then split."""
    if sizes is None:
        return [(FIRST_SIZE * thinner, splits) for splits in range(OWN_LEVELS)]
    least, most = (share * thinner for share in SIZES)
    if not 2 <= len(set(sizes)) <= MAX_LEVELS or not all(least * (1 - 1e-9) <= size <= most for size in sizes):
        raise InputError(f"--sizes needs 2 to {MAX_LEVELS} different sizes from {least:g} to {most:g} mm, as in 4,2,1.")
    return [(float(size), 0) for size in sorted(set(sizes), reverse=True)]


def _conclusions(hot_spot: Limit, critical: str, peak: ToePeak) -> Iterator[str]:
    subject = f"The hot-spot range at {critical}"
    value = f"{digits(hot_spot.limit, 5)} ± {digits(hot_spot.band, 2)} MPa"
    if hot_spot.order is not None:
        verb = "converges to" if hot_spot.converges else "is still far from its limit, which is about"
        yield f"{subject} {verb} {value}, by Richardson extrapolation with an observed order of {hot_spot.order:.1f}."
    elif hot_spot.regular:
        yield f"{subject} is {digits(hot_spot.limit, 5)} MPa on every mesh."
    else:
        verb = "has settled at" if hot_spot.converges else "has not been shown to converge. It stands at"
        yield (
            f"{subject} {verb} {value}. The sequence is not regular, so nothing is extrapolated: "
            "this is the finest mesh's value, with the scatter of the last meshes."
        )
    if peak.converges:
        yield f"The peak at the {peak.toe} toe converges, to {digits(peak.limit)} MPa."
    elif not peak.williams_exponent:
        yield f"The peak at the {peak.toe} toe is bounded in theory, but still rises on these meshes. Use finer ones."
    else:
        yield (
            f"The peak at the sharp {peak.toe} toe grows without bound, as size^-{peak.growth_exponent:.3f}. Williams' "
            f"wedge solution gives {peak.williams_exponent:.3f} for its {peak.flank_angle:.1f}° flank. No mesh gives a "
            "usable number there: use the hot-spot stress, or analysis.notch."
        )
