import re

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import read_source
from fatigue_fe.profiles.section import measure_bead
from fatigue_fe.studies.inspection import sections
from fatigue_fe.studies.inspection.bearing import parse_inspected
from tests.made_scans import faults_of
from tests.scans import MadeBead, random_bead
from tests.support import flush, joint, per_toe, read_csv

UNLOADED = joint(load=None)
BEADS = [MadeBead(step=0.2), MadeBead(step=0.9, lean=0.4), MadeBead(step=0.5)]
X = np.arange(-25, 25, 0.1)
GRID = np.array([bead.face(X) + 0.03 * X + 4 for bead in BEADS]).round(4)
CLOUD = np.c_[np.tile(X, 3), np.repeat([0, 2, 4], len(X)), GRID.ravel()].round(4)


def rows(table, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in np.asarray(table).tolist())


def inspected(tmp_path, content, case=UNLOADED, **options):
    (tmp_path / "scan").write_bytes(content if isinstance(content, bytes) else content.encode())
    return fatigue_fe.inspect(case, scan=tmp_path / "scan", **options)


def section(points):
    return "x,z\n" + rows(np.c_[points.real, points.imag].round(4))


@pytest.mark.parametrize("straightening", [False, True])
def test_the_nominal_class_lasts_two_million_cycles(straightening):
    case = joint(e=1.2, angle=1, load=None, analysis__straightening=straightening)
    result = fatigue_fe.inspect(case)
    assert fatigue_fe.run(case, set={"load.max": result.nominal_class, "load.min": 0}).life.cycles == pytest.approx(
        2e6, rel=2e-3
    )
    assert [(one.name, one.level) for one in result.measures[:2]] == [("offset", "C"), ("cap's height", "B")]
    assert (result.level, result.input.load.max, fatigue_fe.inspect(result.input).nominal_class) == (
        "C",
        None,
        result.nominal_class,
    )


def test_with_a_load_it_also_gives_what_run_gives_and_without_one_no_life_passes():
    case = joint(e=1, fatigue__required_cycles=2e6)
    result, run = fatigue_fe.inspect(case), fatigue_fe.run(case)
    assert (result.life, result.toes, result.checks, result.remedies) == (run.life, run.toes, run.checks, run.remedies)
    assert not fatigue_fe.inspect(joint(load=None, fatigue__required_cycles=1)).passed


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_scan_gives_the_stress_of_its_own_shape(tmp_path, seed):
    made, case = random_bead(seed), joint(load=None, analysis__notch=True)
    worst = inspected(tmp_path, section(made.scanned(seed, spatter=True)), case).worst
    true = fatigue_fe.run(case, set=made.keys() | {"load.max": 1, "load.min": 0})
    assert worst.scf == pytest.approx(per_toe(true, "scf").max(), rel=0.02)
    assert worst.notch_factor == pytest.approx(per_toe(true, "notch_range").max(), rel=0.05)


PCD = "VERSION .7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1\nPOINTS 1500\nDATA {}\n"
PLY = "ply\nformat ascii 1.0\nelement vertex 1500\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
HOLED = np.where(np.arange(len(X)) % 50 == 7, -32.768, GRID)
FILES = {
    "cloud": rows(CLOUD[:, [2, 0, 1]], " "),
    "shuffled": "X;Y;Z\n" + rows(np.random.default_rng(0).permutation(CLOUD), ";").replace(".", ","),
    "pcd": PCD.format("ascii") + rows(CLOUD[:, [1, 0, 2, 2]], " "),
    "binary": PCD.format("binary").encode() + CLOUD[:, [0, 2, 1, 1]].astype("<f4").tobytes(),
    "ply": PLY + rows(CLOUD, " "),
    "counted": "1500\n" + rows(np.c_[CLOUD, 90 + CLOUD[:, 0] % 7], " "),
    "numbered": "No.,X,Y,Z\n"
    + "".join(f"{number},{row}" for number, row in enumerate(rows(CLOUD).splitlines(True), 1)),
    "micrometres": "x [µm],y [µm],z [µm]\n" + rows((1000 * CLOUD).round(1)),
    "far from the origin": rows(np.add(CLOUD, [120_000, 0, 18_500])),
    "matrix": rows(HOLED),
    "gocator": "Info\nCSV Version,2\nEnd\n\nPart\nFrame,1\nY\\X,"
    + rows([X.round(3)])
    + rows(np.c_[[0, 2, 4], HOLED]).replace("-32.768", "")
    + "End\n",
}


