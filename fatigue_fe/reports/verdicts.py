"""A joint's verdict in one sentence, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.checks import LIFE, LIFE_IN_DOUBT, Found, Judged
from fatigue_fe.assessment.verdict.findings import ANOTHER_SITE
from fatigue_fe.assessment.verdict.life_record import Life
from fatigue_fe.assessment.verdict.quality import QUALITY
from fatigue_fe.assessment.verdict.second_order import STRAIGHTENING
from fatigue_fe.output.summary import Advice, apart
from fatigue_fe.records import LONGEST_SHOWN, Check, digits, life_digits
from fatigue_fe.reports.particulars import past_limits
from fatigue_fe.reports.wording import faired_to, life_in_words

if TYPE_CHECKING:
    from fatigue_fe.assessment.run import Remedy
    from fatigue_fe.studies.crack.study import Duration

LIFE_CHECKS = LIFE, LIFE_IN_DOUBT
UNITS = {"cycles": "cycles", "years": "years", "repeats": "repeats of the load"}
# What to do about the doubts whose notes do not say it on paper.
TO_SETTLE = {
    STRAIGHTENING: "Straightening is only estimated here. Have the joint solved with it, which may give more life.",
    ANOTHER_SITE: "It is not the toes that fall short, but the site that the notes name. Lower the stress there.",
}


def lives_of(life: Life | Judged | Duration) -> dict[str, float | None]:
    """Give a life in each of its measures, by the names that a required life has."""
    return {"years": life.years, "repeats": life.repeats, "cycles": life.cycles}


def governing_measure(life: Life | Judged | Duration, required: dict[str, float]) -> str:
    """Choose the measure to speak in: that of the hardest requirement, or else the most telling that the load gives."""
    lives = lives_of(life)
    if required:
        return min(required, key=lambda measure: (lives[measure] or 0) / required[measure])
    return next((measure for measure, value in lives.items() if value is not None), "cycles")


def life_as_required(life: Life | Judged | Duration, required: dict[str, float]) -> str:
    """Write a life in the measure of the required one."""
    if life.cycles is None or not required:
        return life_in_words(life)
    measure = governing_measure(life, required)
    return f"{life_digits(lives_of(life)[measure])} {UNITS[measure]}"


def lasts(subject: str, judged: Judged, life: Life | Duration, required: dict[str, float]) -> str:
    """Say how long something lasts with every doubt at its worst, and how long it must."""
    measure = governing_measure(judged, required)
    left, wanted = lives_of(judged)[measure], required.get(measure)
    if judged.cycles == 0:
        cause = f", because of a doubt: {judged.by}" if judged.by else ""
        return f"No life can be shown for {subject.lower()}{cause}."
    if left is None:
        return f"{subject} has an endless life."
    written = apart(left, wanted)[0] if wanted and left <= LONGEST_SHOWN else life_digits(left)
    sentence = f"{subject} lasts {written} {UNITS[measure]}"
    if wanted:
        sentence += f", and {digits(wanted, 9)} {'is' if wanted == 1 else 'are'} required"
    as_given = life_as_required(life, required)
    if judged.by and as_given != life_as_required(judged, required):
        return f"{sentence}. That allows for a doubt ({judged.by}), without which the life is {as_given}."
    return f"{sentence}."


def to_do(
    case: JointCase,
    checks: list[Check],
    findings: list[Found],
    remedies: Sequence[Remedy],
    fair_to: float | None = None,
) -> list[Advice]:
    """List the remedies that pass, each enough by itself. If there is none, say what fails."""
    if not checks:
        return []
    if all(check.passed for check in checks):
        if past_limits(case, case.joint.fabrication_limits(case.shape.eccentricity)):
            return [Advice("Nothing for fatigue. Agree the offset with the surveyor, since it is past a rule's limit.")]
        if case.shape.angle and not (case.joint.angle_is_design or case.fatigue.required or case.requires_a_class):
            return [Advice("Nothing for the level. The kink is not judged: for that, require a class or a life.")]
        return [Advice("Nothing: the weld may stay as it is.")]
    passing = [
        Advice(one.name + _what_then_governs(one), life_as_required(one.life, case.fatigue.required), True)
        for one in remedies
        if one.passed and one.fair_to is None
    ]
    gap = next((one.fair_to for one in remedies if one.fair_to is not None), fair_to)
    if gap is not None:
        passing.insert(0, Advice(f"Fair the plating to {faired_to(case, gap)}", passes=True))
    advice = passing[:1] + [Advice(f"or {_lowered(one.text)}", one.outcome, True) for one in passing[1:]]
    advice += settle(findings)
    lasting = [] if advice else [one for one in remedies if _gives_the_life(one, case, checks)]
    if not advice:
        advice.append(_repair(case, checks, lasting))
    if weak := [_lowered(one.name) for one in remedies if not one.passed and one not in lasting]:
        advice.append(Advice(f"Not enough alone: {'; '.join(weak)}."))
    return advice


def _what_then_governs(remedy: Remedy) -> str:
    """Word what sets a remedy's life, where a checker would not get that life from the toe's stress and class."""
    if remedy.judged_by == ANOTHER_SITE:
        return " (the plate away from the toes then sets the life)"
    return " (the root then sets the life)" if remedy.life.site == "root" else ""


def _gives_the_life(remedy: Remedy, case: JointCase, checks: list[Check]) -> bool:
    """Tell whether a remedy mends a life that fails, so that only a measure is still past its limit."""
    lives, required = lives_of(remedy.life), case.fatigue.required
    is_short = any(one.code in LIFE_CHECKS and not one.passed for one in checks)
    return is_short and (remedy.life.cycles is None or all((lives[name] or 0) >= required[name] for name in required))


def settle(findings: list[Found]) -> list[Advice]:
    """Ask for the doubts to be settled that stop a pass by themselves."""
    codes = list(dict.fromkeys(one.code for one in findings if one.overturns))
    others = [code for code in codes if code not in TO_SETTLE]
    doubts = "A doubt stops a pass. Settle it" if len(others) == 1 else "Doubts stop a pass. Settle them"
    advice = [Advice(TO_SETTLE[code]) for code in codes if code in TO_SETTLE]
    return advice + ([Advice(f"{doubts}, as the notes say: {'; '.join(others)}.")] if others else [])


def _repair(case: JointCase, checks: list[Check], lasting: Sequence[Remedy]) -> Advice:
    if case.crack:
        return Advice("Assess the crack by its growth, or repair it.")
    if past := [one.name.partition(": ")[2] for one in checks if one.code == QUALITY and not one.passed]:
        is_weak = any(one.code != QUALITY and not one.passed for one in checks)
        is_kinked = case.shape.angle and not case.joint.angle_is_design
        cures = "; or ".join(_lowered(one.name) for one in lasting) or (
            "fair the kink" if is_kinked else "lower the stress if the repair is not enough"
        )
        more = f" It is too weak as well, so {cures}. Then measure and judge it again." if is_weak else ""
        return Advice(f"Repair the seam, to bring these within their limits: {', '.join(past)}.{more}")
    if not case.fatigue.required:  # it fails its class, and `inspect` tries only some remedies for that
        cures = "Reduce its misalignment, treat its toes or weld it anew, and judge it again."
        return Advice(f"The seam is too weak for its class. {cures}")
    return Advice("No single remedy is enough. Lower the stress, as with a thicker plate, and judge the joint again.")


def _lowered(name: str) -> str:
    """Take the capital off a sentence's first word, unless that is an abbreviation."""
    return name if name[:2].isupper() else name[:1].lower() + name[1:]
