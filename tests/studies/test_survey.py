"""An inspector's sheet, judged seam by seam."""

import openpyxl
import pandas
import pytest

import fatigue_fe
from tests.support import CASES, DECK, girth, joint, read_csv

CASE = joint(
    12, 400, (22, 1.8), (16, 0.8), support="fixed", load=None, misalignment={"peaking": 0, "straight_edge": 500}
)
REQUIRED = {"quality.required": "C", "quality.nominal_class": 71}
SHEET = "Seam,Plate t (mm),Hi-lo (mm),Gap (mm),Remarks\n007,12,0.4,0.3,=1+1\nB,14,0.3,-3,\nC,12,2.6,0.5,tack broke\n"
GAP = {"Gap": "-peaking"}


def surveyed(tmp_path, text=SHEET, keys=REQUIRED, **options):
    (tmp_path / "sheet.csv").write_text(text)
    return fatigue_fe.inspect(CASE, table=tmp_path / "sheet.csv", set=keys, **{"columns": GAP} | options)


def alone(seam, keys, **more):
    return fatigue_fe.inspect(CASE, set=keys | seam.values | {"offset_sign": "unknown"} | more)


@pytest.mark.parametrize(
    "keys",
    [REQUIRED, {"load.max": 65, "load.min": 0, "required_cycles": 2e6}, REQUIRED | {"straightening": True}],
    ids=["class", "life", "straightening"],
)
def test_each_seam_is_judged_as_it_would_be_alone(tmp_path, keys):
    result = surveyed(tmp_path, keys=keys)
    assert [seam.action for seam in result.seams] == ["accept", "fair", "repair"]
    for seam in result.seams:
        own = alone(seam, keys)
        assert (seam.level, seam.passed, seam.fair_to) == (own.level, own.passed, own.fair_to)
        assert seam.nominal_class == pytest.approx(own.nominal_class, rel=2e-3)
        assert seam.judged is own.judged or seam.judged.cycles == pytest.approx(own.judged.cycles)
    faired, gap = result.seams[1], result.seams[1].fair_to
    assert [alone(faired, keys, **{"misalignment.peaking": size}).passed for size in (gap, gap + 0.1)] == [True, False]


def test_a_reason_names_the_measure_and_its_limit(tmp_path):
    assert surveyed(tmp_path).seams[2].reason.startswith("offset 2.6 mm, limit 1.8; class ")


def test_with_nothing_required_there_is_no_action_and_with_a_level_the_gap_is_not_judged(tmp_path):
    assert [(seam.action, seam.passed) for seam in surveyed(tmp_path, keys={}).seams] == [(None, True)] * 3
    result = surveyed(tmp_path, keys={"quality.required": "D"})
    assert (result.passed, {seam.reason for seam in result.seams}) == (True, {"gap not judged"})
    assert "% of the strength in row 3" in result.not_checked[0]


def test_an_open_column_holds_back_the_seams_that_would_be_accepted(tmp_path):
    result = surveyed(tmp_path, columns={})
    assert [(seam.passed, seam.action) for seam in result.seams] == [(False, None), (False, None), (False, "repair")]


def test_a_bad_row_stops_no_other(tmp_path):
    result = surveyed(tmp_path, SHEET.replace("0.3,-3", "see NCR,-3"))
    assert (result.exit_code(), [seam.action for seam in result.seams]) == (2, ["accept", None, "repair"])
    assert "row 3" in result.seams[1].cause


def test_a_life_needs_a_load(tmp_path):
    with pytest.raises(fatigue_fe.InputError, match="gives no load"):
        surveyed(tmp_path, keys={"required_cycles": 1e6})


@pytest.mark.parametrize("name", ["survey.xlsx", "table.csv"])
def test_the_list_keeps_his_text_and_can_be_judged_again(tmp_path, name):
    first = surveyed(tmp_path, out=tmp_path / "out", report=True)
    heading, row, *_ = openpyxl.load_workbook(tmp_path / "out" / "survey.xlsx").active.iter_rows()
    assert [cell.value for cell in heading[3:7]] == ["Gap (mm)", "Remarks", "Level", "Nominal class [MPa]"]
    assert [(cell.value, cell.data_type) for cell in (row[0], row[3], row[4])] == [
        ("007", "s"),
        (0.3, "n"),
        ("=1+1", "s"),
    ]
    assert [row["action"] for row in read_csv(tmp_path / "out" / "table.csv")] == ["accept", "fair", "repair"]
    again = fatigue_fe.inspect(
        CASE, table=tmp_path / "out" / name, set=REQUIRED, columns=GAP if name == "survey.xlsx" else {}
    )
    assert [(one.action, one.fair_to) for one in again.seams] == [(one.action, one.fair_to) for one in first.seams]


def test_his_own_workbook_is_never_replaced(tmp_path):
    fatigue_fe.inspect(CASE, out=tmp_path)
    mine = fatigue_fe.new("survey", tmp_path / "survey.xlsx").read_bytes()
    fatigue_fe.inspect(CASE, out=tmp_path)
    with pytest.raises(fatigue_fe.InputError, match="would replace it"):
        surveyed(tmp_path, out=tmp_path, report=True)
    assert (tmp_path / "survey.xlsx").read_bytes() == mine


@pytest.mark.parametrize("name", ["empty.xlsx", "empty.csv"])
def test_the_empty_sheet_is_understood_once_it_is_filled_in(tmp_path, name):
    path, row = fatigue_fe.new("survey", tmp_path / name), ["A1", 14, 0.3, -0.4, 600, 0]
    if name.endswith("csv"):
        path.write_text(path.read_text() + ",".join(map(str, row)))
    else:
        book = openpyxl.load_workbook(path)
        for cell, value in zip(book.active[2], row, strict=True):
            cell.value = value
        book.save(path)
    result = fatigue_fe.inspect(joint(load=None, support="fixed", length=400, root=(12, 0.5)), table=path, set=REQUIRED)
    assert (result.passed, result.warnings, sorted(result.seams[0].values.values())) == (
        True,
        [],
        sorted([14, *row[1:]]),
    )


def test_a_dataframe_of_pipes_is_accepted_or_repaired():
    frame = pandas.DataFrame({"Weld": ["a", "b"], "Hi-lo": [0.5, 4.0]})
    result = fatigue_fe.inspect(girth(load=None, quality__nominal_class=71), table=frame)
    assert result.to_pandas()["action"].tolist() == ["accept", "repair"]


@pytest.mark.slow
def test_the_example_survey():
    result = fatigue_fe.inspect(CASES / "deck-seams.toml", table=CASES / "deck-survey.csv", columns=GAP)
    assert result.actions == {"accept": 22, "fair": 6, "repair": 2}


def test_an_open_column_sends_no_sound_seam_to_repair():
    result = fatigue_fe.inspect(DECK, table={"Seam": ["A"], "Offset [mm]": [0.5], "Gap [mm]": [0.5]})
    assert [(seam.action, seam.passed) for seam in result.seams] == [(None, False)]
