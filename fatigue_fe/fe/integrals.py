"""What is read where the stress is singular: by integrals over the elements round about, never at a point."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import UNDEFORMED, Body, Field, hooke, strain, tractions
from fatigue_fe.fe.space import Metric, quadrature, shapes_at_nodes
from fatigue_fe.joint.outline import End, Throat, Tip

DEGREE = 8  # of the quadrature; 12 changes K by 1e-5, and 6 is too little on the coarse rings of a plain strip
RING = (0.15, 0.5)  # in clearances: the weight is 1 within the first radius and 0 beyond the second


@dataclass(frozen=True)
class _Weighted:
    """The quadrature points at which a weight on the vertices varies."""

    points: Complexes  # (element, point)
    gradient: Complexes  # of the weight, times each point's area
    slopes: Complexes  # (field, element, point, 2), of the displacement

    @classmethod
    def of(cls, fields: list[Field], weight: Floats, among: np.ndarray | bool = True) -> "_Weighted":
        space = fields[0].space
        elements = space.elements[among & (np.ptp(weight[space.elements[:, :3]], axis=1) > 0)]
        shapes, shares = quadrature(space.order, DEGREE)
        metric = Metric.at(shapes, space.nodes[elements])
        rates = metric.slopes(weight[elements[:, :3]] @ shapes_at_nodes(1, space.order).values.T)
        gradient = (rates @ UNDEFORMED) * np.abs(metric.jacobian) * shares
        slopes = metric.slopes(np.array([field.displacement[elements] for field in fields]))
        return cls(space.nodes[elements] @ shapes.values.T, gradient, slopes)


def throat_stress(fields: list[Field], throat: Throat) -> Floats:
    """By virtual work: move the cut along x, and nothing else on its right."""
    space, field = fields[0].space, fields[0]
    mesh, weight = space.mesh, np.zeros(len(space.mesh.vertices))
    weight[mesh.topology.chains[mesh.outline.curves.index(throat.cut)]] = 1
    on_right = mesh.vertices[space.elements[:, :3]].real.mean(axis=1) > throat.cut.start.real
    near = _Weighted.of(fields, weight[mesh.topology.originals], on_right)
    deformed = UNDEFORMED + near.slopes if field.large else UNDEFORMED
    on_x, on_y = tractions(deformed, strain(near.slopes, field.large) @ hooke(field.material))
    return -(on_x * near.gradient.real + on_y * near.gradient.imag).real.sum(axis=(1, 2)) / throat.size


def stress_intensity(fields: list[Field], tip: Tip) -> tuple[Floats, Floats]:
    """K_I and K_II in each field, by the interaction integral: the energy release rate, split by mode."""
    mesh, material = fields[0].space.mesh, fields[0].material
    radii = np.maximum(np.abs(mesh.vertices - tip.point) / tip.clearance, RING[0])
    weight = np.maximum(np.log(RING[1] / radii) / math.log(RING[1] / RING[0]), 0)
    weight[mesh.topology.edges] = 0
    near = _Weighted.of(fields, weight)
    along = near.slopes @ [tip.direction.real, tip.direction.imag] / tip.direction
    across = near.slopes @ [-tip.direction.imag, tip.direction.real] / tip.direction
    # The joint's own rotation is taken out, so that what is left is small.
    turn = np.angle((2 + along - 1j * across).mean(axis=(1, 2), keepdims=True))
    if fields[0].large:
        along, across = (1 + along) * np.exp(-1j * turn) - 1, (1j + across) * np.exp(-1j * turn) - 1j
    else:
        along, across = along - 1j * turn, across + turn
    strains = strain(np.stack([along, across], axis=-1), large=False)
    on_x, on_y = tractions(UNDEFORMED, strains @ hooke(material))
    places, gradient, found = (near.points - tip.point) / tip.direction, near.gradient / tip.direction, []
    for mode in (1, -1j):
        stress, slope = _singular_field(places, mode, material.youngs_modulus, material.poisson_ratio)
        its_x, its_y = tractions(UNDEFORMED, stress)
        flux_x = (on_x * slope.conj() + its_x * along.conj()).real - (stress * strains).sum(axis=-1)
        flux_y = (on_y * slope.conj() + its_y * along.conj()).real
        found.append(material.plate_modulus / 2 * (flux_x * gradient.real + flux_y * gradient.imag).sum(axis=(1, 2)))
    return found[0], found[1]


def _singular_field(z: Complexes, mode: complex, modulus: float, poisson: float) -> tuple[Floats, Complexes]:
    """Stress and ∂u/∂x for K_I - i·K_II = `mode`, from Muskhelishvili's potentials for a crack along -x."""
    shape = 1 / (2 * np.sqrt(2 * math.pi * z))
    own, mirrored = mode * shape, mode * shape.conj()
    rest = mirrored + (z - z.conj()) * (-own / (2 * z)).conj()
    across = own + rest  # σ_yy - i·σ_xy
    stress = np.stack([4 * own.real - across.real, across.real, -across.imag], axis=-1)
    return stress, ((3 - 4 * poisson) * own - rest) * (1 + poisson) / modulus


def section_stress(fields: list[Field], end: End, centre: complex, thickness: float) -> tuple[Floats, Floats]:
    """In each field, the membrane stress of a plate's section, and the bending stress in its top face.

    They follow by statics from the forces on that plate's end.
    """
    space, found = fields[0].space, []
    body = Body(space, fields[0].material, "bending")
    nodes = np.unique(space.edge_nodes[space.mesh.edges_named(end.name)])
    nearest = np.abs(space.nodes - centre).argmin()
    for field in fields:
        slopes = body.slopes(field.displacement)
        stress = strain(slopes, field.large) @ body.hooke
        forces = body.internal_force(UNDEFORMED + slopes if field.large else UNDEFORMED, stress).view(complex)[nodes]
        arms = space.nodes[nodes] - centre + field.large * (field.displacement[nodes] - field.displacement[nearest])
        moment = (arms.conj() * forces).imag.sum() * math.copysign(1, end.outward.real)
        found.append([(forces.sum() / end.outward).real / thickness, -6 * moment / thickness**2])
    membrane, bending = np.array(found).T
    return membrane, bending
