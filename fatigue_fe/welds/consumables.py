"""`weld consumables`: a groove's area, and the filler metal to fill it."""

import math
from typing import Literal

from fatigue_fe.inputs.model import Case, Section, key
from fatigue_fe.records import ROUND_OFF, Result, Step, step
from fatigue_fe.welds.groove import BEVELS, Groove, area, straight_rise
from fatigue_fe.welds.schedule import RULES

# Rods per groove volume over d²L, with the losses (25 % and 15 %), at the usual reinforcement.
ROD_FACTORS = {"electrode": 1.75, "gas": 1.6}
USUAL_REINFORCEMENT = 0.1


class Filler(Section):
    """The rods that fill the groove."""

    process: Literal["electrode", "gas"] = key('"electrode" or "gas"')
    diameter: float = key("Of a rod's core", "mm", ge=0.1, le=20)
    length: float = key("Of a rod", "mm", ge=10, le=1e8)
    reinforcement: float = key("Extra metal, as a share of the groove", default=USUAL_REINFORCEMENT, ge=0, le=0.3)
    density: float = key("Of the weld metal", "kg/m³", float(RULES["density"]["steel"]), ge=1000, le=25_000)
    price: float | None = key("Per kg of rod core, in any currency", default=None, ge=0, le=1e9)


class Welding(Section):
    """The speed and the cost of the welding."""

    deposition_rate: float = key("While the arc burns", "kg/h", ge=0.01, le=200)
    duty: float = key("The share of the time that the arc burns", ge=0.001, le=1)
    hourly_rate: float | None = key("Of the labour, in any currency", default=None, ge=0, le=1e9)


class ConsumablesCase(Case):
    """A seam to be filled."""

    groove: Groove = key("The shape and length of the seam")
    filler: Filler = key("The rods")
    welding: Welding | None = key("Adds the time, and the cost of the labour", default=None)


class ConsumablesResult(Result):
    """The result of `weld_consumables`, in mm, kg and hours.

    Example: result.mass, result.rods
    """

    command: str = "weld consumables"
    input: ConsumablesCase
    area: float  # mm²
    length: float  # mm
    mass: float  # kg deposited
    rods: int
    filler_mass: float  # kg of rod core, losses included
    cost: float | None  # of the filler
    arc_time: float | None  # hours
    time: float | None
    labour_cost: float | None
    steps: list[Step]


def consumables(case: ConsumablesCase) -> ConsumablesResult:
    """Find the filler metal, the time and the cost that a seam takes, with each step of the working."""
    groove, filler = case.groove, case.filler
    steps, warnings = [], []
    if groove.shape in BEVELS:
        plates, faces, rounded = BEVELS[groove.shape]
        v = {"t": groove.thickness or 0, "c": groove.root_face or 0, "α": groove.angle or 0, "r": groove.radius or 0}
        steps.append(step("Depth of a bevel, h", f"({{t}} − {{c}})/{faces}", groove.depth, "mm", **v))
        steps.append(step("Slope of a wall, β", f"{{α}}/{plates}", math.degrees(groove.wall_angle), "deg", **v))
        if rounded:
            rise, formula = straight_rise(groove), "{h} − {r}·(1 − sin({β}°))"
            steps.append(step("Straight part, w", formula, rise, "mm", **v, h=groove.depth, β=steps[-1].value))
        elif 0 < v["α"] < 3.2:
            warnings.append(f"groove.angle is read as {v['α']:g}°. If it is in radians, give degrees.")
    steps.append(area(groove))
    v = {"A": steps[-1].value, "k": filler.reinforcement, "ρ": filler.density, "d": filler.diameter, "L": filler.length}
    v["l"] = groove.length or math.pi * (groove.diameter or 0)
    if groove.diameter:
        steps.append(step("Length, l", "π·{D}", v["l"], "mm", D=groove.diameter))
    volume, factor = (1 + v["k"]) * v["A"] * v["l"], ROD_FACTORS[filler.process]
    exact = factor * volume / (1 + USUAL_REINFORCEMENT) / (filler.diameter**2 * filler.length)
    v["N"] = rods = math.ceil(exact * (1 - ROUND_OFF))
    v["m"] = bought = rods * math.pi / 4 * filler.diameter**2 * filler.length * filler.density * 1e-9
    mass = step("Deposited mass", "(1 + {k})·{A}·{l}·{ρ}/10⁹", volume * filler.density * 1e-9, "kg", **v)
    steps += [
        mass,
        step("Rods, before rounding up", f"{factor}·((1 + {{k}})/1.1)·{{A}}·{{l}}/({{d}}²·{{L}})", exact, "", **v),
        step("Rod core to buy, m", "{N}·π·{d}²/4·{L}·{ρ}/10⁹", bought, "kg", **v),
    ]
    if filler.price is not None:
        steps.append(step("Cost", "{m}·{price}", bought * filler.price, "", **v, price=filler.price))
    arc_time = time = labour_cost = None
    if welding := case.welding:
        rate = welding.deposition_rate
        arc_time = mass.value / rate
        time = arc_time / welding.duty
        steps.append(step("Arc time, t_a", "{mass}/{rate}", arc_time, "h", mass=mass.value, rate=rate))
        steps.append(step("Welding time, t", "{t_a}/{duty}", time, "h", t_a=arc_time, duty=welding.duty))
        if welding.hourly_rate is not None:
            labour_cost = time * welding.hourly_rate
            steps.append(step("Cost of labour", "{t}·{hourly}", labour_cost, "", t=time, hourly=welding.hourly_rate))
    limit = RULES["root_gaps"]["manual butt"][1]
    if (groove.gap or 0) > limit:
        warnings.append(f"groove.gap passes the {limit} mm limit of IACS Rec. 47 for a manual butt weld.")
    size = groove.leg or groove.thickness or 0
    if size < 0.5 or v["l"] < 3 * size:
        warnings.append(f"The seam is {size:g} mm thick and {v['l']:g} mm long. If either is in metres, give mm.")
    return ConsumablesResult(
        input=case,
        area=v["A"],
        length=v["l"],
        mass=mass.value,
        rods=rods,
        filler_mass=bought,
        cost=None if filler.price is None else bought * filler.price,
        arc_time=arc_time,
        time=time,
        labour_cost=labour_cost,
        steps=steps,
        warnings=warnings,
        checks=[],
    )
