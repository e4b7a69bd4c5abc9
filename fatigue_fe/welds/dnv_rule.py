"""Fillet legs, special connections and detail rules by the DNV rules for ships."""

import math
from collections.abc import Iterator

from fatigue_fe.records import Check, Step, check, step
from fatigue_fe.welds.schedule import RULES, Weld

RULE = RULES["dnv"]
ROOT_2 = math.sqrt(2)


def factors(weld: Weld) -> list[Step]:
    """List the factors of DNV's formulas, each with its own working."""
    t, full, k, strength = weld.thickness, RULE["full_thickness"], weld.material_factor, weld.weld_yield
    excess = 4 if weld.flat_bar else 2
    least = RULE["least_yield_factor"]
    if weld.one_sided:
        f_2 = step("f_2", "2, welded from one side", 2, "")
    elif weld.root_face is not None:
        f_2 = step("f_2", "min({f}/{t} + 0.35, 1)", min(weld.root_face / t + 0.35, 1), "", f=weld.root_face, t=t)
    else:
        f_2 = step("f_2", "1", 1, "")
    f_3 = step("f_3", "{r}", weld.pitch_ratio, "", r=weld.pitch_ratio)
    if weld.pitch_ratio == 1 and weld.stiffener_spacing and weld.welded_length:
        spacing, welded = weld.stiffener_spacing, weld.welded_length
        f_3 = step("f_3", "max(1, 0.8·{s}/{l})", max(1, 0.8 * spacing / welded), "", s=spacing, l=welded)
    yield_factor = max(k**-0.5 * (235 / strength) ** 0.75, least)
    return [
        step("t_w", f"min({{t}}, {full} + ({{t}} − {full})/{excess})", min(t, full + (t - full) / excess), "mm", t=t),
        step("f_yd", f"max((1/{{k}})^0.5·(235/{{R}})^0.75, {least})", yield_factor, "", k=k, R=strength),
        f_2,
        f_3,
        step("t_gap", f"max({RULE['gap']}, {{gap}})", max(RULE["gap"], weld.gap), "mm", gap=weld.gap),
    ]


def requirements(weld: Weld) -> list[Step]:
    """List each of DNV's requirements on the leg, in mm, with the main formula first."""
    v = {factor.name: factor.value for factor in factors(weld)}
    v |= {"t": weld.thickness, "f_c": weld.environment_factor, "f_weld": weld.located("dnv")[0], "R": weld.weld_yield}
    v["f_1"] = RULE["least_share"]["intermittent" if weld.pitch_ratio > 1 else "continuous"]
    per_factor = v["f_yd"] * v["f_c"] * v["f_2"] * v["f_3"] * v["t_w"]
    band = next(band for band in RULE["least_legs"] if v["t_w"] <= band["up_to"])
    least = band["tank" if weld.tank else "elsewhere"]
    main = "{f_yd}·{f_c}·{f_weld}·{f_2}·{f_3}·{t_w} + {t_gap}"
    legs = [
        step("formula", main, per_factor * v["f_weld"] + v["t_gap"], "mm", **v),
        step("share of thickness", "{f_c}·{f_1}·{f_2}·{t_w}", v["f_c"] * v["f_1"] * v["f_2"] * v["t_w"], "mm", **v),
        step("least leg", str(least), least, "mm"),
    ]
    if slamming := weld.slamming:
        resisted = slamming.shear_area * slamming.permitted_shear + slamming.stiffener_area * slamming.permitted_stress
        formula = main.replace("{f_weld}", "(0.6·10·{W}/({A_1}·{τ} + {A_w}·{σ}))")
        areas = {"A_1": slamming.shear_area, "A_w": slamming.stiffener_area}
        stresses = {"τ": slamming.permitted_shear, "σ": slamming.permitted_stress}
        leg = per_factor * 6 * slamming.load / resisted + v["t_gap"]
        legs.append(step("slamming", formula, leg, "mm", **v, W=slamming.load, **areas, **stresses))
    return [*legs, *_special_connections(weld, v)]


