"""What `tolerance` says."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fatigue_fe.output.canvas import BLUE, INK, RED, canvas, chart, finish, legend_below, plain_log_ticks
from fatigue_fe.output.page import Picture, Report, Section
from fatigue_fe.output.summary import Grid, Summary, check_grid
from fatigue_fe.records import Check
from fatigue_fe.reports.wording import joint_assumptions, life_in_words
from fatigue_fe.studies.key_limit import KeyLimit
from fatigue_fe.studies.tolerance import Interval, ToleranceResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def summary(result: ToleranceResult) -> Summary:
    def span(interval: Interval | KeyLimit, unit: str) -> str:
        return "none" if interval.min is None else f"{_exact(interval.min)} to {_exact(interval.max)}{unit}"

    if limit := result.limit:
        unit = f" {limit.unit}".rstrip()
        searched = f"{limit.samples[0].value:g} to {limit.samples[-1].value:g}{unit}"
        notes = [f"Life as given: {life_in_words(result.life)}.", f"Searched from {searched}."]
        if result.peaking.min is not None:
            notes.insert(0, f"As peaking: {span(result.peaking, ' mm')}.")
        return Summary(f"Values of {limit.key} that give the life: {span(limit, unit)}.", [], notes)
    given = result.input.shape
    verdict = (
        f"Eccentricity that gives the life, at {given.angle:g}°: {span(result.eccentricity, ' mm')}. "
        f"Angle, at {given.eccentricity:g} mm: {span(result.angle, '°')}."
    )
    if result.peaking.min is not None:
        edge = result.input.misalignment.straight_edge
        verdict += (
            f" As peaking {f'under a straight edge of {edge:g} mm' if edge else 'between the supports'}: "
            f"{span(result.peaking, ' mm')}."
        )
    title = "The eccentricity that the joint affords either way, against what the rules allow"
    notes = [
        f"Life as given: {life_in_words(result.life)}. With no misalignment: {life_in_words(result.perfect_life)}.",
        "Each range holds only while the other measure stays as given. "
        "The envelope gives the pairs that hold together.",
    ]
    return Summary(verdict, [check_grid(title, result.fabrication_limits, words=("enough", "too little"))], notes)


def report(result: ToleranceResult) -> Report:
    corners = [[_exact(corner.eccentricity), _exact(corner.angle)] for corner in result.envelope]
    corners += [["", ""]] * (-len(corners) % 3)
    third = len(corners) // 3
    rows = [corners[row] + corners[third + row] + corners[2 * third + row] for row in range(third)]
    grid = Grid("Corners of the envelope, down each pair of columns", ["Eccentricity, mm", "Angle, °"] * 3, rows, ())
    assumptions = joint_assumptions(result.input)
    section = Section("The region", [key_picture(result.limit) if result.limit else tolerance_picture(result)], [grid])
    return Report(f"Tolerance of a {result.input.joint.noun}", result, summary(result), [section], assumptions)


def _exact(limit: float | None) -> str:
    """The search has rounded it to the safe side. To round it again could undo that."""
    return f"{limit:.12g}"


def key_picture(limit: KeyLimit) -> Picture:
    figure, axes = canvas(3.8)
    finite = [sample for sample in limit.samples if sample.life_ratio]
    axes.semilogy([sample.value for sample in finite], [sample.life_ratio or 0 for sample in finite], "o-", color=BLUE)
    axes.axhline(1, color=RED, linestyle="--", label="required life")
    if limit.min is not None:
        axes.axvspan(limit.min, limit.max, color="#cfe5f3", label="the required life holds")
    if np.ptp(np.log10(axes.get_ylim())) < 4:
        plain_log_ticks(axes.yaxis)
    chart(axes, f"{limit.key}, {limit.unit}".rstrip(", "), "Life over the required life")
    legend_below(figure)
    return finish(
        figure, "tolerance", "Each dot is a case that was assessed. Those with no result or no end are left out."
    )


def tolerance_picture(result: ToleranceResult) -> Picture:
    figure, axes = canvas(5.0)
    given = result.input.shape
    if result.envelope:
        x, y = np.array([(corner.eccentricity, corner.angle) for corner in result.envelope]).T
        axes.fill(x, y, facecolor="#cfe5f3", edgecolor=BLUE, linewidth=1.5, label="the required life holds")
    else:
        axes.text(
            0.5,
            0.8,
            "No misalignment gives the required life",
            transform=axes.transAxes,
            ha="center",
            backgroundcolor="white",
        )
    if result.eccentricity.min is not None:
        axes.plot(
            np.array([result.eccentricity.min, result.eccentricity.max]),
            [given.angle] * 2,
            "|-",
            color=INK,
            linewidth=0.8,
        )
    if result.angle.min is not None:
        axes.plot(
            [given.eccentricity] * 2, np.array([result.angle.min, result.angle.max]), "_-", color=INK, linewidth=0.8
        )
    axes.plot(given.eccentricity, given.angle, "o", color=INK, label="the joint as given")
    draw_limits(axes, result.fabrication_limits)
    chart(axes, "Eccentricity, mm", "Angle, degrees")
    legend_below(figure, 2)
    return finish(
        figure,
        "tolerance",
        "The misalignment that the joint can afford. The rules drawn here limit the eccentricity only.",
    )


def draw_limits(axes: Axes, limits: list[Check]) -> None:
    """Limits that coincide share a line."""
    names: dict[float, list[str]] = {}
    for limit in limits:
        names.setdefault(round(limit.limit, 9), []).append(limit.name)
    for (value, shared), style in zip(sorted(names.items()), [":", "--", "-.", (0, (8, 3)), "-"], strict=False):
        axes.axvline(value, color=RED, linestyle=style, linewidth=1.1, label=f"{', '.join(shared)}: {value:.3g} mm")
        axes.axvline(-value, color=RED, linestyle=style, linewidth=1.1)
