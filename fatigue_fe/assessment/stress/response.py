"""How the stress at each site follows the load: all that a life needs from the solver."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Floats
from fatigue_fe.joint.beam import POLES
from fatigue_fe.joint.sites import Measure, Reading, Site

CURVE_TERMS = 17
# How many loads are solved, by the widest span that they serve, measured as log(1 + load/buckling).
LOADS_BY_WIDTH = ((0.3, 5), (1.5, 9), (np.inf, CURVE_TERMS))
TURN_SAMPLES = 8  # for each term; they find the stress at a turning point to about 0.01 % of the range
FEW_LOADS = 40
# The tolerance of each measure. The hot-spot stress has the case's own.
TOLERANCES: dict[Measure, float] = {
    "notch": 0.005,
    "throat": 0.003,
    "opening": 0.003,
    "sliding": 0.003,
    "watched": 0.02,
    "linearised": 0.02,
}
# An error is a share of the largest reading of its measure, or of this other one if that is larger.
AGAINST: dict[Measure, Measure] = {
    "watched": "hot_spot",
    "linearised": "hot_spot",
    "opening": "sliding",
    "sliding": "opening",
}


@dataclass(frozen=True)
class LoadSpan:
    """The nominal stresses that a response must cover. If it is `curved`, more than its two ends are solved."""

    low: float
    high: float
    curved: bool = False


LINEAR = LoadSpan(0.0, 1.0)


@dataclass(frozen=True)
class NominalCycles:
    """Cycles of nominal stress: the membrane and the bending stress at both ends, each (variant, cycle), in MPa."""

    lows: Floats
    highs: Floats
    bending_at_low: Floats
    bending_at_high: Floats

    @classmethod
    def joined(cls, parts: Sequence["NominalCycles"]) -> "NominalCycles":
        """Put several sets of cycles side by side."""
        return cls(*map(np.hstack, zip(*(np.broadcast_arrays(*vars(part).values()) for part in parts), strict=True)))

    def on_face(self, sign: int) -> tuple[Floats, Floats]:
        """Give the stress at the two ends on one face: the top for 1, or the bottom for -1."""
        return self.lows + sign * self.bending_at_low, self.highs + sign * self.bending_at_high

    @property
    def bending_rate(self) -> Floats:
        """The change of the bending stress per MPa of membrane stress, (variant, 1)."""
        membrane, bent = self.highs - self.lows, self.bending_at_high - self.bending_at_low
        return ((bent * membrane).sum(axis=1) / ((membrane**2).sum(axis=1) + 1e-300))[:, None]

    @property
    def size(self) -> Floats:
        """The range on the face where it is larger."""
        return np.abs(self.highs - self.lows) + np.abs(self.bending_at_high - self.bending_at_low)


class Twin(Enum):
    """A joint that is solved beside the one that was given, since the given one must last no longer than it."""

    OTHER_SIGN = "other sign"  # of an offset whose sign is not known
    NO_SAG = "no sag"  # a measured cap, filled up to its chord
    # With each measure two standard errors off: the right plate higher or lower, and the seam hollower or more peaked.
    UP_AND_HOLLOW = "up and hollow"
    UP_AND_PEAKED = "up and peaked"
    DOWN_AND_HOLLOW = "down and hollow"
    DOWN_AND_PEAKED = "down and peaked"
    # With the gauged undercut at one toe, solved for the notch stress.
    UNDERCUT_TOP_LEFT = "top_left"
    UNDERCUT_TOP_RIGHT = "top_right"
    UNDERCUT_BOTTOM_LEFT = "bottom_left"
    UNDERCUT_BOTTOM_RIGHT = "bottom_right"


# The signs of the four that are two standard errors off. Each is the worst for one of the four toes.
CORNERS = {
    Twin.UP_AND_HOLLOW: (1, 1),
    Twin.UP_AND_PEAKED: (1, -1),
    Twin.DOWN_AND_HOLLOW: (-1, 1),
    Twin.DOWN_AND_PEAKED: (-1, -1),
}


@dataclass(frozen=True)
class Response:
    """The stress of each reading as a function of the nominal stress, for one joint or many.

    `terms` is a Chebyshev series over the span. Two terms are a straight line in the load. More are a curve in
    log(1 + load/buckling), which stays smooth both near buckling and when the plate is pulled taut. Every array is a
    smooth function of the geometry, so a sweep can interpolate it.
    """

    readings: tuple[Reading, ...]
    terms: Floats  # (joint, reading, term), MPa
    bending: Floats  # (joint, reading): per MPa of load.bending, which is added linearly
    at_rest: Floats  # (joint, reading), MPa
    span: Floats  # (joint, 2), MPa
    inverse_buckling_stress: Floats  # (joint,), 1/MPa; 0 where nothing buckles
    second_order: Floats  # (joint, reading, pole): what straightening would add to a linear solve, by a beam
    errors: Floats  # (joint, reading), relative to the largest reading of the same measure
    # (joint, 2): throat stress over ΔK between equal plates, in mm^-0.5, under the membrane stress and under bending.
    throat_per_k: Floats  # It is 0 where the plates are equal.
    twins: Mapping[Twin, "Response"] = field(default_factory=dict)

    @classmethod
    def proportional(cls, sites: Sequence[Site], factor: float) -> "Response":
        """Make the response of `life`, whose stresses are a given factor times the nominal one on each site's face."""
        readings, none = tuple(Reading(site, "hot_spot") for site in sites), np.zeros((1, len(sites)))
        terms, bending = np.full((*none.shape, 2), factor / 2), factor * np.array([[site.face for site in sites]])
        second_order = np.zeros((*none.shape, len(POLES)))
        span = np.array([[0.0, 1.0]])
        return cls(readings, terms, bending, none, span, np.zeros(1), second_order, none, np.zeros((1, 2)))

    @classmethod
    def stacked(cls, responses: list["Response"]) -> "Response":
        """Join the responses of several joints into one."""
        joined = {name: np.concatenate([one.arrays[name] for one in responses]) for name in responses[0].arrays}
        twins = {twin: cls.stacked([one.twins[twin] for one in responses]) for twin in responses[0].twins}
        return cls(responses[0].readings, **joined, twins=twins)

    @property
    def arrays(self) -> dict[str, Floats]:
        """Every array of its own, by its field's name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @property
    def layout(self) -> Hashable:
        """What two responses must share to be stacked: the shape of their terms, and their twins."""
        return self.terms.shape[1:], tuple((twin, one.layout) for twin, one in self.twins.items())

    @property
    def is_linear(self) -> bool:
        """Whether the stresses are straight lines in the load, as they are without straightening."""
        return self.terms.shape[2] == 2

    def mapped(self, change: Callable[[Floats], Floats]) -> "Response":
        """Apply one function to every array, those of the twins too."""
        changed = {name: change(array) for name, array in self.arrays.items()}
        return Response(self.readings, **changed, twins={twin: one.mapped(change) for twin, one in self.twins.items()})

    def with_errors(self, errors: Floats) -> "Response":
        """Give this response, and those of its twins, with these errors."""
        twins = {
            twin: one.with_errors(errors if one.readings == self.readings else one.errors + errors.max(axis=1)[:, None])
            for twin, one in self.twins.items()
        }
        return replace(self, errors=errors, twins=twins)

    @property
    def largest_errors(self) -> Floats:
        """The largest of this response's errors and its twins', (joint, reading)."""
        return np.max([self.errors, *(self._of_own(one, one.largest_errors) for one in self.twins.values())], axis=0)

    def _of_own(self, twin: "Response", values: Floats) -> Floats:
        """Select this response's readings from a twin's values, (joint, reading), since a twin may have more."""
        return values[:, [twin.readings.index(reading) for reading in self.readings]]

    def times(self, factors: Floats) -> "Response":
        """Multiply the stresses by a factor for each joint and reading."""
        return replace(self, terms=self.terms * factors[..., None], bending=self.bending * factors)

    def take(self, joints: slice | np.ndarray) -> "Response":
        """Select some of the joints."""
        is_all = isinstance(joints, slice) and joints == slice(None)
        return self if is_all else self.mapped(lambda array: array[joints])

    def indices_of(self, measure: Measure) -> list[int]:
        """List the readings of one measure."""
        return [index for index, reading in enumerate(self.readings) if reading.measure == measure]

    def error(self, *measures: Measure) -> Floats:
        """Give the largest error among the readings of these measures, (joint,)."""
        indices = [index for measure in measures for index in self.indices_of(measure)]
        return self.errors[:, indices].max(axis=1, initial=0)

    def at(self, loads: ArrayLike, indices: int | slice = slice(None)) -> Floats:
        """Give the stress at these loads, as (joint, reading, load), or as (joint, load) for one reading.

        Past the span, a curve goes on along its secant.
        """
        if isinstance(indices, int):
            return self.at(loads, slice(indices, indices + 1))[:, 0]
        loads, (low, high) = np.atleast_2d(np.asarray(loads, dtype=float)), self.span.T[..., None]
        terms = self.terms[:, indices]
        if self.is_linear:
            along = (2 * loads - low - high) / np.where(high > low, high - low, 1)
            return terms[..., :1] + terms[..., 1:] * along[:, None]
        inside = np.clip(loads, low, high)
        start, end, reached = (np.log1p(load * self.inverse_buckling_stress[:, None]) for load in (low, high, inside))
        along = (2 * reached - start - end) / np.where(end > start, end - start, 1)
        secant = 2 * terms[..., 1::2].sum(axis=2) / np.where(high > low, high - low, 1)
        if along.size <= FEW_LOADS:  # the recurrence takes three passes for each term, however few the loads are
            angles = np.arccos(np.clip(along, -1, 1))[:, None] * np.arange(terms.shape[2])[:, None]
            on_curve = terms @ np.cos(angles)
        else:
            on_curve = chebyshev.chebval(along[:, None], np.moveaxis(terms, 2, 0)[..., None], False)
        return on_curve + secant[..., None] * (loads - inside)[:, None]

    def per_nominal_stress(self, indices: list[int]) -> Floats:
        """Give the change of these readings for 1 MPa of membrane stress, (joint, reading), in a linear response."""
        return 2 * self.terms[:, indices, 1] / np.diff(self.span).clip(1e-300)

    def at_ends(self, cycles: NominalCycles) -> Floats:
        """Give the stress at the low and the high end of each cycle, (joint, reading, cycle, 2)."""
        ends = (cycles.lows, cycles.bending_at_low), (cycles.highs, cycles.bending_at_high)
        return np.stack([self.at(load) + self.bending[..., None] * bent[:, None] for load, bent in ends], axis=-1)

    def extremes(self, cycles: NominalCycles, index: int) -> tuple[Floats, Floats]:
        """Give one reading's lowest and highest stress within each cycle, each (joint, cycle).

        A curved response may turn back between the cycle's ends. In all of a joint's cycles, the bending must follow
        the membrane stress at one rate.
        """
        one, other, bending = self.at(cycles.lows, index), self.at(cycles.highs, index), self.bending[:, index, None]
        bends = bending.any()
        if bends:
            one, other = one + bending * cycles.bending_at_low, other + bending * cycles.bending_at_high
        lowest, highest = np.minimum(one, other), np.maximum(one, other)
        if self.is_linear or not lowest.size:
            return lowest, highest
        path = self.path(cycles, index)
        rising = path[:, 1:] > path[:, :-1]
        if (rising == rising[:, :1]).all():
            return lowest, highest
        along, static = _turn_samples(self.terms.shape[2])[0], 0.0 * bending
        if bends:
            static = bending * (cycles.bending_at_low - cycles.bending_rate * cycles.lows)
        for turns in (rising[:, :-1] & ~rising[:, 1:], ~rising[:, :-1] & rising[:, 1:]):  # a crest, then a trough
            sample = turns.argmax(axis=1)[:, None] + 1  # where there is none, any point of the path is harmless
            load, stress = self.loads_along(along[sample]), np.take_along_axis(path, sample, axis=1) + static
            passed = (load - cycles.lows) * (load - cycles.highs) < 0
            lowest = np.where(passed, np.minimum(lowest, stress), lowest)
            highest = np.where(passed, np.maximum(highest, stress), highest)
        return lowest, highest

    def path(self, cycles: NominalCycles, index: int) -> Floats:
        """Sample one reading's curve over the span, (joint, sample), with the bending that follows these cycles."""
        along, polynomials = _turn_samples(self.terms.shape[2])
        path, bending = self.terms[:, index] @ polynomials, self.bending[:, index, None]
        return path + bending * cycles.bending_rate * self.loads_along(along) if bending.any() else path

    def loads_along(self, along: Floats) -> Floats:
        """Give the loads, (joint, load), at places from -1 to 1 along a curve's span."""
        start, end = np.log1p(self.span * self.inverse_buckling_stress[:, None]).T[..., None]
        return np.expm1(start + (end - start) * (1 + along) / 2) / self.inverse_buckling_stress[:, None]

    def differences(self, other: "Response") -> Floats:
        """Give how far another response is from this one, (joint, reading), measured as `errors` are."""
        samples = chebyshev.chebpts2(self.terms.shape[2])
        mine, theirs = (
            np.dstack([response.at_rest, chebyshev.chebval(samples, np.moveaxis(response.terms, 2, 0))])
            for response in (self, other)
        )
        in_bending = bending_errors(self.readings, self.bending, other.bending)
        of_twins = (self._of_own(one, one.differences(other.twins[twin])) for twin, one in self.twins.items())
        return np.max([relative_errors(self.readings, mine, theirs - mine), in_bending, *of_twins], axis=0)


