"""Stress cycles, counted or as a distribution, and Miner's sum over them."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.curves import Curve

FEW_FACTORS = 32  # up to here, summing directly is cheaper than preparing a look-up
FEW_TERMS = 4096  # the same, for ranges times distributions
MOST_OUTERMOST = 30
COARSE_BINS = 48
WIDE_BIN = 0.07  # of the range. Merged at slope 3, such a bin loses 0.2 % of its damage at slope 5
NARROW_BIN = 0.0025  # of the range. At a cut-off in a sea's tail, one such bin holds about 2 % of the damage
ROUNDED_BIN, MEAN_BINS = 0.01, 24  # of the range, and over the whole span of stress
BATCH = 1 << 15  # cycles summed at a time, to stay in the cache


@dataclass(frozen=True)
class Cycles:
    """Counted cycles: each one's two ends, in MPa, and how often it comes."""

    highs: Floats
    lows: Floats
    counts: Floats

    @property
    def count(self) -> float:
        return float(self.counts.sum())

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest stress of any cycle."""
        return (float(self.lows.min()), float(self.highs.max())) if len(self.counts) else (0.0, 0.0)

    @cached_property
    def outermost(self) -> list[tuple[float, float]]:
        """The low and the high end of each cycle that lies within no other, the largest first, and at most a few.

        The first is the largest at every site if the stress is linear in the load. Otherwise any of them may be.
        """
        lows, highs, found = self.lows, self.highs, list[tuple[float, float]]()
        while len(lows) and len(found) < MOST_OUTERMOST:
            place = (highs - lows).argmax()
            found.append((float(lows[place]), float(highs[place])))
            outside = (lows < lows[place]) | (highs > highs[place])
            lows, highs = lows[outside], highs[outside]
        return found or [(0.0, 0.0)]

    def as_cycles(self) -> "Cycles":
        return self

    def moment(self, slope: float, lowest: Floats, highest: Floats) -> Floats:
        """Sum n·range^slope over the ranges from each `lowest` up to its `highest`."""
        if len(lowest) > FEW_FACTORS:
            ranges, counts = self._by_range
            below = np.concatenate([[0], np.cumsum(counts * ranges**slope)])
            return below[np.searchsorted(ranges, highest)] - below[np.searchsorted(ranges, lowest)]
        total = np.zeros(len(lowest))
        for part in (slice(start, start + BATCH) for start in range(0, len(self.counts), BATCH)):
            ranges = self.highs[part] - self.lows[part]
            near = np.flatnonzero((ranges >= lowest.min()) & (ranges < highest.max()))
            ranges, counts = ranges[near], self.counts[part][near]
            weights = counts * (reduce(np.multiply, [ranges] * int(slope)) if slope in (3, 5) else ranges**slope)
            if len(total) == 1:
                total += weights.sum()
            else:
                total += ((ranges >= lowest[:, None]) & (ranges < highest[:, None])) @ weights
        return total

    @cached_property
    def coarse(self) -> "Cycles":
        """Fewer cycles, for estimates. Those with nearly the same ends become one that does their damage at slope 3."""
        return self._binned(WIDE_BIN)

    @cached_property
    def coarse_by_range(self) -> "Cycles":
        """As `coarse`, for a curve with a cut-off. Cycles of one mean cross it a bin at a time, in narrow bins."""
        return self._binned(NARROW_BIN)

    @cached_property
    def rounded_up(self) -> "Cycles":
        """Fewer cycles that err on the safe side of any threshold.

        Those of nearly one range and one mean take the largest of their ranges, and keep their damage at slope 3.
        """
        ranges, means = self.highs - self.lows, (self.highs + self.lows) / 2
        by_range = (np.log(np.maximum(ranges / (ranges.max() or 1), 1e-4)) / -ROUNDED_BIN).astype(int)
        by_mean = ((means - means.min()) / (np.ptp(self.extremes) or 1) * (MEAN_BINS - 1)).astype(int)
        bins = np.unique(MEAN_BINS * by_range + by_mean, return_inverse=True)[1]
        largest, weights = np.zeros(bins.max() + 1), self.counts * ranges**3 + 1e-300
        np.maximum.at(largest, bins, ranges)
        total = np.bincount(bins, weights)
        middles = np.bincount(bins, weights * means) / total
        return Cycles(middles + largest / 2, middles - largest / 2, total / np.maximum(largest, 1e-30) ** 3)

    def _binned(self, share: float) -> "Cycles":
        """Merge cycles by their ends or, if they have one mean, in bins that are this share of their range wide."""
        ranges, means = self.highs - self.lows, (self.highs + self.lows) / 2
        if len(ranges) <= COARSE_BINS:
            return self
        if ranges.any() and np.ptp(means) <= 1e-9 * ranges.max():
            return self._merged((np.log(np.maximum(ranges / ranges.max(), 1e-2) / 1e-2) / share).astype(int))
        low, high = self.extremes
        high_bin = ((self.highs - low) / (high - low or 1) * (COARSE_BINS - 1)).astype(int)
        low_bin = ((self.lows - low) / (high - low or 1) * (COARSE_BINS - 1)).astype(int)
        return self._merged(COARSE_BINS * high_bin + low_bin)

    def _merged(self, bins: NDArray[np.intp]) -> "Cycles":
        weights = self.counts * (self.highs - self.lows) ** 3
        total, highs, lows = (np.bincount(bins, weights * part) for part in (1, self.highs, self.lows))
        used = total > 1e-30 * total.max()
        highs, lows = highs[used] / total[used], lows[used] / total[used]
        return Cycles(highs, lows, total[used] / np.maximum(highs - lows, 1e-30) ** 3)

    @cached_property
    def _by_range(self) -> tuple[Floats, Floats]:
        ranges = self.highs - self.lows
        order = ranges.argsort()
        return ranges[order], self.counts[order]


@dataclass(frozen=True)
class Weibulls:
    """A sum of distributions P(range > s) = exp(-(s/scale)^shape). Rayleigh's has shape 2."""

    scales: Floats
    shape: float
    counts: Floats
    mean: float

    @property
    def count(self) -> float:
        return float(self.counts.sum())

    def share_above(self, ranges: Floats) -> Floats:
        """Give the share of all cycles that exceed each range, from a table."""
        rarity = np.interp(np.log(np.maximum(ranges, 1e-300)), np.log(self._grid), self._rarity, -np.inf, 7)
        return np.exp(-np.exp(rarity))

    def exceedance(self, ranges: Floats) -> Floats:
        """Give the share of all cycles that exceed each range, exactly."""
        return np.exp(-((ranges[:, None] / self.scales) ** self.shape)) @ self.counts / self.count

    def range_exceeded(self, probabilities: ArrayLike) -> Floats:
        """Give the range that a cycle exceeds with each of these probabilities."""
        return np.exp(np.interp(np.log(-np.log(probabilities)), self._rarity, np.log(self._grid)))

    def as_cycles(self) -> Cycles:
        """Cut the ranges into bins so narrow that Miner's sum changes by under 0.01 %, on a curve with no jump."""
        return self._binned

    def moment(self, slope: float, lowest: Floats, highest: Floats) -> Floats:
        """Sum n·range^slope over the ranges from each `lowest` up to its `highest`."""
        ends = np.concatenate([lowest, highest])
        if len(ends) * len(self.scales) <= FEW_TERMS or len(self.scales) == 1:
            below, above = self._split_moment(slope, ends)
        else:
            if slope not in self._tables:
                self._tables[slope] = np.log(np.maximum(self._split_moment(slope, self._grid), 1e-300))
            places = np.log(np.maximum(ends, 1e-300))
            below, above = (np.exp(np.interp(places, np.log(self._grid), table)) for table in self._tables[slope])
        (below_low, below_high), (above_low, above_high) = np.split(below, 2), np.split(above, 2)
        # Subtract the two small tails, never two numbers that are nearly the whole.
        return np.where(above_low < below_low, above_low - above_high, below_high - below_low)

    def _split_moment(self, slope: float, ranges: Floats) -> tuple[Floats, Floats]:
        """Split the whole moment, n·q^m·Γ(1 + m/h), into its parts below and above each range."""
        from scipy.special import gamma, gammainc, gammaincc

        order = 1 + slope / self.shape
        with np.errstate(over="ignore"):  # infinity is the right argument there
            reduced = (ranges[:, None] / self.scales) ** self.shape
        whole = self.counts * self.scales**slope * gamma(order)
        return gammainc(order, reduced) @ whole, gammaincc(order, reduced) @ whole

    @cached_property
    def _tables(self) -> dict[float, Floats]:
        """The logarithms of the split moment on the grid, for each slope that has been asked for."""
        return {}

    @cached_property
    def _grid(self) -> Floats:
        top = self.scales.max() * 60 ** (1 / self.shape)
        return np.geomspace(top / 1e4, top, 1500)

    @cached_property
    def _rarity(self) -> Floats:
        """The grid's ordinate on Weibull paper."""
        return np.log(-np.log(np.clip(self.exceedance(self._grid), 1e-300, 1 - 1e-15)))

    @cached_property
    def _binned(self) -> Cycles:
        edges = self._grid
        halves = np.sqrt(edges[1:] * edges[:-1]) / 2
        return Cycles(self.mean + halves, self.mean - halves, -np.diff(self.exceedance(edges)) * self.count)


Spectrum = Cycles | Weibulls


def miners_sum(spectrum: Spectrum, curve: Curve, factors: Floats) -> Floats:
    """Give Miner's sum of a spectrum, for each factor that turns a range into its ratio to the curve's strength."""
    factors, damage = np.maximum(factors, 1e-60), np.zeros(len(factors))
    for segment in curve.segments:
        moment = spectrum.moment(segment.slope, segment.lowest / factors, segment.highest / factors)
        damage += factors**segment.slope * moment / segment.constant
    return damage