@pytest.mark.parametrize("name", FILES)
def test_every_kind_of_file_gives_the_same_worst_section(tmp_path, name):
    result = inspected(tmp_path, FILES[name], pitch=(0.1, 2) if name == "matrix" else None)
    assert (result.sections, result.worst.position, result.worst.eccentricity) == (3, 2, pytest.approx(0.9, abs=0.02))
    assert result.worst.flank_angles.left > result.worst.flank_angles.right + 10
    assert result.scan.no_reading == (30 if name in ("matrix", "gocator") else 0)


def test_a_matrix_takes_its_unit_and_pitch_from_the_lines_above(tmp_path):
    text = "Heights in µm\nX pitch [µm],100\nY pitch: 2 mm\n" + rows((1000 * GRID).round(1))
    result = inspected(tmp_path, text)
    assert (result.worst.position, result.worst.eccentricity) == (2, pytest.approx(0.9, abs=0.02))
    assert [part.state for part in result.tables[0].parts] == ["used"] * 3
    with pytest.raises(InputError, match=r"states a pitch of 0\.1 mm across"):
        inspected(tmp_path, text, pitch=(0.05, 2))


def test_an_open_column_of_a_scan_stops_a_level(tmp_path):
    text = "x,Range,Intensity,Second return\n" + rows(np.c_[X, -GRID[0], 200 + 0 * X, GRID[1]].round(4))
    case, columns = joint(load=None, quality__required="D"), {"Range": "-z"}
    result = inspected(tmp_path, text, case, columns=columns)
    assert (result.passed, [part.name for part in result.tables[0].open_parts]) == (False, ["Second return"])
    result = inspected(tmp_path, text, case, columns=columns, label="Second return")
    assert (result.passed, result.worst.eccentricity) == (True, pytest.approx(0.2, abs=0.02))


@pytest.mark.parametrize("header", ["x,Range", "x,y,Range"])
def test_distances_are_turned_over_once_however_that_is_asked_for(tmp_path, header):
    """The weld lies 1.2 mm below its plates, and level C allows 1 mm."""
    distances = 80 + 1.2 * np.clip(1 - (CLOUD[:, 0] / 8) ** 2, 0, None)
    points = np.c_[CLOUD[:, :2], distances].round(4)
    text = f"{header}\n" + rows(points if "y" in header else points[: len(X), ::2])
    case = joint(t=12, load=None, quality__required="B")
    for flags in ({"z_is": "distance"}, {"z_is": "height", "columns": {"Range": "-z"}}):
        assert inspected(tmp_path, text, case, **flags).level == "D"
    with pytest.raises(InputError, match="turned over twice"):
        inspected(tmp_path, text, case, z_is="distance", columns={"Range": "-z"})
    with pytest.raises(InputError, match="grows away from the sensor"):
        inspected(tmp_path, text, case, columns={"Range": "z"})


def test_the_cases_bows_do_not_pass_for_an_offset(tmp_path):
    """Each plate of 100 mm is a parabola from the weld to its support."""
    bows = np.where(X < 0, -0.5, 0.5) * 4 * (np.abs(X) / 100) * (1 - np.abs(X) / 100)
    case = joint(length=100, load=None, misalignment__left_bow=-0.5, misalignment__right_bow=0.5)
    result = inspected(tmp_path, section(X + 1j * (BEADS[0].face(X) + bows)), case)
    assert result.worst.eccentricity == pytest.approx(0.2, abs=0.02)


