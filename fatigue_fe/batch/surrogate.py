"""Standing a few solves at Chebyshev points in for many, with proof on extra direct solves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.stress.response import Response, series_from_values, tolerances

PROOFS = 8
# Proof points sample the interpolation error; between them it may be this much larger.
PROOF_MARGIN = 2.0
MOST_NODES = 17  # along one key. From 3, each step doubles the intervals and reuses every solve.
SMOOTH = 6  # the least factor by which doubling the nodes must shrink the last term
WORTHWHILE = 2  # a design must stand for this many times its own solves

# Solves these points (point, key); None if one of them is not a sound joint or cannot be solved.
SolveAt = Callable[[Floats], Response | None]


@dataclass(frozen=True)
class Patch:
    """A Chebyshev series over a box of keys."""

    low: Floats
    high: Floats
    counts: tuple[int, ...]  # of terms along each key
    series: Response  # with a term, in the order of `product`, in the place of each joint
    errors: Floats  # of each reading

    @classmethod
    def through(cls, low: Floats, high: Floats, counts: Sequence[int], design: Response) -> "Patch":
        """Fit the series through `design`, the response that was solved at `design_points`."""
        transform = reduce(lambda done, more: np.kron(done, more).astype(float), map(series_from_values, counts))
        series = design.mapped(lambda values: np.tensordot(transform, values, 1))
        return cls(low, high, tuple(counts), series, design.largest_errors.max(axis=0))

    def at(self, points: Floats) -> Response:
        """Interpolate the response at these points, whose shape is (point, key)."""
        unit = (2 * points - self.low - self.high) / np.where(self.high > self.low, self.high - self.low, 1)
        bases = [chebyshev.chebvander(along, count - 1) for along, count in zip(unit.T, self.counts, strict=True)]
        basis = reduce(lambda done, more: (done[:, :, None] * more[:, None, :]).reshape(len(points), -1), bases)
        response = self.series.mapped(lambda terms: np.tensordot(basis, terms, 1))
        return response.with_errors(np.tile(self.errors, (len(points), 1)))


def design_points(low: Floats, high: Floats, counts: Sequence[int]) -> Floats:
    """Give the grid of Chebyshev nodes in a box, with the shape (point, key)."""
    # Rounding makes the nodes of one design exactly those of the next, so that their solves are found again.
    units = [np.round(chebyshev.chebpts2(count), 14) if count > 1 else np.zeros(1) for count in counts]
    shares = (1 + np.array(list(product(*units)))) / 2
    return np.clip(low * (1 - shares) + high * shares, low, high)


def cover(
    points: Floats, solve_at: SolveAt, breakpoints: Callable[[Floats], Floats], tolerance: float
) -> tuple[list[Patch], NDArray[np.int32]]:
    """Cover these distinct points with patches, and tell which patch stands for each point.

    An owner of -1 is a point to solve directly.

    No box spans a breakpoint. One that does, or cannot be fitted, is halved and shrunk to its points, which soon
    isolates an outlier or a bad row.
    """
    patches: list[Patch] = []
    owners = np.full(len(points), -1, dtype=np.int32)
    extent = np.maximum(np.ptp(points, axis=0), 1e-300)
    budget = len(points) // WORTHWHILE
    beyond = breakpoints(points) > 0
    sides = beyond @ (1 << np.arange(beyond.shape[1]))
    boxes = [np.flatnonzero(sides == side) for side in np.unique(sides)]

    def within_budget(nodes: Floats) -> Response | None:
        nonlocal budget
        response = solve_at(nodes)
        budget -= 1 if response is None else len(nodes)
        return response

    while boxes and budget > 0:
        members = boxes.pop()
        inside = points[members]
        low, high = inside.min(axis=0), inside.max(axis=0)
        counts = [3 if wide else 1 for wide in high > low]
        if len(members) < WORTHWHILE * (math.prod(counts) + PROOFS):
            continue
        at_nodes = breakpoints(design_points(low, high, counts))
        is_broken = ((at_nodes.min(axis=0) < 0) & (at_nodes.max(axis=0) > 0)).any()
        patch = _across_breakpoint(at_nodes, counts) if is_broken else _fit(inside, within_budget, tolerance)
        if isinstance(patch, Patch):
            owners[members] = len(patches)
            patches.append(patch)
        else:
            key = int(((high - low) / extent).argmax()) if patch is None else patch
            lower = inside[:, key] < max((low[key] + high[key]) / 2, np.nextafter(low[key], np.inf))
            boxes += [members[lower], members[~lower]]
    return patches, owners


def _across_breakpoint(at_nodes: Floats, counts: list[int]) -> int:
    """Find the key along which a breakpoint that cuts the box moves most."""
    cutting = at_nodes[:, (at_nodes.min(axis=0) < 0) & (at_nodes.max(axis=0) > 0)][:, 0].reshape(counts)
    return int(np.argmax([np.ptp(cutting, axis=key).max() for key in range(len(counts))]))


def _fit(points: Floats, solve_at: SolveAt, tolerance: float) -> Patch | int | None:
    """Fit a patch over these points, and prove it by direct solves.

    Failing that, give the key along which the response is too rough, or None if a solve failed.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    counts = [3 if wide else 1 for wide in high > low]
    sample = points[np.random.default_rng(0).permutation(len(points))[:2000]]
    proofs: Floats | None = None
    roughest: int | None = None
    before_refining: dict[int, float] = {}
    while WORTHWHILE * (math.prod(counts) + PROOFS) <= len(points):
        if (design := solve_at(design_points(low, high, counts))) is None:
            return None
        patch = Patch.through(low, high, counts, design)
        if proofs is None:
            proofs = _proof_points(sample, patch)
        if (direct := solve_at(proofs)) is None:
            return None
        missed = PROOF_MARGIN * direct.differences(patch.at(proofs)).max(axis=0)
        errors = missed + np.maximum(patch.errors, direct.largest_errors.max(axis=0))
        if (errors <= tolerances(design.readings, tolerance)).all():
            return replace(patch, errors=errors)
        stresses = patch.series.terms.reshape(*counts, -1)
        last_terms = [np.abs(stresses.take(-1, axis)).max() if count > 1 else -1 for axis, count in enumerate(counts)]
        roughest = int(np.argmax(last_terms))
        # On a smooth response, more nodes shrink the last term fast. At a breakpoint, halving is cheaper.
        if counts[roughest] >= MOST_NODES or last_terms[roughest] > before_refining.get(roughest, np.inf) / SMOOTH:
            break
        before_refining[roughest] = last_terms[roughest]
        counts[roughest] = 2 * counts[roughest] - 1
    return roughest


def _proof_points(sample: Floats, patch: Patch) -> Floats:
    """Choose the rows on which a patch is proved.

    They are rows between the first design's nodes, and the least stressed row, where an error weighs most.
    """
    shares = (sample - patch.low) / np.where(patch.high > patch.low, patch.high - patch.low, 1)
    # Aim between the ends and the middle of each key, in every corner of the box in turn.
    targets = np.random.default_rng(0).uniform(0.08, 0.42, (PROOFS - 1, sample.shape[1]))
    sides = (np.arange(PROOFS - 1)[:, None] >> (np.arange(sample.shape[1]) % 3)) & 1
    chosen = [int(np.abs(patch.at(sample).terms[:, :, 1]).max(axis=1).argmin())]
    for target in np.where(sides, 1 - targets, targets):
        distance = ((shares - target) ** 2).sum(axis=1)
        distance[chosen] = np.inf
        chosen.append(int(distance.argmin()))
    return sample[chosen]
