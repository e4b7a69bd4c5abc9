"""The package as a researcher uses it."""

import gc
import inspect
import pickle
import pydoc
import textwrap
from copy import deepcopy

import meshio
import nbformat
import pandas
import polars
import pytest
from nbclient import NotebookClient

import fatigue_fe
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.reports.run import field_of
from tests.support import CASES, DECK, ROOT, fillet, joint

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


def test_typed_cells_are_not_guessed_again():
    columns = {
        "drawing": ["1.234.567", "2.345.678"],
        "row": ["007", "010"],
        "frame": [52, 54],
        "offset": [1.125, pandas.NA],
    }
    result = fatigue_fe.sweep(DECK, table=pandas.DataFrame(columns, index=["fore", "aft"]), jobs=1)
    assert result.worst.values == {"misalignment.eccentricity": 1.125}
    assert 'position 1, column "offset": has no value' in result.failed_rows[0].cause
    rows = result.to_pandas()
    assert [list(rows[name]) for name in ("index", "row (label)", "frame")] == [
        ["fore", "aft"],
        ["007", "010"],
        [52, 54],
    ]


def test_ok_is_false_for_a_row_that_fails_or_has_no_result():
    rows = fatigue_fe.sweep(DECK, table={"seam": list("ABC"), "eccentricity": [0.5, 3, None]}, jobs=1).to_pandas()
    assert (rows.ok.dtype, rows.ok.tolist()) == (bool, [True, False, False])
    with pytest.raises(TypeError):
        rows.passed.all()
    welds = {"rule": ["abs"] * 2, "thickness": [12, 12], "factor": [0.25] * 2, "leg": [4.5, 4]}
    assert fatigue_fe.weld_size(welds).to_polars()["ok"].to_list() == [True, False]


def test_a_run_gives_its_sites_as_a_table():
    result = fatigue_fe.run(fillet())
    rows = result.to_pandas().set_index(["site", "location"])
    assert rows.loc["toe", "stress_range"].to_dict() == {name: toe.hot_spot_range for name, toe in result.toes.items()}
    assert rows.loc["root", "cycles"].to_dict() == {name: root.cycles for name, root in result.roots.items()}


def test_a_table_in_memory_lasts_as_long_as_its_result(tmp_path):
    clock = pandas.date_range("2026-01-01", periods=4, freq="s")
    result = fatigue_fe.life({"load": {"history": pandas.DataFrame({"stress": [0, 50, -30, 10]}, clock)}}, out=tmp_path)
    damage, pickled = result.life.damage, pickle.dumps(result)
    assert [one.used_as for one in result.tables[0].columns] == ["clock", "stress"]
    del result
    gc.collect()
    with pytest.raises(fatigue_fe.InputError, match="Give the table again"):
        fatigue_fe.life(tmp_path / "result.json")
    assert fatigue_fe.life(pickle.loads(pickled)).life.damage == damage


def test_a_load_and_a_schedule_may_be_tables_in_memory():
    found = fatigue_fe.life({"load": {"blocks": {"range": [100.0], "cycles": [1000]}}, "fatigue": {"fat": 100}})
    assert found.life.damage == pytest.approx(1000 / 2e6)
    welds = polars.DataFrame({"rule": ["abs"], "thickness": [8], "factor": [0.25]})
    assert fatigue_fe.weld_size(welds).to_polars()["thickness"].to_list() == [8]


def test_polars_reads_a_table_whose_floats_start_whole(tmp_path):
    fatigue_fe.sweep(DECK, vary={"load.max": [40, 40.5], "fatigue.fat": "51:200:150"}, out=tmp_path, jobs=1)
    assert polars.read_csv(tmp_path / "table.csv")["load.max"].unique().sort().to_list() == [40, 40.5]


def test_a_result_stands_for_its_case_and_shows_itself():
    result = fatigue_fe.run(joint(fatigue__required_cycles=1e9))
    assert fatigue_fe.run(result) == result
    fatigue_fe.view(result).close()
    assert isinstance(result, fatigue_fe.RunResult)
    assert repr(result).startswith("<RunResult: FAILED")
    assert len(str(result)) < 200
    assert [words in result._repr_html_() for words in ("Fails", "<table", "<img")] == [True] * 3


