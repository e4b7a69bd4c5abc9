"""Whether a solved field carries the force and the moment that its load means.

This shares no code with `supports.py`, so that it can see a load which a support has swallowed.
"""

from collections.abc import Sequence

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import UNDEFORMED, Field, hooke, strain, tractions
from fatigue_fe.fe.model import Restraint
from fatigue_fe.fe.space import Metric
from fatigue_fe.fe.tube import hoop_strain
from fatigue_fe.joint.outline import End, Outline

NO_LOAD = 0.01  # of the section's largest stress. A smaller nominal stress would only measure the solver's round-off


def statics_error(fields: Sequence[Field], loads: Floats, restraint: Restraint) -> float:
    """Give the largest difference between what a section of each plate carries and what the load means.

    `loads` has each field's nominal stress. The difference is a share of the load's largest force, or of its largest
    moment in bending. With no load, it is a share of the thickness times the section's largest stress.
    """
    outline = fields[0].space.mesh.outline
    ends, thickness = (outline.held_end, outline.loaded_end), outline.thickness
    forces, moments, largest = _resultants(fields, ends)
    outward = np.sign([[end.outward.real] for end in ends])
    # Each is taken as the nominal stress that it stands for.
    pulled = outward * (forces / _line_of_load(outline, restraint)).real / thickness
    if restraint == "bending":
        difference = max(np.abs(-6 * outward * moments / thickness**2 - loads).max(), np.abs(pulled).max())
    else:
        thinner = min(ends, key=lambda end: end.thickness)
        difference = np.abs(pulled / outline.girth(1j * thinner.fair_y) - loads).max()
    size = np.abs(loads).max()
    return float(difference / (size if size > NO_LOAD * largest else largest or 1))


def _line_of_load(outline: Outline, restraint: Restraint) -> complex:
    chord = outline.loaded_end.centre - outline.held_end.centre
    return chord / abs(chord) if restraint in ("pinned", "fixed") else 1


def _resultants(fields: Sequence[Field], ends: Sequence[End]) -> tuple[Complexes, Floats, float]:
    """Integrate the stress over a section of each plate, a thickness from its end.

    Give the force and the moment that the metal beyond exerts, each (end, field), and the largest stress there. The
    integral is the stress's virtual work when that metal moves as a rigid body, so only one band of elements strains.
    """
    space, moduli, large = fields[0].space, hooke(fields[0].material), fields[0].large
    beyond = np.array([np.abs(space.nodes - end.centre) < end.thickness for end in ends])[:, space.elements]
    end_of, band = np.nonzero(beyond.any(axis=2) & ~beyond.all(axis=2))
    nodes, weights, shapes = space.elements[band], beyond[end_of, band], space.metric.shapes
    metric = Metric(shapes, space.metric.inverse[:, :, band], space.metric.jacobian[band])
    moved, places = np.array([field.displacement[nodes] for field in fields]), space.nodes[nodes]
    gradients = metric.gradients(moved)
    stress = strain(gradients, large) @ moduli
    if space.mesh.outline.radius:
        hoop = hoop_strain(space, moved @ shapes.values.T, places @ shapes.values.T)
        stress += moduli[0, 1] * hoop[..., None] * [1, 1, 0]
    on_x, on_y = tractions(UNDEFORMED + gradients if large else UNDEFORMED, stress * space.areas[band, :, None])
    on_nodes = ((metric.inverse[0] * on_x[:, None] + metric.inverse[1] * on_y[:, None]) @ shapes.gradients).sum(axis=1)
    arms = places - np.array([end.centre for end in ends])[end_of, None] + (moved if large else 0)
    own = end_of == np.arange(len(ends))[:, None]
    forces, moments = (own @ (weights * part).sum(axis=2).T for part in (on_nodes, (arms.conj() * on_nodes).imag))
    return forces, moments, float(np.abs(stress).max())
