"""How the stress at each site follows the load: all that a life needs from the solver."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Floats
from fatigue_fe.joint.beam import POLES
from fatigue_fe.joint.sites import Measure, Reading

CURVE_TERMS = 17
TURN_SAMPLES = 8  # for each term; they find the stress at a turning point to about 0.01 % of the range
# The hot-spot stress has the case's own.
TOLERANCES: dict[Measure, float] = {
    "notch": 0.005,
    "throat": 0.003,
    "opening": 0.003,
    "sliding": 0.003,
    "watched": 0.02,
}
# An error is a share of the largest reading of its measure, or of this other one if that is larger.
AGAINST: dict[Measure, Measure] = {"watched": "hot_spot", "opening": "sliding", "sliding": "opening"}


@dataclass(frozen=True)
class Span:
    """The nominal stresses that a response must cover. Where they are `curved`, more than the two ends are solved."""

    low: float
    high: float
    curved: bool = False


LINEAR = Span(0.0, 1.0)


@dataclass(frozen=True)
class Response:
    """For one joint or many. Every array is a smooth function of the geometry, so a sweep can interpolate it.

    `terms` is a Chebyshev series over the span. Two terms are a straight line in the load. More are a curve in
    log(1 + load/buckling), which stays smooth both near buckling and when the plate is pulled taut.
    """

    readings: tuple[Reading, ...]
    terms: Floats  # (joint, reading, term), MPa
    at_rest: Floats  # (joint, reading), MPa
    span: Floats  # (joint, 2), MPa
    softness: Floats  # (joint,): 1 over the buckling stress; 0 in bending
    bow: Floats  # (joint, reading, pole): the beam's estimate of what straightening would add to a linear solve
    errors: Floats  # (joint, reading), relative to the largest reading of the same measure
    throat_per_k: Floats  # (joint,): throat stress over ΔK between equal plates, in mm^-0.5; 0 where they are equal

    @classmethod
    def proportional(cls, reading: Reading, factor: float) -> "Response":
        """One stress that is a given factor times the load."""
        terms, none, span = np.full((1, 1, 2), factor / 2), np.zeros((1, 1)), np.array([[0.0, 1.0]])
        return cls((reading,), terms, none, span, np.zeros(1), np.zeros((1, 1, len(POLES))), none, np.zeros(1))

    @classmethod
    def stacked(cls, responses: list["Response"]) -> "Response":
        joined = {name: np.concatenate([one.arrays[name] for one in responses]) for name in responses[0].arrays}
        return cls(responses[0].readings, **joined)

    @property
    def arrays(self) -> dict[str, Floats]:
        return {name: value for name, value in vars(self).items() if name != "readings"}

    @property
    def is_straight(self) -> bool:
        return self.terms.shape[2] == 2

    def mapped(self, change: Callable[[Floats], Floats]) -> "Response":
        return Response(self.readings, **{name: change(array) for name, array in self.arrays.items()})

    def take(self, joints: slice | np.ndarray) -> "Response":
        return self.mapped(lambda array: array[joints])

    def places(self, measure: Measure) -> list[int]:
        return [place for place, reading in enumerate(self.readings) if reading.measure == measure]

    def error(self, *measures: Measure) -> Floats:
        return self.errors[:, [place for measure in measures for place in self.places(measure)]].max(axis=1, initial=0)

    def at(self, loads: ArrayLike, places: int | slice = slice(None)) -> Floats:
        """(joint, reading, load), or (joint, load) for one place. Past the span, a curve goes on in proportion."""
        if isinstance(places, int):
            return self.at(loads, slice(places, places + 1))[:, 0]
        loads, (low, high) = np.atleast_2d(np.asarray(loads, dtype=float)), self.span.T[..., None]
        terms = self.terms[:, places]
        if self.is_straight:
            along = (2 * loads - low - high) / np.where(high > low, high - low, 1)
            return terms[..., :1] + terms[..., 1:] * along[:, None]
        inside = np.clip(loads, low, high)
        start, end, place = (np.log1p(load * self.softness[:, None]) for load in (low, high, inside))
        along = (2 * place - start - end) / np.where(end > start, end - start, 1)
        secant = 2 * terms[..., 1::2].sum(axis=2) / np.where(high > low, high - low, 1)
        on_curve = chebyshev.chebval(along[:, None], np.moveaxis(terms, 2, 0)[..., None], False)
        return on_curve + secant[..., None] * (loads - inside)[:, None]

    def extremes(self, one_load: Floats, other_load: Floats, place: int) -> tuple[Floats, Floats]:
        """(joint, cycle): the lowest and the highest stress on the way between two loads. A curve may turn back."""
        one, other = self.at(one_load, place), self.at(other_load, place)
        lowest, highest = np.minimum(one, other), np.maximum(one, other)
        if self.is_straight:
            return lowest, highest
        along = chebyshev.chebpts2(TURN_SAMPLES * self.terms.shape[2])
        path = self.terms[:, place] @ chebyshev.chebvander(along, self.terms.shape[2] - 1).T
        rising = path[:, 1:] > path[:, :-1]
        for turns in (rising[:, :-1] & ~rising[:, 1:], ~rising[:, :-1] & rising[:, 1:]):  # a crest, then a trough
            sample = turns.argmax(axis=1)[:, None] + 1  # where there is none, any point of the path is harmless
            load, stress = self.loads_along(along[sample]), np.take_along_axis(path, sample, axis=1)
            passed = (load - one_load) * (load - other_load) < 0
            lowest = np.where(passed, np.minimum(lowest, stress), lowest)
            highest = np.where(passed, np.maximum(highest, stress), highest)
        return lowest, highest

    def loads_along(self, along: Floats) -> Floats:
        """(joint, load) at places from -1 to 1 along a curve's span."""
        start, end = np.log1p(self.span * self.softness[:, None]).T[..., None]
        return np.expm1(start + (end - start) * (1 + along) / 2) / self.softness[:, None]

    def differences(self, other: "Response") -> Floats:
        """(joint, reading): how far another response is from this one, measured as `errors` are."""
        samples = chebyshev.chebpts2(self.terms.shape[2])
        mine, theirs = (
            np.dstack([response.at_rest, chebyshev.chebval(samples, np.moveaxis(response.terms, 2, 0))])
            for response in (self, other)
        )
        return relative_errors(self.readings, mine, theirs - mine)


