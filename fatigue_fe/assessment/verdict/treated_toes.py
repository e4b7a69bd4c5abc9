"""Where a treatment earns less than its user may think."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Floats, Where
from fatigue_fe.assessment.damage.details import Detail
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import stress_cycles_at
from fatigue_fe.fatigue.curves import stress_ratio
from fatigue_fe.fatigue.spectra import Weibulls
from fatigue_fe.fatigue.treatments import ON_THE_LIMIT, PEENING, TREATMENTS, thickness_span
from fatigue_fe.findings import Finding, finding
from fatigue_fe.joint.model import TOES


def treatment_findings(lives: Lives) -> Iterator[Finding]:
    """Yield each cause for which the treatment of the toes earns nothing, or less than its full class."""
    case, joint, treated = lives.case, lives.joint, [detail for detail in lives.damage.details if detail.treatment]
    if joint and case.fatigue.treated and joint.case.joint.root_side != "both-sides":
        named = any(toe.startswith("bottom") for toe in joint.case.fatigue.treated_toes or TOES)
        yield finding(
            "root not treated", named, "fatigue.treatment earns nothing at a root that is welded from one side."
        )
    treatments = [detail.treatment for detail in treated if detail.treatment]
    if not treatments:
        return
    name, classes = treatments[0].name, TREATMENTS["as_welded"]
    is_unlisted = reduce(np.logical_or, (~np.isin(one.as_welded, classes) for one in treatments))
    causes: dict[str, Where] = {f"its classes are for a fatigue.fat of {' or '.join(map(str, classes))}": is_unlisted}
    for cause, where in (pair for treatment in treatments for pair in treatment.forfeits.items()):
        causes[cause] = causes.get(cause, False) | where
    for cause, where in causes.items():
        yield finding("treatment earns nothing", where, f"fatigue.treatment earns nothing: {cause}.")
    yield finding(
        "treatment not in the notch life",
        bool(joint and joint.case.analysis.notch) and case.method != "hot_spot",
        'fatigue.treatment lengthens the hot-spot life only. To judge by that alone, set fatigue.method = "hot_spot".',
    )
    if name == "hfmi":
        yield finding(
            "peening at a high stress ratio",
            _highest_ratio(lives, treated) > PEENING["ratios"][-1] + ON_THE_LIMIT,
            f"Peening earns nothing in the cycles whose stress ratio R is above {PEENING['ratios'][-1]}.",
        )
    yield finding(
        "peening with no thickness" if name == "hfmi" else "treatment with no thickness",
        not np.any(case.thickness_at(treated[0].site)),
        "The treatment needs a plate of {span}, which is taken to be so. Give fatigue.thickness.",
        span=thickness_span(name),
    )


def _highest_ratio(lives: Lives, details: list[Detail]) -> Floats:
    """Give the highest stress ratio R of any cycle at these toes.

    A distribution's is that of the range which is exceeded once in 100 cycles.
    """
    cycles = []
    for condition in lives.service.conditions:
        spectrum = condition.counted_load.spectrum
        if isinstance(spectrum, Weibulls):
            half = spectrum.range_exceeded([0.01]) / 2
            cycles.append(condition.scaled(spectrum.mean - half, spectrum.mean + half))
        elif condition.is_constant or not len(spectrum.counts):
            cycles.append(condition.discrete_ends())
        else:
            top = [int(stress_ratio(sign * spectrum.lows, sign * spectrum.highs).argmax()) for sign in (1, -1)]
            cycles.append(condition.scaled(spectrum.lows[top], spectrum.highs[top]))
    at_detail = (stress_cycles_at(detail, lives.response, cycle) for detail in details for cycle in cycles)
    return np.max([stress_ratio(largest.lowest, largest.highest).max(axis=1) for largest in at_detail], axis=0)
