"""What `run` says."""

from itertools import cycle

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import Assessment, Remedy, RunResult
from fatigue_fe.assessment.site_records import RootResult, ToeResult
from fatigue_fe.assessment.stress.response import LINEAR, LoadSpan
from fatigue_fe.assessment.stress.solve import solve_joint
from fatigue_fe.assessment.verdict.life_record import Life
from fatigue_fe.assessment.verdict.quality import QUALITY, UNGRADED
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.joint.sites import MEASURE_NAMES
from fatigue_fe.output.canvas import GREY, INK, SERIES, canvas, chart, default_style, finish, legend_below
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Grid, Summary, percent, shown, utilisation_of
from fatigue_fe.output.words import site_words, spaced
from fatigue_fe.records import LONGEST_SHOWN, digits, life_digits
from fatigue_fe.reports.exhibits import LoadCurve, load_curve, order_ladder
from fatigue_fe.reports.joint_pictures import field_picture, joint_sections, sheet_picture
from fatigue_fe.reports.life_pictures import life_section
from fatigue_fe.reports.particulars import of_joint, past_limits, rule_limits
from fatigue_fe.reports.supports import notes_of_a_seam
from fatigue_fe.reports.verdicts import LIFE_CHECKS, lasts, to_do
from fatigue_fe.reports.wording import (
    condition_grid,
    fairing_advice,
    joint_assumptions,
    life_in_words,
    load_notes,
    measure_notes,
)
from fatigue_fe.reports.working import damage_chapters, working

AGREEMENT = 0.03  # a formula that is further from our stress is explained
NOTCH_HEADER = ("Notch, MPa", "Notch cycles")


def summary(result: RunResult) -> Summary:
    """Give the joint's life, the stresses at its toes and roots, the notes on them, and any remedies."""
    case, life = result.input, result.life
    notes = [f"Estimated error of the hot-spot stress: {percent(result.error)}."]
    if result.root_error is not None:
        notes[0] += f" Of the throat stress and ΔK: {percent(result.root_error)}."
    if result.notch_life is not None and result.notch_error is not None:
        notes += [
            f"Hot-spot life: {_life_with_basis(result.hot_spot_life)}",
            f"Notch life: {_life_with_basis(result.notch_life)} "
            f"Estimated error of the notch stress: {percent(result.notch_error)}.",
        ]
    notes += load_notes(life, result.waves, result.conditions)
    least = case.fatigue.least_scf
    if least and any(toe.scf and toe.scf < least for toe in result.toes.values()):
        below = f"A toe whose SCF is below {least:g}, the least SCF,"
        notes.append(f"{below} is given the life of {least:g} times the nominal range.")
    if formula := result.beam_formula:
        notes.append(
            f"{case.joint.formula_source} formula gives k_m = {formula.k_m:.3f}; "
            f"the largest SCF here is {formula.scf:.3f} ({100 * formula.difference:+.1f} %)."
        )
        if abs(formula.difference) > AGREEMENT:
            notes.append(_why_the_formula_differs(case))
    else:
        notes.append("No formula for k_m applies to this joint and load.")
    if result.buckling_stress is not None and case.analysis.straightening:
        notes.append(f"The joint would buckle at a nominal stress of {digits(result.buckling_stress)} MPa.")
    notes += measure_notes(case, result.misalignment)
    notes += case.joint.not_covered[:1]
    if within := [
        f"{limit.name} ({limit.limit:.3g} mm)" for limit in rule_limits(case, result.fabrication_limits) if limit.passed
    ]:
        notes.append(f"The eccentricity of {result.fabrication_limits[0].value:.3g} mm is within {', '.join(within)}.")
    after = [remedy_grid(result.remedies)] if result.remedies else []
    notes += [fairing_advice(case, one.fair_to) for one in result.remedies if one.fair_to is not None]
    if curves := list(dict.fromkeys(one.life.curve for one in result.remedies if one.life.curve != life.curve)):
        notes.append(f"The remedies that change the S-N curve are judged on: {'; '.join(curves)}.")
    grids = [_toe_grid(result), _root_grid(result), condition_grid(result.conditions)]
    verdict = lasts("The weld", result.judged, life, case.fatigue.required)
    if life.cycles is not None and life.cycles <= LONGEST_SHOWN and not result.judged.by:  # a doubt may move it
        verdict += f" It would crack at {site_words(life.place, case.is_tube)}."
    meets_level = all(one.passed for one in result.checks if one.code in (QUALITY, UNGRADED))
    if case.quality.required in LEVELS and meets_level and result.command == "run":  # `inspect` gives the level itself
        verdict += f" It meets ISO 5817 level {case.quality.required}."
    return Summary(
        verdict,
        grids,
        [f"Life: {_life_with_basis(life)}", *notes],
        after,
        past_limits(case, result.fabrication_limits),
        to_do(case, result.checks, result.findings, result.remedies),
        LIFE_CHECKS,
        utilisation_of(result.checks, result.judged.utilisation),
    )


