"""The four tabs: each has its own verdict, which is the command's, on any screen."""

from itertools import cycle, pairwise
from random import Random

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.web.screen import CRACK, SHEET, TOUGHNESS

GAP_IS_LOW = {"column-3": "-misalignment.peaking"}


@pytest.mark.slow
def test_a_tab_never_shows_anothers_verdict(deck):
    assert "Passes" in deck.text("word")
    for tab, word in (("survey", "No sheet yet"), ("scan", "No scan yet"), ("crack", "Not enough is known yet")):
        deck[f"tab-{tab}"].click()
        assert (deck.text("word"), deck["answer"].is_visible()) == (word, False)


@pytest.mark.slow
def test_a_survey_asks_about_its_gap_and_a_row_opens_as_one_seam(deck):
    deck.with_sheet()
    shown = [deck[f"column-{place}"].input_value() for place in range(4)]
    assert shown == ["label", "thickness", "misalignment.eccentricity", ""]
    assert "“Gap (mm)”" in deck.text("sentence") and "Accept" not in deck.text("list")
    result = deck.enter(GAP_IS_LOW).agrees_with_the_command()
    assert [seam.action for seam in result.seams] == ["accept", "fair", "repair"]
    deck.page.get_by_role("button", name="<b>B</b>").click()
    assert deck.agrees_with_the_command().judged.cycles == pytest.approx(result.seams[1].judged.cycles, rel=0.01)


@pytest.mark.slow
def test_an_inspector_with_no_load_gets_his_sheet_back_and_a_list_to_sign(example):
    example.with_sheet().enter(
        GAP_IS_LOW | {"load.form": "none", "quality.required": "C", "quality.nominal_class": "63"}
    )
    assert not example.settled().page.locator("#list .tag.pass").count()  # no green while the frames are the example's
    example["confirm"].click()
    result = example.agrees_with_the_command()
    rows = list(openpyxl.load_workbook(example.downloaded("workbook")).active.values)
    assert [row[rows[0].index("Action")] for row in rows[1:]] == [seam.action for seam in result.seams]
    report = example.downloaded("report").read_text()
    assert ("Checked by" in report, "&lt;b&gt;B" in report, "<b>B" in report) == (True, True, False)
    with example.page.expect_download() as download:
        example.page.get_by_text("Download an empty sheet").click()
    download.value.save_as(example.folder / "empty.xlsx")
    assert openpyxl.load_workbook(example.folder / "empty.xlsx").active["A1"].value == "Seam"


@pytest.mark.slow
def test_a_sheet_that_is_refused_or_lacks_a_measure_is_not_green(deck):
    assert "an offset or a kink" in deck.with_sheet("Seam,Misalignment\nA,0.2\n").text("sentence")
    assert "The sheet gives no gap" in deck.enter({"column-1": "misalignment.eccentricity"}).text("notes")
    expect(deck["verdict"]).to_have_class("verdict pass but")


@pytest.mark.slow
def test_a_scan_is_judged_with_no_measure_of_the_example(example):
    result = example.with_scan().agrees_with_the_command()
    assert "kink from the scan" in [one.code for one in result.findings]
    assert "The worst section is at" in example.text("judged")
    expect(example.page.locator('.example:has([id="joint.root.width"])')).to_be_visible()


@pytest.mark.slow
def test_a_crack_asks_for_the_mean_and_the_steel_and_is_not_forgotten_on_another_tab(deck):
    deck["tab-crack"].click()
    assert deck.enter(CRACK | {"load.form": "weibull"}).text("sentence") == (
        "Fill in “Ultimate strength”, “Mean stress”, “Charpy energy”."
    )
    assert deck.enter(TOUGHNESS | {"load.mean": "20"}).agrees_with_the_command().fracture
    expect(deck.page.locator("#pictures img")).to_have_count(2)
    deck["tab-seam"].click()
    assert "Only that tab judges it" in deck.text("notes")
    deck["confirm"].click()
    deck.settled()["report"].click()
    expect(deck["notice"]).to_contain_text("would leave out the crack")


@pytest.mark.slow
def test_after_any_walk_of_edits_and_tabs_the_verdict_is_the_commands(example):
    draw = Random(12)
    example.with_sheet().enter(GAP_IS_LOW).with_scan().with_crack().enter({"crack.kind": "growth", "crack.depth": "4"})
    steps = [{"joint.type": kind} for kind in ("butt", "cruciform", "stiffener", "girth", "butt")]
    steps += [{"load.form": form} for form in ("max", "blocks", "history", "weibull", "waves", "condition", "none")]
    steps += [{"load.support": "pinned"}, {"quality.required": "C"}, {"joint.undercut": "0"}]
    for key in ("misalignment.eccentricity", "misalignment.peaking"):
        steps += [{key: f"{draw.uniform(0, 3):.2f}".replace(".", ",")} for _ in range(3)]
    judged = set()
    for step, tab in zip(draw.sample(steps, len(steps)), cycle(["scan", "crack", "seam", "survey", "seam"])):
        example[f"tab-{tab}"].click()
        example.enter({key: text for key, text in step.items() if example[key].count()})
        if tab == "crack":
            example.enter(
                {
                    key: "10"
                    for key in ("load.mean", "load.condition.0.mean", "load.condition.1.mean")
                    if example[key].count()
                }
            )
        if example.settled()["answer"].is_visible():
            example.agrees_with_the_command()
            judged.add(tab)
    assert len(judged) == 4