def tolerances(readings: tuple[Reading, ...], of_hot_spot: float) -> Floats:
    return np.array([TOLERANCES.get(reading.measure, of_hot_spot) for reading in readings])


def relative_errors(readings: tuple[Reading, ...], stress: Floats, deviation: Floats) -> Floats:
    """(..., reading): the worse of the errors in the stress and in its range. Readings of one measure share one.

    `stress` and `deviation` are (..., reading, level). The levels are no load, then the span's from low to high.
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


def curve_loads(span: Span, buckling: float) -> Floats:
    """The loads to solve at: more of them where the span bends the response more."""
    if not span.curved:
        return np.array([span.low, span.high])
    start, end = np.log1p(np.array([span.low, span.high]) / buckling)
    count = 5 if end - start < 0.3 else 9 if end - start < 1.5 else CURVE_TERMS
    return buckling * np.expm1(start + (end - start) * (1 + chebyshev.chebpts2(count)) / 2)


@cache
def series_from_values(count: int) -> Floats:
    """(term, node): turns the values at Chebyshev's nodes into his series."""
    nodes = chebyshev.chebpts2(count) if count > 1 else np.zeros(1)
    return np.linalg.inv(chebyshev.chebvander(nodes, count - 1)).astype(float)


def fit_terms(stress: Floats) -> Floats:
    """(reading, term) from (reading, load) at `curve_loads`."""
    count = stress.shape[1]
    terms = stress @ series_from_values(count).T
    return terms if count == 2 else np.pad(terms, ((0, 0), (0, CURVE_TERMS - count)))
