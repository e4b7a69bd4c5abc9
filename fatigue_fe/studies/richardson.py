"""What a sequence of results on finer and finer meshes says about its limit."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.records import Record

SETTLED = 1e-6  # relative changes below this are round-off
ORDERS = (0.5, 8.0)  # an observed order outside this range is an accident of the meshes
ORDER_DRIFT = 1.5  # the most that the order may change, as a factor, from one triple of meshes to the next
BAND_MARGIN = 1.25  # Roache's factor for an extrapolation from three meshes
CONVERGED = 0.01  # of the finest value: the most that the correction, or else the scatter, may be


class Limit(Record):
    """The limit of a sequence. If it is not `regular`, `limit` is only the finest value, and `band` the scatter."""

    converges: bool
    regular: bool
    limit: float
    band: float  # ± MPa
    order: float | None


@dataclass(frozen=True)
class PeakGrowth:
    """How a peak stress grows as the mesh is refined."""

    bounded: bool
    exponent: float  # the value goes as size^-exponent


def extrapolate(sizes: Floats, values: Floats) -> Limit:
    """Apply Richardson's method to the last three of a sequence that runs from coarse to fine."""
    finest, scatter = float(values[-1]), float(np.ptp(values[-3:]))
    enough = len(values) >= 3
    if enough and scatter <= SETTLED * abs(finest):
        return Limit(converges=True, regular=True, limit=finest, band=scatter, order=None)
    order = _observed_order(sizes[-3:], values[-3:]) if enough else None
    if order is not None and len(values) > 3:
        earlier = _observed_order(sizes[-4:-1], values[-4:-1])
        order = order if earlier is not None and 1 / ORDER_DRIFT < order / earlier < ORDER_DRIFT else None
    if order is None:
        close = enough and scatter <= CONVERGED * abs(finest) and sizes[-3] >= 2 * sizes[-1]
        return Limit(converges=bool(close), regular=False, limit=finest, band=scatter, order=None)
    correction = (finest - values[-2]) / ((sizes[-2] / sizes[-1]) ** order - 1)
    # A high order on coarse meshes often gives way to a lower one, so the band never trusts more than the first.
    band = BAND_MARGIN * abs(finest - values[-2]) / ((sizes[-2] / sizes[-1]) ** min(order, 1) - 1)
    converges = bool(abs(correction) <= CONVERGED * abs(finest))
    return Limit(converges=converges, regular=True, limit=finest + correction, band=band, order=order)


def growth(sizes: Floats, values: Floats) -> PeakGrowth:
    """Tell a singular peak, which grows by one factor at every halving, from one whose growth dies away."""
    steps, levels = -np.log(sizes), np.log(values)
    # Take at least one halving, so that two close sizes do not magnify the scatter between meshes.
    split = max(0, int(np.searchsorted(steps, steps[-1] - math.log(2) + 1e-9)) - 1)
    late = float(np.polyfit(steps[split:], levels[split:], 1)[0])
    early = float(np.polyfit(steps[: split + 1], levels[: split + 1], 1)[0]) if split else 0.0
    return PeakGrowth(late < 1e-3 or (late < 0.02 and late < 0.4 * abs(early)), late)


def _observed_order(sizes: Floats, values: Floats) -> float | None:
    first, second = np.diff(values)
    if first * second <= 0:
        return None
    orders = np.linspace(*ORDERS, 3001)
    powers = sizes[:, None] ** orders
    ratios = (powers[0] - powers[1]) / (powers[1] - powers[2])
    return float(np.interp(first / second, ratios, orders)) if ratios[0] <= first / second <= ratios[-1] else None
