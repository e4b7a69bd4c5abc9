"""Whether each variant has its required life, also when every doubt about it comes true."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.findings import list_findings
from fatigue_fe.findings import Finding
from fatigue_fe.records import ROUND_OFF


@dataclass(frozen=True)
class Weighed:
    finding: Finding
    holds: Flags
    overturns: Flags  # where the life is enough as it stands, and would not be
    life: dict[str, Floats]  # if it comes true; empty where it cannot change the verdict


@dataclass(frozen=True)
class Judgement:
    findings: list[Weighed]
    usage: Floats  # the required life over the shortest that may be; 0 where none is required

    @property
    def passed(self) -> Flags:
        return _enough(self.usage)


def judge(lives: Lives, more: Iterable[Finding] = ()) -> Judgement:
    required, count = lives.loads.required, lives.loads.count

    def usage_at(life: dict[str, Floats]) -> Floats:
        with np.errstate(divide="ignore"):
            return reduce(np.maximum, (required[measure] / life[measure] for measure in required), np.zeros(count))

    usage = usage_at(lives.life_at(lives.damage))
    enough, findings = _enough(usage), []
    for finding in (*more, *list_findings(lives)):
        life, overturns = {}, np.zeros(count, dtype=bool)
        if required and finding.damage:
            life = lives.life_at(lives.loads.each(finding.damage()))
            doubted = usage_at(life)
            usage, overturns = np.maximum(usage, doubted), enough & ~_enough(doubted)
        findings.append(Weighed(finding, overturns | finding.where, overturns, life))
    return Judgement(findings, usage)


def _enough(usage: Floats) -> Flags:
    return usage * (1 - ROUND_OFF) <= 1
