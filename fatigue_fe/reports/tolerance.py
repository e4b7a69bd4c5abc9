"""What `tolerance` says."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fatigue_fe.output.canvas import BLUE, INK, RED, canvas, chart, default_style, finish, legend_below, plain_log_ticks
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Summary, check_grid
from fatigue_fe.output.words import capital, key_words
from fatigue_fe.records import Check
from fatigue_fe.reports.particulars import of_joint, past_limits
from fatigue_fe.reports.wording import joint_assumptions, life_in_words
from fatigue_fe.studies.key_limit import KeyLimit
from fatigue_fe.studies.tolerance import Interval, ToleranceResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def summary(result: ToleranceResult) -> Summary:
    """Give the misalignment, or the values of the searched key, with which the joint has the required life."""
    given, grids = result.input.shape, []
    past = past_limits(result.input.joint.fabrication_limits(given.eccentricity))
    notes = [f"Life as given: {life_in_words(result.life)}."]
    if limit := result.limit:
        unit = f" {limit.unit}".rstrip().replace(" deg", "°")
        verdict = f"Values of {limit.key} that give the life: {_span(limit, unit, limit.unit in ('mm', 'deg'))}."
        notes.append(f"Searched from {limit.samples[0].value:g} to {limit.samples[-1].value:g}{unit}.")
    else:
        verdict = (
            f"Eccentricity that gives the life, at {round(given.angle, 2):g}°: {_span(result.eccentricity, ' mm')}. "
            f"Angle, at {round(given.eccentricity, 2):g} mm: {_span(result.angle, '°')}."
        )
        title = "The eccentricity that the joint affords either way, against what the rules allow"
        afforded = [
            one.changed(value=math.floor(100 * (one.value or 0) + 1e-9) / 100) for one in result.fabrication_limits
        ]
        grids.append(check_grid(title, afforded, words=("enough", "too little")))
        notes += [
            f"With no misalignment: {life_in_words(result.perfect_life)}.",
            "The limits on the eccentricity are for the angle as given, and those on the angle for the eccentricity "
            "as given. A seam at both limits at once may fail: the report's picture shows the pairs that pass.",
        ]
    if result.peaking.min is not None:
        edge = result.input.misalignment.straight_edge
        where = f"under a straight edge of {edge:g} mm" if edge else "between the supports"
        verdict += f" As peaking {where}: {_span(result.peaking, ' mm')}."
    return Summary(verdict, grids, notes, past_limits=past, as_given=result.as_given)


def _span(interval: Interval | KeyLimit, unit: str, in_hundredths: bool = True) -> str:
    """Write an interval as "low to high", rounded inward.

    It is rounded to hundredths, or to three digits, unless nothing of the span would be left.
    """
    if interval.min is None or interval.max is None:
        return "none"
    largest = max(abs(interval.min), abs(interval.max)) or 1
    usual = 2 - math.floor(math.log10(largest))
    for places in range(min(2, usual) if in_hundredths else usual, 13):
        low, high = math.ceil(interval.min * 10**places - 1e-9), math.floor(interval.max * 10**places + 1e-9)
        if low < high:
            break
    return f"{low / 10**places:.12g} to {high / 10**places:.12g}{unit}"


def report(result: ToleranceResult) -> Report:
    """Build the report of a tolerance search, with the picture of the region that passes."""
    case, section = result.input, Chapter("The region", [picture(result)])
    particulars = of_joint(case, result.life.curve)
    kind = f"Tolerance of a {case.joint.noun}"
    return Report(kind, result, summary(result), [section], joint_assumptions(case), particulars)


def picture(result: ToleranceResult) -> Picture:
    """Draw the values that give the required life, of the searched key or else of the misalignment."""
    return key_picture(result.limit) if result.limit else tolerance_picture(result)


@default_style()
def key_picture(limit: KeyLimit) -> Picture:
    """Plot the life over the required life against one key, and shade the values that pass."""
    figure, axes = canvas(3.8)
    finite = [sample for sample in limit.samples if sample.life_ratio]
    axes.semilogy([sample.value for sample in finite], [sample.life_ratio or 0 for sample in finite], "o-", color=BLUE)
    axes.axhline(1, color=RED, linestyle="--", label="required life")
    if limit.min is not None:
        axes.axvspan(limit.min, limit.max, color="#cfe5f3", label="the required life holds")
    if np.ptp(np.log10(axes.get_ylim())) < 4:
        plain_log_ticks(axes.yaxis)
    chart(axes, f"{capital(key_words(limit.key))}, {limit.unit}".rstrip(", "), "Life over the required life")
    legend_below(figure)
    caption = "Each dot is a case that was assessed. Those with no result or no end are left out."
    return finish(figure, "tolerance", caption)


@default_style()
def tolerance_picture(result: ToleranceResult) -> Picture:
    """Draw the region of eccentricity and angle that gives the required life, with the rules' limits."""
    figure, axes = canvas(5.0)
    given = result.input.shape
    if result.envelope:
        x, y = np.array([(corner.eccentricity, corner.angle) for corner in result.envelope]).T
        axes.fill(x, y, facecolor="#cfe5f3", edgecolor=BLUE, linewidth=1.5, label="the required life holds")
    else:
        message = "No misalignment gives the required life"
        axes.text(0.5, 0.8, message, transform=axes.transAxes, ha="center", backgroundcolor="white")
    if result.eccentricity.min is not None:
        eccentricities = np.array([result.eccentricity.min, result.eccentricity.max])
        axes.plot(eccentricities, [given.angle] * 2, "|-", color=INK, linewidth=0.8)
    if result.angle.min is not None:
        angles = np.array([result.angle.min, result.angle.max])
        axes.plot([given.eccentricity] * 2, angles, "_-", color=INK, linewidth=0.8)
    axes.plot(given.eccentricity, given.angle, "o", color=INK, label="the joint as given")
    draw_limits(axes, result.fabrication_limits)
    chart(axes, "Eccentricity, mm", "Angle, degrees")
    legend_below(figure, 2)
    caption = "The misalignment that the joint can afford. The rules drawn here limit the eccentricity only."
    return finish(figure, "tolerance", caption)


def draw_limits(axes: Axes, limits: list[Check]) -> None:
    """Draw each limit on the eccentricity as a vertical line on both sides. Limits that coincide share a line."""
    names: dict[float, list[str]] = {}
    for limit in limits:
        names.setdefault(round(limit.limit, 9), []).append(limit.name)
    for (value, shared), style in zip(sorted(names.items()), [":", "--", "-.", (0, (8, 3)), "-"], strict=False):
        axes.axvline(value, color=RED, linestyle=style, linewidth=1.1, label=f"{', '.join(shared)}: {value:.3g} mm")
        axes.axvline(-value, color=RED, linestyle=style, linewidth=1.1)
