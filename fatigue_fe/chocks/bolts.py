"""One holding-down bolt under its preload."""

import math

from fatigue_fe.chocks.model import Bolts
from fatigue_fe.records import Record, Step, step


class Bolt(Record):
    """The figures of one bolt under its preload.

    A figure is None where the case does not give what it needs.
    """

    count: int
    preload: float  # N
    pitch: float  # mm
    minor_diameter: float
    stress: float  # MPa, on the smallest section
    safety_factor: float
    elongation: float | None  # mm
    stiffness: float | None  # N/mm
    torque: float | None  # N·m
    jack_pressure: float | None  # MPa


def tighten(bolts: Bolts, preload: float) -> tuple[Bolt, list[Step]]:
    """Give the figures of one bolt at this preload, in N, and their working."""
    v = {"F": preload, "d": bolts.diameter, "P": bolts.thread_pitch, "E": bolts.youngs_modulus, "μ": bolts.friction}
    stress = preload / bolts.least_area
    steps = [
        step("Minor diameter", "{d} − 1.2269·{P}", bolts.minor_diameter, "mm", **v),
        step("Bolt stress", "4·{F}/(π·{d_min}²)", stress, "MPa", **v, d_min=bolts.least_diameter),
    ]
    elongation = torque = jack_pressure = None
    if bolts.segments:
        elongation = sum(4 * preload * part.length / (math.pi * v["E"] * part.diameter**2) for part in bolts.segments)
        terms = " + ".join(f"{{L{n}}}/{{D{n}}}²" for n in range(1, len(bolts.segments) + 1))
        for n, part in enumerate(bolts.segments, 1):
            v |= {f"L{n}": part.length, f"D{n}": part.diameter}
        steps.append(step("Elongation", f"4·{{F}}/(π·{{E}})·({terms})", elongation, "mm", **v))
        steps.append(step("Bolt stiffness, k_b", "{F}/{ΔL}", preload / elongation, "N/mm", **v, ΔL=elongation))
    if bolts.nut_diameter and bolts.hole_diameter:
        v |= {"d_2": v["d"] - 0.6495 * v["P"], "D": (bolts.nut_diameter + bolts.hole_diameter) / 2}
        torque = preload * (0.16 * v["P"] + v["μ"] * (v["d_2"] + v["D"]) / 2) / 1000
        steps.append(step("Tightening torque", "{F}·(0.16·{P} + {μ}·({d_2} + {D})/2)/1000", torque, "N·m", **v))
    if bolts.piston_area:
        jack_pressure = preload / bolts.piston_area
        steps.append(step("Jack pressure", "{F}/{A_piston}", jack_pressure, "MPa", **v, A_piston=bolts.piston_area))
    bolt = Bolt(
        count=bolts.total,
        preload=preload,
        pitch=bolts.thread_pitch,
        minor_diameter=bolts.minor_diameter,
        stress=stress,
        safety_factor=bolts.yield_strength / stress,
        elongation=elongation,
        stiffness=preload / elongation if elongation else None,
        torque=torque,
        jack_pressure=jack_pressure,
    )
    return bolt, steps
