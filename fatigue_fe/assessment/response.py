"""How the stress at each toe and notch follows the load: all that a life needs from the solver."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.fatigue.loading import Loading

TOE_COUNT = 4
CURVE_TERMS = 17
NOTCH_TOLERANCE = 0.005


@dataclass(frozen=True)
class Span:
    """The nominal stresses that a response must cover: the two ends, or everything between them."""

    low: float
    high: float
    between: bool = False


LINEAR = Span(0.0, 1.0)


def span_for(case: JointCase, loading: Loading) -> Span:
    low, high = loading.spectrum.extremes
    return Span(low, high, not loading.constant_amplitude and high > low) if case.straightens else LINEAR


@dataclass(frozen=True)
class Response:
    """For one joint or many: the first axis of every array is the joint.

    The sites are the hot spots of the four toes, then any rounded toes, then any pores. `terms` is a Chebyshev
    series over the span: a straight line in the load, or a curve in log(1 + load/buckling), which stays smooth
    both near buckling and when the plate is pulled taut.
    """

    terms: Floats  # (joint, site, term), MPa
    at_rest: Floats  # (joint, site), MPa
    span: Floats  # (joint, 2), MPa
    buckling: Floats  # MPa; infinite in bending
    errors: Floats  # (joint, 2): of the hot-spot stress and of the notch stress

    def at(self, loads: ArrayLike, site: int) -> Floats:
        """(joint, load). Past the span, a curve goes on in proportion to the load."""
        loads, low, high = np.atleast_2d(np.asarray(loads, dtype=float)), self.span[:, :1], self.span[:, 1:]
        terms = self.terms[:, site].T[..., None]
        if len(terms) == 2:
            return terms[0] + terms[1] * (2 * loads - low - high) / np.where(high > low, high - low, 1)
        inside, buckling = np.clip(loads, low, high), self.buckling[:, None]
        start, end, place = (np.log1p(load / buckling) for load in (low, high, inside))
        secant = 2 * terms[1::2].sum(axis=0) / (high - low)
        return chebyshev.chebval((2 * place - start - end) / (end - start), terms, False) + secant * (loads - inside)

    def take(self, joints: slice | np.ndarray) -> "Response":
        return Response(*(part[joints] for part in vars(self).values()))

    @classmethod
    def stacked(cls, responses: list["Response"]) -> "Response":
        return cls(*map(np.concatenate, zip(*(vars(response).values() for response in responses), strict=True)))

    def packed(self) -> Floats:
        """(joint, number), with every number a smooth function of the geometry."""
        parts = self.terms.reshape(len(self.span), -1), self.at_rest, self.span, 1 / self.buckling, self.errors
        return np.column_stack(parts)

    @classmethod
    def unpacked(cls, numbers: Floats, sites: int) -> "Response":
        terms, at_rest, span, softness, errors = np.split(numbers, [-sites - 5, -5, -3, -2], axis=1)
        with np.errstate(divide="ignore"):
            return cls(terms.reshape(len(numbers), sites, -1), at_rest, span, 1 / np.abs(softness[:, 0]), errors)

    def differences(self, other: "Response") -> Floats:
        """(joint, 2): how far another response is from this one, measured as `errors` are."""
        samples = np.cos(np.linspace(np.pi, 0, self.terms.shape[2]))
        mine, theirs = (
            np.dstack([response.at_rest, chebyshev.chebval(samples, np.moveaxis(response.terms, 2, 0))])
            for response in (self, other)
        )
        groups = slice(TOE_COUNT), slice(TOE_COUNT, None)
        return np.column_stack([relative_error(mine[:, g], (theirs - mine)[:, g]) for g in groups])


def relative_error(stress: Floats, deviation: Floats) -> Floats:
    """The worse of the error in the stress and the error in its range, each against the largest site's.

    Both are (..., site, level), where the levels are no load and then the span's from low to high.
    """

    def largest(values: Floats) -> Floats:
        return np.abs(values).max(axis=(-2, -1), initial=0)

    def over_span(values: Floats) -> Floats:
        return values[..., -1:] - values[..., 1:2]

    level = largest(stress) + 1e-300
    in_range = largest(over_span(deviation)) / np.maximum(largest(over_span(stress)), 1e-9 * level)
    return np.maximum(largest(deviation) / level, in_range)


def curve_loads(span: Span, buckling: float) -> Floats:
    """The loads to solve at: more of them where the span bends the response more."""
    if not span.between:
        return np.array([span.low, span.high])
    start, end = np.log1p(np.array([span.low, span.high]) / buckling)
    count = 5 if end - start < 0.3 else 9 if end - start < 1.5 else CURVE_TERMS
    return buckling * np.expm1(start + (end - start) * (1 + chebyshev.chebpts2(count)) / 2)


def fit_terms(stress: Floats) -> Floats:
    """(site, term) from (site, load) at `curve_loads`."""
    count = stress.shape[1]
    terms = np.linalg.solve(chebyshev.chebvander(chebyshev.chebpts2(count), count - 1), stress.T).T.astype(float)
    return terms if count == 2 else np.pad(terms, ((0, 0), (0, CURVE_TERMS - count)))
