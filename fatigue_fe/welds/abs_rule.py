"""Fillet legs and detail rules by the ABS rules for small craft."""

from collections.abc import Iterator

from fatigue_fe.records import Check, Step, check, step
from fatigue_fe.welds.schedule import RULES, Weld

RULE = RULES["abs"]


def requirements(weld: Weld) -> list[Step]:
    """List each of ABS's requirements on the leg, in mm, with the main formula first."""
    values = {"t": weld.thickness, "C": weld.located("abs")[0], "r": weld.pitch_ratio}
    base = weld.thickness * values["C"] * weld.pitch_ratio
    if weld.thin_plate_formula:
        formula, allowance = "{t}·{C}·{r} + 2·(1.25 − 1/{r})", 2 * (1.25 - 1 / weld.pitch_ratio)
    else:
        formula, allowance = f"{{t}}·{{C}}·{{r}} + {RULE['allowance']}", RULE["allowance"]
    share = RULE["least_share"]
    legs = [
        step("formula", formula, base + allowance, "mm", **values),
        step("share of thickness", f"{share}·{{t}}", share * weld.thickness, "mm", **values),
        step("least leg", str(RULE["least_leg"]), RULE["least_leg"], "mm"),
    ]
    if weld.gap > RULE["free_gap"]:
        largest = max(legs, key=lambda leg: leg.value)
        widened = largest.value + weld.gap - RULE["free_gap"]
        formula = f"{{w}} + {{gap}} − {RULE['free_gap']}"
        legs.append(step(f"{largest.name} plus gap", formula, widened, "mm", w=largest.value, gap=weld.gap))
    return legs


def detail_checks(weld: Weld) -> Iterator[Check]:
    """Yield ABS's checks on the root gap, on a lap, and on the runs of an intermittent weld."""
    source, t = RULE["source"], weld.thickness
    if weld.gap:
        yield check("root gap", weld.gap, "<=", RULE["largest_gap"], "mm", source, remedy="Close the gap.")
    if weld.lap_width is not None:
        lap = RULE["lap"]
        least = lap["thicknesses"] * t + lap["plus"]
        formula = f"b ≥ {lap['thicknesses']}·{t:g} + {lap['plus']}"
        yield check("lap width", weld.lap_width, ">=", least, "mm", source, formula)
        yield check("lapped thickness", t, "<=", lap["thickest"], "mm", source, remedy="Use a butt joint.")
    if weld.pitch is None or weld.length is None or weld.pitch_ratio == 1:
        return
    thin = t < RULE["staggered_below"]
    if weld.located("abs")[1].get("continuous"):
        remedy = "Weld it continuously."
        yield check("double continuous", weld.pitch_ratio, "<=", 1, "", source, "pitch / length", remedy)
    shortest, most = RULE["least_length"]["thin" if thin else "thick"], RULE["longest_unwelded"]
    unwelded, run = weld.pitch - weld.length, max(weld.length, shortest)
    remedy = f"Weld runs of {run:g} mm at a pitch of at most {run + most * t:g} mm. Then size the leg again."
    yield check("length of a run", weld.length, ">=", shortest, "mm", source, remedy=remedy)
    formula = f"s − l = {weld.pitch:g} − {weld.length:g} ≤ {most}·{t:g}"
    yield check("unwelded length", unwelded, "<=", most * t, "mm", source, formula, remedy)
    if weld.staggered is False:
        remedy = "Stagger the runs."
        yield check("thickness for chain welding", t, ">=", RULE["staggered_below"], "mm", source, remedy=remedy)


def warnings(weld: Weld) -> Iterator[str]:
    """Yield the warnings on a thin plate and on a wide root gap."""
    if weld.thickness < RULE["approval_below"]:
        yield f"below {RULE['approval_below']} mm, a leg smaller than this needs ABS's special approval."
    if weld.pitch_ratio > 1 and weld.staggered is None and weld.thickness < RULE["staggered_below"]:
        yield f"below {RULE['staggered_below']} mm the runs must be staggered. Confirm it with staggered = true."
    if weld.gap > RULES["root_gaps"]["fillet"][1]:
        yield f"the gap passes the {RULES['root_gaps']['fillet'][1]} mm limit of IACS Rec. 47."
