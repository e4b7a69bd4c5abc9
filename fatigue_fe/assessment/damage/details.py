"""Which stress is judged against which S-N curve."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any, Literal

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import AnyCase
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.fatigue.curves import (
    DATA,
    Curve,
    chosen_curve,
    class_curve,
    dnv_plate_curve,
    metal_figure,
    plate_curve,
    throat_curve,
)
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.proportions import thinner_plate
from fatigue_fe.joint.sites import MEASURE_NAMES, Reading, Site
from fatigue_fe.loads.loading import Loading

Method = Literal["hot_spot", "notch", "watched", "as welded"]  # the last two give a doubt, and never the life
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
    least_scf: Any = 0.0  # the range is at least this many times the nominal one
    treatment: str | None = None
    sliding: int | None = None  # the place of K_II, where `place` is that of K_I and their ΔK is judged


def site_thickness(variants: Variants[AnyCase], site: Site) -> Any:
    """0 where none is given, which takes no correction."""
    return reduce(np.minimum, (variants[key] for key in site.plates)) if site.plates else 0.0


def list_details(variants: Variants[AnyCase], response: Response, loading: Loading) -> Iterator[Detail]:
    readings = response.readings
    constant, has_level = loading.constant_amplitude, not loading.by_ranges or variants.case.load.mean is not None
    fatigue, safety = variants.case.fatigue, variants["fatigue.safety_factor"]
    curve = chosen_curve(fatigue, constant)
    cap = _plate_cap(variants, constant)
    modulus = variants["material.youngs_modulus"]
    strength = variants.columns.get("fatigue.fat", curve.fat) / safety
    toes: dict[Site, Detail] = {}
    for place, reading in enumerate(readings):
        site, basis = reading.site, MEASURE_NAMES[reading.measure] if variants["joint"] else "nominal stress × scf"
        thickness = site_thickness(variants, site)
        exponent = site.thickness_exponent if fatigue.curve == "iiw" else None
        at_toe = Detail(
            "hot_spot", site, basis, place, curve, strength * curve.thickness_factor(thickness, exponent), cap=cap
        )
        if reading.measure == "hot_spot":
            least, treated = variants["fatigue.least_scf"], variants["fatigue.treated_toes"] or [site.name]
            treatment = fatigue.treated if site.name in treated else None
            toes[site] = replace(at_toe, least_scf=0.0 if least is None else least, treatment=treatment)
            yield toes[site]
            if treatment == "hfmi" and not has_level and variants["fatigue.method"] != "notch":
                yield replace(toes[site], method="as welded", treatment=None)
        elif reading.measure == "throat":
            fat = _given_or(variants, "fatigue.root_fat", metal_figure(modulus, "throat"))
            own = throat_curve(fatigue, float(np.ravel(fat)[0]), constant)
            thinned = (own.fat if fatigue.curve == "dnv" else fat) / safety * own.thickness_factor(thickness)
            yield (throat := replace(at_toe, curve=own, strength=thinned))
            if response.throat_per_k.any():
                yield _bent_throat(throat, response)
        elif reading.measure == "watched" and site.kind == "toe":
            yield replace(at_toe, method="watched")
        elif reading.measure == "watched":
            own, fat = _plain_face_curve(variants, constant)
            yield Detail("watched", site, basis, place, own, fat / safety)
    if variants["analysis.notch"]:
        yield from _notch_details(variants, readings, constant, toes)


def _bent_throat(throat: Detail, response: Response) -> Detail:
    """Between unequal plates the cross plate bends, which ΔK shows and the force on the throat does not."""
    site, per_k = throat.site, np.maximum(response.throat_per_k, 1e-12)
    opening, sliding = (response.readings.index(Reading(site, mode)) for mode in ("opening", "sliding"))
    return replace(
        throat,
        method="watched",
        site=replace(site, description=f"Between unequal plates the cross plate bends, and the {site.label}"),
        place=opening,
        sliding=sliding,
        strength=throat.strength / per_k,
        cap=throat.cap and Cap(throat.cap.curve, throat.cap.strength / per_k),
    )


def _plain_face_curve(variants: Variants[AnyCase], constant: bool) -> tuple[Curve, Any]:
    """With its class, which is that of the unwelded plate in the toes' family of curves."""
    fatigue = variants.case.fatigue
    if fatigue.curve in ("dnv", "en1993"):
        is_dnv = fatigue.curve == "dnv"
        curve = dnv_plate_curve(fatigue) if is_dnv else class_curve("en1993", DATA["en1993"]["plate_class"], constant)
        return curve, curve.fat
    plate = metal_figure(variants["material.youngs_modulus"], "parent")
    fat = _given_or(variants, "fatigue.parent_fat", np.where(np.isnan(plate), variants["fatigue.fat"], plate))
    return plate_curve(float(np.ravel(fat)[0]), constant), fat


def _given_or(variants: Variants[AnyCase], key: str, usual: Floats) -> Floats:
    return usual if variants[key] is None else variants[key]


def _notch_details(
    variants: Variants[AnyCase], readings: tuple[Reading, ...], constant: bool, toes: dict[Site, Detail]
) -> Iterator[Detail]:
    def on_curve(shape: Callable[[float, bool], Curve], key: str, usual: Floats) -> tuple[Curve, Floats]:
        fat = _given_or(variants, key, usual)
        return shape(float(np.ravel(fat)[0]), constant), fat / variants["fatigue.safety_factor"]

    modulus, thin = variants["material.youngs_modulus"], thinner_plate(variants) < DATA["notch"]["thin_below"]
    usual = np.where(thin, metal_figure(modulus, "thin_notch"), metal_figure(modulus, "notch"))
    notch = on_curve(partial(class_curve, "iiw"), "fatigue.notch_fat", usual)
    parent = on_curve(plate_curve, "fatigue.parent_fat", metal_figure(modulus, "parent"))
    factor = DATA["notch"]["least_factor"]
    for place, reading in enumerate(readings):
        if reading.measure == "notch":
            yield Detail("notch", reading.site, "notch stress", place, *notch)
            if toe := toes.get(reading.site):
                beside = partial(Detail, "notch", reading.site, least_scf=toe.least_scf)
                yield beside(f"{factor:g} × hot-spot stress, the least notch stress", toe.place, *notch, factor)
                yield beside("hot-spot stress in the parent plate", toe.place, *parent)


def _plate_cap(variants: Variants[AnyCase], constant: bool) -> Cap | None:
    """Left out for a metal that is not known, and for a class above the plate's, which is one for a notch stress."""
    fatigue = variants.case.fatigue
    if fatigue.curve == "dnv" and fatigue.class_ != DATA["dnv"]["plate_class"]:
        curve = dnv_plate_curve(fatigue)
        return Cap(curve, curve.fat / variants["fatigue.safety_factor"])
    if fatigue.curve != "iiw":
        return None
    plate = metal_figure(variants["material.youngs_modulus"], "parent")
    plate = np.where(variants["fatigue.fat"] <= plate, plate, NO_CAP)
    if (plate == NO_CAP).all():
        return None
    return Cap(plate_curve(float(plate.min()), constant), plate / variants["fatigue.safety_factor"])
