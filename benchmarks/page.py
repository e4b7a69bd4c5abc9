"""From a step of the slider to the new life and picture, in Chromium."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.timing import Row, at_most
from tests.support import DECK, chromium, served

STEP = """async (value) => {
  const [slider, result] = ["misalignment.eccentricity-slider", "result"].map((id) => document.getElementById(id));
  const start = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  await new Promise((done) => new MutationObserver(done).observe(result, { attributeFilter: ["aria-busy"] }));
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def rows(folder: Path) -> Iterator[Row]:
    with served(DECK) as address, sync_playwright() as playwright:
        page = chromium(playwright).new_page()
        page.goto(address)
        page.wait_for_selector("#region svg")
        times = [page.evaluate(STEP, step / 20) for step in range(60)]
    yield at_most("A step of the page's slider, median of 60", float(np.median(times)), 0.12, " s")
