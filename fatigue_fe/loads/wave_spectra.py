"""The spectrum of each sea state."""

import math

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.loads.model import SEAS, Waves
from fatigue_fe.loads.seas import PERIODS, Scatter

GRAVITY = 9.81  # m/s²
USUAL_PEAK = 3.3


def wave_spectra(omega: Floats, scatter: Scatter, waves: Waves) -> Floats:
    """Give the wave spectrum of each sea state, in m²·s, with the shape (sea state, frequency)."""
    if waves.spectrum == "jonswap":
        return _jonswap(omega, scatter, waves.peak or SEAS.get(waves.scatter or "", {}).get("peak", USUAL_PEAK))
    if waves.spectrum == "pierson-moskowitz":
        periods = 11.1 * np.sqrt(scatter.heights / GRAVITY)
        level = np.full(len(periods), 0.0081 * GRAVITY**2)
    else:
        periods = scatter.periods / PERIODS[scatter.period]
        level = scatter.heights**2 / (4 * math.pi) * (2 * math.pi / periods) ** 4
    return level[:, None] / omega**5 * np.exp(-16 * math.pi**3 / (periods[:, None] * omega) ** 4)


def _jonswap(omega: Floats, scatter: Scatter, peak: float) -> Floats:
    """Give the JONSWAP spectrum of each sea state, scaled so that 4√m₀ = Hs.

    The table's period gives Tp by this spectrum's own moments.
    """

    def shape(x: Floats) -> Floats:
        """Give the spectrum's shape, unscaled, at x = ω/ωp."""
        return x**-5 * np.exp(-1.25 / x**4) * peak ** np.exp(-((x - 1) ** 2) / (2 * np.where(x < 1, 0.07, 0.09) ** 2))

    x = np.geomspace(0.2, 200, 4000)
    below, m0, m2 = (np.trapezoid(shape(x) * x**power, x) for power in (-1, 0, 2))
    over_peak = {"p": 1, "z": math.sqrt(m0 / m2), "e": below / m0}[scatter.period]
    at_peak = 2 * math.pi * over_peak / scatter.periods[:, None]
    return scatter.heights[:, None] ** 2 / 16 * shape(omega / at_peak) / (m0 * at_peak)
