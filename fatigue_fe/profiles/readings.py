"""Which of a scan's points are readings of the surface, and not a scanner's marks or glints. Lengths are in mm."""

import math

import numpy as np
from scipy.ndimage import median_filter

from fatigue_fe.arrays import Complexes, Flags, Floats

MARKS = (-32.768, -3276.8, -32768, -999, -999.999, -999.9999, -9999, -9999.999, -99999, -99999.9999)
FAR = 10  # of empty height, which parts two surfaces, or a surface from a mark
FEWEST_VALUES = 10  # in a surface. A mark is one value, however often it comes
WIDEST_HOLE, DEEPEST_HOLE = 1, 100  # in the joint. Where a wider one is left out, the gap shows it
GLINT = 0.3  # off its neighbours
GLINT_REACH = 0.25  # to each side, of the neighbours that a high reading is compared with
LOW = 0.1  # below the chord between its neighbours, from which a reading is part of a groove
JUMP = 0.5  # to the next reading, by which a run of zeros is no surface
LEAST_NOISE = 0.002  # of a real sensor. A made section with less may hold true zeros


def is_mark(values: Floats) -> Flags:
    """Flag the values that stand for no reading: NaN, the usual marks, and any lone value far from the rest."""
    marked = ~np.isfinite(values) | np.isin(values.round(4), MARKS)
    clusters = _clusters(values[~marked])
    for cluster in (one for one in clusters[1:] if len(one) < FEWEST_VALUES <= len(clusters[0])):
        is_far = (values >= cluster[0]) & (values <= cluster[-1])
        is_a_hole = len(cluster) > 1 and abs(cluster[0] - np.median(clusters[0])) < DEEPEST_HOLE
        if not (is_a_hole and (is_far[1:] & is_far[:-1]).any()):
            marked |= is_far
    return marked


def on_the_surface(across: Floats, heights: Floats) -> Flags:
    """Flag the heights of one scanned line that lie on the joint: not on a far background, and no run of zeros.

    The bottom of a narrow hole is part of the joint, however deep it lies.
    """
    kept = np.ones(len(heights), dtype=bool)
    if len(heights) and np.ptp(heights) > FAR:
        main = _clusters(heights)[0]
        kept = (heights >= main[0]) & (heights <= main[-1])
        for start, end in runs_of(heights < main[0]):
            if start > 0 and end < len(heights) and across[end - 1] - across[start] < WIDEST_HOLE:
                kept[start:end] = np.ptp(heights[start:end]) > 0
    return kept & ~is_zero_mark(heights) & ~_is_filled_in(across, heights)


def _is_filled_in(across: Floats, heights: Floats) -> Flags:
    """Flag the heights that a sensor held or interpolated over a gap: a dead straight run in a noisy line."""
    filled = np.zeros(len(heights), dtype=bool)
    if len(heights) < FEWEST_VALUES:
        return filled
    misses = _off_the_chord(across, heights)
    is_straight = misses <= (usual := median(misses)) / 10
    if usual > 2 * LEAST_NOISE:
        longest = math.log(1e-7) / math.log(max(is_straight.mean(), 0.05))
        edges = np.flatnonzero(np.diff(is_straight, prepend=False, append=False)).reshape(-1, 2)
        for start, end in edges[edges[:, 1] - edges[:, 0] > longest]:
            filled[start + 1 : end + 1] = True
    return filled


def is_zero_mark(heights: Floats) -> Flags:
    """Flag the exact zeros that a scanner wrote for want of a reading.

    A run of them is too long to come by chance in so noisy a line, or the surface jumps to reach it. In a noisy line
    that has one such run, every zero is a mark.
    """
    is_zero, marked = heights == 0, np.zeros(len(heights), dtype=bool)
    if is_zero.sum() < 2 or (~is_zero).sum() < FEWEST_VALUES:
        return marked
    others = heights[~is_zero]
    noise, last_digit = median(np.abs(np.diff(others, 3))) / 3, np.diff(np.unique(heights)).min()
    is_noisy = noise > max(LEAST_NOISE, 0.7 * last_digit)  # and not just rounded
    repeated = min(max(np.mean(others[1:] == others[:-1]), last_digit / (2 * noise + 1e-9), 0.05), 0.9)
    longest = math.log(1e-7) / math.log(repeated)
    for start, end in runs_of(is_zero):
        jumps = np.abs(np.concatenate([heights[max(start - 1, 0) : start], heights[end : end + 1]])) > JUMP
        marked[start:end] = jumps.sum() == 2 or (is_noisy and (end - start > longest or jumps.any()))
    return is_zero if is_noisy and marked.any() else marked


def without_glints(points: Complexes) -> Complexes:
    """Drop the high readings that stand far above their neighbours, and the low ones that stand alone.

    The points are across + i·height, from left to right. Two low readings side by side are a groove, and are kept.
    """
    x, z = points.real, points.imag
    reach = max(round(GLINT_REACH * len(x) / np.ptp(x)), 2)
    points = points[z - median_filter(z, 2 * reach + 1, mode="mirror") < GLINT]
    x, z = points.real, points.imag

    def is_low(place: int, beside: list[int]) -> bool:
        return bool(np.interp(x[place], x[beside], z[beside]) - z[place] > LOW)

    deep = (np.flatnonzero(z[2:-2] < np.minimum(z[1:-3], z[3:-1]) - GLINT) + 2).tolist()
    lone = [one for one in deep if not (is_low(one - 1, [one - 2, one + 1]) or is_low(one + 1, [one - 1, one + 2]))]
    return np.delete(points, lone) if lone else points


def noise_of(points: Complexes) -> float:
    """Estimate the standard error of one reading, from how far each lies off the chord between its neighbours."""
    return 1.2 * median(_off_the_chord(points.real, points.imag))


def roughness_of(points: Complexes) -> float:
    """Estimate that error from the readings that lie farthest off, since most rounded ones lie on their chord."""
    off = np.sort(_off_the_chord(points.real, points.imag))
    return float(off[int(0.85 * len(off))]) / 1.76  # that quantile for normal noise, in its standard errors


def _off_the_chord(x: Floats, z: Floats) -> Floats:
    share = (x[1:-1] - x[:-2]) / np.maximum(x[2:] - x[:-2], 1e-9)
    return np.abs(z[1:-1] - z[:-2] - share * (z[2:] - z[:-2]))


def runs_of(flags: Flags) -> list[tuple[int, int]]:
    """List where each run of true values starts, and where the next false one stands."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]]))).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def median(values: Floats) -> float:
    """Give the upper median of a few values, for which numpy's median takes ten times as long."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _clusters(values: Floats) -> list[Floats]:
    """Group the distinct values that lie near each other, with the most varied group first."""
    ordered = np.unique(values)
    return sorted(np.split(ordered, np.flatnonzero(np.diff(ordered) > FAR) + 1), key=len, reverse=True)
