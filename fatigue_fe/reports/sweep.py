"""What `sweep` says."""

import re

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import field_of, unit_of
from fatigue_fe.output.canvas import BLUE, INK, RED, canvas, chart, default_style, finish, legend_below
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Grid, Summary, percent
from fatigue_fe.output.words import capital, key_words
from fatigue_fe.records import counted, digits, life_digits
from fatigue_fe.reports.particulars import of_joint, past_limits
from fatigue_fe.reports.tolerance import draw_limits
from fatigue_fe.reports.wording import joint_assumptions
from fatigue_fe.studies.sweep import Sweep, SweepResult, SweepRow

MISALIGNMENT = ("misalignment.eccentricity", "misalignment.angle")

SHORT = "rows that fall short"  # the code of a check
MOST_POINTS = 12_000  # more are a seeded sample


def summary(result: SweepResult, listed: int = 5) -> Summary:
    """Give the worst joint, the `listed` shortest lives, and the percentiles of the life."""
    measure = "cycles" if result.years_percentiles is None else "years"
    grids = []
    verdict = f"None of the {result.count} rows has a result."
    if result.worst is not None:
        verdict = (
            f"The worst of {result.count - result.failed} joints, {_named(result, result.worst)}, has a life of "
            f"{life_digits(getattr(result.worst, measure))} {measure}."
        )
        rows = []
        for row in result.worst_rows[:listed]:
            given = [str(row.row), _label(result, row), *map(digits, row.values.values())]
            found = [digits(row.hot_spot_range), row.location, life_digits(getattr(row, measure))]
            outcome = "pass" if row.passed else "FAIL"
            rows.append([*given, *found, outcome if result.input.has_design_check else ""])
        keys = map(heading, result.keys)
        header = ["Row", "Seam" if result.labels else "", *keys, "Range, MPa", "At", f"Life, {measure}", "Verdict"]
        failing = [place for place, row in enumerate(result.worst_rows[:listed]) if not row.passed]
        percentiles = result.years_percentiles or result.cycles_percentiles
        lives = [life_digits(life) for life in percentiles.values()]
        grids = [
            Grid("The shortest lives", header, rows, (1, len(header) - 3, len(header) - 1), failing),
            Grid(f"Percentiles of the life, in {measure}", [f"{share} %" for share in percentiles], [lives], ()),
        ]
    notes = [f"Varied: {', '.join(result.keys)}."]
    if labels := _label_names(result):
        notes[0] += f" Carried as labels: {', '.join(labels)}."
    if result.share_missing_life is not None and any(table.open_parts for table in result.tables):
        notes.append("No joint passes while a part of a table is open.")
    elif result.share_missing_life is not None:
        notes.append(f"{100 * result.share_missing_life:.3g} % of the joints miss the required life.")
    if result.error is not None:
        notes.append(
            f"{counted(result.solves, 'solve')}; {counted(result.interpolated, 'row')} interpolated. "
            f"Largest estimated error: {percent(result.error)}."
        )
    for check in (one for one in result.checks if one.code == SHORT):
        judged = counted(result.count - result.failed, "joint")
        verdict = f"{digits(check.value, 12)} of {judged} {'fails' if check.value == 1 else 'fail'}. {verdict}"
    past = past_limits(result.input, result.fabrication_limits, "The worst joint's")
    return Summary(verdict, grids, notes, past_limits=past, told=[SHORT])


def _label_names(result: SweepResult) -> list[str]:
    """List the label columns, less those that are read by a word of the trade, which table.csv carries too."""
    read = {column.name for table in result.tables for column in table.columns}
    return [name for name in result.labels if re.split(r"\s*[\[(]", name)[0] not in read]


def _label(result: SweepResult, row: SweepRow) -> str:
    return " ".join(row.labels[name] for name in _label_names(result)[:2])[:40].strip()


def _named(result: SweepResult, row: SweepRow) -> str:
    label = _label(result, row)
    return f"{label} in row {row.row}" if label else f"row {row.row}"


