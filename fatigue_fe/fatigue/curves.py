"""S-N curves and the corrections to their strength."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.fatigue.model import DnvClass, Fatigue, FatigueT
from fatigue_fe.inputs.source import package_data

DATA = package_data(__package__, "curves.toml")
CLASS_CYCLES = 2e6


@dataclass(frozen=True)
class CurveSegment:
    """N = constant / ratio^slope, for ratios of range to strength from `lowest` up to `highest`.

    In a capped curve, all but the slope may hold a value for each variant.
    """

    slope: float
    constant: Each
    lowest: Each
    highest: Each


@dataclass(frozen=True)
class Curve:
    """The shape of a curve, over the ratio of range to strength. Below its last piece there is no damage."""

    name: str
    fat: float
    pieces: tuple[CurveSegment, ...]
    thickness_exponent: float

    def damage_per_cycle(self, ratios: ArrayLike) -> Floats:
        ratios = np.asarray(ratios, dtype=float)
        damage = np.zeros(ratios.shape)
        for piece in reversed(self.pieces):
            # The cap keeps a steep piece from overflowing where a flatter one takes over.
            on_piece = np.minimum(ratios, piece.highest) ** piece.slope / piece.constant
            damage = np.where(ratios >= piece.lowest, on_piece, damage) if piece.lowest else on_piece
        return damage

    def thickness_factor(self, thickness: ArrayLike, exponent: float | None = None) -> Floats:
        return np.maximum(1, np.asarray(thickness) / DATA["reference_thickness"]) ** -(
            exponent or self.thickness_exponent
        )


def _pieces(slope: float, knee: float, slope_below_knee: float, cutoff: float = math.inf) -> tuple[CurveSegment, ...]:
    at_knee = (CLASS_CYCLES / min(knee, cutoff)) ** (1 / slope)
    upper = CurveSegment(slope, CLASS_CYCLES, at_knee, math.inf)
    if math.inf in (knee, slope_below_knee):
        return (upper,)
    at_cutoff = at_knee * (knee / cutoff) ** (1 / slope_below_knee)
    return upper, CurveSegment(slope_below_knee, knee * at_knee**slope_below_knee, at_cutoff, at_knee)


def class_curve(family: str, fat: float, constant_amplitude: bool) -> Curve:
    """An IIW or EN 1993-1-9 curve."""
    rule = DATA[family]
    pieces = _pieces(rule["slope"], rule["knee"], **rule["constant" if constant_amplitude else "varying"])
    return Curve(
        f"{rule['source']} {'FAT' if family == 'iiw' else 'category'} {fat:g}", fat, pieces, rule["thickness_exponent"]
    )


def plate_curve(fat: float, constant_amplitude: bool) -> Curve:
    """IIW's curve for the unwelded plate."""
    rule = DATA["plate"]
    pieces = _pieces(rule["slope"], rule["knee"], **rule["constant" if constant_amplitude else "varying"])
    return Curve(f"IIW FAT {fat:g} of the plate", fat, pieces, 0)


def capped(curve: Curve, cap: Curve, ratio: Each) -> Curve:
    """At each range, the shorter life of two curves that have no cut-off. The cap's strength is `ratio` times ours."""
    pieces = []
    for own, other in product(curve.pieces, cap.pieces):
        low, high = np.maximum(own.lowest, ratio * other.lowest), np.minimum(own.highest, ratio * other.highest)
        both = (own.slope, own.constant), (other.slope, other.constant * ratio**other.slope)
        (flat, of_flat), (steep, of_steep) = sorted(both, key=lambda line: line[0])
        if flat == steep:
            pieces.append(CurveSegment(flat, np.minimum(of_flat, of_steep), low, np.maximum(low, high)))
            continue
        high = np.maximum(low, high)
        crossing = np.clip((of_steep / of_flat) ** (1 / (steep - flat)), low, high)
        pieces += [CurveSegment(flat, of_flat, low, crossing), CurveSegment(steep, of_steep, crossing, high)]
    return replace(curve, pieces=tuple(piece for piece in pieces if np.any(piece.highest > piece.lowest)))


