"""Which key a column of a survey or a schedule sets."""

import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.inputs.source import read_source
from fatigue_fe.tables.naming import Naming
from tests.support import flush, read_csv

SEAM = flush(load=(50, 0), fatigue__required_cycles=1e5)
OFFSET, THICKNESS = "misalignment.eccentricity", "joint.left.thickness"


def survey(tmp_path, text, case=SEAM, **naming):
    (tmp_path / "survey.csv").write_text(text, encoding="utf-8")
    rows = table_rows(tmp_path / "survey.csv", read_source(case), Naming(**naming))
    return {key: values.tolist() for key, values in rows.columns.items()}, rows.tables[0]


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Plate t (mm)", THICKNESS),
        ("t [mm]", THICKNESS),
        ("Measured wall thickness", THICKNESS),
        ("Max. kink", "misalignment.angle"),
        ("Bevel angle", None),
        ("Web thickness", None),
        ("Gap (mm)", None),
        ("ratio", None),
        ("Hi-lo", None),
        ("Depth", None),
    ],
)
def test_a_longer_name_counts_if_its_other_words_are_harmless(tmp_path, heading, key):
    values, table = survey(tmp_path, f"Seam,eccentricity,{heading}\nA,0.5,2.5\n")
    assert values[OFFSET] == [0.5]
    assert [part.name for part in table.open_parts] == ([] if key else [heading])
    assert values[key] == [2.5] if key else list(values) == [OFFSET]


def test_the_flag_that_a_warning_names_settles_it(cli, tmp_path):
    (tmp_path / "survey.csv").write_text("Seam,Hi-lo (mm),Gap (cm),Score\nA,0.5,0.1,7.5\n")
    command = ["sweep", fatigue_fe.new("butt", tmp_path / "case.toml"), "--table", "survey.csv", "--out", "out"]
    command += ["--set", "fatigue={required_cycles=1e4}", "--jobs", "1"]
    code, _, warnings = cli(*command)
    assert code == 1 and '--column "Gap=-peaking"' in warnings and '--label "Score"' in warnings
    assert read_csv("out/table.csv")[0]["passed"] == "fail"
    assert cli(*command, "--column", "Gap=-peaking", "--label", "Score")[0] == 0
    assert float(read_csv("out/table.csv")[0]["misalignment.peaking"]) == -1


def test_the_flags_are_stored(tmp_path):
    _, table = survey(tmp_path, "a,b [mm],c\n1,2,3\n", columns={"a": "kink", "b": "-offset"}, labels=["3"])
    assert (table.column_flags, table.label_flags) == ({"a": "kink", "b [mm]": "-offset"}, ["c"])


@pytest.mark.parametrize(
    ("columns", "words"),
    [({"b": "height"}, "could be"), ({"b": "peking"}, "Did you mean"), ({"c": "angle"}, "no column")],
)
def test_a_flag_that_names_nothing_is_refused(tmp_path, columns, words):
    with pytest.raises(InputError, match=words):
        survey(tmp_path, "offset,b\n1,2\n", columns=columns)


def test_ratio_is_the_bending_only_if_the_case_bends_and_no_other_column_may_be(tmp_path):
    bending = flush(load__bending={"ratio": 0.1})
    assert survey(tmp_path, "ratio\n0.5\n", bending)[0] == {"load.bending.ratio": [0.5]}
    with pytest.raises(InputError, match='"ratio" or "Sb/Sm"'):
        survey(tmp_path, "ratio,Sb/Sm\n0.5,0.2\n", bending)


@pytest.mark.parametrize(("support", "is_open"), [("Pinned", False), ("fixed", True), ("by the frames", False)])
def test_a_choice_that_differs_from_the_cases_is_open(tmp_path, support, is_open):
    assert bool(survey(tmp_path, f"offset,Support\n1,{support}\n")[1].open_parts) == is_open


@pytest.mark.parametrize(
    ("heading", "cell", "is_open"),
    [
        ("Step", "3/16", True),
        ("Backing", "yes", True),
        ("Backing", "no", False),
        ("Cracked", "Y", True),
        ("NDT", "no cracks", False),
        ("Crack", "no", False),
        ("Undercut", "yes", True),
        ("Joint type", "cruciform", True),
        ("Joint type", "butt", False),
        ("Remarks", "ground over 50 mm", False),
    ],
)
def test_words_that_give_a_size_or_a_kind_of_weld_are_open(tmp_path, heading, cell, is_open):
    assert bool(survey(tmp_path, f"angle,{heading}\n1,{cell}\n")[1].open_parts) == is_open


