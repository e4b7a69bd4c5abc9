"""The joint: its drawing, its stress field, and the stress along its faces."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import meshio
import numpy as np

from fatigue_fe.assessment.run import Assessment
from fatigue_fe.assessment.site_records import largest_at
from fatigue_fe.fe.readout import face_stress
from fatigue_fe.joint.outline import Outline
from fatigue_fe.output.canvas import BLUE, GREY, INK, RED, canvas, chart, default_style, finish, legend_below, note
from fatigue_fe.output.colours import (
    COMPONENTS,
    Mark,
    Viewport,
    about_the_nominal,
    close_ups,
    colouring,
    field_load_in_words,
    frame_for,
    marks_of,
    notch_marks,
    outward,
    points_of,
)
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.output.page import Chapter, Picture
from fatigue_fe.output.summary import check_grid
from fatigue_fe.output.words import site_words, spaced
from fatigue_fe.profiles.height_fit import HeightFit
from fatigue_fe.records import digits
from fatigue_fe.reports.drawing import draw_outline, joint_drawing
from fatigue_fe.reports.particulars import rule_limits

SHEET_HEIGHT = 2.0  # inches, of the picture on a first sheet


def joint_sections(assessment: Assessment) -> list[Chapter]:
    """Build the chapters on the joint's shape, its hot-spot stress and any notch stress."""
    result, field = assessment.result, assessment.field
    title = "Fabrication limits, which are not design checks"
    limits = check_grid(
        title, rule_limits(result.input, result.fabrication_limits), with_working=True, words=("within", "past")
    )
    drawings = [joint_drawing(result.input)]
    if result.heights:
        drawings.append(heights_picture(result.heights))
    chapters = [Chapter("The joint", drawings, [limits]), Chapter("Hot-spot stress", [surface_picture(assessment)])]
    if result.input.analysis.notch:
        notch = field_picture(result.model_dump(), field_mesh(field), field.space.mesh.outline, "notch")
        chapters.append(Chapter("Notch stress", [notch]))
    return chapters


@default_style()
def sheet_picture(assessment: Assessment, is_loaded: bool = True) -> Picture:
    """Draw the joint for a first sheet, coloured about the nominal stress, with the stress range at each site."""
    result, field = assessment.result.model_dump(), assessment.field
    mesh, case = field_mesh(field), assessment.result.input
    points, marks = points_of(mesh), marks_of(result)
    frame = _sheet_frame(marks, case.joint.thinner + case.joint.step)
    stress, colours = mesh.point_data["stress_xx"], about_the_nominal(mesh, result)
    figure, axes = canvas(SHEET_HEIGHT)
    levels, triangles = np.linspace(*colours.limits, 61), mesh.cells[0].data
    shown = axes.tricontourf(points.real, points.imag, triangles, stress, levels, cmap=colours.map, extend="both")
    figure.colorbar(shown, ticks=colours.ticks, format="%.3g", fraction=0.03, pad=0.01, aspect=12, label="MPa")
    draw_outline(axes, field.space.mesh.outline, False)
    leader = {"arrowstyle": "-", "color": INK, "shrinkA": 1, "shrinkB": 0, "linewidth": 0.7}
    # Another stress than the one that is drawn may set the life: that of a notch, or the least SCF's.
    own = assessment.result.life
    if own.method == "notch":
        notches = {one.name: one.figure.replace(" range", "") for one in notch_marks(result)}
        governs = own.location if own.site == "toe" else f"{own.location}_root"
        marks = [replace(one, figure=notches.get(one.name, one.figure), critical=one.name == governs) for one in marks]
    is_drawn = any(mark.critical and mark.figure.endswith(f"{digits(own.stress_range)} MPa") for mark in marks)
    role = ", governs" if is_drawn and not assessment.result.judged.by else ""
    for mark in (one for one in marks if one.read_outs or one.critical):
        axes.plot(mark.point.real, mark.point.imag, "o", color=INK, markersize=6 if mark.critical else 3)
        text = f"{site_words(mark.name, case.is_tube)}: {mark.figure}" + role * mark.critical
        way = outward(mark)
        toward = complex(7 * way.real, 2 * way.imag) if mark.read_outs else complex(3 * way.real, 10 * way.imag)
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
        line = leader | {"relpos": (float(way.real < 0), 0.5)}  # from the label's nearer end, clear of other labels
        note(axes, mark.point, text, toward, weight="bold" if mark.critical else "normal", arrowprops=line, bbox=box)
    sides = np.array([-0.5, 0.5])
    axes.set(xlim=frame.centre.real + sides * frame.width, ylim=frame.centre.imag + sides * frame.height)
    axes.set_aspect(1)
    axes.set_axis_off()
    kind = "notch" if own.method == "notch" else "hot-spot"
    ranges = f"each toe's largest {kind} range" if is_loaded else f"each toe's {kind} range under the class"
    caption = f"To scale, with {ranges}. Colours: the stress at {field_load_in_words(result)}."
    least, toe = case.fatigue.least_scf, assessment.result.toes.get(own.location)
    if least and own.site == "toe" and toe and toe.scf is not None and toe.scf < least:
        caption += f" The life takes the least SCF of {least:g}, which is more."
    return finish(figure, "field", caption)


