"""`chock`: the calculation that a class society approves."""

from fatigue_fe.chocks.advice import seating_warnings
from fatigue_fe.chocks.bolts import tighten
from fatigue_fe.chocks.checks import seating_checks
from fatigue_fe.chocks.design import design
from fatigue_fe.chocks.model import DATA, GRAVITY, THRUST_PER_POWER, ChockCase
from fatigue_fe.chocks.result import ChockResult, Pressure, Resin
from fatigue_fe.chocks.sharing import group_loads, share_load
from fatigue_fe.records import step

STEEL_EXPANSION = 12e-6  # 1/K
SETTLING, MOST_SETTLING = 0.001, 0.05  # of the height; mm


def approve(case: ChockCase) -> ChockResult:
    """Calculate and check a seating, at the case's preload or else at the proposed one."""
    machine, chocks, sharing = case.machine, case.chocks, share_load(case)
    window = design(case, sharing)
    preload = case.bolts.preload or window.proposed_preload
    v = {"W": machine.weight, "A": case.area, "h": chocks.height, "E_r": case.resin_modulus}
    v |= {"n": case.bolts.total, "F": preload}
    areas = {"A_gross": chocks.gross_area, "A_holes": case.holes_area}
    steps = [
        step("Weight, W", f"{GRAVITY}·{{m}}", v["W"], "N", m=machine.mass),
        step("Chock area, A", "{A_gross} − {A_holes}", v["A"], "mm²", **areas),
    ]
    if machine.thrust is None and machine.power and machine.speed:
        formula = f"{THRUST_PER_POWER}·{{P}}/{{V}}"
        steps.append(step("Thrust, T", formula, machine.ahead, "N", P=machine.power, V=machine.speed))
    bolt, bolt_steps = tighten(case.bolts, preload)
    v["k_c"], v["s"] = sharing.chock_stiffness, min(SETTLING * v["h"], MOST_SETTLING)
    volume = step("Resin volume, net", "{A}·{h}/10⁶", v["A"] * v["h"] / 1e6, "l", **v)
    steps += [
        *bolt_steps,
        step("Chock stiffness, k_c", "{E_r}·({A}/{n})/{h}", v["k_c"], "N/mm", **v),
        step("Settling, s", f"min({SETTLING}·{{h}}, {MOST_SETTLING})", v["s"], "mm", **v),
        volume,
    ]
    loss = growth = None
    if bolt.stiffness is not None:
        v["k_b"] = bolt.stiffness
        loss = v["s"] * v["k_c"] * sharing.to_bolt
        steps.append(step("Bolt's part of a load change", "{k_b}/({k_b} + {k_c})", sharing.to_bolt, "", **v))
        steps.append(step("Preload lost by settling", "{s}·{k_b}·{k_c}/({k_b} + {k_c})", loss, "N", **v))
    if machine.temperature is not None and case.bedplate_length:
        growth = STEEL_EXPANSION * case.bedplate_length * (machine.temperature - chocks.curing_temperature)
        given = {"L": case.bedplate_length, "θ": machine.temperature, "θ_0": chocks.curing_temperature}
        steps.append(step("Bedplate's thermal growth", "12/10⁶·{L}·({θ} − {θ_0})", growth, "mm", **given))
    by_weight, by_bolts = v["W"] / v["A"], v["n"] * preload / v["A"]
    resin = Resin(
        modulus=case.resin_modulus,
        compressive_strength=chocks.listed.get("compressive_strength"),
        expansion=chocks.listed.get("expansion"),
        volume=volume.value,
        curing_time=next((band["hours"] for band in DATA["curing"] if chocks.curing_temperature >= band["from"]), None),
        settling=v["s"],
        preload_loss=loss,
    )
    result = ChockResult(
        input=case,
        weight=v["W"],
        thrust=machine.ahead,
        area=v["A"],
        pressure=Pressure(weight=by_weight, bolts=by_bolts, total=by_weight + by_bolts),
        preload_ratio=by_bolts / by_weight,
        bolt=bolt,
        design=window,
        groups=group_loads(case, sharing, preload),
        own_pieces=sharing.own_pieces,
        resin=resin,
        thermal_growth=growth,
        steps=steps + sharing.steps,
        checks=[],
        warnings=[],
    )
    warnings, not_checked = list(seating_warnings(result)), []
    if (machine.ahead or machine.astern) and chocks.friction is None:
        warnings.append("Slip under the thrust is not checked. Give chocks.friction, or show that stoppers carry it.")
        not_checked.append("slip under the thrust, since no friction is given")
    return result.changed(checks=list(seating_checks(result)), warnings=warnings, not_checked=not_checked)