def _special_connections(weld: Weld, v: dict[str, float]) -> Iterator[Step]:
    """Yield the leg that each special connection of the weld requires.

    `v` holds the values of the formulas' symbols.
    """
    t, f_yd, f_c = weld.thickness, v["f_yd"], v["f_c"]
    # These formulas share a load between two fillets, so one alone must be twice the size.
    sides, twice = (2, "2·") if weld.one_sided else (1, "")

    def paired(name: str, formula: str, leg: float, **given: float) -> Step:
        return step(name, f"{twice}({formula})" if twice else formula, sides * leg, "mm", **v, **given)

    if tension := weld.high_tension:
        face = t if weld.root_face is None else weld.root_face
        leg = f_yd * f_c * 0.85 * (0.25 + (tension.utilisation - 0.2) * face / t) * t + v["t_gap"]
        formula = "{f_yd}·{f_c}·0.85·(0.25 + ({η} − 0.2)·{f}/{t})·{t} + {t_gap}"
        yield paired("high tension", formula, leg, η=tension.utilisation, f=face)
    if end := weld.primary_end:
        leg = ROOT_2 * f_yd * end.web_height * t / (2 * end.weld_length)
        yield paired("end of primary member", "√2·{f_yd}·{h}·{t}/(2·{l})", leg, h=end.web_height, l=end.weld_length)
    if web := weld.web_shear:
        leg = ROOT_2 * v["t_w"] * web.shear_stress / (2 * web.shear_coefficient * weld.weld_yield / math.sqrt(3))
        yield paired("web shear", "√2·{t_w}·{τ}/(2·{C_t}·{R}/√3)", leg, τ=web.shear_stress, C_t=web.shear_coefficient)
    if passage := weld.passage:
        load, length, stress = passage.load, passage.weld_length, passage.permitted_stress
        leg = ROOT_2 * f_yd * f_c * 1000 * load / (2 * length * stress) + v["t_gap"]
        formula = "√2·{f_yd}·{f_c}·1000·{W}/(2·{l}·{σ}) + {t_gap}"
        yield paired("stiffener passage", formula, leg, W=load, l=length, σ=stress)
    if weld.bilge_keel:
        share = RULE["bilge_keel"][weld.bilge_keel][weld.position]
        yield step("bilge keel", f"{share}·{{t}}", share * t, "mm", t=t)
    if pillar := weld.pillar:
        power = 0.75 if weld.weld_yield >= 235 else 2  # the exponent is in doubt: this is the safer of the two
        yield_factor = (235 / weld.weld_yield) ** power
        leg = ROOT_2 * 100 * 0.14 / pillar.coefficient * yield_factor * pillar.tension / pillar.weld_length
        formula = f"√2·100·(0.14/{{C_p}})·(235/{{R}})^{power}·{{F}}/{{l}}"
        yield step("pillar", formula, leg, "mm", **v, C_p=pillar.coefficient, F=pillar.tension, l=pillar.weld_length)


def detail_checks(weld: Weld) -> Iterator[Check]:
    """Yield the checks on the root gap, on a lap and on a slot weld."""
    source = RULE["source"]
    if weld.gap:
        largest_gap = RULES["root_gaps"]["fillet"][1]
        yield check("root gap", weld.gap, "<=", largest_gap, "mm", "IACS Rec. 47", remedy="Close the gap.")
    if weld.lap_width is not None:
        yield check("least lap width", weld.lap_width, ">=", RULE["lap"][0], "mm", source)
        yield check("largest lap width", weld.lap_width, "<=", RULE["lap"][1], "mm", source)
    if slot := weld.slot:
        limits = RULE["slot"]
        closest, widest = (lengths * slot.slot_length for lengths in limits["pitch"])
        yield check("slot length", slot.slot_length, ">=", limits["least_length"], "mm", source)
        yield check("slot width", slot.slot_width, ">=", limits["least_width"] * weld.thickness, "mm", source)
        yield check("least slot pitch", slot.slot_pitch, ">=", closest, "mm", source)
        yield check("largest slot pitch", slot.slot_pitch, "<=", min(widest, limits["longest_pitch"]), "mm", source)


def warnings(weld: Weld) -> Iterator[str]:
    """Yield the warnings on an intermittent weld that should be tight, and on a root face that earns no credit."""
    if weld.pitch_ratio > 1 and weld.located("dnv")[1].get("tight"):
        yield "an intermittent weld is not tight, and the rules restrict it in tanks. Check that it is allowed here."
    if weld.one_sided and weld.root_face is not None:
        yield "it is welded from one side, so f_2 is 2 and root_face earns no credit."
