"""A new joint or family of curves cannot pass by saying nothing."""

import pytest

import fatigue_fe
from fatigue_fe.fatigue.family import CurveFamily
from fatigue_fe.inputs.kinds import kinds_in
from fatigue_fe.joint.choice import JOINTS
from fatigue_fe.joint.model import Joint
from tests.support import joint


@pytest.mark.parametrize(
    ("base", "missing"),
    [
        (
            Joint,
            ["refused_keys", "shell_buckling_stress", "offset_limits", "weld_measures", "has_roots", "angle_is_design"],
        ),
        (CurveFamily, ["keys_taken", "varying_damage", "plain_face", "throat", "one_sided_root"]),
    ],
)
def test_a_kind_is_told_all_that_it_has_not_declared(tmp_path, monkeypatch, base, missing):
    package = tmp_path / f"trial_{base.__name__}"
    package.mkdir()
    source = f"from {base.__module__} import {base.__name__}\nclass Trial({base.__name__}): pass"
    (package / "trial.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(TypeError, match="Trial must declare") as raised:
        kinds_in(package.name, base)
    assert [name for name in missing if name not in str(raised.value)] == []


def test_a_joint_with_no_weld_measures_is_given_no_level(monkeypatch):
    monkeypatch.setattr(JOINTS["butt"], "weld_measures", lambda *_: [])
    for command, case in (("inspect", joint(load=None)), ("run", joint(quality__required="D"))):
        with pytest.raises(fatigue_fe.InputError, match="no weld measures to grade"):
            getattr(fatigue_fe, command)(case)
