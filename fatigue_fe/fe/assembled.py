"""A body whose matrices and forces scikit-fem assembles from the forms: slow, and a check on the tuned kernel."""

from functools import cached_property

import numpy as np
import skfem
from skfem.models.elasticity import lame_parameters

from fatigue_fe.arrays import Complexes, Each, Floats
from fatigue_fe.fe import forms
from fatigue_fe.fe.elasticity import UNDEFORMED, Body
from fatigue_fe.fe.space import ELEMENTS


class AssembledBody(Body):
    """A body that takes its matrices and forces from the forms, to check the tuned kernel."""

    @cached_property
    def _basis(self) -> skfem.Basis:
        """The scikit-fem basis on the same curved elements, with the same quadrature points."""
        space = self.space

        corners = np.ascontiguousarray(space.elements[:, :3].T)
        mesh = skfem.MeshTri2(np.array([space.nodes.real, space.nodes.imag]), corners, elem=ELEMENTS[space.order])
        return skfem.Basis(mesh, skfem.ElementVector(ELEMENTS[space.order]()), intorder=max(2, 2 * space.order - 2))

    def stiffness(self, deformed: Complexes, stress: Floats | None = None) -> Floats:
        form = forms.plane_strain if stress is None else forms.straightened
        if self.space.mesh.outline.radius:
            form = forms.axisymmetric
        matrices = form.elemental(self._basis, **self._form_parameters(deformed, stress)).tolocal()
        nodes = self.space.elements.shape[1]
        return matrices.reshape(-1, nodes, 2, nodes, 2).transpose(0, 2, 4, 1, 3)

    def internal_force(self, deformed: Complexes, stress: Floats) -> Floats:
        return forms.internal_work.assemble(self._basis, **self._form_parameters(deformed, stress))

    def linear_force(self, displacement: Complexes) -> Floats:
        if not self.space.mesh.outline.radius:
            return super().linear_force(displacement)
        matrix = forms.axisymmetric.assemble(self._basis, **self._form_parameters(UNDEFORMED, None))
        return matrix @ displacement.view(float)

    def _form_parameters(self, deformed: Complexes, stress: Floats | None) -> dict[str, Each]:
        lam, mu = lame_parameters(self.material.youngs_modulus, self.material.poisson_ratio)
        if stress is None:
            return {"lam": lam, "mu": mu, "radius": self.space.mesh.outline.radius or 0.0}
        gradient = np.moveaxis(np.broadcast_to(deformed - UNDEFORMED, (*stress.shape[:-1], 2)), -1, 0)
        moved = np.array([gradient.real, gradient.imag])
        xx, yy, xy = np.moveaxis(stress, -1, 0)
        return {"lam": lam, "mu": mu, "moved": moved, "stress": np.array([[xx, xy], [xy, yy]])}
