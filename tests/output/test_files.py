import json
import os
import resource
import subprocess
from types import SimpleNamespace

import meshio
import numpy as np
import pytest
import pyvista as pv

import fatigue_fe
from fatigue_fe import AnalysisError, InputError
from fatigue_fe.output.spreadsheets import as_text
from tests.support import CASES, DECK, NU, PLATE_MODULUS, PROGRAM, flush


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_field_of_a_flat_plate_opens_in_pyvista_with_its_exact_values(tmp_path):
    fatigue_fe.run(flush(), out=tmp_path)
    field = pv.read(tmp_path / "field.vtu")
    exact = {"stress_xx": 100, "stress_yy": 0, "stress_xy": 0, "stress_zz": 100 * NU, "max_principal": 100}
    for name, value in (exact | {"von_mises": 100 * np.sqrt(1 - NU + NU**2)}).items():
        assert np.abs(field[name] - value).max() < 1e-6
    assert np.ptp(field["displacement"][:, 0]) == pytest.approx(500 * 100 / PLATE_MODULUS)
    assert field.compute_cell_sizes()["Area"].sum() == pytest.approx(5000)


def test_the_mesh_has_named_boundaries_and_is_not_inside_out(tmp_path):
    fatigue_fe.run(CASES / "undercut.toml", out=tmp_path)
    mesh = meshio.read(tmp_path / "mesh.msh", "gmsh")
    assert {"joint", "left_end", "right_end", "cap", "root", "top_left", "pore_0"} <= set(mesh.field_data)
    first, second, third = (mesh.points[corner] for corner in mesh.cells_dict["triangle6"][:, :3].T)
    assert (np.cross(second - first, third - first)[:, 2] > 0).all()


def test_a_failed_run_leaves_the_earlier_result_as_it_was(tmp_path):
    fatigue_fe.run(DECK, out=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(AnalysisError):
        fatigue_fe.run(DECK, set={"analysis.straightening": True, "load.min": -500}, out=tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("command", [["run"], ["sweep", "--vary=angle=0:1:500"]])
def test_a_disk_that_fills_up_gives_a_message_and_keeps_the_earlier_result(tmp_path, command):
    fatigue_fe.run(DECK, out=tmp_path)
    before = contents(tmp_path)
    # The limit would also cut short the coverage data, and any bytecode, which later tests would then load.
    environment = {name: value for name, value in os.environ.items() if "COVERAGE" not in name}
    done = subprocess.run(
        [PROGRAM, *command, DECK, "--out", tmp_path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
        env=environment | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "cannot be written" in done.stderr
    assert {name: data for name, data in contents(tmp_path).items() if not name.startswith(".sweep")} == before


@pytest.mark.parametrize("out", ["/proc/results", DECK, DECK / "below"])
def test_a_folder_that_cannot_be_written_is_named(out):
    with pytest.raises(InputError, match="cannot be written"):
        fatigue_fe.run(DECK, out=out)


def test_an_old_report_does_not_outlive_its_result_but_the_users_files_do(tmp_path):
    fatigue_fe.life(CASES / "gauge.toml", out=tmp_path, report=True)
    for name in ("table.csv", "plan.png"):
        (tmp_path / name).write_text("mine")
    fatigue_fe.life(CASES / "gauge.toml", out=tmp_path)
    assert sorted(contents(tmp_path)) == ["plan.png", "result.json", "table.csv"]


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "table.csv").write_text("angle\n1\n")
    with pytest.raises(InputError, match="would replace it"):
        fatigue_fe.sweep(DECK, table=tmp_path / "table.csv", out=tmp_path)


def test_an_endless_life_is_null(tmp_path):
    fatigue_fe.run(DECK, set={"load.max": -15}, out=tmp_path)
    result = json.loads((tmp_path / "result.json").read_text(), parse_constant=pytest.fail)
    assert (result["life"]["cycles"], result["checks"][0]["value"], result["passed"]) == (None, None, True)


@pytest.mark.parametrize(
    ("text", "written"), [("=A1", "'=A1"), (" +x", "' +x"), ("a;@b", "a;'@b"), ("-3.5", "-3.5"), ("a=b", "a=b")]
)
def test_text_stays_text_in_a_spreadsheet(text, written):
    assert as_text(text) == written


@pytest.mark.parametrize("name", ["report.html", "mesh.msh", "joint.png", "result.json"])
def test_a_users_own_file_is_refused_before_any_work(tmp_path, monkeypatch, name):
    monkeypatch.setattr("fatigue_fe.assessment.run.assess", pytest.fail)
    (tmp_path / name).write_text('{"command": "run"}')
    with pytest.raises(InputError, match=f"{name}: is not part of an earlier result"):
        fatigue_fe.run(DECK, out=tmp_path, report=True)
    assert contents(tmp_path) == {name: b'{"command": "run"}'}


def test_another_commands_result_moves_into_a_subfolder(tmp_path, caplog):
    (tmp_path / "run").write_text("mine")
    for angle in (0.1, 0.2):
        fatigue_fe.run(DECK, out=tmp_path, set={"misalignment.angle": angle})
        before = {name: (tmp_path / name).read_bytes() for name in ("result.json", "mesh.msh", "field.vtu")}
        fatigue_fe.life(CASES / "gauge.toml", out=tmp_path)
        assert contents(tmp_path / "run-2") == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["life", "result.json", "run", "run-2"]
    assert json.loads((tmp_path / "result.json").read_text())["command"] == "life"
    assert f"`run` is now in {tmp_path / 'run-2'}" in caplog.text


def test_a_table_that_is_open_elsewhere_costs_neither_the_old_result_nor_the_new_solves(tmp_path, monkeypatch):
    fatigue_fe.sweep(DECK, vary={"angle": [0]}, out=tmp_path, jobs=1)
    before, honest = contents(tmp_path), os.replace

    def locked(source, target):
        if tmp_path / "table.csv" in (source, target):
            raise PermissionError(13, "Permission denied")
        honest(source, target)

    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"table.csv: cannot be written.*Close it"):
        patch.setattr(os, "replace", locked)
        fatigue_fe.sweep(DECK, vary={"angle": [1, 2]}, out=tmp_path, jobs=1)
    assert contents(tmp_path).items() > before.items()
    assert fatigue_fe.sweep(DECK, vary={"angle": [1, 2]}, out=tmp_path, jobs=1).solves == 0


def test_an_abandoned_scratch_folder_goes_on_windows_too(tmp_path, monkeypatch):
    for pid in (2**22 + 1, os.getppid()):
        (tmp_path / f".partial-{pid}-x").mkdir()
    monkeypatch.setattr("fatigue_fe.output.files.os", SimpleNamespace(**vars(os) | {"name": "nt", "kill": None}))
    fatigue_fe.life(CASES / "gauge.toml", out=tmp_path)
    assert [path.name for path in tmp_path.glob(".partial*")] == [f".partial-{os.getppid()}-x"]


def test_a_windows_code_page_still_tells_at_most_from_at_least(tmp_path):
    command = [PROGRAM, "chock", CASES / "main-engine.toml", "--out", tmp_path]
    printed = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).stdout
    assert (b"<= 0.7" in printed, b">= 2.5" in printed, b"?" in printed) == (True, True, False)
