"""What a table states outside its columns and titles is accounted for too: on a cover, in a format, or in its rows."""

import openpyxl
import pytest

import fatigue_fe
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.inputs.source import read_source
from tests.support import joint, life_of_table

SEAMS, BLOCKS = [["Seam", "Offset"], ["B1", 1.5]], [["range", "cycles"], [100, 1000], [50, 8000]]


def workbook(path, rows, name="Data", cover=(), formats=()):
    book = openpyxl.Workbook()
    book.active.title = "Cover"
    for row in cover:
        book.active.append(row)
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
    for cell, shown in formats:
        sheet[cell].number_format = shown
    book.save(path := path / "table.xlsx")
    return path


def survey_is_open(path):
    return bool(table_rows(path, read_source(joint(quality__required="C")), None).tables[0].open_parts)


def life_of(path):
    return fatigue_fe.life({"load": {"blocks": str(path), "years": 1}, "fatigue": {"required_years": 1}})


@pytest.mark.parametrize(
    ("line", "is_open"),
    [
        (["Plate thickness", "6 mm"], True),
        (["Acceptance: ISO 5817 level B"], True),
        (["Welded from one side"], True),
        (["Plate thickness 6 mm (label)"], False),
        (["Length overall", "189.9 m"], False),
        (["Visual examination 100 %, to ISO 5817 level C"], False),
    ],
)
def test_what_a_surveys_cover_says_of_the_seams_is_open(tmp_path, line, is_open):
    assert survey_is_open(workbook(tmp_path, SEAMS, cover=[["Hull 512"], line])) == is_open


@pytest.mark.parametrize(
    ("line", "passes"),
    [("Counts are per day", False), ("All values are amplitudes", False), ("In thousands", False), ("Crane 2", True)],
)
def test_what_a_cover_says_of_counted_cycles_stops_a_pass(tmp_path, line, passes):
    assert life_of(workbook(tmp_path, BLOCKS, cover=[["Rainflow count"], [line]])).passed == passes


@pytest.mark.parametrize(("name", "is_open"), [("Thickness 6 mm", True), ("6 mm plates", True), ("Load 2", False)])
def test_a_sheets_name_may_give_the_thickness(tmp_path, name, is_open):
    assert survey_is_open(workbook(tmp_path, SEAMS, name)) == is_open


@pytest.mark.parametrize(
    ("shown", "passes"),
    [('0.0" /day"', False), ('0.0"k"', False), ('0" cycles"', True), ('0,"k"', True), ("#,##0", True)],
)
def test_words_in_the_format_of_a_count_stop_a_pass(tmp_path, shown, passes):
    assert life_of(workbook(tmp_path, BLOCKS, formats=[("B2", shown), ("B3", shown)])).passed == passes


@pytest.mark.parametrize("shown", ['"±"0', "±0"])
def test_a_range_that_is_shown_with_both_signs_is_refused(tmp_path, shown):
    with pytest.raises(fatigue_fe.InputError, match="±"):
        life_of(workbook(tmp_path, BLOCKS, formats=[("A2", shown), ("A3", shown)]))


@pytest.mark.parametrize(
    ("text", "is_open"),
    [
        ("Deck butts t=6\nSeam,Offset\nB1,1.5", True),
        ("WT: 6\nSeam,Offset\nB1,1.5", True),
        ("Deck plates, frames 40 to 52\nSeam,Offset\nB1,1.5", False),
        *((f"Seam,Offset,Member\nB1,1.5,{size}", True) for size in ("168.3x7.1", "t=6", "PL6", "6+8")),
        ("Seam,Offset,Member\nB1,1.5,DK2-X14", False),
        ("Seam,Offset (mm)\nB1,0.5\n\nSeam,Offset (in)\nB2,0.125", True),
        ("Seam,Offset (mm)\nB1,0.5\nB2,0.4\nPlate thickness 6 mm\nB3,1.5", True),
        ("Seam,Offset (mm)\nB1,0.5\nB2,not reached\nB3,1.5", False),
        ("Seam,Thickness [cm],Offset\nB1,1.2,0.3", True),
    ],
)
def test_a_size_in_the_trades_notation_and_a_second_header_are_open(tmp_path, text, is_open):
    (tmp_path / "seams.csv").write_text(text + "\n")
    assert survey_is_open(tmp_path / "seams.csv") == is_open


@pytest.mark.parametrize(
    ("top", "passes"),
    [
        ("Start,2024-03-01 00:00\nEnd,2024-03-02 00:00", False),
        ("Period: 2024-03-01 to 2024-03-08", False),
        ("Printed 2024-03-08", True),
    ],
)
def test_the_two_dates_of_a_count_are_its_duration(tmp_path, top, passes):
    assert life_of_table(tmp_path, "blocks", f"{top}\nrange,cycles\n100,1000\n").passed == passes


def test_counts_beside_decimal_commas_are_in_thousands(tmp_path):
    life = life_of_table(tmp_path, "blocks", "range;cycles\n100,0;2.000\n").life
    assert life.damage == pytest.approx(2000 / 2e6)


@pytest.mark.parametrize(
    ("channel", "passes"),
    [("stress [ksi]", False), ("Force", False), ("von Mises", False), ("stress [MPa]", True), ("Deck gauge", True)],
)
def test_a_history_in_long_form_is_known_by_its_channels_name(tmp_path, channel, passes):
    rows = "".join(f"{0.5 * step},{channel},{value}\n" for step, value in enumerate([5, 40, 2, 33, 8, 21]))
    assert life_of_table(tmp_path, "history", f"time,channel,value\n{rows}").passed == passes


@pytest.mark.parametrize(("bending", "passes"), [({}, False), ({"bending": {"ratio": 0.5}}, True)])
def test_a_bending_channel_beside_the_membrane_stress_is_open(tmp_path, bending, passes):
    (tmp_path / "shell.csv").write_text("time [s],membrane [MPa],bending [MPa]\n0,5,2\n1,40,20\n2,2,1\n3,33,16\n")
    load = {"history": str(tmp_path / "shell.csv"), "column": "membrane", **bending}
    assert fatigue_fe.life({"load": load, "fatigue": {"required_cycles": 100}}).passed == passes


@pytest.mark.parametrize(("sign", "faults"), [("unknown", [2]), ("known", [1, 2])])
def test_nil_is_none_and_a_reading_below_a_bound_is_taken_at_it(tmp_path, sign, faults):
    (tmp_path / "seams.csv").write_text("Seam,Offset,Peaking,Undercut\nA,nil,Nil,<0.3\nB,< 0.5,1,nil\nC,1,<1,0\n")
    source = read_source(joint(misalignment__offset_sign=sign))
    rows = table_rows(tmp_path / "seams.csv", source, None, keeps_sheet=True)
    assert sorted(rows.faults) == faults  # a bound does not say on which side a gap lies
    assert rows.values(0) == {"misalignment.eccentricity": 0, "misalignment.peaking": 0, "joint.undercut": 0.3}
    assert sign == "known" or rows.values(1)["misalignment.eccentricity"] == 0.5
