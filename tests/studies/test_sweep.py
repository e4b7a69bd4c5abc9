import math

import numpy as np
import pytest
from scipy import stats

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.batch.choice import choose_rows
from fatigue_fe.inputs.source import read_source
from fatigue_fe.joint.model import TOES
from fatigue_fe.tables.naming import Naming
from tests.support import CASES, DECK, flush, joint, per_toe, read_csv

UNDERCUT = [{"type": "undercut", "toe": "top_left", "depth": 0.3}]
WEIBULL = {"scale": 15, "shape": 1, "cycles": 1e7}
SHIP = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 28}


@pytest.fixture
def swept(tmp_path):
    def sweep(case, **options):
        return fatigue_fe.sweep(case, out=tmp_path, **options), read_csv(tmp_path / "table.csv")

    return sweep


def run_row(case, result, row, **more):
    return fatigue_fe.run(case, set={key: float(row[key]) for key in result.keys} | more)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "vary"),
    [
        (joint(), {"eccentricity": "-3:3:40", "angle": "-2:2:40"}),
        # The stress has a kink where the left plate becomes the thicker one.
        (joint(e=1), {"cap.height": "0:5:60", "left.thickness": "8:16:60"}),
        (
            joint(4, 200, (8, 1), (4, 1), support="fixed", analysis__straightening=True),
            {"angle": "0:2:20", "load.max": "40:200:20"},
        ),
        (joint(support="gripped", fatigue__residual_stress="low"), {"angle": "-1:1:60"}),
        (joint(analysis__notch=True, imperfection=UNDERCUT), {"depth": "0.2:0.9:80"}),
        (
            joint(support="fixed", load=None, load__weibull=WEIBULL, load__mean=50, analysis__straightening=True),
            {"angle": "0:1:50"},
        ),
    ],
    ids=["misalignment", "shape", "straightening", "grips", "undercut", "weibull"],
)
def test_interpolated_rows_are_within_their_error_of_direct_solves(swept, case, vary):
    result, rows = swept(case, vary=vary)
    assert result.interpolated > 0.7 * result.count > result.solves
    assert result.error <= 1e-3
    for place in np.random.default_rng(1).choice(len(rows), 5):
        row, direct = rows[place], run_row(case, result, rows[place], **{"analysis.tolerance": 1e-4})
        ranges = per_toe(direct, "hot_spot_range")
        assert [float(row[f"{toe}.hot_spot_range"]) for toe in TOES] == pytest.approx(ranges, abs=1e-3 * ranges.max())
        assert float(row["cycles"]) == pytest.approx(direct.life.cycles, rel=0.02 if direct.notch_life else 0.005)


@pytest.mark.parametrize(
    ("case", "vary"),
    [
        (joint(e=1), {"load.max": [80, 120], "load.min": [-20, 0], "fat": [71, 100], "safety_factor": [1, 1.3]}),
        (
            joint(e=1, load=None, load__weibull=WEIBULL),
            {"weibull.scale": [10, 20], "shape": [0.8, 1.1], "weibull.cycles": [1e6, 1e7]},
        ),
        (
            joint(e=1, load=None, load__waves=SHIP, load__years=20),
            {"section_modulus": [20, 30], "load.years": [10, 25], "draught": [9, 11]},
        ),
        (joint(load=None, load__history=str(CASES / "gauge.csv"), load__scale=0.2), {"load.scale": [-0.1, 0.3]}),
        (
            joint(load=None, load__weibull=WEIBULL, fatigue__residual_stress="low"),
            {"weibull.scale": [10, 20], "load.mean": [-30, 30]},
        ),
    ],
    ids=["constant", "weibull", "waves", "history", "mean"],
)
def test_keys_that_only_scale_the_result_share_one_solve(swept, case, vary):
    result, rows = swept(case, vary=vary)
    assert result.solves == 1
    for row in rows:
        life = run_row(case, result, row).life
        assert [float(row.get(key, 0)) for key in ("cycles", "years")] == pytest.approx(
            [life.cycles, life.years or 0], rel=1e-5
        )


