import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import gmsh
import numpy as np
import pytest
import skfem
from hypothesis import given, settings
from scipy.optimize import brentq
from skfem.models.elasticity import lame_parameters, linear_elasticity

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.stress.response import LINEAR
from fatigue_fe.assessment.stress.solve import solve_mesh
from fatigue_fe.fe.assembled import AssembledBody
from fatigue_fe.fe.elasticity import UNDEFORMED, Body, Field
from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.readout import face_stress, nodal_stress
from fatigue_fe.fe.space import build_space
from fatigue_fe.inputs.model import validate
from fatigue_fe.inputs.source import read_source
from tests.support import NU, E, fillet, flush, joint, joints, per_toe


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_batched_stiffness_is_that_of_scikit_fems_own_form(order):
    case = validate(JointCase, flush(e=2, angle=1, length=40))
    space = build_space(mesh_outline(case.outlines()[0], Grading.at_weld(0.5)), order)
    mesh = skfem.MeshTri(
        np.array([space.mesh.vertices.real, space.mesh.vertices.imag]), space.mesh.topology.triangles.T.copy()
    )
    basis = skfem.Basis(mesh, skfem.ElementVector(getattr(skfem, f"ElementTriP{order}")()))
    stock = linear_elasticity(*lame_parameters(E, NU)).assemble(basis)
    body, moved = Body(space, case.material, "pinned"), np.random.default_rng(0).normal(size=space.unknowns)
    by_node = moved.reshape(-1, 2)[space.elements]
    ours = body.equations.scatter(np.einsum("ecdij,ejd->eic", body.stiffness(UNDEFORMED), by_node))
    assert ours == pytest.approx(stock @ moved, abs=1e-8 * np.abs(ours).max())


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_kernel_gives_the_matrices_and_forces_of_the_forms(order):
    case, draw = validate(JointCase, joint(e=2, angle=1, length=40)), np.random.default_rng(0)
    space = build_space(mesh_outline(case.outlines()[0], Grading.at_weld(0.5)), order)
    ours, theirs = (kind(space, case.material, "pinned") for kind in (Body, AssembledBody))
    deformed = UNDEFORMED + ours.gradients(0.02 * draw.normal(size=space.unknowns).view(complex))
    stress = 1e4 * draw.normal(size=(*space.areas.shape, 3))
    for made in (
        lambda body: body.stiffness(UNDEFORMED),
        lambda body: body.stiffness(deformed, stress),
        lambda body: body.internal_force(deformed, stress),
    ):
        assert np.abs(made(ours) - made(theirs)).max() < 1e-9 * np.abs(made(theirs)).max()


def test_curved_elements_cover_the_beads_exactly():
    def segment_area(width, height):
        radius = (width**2 / 4 + height**2) / (2 * height)
        return radius**2 * math.asin(width / 2 / radius) - width / 2 * (radius - height)

    space = build_space(mesh_outline(validate(JointCase, joint()).outlines()[0], Grading()), 4)
    assert space.areas.sum() - 5000 == pytest.approx(segment_area(16, 2) + segment_area(8, 1), rel=1e-6)


@pytest.mark.parametrize(
    ("support", "arm"),
    [("cantilever", lambda x: 1), ("pinned", lambda x: (250 + x) / 500)],
)
def test_far_from_the_weld_the_stress_is_beam_theorys(support, arm):
    field = assess(read_source(joint(e=1, support=support))).field
    distance, stress = face_stress(field, field.space.mesh.outline.toes[0])
    far = (distance > 50) & (distance < 150)
    assert stress[far] == pytest.approx(100 * (1 + 6 * arm(-8 - distance[far]) / 10), rel=2e-4)


@pytest.mark.slow
@settings(max_examples=25)
@given(joints())
def test_the_true_error_is_within_the_stated_one(case):
    result = fatigue_fe.run(case, set={"load.max": 1})
    fine = solve_mesh(result.input, mesh_outline(result.input.outlines()[0], Grading().finer(3.5)), 4, LINEAR)
    exact = (fine.stress[:, 2] - fine.stress[:, 1])[[one.measure == "hot_spot" for one in fine.readings]]
    found = per_toe(result) - per_toe(result, "hot_spot_min")
    assert np.abs(found - exact).max() / np.abs(exact).max() <= result.error <= 1e-3


