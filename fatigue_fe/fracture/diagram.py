"""BS 7910's failure assessment diagram, Option 1. Stresses in MPa, K in N/mm^1.5."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Each, Flags, Floats
from fatigue_fe.fracture.laws import ROOT_METRE
from fatigue_fe.fracture.model import Fracture

HIGHEST_CHI = 5.2  # where the formula for ρ reaches 0.25, at which it stays
NO_LOAD = 1e-6  # a smaller L_r is round-off


@dataclass(frozen=True)
class AssessmentLine:
    """The line of the diagram for one material. A crack whose point lies inside it is safe."""

    yield_strength: float
    ultimate_strength: float
    youngs_modulus: float
    has_plateau: bool

    @property
    def cut_off(self) -> float:
        """The L_r at which the section collapses, whatever its toughness."""
        return (self.yield_strength + self.ultimate_strength) / (2 * self.yield_strength)

    @property
    def mu(self) -> float:
        """BS 7910's μ, which sets how fast the line falls on the way to yield."""
        return min(0.001 * self.youngs_modulus / self.yield_strength, 0.6)

    @property
    def exponent(self) -> float:
        """The power of L_r by which the line falls past yield."""
        hardening = max(0.3 * (1 - self.yield_strength / self.ultimate_strength), 1e-9)
        return (hardening - 1) / (2 * hardening)

    def limit(self, load_ratio: Each) -> Floats:
        """Give f(L_r), the highest K_r that is safe."""
        strength, modulus = self.yield_strength, self.youngs_modulus
        below, above = np.minimum(load_ratio, 1), np.maximum(load_ratio, 1)
        elastic = (1 + below**2 / 2) ** -0.5 * (0.3 + 0.7 * np.exp(-self.mu * below**6))
        luders = max(1 + 0.0375 * (1 - 0.001 * strength) * modulus / strength, 1)
        at_yield = np.minimum(elastic, (luders + 1 / (2 * luders)) ** -0.5) if self.has_plateau else elastic
        plastic = np.where(above < self.cut_off, at_yield * above**self.exponent, 0)
        return np.where(np.less(load_ratio, 1), elastic, plastic)


def toughness_ratio(primary: Floats, is_open: Flags, secondary: Floats, toughness: float, load_ratio: Floats) -> Floats:
    """Give K_r, with ρ for the way in which the load's plasticity and the residual stress interact.

    `primary` is the size of the load's K. Where the load closes the crack, it counts only in ρ.
    """
    chi = np.minimum(secondary * load_ratio / np.maximum(primary, 1e-30), 2 * HIGHEST_CHI)
    rho = np.where(chi > HIGHEST_CHI, 0.25, 0.1 * chi**0.714 - 0.007 * chi**2 + 0.00003 * chi**5)
    rho *= (load_ratio > NO_LOAD) * np.clip(4 * (1.05 - load_ratio), 0, 1)
    return (is_open * primary + secondary) / toughness + rho


def reference_stress(
    membrane: Each, bending: Each, lost: float, freedom: Floats | float, ligament: float = 0.0
) -> Floats:
    """Give the reference stress of a section of which the crack has cut the share `lost`.

    A section that is free to turn also carries the force's moment about what is left of it: `freedom` is 1 for that,
    and 0 for one that is held. `ligament` is that of a buried crack, from its nearer tip to the face, over the
    thickness.
    """
    moment, left = (
        np.abs(bending) + freedom * 3 * lost * np.abs(membrane),
        (1 - lost) ** 2 + 4 * ligament * lost,
    )
    return (moment + np.sqrt(moment**2 + 9 * np.square(membrane) * left)) / (3 * left)


def round_a_tube(lost: float, half_angle: float) -> float:
    """Give Kastner's reference stress over the axial stress, for a crack over part of a tube's circumference.

    The crack has cut the share `lost` of the wall, over twice `half_angle` radians.
    """
    angle = min(half_angle, math.pi)
    return (math.pi * (1 - lost) + 2 * lost * math.sin(angle)) / ((1 - lost) * (math.pi - angle * lost))


def material_toughness(fracture: Fracture, line: AssessmentLine, poisson_ratio: float, thickness: float) -> float:
    """Give K_mat: as the case has it, or from its CTOD or its Charpy energy."""
    if fracture.ctod:
        ratio = line.yield_strength / line.ultimate_strength
        constraint = 1.517 * ratio**-0.3188 if 0.3 <= ratio <= 0.98 else 1.5
        return math.sqrt(
            constraint * line.yield_strength * fracture.ctod * line.youngs_modulus / (1 - poisson_ratio**2)
        )
    if energy := fracture.charpy:
        return ROOT_METRE * min((12 * math.sqrt(energy) - 20) * (25 / thickness) ** 0.25 + 20, 0.54 * energy + 55)
    assert fracture.toughness
    return fracture.toughness


def edge_crack_intensity(depth: float, thickness: float) -> float:
    """Give K of an edge crack for 1 MPa on a strip that is free to turn. Tada's formula, within 0.7 % of the solve."""
    turn = math.pi * depth / thickness / 2
    shape = 0.752 + 2.02 * depth / thickness + 0.37 * (1 - math.sin(turn)) ** 3
    return math.sqrt(2 * thickness * math.tan(turn)) * shape / math.cos(turn)