def _sheet_frame(marks: list[Mark], thicker: float) -> Viewport:
    """Frame the toes and the plates between them, with room for the labels above and below."""
    heights = [*(mark.point.imag for mark in marks), -thicker / 2, thicker / 2]
    height, reach = (
        1.65 * float(np.ptp(heights)),
        max(abs(x.real) for mark in marks for x in (mark.point, *mark.read_outs)),
    )
    width = max(2.2 * reach, 8 / SHEET_HEIGHT * height)
    return Viewport(1j * (max(heights) + min(heights)) / 2, width, width * SHEET_HEIGHT / 8)


@default_style()
def heights_picture(fit: HeightFit) -> Picture:
    """Plot the measured heights of the top face, the arcs fitted to them, and the residuals."""
    figure, (above, below) = canvas(3.6, 1, 2, sharex=True, height_ratios=[2, 1])
    x, height, fitted = map(np.array, (fit.x, fit.height, fit.fitted))
    for side in (x < 0, x > 0):
        above.plot(x[side], fitted[side], color=BLUE, label="fitted arcs")
    above.plot(x, height, ".", color=INK, label="measured")
    below.stem(x, height - fitted, basefmt=GREY, linefmt=GREY, markerfmt=".")
    chart(above, "", "Height, mm")
    chart(below, "From the weld's centre, mm", "Residual, mm")
    legend_below(figure)
    caption = f"The top face, above the left plate's chord. The residual is {fit.residual:.2g} mm."
    caption += (
        f" One standard error is {fit.step_uncertainty:.2f} mm in the offset, {fit.angle_uncertainty:.2f}° in the "
        f"angle, and {fit.left_bow_uncertainty:.2f} and {fit.right_bow_uncertainty:.2f} mm in the bows."
    )
    return finish(figure, "heights", caption)


