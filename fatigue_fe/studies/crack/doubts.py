"""What could make a crack's life shorter than it is reckoned, and what of the case it leaves out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.findings import list_findings
from fatigue_fe.assessment.second_order import bowed_response, buckling_findings, is_stable
from fatigue_fe.assessment.slips import unit_slips
from fatigue_fe.findings import Finding, finding
from fatigue_fe.fracture.ellipse import ROUNDEST
from fatigue_fe.fracture.laws import ROOT_METRE
from fatigue_fe.fracture.model import OwnLaw
from fatigue_fe.joint.proportions import plate_findings
from fatigue_fe.studies.crack.driving import Driving
from fatigue_fe.studies.crack.shapes import Course, Shape

K_TOLERANCE = 0.006
STRAIGHTENING_MATTERS = 1.05
LEAST_TOUGHNESS, LEAST_THRESHOLD = 300, 15  # N/mm^1.5; less is likely in MPa√m


def crack_findings(case: JointCase, shape: Shape, course: Course, driving: Driving) -> Iterator[Finding]:
    """`case` is as it was given. A doubt's damage is 1 over the repeats that would be left, times Miner's allowance."""
    lives, growth = shape.assessment.lives, course.growth

    def damage_of(repeats: float) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return lives.variants["fatigue.allowable_damage"] / np.array([repeats])

    def driven_harder(factor: float) -> np.ndarray:
        if factor <= 1:
            return np.zeros(1)
        return damage_of(shape.grown(growth.extents[0], course.terms, driving.times(factor)).life)

    yield finding(
        "tolerance not met",
        course.error > K_TOLERANCE,
        f"The stress intensity has an estimated error of {100 * course.error:.2g} %, against {100 * K_TOLERANCE:g} %.",
        damage=lambda: driven_harder(1 + course.error if course.error > K_TOLERANCE else 1),
    )
    stresses = np.array([shape.ligament_stress(extents, driving) for extents in growth.extents])
    if (yielded := stresses >= (strength := case.material.yield_strength)).any():
        last = int(yielded.argmax())
        depths = [shape.depth_of(extents) for extents in growth.extents]
        near = slice(max(last - 1, 0), last + 1)
        depth, repeats = (float(np.interp(strength, stresses[near], along[near])) for along in (depths, growth.repeats))
        yield finding(
            "ligament yields",
            True,
            f"What is left of the section yields at the highest load from a depth of {depth:.3g} mm, and K no longer "
            "describes the crack. End the growth there with crack.final_depth, or have its fracture assessed.",
            damage=lambda: damage_of(repeats),
        )
    yield from buckling_findings(lives, case)
    factor = _straightening_factor(shape)
    yield finding(
        "straightening would raise the stress",
        factor > STRAIGHTENING_MATTERS,
        f"Straightening would raise the stress at the crack by about {100 * (factor - 1):.2g} %, so this linear result "
        "errs on the unsafe side. Set analysis.straightening = true.",
        damage=lambda: driven_harder(factor),
    )
    yield finding(
        "crack too round",
        shape.crack.length is not None and (growth.extents[:, 0] > ROUNDEST * (1 + 1e-9) * growth.extents[:, -1]).any(),
        "The crack grows deeper than it is long, past the range of its formulas. It is taken to be that long.",
    )
    yield from (one for one in list_findings(lives) if one.code == "nominal stress above yield")
    yield from lives.loading.findings
    yield from unit_slips(lives)
    yield from plate_findings(lives.variants)
    yield from _about_the_case(case, shape)


def _straightening_factor(shape: Shape) -> float:
    """By the beam's estimate: at the toe nearest to a surface crack, or else at the worst."""
    lives, case = shape.assessment.lives, shape.assessment.result.input
    if (
        case.support is None
        or case.straightens
        or not (stable := is_stable(lives)).all()
        or not lives.hot_spot_range[0]
    ):
        return 1.0
    bowed = replace(lives, response=bowed_response(lives.response, lives.loads.ends, stable))
    ends = lives.loads.ends.T[..., None]
    ranges = np.array([np.ptp(bowed.response.extremes(ends[0], ends[1], place)) for place in lives.toes])
    linear, largest = lives.ranges[0, lives.toes], lives.hot_spot_range[0]
    if len(shape.place.paths) > 1:
        return max(1.0, 1 + float((ranges - linear).max() / largest))
    toes, path = case.outlines()[0].toes, shape.place.paths[0]
    near = int(np.argmin([abs(toe.point - path.origin) for toe in toes]))
    own, change = linear[near], ranges[near] - linear[near]
    if (toes[near].air / path.direction).real > 0:  # a plain face, which bends the other way
        own, change = max(2 * float(np.ptp(ends)) - own, 0), abs(change)
    return max(1.0, 1 + float(change / max(own, 0.1 * largest)))


def _about_the_case(case: JointCase, shape: Shape) -> Iterator[Finding]:
    crack, fatigue = shape.crack, case.fatigue
    yield finding(
        "safety factor on the growth",
        fatigue.safety_factor != 1,
        f"fatigue.safety_factor, {fatigue.safety_factor:g}, multiplies the ΔK that drives the crack. "
        "The ΔK that is reported is without it.",
    )
    unused = [f"fatigue.{name}" for name in fatigue.given("least_scf", "treatment")]
    unused += ["imperfection"] * bool(case.imperfection) + ["fatigue.residual_stress"] * (
        fatigue.residual_stress != "high"
    )
    yield finding("not used for a crack", bool(unused), f"Crack growth leaves out {', '.join(unused)}.")
    yield finding(
        "law for air",
        fatigue.environment in ("cathodic", "corrosive") and not isinstance(crack.law, OwnLaw),
        "The growth law is for air, whatever fatigue.environment says. A crack grows faster in sea water: "
        "give your own crack.law.",
    )
    threshold = crack.law.threshold if isinstance(crack.law, OwnLaw) else 0
    for name, value, least in (
        ("toughness", crack.toughness or 0, LEAST_TOUGHNESS),
        ("law.threshold", threshold, LEAST_THRESHOLD),
    ):
        yield finding(
            "stress intensity in metres?",
            0 < value < least,
            f"crack.{name} is read as {value:g} N/mm^1.5. If it is in MPa√m, write {ROOT_METRE * value:.4g}.",
        )
