"""Every column and line of a table is used, is a label, or stops a pass."""

import openpyxl
import pandas
import pytest
import scipy.io

import fatigue_fe
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.inputs.held import hold
from fatigue_fe.inputs.source import read_source
from fatigue_fe.loads.seas import read_scatter
from tests.support import joint, life_of_table

BLOCKS = "range [MPa],cycles\n100,1000\n50,8000\n30,0\n"
DAMAGE = 2000 / 2e6  # on FAT 100, with a slope of 3


def with_column(heading, cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(BLOCKS.splitlines(), [heading, *cells], strict=True))


def states(result):
    return [(part.name, part.state) for part in result.tables[0].parts]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Duty", ["lift", "slew", "2 trucks"]),
        ("Logged", ["2026-03-02", "03.03.2026", "4/3/26"]),
        ("Frame", ["52.5", "60", "44"]),
        ("Gauge no.", ["5", "2", "9"]),
        ("Position [mm]", ["1250.5", "3710", "90"]),
        ("Air [°C]", ["11.5", "12", "9"]),
        ("i_start", ["4", "90", "17"]),
        ("Partial damage", ["5e-4", "5e-4", "0"]),
        ("Spare", ["", "-", "n/a"]),
        ("Factor (label)", ["1.2", "1.5", "1.1"]),
    ],
)
def test_a_label_troubles_no_one(tmp_path, heading, cells):
    result = life_of_table(tmp_path, "blocks", with_column(heading, cells))
    assert (result.passed, result.warnings, states(result)) == (True, [], [(heading, "label")])
    assert result.life.damage == pytest.approx(DAMAGE)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("SCF", ["1.2", "1.5", "1.1"]),
        ("Lifts", ["1", "2", "3"]),
        ("Extra", ["ok", "ok", "0.8"]),
        ("Extra", ["<5 MPa", "none", "see note"]),
        ("Weld [mm]", ["1", "2", "3"]),
        ("Given in", ["ksi", "ksi", "ksi"]),
    ],
)
def test_an_open_column_stops_a_pass(tmp_path, heading, cells):
    result = life_of_table(tmp_path, "blocks", with_column(heading, cells))
    assert (result.passed, result.judged.cycles, states(result)) == (False, 0, [(heading, "open")])
    assert heading in result.warnings[0] and "(label)" in result.warnings[0]
    assert result.life.damage == pytest.approx(DAMAGE)


@pytest.mark.parametrize(
    ("beside", "passes"),
    [("All stresses in ksi", False), ("SCF,2", False), ("Mean [ksi] (label)", True), ("Checked by", True)],
)
def test_a_note_beside_the_header_is_judged_as_a_line(tmp_path, beside, passes):
    assert life_of_table(tmp_path, "blocks", f"range,cycles,,{beside}\n100,1000\n").passed == passes


def test_a_count_of_the_rows_is_a_label_and_a_short_note_closes_a_table(tmp_path):
    result = life_of_table(tmp_path, "blocks", "Bucket,range,cycles\n7,100,1000\n8,50,8000\nNote: prepared by JS\n")
    assert (result.passed, result.life.damage) == (True, pytest.approx(DAMAGE))


def test_with_no_design_check_it_is_a_warning(tmp_path):
    result = life_of_table(tmp_path, "blocks", with_column("SCF", ["1.2"] * 3), required=None)
    assert (result.passed, [found.code for found in result.findings]) == (True, ["open in a table"])


@pytest.mark.parametrize(
    "line",
    [
        "Stress history at the hatch corner",
        "Crane 2: run 14 on 09.04.2026 at 12:30:05.5",
        "Table 3 in the report; drawing S-204.1 rev. 1.2",
        "# written by Counter v2.1; ANSYS 19.2",
        "Frame 52.5; 12.5 m from AP; z = 4.2 m",
        "Logged at 12.5 Hz; air 9.5 °C",
        "Hold 2 S in US waters; 100 000 lifts",
        "% a comment",
        "Scale 2.5 (label)",
    ],
)
@pytest.mark.parametrize("layout", ["{line}\n{table}", "{table}# {line}\n"])
def test_a_title_troubles_no_one(tmp_path, line, layout):
    result = life_of_table(tmp_path, "blocks", layout.format(line=line, table=BLOCKS))
    assert (result.passed, result.warnings, [state for _, state in states(result)]) == (True, [], ["label"])


