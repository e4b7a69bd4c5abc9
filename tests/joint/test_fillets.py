"""Cruciform joints and stiffeners, in every command."""

import math

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.stress.response import LINEAR
from fatigue_fe.assessment.stress.solve import solve_mesh
from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.inputs.source import read_source
from tests.support import CASES, PLATE_MODULUS, fillet, per_toe, random_fillet, read_csv

KINDS = ["cruciform", "stiffener"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(9))
def test_the_true_error_is_within_the_stated_one(seed):
    solved = assess(read_source(random_fillet(seed), {"load.max": 1, "analysis.notch": seed % 4 == 1}))
    case = solved.result.input
    for solution, outline in zip(solved.solved.solutions, case.outlines(), strict=True):
        fine = solve_mesh(case, mesh_outline(outline, Grading().finer(2.5)), 4, LINEAR)
        exact, found = (np.abs(one.stress[:, 2] - one.stress[:, 1]) for one in (fine, solution))
        measures = np.array([reading.measure for reading in fine.readings])
        for kinds, most in (
            (["hot_spot"], 0.002),
            (["throat"], 0.006),
            (["opening", "sliding"], 0.006),
            (["notch"], 0.006),
        ):
            if (own := np.isin(measures, kinds)).any():
                assert np.abs(found - exact)[own].max() / exact[own].max() <= solution.errors[own].max() <= most


@pytest.mark.parametrize(("leg", "cross_leg", "penetration"), [(5, 9, 0), (9, 5, 3), (6, 6, 4.5)])
def test_an_aligned_throat_has_the_codes_stress_and_life(leg, cross_leg, penetration):
    result = fatigue_fe.run(fillet(leg=leg, joint__weld__cross_leg=cross_leg, joint__weld__penetration=penetration))
    stress = 100 * 12 / 2 / ((cross_leg + penetration) * leg / math.hypot(leg, cross_leg))
    assert [root.throat_range for root in result.roots.values()] == pytest.approx([stress] * 4, rel=1e-3)
    assert (result.life.site, result.life.cycles) == ("root", pytest.approx(2e6 * (36 / stress) ** 3, rel=3e-3))


def test_the_throats_carry_the_whole_force_whatever_the_offset():
    roots = fatigue_fe.run(fillet(e=1.5, angle=0.1)).roots
    assert roots["top_left"].throat_range > 1.05 * roots["bottom_left"].throat_range
    assert sum(roots[name].throat_range * roots[name].throat for name in ("top_left", "bottom_left")) == pytest.approx(
        1200, rel=1e-3
    )


def test_a_large_leg_or_full_penetration_moves_the_crack_to_the_toe():
    for keys, fat in (({"leg": 24}, 90), ({"joint__weld__penetration": "full"}, 100)):
        result = fatigue_fe.run(fillet(**keys))
        assert result.life.site == "toe"
        assert result.life.cycles == pytest.approx(2e6 * (fat / per_toe(result, "hot_spot_range").max()) ** 3)


def test_thick_toes_take_the_exponent_of_an_attachment():
    result = fatigue_fe.run(fillet("stiffener", t=40, length=600, upright=(20, 100), leg=12))
    assert result.life.strength == pytest.approx(100 * (25 / 40) ** 0.3)


@pytest.mark.parametrize(("restrained", "k_m"), [(False, 2), (True, 1.5)])
def test_the_formula_and_the_limit_stand_beside_the_result(restrained, k_m):
    result = fatigue_fe.run(fillet(upright=(12, 300), e=4, joint__cross__restrained=restrained))
    assert result.beam_formula.k_m == pytest.approx(k_m)
    assert result.beam_formula.scf == pytest.approx(k_m, rel=0.06)
    assert [limit.limit for limit in result.fabrication_limits] == pytest.approx([4, 6])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("support", "factor"), [("cantilever", 0.25), ("pinned", 1), ("fixed", 4), ("gripped", 4)])
def test_a_slender_joint_buckles_at_eulers_load(kind, support, factor):
    case = fillet(kind, 4, 800, (4, 12), 3, angle=0.05, support=support, load=(1, 0), analysis__straightening=True)
    euler = math.pi**2 * PLATE_MODULUS * 4**2 / 12 / 1600**2
    assert -fatigue_fe.run(case).buckling_stress == pytest.approx(factor * euler, rel=0.015)  # the weld stiffens it