def test_a_survey_keeps_its_order_and_labels_and_a_bad_row_costs_only_itself(cli, tmp_path):
    text = "Seam;Eccentricity [mm];Angle\n=1+1;0,5;0,2\nČ 2;15;0\n@x;1;x\n-4;3;1\n;1;99\n"
    (tmp_path / "survey.csv").write_text(text, encoding="utf-16")
    code, out, err = cli("sweep", DECK, "--table", "survey.csv", "--out", "out")
    rows = read_csv(tmp_path / "out/table.csv")
    assert code == 2
    assert [(row["row"], row["Seam"], row["status"], row["passed"]) for row in rows] == [
        ("2", "'=1+1", "solved", "pass"),
        ("3", "Č 2", "failed", ""),
        ("4", "'@x", "failed", ""),
        ("5", "-4", "solved", "fail"),
        ("6", "", "failed", ""),
    ]
    assert "survey.csv, row 3: misalignment.eccentricity" in rows[1]["cause"]
    assert 'survey.csv, row 4, column "Angle": "x" is not a number.' in err
    assert "at most 60" in rows[4]["cause"]
    assert "misalignment.eccentricity, misalignment.angle" in out


def test_a_typo_among_many_rows_does_not_stop_the_interpolation(swept, tmp_path):
    values = np.random.default_rng(0).normal(0, [0.8, 0.3], (2000, 2))
    values[700, 0] = 120
    np.savetxt(tmp_path / "seams.txt", values, header="eccentricity angle")
    result, rows = swept(DECK, table=tmp_path / "seams.txt")
    assert (result.failed, rows[700]["status"], result.interpolated) == (1, "failed", 1999)
    assert result.solves < 60


def test_a_row_that_buckles_exits_with_3_and_a_linear_one_is_flagged(cli, tmp_path):
    arguments = "sweep", CASES / "thin-deck.toml", "--vary", "load.min=0,-100", "--out", "out"
    assert cli(*arguments)[0] == 3
    assert ["buckles" in row["cause"] for row in read_csv(tmp_path / "out/table.csv")] == [False, True]
    assert cli(*arguments, "--set", "analysis.straightening=false")[0] == 0
    assert [row["warnings"].split("; ")[-1] for row in read_csv(tmp_path / "out/table.csv")] == [
        "straightening would lower the stress",
        "past buckling",
    ]


@pytest.mark.slow
def test_scatter_gives_the_percentiles_and_share_of_its_distribution():
    case, scatter = flush(fatigue__required_cycles=1.5e6), {"random": {"load.max": "normal:100:8"}, "samples": 200_000}
    result = fatigue_fe.sweep(case, **scatter, seed=3)
    assert result.cycles_percentiles["5"] == pytest.approx(2e6 * (100 / stats.norm(100, 8).ppf(0.95)) ** 3, rel=3e-3)
    assert result.share_missing_life == pytest.approx(stats.norm(100, 8).sf(100 * (4 / 3) ** (1 / 3)), abs=2e-3)
    assert not result.passed
    assert result == fatigue_fe.sweep(case, **scatter, seed=3) != fatigue_fe.sweep(case, **scatter, seed=4)


@pytest.mark.parametrize(
    ("text", "mean", "deviation"), [("lognormal:2:1", 2, 1), ("uniform:-1:3", 1, 4 / math.sqrt(12))]
)
def test_a_distribution_has_the_moments_asked_for(text, mean, deviation):
    drawn = choose_rows(read_source(DECK), None, None, {"angle": text}, 200_000, 0, Naming()).columns[
        "misalignment.angle"
    ]
    assert (drawn.mean(), drawn.std()) == pytest.approx((mean, deviation), rel=0.01)


def test_exact_solves_every_row(swept):
    result, rows = swept(DECK, vary={"angle": "0:1:24"}, exact=True)
    assert (result.solves, {row["status"] for row in rows}) == (24, {"solved"})


