"""The shape of a rounded toe and of an undercut.

Both are drawn in the toe's own frame: the toe at 0, the plate's face along +x, and air above it.
"""

import cmath
import math
from dataclasses import dataclass

from fatigue_fe.joint.outline import Segment

# A kink below this (0.05°) raises the stress by less than the notch tolerance, and its arc is too short to mesh.
LEAST_KINK = math.radians(0.05)


@dataclass(frozen=True)
class Rounding:
    """The segments that replace a sharp toe, from the bead to the plate."""

    segments: list[Segment]
    on_bead: float  # the length of bead that it takes

    @property
    def on_plate(self) -> float:
        return self.segments[-1].end.real


def round_toe(flank_angle: float, bead_curvature: float, radius: float, depth: float = 0.0) -> Rounding | None:
    """Round a toe with an arc whose lowest point is `depth` below the plate's face.

    The arc is tangent to the bead, unless it is so deep that it leaves the toe more steeply than the bead does. The
    answer is None if the radius does not fit the bead.
    """
    depth = depth if depth > radius * LEAST_KINK**2 else 0.0
    lip_angle = math.acos(max(1 - depth / radius, 0))
    if depth and lip_angle >= flank_angle - LEAST_KINK:
        return Rounding(_groove(radius, depth, lip_angle), 0.0)
    if abs(flank_angle) < LEAST_KINK:
        return Rounding([Segment(0, radius / 2)], 0.0)

    offset = math.copysign(radius, flank_angle)  # the centre lies in the metal at a convex corner
    up_the_bead = -cmath.exp(-1j * flank_angle)
    air = -1j * up_the_bead
    height = offset - depth
    # The centre x + i·height lies `offset` off the bead: a quadratic in x that holds for a straight bead too.
    constant = bead_curvature * (height**2 - offset**2) + 2 * (height * air.imag - offset)
    discriminant = air.real**2 - bead_curvature * constant
    if discriminant < 0 or 1 + bead_curvature * offset <= 0:
        return None
    centre = complex(-constant / (air.real + math.copysign(math.sqrt(discriminant), air.real)), height)
    normal = (air + bead_curvature * centre) / (1 + bead_curvature * offset)
    start = centre - offset * normal
    turn = -cmath.phase(normal / 1j)
    on_bead = cmath.phase(normal / air) / bead_curvature if bead_curvature else abs(start)
    if on_bead < 0:
        return None
    return Rounding([Segment(start, centre.real + radius * math.sin(lip_angle), turn + lip_angle)], on_bead)


def _groove(radius: float, depth: float, lip_angle: float) -> list[Segment]:
    mouth = 2 * radius * math.sin(lip_angle)
    if depth <= radius * 1.001:
        return [Segment(0, mouth, 2 * lip_angle)]
    wall = -1j * (depth - radius)
    return [Segment(0, wall), Segment(wall, wall + mouth, math.pi), Segment(wall + mouth, mouth)]
