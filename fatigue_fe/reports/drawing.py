"""The joint to scale, over a sketch of its supports and its load."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.joint.outline import Dimension, Outline, polygon
from fatigue_fe.output.canvas import BLUE, GREY, INK, METAL, RED, canvas, default_style, dimension, finish, note
from fatigue_fe.output.page import Picture
from fatigue_fe.records import digits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SKETCH_HEIGHT = 1.25  # inches


def draw_outline(axes: Axes, outline: Outline, fill: bool, clip: Any = None) -> None:
    """Draw a joint's edges, holes and slits, and shade its metal if `fill` is set."""
    for place, loop in enumerate(outline.loops):
        corners = polygon(loop, 0.02)
        colour = "white" if place else METAL  # every loop after the first is a hole
        face = colour if fill else "none"
        axes.fill(corners.real, corners.imag, facecolor=face, edgecolor=INK, linewidth=0.9)[0].set_clip_path(clip)
    for slit in outline.slits:
        is_crack = slit.name.startswith("crack")
        x, y = (slit.start.real, slit.end.real), (slit.start.imag, slit.end.imag)
        axes.plot(x, y, color=RED if is_crack and fill else INK, linewidth=1.8 if fill else 1, solid_capstyle="butt")


@default_style()
def joint_drawing(case: JointCase, cracked: Outline | None = None) -> Picture:
    """Draw the joint to scale with its dimensions, above a sketch of its supports and its load.

    If a `cracked` outline is given, it is drawn in place of the case's own, and its crack is pointed out.
    """
    from matplotlib.patches import Rectangle

    outline, joint, misalignment = case.outlines()[0 if cracked else -1], case.joint, case.shape
    thicker = joint.thinner + joint.step
    features = [*(point for toe in outline.toes for point in toe.read_outs), *outline.knuckles]
    features += [*(loop[0].start for loop in outline.loops[1:]), *(tip.point for tip in (cracked or outline).tips)]
    ends = {"left": outline.held_end, "right": outline.loaded_end}
    cuts = {}  # where each plate is broken off, on its mid-plane
    for side, end in ends.items():
        farthest = max(end.along(point.real) for point in features)
        cuts[side] = end.point(min(farthest + thicker, end.length))
    left, width = cuts["left"].real, (cuts["right"] - cuts["left"]).real
    corners = polygon(outline.loops[0])
    faces = [cuts[side].imag + sign * end.thickness / 2 for side, end in ends.items() for sign in (-1, 1)]
    heights = [*corners.imag[(corners.real > left) & (corners.real < left + width)], *faces]
    welds = [*faces, *(corner.point.imag for corner in outline.corners)]
    welds += [point.imag for face in outline.profile for point in face[1:-1]]
    low, high = max(min(heights), min(welds) - thicker), min(max(heights), max(welds) + thicker)
    gap = 0.035 * width
    tall = min(5.0, 0.3 + 6.3 * ((high - low) / width + 0.3))
    figure, (axes, sketch) = canvas(tall + SKETCH_HEIGHT, 1, 2, height_ratios=[tall, SKETCH_HEIGHT])
    margin = 0.004 * width  # keeps a face's own line whole
    clip = Rectangle((left, low - margin), width, high - low + 2 * margin, transform=axes.transData)
    draw_outline(axes, cracked or outline, fill=True, clip=clip)
    for side, end in ends.items():
        plate, across, outward = getattr(joint, side), 0.5j * end.thickness, 1 if side == "right" else -1
        sizes = f"t = {plate.thickness:g}\nl = {digits(plate.length)}"
        dimension(axes, cuts[side] - across, cuts[side] + across, outward * gap, sizes)
        origin = end.point(0)
        axes.plot([origin.real, cuts[side].real], [origin.imag, cuts[side].imag], "-.", color=GREY, linewidth=0.8)
    for line in joint.dimensions(case.outlines()[0]):
        _draw_dimension(axes, line, corners, gap)
    for slit in cracked.slits[-1:] if cracked else ():
        middle = (slit.start + slit.end) / 2
        toward = complex(math.copysign(7, middle.real), math.copysign(5, middle.imag))
        leader = {"arrowstyle": "-", "color": RED, "shrinkA": 0, "shrinkB": 2}
        note(axes, middle, "crack", toward, color=RED, arrowprops=leader)
    offset_ends = joint.design_offset + np.array([0, misalignment.eccentricity])
    axes.plot([0, 0], offset_ends, color=RED, linewidth=2, marker="_")
    notes = [f"eccentricity {misalignment.eccentricity:.3g}"] if joint.can_be_offset else []
    notes.append(f"angle {misalignment.angle:.3g}°")
    if misalignment.left_bow or misalignment.right_bow:
        notes.append(f"bows {misalignment.left_bow:.3g} and {misalignment.right_bow:.3g}")
    notes += joint.notes()
    note(axes, complex(left + width / 2, low - 3 * gap), ", ".join(notes), -1j, color=RED)
    axes.set(xlim=(left - 0.2 * width, left + 1.2 * width), ylim=(low - 5 * gap, high + 3 * gap), aspect=1)
    axes.set_axis_off()
    _draw_supports(sketch, case, outline)
    caption = "The joint to scale, in mm. The plates are broken off; l runs from x = 0 to the support. "
    return finish(figure, "joint", caption + "Below it, the supports, the load and the seam's place between them.")


