"""What `weld check` says."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.output.canvas import BLUE, GREY, INK, RED, canvas, chart, default_style, finish, legend_below, note
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Advice, Grid, Summary, advice_of, figure_grid, step_grid, utilisation_of
from fatigue_fe.records import counted, digits
from fatigue_fe.reports.unconfirmed import unconfirmed
from fatigue_fe.welds.criteria import SHEAR_WEIGHT, Loaded
from fatigue_fe.welds.group_model import GroupCase
from fatigue_fe.welds.patterns import placed_force
from fatigue_fe.welds.strength import LEAST_THROAT, SOURCES, WeldCheckResult


def summary(result: WeldCheckResult) -> Summary:
    """Give the weld group's safety factor, its worst point and the figures of its strength."""
    figures = [
        ("Equivalent stress", result.equivalent_stress, "MPa"),
        ("Allowable stress", result.allowable_stress, "MPa"),
        ("Safety factor", result.safety_factor, ""),
        ("Largest force", result.max_force, "N"),
        ("Required throat", result.required_throat, "mm"),
        ("Required length of each weld", result.required_length, "mm"),
    ]
    x, y = result.worst_point.position
    worst = f"The worst point is at x = {digits(x)}, y = {digits(y)} mm.".replace("-", "−")
    verdict = f"The safety factor is {digits(result.safety_factor, 3)}, and must be at least 1. {worst}"
    if (result.safety_factor or 0) >= 1 and not result.passed:
        verdict = f"The welds break a rule of size, though their safety factor is {digits(result.safety_factor, 3)}."
    notes = []
    if result.input.group.type == "fillet" and 0 < (result.required_throat or 0) < LEAST_THROAT:
        notes.append(f"The required throat is for strength alone. Workmanship asks for {LEAST_THROAT:g} mm.")
    advice = [Advice("Nothing: the welds may stay as they are.")] if result.passed else advice_of(result.checks)
    of_stress = [check for check in result.checks if check.unit == "MPa"]
    return Summary(
        verdict, [figure_grid("Strength", figures)], notes, to_do=advice, utilisation=utilisation_of(of_stress)
    )


def report(result: WeldCheckResult) -> Report:
    """Build the report of a weld group's static strength, with its picture and the working."""
    sections = [Chapter("Working", grids=[step_grid("x and y are measured from the centroid", result.steps)])]
    assumptions = [
        "The welds are lines, and share the load elastically, with the product of inertia. The parts are rigid.",
        "Every weld counts over its full length, with no deduction for its ends"
        + ("." if Loaded.of(result.input).reduction < 1 else " or for a long joint."),
        "The load is static. The safety factor is the factor by which all of it may grow.",
        unconfirmed(_unconfirmed_figures(result.input)),
    ]
    said, given, notes = summary(result), _particulars(result.input), [Note("Assumed", one) for one in assumptions[1:3]]
    notes.insert(0, Note("Not checked", "The parts that the welds join. They may yield or buckle first."))
    return Report(
        "Strength of a weld group",
        result,
        said,
        sections,
        assumptions,
        given,
        picture=group_picture(result),
        working=_working(result),
        notes=notes,
    )


def _particulars(case: GroupCase) -> dict[str, str]:
    group, strength, loaded = case.group, case.strength, Loaded.of(case)
    lengths = np.abs(loaded.lines.ends[:, 1] - loaded.lines.ends[:, 0])
    welds = f"{counted(len(lengths), f'{group.type} weld')}, {digits(lengths.sum())} mm in all"
    welds += f", {group.spacing:g} mm apart" if group.spacing else ""
    parts = f"; thinnest part {group.thickness:g} mm" if group.thickness else ""
    along = case.load.longitudinal_stress
    symbols = {"allowable stress": strength.allowable, "ultimate strength": strength.ultimate}
    symbols["yield strength"] = strength.yield_strength
    given = [f"{name} {value:g} MPa" for name, value in symbols.items() if value]
    given += [f"correlation factor {strength.correlation:g}"] if strength.correlation else []
    return {
        "Welds": f"{welds}; throat {group.throat:g} mm{parts}",
        "Force": _components(loaded.force, "N", "along") + (f"; {along:g} MPa along the weld" if along else ""),
        "Moment": f"{_components(loaded.moment / 1000, 'N·m', 'about')} at the centroid, the force's own included",
        "Criterion": f"{SOURCES[strength.criterion]}, with {', '.join(given)}",
    }


def _components(vector: Floats, unit: str, way: str) -> str:
    parts = [f"{digits(size)} {unit} {way} {axis}" for axis, size in zip("xyz", vector, strict=True) if size]
    return ", ".join(parts).replace("-", "−") or "none"


