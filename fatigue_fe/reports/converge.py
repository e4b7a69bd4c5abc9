"""What `converge` says."""

import numpy as np

from fatigue_fe.output.canvas import BLUE, INK, RED, canvas, chart, default_style, finish, legend_below, plain_log_ticks
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Grid, Summary
from fatigue_fe.output.words import spaced
from fatigue_fe.records import digits, life_digits
from fatigue_fe.reports.joint_pictures import joint_sections, sheet_picture
from fatigue_fe.reports.life_pictures import life_section
from fatigue_fe.reports.particulars import of_joint, past_limits
from fatigue_fe.reports.wording import joint_assumptions
from fatigue_fe.studies.convergence import Convergence, ConvergeResult


def summary(result: ConvergeResult) -> Summary:
    """Give the study's conclusions, and a table of the stress ranges on each mesh."""
    rows = []
    for level in result.levels:
        mesh = [digits(level.size, 3), str(level.unknowns), f"{level.seconds:.2f}"]
        ranges = [digits(stress, 5) for stress in level.hot_spot_range.values()]
        rows.append([*mesh, *ranges, digits(level.toe_peak), life_digits(level.cycles)])
    toes = [toe.replace("_", " ") for toe in result.levels[0].hot_spot_range]
    header = ["Size, mm", "DOF", "Time, s", *toes, "Toe peak", "Cycles"]
    grid = Grid(f"Stress ranges in MPa, at order {result.order}", header, rows, ())
    limits = result.input.joint.fabrication_limits(result.input.shape.eccentricity)
    return Summary(result.conclusions[0], [grid], result.conclusions[1:], past_limits=past_limits(result.input, limits))


def report(study: Convergence) -> Report:
    """Build the report of a mesh-convergence study, with the pictures of the joint and its life."""
    result = study.result
    sections = [
        Chapter("Convergence", [convergence_picture(result)]),
        *joint_sections(study.assessment),
        life_section(study.assessment.lives, study.assessment.result.waves, study.assessment.result.conditions),
    ]
    assumptions = joint_assumptions(result.input)
    particulars = of_joint(result.input, study.assessment.result.life.curve)
    said = summary(result)
    return Report(
        "Mesh-convergence study",
        result,
        said,
        sections,
        assumptions,
        particulars,
        picture=sheet_picture(study.assessment),
        table=said.grids[0],
    )


@default_style()
def convergence_picture(result: ConvergeResult) -> Picture:
    """Plot the hot-spot range and the toe's peak range against the element size."""
    figure, (left, right) = canvas(3.5, 2)
    sizes, limit, peak = np.array([level.size for level in result.levels]), result.hot_spot, result.toe_peak
    left.semilogx(sizes, [level.hot_spot_range[limit.toe] for level in result.levels], "o-", color=BLUE)
    left.axhspan(limit.limit - limit.band, limit.limit + limit.band, color=BLUE, alpha=0.15, label="error band")
    left.axhline(limit.limit, color=INK, linewidth=0.8, label="extrapolated" if limit.order else "finest mesh")
    left.set_title(f"Hot-spot range at {spaced(limit.toe)}")
    peaks = np.array([level.toe_peak for level in result.levels])
    right.semilogx(sizes, peaks, "o-", color=RED)
    if peak.williams_exponent:
        growth = peaks[-1] * (sizes / sizes[-1]) ** -peak.williams_exponent
        right.plot(sizes, growth, "--", color=INK, label="Williams' growth")
    right.set_title(f"Peak range at {spaced(peak.toe)}")
    for axes in (left, right):
        chart(axes, "Element size at the weld, mm", "MPa")
        plain_log_ticks(axes.xaxis)
        axes.invert_xaxis()
        axes.ticklabel_format(axis="y", useOffset=False)
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, high * 0.999), max(high, low * 1.001))
    legend_below(figure)
    return finish(figure, "convergence", "The mesh gets finer to the right.")
