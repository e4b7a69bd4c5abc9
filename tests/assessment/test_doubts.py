"""A doubt that could overturn a pass fails it."""

import json

import numpy as np
import pytest
from hypothesis import given, settings

import fatigue_fe
from fatigue_fe.assessment.stress import solve
from fatigue_fe.output.files import result_json
from tests.support import joint, joints

SQUEEZED = joint(8, 250, angle=0.8, load=(0, -30))


def failing(result):
    return [check.name for check in result.checks if not check.passed]


def test_a_pass_that_straightening_would_overturn_fails():
    linear, true = (fatigue_fe.run(SQUEEZED, set={"analysis.straightening": on}).life.cycles for on in (False, True))
    assert true < 0.5 * linear
    assert fatigue_fe.run(SQUEEZED).passed
    doubted = fatigue_fe.run(SQUEEZED, set={"fatigue.required_cycles": 1.01 * true})
    assert failing(doubted) == ["Life in doubt: straightening would raise the stress"]
    assert "analysis.straightening = true" in doubted.checks[1].remedy
    safe = fatigue_fe.run(SQUEEZED, set={"fatigue.required_cycles": 0.1 * true})
    assert (safe.passed, len(safe.checks)) == (True, 1)


def test_a_linear_run_past_buckling_fails():
    result = fatigue_fe.run(SQUEEZED, set={"load.min": -90, "fatigue.required_cycles": 10})
    assert failing(result) == ["Life in doubt: past buckling"]


def test_an_unmet_tolerance_fails_only_where_its_error_spans_the_margin(monkeypatch):
    monkeypatch.setattr(solve, "FINEST", 1.0)
    monkeypatch.setattr(solve, "MARGIN", 100.0)
    case = joint(cap=(16, 8), e=1, support="bending")
    result = fatigue_fe.run(case)
    narrow, wide = (result.life.cycles * (1 - share * result.error) for share in (1, 4))
    assert failing(fatigue_fe.run(case, set={"fatigue.required_cycles": narrow})) == [
        "Life in doubt: tolerance not met"
    ]
    assert fatigue_fe.run(case, set={"fatigue.required_cycles": wide}).passed


@pytest.mark.slow
def test_a_toe_that_turns_back_takes_its_life_from_its_true_range():
    case = joint(4, 200, (8, 1.2), (4, 0.8), 0, 3, load=(200, 0), analysis__straightening=True)
    case["fatigue"] = {"curve": "custom", "fat": 100, "custom": {}}
    path = [
        fatigue_fe.run(case, set={"load.max": load}).toes["bottom_left"].hot_spot_max for load in range(10, 201, 10)
    ]
    toe = fatigue_fe.run(case).toes["bottom_left"]
    assert np.ptp([0, *path]) > 1.2 * toe.hot_spot_range
    assert 100 * (2e6 / toe.cycles) ** (1 / 3) == pytest.approx(np.ptp([0, *path]), rel=0.003)


def test_the_input_of_a_result_is_the_case_again(tmp_path):
    (tmp_path / "log.csv").write_text("stress\n0\n100\n0\n")
    (tmp_path / "case.toml").write_text('[load]\nhistory = "log.csv"\n')
    result = fatigue_fe.life(tmp_path / "case.toml", out=tmp_path / "out")
    assert result.input.load.history == "log.csv"
    for again in (result.input, tmp_path / "out/result.json"):
        assert fatigue_fe.life(again).life == result.life
    constant = fatigue_fe.life({"load": {"max": 100, "min": 0}})
    blocks = {"load": {"blocks": [{"range": 100, "cycles": 1}]}}
    for again in (constant.input, json.loads(result_json(constant))):
        assert fatigue_fe.life(again, set=blocks).life.cycles == pytest.approx(1e6)


@pytest.mark.slow
@settings(max_examples=6)
@given(joints())
def test_any_valid_joint_goes_through_every_command_to_json(case):
    case = case | {"fatigue": {"required_cycles": 1e5}}
    commands = {
        "run": {},
        "life": {},
        "converge": {"sizes": [case["joint"]["left"]["thickness"] / n for n in (3, 6)], "order": 2},
        "sweep": {"vary": {"load.max": [50, 100]}, "jobs": 1},
        "tolerance": {},
    }
    found = {name: json.loads(result_json(getattr(fatigue_fe, name)(case, **own))) for name, own in commands.items()}
    assert [result["command"] for result in found.values()] == list(commands)
    lives = [found["sweep"]["worst"]["cycles"], found["tolerance"]["life"]["cycles"]]
    assert lives == pytest.approx([found["run"]["life"]["cycles"]] * 2, rel=1e-6)
    assert (found["life"]["life"]["cycles"], len(found["converge"]["levels"])) == (pytest.approx(2e6), 2)


def test_each_check_has_a_code_that_does_not_hold_its_wording():
    keys = {"fatigue.required_cycles": 1e6, "quality.required": "D"}
    result = fatigue_fe.run(SQUEEZED, set=keys | {"load.min": -150, "load.max": -149})
    assert list(dict.fromkeys(check.code for check in result.checks)) == ["fatigue life", "life in doubt", "quality"]
    assert [limit.code for limit in result.fabrication_limits[-2:]] == ["offset by C", "offset by D"]
    perfect = fatigue_fe.tolerance(joint(), cycles=5e6).checks[0]
    assert (perfect.code, perfect.name) == ("fatigue life", "Life of the perfect joint")
