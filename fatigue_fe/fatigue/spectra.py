"""Stress cycles, counted or as a distribution, and Miner's sum over them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.curves import Curve

FEW_FACTORS = 32  # up to here, summing directly is cheaper than preparing a look-up
BATCH = 1 << 15  # cycles summed at a time, to stay in the cache


@dataclass(frozen=True)
class Cycles:
    """Each cycle's two ends, in MPa, and how often it occurs."""

    highs: Floats
    lows: Floats
    counts: Floats

    @property
    def count(self) -> float:
        return float(self.counts.sum())

    def extremes(self, duration: Any = 1.0) -> tuple[Any, Any]:
        return (float(self.lows.min()), float(self.highs.max())) if len(self.counts) else (0.0, 0.0)

    def as_cycles(self) -> "Cycles":
        return self

    def damage(self, curve: Curve, factors: Floats) -> Floats:
        """Miner's sum for each factor that turns a range into its ratio to the strength."""
        damage = np.zeros(len(factors))
        if len(factors) <= FEW_FACTORS:
            for start in range(0, len(self.counts), BATCH):
                part = slice(start, start + BATCH)
                ratios = factors[:, None] * (self.highs[part] - self.lows[part])
                damage += curve.damage_per_cycle(ratios) @ self.counts[part]
            return damage
        ranges, counts = self._by_range
        factors = np.maximum(factors, 1e-300)
        for piece in curve.pieces:
            below = np.concatenate([[0], np.cumsum(counts * ranges**piece.slope)])
            first, last = (np.searchsorted(ranges, end / factors) for end in (piece.lowest, piece.highest))
            damage += factors**piece.slope * (below[last] - below[first]) / piece.constant
        return damage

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

    def extremes(self, duration: Any = 1.0) -> tuple[Any, Any]:
        """The ends of the range that is passed once in `duration` times the cycles, or in 10 000 if those are fewer."""
        half = self.range_exceeded(1 / np.maximum(self.count * duration, 1e4)) / 2
        return self.mean - half, self.mean + half

    def exceedance(self, ranges: Floats) -> Floats:
        return np.exp(-((ranges[:, None] / self.scales) ** self.shape)) @ self.counts / self.count

    def range_exceeded(self, probabilities: ArrayLike) -> Floats:
        return np.exp(np.interp(np.log(-np.log(probabilities)), self._rarity, np.log(self._grid)))

    def as_cycles(self) -> Cycles:
        """In bins so narrow that Miner's sum changes by less than 0.01 %, on a curve without a jump."""
        return self._binned

    def damage(self, curve: Curve, factors: Floats) -> Floats:
        """Miner's sum for each factor that turns a range into its ratio to the strength."""
        factors = np.maximum(factors, 1e-60)
        if len(factors) * len(self.scales) <= 1 << 18:
            return self.damage_of_each(curve, factors).sum(axis=1)
        grid = np.geomspace(factors.min(), factors.max(), 2 + math.ceil(500 * math.log(factors.max() / factors.min())))
        on_grid = np.log(np.maximum(self.damage_of_each(curve, grid).sum(axis=1), 1e-300))
        return np.exp(np.interp(np.log(factors), np.log(grid), on_grid))

    def damage_of_each(self, curve: Curve, factors: Floats) -> Floats:
        """(factor, distribution): n·q^m·Γ(1 + m/h)/K, split at the knees by incomplete gamma functions."""
        from scipy.special import gamma, gammainc, gammaincc

        scales = factors[:, None] * self.scales
        damage = np.zeros(scales.shape)
        for piece in curve.pieces:
            order = 1 + piece.slope / self.shape
            with np.errstate(over="ignore"):  # infinity is the right argument there
                start, end = (piece.lowest / scales) ** self.shape, (piece.highest / scales) ** self.shape
            # Subtract the two small tails, never two numbers near 1.
            upper, lower = (
                gammaincc(order, start) - gammaincc(order, end),
                gammainc(order, end) - gammainc(order, start),
            )
            damage += scales**piece.slope * gamma(order) * np.where(start > order, upper, lower) / piece.constant
        return damage * self.counts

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
