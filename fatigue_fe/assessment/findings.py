"""Every doubt about a life: what lies outside the method, what the solve leaves out, and likely slips in the input."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.details import Detail
from fatigue_fe.assessment.response import TOLERANCES
from fatigue_fe.assessment.second_order import buckling_findings, straightening_findings
from fatigue_fe.assessment.slips import input_slips, unit_slips
from fatigue_fe.fatigue.curves import notch_radius, stress_ratio
from fatigue_fe.fatigue.spectra import Cycles, Weibulls
from fatigue_fe.fatigue.treatments import ON_THE_LIMIT, PEENING, TREATMENTS, thickness_span
from fatigue_fe.findings import Finding, finding
from fatigue_fe.joint.proportions import imperfection_findings, plate_findings, thinner_plate
from fatigue_fe.joint.sites import MEASURE_NAMES, Measure
from fatigue_fe.records import digits

LOW_CYCLE = 1e4


def list_findings(lives: Lives) -> Iterator[Finding]:
    """All that this kind of case can have, whether or not they hold."""
    variants, case = lives.variants, lives.variants.case
    if isinstance(case, JointCase):
        yield from _unmet_tolerances(lives)
    yield from yield_findings(lives)
    yield from _out_of_range(lives)
    yield from lives.loading.findings
    yield from unit_slips(lives)
    yield from input_slips(lives)
    yield from _treatment_findings(lives)
    if isinstance(case, JointCase):
        yield from buckling_findings(lives, case)
        yield from straightening_findings(lives, case)
        yield from _unassessed(lives, case)
        yield from plate_findings(variants)
        yield from case.joint.findings(variants)
        yield from imperfection_findings(variants, notch_radius(thinner_plate(variants)))


def _unmet_tolerances(lives: Lives) -> Iterator[Finding]:
    for measure in dict.fromkeys(reading.measure for reading in lives.response.readings):
        error, tolerance = lives.response.error(measure), TOLERANCES.get(measure, lives.variants["analysis.tolerance"])
        yield finding(
            "tolerance not met",
            error > tolerance,
            "The tolerance was not met: on the finest mesh the {name} has an estimated error of "
            "{error:.2g} %, against {tolerance:.2g} %. "
            "See whether it settles with `converge`, or look for a sliver in the joint.",
            damage=partial(_damage_at_worst, lives, measure, np.where(error > tolerance, error, 0)),
            name=MEASURE_NAMES[measure],
            error=100 * error,
            tolerance=100 * tolerance,
        )


def _damage_at_worst(lives: Lives, measure: Measure, error: Floats) -> Floats:
    """With every range of this measure larger by the error, which is a share of the largest."""
    if not error.any():
        return np.zeros(len(error))
    places, factors = lives.response.places(measure), np.ones(lives.ranges.shape)
    ranges = np.maximum(lives.ranges[:, places], 1e-12)
    factors[:, places] += error[:, None] * ranges.max(axis=1, keepdims=True) / ranges
    raised = replace(lives, response=replace(lives.response, terms=lives.response.terms * factors[..., None]))
    return raised.damages[:, lives.chosen].max(axis=1)


def yield_findings(lives: Lives) -> Iterator[Finding]:
    strength, (lowest, highest) = lives.variants["material.yield_strength"], lives.loads.ends.T
    yield finding(
        "nominal stress above yield",
        np.maximum(highest, -lowest) > strength,
        "The nominal stress reaches {stress:.4g} MPa, above material.yield_strength, {strength:g} MPa. "
        "The load is a stress in MPa: if it is a force in newtons, divide it by the section's area.",
        stress=np.where(highest >= -lowest, highest, lowest),
        strength=strength,
    )


def _out_of_range(lives: Lives) -> Iterator[Finding]:
    strength, (lowest, highest) = lives.variants["material.yield_strength"], lives.loads.ends.T
    yielding = "material.yield_strength, {strength:g} MPa."
    for name, size, times, limit in (
        ("nominal", highest - lowest, "1.5 times", 1.5),
        ("hot-spot", lives.hot_spot_range, "twice", 2),
    ):
        yield finding(
            f"{name} range above {times} yield",
            size > limit * strength,
            f"The {name} range, {{size:.4g}} MPa, is more than {times} {yielding} The S-N curves do not hold.",
            size=size,
            strength=strength,
        )
    yield finding(
        "life below 10 000 cycles",
        lives.life(lives.worst())["cycles"] < LOW_CYCLE,
        "The life is below 10 000 cycles. The S-N curves do not hold for low-cycle fatigue.",
    )


def _unassessed(lives: Lives, case: JointCase) -> Iterator[Finding]:
    variants = lives.variants
    yield finding(
        "misalignment not known",
        (variants["misalignment.eccentricity"] == 0)
        & (variants["misalignment.angle"] == 0)
        & (bool(case.fatigue.required) and case.fatigue.least_scf is None),
        "This is the life of a perfect joint, and no real one is. Give the measured misalignment, or set "
        "fatigue.least_scf: IIW's value for a {noun} is {least:g}.",
        noun=case.joint.noun,
        least=case.joint.least_scf,
    )
    if any(detail.method == "watched" for detail in lives.details):
        worst = lives.worst("watched")
        damage = np.take_along_axis(lives.damages, worst[:, None], axis=1)[:, 0]
        yield finding(
            "another site would govern",
            damage > lives.damages[:, lives.chosen].max(axis=1),
            "{place} would govern, at about {cycles} cycles. The life that is given leaves it out.",
            damage=lambda: damage,
            place=lambda variant: lives.details[worst[variant]].site.description,
            cycles=lambda variant: digits(lives.life_at(damage)["cycles"].item(variant), 2),
        )


def _treatment_findings(lives: Lives) -> Iterator[Finding]:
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
