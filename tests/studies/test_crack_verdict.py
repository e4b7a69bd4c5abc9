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
