"""What `crack` says."""

from dataclasses import replace
from functools import partial

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.checks import LIFE_IN_DOUBT
from fatigue_fe.fracture.laws import Law
from fatigue_fe.output.canvas import (
    BLUE,
    GREY,
    RED,
    SERIES,
    canvas,
    chart,
    default_style,
    finish,
    legend_below,
    plain_ticks,
)
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Advice, Grid, Summary, figure_grid, percent, utilisation_of
from fatigue_fe.output.words import RAISED
from fatigue_fe.records import digits, rounded_down
from fatigue_fe.reports.drawing import joint_drawing
from fatigue_fe.reports.fracture_pictures import depth_picture, diagram_picture
from fatigue_fe.reports.fracture_working import fracture_rows, fracture_working
from fatigue_fe.reports.joint_pictures import field_picture
from fatigue_fe.reports.particulars import of_joint, past_limits
from fatigue_fe.reports.unconfirmed import of_crack, unconfirmed
from fatigue_fe.reports.verdicts import lasts, life_as_required, settle
from fatigue_fe.reports.wording import (
    OTHER_FLAWS,
    life_in_words,
    load_assumptions,
    model_assumptions,
    sheet_notes,
    unmeasured,
)
from fatigue_fe.studies.crack.study import CrackResult, CrackStudy

ENDINGS = {
    "final_depth": "until it is {depth} mm {extent}",
    "toughness": "until K reaches the toughness, at {depth} mm",
    "fracture": "until it may break the plate, at {depth} mm",
    "ligament": "until a tip has crossed 80 % of its ligament, at a height of {depth} mm",
    "length": "until it runs the whole weld, at {depth} mm deep",
    "threshold": "since ΔK is below the threshold at {depth} mm, where the crack stops",
}
WHY_IT_ENDS = {
    "final_depth": "the size allowed",
    "toughness": "K is the toughness",
    "fracture": "it may break there",
    "ligament": "nearly through",
    "length": "as long as the weld",
    "threshold": "it stops growing",
}
GROWTH_ROWS = 12
NOT_FRACTURE = "This is growth alone, and does not say that the crack is safe. For that, add a [fracture] table."
TOLD = ("remaining life", LIFE_IN_DOUBT, "fracture")  # the codes of the checks that the verdict states
OWN_TOUGHNESS = (
    "The toughness must be that of the weld or heat-affected zone which holds the crack, at the lowest service "
    "temperature. A plate's certificate may not give it."
)


def summary(result: CrackResult) -> Summary:
    """Give the remaining life, ΔK at each tip, and the fracture check if the case asks for one."""
    ending = ENDINGS[result.ended_by].format(depth=digits(result.final_depth, 3), extent=_extent(result))
    rows = []
    for name, tip in result.tips.items():
        ranges = [digits(tip.stress_intensity_range), digits(tip.final_stress_intensity_range)]
        rows.append([name, *ranges, digits(round(tip.advance, 6), 3)])
    header = ["Tip", "At the start", "At the end", "Advance, mm"]
    grid = Grid("Range of the stress intensity, in N/mm^1.5", header, rows)
    notes = [f"Remaining life: {life_in_words(result.life)}, {ending}."]
    if result.undercut:
        notes.append(
            f"The crack starts at the bottom of an undercut of {result.undercut:g} mm. Depths count from there."
        )
    if result.final_length is not None:
        notes.append(f"At the end of its life it is {digits(result.final_length, 3)} mm long.")
    if result.input.joint.not_covered:
        notes.append(" ".join(result.input.joint.not_covered))
    notes += [f"Growth by {result.law}. Estimated error of K: {percent(result.error)}."]
    case = result.input
    verdict = lasts("The cracked plate", result.judged, result.life, case.fatigue.required)
    past = past_limits(case, case.joint.fabrication_limits(case.shape.eccentricity))
    said = partial(Summary, past_limits=past, to_do=_to_do(result), told=TOLD, utilisation=_utilisation(result))
    if (fracture := result.fracture) is None:
        return said(f"{verdict} Whether it breaks is not checked.", [grid], [*notes, NOT_FRACTURE])
    if fracture.is_outside:
        verdict = "The crack as found may break the plate, so no life is left."
    elif fracture.reserve and fracture.reserve >= 1 and result.judged.cycles != 0:
        verdict = f"{verdict} As found, it bears {rounded_down(fracture.reserve)} times the peak load."
    grids = [grid, figure_grid("Fracture, by BS 7910's Option 1", _fracture_figures(result))]
    return said(verdict, grids, [*notes, OWN_TOUGHNESS])


def _fracture_figures(result: CrackResult) -> list[tuple[str, float | None, str]]:
    if (fracture := result.fracture) is None:
        return []
    return [
        ("Load ratio, Lr", fracture.load_ratio, ""),
        ("Toughness ratio, Kr", fracture.toughness_ratio, ""),
        ("Highest safe Kr there", fracture.limit, ""),
        ("Toughness", fracture.toughness, "N/mm^1.5"),
        ("Critical depth", fracture.critical_depth, "mm"),
    ]


