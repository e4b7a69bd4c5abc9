"""What a tube adds to plane strain: the hoop strain u_r/r. x runs along its axis, and y outward."""

from functools import cached_property

import numpy as np
from skfem.models.elasticity import lame_parameters

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import UNDEFORMED, Body, strain
from fatigue_fe.fe.model import Material, Restraint
from fatigue_fe.fe.space import Space


def hoop_strain(space: Space, displacement: Complexes, points: Complexes) -> Floats:
    """Give the hoop strain from the displacement at these points, which is 0 in a plane body."""
    radius = space.mesh.outline.radius
    return displacement.imag / (points.imag + radius) if radius else np.zeros(displacement.shape)


class Tube(Body):
    """An axisymmetric body, for linear analysis only."""

    @cached_property
    def _hoops(self) -> Floats:
        """The hoop strain of a unit step outward of each node, as (element, point, node)."""
        values = self.space.metric.shapes.values
        radii = self.space.nodes[self.space.elements].imag @ values.T + (self.space.mesh.outline.radius or 0)
        return values / radii[..., None]

    def stiffness(self, deformed: Complexes, stress: Floats | None = None) -> Floats:
        lam, mu = lame_parameters(self.material.youngs_modulus, self.material.poisson_ratio)
        matrices, metric = super().stiffness(deformed, stress), self.space.metric
        weighted = (self._hoops * self.space.areas[..., None]).swapaxes(1, 2)
        slopes = metric.shapes.gradients
        for component, inverse in enumerate(metric.inverse):
            gradients = inverse[0, ..., None] * slopes[0] + inverse[1, ..., None] * slopes[1]
            coupling = lam * weighted @ gradients
            matrices[:, 1, component] += coupling
            matrices[:, component, 1] += coupling.swapaxes(1, 2)
        matrices[:, 1, 1] += (lam + 2 * mu) * weighted @ self._hoops
        return matrices

    def linear_force(self, displacement: Complexes) -> Floats:
        in_plane, outward = self.stresses(displacement)
        pulled = 1j * (outward[:, None] @ self._hoops)[:, 0]
        return self.internal_force(UNDEFORMED, in_plane) + self.equations.scatter(pulled.view(float))

    def stresses(self, displacement: Complexes) -> tuple[Floats, Floats]:
        """Give the stresses in the plane, and the hoop stress times each point's area, at the quadrature points."""
        lam, mu = lame_parameters(self.material.youngs_modulus, self.material.poisson_ratio)
        strains = strain(self.gradients(displacement), large=False)
        hoop = (self._hoops @ displacement[self.space.elements].imag[..., None])[..., 0]
        around = lam * (strains[..., 0] + strains[..., 1]) + (lam + 2 * mu) * hoop
        return strains @ self.hooke + lam * hoop[..., None] * [1, 1, 0], around * self.space.areas


def body_of(space: Space, material: Material, restraint: Restraint) -> Body:
    """Build a tube if the outline has a radius, or else a body in plane strain."""
    return (Tube if space.mesh.outline.radius else Body)(space, material, restraint)