def test_the_min_and_max_of_an_offset_are_no_load(tmp_path):
    with pytest.raises(InputError, match="could be the load, or the offset"):
        survey(tmp_path, ",Hi-lo [mm],\nSeam,Min,Max\nA,2,5\n")
    assert list(survey(tmp_path, "Deck butts of the fore body\nSeam,Min,Max\nA,2,50\n")[0]) == ["load.min", "load.max"]


def test_a_sweeps_own_table_runs_again(tmp_path):
    (tmp_path / "survey.csv").write_text("Seam,Hi-lo [cm]\nA,0.05\nB,0.1\n")
    case = flush(load=(50, 0), load__cycles=1e6, load__years=2, fatigue__required_years=1)
    first = fatigue_fe.sweep(case, table=tmp_path / "survey.csv", out=tmp_path / "first", jobs=1)
    again = fatigue_fe.sweep(case, table=tmp_path / "first/table.csv", jobs=1)
    assert (again.passed, again.keys, again.worst.years) == (True, [OFFSET], first.worst.years)
    edited = (tmp_path / "first/table.csv").read_text().replace("A,0.05,", "A,0.4,")
    assert [part.name for part in survey(tmp_path, edited, case)[1].open_parts] == ["Hi-lo [cm]"]


def schedule(tmp_path, text, **flags):
    (tmp_path / "welds.csv").write_text(text)
    return fatigue_fe.weld_size(tmp_path / "welds.csv", **flags)


@pytest.mark.parametrize(
    ("heading", "size", "passes"), [("Throat (mm)", 3.1, False), ("Throat", 3.2, True), ("Leg", 4.4, False)]
)
def test_a_throat_or_a_leg_is_the_size_as_built(tmp_path, heading, size, passes):
    """ABS asks for a leg of 12 × 0.25 + 1.5 = 4.5 mm, whose throat is 3.18 mm."""
    assert schedule(tmp_path, f"Rule,Web t (mm),Factor,{heading}\nabs,12,0.25,{size}\n").passed == passes


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Corrosion", "1.5"),
        ("Material", "Aluminium"),
        ("One side", "yes"),
        ("Sides", "1"),
        ("Weld type", "single-sided fillet"),
        ("Runs", "75/250"),
        ("Fit-up", "gap 5 mm"),
        ("Found", "z4"),
        ("Symbol", "z4 10x75(175)"),
        ("Double sided", "no"),
        ("Continuous", "N"),
        ("In tank", "x"),
        ("Spacing", "75-250"),
    ],
)
def test_an_open_column_stops_a_schedule(tmp_path, heading, cell):
    text = f"Rule,t,Factor,Leg,{heading}\nabs,12,0.25,6,{cell}\n"
    result = schedule(tmp_path, text)
    assert (result.passed, result.welds[0].passed) == (False, False) and heading in result.warnings[0]
    assert schedule(tmp_path, text, label=heading).passed


def test_a_drawings_notation_for_an_intermittent_weld_is_no_name(tmp_path):
    with pytest.raises(InputError, match="intermittent"):
        schedule(tmp_path, "Rule,t,Factor,Leg,Weld\nabs,12,0.25,6,75-250\n")


def test_a_weld_with_no_size_among_those_as_built_is_named(tmp_path):
    result = schedule(tmp_path, "Name,Rule,t,Factor,Leg\nFloor,abs,12,0.25,6\nGirder,abs,12,0.25,\n")
    assert "Girder" in result.warnings[0] and result.not_checked == ["the size as built of 1 weld"]


def test_a_schedules_own_table_runs_again(tmp_path):
    welds = [
        {"rule": "abs", "thickness": 12, "location": "stiffeners", "gap": 4},
        {"rule": "both", "thickness": 20, "factor": 0.2, "dnv_factor": 0.4, "environment_factor": 1.2},
    ]
    first = fatigue_fe.weld_size({"weld": welds}, out=tmp_path)
    again = fatigue_fe.weld_size(tmp_path / "table.csv")
    assert [weld.required_leg for weld in again.welds] == [
        one.required_leg for weld in first.welds for one in weld.fillets
    ]
    assert (again.tables[0].open_parts, [one.code for one in again.checks]) == ([], ["root gap"])
