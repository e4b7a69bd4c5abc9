"""Solving a joint to its tolerance, without the user choosing a mesh."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress.response import (
    CORNERS,
    LINEAR,
    TOLERANCES,
    LoadSpan,
    NominalCycles,
    Response,
    Twin,
    bending_errors,
    curve_loads,
    fit_terms,
    relative_errors,
    tolerances,
)
from fatigue_fe.assessment.stress.second_order import second_order_of_readings
from fatigue_fe.assessment.stress.templates import meshes_from_templates
from fatigue_fe.fe.elasticity import Body, Field
from fatigue_fe.fe.load_path import solve_path
from fatigue_fe.fe.mesh import Grading, Mesh
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.model import Material, Restraint
from fatigue_fe.fe.readout import SiteStress, read_sites
from fatigue_fe.fe.space import FoldedElementError, Space, build_space
from fatigue_fe.fe.statics import statics_error
from fatigue_fe.fe.straightening import buckling_stress, raise_order
from fatigue_fe.fe.tube import body_of
from fatigue_fe.inputs.errors import AnalysisError, FatigueError
from fatigue_fe.joint.beam import POLES, build_beam
from fatigue_fe.joint.model import Measures, Misalignment
from fatigue_fe.joint.outline import Outline
from fatigue_fe.joint.sites import AT_ROOTS, Reading

# The quartic result is reported, and its distance from the cubic one is the estimate. The error from a sharp toe
# falls by little more than half between the two, so the distance needs this margin.
MARGIN = 1.5
# The two orders can also agree by chance. This share of the usual tolerance covers that on a mesh of the usual sizes.
UNSEEN, USUAL_TOLERANCE = 0.35, 1e-3
COARSEST = 5e-4  # the least tolerance that a first mesh of the usual sizes may meet
FINEST = 10.0  # the most that the first mesh's sizes are divided by
UNBALANCED = 0.01  # the error of statics above which there is no result
MAX_ELEMENTS = 12_000  # no finer mesh is tried once one has this many


@dataclass(frozen=True)
class Solution:
    """The displacement fields of one outline on one mesh, and the stresses that were read from them."""

    loads: Floats  # the nominal stresses that were solved; 0 and 1 MPa in a linear solve
    fields: list[Field]  # at no load, and then at each of `loads`
    buckling: float  # MPa of compression; infinite in a linear solve
    site_stresses: list[SiteStress]
    under_bending: Field | None  # per MPa of load.bending, where the case has any
    errors: Floats | float = 0.0  # of each reading, as a share of the largest of its measure
    statics_error: float = 0.0  # once it is `balanced`

    @property
    def readings(self) -> tuple[Reading, ...]:
        """What was read, in the order of the arrays."""
        return tuple(at_site.reading for at_site in self.site_stresses)

    @property
    def stress(self) -> Floats:
        """Each reading's stress in each field, (reading, field)."""
        return np.array([at_site.stress for at_site in self.site_stresses])

    @property
    def bending(self) -> Floats:
        """Each reading's stress per MPa of load.bending."""
        return np.array([at_site.under_bending for at_site in self.site_stresses])

    def field_at(self, load: float, bending: float = 0.0) -> Field:
        """Give the field at a nominal stress. With straightening, it is that of the nearest load that was solved."""
        at_rest, last = self.fields[0], self.fields[-1]
        if last.large:
            field = self.fields[1 + int(np.abs(self.loads - load).argmin())]
        else:
            field = replace(last, displacement=at_rest.displacement + load * (last.displacement - at_rest.displacement))
        return field.plus(self.under_bending, bending) if self.under_bending else field

    def fields_at_ends(self, cycle: NominalCycles) -> list[Field]:
        """Give the fields at the low and the high end of one cycle."""
        return [
            self.field_at(cycle.lows.item(), cycle.bending_at_low.item()),
            self.field_at(cycle.highs.item(), cycle.bending_at_high.item()),
        ]


@dataclass(frozen=True)
class SolvedJoint:
    """A joint's solutions, and the response that they give."""

    solutions: list[Solution]  # of the plain outline, then of any rounded one
    response: Response
    other_sign: "SolvedJoint | None" = None  # where the sign of the offset is not known
    corners: Mapping[Misalignment, "SolvedJoint"] = dataclasses.field(default_factory=dict)  # two standard errors off


