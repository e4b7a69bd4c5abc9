"""Which plates, misalignments and imperfections are refused, and which deserve a warning, in any kind of joint."""

from collections.abc import Iterator, Sequence

import numpy as np

from fatigue_fe.arrays import Each
from fatigue_fe.findings import Finding, finding
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.model import Imperfection, Joint, Measures, Misalignment, Plate

# In thicknesses. Round-off in the solve grows with the fourth power of the length.
LONGEST_PLATE = 1000
LARGEST_THICKNESS_RATIO = 10
LARGEST_BOW = 0.05  # of the plate's length
# An end's disturbance decays as exp(-4.2 x/t): to about 0.2 % of itself over this many thicknesses.
CLEAR_OF_END = 1.5


RADIANS, METRES = "angle in radians?", "eccentricity in metres?"
UNIT_SLIPS = {"misalignment.angle": RADIANS, "misalignment.eccentricity": METRES}


def refuse_bad_plates(joint: Joint, misalignment: Misalignment) -> None:
    """Refuse plates that are too unequal, long, bowed or kinked, or that do not overlap."""
    thinner = joint.thinner
    for side, plate in (("left", joint.left), ("right", joint.right)):
        if plate.thickness > LARGEST_THICKNESS_RATIO * thinner:
            raise InputError.about(
                f"joint.{side}.thickness",
                f"is {plate.thickness:g} mm against {thinner:g} mm. "
                f"The limit is {LARGEST_THICKNESS_RATIO} to 1; give both in mm.",
            )
        if plate.length > LONGEST_PLATE * plate.thickness:
            raise InputError.about(
                f"joint.{side}.length",
                f"is {plate.length / plate.thickness:.0f} thicknesses, and the limit is "
                f"{LONGEST_PLATE}. Give the distance to the nearest support, with the thickness in mm.",
            )
    for side, bow in (("left", misalignment.left_bow), ("right", misalignment.right_bow)):
        largest_bow = LARGEST_BOW * getattr(joint, side).length
        if abs(bow) > largest_bow:
            raise InputError.about(f"misalignment.{side}_bow", f"is {bow:g} mm. Keep it within {largest_bow:g} mm.")
    if abs(misalignment.angle) > 60:
        fault = f"makes a kink of {misalignment.angle:.0f}°. Give it and its line in mm."
        raise InputError.about("misalignment.peaking", fault)
    least, most = joint.overlap_range
    if least < most and not least < misalignment.eccentricity < most:
        raise InputError.about(
            "misalignment.eccentricity",
            f"is {misalignment.eccentricity:g} mm, so the plates no longer overlap. "
            f"Keep it between {least:g} and {most:g} mm.",
        )


def plate_findings(joint: Joint, misalignment: Misalignment, typed: Measures) -> Iterator[Finding]:
    """Yield the doubts about the plates' thickness and misalignment, most of them likely slips of unit."""
    thinner, thicker = joint.thickness_of("thinner"), np.maximum(joint.left.thickness, joint.right.thickness)
    angle, offset = misalignment.angle, misalignment.eccentricity
    message = "The plate is {t:g} mm thick. If that is in metres, give every length in mm."
    yield finding("plate in metres?", thinner < 0.5, message, t=thinner)
    yield finding(
        "thickness outside 3 to 100 mm",
        (thinner >= 0.5) & ((thinner < 3) | (thicker > 100)),
        "The method is verified on plates from 3 to 100 mm thick, and this joint is outside that. Are all in mm?",
    )
    yield finding(
        "angle above 5 degrees",
        (abs(angle) > 5) & (not joint.angle_is_design),
        "The angle of the kink is {angle:.3g}°, far more than welding distortion. "
        "It is the kink between the plates, not the groove's bevel or the bead's flank.",
        angle=angle,
    )
    if typed.straight_edge is not None:
        yield finding(
            "straight edge too long",
            typed.straight_edge / 2 > np.minimum(joint.left.length, joint.right.length),
            "misalignment.straight_edge, {edge:g} mm, would reach past a support. It is taken to end there, which "
            "gives a kink of {angle:.3g}°. Measure between the supports, or check the plates' lengths.",
            edge=typed.straight_edge,
            angle=angle,
        )
    yield finding(
        RADIANS,
        (angle != 0) & (abs(angle) < 0.06) & (typed.angle is not None),
        "misalignment.angle is read as {angle:g}°. If it is in radians, write {degrees:.3g}.",
        angle=angle,
        degrees=np.degrees(angle),
    )
    yield finding(
        METRES,
        (offset != 0) & (abs(offset) < 0.005) & (thinner >= 0.5) & (typed.heights is None),
        "misalignment.eccentricity is read as {offset:g} mm. If it is in metres, give mm.",
        offset=offset,
    )


def near_end(plate: Plate, side: str, read_out: Each) -> Finding:
    """Give the finding that a plate's end is near enough to a read-out point to disturb its stress.

    `read_out` is the distance from x = 0 to that plate's farthest read-out point.
    """
    clear, wanted = plate.length - read_out, CLEAR_OF_END * plate.thickness
    return finding(
        "end near a read-out point",
        clear < wanted,
        "The {side} end is only {clear:.3g} mm past a read-out point, and disturbs the stress there. "
        "Lengthen joint.{side}.length by {more:.3g} mm or more.",
        side=side,
        clear=clear,
        more=wanted - clear,
    )


def imperfection_findings(flaws: Sequence[Imperfection], thinner: Each, toe_radius: Each) -> Iterator[Finding]:
    """Yield the doubts about pores and undercuts for which the notch method is not validated."""
    yield finding(
        "pore as a channel",
        any(flaw.type == "pore" for flaw in flaws),
        "A pore is taken as a channel along the weld. That trebles the stress, where a round pore about doubles it. "
        "The notch curve has not been validated for pores: take that life as a guide.",
    )
    for name, flaw in ((f"imperfection.{index}", flaw) for index, flaw in enumerate(flaws)):
        if (radius := flaw.radius) is not None:
            yield finding(
                "undercut radius not validated",
                radius != toe_radius,
                "{name}.radius is {radius:g} mm, but the notch curve is validated for {valid:g} mm only. "
                "The notch life may err on the {side} side.",
                name=name,
                radius=radius,
                valid=toe_radius,
                side=np.where(radius > toe_radius, "unsafe", "safe"),
            )
        if (depth := flaw.depth) is not None:
            yield finding(
                "deep undercut",
                depth > np.minimum(1.0, 0.1 * thinner),
                "{name}.depth is more than 1 mm or a tenth of the plate. The notch method has not "
                "been validated for so deep an undercut: assess it as a crack.",
                name=name,
            )
