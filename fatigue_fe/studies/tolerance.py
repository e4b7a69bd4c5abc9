"""`tolerance`: the eccentricity and angle at which a joint still has its required life."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict import Life, report_life, verdict
from fatigue_fe.batch.family import Family
from fatigue_fe.batch.workers import Pool
from fatigue_fe.fatigue.model import MEASURES
from fatigue_fe.inputs.errors import AnalysisError, InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.model import Joint
from fatigue_fe.records import Check, Record, Result
from fatigue_fe.studies.region import (
    Search,
    inner_point,
    trace_envelope,
)


class Interval(Record):
    """Both are None where no value gives the life."""

    min: float | None
    max: float | None


class Misaligned(Record):
    eccentricity: float
    angle: float


class ToleranceResult(Result):
    command: str = "tolerance"
    input: JointCase
    eccentricity: Interval  # mm, at the case's angle
    angle: Interval  # degrees, at the case's eccentricity
    envelope: list[Misaligned]  # the corners of the region, counter-clockwise
    life: Life  # of the joint as given
    perfect_life: Life
    fabrication_limits: list[Check]  # passed where any eccentricity within the limit gives the life


def find_tolerance(source: Source, required: dict[str, float], pool: Pool) -> ToleranceResult:
    """`required` replaces the case's own required life."""
    if required:
        fatigue: Any = source.data.get("fatigue", {})
        stale = {
            f"fatigue.required_{m}": None for m in MEASURES if isinstance(fatigue, dict) and f"required_{m}" in fatigue
        }
        source = source.changed(stale).changed({f"fatigue.required_{m}": value for m, value in required.items()})
    family = Family(source, {})
    case = family.case
    if not case.fatigue.required:
        raise InputError("no life is required. Give --cycles or --years, or set fatigue.required_cycles.")
    search = Search(family, pool)
    given = complex(case.misalignment.eccentricity, case.misalignment.angle)
    as_given, perfect = search.lives(given), search.lives(0j)
    if -as_given.loads.ends[0, 0] * as_given.response.softness[0] >= 1:
        raise AnalysisError(
            f"the joint buckles at about {-1 / as_given.response.softness[0]:.3g} MPa. Lower the compression."
        )

    # First steps that each add about a third to the stress.
    thinner, length = case.joint.thinner, min(case.joint.left.length, case.joint.right.length)
    across, kinked = complex(thinner / 10), 1j * min(math.degrees(thinner / length / 5), 1.0)
    threads = ThreadPoolExecutor(pool.size)
    try:
        offsets, angles = threads.map(lambda heading: search.interval(given, heading), (across, kinked))
        inside = inner_point(search, given, [offsets, angles], across, kinked)
        envelope = [] if inside is None else trace_envelope(search, inside, across, kinked, threads.map)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)

    perfect_life = report_life(perfect)
    checks = [one.model_copy(update={"name": "Life of the perfect joint"}) for one in verdict(perfect)["checks"]]
    warnings = verdict(as_given)["warnings"]
    if envelope and not case.straightens:
        widest = search.lives(max(envelope, key=lambda corner: abs(corner.imag)) * (1 - 0.01) + 0.01 * (inside or 0))
        warnings += (f"At the widest angle: {text}" for text in verdict(widest)["warnings"] if text not in warnings)
    if not all(one.passed for one in checks):
        rest = (
            "Only a deliberate offset or kink, inside the envelope, gives it."
            if envelope
            else "No misalignment gives it."
        )
        warnings.insert(0, f"Even the perfect joint falls short of the required life. {rest}")
    elif search.excess(given) > 0:
        warnings.insert(0, "The joint as given lies outside the region, and falls short of the required life.")
    if search.reached_edge:
        warnings.append(
            f"The life still holds at the edge of the search ({search.lowest.real:g} to {search.highest.real:g} mm, "
            f"±{search.highest.imag:g}°). Limits that lie there are the search's, not the joint's."
        )
    eccentricity = Interval(min=offsets[0].real, max=offsets[1].real) if offsets else Interval(min=None, max=None)
    return ToleranceResult(
        input=case,
        eccentricity=eccentricity,
        angle=Interval(min=angles[0].imag, max=angles[1].imag) if angles else Interval(min=None, max=None),
        envelope=[Misaligned(eccentricity=corner.real, angle=corner.imag) for corner in envelope],
        life=report_life(as_given),
        perfect_life=perfect_life,
        fabrication_limits=_against_limits(case.joint, offsets),
        warnings=warnings,
        checks=checks,
    )


def _against_limits(joint: Joint, offsets: tuple[complex, complex] | None) -> list[Check]:
    """The eccentricity that the joint affords either way, against what each rule allows."""
    afforded = max(0.0, min(-offsets[0].real, offsets[1].real)) if offsets else 0.0
    return [
        limit.model_copy(update={"relation": ">=", "passed": afforded >= limit.limit, "formula": ""})
        for limit in joint.fabrication_limits(afforded)
    ]
