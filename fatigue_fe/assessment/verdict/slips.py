"""Input that is valid, but is probably not what its author meant."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from fatigue_fe.assessment.case import JointCase, curves_of
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.fatigue.curves import is_metal
from fatigue_fe.fe.model import Material
from fatigue_fe.findings import Finding, finding
from fatigue_fe.joint.sites import Site
from fatigue_fe.records import ROUND_OFF, digits


def unit_slips(lives: Lives) -> Iterator[Finding]:
    """Yield the findings that a load or a material was probably given in another unit."""
    size = np.max([high - low for low, high in lives.service.on_faces.values()], axis=0)
    modulus = lives.case.material.youngs_modulus
    yield finding(
        "load in GPa?",
        (size > 0) & (size < 1),
        "The largest nominal range is only {size:.3g} MPa. If the load is in GPa or strain, give MPa.",
        size=size,
    )
    yield finding(
        "modulus in GPa?",
        modulus < 1000,
        "material.youngs_modulus is {modulus:g} MPa. If that is in GPa, multiply it by 1000.",
        modulus=modulus,
    )
    yield finding(
        "steel's yield for aluminium",
        is_metal(modulus, "aluminium")
        & (lives.case.material.yield_strength == Material.model_fields["yield_strength"].default),
        "The modulus is aluminium's, but material.yield_strength is steel's default. Give that of the welded alloy.",
    )


def input_slips(lives: Lives) -> Iterator[Finding]:
    """Yield the findings that a key is not used, or has a value that was probably not meant."""
    case = lives.case
    modulus = case.material.youngs_modulus
    aluminium = is_metal(modulus, "aluminium")
    required = lives.service.required.get("cycles", np.inf)
    yield finding(
        "fewer cycles required than given",
        required * (1 + ROUND_OFF) < lives.service.cycle_count,
        "fatigue.required_cycles is {required}, but the load as given holds {counted} cycles. "
        "To require the whole of it, use fatigue.required_years or required_repeats.",
        required=lambda variant: digits(lives.service.each(required).item(variant), 6),
        counted=lambda variant: digits(lives.service.cycle_count.item(variant), 6),
    )
    yield finding(
        "unknown metal",
        (modulus >= 1000) & np.logical_not(aluminium | is_metal(modulus, "steel")),
        "material.youngs_modulus, {modulus:g} MPa, is neither steel's nor aluminium's. Check the curve.",
        modulus=modulus,
    )
    yield finding(
        "steel's curve for aluminium",
        aluminium & reduce(np.logical_or, (curves_of(case, toe).is_for_steel() for toe in _toes(lives))),
        "The modulus is aluminium's, but the S-N curve is one for steel. IIW's hot-spot class for aluminium is FAT 40.",
    )
    yield finding(
        "safety factor below 1",
        case.fatigue.safety_factor < 1,
        "fatigue.safety_factor is {factor:g}. It divides the strength, so below 1 it lengthens the life.",
        factor=case.fatigue.safety_factor,
    )
    yield finding(
        "allowable damage above 1",
        case.fatigue.allowable_damage is not None and case.fatigue.allowable_damage > 1,
        "fatigue.allowable_damage is above 1, which lengthens the life. For a design fatigue factor, give its inverse.",
    )
    if lives.joint:
        yield from _joint_slips(lives.joint.case, _toes(lives))
    else:
        thickness = case.thickness_at(lives.damage.details[0].site)
        sentence = "fatigue.thickness is {thickness:g} mm. If that is in metres, give mm."
        yield finding("thickness in metres?", 0 < thickness < 0.5, sentence, thickness=thickness)


def _toes(lives: Lives) -> list[Site]:
    """List the toes that are judged, one of each face. Each face may have a class of its own."""
    return list({one.site.face: one.site for one in lives.damage.details if one.site.kind == "toe"}.values())


def _joint_slips(case: JointCase, toes: list[Site]) -> Iterator[Finding]:
    classes = (case.fatigue_at(toe).fat for toe in toes)
    curves, fat = curves_of(case), reduce(np.maximum, (one for one in classes if one is not None), 0.0)
    yield finding(
        "class above any weld's",
        fat > curves.highest_weld_class,
        "A toe's fat is {fat:g}, above any hot-spot class of a weld. A notch class goes in fatigue.notch_fat.",
        fat=fat,
    )
    yield finding(
        "support not used",
        case.load.support != case.support,
        "load.support is not used in bending, where the left end is held and the right one is free.",
    )
    yield finding(
        "straightening not used",
        case.analysis.straightening and not case.straightens,
        "analysis.straightening has no effect in bending, where there is no axial force. The solve is linear.",
    )
    yield finding(
        "imperfections not checked",
        bool(case.imperfection) and case.fatigue.method == "hot_spot",
        'fatigue.method is "hot_spot", so the design check does not see the imperfections. The notch life does.',
    )
    yield finding(
        "notch life on IIW's curve",
        case.analysis.notch and not curves.has_notch_curve,
        "The notch life is on IIW's notch curve, for air, whatever fatigue.curve and environment say.",
    )

    yield finding(
        "root on IIW's curve",
        case.joint.has_roots and not curves.has_throat_curve,
        "Your own curve is for the toes. The throats are on IIW's, whose class fatigue.root_fat sets.",
    )
    yield finding(
        "root_fat not used",
        case.fatigue.root_fat is not None and not case.joint.has_roots,
        "fatigue.root_fat is not used: no load passes an unfused root in this joint.",
    )
