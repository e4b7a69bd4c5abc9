"""What `chock` says."""

from collections import Counter

import numpy as np

from fatigue_fe.chocks.model import DATA, Chocks
from fatigue_fe.chocks.result import ChockResult
from fatigue_fe.output.canvas import BLUE, GREY, INK, RED, canvas, chart, default_style, finish, legend_below
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import (
    Advice,
    Grid,
    Summary,
    advice_of,
    check_grid,
    figure_grid,
    shown,
    step_grid,
    utilisation_of,
)
from fatigue_fe.records import counted, digits
from fatigue_fe.reports.unconfirmed import unconfirmed

RESIN = "#f6c987"
OF_THE_MEAN = ("Least total pressure", "Largest total pressure")  # both checks hold the mean of all chocks to a limit
MOST_SIZES = 3  # of chocks, that a sentence lists


def summary(result: ChockResult) -> Summary:
    """Give the range of preloads that passes, the seating's figures, and the forces at each bolt station."""
    bolt, window = result.bolt, result.design
    figures = [
        ("Chock area, less holes", result.area, "mm²"),
        ("Least area for the weight", window.min_area, "mm²"),
        ("Thrust ahead", result.thrust or None, "N"),
        ("Preload of one bolt", bolt.preload, "N"),
        ("Bolt stress", bolt.stress, "MPa"),
        ("Bolt elongation", bolt.elongation, "mm"),
        ("Tightening torque", bolt.torque, "N·m"),
        ("Jack pressure", bolt.jack_pressure, "MPa"),
        ("Settling, to allow for in alignment", result.resin.settling, "mm"),
        ("Preload lost by settling", result.resin.preload_loss, "N"),
        ("Thermal growth of the bedplate", result.thermal_growth, "mm"),
        ("Resin volume, net", result.resin.volume, "l"),
        ("Curing time", result.resin.curing_time, "h"),
    ]
    grids = [figure_grid("Seating", figures)]
    if result.groups:
        rows = []
        for group in result.groups:
            shares = (group.share_at_rest, group.share, group.share_astern)
            forces = [digits(force / 1000) for force in (*shares, max(group.bolt_force, group.bolt_force_astern))]
            pressure = digits(max(group.chock_pressure, group.chock_pressure_astern), 3)
            margins = [shown(group.lift_off_margin, 3), shown(group.slip_margin, 3)]
            rows.append([digits(group.x, 6), str(group.count), *forces, pressure, *margins])
        header = ["x, mm", "Bolts", "At rest", "Ahead", "Astern", "Bolt force", "Chock, MPa", "Lift-off", "Slip"]
        grids.append(Grid("Share of one bolt in kN; the worse force, pressure and margins", header, rows, ()))
    in_proportion = [check for check in result.checks if check.unit != "°C"]  # a ratio of temperatures means nothing
    verdict = window.reason or f"A preload from {window.in_words} meets them too."
    if result.passed:
        verdict = f"The seating meets all its checks, with a preload of {digits(bolt.preload)} N. {verdict}"
    else:
        failing = counted(sum(not one.passed for one in result.checks), "check")
        verdict = f"The seating fails {failing}. {window.reason or ''}".strip()
    return Summary(
        verdict,
        grids,
        utilisation=utilisation_of(in_proportion),
        to_do=advice_of(result.checks) if not result.passed else _to_do(result),
    )


def _to_do(result: ChockResult) -> list[Advice]:
    chocks, bolt = result.input.chocks, result.bolt
    pour = f"Pour {_layout_in_words(chocks)}, {chocks.height:g} mm high, of {chocks.resin}."
    tighten = f"Tighten {bolt.count} × M{result.input.bolts.diameter:g} bolts to {digits(bolt.preload)} N each"
    return [Advice(pour), Advice(f"{tighten}, by {_tightening(result)}." if _tightening(result) else f"{tighten}.")]


def _layout_in_words(chocks: Chocks) -> str:
    if chocks.rows:
        return f"{counted(chocks.rows, 'row')} of chocks, each {chocks.length:g} × {chocks.width:g} mm in all"
    sizes = Counter[str]()
    for piece in chocks.pieces or []:
        sizes[f"{piece.length:g} × {piece.width:g} mm"] += piece.count
    if len(sizes) > MOST_SIZES:
        return f"{sizes.total()} chocks of {len(sizes)} sizes"
    return " and ".join(f"{counted(count, 'chock')} of {size}" for size, count in sizes.items())


