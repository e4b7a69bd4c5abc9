"""`tolerance`: the misalignment, or the values of any one key, at which a joint still has its required life."""

from collections.abc import Iterator, Mapping

import numpy as np
from pydantic import Field

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.checks import LIFE, Found, verdict
from fatigue_fe.assessment.verdict.life_record import Life, report_life
from fatigue_fe.assessment.verdict.not_checked import not_checked
from fatigue_fe.batch.rows import Values
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.fatigue.model import MEASURES
from fatigue_fe.inputs.errors import AnalysisError, InputError, quoted
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.model import Joint
from fatigue_fe.records import Check, Record, Result, check
from fatigue_fe.studies.drawing import Drawing, PairSearch, drawing_of, size_within
from fatigue_fe.studies.key_limit import KeyLimit, find_key_limit
from fatigue_fe.studies.region import KEYS, WIDEST_ANGLE, Region, RegionLimits, keyed
from fatigue_fe.studies.search import Trials, placed, rounded_toward

ASKED_OFFSET, NO_VALUES = "offset for the drawing", "values that give the life"  # the codes of checks
OF_THE_PERFECT = " of the perfect joint"  # ends the name of a check


class Interval(Record):
    """The values that give the life. Both ends are None if no value does."""

    min: float | None = None
    max: float | None = None


class Misaligned(Record):
    """One pair of an offset, in mm, and an angle, in degrees."""

    eccentricity: float
    angle: float


class ToleranceResult(Result):
    """The result of `tolerance`, in mm and degrees.

    `limit` is that of the key that was asked for, or of the angle of a joint that cannot be offset.

    `drawing` is a pair of limits that hold together. Each of the intervals holds only at the case's other measure.

    Example: result.drawing.offset, result.drawing.peaking
    """

    command: str = "tolerance"
    input: JointCase
    findings: list[Found]  # of the search, of the joint as given, and at the limits
    drawing: Drawing | None = None  # None where the straight joint fails, or one key was searched
    gaps_left: dict[str, float | None] = Field(default_factory=dict)  # mm, beside the offset that each rule allows
    eccentricity: Interval = Interval()  # mm, at the case's angle
    angle: Interval = Interval()  # degrees, at the case's eccentricity
    peaking: Interval = Interval()  # mm: the same angles, as the case's straight edge would show them
    envelope: list[Misaligned] = Field(default_factory=list)  # the region's corners, counter-clockwise
    limit: KeyLimit | None = None
    life: Life  # of the joint as given
    as_given: list[Check]  # the checks of the joint as given, which do not decide `passed`
    perfect_life: Life
    # Each passes if any eccentricity within that rule's limit gives the life.
    fabrication_limits: list[Check] = Field(default_factory=list)


def find_tolerance(
    source: Source, required: Mapping[str, float], key: Mapping[str, Values] | None = None, offset: float | None = None
) -> ToleranceResult:
    """Find the misalignment, or the values of one key, at which a joint has its required life.

    `required` replaces the case's own required life. `key` is one key with its span, as LOW:HIGH.
    `offset` fixes the drawing's limit on the offset, in mm.
    """
    if required:
        fatigue = source.data.get("fatigue", {})
        stale = [m for m in MEASURES if isinstance(fatigue, dict) and f"required_{m}" in fatigue]
        source = source.changed({f"fatigue.required_{m}": required.get(m) for m in (*stale, *required)})
    trials = Trials(VaryingCase(source, {}))
    case = trials.varying.case
    if not (case.fatigue.required or case.requires_a_class):
        key_name = "fatigue.required_cycles"
        raise InputError(f"no life is required. Give --cycles or --years, or set {key_name}.", key=key_name)
    _refuse_offset(offset, case, bool(key))
    as_given, shape = trials.lives({}), case.shape
    if case.misalignment.heights or case.misalignment.peaking is not None:  # the search is in offset and angle
        trials = Trials(VaryingCase(source, dict(zip(KEYS, (shape.eccentricity, float(shape.angle)), strict=True))))
    perfect = trials.lives({f"misalignment.{name}": 0.0 for name, size in case.joint.errors_in(shape).items() if size})
    own = verdict(as_given)

    def result(findings: list[Found], checks: list[Check], **limits: object) -> ToleranceResult:
        """Make the result. Each kind of finding is told once: of the joint as given, if that has it."""
        told = {one.code for one in own.findings}
        found = [*{one.code: one for one in reversed(findings) if one.code not in told}.values()][::-1] + own.findings
        return ToleranceResult.model_validate(
            {"input": case, "life": report_life(as_given), "perfect_life": report_life(perfect), "checks": checks}
            | {"tables": as_given.service.tables, "findings": found, "warnings": [one.sentence for one in found]}
            | {"as_given": own.checks, "not_checked": not_checked(one.code for one in own.findings)}
            | limits
        )

    if key:
        limit, findings = find_key_limit(source, key)
        name = f"Values of {limit.key} that give the life"
        none = check(NO_VALUES, 0, ">=", 1, "", "the search", "", "Widen the span.", name)
        doubts = [one for one in own.checks if one.code != LIFE]
        return result(findings, [none, *doubts] if limit.min is None else [], limit=limit)
    inverse_buckling = as_given.response.inverse_buckling_stress[0]
    if -as_given.service.ends[0, 0] * inverse_buckling >= 1:
        raise AnalysisError(f"the joint buckles at about {-1 / inverse_buckling:.3g} MPa. Lower the compression.")
    of_perfect = verdict(perfect).checks
    checks = [one.changed(name=("Life" if one.code == LIFE else one.name) + OF_THE_PERFECT) for one in of_perfect]
    if not case.joint.can_be_offset:  # only its angle can be searched
        limit, findings = find_key_limit(source, {KEYS[1]: (-WIDEST_ANGLE, WIDEST_ANGLE)})
        if limit.min == -WIDEST_ANGLE or limit.max == WIDEST_ANGLE:
            findings.append(_at_the_edge(f"±{WIDEST_ANGLE:g}°"))
        envelope = [Misaligned(eccentricity=0, angle=angle) for angle in (limit.min, limit.max) if angle is not None]
        angles, peaking = Interval(min=limit.min, max=limit.max), _as_peaking(case, limit.min, limit.max)
        gap = size_within(peaking.min, peaking.max)
        drawing = None if gap is None else drawing_of(case, None, gap)
        return result(findings, checks, limit=limit, angle=angles, peaking=peaking, envelope=envelope, drawing=drawing)
    region = Region(trials)
    limits = region.limits()
    findings = list(_about_the_region(region, limits, all(one.passed for one in checks)))
    drawing, gaps_left = _for_the_drawing(case, region, limits, offset)
    if offset is not None:
        name, remedy = f"An offset of {offset:g} mm", "Ask for a smaller offset."
        checks.append(check(ASKED_OFFSET, int(drawing is not None), ">=", 1, "", "the search", "", remedy, name))
    return result(
        findings,
        checks,
        drawing=drawing,
        gaps_left=gaps_left,
        eccentricity=_interval(limits.eccentricity),
        angle=_interval(limits.angle),
        peaking=_as_peaking(case, *limits.angle or (None, None)),
        envelope=[Misaligned(eccentricity=offset, angle=angle) for offset, angle in limits.envelope],
        fabrication_limits=_against_limits(case.joint, limits.eccentricity),
    )