@pytest.mark.slow
@settings(max_examples=20)
@given(joints())
def test_turning_a_joint_over_swaps_top_and_bottom(case):
    plates, offset = case["joint"], case["misalignment"]
    other = {"top": "bottom", "bottom": "top", "centre": "centre"}[plates["alignment"]]
    turned = {
        "joint": plates | {"cap": plates["root"], "root": plates["cap"], "alignment": other},
        "misalignment": {key: -value for key, value in offset.items()},
    }
    ranges, swapped = (per_toe(fatigue_fe.run(one), "hot_spot_range") for one in (case, case | turned))
    assert swapped[[2, 3, 0, 1]] == pytest.approx(ranges, abs=2e-3 * ranges.max())


@pytest.mark.slow
@settings(max_examples=15)
@given(joints(supports=["pinned", "fixed"]))
def test_mirroring_a_straight_joint_swaps_left_and_right(case):
    plates, offset = case["joint"], case["misalignment"]["eccentricity"]
    mirrored = {
        "joint": plates | {"left": plates["right"], "right": plates["left"]},
        "misalignment": {"eccentricity": -offset},
    }
    stress, swapped = (
        per_toe(fatigue_fe.run(case, set={"misalignment.angle": 0})),
        per_toe(fatigue_fe.run(case | mirrored)),
    )
    assert swapped[[1, 0, 3, 2]] == pytest.approx(stress, abs=2e-3 * np.abs(stress).max())


@settings(max_examples=15)
@given(joints())
def test_scaling_every_length_changes_no_stress(case):
    lengths = {
        f"joint.{part}.{key}": value
        for part in ("left", "right", "cap", "root")
        for key, value in case["joint"][part].items()
    }
    lengths["misalignment.eccentricity"] = case["misalignment"]["eccentricity"]
    stress = per_toe(fatigue_fe.run(case))
    for factor in (1e-3, 37):
        scaled = fatigue_fe.run(case, set={key: factor * value for key, value in lengths.items()})
        assert per_toe(scaled) == pytest.approx(stress, abs=1e-3 * np.abs(stress).max())


@pytest.mark.slow
@settings(max_examples=20)
@given(joints())
def test_any_bead_from_flush_to_steep_gets_its_notch_stress(case):
    result = fatigue_fe.run(case, set={"analysis.notch": True, "load.max": 1})
    fine = solve_mesh(result.input, mesh_outline(result.input.outlines()[1], Grading().finer(2.5)), 4, LINEAR)
    exact = np.abs(fine.stress[:, 2] - fine.stress[:, 1])
    assert result.notch_error <= 0.005
    assert per_toe(result, "notch_range") == pytest.approx(exact, abs=0.005 * exact.max())


def test_a_tolerance_that_cannot_be_met_is_owned_up_to(monkeypatch):
    monkeypatch.setattr("fatigue_fe.assessment.stress.solve.MAX_ELEMENTS", 1)
    monkeypatch.setattr("fatigue_fe.assessment.stress.solve.Grading", lambda: Grading(toe=3, read_out=3, growth=3))
    result = fatigue_fe.run(joint(e=1, analysis__tolerance=2e-4))
    assert result.error > 1e-3
    assert "tolerance was not met" in result.warnings[0]


def test_threads_get_the_main_threads_answer():
    cases = [joint(e=offset) for offset in (0, 0.5, 1, 1.5)]
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(fatigue_fe.run, cases))
    assert found == [fatigue_fe.run(case) for case in cases]


def test_a_callers_gmsh_is_neither_used_nor_changed():
    outline = validate(JointCase, joint()).outlines()[0]
    alone = mesh_outline(outline, Grading())
    options = {"Mesh.ElementOrder": 2, "Mesh.RecombineAll": 1, "Mesh.MeshSizeMax": 0.3, "General.Terminal": 0}
    options |= {"Mesh.SmoothRatio": 1.05, "Mesh.AnisoMax": 2}
    gmsh.initialize(interruptible=False)
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("mine")
        gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
        gmsh.model.add("another")
        gmsh.model.setCurrent("mine")
        models, nodes = gmsh.model.list(), len(gmsh.model.mesh.getNodes()[0])
        assert np.array_equal(mesh_outline(outline, Grading()).vertices, alone.vertices)
        assert (gmsh.model.getCurrent(), gmsh.model.list(), len(gmsh.model.mesh.getNodes()[0])) == (
            "mine",
            models,
            nodes,
        )
        assert {name: gmsh.option.getNumber(name) for name in options} == options
        assert gmsh.option.getNumber("General.BoundingBoxSize") == pytest.approx(math.sqrt(2), rel=1e-5)
    finally:
        gmsh.finalize()


