"""The same six samples, as loggers and programs save them."""

import contextlib
import functools
import json
import re
import struct
import tracemalloc
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.loads.history import read_history
from fatigue_fe.loads.model import Load
from fatigue_fe.output.files import result_json
from fatigue_fe.progress import listener
from fatigue_fe.tables import series

SAMPLES = [0.0, 40.5, -20.0, 30.0, -10.0, 0.0]
KSI = 6.894757
TOA5 = '"TOA5","Site","CR6"\n"TIMESTAMP","RECORD","Gauge"\n"TS","RN","ksi"\n"","","Smp"\n'
LVM = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n"


def lines(layout, values=SAMPLES, first=0):
    return "".join(layout.format(n=n, v=value) + "\n" for n, value in enumerate(values, first))


def segment(values, start, unit="ksi"):
    header = f"\t\nChannels\t1\t\nY_Unit_Label\t{unit}\t\nX0\t{start}\t\nDelta_X\t1\t\n***End_of_Header***\t\t\n"
    return header + "X_Value\tGauge\tComment\n" + lines("\t{v}", values).replace(".", ",")


def read(path, content=None, **load):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_history(Load(history=path.name, **load), path.parent)


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (TOA5 + lines('"2024-05-01 10:00:0{n}",{n},{v}'), "Campbell TOA5"),
        (TOA5.partition("\n")[2] + lines('"2024-05-01 10:00:0{n}",{n},{v}'), "CSV"),
        (LVM + segment(SAMPLES, 0), "LabVIEW measurement"),
        (LVM + segment(SAMPLES[:3], 0) + segment(SAMPLES[3:], 3), "LabVIEW measurement"),
        (
            "HBM_CATMAN_DATAFILE_40\n\nCHANNELS: 2\nSEPARATOR: 59\nMAXLINES: 6\n\nTime;SG\ns;ksi\n0;2,1\n\n"
            + lines("{n};{v};").replace(".", ","),
            "catman ASCII",
        ),
        ("time,gauge [ksi]\n" + lines("{n},{v}") + "Maximum,99\n", "CSV"),
        ("# Units: s, ksi\ntime,gauge\n" + lines("{n},{v}"), "CSV"),
        (
            "Run 4.\n\n time  gauge\n (s)  (ksi)\n" + lines(" {n}  {v}") + "\nEnded at 10:00, 0 errors.\n",
            "space-separated text",
        ),
        ("sample no,gauge_ksi\n" + lines("{n},{v}", SAMPLES[:3]) + "\n" + lines("{n},{v}", SAMPLES[3:], 3), "CSV"),
    ],
)
def test_text_keeps_its_unit(tmp_path, text, format):
    history = read(tmp_path / "log.dat", text)
    assert np.array(history.parts) == pytest.approx(KSI * np.array([SAMPLES]))
    (table,) = history.tables
    assert (table.format, table.rows_used, table.columns[-1].unit, history.warnings) == (format, 6, "ksi", [])


def test_binary_formats_keep_their_unit(tmp_path):
    values = np.array(SAMPLES)
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        writer.write_segment(
            [ChannelObject(group, "Deck", n * values, {"unit_string": "ksi"}) for n, group in enumerate("AB")]
        )
    savemat(tmp_path / "b.mat", {"rig": {"time": np.arange(6), "gauge": values, "unit": "ksi", "rate": 1}})
    with h5py.File(tmp_path / "c.mat", "w", userblock_size=512) as file:
        file["gauge"] = values[None]
        file["gauge_unit"] = np.array([[ord(letter)] for letter in "ksi"], dtype="uint16")
        file["gauge_unit"].attrs["MATLAB_class"] = np.bytes_("char")
    with (tmp_path / "c.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")
    np.save(tmp_path / "d.npy", np.column_stack([np.arange(6), KSI * values]))
    for name, load in {"a.tdms": {"column": "B/Deck"}, "b.mat": {}, "c.mat": {}, "d.npy": {}}.items():
        assert read(tmp_path / name, **load).parts[0] == pytest.approx(KSI * values)
    with pytest.raises(InputError, match="two columns"):
        read(tmp_path / "a.tdms", column="Deck")