def _refuse_offset(offset: float | None, case: JointCase, has_key: bool) -> None:
    if offset is None:
        return
    if not isinstance(offset, float | int) or not 0 <= offset < 1e5:
        raise InputError(f"--offset is {quoted(offset)}. Give a size in mm, from 0.")
    if has_key or not case.joint.can_be_offset:
        raise InputError(
            f"--offset has no meaning {'with --key' if has_key else f'for a {case.joint.noun}'}. Remove it."
        )


def _for_the_drawing(
    case: JointCase, region: Region, limits: RegionLimits, offset: float | None
) -> tuple[Drawing | None, dict[str, float | None]]:
    """Give the pair of limits for a drawing, and the gap that is left beside the offset that each rule allows."""
    if case.joint.angle_is_design:  # so the interval at the case's own angle is all that there is
        low, high = limits.eccentricity or (None, None)
        size = size_within(low, high)
        if offset is not None:
            size = offset if low is not None and high is not None and offset <= min(-low, high) else None
        return None if size is None else drawing_of(case, size, None), {}
    search, rules = PairSearch(region, case), case.joint.fabrication_limits(0)
    gaps = {size: search.gap_left_by(size) for size in dict.fromkeys(rule.limit for rule in rules)}
    gaps_left = {rule.name: gaps[rule.limit] for rule in rules}
    if offset is None:
        return search.pair(), gaps_left
    gap = search.gap_left_by(offset)
    return None if gap is None else drawing_of(case, offset, gap), gaps_left


def _about_the_region(region: Region, limits: RegionLimits, perfect_passes: bool) -> Iterator[Found]:
    if not perfect_passes:
        rest = " Only a deliberate offset or kink, inside the envelope, passes." if limits.envelope else ""
        sentence = f"Even the perfect joint falls short of what is required.{rest}"
        yield Found(code="perfect joint falls short", sentence=sentence)
    elif region.excess(region.given) > 0:
        sentence = "The joint as given lies outside the region, and falls short of what is required."
        yield Found(code="outside the region", sentence=sentence)
    if region.reached_edge:
        yield _at_the_edge(f"{region.lowest[0]:g} to {region.highest[0]:g} mm, ±{region.highest[1]:g}°")
    offset, angle = region.given
    ends = [*((end, angle) for end in limits.eccentricity or ()), *((offset, end) for end in limits.angle or ())]
    for point in np.array([*ends, *limits.envelope]):
        for found in region.trials.doubts_at(keyed(point)):
            yield placed(f"At {point[0]:.2f} mm and {point[1]:.2f}°", found)


def _at_the_edge(span: str) -> Found:
    sentence = f"On at least one side, what passes reaches the edge of the search ({span}), and is cut off there."
    return Found(code="edge of the search", sentence=f"{sentence} A limit inside that range is the joint's own.")


def _as_peaking(case: JointCase, least: float | None, most: float | None) -> Interval:
    if least is None or most is None or "misalignment.peaking" in case.joint.refused_keys:
        return Interval()
    low, high = (case.misalignment.peaking_at(angle, case.joint) for angle in (most, least))
    return Interval(min=rounded_toward(low, high), max=rounded_toward(high, low))


def _interval(ends: tuple[float, float] | None) -> Interval:
    return Interval(min=ends[0], max=ends[1]) if ends else Interval()


def _against_limits(joint: Joint, offsets: tuple[float, float] | None) -> list[Check]:
    """Check the eccentricity that the joint affords either way against what each rule allows."""
    afforded = max(0.0, min(-offsets[0], offsets[1])) if offsets else 0.0
    return [
        limit.changed(relation=">=", passed=afforded >= limit.limit, formula="")
        for limit in joint.fabrication_limits(afforded)
    ]
