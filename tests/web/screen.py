"""The page in real Chromium, as a user works it."""

from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, expect

import fatigue_fe
from fatigue_fe.records import life_digits
from tests.support import DECK

SHEET = "Seam,Plate t (mm),Hi-lo (mm),Gap (mm)\nA,14,0.4,0.5\n<b>B</b>,14,0.6,4.0\nC,12,4.5,0.2\n"
CRACK = {"crack.at": "top_left", "crack.depth": "2", "material.yield_strength": "355"}
TOUGHNESS = {"material.ultimate_strength": "490", "fracture.charpy": "47"}
expect.set_options(timeout=40_000)


@dataclass
class Screen:
    page: Page
    folder: Path

    @classmethod
    @contextmanager
    def opened(cls, browser, address, folder):
        """Open the page, and see at the end that it asked for nothing outside and threw no error."""
        page, foreign = browser.new_page(viewport={"width": 1400, "height": 900}), []
        page.on("request", lambda one: one.url.startswith((address, "blob:", "data:")) or foreign.append(one.url))
        for event in ("pageerror", "dialog"):
            page.on(event, foreign.append)
        page.goto(address)
        yield cls(page, folder).settled()
        page.close()
        assert foreign == []

    def __getitem__(self, key):
        return self.page.locator(f'[id="{key}"]')

    def settled(self):
        expect(self["result"]).to_have_attribute("aria-busy", "false")
        return self

    def text(self, key):
        return " ".join(self.settled()[key].inner_text().split())

    def enter(self, values):
        for key, text in values.items():
            is_a_choice = self[key].evaluate("node => node.tagName") == "SELECT"
            (self[key].select_option if is_a_choice else self[key].fill)(text)
        return self

    def choose(self, button, path):
        with self.page.expect_response("**/api/**?name=*"), self.page.expect_file_chooser() as chooser:
            self[button].click()
            chooser.value.set_files(path)
        self.page.wait_for_timeout(100)
        return self

    def downloaded(self, button):
        with self.page.expect_download() as download:
            self[button].click()
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    def with_sheet(self, text=SHEET):
        (self.folder / "seams.csv").write_text(text)
        self["tab-survey"].click()
        return self.choose("choose-survey", self.folder / "seams.csv").settled()

    def with_scan(self):
        across = np.arange(-40, 40, 0.1)
        points = [(x, y, max(0, top * (1 - (x / 10) ** 2))) for y, top in enumerate([1, 2.5, 1.5]) for x in across]
        np.savetxt(self.folder / "seam.xyz", points, "%.4f")
        self["tab-scan"].click()
        return self.choose("choose-scan", self.folder / "seam.xyz").settled()

    def with_crack(self):
        self["tab-crack"].click()
        return self.enter(CRACK | TOUGHNESS).settled()

    def shows_the_life_of(self, case=DECK, **changes):
        life = fatigue_fe.run(case, set={key.replace("__", "."): value for key, value in changes.items()}).judged
        assert life_digits(life.years or life.repeats or life.cycles) in self.text("sentence")

    def agrees_with_the_command(self):
        """Download the case, run the open tab's command on it, and compare the verdicts. Give that result."""
        case, tab = self.settled().downloaded("save"), self.page.inner_text("[aria-current]")
        if tab == "Survey":
            result = fatigue_fe.inspect(case, table=self.folder / "seams.csv", columns={"Gap": "-peaking"})
            shown = self.page.locator("#list tbody td:nth-child(2)").all_inner_texts()
            assert all((seam.action or "") in text.lower() for seam, text in zip(result.seams, shown, strict=True))
        elif tab == "Scan":
            result = fatigue_fe.inspect(case, scan=self.folder / "seam.xyz")
        elif self["load.form"].input_value() == "none":
            result = fatigue_fe.inspect(case)
        else:
            result = (fatigue_fe.crack if tab == "Crack" else fatigue_fe.run)(case)
            life = result.judged
            assert not life.cycles or life_digits(life.years or life.repeats or life.cycles) in self.text("sentence")
        assert ("Nothing" if not result.checks else "Passes" if result.passed else "Fails") in self.text("word")
        return result