@pytest.mark.parametrize(
    "line",
    [
        "SCF 1.35 is left out",
        "scale: 2",
        "Multiplier=10",
        "Cumulative spectrum",
        "For 20 years",
        "Cycles in thousands",
        "Ranges x 10",
        "All is in ksi",
    ],
)
@pytest.mark.parametrize("layout", ["{line}\n{table}", "{table}# {line}\n", "{table}Note that this holds: {line}.\n"])
def test_a_line_that_states_something_stops_a_pass(tmp_path, line, layout):
    result = life_of_table(tmp_path, "blocks", layout.format(line=line, table=BLOCKS))
    assert not result.passed and line in result.warnings[0]


@pytest.mark.parametrize("title", ["Deck stress (ksi)", "Ranges in ksi", "Boom foot - ksi", "Range [ksi]"])
def test_a_unit_in_a_title_is_used(tmp_path, title):
    result = life_of_table(tmp_path, "blocks", f"{title}\nrange,cycles\n20,1000\n")
    assert result.life.damage == pytest.approx(1000 / 2e6 * (20 * 6.894757 / 100) ** 3)
    assert (result.passed, states(result)) == (True, [(title, "used")])


def test_an_open_line_stops_a_crack_too(tmp_path):
    (tmp_path / "blocks.csv").write_text(f"SCF 1.35\n{BLOCKS}")
    keys = {"load": {"support": "fixed", "mean": 50, "blocks": str(tmp_path / "blocks.csv")}}
    keys |= {"fatigue": {"required_cycles": 1}, "crack.final_depth": 1.2, "crack.depth": 1}
    result = fatigue_fe.crack(fatigue_fe.new("crack", tmp_path / "case.toml"), set=keys)
    assert (result.passed, result.judged.by) == (False, "open in a table")


LABELLED = "duty,range [MPa],cycles\nlift,100,1000\nslew,50,8000\n"


@pytest.mark.parametrize(
    ("row", "more_damage", "passes"),
    [
        ("Total,,9000", 0, True),
        ("Sum of all,100,9 001", 0, True),
        (",Total:,9000", 0, True),
        ("Mean,75,4500\nMax,100,8000", 0, True),
        ("Total,,9500", 0, False),
        ("Total (label),,9500", 0, True),
        ("All,100,2000", 0.001, True),
        ("# 2 port side aft,100,2000", 0.001, True),
        ("Max,100,2000\nidle,0,5", 0.001, True),
        ("duty,range [MPa],cycles\nlower,100,2000", 0.001, True),
    ],
)
def test_a_row_is_a_true_total_or_data_or_open(tmp_path, row, more_damage, passes):
    result = life_of_table(tmp_path, "blocks", f"{LABELLED}{row}\n")
    assert (result.life.damage, result.passed) == (pytest.approx(DAMAGE + more_damage), passes)


def test_a_row_that_is_commented_out_is_open(tmp_path):
    result = life_of_table(tmp_path, "blocks", f"{BLOCKS}#120,500\n")
    assert (result.passed, states(result)) == (False, [("#120 500", "open")])


@pytest.mark.parametrize(("closing", "passes"), [("Maximum,50.0", True), ("Mean,6.7", True), ("Maximum,90.0", False)])
def test_a_historys_summary_must_be_of_that_history(tmp_path, closing, passes):
    result = life_of_table(tmp_path, "history", f"time,stress\n0,0\n1,50\n2,-30\n{closing}\n")
    assert (result.life.damage, result.passed) == (pytest.approx((0.5**3 + 0.8**3) / 2 / 2e6), passes)