def _utilisation(result: CrackResult) -> float | None:
    """Give the larger share of the life, or of the load that would break the plate, or of a level's limit."""
    if result.judged.cycles == 0:
        return None
    reserve = result.fracture.reserve if result.fracture else None
    others = [check for check in result.checks if check.code not in TOLD]
    return utilisation_of(others, result.judged.utilisation, 1 / reserve if reserve else None)


def _place(result: CrackResult) -> str:
    assert result.input.crack
    return result.input.crack.at


def _extent(result: CrackResult) -> str:
    """Word what a crack's size measures, to follow a length. A buried crack has a height, and a root an advance."""
    return {"inside": "high", "root": "into the weld"}.get(_place(result), "deep")


def _to_do(result: CrackResult) -> list[Advice]:
    """Say when to inspect the crack or to repair it, and which doubts to settle."""
    required, advice = result.input.fatigue.required, []
    if result.judged.cycles == 0:
        advice.append(Advice("Repair the crack before the structure is loaded again."))
    elif not result.passed:
        unknown = "" if result.fracture else " Check fracture before it stays in service at all."
        advice.append(Advice(f"Repair the crack, since it may not stay for as long as is required.{unknown}"))
    if result.inspection_interval.cycles:
        interval = life_as_required(result.inspection_interval, required)
        what = "Inspect" if result.passed else "Until it is repaired, inspect it"
        advice.append(Advice(f"{what} within {interval}, half the judged life."))
    if result.tolerable_depth:
        subject = "A root may have grown" if _place(result) == "root" else "A crack of this shape may be"
        depth = f"{subject} up to {rounded_down(result.tolerable_depth)} mm {_extent(result)}, and still pass"
        advice.append(Advice(f"{depth}." if result.fracture else f"{depth} on growth."))
    if not result.fracture and (result.inspection_interval.cycles or result.tolerable_depth):
        advice.append(Advice("Check fracture before you rely on that. It may allow much less."))
    return advice + settle(result.findings)


def report(study: CrackStudy) -> Report:
    """Build the report of a crack's growth, with the crack as found and any fracture check."""
    result, field = study.result, study.field
    case, cracked = result.input, field.space.mesh.outline
    tip = field_picture(result.model_dump(), field_mesh(field), cracked, "tip")
    shape = (
        "The crack is a half ellipse in a wide plate, by Newman and Raju, times the weld's factor M_k from this model. "
        "The pictures show a long crack of its depth."
        if result.final_length
        else "The crack runs the whole length of the weld."
    )
    assumptions = [
        *model_assumptions(case),
        shape,
        "It runs straight, square to its plate. Toes are sharp. ΔK is √(ΔK_I² + ΔK_II²), in N/mm^1.5.",
        "The whole range counts, compression too, since residual stress holds the crack open. There is no retardation.",
        *load_assumptions(case.load),
        unconfirmed(of_crack(case)),
    ]
    sections = [Chapter("The crack as it was found", [joint_drawing(case, cracked), tip])]
    if study.fracture_check:
        pictures = [diagram_picture(study.fracture_check, study.history.growth)]
        if study.shape.crack.at != "inside":
            pictures.append(depth_picture(study))
        sections.insert(0, replace(fracture_working(study, study.fracture_check), pictures=pictures))
        residual_stress = study.fracture_check.residual_stress
        assumptions.insert(-1, f"The residual stress is {residual_stress:g} MPa throughout, and does not relax.")
    sections.insert(0, Chapter("Working", grids=[_growth_grid(result)]))
    particulars = {"Crack": _crack_in_words(case)} | of_joint(case) | {"S-N curve": ""}
    particulars |= {"Growth law": _law_in_words(study.law), "Toughness": _toughness_in_words(study)}
    kind = f"Crack growth in a {case.joint.noun}"
    return Report(
        kind,
        result,
        summary(result),
        sections,
        assumptions,
        particulars,
        picture=picture(result),
        working=working(study),
        notes=assumed(case),
    )


def assumed(case: JointCase) -> list[Note]:
    """List what a crack's verdict takes for granted."""
    others = [note for note in sheet_notes(case) if note != OTHER_FLAWS]
    return [*unmeasured(case), *([Note("Assumed", OWN_TOUGHNESS)] if case.fracture else []), *others]


def _crack_in_words(case: JointCase) -> str:
    crack = case.crack
    assert crack
    if crack.at == "root":
        return "the unfused roots, as welded. A depth is how far a root has grown from there into the weld"
    if crack.at == "inside":
        return f"buried, {crack.depth:g} mm high, at x = {crack.x or 0:g}, y = {crack.y or 0:g} mm"
    place = f"at the {crack.at} toe"
    if crack.at in ("top", "bottom"):
        face = ("outside" if crack.at == "top" else "inside") if case.is_tube else crack.at
        place = f"in the {face} face, at x = {crack.x or 0:g} mm"
    length = f"{crack.length:g} mm long" if crack.length else "as long as the weld"
    return f"{place}; {crack.depth:g} mm deep, and {length}"


