import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.welds.group import Lines
from fatigue_fe.welds.patterns import DIRECTIONS

F, A, L, B, ARM = 60_000, 5, 120, 80, 150
ISO, EN = {"allowable": 160}, {"criterion": "en1993", "ultimate": 360, "correlation": 0.8}
DIRECT = F / (2 * A * L)
TWIST = F * ARM / (A * L * (3 * B**2 + L**2) / 6)


def pattern(name, strength=ISO, force=F, **group):
    group = (
        {"pattern": name, "throat": A, "length": L, "spacing": B} | ({"angle": 30} if name == "oblique" else {}) | group
    )
    load = {"force": force} | ({"arm": ARM} if name.startswith(("bending", "torsion")) else {})
    return fatigue_fe.weld_check({"group": group, "load": load, "strength": strength})


def iso(normal=0, across=0, along=0):
    return math.sqrt((normal - across) ** 2 / 2 + 1.8 * ((normal + across) ** 2 / 2 + along**2))


@pytest.mark.parametrize(
    ("name", "textbook"),
    [
        ("side", math.sqrt(1.8) * DIRECT),
        ("end", math.sqrt(1.4) * DIRECT),
        ("oblique", DIRECT * math.sqrt(1.8 - 0.4 * math.sin(math.radians(30)) ** 2)),
        ("side-and-end", math.sqrt(1.8) * F / (A * (2 * L + B))),
        ("bending-along", iso(normal=F * ARM / (A * L**2 / 3), along=DIRECT)),
        ("bending-across", iso(normal=F * ARM / (A * L * B), across=DIRECT)),
        ("torsion-along", iso(across=TWIST * L / 2, along=DIRECT + TWIST * B / 2)),
        ("torsion-across", iso(across=DIRECT + TWIST * L / 2, along=TWIST * B / 2)),
    ],
)
def test_each_pattern_gives_its_textbook_stress(name, textbook):
    result = pattern(name)
    assert result.equivalent_stress == pytest.approx(textbook)
    assert result.max_force == pytest.approx(F * 153.6 / textbook)


def test_the_eurocode_gives_its_well_known_capacities():
    assert pattern("side", EN).max_force == pytest.approx(2 * A * L * 360 / (math.sqrt(3) * 0.8 * 1.25))
    assert pattern("end", EN).max_force == pytest.approx(2 * A * L * 360 / (math.sqrt(2) * 0.8 * 1.25))


def test_the_eurocodes_limit_on_normal_stress_can_govern():
    case = {
        "group": {"throat": 5, "lines": [[0, 0, 100, 0]]},
        "load": {"force": [0, 5e4, 5e4]},
        "strength": EN | {"correlation": 0.5},
    }
    assert fatigue_fe.weld_check(case).safety_factor == pytest.approx(0.9 * 288 / (200 / math.sqrt(2)))


def test_a_butt_weld_counts_its_longitudinal_stress():
    load = {"force": [30_000, 0, 100_000], "longitudinal_stress": -50}
    result = fatigue_fe.weld_check(
        {"group": {"type": "butt", "throat": 10, "lines": [[0, 0, 100, 0]]}, "load": load, "strength": ISO}
    )
    assert (result.equivalent_stress, result.allowable_stress) == pytest.approx(
        (math.sqrt(100**2 + 50**2 + 5000 + 1.8 * 900), 160)
    )


@pytest.mark.slow
@settings(max_examples=60)
@given(st.sampled_from(list(DIRECTIONS)), st.sampled_from([ISO, EN]), st.floats(1.5e5, 2e6))
def test_a_required_throat_or_length_put_back_gives_a_safety_factor_of_1(name, strength, force):
    result = pattern(name, strength, force)
    for group in ({"throat": result.required_throat}, {"length": result.required_length}):
        again = pattern(name, strength, force, **group)
        assert again.safety_factor == pytest.approx(1)
        assert again.checks[0].passed


