"""The doubts under which a crack is assessed all over again: sea water, another misalignment, and a short record.

As for an S-N life, each is taken with those before it come true as well.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import GrowthCase
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.run import assess_case
from fatigue_fe.assessment.stress.solve import blaming_other_sign, blaming_uncertainty
from fatigue_fe.assessment.verdict.weighing import weigh
from fatigue_fe.assessment.verdict.what_ifs import other_sign_finding, short_record, uncertainty_finding
from fatigue_fe.findings import Finding, damage_at_worst, remark
from fatigue_fe.fracture.laws import IN_SEA_WATER, Law
from fatigue_fe.fracture.model import OwnLaw
from fatigue_fe.joint.sites import FACES, Site
from fatigue_fe.records import ROUND_OFF
from fatigue_fe.studies.crack.assessor import AssessedCrack, CrackAssessor
from fatigue_fe.studies.crack.placing import shape_of
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.second_order import left_out
from fatigue_fe.studies.crack.shapes import CrackShape

LAW_FOR_AIR = remark(
    "law for air",
    "The growth law is for air, and the crack is in sea water. The judged life takes BS 7910's simple law for steel "
    "there. If you know a better one, give it as crack.law.",
)


@dataclass(frozen=True)
class WithTwin:
    """Assesses a crack as it is given, and again as each of its twins, in which one doubt has come true."""

    given: "Assessor"
    twins: Sequence["Assessor"]
    service: ServiceLoad  # as it is given
    finding: Callable[[Floats, Floats], Finding]  # from the twins' worst Miner's sum, and the given one's

    @property
    def lasts_elsewhere(self) -> bool:
        """Whether the joint and each twin have the required life apart from the crack."""
        return all(one.lasts_elsewhere for one in (self.given, *self.twins))

    def assessed(self, depth: float, length: float | None = None) -> AssessedCrack:
        """Do as `CrackAssessor.assessed` does, with one more doubt."""
        given, *twins = (one.assessed(depth, length) for one in (self.given, *self.twins))
        own, *others = (damage_at_worst(one.damage, one.findings) for one in (given, *twins))
        doubted, breaks = np.max(others, axis=0), any(one.may_break for one in twins) and not given.may_break
        found = self.finding(doubted, own)
        damage = np.where(doubted > own * (1 + ROUND_OFF), doubted, 0)  # a cause that both have is named already
        findings = [
            *given.findings,
            replace(found, where=found.where | breaks, damage=lambda: damage, bars_pass=breaks),
        ]
        judgement = weigh(self.service, given.damage, findings)
        nested = (each for twin in twins for each in (*twin.twins, twin))
        return replace(given, findings=findings, judgement=judgement, twins=(*given.twins, *nested))


Assessor = CrackAssessor | WithTwin


def assessor_of(shape: CrackShape, growth_rates: GrowthRates, case: GrowthCase) -> Assessor:
    """Make the assessor of a crack, with a twin for each of these doubts that its case has."""
    lives, service, law = shape.assessment.lives, growth_rates.service, growth_rates.law
    other = _with_other_sign(shape, case)
    corners = {one: _two_errors_off(one, case) for one in (shape, other) if one}
    second_order = {one: left_out(one) for one in chain(corners, *corners.values())}

    def plain(shape: CrackShape, service: ServiceLoad, law: Law) -> Assessor:
        rates = GrowthRates(service, shape.assessment.lives.response, law, growth_rates.factor)
        return CrackAssessor(shape, rates, case, second_order[shape])

    def in_any_water(shape: CrackShape, service: ServiceLoad) -> Assessor:
        in_air = plain(shape, service, law)
        if not is_wet(case):
            return in_air
        return WithTwin(in_air, [plain(shape, service, IN_SEA_WATER)], service, lambda *_: LAW_FOR_AIR)

    def within_errors(shape: CrackShape, service: ServiceLoad) -> Assessor:
        given, twins = in_any_water(shape, service), [in_any_water(one, service) for one in corners[shape]]
        return WithTwin(given, twins, service, partial(uncertainty_finding, lives)) if twins else given

    def of_either_sign(service: ServiceLoad) -> Assessor:
        given = within_errors(shape, service)
        if other is None:
            return given
        return WithTwin(given, [within_errors(other, service)], service, partial(other_sign_finding, lives))

    if found := short_record(service):
        filled = of_either_sign(replace(service, fills_years=True))
        return WithTwin(of_either_sign(service), [filled], service, lambda *_: found)
    return of_either_sign(service)


def is_wet(case: GrowthCase) -> bool:
    """Tell whether sea water reaches a crack that grows by a law for air. It reaches none inside the metal."""
    crack = case.crack
    if crack is None or crack.at == "inside" or isinstance(crack.law, OwnLaw):
        return False
    faces = [sign for name, sign in FACES.items() if crack.at.startswith(name)] or list(FACES.values())
    return any(
        case.fatigue_at(Site(crack.at, "toe", face=sign)).environment in ("cathodic", "corrosive") for sign in faces
    )


def _with_other_sign(shape: CrackShape, case: GrowthCase) -> CrackShape | None:
    """Give the same crack in the joint with its offset reversed, if that sign is not known and is another joint."""
    uncracked = shape.assessment
    if not (uncracked.solved.other_sign and case.shape.eccentricity):
        return None
    reversed_case, counted_loads = uncracked.result.input.with_other_sign(), uncracked.lives.service.counted_loads
    with blaming_other_sign(case):
        other = shape_of(assess_case(reversed_case, counted_loads, uncracked.solved.other_sign), case)
    other.share_solves(shape)
    return other


def _two_errors_off(shape: CrackShape, case: GrowthCase) -> list[CrackShape]:
    """Give the same crack in each joint whose measures are two standard errors off, if those errors are known."""
    uncracked, others = shape.assessment, []
    for misalignment, solved in uncracked.solved.corners.items():
        moved = uncracked.result.input.shaped(misalignment)
        with blaming_uncertainty():
            others.append(shape_of(assess_case(moved, uncracked.lives.service.counted_loads, solved), case))
        others[-1].share_solves(shape)
    return others
