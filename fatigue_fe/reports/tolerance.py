"""What `tolerance` says."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.checks import LIFE
from fatigue_fe.assessment.verdict.quality import QUALITY
from fatigue_fe.output.canvas import BLUE, INK, RED, canvas, chart, default_style, finish, legend_below, plain_log_ticks
from fatigue_fe.output.page import Picture, Report
from fatigue_fe.output.summary import MOST_ADVICE, Advice, Grid, Summary, advice_of
from fatigue_fe.output.words import capital, key_words
from fatigue_fe.records import Check, digits, life_digits
from fatigue_fe.reports.particulars import of_joint, past_limits, rule_limits
from fatigue_fe.reports.verdicts import LIFE_CHECKS, life_as_required
from fatigue_fe.reports.wording import joint_assumptions, life_in_words, read_over, sheet_notes
from fatigue_fe.studies.drawing import Drawing
from fatigue_fe.studies.key_limit import KeyLimit
from fatigue_fe.studies.tolerance import ASKED_OFFSET, NO_VALUES, OF_THE_PERFECT, Interval, ToleranceResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FOR_THE_DRAWING = "Limits for the drawing"


def summary(result: ToleranceResult) -> Summary:
    """Give the limits for a drawing, or the values of the searched key, with which the joint has the required life."""
    case, given = result.input, result.input.shape
    past = past_limits(case, case.joint.fabrication_limits(given.eccentricity))
    notes = [f"Life as given: {life_in_words(result.life)}."]
    advice = [Advice(_as_given(result))]
    if result.drawing:
        is_a_pair = None not in (result.drawing.offset, result.drawing.peaking)
        holds = "these limits on the drawing. They hold" if is_a_pair else "this limit on the drawing. It holds"
        advice.insert(0, Advice(f"Put {holds} for either sign{', and both at once' * is_a_pair}."))
    if any(one.code == LIFE and not one.passed for one in result.checks):
        advice.insert(0, Advice("Lower the stress, or treat the toes. Even with no misalignment the joint fails."))
    past += _wider_than_the_rules(result)
    to_do = advice_of([one for one in result.checks if one.code not in (LIFE, QUALITY)])
    if past_its_level := [one for one in result.checks if one.code == QUALITY and not one.passed]:
        names = ", ".join(one.name.partition(": ")[2].removesuffix(OF_THE_PERFECT) for one in past_its_level)
        to_do.append(Advice(f"First bring these within their limits, which fail even with no misalignment: {names}."))
    found = partial(Summary, past_limits=past, to_do=to_do + advice, told=[ASKED_OFFSET, NO_VALUES, QUALITY])
    verdict = drawing_in_words(result.drawing, case) if result.drawing else "No limits can be given for a drawing."
    verdict += "".join(
        f" {one.name} fails even with no gap." for one in result.checks if one.code == ASKED_OFFSET and not one.passed
    )
    if limit := result.limit:
        unit = f" {limit.unit}".rstrip().replace(" deg", "°")
        span = _span(limit, unit, limit.unit in ("mm", "deg"))
        values = f"Values of {limit.key} that give the life: {span}."
        notes.append(f"Searched from {limit.samples[0].value:g} to {limit.samples[-1].value:g}{unit}.")
        if result.drawing:
            return found(verdict, [], [values, *notes], headline=FOR_THE_DRAWING)
        return found(values, [], notes, headline="The limits", to_do=to_do + _keep_within(limit, span, unit) + advice)
    notes.append(f"With no misalignment: {life_in_words(result.perfect_life)}.")
    notes.append(
        f"With a kink of {round(given.angle, 2):g}°, as given, the offset may be: {_span(result.eccentricity, ' mm')}."
    )
    gaps = f" That is a peaking of {_span(result.peaking, ' mm')}." if result.peaking.min is not None else ""
    at_offset = f"With an offset of {round(given.eccentricity, 2):g} mm, as given,"
    notes.append(f"{at_offset} the kink may be: {_span(result.angle, '°')}.{gaps}")
    notes.append("Do not copy those two ranges to a drawing: a seam at the ends of both at once may fail.")
    return found(verdict, [_rule_grid(result)], notes, headline=FOR_THE_DRAWING if result.drawing else "No limits")


def _keep_within(limit: KeyLimit, span: str, unit: str) -> list[Advice]:
    """Say what to make of the searched key, and which end of its span is only the end of the search."""
    if limit.min is None:
        return []
    low, high = (f"{end}{unit}" for end in span.removesuffix(unit).split(" to "))
    match limit.min == limit.samples[0].value, limit.max == limit.samples[-1].value:
        case True, True:
            return [Advice(f"Any {limit.key} that was searched will do. Nothing outside {span} was tried.")]
        case False, True:
            return [Advice(f"Make {limit.key} at least {low}. The search ended at {high}, which is no limit.")]
        case True, False:
            return [Advice(f"Keep {limit.key} to at most {high}. The search began at {low}, which is no limit.")]
    return [Advice(f"Keep {limit.key} from {span}.")]


def _as_given(result: ToleranceResult) -> str:
    """Say whether the joint as given passes, and if not, by which life or measure it fails."""
    failing = [one for one in result.as_given if not one.passed]
    if not failing:
        life = life_as_required(result.life, result.input.fatigue.required)
        return f"The joint as given passes. Its life is {life}, before any doubt."
    causes = []
    for one in failing:
        if one.code in LIFE_CHECKS:
            doubt = one.name.partition(": ")[2]
            causes.append(
                f"it lasts {life_digits(one.value)} {one.unit}"
                + (f", allowing for: {doubt}" if doubt else " before any doubt")
            )
        else:
            value, limit = (f"{digits(size, 3)} {one.unit}".replace(" deg", "°") for size in (one.value, one.limit))
            causes.append(f"{one.name} is {value}, against a limit of {limit}")
    return f"The joint as given fails: {'; '.join(causes[:MOST_ADVICE])}."


def _wider_than_the_rules(result: ToleranceResult) -> list[str]:
    """Give a sentence that names the rules which allow less offset than the drawing would, unless one is required."""
    offset = (result.drawing.offset or 0) if result.drawing else 0
    rules = rule_limits(result.input, result.input.joint.fabrication_limits(offset))
    tighter = "; ".join(f"{one.limit:.3g} mm for {one.name}" for one in rules if not one.passed)
    sentence = f"The drawing's offset of {offset:g} mm is past a rule's limit. Check which applies: {tighter}."
    return [sentence] if tighter and not result.input.quality.required else []


def drawing_in_words(drawing: Drawing, case: JointCase) -> str:
    """Write the pair of limits as a drawing would state it."""
    limits = [] if drawing.offset is None else [f"offset ≤ {drawing.offset:g} mm"]
    limits += [] if drawing.peaking is None else [f"gap ≤ {drawing.peaking:g} mm {read_over(case)}"]
    return f"{capital(' and '.join(limits))}."


def _rule_grid(result: ToleranceResult) -> Grid:
    """Tabulate each rule's limit on the offset, and whether it is enough. For plates, that depends on the gap."""
    rows = []
    for rule in rule_limits(result.input, result.fabrication_limits):
        gap, words = result.gaps_left.get(rule.name), "enough" if rule.passed else "too wide"
        if result.gaps_left:
            words = "too wide, even with no gap" if gap is None else f"enough with a gap ≤ {gap:g} mm"
        rows.append([rule.name, f"{rule.limit:.3g}", words])
    return Grid("The rules' own limits on the offset", ["Rule", "Offset, mm", "That limit is"], rows, (0, 2))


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
    case = result.input
    particulars = of_joint(case, result.life.curve)
    kind = f"Tolerance of a {case.joint.noun}"
    return Report(
        kind,
        result,
        summary(result),
        [],
        joint_assumptions(case),
        particulars,
        picture=picture(result) if result.limit or result.envelope else None,
        notes=sheet_notes(case, is_kinked=bool(result.drawing and result.drawing.peaking)),
    )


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
    figure, axes = canvas(4.2)
    given = result.input.shape
    if result.envelope:
        x, y = np.array([(corner.eccentricity, corner.angle) for corner in result.envelope]).T
        axes.fill(x, y, facecolor="#cfe5f3", edgecolor=BLUE, linewidth=1.5, label="the required life holds")
    else:
        message = "The joint fails, whatever its misalignment"
        axes.text(0.5, 0.8, message, transform=axes.transAxes, ha="center", backgroundcolor="white")
    if result.eccentricity.min is not None:
        eccentricities = np.array([result.eccentricity.min, result.eccentricity.max])
        axes.plot(eccentricities, [given.angle] * 2, "|-", color=INK, linewidth=0.8)
    if result.angle.min is not None:
        angles = np.array([result.angle.min, result.angle.max])
        axes.plot([given.eccentricity] * 2, angles, "_-", color=INK, linewidth=0.8)
    if (pair := result.drawing) and pair.offset is not None and pair.angle is not None:
        across, up = np.array([-1, 1, 1, -1]) * pair.offset, np.array([-1, -1, 1, 1]) * pair.angle
        axes.fill(
            across, up, facecolor="white", edgecolor=INK, hatch="//", linewidth=1.5, label="the limits for the drawing"
        )
    axes.plot(given.eccentricity, given.angle, "o", color=INK, label="the joint as given")
    draw_limits(axes, rule_limits(result.input, result.fabrication_limits))
    case = result.input
    chart(axes, "Offset, mm", "Cone, degrees" if case.joint.angle_is_design else "Kink, degrees")
    if not case.joint.angle_is_design:
        per_degree = -case.misalignment.peaking_at(1, case.joint)
        gaps = axes.secondary_yaxis("right", functions=(lambda angle: per_degree * angle, lambda gap: gap / per_degree))
        gaps.set_ylabel("Gap to a low seam, mm")
    legend_below(figure, 2)
    caption = "The misalignment that the joint can afford. The rules drawn here limit the offset only."
    return finish(figure, "tolerance", caption)


def draw_limits(axes: Axes, limits: list[Check]) -> None:
    """Draw each limit on the eccentricity as a vertical line on both sides. Limits that coincide share a line."""
    names: dict[float, list[str]] = {}
    for limit in limits:
        names.setdefault(round(limit.limit, 9), []).append(limit.name)
    for (value, shared), style in zip(sorted(names.items()), [":", "--", "-.", (0, (8, 3)), "-"], strict=False):
        axes.axvline(value, color=RED, linestyle=style, linewidth=1.1, label=f"{', '.join(shared)}: {value:.3g} mm")
        axes.axvline(-value, color=RED, linestyle=style, linewidth=1.1)