def _why_the_formula_differs(case: JointCase) -> str:
    shape = case.shape
    is_off_centre = case.joint.left.length != case.joint.right.length
    reasons = {
        "has no weld, and so neither its stiffness nor its stress concentration": True,
        "adds offset and kink at their worst, whatever their signs": shape.eccentricity and shape.angle,
        "lets the load straighten the kink, but not the offset": case.straightens and shape.eccentricity,
        "shares the bending between unequal plates by a rule of thumb": case.joint.step,
        "takes the seam to lie at mid-span for the kink": is_off_centre and shape.angle,
    }
    holding = "; ".join(text for text, holds in reasons.items() if holds)
    return f"They differ because the formula {holding}. The life is from our stress."


def _life_with_basis(life: Life) -> str:
    return f"{life_in_words(life)} at {life.place}, by the {life.basis} on {life.curve}."


def _toe_grid(result: RunResult) -> Grid:
    gripped, rows = result.input.support == "gripped", []
    for name, toe in result.toes.items():
        clamping = [digits(toe.clamping_stress, 3), shown(toe.stress_ratio, 2)] if gripped else ["", ""]
        figures = [digits(toe.hot_spot_range), shown(toe.scf, 3), life_digits(toe.cycles), *clamping]
        rows.append([f"{name} *" if name == result.critical_toe else name, *figures, *_notch_cells(toe)])
    for number, pore in enumerate(result.pores):
        rows.append([f"pore_{number}", *[""] * 5, digits(pore.stress_range), life_digits(pore.cycles)])
    header = ["Toe", "Range, MPa", "SCF", "Cycles", "Clamping, MPa", "R", *NOTCH_HEADER]
    marked = [list(result.toes).index(result.critical_toe)]
    return Grid("Hot-spot stress at the toes (* the worst)", header, rows, marked=marked)


def _root_grid(result: RunResult) -> Grid:
    governs = result.life.location if result.life.site == "root" else None
    rows = []
    for name, root in result.roots.items():
        figures = [digits(root.throat_range), digits(root.stress_intensity_range), life_digits(root.cycles)]
        rows.append([f"{name} *" if name == governs else name, *figures, *_notch_cells(root)])
    header = ["Root", "Range, MPa", "ΔK, N/mm^1.5", "Cycles", *NOTCH_HEADER]
    marked = [place for place, name in enumerate(result.roots) if name == governs]
    return Grid("Throat stress at the roots" + (" (* governs)" if governs else ""), header, rows, marked=marked)


def _notch_cells(site: ToeResult | RootResult) -> list[str]:
    return ["", ""] if site.notch_range is None else [digits(site.notch_range), life_digits(site.notch_cycles)]


def _remedy_name(remedy: Remedy) -> str:
    return remedy.name if remedy.fair_to is None else f"{remedy.name} (a gap of {remedy.fair_to:g} mm is enough)"


