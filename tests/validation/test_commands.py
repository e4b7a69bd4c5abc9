"""A known answer from each command, as it is typed. `.ci/floor-check` also runs these on the oldest libraries."""

import json
import re
import urllib.request

import numpy as np
import pytest
import tomli_w
from PIL import Image

from tests.support import flush, joint, read_csv, served
from tests.validation.references import STORED

OFFSET, OFFSET_STRESS = joint(e=1), 137.62  # MPa at its worst toe, by NGSolve at order 5


def answer(cli, command, case, *flags):
    """The command's JSON. It has also written its report."""
    with open("case.toml", "wb") as file:
        tomli_w.dump(case, file)
    code, out, err = cli(*command.split(), "case.toml", *flags, "--json", "--report", "--out", "out")
    assert code == 0, err
    with open("out/report.html", encoding="utf-8") as report:
        assert "Checked by" in report.read()
    return json.loads(out)


@pytest.mark.parametrize(
    "name",
    [
        "1 degree kink, straightening",
        "Crack at a butt's toe",
        "Weibull on DNV D",
        "Ten fillets by ABS and DNV",
        "Side welds",
        "V groove",
        "Chocks of a two-stroke main engine",
    ],
)
def test_a_stored_reference(cli, name):
    (reference,) = (entry for entry in STORED if entry["name"] == name)
    result = answer(cli, reference["command"].replace("_", " "), reference["case"])
    for key, (value, tolerance) in reference["expect"].items():
        found = result
        for part in key.split("."):
            found = found[int(part) if isinstance(found, list) else part]
        assert found == pytest.approx(value, abs=tolerance), key


def test_run(cli):
    life = answer(cli, "run", OFFSET, "--set", "load.max=200")["life"]
    assert life["cycles"] == pytest.approx(2e6 * (100 / (2 * OFFSET_STRESS)) ** 3, rel=0.003)


def test_converge(cli):
    limit = answer(cli, "converge", OFFSET, "--sizes", "4,2,1")["hot_spot"]["limit"]
    assert limit == pytest.approx(OFFSET_STRESS, rel=0.001)


def test_sweep(cli):
    answer(cli, "sweep", OFFSET, "--vary", "eccentricity=0,1")
    ranges = [float(row["hot_spot_range"]) for row in read_csv("out/table.csv")]
    assert ranges == pytest.approx([111.38, OFFSET_STRESS], rel=0.001)  # NGSolve


def test_tolerance(cli):
    limit = answer(cli, "tolerance", joint(), "--cycles", "5e5")["eccentricity"]["max"]
    assert limit == pytest.approx(1.79612, rel=0.01)  # NGSolve


def test_inspect(cli):
    result = answer(cli, "inspect", joint(e=1, load=None))
    # The offset tilts the 28° flank of the cap to 32°, past level B. FAT 100 is the range that lasts 2e6 cycles.
    assert (result["level"], result["nominal_class"]) == ("C", pytest.approx(100**2 / OFFSET_STRESS, rel=0.001))


def test_export_and_view(cli, tmp_path):
    (tmp_path / "case.toml").write_text(tomli_w.dumps(flush(support="bending")))
    assert cli("export", "case.toml", "deck.inp")[0] == cli("view", "case.toml", "--save", "field.png")[0] == 0
    stresses = dict(re.findall(r"^(\w+)_LEFT_NEAR (\S+)$", (tmp_path / "deck.inp").read_text(), re.M))
    assert (float(stresses["TOP"]), float(stresses["BOTTOM"])) == pytest.approx((100, -100), rel=1e-4)
    column = np.asarray(Image.open(tmp_path / "field.png"), dtype=int)[100:650, 700]
    warmth = column[:, 0] - column[:, 2]
    assert warmth.argmax() < warmth.argmin() and warmth.max() > 50 and warmth.min() < -50  # red above, blue below


def test_new_and_schema(cli):
    assert cli("new", "life", "life.toml")[0] == 0
    code, out, _ = cli("life", "life.toml", "--json", "--set", "load={max=100,min=0}", "--set", "fatigue={fat=100}")
    assert (code, json.loads(out)["life"]["cycles"]) == (0, pytest.approx(2e6))
    assert json.loads(cli("schema", "life")[1])["required"] == ["load"]


def test_serve():
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with served() as address, fetch(f"{address}api/run", json.dumps(OFFSET).encode()) as response:
        assert json.load(response)["life"]["stress_range"] == pytest.approx(OFFSET_STRESS, rel=0.001)