@cache
def _turn_samples(count: int) -> tuple[Floats, Floats]:
    """Give the places, from -1 to 1, at which a series of so many terms is sampled, and each term there."""
    along = chebyshev.chebpts2(TURN_SAMPLES * count)
    return along, chebyshev.chebvander(along, count - 1).T.astype(float)


def tolerances(readings: tuple[Reading, ...], of_hot_spot: float) -> Floats:
    """Give each reading's tolerance."""
    return np.array([TOLERANCES.get(reading.measure, of_hot_spot) for reading in readings])


def relative_errors(readings: tuple[Reading, ...], stress: Floats, deviation: Floats) -> Floats:
    """Give the worse of the errors in the stress and in its range, (..., reading), as a share of the largest.

    Readings of one measure share one error. `stress` and `deviation` are (..., reading, level). The levels are no load,
    and then the span's from low to high.
    """
    measures = np.array([reading.measure for reading in readings])
    alike = measures[:, None] == measures
    scales = alike | (np.array([AGAINST.get(reading.measure, "") for reading in readings])[:, None] == measures)

    def largest(among: np.ndarray, values: Floats) -> Floats:
        return (among * values[..., None, :]).max(axis=-1)

    level = largest(scales, np.abs(stress).max(axis=-1)) + 1e-300
    in_stress = largest(alike, np.abs(deviation).max(axis=-1)) / level
    ranges = largest(scales, np.ptp(stress[..., 1:], axis=-1))
    missed = largest(alike, np.ptp(deviation[..., 1:], axis=-1))
    return np.maximum(in_stress, missed / np.maximum(ranges, 1e-9 * level))


