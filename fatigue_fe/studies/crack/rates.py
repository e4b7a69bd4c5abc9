"""From the stress intensity at a crack's tips to their rates of growth under the case's load."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import CURVE_TERMS, LoadSpan, NominalCycles, Response
from fatigue_fe.fatigue.curves import Curve, CurveSegment
from fatigue_fe.fatigue.spectra import Weibulls, miners_sum
from fatigue_fe.fracture.laws import Law

MOST_CYCLES = 2000  # that are taken one by one; a longer history is rounded up into bins first
TABLE_SIZE = 6000  # rates, 0.3 % apart in ΔK
REACH = 1e7  # of a table, in thresholds. That is past any toughness, since a threshold is taken as at least 0.01
RARER = 0.05  # the share of the threshold at which a distribution's peak range starts to count


@dataclass(frozen=True)
class _RateTable:
    """One condition's rate of growth against the size of K, where K is linear in the load."""

    bending_ratio: float
    log_factors: Floats  # of ΔK per MPa of membrane range
    log_rates: Floats  # of the growth in mm, in one repeat of the load


class _Cycles:
    """Some cycles of the load, with the weight of each term of a series in the range of each cycle."""

    def __init__(self, response: Response, cycles: NominalCycles) -> None:
        self._response, self._cycles = response, cycles
        self._in_range = np.diff(_weights(response, cycles))[..., 0]
        self._in_path = None if response.is_linear else np.diff(_of_each_term(response).path(cycles, 0))

    def ranges(self, terms: Floats) -> Floats:
        """Give √(ΔK_I² + ΔK_II²) in each cycle, (tip, cycle).

        The whole range counts, its compression too, since a weld's residual stress keeps the crack open.
        """
        flat = terms.reshape(2 * len(terms), -1)
        if self._turns_back(flat):
            curves = replace(self._response, terms=flat[:, None, :-1], bending=flat[:, None, -1])
            ranges = np.subtract(*curves.extremes(self._cycles, 0))
        else:
            ranges = flat @ self._in_range
        return np.hypot(ranges[0::2], ranges[1::2])

    def _turns_back(self, series: Floats) -> bool:
        """Tell whether any of these series rises over one part of the load's span, and falls over another."""
        if self._in_path is None:
            return False
        steps = series @ self._in_path
        return bool((steps.max(axis=1) * steps.min(axis=1) < 0).any())


def _of_each_term(response: Response) -> Response:
    """Give a response with a joint for each term of its series, and for load.bending, in which only that one is 1."""
    each = np.eye(response.terms.shape[2] + 1)[:, None]
    return replace(response, terms=each[..., :-1], bending=each[..., -1])


def _weights(response: Response, cycles: NominalCycles) -> Floats:
    """Give the weight of each term of a series at both ends of each cycle, (term, cycle, 2)."""
    return _of_each_term(response).at_ends(cycles)[:, 0]


