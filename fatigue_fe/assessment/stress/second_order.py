"""The second-order beam's estimate of straightening, for a linear solve."""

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


def estimated_second_order(response: Response, span: Floats, stable: Flags) -> Response:
    """Add the beam's estimate to a linear response, as a curve over the span. An unstable joint gets no span."""
    inverse = BUCKLING_MARGIN * response.inverse_buckling_stress
    curve = replace(response, span=span * stable[:, None], inverse_buckling_stress=inverse)
    loads = curve.loads_along(chebyshev.chebpts2(ESTIMATE_TERMS))
    stress = response.at(loads) + CHANGE_MARGIN * second_order_stress(response.second_order, loads, inverse)
    return replace(curve, terms=stress @ series_from_values(ESTIMATE_TERMS).T)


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
