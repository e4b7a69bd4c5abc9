"""Loads and supports. Ends are held in the mean, so a support adds no stress peak of its own.

Vectors over the unknowns hold x and y of each node in turn. Forces are per mm of width.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from fatigue_fe.arrays import Floats
from fatigue_fe.fe.model import Restraint
from fatigue_fe.fe.space import Space, edge_shapes
from fatigue_fe.joint.outline import End, direction

# A constraint is a spring this much stiffer than the end itself: it gives way by less than 1e-6 of the free motion,
# and unlike a Lagrange multiplier it leaves a stable joint's matrix positive definite.
CONSTRAINT_STIFFNESS = 1e4


@dataclass(frozen=True)
class Constraint:
    """A linear condition on the displacement: weights · displacement[unknowns] = value, in mm."""

    unknowns: NDArray[np.int64]
    weights: Floats
    value: float = 0.0

    def is_among(self, constraints: list["Constraint"]) -> bool:
        alike = (one for one in constraints if np.array_equal(self.unknowns, one.unknowns))
        return any(np.array_equal(self.weights, one.weights) for one in alike)


@dataclass(frozen=True)
class Supports:
    """The constraints that hold a body, and the forces that load it."""

    constraints: list[Constraint]
    force: Floats  # for 1 MPa of nominal stress


class _EndSection:
    """Weights that give an end's mean displacement, and its mean rotation times its thickness."""

    def __init__(self, space: Space, end: End) -> None:
        edges = space.edge_nodes[space.mesh.edges_named(end.name)]
        self.nodes, places = np.unique(edges, return_inverse=True)
        self.unknowns = (2 * self.nodes[:, None] + np.arange(2)).ravel()
        across = ((space.nodes[edges] - end.centre) / end.outward).imag / end.thickness
        mass = _edge_mass(space.order)
        shares = np.abs(across[:, -1:] - across[:, :1])
        self.mean = np.bincount(places.ravel(), (shares * mass.sum(axis=0)).ravel()).astype(float)
        self.tilt = np.bincount(places.ravel(), (12 * shares * (across @ mass)).ravel()).astype(float)

    def constraint(self, weights: Floats, along: complex, value: float = 0.0) -> Constraint:
        return Constraint(self.unknowns, (weights * complex(along)).view(float), value)


@cache
def _edge_mass(order: int) -> Floats:
    points, weights = legendre.leggauss(order + 1)
    values, _ = edge_shapes(order, tuple((points + 1) / 2))
    return values.T @ (values * weights[:, None] / 2)


def build_supports(space: Space, restraint: Restraint) -> Supports:
    """Build the constraints and the forces on the ends for this kind of restraint."""
    outline = space.mesh.outline
    held, loaded = outline.held_end, outline.loaded_end
    near, far = _EndSection(space, held), _EndSection(space, loaded)
    chord = direction(loaded.centre - held.centre)

    constraints = [near.constraint(near.mean, 1)]
    if restraint != "tube":
        constraints.append(near.constraint(near.mean, 1j))
    if restraint == "gripped":  # a bowed left plate's end is not square to x either
        constraints.append(near.constraint(near.tilt, -1, -held.thickness * held.outward.imag))
    elif restraint != "pinned":
        constraints.append(near.constraint(near.tilt, held.outward))
    if restraint in ("pinned", "fixed"):
        constraints.append(far.constraint(far.mean, 1j * chord))
    if restraint in ("fixed", "tube"):
        constraints.append(far.constraint(far.tilt, loaded.outward))
    if restraint == "gripped":
        constraints.append(far.constraint(far.mean, 1j, loaded.fair_y - loaded.centre.imag))
        constraints.append(far.constraint(far.tilt, 1, loaded.thickness * loaded.outward.imag))

    # A bending stress is that at the seam, so both plates carry all of its moment, and nothing else may take a part.
    further_ends = () if restraint == "bending" else outline.further_supports
    further_supports = [_EndSection(space, end) for end in further_ends]
    for further, end in zip(further_supports, further_ends, strict=True):
        constraints.append(further.constraint(further.tilt, end.outward))
    for one, other in pairwise(further.constraint(further.mean, 1) for further in further_supports):
        unknowns = np.concatenate([one.unknowns, other.unknowns])
        constraints.append(Constraint(unknowns, np.concatenate([one.weights, -other.weights])))

    force = np.zeros(len(space.nodes), dtype=complex)
    if restraint == "bending":
        force[far.nodes] = far.tilt * loaded.outward * outline.thickness**2 / (6 * loaded.thickness)
    elif outline.radius:  # an even pull along the wall, whose axial force is that of the thinner wall as designed
        lean = loaded.thickness * loaded.outward.real / (12 * outline.radius * outline.girth(loaded.centre))
        designed = outline.girth(1j * min(held, loaded, key=lambda end: end.thickness).fair_y)
        shares = far.mean + lean * far.tilt
        force[far.nodes] = shares * outline.thickness * designed * loaded.outward / loaded.outward.real
    else:
        force[far.nodes] = far.mean * outline.thickness * (chord if restraint in ("pinned", "fixed") else 1)
    return Supports(constraints, force.view(float))
