"""Plane-strain elasticity, St Venant-Kirchhoff, with all element matrices formed in one batch.

`forms.py` has the equations. Strain and stress are (xx, yy, xy) with engineering shear.
Displacements are complex, like points.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from skfem.models.elasticity import lame_parameters

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.equations import Equations
from fatigue_fe.fe.model import Material, Restraint
from fatigue_fe.fe.space import Space
from fatigue_fe.fe.supports import CONSTRAINT_STIFFNESS, build_supports
from fatigue_fe.inputs.errors import AnalysisError

UNDEFORMED = np.array([1, 1j])  # the deformation gradient's two columns
ROUND_OFF = 1e-14  # of a linear solve, over (length / thickness)⁴; measured on flat cantilevers
NEGLIGIBLE = 1e-7  # a tenth of the finest tolerance
MOST_CORRECTIONS = 30


@dataclass(frozen=True)
class Field:
    """A solved displacement, with the elements and the material that turn it into stress."""

    space: Space
    material: Material
    displacement: Complexes
    large: bool  # whether strain keeps its quadratic terms
    added: "Field | None" = None  # a linear field, whose stress is added to that of a large one

    def plus(self, linear: "Field", factor: float) -> "Field":
        """Add a multiple of a linear field to this field."""
        if self.large:
            return replace(self, added=replace(linear, displacement=factor * linear.displacement))
        return replace(self, displacement=self.displacement + factor * linear.displacement)


def hooke(material: Material) -> Floats:
    """Give the 3 × 3 matrix that turns strain into stress in plane strain, in MPa."""
    lam, mu = lame_parameters(material.youngs_modulus, material.poisson_ratio)
    return np.array([[lam + 2 * mu, lam, 0], [lam, lam + 2 * mu, 0], [0, 0, mu]])


def strain_change(deformed: Complexes, gradient: Complexes) -> Floats:
    """Give the part of Green's strain that is linear in a further displacement."""
    straight, crossed = (deformed.conj() * gradient).real, (deformed.conj() * gradient[..., ::-1]).real
    return np.stack([straight[..., 0], straight[..., 1], crossed[..., 0] + crossed[..., 1]], axis=-1)


def strain(gradient: Complexes, large: bool) -> Floats:
    """Give the strain of a displacement gradient: Green's if `large`, or else the linear strain."""
    return strain_change(UNDEFORMED + gradient / 2 if large else UNDEFORMED, gradient)


def tractions(deformed: Complexes, stress: Floats) -> tuple[Complexes, Complexes]:
    """Give the tractions on the faces that were square to x and to y before the deformation."""
    (along_x, along_y), (xx, yy, xy) = np.moveaxis(deformed, -1, 0), np.moveaxis(stress, -1, 0)
    return xx * along_x + xy * along_y, xy * along_x + yy * along_y


