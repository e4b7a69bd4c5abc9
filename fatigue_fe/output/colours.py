"""How a stress field is framed and coloured, the same in a window and on a page.

These read a result as its JSON, so that a stored one serves as well as a fresh one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.records import digits

COMPONENTS = {
    "stress_xx": "Stress xx",
    "max_principal": "Largest principal stress",
    "von_mises": "Von Mises stress",
    "stress_yy": "Stress yy",
    "stress_xy": "Shear stress xy",
    "stress_zz": "Stress zz",
}
SINGULAR_SHARE = 0.003  # of the metal in the frame, whose stress does not count for the colour range
OTHER_SIGN = 0.05  # of the largest stress: less than this of the other sign leaves the scale one-sided
TALLEST = 0.5  # of a frame round the weld, over its width. An upright plate is cut off there.


@dataclass(frozen=True)
class Viewport:
    """The rectangle of the joint's plane that a picture shows, in mm."""

    centre: complex
    width: float
    height: float

    def holds(self, points: Complexes) -> NDArray[np.bool_]:
        offsets = points - self.centre
        return (abs(offsets.real) <= self.width / 2) & (abs(offsets.imag) <= self.height / 2)


def thinner(result: Mapping[str, Any]) -> float:
    """Give the thickness of the thinner plate, in mm."""
    return float(min(result["input"]["joint"][side]["thickness"] for side in ("left", "right")))


@dataclass(frozen=True)
class Mark:
    """A site as a picture points it out: its name, its place and the figure on its label."""

    name: str  # as --zoom takes it
    point: complex
    figure: str
    critical: bool = False
    size: float = 0.0  # mm, of what there is to see close up
    read_outs: tuple[complex, ...] = ()


def marks_of(result: Mapping[str, Any]) -> list[Mark]:
    """Give the marks of a sharp joint's toes and roots, or of a crack's tips.

    A result of version 1.0 has no roots.
    """
    marks = []
    if "tips" in result:
        tips, size = result["tips"], result["input"]["crack"]["depth"] or thinner(result) / 4
        tips = tips if result["final_length"] is None else dict([next(iter(tips.items()))])
        worst = max(tips, key=lambda name: tips[name]["stress_intensity_range"])
        for name, tip in tips.items():
            figure = f"ΔK {digits(tip['stress_intensity_range'])}"
            marks.append(Mark(name.replace(" ", "_"), complex(*tip["position"]), figure, name == worst, 0.6 * size))
        return marks
    size, life = thinner(result) / 3, result["life"]
    governs = f"{life['location']}_root" if life.get("site") == "root" else result["critical_toe"]
    for name, toe in result["toes"].items():
        figure = f"{digits(toe['hot_spot_range'])} MPa"
        read_outs = tuple(complex(*one) for one in toe["read_out_positions"])
        marks.append(Mark(name, complex(*toe["position"]), figure, name == governs, size, read_outs))
    for side, root in result.get("roots", {}).items():
        name, figure = f"{side}_root", f"throat {digits(root['throat_range'])} MPa"
        marks.append(Mark(name, complex(*root["position"]), figure, name == governs, size))
    return marks


def notch_marks(result: Mapping[str, Any]) -> list[Mark]:
    """Give the marks of the rounded toes, the keyholes and the pores, the most stressed first."""
    if result.get("notch_life") is None:
        return []
    flaws, radius = result["input"]["imperfection"], 0.05 if thinner(result) < 5 else 1.0
    sizes = {flaw["toe"]: max(flaw["radius"] or 0, flaw["depth"], radius) for flaw in flaws if flaw["toe"]}
    sites = result["toes"] | {f"{name}_root": root for name, root in result.get("roots", {}).items()}
    found = [
        (site["notch_range"], name, site["notch_position"], sizes.get(name, radius)) for name, site in sites.items()
    ]
    diameters = [flaw["diameter"] for flaw in flaws if flaw["type"] == "pore"]
    found += [
        (pore["stress_range"], f"pore_{n}", pore["position"], diameters[n]) for n, pore in enumerate(result["pores"])
    ]
    return [
        Mark(name, complex(*place), f"notch range {digits(stress)} MPa", True, size)
        for stress, name, place, size in sorted(found, reverse=True)
    ]


def close_ups(result: Mapping[str, Any]) -> dict[str, Mark]:
    """Give the marks that can be seen close up, by what --zoom calls each.

    The first, if it has a general name, is the usual view.
    """
    marks = notch_marks(result) or marks_of(result)
    usual = {"notch": marks[0]} if result.get("notch_life") else {}
    usual |= {"tip": next(mark for mark in marks if mark.critical)} if "tips" in result else {}
    return usual | {mark.name: mark for mark in marks}


