"""Whether each variant has its required life, also when every doubt about it comes true."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.nominal_class import class_utilisation
from fatigue_fe.assessment.verdict.quality import quality_utilisation
from fatigue_fe.findings import Finding
from fatigue_fe.records import ROUND_OFF

Measured = dict[str, Floats]  # a life of each variant, by its measure: "cycles", "years" or "repeats"


@dataclass(frozen=True)
class Weighed:
    """One finding, with what it does to the verdict of each variant."""

    finding: Finding
    holds: Flags
    overturns: Flags  # where the case passes as it stands, and would not
    life: Measured  # if it comes true; empty where it was not weighed


@dataclass(frozen=True)
class Judgement:
    """The weighed findings of each variant, with its judged life and its utilisation."""

    findings: list[Weighed]
    life: Measured  # the shortest that may be
    utilisation: Floats  # the required life over that one; 0 where none is required

    @property
    def passed(self) -> Flags:
        """Whether each variant passes, after every doubt."""
        return _enough(self.utilisation)


def judge(lives: Lives, findings: Iterable[Finding] | None = None) -> Judgement:
    """Judge every variant's life, quality and class at once, as a sweep or a search needs.

    Unless `findings` are given, it takes all. With no design check it does not weigh those, since they fail nothing.
    """
    if findings is None:
        is_checked = lives.case.has_design_check
        findings = (found if is_checked else replace(found, damage=None) for found in list_findings(lives))
    of_life = weigh(lives.service, lives.damage.largest(), findings)
    of_seam = np.maximum(quality_utilisation(lives.joint), class_utilisation(lives))
    return replace(of_life, utilisation=np.maximum(of_life.utilisation, of_seam))


def weigh(service: ServiceLoad, damage: Floats, findings: Iterable[Finding]) -> Judgement:
    """Weigh each finding against the required life. `damage` is the Miner's sum with no doubt come true."""
    required = service.required

    def utilisation_at(life: Measured) -> Floats:
        with np.errstate(divide="ignore"):
            return reduce(np.maximum, (required[measure] / life[measure] for measure in required), service.each(0))

    shortest = service.life_at(damage)
    utilisation = utilisation_at(shortest)
    enough, weighed = _enough(utilisation), []
    for finding in findings:
        life, overturns = {}, np.zeros(service.count, dtype=bool)
        if finding.damage:
            life = service.life_at(finding.damage())
            life["cycles"] = life["cycles"] * finding.more_cycles
            is_barred = np.logical_and(finding.where, finding.bars_pass)
            doubted = np.where(is_barred, np.inf, utilisation_at(life))
            utilisation, overturns = np.maximum(utilisation, doubted), enough & ~_enough(doubted)
            shortest = {measure: np.minimum(shortest[measure], life[measure]) for measure in life}
        weighed.append(Weighed(finding, overturns | finding.where, overturns, life))
    return Judgement(_without_needless(weighed), shortest, utilisation)


def _without_needless(weighed: Sequence[Weighed]) -> list[Weighed]:
    """Let a doubt that is too slight to warn of hold only where no other explains the failure."""
    explained = np.any([one.overturns & one.finding.where for one in weighed], axis=0)
    kept = [one.overturns & (~explained | one.finding.where) for one in weighed]
    return [
        replace(one, holds=overturns | one.finding.where, overturns=overturns)
        for one, overturns in zip(weighed, kept, strict=True)
    ]


def _enough(utilisation: Floats) -> Flags:
    return utilisation * (1 - ROUND_OFF) <= 1