class Body:
    """A mesh with its material and supports."""

    def __init__(self, space: Space, material: Material, restraint: Restraint) -> None:
        self.space, self.material, self.hooke = space, material, hooke(material)
        self.supports = build_supports(space, restraint)
        self.constraint_stiffness = CONSTRAINT_STIFFNESS * material.youngs_modulus
        self.equations = Equations(space, self.supports.constraints, self.constraint_stiffness)
        self._linear = False  # whether the equations hold the linear stiffness

    def solve_linear(self) -> tuple[Complexes, Complexes]:
        """Find the displacement at no load, which only grips cause, and its growth per MPa of nominal stress."""
        self.factor_linear()
        at_rest = np.zeros(len(self.space.nodes), dtype=complex)
        if any(constraint.value for constraint in self.supports.constraints):
            at_rest = self._equilibrium(0 * self.supports.force, closed=1.0)
        return at_rest, self._equilibrium(self.supports.force, closed=0.0)

    def solve_bending(self) -> Complexes:
        """Find the displacement per MPa under the restraint "bending", on this body's own factors.

        The two restraints differ in a few constraints. So it is a sum of the responses to the moment and to a force
        on each of those, and the least energy picks that sum.
        """
        self.factor_linear()
        bending, constraints = build_supports(self.space, "bending"), self.supports.constraints
        forces = [bending.force]
        for one in (*constraints, *bending.constraints):
            if not (one.is_among(constraints) and one.is_among(bending.constraints)):
                forces.append(np.bincount(one.unknowns, one.weights, self.space.unknowns).astype(float))
        shapes = np.array([self._equilibrium(force, closed=0.0).view(float) for force in forces])
        shapes = np.linalg.qr(shapes.T)[0].T.copy()
        strains = strain(self.gradients(shapes.view(complex)), large=False)
        work = ((strains @ self.hooke) * self.space.areas[..., None]).reshape(len(shapes), -1)
        held = np.array([shapes[:, constraint.unknowns] @ constraint.weights for constraint in bending.constraints])
        energy = work @ strains.reshape(len(shapes), -1).T + self.constraint_stiffness * held.T @ held
        return (np.linalg.solve(energy, shapes @ bending.force) @ shapes).view(complex)

    def _equilibrium(self, force: Floats, closed: float) -> Complexes:
        """Find the linear displacement under a force, with the grips closed to the fraction `closed`.

        A slender plate swings far more than it strains, and the factorisation then loses digits: up to 1 % on the
        longest cantilever. The residual, formed from strains, keeps them, so a few corrections win them back.
        """
        displacement = np.zeros(len(self.space.nodes), dtype=complex)
        internal: Floats | float = 0.0
        round_off = ROUND_OFF * (np.ptp(self.space.nodes.real) / self.space.mesh.outline.thickness) ** 4
        for _ in range(MOST_CORRECTIONS):
            residual = force + self.constraint_force(displacement, closed) - internal
            correction = self.equations.solve(residual).view(complex)
            displacement = displacement + correction
            if min(round_off, np.abs(correction).max() / np.abs(displacement).max()) < NEGLIGIBLE:
                return displacement
            internal = self.linear_force(displacement)
        raise AnalysisError(
            "the plates are too slender to be solved exactly. Shorten joint.left.length and right.length.",
            key="joint.left.length",
        )

    @cached_property
    def unit_stress(self) -> Floats:
        """The linear stress for 1 MPa of nominal stress."""
        return strain(self.gradients(self.solve_linear()[1]), large=False) @ self.hooke

    def factor_linear(self) -> None:
        if not self._linear:
            self.equations.factor(self.stiffness(UNDEFORMED))
        self._linear = True

    def factor_tangent(self, deformed: Complexes, stress: Floats) -> None:
        self._linear = False
        self.equations.factor(self.stiffness(deformed, stress))

    def gradients(self, displacement: Complexes) -> Complexes:
        return self.space.metric.gradients(displacement[..., self.space.elements])

    def stiffness(self, deformed: Complexes, stress: Floats | None = None) -> Floats:
        """Form ∫ δE : C : ΔE + ∇δu · S · ∇Δu, as (element, component, component, node, node).

        The moduli are taken to the reference triangle, so that one product with its slopes forms every element.
        """
        lam, mu = lame_parameters(self.material.youngs_modulus, self.material.poisson_ratio)
        inverse, areas = self.space.metric.inverse, self.space.areas
        along_x, along_y = np.moveaxis(deformed, -1, 0)
        pushed = along_x * inverse[0] + along_y * inverse[1]
        pushed = np.array([pushed.real, pushed.imag])  # (component, direction, element, point)
        metric = mu * areas * (inverse[0, :, None] * inverse[0] + inverse[1, :, None] * inverse[1])
        columns = np.array([[along_x.real, along_y.real], [along_x.imag, along_y.imag]])
        stiffening = 0 if stress is None else self._in_reference(stress)
        moduli = np.empty((len(areas), 2, 2, 2, 2, areas.shape[1]))
        for one, other in product(range(2), repeat=2):
            pairs = (areas * pushed[one])[:, None] * pushed[other]
            block = lam * pairs + mu * pairs.swapaxes(0, 1) + (columns[one] * columns[other]).sum(axis=0) * metric
            moduli[:, one, other] = (block + stiffening if one == other else block).transpose(2, 0, 1, 3)
        return self._integrated(moduli)

    def stress_stiffness(self, stress: Floats) -> Floats:
        """Form the geometric stiffness ∫ ∇δu · S · ∇Δu, as (element, node, node).

        It is the same for x and for y.
        """
        return self._integrated(self._in_reference(stress).transpose(2, 0, 1, 3))

    def internal_force(self, deformed: Complexes, stress: Floats) -> Floats:
        metric = self.space.metric
        on_x, on_y = tractions(deformed, stress * self.space.areas[..., None])
        pulled = metric.inverse[0] * on_x + metric.inverse[1] * on_y
        return self.equations.scatter((pulled @ metric.shapes.gradients).sum(axis=0).view(float))

    def linear_force(self, displacement: Complexes) -> Floats:
        return self.internal_force(UNDEFORMED, strain(self.gradients(displacement), large=False) @ self.hooke)

    def constraint_force(self, displacement: Complexes, closed: float = 1.0) -> Floats:
        """Give the force that the supports apply, with the grips closed to the fraction `closed`."""
        force, moved = np.zeros(self.space.unknowns), displacement.view(float)
        for constraint in self.supports.constraints:
            gap = closed * constraint.value - constraint.weights @ moved[constraint.unknowns]
            force[constraint.unknowns] += self.constraint_stiffness * gap * constraint.weights
        return force

    def _in_reference(self, stress: Floats) -> Floats:
        """Take a stress to the reference triangle, and multiply it by each point's area.

        The shape is (direction, direction, element, point).
        """
        of_x, of_y = self.space.metric.inverse
        xx, yy, xy = np.moveaxis(stress, -1, 0) * self.space.areas
        return of_x[:, None] * (xx * of_x + xy * of_y) + of_y[:, None] * (xy * of_x + yy * of_y)

    def _integrated(self, moduli: Floats) -> Floats:
        """Integrate moduli, (..., direction, direction, point), into element matrices, (..., node, node)."""
        products, nodes = self.space.metric.shapes.gradient_products, self.space.elements.shape[1]
        return (moduli.reshape(-1, len(products)) @ products).reshape(*moduli.shape[:-3], nodes, nodes)