@pytest.mark.parametrize("pages", [2, 20_000])
def test_a_listing_may_repeat_its_heading_on_each_page(tmp_path, pages):
    page = "\f LISTING    Page {page}\n\n  TIME    SX\n  {page}.0   0.0\n  {page}.5   100.0\n"
    result = life_of_table(tmp_path, "history", "".join(page.format(page=number) for number in range(1, pages + 1)))
    assert (result.life.damage, result.passed) == (pytest.approx((pages - 0.5) / 2e6), True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time,Node,S11\n0,7,0\n0,8,40\n0.1,7,50\n0.1,8,-9\n", "several places"),
        ("Element label,S11 [MPa]\n101,60\n102,106\n103,29\n", "several places"),
        ("Time,S11\n0,0\n0,40\n0.25,50\n0.25,-9\n", "the time repeats"),
        ("Time,S11\n1,0\n1,40\n1,-9\n", "the time repeats"),
        ("Time,S11\n0,0\n0.7,40\n3,-9\n2.9,30\n8,1\n", "the time jumps by -0.1"),
    ],
)
def test_a_history_is_of_one_place_and_goes_forward(tmp_path, text, words):
    with pytest.raises(fatigue_fe.InputError, match=words):
        life_of_table(tmp_path, "history", text)


@pytest.mark.parametrize(
    ("heading", "low", "load", "passes", "is_warned"),
    [
        ("von Mises [MPa]", 5, {}, False, True),
        ("Stress_Std [MPa]", 5, {}, False, True),
        ("VMIS", 5, {}, False, True),
        ("Stress [MPa] x10", -5, {}, False, True),
        ("SEQV", 5, {}, False, True),
        ("von Mises [MPa]", 5, {"column": "von Mises"}, True, True),
        ("von Mises [MPa]", -5, {}, True, False),
        ("Signed von Mises", 5, {}, True, False),
    ],
)
def test_a_stress_that_has_lost_its_sign(tmp_path, heading, low, load, passes, is_warned):
    result = life_of_table(tmp_path, "history", f"Time,Node,{heading}\n0,7,9\n0,7,50\n1,7,{low}\n1,7,40\n", **load)
    assert (result.passed, bool(result.warnings)) == (passes, is_warned)


@pytest.mark.parametrize("heading", ["Force", "RF2", "SG1_mV", "stress range"])
def test_a_column_that_is_not_named_as_a_stress_needs_a_unit_or_a_scale(tmp_path, heading):
    text = f"time,{heading}\n0,0\n1,10\n2,0\n"
    assert [life_of_table(tmp_path, "history", text, **load).passed for load in ({}, {"scale": 1})] == [False, True]


def test_a_unit_is_read_wherever_it_stands(tmp_path):
    samples, book = [0, 10, 0], openpyxl.Workbook()
    for row in (["stress"], *([sample] for sample in samples)):
        book.active.append(row)
    for cell in book.active["A"][1:]:
        cell.number_format = '0.0 "ksi"'
    book.save(tmp_path / "shown.xlsx")
    tables = [str(tmp_path / "shown.xlsx"), pandas.Series(samples, name="stress [ksi]"), {"stressKsi": samples}]
    tables += [{"Stress {ksi}": samples}, {"Stress tensor, xx (kip/in^2), Point: 3": samples}]
    for history in (*tables, pandas.DataFrame({("stress", "ksi"): samples})):
        assert fatigue_fe.life({"load": {"history": history}}).life.stress_range == pytest.approx(68.94757)
    book.active["A3"].number_format = "0%"
    book.save(tmp_path / "shown.xlsx")
    with pytest.raises(fatigue_fe.InputError, match=r"row 3.*is in %"):
        fatigue_fe.life({"load": {"history": str(tmp_path / "shown.xlsx")}})


