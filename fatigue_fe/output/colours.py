"""How a stress field is framed and coloured, the same in a window and on a page.

These read a result as its JSON, so that a stored one serves as well as a fresh one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Complexes, Floats

COMPONENTS = {
    "stress_xx": "Stress xx",
    "max_principal": "Largest principal stress",
    "von_mises": "Von Mises stress",
    "stress_yy": "Stress yy",
    "stress_xy": "Shear stress xy",
    "stress_zz": "Stress zz",
}
SINGULAR_ZONE = 0.1  # thicknesses round a sharp toe that do not count for the colour range


@dataclass(frozen=True)
class Frame:
    centre: complex
    width: float
    height: float

    def holds(self, points: Complexes) -> NDArray[np.bool_]:
        return (abs((points - self.centre).real) <= self.width / 2) & (
            abs((points - self.centre).imag) <= self.height / 2
        )


def thinner(result: Mapping[str, Any]) -> float:
    return float(min(result["input"]["joint"][side]["thickness"] for side in ("left", "right")))


def notch_peak(result: Mapping[str, Any]) -> tuple[str, complex, float]:
    """The name, place and range of the most stressed rounded toe or pore."""
    sites = [(name, complex(*toe["notch_position"]), toe["notch_range"]) for name, toe in result["toes"].items()]
    sites += [(f"pore_{n}", complex(*pore["position"]), pore["stress_range"]) for n, pore in enumerate(result["pores"])]
    return max(sites, key=lambda site: site[2])


def frame_for(zoom: str, result: Mapping[str, Any], points: Complexes) -> Frame:
    if zoom == "notch":
        name, place, _ = notch_peak(result)
        flaws = result["input"]["imperfection"]
        sizes = [max(flaw["radius"] or 0, flaw["depth"]) for flaw in flaws if flaw["toe"] == name]
        if name.startswith("pore"):
            sizes = [[flaw["diameter"] for flaw in flaws if flaw["type"] == "pore"][int(name[5:])]]
        size = max([*sizes, 0.05 if thinner(result) < 5 or name.startswith("pore") else 1.0])
        return Frame(place, 7 * size, 4 * size)
    if zoom == "weld":
        reach = [x for toe in result["toes"].values() for x, _ in toe["read_out_positions"]]
        margin = 0.8 * max(result["input"]["joint"][side]["thickness"] for side in ("left", "right"))
        points = points[(points.real >= min(reach) - margin) & (points.real <= max(reach) + margin)]
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return Frame((low + high) / 2, (high - low).real, (high - low).imag)


def colouring(
    component: str, values: Floats, points: Complexes, frame: Frame, result: Mapping[str, Any]
) -> tuple[str, tuple[float, float]]:
    """A perceptual colour map and its range: about zero for a signed stress, and blind to a singular peak."""
    counted = frame.holds(points)
    if result["notch_life"] is None:
        for toe in result["toes"].values():
            counted &= abs(points - complex(*toe["position"])) > SINGULAR_ZONE * thinner(result)
    largest = float(np.abs(values[counted]).max(initial=0))
    largest = max(largest, 1e-3 * abs(result["field_load"])) or 1.0  # do not paint round-off
    return ("viridis", (0.0, largest)) if component == "von_mises" else ("RdBu_r", (-largest, largest))


def outward(place: complex, points: Complexes) -> complex:
    """The diagonal, ±1 ± i, on which a label leaves the metal and the weld."""
    beside = points[np.argsort(np.abs(points.real - place.real))[:200]].imag
    return complex(math.copysign(1, place.real), math.copysign(1, place.imag - (beside.min() + beside.max()) / 2))
