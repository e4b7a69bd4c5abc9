"""The page, in real Chromium."""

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
    life = fatigue_fe.run(case, set={key.replace("__", "."): value for key, value in changes.items()}).life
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


def test_a_late_answer_never_replaces_a_newer_one(page):
    held = []
    page.route("**/api/assess", lambda route: held.append(route), times=1)
    with page.expect_request("**/api/assess"):
        field(page, "load.max").fill("90")
    field(page, "load.max").fill("60")
    expect(page.locator("#progress")).to_be_visible()
    held[0].continue_()
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")
    shows_the_life_of(page, load__max=60)


def test_a_bad_value_is_marked_at_its_field_and_greys_the_picture(page):
    field(page, "joint.cap.height").fill("-2")
    expect(field(page, "joint.cap.height")).to_have_attribute("aria-invalid", "true")
    expect(field(page, "joint.cap.height-fault")).to_contain_text("must be at least 0")
    expect(page.locator("#answer")).to_have_class("stale")
    expect(page.locator("#life")).to_be_empty()
    field(page, "joint.cap.height").fill("2")
    shows_the_life_of(page, joint__cap__height=2)
    expect(page.locator("[aria-invalid], #answer.stale")).to_have_count(0)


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


def test_a_hostile_title_stays_text_in_the_page_the_case_and_the_report(page, tmp_path):
    field(page, "title").fill(TITLE)
    expect(page.locator("h1")).to_have_text(TITLE)
    saved = fatigue_fe.run(downloaded(page, page.locator("#save"), tmp_path))
    assert (saved.input.title, saved.life) == (TITLE, fatigue_fe.run(DECK).life)
    report = downloaded(page, page.locator("#report"), tmp_path).read_text()
    assert ("&lt;img src=x" in report, "<img src=x" in report, "2 880 000 cycles" in report) == (True, False, True)


@pytest.mark.parametrize("name", ["bulkhead-in-waves", "undercut", "gripped-specimen"])
def test_an_opened_case_gives_its_life_and_downloads_whole(page, tmp_path, name):
    case = CASES / f"{name}.toml"
    choose(page, page.locator("#open"), case)
    shows_the_life_of(page, case)
    assert (
        fatigue_fe.run(downloaded(page, page.locator("#save"), tmp_path)).input.model_dump()
        == fatigue_fe.run(case).input.model_dump()
    )


def test_a_history_is_uploaded_and_the_saved_case_finds_it_beside_itself(page, tmp_path):
    (tmp_path / "log.csv").write_text("stress\n0\n70\n10\n60\n0\n")
    field(page, "load.form").select_option("history")
    choose(page, page.get_by_text("Upload").first, tmp_path / "log.csv")
    expect(page.locator("#life")).to_contain_text("repeats")
    shows_the_life_of(page, downloaded(page, page.locator("#save"), tmp_path))


@pytest.mark.parametrize("kind", ["butt", "cruciform", "stiffener"])
def test_each_kind_fits_a_tablet(page, kind):
    page.set_viewport_size({"width": 768, "height": 1024})
    field(page, "joint.type").select_option(kind)
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#sentence")).to_contain_text("root" if kind == "cruciform" else "toe")
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
