"""What stands above the lines to sign on."""

import html
import re

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.second_order import STRAIGHTENING
from fatigue_fe.inputs.source import read_source
from fatigue_fe.output.words import in_words
from fatigue_fe.reports import fracture_pictures, weld_size
from fatigue_fe.reports.wording import sheet_notes
from tests.support import CASES, DECK, fillet, joint

PASSES, FAILS, NOTHING = "✓ Passes", "✗ Fails", "Nothing was required"


@pytest.fixture(autouse=True)
def without_pictures(monkeypatch):
    """These tests read only the text. test_pages.py looks at the pictures."""
    monkeypatch.setattr(FigureCanvasAgg, "print_png", lambda *_, **__: None)
    monkeypatch.setattr(fracture_pictures, "depths_by_length", lambda *_: (np.array([10.0]), np.array([1.0])))


def text_of(command, case, folder, **options):
    getattr(fatigue_fe, command)(case, out=folder, report=True, **options)
    page = (folder / "report.html").read_text().partition('id="first-sheet">')[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


@pytest.mark.parametrize(
    ("command", "case", "options", "expected"),
    [
        (
            "run",
            DECK,
            {"set": {"job.project": "Hull 512", "job.reference": "NCR 17", "job.prepared_by": "QA"}},
            [
                PASSES,
                "lasts 2 880 000 cycles, and 2 000 000 are required",
                "0.70 utilisation",
                "Hull 512",
                "NCR 17",
                "Prepared by QA",
                "FAT 100",
                "thickness 14 mm",
                "1.2 mm, right plate high",
                "1.0 mm low",
                "−15 to 45 MPa",
                "fixed at both ends",
                "If the ends were pinned, its life would be 1 890 000 cycles, and it would fail",
            ],
        ),
        ("run", DECK, {"set": {"load.max": 90}}, [FAILS, "What to do", "Not enough alone"]),
        ("run", DECK, {"set": {"fatigue.required_cycles": None}}, [NOTHING]),
        ("run", DECK, {"set": {"load.max": 20, "misalignment.eccentricity": 5}}, ["but is past a rule limit", "IACS"]),
        (
            "tolerance",
            DECK,
            {"set": {"misalignment.eccentricity": 3}},
            ["Limits for the drawing", "Offset ≤", "The joint as given fails"],
        ),
        ("tolerance", DECK, {"set": {"load.max": 20}}, ["Check which applies: 2.1 mm for IACS"]),
        ("inspect", DECK, {"set": {"quality.required": "C"}}, ["No undercut is given", "Limit B"]),
        ("life", CASES / "gauge.toml", {}, ["The record repeats", "The thickness is not given"]),
        ("chock", CASES / "main-engine.toml", {"set": {"machine.mass": 70_000}}, ["group 4 by 14 %"]),
        ("weld_size", CASES / "schedule.csv", {"set": {"weld.2.provided_leg": 3}}, ["Deck beams from 3 to 4 mm (DNV)"]),
        (
            "tolerance",
            DECK,
            {"key": {"load.max": "20:80"}},
            ["The joint as given passes", "Keep highest stress to at most", "began at 20 MPa, which is no limit"],
        ),
        ("run", DECK, {"set": {"quality.required": "C"}}, [PASSES, "It meets ISO 5817 level C."]),
        (
            "inspect",
            joint(angle=1, load=None, load__support="fixed", quality__required="D"),
            {},
            ["kink is not judged"],
        ),
        (
            "run",
            fillet(e=4.4, quality__required="iacs", fatigue__required_cycles=2e5),
            {},
            ["their limits: offset. It is too weak as well, so weld with full penetration"],
        ),
        (
            "crack",
            CASES / "brittle-deck.toml",
            {},
            [
                "Inspect within",
                "at the top left toe; 1.5 mm deep",
                "5.21·10⁻¹³ ΔK³",
                "Charpy energy of 60 J",
                "may break there",
            ],
        ),
        ("inspect", joint(load=None, load__support="fixed"), {}, [NOTHING, "ISO 5817", "none given"]),
        (
            "chock",
            CASES / "main-engine.toml",
            {},
            [PASSES, "16 × M33", "00 N meets", "764 N·m", "Pour 8 chocks", "Pressure from weight"],
        ),
        (
            "chock",
            CASES / "main-engine.toml",
            {"set": {"bolts.preload": 1e5}},
            ["Mean total pressure is 2.44 MPa", "utilisation"],
        ),
        ("run", joint(), {}, ["taken as steel, with a yield of 355 MPa"]),
        (
            "run",
            fillet("stiffener", t=8, angle=-1.1, load=(30, -50), fatigue__required_cycles=2e6),
            {},
            ["The plain face under the stiffener then sets the judged life"],
        ),
        ("weld_size", CASES / "schedule.csv", {}, ["The legs are from 4 to 6 mm", "Floors to shell"]),
        ("weld_consumables", CASES / "pipe-seam.toml", {}, ["Order 207 rods"]),
    ],
)
def test_the_first_sheet_stands_alone(tmp_path, command, case, options, expected):
    first = text_of(command, case, tmp_path, **options).partition("Checked by")[0]
    assert [words for words in expected if words not in first] == []


@pytest.mark.parametrize(
    ("command", "case", "words"),
    [
        ("run", joint(e=3, angle=1, joint__left__length=120), "They differ because"),
        ("run", fillet("stiffener", fatigue__least_scf=1.4), "the least SCF, is given the life of 1.4 times"),
        ("chock", CASES / "main-engine.toml", "not confirmed: the Croatian"),
        ("weld_check", CASES / "bracket.toml", "not confirmed: the criterion of EN 1993-1-8"),
    ],
)
def test_what_a_reader_would_ask_about_is_explained(tmp_path, command, case, words):
    assert words in text_of(command, case, tmp_path)


def test_a_survey_names_its_seams_with_units_and_verdicts_and_trusts_a_columns_unit(tmp_path):
    (tmp_path / "seams.csv").write_text("seam,offset [mm],kink [deg]\nFr 12,0.5,0.02\nFr 14,3,0.05\n")
    text = text_of("sweep", DECK, tmp_path / "out", table=tmp_path / "seams.csv")
    assert "Fr 14 in row 3" in text.partition("Checked by")[0]
    assert re.search(r"Eccentricity, mm Angle, deg .* Verdict 3 Fr 14 .* FAIL 2 Fr 12 .* pass", text)
    assert "radians" not in text


def test_a_stout_throat_is_not_told_to_be_3_mm():
    result = fatigue_fe.weld_check(CASES / "bracket.toml", set={"load.force": [0, -5000, 0]})
    assert (result.required_throat < 3, [one for one in result.warnings if "at least" in one]) == (True, [])


def test_a_level_that_is_met_is_not_past_a_limit_that_nobody_asked_for(tmp_path):
    keys = {"load.max": 20, "misalignment.eccentricity": 3, "quality.required": "D"}
    first = text_of("run", DECK, tmp_path, set=keys).partition("Checked by")[0]
    assert (PASSES in first, "past a" in first) == (True, False)


def test_a_tube_has_an_inside_and_an_outside_and_no_hull_limits(tmp_path):
    text = text_of("run", CASES / "monopile.toml", tmp_path).partition("Appendix")[0]
    assert ("inside right toe" in text, re.findall(r"IACS \w+ member|(?:top|bottom) (?:left|right)", text)) == (
        True,
        [],
    )


def test_the_logo_is_inside_the_report_and_another_kind_of_file_is_refused(tmp_path):
    (tmp_path / "logo.png").write_bytes(b"\x89PNG made")
    keys = {"job.logo": str(tmp_path / "logo.png"), "job.revision": "B2"}
    assert "Revision B2" in text_of("life", CASES / "gauge.toml", tmp_path / "out", set=keys)
    assert "data:image/png;base64,iVBORyBtYWRl" in (tmp_path / "out/report.html").read_text()
    with pytest.raises(fatigue_fe.InputError, match="PNG or JPEG"):
        text_of("life", CASES / "gauge.toml", tmp_path / "out", set={"job.logo": str(DECK)})


def test_no_throat_is_advised_that_the_parts_are_too_thin_for(tmp_path):
    text = text_of("weld_check", CASES / "bracket.toml", tmp_path, set={"load.force": 160_000})
    assert ("would pass" in text, "too thin for" in text) == (False, True)


def test_the_end_of_a_key_is_spelt_out_and_a_files_name_is_not():
    text = "Use required_repeats or waves.at_sea, with the load in deck_gauge.csv."
    assert in_words(text, JointCase) == "Use required repeats or waves at sea, with the load in deck_gauge.csv."


@pytest.mark.parametrize(("friction", "preload_helps"), [(0.1, False), (0.15, True)])
def test_a_preload_against_slip_is_named_only_if_it_passes(friction, preload_helps):
    keys = {"chocks.friction": friction}
    (slip,) = [one for one in fatigue_fe.chock(CASES / "main-engine.toml", set=keys).checks if not one.passed]
    named = re.search(r"from ([\d ]+) to", slip.remedy)
    assert bool(named) == preload_helps
    if named:
        keys["bolts.preload"] = int(named[1].replace(" ", ""))
        assert fatigue_fe.chock(CASES / "main-engine.toml", set=keys).passed


def test_a_weld_fails_only_in_the_row_of_the_rule_that_it_breaks():
    weld = {"rule": "both", "thickness": 9, "location": "stiffeners", "provided_leg": 3.5}
    (grid,) = weld_size.summary(fatigue_fe.weld_size({"weld": [weld]})).grids
    assert [(row[1], row[-1]) for row in grid.rows] == [("ABS", ""), ("DNV", "FAIL")]


@pytest.mark.slow
def test_a_tolerance_gives_the_life_by_which_the_joint_as_given_fails(tmp_path):
    text = text_of("tolerance", DECK, tmp_path, key={"load.max": "10:80"}, set={"fatigue.required_cycles": 3e6})
    assert "The joint as given fails: it lasts 2 880 000 cycles" in text


@pytest.mark.slow
def test_a_survey_lists_the_load_of_each_row_that_has_its_own(tmp_path):
    text = text_of("inspect", DECK, tmp_path, table={"Seam": ["A", "B"], "load.max": [41.5, 23.5]})
    assert "only the first row's" in text and "23.5" in text


def test_a_pass_by_iacs_says_that_it_covers_the_offset_alone():
    notes = sheet_notes(read_source(joint(quality__required="iacs")).parse(JointCase))
    assert "Only the offset is held to it" in notes[0].text


def test_straightening_that_stays_below_the_least_scf_is_no_warning():
    case = fillet("stiffener", angle=-0.9, fatigue__required_cycles=1e5, load=(60, 0), support="fixed")
    found = [fatigue_fe.run(case, set=keys).findings for keys in ({}, {"fatigue.least_scf": 1.4})]
    assert [STRAIGHTENING in [one.code for one in findings] for findings in found] == [True, False]
