"""From the stress intensity at a crack's tips to their rates of growth under the case's load.

`terms` is always (tip, mode, term): K_I and K_II as they follow the load, in the form of a `Response`.
"""

import math
from copy import copy
from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.service import Loads
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.fatigue.curves import Curve, Piece
from fatigue_fe.fatigue.spectra import Weibulls, miners_sum
from fatigue_fe.fracture.laws import Law

MOST_CYCLES = 2000  # that are mapped one by one through a curved response
GRID = 6000  # of rates, 0.3 % apart in ΔK


class Driving:
    """`response` is that of the uncracked joint. `factor` multiplies every ΔK that drives growth."""

    def __init__(self, loads: Loads, response: Response, law: Law, factor: float) -> None:
        self._response, self._ends, self.law, self.factor = response, loads.ends, law, factor
        starts = law.changes
        stages = zip(law.stages, starts, [*starts[1:], math.inf], strict=True)
        # Cycles for each mm of growth make an S-N curve over ΔK, and the growth is then Miner's sum.
        self._curve = Curve(
            law.name, 1, tuple(Piece(one.m, 1 / one.c, low, high) for one, low, high in stages)[::-1], 0
        )
        spectrum, largest = loads.loading.spectrum, float(np.ptp(self._ends))
        if not self._response.is_straight:
            cycles = spectrum.as_cycles()
            self._cycles = cycles if len(cycles.counts) <= MOST_CYCLES else cycles.coarse
            return
        if not isinstance(spectrum, Weibulls):
            largest = float((spectrum.highs - spectrum.lows).max(initial=0))
        onset = max(law.threshold, 0.01) / (largest or 1) * (0.05 if isinstance(spectrum, Weibulls) else 1 + 1e-12)
        factors = np.geomspace(onset, 1e7 * onset, GRID)
        self._grid = np.log(factors)
        self._rates = np.log(np.maximum(miners_sum(spectrum, self._curve, factors), 1e-300))

    def times(self, factor: float) -> "Driving":
        harder = copy(self)
        harder.factor *= factor
        return harder

    def rates(self, terms: Floats) -> Floats:
        """(tip,): mm for each repeat of the load."""
        if self._response.is_straight:
            per_stress = 2 * np.hypot(terms[:, 0, 1], terms[:, 1, 1]) / (np.ptp(self._response.span) or 1)
            return np.exp(np.interp(np.log(self.factor * per_stress + 1e-300), self._grid, self._rates, left=-np.inf))
        ranges = self._ranges(terms, self._cycles.lows[None], self._cycles.highs[None])
        return self._curve.damage_per_cycle(self.factor * ranges) @ self._cycles.counts

    def largest_range(self, terms: Floats) -> Floats:
        """(tip,): ΔK in the load's largest cycle."""
        return self._ranges(terms, self._ends[:, :1], self._ends[:, 1:])[:, 0]

    def at_ends(self, terms: Floats) -> Floats:
        """(..., 2) from (..., term): at the lowest and at the highest load."""
        flat = replace(self._response, terms=terms.reshape(1, -1, terms.shape[-1]))
        return flat.at(self._ends)[0].reshape(*terms.shape[:-1], 2)

    def highest(self, terms: Floats) -> float:
        """The largest K of any tip. A tip that is pressed shut can only slide."""
        opening, sliding = np.moveaxis(self.at_ends(terms), 1, 0)
        return float(np.hypot(np.maximum(opening, 0), sliding).max())

    def _ranges(self, terms: Floats, lows: Floats, highs: Floats) -> Floats:
        each = replace(
            self._response.take(np.zeros(2 * len(terms), dtype=int)), terms=terms.reshape(2 * len(terms), 1, -1)
        )
        lowest, highest = each.extremes(lows, highs, 0)
        return np.linalg.norm((highest - lowest).reshape(len(terms), 2, -1), axis=1)
