"""The butt joint between two plane plates."""

from typing import Literal

from fatigue_fe.inputs.model import key
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.limits import LIMITS
from fatigue_fe.joint.plane import PlaneJoint


class Butt(BeadedJoint, PlaneJoint):
    """Two plates, butt welded."""

    noun, offset_limits = "butt joint", LIMITS["offset"]["butt"]

    type: Literal["butt"] = key("Kind of joint", default="butt")

    def offset_factor(self, eccentricity: float) -> float:
        """Give IIW's k_m for an offset alone, at the worse side of the weld."""
        offset, thin, thick = abs(self.design_offset + eccentricity), self.thinner, self.thinner + self.step
        if self.step:
            return 1 + 6 * offset / thin * thin**1.5 / (thin**1.5 + thick**1.5)
        lengths = self.left.length, self.right.length
        return 1 + 6 * offset * max(lengths) / (thin * sum(lengths))