@settings(max_examples=50)
@given(st.integers(0, 10**6))
def test_the_line_forces_of_any_group_balance_its_load(seed):
    random = np.random.default_rng(seed)
    lines, (force, moment) = (
        Lines.through(random.uniform(-99, 99, (3, 2, 2)) @ [1, 1j]),
        random.normal(size=(2, 3)) * [[1e4], [1e6]],
    )
    gauss, spans = 0.5 + np.array([-1, 1]) / math.sqrt(12), np.diff(lines.ends)
    normal, across, along = lines.line_forces(force, moment, gauss)
    in_plane, places = (along + 1j * across) * spans / 2, lines.points(gauss) - lines.centroid
    forces = np.dstack([in_plane.real, in_plane.imag, normal * np.abs(spans) / 2])
    assert forces.sum(axis=(0, 1)) == pytest.approx(force)
    assert np.cross(np.dstack([places.real, places.imag, 0 * normal]), forces).sum(axis=(0, 1)) == pytest.approx(moment)


@pytest.mark.parametrize(
    ("lines", "load", "words"),
    [
        ([[0, 0, 60, 80]], {"moment": [3e5, 4e5, 0]}, "axis of its single line"),
        ([[0, 0, 100, 0], [150, 0, 200, 0]], {"force": [0, 0, 1e4], "at": [50, 20, 0]}, "axis of its single line"),
        ([[0, 0, 0, 0]], {}, "no length"),
        ([[0, 0, 9, 0], [9, 0, 0, 0]], {}, "repeats"),
        ([[0, 0, 9, 0]], {"force": 100}, "three components"),
        ([[0, 0, 9, 0]], {"force": [1, 2]}, "load.force"),
    ],
)
def test_an_impossible_group_is_refused(lines, load, words):
    with pytest.raises(InputError, match=words):
        fatigue_fe.weld_check({"group": {"throat": 4, "lines": lines}, "load": load, "strength": ISO})


@pytest.mark.parametrize(
    ("group", "failing"), [({"throat": 2.5}, "Least throat"), ({"thickness": 7}, "Largest throat")]
)
def test_the_throat_has_limits(group, failing):
    assert [check.name for check in pattern("side", force=1e4, **group).checks if not check.passed] == [failing]


def test_a_butt_weld_is_no_stronger_than_its_plate():
    case = {"group": {"type": "butt", "throat": 10, "lines": [[0, 0, 100, 0]]}, "load": {"force": [0, 0, 255_000]}}
    strength = {"criterion": "en1993", "ultimate": 360}
    assert "yield was not checked" in fatigue_fe.weld_check(case | {"strength": strength}).warnings[0]
    result = fatigue_fe.weld_check(case | {"strength": strength | {"yield_strength": 235}})
    assert (result.allowable_stress, result.passed, result.safety_factor) == (235, False, pytest.approx(235 / 255))


@pytest.mark.parametrize(("throat", "least"), [(4, 30), (8, 48)])
def test_a_short_fillet_carries_no_load(throat, least):
    results = [pattern("side", EN, 1000, throat=throat, length=length) for length in (least - 0.1, least)]
    assert [(one.passed, one.required_length) for one in results] == [(False, least), (True, least)]


def test_a_ring_of_short_lines_is_one_weld():
    corners = 40 * np.exp(2j * np.pi * np.arange(25) / 24)
    lines = np.column_stack([corners[:-1].real, corners[:-1].imag, corners[1:].real, corners[1:].imag]).tolist()
    case = {"group": {"throat": 5, "lines": lines}, "load": {"force": [0, 0, 1e4]}, "strength": EN}
    assert fatigue_fe.weld_check(case).passed


def test_a_long_lap_is_reduced_and_its_required_length_allows_for_that():
    assert pattern("side", EN, length=300 * A).allowable_stress == pytest.approx(0.8 * 360)
    assert pattern("end", EN, length=300 * A).allowable_stress == pytest.approx(360)
    force = 2 * A * 300 * A * 0.8 * 360 / math.sqrt(3)
    assert pattern("side", EN, force).required_length == pytest.approx(300 * A)
    assert pattern("side", EN, 2 * force).required_length is None
