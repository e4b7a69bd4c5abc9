"""One seam on the page: what is on the screen is what was judged, and nothing is invented or lost."""

import pytest
from playwright.sync_api import expect

import fatigue_fe
from fatigue_fe.records import life_digits
from fatigue_fe.web.form import describe_form
from tests.support import CASES, DECK

TITLE = '<img src=x onerror="alert(1)"> "Čelik" & Söhne'
OFFSET, GAP = "misalignment.eccentricity", "misalignment.peaking"


def test_every_field_and_choice_has_a_plain_name():
    fields = [field for kind in describe_form()["kinds"].values() for field in kind["fields"]]
    assert [field["key"] for field in fields if not 0 < len(field["label"] or "") < 24] == []
    names = {name for field in fields if field["key"] != "misalignment.offset_sign" for _, name in field["choices"]}
    assert [name for name in names if name[0].islower() or "_" in name] == []


def test_the_example_says_that_it_is_one_and_is_neither_green_nor_signed(example):
    assert "either way" in example.text("judged")
    assert example.text("word") == "✓ Passes, on example values"
    expect(example["verdict"]).to_have_class("verdict pass but")
    example["report"].click()
    expect(example["notice"]).to_contain_text("still hold the example's values")
    example["confirm"].click()
    expect(example["verdict"]).to_have_class("verdict pass")
    expect(example.page.locator(".example")).to_have_count(0)


@pytest.mark.slow
def test_a_slider_moved_by_keys_fails_the_joint_and_a_remedy_saves_it(deck):
    picture = deck["field"].screenshot()
    for _ in range(24):  # faster than the answers come
        deck[f"{OFFSET}-slider"].press("ArrowRight")
    expect(deck[OFFSET]).to_have_value("2.4")
    deck.shows_the_life_of(misalignment__eccentricity=2.4)
    assert (deck.text("word"), deck["field"].screenshot() != picture) == ("✕ Fails", True)
    deck.page.get_by_label("Try it: Fair the gap to 0.7 mm").click()
    expect(deck[GAP]).to_be_focused()
    assert deck.agrees_with_the_command().passed
    expect(deck["region"]).to_contain_text("For the drawing: offset ≤ 1.4 mm")


@pytest.mark.slow
def test_readings_are_sizes_with_a_side(deck):
    deck.enter({OFFSET: "1,5", GAP: "2", "misalignment.straight_edge": "500"})
    for side, lies, wanted in (("left", "low", (-1.5, "known", -2)), ("unknown", "high", (1.5, "unknown", 2))):
        deck[f"misalignment.offset_sign-{side}"].check()
        deck[f"lies-{lies}"].check()
        measures = deck.agrees_with_the_command().input.misalignment
        assert (measures.eccentricity, measures.offset_sign, measures.peaking) == wanted
    assert deck.text("judged") == "Judged with an offset of 1.50 mm either way and a kink of 0.92°."
    assert "with no sign" in deck.enter({GAP: "-2"}).text("sentence")


@pytest.mark.slow
def test_no_answer_is_bright_while_the_form_holds_another_input(deck):
    page, held = deck.page, []
    page.route("**/api/assess", lambda route: held.append(route))
    with page.expect_request("**/api/assess"):
        deck["load.max"].fill("1")
    expect(page.locator("#verdict.stale, #answer.stale")).to_have_count(2, timeout=1)
    deck["load.max"].fill("120")
    with page.expect_request("**/api/assess"):
        held[0].continue_()
    expect(page.locator("#verdict.stale")).to_contain_text("2 880 000 cycles")  # and never the life at 1 MPa
    page.wait_for_timeout(50)
    held[1].continue_()
    deck.shows_the_life_of(load__max=120)
    expect(deck["verdict"]).to_have_class("verdict fail")


@pytest.mark.slow
def test_an_error_names_its_field_as_it_is_labelled_and_opens_its_fold(deck):
    deck["fold-joint"].click()
    deck["joint.cap.height"].fill("-2")
    expect(deck["joint.cap.height"]).to_have_attribute("aria-invalid", "true")
    assert deck.text("joint.cap.height-fault").startswith("“Cap height”") and deck.text("word") == "No result"
    deck.enter({"joint.cap.height": "2"}).shows_the_life_of(joint__cap__height=2)
    assert deck.text("fold-joint").startswith("Cap 22 × 2 mm") and not deck.page.locator("[aria-invalid]").count()


