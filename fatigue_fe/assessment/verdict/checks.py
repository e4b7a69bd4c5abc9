"""The findings, the checks and the judged life of a single case, as its result holds them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.life_record import report_life
from fatigue_fe.assessment.verdict.nominal_class import class_checks
from fatigue_fe.assessment.verdict.quality import quality_checks
from fatigue_fe.assessment.verdict.weighing import Judgement, Measured, Weighed, weigh
from fatigue_fe.findings import Finding
from fatigue_fe.records import Check, Record, check, endless_as_none

LIFE, LIFE_IN_DOUBT = "fatigue life", "life in doubt"  # the codes of its checks
SLIGHT = 1.001  # a doubt that shortens the life by less is within the solve's own error, and is not named


class Found(Record):
    """A finding that holds, as a result reports it. Its sentence is among the warnings too."""

    code: str
    sentence: str
    overturns: bool = False  # whether it fails a life that would pass


class Judged(Record):
    """The life with every doubt at its worst, after the design factor.

    It is 0 where a doubt leaves no life or no pass. None is endless, or is a measure that the load does not give.
    """

    cycles: float | None
    repeats: float | None = None
    years: float | None = None
    by: str | None = None  # the code of the doubt that sets it, even of one too slight to warn of
    utilisation: float | None = None  # the required life over this one; None with no required life, or no life


@dataclass(frozen=True)
class Verdict:
    """The findings, the checks and the judged life of a single case."""

    findings: list[Found]
    checks: list[Check]
    judged: Judged

    @property
    def warnings(self) -> list[str]:
        return [one.sentence for one in self.findings]


def verdict(lives: Lives, more: Iterable[Finding] = ()) -> Verdict:
    """Check a single case's life and quality, and weigh its findings and any `more`."""
    life, required = report_life(lives), lives.service.required
    checks = [check(LIFE, getattr(life, name), ">=", required[name], name, life.curve) for name in required]
    doubted = reported(lives.service, lives.damage.largest(), [*more, *list_findings(lives)])
    checks += doubted.checks
    if lives.joint:
        checks += quality_checks(lives.joint) + class_checks(lives)
    return replace(doubted, checks=checks)


def reported(service: ServiceLoad, damage: Floats, findings: Iterable[Finding]) -> Verdict:
    """Give the findings that hold for a single case, the checks that fail by them, and the life that they leave."""
    judgement, found, checks = weigh(service, damage, findings), [], []
    for weighed in (one for one in judgement.findings if one.holds[0]):
        found.append(
            Found(code=weighed.finding.code, sentence=weighed.finding.sentence(), overturns=weighed.overturns[0])
        )
        if weighed.overturns[0]:
            checks += _doubt_checks(weighed, service.required)
    return Verdict(found, checks, judged_life(service, damage, judgement))


def judged_life(service: ServiceLoad, damage: Floats, judgement: Judgement, variant: int = 0) -> Judged:
    """Give one variant's life with every doubt at its worst. `damage` is the Miner's sum with none come true."""
    life = {name: values[variant] for name, values in judgement.life.items()}
    required = {name: service.each(wanted)[variant] for name, wanted in service.required.items()}
    utilisation = max((required[name] / life[name] if life[name] else math.inf for name in required), default=math.inf)
    return Judged.model_validate(
        {name: endless_as_none(value) for name, value in life.items()}
        | {
            "by": _setting_doubt(service.life_at(damage), judgement, variant),
            "utilisation": utilisation if math.isfinite(utilisation) else None,
        }
    )


def _setting_doubt(as_given: Measured, judgement: Judgement, variant: int) -> str | None:
    """Name the doubt that sets the judged life, or give None if none shortens it.

    A slight doubt comes on top of the others, and so leaves the shortest life. One that is warned of is named before
    it, if it accounts for at least half of the loss.
    """
    measure = "repeats" if "repeats" in as_given else "cycles"
    own, shortest = as_given[measure][variant], judgement.life[measure][variant]
    if shortest * SLIGHT >= own:
        return None
    halfway = math.sqrt(own * shortest) if math.isfinite(own) else 2 * shortest
    causes = [one for one in judgement.findings if one.life and one.life[measure][variant] <= halfway]
    return min(causes, key=lambda one: (not one.holds[variant], one.life[measure][variant])).finding.code


def no_pass(doubt: Finding) -> Check:
    """Make the check that fails by a doubt which leaves no pass, whatever the life."""
    return check("pass in doubt", 1, "<=", 0, "doubts", "this program", "", doubt.sentence(), f"No pass: {doubt.code}")


def _doubt_checks(weighed: Weighed, required: dict[str, float]) -> list[Check]:
    """Give the checks that fail if a doubt which overturns a pass comes true."""
    code, sentence = weighed.finding.code, weighed.finding.sentence()
    if not required:
        return [no_pass(weighed.finding)]
    lives, name = {unit: endless_as_none(weighed.life[unit][0]) for unit in required}, f"Life in doubt: {code}"
    checks = (
        check(LIFE_IN_DOUBT, lives[unit], ">=", required[unit], unit, "estimate", "", sentence, name) for unit in lives
    )
    return [one for one in checks if not one.passed]
