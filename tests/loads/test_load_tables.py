"""Counted cycles and scatter tables, as they are published."""

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.loads.counted import read_counted
from fatigue_fe.loads.seas import read_scatter
from fatigue_fe.progress import listener
from tests.support import DECK, girth, life_of_table, read_csv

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


def scatter(tmp_path, text):
    (tmp_path / "sea.csv").write_text(text, encoding="utf-8")
    return read_scatter(tmp_path / "sea.csv")


@pytest.mark.parametrize(
    ("labels", "heights"),
    [
        (["<1", "<2", "<4"], [0.5, 1.5, 3]),
        (["<4", "<2", "<1"], [3, 1.5, 0.5]),
        (["≤1", "1-3", ">3"], [0.5, 2, 4]),
        ([">0", ">1", "2+"], [0.5, 1.5, 2.5]),
        (["0.5", "1.5", ">2"], [0.5, 1.5, 2.5]),
    ],
)
def test_an_axis_is_read_whole(tmp_path, labels, heights):
    assert scatter(tmp_path, "Hs/Tz,7\n" + "".join(f"{label},1\n" for label in labels)).heights.tolist() == heights


@pytest.mark.parametrize(
    ("top", "period"),
    [
        ("Table 2: The Tanker To Tokyo in the peak season\nHs/T", "z"),
        ("Hs/Tm02", "z"),
        ("Hs [m] / T_p [s]", "p"),
        ("Hs/modal period", "p"),
        ("Periods at the spectral peak\nHs", "p"),
        ("Hs/T0m1", "e"),
        ('"Hs/Tm-1,0"', "e"),
        ("Hs against Te\nHs", "e"),
        ("By dominant period\nHs", "p"),
        (",tp\nHs", "p"),
        ("Hs/DPD", None),
        ("Hs/T0", None),
        ("Hs/Tmean", None),
        ("Hs/T1/3", None),
        ("Hs against Tm01\nHs", None),
        ("By mean wave period\nHs", None),
    ],
)
def test_a_period_is_known_or_refused(tmp_path, top, period):
    if period:
        assert scatter(tmp_path, f"{top},7,9\n2,1,1\n").period == period
    else:
        with pytest.raises(InputError, match="not Tz, Tp or Te"):
            scatter(tmp_path, f"{top},7,9\n2,1,1\n")


def test_bins_that_overlap_are_refused(tmp_path):
    with pytest.raises(InputError, match="overlap"):
        scatter(tmp_path, "Hs/Tz,7\n0-2,1\n1-3,1\n")


@pytest.mark.parametrize(("total", "is_open"), [("30.1", False), ("35.0", True)])
def test_a_column_of_totals_is_checked(tmp_path, total, is_open):
    sea = scatter(tmp_path, f"Shares in %\nHs/Tz,7,9,Sum\n2,10.0,20.0,{total}\n")
    assert (sea.probabilities.tolist(), bool(sea.table.open_parts)) == (pytest.approx([1 / 3, 2 / 3]), is_open)


@pytest.mark.parametrize(("count", "is_warned"), [(1, False), (100, True)])
def test_a_last_bin_with_no_end_is_warned_of_where_it_matters(tmp_path, count, is_warned):
    of_sea = life_of_table(
        tmp_path,
        "waves__scatter",
        f"Hs/Tz,8\n2-4,1000\n>4,{count}\n",
        years=1,
        **{f"waves__{k}": v for k, v in SHIP.items()},
    )
    of_blocks = life_of_table(tmp_path, "blocks", f"range/mean,0\n20-40,1000\n>40,{count}\n")
    assert ["open-ended bin" in [found.code for found in one.findings] for one in (of_sea, of_blocks)] == [
        is_warned
    ] * 2


