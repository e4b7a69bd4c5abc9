import pytest

import fatigue_fe
from tests.support import CASES, DECK, fillet, flush, joint

TITLE = '<script>alert("x")</script> Čelik & Söhne $^'
A4_TEXT_WIDTH = 680  # px


REPORTS = {
    "run": ("run", DECK, {}, lambda r: [f"{r.toes['top_left'].hot_spot_range:.4g}", "2 880 000 cycles"], 5),
    "notch": (
        "run",
        CASES / "undercut.toml",
        {},
        lambda r: [f"{r.pores[0].stress_range:.4g}", "channel along the weld"],
        6,
    ),
    "waves": ("run", CASES / "deck-in-waves.toml", {}, lambda r: [f"{r.life.years:.3g} years"], 7),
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
        lambda r: ["top_left root", "--set joint.weld.penetration=full"],
        7,
    ),
    "stiffener": (
        "run",
        fillet("stiffener", analysis__notch=True),
        {},
        lambda r: [f"{r.toes['top_left'].notch_range:.4g}"],
        6,
    ),
    "crack": (
        "crack",
        CASES / "cracked-deck.toml",
        {},
        lambda r: [f"{r.life.years:.3g} years", "not a fracture assessment"],
        3,
    ),
    "one key": ("tolerance", DECK, {"key": {"load.max": "20:80"}}, lambda r: [f"{r.limit.max:.4g} MPa"], 1),
    "tolerance": ("tolerance", DECK, {}, lambda r: [f"{r.angle.max:.4g}°", "IACS"], 1),
    "life": ("life", CASES / "gauge.toml", {}, lambda r: [f"{r.life.damage:.3g}"], 2),
    "weld size": (
        "weld_size",
        CASES / "schedule.csv",
        {},
        lambda r: ["8 × 0.14 × 3.33333 + 1.5", "Throat by location"],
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
        lambda r: ["16 × M33", "W/A = 588600/895714", "75 MPa on a piston"],
        2,
    ),
}


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_shows_its_numbers_and_asks_for_nothing_outside(browser, tmp_path, name):
    command, case, options, expected, pictures = REPORTS[name]
    result = getattr(fatigue_fe, command)(case, **options, set={"title": TITLE}, out=tmp_path, report=True)
    page, events = browser.new_page(viewport={"width": A4_TEXT_WIDTH, "height": 900}), []
    page.on("request", lambda request: events.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(str(what)))
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    text = page.inner_text("body")
    assert events == [(tmp_path / "report.html").as_uri()]
    assert (page.inner_text("h1"), page.locator("script").count()) == (TITLE, 0)
    assert [words for words in expected(result) if words not in text] == []
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length") == pictures
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
    assert f"fatigue-fe {fatigue_fe.__version__}" in text
    page.close()
