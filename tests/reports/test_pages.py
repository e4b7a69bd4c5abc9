import math
import re

import pytest
from pypdf import PdfReader

import fatigue_fe
from tests.support import CASES, DECK, fillet, flush, joint, slow_but

TITLE = '<script>alert("x")</script> Čelik & Söhne $^'
A4_TEXT_WIDTH = 680  # px


def printed(page, folder):
    """The text of each sheet."""
    page.pdf(path=folder / "report.pdf", prefer_css_page_size=True)
    return [" ".join(sheet.extract_text().split()) for sheet in PdfReader(folder / "report.pdf").pages]


REPORTS = {
    "run": ("run", DECK, {}, lambda r: [f"{r.toes['top_left'].hot_spot_range:.4g}", "2 880 000 cycles"], 4),
    "notch": (
        "run",
        CASES / "undercut.toml",
        {},
        lambda r: [f"{r.pores[0].stress_range:.4g}", "channel along the weld"],
        5,
    ),
    "waves": ("run", CASES / "deck-in-waves.toml", {}, lambda r: [f"{r.life.years:.3g} years"], 6),
    "straightening": ("run", CASES / "thin-deck.toml", {}, lambda r: [f"k_m = {r.beam_formula.k_m:.3f}"], 5),
    "no load": ("run", flush(load=(0, 0)), {}, lambda r: ["endless"], 4),
    "converge": (
        "converge",
        joint(),
        {"sizes": [4, 2, 1], "order": 2},
        lambda r: ["without bound", f"{r.hot_spot.limit:.5g}"],
        5,
    ),
    "sweep": (
        "sweep",
        DECK,
        {"vary": {"eccentricity": "0:16:5", "angle": "0:1:3"}},
        lambda r: [f"{r.worst.hot_spot_range:.4g}", "no longer overlap"],
        2,
    ),
    "cruciform": (
        "run",
        CASES / "bulkhead-in-waves.toml",
        {},
        lambda r: ["top left root", "enetration"],
        6,
    ),
    "stiffener": (
        "run",
        fillet("stiffener", analysis__notch=True),
        {},
        lambda r: [f"{r.toes['top_left'].notch_range:.4g}"],
        5,
    ),
    "crack": (
        "crack",
        flush(crack={"at": "top", "depth": 1}, load__cycles=1e4, load__years=1),
        {},
        lambda r: [f"{r.life.years:.3g} years", "growth alone"],
        3,
    ),
    "fracture": ("crack", CASES / "brittle-deck.toml", {}, lambda r: [f"{r.fracture.toughness_ratio:.4g}"], 5),
    "one key": (
        "tolerance",
        DECK,
        {"key": {"load.max": "20:80"}},
        lambda r: [f"{math.floor(10 * r.limit.max) / 10:g} MPa"],
        1,
    ),
    "tolerance": ("tolerance", DECK, {}, lambda r: [f"{math.floor(100 * r.angle.max) / 100:g}°", "IACS"], 1),
    "life": ("life", CASES / "gauge.toml", {}, lambda r: [f"{1e6 * r.life.damage:.3g}·10⁻⁶"], 2),
    "weld size": (
        "weld_size",
        CASES / "schedule.csv",
        {},
        lambda r: ["8 × 0.14 × 3.333 + 1.5", "Leg by location"],
        0,
    ),
    "weld check": (
        "weld_check",
        CASES / "bracket.toml",
        {},
        lambda r: [f"{r.equivalent_stress:.4g}", "360/(1.25 × 0.8)"],
        1,
    ),
    "consumables": ("weld_consumables", CASES / "pipe-seam.toml", {}, lambda r: [f"{r.rods} rods"], 1),
    "chock": (
        "chock",
        CASES / "main-engine.toml",
        {},
        lambda r: ["16 × M33", "W/A = 588 600/895 700", "75 MPa on a piston"],
        2,
    ),
}


QUICK = ("run", "sweep", "weld size")


@pytest.mark.parametrize("name", slow_but(QUICK, REPORTS))
def test_a_report_shows_its_numbers_and_asks_for_nothing_outside(browser, tmp_path, name):
    command, case, options, expected, pictures = REPORTS[name]
    result = getattr(fatigue_fe, command)(case, **options, set={"title": TITLE}, out=tmp_path, report=True)
    page, events = browser.new_page(viewport={"width": A4_TEXT_WIDTH, "height": 900}), []
    page.on("request", lambda request: events.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(str(what)))
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    text = page.inner_text("body").replace("\N{NO-BREAK SPACE}", " ")
    assert events == [(tmp_path / "report.html").as_uri()]
    assert (page.inner_text("h1"), page.locator("script").count()) == (TITLE, 0)
    assert [words for words in expected(result) if words not in text] == []
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length") == pictures
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
    assert f"fatigue-fe {fatigue_fe.__version__}" in text
    before_the_appendix = text.partition("Appendix: the input")[0]
    assert (
        re.findall(r"--set|\b(?:top|bottom)_\w+|\b(?:fatigue|joint|load|weld|chocks)\.\w+", before_the_appendix) == []
    )
    first, *later = printed(page, tmp_path)
    assert [
        words for words in ("Date 20", "AS GIVEN", "Checked by", "Surveyor", "not confirmed") if words not in first
    ] == []
    assert all(f"page {n} of {1 + len(later)}" in sheet and "Söhne" in sheet for n, sheet in enumerate(later, 2))
    page.close()


@pytest.mark.slow
def test_a_crowded_first_sheet_stays_one_page_and_counts_the_rest(browser, tmp_path):
    long = "Deck plating between the longitudinal bulkheads, " * 4
    keys = {"title": long, "job.project": long, "job.reference": long, "quality.required": "B"}
    keys |= {
        "misalignment.eccentricity": 3,
        "misalignment.left_bow": 2,
        "joint.undercut": 0.8,
        "load.support": "pinned",
    }
    fatigue_fe.inspect(DECK, set=keys, out=tmp_path, report=True)
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    first, second, *_ = printed(page, tmp_path)
    page.close()
    assert ("on sheet 2" in first, "Surveyor, date" in first, "To scale" in second) == (True, True, True)
