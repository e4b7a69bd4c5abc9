"""Where a treatment earns less than its user may think."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.details import Detail
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.fatigue.curves import stress_ratio
from fatigue_fe.fatigue.spectra import Cycles, Weibulls
from fatigue_fe.fatigue.treatments import ON_THE_LIMIT, PEENING, TREATMENTS, thickness_span
from fatigue_fe.findings import Finding, finding


def treatment_findings(lives: Lives) -> Iterator[Finding]:
    treated = [detail for detail in lives.details if detail.treatment]
    if not treated:
        return
    fat, classes = lives.variants["fatigue.fat"], TREATMENTS["as_welded"]
    causes = {f"its classes are for a fatigue.fat of {' or '.join(map(str, classes))}": ~np.isin(fat, classes)}
    for detail in treated:
        for cause, where in lives.forfeits(detail).items():
            causes[cause] = causes.get(cause, False) | where
    for cause, where in causes.items():
        yield finding("treatment earns nothing", where, f"fatigue.treatment earns nothing: {cause}.")
    yield finding(
        "treatment not in the notch life",
        bool(lives.variants["analysis.notch"]) and lives.variants["fatigue.method"] != "hot_spot",
        'fatigue.treatment lengthens the hot-spot life only. To judge by that alone, set fatigue.method = "hot_spot".',
    )
    if treated[0].treatment == "hfmi":
        yield finding(
            "peening at a high stress ratio",
            _highest_ratio(lives, treated) > PEENING["ratios"][-1] + ON_THE_LIMIT,
            f"Peening earns nothing in the cycles whose stress ratio R is above {PEENING['ratios'][-1]}.",
        )
    yield finding(
        "peening with no thickness" if treated[0].treatment == "hfmi" else "treatment with no thickness",
        not treated[0].site.plates,
        "The treatment needs a plate of {span}, which is taken to be so. Give fatigue.thickness.",
        span=thickness_span(str(treated[0].treatment)),
    )


def _highest_ratio(lives: Lives, details: list[Detail]) -> Floats:
    """Of any counted cycle at these toes. A distribution's is that of its ranges passed once in 100 cycles."""
    loads, spectrum = lives.loads, lives.loading.spectrum
    lows, highs = loads.ends[:, :1], loads.ends[:, 1:]
    if isinstance(spectrum, Cycles) and not lives.loading.constant_amplitude and len(spectrum.counts):
        top = [int(stress_ratio(sign * spectrum.lows, sign * spectrum.highs).argmax()) for sign in (1, -1)]
        lows, highs = loads.scaled(spectrum.lows[top]), loads.scaled(spectrum.highs[top])
    elif isinstance(spectrum, Weibulls):
        half = spectrum.range_exceeded([0.01]) / 2
        lows, highs = loads.scaled(spectrum.mean - half), loads.scaled(spectrum.mean + half)
    swings = [lives.swings(detail, lows, highs) for detail in details]
    return np.max([stress_ratio(swing.lowest, swing.highest).max(axis=1) for swing in swings], axis=0)
