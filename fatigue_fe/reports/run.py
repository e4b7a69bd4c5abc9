"""What `run` says."""

from __future__ import annotations

from itertools import cycle

from fatigue_fe.assessment.exhibits import LoadCurve, load_curve, order_ladder
from fatigue_fe.assessment.run import Assessment, RunResult
from fatigue_fe.output.canvas import (
    GREY,
    INK,
    SERIES,
    canvas,
    chart,
    finish,
    legend_below,
)
from fatigue_fe.output.page import Picture, Report, Section
from fatigue_fe.output.summary import Grid, Summary, percent, shown
from fatigue_fe.records import digits
from fatigue_fe.reports.joint_pictures import joint_sections
from fatigue_fe.reports.life_pictures import life_section
from fatigue_fe.reports.wording import METHODS, joint_assumptions, life_in_words, load_notes


def summary(result: RunResult) -> Summary:
    case, life = result.input, result.life
    columns = {"Range, MPa": ("hot_spot_range", 4), "SCF": ("scf", 3), "Cycles": ("cycles", 3)}
    if case.support == "gripped":
        columns |= {"Clamping, MPa": ("clamping_stress", 3), "R": ("stress_ratio", 2)}
    if case.analysis.notch:
        columns |= {"Notch, MPa": ("notch_range", 4), "Notch cycles": ("notch_cycles", 3)}
    rows = [
        [
            name + (" *" if name == result.critical_toe else ""),
            *((digits if "cycles" in key else shown)(getattr(toe, key), count) for key, count in columns.values()),
        ]
        for name, toe in result.toes.items()
    ]
    for number, pore in enumerate(result.pores):
        rows.append([f"pore_{number}", *[""] * (len(columns) - 2), digits(pore.stress_range), digits(pore.cycles, 3)])
    toes = Grid(
        "Hot-spot stress at the toes (* critical)",
        ["Toe", *columns],
        rows,
        marked=[list(result.toes).index(result.critical_toe)],
    )

    notes = [f"Estimated error of the hot-spot stress: {percent(result.error)}."]
    if result.notch_life is not None and result.notch_error is not None:
        notch = result.notch_life
        notes += [
            (
                f"Hot-spot life: {life_in_words(result.hot_spot_life)} at {result.hot_spot_life.location}, on "
                f"{result.hot_spot_life.curve}."
            ),
            f"Notch life: {life_in_words(notch)} at {notch.location}, on {notch.curve}, from the {notch.basis}. "
            f"Estimated error of the notch stress: {percent(result.notch_error)}.",
        ]
    notes += load_notes(life, result.waves)
    if formula := result.beam_formula:
        notes.append(
            f"IIW's formula gives k_m = {formula.k_m:.3f}; "
            f"the largest SCF here is {formula.scf:.3f} ({100 * formula.difference:+.1f} %)."
        )
    else:
        notes.append("No IIW formula for k_m applies to this support and load.")
    if result.buckling_stress is not None and case.analysis.straightening:
        notes.append(f"The joint would buckle at a nominal stress of {digits(result.buckling_stress)} MPa.")
    past, within = (
        [f"{limit.name} ({limit.limit:.3g} mm)" for limit in result.fabrication_limits if limit.passed == side]
        for side in (False, True)
    )
    standing = [f"{word} {', '.join(names)}" for word, names in (("past", past), ("within", within)) if names]
    notes.append(f"The eccentricity of {abs(case.misalignment.eccentricity):g} mm is {'; '.join(standing)}.")
    verdict = f"Life: {life_in_words(life)} at {life.location}, by the {METHODS[life.method]} stress on {life.curve}."
    return Summary(verdict, [toes], notes)


def report(assessment: Assessment) -> Report:
    result = assessment.result
    sections = joint_sections(assessment)
    if assessment.lives.loads.ends.any():
        sections.append(Section("Response to load", [response_picture(load_curve(assessment))]))
    ladder, grids = order_ladder(assessment), []
    readings = assessment.lives.response.readings
    for measure in dict.fromkeys(reading.measure for reading in readings):
        places = assessment.lives.response.places(measure)
        rows = [
            [str(order), str(unknowns), *(digits(size, 6) for size in ranges[places])]
            for order, unknowns, ranges in ladder
        ]
        header = ["Order", "Unknowns", *(readings[place].site.name for place in places)]
        grids.append(Grid(f"{METHODS[measure].capitalize()} range on the final mesh, in MPa", header, rows, ()))
    note = (
        "The result is that of order 4. "
        f"Its estimated error, {percent(result.error)} of the largest toe's stress, comes "
        f"from its distance to order 3, against a tolerance of {percent(result.input.analysis.tolerance)}."
    )
    sections += [life_section(assessment.lives), Section("Convergence", grids=grids, notes=[note])]
    assumptions = joint_assumptions(result.input)
    return Report(f"Fatigue assessment of a {result.input.joint.noun}", result, summary(result), sections, assumptions)


def response_picture(curve: LoadCurve) -> Picture:
    figure, axes = canvas(3.6)
    for (toe, stress), colour, style in zip(curve.stress.items(), cycle(SERIES), cycle(["-", "--"])):
        axes.plot(curve.loads, stress, style, color=colour, label=toe)
    if curve.formula is not None:
        axes.plot(curve.loads, curve.formula, ":", color=INK, label="IIW's k_m × nominal")
    axes.plot(curve.loads, curve.loads, color=GREY, linewidth=0.8, label="nominal")
    chart(axes, "Nominal stress, MPa", "Hot-spot stress, MPa")
    legend_below(figure, 6)
    return finish(
        figure, "response", "Toe stress against load. The formula has no clamping stress, and does not see the beads."
    )