def _tightening(result: ChockResult) -> str:
    """Give the torque or the jack's pressure that makes the preload, if the case has what either needs."""
    bolts, ways = result.input.bolts, []
    if result.bolt.torque is not None:
        ways.append(f"{digits(result.bolt.torque, 3)} N·m at μ = {bolts.friction:g}")
    if result.bolt.jack_pressure is not None:
        ways.append(f"{digits(result.bolt.jack_pressure)} MPa on a piston of {digits(bolts.piston_area)} mm²")
    return ", or ".join(ways)


def report(result: ChockResult) -> Report:
    """Build the report for approval, with the plan of the chocks and the working."""
    checks = [one.changed(name="Mean total pressure") if one.name in OF_THE_MEAN else one for one in result.checks]
    result = result.model_copy(update={"checks": checks})
    machine, chocks, bolts = result.input.machine, result.input.chocks, result.input.bolts
    thrust = f"{digits(machine.ahead)} N ahead, {digits(machine.astern)} N astern"
    if machine.thrust is None and machine.power:
        thrust += f"; ahead is estimated from {machine.power:g} kW at {machine.speed:g} kn"
    bolt_size = f"M{bolts.diameter:g}, pitch {result.bolt.pitch:g} mm"
    particulars = {
        "Machine": f"{machine.name or 'Not named'} ({machine.role})",
        "Wet mass": f"{digits(machine.mass, 8)} kg",
        "Thrust": thrust if machine.ahead or machine.astern else "none",
        "Foundation": "not given" if machine.temperature is None else f"{machine.temperature:g} °C",
        "Resin": f"{chocks.resin}, modulus {result.resin.modulus:g} MPa, {chocks.height:g} mm high",
        "Chocks": f"{_layout_in_words(chocks)}; {digits(result.area)} mm² net",
        "Friction": f"{chocks.friction:g} between resin and steel" if chocks.friction else "",
        "Preload": f"{digits(result.bolt.preload)} N in each bolt",
        "Bolts": f"{result.bolt.count} × {bolt_size}, yield {bolts.yield_strength:g} MPa",
        "Tightening": _tightening(result) or "not given: it needs the nut and hole diameters, or the jack's piston",
    }
    sections = []
    if result.groups:
        sections.append(Chapter("Load along the machine", [shares_picture(result)]))
    sections.append(Chapter("Working", grids=[step_grid("", result.steps)]))
    assumptions = [
        "The machine is rigid. Each bolt's station is an equal spring, with an equal part of the chock area.",
        "The bolts are tightened with the weight on the chocks, so only thrust changes their force.",
        "Torque reaction, ship motions and hull deflection are left out.",
        "The resin's type approval governs over the limits used here.",
        unconfirmed(["the Croatian Register's limits on the chocks", "the resin's data and its curing time"]),
    ]
    said, kind = summary(result), "Resin chock calculation for approval"
    notes = [Note("Not checked", assumptions[2]), Note("Assumed", assumptions[3])]
    return Report(
        kind,
        result,
        said,
        sections,
        assumptions,
        particulars,
        picture=plan_picture(result),
        working=_checks_in_brief(result),
        notes=notes,
    )


def _checks_in_brief(result: ChockResult) -> Grid:
    """Tabulate each check with its limit, and mark those that fail."""
    grid = check_grid("Checks, with their working on later sheets", result.checks)
    rows = [[name, f"{value} {unit}".strip(), limit, outcome] for name, value, limit, unit, outcome in grid.rows]
    return Grid(grid.title, ["", "", "", ""], rows, (0, 3), grid.marked)