@pytest.mark.slow
@pytest.mark.parametrize("tab", ["seam", "survey", "scan", "crack"])
def test_each_tab_fits_a_phone_follows_the_keyboard_and_passes_axe(deck, tab):
    opened = {"seam": deck.settled, "survey": deck.with_sheet, "scan": deck.with_scan, "crack": deck.with_crack}
    page = opened[tab]().page
    for width in (1400, 400):
        page.set_viewport_size({"width": width, "height": 800})
        page.locator("summary").evaluate_all("nodes => nodes.forEach(node => node.parentNode.open = true)")
        expect(page.locator(".stale:visible")).to_have_count(0)
        deck["fatigue.required_cycles"].focus()
        expect(deck["verdict"]).to_be_in_viewport(ratio=0.99)
        expect(deck["fatigue.required_cycles-help"]).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert [one["id"] for one in Axe().run(page).response["violations"]] == []
        boxes = (
            "nodes => nodes.map(node => node.getBoundingClientRect()).map(box => [box.top + box.height / 2, box.left])"
        )
        places = page.locator("#form :is(input, select):visible").evaluate_all(boxes)
        assert all(after[0] > before[0] + 12 or after[1] > before[1] for before, after in pairwise(places))
        wrapped = "nodes => nodes.filter(node => node.offsetHeight > 30).map(node => node.innerText)"
        assert page.locator(".card:not(#card-columns) .row > label:visible").evaluate_all(wrapped) == []


@pytest.mark.slow
def test_the_manual_opens_from_the_page(deck):
    with deck.page.context.expect_page() as opened:
        deck.page.get_by_text("Manual").click()
    expect(opened.value.get_by_text("Never measure to the top of the cap")).to_be_visible()


@pytest.mark.slow
def test_a_crack_in_the_remarks_is_asked_about_and_stays_on_the_list_to_sign(deck):
    deck.with_sheet("Seam,Hi-lo,Peaking,Remarks\nA,0.2,0.2,painted\nB,0.2,0.2,toe crack 25 mm\n")
    assert "“Remarks”" in deck.text("sentence") and "Accept" not in deck.text("list")
    assert "The remarks on A, B." in deck.enter({"column-3": "label"}).text("notes")
    expect(deck["verdict"]).to_have_class("verdict pass but")
    assert "Accept" not in deck.text("list") and "remark: “toe crack 25" in deck.downloaded("report").read_text()
    deck.page.get_by_role("button", name="B", exact=True).click()
    assert "“toe crack 25 mm”" in deck.text("notes")
    expect(deck["verdict"]).to_have_class("verdict pass but")


@pytest.mark.slow
def test_a_scan_and_a_gauged_seam_name_each_other_and_go_when_another_seam_is_opened(deck):
    assert "The offset of 3 mm" in deck.enter({"misalignment.eccentricity": "3"}).with_scan().text("notes")
    deck["tab-seam"].click()
    assert "Only the Scan tab judges it" in deck.text("notes")
    deck.with_sheet().enter(GAP_IS_LOW).page.get_by_role("button", name="<b>B</b>").click()
    deck["tab-scan"].click()
    assert (deck.text("word"), deck["title"].input_value()) == ("No scan yet", "<b>B</b>")


@pytest.mark.slow
def test_what_is_tried_on_one_seam_does_not_change_the_survey(deck):
    before = deck.with_sheet().enter(GAP_IS_LOW).text("list")
    deck.page.get_by_role("button", name="<b>B</b>").click()
    one_seam = deck.enter({"load.form": "weibull", "joint.left.length": "900"}).text("sentence")
    deck["tab-survey"].click()
    assert deck.text("list") == before
    deck["tab-seam"].click()
    assert deck.text("sentence") == one_seam


@pytest.mark.slow
def test_a_corrected_sheet_keeps_the_answers_about_its_columns(deck):
    assert "0 cycles" not in deck.with_sheet().text("list").replace("00 cycles", "")
    deck.enter(GAP_IS_LOW).with_sheet(SHEET.replace("4.5", "n/a"))
    expect(deck["list"]).to_contain_text("Accept")
    rows = list(openpyxl.load_workbook(deck.settled().downloaded("workbook")).active.values)
    assert rows[-1][-1].startswith("seams.csv, row 4")
