"""What a sum of loading conditions can leave out, or count twice."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import NominalCycles
from fatigue_fe.findings import Finding, finding
from fatigue_fe.records import ROUND_OFF

SLIGHT_SHIFT = 0.1  # of the largest range


def condition_findings(service: ServiceLoad) -> Iterator[Finding]:
    """Yield the doubts about how several loading conditions add up."""
    if len(service.conditions) == 1:
        return
    at_sea = sum(one.waves.at_sea * one.repeats for one in service.case.load.condition or [] if one.waves)
    yield finding(
        "more than all the time at sea",
        np.greater(at_sea, 1 + ROUND_OFF),
        "The conditions in waves add up to {share:.3g} times load.years. Give each its share by waves.at_sea.",
        share=at_sea,
    )
    cycles = NominalCycles.joined(service.largest_cycles)
    shift = np.max([np.ptp(np.add(*cycles.on_face(sign)) / 2, axis=1) for sign in (1, -1)], axis=0)
    given = [one.discrete_ends().size[:, 0] for one in service.conditions if one.is_discrete]
    yield finding(
        "change of condition not counted",
        shift > np.max([SLIGHT_SHIFT * cycles.size.max(axis=1), *given], axis=0),
        "The conditions' mean stresses differ by {shift:.3g} MPa, and the cycle from one to the next is not counted. "
        "Give it as one more condition.",
        shift=shift,
    )