def test_a_users_text_stays_text_in_a_cell():
    seams = {"<u>seam": ["<i>A", "B"], "eccentricity": [3, 0.5]}
    welds = {"weld": [{"name": "<i>A", "rule": "abs", "thickness": 8, "factor": 0.25}]}
    for result in (fatigue_fe.sweep(DECK, table=seams, jobs=1), fatigue_fe.weld_size(welds)):
        cell = result._repr_html_()
        assert ("&lt;i&gt;A" in cell, "<i>" in cell, "<u>" in cell) == (True, False, False)
    warned = fatigue_fe.weld_size(welds).model_copy(update={"warnings": ["<s>"]})._repr_html_()
    assert ("&lt;s&gt;" in warned, "<s>" in warned) == (True, False)


def write_tables(folder, peak, kink):
    (folder / "log.csv").write_text(f"stress\n0\n{peak}\n0\n")
    heights = "".join(f"{x},{max(x, 0) * kink}\n" for x in range(-240, 241, 40))
    (folder / "heights.csv").write_text(f"x,height\n{heights}")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("run", {}),
        ("run", {"analysis__straightening": True}),
        ("inspect", {}),
        ("tolerance", {}),
        ("crack", {"crack": {"at": "top_left", "depth": 1, "final_depth": 2}}),
    ],
)
def test_a_cell_shows_its_result_whatever_becomes_of_the_files(tmp_path, command, keys):
    case = joint(load=None, load__history=str(tmp_path / "log.csv"), **keys)
    case |= {"misalignment": {"heights": str(tmp_path / "heights.csv")}, "fatigue": {"required_cycles": 1e5}}
    write_tables(tmp_path, 50, 0.002)
    result = getattr(fatigue_fe, command)(case)
    shown = deepcopy(result)._repr_html_()
    write_tables(tmp_path, 150, -0.01)
    assert result._repr_html_() == shown
    for table in tmp_path.iterdir():
        table.unlink()
    assert pickle.loads(pickle.dumps(result))._repr_html_() == shown
    assert "<img" in shown


@pytest.mark.parametrize("keys", [{"load__bending": {"ratio": 0.5}}, {"analysis__straightening": True}])
def test_a_cells_picture_is_of_the_field_that_the_run_stored(tmp_path, keys):
    result = fatigue_fe.run(joint(e=1, angle=1, load=(-20, -60), **keys), out=tmp_path)
    stored, again = meshio.read(tmp_path / "field.vtu"), field_mesh(field_of(result))
    assert again.point_data["stress_xx"] == pytest.approx(stored.point_data["stress_xx"], abs=0.02)


@pytest.mark.parametrize("name", [name for name in fatigue_fe.__all__ if name != "__version__"])
def test_each_public_name_has_an_example_and_those_of_the_functions_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public, names = getattr(fatigue_fe, name), {"fatigue_fe": fatigue_fe}
    assert "Example:" in pydoc.render_doc(public)
    if name.islower():
        arguments = inspect.signature(public).parameters
        assert [
            word for word in (*arguments, "Returns") if f"\n    {word}:" not in public.__doc__.replace(" " * 8, " " * 4)
        ] == []
        exec(textwrap.dedent(public.__doc__.partition("Example:")[2]), names)
    if hasattr(result := names.get("result"), "checks"):
        assert "Units are mm" in public.__doc__
        assert "border" in result._repr_html_()
        assert len(repr(result)) < 400


@pytest.mark.slow
def test_the_notebook_runs_in_a_real_kernel():
    survey = nbformat.read(ROOT / "docs/survey.ipynb", 4)
    NotebookClient(survey, timeout=600, resources={"metadata": {"path": ROOT / "docs"}}).execute()
    shown = [kind for cell in survey.cells for output in cell.get("outputs", []) for kind in output.get("data", {})]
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