def test_a_ships_deck_lasts_fewer_years_as_its_misalignment_grows(swept):
    years = [float(row["years"]) for row in swept(CASES / "deck-in-waves.toml", vary={"eccentricity": "0:4:5"})[1]]
    assert all(np.diff(years) < 0)
    assert years[0] > 25 > years[-1]


def test_on_the_transition_the_angle_matters_far_more_than_the_offset(swept):
    _, rows = swept(CASES / "transition.toml", vary={"eccentricity": [0, 0.33], "angle": [0, 0.33]})
    perfect, kinked, offset, _ = (float(row["hot_spot_range"]) for row in rows)
    assert abs(kinked - perfect) > 10 * abs(offset - perfect)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "exactly one"),
        ({"vary": {"angel": "0,1"}}, "Did you mean"),
        ({"vary": {"angle": "0:1"}}, "START:STOP:COUNT"),
        ({"vary": {"angle": "0:1:2000", "eccentricity": "0:1:2000"}}, "4000000 rows"),
        ({"vary": {"angle": "0:1:99999999999"}}, "rows"),
        ({"random": {"angle": "gauss:0:1"}}, "normal:MEAN:SD"),
        ({"random": {"angle": "normal:0:1"}, "samples": 10**10}, "--samples"),
        ({"vary": {"angle": "0,1"}, "jobs": 0}, "--jobs"),
        ({"vary": {"angle": "0,1"}, "set": {"load.suport": "fixed"}}, "load.suport is not a known key"),
    ],
)
def test_a_bad_request_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        fatigue_fe.sweep(DECK, **options)


def surveyed(tmp_path, text, **options):
    (tmp_path / "survey.csv").write_text(text)
    case = joint(load=(20, 0), fatigue={"required_cycles": 1e6, "least_scf": 1.25})
    return fatigue_fe.sweep(case, table=tmp_path / "survey.csv", out=tmp_path / "out", jobs=1, **options)


@pytest.mark.parametrize(
    ("heading", "key", "value"),
    [("Hi-Lo [in]", "eccentricity", 2.54), ("Misalignment (mm)", "eccentricity", 0.1), ("Kink", "angle", 0.1)],
)
def test_a_column_is_known_by_the_trades_word_and_keeps_its_heading(tmp_path, heading, key, value):
    result = surveyed(tmp_path, f"Seam no,Date,{heading}\n17,20240501,0.1\n")
    assert (result.worst.values, result.warnings) == ({f"misalignment.{key}": pytest.approx(value)}, [])
    assert read_csv(tmp_path / "out" / "table.csv")[0][heading] == "0.1"


def test_a_keys_own_name_goes_first_and_a_bare_misalignment_is_asked_about(tmp_path):
    result = surveyed(tmp_path, "Offset,eccentricity\n0.5,1\n")
    assert (result.passed, result.worst.values) == (False, {"misalignment.eccentricity": 1})
    assert '"Offset"' in result.warnings[0]
    with pytest.raises(InputError, match="an offset or a kink"):
        surveyed(tmp_path, "Seam,Misalignment\nA,1\n")


@pytest.mark.parametrize(
    ("heading", "value", "options", "passed", "warned"),
    [
        ("Versatz [mm]", 2, {}, False, True),
        ("Versatz", 2, {}, False, True),
        ("Versatz [mm]", 2, {"label": ["Versatz"]}, True, False),
        ("Versatz (label)", 2, {}, True, False),
        ("Position [m]", 2, {}, True, False),
    ],
)
def test_an_unused_column_that_could_be_the_misalignment_fails_the_survey(
    tmp_path, heading, value, options, passed, warned
):
    result = surveyed(tmp_path, f"Seam,Thickness,{heading}\nA,10,{value}\n", **options)
    assert (result.passed, result.failed, bool(result.warnings)) == (passed, 0, warned)
