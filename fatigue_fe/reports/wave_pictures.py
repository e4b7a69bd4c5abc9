"""The waves behind a load, and which of them do the damage."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.shares import WaveSummary
from fatigue_fe.output.canvas import BLUE, RED, canvas, chart, default_style, finish
from fatigue_fe.output.page import Picture

if TYPE_CHECKING:  # it loads the readers of tables
    from fatigue_fe.loads.waves import Seaway


@default_style()
def waves_picture(summary: WaveSummary, seaway: Seaway, lead: str) -> Picture:
    """Plot the stress transfer function, the long-term distribution and each sea state's damage.

    `lead` is the text that starts the caption.
    """
    figure, (left, middle, right) = canvas(3.3, 3, width_ratios=[1, 1, 1.25])
    responding = seaway.frequencies <= 1.3 * seaway.frequencies[seaway.transfer > 0.02 * seaway.transfer.max()].max()
    left.plot(seaway.frequencies[responding], seaway.transfer[responding], color=BLUE)
    chart(left, "Wave frequency, rad/s", "MPa per m of amplitude")
    probabilities = np.logspace(-0.05, -8, 60)
    middle.semilogx(probabilities, seaway.spectrum.range_exceeded(probabilities), color=BLUE, label="all sea states")
    middle.semilogx(probabilities, seaway.fitted.range_exceeded(probabilities), "--", color=RED, label="Weibull fit")
    middle.legend(frameon=False)
    chart(middle, "Probability of exceedance", "Nominal range, MPa")
    scatter, shares = seaway.scatter, _shares([state.damage for state in summary.sea_states])
    squares = {"marker": "s", "edgecolors": "#d0d0d0", "linewidths": 0.4}
    cells = right.scatter(scatter.periods, scatter.heights, 70, shares, cmap="Blues", vmin=0, **squares)
    figure.colorbar(cells, label="Share of the damage, %")
    right.set(xlabel=f"T{scatter.period}, s", ylabel="Hs, m")
    transfer = "largest stress transfer function of any direction" if summary.headings else "stress transfer function"
    caption = f"{lead}The {transfer}, the long-term distribution, and the damage of each sea state."
    return finish(figure, "waves", caption)


@default_style()
def headings_picture(summary: WaveSummary, lead: str) -> Picture:
    """Plot each heading's share of the damage. `lead` is the text that starts the caption."""
    figure, axes = canvas(2.4)
    headings = [one.heading % 360 for one in summary.headings]
    axes.bar(headings, _shares([one.damage for one in summary.headings]), min(11, 270 / len(headings)), color=BLUE)
    axes.set_xticks([0, 90, 180, 270], ["0, following", "90, beam", "180, head", "270, beam"])
    chart(axes, "Mean direction of the waves, degrees", "Share of the damage, %")
    return finish(figure, "headings", f"{lead}The damage of each heading.")


def _shares(damages: list[float]) -> Floats:
    return 100 * np.array(damages) / (sum(damages) or 1)