def test_a_plain_face_that_would_govern_fails_the_joint():
    case = fillet("stiffener", angle=-1, support="pinned", load=(150, 0), length=150)
    plain = fatigue_fe.run(case)
    assert "another site would govern" in [found.code for found in plain.findings]
    required = fatigue_fe.run(plain.input, set={"fatigue.required_cycles": 0.99 * plain.life.cycles})
    assert "Life in doubt: another site would govern" in [check.name for check in required.checks if not check.passed]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "vary"),
    [("cruciform", {"weld.leg": "6:10:45"}), ("stiffener", {"angle": "-1:1:40"})],
)
def test_every_interpolated_row_is_within_its_errors(tmp_path, kind, vary):
    assert fatigue_fe.sweep(fillet(kind), vary=vary, out=tmp_path / "quick", jobs=1).interpolated > 0
    fatigue_fe.sweep(fillet(kind), vary=vary, out=tmp_path / "exact", jobs=1, exact=True)
    for row, solved in zip(read_csv(tmp_path / "quick/table.csv"), read_csv(tmp_path / "exact/table.csv"), strict=True):
        for ending, error in (
            (".hot_spot_range", "error"),
            (".throat_range", "root_error"),
            (".stress_intensity_range", "root_error"),
        ):
            if names := [name for name in row if name.endswith(ending)]:
                found, exact = (np.array([float(one[name]) for name in names]) for one in (row, solved))
                # A direct solve's K is less exact than the row's, whose design is solved more closely.
                allowed = float(row[error]) + (float(solved[error]) if "intensity" in ending else 0)
                assert np.abs(found - exact).max() / exact.max() <= allowed


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_converge_and_tolerance_agree_with_run(kind):
    case = fillet(kind, angle=0.2, load=(40, 0), fatigue__required_cycles=5e5)
    assert fatigue_fe.converge(case, order=2).hot_spot.limit == pytest.approx(
        per_toe(fatigue_fe.run(case), "hot_spot_range").max(), rel=2e-3
    )
    angle = fatigue_fe.tolerance(case).angle
    for limit in (angle.min, angle.max):
        assert [fatigue_fe.run(case, set={"misalignment.angle": share * limit}).passed for share in (1, 1.03)] == [
            True,
            False,
        ]


@pytest.mark.slow
def test_the_least_leg_and_the_highest_load_are_those_of_the_throat():
    throat = 36 * (2e6 / 2.5e5) ** (1 / 3)
    leg = fatigue_fe.tolerance(fillet(), cycles=2.5e5, key={"weld.leg": "4:16"}).limit
    assert (leg.key, leg.max) == ("joint.weld.leg", 16)
    assert 1 <= leg.min / (100 * 12 / 2 / throat * 2**0.5) <= 1.003
    load = fatigue_fe.tolerance(fillet(), cycles=2.5e5, key={"load.max": (10, 200)}).limit
    assert 0.997 <= load.max / (throat * 2 * 8 / 2**0.5 / 12) <= 1
    none = fatigue_fe.tolerance(fillet(), cycles=2.5e5, key={"weld.leg": "4:6"})
    assert (none.limit.min, none.passed) == (None, False)


def test_the_example_takes_the_rules_leg_and_cracks_from_the_root():
    result = fatigue_fe.run(CASES / "bulkhead-in-waves.toml")
    assert fatigue_fe.weld_size(CASES / "bulkhead-welds.toml").welds[0].leg == result.input.joint.weld.leg
    assert (result.life.site, result.passed, result.remedies[0].passed) == ("root", False, True)


@pytest.mark.parametrize(
    ("kind", "keys", "words"),
    [
        ("cruciform", {"leg": 60}, "joint.weld.leg .* passes the end of joint.cross"),
        ("cruciform", {"joint__weld__penetration": 6}, "joint.weld.penetration .* middle"),
        ("cruciform", {"joint__weld__penetration": -1}, "joint.weld.penetration"),
        ("cruciform", {"joint__weld__penetration": 4.5, "analysis__notch": True}, "keyhole .* joint.weld.penetration"),
        ("cruciform", {"length": 24}, "joint.left.length"),
        ("cruciform", {"joint__taper": 4}, "joint.taper"),
        ("stiffener", {"e": 1}, "misalignment.eccentricity"),
        ("stiffener", {"joint__right__thickness": 14}, "joint.right.thickness"),
        ("stiffener", {"fatigue__treatment": "tig", "fatigue__treated_toes": ["bottom_left"]}, "treated_toes.0"),
    ],
)
def test_an_impossible_shape_is_refused_by_key(kind, keys, words):
    with pytest.raises(InputError, match=words):
        fatigue_fe.run(fillet(kind, **keys))