def heading(key: str) -> str:
    """Give a key in words with its unit, to head a column or an axis."""
    field = field_of(JointCase, key)
    return f"{capital(key_words(key))}, {unit_of(field) if field else ''}".rstrip(", ")


def report(sweep: Sweep) -> Report:
    """Build the report of a sweep, with its pictures of the lives and the rows that have no result."""
    result = sweep.result
    sections = []
    pictures = [picture for picture in (map_picture(sweep), lives_picture(sweep)) if picture]
    if result.failed_rows:
        notes = [row.cause for row in result.failed_rows]
        if result.failed > len(result.failed_rows):
            notes.append("table.csv lists them all.")
        sections.append(Chapter("Rows without a result", notes=notes))
    assumptions = joint_assumptions(result.input)
    assumptions.append("In the input below, the keys that vary have the values of the first sound row.")
    varied = f"{', '.join(map(key_words, result.keys))}, over {counted(result.count, 'joint')}"
    particulars = {"Varied": f"{varied}. Below, these have the values of the first row."} | of_joint(result.input)
    kind = f"Sweep over a {result.input.joint.noun}"
    said = summary(result, len(result.worst_rows))
    table = said.grids[0] if said.grids else None
    return Report(kind, result, said, sections, assumptions, particulars, pictures, table=table)


def _finite_sample(sweep: Sweep) -> np.ndarray:
    rows = np.flatnonzero(np.isfinite(sweep.lives))
    return rows if len(rows) <= MOST_POINTS else np.random.default_rng(0).choice(rows, MOST_POINTS, replace=False)