def test_a_pivot_table_names_its_period():
    sea = hold(pandas.DataFrame({8.5: [40, 5]}, pandas.Index([2, 3], name="Hs")).rename_axis(columns="Tp"))
    assert read_scatter(sea.path).period == "p"


@pytest.mark.parametrize("line", ["Duration: 30 days", "Cycles in 6 weeks", "No. of blocks = 200", "Class width: 50"])
def test_a_time_or_a_setting_above_counted_cycles_is_open(tmp_path, line):
    assert not life_of_table(tmp_path, "blocks", f"{line}\n{BLOCKS}").passed


@pytest.mark.parametrize(
    ("top", "passed"),
    [
        ("Maximum Principal Stress [MPa]", False),
        ("Equivalent (von-Mises) Stress\nStress [MPa]", False),
        ("Internal pressure (MPa)", False),
        ("Signed von Mises\nStress [MPa]", True),
        ("North Sea, 56.5N 3.2E\nStress [MPa]", True),
    ],
)
def test_a_history_is_a_signed_stress_by_its_name_and_its_title(tmp_path, top, passed):
    assert life_of_table(tmp_path, "history", f"{top}\n0\n50\n0\n0\n50\n0\n").passed == passed


@pytest.mark.parametrize(("scale", "passed"), [(1.2, False), (6.895, True)])
def test_a_scale_does_not_silently_replace_a_unit_of_stress(scale, passed):
    for load in ({"blocks": {"range [ksi]": [10], "cycles": [10]}}, {"history": {"stress [ksi]": [0, 10, 0, 5]}}):
        result = fatigue_fe.life({"load": load | {"scale": scale}, "fatigue": {"required_repeats": 1}})
        assert result.passed == passed


@pytest.mark.parametrize(
    "keys", [{"name": "von Mises"}, {"index": pandas.date_range("2026-01-01", periods=4, freq="s")}]
)
def test_a_series_is_judged_by_its_name_and_its_clock(keys):
    def life(**own):
        load = {"history": pandas.Series([0, 80, 0, 80], **own), "years": 1}
        return fatigue_fe.life({"load": load, "fatigue": {"required_years": 25}})

    assert (life().passed, life(**keys).passed) == (True, False)


def test_a_numbered_channel_is_chosen_by_its_heading(tmp_path):
    (tmp_path / "h.csv").write_text("time,1,2\n0,0,0\n1,10,100\n2,0,0\n")
    load = {"history": str(tmp_path / "h.csv")}
    assert fatigue_fe.life({"load": load | {"column": "2"}}).life.damage == pytest.approx(1 / 2e6)
    with pytest.raises(fatigue_fe.InputError, match="heading in quotes"):
        fatigue_fe.life({"load": load | {"column": 2}})


@pytest.mark.parametrize(("heading", "cell"), [("Material", "5083-H116"), ("Material", "Al"), ("z [mm]", "3")])
def test_an_alloy_or_a_leg_in_a_schedule_is_open(tmp_path, heading, cell):
    (tmp_path / "w.csv").write_text(f"name,rule,thickness,factor,Qty,{heading}\nA,abs,10,0.2,4,{cell}\n")
    assert [part.name for part in fatigue_fe.weld_size(tmp_path / "w.csv").tables[0].open_parts] == [heading]


def test_a_bare_column_beside_one_in_inches_is_open():
    result = fatigue_fe.sweep(joint(), table={"Thickness [in]": [0.55], "Offset": [0.12]}, jobs=1)
    assert [part.name for part in result.tables[0].open_parts] == ["Offset"]


def test_a_transfer_function_that_is_titled_as_a_motion_needs_its_unit(tmp_path):
    (tmp_path / "t.csv").write_text("Pitch RAO\nfrequency [rad/s],Amplitude\n0.2,0\n0.5,1\n2,0\n")
    with pytest.raises(fatigue_fe.InputError, match="unit of its pitch"):
        fatigue_fe.life({"load": {"years": 1, "waves": {"transfer": str(tmp_path / "t.csv")}}})