@pytest.mark.parametrize(
    ("content", "load", "words"),
    [
        (b"%PDF-1.7 ...", {}, "a PDF"),
        (b"\x1f\x8b\x08\0", {}, "compressed"),
        (bytes(range(256)), {}, "binary file"),
        (b"TDSm" + bytes(9), {}, "TDMS"),
        (b"\x93NUMPY\x01", {}, "not a sound .npy"),
        (b"MATLAB 5.0 MAT-file", {}, "not a sound MATLAB"),
        (TOA5 + lines('"2024-05-01 10:00:0{n}",{n},{v}'), {"column": "record"}, "counter"),
        ("time,strain\n" + lines("{n},{v}"), {}, "load.scale"),
        ("time,SG1 µε\n" + lines("{n},{v}"), {}, "load.scale"),
        ("time,gauge\ns,tonf\n" + lines("{n},{v}"), {}, '"tonf".*load.scale'),
        ("a\n" + lines("{v}", [n % 64 for n in range(300)]), {"column": "a"}, "counts up"),
        (LVM + segment(SAMPLES, 0) + segment(SAMPLES, 900), {}, "row 24.*gap"),
        (LVM + segment(SAMPLES, 0) + segment(SAMPLES, 6, "MPa"), {}, "other channels or units"),
        ("time,stress\n" + lines("{n},{v}") + lines("{n},{v}", first=17), {}, "row 8.*jumps by 12"),
        ("time,stress\n" + lines("{n},{v}") * 2, {}, "row 8.*jumps by -5"),
        ("time;stress\n" + lines("1.5.2024 10:00:0{n};{v}") + lines("2.5.2024 10:00:1{n};{v}"), {}, "row 8.*jumps"),
        ("stress\n" + lines("{v}", [*SAMPLES, -9999, 5]), {}, "row 8.*-9999 marks"),
        ("stress\n0\n5\npaused\n7\n", {}, 'row 4.*"paused"'),
        ("stress [psi]\n5.000\n12.500\n7.250\n", {}, '"5.000" could be read in two ways'),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, content, load, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path / "log.dat", content, **load)


def test_the_user_has_the_last_word_on_gaps_and_marks(tmp_path):
    text, path = "stress\n1\n9\n-999\n-999\n4\n2\n", tmp_path / "log.csv"
    split = read(path, text, gaps="split")
    assert [part.tolist() for part in split.parts] == [[1, 9], [4, 2]]
    assert [(one.reason, one.rows) for one in split.tables[0].skipped] == [("no value", [4, 5])]
    assert read(path, gaps="bridge").parts[0].tolist() == [1, 9, 4, 2]
    assert len(read(path, no_value=[]).parts[0]) == 6
    assert read(path, no_value=[1, 2]).parts[0].tolist() == [9, -999, -999, 4]


@pytest.mark.parametrize(
    "text",
    [
        "time,stress\n0,0\n0.7,40\n1.6,-20\n2.2,30\n3.1,-5\n60,20\n61,0\n",
        "time,stress\n23:59:57,0\n23:59:58,1\n23:59:59,2\n00:00:00,9\n00:00:01,5\n00:00:02,6\n00:00:03,2\n",
        "stress\n-900\n-999\n800\n0\n5\n7\n1\n",
        "stress\n101.250\n140.125\n99.500\n101.250\n140.125\n99.500\n12.000\n",
    ],
    ids=["peaks and valleys", "midnight", "-999 within the signal", "three decimals"],
)
def test_what_is_no_gap(tmp_path, text):
    assert [len(part) for part in read(tmp_path / "log.csv", text).parts] == [7]


ODD_ROWS = [
    "",
    "# note",
    "7|NaN",
    "7|-9999",
    "7|x",
    "7|1|2",
    "Total|5",
    "The end.",
    "7|1e400",
    '7|"3"',
    "7| 4 ",
    "9000|1",
]


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("   ", "."), (", ", ".")]),
    st.dictionaries(st.integers(30, 200), st.sampled_from(ODD_ROWS), max_size=3),
    st.sampled_from(["split", "refuse"]),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_the_compiled_reader_gives_the_same_numbers_and_errors(tmp_path_factory, form, odd, gaps, encoding):
    rows = [odd.get(n, f"{n / 4}|{n * 37 % 101 / 8}") for n in range(201)]
    text = "\r\n".join(["time|stress", *rows]).replace(".", form[1]).replace("|", form[0])
    path, outcomes = tmp_path_factory.getbasetemp() / "long.txt", []
    for least in (0, 10**9):
        with pytest.MonkeyPatch.context() as patch:
            for name, value in (("LEAST_FILE", least), ("BLOCK", 600), ("LEAST_BLOCK", 100)):
                patch.setattr(series, name, value)
            try:
                history = read(path, text.encode(encoding), gaps=gaps)
                outcomes.append(([part.tolist() for part in history.parts], history.warnings, history.tables))
            except InputError as error:
                outcomes.append(str(error))
    assert outcomes[0] == outcomes[1]


