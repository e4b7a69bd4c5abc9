"""The verdict on a cracked joint, with every doubt at its worst."""

import pytest

import fatigue_fe
from tests.support import flush


def cracked(load=(100, 0), crack=(), **keys):
    return flush(length=60, load=load, crack={"at": "top", "depth": 1.5, "final_depth": 3} | dict(crack), **keys)


def codes(result):
    return [found.code for found in result.findings]


@pytest.mark.parametrize(
    ("factor", "margin"), [({"design_factor": 4}, 4), ({"allowable_damage": 0.25}, 4), ({"allowable_damage": 2}, 1)]
)
def test_either_spelling_of_a_margin_divides_the_growth_once(factor, margin):
    result = fatigue_fe.crack(cracked(support="fixed", fatigue=factor))
    assert result.judged.cycles == pytest.approx(result.life.cycles / margin, rel=0.02)
    assert result.inspection_interval.cycles == pytest.approx(result.judged.cycles / 2)


def test_a_crack_does_not_excuse_the_rest_of_its_toe():
    """The root fails on FAT 36, and the crack in it is too small to grow."""
    case = flush(length=60, e=1, load=(40, 0), joint__welded="one-side-unchecked", fatigue__required_cycles=1e6)
    sound = fatigue_fe.run(case)
    result = fatigue_fe.crack(case | {"crack": {"at": sound.life.location, "depth": 0.05, "final_depth": 1}})
    assert result.life.cycles is None and not result.passed
    assert result.judged.cycles == pytest.approx(sound.judged.cycles)