def test_a_joints_result_does_not_depend_on_what_was_solved_before():
    case = joint(e=0.7, angle=0.3)
    alone = subprocess.run(
        [sys.executable, "-c", f"import fatigue_fe; print(fatigue_fe.run({case}).life.cycles)"],
        capture_output=True,
        check=True,
    )
    for neighbour in (joint(e=1.1), joint(11, e=0.2, angle=-1), joint(e=0.7, support="fixed")):
        fatigue_fe.run(neighbour)
    assert fatigue_fe.run(case).life.cycles == pytest.approx(float(alone.stdout), rel=1e-9)


@pytest.mark.parametrize("support", ["pinned", "fixed", "gripped", "cantilever"])
@pytest.mark.parametrize("make", [partial(joint, length=3000), partial(fillet, joint__cross__restrained=True)])
def test_bending_on_the_factors_of_any_support_is_plain_bending(make, support):
    case = validate(JointCase, make(e=1, angle=1))
    space = build_space(mesh_outline(case.outlines()[0], Grading()), 3)
    ours, plain = (
        Body(space, case.material, support).solve_bending(),
        Body(space, case.material, "bending").solve_linear()[1],
    )
    stresses = [nodal_stress(Field(space, case.material, moved, False)) for moved in (ours, plain)]
    assert stresses[0] == pytest.approx(stresses[1], abs=1e-4)


@pytest.mark.parametrize(
    "thickness", [76.6088, pytest.param(76.85, marks=pytest.mark.slow), pytest.param(75.9, marks=pytest.mark.slow)]
)
def test_the_error_holds_with_a_read_out_point_beside_the_end_of_a_taper(thickness):
    keys = {"joint__left__thickness": thickness, "joint__alignment": "bottom", "joint__taper": 3}
    case = joint(58.48, 2400, (73.98, 9.5), (63.04, 0), 9.18, -0.72, "bending", **keys)
    usual, fine = (fatigue_fe.run(case, set={"analysis.tolerance": size}) for size in (1e-3, 3e-5))
    assert np.abs(per_toe(usual) - per_toe(fine)).max() <= usual.error * per_toe(fine).max()


@pytest.mark.slow
def test_the_stress_beside_a_tapers_corner_falls_as_williams_wedge_says():
    """So no hot-spot stress that is read there can be smooth in the sizes. A 1:3 taper ends in a wedge of 161.6°."""
    wedge = math.pi - math.atan(1 / 3)
    exponent = brentq(lambda root: math.sin(root * wedge) + root * math.sin(wedge), 1.05, 1.6) - 1
    keys, ranges = {"joint__alignment": "bottom", "joint__taper": 3, "analysis__tolerance": 1e-4}, []
    for beyond in (0.02, 0.08):  # mm from the corner to the near read-out point, which is 4 mm from the toe
        result = fatigue_fe.run(flush(joint__right__thickness=10 + (4 - beyond) / 10**0.5, **keys))
        ranges.append(result.toes["top_right"].read_out_ranges[0])
    assert math.log(ranges[1] / ranges[0]) / math.log(4) == pytest.approx(exponent, abs=0.03)


def test_where_every_finer_mesh_folds_the_last_sound_one_is_given_with_its_error(monkeypatch):
    from fatigue_fe.assessment.stress import solve
    from fatigue_fe.fe.space import FoldedElementError

    meshes, mesh_outline, build_space = [], solve.mesh_outline, solve.build_space

    def folding(mesh, order):
        if mesh is not meshes[0]:
            raise FoldedElementError("folded")
        return build_space(mesh, order)

    def coarse(outline, _):
        meshes.append(mesh_outline(outline, solve.Grading()))
        return meshes[-1]

    monkeypatch.setattr(solve, "mesh_outline", coarse)
    monkeypatch.setattr(solve, "build_space", folding)
    result = fatigue_fe.run(joint(e=1, analysis__tolerance=1e-6))
    assert result.error > 1e-6 and "tolerance not met" in [one.code for one in result.findings]
