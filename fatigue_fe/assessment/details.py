"""Which stress is judged against which S-N curve."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, Literal

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import AnyCase
from fatigue_fe.fatigue.curves import DATA, Curve, chosen_curve, class_curve, metal_figure, plate_curve
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.proportions import thinner_plate
from fatigue_fe.joint.sites import Reading, Site

Method = Literal["hot_spot", "notch"]
NO_CAP = 1e9  # MPa: the class of a cap that never governs, for some rows of a sweep


@dataclass(frozen=True)
class Cap:
    """The plate's own curve. No life is longer."""

    curve: Curve
    strength: Floats


@dataclass(frozen=True)
class Detail:
    """One stress judged against one curve."""

    method: Method
    site: Site
    basis: str
    place: int  # among the response's readings
    curve: Curve
    strength: Floats  # MPa at 2e6 cycles, after thickness and safety factor
    multiplier: float = 1.0
    cap: Cap | None = None


def site_thickness(variants: Variants[AnyCase], site: Site) -> Any:
    """0 where none is given, which takes no correction."""
    return reduce(np.minimum, (variants[key] for key in site.plates)) if site.plates else 0.0


def list_details(variants: Variants[AnyCase], readings: tuple[Reading, ...], constant: bool) -> Iterator[Detail]:
    """`constant` is whether the load has a constant amplitude."""
    safety, curve = variants["fatigue.safety_factor"], chosen_curve(variants.case.fatigue, constant)
    strength = variants.columns.get("fatigue.fat", curve.fat) / safety
    cap = _plate_cap(variants, constant)
    hot_spots = {reading.site: place for place, reading in enumerate(readings) if reading.measure == "hot_spot"}
    for site, place in hot_spots.items():
        basis = "hot-spot stress" if variants["joint"] else "nominal stress × scf"
        thinned = strength * curve.thickness_factor(site_thickness(variants, site))
        yield Detail("hot_spot", site, basis, place, curve, thinned, cap=cap)
    if not variants["analysis.notch"]:
        return

    def on_curve(shape: Callable[[float, bool], Curve], key: str, usual: Floats) -> tuple[Curve, Floats]:
        fat = usual if variants[key] is None else variants[key]
        return shape(float(np.ravel(fat)[0]), constant), fat / safety

    modulus, thin = variants["material.youngs_modulus"], thinner_plate(variants) < DATA["notch"]["thin_below"]
    notch = on_curve(
        partial(class_curve, "iiw"),
        "fatigue.notch_fat",
        np.where(thin, metal_figure(modulus, "thin_notch"), metal_figure(modulus, "notch")),
    )
    parent, least = (
        on_curve(plate_curve, "fatigue.parent_fat", metal_figure(modulus, "parent")),
        DATA["notch"]["least_factor"],
    )
    for place, reading in enumerate(readings):
        if reading.measure == "notch":
            site = reading.site
            yield Detail("notch", site, "notch stress", place, *notch)
            if site in hot_spots:
                floor = f"{least:g} × hot-spot stress, the least notch stress"
                yield Detail("notch", site, floor, hot_spots[site], *notch, least)
                yield Detail("notch", site, "hot-spot stress in the parent plate", hot_spots[site], *parent)


def _plate_cap(variants: Variants[AnyCase], constant: bool) -> Cap | None:
    """Left out for a metal that is not known, and for a class above the plate's, which is one for a notch stress."""
    if variants.case.fatigue.curve != "iiw":
        return None
    plate = metal_figure(variants["material.youngs_modulus"], "parent")
    plate = np.where(variants["fatigue.fat"] <= plate, plate, NO_CAP)
    if (plate == NO_CAP).all():
        return None
    return Cap(plate_curve(float(plate.min()), constant), plate / variants["fatigue.safety_factor"])