class GrowthRates:
    """A growth law under one case's load. It gives the rate of any crack from the terms of its K.

    `response` is the uncracked joint's, and lends its span and buckling stress to the series in the terms. `factor`
    multiplies every ΔK that drives growth. Where K is linear in the load, a condition's cycles are summed once into
    a table. Otherwise they are taken one by one at each step.
    """

    def __init__(self, service: ServiceLoad, response: Response, law: Law, factor: float) -> None:
        self._response, self.service, self.law, self.factor = response, service, law, factor
        starts = law.changes
        paris_laws = zip(law.stages, starts, [*starts[1:], math.inf], strict=True)
        # The cycles for 1 mm of growth make an S-N curve over ΔK, and the growth in mm is then Miner's sum.
        segments = [CurveSegment(one.m, 1 / one.c, low, high) for one, low, high in paris_laws]
        self._curve = Curve(law.name, 1, tuple(reversed(segments)), 0)  # its class and thickness are not used
        self._counted: list[tuple[_Cycles, Floats]] = []  # cycles that are taken one by one, with their counts
        self._tabled: list[_RateTable] = []
        self._curved: dict[tuple[LoadSpan, float], GrowthRates] = {}
        self._largest = [_Cycles(response, cycle) for cycle in service.largest_cycles]
        self._at_peaks = self._weights_at(1.0)
        for condition in service.conditions:
            if response.is_linear and not condition.is_constant:
                self._tabled.append(self._table(condition))
                continue
            counted = condition.counted_load
            if len((given := counted.spectrum.as_cycles()).counts) > MOST_CYCLES:
                fewer = replace(counted, spectrum=given.rounded_up, in_full=counted.peaks)
                condition = replace(condition, counted_load=fewer)
            cycles, counts = condition.cycles()
            self._counted.append((_Cycles(response, cycles), np.ravel(counts * condition.count_factor)))

    def _table(self, condition: LoadingCondition) -> _RateTable:
        spectrum, threshold = condition.counted_load.spectrum, max(self.law.threshold, 0.01)
        # The table starts where the largest cycle reaches the threshold. A distribution has rarer cycles still.
        if isinstance(spectrum, Weibulls):
            onset = threshold / (float(np.ptp(self.service.ends)) or 1) * RARER
            reach = REACH / RARER
        else:
            onset = threshold / (float((spectrum.highs - spectrum.lows).max(initial=0)) or 1) * (1 + 1e-12)
            reach = REACH
        factors = np.geomspace(onset, reach * onset, TABLE_SIZE)
        rates = condition.count_factor * miners_sum(spectrum, self._curve, factors)
        return _RateTable(condition.bending_ratio.item(), np.log(factors), np.log(np.maximum(rates, 1e-300)))

    def over(self, span: LoadSpan, buckling: float) -> "GrowthRates":
        """Give the rates under the same load, for terms that are a curve over this span and buckling stress."""
        if (span, buckling) not in self._curved:
            terms, inverse = np.zeros((1, 1, CURVE_TERMS)), np.array([1 / buckling])
            ends = np.array([[span.low, span.high]])
            curved = replace(self._response, terms=terms, span=ends, inverse_buckling_stress=inverse)
            self._curved[span, buckling] = GrowthRates(self.service, curved, self.law, self.factor)
        return self._curved[span, buckling]

    def rates(self, terms: Floats) -> Floats:
        """Give each tip's growth in one repeat of the load, (tip,), in mm."""
        rates = np.zeros(len(terms))
        for table in self._tabled:
            of_membrane = 2 * terms[..., 1] / (np.ptp(self._response.span) or 1)
            per_stress = self.factor * np.linalg.norm(of_membrane + table.bending_ratio * terms[..., -1], axis=1)
            rates += np.exp(np.interp(np.log(per_stress + 1e-300), table.log_factors, table.log_rates, left=-np.inf))
        for cycles, counts in self._counted:
            rates += self._curve.damage_per_cycle(self.factor * cycles.ranges(terms)) @ counts
        return rates

    def largest_range(self, terms: Floats) -> Floats:
        """Give each tip's ΔK in its own largest cycle, (tip,)."""
        return np.max([cycle.ranges(terms)[:, 0] for cycle in self._largest], axis=0)

    def at_ends(self, terms: Floats, factor: float = 1.0) -> Floats:
        """Evaluate any series (..., term) at the lowest and the highest loads times a factor, as (..., load)."""
        return terms @ (self._at_peaks if factor == 1 else self._weights_at(factor))

    def _weights_at(self, factor: float) -> Floats:
        loads = NominalCycles(*(factor * part for part in vars(self.service.highest_loads).values()))
        weights = _weights(self._response, loads)
        return weights.reshape(len(weights), -1)

    def highest(self, terms: Floats) -> float:
        """Give the largest K of any tip at the peak load. A tip that is pressed shut can only slide."""
        opening, sliding = self.at_ends(terms).swapaxes(0, 1)
        return float(np.hypot(np.maximum(opening, 0), sliding).max())