@pytest.mark.parametrize(
    ("text", "load"),
    [
        ("Rainflow: number of half cycles\nmean/range [MPa],100\n0,2000\n", {}),
        ("Nominal stress range,Applied cycles\n100,1000\n", {}),
        ("range,amplitude,cycles,reversals\n100,50,1000,2000\n", {}),
        ("Rows: mean; columns: range\nmean ↓ / range →,100\n0,1000\n", {}),
        ("Variable amplitude loading\nrange,cycles\n100,1000\n", {}),
        ("max [kPa],min,n\n60000,-40000,1000\n", {}),
        ("mean/range [kNm],50000\n4000,1000\n", {"scale": -0.002}),
    ],
)
def test_a_thousand_cycles_of_100_mpa(tmp_path, text, load):
    result = life_of_table(tmp_path, "blocks", text, **load)
    assert (result.life.damage, result.passed) == (pytest.approx(1000 / 2e6), True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("range,Lifts,N\n100,1000,2e6\n", '"N" or "Lifts"'),
        ("Half cycles are weighted\nrange,cycles\n100,1000\n", "speaks of half cycles"),
        ("Occurrence in per cent\nrange/mean,0\n100,100\n", "shares"),
        ("range/mean half cycles,0\n100,100\n", "the corner"),
        ("Bin,min,max,count\n1,30,50,900\n2,50,70,80\n", "edges of bins"),
        ("from,to,count\n40,59,8\n0,19,900\n20,39,50\n", "edges of bins"),
        ("from,to,count\n0,10,900\n50,60,80\n110,120,5\n", "edges of bins"),
        ("range,cycles\n120,0.009\n80,0.09\n60,0.901\n", "shares"),
        ("range → / mean ↓,40,60\n10,15,4\n", "name the rows first"),
        ("range [kNm],cycles\n100,1000\n", "load.scale"),
    ],
)
def test_a_count_that_may_mean_something_else_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        life_of_table(tmp_path, "blocks", text)


@pytest.mark.parametrize(
    "text",
    [
        "range,cycles,half cycles\n100,1000,3\n",
        "Cycles per year\nrange,cycles\n100,1000\n",
        "range,cycles,N\n100,1,9\n",
        "Rows: mean; columns: range\nrange/mean,40\n10,15\n",
        "Block repeated 500 times\nrange,cycles\n100,1\n",
        "range,cycles,per\n100,10,day\n",
        "range,cycles,repeats\n100,10,1\n90,10,2\n80,10,3\n",
        "Values are single amplitudes\nrange,cycles\n50,1\n",
        "Strain ranges\nrange,cycles\n50,1\n",
        "Moment range,cycles\n10,1\n",
        "range,cycles,Blocks\n10,1,200\n",
        "from/to,1,2,3,4\n1,0,5,2,1\n",
        "range,cycles,Basis\n100,1,life\n90,2,day\n",
        "range,cycles,,Units:,ksi\n10,1,,,\n",
    ],
)
def test_a_count_that_was_not_used_is_open(tmp_path, text):
    assert not life_of_table(tmp_path, "blocks", text).passed


@pytest.mark.parametrize(
    ("unit", "per_unit"),
    [
        ("kNm", lambda r, t: 1e6 * 4 * (r + t / 2) / (np.pi * ((r + t / 2) ** 4 - (r - t / 2) ** 4))),
        ("MN", lambda r, t: 1e6 / (2 * np.pi * r * t)),
    ],
)
def test_a_tube_takes_moments_and_forces_on_each_rows_own_wall(tmp_path, unit, per_unit):
    size = 50 / per_unit(990, 20)
    (tmp_path / "markov.csv").write_text(f"range [{unit}],cycles\n{size},1000\n")
    case = girth(20, 2000, cap=(22, 0), root=(8, 0), load=None, load__blocks=str(tmp_path / "markov.csv"))
    rows = fatigue_fe.sweep(case, table={"thickness": [20, 10]}, jobs=1).to_polars()
    assert rows["hot_spot_range"].to_list() == pytest.approx([50, size * per_unit(995, 10)], rel=2e-3)