def _law_in_words(law: Law) -> str:
    powers = [f"{one.m:g}".translate(RAISED) if one.m == int(one.m) else f"^{one.m:g}" for one in law.stages]
    stages = ", then ".join(f"{one.c:.3g} ΔK{power}" for one, power in zip(law.stages, powers, strict=True))
    threshold = f", above ΔK = {law.threshold:g}" if law.threshold else ""
    return f"{law.name.partition(', C =')[0]}: {stages} mm a cycle{threshold}"


def _toughness_in_words(study: CrackStudy) -> str:
    case, check = study.result.input, study.fracture_check
    if not (case.fracture and check):
        return f"{case.crack.toughness:g} N/mm^1.5" if case.crack and case.crack.toughness else ""
    source = f", from a Charpy energy of {case.fracture.charpy:g} J" if case.fracture.charpy else ""
    source += f", from a CTOD of {case.fracture.ctod:g} mm" if case.fracture.ctod else ""
    source += ", taken as the weld's own in service"
    return f"{digits(check.toughness)} N/mm^1.5{source}; residual stress {check.residual_stress:g} MPa"


def working(study: CrackStudy) -> Grid:
    """Tabulate the crack as found, why its growth ends, and the way from that time to the judged life."""
    result, required = study.result, study.result.input.fatigue.required
    rows = [["ΔK as found", "in the largest cycle", f"{digits(result.stress_intensity_range)} N/mm^1.5"]]
    if study.fracture_check:
        rows += fracture_rows(study, study.fracture_check)
    if (safety := result.input.fatigue.safety_factor) != 1:
        rows.append(["Safety factor", "multiplies ΔK", digits(safety)])
    rows.append(["Growth ends", WHY_IT_ENDS[result.ended_by], f"{digits(result.final_depth, 3)} mm {_extent(result)}"])
    rows.append(["Time to grow", "by the table of growth", life_as_required(result.life, required)])
    if study.margin != 1:
        rows.append(["Design factor", "divides that time", digits(study.margin)])
    if result.judged.by and result.judged.cycles and result.life.cycles:
        rows.append(
            ["The doubt", "divides that time", digits(result.life.cycles / study.margin / result.judged.cycles)]
        )
    rows.append(["Judged life", "", life_as_required(result.judged, required)])
    return Grid("Working", ["", "", ""], rows, (0, 1), [len(rows) - 1])


def _growth_grid(result: CrackResult) -> Grid:
    """Tabulate some steps of the growth, from which a checker can integrate it again."""
    places = np.unique(np.linspace(0, len(result.growth) - 1, GROWTH_ROWS).round().astype(int))
    rows = [
        [
            digits(step.depth),
            digits(step.length) if step.length else "",
            digits(step.stress_intensity_range),
            digits(step.cycles, 3),
            digits(step.years, 3) if step.years is not None else "",
        ]
        for step in (result.growth[place] for place in places)
    ]
    header = ["Depth, mm", "Length, mm", "ΔK in the largest cycle, N/mm^1.5", "Cycles from now", "Years from now"]
    return Grid("Table of growth", header, rows, ())


@default_style()
def picture(result: CrackResult) -> Picture | None:
    """Draw the crack's depth over time, and its ΔK, if it grows at all."""
    if len(result.growth) < 2:
        return None
    measure = next(name for name in ("years", "repeats", "cycles") if getattr(result.growth[0], name) is not None)
    times, depths = ([getattr(step, name) for step in result.growth] for name in (measure, "depth"))
    figure, (left, right) = canvas(2.2, 2, width_ratios=[1.5, 1])
    left.plot(times, depths, color=BLUE, label="depth")
    if result.final_length is not None:
        half_lengths = np.array([step.length for step in result.growth]) / 2
        left.plot(times, half_lengths, color=SERIES[1], linestyle="-.", label="half the length")
    if inspection := getattr(result.inspection_interval, measure):
        left.axvline(inspection, color=GREY, linestyle="--", label="inspect by")
    required = getattr(result.input.fatigue, f"required_{measure}")
    if required and required < 3 * times[-1]:
        left.axvline(required, color=RED, linestyle=":", label="required life")
    right.plot(depths, [step.stress_intensity_range for step in result.growth], color=BLUE)
    chart(left, f"{measure.capitalize()} from now", "mm")
    chart(right, "Depth, mm", "ΔK, MPa√mm")
    plain_ticks(left.xaxis)
    for axes in (left, right):
        axes.set_ylim(bottom=0)
        axes.set_xlim(left=0)
    legend_below(figure)
    return finish(figure, "growth", "The crack's depth over time, and ΔK in the load's largest cycle.")
