"""The page, in real Chromium: what is on the screen is what was judged."""

from itertools import pairwise
from random import Random

import numpy as np
import pytest
from playwright.sync_api import expect

import fatigue_fe
from fatigue_fe.records import life_digits
from tests.support import CASES, DECK, read_csv

TITLE = '<img src=x onerror="alert(1)"> "Čelik" & Söhne'
expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser, address):
    page, foreign = browser.new_page(viewport={"width": 1360, "height": 900}), []
    page.on(
        "request", lambda request: request.url.startswith((address, "blob:", "data:")) or foreign.append(request.url)
    )
    for event in ("pageerror", "dialog"):
        page.on(event, foreign.append)
    page.goto(address)
    expect(page.locator("#life")).to_have_text("2 880 000 cycles")
    yield page
    page.close()
    assert foreign == []


def field(page, key):
    return page.locator(f'[id="{key}"]')


def shows_the_life_of(page, case=DECK, **changes):
    life = fatigue_fe.run(case, set={key.replace("__", "."): value for key, value in changes.items()}).judged
    expect(page.locator("#life")).to_contain_text(life_digits(life.years or life.repeats or life.cycles))


def choose(page, button, path):
    with page.expect_file_chooser() as chooser:
        button.click()
    chooser.value.set_files(path)


def downloaded(page, button, folder):
    with page.expect_download() as download:
        button.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_a_slider_moved_by_keys_fails_the_joint_and_a_remedy_saves_it(page):
    picture = page.locator("#field").screenshot()
    slider = field(page, "misalignment.angle-slider")
    for _ in range(15):  # faster than the answers come
        slider.press("ArrowRight")
    expect(field(page, "misalignment.angle")).to_have_value("0.6")
    shows_the_life_of(page, misalignment__angle=0.6)
    expect(page.locator("#word")).to_have_text("Fails:")
    assert page.locator("#field").screenshot() != picture
    expect(page.locator("#region circle.joint")).to_be_visible()
    page.get_by_label("Apply: Fair the kink").click()
    shows_the_life_of(page, misalignment__angle=0)
    expect(page.locator("#word")).to_have_text("Passes:")
    expect(field(page, "misalignment.angle")).to_be_focused()


def test_no_answer_is_bright_while_the_form_holds_another_input(page):
    expect(page.locator("#region svg")).to_be_visible()
    held = []
    page.route("**/api/assess", lambda route: held.append(route))
    with page.expect_request("**/api/assess"):
        field(page, "load.max").fill("1")
    expect(page.locator("#verdict.stale, #region .content.stale, #other .content.stale")).to_have_count(3, timeout=1)
    field(page, "load.max").fill("120")
    with page.expect_request("**/api/assess"):
        held[0].continue_()
    expect(page.locator("#verdict.stale #life")).to_have_text("2 880 000 cycles")  # and never the life at 1 MPa
    page.wait_for_timeout(50)
    held[1].continue_()
    shows_the_life_of(page, load__max=120)
    expect(page.locator("#verdict")).to_have_class("verdict fail")


@pytest.mark.slow
def test_a_report_of_an_earlier_input_is_not_saved(page):
    with page.expect_request("**/api/report*"):
        page.locator("#report").click()
    field(page, "load.max").fill("90")
    expect(page.locator("#notice")).to_contain_text("was not saved")


def settled(page):
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")


def agrees_with_the_command(page, folder):
    settled(page)
    case = downloaded(page, page.locator("#save"), folder)
    text = case.read_text()
    command = "crack" if "[crack]" in text else "inspect" if field(page, "load.form").input_value() == "none" else "run"
    result = getattr(fatigue_fe, command)(case)
    word = "Nothing" if not result.checks else "Passes" if result.passed else "Fails"
    assert page.inner_text("#word").startswith(word)
    if command != "inspect":
        life = result.judged
        assert life_digits(life.years or life.repeats or life.cycles) in page.inner_text("#life")
    return result


@pytest.mark.slow
def test_a_class_that_was_typed_comes_into_view_and_does_not_follow_to_another_joint(page, tmp_path):
    page.locator("#fold").click()
    field(page, "fatigue.fat").fill("100")
    page.locator("#fold").click()
    expect(field(page, "fatigue.fat")).to_be_visible()
    expect(page.locator("#fold")).to_be_focused()
    field(page, "joint.type").select_option("cruciform")
    assert agrees_with_the_command(page, tmp_path).input.fatigue.fat == 90