def test_y_is_no_height_beside_a_deviation():
    along = np.arange(-240, 250, 20.0)
    heights = {"x": along, "y": 0 * along, "deviation": 0.01 * np.abs(along)}
    with pytest.raises(InputError, match='"y" or "deviation"'):
        fatigue_fe.inspect(UNLOADED | {"misalignment": {"heights": heights}})


@pytest.mark.slow
def test_a_scan_writes_its_sections_its_worst_case_and_its_report(tmp_path):
    result = inspected(tmp_path, FILES["cloud"], joint(fatigue__required_cycles=1e5), out=tmp_path / "out", report=True)
    table = read_csv(tmp_path / "out" / "table.csv")
    assert [float(row["eccentricity"]) for row in table] == pytest.approx([0.2, 0.9, 0.5], abs=0.02)
    assert fatigue_fe.run(tmp_path / "out" / "worst.toml").judged.cycles == pytest.approx(result.judged.cycles)
    assert fatigue_fe.run(tmp_path / "out" / "worst.toml").life.cycles == pytest.approx(result.life.cycles)
    assert result.life.cycles == pytest.approx(min(float(row["cycles"]) for row in table), rel=1e-5)


@pytest.mark.slow
def test_of_many_sections_those_that_could_govern_are_solved(tmp_path, monkeypatch):
    monkeypatch.setattr(sections, "ALL_SOLVED", 40)
    steps = np.random.default_rng(0).uniform(-0.5, 0.5, 90)
    result = inspected(tmp_path, rows([MadeBead(step=step).face(X).round(4) for step in steps]), pitch=(0.1, 1))
    assert result.solved < 60 and abs(result.worst.eccentricity) == pytest.approx(np.abs(steps).max(), abs=0.003)