def remedy_grid(remedies: list[Remedy]) -> Grid:
    """Tabulate each remedy with its life, its verdict and the flags that repeat it."""
    rows = [
        [
            _remedy_name(one),
            life_in_words(one.life),
            "pass" if one.passed else "FAIL",
            one.flags,
            "; ".join(one.findings),
        ]
        for one in remedies
    ]
    header = ["Remedy", "Life", "Result", "To repeat it", "Findings"]
    return Grid("Remedies, each on its own", header, rows, (0, 2, 3, 4), typed=3)


def report(assessment: Assessment) -> Report:
    """Build the report of one joint's assessment. Its load curve and its convergence take further solves."""
    result = assessment.result
    sections = [*damage_chapters(assessment.lives), *joint_sections(assessment)]
    if result.input.straightens and assessment.lives.service.ends.any():  # else its lines are straight
        sections.append(Chapter("Response to load", [response_picture(load_curve(assessment))]))
    ladder, grids = order_ladder(assessment), []
    readings = assessment.lives.response.readings
    measures = [reading.measure for reading in readings if reading.measure not in ("watched", "linearised")]
    for measure in dict.fromkeys(measures):
        places = [n for n in assessment.lives.response.indices_of(measure) if not readings[n].aim]
        rows = [
            [str(order), str(unknowns), *(digits(size, 6) for size in ranges[places])]
            for order, unknowns, ranges in ladder
        ]
        unit = "N/mm^1.5" if measure in ("opening", "sliding") else "MPa"
        header = ["Order", "Unknowns", *(readings[place].site.label for place in places)]
        grids.append(Grid(f"Range of the {MEASURE_NAMES[measure]} on the final mesh, in {unit}", header, rows, ()))
    note = (
        "The result is that of order 4. "
        f"Its estimated error, {percent(result.error)} of the largest toe's stress, comes "
        f"from its distance to order 3, against a tolerance of {percent(result.input.analysis.tolerance)}."
    )
    sections += [
        life_section(assessment.lives, result.waves, result.conditions),
        Chapter("Convergence", grids=grids, notes=[note]),
    ]
    assumptions = joint_assumptions(result.input)
    kind = f"Fatigue assessment of a {result.input.joint.noun}"
    return Report(
        kind,
        result,
        summary(result),
        sections,
        assumptions,
        of_joint(result.input, result.life.curve),
        picture=sheet_picture(assessment),
        working=working(assessment.lives, result.judged),
        notes=notes_of_a_seam(result.input, assessment.lives.service.counted_loads),
    )


@default_style()
def response_picture(curve: LoadCurve) -> Picture:
    """Plot each toe's hot-spot stress against the nominal stress, beside that of the beam formula."""
    figure, axes = canvas(3.6)
    for (toe, stress), colour, style in zip(curve.stress.items(), cycle(SERIES), cycle(["-", "--"])):
        axes.plot(curve.loads, stress, style, color=colour, label=spaced(toe))
    if curve.formula is not None:
        axes.plot(curve.loads, curve.formula, ":", color=INK, label="k_m × nominal")
    axes.plot(curve.loads, curve.loads, color=GREY, linewidth=0.8, label="nominal")
    chart(axes, "Nominal stress, MPa", "Hot-spot stress, MPa")
    legend_below(figure, 6)
    caveat = "The formula has no clamping stress, and does not see the welds."
    return finish(figure, "response", f"Toe stress against the membrane stress alone. {caveat}")


def field_of(result: RunResult) -> Field:
    """Solve the joint again at its stored load. A result keeps no field, so that thousands fit in memory."""
    load = result.field_load
    solved = solve_joint(result.input, LoadSpan(load, load) if result.input.straightens else LINEAR)
    return solved.solutions[-1].field_at(load, result.field_bending)


def picture(result: RunResult) -> Picture:
    """Draw the stress field round the weld."""
    field = field_of(result)
    return field_picture(result.model_dump(), field_mesh(field), field.space.mesh.outline, "weld")
