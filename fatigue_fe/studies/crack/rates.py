"""From the stress intensity at a crack's tips to their rates of growth under the case's load.

`terms` is always (tip, mode, term): K_I and K_II as they follow the load, in the form of a `Response`. The last
term is K per MPa of load.bending.
"""

import math
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import NominalCycles, Response
from fatigue_fe.fatigue.curves import Curve, CurveSegment
from fatigue_fe.fatigue.spectra import Weibulls, miners_sum
from fatigue_fe.fracture.laws import Law

MOST_CYCLES = 2000  # that are mapped one by one through a curved response
GRID = 6000  # of rates, 0.3 % apart in ΔK


@dataclass(frozen=True)
class _RateTable:
    """Of one condition under a linear response. Factors and rates are logarithms."""

    ratio: float  # of bending to membrane stress
    factors: Floats  # ΔK per MPa of membrane range
    rates: Floats


class GrowthRates:
    """`response` is that of the uncracked joint. `factor` multiplies every ΔK that drives growth."""

    def __init__(self, service: ServiceLoad, response: Response, law: Law, factor: float) -> None:
        self._response, self._service, self.law, self.factor = response, service, law, factor
        starts = law.changes
        stages = zip(law.stages, starts, [*starts[1:], math.inf], strict=True)
        # Cycles for each mm of growth make an S-N curve over ΔK, and the growth is then Miner's sum.
        self._curve = Curve(
            law.name, 1, tuple(CurveSegment(one.m, 1 / one.c, low, high) for one, low, high in stages)[::-1], 0
        )
        self._counted: list[tuple[NominalCycles, Floats]] = []  # cycles that are mapped one by one
        self._tabled: list[_RateTable] = []
        for condition in service.conditions:
            if response.is_linear and not condition.is_constant:
                self._tabled.append(self._table(condition))
                continue
            if len(condition.counted_load.spectrum.as_cycles().counts) > MOST_CYCLES:
                condition = replace(condition, counted_load=condition.counted_load.coarsened())
            cycles, counts = condition.cycles()
            self._counted.append((cycles, np.ravel(counts * condition.count_factor)))

    def _table(self, condition: LoadingCondition) -> "_RateTable":
        spectrum, largest = condition.counted_load.spectrum, float(np.ptp(self._service.ends))
        if not isinstance(spectrum, Weibulls):
            largest = float((spectrum.highs - spectrum.lows).max(initial=0))
        onset = max(self.law.threshold, 0.01) / (largest or 1) * (0.05 if isinstance(spectrum, Weibulls) else 1 + 1e-12)
        factors = np.geomspace(onset, 1e7 * onset, GRID)
        rates = condition.count_factor * miners_sum(spectrum, self._curve, factors)
        return _RateTable(condition.bending_ratio.item(), np.log(factors), np.log(np.maximum(rates, 1e-300)))

    def times(self, factor: float) -> "GrowthRates":
        harder = copy(self)
        harder.factor *= factor
        return harder

    def rates(self, terms: Floats) -> Floats:
        """(tip,): mm for each repeat of the load."""
        rates = np.zeros(len(terms))
        for table in self._tabled:
            per_stress = np.linalg.norm(
                2 * terms[..., 1] / (np.ptp(self._response.span) or 1) + table.ratio * terms[..., -1], axis=1
            )
            rates += np.exp(
                np.interp(np.log(self.factor * per_stress + 1e-300), table.factors, table.rates, left=-np.inf)
            )
        for cycles, counts in self._counted:
            rates += self._curve.damage_per_cycle(self.factor * self._ranges(terms, cycles)) @ counts
        return rates

    def largest_range(self, terms: Floats) -> Floats:
        """(tip,): ΔK in the load's largest cycle."""
        service = self._service
        return np.max(
            [
                self._ranges(terms, one)[:, 0]
                for one in (service.largest_cycles if service.conditions[1:] else [service.peak])
            ],
            axis=0,
        )

    def at_ends(self, terms: Floats) -> Floats:
        """(..., load) from (..., term): at the lowest and the highest loads."""
        flat = terms.reshape(1, -1, terms.shape[-1])
        response = replace(self._response, terms=flat[..., :-1], bending=flat[..., -1])
        return response.at_ends(self._service.highest_loads).reshape(*terms.shape[:-1], -1)

    def highest(self, terms: Floats) -> float:
        """The largest K of any tip. A tip that is pressed shut can only slide."""
        opening, sliding = np.moveaxis(self.at_ends(terms), 1, 0)
        return float(np.hypot(np.maximum(opening, 0), sliding).max())

    def _ranges(self, terms: Floats, cycles: NominalCycles) -> Floats:
        flat = terms.reshape(2 * len(terms), 1, -1)
        lowest, highest = replace(self._response, terms=flat[..., :-1], bending=flat[..., -1]).extremes(cycles, 0)
        return np.linalg.norm((highest - lowest).reshape(len(terms), 2, -1), axis=1)
