"""Equilibrium in the deformed shape at a row of loads, with as few factorisations as will do.

The path is smooth, so the levels already solved foretell the next. A few steps on the last tangent's factors then
settle it. Where they do not, Newton's method takes over, and leaves a fresh tangent for the levels after it.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from fatigue_fe.arrays import Complexes
from fatigue_fe.fe.elasticity import UNDEFORMED, Body, strain
from fatigue_fe.fe.straightening import MAX_STRAIN, solve_large

PREDICTOR_LEVELS = 5  # levels
MOST_STEPS = 8
# A step's work over that of the load, as a root: the share by which the stress changes, in the mean square.
SETTLED = 1e-5
SLOWEST = 0.5  # a step's size over that of the last but one. A turn stretches the plate, so steps come in pairs


def solve_path(
    body: Body, loads: Iterable[float], buckling: float, coarser: Mapping[float, Complexes]
) -> dict[float, Complexes]:
    """Find the displacement at no load and at each load.

    `coarser` is the same from a lower order, or empty.
    """
    levels = sorted({0.0, *loads}, key=lambda load: (load < 0, abs(load)))
    solved = {0.0: solve_large(body, 0.0, coarser.get(0.0))}
    loaded = sorted(levels[1:])
    if not body.equations.is_factored and loaded:
        middle = loaded[len(loaded) // 2]
        solved[middle] = solve_large(body, middle, coarser.get(middle))
    for load in (level for level in levels if level not in solved):
        differences = {level: found - coarser.get(level, 0) for level, found in solved.items()}
        guess = coarser.get(load, 0) + _predicted(differences, load, buckling)
        # Only a fresh tangent proves that the greatest compression is stable.
        found = None if load == min(levels) < 0 else _on_old_factors(body, load, guess)
        solved[load] = solve_large(body, load, coarser.get(load)) if found is None else found
    return solved


def _predicted(known: Mapping[float, Complexes], load: float, buckling: float) -> Complexes:
    """Predict the displacement at a load, by a polynomial through the nearest levels.

    Its variable is log(1 + load / buckling), in which the path is smoothest.
    """
    nearest = sorted(known, key=lambda level: abs(level - load))[:PREDICTOR_LEVELS]
    places = np.log1p(np.array(nearest) / buckling) - np.log1p(load / buckling)
    weights = [np.prod([other / (other - place) for other in places if other != place]) for place in places]
    return np.array(weights) @ np.array([known[level] for level in nearest])


def _on_old_factors(body: Body, load: float, displacement: Complexes) -> Complexes | None:
    """Iterate to equilibrium on the last tangent's factors.

    The answer is None where the steps do not shrink fast, or the strain is not small.
    """
    sizes = [np.inf, np.inf]
    for _ in range(MOST_STEPS):
        gradient = body.gradients(displacement)
        strains = strain(gradient, large=True)
        stress = strains @ body.hooke
        applied = load * body.supports.force + body.constraint_force(displacement)
        residual = applied - body.internal_force(UNDEFORMED + gradient, stress)
        step = body.equations.solve(residual)
        work = np.vdot(stress * body.space.areas[..., None], strains)
        sizes.append(float(np.sqrt(abs(step @ residual) / work)) if work else 1.0)
        displacement = displacement + step.view(complex)
        if not sizes[-1] < SLOWEST * sizes[-3]:  # also catches NaN
            return None
        if sizes[-1] < SETTLED:
            is_small = work < MAX_STRAIN**2 * body.material.youngs_modulus * body.space.areas.sum()
            return displacement if is_small else None
    return None
