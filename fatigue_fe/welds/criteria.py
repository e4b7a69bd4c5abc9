"""The stress on the throat of a loaded group, and its limit by ISO or EN 1993-1-8."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.records import Record, Step, step
from fatigue_fe.welds.group import Lines
from fatigue_fe.welds.group_model import GroupCase
from fatigue_fe.welds.patterns import group_lines, placed_force

SHEAR_WEIGHT = {"iso": 1.8, "en1993": 3.0}
PARTIAL_FACTOR = 1.25  # γ_M2
SHORTEST_FILLET, SHORTEST_IN_THROATS = 30.0, 6  # EN 1993-1-8, 4.5.1
LONG_LAP = 150  # throats; 4.11
ENDS = np.array([0.0, 1.0])  # every criterion is convex along a line, so the worst point is an end


class WorstPoint(Record):
    """The point of the largest equivalent stress, with the stresses on its throat plane, in MPa."""

    position: tuple[float, float]
    normal: float
    transverse_shear: float
    longitudinal_shear: float


@dataclass(frozen=True)
class Loaded:
    """A group of some size under the case's load, which is moved to the centroid."""

    case: GroupCase
    throat: float
    lines: Lines
    force: Floats
    moment: Floats

    @classmethod
    def of(cls, case: GroupCase, throat: float | None = None, length: float | None = None) -> "Loaded":
        """Apply the case's load to its group.

        `throat` and `length`, in mm, replace the case's own.
        """
        lines = Lines.through(group_lines(case.group, length))
        force, arm = placed_force(case.group, case.load, lines.centroid)
        moment = np.array(case.load.moment) + np.cross(arm, force)
        noise = 1e-12 * np.linalg.norm(force) * np.abs(lines.ends).max()  # from the centroid's own round-off
        return cls(case, throat or case.group.throat, lines, force, np.where(np.abs(moment) > noise, moment, 0))

    @property
    def is_en_fillet(self) -> bool:
        return self.case.strength.criterion == "en1993" and self.case.group.type == "fillet"

    @property
    def least_length(self) -> float:
        """The shortest fillet that may carry load by EN 1993-1-8, in mm, or 0 where that rule does not apply."""
        return max(SHORTEST_FILLET, SHORTEST_IN_THROATS * self.throat) if self.is_en_fillet else 0.0

    @property
    def lap_length(self) -> float:
        """The group's extent along the force in its plane, in mm.

        A bracket in bending is no lap, and has 0.
        """
        force = complex(*self.force[:2])
        if not force or (self.case.group.pattern or "").startswith("bending"):
            return 0.0
        along = (self.lines.ends * abs(force) / force).real
        carrying = along[np.ptp(along, axis=1) > 1e-6]  # two welds across the force make no long joint
        return float(np.ptp(carrying)) if len(carrying) else 0.0

    @property
    def reduction(self) -> float:
        """The factor β_Lw on the strength of a long lap, whose ends carry more than its middle.

        It never quite reaches 0.
        """
        return min(1.0, max(1.2 - 0.2 * self.lap_length / (LONG_LAP * self.throat), 1e-6)) if self.is_en_fillet else 1.0

    def components(self, fractions: Floats) -> tuple[Floats, Floats, Floats]:
        """Give σ⊥, τ⊥ and τ∥ at these fractions of each line, in MPa.

        Each is (line, fraction). A fillet takes the worse pairing, in which the larger part is the shear.
        """
        line_forces = self.lines.line_forces(self.force, self.moment, fractions)
        normal, across, along = (part / self.throat for part in line_forces)
        if self.case.group.type == "butt":
            return normal, across, along
        normal, across = np.abs(normal), np.abs(across)
        return np.abs(normal - across) / math.sqrt(2), (normal + across) / math.sqrt(2), along

    def equivalent(self, fractions: Floats) -> Floats:
        """Give the criterion's equivalent stress at these fractions of each line, in MPa."""
        normal, across, along = self.components(fractions)
        parallel = self.case.load.longitudinal_stress or 0.0
        weight = SHEAR_WEIGHT[self.case.strength.criterion]
        return np.sqrt(normal**2 + parallel**2 - normal * parallel + weight * (across**2 + along**2))

    def limit(self) -> Step:
        """Give the limit on the equivalent stress, in MPa, with its working."""
        strength, fillet = self.case.strength, self.case.group.type == "fillet"
        if strength.allowable is not None:
            beta, formula = (0.8 * (1 + 1 / self.throat), "0.8·(1 + 1/{a})·{σ_allow}") if fillet else (1, "{σ_allow}")
            return step("Limit", formula, beta * strength.allowable, "MPa", a=self.throat, σ_allow=strength.allowable)
        ultimate = strength.ultimate or 0.0
        if strength.yield_strength is not None:  # 4.7.1: a butt weld is no stronger than the weaker part
            limit = min(strength.yield_strength, ultimate / PARTIAL_FACTOR)
            formula = f"min({{f_y}}, {{f_u}}/{PARTIAL_FACTOR})"
            return step("Limit", formula, limit, "MPa", f_y=strength.yield_strength, f_u=ultimate)
        beta = (strength.correlation or 1.0) if fillet else 1.0
        limit = ultimate / (PARTIAL_FACTOR * beta)
        formula, lap = f"{{f_u}}/({PARTIAL_FACTOR}·{{β_w}})", self.lap_length
        if self.reduction < 1:
            formula = f"(1.2 − 0.2·{{L_j}}/({LONG_LAP}·{{a}}))·{formula}"
        return step("Limit", formula, self.reduction * limit, "MPa", f_u=ultimate, β_w=beta, L_j=lap, a=self.throat)

    def normal_stress(self) -> tuple[float, float]:
        """Give the largest σ⊥ and EN 1993-1-8's limit on it, in MPa.

        A fillet takes the pairing in which the larger part is the normal stress. ISO has no such limit, so it is
        infinite there.
        """
        normal, across, _ = self.components(ENDS)
        largest = np.abs(across if self.case.group.type == "fillet" else normal).max()
        return float(largest), 0.9 * (self.case.strength.ultimate or math.inf) / PARTIAL_FACTOR * self.reduction

    def utilisation(self) -> float:
        """Give the larger of the equivalent stress and σ⊥, each divided by its limit."""
        normal, normal_limit = self.normal_stress()
        return max(float(self.equivalent(ENDS).max()) / self.limit().value, normal / normal_limit)
