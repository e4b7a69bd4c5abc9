"""S-N curves and the corrections to their strength."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.inputs.source import package_data

DATA = package_data(__package__, "curves.toml")
CLASS_CYCLES = 2e6


@dataclass(frozen=True)
class CurveSegment:
    """One straight part of an S-N curve: N = constant / ratio^slope.

    It holds for ratios of range to strength from `lowest` up to `highest`. In a capped curve, all but the slope may
    hold a value for each variant.
    """

    slope: float
    constant: Each
    lowest: Each
    highest: Each


@dataclass(frozen=True)
class Curve:
    """The shape of a curve, over the ratio of range to strength. Below its last segment there is no damage."""

    name: str
    fat: float
    segments: tuple[CurveSegment, ...]
    thickness_exponent: float

    def damage_per_cycle(self, ratios: ArrayLike) -> Floats:
        """Give 1/N for ranges that are these multiples of the strength."""
        ratios = np.asarray(ratios, dtype=float)
        damage = np.zeros(ratios.shape)
        for segment in reversed(self.segments):
            # The cap keeps a steep segment from overflowing where a flatter one takes over.
            on_segment = np.minimum(ratios, segment.highest) ** segment.slope / segment.constant
            damage = np.where(ratios >= segment.lowest, on_segment, damage) if segment.lowest else on_segment
        return damage

    def thickness_factor(self, thickness: ArrayLike, exponent: float | None = None) -> Floats:
        """Give the factor on the strength of a plate thicker than the reference, by this or the curve's exponent."""
        thicker = np.maximum(1, np.asarray(thickness) / DATA["reference_thickness"])
        return thicker ** -(exponent or self.thickness_exponent)


@dataclass(frozen=True)
class RatedCurve:
    """An S-N curve with its design strength, in MPa at 2e6 cycles, after thickness and safety factor."""

    curve: Curve
    strength: Each


def two_slopes(
    slope: float, knee: float, slope_below_knee: float, cutoff: float = math.inf
) -> tuple[CurveSegment, ...]:
    """Make the segments of a curve with a knee at so many cycles. An infinite slope below it is a fatigue limit."""
    at_knee = (CLASS_CYCLES / min(knee, cutoff)) ** (1 / slope)
    upper = CurveSegment(slope, CLASS_CYCLES, at_knee, math.inf)
    if math.inf in (knee, slope_below_knee):
        return (upper,)
    at_cutoff = at_knee * (knee / cutoff) ** (1 / slope_below_knee)
    return upper, CurveSegment(slope_below_knee, knee * at_knee**slope_below_knee, at_cutoff, at_knee)


def first_of(fat: Each) -> float:
    """Give the first variant's class. All variants share one curve's shape, which bears that class's name."""
    return float(np.ravel(fat)[0])


def class_curve(code: str, fat: Each, constant_amplitude: bool) -> Curve:
    """Make the curve of one class, from that code's table in curves.toml."""
    rule, named = DATA[code], first_of(fat)
    segments = two_slopes(rule["slope"], rule["knee"], **rule["constant" if constant_amplitude else "varying"])
    return Curve(rule["name"].format(named), named, segments, rule["thickness_exponent"])


def plate_curve(fat: Each, constant_amplitude: bool) -> Curve:
    """Make IIW's curve for the unwelded plate."""
    return class_curve("plate", fat, constant_amplitude)


def capped(curve: Curve, cap: Curve, ratio: Each) -> Curve:
    """Make the curve that has, at each range, the shorter life of two curves that have no cut-off.

    The cap's strength is `ratio` times that of `curve`.
    """
    segments = []
    for own, other in product(curve.segments, cap.segments):
        low, high = np.maximum(own.lowest, ratio * other.lowest), np.minimum(own.highest, ratio * other.highest)
        both = (own.slope, own.constant), (other.slope, other.constant * ratio**other.slope)
        (flat, of_flat), (steep, of_steep) = sorted(both, key=lambda line: line[0])
        if flat == steep:
            segments.append(CurveSegment(flat, np.minimum(of_flat, of_steep), low, np.maximum(low, high)))
            continue
        high = np.maximum(low, high)
        crossing = np.clip((of_steep / of_flat) ** (1 / (steep - flat)), low, high)
        segments += [CurveSegment(flat, of_flat, low, crossing), CurveSegment(steep, of_steep, crossing, high)]
    return replace(curve, segments=tuple(segment for segment in segments if np.any(segment.highest > segment.lowest)))


def stress_ratio(one_end: Floats, other_end: Floats) -> Floats:
    """Give a cycle's stress ratio R. One that is wholly in compression counts as -1, below which no rule gives more."""
    highest, lowest = np.maximum(one_end, other_end), np.minimum(one_end, other_end)
    return np.divide(lowest, highest, out=np.full(highest.shape, -1.0), where=highest > 0)


def mean_stress_factor(one_end: Floats, other_end: Floats, residual_stress: str) -> Floats:
    """Give IIW's factor on the class for a cycle with these two ends."""
    if residual_stress == "high":
        return np.ones(())
    rule = DATA["mean_stress"][residual_stress]
    return np.clip(rule["a"] - 0.4 * stress_ratio(one_end, other_end), 1, rule["most"])


def metal(youngs_modulus: float) -> str | None:
    """Name the metal that has this modulus: "steel", "aluminium", or None."""
    return next((name for name in DATA["metals"] if is_metal(youngs_modulus, name)), None)


def metal_figure(youngs_modulus: ArrayLike, figure: str) -> Floats:
    """Look up a class in the table of metals, for each modulus. It is NaN where the metal or its class is not known."""
    modulus = np.asarray(youngs_modulus)
    found = np.full(modulus.shape, np.nan)
    for known in DATA["metals"].values():
        found[(known["modulus"][0] <= modulus) & (modulus <= known["modulus"][1])] = known.get(figure, np.nan)
    return found


def is_metal(youngs_modulus: Each, name: str) -> Where:
    """Tell whether a modulus is that of the named metal."""
    least, most = DATA["metals"][name]["modulus"]
    return np.logical_and(least <= youngs_modulus, youngs_modulus <= most)


def notch_radius(thickness: Each) -> Each:
    """Give IIW's radius for the notch stress in a plate of this thickness, in mm."""
    rule = DATA["notch"]
    return np.where(thickness < rule["thin_below"], rule["thin_radius"], rule["radius"])
