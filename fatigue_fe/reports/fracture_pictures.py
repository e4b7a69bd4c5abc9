"""The failure assessment diagram, and the depth that a crack of each length may have."""

import numpy as np

from fatigue_fe.fracture.growth import Growth
from fatigue_fe.output.canvas import BLUE, INK, RED, canvas, chart, default_style, finish, legend_below, plain_log_ticks
from fatigue_fe.output.page import Picture
from fatigue_fe.records import digits
from fatigue_fe.studies.crack.fracture import FractureAssessment
from fatigue_fe.studies.crack.study import CrackStudy
from fatigue_fe.studies.crack.tolerable import depths_by_length


@default_style()
def diagram_picture(fracture_check: FractureAssessment, growth: Growth) -> Picture:
    """Draw the failure assessment diagram, with the path of the crack as it grows."""
    figure, axes = canvas(3.8)
    cut_off = fracture_check.line.cut_off
    ratios = np.union1d(np.linspace(0, cut_off, 300), [1 - 1e-9, 1, cut_off - 1e-9])
    axes.fill_between(ratios, fracture_check.line.limit(ratios), facecolor="#cfe5f3", edgecolor=INK, label="safe")
    load, toughness, _ = np.array([fracture_check.points(extents).worst for extents in growth.extents]).T
    axes.plot(load, toughness, color=RED, label="as it grows")
    axes.plot(
        load[0], toughness[0], "o", color=RED, label=f"as found, {digits(fracture_check.crack.shape.depth, 3)} mm deep"
    )
    if len(load) > 1:
        final_depth = fracture_check.crack.shape.depth_of(growth.extents[-1])
        axes.plot(load[-1], toughness[-1], "x", color=INK, label=f"at {digits(final_depth, 3)} mm")
    chart(axes, "Load ratio L_r: toward plastic collapse", "Toughness ratio K_r: toward fracture")
    axes.set(xlim=(0, None), ylim=(0, None))
    legend_below(figure)
    return finish(figure, "diagram", "The failure assessment diagram, with the crack's worst point at the peak load.")


@default_style()
def depth_picture(study: CrackStudy) -> Picture:
    """Plot the tolerable depth of a crack against its length, with the crack as found."""
    figure, axes = canvas(3.2)
    crack = study.shape.crack
    lengths, depths = depths_by_length(study.shape, study.assessor)
    meaning = "has the required life" if study.result.input.fatigue.required else "does not break the plate"
    axes.fill_between(lengths, depths, facecolor="#cfe5f3", label=meaning)
    axes.semilogx(lengths, depths, "o-", color=BLUE)
    if crack.length:
        axes.plot(crack.length, study.shape.depth, "o", color=RED, label="as found")
    else:
        axes.axhline(study.shape.depth, color=RED, linestyle="--", label="as found, all along the weld")
    chart(axes, "Length along the weld, mm", "Depth, mm")
    axes.set_ylim(bottom=0)
    plain_log_ticks(axes.xaxis)
    legend_below(figure)
    caption = "The tolerable depth of a half-elliptical crack at this place, with every doubt taken."
    return finish(figure, "tolerable", f"{caption} None is deeper than it is long.")