def frame_for(zoom: str, result: Mapping[str, Any], points: Complexes) -> Viewport:
    """Find the rectangle to show for a zoom: round one site, round the weld, or round the whole joint."""
    if mark := close_ups(result).get(zoom):
        return Viewport(mark.point, 7 * mark.size, 4 * mark.size)
    if zoom == "weld":
        reach = np.array([point for mark in marks_of(result) for point in (mark.point, *mark.read_outs)])
        thicker = max(result["input"]["joint"][side]["thickness"] for side in ("left", "right"))
        margin = thicker * (2.5 if "tips" in result else 0.8)
        left, right = reach.real.min() - margin, reach.real.max() + margin
        window = Viewport(complex((left + right) / 2), right - left, TALLEST * (right - left) + thicker)
        points = points[window.holds(points)]
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return Viewport((low + high) / 2, (high - low).real, (high - low).imag)


@dataclass(frozen=True)
class Colours:
    """A colour scale: the name of its colour map, and its ticks in MPa."""

    map: str
    ticks: Floats  # round numbers, from one end of the scale to the other

    @property
    def limits(self) -> tuple[float, float]:
        return float(self.ticks[0]), float(self.ticks[-1])


def colouring(component: str, field: meshio.Mesh, zoom: str, result: Mapping[str, Any]) -> Colours:
    """Choose the colour scale for one stress component within the frame of a zoom.

    The scale is centred on zero for a stress of both signs, and else starts from zero. It ignores a singular peak.
    """
    points, triangles = points_of(field), field.cells[0].data
    first, second, third = points[triangles].T
    areas = np.bincount(triangles.ravel(), np.repeat(np.abs(((second - first).conj() * (third - first)).imag), 3))
    shown = frame_for(zoom, result, points).holds(points)
    share = 0 if result.get("notch_life") and zoom in close_ups(result) else SINGULAR_SHARE
    stress = field.point_data[component][shown]
    low, high = np.quantile(stress, [share, 1 - share], weights=areas[shown], method="inverted_cdf")
    largest = max(-low, high, 1e-3 * abs(result["field_load"])) or 1.0  # do not paint round-off
    if -low < OTHER_SIGN * largest:
        return Colours("viridis" if component == "von_mises" else "Reds", _round_ticks(largest, 6))
    if high < OTHER_SIGN * largest:
        return Colours("Blues_r", 0 - _round_ticks(largest, 6)[::-1])
    ticks = _round_ticks(largest, 4)
    return Colours("RdBu_r", np.concatenate([-ticks[:0:-1], ticks]))


def about_the_nominal(field: meshio.Mesh, result: Mapping[str, Any]) -> Colours:
    """Choose a colour scale for the stress along the plate that is white at the nominal stress."""
    centre = 0.0 if result["input"]["load"].get("type") == "bending" else result["field_load"]
    read_outs = np.concatenate([mark.read_outs for mark in marks_of(result)])
    stress = field.point_data["stress_xx"][np.abs(points_of(field)[:, None] - read_outs).argmin(axis=0)]
    least = (0.3 if "cap" in result["input"]["joint"] else 0.8) * abs(centre)  # a fillet's own field is far wider
    reach = float(f"{max(1.25 * np.abs(stress - centre).max(), least, 1e-3):.2g}")
    return Colours("RdBu_r", centre + reach * np.array([-1.0, 0, 1]))


def points_of(field: meshio.Mesh) -> Complexes:
    """Give a field's nodes as complex numbers x + iy, in mm."""
    return field.points[:, 0] + 1j * field.points[:, 1]


def _round_ticks(largest: float, most: int) -> Floats:
    largest *= 0.998  # 100.1 needs no tick more
    steps = 10.0 ** math.floor(math.log10(largest / most)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[steps * most >= largest][0]
    return step * np.arange(math.ceil(largest / step) + 1)


def outward(mark: Mark) -> complex:
    """Give the diagonal, ±1 ± i, on which a label leaves the metal and the weld."""
    below = mark.name.startswith("bottom") if mark.name.startswith(("top", "bottom")) else mark.point.imag < 0
    return complex(math.copysign(1, mark.point.real), -1 if below else 1)


def field_load_in_words(result: Mapping[str, Any]) -> str:
    """Say at which nominal stress, and bending stress if any, the field was solved."""
    bending = f", with {result['field_bending']:.4g} MPa of bending" if result.get("field_bending") else ""
    return f"a nominal stress of {result['field_load']:.4g} MPa{bending}"