def solve_joint(case: JointCase, span: LoadSpan) -> SolvedJoint:
    """Solve a joint to its tolerance, and again with the other sign of its offset if that sign is not known."""
    solved = _solve_one_sign(case, span)
    if not case.doubts_sign:
        return solved
    with blaming_other_sign(case):
        other = _solve_one_sign(case.with_other_sign(), span) if case.shape.eccentricity else solved
    twins = {**solved.response.twins, Twin.OTHER_SIGN: other.response}
    return replace(solved, response=replace(solved.response, twins=twins), other_sign=other)


def _solve_one_sign(case: JointCase, span: LoadSpan) -> SolvedJoint:
    """Solve a joint, and again with its measures two standard errors off, if those errors are known."""
    solved, uncertainty = _solve_one_shape(case, span), case.uncertainty
    if uncertainty is None:
        return solved
    is_clamped = case.support in ("fixed", "gripped")
    shapes = {twin: uncertainty.worse(case.shape, *signs, case.joint, is_clamped) for twin, signs in CORNERS.items()}
    with blaming_uncertainty():
        others = (shape for shape in dict.fromkeys(shapes.values()) if shape != case.shape)
        corners = {shape: _solve_one_shape(case.shaped(shape), span) for shape in others}
    twins = {twin: corners.get(shape, solved).response for twin, shape in shapes.items()}
    return replace(solved, response=replace(solved.response, twins={**solved.response.twins, **twins}), corners=corners)


def _solve_one_shape(case: JointCase, span: LoadSpan) -> SolvedJoint:
    """Solve a joint; again with its cap filled up if that sags; and with a deep gauged undercut at each of its toes."""
    sound = case.filled(joint=case.joint.filled(undercut=None))
    solved, sag, twins = _solve_as_given(sound, span), sound.outlines()[0].sag, {}
    if sag:
        filled = _solve_as_given(sound.filled(joint=sound.joint.without_sag()), span) if sag.cut else solved
        twins[Twin.NO_SAG] = filled.response
    sharp = None  # the undercuts share it. That of a case with no notch lacks what theirs need
    for toe in case.joint.toe_names if case.joint.undercut_past_level_b > 0 else ():
        with _blaming("joint.undercut is past level B, so its notch stress is solved at each toe. With it,"):
            notched = _solve_as_given(case.with_undercut_at(toe), span, sharp)
        twins[Twin(toe)], sharp = notched.response, notched.solutions[0]
    return replace(solved, response=replace(solved.response, twins=twins))


def blaming_other_sign(case: JointCase) -> AbstractContextManager[None]:
    """Say in an error that it comes from the sign of the offset which the user did not type."""
    return _blaming(
        f"the joint must also last with an eccentricity of {-case.shape.eccentricity:g} mm, unless you set "
        'misalignment.offset_sign = "known". With that offset,'
    )


def blaming_uncertainty() -> AbstractContextManager[None]:
    """Say in an error that it comes from measures which are two standard errors off."""
    return _blaming("the misalignment is too uncertain. Measure it again, nearer the weld. Two standard errors off,")


@contextmanager
def _blaming(cause: str) -> Iterator[None]:
    try:
        yield
    except FatigueError as error:
        raise type(error)(f"{cause} {error.message}", error.place, error.key) from None


def _solve_as_given(case: JointCase, span: LoadSpan, sharp: Solution | None = None) -> SolvedJoint:
    """Solve a joint with sharp toes, unless that is handed in, and with rounded ones for the notch stress."""
    plain, *rounded = case.outlines()
    solutions = [sharp] if sharp else []
    for outline, finish in list(zip((plain, *rounded), case.finishes, strict=True))[len(solutions) :]:
        tolerance = TOLERANCES["notch"] if solutions else case.analysis.tolerance
        moved = meshes_from_templates(case.joint, case.shape, finish, outline) if tolerance >= COARSEST else ()
        buckling = solutions[0].buckling if solutions else None
        solutions.append(solve_outline(case, outline, span, tolerance, buckling, moved))
    response = response_of(solutions, span)
    if case.buckles_as_beam and not case.straightens:
        beam = build_beam(plain, case.material.plate_modulus, case.restraint)
        site_stresses = [one for solution in solutions for one in solution.site_stresses]
        second_order = second_order_of_readings(site_stresses, plain, beam.second_order)[None]
        inverse = np.array([1 / beam.buckling_stress])
        response = replace(response, inverse_buckling_stress=inverse, second_order=second_order)
    if case.joint.has_roots and case.joint.step:
        response = replace(response, throat_per_k=_throat_per_k(case)[None])
    return SolvedJoint(solutions, response)