def test_plain_lines_do_not_go_row_by_row(tmp_path, monkeypatch):
    monkeypatch.setattr(series._Reader, "take_rows", None)
    values = np.random.default_rng(0).normal(size=40_000).round(3)
    for header, layout in (("time,stress\n", "{n},{v}"), (TOA5.replace("ksi", "MPa"), '"2024-05-01 10:00:00",{n},{v}')):
        assert read(tmp_path / "log.csv", header + lines(layout, values)).parts[0].tolist() == values.tolist()


def test_a_history_may_be_an_array():
    result = fatigue_fe.life({"load": {"history": np.array([0, 50, 0]), "scale": 2}})
    assert result.life.damage == pytest.approx(1 / 2e6)
    assert fatigue_fe.life(result.input).life == fatigue_fe.life(json.loads(result_json(result))).life == result.life
    for bad, words in (
        ([0, np.nan, 5], "sample 2.*gap"),
        (np.ones((3, 3)), "one series"),
        ([0, np.inf], "not a stress"),
    ):
        with pytest.raises(InputError, match=words):
            fatigue_fe.life({"load": {"history": bad}})


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_merged_cell_holds_for_each_row_and_another_sheet_is_named(tmp_path):
    book = workbook(["rule", "thickness", "factor", "pitch", "length"], ["abs", 8, 0.14, 250, 75], ["abs", 8, 0.14])
    for cells in ("D2:D3", "E2:E3"):
        book.active.merge_cells(cells)
    book.active["XFD2"].number_format = "0.0"
    book.create_sheet("Aft").append(["rule", "thickness"])
    book["Aft"].append(["abs", 9])
    book.save(tmp_path / "w.xlsx")
    result = fatigue_fe.weld_size(tmp_path / "w.xlsx")
    assert [weld.formula_leg for weld in result.welds] == pytest.approx([8 * 0.14 * 250 / 75 + 1.5] * 2)
    assert ('"Aft"' in result.warnings[0], result.tables[0].sheet) == (True, "Sheet")


