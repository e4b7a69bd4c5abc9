"""No solution is taken on trust."""

import numpy as np
import pytest
import qdldl

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress import templates
from fatigue_fe.fe.elasticity import UNDEFORMED, Body
from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.space import build_space
from fatigue_fe.inputs.model import validate
from tests.support import joint


@pytest.mark.parametrize("has_factors", [False, True], ids=["first factorisation", "update"])
def test_a_zero_pivot_is_a_named_error(has_factors):
    case = validate(JointCase, joint(e=1))
    space = build_space(mesh_outline(case.outlines()[0], Grading()), 3)
    body = Body(space, case.material, "pinned")
    if has_factors:
        body.solve_linear()
    matrices = body.stiffness(UNDEFORMED)
    loose = space.elements[np.abs(space.nodes[space.elements[:, 0]]).argmin(), 0]  # a corner in the weld
    for element, node in np.argwhere(space.elements == loose):
        matrices[element, :, :, node, :] = matrices[element, :, :, :, node] = 0
    with pytest.raises(fatigue_fe.AnalysisError, match="no solution"):
        body.equations.factor(matrices)
        body.equations.solve(body.supports.force)


@pytest.mark.parametrize("straightening", [False, True])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda solution: np.full_like(solution, solution[0]),  # as qdldl 0.1.7 does with numpy 2
        lambda solution: 0 * solution,
        lambda solution: np.nan * solution,
        lambda solution: 0.99 * solution,
    ],
    ids=["one value throughout", "zero", "not a number", "a hundredth short"],
)
def test_a_solver_that_answers_wrongly_gives_no_life(monkeypatch, spoil, straightening):
    class Spoilt(qdldl.Solver):
        def solve(self, force):
            return spoil(super().solve(force))

    monkeypatch.setattr(qdldl, "Solver", Spoilt)
    monkeypatch.setattr(templates, "TEMPLATES", {})  # they keep their factors from one run to the next
    with pytest.raises(fatigue_fe.AnalysisError, match="does not satisfy"):
        fatigue_fe.run(joint(e=1, analysis__straightening=straightening))
