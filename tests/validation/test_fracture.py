"""BS 7910's Option 1 by hand, with K from the FFSeval package: E 207 000, σy 355, σu 490 and B 25."""

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.fracture.diagram import AssessmentLine, edge_crack_intensity, material_toughness
from fatigue_fe.fracture.model import Fracture
from fatigue_fe.inputs.errors import InputError
from tests.support import flush
from tests.validation import handbook

STEEL = {"youngs_modulus": 207_000, "yield_strength": 355, "ultimate_strength": 490}


def assessed(crack, fracture=None, support="pinned", bending=50, **keys):
    keys = {"material": STEEL, "load__bending": {"at_max": bending, "at_min": 0}} | keys
    case = flush(
        25, length=300, support=support, load=(150, 50), crack=crack, fracture=fracture or {"toughness": 3162.3}, **keys
    )
    return fatigue_fe.crack(case)


def test_the_line():
    continuous, plateau = (AssessmentLine(355, 490, 207_000, has_plateau) for has_plateau in (False, True))
    assert continuous.limit(np.array([0.5, 1, 1.1, 1.1902])) == pytest.approx([0.93682, 0.56397, 0.33232, 0], abs=1e-5)
    assert (continuous.cut_off, plateau.limit(1)) == pytest.approx((1.19014, 0.25703), abs=1e-5)


def test_a_half_ellipse_and_its_reserve():
    crack = {"at": "top", "depth": 5, "length": 50}
    found = assessed(crack).fracture
    assert (355 * found.load_ratio, found.toughness_ratio) == pytest.approx((188.51, 0.8570), rel=1e-3)
    at_line = assessed(crack, bending=50 * found.reserve, load__max=150 * found.reserve).fracture
    assert at_line.toughness_ratio == pytest.approx(at_line.limit, rel=1e-3)


@pytest.mark.parametrize(("support", "stress"), [("fixed", 215.34), ("pinned", 274.10)])
def test_a_long_crack(support, stress):
    assert 355 * assessed({"at": "top", "depth": 5}, support=support).fracture.load_ratio == pytest.approx(
        stress, rel=1e-3
    )


def test_a_buried_crack_has_its_net_section_and_the_residual_stress_of_a_strip():
    found = assessed({"at": "inside", "depth": 10}, bending=0).fracture
    chi = 355 / 150 * found.load_ratio
    expected = (150 + 355) * handbook.centre_crack(10, 25) / 3162.3 + 0.1 * chi**0.714 - 0.007 * chi**2 + 3e-5 * chi**5
    assert (355 * found.load_ratio, found.toughness_ratio) == pytest.approx((150 / 0.6, expected), rel=3e-3)


@pytest.mark.parametrize(("given", "toughness"), [({"ctod": 0.1}, 116.5), ({"charpy": 27}, 62.35)])
def test_toughness_from_other_tests(given, toughness):
    line = AssessmentLine(355, 490, 207_000, True)
    assert material_toughness(Fracture(**given), line, 0.3, 25) / 1000**0.5 == pytest.approx(toughness, rel=1e-3)


def test_growth_and_the_inspection_end_at_the_critical_depth():
    crack = {"at": "top", "depth": 1}
    result = assessed(crack)
    assert (result.ended_by, result.final_depth, result.passed) == ("fracture", result.fracture.critical_depth, True)
    assert result.inspection_interval.cycles == pytest.approx(result.life.cycles / 2)
    near = [assessed(crack | {"depth": share * result.final_depth}) for share in (0.99, 1.01)]
    assert [(one.passed, one.life.cycles > 0) for one in near] == [(True, True), (False, False)]


def test_a_toughness_in_metres_is_named():
    result = assessed({"at": "top", "depth": 1, "length": 5}, {"toughness": 100})
    assert result.fracture.reserve == 0 and "stress intensity in metres?" in [one.code for one in result.findings]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"material": STEEL | {"ultimate_strength": 300}}, "ultimate_strength .* below yield"),
        ({"material": {"ultimate_strength": 490}}, "yield_strength"),
        ({"crack__toughness": 2000}, "crack.toughness"),
        ({"fracture__ctod": 0.1}, "exactly one"),
    ],
)
def test_what_does_not_fit_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        assessed({"at": "top", "depth": 1}, **keys)


@pytest.mark.parametrize("depth", [1, 10])
def test_the_formula_for_an_edge_crack_agrees_with_the_solve(depth):
    solved = fatigue_fe.crack(flush(25, length=300, crack={"at": "top", "depth": depth, "final_depth": depth + 0.5}))
    assert 100 * edge_crack_intensity(depth, 25) == pytest.approx(solved.stress_intensity_range, rel=0.01)
