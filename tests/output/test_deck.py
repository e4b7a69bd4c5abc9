"""The exported deck, run by the real CalculiX."""

import re
import subprocess

import pytest

import fatigue_fe
from fatigue_fe import InputError
from tests.support import DECK, fillet, girth, joint

CASES = {
    "butt": joint(e=1, angle=0.5, support="fixed"),
    "taper": joint(
        e=1, joint__left__thickness=20, joint__alignment="bottom", joint__taper=4, load=(-40, -60), length=150
    ),
    "bent": joint(e=1, support="bending"),
    "gripped and straightened": joint(e=0.5, angle=0.5, support="gripped", analysis__straightening=True),
    "membrane and bending": joint(e=1, support="fixed", load__bending={"at_max": -70, "at_min": 0}),
    "girth": girth(e=1.5, angle=2, joint__left__thickness=26, joint__taper=4),
    "cruciform": fillet(e=3, joint__weld__penetration=2),
    "bulkhead": fillet(e=3, upright=(12, 200), joint__cross__restrained=True, analysis__read_out="dnv"),
    "stiffener": fillet("stiffener", angle=0.3, support="cantilever"),
}


def surface_stresses(deck):
    """By node set, from CalculiX's own file."""
    subprocess.run(["ccx", deck.stem], cwd=deck.parent, check=True, capture_output=True)
    block = deck.with_suffix(".frd").read_text().rpartition(" -4  STRESS")[2].partition("\n -3")[0]
    rows = (line for line in block.splitlines() if line.startswith(" -1"))
    stress = {int(row[3:13]): float(row[13:25]) + float(row[25:37]) for row in rows}
    return {name: stress[int(node)] for name, node in re.findall(r"\*NSET, NSET=(\w+)\n(\d+)", deck.read_text())}


@pytest.mark.parametrize("name", CASES)
def test_calculix_finds_our_stresses(tmp_path, name):
    deck, toes = fatigue_fe.export(CASES[name], tmp_path / "joint.inp"), fatigue_fe.run(CASES[name]).toes
    found, largest = surface_stresses(deck), max(abs(toe.hot_spot_max) for toe in toes.values())
    heading = {name: float(value) for name, value in re.findall(r"^(\w+_(?:NEAR|FAR)) (\S+)$", deck.read_text(), re.M)}
    assert found == pytest.approx(heading, abs=0.005 * largest)
    near, far = (1.5, -0.5) if name == "bulkhead" else (1.67, -0.67)
    for toe, ours in toes.items():
        theirs = near * found[f"{toe.upper()}_NEAR"] + far * found[f"{toe.upper()}_FAR"]
        assert theirs == pytest.approx(ours.hot_spot_max, abs=0.005 * largest)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"crack": {"at": "top_left", "depth": 1}}, "crack"),
        (
            {"analysis__notch": True, "imperfection": [{"type": "undercut", "toe": "top_left", "depth": 0.3}]},
            "imperfection",
        ),
        ({"load": None, "load__blocks": [{"range": 50, "cycles": 10}]}, "load.blocks"),
    ],
)
def test_what_a_deck_cannot_hold_is_refused_by_name(tmp_path, keys, named):
    with pytest.raises(InputError, match=f"{named} cannot go in a deck"):
        fatigue_fe.export(joint(**keys), tmp_path / "joint.inp")
    assert list(tmp_path.iterdir()) == []


def test_a_title_is_no_keyword_and_an_edited_deck_is_never_replaced(tmp_path):
    deck = fatigue_fe.export(DECK, tmp_path / "deck.inp")
    fatigue_fe.export(DECK, deck, set={"title": "Ärger\n*INCLUDE, INPUT=other"})
    assert not re.search(r"^\*INCLUDE", deck.read_text(), re.M)
    deck.write_text(edited := deck.read_text().replace("*ELASTIC", "** mine\n*ELASTIC"))
    with pytest.raises(InputError, match="exists already"):
        fatigue_fe.export(DECK, deck)
    assert deck.read_text() == edited


def test_a_deck_with_no_load_says_so(tmp_path, caplog):
    fatigue_fe.export(joint(load=(0, -50)), tmp_path / "deck.inp")
    assert "holds no load" in caplog.text