def _draw_dimension(axes: Axes, line: Dimension, corners: np.ndarray, gap: float) -> None:
    start, end = line.start, line.end
    if not line.side:
        axes.plot([start.real, end.real], [start.imag, end.imag], color=BLUE, linewidth=1.2)
        note(axes, end, line.text, complex(np.sign((end - start).real), np.sign((end - start).imag)), color=BLUE)
    elif line.side.imag:  # clear of the metal that lies between its ends
        left, right = sorted((start.real, end.real))
        near = corners[(corners.real >= left - 1e-6) & (corners.real <= right + 1e-6)]
        rise = ((near - start) / line.side).real
        dimension(axes, start, end, line.side * (rise[rise <= 1.5 * abs(end - start)].max(initial=0) + gap), line.text)
    else:
        dimension(axes, start, end, line.side * (abs(end - start) + gap), line.text)


def _draw_supports(axes: Axes, case: JointCase, outline: Outline) -> None:
    def line(*points: complex, linewidth: float = 1) -> None:
        axes.plot(np.real(points), np.imag(points), color=INK, linewidth=linewidth, solid_capstyle="butt")

    def ground(centre: complex, along: complex, behind: complex) -> None:
        line(centre - 0.3 * along, centre + 0.3 * along)
        for share in np.linspace(-0.3, 0.3, 7):
            line(centre + share * along, centre + share * along + 0.09 * (behind - along), linewidth=0.6)

    def guide(centre: complex, along: complex) -> None:
        """Draw a support that slides, and does not turn."""
        for side in (1j, -1j):
            ground(centre + 0.13 * side * along, 0.8 * along, side * along)

    def pin(x: float, sliding: bool) -> None:
        line(x, x - 0.16 - 0.28j, x + 0.16 - 0.28j, x)
        ground(x - (0.37j if sliding else 0.28j), 1, -1j)

    support, load, corners = case.restraint, case.load, polygon(outline.loops[0])
    line(-4, 4, linewidth=3)
    seam = -4 + 8 * case.joint.left.length / (case.joint.left.length + case.joint.right.length)
    upright = corners[np.abs(corners.real) <= max(abs(toe.point.real) for toe in outline.toes)].imag
    for height, sign in ((upright.max(), 1), (upright.min(), -1)):
        has_upright_plate = abs(height) > 2 * (case.joint.thinner + case.joint.step)
        line(seam, seam + sign * (0.55j if has_upright_plate else 0.08j), linewidth=3)
    for further in () if support == "bending" else outline.further_supports:
        ground(seam + 0.63 * further.outward, 1, further.outward)
    if support == "tube":
        axes.plot([-4.4, 4.4], [-0.7, -0.7], "-.", color=GREY, linewidth=0.8)
        note(axes, -0.7j, "the tube's axis", 1j, color=GREY)
    elif support == "pinned":
        pin(-4, sliding=False)
        pin(4, sliding=True)
    else:
        ground(-4, 1j, -1)
    if support in ("fixed", "gripped"):
        guide(3.75, 1)
    arrow: dict[str, Any] = {"arrowstyle": "-|>", "color": RED, "linewidth": 1.5}
    if support == "bending":
        axes.annotate("", (4.15, -0.4), (4.15, 0.4), arrowprops=arrow | {"connectionstyle": "arc3,rad=-0.7"})
    else:
        axes.annotate("", (4.9, 0), (4.05, 0), arrowprops=arrow)
    form = f"{load.form}s" if load.condition else load.form
    size = f"{load.min:g} to {load.max:g} MPa" if load.form == "max" else form
    bending = " and bending" if load.bends else ""
    note(axes, 4.9, f"{load.type} load{bending}\n{size}", 1, color=RED)
    words = {
        "tube": "free to swell, not to turn",
        "bending": "free",
        "cantilever": "free",
        "gripped": "gripped, and pulled fair",
    }
    note(axes, -4 + 0.3j, {"pinned": "pinned", "tube": "held along the axis"}.get(support, "fixed"), 1j)
    note(axes, 3.2 + 0.3j, words.get(support, f"{support}, free to slide"), 1j)
    axes.set(xlim=(-5.6, 7.0), ylim=(-0.85, 0.85), aspect=1)
    axes.set_axis_off()
