"""Each seam of a survey, graded and judged, and the words that say why one fails."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from fatigue_fe.arrays import Each, Floats
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.verdict.checks import Judged, judged_life
from fatigue_fe.assessment.verdict.findings import OPEN, list_findings
from fatigue_fe.assessment.verdict.nominal_class import from_zero, nominal_classes
from fatigue_fe.assessment.verdict.quality import beyond_grading, measures_of
from fatigue_fe.assessment.verdict.weighing import Judgement, Weighed, judge, weigh
from fatigue_fe.assessment.verdict.what_ifs import UNDERCUT
from fatigue_fe.joint.limits import LEVELS, THIN, Rule, level_name, worst_level
from fatigue_fe.records import Record, digits, life_digits, rounded_down

Action = Literal["accept", "fair", "repair"]
GAP_NOT_JUDGED = "gap not judged"
# Findings that do not depend on the load, but on what is required or on a further solve.
OF_THE_SEAM = ("root graded as a cap", "level in doubt", "misalignment not known", UNDERCUT)


class SurveyedSeam(Record):
    """One row of a survey, and what to do about its seam. A row that could not be judged has only its `cause`."""

    row: int
    labels: dict[str, str]
    values: dict[str, float] = Field(default_factory=dict)  # by key, in mm, degrees and MPa
    level: Rule | None = None
    nominal_class: float | None = None  # MPa
    judged: Judged | None = None  # None with no load
    passed: bool = False
    action: Action | None = None  # None where nothing is required, or an open column stops a pass
    fair_to: float | None = None  # mm: the largest gap that is enough
    reason: str = ""
    findings: list[str] = Field(default_factory=list)  # their codes
    cause: str = ""
    remark: str = ""  # what the sheet says of it in words, which is not judged


@dataclass(frozen=True)
class JudgedSeam:
    """What is found of one seam, as if no part of any table were open."""

    level: Rule | None
    nominal_class: float
    judged: Judged
    passed: bool
    utilisation: float
    reason: str  # why it fails
    fails_whatever_its_kink: bool  # by a measure that fairing does not change
    angle: float
    findings: list[Weighed]  # those that hold for it
    variant: int  # its place in those findings' figures


def judge_seams(lives: Lives) -> Judgement:
    """Judge some seams as if no part of any table were open, since no repair would mend that."""
    return judge(lives, (one for one in list_findings(lives) if one.code != OPEN))


def judged_seams(lives: Lives, is_loaded: bool) -> Iterator[JudgedSeam]:
    """Grade and judge each variant. With no load, its findings are those under the range that it bears."""
    joint, each = lives.joint, lives.service.each
    assert joint
    judgement, classes = judge_seams(lives), nominal_classes(lives)
    found = judgement.findings
    if not is_loaded:
        bearing = from_zero(lives, classes)
        told = (one for one in list_findings(bearing, what_ifs=()) if one.code != OPEN)
        of_level = [one for one in found if one.finding.code in OF_THE_SEAM]
        found = weigh(bearing.service, bearing.damage.largest(), told).findings
        found = [one for one in found if one.finding.code not in OF_THE_SEAM] + of_level
    levels, is_graded = (
        each(worst_level(measures_of(joint)).astype(float)),
        each(joint.case.joint.thickness_of("thinner")) > THIN,
    )
    reasons, angles, damage = _Reasons(lives, classes), each(joint.misalignment.angle), lives.damage.largest()
    rule = joint.case.quality.required
    sizes = [one.meets(rule) for one in measures_of(joint) if rule and rule in one.limits and one.unit == "mm"]
    is_past_a_limit = ~np.all(np.broadcast_arrays(each(1) > 0, *sizes), axis=0)
    for variant in range(lives.service.count):
        judged, passed = judged_life(lives.service, damage, judgement, variant), bool(judgement.passed[variant])
        yield JudgedSeam(
            level=level_name(int(levels[variant])) if is_graded[variant] else None,
            nominal_class=classes[variant],
            judged=judged,
            passed=passed,
            utilisation=judgement.utilisation[variant],
            reason="" if passed else "; ".join(reasons.of(variant, judged)),
            fails_whatever_its_kink=bool(is_past_a_limit[variant]),
            angle=angles[variant],
            findings=[one for one in found if one.holds[variant]],
            variant=variant,
        )


class _Reasons:
    """Says in a few words what each of some seams falls short of."""

    def __init__(self, lives: Lives, classes: Floats) -> None:
        assert lives.joint
        self._service, self._case, self._classes = lives.service, lives.joint.case, classes
        self._measures = measures_of(lives.joint)

    def of(self, variant: int, judged: Judged) -> Iterator[str]:
        rule, required_class = self._case.quality.required, self._case.quality.nominal_class

        def own(value: Each) -> float:
            return float(self._service.each(value)[variant])

        for one in self._measures:
            if rule and rule in one.limits and not own(np.multiply(one.meets(rule), 1.0)):
                found, limit = _told_apart(own(one.at_worst), own(one.limits[rule]), 2)
                yield f"{one.name} {found}{'°' if one.unit == 'deg' else ' mm'}, limit {limit}"
        if rule in LEVELS and any(own(np.multiply(holds, 1.0)) for holds in beyond_grading(self._case).values()):
            yield "no level can be shown"
        if required_class is not None and self._classes[variant] < own(required_class):
            borne = self._classes[variant]
            yield f"class {rounded_down(borne) if borne else 0}, needs {own(required_class):g}"
        lives = {"cycles": judged.cycles, "years": judged.years, "repeats": judged.repeats}
        for measure, wanted in self._service.required.items():
            if (life := lives[measure]) == 0:
                yield f"no life: {judged.by}"
            elif life is not None and life < own(wanted):
                yield f"life {life_digits(life)} {measure}, needs {life_digits(own(wanted))}"
        if self._case.crack:
            yield "a crack, which `crack` must judge"


def _told_apart(found: float, limit: float, count: int) -> tuple[str, str]:
    """Write two numbers to so many digits, or to more if they would read the same."""
    while count < 9 and digits(found, count) == digits(limit, count):
        count += 1
    return digits(found, count), digits(limit, max(count, 3))
