"""What every joint of wide plates between supports declares."""

import math
from abc import abstractmethod

from fatigue_fe.joint.model import Joint, Misalignment


class PlaneJoint(Joint):
    """A joint in plane strain, whose ends are held by load.support."""

    idealisation = "Plane strain and linear elastic: a wide plate, with the same section all along the weld."
    faces = refusal = ""
    not_covered = refused_keys = unconfirmed = ()
    angle_is_design = offset_has_both_signs = False
    own_restraint, formula_source = None, "The beam"

    @abstractmethod
    def offset_factor(self, eccentricity: float) -> float:
        """Give the beam formula's k_m for an offset alone."""

    @property
    def ring(self) -> None:
        return None

    def collapse_share(self, misalignment: Misalignment) -> float:
        return 1.0

    def shell_buckling_stress(self, youngs_modulus: float) -> None:
        return None

    def magnification(self, misalignment: Misalignment, support: str | None, strain: float) -> float | None:
        """Give IIW's k_m for offset and kink together.

        It has none for bows, a cantilever or pure bending.
        """
        if support in (None, "cantilever") or misalignment.left_bow or misalignment.right_bow:
            return None
        kinked = self._angle_factor(misalignment.angle, support == "pinned", strain) if misalignment.angle else 1.0
        return None if kinked is None else self.offset_factor(misalignment.eccentricity) + kinked - 1

    def _angle_factor(self, angle: float, pinned: bool, strain: float) -> float | None:
        """Give IIW's k_m for a kink alone, or None past buckling."""
        length = (self.left.length + self.right.length) / 2
        peak = math.radians(abs(angle)) * length / 2
        beta = 2 * length / self.thinner * math.sqrt(3 * abs(strain)) / (1 if pinned else 2)
        if strain < 0 and beta >= math.pi / 2:
            return None
        turned = math.tanh(beta) if strain > 0 else math.tan(beta)
        return 1 + (6 if pinned else 3) * peak / self.thinner * (turned / beta if beta else 1.0)