def _throat_per_k(case: JointCase) -> Floats:
    """Give the throat stress over ΔK under the membrane stress, and under load.bending.

    It is that of the joint for which the throat's class was found: this joint, aligned, and with both
    plates as thin as the thinner.
    """
    joint = case.joint
    left, right = (plate.filled(thickness=joint.thinner) for plate in (joint.left, joint.right))
    twin = case.filled(
        joint=joint.filled(left=left, right=right),
        misalignment=Measures(),
        imperfection=[],
        analysis=case.analysis.filled(straightening=False, notch=False),
    )
    response = response_of([solve_outline(twin, twin.outlines()[0], LINEAR, 3 * USUAL_TOLERANCE)], LINEAR)
    throat, opening, sliding = (
        np.array([response.per_nominal_stress(indices)[0], response.bending[0, indices]])
        for indices in map(response.indices_of, AT_ROOTS)
    )
    return np.abs(throat).max(axis=1) / np.maximum(np.hypot(opening, sliding).max(axis=1), 1e-300)


def response_of(solutions: list[Solution], span: LoadSpan) -> Response:
    """Fit each reading's stress as a series in the nominal stress."""
    readings = tuple(reading for solution in solutions for reading in solution.readings)
    stress = np.vstack([solution.stress for solution in solutions])
    terms, errors = fit_terms(stress[:, 1:]), np.zeros(len(readings))
    errors += np.concatenate([np.broadcast_to(solution.errors, len(solution.site_stresses)) for solution in solutions])
    if span.curved:  # the last term stands for those left out
        last = len(solutions[0].loads) - 1
        errors += relative_errors(readings, stress, terms[:, last, None] * [0, -1, 1])
    ends, inverse = np.array([[span.low, span.high]]), np.array([1 / solutions[0].buckling])
    at_rest, second_order = stress[None, :, 0], np.zeros((1, len(readings), len(POLES)))
    bending = np.concatenate([solution.bending for solution in solutions])[None]
    no_throats = np.zeros((1, 2))
    return Response(readings, terms[None], bending, at_rest, ends, inverse, second_order, errors[None], no_throats)


def solve_mesh(
    case: JointCase,
    mesh: Mesh,
    order: int,
    span: LoadSpan,
    buckling: float | None = None,
    coarser: Solution | None = None,
    kernel: Callable[[Space, Material, Restraint], Body] = body_of,
) -> Solution:
    """Solve one mesh with elements of one order. `coarser` is a solution of lower order on it, to start from."""
    space = build_space(mesh, order)
    body = kernel(space, case.material, case.restraint)
    under_bending = Field(space, case.material, body.solve_bending(), False) if case.load.has_bending_stress else None
    if not case.straightens:
        at_rest, per_unit = body.solve_linear()
        loads, displacements, buckling = np.array([0.0, 1.0]), [at_rest, at_rest, at_rest + per_unit], np.inf
    else:
        if coarser is not None and buckling is not None:
            raised = [raise_order(field.displacement, field.space, space) for field in coarser.fields]
            guesses = dict(zip([0.0, *coarser.loads], raised, strict=True))
        else:
            guesses, buckling = {}, buckling or buckling_stress(body)
        if -span.low >= buckling:
            raise AnalysisError(
                f"the joint buckles at a nominal stress of {-buckling:.4g} MPa, and the load reaches "
                f"{span.low:.4g} MPa. Lower the compression, or shorten, thicken or clamp the plates."
            )
        loads = curve_loads(span, buckling)
        solved = solve_path(body, loads, buckling, guesses)
        displacements = [solved[load] for load in (0.0, *loads)]

    fields = [Field(space, case.material, displacement, case.straightens) for displacement in displacements]
    under_even_moment = None
    # The final solve of a linear run also needs this field, to carry the beam's estimate from the toes to other sites.
    has_others = coarser and (case.analysis.notch or len(coarser.site_stresses) > len(mesh.outline.toes))
    if has_others and mesh.outline.toes and case.buckles_as_beam and not case.straightens:
        under_even_moment = under_bending or Field(space, case.material, body.solve_bending(), False)
    return Solution(loads, fields, buckling, read_sites(fields, under_even_moment, under_bending), under_bending)


