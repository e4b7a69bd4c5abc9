"""The membrane and the bending stress of a section, by statics from the forces on its plate's end."""

import math
from collections.abc import Sequence

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fe.elasticity import UNDEFORMED, Field, strain
from fatigue_fe.fe.tube import Tube, body_of
from fatigue_fe.joint.outline import Cut


def section_stress(fields: list[Field], cuts: Sequence[Cut]) -> Floats:
    """Give each cut's membrane stress, and its bending stress in the top face, as (cut, 2, field)."""
    space, found = fields[0].space, np.zeros((len(cuts), 2, len(fields)))
    body, outline = body_of(space, fields[0].material, "bending"), space.mesh.outline
    for place, field in enumerate(fields):
        if not field.displacement.any():
            continue
        if field.large:
            gradients = body.gradients(field.displacement)
            forces = body.internal_force(UNDEFORMED + gradients, strain(gradients, True) @ body.hooke).view(complex)
        else:
            forces = body.linear_force(field.displacement).view(complex)
        for number, cut in enumerate(cuts):
            nodes = np.unique(space.edge_nodes[space.mesh.edges_named(cut.end.name)])
            side = np.sign(cut.end.outward.real)
            moved = field.displacement[nodes] - field.displacement[np.abs(space.nodes - cut.centre).argmin()]
            arms = space.nodes[nodes] - cut.centre + (moved if field.large else 0)
            force, moment = forces[nodes].sum(), (arms.conj() * forces[nodes]).imag.sum()
            if isinstance(body, Tube):
                pull, turn = _hoop_pull(body, field, cut)
                force, moment = force + pull, moment + turn
            # A tube's wall is wider outside than inside, so each stress has a share in both resultants.
            girth = float(outline.girth(cut.centre))
            skew = cut.thickness / (outline.radius or math.inf)
            resultants = (force / cut.outward).real / cut.thickness, -6 * side * moment / cut.thickness**2
            found[number, :, place] = np.linalg.solve([[girth, skew / 6], [skew / 2, girth]], resultants)
    return found


def _hoop_pull(body: Tube, field: Field, cut: Cut) -> tuple[complex, float]:
    """Give the force and the moment with which the hoops between the cut and the end pull inward."""
    space = body.space
    points = space.nodes[space.elements] @ space.metric.shapes.values.T
    beyond = ((points - cut.centre) / cut.outward).real > 0
    inward = -1j * beyond * body.stresses(field.displacement)[1] / (points.imag + (space.mesh.outline.radius or 0))
    return inward.sum(), ((points - cut.centre).conj() * inward).imag.sum()
