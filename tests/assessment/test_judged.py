"""The judged life, and the list of what was not checked."""

import pytest

import fatigue_fe
from tests.support import CASES, flush

CRACK = {"at": "top", "depth": 0.5, "final_depth": 2}


def test_with_no_doubt_the_judged_life_is_the_life():
    judged = fatigue_fe.run(flush(load=(100, 0), fatigue__required_cycles=5e5)).judged
    assert (judged.cycles, judged.utilisation) == pytest.approx((2e6, 0.25), rel=1e-3)
    assert judged.by is None


def test_an_endless_life_is_null_and_uses_nothing():
    case = {"load": {"max": 10, "min": 0}, "fatigue": {"curve": "en1993", "required_cycles": 1e6}}
    judged = fatigue_fe.life(case).judged
    assert (judged.cycles, judged.utilisation, judged.by) == (None, 0, None)


@pytest.mark.parametrize("required", [{}, {"required_cycles": 1e5}])
def test_a_doubt_that_leaves_no_life_is_named_whether_or_not_one_is_required(required):
    result = fatigue_fe.life({"load": {"max": 400, "min": 350}, "fatigue": required})
    assert (result.judged.cycles, result.judged.utilisation) == (0, None)
    assert result.judged.by == "nominal stress above yield" and result.life.cycles > 1e6


def test_people_are_shown_the_judged_life_first():
    assert "No life can be shown" in repr(fatigue_fe.life({"load": {"max": 400, "min": 350}}))


@pytest.mark.parametrize(
    "check",
    [
        {"quality__required": "iacs"},
        {"fracture__toughness": 3000, "material": {"yield_strength": 355, "ultimate_strength": 490}},
    ],
)
def test_a_crack_that_is_left_out_fails_any_design_check(check):
    case = flush(e=0.1, crack=CRACK, **check)
    (failed,) = (one for one in fatigue_fe.run(case).checks if not one.passed)
    assert "`crack`" in failed.remedy
    assert not fatigue_fe.sweep(case, vary={"load.max": [50]}, jobs=1).passed


def test_a_perfect_joint_is_listed_as_not_checked_only_with_a_design_check():
    assert fatigue_fe.run(flush()).not_checked == []
    for check in ({"fatigue__required_cycles": 1e5}, {"quality__required": "B"}):
        assert "misalignment" in fatigue_fe.run(flush(**check)).not_checked[0]
        assert fatigue_fe.run(flush(e=0.5, **check)).not_checked == []


def test_a_seam_with_no_load_has_no_judged_life_and_its_kink_is_not_checked():
    result = fatigue_fe.inspect(flush(load=None, angle=1))
    assert result.judged is None and "kink" in result.not_checked[0]


def test_slip_is_listed_as_not_checked_until_a_friction_is_given():
    without, given = (fatigue_fe.chock(CASES / "main-engine.toml", set={"chocks.friction": mu}) for mu in (None, 0.7))
    assert "slip" in without.not_checked[0] and any("chocks.friction" in one for one in without.warnings)
    assert given.not_checked == []