@pytest.mark.parametrize("top", ["Maximum [MPa]", "Stress_ksi_ch1", "S1", "Effective Stress (v-m)\nA 1234"])
def test_an_envelope_a_unit_inside_a_name_and_a_solvers_principal_stress_are_open(tmp_path, top):
    assert not life_of_table(tmp_path, "history", f"{top}\n0\n50\n0\n0\n50\n0\n").passed


@pytest.mark.parametrize("grade", ["AH36", "DH-36", "HT32", "KA36"])
@pytest.mark.parametrize(("rule", "is_open"), [("dnv", True), ("abs", False)])
def test_a_steel_grade_is_open_where_the_rule_depends_on_it(tmp_path, rule, is_open, grade):
    (tmp_path / "w.csv").write_text(f"name,rule,thickness,factor,Grade\nA,{rule},10,0.2,{grade}\n")
    assert bool(fatigue_fe.weld_size(tmp_path / "w.csv").tables[0].open_parts) == is_open


@pytest.mark.parametrize("more", [{"Min": [3.5], "Max": [4.5]}, {"SN curve": ["W3"]}])
def test_a_gauges_extremes_and_a_curve_are_open_in_a_survey(more):
    assert fatigue_fe.sweep(joint(), table={"Offset": [1.0], **more}, jobs=1).tables[0].open_parts


def test_a_cell_that_is_shown_as_a_fraction_is_not_taken_for_mm(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Seam", "Offset"])
    book.active.append(["A", 3 / 16])
    book.active["B2"].number_format = "# ??/16"
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(fatigue_fe.InputError, match="fractions"):
        fatigue_fe.sweep(joint(), table=tmp_path / "s.xlsx", jobs=1)


def test_a_unit_in_a_matlab_variable_of_any_name_is_not_lost(tmp_path):
    scipy.io.savemat(tmp_path / "h.mat", {"stress": [0.0, 10, 0, 10], "YUnit": "ksi"})
    assert not fatigue_fe.life(
        {"load": {"history": str(tmp_path / "h.mat")}, "fatigue": {"required_repeats": 1}}
    ).passed


SAMPLES = [50.5, 70.5, 30.5, 70.5]  # three half cycles, of 20, 40 and 40 MPa


@pytest.mark.parametrize(
    "text",
    [
        pandas.Series(SAMPLES).to_csv(),
        pandas.DataFrame({"time": [0, 0.1, 0.2, 0.3], "stress": SAMPLES}).to_csv(),
        "time stress\n" + "".join(f"{n:.4E} {one:.4E}\n".replace("E", "D") for n, one in enumerate(SAMPLES)),
        "Description from the FAST input file: 5.0 MW turbine\nstress\n" + "\n".join(map(str, SAMPLES)),
    ],
)
def test_a_history_as_pandas_or_a_solver_writes_it(tmp_path, text):
    result = life_of_table(tmp_path, "history", text)
    assert (result.life.damage, result.warnings) == (pytest.approx((0.2**3 / 2 + 0.4**3) / 2e6), [])


def test_a_list_may_give_its_ranges_as_bins(tmp_path):
    result = life_of_table(tmp_path, "blocks", "range [MPa],cycles\n0-20,100\n20-40,10\n>40,3\n")
    assert result.life.damage == pytest.approx((100 * 0.1**3 + 10 * 0.3**3 + 3 * 0.5**3) / 2e6)
    assert [found.code for found in result.findings] == ["open-ended bin"]


def test_a_significant_amplitude_is_no_wave_height(tmp_path):
    (tmp_path / "sea.csv").write_text("Significant amplitude [m],6.5\n1,40\n")
    with pytest.raises(fatigue_fe.InputError, match="twice that"):
        read_scatter(tmp_path / "sea.csv")


def test_a_second_sheet_of_bare_numbers_is_open(tmp_path):
    with pandas.ExcelWriter(path := tmp_path / "b.xlsx") as book:
        pandas.DataFrame({"range": [50], "cycles": [10]}).to_excel(book, sheet_name="A", index=False)
        pandas.DataFrame([90, 80, 70]).to_excel(book, sheet_name="B", index=False, header=False)
    assert [part.name for part in fatigue_fe.life({"load": {"blocks": str(path)}}).tables[0].open_parts] == ["B"]


RECORD = "".join(f"{{}}{100 * (n % 2)}\n" for n in range(400))


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{line}\nStress [MPa]\n{RECORD.replace('{}', '')}"
            for line in ("Sample Rate (Hz): 20", "Sample Rate,20,Hz", "Fs=20", "20 samples per second", "Rate: 20 sps")
        ),
        *(
            "timestamp,stress\n" + RECORD.format(*(f"{(1_709_294_400_000 + 50 * n) * size}," for n in range(400)))
            for size in (1, 1000, 10**6)
        ),
    ],
    ids=lambda text: text[:40],
)
def test_a_record_of_20_seconds_does_not_stand_for_years(tmp_path, text):
    result = life_of_table(tmp_path, "history", text, years=25)
    assert result.judged.years == pytest.approx(20 / (365.25 * 86_400) * 2e6 / 199.5, rel=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "Time,stress\n2024-03-01_12-00-00,0\n2024-03-01_12-00-01,9\n2024-03-01_12-00-02,0\n",
        "time,Stress kips/in2\n0,0\n1,9\n2,0\n",
        "time,Stress_kNcm2\n0,0\n1,9\n2,0\n",
        "10-minute averages\ntime,stress\n0,0\n1,9\n2,0\n",
        "time,stress,status\n0,0,OK\n1,9,OVERRANGE\n2,0,OK\n",
    ],
)
def test_a_record_with_an_unread_clock_a_strange_unit_or_lost_peaks_is_open(tmp_path, text):
    assert life_of_table(tmp_path, "history", text).judged.by == "open in a table"


