"""Pairing each stress that the solver read with the S-N curve that judges it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from fatigue_fe.arrays import Each, Where
from fatigue_fe.assessment.case import JointCase, curves_of
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.fatigue.curves import DATA, Curve, RatedCurve, class_curve, metal_figure, plate_curve
from fatigue_fe.fatigue.treatments import forfeits
from fatigue_fe.joint.sites import MEASURE_NAMES, READ_OUTS, Reading, Site


class Method(Enum):
    """How a detail is judged. Only the first two can set the life; the others give a doubt about it."""

    HOT_SPOT = "hot_spot"  # the hot-spot stress at a toe, and the throat stress at a root
    NOTCH = "notch"
    WATCHED = "watched"  # a place that should never govern, such as the plain face under a stiffener
    AS_WELDED = "as welded"  # a peened toe without its peening, in case the mean stress that was not given is high
    LINEARISED = "linearised"  # a toe's through-thickness stress, in case a short taper unloads its read-out points


@dataclass(frozen=True)
class Treatment:
    """The grinding, TIG dressing or peening of one toe."""

    name: str  # "ground", "tig", or "hfmi" for peening
    as_welded: Each  # the toe's FAT class without it
    forfeits: dict[str, Where]  # each cause for which it earns nothing, and where that holds


@dataclass(frozen=True)
class Detail:
    """One stress at one site, with the S-N curve that judges it. A site can have several."""

    method: Method
    site: Site
    basis: str  # the stress, in words for the result
    index: int  # of that stress, among the response's readings
    curve: Curve
    strength: Each  # MPa at 2e6 cycles, after thickness and safety factor
    residual_stress: str  # below "high", the mean stress counts
    multiplier: Each = 1.0  # on the range
    cap: RatedCurve | None = None  # the unwelded plate's curve; no cycle does less damage than on that
    least_scf: Each | None = None  # the membrane part is at least this many times the nominal one
    treatment: Treatment | None = None
    always_checked: bool = False  # under the notch method too, which does not see a one-sided root's flaws
    sliding_index: int | None = None  # of K_II, where `index` is that of K_I and their ΔK is judged
    bending_weight: Each = 1.0  # on the part of the stress that load.bending gives


def list_details(service: ServiceLoad, response: Response) -> Iterator[Detail]:
    """Yield the details of every reading of a response. The toes' hot-spot stresses come first."""
    toes = {}
    for index, reading in enumerate(response.readings):
        detail = _on_the_toes_curve(service, reading, index)
        if reading.measure == "hot_spot":
            toe = replace(detail, least_scf=service.case.fatigue.least_scf, treatment=_treatment(service, reading.site))
            toes[reading.site] = toe
            yield replace(toe, always_checked=bool(service.joint and service.joint.case.is_one_sided(reading.site)))
            is_peened = toe.treatment and toe.treatment.name == "hfmi"
            if is_peened and service.lacks_mean and service.case.method != "notch":
                yield replace(toe, method=Method.AS_WELDED, treatment=None)
        elif service.joint:
            yield from _beside_the_toes(detail, reading, toes.get(reading.site), service.joint.case, response)


def _beside_the_toes(
    detail: Detail, reading: Reading, toe: Detail | None, case: JointCase, response: Response
) -> Iterator[Detail]:
    """Yield the details of a reading that is not a toe's hot-spot stress. `toe` is the hot-spot detail at its site.

    A stress intensity has no detail of its own.
    """
    if reading.measure == "throat":
        throat = _throat(detail, case)
        yield throat
        if response.throat_per_k.any():
            yield _throat_by_intensity(throat, response)
    elif reading.measure == "watched":
        watched = replace(detail, method=Method.WATCHED)
        yield watched if reading.site.kind == "toe" else _plain_face(watched, case)
    elif reading.measure == "linearised" and toe:
        doubted = case.joint.short_taper(reading.site, READ_OUTS[case.analysis.read_out])
        is_judged = case.method != "notch" or case.is_one_sided(reading.site)  # by its hot-spot stress
        if np.any(doubted) and is_judged:  # a variant with no short taper gets no range
            yield replace(toe, method=Method.LINEARISED, index=detail.index, multiplier=np.where(doubted, 1.0, 0.0))
    elif reading.measure == "notch":
        # A notch may be read at several points, and its toe's two further checks go with the first, whose aim is 0.
        yield from _at_notch(detail, None if reading.aim else toe, case)