def _working(result: WeldCheckResult) -> Grid:
    """Tabulate the way from the stresses at the worst point to the safety factor."""
    point, loaded = result.worst_point, Loaded.of(result.input)
    weight, (normal, normal_limit) = SHEAR_WEIGHT[result.input.strength.criterion], loaded.normal_stress()
    along = " + σ∥² − σ⊥σ∥" if result.input.load.longitudinal_stress else ""
    rows = [
        ["Normal stress", "σ⊥", f"{digits(point.normal)} MPa"],
        ["Shear across", "τ⊥", f"{digits(point.transverse_shear)} MPa"],
        ["Shear along", "τ∥", f"{digits(point.longitudinal_shear)} MPa"],
        ["Equivalent", f"√(σ⊥²{along} + {weight:g}(τ⊥² + τ∥²))", f"{digits(result.equivalent_stress)} MPa"],
        ["Its limit", loaded.limit().numbers, f"{digits(result.allowable_stress)} MPa"],
    ]
    if np.isfinite(normal_limit):
        rows.append(["Largest σ⊥", f"at most {digits(normal_limit)} MPa", f"{digits(normal)} MPa"])
    rows.append(["Safety factor", "least limit over stress", digits(result.safety_factor, 3)])
    return Grid("Working, at the worst point", ["", "", ""], rows, (0, 1), [len(rows) - 1])


@default_style()
def group_picture(result: WeldCheckResult) -> Picture:
    """Draw the weld group coloured by its equivalent stress, beside a plot of that stress along the welds."""
    from matplotlib.collections import LineCollection

    case, loaded, fractions = result.input, Loaded.of(result.input), np.linspace(0, 1, 41)
    lines, stress = loaded.lines, loaded.equivalent(fractions)
    points, centroid = lines.points(fractions), lines.centroid
    figure, (plan, along) = canvas(3.6, 2, width_ratios=[1.35, 1])
    pieces = np.stack([points[:, :-1], points[:, 1:]], axis=-1).reshape(-1, 2)
    piece_stress = (stress[:, :-1] + stress[:, 1:]).ravel() / 2
    drawn = LineCollection(
        list(np.dstack([pieces.real, pieces.imag])), array=piece_stress, linewidths=5, cmap="viridis"
    )
    drawn.set_clim(0, stress.max() or 1)
    plan.add_collection(drawn)
    figure.colorbar(drawn, label="Equivalent stress, MPa")
    plan.plot(centroid.real, centroid.imag, "+", color=INK, markersize=11, label="centroid")
    x, y = result.worst_point.position
    plan.plot(x, y, "o", color=RED, markerfacecolor="none", markersize=13, markeredgewidth=2, label="worst point")
    force, arm = placed_force(case.group, case.load, centroid)
    at, in_plane = centroid + complex(*arm[:2]), complex(*force[:2])
    size = max(np.abs(points - centroid).max(), abs(at - centroid))
    if force.any():
        plan.plot(at.real, at.imag, "s", color=INK, markersize=5, label="the force acts here")
    if in_plane:
        tip = at + 0.45 * size * in_plane / abs(in_plane)
        arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.6}
        plan.annotate("", (tip.real, tip.imag), (at.real, at.imag), arrowprops=arrow)
        plan.update_datalim([(tip.real, tip.imag)])
    lengths = np.abs(lines.ends[:, 1] - lines.ends[:, 0])
    for number, (start, length, values) in enumerate(zip(np.cumsum(lengths) - lengths, lengths, stress, strict=True)):
        along.plot(start + length * fractions, values, color=BLUE)
        if len(lengths) <= 12:
            middle = complex(points[number, 20])
            normal = complex(1j * (points[number, -1] - points[number, 0]) / length)
            normal *= 1 if ((middle - centroid) / normal).real >= 0 else -1
            note(plan, middle, str(number + 1), complex(round(2 * normal.real), round(2 * normal.imag)), color=GREY)
            note(along, complex(start + length / 2, 0), str(number + 1), 1j, color=GREY)
    along.axhline(result.allowable_stress, color=RED, linestyle="--", label="limit")
    along.set_ylim(0, 1.1 * max(stress.max(), result.allowable_stress))
    chart(along, "Along the welds, in order, mm", "")
    plan.margins(0.15)
    plan.set_aspect(1, adjustable="datalim")
    plan.set(xlabel="x, mm", ylabel="y, mm")
    legend_below(figure)
    out_of_plane = f" The force acts {arm[2]:g} mm out of their plane." if arm[2] and force.any() else ""
    return finish(figure, "group", f"The welds, and the equivalent stress along each.{out_of_plane}")


def _unconfirmed_figures(case: GroupCase) -> Iterator[str]:
    yield f"the criterion of {SOURCES[case.strength.criterion].replace('ISO', 'the ISO')}"
    if Loaded.of(case).reduction < 1:
        yield "the reduction for a long lap"
