import json
import resource
import subprocess
import sys
import tomllib
import zipfile

import jsonschema
import pytest

from fatigue_fe.commands.starters import KINDS, command_of
from tests.support import CASES, DECK, PROGRAM

SOLVER, GRAPHICS = {"gmsh", "skfem", "qdldl", "meshio"}, {"vtkmodules", "pyvista", "matplotlib"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_starter_file_passes_fits_its_schema_and_is_never_overwritten(cli, tmp_path, kind):
    assert cli("new", kind, "my.toml")[0] == 0
    code, out, _ = cli(*command_of(kind).split(), "my.toml", "--json")
    assert (code, out) == (0, (tmp_path / "results/my/result.json").read_text())
    schema, data = json.loads(cli("schema", kind)[1]), tomllib.loads((tmp_path / "my.toml").read_text())
    jsonschema.validate(data, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data | {"titel": ""}, schema)
    (tmp_path / "my.toml").write_text("mine")
    assert cli("new", kind, "my.toml")[0] == 2
    assert (tmp_path / "my.toml").read_text() == "mine"


# test_crack.py runs the one that is left out first, and test_survey.py the other.
EXAMPLES = sorted(set(CASES.glob("*.toml")) - {CASES / "cracked-deck.toml", CASES / "deck-seams.toml"})


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda path: path.stem)
def test_every_worked_example_ends_as_it_says(cli, case):
    kinds = {"crack": "crack", "joint": "butt", "weld": "weld-size", "group": "weld-check", "groove": "consumables"}
    kinds |= {"machine": "chock", "load": "life"}
    kind = next(kind for section, kind in kinds.items() if section in tomllib.loads(case.read_text()))
    assert cli(*command_of(kind).split(), case)[0] == (case.stem == "bulkhead-in-waves")  # made to fail


def test_the_terminal_shows_the_toes_the_critical_one_and_the_failed_check(cli):
    code, out, _ = cli("run", DECK, "--set", "fatigue.required_cycles=5e6", "--set", "title=[red]a\x1b[0m")
    lines = {" ".join(line.split()) for line in out.splitlines()}
    assert code == 1
    assert {"[red]a [0m", "top_left * 88.52 1.48 2 880 000", "Fatigue life 2 880 000 ≥ 5 000 000 cycles FAIL"} <= lines


def test_a_fabrication_limit_does_not_set_the_exit_code(cli):
    code, out, _ = cli("run", DECK, "--set", "misalignment.eccentricity=5", "--set", "fatigue.required_cycles=")
    assert code == 0
    assert "2.1 mm for IACS strength member" in out


@pytest.mark.parametrize(
    "arguments",
    [
        ["run"],
        ["run", "absent.toml"],
        ["run", "."],
        ["run", DECK, "--set", "angle"],
        ["run", DECK, "--jsn"],
        ["rn"],
        ["new", "jont", "a"],
        ["chock"],
        ["converge", DECK, "--sizes", "4;2"],
        ["converge", DECK, "--order", "x"],
        ["tolerance", DECK, "--cycles", "nan"],
        ["view", DECK, "--save", "a.xyz"],
    ],
)
def test_a_bad_command_line_gets_one_line(cli, arguments):
    code, out, err = cli(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("arguments", "unloaded"),
    [
        (["--help"], SOLVER | GRAPHICS | {"numpy"}),
        (["run", DECK], GRAPHICS | {"pandas", "fatigue_fe.tables.table"}),
        (["life", CASES / "gauge.toml"], SOLVER | GRAPHICS),
        (["life", CASES / "gauge.toml", "--report"], SOLVER | {"vtkmodules"}),
        (["weld", "size", CASES / "schedule.csv"], SOLVER | GRAPHICS),
        (["weld", "check", CASES / "bracket.toml", "--report"], SOLVER | {"vtkmodules"}),
        (["chock", CASES / "generator.toml"], SOLVER | GRAPHICS),
    ],
)
def test_a_command_loads_only_what_it_needs(tmp_path, arguments, unloaded):
    script = "import sys; from fatigue_fe.cli.main import main; assert main(sys.argv[1:]) == 0; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert unloaded & set(done.stdout.splitlines()[-1].split()) == set()


def _sparse(path):
    with path.open("wb") as file:
        file.truncate(2_000_000_000)


def _bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as file,
    ):
        for _ in range(210):
            file.write(b" " * 1_000_000)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (_sparse, "limit is 1000 MB"),
        (_bomb, "more than 200 MB"),
        (lambda path: path.write_bytes(b"1\n" * 12_100_000), "more than 12 000 000 rows"),
        (lambda path: path.write_bytes(b"1," * 2_000_000), "line of more than 1 MB"),
        (lambda path: path.write_bytes((b"1.5," * 2000 + b"\n") * 3), "more than 1000 columns"),
    ],
    ids=["bytes", "workbook", "rows", "line", "columns"],
)
def test_a_table_past_a_limit_is_refused_within_little_memory(tmp_path, write, words):
    write(tmp_path / "big")
    (tmp_path / "life.toml").write_text('load.history = "big"')
    done = subprocess.run(
        [PROGRAM, "life", "life.toml"],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (600_000_000,) * 2),
        capture_output=True,
        text=True,
    )
    (tmp_path / "big").unlink()
    assert done.returncode == 2
    assert words in done.stderr
