"""What a sum of blocks or of loading conditions can leave out, or count twice."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.damage.service import SHORTEST_RECORD, ServiceLoad
from fatigue_fe.assessment.stress.response import NominalCycles
from fatigue_fe.findings import Finding, finding
from fatigue_fe.records import ROUND_OFF
from fatigue_fe.tables.units import YEAR

SLIGHT_SHIFT = 0.1  # between the means of two conditions, over the wider one's span
MOSTLY_IDLE = 0.1  # of load.years, that a history covers


def condition_findings(service: ServiceLoad) -> Iterator[Finding]:
    """Yield the doubts about how the parts of a load add up."""
    yield _idle_time(service)
    between_blocks = np.max([_swing_between_blocks(service, one) for one in service.conditions], axis=0)
    if len(service.conditions) == 1:
        yield _uncounted_swing(between_blocks, "block")
        return
    at_sea = sum(one.waves.at_sea * one.repeats for one in service.case.load.condition or [] if one.waves)
    yield finding(
        "more than all the time at sea",
        np.greater(at_sea, 1 + ROUND_OFF),
        "The conditions in waves add up to {share:.3g} times load.years. Give each its share by waves.at_sea.",
        share=at_sea,
    )
    yield _uncounted_swing(np.maximum(_swing_between_conditions(service), between_blocks), "condition or block")


def _uncounted_swing(size: Floats, part: str) -> Finding:
    sentence = (
        f"From one {part}'s peak to another's trough the stress swings by {{size:.3g}} MPa, and that cycle is not"
    )
    return finding(
        "change of condition not counted", size > 0, f"{sentence} counted. Give it as one more {part}.", size=size
    )


def _idle_time(service: ServiceLoad) -> Finding:
    """Make the finding that a history's clock covers little of load.years, though enough to stand for them."""
    once = [one for one in service.conditions if "repeats" not in one.stated.model_fields_set]
    years, duration = service.case.load.years, sum(one.counted_load.duration or 0 for one in once)
    cure = "give its condition more repeats" if service.conditions[1:] else "set load.years to {years:.4g}"
    share = service.each(duration / YEAR / years if duration and years is not None else 1)
    return finding(
        "idle for most of the time",
        (share >= SHORTEST_RECORD) & (share < MOSTLY_IDLE),
        "The history covers {share:.2g} % of load.years, and the rest of that time is taken to have no load. "
        f"If it has the same load, {cure}.",
        share=100 * share,
        years=duration / YEAR,
    )


def _swing_between_blocks(service: ServiceLoad, condition: LoadingCondition) -> Floats:
    """Give by how much the stress swings between two blocks of a condition, if that is more than any block's range."""
    if condition.stated.blocks is not None:
        cycles = condition.counted_load.spectrum.as_cycles()
        means = (cycles.lows + cycles.highs) / 2
        swing = cycles.highs[means.argmax()] - cycles.lows[means.argmin()]
        is_spanned = ((cycles.lows <= means.min()) & (cycles.highs >= means.max())).any()
        if not is_spanned and swing > (1 + SLIGHT_SHIFT) * (cycles.highs - cycles.lows).max():
            return service.each(swing * np.abs(condition.range_factor))
    return service.each(0)


def _swing_between_conditions(service: ServiceLoad) -> Floats:
    """Give by how much the stress swings between two conditions, in a cycle which none of them holds, or else 0.

    Only a given cycle that spans the means of both settles it. The two are those whose means lie furthest apart.
    """
    spans, rows = NominalCycles.joined(service.condition_spans), np.arange(service.count)
    given = [cycle for one in service.conditions if one.is_discrete for cycle in one.largest_cycles(is_linear=False)]
    uncounted = []
    for face in (1, -1):
        troughs, peaks = np.sort(spans.on_face(face), axis=0)
        means = (troughs + peaks) / 2
        lower, upper = means.argmin(axis=1), means.argmax(axis=1)
        shift = np.ptp(means, axis=1)
        is_open = shift > SLIGHT_SHIFT * np.maximum(*(peaks - troughs)[rows, [lower, upper]])
        for low, high in (np.sort(cycle.on_face(face), axis=0)[..., 0] for cycle in given):
            is_open &= (low > means[rows, lower] + ROUND_OFF * shift) | (high < means[rows, upper] - ROUND_OFF * shift)
        uncounted.append(is_open * (peaks[rows, upper] - troughs[rows, lower]))
    return np.max(uncounted, axis=0)
