import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatigue_fe import InputError
from fatigue_fe.batch.choice import choose_rows
from fatigue_fe.inputs.source import read_source
from fatigue_fe.loads.history import read_history
from fatigue_fe.loads.model import Load
from fatigue_fe.tables.naming import Naming
from fatigue_fe.tables.numerals import Marks, parse_number
from tests.support import DECK


def survey(path):
    return choose_rows(read_source(DECK), None, path, None, None, None, Naming())


SURVEYS = {
    "plain": "Seam,eccentricity,angle\nFR 1,0.5,0.25\nFR 2,-1.5,1\n",
    "semicolons": (
        "Survey, block 12;;\r\n;;\r\nSeam;Eccentricity [mm];ANGLE (deg)\r\nFR 1;0,5;0,25\r\n;;\r\nFR 2;−1,5;1\r\n"
    ),
    "declared": "sep=;\nSeam;misalignment.eccentricity;angle\nFR 1;0,5;0,25\nFR 2;-1,5;1\n",
    "quoted commas": 'Seam,eccentricity,angle\n"FR 1","0,5","0,25"\n"FR 2","-1,5","1"\n',
    "units row": "Seam\tEccentricity\tAngle\n\tcm\t°\nFR 1\t0.05\t0.25\nFR 2\t-0.15\t1\n",
    "other units": (
        f"Seam,eccentricity_m,Angle in rad\nFR 1,0.0005,{math.radians(0.25)}\nFR 2,-0.0015,{math.radians(1)}\n"
    ),
    "aligned": (
        "# survey\nSeam   Eccentricity [mm]   Angle\nFR 1   0.5                 0.25\nFR 2   -1.5                1\n"
    ),
    "dashes and totals": "Seam,Eccentricity [mm],angle\n-,-,-\nFR 1,0.5 mm,0.25\nFR 2,-1.5,1\nTotal,-1,1.25\n",
    "doubled returns": "Seam,eccentricity,angle\r\r\nFR 1,0.5,0.25\r\r\nFR 2,-1.5,1\r\r\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", SURVEYS)
def test_a_survey_reads_the_same_however_it_was_saved(tmp_path, form, encoding):
    (tmp_path / "s.csv").write_bytes(SURVEYS[form].encode(encoding))
    rows = survey(tmp_path / "s.csv")
    assert rows.columns["misalignment.eccentricity"] == pytest.approx([0.5, -1.5])
    assert rows.columns["misalignment.angle"] == pytest.approx([0.25, 1])
    assert rows.labels == [("FR 1",), ("FR 2",)]


def test_a_workbook_keeps_its_row_numbers(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Survey"],
        [],
        ["Seam", "Eccentricity", "Angle"],
        [None, "mm", "deg"],
        ["#7", 1.234, "0,5"],
        [],
        [8, "x", 0],
    ):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    rows = survey(tmp_path / "s.xlsx")
    assert rows.values(0) == {"misalignment.eccentricity": 1.234, "misalignment.angle": 0.5}
    assert rows.labels == [("#7",), ("8",)]
    assert str(rows.faults[1]).endswith('s.xlsx, row 7, column "Eccentricity": "x" is not a number.')


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("eccentricity [MPa]\n1\n", "cannot be converted"),
        ("width,angle\n10,1\n", "joint.cap.width or joint.root.width"),
        ("angle,Angle [deg]\n1,1\n", "two columns"),
        ("seam,excentricity\nA,1\n", "Did you mean eccentricity"),
        ('seam,angle\n"A,1\nB,2\n', "not closed"),
        ("seam,angle\n", "no rows"),
        ("", "empty"),
        ("PK\x03\x04 cut short", "XLSX"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(tmp_path, text, words):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        survey(tmp_path / "s.csv")


def test_decimal_commas_between_commas_fail_their_row(tmp_path):
    (tmp_path / "s.csv").write_text("seam,eccentricity,angle\nA,0,5,0,2\nB,1,0\n")
    rows = survey(tmp_path / "s.csv")
    assert list(rows.faults) == [0]
    assert "semicolons" in str(rows.faults[0])


def test_keys_of_a_kind_of_load_that_the_case_lacks_are_labels(tmp_path):
    (tmp_path / "s.csv").write_text("Column,Shape,angle\n3,flat,1\n")
    assert survey(tmp_path / "s.csv").label_names == ["Column", "Shape"]


def test_a_column_that_is_nearly_a_key_is_pointed_out(tmp_path):
    (tmp_path / "s.csv").write_text("excentricity,angle,support\n1,1,cantilever\n")
    warnings = " ".join(part.reason for part in survey(tmp_path / "s.csv").tables[0].open_parts)
    assert "may be the key eccentricity" in warnings
    assert "load.support, which no row can change" in warnings


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,234", ",", 1.234),
        ("1.234,5", ".", 1234.5),
        ("1,234.5", ",", 1234.5),
        ("1 000 000", ".", 1e6),
        ("2,5E-3", ".", 0.0025),
        ("0.123", ",", 0.123),
    ],
)
def test_numbers_that_can_be_read_in_one_way(text, decimal, value):
    assert parse_number(text, Marks(decimal)) == value


@pytest.mark.parametrize(
    ("text", "decimal"), [("20.000", ","), ("20,000", "."), ("1,2.5", "."), ("1_0", "."), ("inf", "."), ("1e999", ".")]
)
def test_other_numbers_are_refused(text, decimal):
    with pytest.raises(ValueError, match=r"two ways|not a number|too large"):
        parse_number(text, Marks(decimal))


PIECES = [*',;\t "\n\n\n\r#-.[]0123', "angle", "stress", "time", "1,5", "2.5", "mm", "nan", "é", "\0", "sep=", "Total"]


@pytest.mark.slow
@settings(max_examples=1500)
@given(
    st.one_of(st.lists(st.sampled_from(PIECES), max_size=30).map(lambda p: "".join(p).encode()), st.binary(max_size=40))
)
def test_any_file_ends_in_numbers_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    path.write_bytes(content)
    for read in (lambda: survey(path).count, lambda: len(read_history(Load(history=path.name), path.parent).parts)):
        try:
            assert read() > 0
        except InputError as error:
            assert "fuzz.csv" in error.place


@settings(max_examples=300)
@given(
    values=st.lists(st.integers(-9980, 9980).map(lambda n: n / 10), min_size=3, max_size=12),
    form=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("   ", "."), (" ", "."), ("  ", ",")]
    ),
    heading=st.sampled_from(
        ["", "time|stress\n", "# logger 7\nTime[s]|Stress[MPa]\n", "Run 4\n\ntime|gauge\ns|MPa\n", "# time|stress\n"]
    ),
)
def test_a_logger_file_gives_back_its_samples(tmp_path_factory, values, form, heading):
    path, (delimiter, decimal) = tmp_path_factory.getbasetemp() / "log.txt", form
    body = "".join(f"{n / 2}|{value}\n" for n, value in enumerate(values)).replace(".", decimal)
    path.write_text((heading + body).replace("|", delimiter))
    assert read_history(Load(history=path.name), path.parent).parts[0].tolist() == values
