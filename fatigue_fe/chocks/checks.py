"""The checks of a seating, each with its working and what would make it pass."""

import math
from collections.abc import Iterator

from fatigue_fe.chocks.model import DATA, Limits
from fatigue_fe.chocks.result import ChockResult
from fatigue_fe.records import Check, check, step


def seating_checks(result: ChockResult) -> Iterator[Check]:
    """Yield the checks on the resin, on the bolts, and on lift-off and slip."""
    case, window, bolt = result.input, result.design, result.bolt
    limits, chocks = case.limits, case.chocks
    v = {"W": result.weight, "A": result.area, "n": bolt.count, "F": bolt.preload, "R": case.bolts.yield_strength}
    v |= {"σ": bolt.stress, "d_min": case.bolts.least_diameter, "d_3": bolt.minor_diameter}
    preload = window.reason or f"A preload from {window.in_words} would pass{'' if window.holds_thrust else ' this'}."
    or_else = f"{preload} Or " if window.holds_thrust else "No preload that the other checks allow is enough. So "

    def judged(
        name: str, value: float, at_most: bool, limit: str, unit: str, formula: str = "", remedy: str = ""
    ) -> Check:
        source = "Croatian Register" if getattr(limits, limit) == getattr(Limits(), limit) else "[limits] of the case"
        shown = step(name, formula, value, unit, **v)
        working = f"{shown.formula} = {shown.numbers}" if "{" in formula else formula
        code, bound = limit.replace("_", " "), getattr(limits, limit)
        return check(code, value, "<=" if at_most else ">=", bound, unit, source, working, remedy, name)

    total, waist = "({W} + {n}·{F})/{A}", v["d_min"] / v["d_3"]
    yield judged("Pressure from weight", result.pressure.weight, True, "weight_pressure", "MPa", "{W}/{A}", preload)
    yield judged("Least total pressure", result.pressure.total, False, "min_total_pressure", "MPa", total, preload)
    yield judged("Largest total pressure", result.pressure.total, True, "max_total_pressure", "MPa", total, preload)
    yield judged("Preload over weight", result.preload_ratio, False, "preload_ratio", "", "{n}·{F}/{W}", preload)
    yield judged("Bolt safety factor", bolt.safety_factor, False, "bolt_safety_factor", "", "{R}/{σ}", preload)
    if waist < 1:
        remedy = f"A shank of {math.ceil(10 * limits.waist_ratio * v['d_3']) / 10:g} mm would pass."
        yield judged("Waisted shank", waist, False, "waist_ratio", "", "{d_min}/{d_3}", remedy)
    if case.machine.temperature is not None:
        remedy = f"Cool the foundation, or use a resin that is approved for {case.machine.temperature:g} °C."
        remedy += f" Then give --set limits.temperature={case.machine.temperature:g}."
        yield judged("Foundation temperature", case.machine.temperature, True, "temperature", "°C", remedy=remedy)
    if chocks.barcol_hardness is not None:
        remedy = "Cure it longer, or recast."
        yield judged("Barcol hardness", chocks.barcol_hardness, False, "barcol_hardness", "", remedy=remedy)
    if result.resin.curing_time is None:
        coldest, remedy = DATA["curing"][-1]["from"], "Heat it."
        yield check("curing temperature", chocks.curing_temperature, ">=", coldest, "°C", "resin maker", remedy=remedy)
    if margins := [group.lift_off_margin for group in result.groups if group.lift_off_margin is not None]:
        formula = "(F + share at rest) / relief of the chock by thrust"
        remedy = f"{or_else}add end bolts."
        yield check("margin to lift-off", min(margins), ">=", 1, "", "equilibrium", formula, remedy)
    if margins := [group.slip_margin for group in result.groups if group.slip_margin is not None]:
        remedy = f"{or_else}carry the thrust by stoppers or fitted bolts."
        slip = judged("Margin to slip", min(margins), False, "slip_margin", "", "μ · chock force / (T/n)", remedy)
        yield slip.changed(source="equilibrium") if limits.slip_margin == 1 else slip
    if result.own_pieces:
        yield from (judged(*figures, remedy=preload) for figures in _worst_group_figures(result))


def _worst_group_figures(result: ChockResult) -> Iterator[tuple[str, float, bool, str, str, str]]:
    """Yield, for each limit on pressure, the arguments that check the worst group of bolts against it."""
    groups = list(enumerate(result.groups, 1))
    weight, number = max((group.share_at_rest / group.area, number) for number, group in groups)
    yield f"Pressure from weight, group {number}", weight, True, "weight_pressure", "MPa", "share at rest / own area"
    totals = [(p, number) for number, group in groups for p in (group.chock_pressure, group.chock_pressure_astern)]
    working = "(F + share on the resin) / own area"
    for word, (total, number), limit in (("Least", min(totals), "min"), ("Largest", max(totals), "max")):
        yield f"{word} total pressure, group {number}", total, limit == "max", f"{limit}_total_pressure", "MPa", working
