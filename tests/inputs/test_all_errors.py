"""One refusal names every fault of a case file."""

import tomllib

import pytest

import fatigue_fe
from tests.support import CASES, DECK


def refusal(command, case):
    with pytest.raises(fatigue_fe.InputError) as error:
        command(case)
    return str(error.value)


def test_the_faults_of_several_tables_come_at_once_and_a_misspelt_key_only_once():
    case = tomllib.loads(DECK.read_text())
    case["joint"]["left"] = {"thicknes": 14, "length": 400}
    case["joint"]["cap"]["width"] = "wide"
    case["load"]["support"] = "fixd"
    case["fatigue"]["required_cycles"] = -1
    faults = refusal(fatigue_fe.run, case).split(" Also: ")
    keys = ["joint.left.thicknes ", "joint.cap.width", "load.support", "fatigue.required_cycles"]
    assert (len(faults), [key for key in keys if not any(key in one for one in faults)]) == (4, [])


def test_a_main_engine_is_told_all_that_its_thrust_needs():
    case = tomllib.loads((CASES / "main-engine.toml").read_text())
    keys = ["machine.thrust_height", "machine.centre_of_gravity", "bolts.groups", "bolts.segments"]
    for table, name in (key.split(".") for key in keys):
        del case[table][name]
    case["bolts"]["count"] = 16
    message = refusal(fatigue_fe.chock, case)
    assert [key for key in keys if key not in message] == []
