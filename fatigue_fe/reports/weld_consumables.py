"""What `weld consumables` says."""

import numpy as np

from fatigue_fe.output.canvas import INK, METAL, canvas, default_style, dimension, finish, note
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Advice, Summary, figure_grid, step_grid
from fatigue_fe.output.words import stated
from fatigue_fe.records import digits
from fatigue_fe.reports.unconfirmed import unconfirmed
from fatigue_fe.welds.consumables import ConsumablesCase, ConsumablesResult
from fatigue_fe.welds.groove import groove_outline


def summary(result: ConsumablesResult) -> Summary:
    """Give the count of rods that the seam takes, with its masses, times and costs."""
    figures = [
        ("Groove area", result.area, "mm²"),
        ("Seam length", result.length, "mm"),
        ("Deposited mass", result.mass, "kg"),
        ("Rod core to buy", result.filler_mass, "kg"),
        ("Cost of the rods", result.cost, "as priced"),
        ("Arc time", result.arc_time, "h"),
        ("Welding time", result.time, "h"),
        ("Cost of labour", result.labour_cost, "as priced"),
    ]
    verdict = f"The seam takes {result.rods} rods, for {digits(result.mass, 3)} kg of weld metal."
    size = f"{result.input.filler.diameter:g} × {result.input.filler.length:g} mm"
    advice = [Advice(f"Order {result.rods} rods of {size}, which have {digits(result.filler_mass, 3)} kg of core.")]
    return Summary(verdict, [figure_grid("Consumables", figures)], to_do=advice, headline="What to order")


def report(result: ConsumablesResult) -> Report:
    """Build the report of a seam's consumables, with the groove and the working."""
    sections = [Chapter("Working", grids=[step_grid("", result.steps)])]
    assumptions = [
        f"A reinforcement of {100 * result.input.filler.reinforcement:g} % is added to the drawn area.",
        f"The count of rods includes losses of {25 if result.input.filler.process == 'electrode' else 15} %.",
        unconfirmed(["those factors for the rods"]),
    ]
    said, given, notes = summary(result), _particulars(result.input), [Note("Assumed", one) for one in assumptions[:2]]
    return Report(
        "Welding consumables",
        result,
        said,
        sections,
        assumptions,
        given,
        picture=groove_picture(result),
        working=said.grids[0],
        notes=notes,
    )


def _particulars(case: ConsumablesCase) -> dict[str, str]:
    groove, filler, welding = case.groove, case.filler, case.welding
    kind = "electrodes" if filler.process == "electrode" else "gas welding rods"
    price = f", at a price of {filler.price:g} per kg of core" if filler.price else ""
    particulars = {
        "Groove": f"{groove.shape}: {stated(groove, without=['shape', 'length', 'diameter'])}",
        "Seam": f"{digits(groove.length)} mm long" if groove.length else f"a circle, {groove.diameter:g} mm across",
        "Rods": f"{kind} of {filler.diameter:g} × {filler.length:g} mm{price}",
        "Metal": f"{filler.density:g} kg/m³",
    }
    if welding:
        rate = f"; labour at a price of {welding.hourly_rate:g} an hour" if welding.hourly_rate else ""
        arc = f"with the arc on for {100 * welding.duty:g} % of the time"
        particulars["Welding"] = f"{welding.deposition_rate:g} kg/h, {arc}{rate}"
    return particulars


@default_style()
def groove_picture(result: ConsumablesResult) -> Picture:
    """Draw the groove or the fillet to scale, with its weld metal coloured."""
    groove, metal = result.input.groove, groove_outline(result.input.groove)
    height = float(metal.imag.max())
    half = max(np.abs(metal.real).max() + 0.8 * height, 1.3 * height)
    figure, axes = canvas(3.4)
    if groove.leg is not None:
        base_plate = [-half, half, half - 0.4j * height, -half - 0.4j * height, -half]
        upright_plate = [-0.6 * height, -0.6 * height + 1.4j * height, 1.4j * height, 0]
        plates = np.array([*base_plate, *upright_plate])
        dimension(axes, 0, height, -0.55j * height, f"leg {groove.leg:g}")
    else:
        plates = np.array([-half, half, half + 1j * height, -half + 1j * height])
        top = metal[np.isclose(metal.imag, height)].real
        dimension(axes, half, half + 1j * height, 0.15 * height, f"{height:g}")
        dimension(axes, top.min() + 1j * height, top.max() + 1j * height, 0.15j * height, digits(np.ptp(top), 3))
        facts = {"gap": groove.gap, "root face": groove.root_face, "radius": groove.radius}
        given = [f"{name} {value:g}" for name, value in facts.items() if value is not None]
        note(axes, 0, ", ".join(given + ([] if groove.angle is None else [f"included angle {groove.angle:g}°"])), -2j)
    axes.fill(plates.real, plates.imag, facecolor=METAL, edgecolor=INK, linewidth=0.9)
    axes.fill(metal.real, metal.imag, facecolor="#e69f00", edgecolor=INK, linewidth=0.9)
    axes.margins(0.22)
    axes.set_aspect(1)
    axes.set_axis_off()
    caption = f"The {groove.shape} shape to scale, in mm. The coloured area is {digits(result.area)} mm²."
    return finish(figure, "groove", caption)
