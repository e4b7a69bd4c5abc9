"""Extra solves that only a report needs."""

from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.lives import stresses_under
from fatigue_fe.assessment.run import Assessment, formula_stress
from fatigue_fe.assessment.stress.response import LoadSpan
from fatigue_fe.assessment.stress.solve import response_of, solve_mesh


@dataclass(frozen=True)
class LoadCurve:
    """The hot-spot stress against the nominal stress, in MPa, by our model and by the beam formula."""

    loads: Floats
    stress: dict[str, Floats]  # by toe
    formula: Floats | None


def load_curve(assessment: Assessment) -> LoadCurve:
    """Find each toe's stress from no load to both ends of the cycle."""
    case, response = assessment.result.input, assessment.lives.response
    low, high = assessment.lives.service.ends[0]
    span = LoadSpan(min(low, 0), max(high, 0), curved=True)
    if span.high > span.low:
        plain = assessment.solved.solutions[0]
        response = response_of([solve_mesh(case, plain.fields[0].space.mesh, 3, span, plain.buckling)], span)
    loads = np.linspace(span.low, span.high, 81)
    formula = np.array([formula_stress(case, load) for load in loads], dtype=float)
    stress = response.at(loads)[0, response.indices_of("hot_spot")]
    by_toe = dict(zip(assessment.result.toes, stress, strict=True))
    return LoadCurve(loads, by_toe, None if np.isnan(formula).all() else formula)


def order_ladder(assessment: Assessment) -> list[tuple[int, int, Floats]]:
    """Give the order, the count of unknowns and every site's range, for orders 2 to 4 on the final meshes."""
    case, lives, solutions = assessment.result.input, assessment.lives, assessment.solved.solutions
    span, ladder = lives.service.span, []
    for order in (2, 3, 4):
        solved = solutions
        if order != 4:
            solved = [solve_mesh(case, one.fields[0].space.mesh, order, span, one.buckling) for one in solutions]
        ranges = stresses_under(lives.service, response_of(solved, span)).ranges[0]
        ladder.append((order, solved[0].fields[0].space.unknowns, ranges))
    return ladder
