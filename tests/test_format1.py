"""What was released as format 1 must keep opening, with every key and its meaning. Never regenerate these files."""

import inspect
import json
from fnmatch import fnmatch
from pathlib import Path

import pytest

import fatigue_fe
from tests.support import read_csv

STORED = Path(__file__).parent / "format1"
COMMANDS = {
    "run": "run joint.toml",
    "converge": "converge joint.toml --sizes 4,2,1 --order 3",
    "sweep": "sweep joint.toml --table survey.csv",
    "tolerance": "tolerance joint.toml --cycles 2e6",
    "life": "life life.toml",
    "weld-size": "weld size weld-size.toml",
    "weld-check": "weld check weld-check.toml",
    "consumables": "weld consumables consumables.toml",
    "chock": "chock chock.toml",
    "1.1/cruciform": "run 1.1/cruciform.toml",
    "1.1/stiffener": "run 1.1/stiffener.toml",
    "1.1/crack": "crack 1.1/crack.toml",
    "1.1/one-key": "tolerance 1.1/cruciform.toml --key load.max=10:100",
    "1.2/girth": "run 1.2/girth.toml",
    "1.2/conditions": "run 1.2/conditions.toml",
    "1.2/fracture": "crack 1.2/fracture.toml",
    "1.2/measured": "inspect 1.2/measured.toml",
}
# These follow the mesh, the machine or the wording. They must be there, and may hold anything.
FREE = {
    "version",
    "error",
    "mesh",
    "seconds",
    "unknowns",
    "toe_peak",
    "hot_spot",
    "envelope",
    "solves",
    "warnings",
    "conclusions",
    "steps",
    "formula",
    "remedy",
    "difference",
    "root_error",
    "growth",
    "samples",
    "sentence",
}
# Results that were wrong, each with its row in docs/format-1.md. Other tests hold the right values.
CORRECTED = [
    "1.2/conditions.toes.*_range*",  # of no cycle that the load has
    "1.2/conditions.toes.*.scf",
    "1.2/measured.measures",  # the bottom bead was graded as a root
    "1.2/girth.findings",  # it asked for the other sign, which is now solved
    "1.2/fracture.fracture.l*",  # its worst point was the closed end of the load, by a ρ of 0.25
    "1.2/fracture.fracture.toughness_ratio",
    "1.2/fracture.checks.1",
    "1.2/fracture.inspection_interval.*",  # its half ellipse was not judged in the corner of its offset
    "1.1/cruciform.remedies",  # it listed treatments that gain nothing
]


def assert_kept(stored, now, place):
    if any(fnmatch(place, corrected) for corrected in CORRECTED):
        assert type(now) is type(stored), place
    elif isinstance(stored, dict):
        assert stored.keys() <= now.keys(), place
        # Of sites that are equal by symmetry, the mesh decides which is named.
        symmetric = place.startswith("1.1/one-key.perfect_life")
        for key in stored.keys() - FREE - ({"location"} if symmetric else set()):
            assert_kept(stored[key], now[key], f"{place}.{key}")
    elif place.endswith(".defaulted"):  # a later release has more keys to default
        assert set(stored) <= set(now), place
    elif isinstance(stored, list):
        for number, (before, after) in enumerate(zip(stored, now, strict=True)):
            assert_kept(before, after, f"{place}.{number}")
    elif isinstance(stored, float):
        # Below the knee a life goes as the 22nd power of a stress that is good to 0.1 %.
        assert now == pytest.approx(stored, rel=0.025 if place.endswith("cycles") else 0.005, abs=1e-9), place
    else:
        assert now == stored, place


@pytest.mark.parametrize("name", COMMANDS)
def test_a_stored_input_gives_its_stored_result(cli, name):
    arguments = [STORED / word if word.endswith((".toml", ".csv")) else word for word in COMMANDS[name].split()]
    code, out, _ = cli(*arguments, "--json", "--out", "now")
    stored = json.loads((STORED / name / "result.json").read_text())
    assert code == (not stored["passed"])
    assert_kept(stored, json.loads(out), name)
    for table in (STORED / name).glob("table.csv"):
        assert read_csv(table)[0].keys() <= read_csv("now/table.csv")[0].keys()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "run",
        "life",
        "weld-size",
        "weld-check",
        "consumables",
        "chock",
        "1.1/cruciform",
        "1.1/stiffener",
        "1.1/crack",
        "1.2/girth",
        "1.2/conditions",
        "1.2/fracture",
    ],
)
def test_the_input_in_a_stored_result_runs_again(name):
    stored = json.loads((STORED / name / "result.json").read_text())
    command = getattr(fatigue_fe, stored["command"].replace(" ", "_"))
    assert_kept(stored, command(STORED / name / "result.json").model_dump(mode="json"), name)
    for key in ("defaulted", "remedies"):  # in the input alone, every default counts as typed
        stored.pop(key, None)
    assert_kept(stored, command(stored["input"]).model_dump(mode="json"), name)


def test_a_stored_field_opens():
    plotter = fatigue_fe.view(STORED / "run")
    assert plotter.actors["top_left label"].input.startswith("top_left (critical)")
    plotter.close()


@pytest.mark.parametrize("release", ["", "1.1", "1.2"])
def test_the_released_functions_keep_their_arguments(release):
    for name, arguments in json.loads((STORED / release / "api.json").read_text()).items():
        assert name in fatigue_fe.__all__
        assert set(arguments) <= set(inspect.signature(getattr(fatigue_fe, name)).parameters)
