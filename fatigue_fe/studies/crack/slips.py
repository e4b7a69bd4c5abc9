"""What a case states and its crack's growth does not use, and likely slips of unit."""

from collections.abc import Iterator

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.findings import Finding, finding
from fatigue_fe.fracture.laws import ROOT_METRE
from fatigue_fe.fracture.model import OwnLaw
from fatigue_fe.studies.crack.shapes import CrackShape

LEAST_TOUGHNESS, LEAST_THRESHOLD = 300, 15  # N/mm^1.5; less is likely in MPa√m


def case_findings(case: JointCase, shape: CrackShape) -> Iterator[Finding]:
    """Yield the findings about the case itself, which hold at any depth of its crack."""
    crack, fatigue, fracture = shape.crack, case.fatigue, case.fracture
    yield finding(
        "safety factor on the growth",
        fatigue.safety_factor != 1,
        f"fatigue.safety_factor, {fatigue.safety_factor:g}, multiplies the ΔK that drives the crack. "
        "The ΔK that is reported is without it.",
    )
    unused = [f"fatigue.{name}" for name in fatigue.given("least_scf", "treatment")]
    if fatigue.residual_stress != "high":
        unused.append("fatigue.residual_stress")
    yield finding(
        "not used for a crack",
        bool(unused),
        f"The crack's growth does not use {' or '.join(unused)}. The other sites do.",
    )
    yield finding(
        "other flaws not in K",
        len(case.imperfection) > bool(shape.place.undercut),
        "The stress intensity leaves out pores, and undercuts that the crack does not start in. Those in its section "
        "count as lost metal. If one may merge with the crack, give a crack that spans both.",
    )
    threshold = crack.law.threshold if isinstance(crack.law, OwnLaw) else 0
    for name, value, least in (
        ("crack.toughness", crack.toughness or 0, LEAST_TOUGHNESS),
        ("fracture.toughness", (fracture.toughness or 0) if fracture else 0, LEAST_TOUGHNESS),
        ("crack.law.threshold", threshold, LEAST_THRESHOLD),
    ):
        yield finding(
            "stress intensity in metres?",
            0 < value < least,
            f"{name} is read as {value:g} N/mm^1.5. If it is in MPa√m, write {ROOT_METRE * value:.4g}.",
        )