@pytest.mark.slow
def test_another_kind_of_joint_or_load_and_back_changes_nothing(deck):
    deck["fold-demands"].click()
    before = deck.enter({"joint.right.thickness": "16", "fatigue.fat": "112"}).settled().downloaded("save").read_text()
    assert deck.enter({"joint.type": "cruciform"}).agrees_with_the_command().input.fatigue.fat == 90
    assert "Fillet leg" in deck.text("examples")
    for key, others in {"joint.type": ["stiffener", "girth", "butt"], "load.form": ["waves", "none", "max"]}.items():
        for other in others:
            deck.enter({key: other})
    assert deck.settled().downloaded("save").read_text() == before


@pytest.mark.slow
def test_heights_replace_the_readings_and_show_what_they_gave(example):
    rows = [f"{x},{(x > 0) * 0.8:.2f}" for x in (*range(-400, -10, 30), *range(20, 401, 30))]
    (example.folder / "heights.csv").write_text("\n".join(["x [mm],height [mm]", *rows]))
    example["fold-measured"].click()
    example.choose("misalignment.heights-upload", example.folder / "heights.csv")
    assert "an offset of 0.80 mm" in example.text("judged")
    assert example.agrees_with_the_command().heights and not example[OFFSET].count()


@pytest.mark.slow
def test_a_report_of_an_earlier_input_is_not_saved(deck):
    with deck.page.expect_request("**/api/report*"):
        deck["report"].click()
    deck["load.max"].fill("90")
    expect(deck["notice"]).to_contain_text("was not saved")


@pytest.mark.slow
def test_the_other_support_stands_beside_the_life(deck):
    pinned = fatigue_fe.run(DECK, set={"load.support": "pinned"}).life.cycles
    expect(deck["other"]).to_contain_text(f"If the ends were pinned, its life would be {life_digits(pinned)} cycles")


@pytest.mark.slow
def test_a_reload_keeps_what_was_typed_and_a_result_opens_as_its_case(deck):
    deck["load.max"].fill("70")
    deck.page.reload()
    deck.shows_the_life_of(load__max=70)
    fatigue_fe.run(CASES / "deck-in-service.toml", out=deck.folder)
    deck.choose("open", deck.folder / "result.json")
    expect(deck["load.condition.1.name"]).to_have_value("Ballast")
    deck.shows_the_life_of(CASES / "deck-in-service.toml")


@pytest.mark.slow
def test_a_hostile_title_stays_text_in_the_page_the_case_and_the_report(deck):
    saved = fatigue_fe.run(deck.enter({"title": TITLE}).settled().downloaded("save"))
    assert (saved.input.title, saved.life) == (TITLE, fatigue_fe.run(DECK).life)
    report = deck.downloaded("report").read_text()
    assert ("&lt;img src=x" in report, "<img src=x" in report) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bulkhead-in-waves", "undercut", "gripped-specimen", "monopile"])
def test_an_opened_case_gives_its_life_and_downloads_whole(deck, name):
    case = CASES / f"{name}.toml"
    expect(deck.choose("open", case)["title"]).to_have_value(fatigue_fe.run(case).input.title)
    assert deck.agrees_with_the_command().input.model_dump() == fatigue_fe.run(case).input.model_dump()


@pytest.mark.slow
def test_a_history_is_uploaded_and_the_saved_case_finds_it_beside_itself(deck):
    (deck.folder / "log.csv").write_text("stress\n0\n70\n10\n60\n0\n")
    deck.enter({"load.form": "history"}).choose("load.history-upload", deck.folder / "log.csv")
    expect(deck["load.history"]).to_have_value("log.csv")
    deck.agrees_with_the_command()


@pytest.mark.slow
def test_a_gap_with_no_edge_and_unequal_plates_with_no_alignment_are_not_green(deck):
    deck.enter({"misalignment.eccentricity": "0.2", "misalignment.peaking": "0.2", "misalignment.straight_edge": ""})
    assert "taken as read from support to support" in deck.text("notes")
    deck.enter({"misalignment.straight_edge": "500", "joint.right.thickness": "16"})
    assert "taken as centred" in deck.text("notes")
    expect(deck["verdict"]).to_have_class("verdict pass but")
    assert "Not given" not in deck.enter({"joint.alignment": "centre"}).text("notes")
