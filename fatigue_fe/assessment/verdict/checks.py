"""The findings and the checks of a single case, as its result holds them."""

from collections.abc import Iterable
from dataclasses import dataclass

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.life_record import report_life
from fatigue_fe.assessment.verdict.quality import quality_checks
from fatigue_fe.assessment.verdict.weighing import weigh
from fatigue_fe.findings import Finding
from fatigue_fe.records import Check, Record, check, endless_as_none

LIFE, LIFE_IN_DOUBT = "fatigue life", "life in doubt"  # the codes of its checks


class Found(Record):
    """A finding that holds, as a result reports it. Its sentence is among the warnings too."""

    code: str
    sentence: str
    overturns: bool = False  # whether it fails a life that would pass


@dataclass(frozen=True)
class Verdict:
    """The findings and the checks of a single case."""

    findings: list[Found]
    checks: list[Check]

    @property
    def warnings(self) -> list[str]:
        return [one.sentence for one in self.findings]


def verdict(lives: Lives, more: Iterable[Finding] = ()) -> Verdict:
    """Check a single case's life and quality, and weigh its findings and any `more`."""
    life, required = report_life(lives), lives.service.required
    checks = [check(LIFE, getattr(life, name), ">=", required[name], name, life.curve) for name in required]
    found, doubts = reported(lives.service, lives.damage.largest(), [*more, *list_findings(lives)])
    if lives.joint:
        doubts += quality_checks(lives.joint.case, lives.joint.misalignment)
    return Verdict(found, checks + doubts)


def reported(service: ServiceLoad, damage: Floats, findings: Iterable[Finding]) -> tuple[list[Found], list[Check]]:
    """Give the findings that hold for a single case, and the checks that fail by them."""
    found, checks, required = [], [], service.required
    for weighed in (one for one in weigh(service, damage, findings).findings if one.holds[0]):
        code, sentence = weighed.finding.code, weighed.finding.sentence()
        found.append(Found(code=code, sentence=sentence, overturns=weighed.overturns[0]))
        if weighed.overturns[0]:
            checks += _doubt_checks(code, sentence, {name: weighed.life[name][0] for name in required}, required)
    return found, checks


def _doubt_checks(code: str, sentence: str, life: dict[str, float], required: dict[str, float]) -> list[Check]:
    """Give the checks that fail if a doubt which overturns a pass comes true."""
    name = f"Life in doubt: {code}"
    checks = (
        check(LIFE_IN_DOUBT, endless_as_none(life[unit]), ">=", required[unit], unit, "estimate", "", sentence, name)
        for unit in required
    )
    return [one for one in checks if not one.passed]