def test_a_unit_in_a_list_of_channels_or_of_matlabs_headers_is_used(tmp_path):
    listed = life_of_table(tmp_path, "history", "Channel,Name,Unit\n1,SG1,ksi\n\nTime,SG1\n0,0\n1,10\n2,0\n")
    headers = pandas.Series(["time [s]", "stress [ksi]"], dtype=object).to_numpy()
    scipy.io.savemat(tmp_path / "h.mat", {"data": [[0.0, 0], [1, 10], [2, 0]], "colheaders": headers})
    imported = fatigue_fe.life({"load": {"history": str(tmp_path / "h.mat")}})
    assert [listed.life.stress_range, imported.life.stress_range] == pytest.approx([68.94757] * 2)


def test_the_numbers_that_pandas_writes_over_its_columns_are_no_sample(tmp_path):
    text = pandas.DataFrame([[5.0, 20.0, 50.0], [6.0, 30.0, 90.0], [5.0, 20.0, 50.0]]).to_csv(index=False)
    assert life_of_table(tmp_path, "history", text, column="2").life.stress_range == 40


@pytest.mark.parametrize(
    "line", ["Duration [s],600", "Duration: 00:10:00", "Days recorded: 7", "Exposure (years),1", "Cycles per lift"]
)
def test_any_duration_above_counted_cycles_is_open(tmp_path, line):
    assert not life_of_table(tmp_path, "blocks", f"{line}\n{BLOCKS}").passed


def test_bins_are_told_though_each_condition_repeats_them(tmp_path):
    with pytest.raises(fatigue_fe.InputError, match="edges of bins"):
        life_of_table(tmp_path, "blocks", "duty,min,max,cycles\n" + "a,0,20,9\na,20,40,5\nb,0,20,9\nb,20,40,5\n")