def test_a_formula_with_no_value_and_another_archive_are_refused(tmp_path):
    workbook(["rule", "thickness", "factor", "gap"], ["abs", 8, 0.14, "=1+2"]).save(tmp_path / "w.xlsx")
    with pytest.raises(InputError, match="cell D2 is a formula"):
        fatigue_fe.weld_size(tmp_path / "w.xlsx")
    with zipfile.ZipFile(tmp_path / "w.ods", "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match="OpenDocument"):
        fatigue_fe.weld_size(tmp_path / "w.ods")


def rewritten(path, *changes):
    """Replace texts in every part of a workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, functools.reduce(lambda text, change: re.sub(*change, text), changes, text))


@pytest.mark.parametrize("is_calculated", [False, True])
def test_a_zero_is_a_formulas_value_only_once_it_is_calculated(tmp_path, is_calculated):
    workbook(["rule", "thickness", "factor", "gap"], ["abs", 8, 0.14, "=3-3"]).save(tmp_path / "w.xlsx")
    rewritten(tmp_path / "w.xlsx", (r"<v ?/>|<v></v>", "<v>0</v>"), *[(' fullCalcOnLoad="1"', "")] * is_calculated)
    with contextlib.nullcontext() if is_calculated else pytest.raises(InputError, match="cell D2 is a formula"):
        assert fatigue_fe.weld_size(tmp_path / "w.xlsx").input.weld[0].gap == 0


@pytest.mark.parametrize(("note", "is_open"), [("Yard no. 412, length 180.5 m", False), ("All sizes in inches", True)])
def test_a_strict_workbook_is_read_past_its_cover(tmp_path, note, is_open):
    book = workbook(["Welding schedule"], ["Thickness", "as drawn"], [note])
    book.create_sheet("Welds").append(["rule", "thickness", "factor"])
    book["Welds"].append(["abs", 8, 0.25])
    book.save(tmp_path / "w.xlsx")
    rewritten(
        tmp_path / "w.xlsx",
        ("schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", r"purl.oclc.org/ooxml/\1"),
    )
    result = fatigue_fe.weld_size(tmp_path / "w.xlsx")
    assert (result.welds[0].formula_leg, result.tables[0].sheet, bool(result.warnings)) == (3.5, "Welds", is_open)


def test_a_refused_cover_sheet_names_the_sheet_behind_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Survey of frame 42"])
    book.create_sheet("Blocks").append(["range", "cycles"])
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=r'also data in "Blocks". Move the right sheet to the front'):
        fatigue_fe.life({"load": {"blocks": str(tmp_path / "book.xlsx")}})


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Time,Deck_P,Deck_S\n" + lines("{n},{v},{v}"), '"Deck_P", "Deck_S"'),
        ("Deck_P,Deck_h\n" + lines("{v},{v}"), '"Deck_P", "Deck_h"'),
        ("Time [s],Force [kN],Stroke [mm]\n" + lines("{n},{n},{v}", SAMPLES * 3), "Force .*Stroke"),
        ("Force [kN],Stroke [mm]\n" + lines("{n},{v}", SAMPLES * 3), "Force .*Stroke"),
        ("Force,Stroke,Time\n" + lines("{n},{v},{n}", SAMPLES * 3), '"Force", "Stroke"'),
    ],
)
def test_a_guess_takes_no_channel_out_of_the_choice(tmp_path, text, names):
    with pytest.raises(InputError, match=f"several columns .*{names}"):
        read(tmp_path / "log.csv", text, scale=2)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("run_s,Deck_S\n" + lines("{n},{v}"), None),
        ("x,Deck\n" + lines("{n},{v}"), None),
        ("Time,Deck_P,Deck_S\ns,MPa,MPa\n" + lines("{n},1,{v}"), "Deck_S"),
        ("Time,Stress (weld toe),Strain (Extension)\n(s),(MPa),(mm/mm)\n" + lines("{n},{v},1"), "Stress (weld toe)"),
    ],
)
def test_a_suffix_or_a_bracket_can_be_part_of_a_name(tmp_path, text, column):
    assert read(tmp_path / "log.csv", text, column=column).parts[0].tolist() == SAMPLES


def test_what_a_binary_file_states_beside_its_samples_is_used_or_open(tmp_path):
    savemat(tmp_path / "a.mat", {"stress": VALUES, "Fs": 10.0, "gain": 2, "E": 2.1e5})
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        writer.write_segment([ChannelObject("rig", "toe", VALUES, {"Unit": "ksi", "Scale Factor": 10})])
    histories = read(tmp_path / "a.mat"), read(tmp_path / "a.tdms")
    assert [[part.name for part in one.tables[0].open_parts] for one in histories] == [
        ["gain = 2.0"],
        ["Scale Factor = 10"],
    ]
    assert (histories[0].duration, histories[1].parts[0]) == (pytest.approx(0.6), pytest.approx(KSI * VALUES))
    assert read(tmp_path / "a.mat", scale=2).tables[0].open_parts == []


def test_a_renamed_field_of_a_logger_keeps_its_processing(tmp_path):
    text = '"TOA5","rig"\n"RECORD","SG"\n"RN","MPa"\n"","Std"\n' + lines("{n},{v}")
    assert "statistic" in read(tmp_path / "a.dat", text).tables[0].open_parts[0].reason


@pytest.mark.parametrize(
    ("heading", "seconds", "is_open"),
    [("Time (msec)", 0.005, False), ("ElapsedMilliseconds", 0.005, False), ("Time [1/1000 s]", 5, True)],
)
def test_a_clocks_unit_is_known_or_open(tmp_path, heading, seconds, is_open):
    history = read(tmp_path / "a.csv", f"{heading},stress\n" + lines("{n},{v}"))
    assert (history.duration, bool(history.tables[0].open_parts)) == (pytest.approx(seconds), is_open)


def test_a_tdms_scale_that_cannot_be_applied_is_refused_for_its_own_channel(tmp_path):
    scale = {"NI_Scaling_Status": "unscaled", "NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Spline"}
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        writer.write_segment(
            [ChannelObject("G", name, np.array(SAMPLES), own) for name, own in (("a", scale), ("b", {}))]
        )
    assert read(tmp_path / "a.tdms", column="b").parts[0].tolist() == SAMPLES
    with pytest.raises(InputError, match="scale, Spline"):
        read(tmp_path / "a.tdms", column="a")


def cells(*entries):
    array = np.empty(len(entries), dtype=object)
    array[:] = entries
    return array


TIME, VALUES = np.arange(6.0), np.array(SAMPLES)


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize(
    ("variables", "column"),
    [
        ({"vars": {"time": TIME, "sg1": VALUES}, "units": {"time": "s", "sg1": "ksi"}}, None),
        ({"data": np.c_[TIME, TIME**2, VALUES], "names": cells("t", "a", "b"), "units": cells("s", "kN", "ksi")}, "b"),
        ({"data": np.c_[TIME, VALUES], "names": cells("t", "b"), "units": cells("s", "ksi")}, "data.2"),
        ({"log": {"data": cells(TIME[:3], VALUES), "units": cells("kN", "ksi")}}, "log.data.2"),
        ({"ch": [{"name": "a", "unit": "kN", "y": TIME}, {"name": "b", "unit": "ksi", "y": VALUES}]}, "b"),
        ({"port": {"toe": TIME}, "stbd": {"toe": VALUES, "unit": "ksi"}}, "stbd.toe"),
    ],
)
def test_matlab_keeps_names_and_units(tmp_path, variables, column, compressed):
    savemat(tmp_path / "a.mat", variables, do_compression=compressed)
    assert read(tmp_path / "a.mat", column=column).parts[0] == pytest.approx(KSI * VALUES)


def test_a_compressed_structure_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    savemat(tmp_path / "a.mat", {"log": {"note": "x", "stress": np.zeros(12_000_001, np.uint8)}}, do_compression=True)
    monkeypatch.setattr("scipy.io.loadmat", pytest.fail)
    with pytest.raises(InputError, match="more than 12 000 000 rows"):
        read(tmp_path / "a.mat")


def version_7_3(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def test_a_unit_in_double_quotes_is_refused_and_another_object_is_no_series(tmp_path):
    def with_objects(*names):
        """In version 5, an object is a matrix of class 17: its name, its system, its class and its handle."""
        savemat(tmp_path / "a.mat", {"stress": np.array(SAMPLES)})
        handle = element(6, struct.pack("<II", 13, 0)) + element(5, struct.pack("<ii", 2, 1)) + element(1, b"")
        handle = element(14, handle + element(6, struct.pack("<II", 0xDD000000, 2)))
        with (tmp_path / "a.mat").open("ab") as file:
            for name in names:
                texts = b"".join(element(1, text) for text in (name, b"MCOS", b"string"))
                file.write(element(14, element(6, struct.pack("<II", 17, 0)) + texts + handle))
        return tmp_path / "a.mat"

    def in_7_3(file):
        file["stress"] = np.array([SAMPLES])
        file["unit"] = np.array([[0xDD000000, 2, 1, 1, 1, 1]], dtype=np.uint32)
        file["unit"].attrs["MATLAB_class"] = np.bytes_("string")

    assert read(with_objects(b"operator")).parts[0].tolist() == list(SAMPLES)
    for path in (with_objects(b"stress_unit", b"operator"), version_7_3(tmp_path / "b.mat", in_7_3)):
        with pytest.raises(InputError, match=r"char\(\w*unit\)"):
            read(path)


def test_of_a_large_file_of_version_7_3_only_one_channel_is_read(tmp_path):
    def fill(file):
        for number in range(60):
            file.create_dataset(f"ch{number}", (1, 10**7), float, chunks=(1, 10**5), compression="gzip")
        file["#refs#/a"], file["#refs#/b"] = VALUES[None], np.array([[*b"ksi"]], dtype="u2").T
        file["#refs#/b"].attrs["MATLAB_class"] = np.bytes_("char")
        for name, target in (("y", "a"), ("unit", "b")):
            file.create_dataset(f"gauge/{name}", data=[[file[f"#refs#/{target}"].ref]], dtype=h5py.ref_dtype)

    tracemalloc.start()
    history = read(version_7_3(tmp_path / "a.mat", fill), column="gauge.1.y")
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert history.parts[0] == pytest.approx(KSI * VALUES) and peak < 5e7


def test_a_dataset_that_lies_in_another_file_is_refused(tmp_path):
    VALUES.tofile(tmp_path / "other")
    layout = h5py.VirtualLayout((6,), float)
    layout[:] = h5py.VirtualSource(str(tmp_path / "other.h5"), "x", (6,))
    for fill in (
        lambda file: file.create_dataset("x", (6,), float, external=str(tmp_path / "other")),
        lambda file: file.create_virtual_dataset("x", layout),
    ):
        with pytest.raises(InputError, match="external or virtual"):
            read(version_7_3(tmp_path / "a.mat", fill))


def test_the_header_of_mts_repeats_before_each_block(tmp_path):
    def block(values, first, unit="ksi"):
        return f"\nData Acquisition\t\t\tTime:\t1.0\ts\nRunning Time\tStress\ns\t{unit}\n" + lines(
            "{n}\t{v}", values, first
        )

    start = "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n" + block(SAMPLES[:3], 0)
    assert read(tmp_path / "a.dat", start + block(SAMPLES[3:], 3)).parts[0] == pytest.approx(KSI * VALUES)
    with pytest.raises(InputError, match="other channels or units"):
        read(tmp_path / "a.dat", start + block(SAMPLES[3:], 3, "MPa"))


def test_a_wide_workbook_is_refused_at_its_first_row_and_a_long_one_can_be_stopped(tmp_path):
    def stop(*_):
        raise KeyboardInterrupt

    token = listener.set(stop)
    for width, error in ((1001, InputError), (2, KeyboardInterrupt)):
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in range(101):
            sheet.append([row] * (2 if row else width))
        book.save(tmp_path / "a.xlsx")
        with pytest.raises(error, match="1000 columns" if width > 2 else None):
            read(tmp_path / "a.xlsx")
    listener.reset(token)
