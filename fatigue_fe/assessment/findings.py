"""Warnings for a life that lies outside what the S-N method covers, and for likely slips in the input."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.assessment.case import JointCase, LifeCase
from fatigue_fe.assessment.damage import Lives, is_proportional
from fatigue_fe.assessment.response import NOTCH_TOLERANCE, TOE_COUNT
from fatigue_fe.fatigue.curves import metal
from fatigue_fe.joint.beam import build_beam
from fatigue_fe.joint.model import TOES
from fatigue_fe.joint.proportions import imperfection_warnings, joint_warnings
from fatigue_fe.records import digits

STRAIGHTENING_MATTERS = 0.05  # change of the largest range
LOW_CYCLE = 1e4
NEAR_BUCKLING = 0.7  # of the buckling load, where a crooked plate's bending has more than trebled


def out_of_range(lives: Lives) -> dict[str, NDArray[np.bool_]]:
    """Which variants pass each limit of the method."""
    strength, (lowest, highest) = lives.variants["material.yield_strength"], lives.load_ends.T
    compression = -lowest / lives.response.buckling
    return {
        "nominal stress above yield": np.maximum(highest, -lowest) > strength,
        "nominal range above 1.5 times yield": highest - lowest > 1.5 * strength,
        "hot-spot range above twice yield": lives.ranges[:, :TOE_COUNT].max(axis=1) > 2 * strength,
        "life below 10 000 cycles": lives.life(lives.worst())["cycles"] < LOW_CYCLE,
        "near buckling": (compression > NEAR_BUCKLING) & (compression < 1),
        "past buckling": compression >= 1,
    }


def life_warnings(lives: Lives) -> Iterator[str]:
    """For a single case."""
    case, (lowest, highest) = lives.variants.case, lives.load_ends[0]
    yielding = f"material.yield_strength, {case.material.yield_strength:g} MPa"
    buckling = f"buckles at about {digits(-lives.response.buckling[0], 3)} MPa, and the load reaches {lowest:.4g} MPa"
    sentences = [
        f"The nominal stress reaches {max(highest, lowest, key=abs):.4g} MPa, above {yielding}. "
        "The load is a stress in MPa: if it is a force in newtons, divide it by the section's area.",
        (
            f"The nominal range, {highest - lowest:.4g} MPa, is more than 1.5 times {yielding}. "
            "The S-N curves do not hold."
        ),
        f"The hot-spot range, {lives.ranges[0, :TOE_COUNT].max():.4g} MPa, is more than twice {yielding}. "
        "The S-N curves do not hold.",
        "The life is below 10 000 cycles. The S-N curves do not hold for low-cycle fatigue.",
        f"The load is near buckling: the joint {buckling}. The stress is very sensitive to lengths and supports.",
        (
            f"The joint {buckling}. This linear result does not hold: "
            "set analysis.straightening = true, or lower the load."
        ),
    ]
    yield from (text for text, flags in zip(sentences, out_of_range(lives).values(), strict=True) if flags[0])
    yield from lives.loading.warnings
    if 0 < highest - lowest < 1:
        yield (
            f"The largest nominal range is only {highest - lowest:.3g} MPa. If the load is in GPa or strain, give MPa."
        )
    if lives.loading.by_ranges and case.load.mean is None and not is_proportional(case):
        yield "The load is given by ranges and the life depends on its level, which is taken as 0. Give load.mean."
    yield from _input_slips(case)


def _input_slips(case: JointCase | LifeCase) -> Iterator[str]:
    material, fatigue = case.material, case.fatigue
    kind = metal(material.youngs_modulus)
    if material.youngs_modulus < 1000:
        yield f"material.youngs_modulus is {material.youngs_modulus:g} MPa. If that is in GPa, multiply it by 1000."
    elif kind is None:
        yield (
            f"material.youngs_modulus, {material.youngs_modulus:g} MPa, is neither steel's nor aluminium's. "
            "Check the curve."
        )
    elif kind == "aluminium" and (
        fatigue.curve in ("dnv", "en1993") or (fatigue.curve == "iiw" and (fatigue.fat or 0) > 50)
    ):
        yield (
            "The modulus is aluminium's, but the S-N curve is one for steel. "
            "IIW's hot-spot class for aluminium is FAT 40."
        )
    if kind == "aluminium" and material.yield_strength == type(material)().yield_strength:
        yield (
            "The modulus is aluminium's, but material.yield_strength is steel's default. Give that of the welded alloy."
        )
    if fatigue.safety_factor < 1:
        yield (
            f"fatigue.safety_factor is {fatigue.safety_factor:g}. "
            "It divides the strength, so below 1 it lengthens the life."
        )
    if (fatigue.allowable_damage or 0) > 1:
        yield (
            "fatigue.allowable_damage is above 1, which lengthens the life. "
            "For a design fatigue factor, give its inverse."
        )
    if isinstance(case, LifeCase):
        if case.fatigue.thickness is not None and case.fatigue.thickness < 0.5:
            yield f"fatigue.thickness is {case.fatigue.thickness:g} mm. If that is in metres, give mm."
    elif fatigue.curve in ("iiw", "en1993") and (fatigue.fat or 0) > 125:
        yield (
            f"fatigue.fat is {fatigue.fat:g}, above any hot-spot class of a weld. "
            "A notch class goes in fatigue.notch_fat."
        )


def case_warnings(lives: Lives) -> Iterator[str]:
    """All the warnings for a single joint."""
    case = lives.variants.case
    assert isinstance(case, JointCase)
    tolerances = {"hot-spot": case.analysis.tolerance, "notch": NOTCH_TOLERANCE}
    for (name, tolerance), error in zip(tolerances.items(), lives.response.errors[0], strict=True):
        if error > tolerance:
            yield (
                f"The tolerance was not met: on the finest mesh the {name} stress has an estimated error of "
                f"{100 * error:.2g} %, against {100 * tolerance:.2g} %."
            )
    yield from life_warnings(lives)
    yield from straightening_warnings(lives)
    yield from joint_warnings(case.joint, case.misalignment, case.outlines()[0])
    yield from imperfection_warnings(case.imperfection, case.toe_radius, case.joint.thinner)
    if case.load.support != case.support:
        yield "load.support is not used in bending, where the left end is held and the right one is free."
    if case.imperfection and case.fatigue.method == "hot_spot":
        yield 'fatigue.method is "hot_spot", so the design check does not see the imperfections. The notch life does.'
    if case.analysis.notch and case.fatigue.curve != "iiw":
        yield "The notch life is on IIW's notch curve, for air, whatever fatigue.curve and environment say."


def straightening_warnings(lives: Lives) -> Iterator[str]:
    case, (lowest, highest) = lives.variants.case, lives.load_ends[0]
    assert isinstance(case, JointCase)
    if case.support is None:
        if case.analysis.straightening:
            yield "analysis.straightening has no effect in bending, where there is no axial force. The solve is linear."
        return
    beam = build_beam(case.outlines()[0], case.material.plate_modulus, case.support)
    if highest == lowest or -lowest >= beam.buckling_stress:
        return
    ends = lives.stress_ends[0, :TOE_COUNT]
    if not case.straightens:
        straightened = ends + beam.straightening(lives.load_ends[0])
        change = np.ptp(straightened, axis=1).max() / np.ptp(ends, axis=1).max() - 1
        if abs(change) > STRAIGHTENING_MATTERS:
            verb, side = ("raise", "unsafe") if change > 0 else ("lower", "safe")
            yield (
                f"Straightening would {verb} the largest hot-spot range by about {100 * abs(change):.0f} %, so this "
                f"linear result errs on the {side} side. Set analysis.straightening = true."
            )
        return
    # The beam gives the shape of each toe's path between the two solved ends.
    bow = beam.straightening(np.linspace(lowest, highest, 25))
    along = np.linspace(0, 1, 25)
    paths = bow + (ends[:, :1] - bow[:, :1]) * (1 - along) + (ends[:, 1:] - bow[:, -1:]) * along
    hidden = np.ptp(paths, axis=1) - np.ptp(ends, axis=1) > 0.02 * np.ptp(ends, axis=1).max()
    if hidden.any():
        names = " and ".join(np.array(TOES)[hidden])
        yield (
            f"The stress turns back within the cycle, so the true range is larger than the difference between its "
            f"ends at {names}. Do not rely on the life given for such a toe."
        )
