"""The joint: its drawing, its stress field, and the stress along its faces."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import meshio
import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import Assessment
from fatigue_fe.fe.readout import face_stress
from fatigue_fe.joint.outline import READ_OUTS, Outline, polygon
from fatigue_fe.output.canvas import (
    BLUE,
    GREY,
    INK,
    METAL,
    RED,
    canvas,
    chart,
    dimension,
    finish,
    legend_below,
    note,
)
from fatigue_fe.output.colours import COMPONENTS, colouring, frame_for, notch_peak, outward
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.output.page import Picture, Section
from fatigue_fe.output.summary import check_grid
from fatigue_fe.records import digits

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def joint_sections(assessment: Assessment) -> list[Section]:
    result, field = assessment.result, assessment.field
    stored, mesh = result.model_dump(), field_mesh(field)
    zooms = ["weld", "notch"] if result.input.analysis.notch else ["weld"]
    limits = check_grid(
        "Fabrication limits, which are not design checks", result.fabrication_limits, True, ("within", "past")
    )
    return [
        Section("The joint", [joint_drawing(result.input)], [limits]),
        Section("Stress field", [field_picture(stored, mesh, field.space.mesh.outline, zoom) for zoom in zooms]),
        Section("Hot-spot stress", [surface_picture(assessment)]),
    ]


def draw_outline(axes: Axes, outline: Outline, fill: bool, clip: Any = None) -> None:
    for place, loop in enumerate(outline.loops):
        corners = polygon(loop, 0.02)
        face = "none" if not fill else "white" if place else METAL
        axes.fill(corners.real, corners.imag, facecolor=face, edgecolor=INK, linewidth=0.9)[0].set_clip_path(clip)


def joint_drawing(case: JointCase) -> Picture:
    from matplotlib.patches import Rectangle

    outline, joint, misalignment = case.outlines()[-1], case.joint, case.misalignment
    thicker = joint.thinner + joint.step
    features = [*(point for toe in outline.toes for point in toe.read_outs), *outline.knuckles]
    features += [loop[0].start for loop in outline.loops[1:]]
    ends = {"left": outline.held_end, "right": outline.loaded_end}
    cuts = {}  # where each plate is broken off, on its mid-plane
    for side, end in ends.items():
        beyond = min(((end.centre - point) / end.outward).real for point in features)
        cuts[side] = end.centre - end.outward * max(0, beyond - thicker)
    width = (cuts["right"] - cuts["left"]).real
    corners = polygon(outline.loops[0])
    heights = [*corners.imag[(corners.real > cuts["left"].real) & (corners.real < cuts["right"].real)]]
    heights += [cuts[side].imag + sign * end.thickness / 2 for side, end in ends.items() for sign in (-1, 1)]
    low, high, gap = min(heights), max(heights), 0.035 * width

    figure, axes = canvas(min(5.5, 0.3 + 6.3 * ((high - low) / width + 0.3)))
    draw_outline(
        axes, outline, True, Rectangle((cuts["left"].real, low - width), width, 3 * width, transform=axes.transData)
    )
    for side, end in ends.items():
        plate, across, outward = getattr(joint, side), 0.5j * end.thickness, 1 if side == "right" else -1
        dimension(
            axes,
            cuts[side] - across,
            cuts[side] + across,
            outward * gap,
            f"t = {plate.thickness:g}\nl = {plate.length:g}",
        )
        origin = end.centre - end.outward * plate.length
        axes.plot([origin.real, cuts[side].real], [origin.imag, cuts[side].imag], "-.", color=GREY, linewidth=0.8)
    for line in joint.dimensions(outline):
        edge = high + gap if line.side.imag > 0 else low - gap
        dimension(axes, line.start, line.end, 1j * (edge - line.start.imag), line.text)
    axes.plot(
        [0, 0], joint.design_offset + np.array([0, misalignment.eccentricity]), color=RED, linewidth=2, marker="_"
    )
    facts = [f"eccentricity {misalignment.eccentricity:g}", f"angle {misalignment.angle:g}°", *joint.facts()]
    note(axes, complex((cuts["left"] + cuts["right"]).real / 2, low - 3 * gap), ", ".join(facts), -1j, color=RED)
    axes.set(
        xlim=(cuts["left"].real - 0.2 * width, cuts["right"].real + 0.2 * width),
        ylim=(low - 5 * gap, high + 3 * gap),
        aspect=1,
    )
    axes.set_axis_off()
    held = "a moment on the right end" if case.support is None else f"an axial load and {case.support} supports"
    return finish(
        figure,
        "joint",
        f"The joint to scale, in mm, with {held}. The plates are broken off; l runs from the weld's centre.",
    )


def field_picture(result: Mapping[str, Any], field: meshio.Mesh, outline: Outline, zoom: str) -> Picture:
    points, component = (
        field.points[:, 0] + 1j * field.points[:, 1],
        "max_principal" if zoom == "notch" else "stress_xx",
    )
    if zoom == "notch" and -field.point_data["stress_xx"].min() > 1.2 * field.point_data[component].max():
        component = "von_mises"  # the notch is in compression
    frame, values = frame_for(zoom, result, points), field.point_data[component]
    colour_map, limits = colouring(component, values, points, frame, result)
    height = frame.height + (0 if zoom == "notch" else 0.2 * frame.width)
    figure, axes = canvas(min(4.6, 0.7 + 7.2 * height / frame.width))
    levels = np.linspace(*limits, 61)
    shown = axes.tricontourf(
        points.real, points.imag, field.cells[0].data, values, levels, cmap=colour_map, extend="both"
    )
    figure.colorbar(
        shown, label=f"{COMPONENTS[component]}, MPa", ticks=np.linspace(*limits, 5), format="%.4g", fraction=0.04
    )
    draw_outline(axes, outline, False)
    leader = {"arrowstyle": "-", "color": GREY, "shrinkA": 0, "shrinkB": 0}
    if zoom == "notch":
        name, place, stress = notch_peak(result)
        axes.plot(place.real, place.imag, "o", color=INK, markerfacecolor="white")
        caption = f"The notch at {name}. The dot marks its largest range, {digits(stress)} MPa."
    else:
        for name, toe in result["toes"].items():
            critical = name == result["critical_toe"]
            axes.plot(*np.transpose(toe["read_out_positions"]), ".", color=INK, markersize=5)
            axes.plot(*toe["position"], "o", color=INK, markerfacecolor="yellow" if critical else "white")
            toward = 3.5 * outward(complex(*toe["position"]), points)
            text = f"{name}{', critical' if critical else ''}"
            note(
                axes,
                complex(*toe["position"]),
                text,
                toward,
                weight="bold" if critical else "normal",
                arrowprops=leader,
            )
        caption = "Circles are the toes, and dots the read-out points at 0.4t and 1.0t."
        caption += " The colour range leaves out the singular peak at each toe." if result["notch_life"] is None else ""
    x, y = frame.centre.real, frame.centre.imag
    axes.set(
        xlim=(x - frame.width / 2, x + frame.width / 2),
        ylim=(y - height / 2, y + height / 2),
        aspect=1,
        xlabel="x, mm",
        ylabel="y, mm",
    )
    return finish(
        figure,
        "notch" if zoom == "notch" else "field",
        f"At a nominal stress of {result['field_load']:.4g} MPa. {caption}",
    )


def surface_picture(assessment: Assessment) -> Picture:
    plain = assessment.solved.solutions[0]
    lowest, highest = (plain.field_at(load) for load in assessment.lives.loads.ends[0])
    rows = len(assessment.result.toes) // 2
    figure, panels = canvas(0.6 + 2.3 * rows, 2, rows, sharex=True, squeeze=False)
    for axes, toe in zip(panels.flat, lowest.space.mesh.outline.toes, strict=True):
        (distance, low), (_, high) = face_stress(lowest, toe), face_stress(highest, toe)
        distance, found = distance / toe.thickness, assessment.result.toes[toe.name]
        shown, hot_spot = (distance > 0.04) & (distance < 2), found.hot_spot_max - found.hot_spot_min
        axes.plot(distance[shown], (high - low)[shown], color=BLUE, label="along the surface")
        axes.plot([0, 1], [hot_spot, found.read_out_ranges[1]], "--", color=RED, label="extrapolation")
        axes.plot(READ_OUTS, found.read_out_ranges, "o", color=INK, label="read-out points")
        axes.plot(0, hot_spot, "D", color=RED, label="hot-spot stress", clip_on=False, zorder=3)
        chart(axes, "Distance from the toe, in t" if axes in panels[-1] else "", "MPa")
        bottom, top = axes.get_ylim()
        pad = max(0.0, 0.05 * max(abs(hot_spot), 1) - (top - bottom)) / 2  # or round-off would fill the panel
        axes.set(title=f"{toe.name}: {digits(hot_spot)} MPa", xlim=(0, 2), ylim=(bottom - pad, top + pad))
    legend_below(figure)
    return finish(figure, "surface", "Surface stress at the highest load less that at the lowest, with sharp toes.")
