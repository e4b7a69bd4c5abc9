"""Growing one crack, and listing all that could make its life shorter than the one that is given."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import GrowthCase, JointCase, allowable_damage
from fatigue_fe.assessment.damage.lives import compute_lives
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.life_record import report_life
from fatigue_fe.assessment.verdict.second_order import is_stable
from fatigue_fe.assessment.verdict.unmeasured import unknown_misalignment
from fatigue_fe.assessment.verdict.weighing import Judgement, weigh
from fatigue_fe.findings import Finding, finding, remark
from fatigue_fe.fracture.ellipse import ROUNDEST
from fatigue_fe.fracture.growth import Growth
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
# A case with no S-N curves is assessed on a stand-in curve. These findings would be about that, and not the user's.
OF_THE_STAND_IN = ("root on IIW's curve", "root_fat not used")
NOT_JUDGED = remark(
    "other sites not judged", "The sites with no crack are not judged. For that, give their S-N curves, as for `run`."
)


@dataclass(frozen=True)
class AssessedCrack:
    """One crack, grown to its end, with all that is in doubt about it."""

    history: GrowthHistory
    fracture_check: FractureAssessment | None
    findings: list[Finding]
    damage: Floats  # the Miner's sum that gives the life of its growth over the margin
    judgement: Judgement


class CrackAssessor:
    """Assesses cracks of any depth at one place of one joint. What they share is worked out once."""

    def __init__(self, shape: CrackShape, growth_rates: GrowthRates, case: GrowthCase) -> None:
        lives, self._case = shape.assessment.lives, shape.assessment.result.input  # without the crack
        self._shape, self._growth_rates, self._margin = shape, growth_rates, case.margin
        self._fracture, self._has_curves, self._is_checked = case.fracture, case.has_curves, case.has_design_check
        self._others = compute_lives(lives.service, lives.response, shape.excused)  # the sites with no crack
        omits_straightening = (
            self._case.buckles_as_beam and not self._case.straightens and np.ptp(lives.service.ends) > 0
        )
        self._estimate = (
            StraighteningEstimate(shape, growth_rates) if omits_straightening and is_stable(lives).all() else None
        )
        self._common = list(self._at_any_depth())
        if not self._has_curves:
            self._common = [one for one in self._common if one.code not in OF_THE_STAND_IN] + [NOT_JUDGED]

    def damage_of(self, repeats: float) -> Floats:
        """Convert a life of growth, in repeats, to the Miner's sum that gives that life over the case's margin.

        The verdict weighs doubts as Miner's sums, and an S-N life has that margin in it already.
        """
        with np.errstate(divide="ignore"):
            return allowable_damage(self._case.fatigue, self._case.load) * self._margin / np.array([repeats])

    def assessed(self, depth: float, shape: CrackShape | None = None) -> AssessedCrack:
        """Grow and assess a crack of this depth, in the proportions of the one that was found, or of `shape`."""
        shape = shape or self._shape
        history = shape.history(depth, self._growth_rates)
        fracture = None
        if self._fracture:
            fracture = assess_fracture(self._fracture, shape, history, self._growth_rates)
            history = replace(history, growth=fracture.ended(history.growth))
        findings = list(self._of_growth(shape, history, fracture))
        if self._has_curves:
            findings.append(self._other_sites(history))
        findings += self._common
        damage = self.damage_of(history.growth.life)
        return AssessedCrack(history, fracture, findings, damage, weigh(self._others.service, damage, findings))

    def _at_any_depth(self) -> Iterator[Finding]:
        """Yield the findings that `run` gives for the rest of the joint, and those about the case itself."""
        lives = self._others
        assert lives.joint
        perfect = unknown_misalignment(
            lives.joint, self._is_checked, ": fatigue.least_scf does not stand in for it at a crack."
        )
        for found in list_findings(lives):
            # Fracture depends on the mean stress, even where no S-N life does.
            if found.code == "no mean given" and (self._shape.crack.toughness or self._fracture):
                found = replace(found, where=lives.service.lacks_mean)
            # The search for a tolerable depth asks for each doubt's damage many times, so it is cached.
            yield perfect if found.code == perfect.code else replace(found, damage=found.damage and cache(found.damage))
        yield from _about_the_case(self._case, self._shape, self._fracture)

    def _other_sites(self, history: GrowthHistory) -> Finding:
        """Make the doubt that a site with no crack fails first, by its S-N curve."""
        lives = self._others
        return finding(
            "another site fails first",
            lives.damage.largest() > self.damage_of(history.growth.life),
            "Where the seam has no crack, {place} fails before this crack does, at about {life}.",
            damage=lambda: lives.damage.largest(),
            place=lambda _: report_life(lives).place,
            life=partial(lives.service.life_in_words, lives.damage.largest()),
        )

    def _of_growth(
        self, shape: CrackShape, history: GrowthHistory, fracture: FractureAssessment | None
    ) -> Iterator[Finding]:
        """Yield the doubts about one crack's own growth."""
        growth, error = history.growth, history.error
        if error > K_TOLERANCE:
            faster = shape.grown(growth.extents[0], history.terms, self._growth_rates.times(1 + error))
            if fracture:
                faster = replace(fracture, toughness=fracture.toughness / (1 + error)).ended(faster)
            sentence = f"The stress intensity has an estimated error of {100 * error:.2g} %, against {{wanted:g}} %."
            at_worst = partial(self.damage_of, faster.life)
            yield finding("tolerance not met", True, sentence, damage=at_worst, wanted=100 * K_TOLERANCE)
        if not fracture:  # the diagram has its own limit on yielding
            yield from self._yielding(shape, growth)
        if self._estimate:
            life = self._estimate.life(shape, history, fracture)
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

    def _yielding(self, shape: CrackShape, growth: Growth) -> Iterator[Finding]:
        """Yield a doubt if what is left of the section turns plastic before the growth ends."""
        strength = self._case.material.yield_strength
        stresses = np.array([shape.ligament_stress(extents, self._growth_rates) for extents in growth.extents])
        if (stresses >= strength).any():
            first = int((stresses >= strength).argmax())
            step = slice(max(first - 1, 0), first + 1)  # in which the stress passes yield
            depths = [shape.depth_of(extents) for extents in growth.extents[step]]
            depth, repeats = (float(np.interp(strength, stresses[step], one)) for one in (depths, growth.repeats[step]))
            sentence = (
                f"What is left of the section yields at the highest load from a depth of {depth:.3g} mm, and K no "
                "longer describes the crack. End the growth there with crack.final_depth, or add [fracture]."
            )
            yield finding("ligament yields", True, sentence, damage=lambda: self.damage_of(repeats))


def _about_the_case(case: JointCase, shape: CrackShape, fracture: Fracture | None) -> Iterator[Finding]:
    """Yield what the case states and the growth does not use, and likely slips of unit."""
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
    if len(case.imperfection) > bool(shape.place.undercut):
        unused.append("imperfection")
    if fatigue.residual_stress != "high":
        unused.append("fatigue.residual_stress")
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
