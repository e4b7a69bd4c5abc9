"""A scanned seam: from above, each measure along it, and its worst section."""

import numpy as np

from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.output.canvas import BLUE, GREY, INK, RED, canvas, chart, default_style, finish, legend_below
from fatigue_fe.output.page import Picture
from fatigue_fe.studies.inspection.records import Scanned

MOST_ROWS = 400
SHADES = {"B": "#1b7837", "C": "#d98c00", "D": RED}


@default_style()
def map_picture(scanned: Scanned, worst: int) -> Picture:
    """Draw the scanned heights from above, with the toes and the worst section marked."""
    seam = scanned.seam
    rows = np.unique([*np.linspace(0, len(seam.beads) - 1, MOST_ROWS, dtype=int), worst])
    reach = 1.2 * max(bead.width for bead in seam.beads)
    x, positions = np.linspace(-reach, reach, 300), np.array([seam.traces[row].position for row in rows])
    levelled = (np.sort(seam.beads[row].levelled(seam.traces[row].points)) for row in rows)
    heights = np.array([np.interp(x, points.real, points.imag, np.nan, np.nan) for points in levelled])
    figure, axes = canvas(3.0)
    if len(rows) == 1:
        positions, heights = positions + np.array([-0.25, 0.25]), np.repeat(heights, 2, axis=0)
    cells = axes.pcolormesh(positions, x, heights.T, cmap="viridis", shading="nearest")
    figure.colorbar(cells, label="Above the left plate, mm")
    along = [seam.traces[row].position for row in rows]
    for side in (0, 1):
        across = [seam.beads[row].toes[side].real for row in rows]
        axes.plot(along, across, ".-", color="white", linewidth=0.8, markersize=2)
    axes.axvline(seam.traces[worst].position, color=RED, linestyle="--")
    axes.set(xlabel="Along the seam, mm", ylabel="Across, mm")
    key = "White lines are the toes; the red one is the worst section."
    return finish(figure, "seam", f"The seam from above, with the left plate below. {key}")


@default_style()
def measures_picture(scanned: Scanned) -> Picture:
    """Plot each measure along the seam against ISO 5817's limits, and the range that each section bears."""
    positions = np.array([one.position for one in scanned.sections])
    measures = [one for one in scanned.measures if np.ndim(one.value) and np.any(one.value)]
    figure, panels = canvas(0.8 + 1.1 * (len(measures) + 1), 1, len(measures) + 1, sharex=True)
    for axes, measure in zip(panels, measures, strict=False):
        dot_size = 4 if len(positions) < 200 else 0
        axes.plot(positions, measure.value, ".-", color=BLUE, linewidth=0.8, markersize=dot_size)
        for level, style in zip(LEVELS, (":", "--", "-."), strict=True):
            limit = np.broadcast_to(measure.limits[level], positions.shape)
            if level == LEVELS[0] or limit.min() < 1.6 * np.max(measure.value):
                marker = "_" if len(positions) == 1 else ""  # one section alone makes no line
                axes.plot(positions, limit, style + marker, color=SHADES[level], label=f"limit of level {level}")
        chart(axes, "", f"{measure.name.capitalize().replace(' ', chr(10), 1)},\n{measure.unit}")
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    panels[-1].plot(positions, np.array([one.nominal_class for one in scanned.sections], dtype=float), ".", color=BLUE)
    chart(panels[-1], "Along the seam, mm", "Range that it\nbears, MPa")
    legend_below(figure)
    caption = "Each measure along the seam, against ISO 5817. One that is zero throughout is left out."
    return finish(figure, "measures", caption)


@default_style()
def section_picture(scanned: Scanned, worst: int) -> Picture:
    """Draw the worst section to scale: its readings, its toes and the bead that is solved."""
    bead, trace = scanned.seam.beads[worst], scanned.seam.traces[worst]
    points, chord = bead.levelled(trace.points), bead.toes[1] - bead.toes[0]
    points, solved = points[np.abs(points.real) < 1.2 * bead.width], bead.toes[0] + bead.profile * chord / abs(chord)
    figure, axes = canvas(2.6)
    axes.plot(points.real, points.imag, ".", color=GREY, markersize=2, label="readings")
    axes.plot(solved.real, solved.imag, color=BLUE, linewidth=1, label="the bead that is solved")
    axes.plot([points.real.min(), 0], [0, 0], "--", color=INK, linewidth=0.6, label="plates")
    right_x = np.array([0, points.real.max()])
    axes.plot(right_x, bead.step + right_x * np.tan(np.radians(bead.angle)), "--", color=INK, linewidth=0.6)
    axes.plot(np.real(bead.toes), np.imag(bead.toes), "o", color=RED, markerfacecolor="none", label="toes")
    chart(axes, "Across, mm", "Height, mm")
    axes.set_aspect(1, adjustable="datalim")
    legend_below(figure)
    return finish(figure, "section", f"The worst section, at {trace.position:.1f} mm, to scale.")
