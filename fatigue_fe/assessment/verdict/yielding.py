"""Loads at which the metal yields, so that an elastic stress and an S-N curve no longer hold."""

import math
from collections.abc import Iterator

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import stress_cycles_at
from fatigue_fe.fatigue.curves import metal_figure
from fatigue_fe.findings import Finding, finding, no_life

CONE_COLLAPSES = "cone collapses"  # the code of a finding


def yield_findings(lives: Lives) -> Iterator[Finding]:
    """Yield the doubts that a nominal stress, a range or a throat is past its limit of yield. Each leaves no life."""
    case, on_faces = lives.case, lives.service.on_faces
    stresses = np.array([*on_faces[1], *on_faces[-1]] if case.load.bends else on_faces[1])
    lowest, highest = stresses.min(axis=0), stresses.max(axis=0)
    strength, binds = case.material.yield_strength, True
    if not lives.joint and case.fatigue.fat is not None:
        # A class above the plate's marks a notch stress, which may well pass yield.
        binds = not case.fatigue.fat > metal_figure(case.material.youngs_modulus, "parent")

    def past(code: str, stress: Floats, limit: float, sentence: str) -> Finding:
        where = np.abs(stress) > limit * strength
        return finding(code, where, sentence, damage=no_life(where & binds), stress=stress, strength=strength)

    yielding = "material.yield_strength, {strength:g} MPa."
    yield past(
        "nominal stress above yield",
        np.where(highest >= -lowest, highest, lowest),
        1,
        f"The nominal stress reaches {{stress:.4g}} MPa, above {yielding} "
        "The load is a stress in MPa: if it is a force in newtons, divide it by the section's area.",
    )
    if lives.joint:
        peak = np.maximum(highest, -lowest)
        limit = strength * lives.joint.case.joint.collapse_share(lives.joint.misalignment)
        sentence = (
            "The junction of the cone turns plastic at a nominal stress of about {limit:.3g} MPa, and the load reaches "
            "{peak:.4g}. Flatten the cone, or thicken the walls. A ring stiffener is not covered."
        )
        where = (peak > limit) & (limit < strength)
        yield Finding(CONE_COLLAPSES, where, sentence, {"limit": limit, "peak": peak}, no_life(where))
    cycles = lives.service.largest_cycles
    toes = [detail for detail in lives.damage.details if detail.method == Method.HOT_SPOT and detail.site.kind == "toe"]
    nominal = np.max([cycle.size for cycle in cycles], axis=0)
    hot_spot = np.max([stress_cycles_at(toe, lives.response, one).size for toe in toes for one in cycles], axis=0)
    for name, size, times, limit in (("nominal", nominal, "1.5 times", 1.5), ("hot-spot", hot_spot, "twice", 2)):
        sentence = f"The {name} range, {{stress:.4g}} MPa, is more than {times} {yielding} The S-N curves do not hold."
        yield past(f"{name} range above {times} yield", size[:, 0], limit, sentence)
    if throats := lives.response.indices_of("throat"):
        yield past(
            "throat above yield",
            math.sqrt(2) * np.abs(lives.response.at_ends(lives.service.highest_loads)[:, throats]).max(axis=(1, 2, 3)),
            1,
            f"At the peak load, √2 times a throat's stress is {{stress:.4g}} MPa, above {yielding} "
            "The weld is too small for its static load: give it more leg or penetration.",
        )
