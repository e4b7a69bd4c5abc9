"""The sections of a case file that steer the solve."""

from typing import Literal

from fatigue_fe.inputs.model import Section, key, life_key, solve_key

Support = Literal["cantilever", "pinned", "fixed", "gripped"]
Restraint = Support | Literal["bending", "tube"]


class Material(Section):
    """The elastic constants and the strengths of the metal."""

    youngs_modulus: float = solve_key("Young's modulus", "MPa", 210_000.0, ge=1, le=2e6)
    poisson_ratio: float = solve_key("Poisson's ratio", default=0.3, ge=0, le=0.45)
    yield_strength: float = life_key(
        "For the warnings on plasticity, and the limits of peening", "MPa", 355.0, gt=0, le=1e4
    )

    ultimate_strength: float | None = key("For [fracture]", "MPa", None, gt=0, le=1e4)

    @property
    def plate_modulus(self) -> float:
        """The ratio of stress to strain along a free surface in plane strain, in MPa."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)


class Analysis(Section):
    """The kind of analysis, its read-out points and its accuracy."""

    straightening: bool = key("Find equilibrium in the deformed shape", default=False)
    notch: bool = key("Also find the effective notch stress", default=False)
    read_out: Literal["iiw", "dnv"] = key("IIW reads at 0.4t and 1.0t, and DNV at 0.5t and 1.5t", default="iiw")
    tolerance: float = solve_key(
        "Error of the hot-spot stress, relative to the largest toe's", "", 0.001, ge=1e-6, le=0.1
    )
