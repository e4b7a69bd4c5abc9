"""What could make a crack's life shorter than it is reckoned, and what of the case it leaves out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import GrowthCase, JointCase, allowable_damage
from fatigue_fe.assessment.damage.lives import compute_lives
from fatigue_fe.assessment.verdict.findings import list_findings, unknown_misalignment
from fatigue_fe.assessment.verdict.life_record import report_life
from fatigue_fe.assessment.verdict.second_order import is_stable
from fatigue_fe.assessment.verdict.weighing import damage_at_worst
from fatigue_fe.findings import Finding, finding, remark
from fatigue_fe.fracture.ellipse import ROUNDEST
from fatigue_fe.fracture.laws import ROOT_METRE
from fatigue_fe.fracture.model import Fracture, OwnLaw
from fatigue_fe.joint.sites import FACES, Site
from fatigue_fe.records import digits
from fatigue_fe.studies.crack.fracture import FractureAssessment, assess_fracture
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.shapes import CrackShape, GrowthHistory
from fatigue_fe.studies.crack.straightening import StraighteningEstimate

K_TOLERANCE = 0.006
STRAIGHTENING_MATTERS = 0.86  # of the life: about 5 % of the stress
LEAST_TOUGHNESS, LEAST_THRESHOLD = 300, 15  # N/mm^1.5; less is likely in MPa√m
OF_THE_STAND_IN = ("root on IIW's curve", "root_fat not used")
NOT_JUDGED = remark(
    "other sites not judged", "The sites with no crack are not judged. For that, give their S-N curves, as for `run`."
)


@dataclass(frozen=True)
class AssessedCrack:
    """One crack to its end, with all that is in doubt about it."""

    history: GrowthHistory
    fracture_check: FractureAssessment | None
    findings: list[Finding]
    least_life: float  # in repeats of the load, with every doubt at its worst


class CrackAssessor:
    """The one list of findings, for the sites that have no crack, and then the crack's own."""

    def __init__(self, shape: CrackShape, growth_rates: GrowthRates, case: GrowthCase) -> None:
        self._fracture, has_curves = case.fracture, case.has_curves
        self._shape, self._growth_rates, self._case = shape, growth_rates, shape.assessment.result.input
        self._others = lives = compute_lives(
            shape.assessment.lives.service, shape.assessment.lives.response, shape.excused
        )
        can_bow = self._case.can_buckle and not self._case.straightens and np.ptp(lives.service.ends) > 0
        self._straightened = StraighteningEstimate(shape, growth_rates) if can_bow and is_stable(lives).all() else None
        self._has_curves, self._common = has_curves, list(self._of_any_course())
        if not has_curves:
            self._common = [one for one in self._common if one.code not in OF_THE_STAND_IN] + [NOT_JUDGED]

    def damage_of(self, repeats: float) -> Floats:
        """The Miner's sum that gives this life, over the design factor."""
        fatigue = self._case.fatigue
        with np.errstate(divide="ignore"):
            return allowable_damage(fatigue, self._case.load) * (fatigue.design_factor or 1) / np.array([repeats])

    def assessed(self, depth: float, shape: CrackShape | None = None) -> AssessedCrack:
        """A crack of this depth, in the proportions of the one that was found, or of `shape`."""
        shape = shape or self._shape
        history = shape.history(depth, self._growth_rates)
        fracture_check = assess_fracture(self._fracture, shape, history, self._growth_rates) if self._fracture else None
        history = replace(history, growth=fracture_check.ended(history.growth)) if fracture_check else history
        findings = [
            *self._of_growth(shape, history, fracture_check),
            *[self._other_sites(history)] * self._has_curves,
            *self._common,
        ]
        worst = damage_at_worst(self.damage_of(history.growth.life), findings).item()
        return AssessedCrack(history, fracture_check, findings, self.damage_of(worst).item())

    def _of_any_course(self) -> Iterator[Finding]:
        lives = self._others
        assert lives.joint
        perfect = unknown_misalignment(lives.joint, True, ": fatigue.least_scf does not stand in for it at a crack.")
        for found in list_findings(lives):
            if found.code == "no mean given" and (self._shape.crack.toughness or self._fracture):
                found = replace(found, where=lives.service.lacks_mean)
            yield perfect if found.code == perfect.code else replace(found, damage=found.damage and cache(found.damage))
        yield from _about_the_case(self._case, self._shape, self._fracture)

    def _other_sites(self, history: GrowthHistory) -> Finding:
        lives = self._others
        return finding(
            "another site fails first",
            lives.damage.largest() > self.damage_of(history.growth.life),
            "With no crack of its own, {place} fails before this crack does, at about {cycles} cycles.",
            damage=lambda: lives.damage.largest(),
            place=lambda _: report_life(lives).place,
            cycles=lambda _: digits(report_life(lives).cycles, 2),
        )

    def _of_growth(
        self, shape: CrackShape, history: GrowthHistory, fracture_check: FractureAssessment | None
    ) -> Iterator[Finding]:
        growth_rates, growth = self._growth_rates, history.growth
        if history.error > K_TOLERANCE:
            harder = shape.grown(growth.extents[0], history.terms, growth_rates.times(1 + history.error))
            harder = (
                replace(fracture_check, toughness=fracture_check.toughness / (1 + history.error)).ended(harder)
                if fracture_check
                else harder
            )
            yield finding(
                "tolerance not met",
                True,
                f"The stress intensity has an estimated error of {100 * history.error:.2g} %, "
                f"against {100 * K_TOLERANCE:g} %.",
                damage=lambda: self.damage_of(harder.life),
            )
        stresses = np.array([shape.ligament_stress(extents, growth_rates) for extents in growth.extents])
        if not fracture_check and (yielded := stresses >= (strength := self._case.material.yield_strength)).any():
            last = int(yielded.argmax())
            depths = [shape.depth_of(extents) for extents in growth.extents]
            near = slice(max(last - 1, 0), last + 1)
            depth, repeats = (float(np.interp(strength, stresses[near], one[near])) for one in (depths, growth.repeats))
            yield finding(
                "ligament yields",
                True,
                f"What is left of the section yields at the highest load from a depth of {depth:.3g} mm, and K no "
                "longer describes the crack. End the growth there with crack.final_depth, or add [fracture].",
                damage=lambda: self.damage_of(repeats),
            )
        if self._straightened:
            life = self._straightened.life(shape, history, fracture_check)
            yield finding(
                "straightening would raise the stress",
                life < STRAIGHTENING_MATTERS * growth.life,
                "Straightening would raise the stress at the crack, and leave about {cycles} cycles, so this linear "
                "result errs on the unsafe side. Set analysis.straightening = true.",
                damage=lambda: self.damage_of(life),
                cycles=digits(self._others.service.measures(np.array([life]))["cycles"].item(), 2),
            )
        yield finding(
            "crack too round",
            bool(shape.crack.length) and (growth.extents[:, 0] > ROUNDEST * (1 + 1e-9) * growth.extents[:, -1]).any(),
            "The crack grows deeper than it is long, past the range of its formulas. It is taken to be that long.",
        )


def _about_the_case(case: JointCase, shape: CrackShape, fracture: Fracture | None) -> Iterator[Finding]:
    crack, fatigue = shape.crack, case.fatigue
    signs = [sign for name, sign in FACES.items() if crack.at.startswith(name)] or list(FACES.values())
    faces = [Site(crack.at, "toe", face=sign) for sign in signs]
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
    yield finding("not used for a crack", bool(unused), f"{', '.join(unused)}: only the sites with no crack take that.")
    yield finding(
        "law for air",
        bool({"cathodic", "corrosive"} & {case.fatigue_at(face).environment for face in faces})
        and not isinstance(crack.law, OwnLaw),
        "The growth law is for air, whatever fatigue.environment says. A crack grows faster in sea water: "
        "give your own crack.law.",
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
