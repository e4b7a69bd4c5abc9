"""Which of the figures that one result rests on are unconfirmed, or only weakly. The manual's table weighs them all."""

from collections.abc import Iterable, Iterator

from fatigue_fe.assessment.case import AnyCase, JointCase, curves_of
from fatigue_fe.fatigue.curves import DATA, metal


def unconfirmed(figures: Iterable[str]) -> str:
    """Write the sentence that asks the reader to check these figures, or says that all are confirmed."""
    if names := "; ".join(figures):
        return f"Check these figures against the standard in force, for they are not confirmed: {names}."
    return "The standards' figures that this result rests on are confirmed at second hand, against other programs."


def of_life(case: AnyCase) -> Iterator[str]:
    """Yield the names of the unconfirmed figures that an S-N life of this case rests on."""
    fatigue, curves = case.fatigue, curves_of(case)
    thickness = case.joint.thinner + case.joint.step if isinstance(case, JointCase) else case.fatigue.thickness or 0
    has_usual_throat = isinstance(case, JointCase) and case.joint.has_roots and case.fatigue.root_fat is None
    yield from curves.unconfirmed(thickness, has_usual_throat)
    if fatigue.residual_stress != "high":
        yield f"IIW's mean stress factor for {fatigue.residual_stress} residual stress"
    if fatigue.least_scf:
        yield f"the least SCF of {fatigue.least_scf:g}"
    if fatigue.treated:
        yield "the classes of treated toes, and their conditions"
    if isinstance(case, JointCase):
        if case.joint.root_side != "both-sides":
            yield "the class of a root that is welded from one side"
        yield from case.joint.unconfirmed
        if case.analysis.notch:
            yield f"the least notch stress of {DATA['notch']['least_factor']:g} times the hot-spot stress"
    yield from of_load(case)


def of_crack(case: JointCase) -> Iterator[str]:
    """Yield the names of the unconfirmed figures that this case's crack growth and fracture check rest on."""
    assert case.crack
    if case.crack.law == "iiw" and metal(case.material.youngs_modulus) == "aluminium":
        yield "IIW's growth law for aluminium"
    if fracture := case.fracture:
        yield "BS 7910's ρ above χ = 5.2, and its reference stress for a pinned long crack"
        if case.crack.length and case.shell_buckling_stress:
            yield "Kastner's reference stress for a crack in a tube"
        if fracture.yielding == "plateau":
            yield "its drop at a yield plateau"
        if fracture.charpy:
            yield "its upper shelf for a Charpy energy"
    if case.fatigue.environment in ("cathodic", "corrosive"):
        yield "BS 7910's growth law for sea water"
    if case.crack.law == "bs7910":
        yield "BS 7910's constants for the mean + 2σ"
    yield from of_load(case)


def of_load(case: AnyCase) -> Iterator[str]:
    """Yield the names of the unconfirmed figures that this case's wave loads rest on."""
    seas = [part.waves for part in case.load.forms if part.waves]
    if any(waves.transfer is None for waves in seas):
        yield "Jensen and Mansour's wave moment"
    if any(waves.scatter == "north-atlantic-2022" for waves in seas):
        yield "the spectrum and spreading of IACS Rec. 34, Rev. 2"
