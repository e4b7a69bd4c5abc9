"""Which kind of crack a case describes, and where it lies."""

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import Assessment
from fatigue_fe.joint import cracks
from fatigue_fe.studies.crack.several_tips import BuriedCrack, RootCracks
from fatigue_fe.studies.crack.shapes import CrackShape, HalfEllipse, LongCrack, surface_place


def shape_of(assessment: Assessment, case: JointCase) -> CrackShape:
    """Choose the kind of crack that a case describes, and place it in the joint that was assessed without it."""
    outline, crack = assessment.result.input.outlines()[0], case.crack
    assert crack
    if crack.at == "root":
        return RootCracks(assessment, crack)
    if crack.at == "inside":
        place = cracks.inside(outline, complex(crack.x or 0, crack.y or 0), stays_in_section=case.fracture is not None)
    else:
        place = surface_place(outline, crack)
    place = cracks.among_flaws(place, outline, case.imperfection, case.toe_radius)
    if crack.at == "inside":
        return BuriedCrack(assessment, crack, place)
    return HalfEllipse(assessment, crack, place, crack.length) if crack.length else LongCrack(assessment, crack, place)