@pytest.mark.slow
def test_waves_start_with_a_required_life_in_years(page, tmp_path):
    field(page, "load.form").select_option("waves")
    assert agrees_with_the_command(page, tmp_path).input.fatigue.required == {"years": 25}
    expect(page.locator("#required")).to_contain_text("required ≥ 25 years")
    expect(page.get_by_label("Ship's length")).to_have_class("starting")


@pytest.mark.slow
def test_after_any_walk_of_edits_the_verdict_is_the_commands(page, tmp_path):
    draw = Random(12)
    choices = {
        "joint.type": ["butt", "girth", "cruciform", "stiffener"],
        "load.form": ["max", "blocks", "history", "weibull", "waves", "condition", "none"],
        "load.support": ["pinned", "fixed"],
    }
    numbers = {
        "misalignment.eccentricity": 3,
        "misalignment.peaking": 3,
        "misalignment.angle": 0.6,
        "load.bending.ratio": 1,
    }
    steps = [(key, choice) for key, own in choices.items() for choice in own]
    steps += [
        (key, f"{draw.uniform(-most, most):.2f}".replace(".", ",")) for key, most in numbers.items() for _ in range(3)
    ]
    for key, text in draw.sample(steps, len(steps)):
        if field(page, key).count():
            (field(page, key).select_option if key in choices else field(page, key).fill)(text)
            agrees_with_the_command(page, tmp_path)


@pytest.mark.slow
def test_a_cracked_joint_shows_its_cracked_life_its_growth_and_its_diagram(page, tmp_path):
    field(page, "crack.kind").select_option("fracture")
    assert agrees_with_the_command(page, tmp_path).fracture
    expect(page.locator("#pictures img")).to_have_count(2)


@pytest.mark.slow
def test_an_inspector_with_no_stress_gets_a_level_and_a_report_that_names_the_starting_values(page, tmp_path):
    field(page, "joint.type").select_option("stiffener")
    field(page, "load.form").select_option("none")
    field(page, "misalignment.peaking").fill("-2,5")
    expect(field(page, "misalignment.angle")).to_have_value("")
    assert agrees_with_the_command(page, tmp_path).input.misalignment.peaking == -2.5
    expect(page.locator("#life")).to_contain_text("bears")
    report = downloaded(page, page.locator("#report"), tmp_path).read_text()
    untouched = report.partition("Starting values, not changed")[2].partition("</tr>")[0]
    assert ("weld leg 5 mm" in untouched, "peaking" in untouched) == (True, False)


def test_the_other_support_stands_beside_the_life(page):
    pinned = fatigue_fe.run(DECK, set={"load.support": "pinned"}).life.cycles
    expect(page.locator("#other")).to_contain_text(f"If the ends were pinned: {life_digits(pinned)} cycles")


@pytest.mark.slow
def test_a_reload_keeps_what_was_typed_and_a_result_opens_as_its_case(page, tmp_path):
    field(page, "load.max").fill("70")
    page.reload()
    shows_the_life_of(page, load__max=70)
    fatigue_fe.run(CASES / "deck-in-service.toml", out=tmp_path)
    choose(page, page.locator("#open"), tmp_path / "result.json")
    shows_the_life_of(page, CASES / "deck-in-service.toml")
    expect(field(page, "load.condition.1.name")).to_have_value("Ballast")


@pytest.mark.slow
def test_a_scan_shows_its_sections_and_the_worst(page, tmp_path):
    x = np.arange(-40, 40, 0.1)
    points = [(a, y, max(0, height * (1 - (a / 10) ** 2))) for y, height in enumerate([1, 2.5, 1.5]) for a in x]
    np.savetxt(tmp_path / "seam.xyz", points, "%.4f")
    choose(page, page.locator("#choose-scan"), tmp_path / "seam.xyz")
    expect(page.locator("#scan .content")).to_contain_text("3 sections measured, and 3 solved. The worst is at 1.0 mm")
    expect(page.locator("#scan img")).to_have_count(2)


def test_the_tab_order_follows_the_screen(page):
    places = page.evaluate(
        """[...document.querySelectorAll("#form :is(input, select)")].filter(node => node.checkVisibility())
        .map(node => node.getBoundingClientRect()).map(box => [box.top + box.height / 2, box.left])"""
    )
    assert all(after[0] > before[0] + 12 or after[1] > before[1] for before, after in pairwise(places))
    assert page.locator("[tabindex]").count() == 0