def _chock_layout(result: ChockResult) -> tuple[list[tuple[float, float, float, float]], bool]:
    """Give each chock's x, y, length and width in mm, and tell whether the case says where they lie."""
    chocks, stations = result.input.chocks, [group.x for group in result.groups]
    pieces = chocks.pieces or []
    if pieces and all(piece.x is not None and piece.y is not None and piece.count == 1 for piece in pieces):
        return [(piece.x or 0, piece.y or 0, piece.length, piece.width) for piece in pieces], True
    if chocks.rows and chocks.length and chocks.width:
        middle = (min(stations) + max(stations)) / 2 if stations else chocks.length / 2
        apart = max(2 * chocks.width, chocks.length / 7 / max(1, chocks.rows - 1))
        across = [(row - (chocks.rows - 1) / 2) * apart for row in range(chocks.rows)]
        return [(middle, y, chocks.length, chocks.width) for y in across], False
    sizes = [(piece.length, piece.width) for piece in pieces for _ in range(piece.count)][:400]
    step, apart = 1.3 * max(length for length, _ in sizes), 2 * max(width for _, width in sizes)
    if stations:
        places = np.linspace(min(stations), max(stations), (len(sizes) + 1) // 2)
    else:
        places = step * (0.5 + np.arange(len(sizes)))
    return [(float(places[n // 2]), apart * (1 if n % 2 else -1), *size) for n, size in enumerate(sizes)], False


@default_style()
def plan_picture(result: ChockResult) -> Picture:
    """Draw the chocks, the bolts and the centre of gravity from above."""
    from matplotlib.patches import Rectangle

    chocks, located = _chock_layout(result)
    machine = result.input.machine
    figure, axes = canvas(3.0)
    for x, y, length, width in chocks:
        corner = (x - length / 2, y - width / 2)
        axes.add_patch(Rectangle(corner, length, width, facecolor=RESIN, edgecolor=INK, linewidth=0.7, label="resin"))
    rows = sorted({y for _, y, _, _ in chocks})
    stations = [group.x for group in result.groups]
    if stations:
        for x in stations:
            axes.plot([x] * len(rows), rows, "o", color=INK, markersize=4, label="bolt groups, with their numbers")
        if len(stations) <= 24:
            numbers = axes.secondary_xaxis("top")
            numbers.set_ticks(stations, [str(number) for number in range(1, len(stations) + 1)])
    else:
        each, extra = divmod(result.bolt.count, len(chocks))
        for number, (x, y, length, _) in enumerate(chocks):
            count = each + (number < extra)
            bolt_x = x + length * ((np.arange(count) + 0.5) / max(count, 1) - 0.5)
            axes.plot(bolt_x, [y] * count, "o", color=INK, markersize=4, label="bolts")
    if machine.centre_of_gravity is not None:
        axes.plot(machine.centre_of_gravity, 0, "X", color=RED, markersize=9, label="centre of gravity")
    axes.axhline(0, color=GREY, linestyle="-.", linewidth=0.7)
    axes.margins(0.04, 0.25)
    axes.set_aspect(1, adjustable="datalim")
    axes.set_xlabel("Aft of the forward end, mm")
    if not located:
        axes.set_yticks([])
    legend_below(figure)
    schematic = "" if located else " The case does not say where the chocks lie, so only their sizes are to scale."
    caption = f"Plan of the chocks, {result.input.chocks.height:g} mm high, and the {result.bolt.count} bolts."
    return finish(figure, "plan", caption + schematic)


@default_style()
def shares_picture(result: ChockResult) -> Picture:
    """Plot the load on one bolt's station, and the chock pressure, along the machine."""
    groups = sorted(result.groups, key=lambda group: group.x)
    x = [group.x for group in groups]
    figure, (left, right) = canvas(3.2, 2)
    left.plot(x, [group.share_at_rest / 1000 for group in groups], "o-", color=GREY, label="at rest")
    right.plot(x, [group.chock_pressure for group in groups], "o-", color=BLUE if result.thrust else GREY)
    if result.thrust:
        left.plot(x, [group.share / 1000 for group in groups], "o-", color=BLUE, label="ahead")
        left.plot(x, [group.share_astern / 1000 for group in groups], "o-", color=RED, label="astern")
        right.plot(x, [group.chock_pressure_astern for group in groups], "o-", color=RED)
    for limit in (result.input.limits.min_total_pressure, result.input.limits.max_total_pressure):
        right.axhline(limit, color=INK, linestyle="--", linewidth=0.8, label="limits on the pressure")
    chart(left, "Aft of the forward end, mm", "Share of one bolt, kN")
    chart(right, "Aft of the forward end, mm", "Chock pressure, MPa")
    legend_below(figure)
    return finish(figure, "shares", "Weight and thrust along the machine, positive downward.")


def resin_grid() -> Grid:
    """Tabulate the known resins, with their strength, modulus and expansion."""
    rows = [[name, *(f"{figure:g}" for figure in entry.values())] for name, entry in DATA["resins"].items()]
    header = ["Resin", "Strength, MPa", "Modulus, MPa", "Expansion, 1e-6/K"]
    return Grid("Resins, by their makers' figures", header, rows)