def statics_of(solution: Solution, case: JointCase) -> float:
    """Give the largest error of statics in a solution's fields, as a share of the load."""
    at_rest, *loaded = solution.fields
    if case.straightens:
        errors = [statics_error(loaded, solution.loads, case.restraint)]
    else:  # what 1 MPa adds is checked by itself, or a clamping stress would hide it
        errors = [statics_error([loaded[-1].plus(at_rest, -1)], np.ones(1), case.restraint)]
    if at_rest.displacement.any():
        errors.append(statics_error([at_rest], np.zeros(1), case.restraint))
    if solution.under_bending:
        errors.append(statics_error([solution.under_bending], np.ones(1), "bending"))
    return float(np.max(errors))


def balanced(solution: Solution, case: JointCase) -> Solution:
    """Give a solution with its error of statics, or refuse it if the load has not arrived in both plates."""
    error = statics_of(solution, case)
    if not error <= UNBALANCED:
        raise AnalysisError(
            f"the solved stress differs from the load by {100 * error:.2g} % in a section of a plate, so there is no "
            "result. Please report this, with the input."
        )
    return replace(solution, statics_error=error)


def solve_outline(
    case: JointCase,
    outline: Outline,
    span: LoadSpan,
    tolerance: float,
    buckling: float | None = None,
    moved: Iterable[Mesh] = (),
) -> Solution:
    """Solve on finer and finer meshes until the tolerance is met, or else give the finest that was tried.

    The template meshes that have been `moved` onto this outline are tried first.
    """
    fineness, moved = max(1.0, (USUAL_TOLERANCE / tolerance) ** 0.3), iter(moved)
    finest: Solution | None = None
    while True:
        template = next(moved, None)
        mesh = template or mesh_outline(outline, Grading().finer(fineness))
        last_try = not template and (fineness >= FINEST or len(mesh.topology.triangles) >= MAX_ELEMENTS)
        try:
            cubic = solve_mesh(case, mesh, 3, span, buckling)
            quartic = solve_mesh(case, mesh, 4, span, cubic.buckling, cubic)
        except FoldedElementError:
            if last_try and finest:  # gmsh leaves slivers where elements are a millionth of the joint's length
                return balanced(finest, case)
            if last_try:
                raise
            if not template:
                fineness *= 1.5
            continue
        # The two orders may place the peak of a mixture a little apart, where its parts differ and their sum does not.
        compared = np.array([not reading.is_mixture for reading in quartic.readings])
        distance = relative_errors(
            quartic.readings, quartic.stress, compared[:, None] * (cubic.stress - quartic.stress)
        )
        if quartic.under_bending:
            bending = np.where(compared, cubic.bending, quartic.bending)
            distance = np.maximum(distance, bending_errors(quartic.readings, quartic.bending, bending))
        unseen = UNSEEN * tolerances(quartic.readings, USUAL_TOLERANCE) / (1 if template else fineness) ** 3
        errors = np.hypot(MARGIN * distance, unseen)
        excess = (errors / tolerances(quartic.readings, tolerance)).max()
        if not np.isfinite(excess):
            raise AnalysisError("the equations have no solution. Look for a sliver in the joint.")
        finest = replace(quartic, errors=errors)
        if excess <= 1 or last_try:
            return balanced(finest, case)
        growth = 1.15 if template else min(max(excess**0.4 * 1.15, 1.3), 2.5)
        fineness = min(FINEST, fineness * growth)