def _dnv_curve(name: str, environment: str, edition: int) -> Curve:
    rule = DATA["dnv"]
    detail = rule["2021"][name] | rule[str(edition)].get(name, {})
    slope = rule.get(f"{environment}_slope", detail["m"])
    fat = (10 ** detail[environment] / CLASS_CYCLES) ** (1 / slope)
    knee = detail.get(f"{environment}_knee", rule["knees"][environment])
    upper, *lower = _pieces(slope, knee, rule["slope_below_knee"])
    # The lower piece takes the tabulated constant, which meets the upper one only to the table's rounding.
    lower = [replace(piece, constant=10 ** detail["below"] / fat**piece.slope) for piece in lower]
    source = rule["source"] + (f" ({edition})" if name in rule["2024"] else "")
    return Curve(f"{source} {name}, {environment}", fat, (upper, *lower), detail.get(f"{environment}_k", detail["k"]))


def chosen_curve(fatigue: Fatigue, constant_amplitude: bool) -> Curve:
    if fatigue.class_ and fatigue.environment:
        return _dnv_curve(fatigue.class_, fatigue.environment, fatigue.edition or 2021)
    assert fatigue.fat is not None
    if own := fatigue.custom:
        pieces = _pieces(own.slope, own.knee or math.inf, own.slope_below_knee or math.inf, own.cutoff or math.inf)
        return Curve(f"Own curve, class {fatigue.fat:g}", fatigue.fat, pieces, own.thickness_exponent)
    return class_curve(fatigue.curve, fatigue.fat, constant_amplitude)


def throat_curve(fatigue: Fatigue, fat: float, constant_amplitude: bool) -> Curve:
    """Of the toes' family. A curve of one's own is for the toes alone, and the throat then takes IIW's."""
    if fatigue.environment:
        return _dnv_curve(DATA["dnv"]["root_class"], fatigue.environment, fatigue.edition or 2021)
    return class_curve("iiw" if fatigue.custom else fatigue.curve, fat, constant_amplitude)


def dnv_plate_curve(fatigue: Fatigue) -> Curve:
    """In the case's environment and edition."""
    return _dnv_curve(DATA["dnv"]["plate_class"], fatigue.environment or "air", fatigue.edition or 2021)


def stress_ratio(one_end: Floats, other_end: Floats) -> Floats:
    """R of a cycle. Wholly in compression counts as -1, below which no rule gives more."""
    highest, lowest = np.maximum(one_end, other_end), np.minimum(one_end, other_end)
    return np.divide(lowest, highest, out=np.full(highest.shape, -1.0), where=highest > 0)


def mean_stress_factor(one_end: Floats, other_end: Floats, residual_stress: str) -> Floats:
    """IIW's factor on the class, from the two ends of a cycle."""
    if residual_stress == "high":
        return np.ones(())
    rule = DATA["mean_stress"][residual_stress]
    return np.clip(rule["a"] - 0.4 * stress_ratio(one_end, other_end), 1, rule["most"])


def metal(youngs_modulus: float) -> str | None:
    return next((name for name in DATA["metals"] if is_metal(youngs_modulus, name)), None)


def metal_figure(youngs_modulus: ArrayLike, figure: str) -> Floats:
    """A class from the table of metals, for each modulus. NaN where the metal or its figure is not known."""
    modulus = np.asarray(youngs_modulus)
    found = np.full(modulus.shape, np.nan)
    for known in DATA["metals"].values():
        found[(known["modulus"][0] <= modulus) & (modulus <= known["modulus"][1])] = known.get(figure, np.nan)
    return found


def is_metal(youngs_modulus: Each, name: str) -> Where:
    least, most = DATA["metals"][name]["modulus"]
    return np.logical_and(least <= youngs_modulus, youngs_modulus <= most)


def notch_radius(thickness: Each) -> Each:
    rule = DATA["notch"]
    return np.where(thickness < rule["thin_below"], rule["thin_radius"], rule["radius"])


def at_one_sided_root(fatigue: FatigueT, welded: str, youngs_modulus: Each) -> FatigueT:
    """Where the case's own class is lower, that stands. So it does for a curve or a metal that the codes lack."""
    classes, ladder = DATA["one_sided"][welded], get_args(DnvClass)
    if fatigue.curve == "dnv":
        return fatigue.filled(class_=max(fatigue.class_, classes["dnv"], key=ladder.index))
    if fatigue.curve == "custom" or fatigue.fat is None:
        return fatigue
    known = [np.where(is_metal(youngs_modulus, name), classes[name], np.inf) for name in DATA["metals"]]
    return fatigue.filled(fat=np.minimum(fatigue.fat, np.min(known, axis=0)))
