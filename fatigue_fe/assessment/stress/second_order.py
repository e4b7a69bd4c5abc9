"""Estimates of what a linear solve leaves out: the straightening of plates, and the bulging of a compressed tube."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.stress.response import Response, series_from_values
from fatigue_fe.joint.beam import second_order_stress
from fatigue_fe.joint.outline import Outline

if TYPE_CHECKING:  # a life with no joint must not load the solver
    from fatigue_fe.fe.readout import SiteStress

# A verdict allows for the beam's own error: about 2 % in the buckling load, and a tenth of the change.
BUCKLING_MARGIN, CHANGE_MARGIN = 1.02, 1.1
ESTIMATE_TERMS = 9
SHELL_MATTERS = 0.2  # of a tube's classical buckling stress; real tubes can buckle from there


def estimated_second_order(response: Response, span: Floats, stable: Flags) -> Response:
    """Add the beam's estimate to a linear response, as a curve over the span. An unstable joint gets no span."""
    inverse = BUCKLING_MARGIN * response.inverse_buckling_stress
    curve = replace(response, span=span * stable[:, None], inverse_buckling_stress=inverse)
    loads = curve.loads_along(chebyshev.chebpts2(ESTIMATE_TERMS))
    stress = response.at(loads) + CHANGE_MARGIN * second_order_stress(response.second_order, loads, inverse)
    return replace(curve, terms=stress @ series_from_values(ESTIMATE_TERMS).T)


def shell_factor(loads: Floats, inverse_buckling_stress: Floats) -> Floats:
    """Give the factor on a tube's bending stress at these nominal stresses. Tension is given no credit."""
    return (1 + np.minimum(loads, 0) * inverse_buckling_stress) ** -0.5


def estimated_in_shell(response: Response, span: Floats, inverse: Floats, membrane: Floats) -> Response:
    """Raise the bending part of each stress in a tube by `shell_factor`, as a curve over the span.

    `inverse` is 1 over the classical buckling stress, (joint,). `membrane` is each reading's membrane stress per MPa of
    the nominal one, (joint, reading).
    """
    curve = replace(response, span=span, inverse_buckling_stress=inverse)
    loads = curve.loads_along(chebyshev.chebpts2(ESTIMATE_TERMS))
    added = (
        _bending_parts(response, membrane)[..., None] * (loads * (shell_factor(loads, inverse[:, None]) - 1))[:, None]
    )
    return replace(curve, terms=(response.at(loads) + added) @ series_from_values(ESTIMATE_TERMS).T)


def _bending_parts(response: Response, membrane: Floats) -> Floats:
    """Give the bending part of each reading per MPa of nominal stress, (joint, reading).

    A notch has the same share of bending as its toe's hot-spot stress, and a pore has the largest toe's share.
    """
    stress = response.per_nominal_stress(list(range(len(response.readings))))
    parts, toes = stress - membrane, {response.readings[n].site: n for n in response.indices_of("hot_spot")}
    shares = parts / np.copysign(np.maximum(np.abs(stress), membrane), stress)
    for n in response.indices_of("notch"):
        site = response.readings[n].site
        parts[:, n] = stress[:, n] * shares[:, [toes[site]] if site in toes else list(toes.values())].max(axis=1)
    return parts


def second_order_of_readings(site_stresses: list[SiteStress], plain: Outline, of_toes: Floats) -> Floats:
    """Carry the beam's estimate from the toes to every reading.

    Straightening adds a moment. Another reading takes it as the nearest toe does, in the ratio of their stresses under
    an even moment.
    """
    second_order = list(of_toes)
    for at_site in site_stresses[len(of_toes) :]:
        nearest = int(np.argmin([abs(toe.point - at_site.point) for toe in plain.toes]))
        second_order.append(of_toes[nearest] * at_site.under_even_moment / site_stresses[nearest].under_even_moment)
    return np.array(second_order)
