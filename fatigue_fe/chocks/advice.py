"""Advice on a seating, and likely slips in its input."""

import math
from collections.abc import Iterator

from fatigue_fe.chocks.model import DATA
from fatigue_fe.chocks.result import ChockResult
from fatigue_fe.records import digits


def seating_warnings(result: ChockResult) -> Iterator[str]:
    """Yield advice on the seating, and warnings of likely slips in its input."""
    case, limits = result.input, result.input.limits
    machine, chocks, bolts = case.machine, case.chocks, case.bolts
    advice = DATA["heights"][machine.role]
    (lowest, highest), (usual_low, usual_high) = DATA["serves"], DATA["ask_outside"]
    stated = f"chocks.height is {chocks.height:g} mm"
    if not lowest <= chocks.height <= highest:
        yield f"{stated}, and resin serves from {lowest} to {highest} mm only."
    elif not usual_low <= chocks.height <= usual_high:
        yield f"{stated}. Outside {usual_low} to {usual_high} mm, ask the supplier."
    elif chocks.height < advice["least"]:
        yield f"{stated}. The advice is {advice['least']} to {advice['most']} mm, and {advice['best']} is best."
    longest = DATA["longest_piece"]
    if chocks.length is not None and chocks.length > longest:
        yield f"Cast each row in at least {math.ceil(chocks.length / longest)} pieces: one may be {longest} mm long."
    for place, piece in enumerate(chocks.pieces or []):
        if max(piece.length, piece.width) > longest:
            yield f"chocks.pieces.{place} is longer than {longest} mm. Divide it."
        if not result.own_pieces and piece.narrowest <= (bolts.hole_diameter or bolts.diameter):
            yield f"chocks.pieces.{place} is no wider than a bolt's hole. Check that no bolt passes through it."
    sizes = {piece.length * piece.width for piece in chocks.pieces or []}
    if not result.own_pieces and (len(sizes) > 1 or len({piece.x is None for piece in chocks.pieces or []}) > 1):
        yield (
            "Only the mean pressure is checked, and a small piece may carry far more. "
            "Give bolts.groups, and an x for every piece, to check each group on its own pieces."
        )
    bedplate = case.bedplate_length or 0
    if chocks.length is not None and chocks.length > 1.5 * bedplate:
        yield (
            f"A row of chocks is {chocks.length:g} mm long, against {bedplate:g} mm of bedplate or bolts. "
            "chocks.length is that of one row."
        )
    if bolts.preload is None:
        yield f"No bolts.preload is given. The figures are for the proposed {digits(result.bolt.preload)} N."
    elif result.bolt.stress < 0.01 * bolts.yield_strength:
        yield "bolts.preload hardly stresses the bolt. If it is in kN, give it in N."
    if result.pressure.weight < 0.01 * limits.weight_pressure:
        yield "The weight hardly loads the chocks. If machine.mass is in tonnes, give it in kg."
    if 0 < result.thrust < 0.005 * result.weight or 0 < abs(machine.thrust_height or 0) < 10:
        yield "The thrust hardly loads the bolts. Give machine.thrust in N, power in kW and thrust_height in mm."
    if machine.role == "propulsion" and machine.thrust is None and not result.thrust:
        yield (
            "This propulsion engine has no thrust. Give power and speed, or thrust = 0 if a bearing elsewhere takes it."
        )
    if machine.temperature is None:
        yield "No machine.temperature is given, so the foundation's temperature is not checked."
    if chocks.holes_area is None and bolts.hole_diameter is None:
        yield "The holes are taken as wide as the bolts. Give bolts.hole_diameter or chocks.holes_area."
    if result.groups:
        pressure = max(max(group.chock_pressure, group.chock_pressure_astern) for group in result.groups)
        force = max(max(group.bolt_force, group.bolt_force_astern) for group in result.groups)
        if not result.own_pieces and pressure > limits.max_total_pressure >= result.pressure.total:
            yield f"The mean pressure passes its check, but the most loaded group reaches {pressure:.3g} MPa."
        safety = bolts.yield_strength * bolts.least_area / force
        if safety < limits.bolt_safety_factor <= result.bolt.safety_factor:
            yield f"The bolts pass at their preload, but thrust lowers the worst one's safety factor to {safety:.3g}."
