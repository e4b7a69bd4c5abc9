"""IIW's classes for toes that have been ground, TIG dressed or peened."""

from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.fatigue.curves import DATA, Curve, class_curve, plate_curve

TREATMENTS, PEENING = DATA["treatments"], DATA["peening"]
ON_THE_LIMIT = 1e-6  # a ratio that was meant to be 0.4 must not pass it by round-off


def treated_curve(treatment: str, fat: float, constant_amplitude: bool) -> Curve:
    """Make the S-N curve of a treated toe. A peened toe has the slopes of the unwelded plate."""
    shape = plate_curve(fat, constant_amplitude) if treatment == "hfmi" else class_curve("iiw", fat, constant_amplitude)
    return replace(shape, name=f"IIW FAT {fat:g}, {TREATMENTS[treatment]['name']}")


def treated_class(treatment: str, fat: Each, ratio: Floats) -> Floats:
    """Give the class that a toe of this as-welded class earns in cycles of stress ratio R, or 0 if it earns none."""
    known = [np.equal(fat, one) for one in TREATMENTS["as_welded"]]
    best = np.select(known, TREATMENTS[treatment]["classes"], 0.0)
    if treatment != "hfmi":
        return best + 0 * ratio
    ladder, lost = np.array(PEENING["ladder"]), np.searchsorted(PEENING["ratios"], ratio - ON_THE_LIMIT)
    step = np.minimum(np.searchsorted(-ladder, -best) + lost, len(ladder) - 1)
    return np.where((best > 0) & (lost < len(PEENING["ratios"])), ladder[step], 0.0)


def thickness_span(treatment: str) -> str:
    """Say in words which thicknesses a treatment is for."""
    thinnest, thickest = TREATMENTS[treatment]["thickness"]
    return f"{thinnest} to {thickest} mm" if thickest < np.inf else f"{thinnest} mm or more"


def suits_thickness(treatment: str, thickness: Each) -> Where:
    """Tell whether a treatment is for this thickness. A thickness of 0 is not known, and is taken to suit."""
    thinnest, thickest = TREATMENTS[treatment]["thickness"]
    return np.equal(thickness, 0) | ((thinnest <= thickness) & (thickness <= thickest))


def forfeits(treatment: str, lowest: Each, highest: Each, strength: Each, thickness: Each) -> dict[str, Where]:
    """Give each cause for which a treatment earns nothing, and where it holds.

    The stresses are nominal, on the toe's own face, and `strength` is the yield strength.
    """
    causes: dict[str, Where] = {
        f"it needs a plate of {thickness_span(treatment)}": np.logical_not(suits_thickness(treatment, thickness))
    }
    if treatment != "hfmi":
        return causes
    return causes | {
        f"the nominal stress passes {PEENING['highest']} of yield": highest > PEENING["highest"] * strength,
        f"the nominal stress falls below {PEENING['lowest']} of yield": lowest < PEENING["lowest"] * strength,
        f"the nominal range passes {PEENING['range']} of yield": highest - lowest > PEENING["range"] * strength,
    }