def test_a_skipped_section_fails_a_required_level(tmp_path):
    result = inspected(tmp_path, rows([GRID[0], 0 * X]), UNLOADED | {"quality": {"required": "D"}}, pitch=(0.1, 1))
    assert (result.sections, result.skipped, result.level, result.level_seen, result.passed) == (1, 1, None, "B", False)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (section(MadeBead().scanned() / 1000), "unit is mm"),
        (section(MadeBead().scanned() * 10), "in mm"),
        (section(MadeBead(height=0, step=0).scanned()), "no weld"),
        (section(MadeBead().scanned(reach=11)), "too narrow"),
        (section(MadeBead().scanned(reach=7)), "too narrow"),
        (FILES["matrix"], "--pitch"),
        (section(MadeBead().scanned().conj()), "--z-is distance"),
        (FILES["ply"][:9000], "not a sound PLY"),
        (FILES["ply"][:50], "header is not whole"),
        (FILES["counted"][:9000].rpartition("\n")[0], "of its 1500 points"),
    ],
    ids=range(10),
)
def test_a_bad_scan_is_refused_by_its_cause(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        inspected(tmp_path, content)


LOADED = joint(12, 300, root=(12, 0), load=(70, 0), fatigue__required_cycles=2e6)


def test_a_kink_that_the_scan_contradicts_is_judged_with_the_scans(tmp_path):
    made = MadeBead(angle=3)
    result = inspected(tmp_path, section(made.scanned(reach=40)), LOADED)
    true = fatigue_fe.inspect(LOADED, set=made.keys() | {"angle": 3})
    assert (result.passed, result.judged.by, result.life.cycles > 2e6) == (False, "kinks differ", True)
    assert 0.8 < result.judged.cycles / true.life.cycles < 1
    assert 0.95 < result.nominal_class / true.nominal_class < 1


def test_a_gauged_offset_that_the_scan_does_not_show_stops_a_level(tmp_path):
    case = joint(12, e=2.5, root=(12, 0), load=None, quality__required="B")
    result = inspected(tmp_path, section(MadeBead().scanned()), case)
    assert (result.passed, [one.code for one in result.findings]) == (False, ["offsets differ"])


def test_the_deeper_of_a_gauged_and_a_scanned_undercut_is_solved(tmp_path):
    gauged = {"type": "undercut", "toe": "top_left", "depth": 0.9}
    case = joint(12, load=None, analysis__notch=True, imperfection=[gauged])
    bead = measure_bead(MadeBead(undercut=0.2).scanned())
    assert sections.as_case(read_source(case), parse_inspected(read_source(case)), bead).data["imperfection"] == [
        gauged
    ]


def test_a_section_that_cannot_be_solved_is_skipped_and_leaves_no_life(tmp_path):
    through = MadeBead(height=-13, width=30).face(X)
    result = inspected(tmp_path, rows([GRID[0], GRID[2], through]), LOADED, pitch=(0.1, 1))
    assert (result.sections, result.skipped, result.level, result.judged.cycles) == (2, 1, None, 0)


def test_the_class_has_every_doubt_about_the_stress():
    """With the step in thickness, the other sign of the offset is the worse."""
    keys = {"load": None, "joint__right__thickness": 14, "joint__alignment": "bottom"}
    either = fatigue_fe.inspect(joint(e=-1, misalignment__offset_sign="unknown", **keys)).nominal_class
    assert either == pytest.approx(fatigue_fe.inspect(joint(e=1, **keys)).nominal_class, rel=1e-3)


@pytest.mark.parametrize("straightening", [False, True])
def test_a_required_class_judges_the_kink_in_every_command(straightening):
    case = joint(angle=1, load=(10, 5), analysis__straightening=straightening)
    own = fatigue_fe.inspect(case).nominal_class
    for required, passed in ((0.99 * own, True), (1.01 * own, False)):
        keys = {"quality.nominal_class": required}
        results = [
            fatigue_fe.run(case, set=keys),
            fatigue_fe.inspect(case, set=keys | {"load.max": None, "load.min": None}),
        ]
        assert [one.passed for one in results] == [passed] * 2
    rows = fatigue_fe.sweep(case, vary={"nominal_class": [0.99 * own, 1.01 * own]}, jobs=1).to_polars()
    assert rows["ok"].to_list() == [True, False]


def test_a_kink_that_nothing_judges_is_named_with_its_cost():
    """Between pins, k_m = 1 + 3·α·l/t is 2.31, so the kink costs 57 %."""
    result = fatigue_fe.inspect(flush(angle=1, load=None, quality__required="C"))
    assert result.passed and re.search(r"the kink, .* costs 5[5-8] % of the strength", result.not_checked[0])


def test_a_short_scan_that_lies_askew_is_graded_as_narrow_as_its_cap_could_be():
    """Three lines, 1 mm apart and 31° askew, of a cap that is 0.07 mm too high for level C."""
    assert faults_of(20337) == ("its own level", [])


@pytest.mark.slow
def test_two_flawed_sections_do_not_hide_a_worse_third(tmp_path):
    def with_groove(step, depth):
        return (MadeBead(step=step).face(X) - depth * np.clip(1 - (X - 10) ** 2, 0, None)).round(4)

    case, worst = joint(12, 400, load=None, load__support="fixed", misalignment={"angle": 0}), with_groove(0, 1.8)
    alone, among = (
        inspected(tmp_path, rows(lines), case, pitch=(0.1, 5)).nominal_class
        for lines in ([worst] * 3, [with_groove(2, 0.55), with_groove(2, 0.55), worst])
    )
    assert among <= 1.001 * alone


def test_a_section_near_a_limit_is_no_doubt_where_another_is_past_it(tmp_path):
    lines = rows([MadeBead(step=step).face(X).round(4) for step in (0.99, 1.3, 1.3)])
    result = inspected(tmp_path, lines, pitch=(0.1, 5))
    assert (result.level, "level in doubt" in [one.code for one in result.findings]) == ("C", False)