def _round_levels(least: float, most: float) -> np.ndarray:
    """Choose a handful of round lives between two bounds, for contours and ticks."""
    decades = 10.0 ** np.arange(np.floor(np.log10(least)), np.log10(most) + 1)
    for steps in ([1], [1, 2, 5], [1, 1.5, 2, 3, 4, 5, 7]):
        levels = np.outer(decades, steps).ravel()
        levels = levels[(levels > least) & (levels < most)]
        if len(levels) >= 4:
            return levels[:: 1 + len(levels) // 12]
    from matplotlib.ticker import MaxNLocator

    levels = np.asarray(MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(least, most))
    return levels[(levels > least) & (levels < most)]


@default_style()
def map_picture(sweep: Sweep) -> Picture | None:
    """Map the life over eccentricity and angle, or give None unless both vary."""
    rows, columns = _finite_sample(sweep), sweep.rows.columns
    if len(rows) < 2 or not all(key in columns and np.ptp(columns[key][rows]) for key in MISALIGNMENT):
        return None
    rows = rows[np.argsort(sweep.lives[rows])]
    pairs = np.column_stack([columns[key][rows] for key in MISALIGNMENT])
    places, shortest = np.unique(pairs, axis=0, return_index=True)
    lives = sweep.lives[rows[shortest]]
    others = [key for key in columns if key not in MISALIGNMENT and np.ptp(columns[key][rows])]
    least, most = lives.min() / 1.001, lives.max() * 1.001
    x, y = places.T
    figure, axes = canvas(5.0)
    spread = np.linalg.matrix_rank((places - places.mean(axis=0)) / np.ptp(places, axis=0), tol=1e-6) == 2
    # Life has ridges where the critical toe changes. Contours through a few scattered rows would hide them.
    dense = len(places) >= 50 or len(places) == len(np.unique(x)) * len(np.unique(y))
    mapped = spread and dense and lives.max() > 1.01 * lives.min() and (not others or len(rows) >= 2 * len(places))
    levels = _round_levels(least, most)
    if mapped:
        axes.tricontourf(x, y, np.log(lives), np.log(np.geomspace(least, most, 60)), cmap="viridis")
        lines = axes.tricontour(x, y, np.log(lives), np.log(levels), colors="white", linewidths=0.9, linestyles="solid")
        axes.clabel(lines, fmt=lambda level: life_digits(np.exp(level)), fontsize=8)
    crowded_size = 0 if mapped else 5
    size = 22 if len(x) <= 300 else crowded_size
    colour_scale = {"norm": "log", "vmin": least, "vmax": most, "cmap": "viridis"}
    dots = axes.scatter(x, y, size, lives, edgecolors=INK, linewidths=0.4, clip_on=False, zorder=3, **colour_scale)
    bar = figure.colorbar(dots, label=f"Life, {sweep.measure}")
    bar.set_ticks(levels.tolist(), labels=[life_digits(level) for level in levels])
    bar.minorticks_off()
    low, high = axes.get_xlim()
    limits = [one for one in sweep.result.fabrication_limits if low <= one.limit <= high or low <= -one.limit <= high]
    draw_limits(axes, limits)
    axes.set(xlim=(low, high), xlabel="Eccentricity, mm", ylabel="Angle, degrees")
    legend_below(figure, 2)
    contours = "Life over eccentricity and angle, with contours drawn between the rows."
    caption = contours if mapped else "The life of each joint."
    if others:
        caption += f" Where {', '.join(others)} also varies, the shortest life is shown."
    caption += " The fabrication limits " + ("are those of the worst row." if limits else "lie outside this map.")
    return finish(figure, "map", caption + (" Endless lives are left out." if np.isinf(sweep.lives).any() else ""))


@default_style()
def lives_picture(sweep: Sweep) -> Picture | None:
    """Plot the life against the first three keys that vary, and its distribution, if any life is finite."""
    rows, keys = _finite_sample(sweep), list(sweep.rows.columns)[:3]
    if not len(rows):
        return None
    figure, panels = canvas(3.1, len(keys) + 1, sharey=True)
    for axes, key in zip(panels, keys, strict=False):
        dot_size = 6 if len(rows) < 300 else 1
        axes.semilogy(sweep.rows.columns[key][rows], sweep.lives[rows], ".", color=BLUE, markersize=dot_size)
        chart(axes, heading(key), f"Life, {sweep.measure}" if axes is panels[0] else "")
    finite = np.isfinite(sweep.lives).sum() / (~np.isnan(sweep.lives)).sum()
    panels[-1].step(100 * finite * np.arange(1, len(rows) + 1) / len(rows), np.sort(sweep.lives[rows]), color=BLUE)
    chart(panels[-1], "Joints with at most this life, %", "")
    if required := getattr(sweep.result.input.fatigue, f"required_{sweep.measure}"):
        for axes in panels:
            axes.axhline(required, color=RED, linestyle="--", label="required life")
    levels = _round_levels(*panels[0].get_ylim())
    panels[0].set_yticks(levels, [life_digits(level) for level in levels])
    panels[0].minorticks_off()
    legend_below(figure)
    return finish(figure, "lives", "Life against the keys that vary, and its distribution.")


@default_style()
def percentile_picture(result: SweepResult) -> Picture:
    """Plot the finite percentiles of the life, from the result alone."""
    measure = "years" if result.years_percentiles else "cycles"
    percentiles = result.years_percentiles or result.cycles_percentiles
    finite = {float(share): life for share, life in percentiles.items() if life}
    figure, axes = canvas(2.8)
    axes.plot(list(finite), list(finite.values()), "o-", color=BLUE)
    if required := result.input.fatigue.required.get(measure):
        axes.axhline(required, color=RED, linestyle="--", label="required life")
    axes.set_yscale("log" if finite else "linear")
    chart(axes, "Joints with at most this life, %", f"Life, {measure}")
    legend_below(figure)
    return finish(figure, "lives", "The percentiles of the life. Endless ones are left out.")


def picture(result: SweepResult) -> Picture | None:
    """Draw the percentiles of the life, if any row has a result."""
    return percentile_picture(result) if result.worst else None