@pytest.mark.parametrize(
    "text",
    [
        ",head,following\nfrequency [rad/s],0,180\n0.2,1,2\n2,1,2\n",
        "frequency [rad/s],heading,stress,sea\n0.2,0,1,head\n2,0,1,head\n",
    ],
)
def test_a_table_that_calls_0_degrees_head_seas_is_refused(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(fatigue_fe.InputError, match="180° is head seas"):
        fatigue_fe.life({"load": {"years": 1, "waves": {"transfer": str(tmp_path / "t.csv")}}})


@pytest.mark.parametrize("title", ["HsTp", "Tpk", "TP_S"])
def test_a_title_names_the_peak_period_in_any_spelling(tmp_path, title):
    (tmp_path / "sea.csv").write_text(f"{title}\nHs,7,8\n1,40,3\n")
    assert read_scatter(tmp_path / "sea.csv").period == "p"


@pytest.mark.parametrize(
    ("heading", "cell", "is_open"),
    [
        ("Required level", "B", True),
        ("Required level", "C", False),
        ("Porosity", "Yes", True),
        ("Porosity", "No", False),
        ("NDT result", "Reject", True),
        ("NDT result", "Accept", False),
        ("Visual", "REJ", True),
        ("Visual", "OK", False),
        ("Result", "R", True),
        ("Result", "A", False),
        ("Weld type", "Single V, no back gouge", True),
        ("Weld type", "Single V, back gouged", False),
        ("Remarks", "toe crack 25 mm", True),
        ("Comments", "no undercut, but cracked", True),
        ("Notes", "Rejected, see NCR 4", True),
        ("Remarks", "u/c 1.2 at stbd end", True),
        ("Remarks", "LOF at root on UT", True),
        ("Remarks", "no visible cracks or porosity", False),
        ("Remarks", "painted; 20 mm from the bracket", False),
    ],
)
def test_a_stricter_level_or_a_flaw_in_a_survey_is_open(heading, cell, is_open):
    result = fatigue_fe.sweep(joint(quality__required="C"), table={"Offset": [0.5], heading: [cell]}, jobs=1)
    assert bool(result.tables[0].open_parts) == is_open


@pytest.mark.parametrize(("text", "is_open"), [("crack at toe, 20 mm", True), ("read twice", False)])
def test_a_comment_on_a_cell_is_judged_as_a_line_of_text(tmp_path, text, is_open):
    from openpyxl import Workbook
    from openpyxl.comments import Comment

    book = Workbook()
    for row in (["Seam", "Offset"], ["A", 0.5]):
        book.active.append(row)
    book.active["B2"].comment = Comment(text, "")
    book.save(tmp_path / "seams.xlsx")
    (table,) = fatigue_fe.sweep(joint(), table=tmp_path / "seams.xlsx", jobs=1).tables
    assert [(part.name, part.state == "open") for part in table.parts if part.kind == "line"] == [
        (f"B2: {text}", is_open)
    ]


@pytest.mark.parametrize(
    ("location", "footnote", "is_open", "remark"),
    [
        ("Bilge", "", False, ""),
        ("Bilge; welded from one side only", "", True, "Bilge; welded from one side only"),
        ("Bilge", "Note: S3 rejected by UT and to be gouged", True, "Note: S3 rejected by UT and to be gouged"),
        ("Bilge", "Note: S3 to be looked at again", False, "Note: S3 to be looked at again"),
    ],
)
def test_words_about_a_seam_reach_its_row_from_any_column_or_line(tmp_path, location, footnote, is_open, remark):
    (tmp_path / "seams.csv").write_text(f"Seam,Location,Offset\nS2,Deck,0.5\nS3,{location},0.5\n\n{footnote}\n")
    rows = table_rows(tmp_path / "seams.csv", read_source(joint()), None, keeps_sheet=True)
    assert (bool(rows.tables[0].open_parts), rows.remarks) == (is_open, {1: remark} if remark else {})
