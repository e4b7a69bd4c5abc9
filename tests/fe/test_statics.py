"""The check of statics must see a load that does not arrive, and pass one that does."""

from dataclasses import replace

import pytest

import fatigue_fe
from fatigue_fe import AnalysisError
from fatigue_fe.fe import elasticity
from tests.support import fillet, girth, joint

UNEQUAL = {"joint__left__thickness": 14, "joint__alignment": "top", "e": 1, "angle": 3}
JOINTS = {
    **{
        support: joint(support=support, **UNEQUAL)
        for support in ("pinned", "fixed", "cantilever", "gripped", "bending")
    },
    "straightened": joint(support="cantilever", analysis__straightening=True, **UNEQUAL),
    "cone": girth(**UNEQUAL | {"joint__left__thickness": 26}),
    "restrained": fillet(e=2, joint__cross__restrained=True),
}


@pytest.mark.parametrize("name", JOINTS)
def test_a_sound_solve_balances(name):
    assert fatigue_fe.run(JOINTS[name]).statics.error < 1e-4


def test_grips_that_close_under_no_load_balance():
    case = joint(support="gripped", e=1, angle=1, load=(0, 0), analysis__straightening=True)
    assert fatigue_fe.run(case).statics.error < 1e-4


def lose(monkeypatch, share, of):
    sound = elasticity.build_supports

    def faulty(space, restraint):
        supports = sound(space, restraint)
        return replace(supports, force=(1 - share) * supports.force) if restraint in of else supports

    monkeypatch.setattr(elasticity, "build_supports", faulty)


@pytest.mark.parametrize("name", JOINTS)
def test_a_load_that_is_two_percent_short_gives_no_result(name, monkeypatch):
    lose(monkeypatch, 0.02, ("pinned", "fixed", "cantilever", "gripped", "bending", "tube"))
    with pytest.raises(AnalysisError, match="by 2 %"):
        fatigue_fe.run(JOINTS[name])


def test_a_lost_share_of_the_bending_beside_a_membrane_stress_is_reported(monkeypatch):
    lose(monkeypatch, 0.005, ("bending",))
    case = joint(load__bending={"ratio": 0.3})
    assert fatigue_fe.run(case).statics.error == pytest.approx(0.005, rel=1e-3)
    levels = fatigue_fe.converge(case, sizes=[4, 2], order=2).levels
    assert [level.statics.error for level in levels] == pytest.approx([0.005] * 2, rel=1e-3)
