"""The limits are those of ISO 5817 and IACS Rec. 47, worked by hand for plates of 10 and 12 mm."""

import numpy as np
import pytest

import fatigue_fe
from tests.support import fillet, flush, girth, joint, per_toe, read_csv

UNDERCUT = {"analysis__notch": True, "imperfection": [{"type": "undercut", "toe": "top_left", "depth": 0.3}]}


@pytest.mark.parametrize(
    ("case", "rule", "key", "limit"),
    [
        (joint(cap=(20, 1), root=(20, 1)), "B", "misalignment.eccentricity", 1),
        (joint(), "iacs-other", "misalignment.eccentricity", -2),
        (girth(40, 900, (40, 1), (40, 1)), "B", "misalignment.eccentricity", 2),
        (fillet(), "iacs", "misalignment.eccentricity", 3.999),
        (joint(), "C", "joint.cap.height", 3.4),
        (joint(), "B", "joint.cap.height", 8 * np.tan(np.radians(15))),
        (joint(joint__welded="one-side"), "B", "joint.root.height", 2.6),
        (joint(**UNDERCUT), "C", "imperfection.0.depth", 0.5),
        (fillet(), "B", "joint.weld.cross_leg", 10.4529),
    ],
)
def test_a_required_quality_is_a_check_in_a_run_and_in_each_row(case, rule, key, limit, tmp_path):
    case, values = case | {"quality": {"required": rule}}, [0.999 * limit, 1.002 * limit]
    assert [fatigue_fe.run(case, set={key: value}).passed for value in values] == [True, False]
    assert not fatigue_fe.sweep(case, vary={key: values}, out=tmp_path, jobs=1).passed
    assert [row["passed"] for row in read_csv(tmp_path / "table.csv")] == ["pass", "fail"]


def test_what_is_not_graded_meets_no_level():
    pore = {"analysis__notch": True, "imperfection": [{"type": "pore", "x": 0, "y": 0, "diameter": 1}]}
    for case in (joint(3, cap=(8, 0.5), root=(4, 0.3)), joint(**pore)):
        assert [fatigue_fe.run(case, set={"quality.required": rule}).passed for rule in ("D", "iacs")] == [False, True]
    assert not fatigue_fe.crack(flush(crack={"at": "top", "depth": 1}, quality__required="D")).passed


def test_a_profile_on_an_arc_is_that_arc():
    along = np.linspace(0, 16, 33)
    profile = np.c_[along, np.sqrt(17**2 - (along - 8) ** 2) - 15].tolist()
    arc, drawn = (
        fatigue_fe.run(joint(e=1, analysis__notch=True, **keys)) for keys in ({}, {"joint__cap": {"profile": profile}})
    )
    for stress in ("hot_spot_range", "notch_range"):
        assert per_toe(drawn, stress) == pytest.approx(per_toe(arc, stress), rel=0.005)
    assert fatigue_fe.run(drawn.model_dump()["input"]).life == drawn.life
