"""Counted cycles and scatter tables, as they are published."""

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.loads.counted import read_counted
from fatigue_fe.loads.seas import read_scatter
from fatigue_fe.progress import listener
from tests.support import DECK, read_csv

SHIP = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 28}


def blocks(tmp_path, text):
    (tmp_path / "b.txt").write_text(text)
    return fatigue_fe.life({"load": {"blocks": str(tmp_path / "b.txt")}, "fatigue": {"residual_stress": "low"}})


@pytest.mark.parametrize(
    "text",
    [
        "Count,Range,Mean\n500000,120,180\n2000000,80,120\n",
        "stress amplitude\tmean stress\tnumber of cycles\n60\t180\t500.000\n40\t120\t2.000.000\n",
        'from,to,n\n240,120,"500,000"\n80,160,"2,000,000"\n',
        "case;max;min;half cycles\n# 1;240;120;1e6\n#2.1;160;80;4e6\n\nCounted by the rig's own program.\n",
        "from/to,120,160\n240,5e5,\n80,0,2e6\n",
        "Range \\ Mean [kPa];100000-140000;180000;Sum\n120000;;5e5;5e5\n70000-90000;2e6;;2e6\n",
        "range mean cycles\n120.000 180.000 500000.000\n80.000 120.000 2000000.000\n",
    ],
)
def test_counted_cycles_as_counters_write_them(tmp_path, text):
    """At R = 0.5 a low residual stress earns nothing, and with no mean it would earn 1.6."""
    result = blocks(tmp_path, text)
    assert result.life.damage == pytest.approx((5e5 * 1.2**3 + 2e6 * 0.8**3) / 2e6)
    assert (result.tables[0].rows_used, result.warnings) == (2, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("range\tcycles\n120\t500.000\n80\t900.000\n", 'row 2.*"500.000" could be read in two ways'),
        ("range,cycles\n120,500.000\n", "two ways"),
        ("range;cycles\n120;500,000\n", "two ways"),
        ("range,exceedances\n120,5\n", "needs cycles"),
        ("from,to,count\n0,10,9\n10,20,5\n20,30,1\n", "edges of bins"),
        ("range,max,min,cycles\n100,50,0,1\n", "row 2.*50 MPa apart"),
        ("case,range,cycles\nA,100,5\nStorm,,\n", "row 3.*number of cycles"),
        ("mean/range,-20,20\n5,1,1\n", "range of 0 or more"),
    ],
)
def test_doubtful_counts_are_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        blocks(tmp_path, text)


def test_a_row_of_numbers_is_never_dropped_in_silence(tmp_path, cli):
    assert "Row 3 of b.txt is commented out" in blocks(tmp_path, "range,cycles\n120,5\n# 80,9\n").warnings[0]
    (tmp_path / "c.toml").write_text('load.blocks = "b.txt"')
    said = "Read b.txt (CSV): 1 row. Columns: range as range; cycles as cycles. "
    said += "Open: row # 80 9. Skipped: 1 row, commented out (3)."
    assert said in cli("life", "c.toml", "--report")[1]
    assert said in (tmp_path / "results/c/report.html").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tz,6-8,8 to 10\n1-2,40,25\n2-3,5,15\n",
        ",Hs [m] / Tp [s],9.856,,12.672,Sum\n,1.5,40,,25,65\n,2.5,5,,15,20\n,Sum,45,,40,85\n",
        "Energy period Te (s)\nHs;8,449;10,863\n1,5;40;25\n2,5;5;15\n",
    ],
)
def test_a_scatter_table_in_any_form(tmp_path, text):
    def damage(text):
        (tmp_path / "s.csv").write_text(text)
        result = fatigue_fe.life({"load": {"waves": SHIP | {"scatter": str(tmp_path / "s.csv")}, "years": 20}})
        assert result.tables[0].rows_used == 2
        return result.life.damage

    assert damage(text) == pytest.approx(damage("Hs,7,9\n1.5,40,25\n2.5,5,15\n"))


def test_a_survey_is_read_once_and_one_thickness_sets_both_plates(tmp_path):
    survey = tmp_path / "survey.csv"
    survey.write_text("seam,thickness\nA,12\nB,16\n")
    token = listener.set(lambda *_: survey.write_text("seam,thickness\nB,16\nA,12\n"))
    try:
        fatigue_fe.sweep(DECK, table=survey, out=tmp_path / "out", jobs=1)
    finally:
        listener.reset(token)
    rows = read_csv(tmp_path / "out/table.csv")
    assert [(row["seam"], row["joint.left.thickness"], row["joint.right.thickness"]) for row in rows] == [
        ("A", "12.0", "12.0"),
        ("B", "16.0", "16.0"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "stress_max,stress_min,cycles\n140,40,5\n",
        "Smax,Smin,N\n140,40,5\n",
        "stress_range,stress_mean,n_cycles\n100,90,5\n",
        "S_a,S_m,count\n50,90,5\n",
        "# Units: kPa\nrange,mean,cycles\n100000,90000,5\n",
        "Unit,GPa\nrange,mean,cycles\n0.1,0.09,5\n",
        "range,mean,cycles\n# units: range in kPa, mean in kPa\n100000,90000,5\n",
    ],
)
def test_a_block_keeps_its_mean_and_its_unit(tmp_path, text):
    (tmp_path / "blocks.csv").write_text(text)
    table = read_counted(tmp_path / "blocks.csv")
    assert [*table.ranges, *table.means, *table.counts] == pytest.approx([100, 90, 5])


@pytest.mark.parametrize("line", ["Units: kN", "Units: ksi or MPa", "#UNIT : N.m/m"])
def test_a_line_of_units_that_does_not_fit_is_refused(tmp_path, line):
    (tmp_path / "blocks.csv").write_text(f"{line}\nrange,mean,cycles\n1,2,3\n")
    with pytest.raises(InputError, match="cannot be converted"):
        read_counted(tmp_path / "blocks.csv")


def test_a_scatter_heading_may_hold_its_share(tmp_path):
    (tmp_path / "sea.csv").write_text("Hs/Tz,6-8 | 75.00%,8-10 | 25.00%\n01.0-02.0 | 100.00%,75.0,25.0\n")
    sea = read_scatter(tmp_path / "sea.csv")
    assert np.array([sea.heights, sea.periods, sea.probabilities]).tolist() == [[1.5, 1.5], [7, 9], [0.75, 0.25]]
