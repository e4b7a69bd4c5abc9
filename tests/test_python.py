"""The package as a researcher uses it."""

import pickle
import pydoc
import textwrap

import nbformat
import pandas
import polars
import pytest
from nbclient import NotebookClient

import fatigue_fe
from tests.support import CASES, DECK, ROOT, joint

SEAMS = {"seam": ["007", "=B"], "eccentricity": [0.5, 3], "angle": [0.1, 0.2]}


@pytest.mark.parametrize("table", [SEAMS, polars.DataFrame(SEAMS), pandas.DataFrame(SEAMS).set_index("seam")])
def test_a_table_in_memory_gives_rows_in_memory(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = fatigue_fe.sweep(DECK, table=table, jobs=1)
    second = fatigue_fe.run(DECK, set={"eccentricity": 3, "angle": 0.2}).life.cycles
    for frame in (result.to_polars(), pickle.loads(pickle.dumps(result)).to_pandas()):
        assert (list(frame["seam"]), list(frame["passed"])) == (SEAMS["seam"], ["pass", "fail"])
        assert frame["cycles"][1] == pytest.approx(second, rel=1e-6)
    assert list(tmp_path.iterdir()) == []


def test_a_load_and_a_schedule_may_be_tables_in_memory():
    found = fatigue_fe.life({"load": {"blocks": {"range": [100.0], "cycles": [1000]}}, "fatigue": {"fat": 100}})
    assert found.life.damage == pytest.approx(1000 / 2e6)
    welds = polars.DataFrame({"rule": ["abs"], "thickness": [8], "factor": [0.25]})
    assert fatigue_fe.weld_size(welds).to_polars()["thickness"].to_list() == [8]


def test_polars_reads_a_table_whose_floats_start_whole(tmp_path):
    fatigue_fe.sweep(DECK, vary={"load.max": [40, 40.5], "fatigue.fat": "51:200:150"}, out=tmp_path, jobs=1)
    assert polars.read_csv(tmp_path / "table.csv")["load.max"].unique().sort().to_list() == [40, 40.5]


def test_a_result_stands_for_its_case_and_shows_itself():
    result = fatigue_fe.run(joint(title="<b>", fatigue__required_cycles=1e9))
    assert fatigue_fe.run(result) == result
    fatigue_fe.view(result).close()
    assert isinstance(result, fatigue_fe.RunResult)
    assert repr(result).startswith("<RunResult: FAILED")
    assert len(str(result)) < 200
    assert [words in result._repr_html_() for words in ("Fails", "<table", "<img")] == [True] * 3


@pytest.mark.parametrize("name", [name for name in fatigue_fe.__all__ if name != "__version__"])
def test_each_public_name_has_an_example_and_those_of_the_functions_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public, names = getattr(fatigue_fe, name), {"fatigue_fe": fatigue_fe}
    assert "Example:" in pydoc.render_doc(public)
    if name.islower():
        exec(textwrap.dedent(public.__doc__.partition("Example:")[2]), names)
    if hasattr(result := names.get("result"), "checks"):
        assert "Units are mm" in public.__doc__
        assert "border" in result._repr_html_()
        assert len(repr(result)) < 400


def test_the_notebook_runs_in_a_real_kernel():
    notebook = nbformat.read(ROOT / "docs/survey.ipynb", 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": ROOT / "docs"}}).execute()
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})]
    assert {"text/html", "image/png"} <= set(shown)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", DECK, "--set", "load.max", "50"], "Type: --set load.max=50"),
        (["run", DECK, "--set", "thickness=9"], "joint.left.thickness or joint.right.thickness"),
        (["run", CASES / "generator.toml"], "Type: fatigue-fe chock"),
        (["run", CASES / "bracket.toml"], "Type: fatigue-fe weld check"),
        (["run", DECK, "--set", "load.membrane=9"], "Choose from"),
    ],
)
def test_the_command_line_says_what_to_type(cli, arguments, words):
    code, _, err = cli(*arguments)
    assert (code, words in err) == (2, True), err
