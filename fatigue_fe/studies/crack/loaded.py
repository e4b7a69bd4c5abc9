"""How the load acts on one crack, as it was solved or as a doubt has it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fracture.growth import Growth
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.shapes import CrackShape


@dataclass(frozen=True)
class LoadedCrack:
    """One crack with its stress intensity at every size, and the stresses in its section and at the unfused roots."""

    shape: CrackShape
    terms: Callable[[Floats], Floats]  # from the extents to the terms of K
    section: Floats  # as `CrackShape.section`
    roots: Floats  # as `CrackShape.roots`
    growth_rates: GrowthRates  # which knows the load, and the span of those terms

    def times(self, factor: float) -> "LoadedCrack":
        """Give this crack with every K larger by a factor."""
        return replace(self, terms=lambda extents: factor * self.terms(extents))

    def as_built(self, start: Floats) -> "LoadedCrack":
        """Give this crack with the notch that the misalignment makes. It is the same one if its K has that already."""
        if (shape := self.shape.as_built()) is None:
            return self
        return replace(self, shape=shape, terms=shape.terms_under(self.section, shape.depth_of(start)))

    def grown(self, start: Floats) -> Growth:
        """Grow the crack from these extents, until it reaches one of its own limits."""
        return self.shape.grown(start, self.terms, self.growth_rates)

    def until_yield(self, growth: Growth) -> Growth:
        """Cut a growth short where what is left of the section turns plastic at the peak load, if it does."""
        strength = self.shape.assessment.result.input.material.yield_strength
        at_peak = self.growth_rates.at_ends(self.section)
        stresses = np.array([self.shape.ligament_stress(extents, *at_peak) for extents in growth.extents])
        return growth.until(stresses / strength, "yield")
