"""A transfer function of many headings: which directions the waves come from, and the response to each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError

STEP = 15.0  # degrees, between the mean directions and between the spread ones
SHORT_STEP, NARROW = 5.0, 8  # for a spreading above this, which would fall between such steps
WIDE, HOLE = 45, 90  # degrees between two headings of a table
MIRRORED = (
    "load.waves.transfer covers one side, and is mirrored for waves from the other. That holds on the centre line, "
    "but a stress at the ship's side is not symmetric. For that, give 0° to 360°."
)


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


def amplitudes_toward(angles: Floats, curves: Mapping[float, Floats]) -> tuple[Floats, list[Finding]]:
    """Interpolate a transfer function to these angles, linearly between the table's headings round the circle.

    The shape is (angle, frequency). A table of 0° to 180° is mirrored. Angles in a hole of the table are refused.
    """
    given: dict[float, Floats] = {}
    for heading, curve in curves.items():  # 0° and 360° are one heading
        given[heading % 360] = np.maximum(curve, given.get(heading % 360, 0))
    is_mirrored = max(given) <= 180
    around = {-heading % 360: curve for heading, curve in given.items() if is_mirrored} | given
    known = np.array(sorted(around))
    usual = np.median(np.diff(known, append=known[0] + 360))
    after = np.searchsorted(known, angles + 1e-6, side="right") % len(known)
    past, gap = (angles + 1e-6 - known[after - 1]) % 360 - 1e-6, (known[after] - known[after - 1] - 1e-9) % 360
    crossed = np.where(past > 1e-6, gap, 0)  # the gap that each angle lies in
    widest = int(crossed.argmax())
    between = f"between {known[after[widest] - 1]:g}° and {known[after[widest]]:g}°"
    if crossed[widest] > HOLE or (crossed[widest] > WIDE and crossed[widest] >= 2 * usual - 1e-6):
        fault = f"has no heading {between}, but waves come from {angles[widest]:g}°."
        fix = "Fill that hole in the table, or narrow load.waves.headings and spreading."
        raise InputError.about("load.waves.transfer", f"{fault} {fix}")
    findings = []
    if crossed[widest] > WIDE:
        sentence = f"load.waves.transfer has no heading {between}, and is interpolated there. Add headings."
        findings.append(remark("headings far apart", sentence))
    if is_mirrored and angles.max() > 180:
        findings.append(remark("headings mirrored", MIRRORED))
    table = np.array([around[heading] for heading in known])
    share = (past / gap)[:, None]
    return table[after - 1] * (1 - share) + table[after] * share, findings