@default_style()
def field_picture(result: Mapping[str, Any], field: meshio.Mesh, outline: Outline, zoom: str) -> Picture:
    """Draw the stress field round the weld, or close up at the site that `zoom` names."""
    points, close_up = points_of(field), close_ups(result).get(zoom)
    component = "max_principal" if close_up else "stress_xx"
    if close_up and -field.point_data["stress_xx"].min() > 1.2 * field.point_data[component].max():
        component = "von_mises"  # it is in compression
    frame, colours = frame_for(zoom, result, points), colouring(component, field, zoom, result)
    height = frame.height + (0 if close_up or frame.height > frame.width / 2 else 0.2 * frame.width)
    figure, axes = canvas(min(4.6, 0.7 + 7.2 * height / frame.width))
    levels, values = np.linspace(*colours.limits, 61), field.point_data[component]
    triangles = field.cells[0].data
    shown = axes.tricontourf(points.real, points.imag, triangles, values, levels, cmap=colours.map, extend="both")
    figure.colorbar(shown, label=f"{COMPONENTS[component]}, MPa", ticks=colours.ticks, format="%g", fraction=0.04)
    draw_outline(axes, outline, False)
    if close_up:
        axes.plot(close_up.point.real, close_up.point.imag, "o", color=INK, markerfacecolor="white")
        caption = f"The dot marks {spaced(close_up.name)}: {close_up.figure}."
    else:
        leader = {"arrowstyle": "-", "color": GREY, "shrinkA": 0, "shrinkB": 0}
        for mark in marks_of(result):
            axes.plot(np.real(mark.read_outs), np.imag(mark.read_outs), ".", color=INK, markersize=5)
            face = "yellow" if mark.critical else "white"
            axes.plot(mark.point.real, mark.point.imag, "o", color=INK, markerfacecolor=face)
            if mark.read_outs or mark.critical:
                text = spaced(mark.name) + (", critical" if mark.critical else "")
                weight = "bold" if mark.critical else "normal"
                way = outward(mark)
                toward = 3.5 * way if mark.read_outs else complex(8 * way.real, 13 * way.imag)
                note(axes, mark.point, text.replace(" root, ", " root,\n"), toward, weight=weight, arrowprops=leader)
        sites = "toes and roots" if result.get("roots") else "toes"
        caption = f"Circles are the {sites}, and dots the read-out points at {outline.read_out.points}."
    caption += "" if zoom == "notch" else " The colour range leaves out the peaks at sharp corners."
    x, y = frame.centre.real, frame.centre.imag
    axes.set(xlim=(x - frame.width / 2, x + frame.width / 2), ylim=(y - height / 2, y + height / 2))
    axes.set(aspect=1, xlabel="x, mm", ylabel="y, mm")
    return finish(figure, zoom if close_up else "field", f"At {field_load_in_words(result)}. {caption}")


@default_style()
def surface_picture(assessment: Assessment) -> Picture:
    """Plot the surface stress range in front of each toe, with its extrapolation to the hot spot."""
    plain = assessment.solved.solutions[0]
    outline = plain.fields[0].space.mesh.outline
    distances, weights = outline.read_out.distances, outline.read_out.weights
    rows = len(assessment.result.toes) // 2
    figure, panels = canvas(0.6 + 1.7 * rows, 2, rows, sharex=True, squeeze=False)
    for axes, toe in zip(panels.flat, outline.toes, strict=True):
        lowest, highest = plain.fields_at_ends(largest_at(assessment.lives, toe.site))
        (distance, low), (_, high) = face_stress(lowest, toe), face_stress(highest, toe)
        distance, found = distance / toe.thickness, assessment.result.toes[toe.name]
        shown, hot_spot = (distance > 0.04) & (distance < 2), float(np.dot(weights, found.read_out_ranges))
        axes.plot(distance[shown], (high - low)[shown], color=BLUE, label="along the surface")
        axes.plot([0, distances[1]], [hot_spot, found.read_out_ranges[1]], "--", color=RED, label="extrapolation")
        axes.plot(distances, found.read_out_ranges, "o", color=INK, label="read-out points")
        axes.plot(0, hot_spot, "D", color=RED, label="hot-spot stress", clip_on=False, zorder=3)
        chart(axes, "Distance from the toe, in t" if axes in panels[-1] else "", "MPa")
        bottom, top = axes.get_ylim()
        pad = max(0.0, 0.05 * max(abs(hot_spot), 1) - (top - bottom)) / 2  # or round-off would fill the panel
        axes.set(
            title=f"{site_words(toe.name, assessment.result.input.is_tube)}: {digits(hot_spot)} MPa",
            xlim=(0, 2),
            ylim=(bottom - pad, top + pad),
        )
    legend_below(figure)
    return finish(figure, "surface", "The change of the surface stress in each toe's largest cycle, with sharp toes.")
