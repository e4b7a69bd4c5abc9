"""Whether each variant has its required life, also when every doubt about it comes true."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.quality import quality_utilisation
from fatigue_fe.findings import Finding
from fatigue_fe.records import ROUND_OFF


@dataclass(frozen=True)
class Weighed:
    """One finding, with what it does to the verdict of each variant."""

    finding: Finding
    holds: Flags
    overturns: Flags  # where the life is enough as it stands, and would not be
    life: dict[str, Floats]  # if it comes true; empty where it cannot change the verdict


@dataclass(frozen=True)
class Judgement:
    """The weighed findings and the utilisation of each variant."""

    findings: list[Weighed]
    utilisation: Floats  # the required life over the shortest that may be; 0 where none is required

    @property
    def passed(self) -> Flags:
        """Whether each variant passes, after every doubt."""
        return _enough(self.utilisation)


def judge(lives: Lives) -> Judgement:
    """Judge every variant's life and quality at once, as a sweep or a search needs."""
    of_life = weigh(lives.service, lives.damage.largest(), list_findings(lives))
    return replace(of_life, utilisation=np.maximum(of_life.utilisation, quality_utilisation(lives.joint)))


def weigh(service: ServiceLoad, damage: Floats, findings: Iterable[Finding]) -> Judgement:
    """Weigh each finding against the required life. `damage` is the Miner's sum with no doubt come true."""
    required = service.required

    def utilisation_at(life: dict[str, Floats]) -> Floats:
        with np.errstate(divide="ignore"):
            return reduce(np.maximum, (required[measure] / life[measure] for measure in required), service.each(0))

    utilisation = utilisation_at(service.life_at(damage))
    enough, weighed = _enough(utilisation), []
    for finding in findings:
        life, overturns = {}, np.zeros(service.count, dtype=bool)
        if required and finding.damage:
            life = service.life_at(finding.damage())
            doubted = utilisation_at(life)
            utilisation, overturns = np.maximum(utilisation, doubted), enough & ~_enough(doubted)
        weighed.append(Weighed(finding, overturns | finding.where, overturns, life))
    # A doubt too slight to warn of is named only where no other explains the failure.
    explained = np.any([one.overturns & one.finding.where for one in weighed], axis=0)
    for place, one in enumerate(weighed):
        overturns = one.overturns & (~explained | one.finding.where)
        weighed[place] = replace(one, holds=overturns | one.finding.where, overturns=overturns)
    return Judgement(weighed, utilisation)


def damage_at_worst(damage: Floats, findings: Iterable[Finding]) -> Floats:
    """Give the Miner's sum with the worst of the doubts come true."""
    return reduce(np.maximum, (finding.damage() for finding in findings if finding.damage), damage)


def _enough(utilisation: Floats) -> Flags:
    return utilisation * (1 - ROUND_OFF) <= 1
