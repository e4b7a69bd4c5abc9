"""An undercut that was gauged, at a toe that is not known."""

import pytest

import fatigue_fe
from tests.support import fillet, joint

TOES = ["top_left", "top_right", "bottom_left", "bottom_right"]


def test_within_level_b_it_is_only_graded():
    result, sound = (fatigue_fe.inspect(joint(e=0.5, root=(12, 0.5)), set=keys) for keys in ({"undercut": 0.5}, {}))
    assert (result.judged, result.warnings) == (sound.judged, [])
    assert (result.measures[-1].name, result.measures[-1].level) == ("undercut", "B")


@pytest.mark.parametrize("method", ["shorter", "hot_spot"])
def test_past_level_b_it_has_the_notch_life_of_its_worst_toe(method):
    case = joint(e=0.8, angle=0.2, load=(60, 0), fatigue={"required_cycles": 2.5e6, "method": method})
    placed = ({"notch": True, "imperfection": [{"type": "undercut", "toe": toe, "depth": 0.8}]} for toe in TOES)
    shortest = min(fatigue_fe.run(case, set=keys).notch_life.cycles for keys in placed)
    result = fatigue_fe.run(case, set={"undercut": 0.8})
    assert (result.life.cycles > 2.5e6, result.passed, result.judged.by) == (True, False, "undercut past level B")
    assert result.judged.cycles == pytest.approx(shortest, rel=1e-3)
    assert next(one for one in result.remedies if one.name == "Repair the undercut").passed


def test_a_sweep_has_rows_on_both_sides_of_level_b():
    case = joint(e=0.5, load=(70, 0), fatigue__required_cycles=2.5e6)
    assert fatigue_fe.sweep(case, vary={"undercut": [0, 0.5, 0.9]}, jobs=1).to_polars()["ok"].to_list() == [
        True,
        True,
        False,
    ]


def test_a_fillets_toes_take_it_too():
    assert "undercut past level B" in [one.code for one in fatigue_fe.run(fillet(joint__undercut=0.8)).findings]


def test_a_crack_at_a_toe_needs_to_know_where_it_lies():
    with pytest.raises(fatigue_fe.InputError, match="may lie above the crack"):
        fatigue_fe.crack(joint(joint__undercut=0.3, crack={"at": "top_left", "depth": 1}))
