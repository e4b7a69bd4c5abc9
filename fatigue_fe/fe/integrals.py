"""What is read where the stress is singular: by integrals over the elements round about, never at a point."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import UNDEFORMED, Field, hooke, strain, tractions
from fatigue_fe.fe.space import Metric, quadrature, shapes_at_nodes
from fatigue_fe.fe.tube import hoop_strain
from fatigue_fe.joint.outline import Throat, Tip

DEGREE = 8  # of the quadrature; 12 changes K by 1e-5, and 6 is too little on the coarse rings of a plain strip
RING = (0.15, 0.5)  # in clearances: the weight is 1 within the first radius and 0 beyond the second


@dataclass(frozen=True)
class _IntegralDomain:
    """The quadrature points at which a weight on the vertices varies, or in a tube at which it is not 0."""

    points: Complexes  # (element, point)
    gradient: Complexes  # of the weight, times each point's area
    gradients: Complexes  # (field, element, point, 2), of the displacement
    weights: Floats  # times each point's area
    hoop: Floats  # (field, element, point)

    @classmethod
    def of(cls, fields: list[Field], weight: Floats, among: np.ndarray | bool = True) -> "_IntegralDomain":
        space = fields[0].space
        corners = weight[space.elements[:, :3]]
        floor = 0 if space.mesh.outline.radius else corners.min(axis=1)
        elements = space.elements[among & (corners.max(axis=1) > floor)]
        shapes, shares = quadrature(space.order, DEGREE)
        metric = Metric.at(shapes, space.nodes[elements])
        rates = metric.gradients(weight[elements[:, :3]] @ shapes_at_nodes(1, space.order).values.T)
        gradient = (rates @ UNDEFORMED) * np.abs(metric.jacobian) * shares
        moved = np.array([field.displacement[elements] for field in fields])
        points = space.nodes[elements] @ shapes.values.T
        weights = weight[elements[:, :3]] @ quadrature(1, DEGREE)[0].values.T * np.abs(metric.jacobian) * shares
        hoop = hoop_strain(space, moved @ shapes.values.T, points)
        return cls(points, gradient, metric.gradients(moved), weights, hoop)


def throat_stress(fields: list[Field], throat: Throat) -> Floats:
    """Give the stress on a throat in each field, in MPa, by virtual work.

    The virtual displacement moves the cut along x, and nothing else on its right.
    """
    space, field = fields[0].space, fields[0]
    mesh, weight = space.mesh, np.zeros(len(space.mesh.vertices))
    weight[mesh.topology.chains[mesh.outline.curves.index(throat.cut)]] = 1
    on_right = mesh.vertices[space.elements[:, :3]].real.mean(axis=1) > throat.cut.start.real
    near = _IntegralDomain.of(fields, weight[mesh.topology.originals], on_right)
    deformed = UNDEFORMED + near.gradients if field.large else UNDEFORMED
    on_x, on_y = tractions(deformed, strain(near.gradients, field.large) @ hooke(field.material))
    return -(on_x * near.gradient.real + on_y * near.gradient.imag).real.sum(axis=(1, 2)) / throat.size


def stress_intensity(fields: list[Field], tip: Tip) -> tuple[Floats, Floats]:
    """Give K_I and K_II in each field, in N/mm^1.5, by the interaction integral.

    That integral is the energy release rate, split by mode.
    """
    mesh, material = fields[0].space.mesh, fields[0].material
    radii = np.maximum(np.abs(mesh.vertices - tip.point) / tip.clearance, RING[0])
    weight = np.maximum(np.log(RING[1] / radii) / math.log(RING[1] / RING[0]), 0)
    weight[mesh.topology.edges] = 0
    near = _IntegralDomain.of(fields, weight)
    along = near.gradients @ [tip.direction.real, tip.direction.imag] / tip.direction
    across = near.gradients @ [-tip.direction.imag, tip.direction.real] / tip.direction
    # The joint's own rotation is taken out, so that what is left is small.
    turn = np.angle((2 + along - 1j * across).mean(axis=(1, 2), keepdims=True))
    if fields[0].large:
        along, across = (1 + along) * np.exp(-1j * turn) - 1, (1j + across) * np.exp(-1j * turn) - 1j
    else:
        along, across = along - 1j * turn, across + turn
    # In a tube, the hoop strain at the tip stresses the section as this even strain in its plane would.
    at_tip = near.hoop.reshape(len(fields), -1)[:, np.abs(near.points - tip.point).argmin(), None, None]
    along, across = along + material.poisson_ratio * at_tip, across + 1j * material.poisson_ratio * at_tip
    strains, rest = strain(np.stack([along, across], axis=-1), large=False), near.hoop - at_tip
    on_x, on_y = tractions(UNDEFORMED, strains @ hooke(material) + hooke(material)[0, 1] * rest[..., None] * [1, 1, 0])
    places, gradient, found = (near.points - tip.point) / tip.direction, near.gradient / tip.direction, []
    for mode in (1, -1j):
        stress, du_dx = _singular_field(places, mode, material.youngs_modulus, material.poisson_ratio)
        singular_x, singular_y = tractions(UNDEFORMED, stress)
        flux_x = (on_x * du_dx.conj() + singular_x * along.conj()).real - (stress * strains).sum(axis=-1)
        flux_y = (on_y * du_dx.conj() + singular_y * along.conj()).real
        work = flux_x * gradient.real + flux_y * gradient.imag
        if radius := mesh.outline.radius:  # the hoops act on the section as a body force, and as a strain of their own
            outward = 1j / tip.direction
            hoop = material.poisson_ratio * (on_x.real + on_y.imag) + material.youngs_modulus * near.hoop
            force = (on_x * outward.real + on_y * outward.imag - hoop * outward) / (near.points.imag + radius)
            swelling = -2 * mode / np.sqrt(8 * math.pi * places) / places  # ∂(σ_xx + σ_yy)/∂x of the singular field
            work += (material.poisson_ratio * rest * swelling.real - (force * du_dx.conj()).real) * near.weights
        found.append(material.plate_modulus / 2 * work.sum(axis=(1, 2)))
    return found[0], found[1]


def _singular_field(z: Complexes, mode: complex, modulus: float, poisson: float) -> tuple[Floats, Complexes]:
    """Give the stress and ∂u/∂x round a tip at which K_I - i·K_II = `mode`.

    They follow from Muskhelishvili's potentials for a crack along -x.
    """
    shape = 1 / (2 * np.sqrt(2 * math.pi * z))
    own, mirrored = mode * shape, mode * shape.conj()
    rest = mirrored + (z - z.conj()) * (-own / (2 * z)).conj()
    across = own + rest  # σ_yy - i·σ_xy
    stress = np.stack([4 * own.real - across.real, across.real, -across.imag], axis=-1)
    return stress, ((3 - 4 * poisson) * own - rest) * (1 + poisson) / modulus
