"""Cases and helpers that many tests share."""

import csv
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import validate
from fatigue_fe.inputs.source import read_source

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
DECK = CASES / "deck-butt.toml"
PROGRAM = str(Path(sys.executable).with_name("fatigue-fe"))
E, NU = 210_000, 0.3
PLATE_MODULUS = E / (1 - NU**2)


def joint(t=10, length=250, cap=(16, 2), root=(8, 1), e=0, angle=0, support="pinned", load=(100, 0), **keys):
    """Further keys are dotted, with __ for the dot. A load of None leaves the kind of load to them."""
    plate = {"thickness": t, "length": length}
    beads = {name: {"width": width, "height": height} for name, (width, height) in (("cap", cap), ("root", root))}
    case = {
        "joint": {"left": plate, "right": plate, **beads},
        "misalignment": {"eccentricity": e, "angle": angle},
        "load": ({"type": "bending"} if support == "bending" else {"support": support})
        | ({"max": load[0], "min": load[1]} if load else {}),
    }
    return dict(read_source(case, {key.replace("__", "."): value for key, value in keys.items()}).data)


def flush(t=10, **keys):
    return joint(t, cap=(t, 0), root=(t, 0), **keys)


def girth(t=20, diameter=400, cap=(22, 2), root=(8, 1), **keys):
    tube = {
        "type": "girth",
        "diameter": diameter,
        "left": {"thickness": t},
        "right": {"thickness": t},
        "welded": "both-sides",
    }
    tube = {f"joint__{name}": value for name, value in tube.items()}
    keys = tube | {"load__support": None} | keys
    return joint(
        t, cap=cap, root=root, **{name: value for name, value in keys.items() if value or name != "joint__welded"}
    )


def slow_but(quick, names):
    """Parameters for a test, of which `make test` runs only the quick ones."""
    assert set(quick) <= set(names)
    return [name if name in quick else pytest.param(name, marks=pytest.mark.slow) for name in names]


def per_toe(result, key="hot_spot_max"):
    return np.array([getattr(toe, key) for toe in result.toes.values()])


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@st.composite
def joints(draw, supports=("pinned", "fixed", "cantilever", "gripped", "bending")):
    """Valid joints from 3 to 100 mm, and from 8 to 300 thicknesses long, with beads from flush to half round."""

    def between(low, high):
        return low + (high - low) * draw(st.integers(0, 1000)) / 1000

    t = 3 * (100 / 3) ** between(0, 1)
    other = draw(st.sampled_from([1, 1, 1.2, 2])) * t
    slenderness = 8 * (300 / 8) ** between(0, 1)
    widths = t * between(0.7, 2.5), t * between(0.3, 1.5)
    cap, root = ((width, width * between(0, 0.5)) for width in widths)
    case = joint(t, slenderness * t, cap, root, t * between(-0.3, 0.3), between(-3, 3), draw(st.sampled_from(supports)))
    case["joint"] |= {
        draw(st.sampled_from(["left", "right"])): {"thickness": other, "length": slenderness * other},
        "alignment": draw(st.sampled_from(["centre", "top", "bottom"])),
        "taper": draw(st.sampled_from([None, 3, 4])),
    }
    try:
        validate(JointCase, case).outlines()
    except InputError:
        assume(False)
    return case


def fillet(
    kind="cruciform", t=12, length=300, upright=(12, 60), leg=8, e=0, angle=0, support="fixed", load=(100, 0), **keys
):
    case = joint(t, length, e=e, angle=angle, support=support, load=load)
    part = {"cross" if kind == "cruciform" else kind: {"thickness": upright[0], "height": upright[1]}}
    case["joint"] = {
        "type": kind,
        "left": case["joint"]["left"],
        "right": case["joint"]["right"],
        "weld": {"leg": leg},
    } | part
    return dict(read_source(case, {key.replace("__", "."): value for key, value in keys.items()}).data)


def random_fillet(seed):
    """From 5 to 60 mm, with any support, penetration and pair of legs."""
    draw = np.random.default_rng(seed)
    t, between = 5 * 12 ** draw.random(), draw.uniform
    support = str(draw.choice(["pinned", "fixed", "cantilever", "gripped", "bending"]))
    upright, leg = (t * between(0.6, 2), t * between(6, 30)), t * between(0.3, 1)
    keys = {"joint__weld__cross_leg": leg * float(draw.choice([1, 1, 0.7, 1.4]))}
    keys["joint__weld__penetration"] = [0, 0, between(0, 0.45) * min(t, upright[0]), "full"][draw.integers(4)]
    if kind := draw.random() < 0.65:
        keys |= {"joint__cross__restrained": draw.random() < 0.4, "e": t * between(-0.5, 0.5)}
        keys["joint__right__thickness"] = t * float(draw.choice([1, 1, 1.3]))
    else:
        keys["joint__stiffener__sides"] = str(draw.choice(["top", "both"]))
    name, length = "cruciform" if kind else "stiffener", t * between(8, 60)
    return fillet(name, t, length, upright, leg, angle=between(-2, 2), support=support, **keys)


@contextmanager
def served(*arguments, ending=signal.SIGTERM):
    command = [PROGRAM, "serve", *arguments, "--port=0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.send_signal(ending)


def chromium(playwright):
    flags = ["--disable-background-networking", "--disable-component-update"]
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium") or shutil.which("chromium-browser"), args=flags
    )


def life_of_table(folder, key, text, required=1e-6, **load):
    """The result of `life` on FAT 100 with one slope of 3, for a load whose `key` names a file with this text."""
    (folder / "table.csv").write_text(text, encoding="utf-8")
    curve = {"curve": "custom", "fat": 100, "custom": {"slope": 3}}
    keys = {
        f"load.{name.replace('__', '.')}": value for name, value in ({key: str(folder / "table.csv")} | load).items()
    }
    return fatigue_fe.life({"fatigue": curve | ({"required_repeats": required} if required else {})}, set=keys)
