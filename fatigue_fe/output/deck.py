"""The joint as a plane-strain or axisymmetric deck for CalculiX or Abaqus."""

import hashlib
import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.linalg import qr

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.readout import hot_spot_stress, read_out_stress
from fatigue_fe.fe.space import Space, build_space
from fatigue_fe.fe.supports import Constraint
from fatigue_fe.fe.tube import body_of
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.output.files import write_whole, writing
from fatigue_fe.version import __version__

# Quadratic elements, with stress averaged at the nodes, need these sizes to come within 0.2 % of our own solve.
GRADING = Grading(toe=0.01, read_out=0.03, growth=0.25, far=0.5, arc=0.2, tip=0.02)
SEAL = "** Written by fatigue-fe, and unchanged while this matches: "
POINTS = ("NEAR", "FAR")


def write_deck(source: Source, path: Path) -> None:
    """Write the joint as an .inp deck. An existing file is replaced only if it is an unchanged deck of ours."""
    if path.suffix.lower() != ".inp":
        raise InputError("cannot be a deck. End the name in .inp.", str(path))
    with writing(path):
        if path.exists() and not _is_unchanged_deck(path):
            raise InputError("exists already, and is no unchanged deck of ours. Choose another name.", str(path))
    _refuse_what_it_cannot_hold(source.parse(JointCase))
    body = "".join(f"{line}\n" for line in _lines(assess(source))).encode("ascii", "replace")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, body + _seal(body))


def _seal(body: bytes) -> bytes:
    return f"{SEAL}{hashlib.sha256(body).hexdigest()[:16]}\n".encode()


def _is_unchanged_deck(path: Path) -> bool:
    if path.stat().st_size > 1e8:
        return False
    body, mark, rest = path.read_bytes().rpartition(SEAL.encode())
    return mark + rest == _seal(body)


def _refuse_what_it_cannot_hold(case: JointCase) -> None:
    if case.crack:
        fracture = " --set fracture=" if case.fracture else ""
        raise InputError(f"crack cannot go in a deck. Leave it out with --set crack={fracture}")
    if case.imperfection:
        raise InputError(
            "imperfection cannot go in a deck, which has sharp toes. Leave it out with --set imperfection="
        )
    if case.load.form != "max":
        raise InputError(
            f"load.{case.load.form} cannot go in a deck, which holds one load. Give load.max and load.min in its place."
        )
    if case.load.bending and case.straightens:
        raise InputError(
            "load.bending cannot go in a deck with analysis.straightening, since it is added linearly. "
            "Export each alone."
        )
    if case.analysis.notch:
        logging.getLogger("fatigue_fe").warning("The deck has sharp toes: it does not hold analysis.notch.")
    if case.load.max == 0 and not case.load.bending:
        logging.getLogger("fatigue_fe").warning(
            "The deck holds no load, since load.max is 0. For the other end of the cycle, set load.max to load.min."
        )


def _lines(assessment: Assessment) -> Iterator[str]:
    case = assessment.result.input
    outline, material = case.outlines()[0], case.material
    space = build_space(mesh_outline(outline, GRADING), 2)
    constraints, force = _constraints_and_force(assessment, space)
    anchor = len(space.nodes) + 1
    yield from _heading(assessment)
    yield "*NODE, NSET=NALL"
    # An axisymmetric deck has the radius first, and takes the force on the whole ring.
    axisymmetric = int(bool(outline.radius))
    places = space.nodes.imag + outline.radius + 1j * space.nodes.real if outline.radius else space.nodes
    force = force * (2 * math.pi * outline.radius if outline.radius else 1)
    yield from (f"{number}, {node.real:.13g}, {node.imag:.13g}" for number, node in enumerate(places, 1))
    yield f"*ELEMENT, TYPE={'CAX6' if axisymmetric else 'CPE6'}, ELSET=EALL"
    for number, nodes in enumerate(replace(space, nodes=places).counter_clockwise(space.elements) + 1, 1):
        yield ", ".join(map(str, (number, *nodes)))
    for toe in outline.toes:
        for name, point in zip(POINTS, toe.read_outs, strict=True):
            yield from (f"*NSET, NSET={toe.name.upper()}_{name}", str(np.abs(space.nodes - point).argmin() + 1))
    yield from ("*MATERIAL, NAME=METAL", "*ELASTIC", f"{material.youngs_modulus:.13g}, {material.poisson_ratio:.13g}")
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=METAL"
    if not axisymmetric:
        yield "1."  # the thickness of a plane section, in mm
    is_gripped = any(constraint.value for constraint in constraints)
    if is_gripped:
        yield from ("** This node moves by 1 mm, and so moves the supports.", "*NODE", f"{anchor}, 0., 0.")
    yield f"** The supports ({case.restraint}) hold each end's mean displacement and mean rotation."
    yield from _equations(space, constraints, axisymmetric)
    yield from ("*STEP, NLGEOM, INC=1000", "*STATIC", "0.25, 1.") if case.straightens else ("*STEP", "*STATIC")
    if is_gripped:
        yield from ("*BOUNDARY", f"{anchor}, 1, 1, 1.")
    yield "*CLOAD"
    for unknown in np.flatnonzero(force) if force.any() else [0]:
        yield _term(unknown, force[unknown], axisymmetric)
    yield "** OUTPUT=2D makes CalculiX keep these node numbers. For Abaqus, delete that parameter."
    yield from ("*NODE FILE, OUTPUT=2D", "U", "*EL FILE, OUTPUT=2D", "S", "*END STEP")


