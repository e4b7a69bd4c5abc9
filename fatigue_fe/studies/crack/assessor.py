"""Growing one crack, and listing all that could make its life shorter than the one that is given."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import GrowthCase, allowable_damage
from fatigue_fe.assessment.damage.lives import compute_lives
from fatigue_fe.assessment.verdict.findings import OPEN, list_findings, open_in_tables
from fatigue_fe.assessment.verdict.life_record import report_life
from fatigue_fe.assessment.verdict.unmeasured import unknown_misalignment
from fatigue_fe.assessment.verdict.weighing import Judgement, weigh
from fatigue_fe.assessment.verdict.what_ifs import filled_sag, gauged_undercut, unmet_tolerances
from fatigue_fe.assessment.verdict.yielding import CONE_COLLAPSES
from fatigue_fe.findings import Finding, finding, no_life, remark
from fatigue_fe.fracture.ellipse import ROUNDEST
from fatigue_fe.fracture.growth import Growth
from fatigue_fe.records import LONGEST_SHOWN
from fatigue_fe.studies.crack.fracture import FractureAssessment, assess_fracture, flow_stress, plate_reference
from fatigue_fe.studies.crack.loaded import LoadedCrack
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.second_order import SecondOrder
from fatigue_fe.studies.crack.shapes import CrackShape, GrowthHistory
from fatigue_fe.studies.crack.slips import case_findings
from fatigue_fe.studies.crack.unfused_roots import root_breaks, root_finding, root_past

MATTERS = 0.86  # of the life: about 5 % of the stress
# A case with no S-N curves is assessed on a stand-in curve. These findings would be about that, and not the user's.
OF_THE_STAND_IN = ("root on IIW's curve", "root_fat not used")
COLLAPSES = ("near buckling", "past buckling", CONE_COLLAPSES)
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
    twins: tuple["AssessedCrack", ...] = ()  # the same crack, each with one doubt come true

    @property
    def may_break(self) -> bool:
        """Whether it is outside the failure assessment diagram as it was found, or a doubt may put it there."""
        is_outside = self.history.growth.ended_by == "fracture" and not self.history.growth.life
        return is_outside or any(one.bars_pass and np.any(one.where) for one in self.findings)


class CrackAssessor:
    """Assesses cracks of any depth at one place of one joint. What they share is worked out once."""

    def __init__(
        self, shape: CrackShape, growth_rates: GrowthRates, case: GrowthCase, second_order: SecondOrder | None
    ) -> None:
        self._shape, self._growth_rates, self._case, self._second_order = shape, growth_rates, case, second_order
        self._service, self._has_curves = growth_rates.service, case.has_curves
        self._others = compute_lives(self._service, shape.assessment.lives.response, shape.excused)  # with no crack
        self._common = list(self._at_any_depth())
        if not self._has_curves:
            self._common = [one for one in self._common if one.code not in OF_THE_STAND_IN] + [NOT_JUDGED]

    def assessed(self, depth: float, length: float | None = None) -> AssessedCrack:
        """Grow and assess a crack of this depth: of this length, or else in the proportions of the one found."""
        shape = self._shape if length is None else self._shape.as_long_as(length, depth)
        history = shape.history(depth, self._growth_rates)
        crack, fracture = LoadedCrack(shape, history.terms, shape.section, shape.roots, self._growth_rates), None
        if self._case.fracture:
            fracture = assess_fracture(self._case.fracture, crack, history.growth)
            history = replace(history, growth=fracture.ended(history.growth))
        findings = list(self._of_growth(crack, history, fracture))
        if fracture and crack.roots.size:
            findings.append(root_finding(fracture))
        if past := self._root_past(crack):
            findings.append(past)
        if self._has_curves:
            findings.append(self._other_sites(history.growth))
        findings += self._common
        damage = self._damage_of(history.growth.life)
        return AssessedCrack(history, fracture, findings, damage, weigh(self._service, damage, findings))

    @property
    def lasts_elsewhere(self) -> bool:
        """Whether the joint has its required life apart from the crack. If not, no crack is shallow enough."""
        damage = self._others.damage.largest() * self._has_curves
        return bool(weigh(self._service, damage, self._common).passed[0])

    def _damage_of(self, repeats: float) -> Floats:
        """Convert a life of growth, in repeats, to the Miner's sum that gives that life over the case's margin.

        The verdict weighs doubts as Miner's sums, and an S-N life has that margin in it already.
        """
        uncracked = self._service.case
        with np.errstate(divide="ignore"):
            return allowable_damage(uncracked.fatigue, uncracked.load) * self._case.margin / np.array([repeats])

    def _at_any_depth(self) -> Iterator[Finding]:
        """Yield the findings that `run` gives for the rest of the joint, and those about the case itself."""
        lives, case = self._others, self._case
        assert lives.joint
        cure = ": fatigue.least_scf does not stand in for it at a crack."
        perfect, lacks_mean = unknown_misalignment(lives.joint, case.has_design_check, cure), lives.service.lacks_mean
        for found in list_findings(lives, what_ifs=[unmet_tolerances, filled_sag, gauged_undercut]):
            if found.code == perfect.code:
                yield perfect
            elif found.code == OPEN:  # the joint without its crack does not know that [fracture] is a design check
                yield open_in_tables(lives.service.tables, case.has_design_check)
            elif found.code == "no mean given" and case.fracture:  # the peak load could be anything
                yield replace(found, where=lacks_mean, damage=no_life(lacks_mean), bars_pass=True)
            elif found.code == "no mean given" and self._shape.crack.toughness:
                yield replace(found, where=lacks_mean)
            elif found.code in COLLAPSES and found.damage and case.fracture:
                yield replace(found, bars_pass=bool(np.isinf(found.damage()).all()))
            else:  # the search for a tolerable depth asks for each doubt's damage many times
                yield replace(found, damage=found.damage and cache(found.damage))
        if case.fracture:
            yield self._collapse()
        yield from case_findings(case, self._shape)

    def _root_past(self, crack: LoadedCrack) -> Finding | None:
        """Make the doubt that an unfused root is past crack.toughness, unless the roots are the crack that grows."""
        toughness = crack.shape.crack.toughness
        return root_past(crack, toughness) if toughness and crack.roots.size and not crack.shape.excused else None

    def _breaks_a_root(self, crack: LoadedCrack, fracture: FractureAssessment | None) -> bool:
        """Tell whether an unfused root is past crack.toughness or outside the diagram, as this crack has the load."""
        past = self._root_past(crack)
        return bool(past and past.where) or (fracture is not None and root_breaks(replace(fracture, crack=crack)))

    def _collapse(self) -> Finding:
        """Make the doubt that the thinner plate collapses, though the crack lies in a section that holds."""
        peak, flow = plate_reference(self._service), flow_stress(self._case)
        sentence = "The thinner plate collapses: its {peak:.4g} MPa are past the mean of yield and ultimate strength."
        where = peak >= flow
        return Finding("plate collapses", where, sentence, {"peak": peak}, no_life(where), bars_pass=True)

    def _other_sites(self, growth: Growth) -> Finding:
        """Make the doubt that a site with no crack fails first, by its S-N curve."""
        damage = self._others.damage.largest()
        return finding(
            "another site fails first",
            (damage > self._damage_of(growth.life)) & (self._service.life_at(damage)["cycles"] < LONGEST_SHOWN),
            "Where the seam has no crack, {place} fails before this crack does, at about {life}.",
            damage=lambda: damage,
            place=lambda _: report_life(self._others).place,
            life=partial(self._service.life_in_words, damage),
        )

    def _of_growth(
        self, crack: LoadedCrack, history: GrowthHistory, fracture: FractureAssessment | None
    ) -> Iterator[Finding]:
        """Yield the doubts about one crack's own growth. Each is taken with those before it come true."""
        growth, start = history.growth, history.growth.extents[0]

        def life_of(doubted: LoadedCrack, stable_to: float = np.inf) -> float:
            doubted = doubted.times(history.factor_for_error)
            grown = doubted.grown(start)
            grown = replace(fracture, crack=doubted).ended(grown) if fracture else doubted.until_yield(grown)
            depths = np.array([crack.shape.depth_of(extents) for extents in grown.extents])
            return grown.until(depths / stable_to, "buckling").life

        def doubt(found: Finding, life: float) -> Finding:
            breaks = fracture is not None and life == 0 < growth.life
            return replace(found, where=found.where | breaks, damage=partial(self._damage_of, life), bars_pass=breaks)

        def outcome_of(life: float) -> str:
            return (
                f"leaves about {self._service.life_in_words(self._damage_of(life), 0)}" if life else "leaves it no life"
            )

        least = growth.life
        if not fracture and (yielded := crack.until_yield(growth)) is not growth:  # the diagram has its own limit
            sentence = (
                "What is left of the section yields at the highest load from a depth of "
                f"{crack.shape.depth_of(yielded.extents[-1]):.3g} mm, and K no longer describes the crack. "
                f"End the growth there with crack.final_depth{'' if crack.shape.excused else ', or add [fracture]'}."
            )
            least = yielded.life
            yield doubt(remark("ligament yields", sentence), least)
        if history.factor_for_error > 1:
            sentence = (
                f"The stress intensity has an estimated error of {100 * history.error:.2g} %, above its tolerance."
            )
            least = life_of(crack)
            yield doubt(remark("tolerance not met", sentence), least)
        if (built := crack.as_built(start)) is not crack:
            crack, life = built, life_of(built)
            sentence = (
                "The misalignment makes a sharper corner at the crack than the weld has by design, and {outcome}."
            )
            yield doubt(finding("sharper as built", life < MATTERS * least, sentence, outcome=outcome_of(life)), life)
            least = min(least, life)
        if effect := self._second_order:
            applied = effect.applied(crack, start)
            life = life_of(*applied) if applied else 0.0
            if applied and self._breaks_a_root(applied[0], fracture) and not self._breaks_a_root(crack, fracture):
                life = 0.0
            yield doubt(finding(effect.code, life < MATTERS * least, effect.sentence, outcome=outcome_of(life)), life)
        yield finding(
            "breaks within the load",
            growth.ended_by == "fracture" and 0 < growth.life < 1 and not self._service.required,
            "The crack is safe as found, but may break the plate after about {life}, within the load as given. "
            "To make that a check, require a life.",
            life=partial(self._service.life_in_words, self._damage_of(growth.life)),
        )
        yield finding(
            "breaks within the load",
            bool(fracture) and growth.ended_by == "final_depth" and growth.life < 1 and not self._service.required,
            "The crack is safe as found, but reaches its final depth after about {life}, within the load as given. "
            "Nothing is checked past that depth. To make that a check, require a life.",
            life=partial(self._service.life_in_words, self._damage_of(growth.life)),
        )
        yield finding(
            "past the toughness",
            growth.ended_by == "toughness" and not growth.life,
            "At the highest load, K is above crack.toughness already. The crack as found may break the plate.",
        )
        yield finding(
            "crack too round",
            bool(crack.shape.crack.length)
            and (growth.extents[:, 0] > ROUNDEST * (1 + 1e-9) * growth.extents[:, -1]).any(),
            "The crack grows deeper than it is long, past the range of its formulas. It is taken to be that long.",
        )
