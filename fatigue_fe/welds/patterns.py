"""The eight classic cases, as lines and a load for the general calculation. Each has its centroid at the origin."""

import cmath
import math

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.welds.group_model import Group, GroupLoad

# The direction of the two welds, in degrees from x. The first four patterns are loaded along x, the others along -y.
DIRECTIONS = {
    "side": 0, "end": 90, "oblique": 0, "side-and-end": 0,
    "bending-along": 90, "bending-across": 0, "torsion-along": 90, "torsion-across": 0,
}  # fmt: skip


def group_lines(group: Group, length: float | None = None) -> Complexes:
    """Give the end points of the group's welds, as (line, 2).

    `length` replaces the pattern's own.
    """
    if group.pattern is None or group.length is None or group.spacing is None:
        return np.array([[complex(x1, y1), complex(x2, y2)] for x1, y1, x2, y2 in group.lines or []])
    length, side = length or group.length, 0.5j * group.spacing
    lines = np.array([[-length / 2, length / 2]]) + np.array([[-side], [side]])
    if group.pattern == "side-and-end":
        lines = np.vstack([lines, [-length / 2 - side, -length / 2 + side]])
        lines += length / 2 * group.spacing / (2 * length + group.spacing)
    turn = cmath.exp(1j * math.radians(group.angle or DIRECTIONS[group.pattern]))
    return lines * complex(round(turn.real, 15), round(turn.imag, 15))


def placed_force(group: Group, load: GroupLoad, centroid: complex) -> tuple[Floats, Floats]:
    """Give the force, in N, and its arm from the centroid, in mm, each as (x, y, z)."""
    kind = (group.pattern or "").partition("-")[0]
    along = (0, -1, 0) if kind in ("bending", "torsion") else (1, 0, 0)
    force = np.array(load.force) if isinstance(load.force, tuple) else load.force * np.array(along)
    if load.at is not None:
        return force, np.array(load.at) - (centroid.real, centroid.imag, 0)
    return force, (load.arm or 0.0) * np.array((0, 0, 1) if kind == "bending" else (1, 0, 0))
