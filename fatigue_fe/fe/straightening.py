"""Equilibrium in the deformed shape, and the buckling load."""

import numpy as np
from scipy.linalg import eigh

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import UNDEFORMED, Body, strain, strain_change
from fatigue_fe.fe.equations import SingularError
from fatigue_fe.fe.space import Space, shapes_at_nodes
from fatigue_fe.inputs.errors import AnalysisError

MAX_ITERATIONS = 20
SMALLEST_STEP = 1 / 256  # of the load
# Newton's method doubles the digits, so a last change of this size leaves about 1e-7.
LAST_CHANGE = 3e-4
MAX_STRAIN = 0.1  # in the mean square; the material law is for small strain


def buckling_stress(body: Body) -> float:
    """Find the compressive nominal stress, as a magnitude, at which the stiffness vanishes.

    This is Rayleigh-Ritz on a Krylov space of K⁻¹G, which reuses the linear factorisation. SciPy's `eigs` takes more
    solves for the same answer.
    """
    space, equations = body.space, body.equations
    geometric_stiffness = body.stress_stiffness(body.unit_stress)
    body.factor_linear()

    def geometric_force(mode: Floats) -> Floats:
        return equations.scatter(geometric_stiffness @ mode[equations.unknowns].reshape(*space.elements.shape, 2))

    along = (space.nodes.real - space.nodes.real.min()) / np.ptp(space.nodes.real)
    trial = 1j * (along**2 + np.sin(np.pi * along))  # has a share of every support's first mode
    force = geometric_force(trial.view(float))
    modes: list[Floats] = []
    forces: list[Floats] = []
    geometric_forces: list[Floats] = []
    found = np.inf
    for _ in range(MAX_ITERATIONS):
        for mode, earlier in zip(modes * 2, forces * 2, strict=True):  # twice, against round-off
            force = force - earlier * (mode @ force)
        mode = equations.solve(force)
        size = np.sqrt(mode @ force)
        modes.append(mode / size)
        forces.append(force / size)
        force = geometric_force(modes[-1])
        geometric_forces.append(force)
        previous, found = found, 1 / eigh(np.array(modes) @ np.array(geometric_forces).T, eigvals_only=True)[-1]
        if found > 0 and abs(previous - found) < 1e-6 * found:
            return float(found)
    raise AnalysisError("the buckling load could not be found. Check the plate lengths and the angle.")


def solve_large(body: Body, load: float, guess: Complexes | None) -> Complexes:
    """Find the displacement in stable equilibrium at a nominal stress.

    It starts from the guess if that works, or else goes in steps from no load.
    """
    undisplaced = np.zeros(len(body.space.nodes), dtype=complex)
    if load == 0 and not any(constraint.value for constraint in body.supports.constraints):
        return undisplaced
    found = None if guess is None else _newton(body, load, 1.0, guess, _stress(body, guess))
    if found is not None:
        return found
    # Starting with the linear stress but no displacement keeps a slender plate's first step small.
    stress_rate = load * body.unit_stress
    reached, step, displacement = 0.0, 1.0, undisplaced
    while reached < 1:
        share = min(1.0, reached + step)
        stress = _stress(body, displacement) * share / reached if reached else share * stress_rate
        found = _newton(body, share * load, share, displacement, stress)
        if found is not None:
            reached, step, displacement = share, 2 * step, found
            continue
        step /= 2
        if step < SMALLEST_STEP:
            raise AnalysisError(
                f"no stable equilibrium was found at a nominal stress of {load:.4g} MPa: the joint buckles or "
                "strains beyond the elastic model. Check the load and material.youngs_modulus, both in MPa."
            )
    return displacement


def raise_order(displacement: Complexes, space: Space, higher: Space) -> Complexes:
    """Give the same displacement on higher-order elements of the same mesh."""
    raised = np.empty(len(higher.nodes), dtype=complex)
    raised[higher.elements] = displacement[space.elements] @ shapes_at_nodes(space.order, higher.order).values.T
    return raised


def _stress(body: Body, displacement: Complexes) -> Floats:
    return strain(body.gradients(displacement), large=True) @ body.hooke


def _newton(body: Body, load: float, closed: float, displacement: Complexes, stress: Floats) -> Complexes | None:
    """Find a stable equilibrium, or None, by Newton's method with the stress as an unknown of its own.

    A rotation, taken linearly, stretches the plate. Carrying the linearised stress into the next tangent keeps
    that false tension out of it, and slender plates converge in a few steps.
    """
    areas = body.space.areas

    def size(field: Floats) -> float:
        return float(np.sqrt(np.vdot(areas, (field * field).sum(axis=-1)) / areas.sum()))

    gradient = body.gradients(displacement)
    actual = strain(gradient, large=True) @ body.hooke
    for _ in range(MAX_ITERATIONS):
        deformed = UNDEFORMED + gradient
        applied = load * body.supports.force + body.constraint_force(displacement, closed)
        try:
            body.factor_tangent(deformed, stress)
            step = body.equations.solve(applied - body.internal_force(deformed, actual)).view(complex)
        except SingularError:
            return None
        step_gradient = body.gradients(step)
        if not np.abs(step_gradient).max() < 2:  # also catches NaN
            return None
        previous, stress = stress, actual + strain_change(deformed, step_gradient) @ body.hooke
        displacement, gradient = displacement + step, gradient + step_gradient
        actual = strain(gradient, large=True) @ body.hooke
        level = size(actual)
        if size(stress - previous) <= LAST_CHANGE * level and size(stress - actual) <= 1e-6 * level:
            sound = level < MAX_STRAIN * body.material.youngs_modulus and body.equations.is_positive_definite()
            return displacement if sound else None
    return None