def bending_errors(readings: tuple[Reading, ...], bending: Floats, other: Floats) -> Floats:
    """Give the `relative_errors` between two solves' stresses per MPa of load.bending."""
    return relative_errors(readings, bending[..., None] * [0, 1], (other - bending)[..., None] * [0, 1])


def curve_loads(span: LoadSpan, buckling: float) -> Floats:
    """Choose the loads to solve at. There are more of them where the span bends the response more."""
    if not span.curved:
        return np.array([span.low, span.high])
    start, end = np.log1p(np.array([span.low, span.high]) / buckling)
    count = next(count for widest, count in LOADS_BY_WIDTH if end - start < widest)
    return buckling * np.expm1(start + (end - start) * (1 + chebyshev.chebpts2(count)) / 2)


@cache
def series_from_values(count: int) -> Floats:
    """Give the matrix, (term, node), that turns values at the Chebyshev nodes into the terms of their series."""
    nodes = chebyshev.chebpts2(count) if count > 1 else np.zeros(1)
    return np.linalg.inv(chebyshev.chebvander(nodes, count - 1)).astype(float)


def fit_terms(stress: Floats) -> Floats:
    """Turn stresses at `curve_loads`, (reading, load), into the terms of their series, (reading, term)."""
    count = stress.shape[1]
    terms = stress @ series_from_values(count).T
    return terms if count == 2 else np.pad(terms, ((0, 0), (0, CURVE_TERMS - count)))