def test_a_bad_value_is_marked_at_its_field_and_greys_the_picture(page):
    field(page, "joint.cap.height").fill("-2")
    expect(field(page, "joint.cap.height")).to_have_attribute("aria-invalid", "true")
    expect(field(page, "joint.cap.height-fault")).to_contain_text("must be at least 0")
    expect(page.locator("#answer")).to_have_class("stale")
    expect(page.locator("#life")).to_be_empty()
    field(page, "joint.cap.height").fill("2")
    shows_the_life_of(page, joint__cap__height=2)
    expect(page.locator("[aria-invalid], #answer.stale")).to_have_count(0)


@pytest.mark.slow
def test_a_dropped_survey_shows_its_seams_worst_first_and_downloads_as_the_commands(page, tmp_path):
    text = "seam;eccentricity;angle\nA;0,5;0,1\n<b>B</b>;3,0;0,6\nC;1,0;0,2\n"
    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'seams.csv')); return data; }", text
    )
    page.dispatch_event("#survey", "drop", {"dataTransfer": dropped})
    expect(page.locator("#survey tbody td:nth-child(2)")).to_have_text(["<b>B</b>", "C", "A"])
    expect(page.locator("#survey tbody tr").first).to_contain_text("FAIL")
    (tmp_path / "seams.csv").write_text(text)
    fatigue_fe.sweep(DECK, table=tmp_path / "seams.csv", out=tmp_path / "command")
    table = downloaded(page, page.get_by_text("Download the table"), tmp_path)
    assert read_csv(table) == read_csv(tmp_path / "command/table.csv")
    report = downloaded(page, page.get_by_text("Download the survey's report"), tmp_path).read_text()
    assert ("Every seam" in report, "Checked by" in report, "<b>B" in report) == (True, True, False)


@pytest.mark.slow
def test_a_hostile_title_stays_text_in_the_page_the_case_and_the_report(page, tmp_path):
    field(page, "title").fill(TITLE)
    expect(page.locator("h1")).to_have_text(TITLE)
    saved = fatigue_fe.run(downloaded(page, page.locator("#save"), tmp_path))
    assert (saved.input.title, saved.life) == (TITLE, fatigue_fe.run(DECK).life)
    report = downloaded(page, page.locator("#report"), tmp_path).read_text()
    assert ("&lt;img src=x" in report, "<img src=x" in report, "2 880 000 cycles" in report) == (True, False, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bulkhead-in-waves", "undercut", "gripped-specimen"])
def test_an_opened_case_gives_its_life_and_downloads_whole(page, tmp_path, name):
    case = CASES / f"{name}.toml"
    choose(page, page.locator("#open"), case)
    shows_the_life_of(page, case)
    assert (
        fatigue_fe.run(downloaded(page, page.locator("#save"), tmp_path)).input.model_dump()
        == fatigue_fe.run(case).input.model_dump()
    )


@pytest.mark.slow
def test_a_history_is_uploaded_and_the_saved_case_finds_it_beside_itself(page, tmp_path):
    (tmp_path / "log.csv").write_text("stress\n0\n70\n10\n60\n0\n")
    field(page, "load.form").select_option("history")
    choose(page, page.get_by_text("Upload").first, tmp_path / "log.csv")
    expect(field(page, "load.history")).to_have_value("log.csv")
    shows_the_life_of(page, downloaded(page, page.locator("#save"), tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["butt", "cruciform", "stiffener", "girth"])
def test_each_kind_fits_a_phone(page, kind):
    page.set_viewport_size({"width": 390, "height": 800})
    field(page, "joint.type").select_option(kind)
    settled(page)
    field(page, "fatigue.required_cycles").focus()
    expect(page.locator("#life")).to_contain_text("cycles")
    expect(page.locator("#verdict")).to_be_in_viewport(ratio=1)
    expect(page.locator("#help")).to_contain_text("Required cycles")
    expect(field(page, "load.max")).to_have_attribute("inputmode", "decimal")
    clipped = (
        "nodes => nodes.filter(node => node.scrollWidth > node.clientWidth + 1).map(node => node.id || node.innerText)"
    )
    assert page.eval_on_selector_all("html, #sheet, #form label", clipped) == []
