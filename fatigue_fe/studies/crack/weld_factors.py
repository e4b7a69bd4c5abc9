"""M_k, the factor by which a weld raises the K of a surface crack, as a table over the crack's depth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.studies.crack.intensity import IntensityCurve

DEPTHS = 1000  # in a table, between which a straight line errs by about a millionth
OVERSHOOT = 1.04  # of the final depth, which the last step of a growth may pass before it is shortened


@dataclass(frozen=True)
class WeldFactors:
    """M_k for membrane stress and for bending, at many depths."""

    log_depths: Floats
    factors: Floats  # (membrane or bending, depth)

    @classmethod
    def of(
        cls, joints: Sequence[Sequence[IntensityCurve]], to_pure: Sequence[Floats], least: float, deepest: float
    ) -> "WeldFactors":
        """Tabulate the largest M_k of some joints between two depths.

        Each joint has four curves of a long crack's K: in the joint, pulled and bent, and then in a plain strip.
        Its matrix in `to_pure` mixes the first two into pure membrane stress and pure bending.
        """
        depths, factors = np.geomspace(least, OVERSHOOT * deepest, DEPTHS), []
        for curves, mixing in zip(joints, to_pure, strict=True):
            modes = np.array([curve.terms(depths[:, None])[:, 0, :, 1] for curve in curves])  # (curve, depth, mode)
            factors.append(
                np.linalg.norm(np.tensordot(mixing, modes[:2], 1), axis=2) / np.linalg.norm(modes[2:], axis=2)
            )
        return cls(np.log(depths), np.max(factors, axis=0))

    def at(self, depth: float) -> list[float]:
        """Give both factors at one depth."""
        return [float(np.interp(math.log(depth), self.log_depths, row)) for row in self.factors]
