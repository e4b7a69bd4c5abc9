"""A transfer function of many headings: which directions the waves come from, and the response to each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError

STEP = 15.0  # degrees, between the mean directions and between the spread ones
SHORT_STEP, NARROW = 5.0, 8  # for a spreading above this, which would fall between such steps


@dataclass(frozen=True)
class Directions:
    """The directions that waves come from, and the share of each about every mean heading."""

    headings: Floats  # the mean directions, in degrees
    angles: Floats  # all that the waves come from
    weights: Floats  # (heading, angle); each row sums to 1


def spread_directions(headings: Sequence[float], spreading: float) -> Directions:
    """Spread the waves about each mean heading by cosⁿ, where n is `spreading`.

    Headings are in degrees. A spreading of 0 is a long-crested sea.
    """
    step = SHORT_STEP if spreading > NARROW else STEP
    offsets = np.arange(step - 90, 90, step) if spreading else np.zeros(1)
    shares = np.cos(np.radians(offsets)) ** spreading
    angles, places = np.unique((np.add.outer(headings, offsets) % 360).round(6), return_inverse=True)
    weights = np.zeros((len(headings), len(angles)))
    np.put_along_axis(weights, places.reshape(len(headings), -1), shares / shares.sum(), axis=1)
    return Directions(np.array(headings, dtype=float), angles, weights)


def amplitudes_toward(angles: Floats, curves: Mapping[float, Floats]) -> Floats:
    """Interpolate a transfer function to these angles, linearly between the table's headings.

    The shape is (angle, frequency). A table of 0° to 180° is mirrored.
    """
    given = sorted(curves)
    around = {heading % 360: curves[heading] for heading in given}
    if given[0] >= 0 and given[-1] <= 180:
        around = {-heading % 360: curve for heading, curve in around.items()} | around
    known, widest = np.array(sorted(around)), np.diff(given).max(initial=0)
    after = np.searchsorted(known, angles, side="right") % len(known)
    past, gap = (angles - known[after - 1]) % 360, (known[after] - known[after - 1]) % 360
    outside = (past > 1e-6) & ((gap > widest + 1e-6) | (gap == 0))
    if outside.any():
        fault = f"covers {given[0]:g}° to {given[-1]:g}°, but waves come from {angles[outside][0]:g}° too."
        fix = "Extend the table, or narrow load.waves.headings and spreading."
        raise InputError.about("load.waves.transfer", f"{fault} {fix}")
    table = np.array([around[heading] for heading in known])
    share = (past / np.maximum(gap, 1e-9))[:, None]
    return table[after - 1] * (1 - share) + table[after] * share