def _term(unknown: int | np.integer, value: float, axisymmetric: int) -> str:
    """Write an unknown's node, its direction and a value. An axisymmetric deck swaps the two directions."""
    return f"{unknown // 2 + 1}, {(unknown + axisymmetric) % 2 + 1}, {value:.12e}"


def _constraints_and_force(assessment: Assessment, space: Space) -> tuple[list[Constraint], Floats]:
    """Give the supports' constraints and the nodal forces, at the peak load.

    Under load.bending, the supports move as the joint does in plain bending, and so take none of it.
    """
    case, peak = assessment.result.input, assessment.lives.service.peak
    body = body_of(space, case.material, case.restraint)
    constraints, force = body.supports.constraints, peak.highs.item() * body.supports.force
    if bending := peak.bending_at_high.item():
        moved = bending * body.solve_bending()
        at_ends = body.linear_force(moved)
        force = force + np.where(np.abs(at_ends) > 1e-6 * np.abs(at_ends).max(), at_ends, 0)
        constraints = [
            replace(constraint, value=constraint.value + constraint.weights @ moved.view(float)[constraint.unknowns])
            for constraint in constraints
        ]
    return constraints, force


def _heading(assessment: Assessment) -> Iterator[str]:
    case, plain = assessment.result.input, assessment.solved.solutions[0]
    outline = case.outlines()[0]
    near, far = read_out_stress(plain.fields_at_ends(assessment.lives.service.peak)[1:], outline.toes)[..., 0]
    title = "".join(letter if letter.isascii() and letter.isprintable() else "?" for letter in case.title)
    yield from ("*HEADING", f"fatigue-fe {__version__}: {title or case.joint.noun}"[:80])
    yield f"Units mm, N, MPa. Nominal stress {case.load.max:g} MPa, {case.restraint}."
    yield f"Our stress along the surface, at {outline.read_out.points}:"
    hot_spots = hot_spot_stress(near, far, outline.read_out)
    for toe, *at_points, hot_spot in zip(outline.toes, near, far, hot_spots, strict=True):
        yield from (f"{toe.name.upper()}_{name} {stress:.6g}" for name, stress in zip(POINTS, at_points, strict=True))
        yield f"{toe.name.upper()} hot spot {hot_spot:.6g}"
    yield "On a free surface that stress is S11 + S22."


def _equations(space: Space, constraints: list[Constraint], axisymmetric: int) -> Iterator[str]:
    """Yield the constraints as *EQUATION lines.

    Solvers eliminate an equation's first term, which no other equation may then have. So the constraints are first
    solved for those terms.
    """
    weights = np.zeros((len(constraints), space.unknowns + 1))  # the last unknown is the grips' node
    for row, constraint in zip(weights, constraints, strict=True):
        row[constraint.unknowns], row[-1] = constraint.weights, -constraint.value
    pivots = qr(weights[:, :-1], mode="r", pivoting=True)[1][: len(constraints)]
    yield "*EQUATION"
    for first, row in zip(pivots, np.linalg.solve(weights[:, pivots], weights), strict=True):
        others = [unknown for unknown in np.flatnonzero(np.abs(row) > 1e-12) if unknown not in pivots]
        yield str(1 + len(others))
        terms = [_term(unknown, row[unknown], axisymmetric) for unknown in (first, *others)]
        yield from (", ".join(terms[start : start + 3]) for start in range(0, len(terms), 3))
