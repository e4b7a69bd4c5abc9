"""What a sum of blocks or of loading conditions can leave out, or count twice."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.assessment.damage.service import SHORTEST_RECORD, ServiceLoad
from fatigue_fe.assessment.stress.response import NominalCycles
from fatigue_fe.findings import Finding, finding
from fatigue_fe.records import ROUND_OFF
from fatigue_fe.tables.units import YEAR

SLIGHT_SHIFT = 0.1  # between the means of two conditions, over the wider one's span
MOSTLY_IDLE = 0.1  # of load.years, that a history covers


def condition_findings(service: ServiceLoad) -> Iterator[Finding]:
    """Yield the doubts about how the parts of a load add up."""
    if len(service.conditions) == 1:
        yield _change_of_block(service)
        yield _idle_time(service)
        return
    at_sea = sum(one.waves.at_sea * one.repeats for one in service.case.load.condition or [] if one.waves)
    yield finding(
        "more than all the time at sea",
        np.greater(at_sea, 1 + ROUND_OFF),
        "The conditions in waves add up to {share:.3g} times load.years. Give each its share by waves.at_sea.",
        share=at_sea,
    )
    yield _change_of_condition(service)


def _idle_time(service: ServiceLoad) -> Finding:
    """Make the finding that a history's clock covers little of load.years, though enough to stand for them."""
    years, duration = service.case.load.years, service.counted_loads[0].duration
    if "repeats" in service.conditions[0].stated.model_fields_set:
        duration = None  # the case says how often it comes
    share = service.each(duration / YEAR / years if duration and years is not None else 1)
    return finding(
        "idle for most of the time",
        (share >= SHORTEST_RECORD) & (share < MOSTLY_IDLE),
        "The history covers {share:.2g} % of load.years, and the rest of that time is taken to have no load. "
        "If it has the same load, set load.years to {years:.4g}.",
        share=100 * share,
        years=(duration or 0) / YEAR,
    )


def _change_of_block(service: ServiceLoad) -> Finding:
    """Make the finding that the stress swings between two blocks of one load, by more than any block's own range."""
    (condition,), size = service.conditions, service.each(0)
    if condition.stated.blocks is not None:
        cycles = condition.counted_load.spectrum.as_cycles()
        means = (cycles.lows + cycles.highs) / 2
        swing = cycles.highs[means.argmax()] - cycles.lows[means.argmin()]
        is_spanned = ((cycles.lows <= means.min()) & (cycles.highs >= means.max())).any()
        if not is_spanned and swing > (1 + SLIGHT_SHIFT) * (cycles.highs - cycles.lows).max():
            size = swing * np.abs(condition.range_factor)
    return finding(
        "change of condition not counted",
        size > 0,
        "From one block's peak to another's trough the stress swings by {size:.3g} MPa, and that cycle is not "
        "counted. Give it as one more block.",
        size=size,
    )


def _change_of_condition(service: ServiceLoad) -> Finding:
    """Make the finding that the stress swings between two conditions, in a cycle which none of them holds.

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
    size = np.max(uncounted, axis=0)
    return finding(
        "change of condition not counted",
        size > 0,
        "From one condition's peak to another's trough the stress swings by {size:.3g} MPa, and that cycle is not "
        "counted. Give it as one more condition.",
        size=size,
    )