def _on_the_toes_curve(service: ServiceLoad, reading: Reading, index: int) -> Detail:
    """Make the detail of a reading on its site's curve for toes, which every other detail starts from."""
    case, site = service.case, reading.site
    curves = curves_of(case, site)
    toe = curves.toe(case.thickness_at(site), site.thickness_exponent)
    basis = MEASURE_NAMES[reading.measure] if service.joint else "nominal stress × scf"
    residual_stress = case.fatigue.residual_stress
    return Detail(Method.HOT_SPOT, site, basis, index, toe.curve, toe.strength, residual_stress, cap=curves.cap())


def _treatment(service: ServiceLoad, site: Site) -> Treatment | None:
    case, fatigue = service.case, service.case.fatigue_at(site)
    if not (name := fatigue.treated) or fatigue.fat is None:
        return None
    lowest, highest = service.on_faces[site.face]
    causes = forfeits(name, lowest, highest, case.material.yield_strength, case.thickness_at(site))
    return Treatment(name, fatigue.fat, causes)


def _throat(detail: Detail, case: JointCase) -> Detail:
    throat = curves_of(case, detail.site).throat(case.thickness_at(detail.site), case.fatigue.root_fat)
    return replace(detail, curve=throat.curve, strength=throat.strength)


def _throat_by_intensity(throat: Detail, response: Response) -> Detail:
    """Judge a throat by its ΔK too, on the throat's curve converted to ΔK.

    Between unequal plates the cross plate bends, which ΔK shows and the force on the throat does not.
    `per_k` is the throat stress that goes with a ΔK of 1 between equal plates. Bending has its own.
    """
    per_k, per_k_in_bending = np.maximum(response.throat_per_k, 1e-12).T
    opening, sliding = (response.readings.index(Reading(throat.site, mode)) for mode in ("opening", "sliding"))
    description = f"Between unequal plates the cross plate bends, and the {throat.site.label}"
    watched = replace(throat, method=Method.WATCHED, site=replace(throat.site, description=description))
    cap = throat.cap and RatedCurve(throat.cap.curve, throat.cap.strength / per_k)
    by_intensity = replace(watched, index=opening, sliding_index=sliding, bending_weight=per_k_in_bending / per_k)
    return replace(by_intensity, strength=throat.strength / per_k, cap=cap)


def _plain_face(detail: Detail, case: JointCase) -> Detail:
    plate = curves_of(case, detail.site).plain_face(case.fatigue.parent_fat)
    return replace(detail, curve=plate.curve, strength=plate.strength, cap=None)


def _at_notch(detail: Detail, toe: Detail | None, case: JointCase) -> Iterator[Detail]:
    """Yield the notch stress on IIW's notch curve, and for a toe the two further checks that IIW asks for.

    A mild notch still counts as a least multiple of the hot-spot stress, and the plate beside it must last too.
    """
    fatigue, modulus, constant = case.fatigue, case.material.youngs_modulus, case.load.form == "max"
    is_thin = case.joint.thickness_of("thinner") < DATA["notch"]["thin_below"]
    usual = np.where(is_thin, metal_figure(modulus, "thin_notch"), metal_figure(modulus, "notch"))
    fat = usual if fatigue.notch_fat is None else fatigue.notch_fat
    curve, strength = class_curve("iiw", fat, constant), fat / fatigue.safety_factor
    notch = replace(detail, method=Method.NOTCH, curve=curve, strength=strength, cap=None)
    yield notch
    if toe:
        beside, factor = replace(notch, index=toe.index, least_scf=toe.least_scf), DATA["notch"]["least_factor"]
        yield replace(beside, basis=f"{factor:g} × hot-spot stress, the least notch stress", multiplier=factor)
        fat = metal_figure(modulus, "parent") if fatigue.parent_fat is None else fatigue.parent_fat
        curve, strength = plate_curve(fat, constant), fat / fatigue.safety_factor
        yield replace(beside, basis="hot-spot stress in the parent plate", curve=curve, strength=strength)
