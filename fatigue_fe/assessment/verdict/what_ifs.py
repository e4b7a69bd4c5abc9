"""The doubts under which the whole case is judged again, with other stresses or another load."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives, compute_lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import CORNERS, TOLERANCES, Response, Twin
from fatigue_fe.findings import Finding, finding
from fatigue_fe.joint.limits import WEIGHED
from fatigue_fe.joint.model import TOES
from fatigue_fe.joint.sites import MEASURE_NAMES, Measure
from fatigue_fe.records import digits
from fatigue_fe.tables.units import YEAR

AtWorst = Callable[[Lives], Floats]  # gives the largest Miner's sum, with the further doubts come true
WhatIf = Callable[[Lives, AtWorst], Iterator[Finding]]

UNDERCUT, BOTH_SIGNS = "undercut past level B", "hi-lo has both signs"  # the codes of findings
TWIN_MATTERS = 1.05  # in the damage
UNCERTAINTY_MATTERS = 1.6  # a good row of heights gives less


def unmet_tolerances(lives: Lives, at_worst: AtWorst) -> Iterator[Finding]:
    """Yield, for each kind of stress, the doubt that its error is above the tolerance."""
    if not lives.joint:
        return
    measures = dict.fromkeys(reading.measure for reading in lives.response.readings)
    tolerances = {measure: TOLERANCES.get(measure, lives.joint.case.analysis.tolerance) for measure in measures}
    errors = {measure: lives.response.error(measure) for measure in measures}
    unmet = {measure: np.where(error > tolerances[measure], error, 0) for measure, error in errors.items()}
    when_raised = cache(lambda: at_worst(_raised_by(lives, unmet)))

    def damage(error: Floats) -> Floats:
        return np.where(error > 0, when_raised(), 0) if error.any() else error

    for measure, error in unmet.items():
        yield finding(
            "tolerance not met",
            error > 0,
            "The tolerance was not met: on the finest mesh the {name} has an estimated error of "
            "{error:.2g} %, against {tolerance:.2g} %. "
            "See whether it settles with `converge`, or look for a sliver in the joint.",
            damage=partial(damage, error),
            name=MEASURE_NAMES[measure],
            error=100 * error,
            tolerance=100 * tolerances[measure],
        )


def _raised_by(lives: Lives, errors: dict[Measure, Floats]) -> Lives:
    """Give the lives with every range of each measure larger by its error, which is a share of the largest range."""
    factors = np.ones(lives.stresses.ranges.shape)
    for measure, error in errors.items():
        places = lives.response.indices_of(measure)
        ranges = np.maximum(lives.stresses.ranges[:, places], 1e-12)
        factors[:, places] += error[:, None] * ranges.max(axis=1, keepdims=True) / ranges
    return lives.under(response=lives.response.times(factors))


def filled_sag(lives: Lives, at_worst: AtWorst) -> Iterator[Finding]:
    """Yield the doubt that a sag in the cap shields the site that governs. A flaw is given no credit."""
    twin = lives.response.twins.get(Twin.NO_SAG)
    if twin is None or np.array_equal(twin.terms, lives.response.terms):  # a cap with no sag is its own twin
        return
    filled = lives.under(response=twin)
    damage = filled.damage.largest()
    yield finding(
        "sag shields a toe",
        damage > TWIN_MATTERS * lives.damage.largest(Method.HOT_SPOT, Method.NOTCH, Method.WATCHED),
        "The cap sags, which takes stress off the toe that governs. Where the cap is full, the life is about {life}.",
        damage=lambda: at_worst(filled),
        life=partial(lives.service.life_in_words, damage),
    )


def gauged_undercut(lives: Lives, at_worst: AtWorst) -> Iterator[Finding]:
    """Yield the doubt that an undercut past level B lies at the toe where its notch life is shortest."""
    notched = with_undercut(lives)
    if notched and lives.joint:
        depth, thinner = lives.joint.case.joint.undercut, lives.joint.case.joint.thickness_of("thinner")
        assert depth is not None
        yield finding(
            UNDERCUT,
            True,
            "The undercut of {depth:.2g} mm is past level B. So the judged life and the class take the notch stress, "
            "with that undercut at the worst toe.{deep} A repair would give back what it costs. "
            "If you know its toe, give it as an `imperfection` there.",
            damage=lambda: np.max([at_worst(one) for one in notched], axis=0),
            depth=depth,
            deep=np.where(depth > np.minimum(1, thinner / 10), " That method is not validated for so deep a one.", ""),
        )


def with_undercut(lives: Lives) -> list[Lives]:
    """Give the lives of each toe with the gauged undercut at it, if that is past level B."""
    twins = lives.response.twins
    return [_at_notch(lives, twins[Twin(toe)], toe) for toe in TOES if Twin(toe) in twins]


def _at_notch(lives: Lives, response: Response, toe: str) -> Lives:
    """Compute the lives of one toe alone, by its notch stress too, whatever the case's method."""
    variants = lives.service.variants
    assert isinstance(variants.case, JointCase)
    case = variants.case.filled(fatigue=variants.case.fatigue.filled(method="shorter"))
    others = {one.site.label for one in response.readings if (one.site.kind, one.site.name) != ("toe", toe)}
    return compute_lives(replace(lives.service, variants=replace(variants, case=case)), response, frozenset(others))


def uncertain_measures(lives: Lives, at_worst: AtWorst) -> Iterator[Finding]:
    """Yield the doubt that each measure of the misalignment is two standard errors worse than it was found."""
    twins = lives.response.twins
    corners = [lives.under(response=twins[twin]) for twin in CORNERS if twin in twins]
    if corners:
        damage = np.max([one.damage.largest() for one in corners], axis=0)
        found = uncertainty_finding(lives, damage, lives.damage.largest())
        yield replace(found, damage=lambda: np.max([at_worst(one) for one in corners], axis=0))


def uncertainty_finding(lives: Lives, at_worst: Floats, as_given: Floats) -> Finding:
    """Make the finding of `uncertain_measures` without its damage, from the Miner's sums with and without it."""
    assert lives.joint
    assert lives.joint.uncertainty
    return finding(
        "measures are uncertain",
        at_worst > UNCERTAINTY_MATTERS * as_given,
        "The offset may be off by {offset:.2f} mm, the angle by {angle:.2f}° and each bow by {bow:.2f} mm: two "
        "standard errors. The life is then about {life}. Take more readings, from the weld out to the supports.",
        **{name: WEIGHED * size for name, size in vars(lives.joint.uncertainty).items()},
        life=partial(lives.service.life_in_words, at_worst),
    )


def other_sign(lives: Lives, at_worst: AtWorst) -> Iterator[Finding]:
    """Yield the doubt that the offset goes the other way, if its sign is not known."""
    if Twin.OTHER_SIGN not in lives.response.twins:
        return
    other = lives.under(response=lives.response.twins[Twin.OTHER_SIGN])
    found = other_sign_finding(lives, other.damage.largest(), lives.damage.largest())
    yield replace(found, damage=lambda: at_worst(other))


def other_sign_finding(lives: Lives, with_other_sign: Floats, as_given: Floats) -> Finding:
    """Make the finding of `other_sign` without its damage, from the Miner's sums of the two signs."""
    return finding(
        BOTH_SIGNS,
        with_other_sign > TWIN_MATTERS * as_given,
        "The offset may have either sign, and with the other sign the life is about {life}. "
        'If it has the given sign all along the seam, set misalignment.offset_sign = "known".',
        life=partial(lives.service.life_in_words, with_other_sign),
    )


def short_records(lives: Lives, at_worst: AtWorst) -> Iterator[Finding]:
    """Yield the doubt that a history, which its clock shows to be short, comes far more often than once."""
    if found := short_record(lives.service):
        yield replace(found, damage=lambda: at_worst(lives.filling_years))


def short_record(service: ServiceLoad) -> Finding | None:
    """Make the finding of `short_records` without its damage, or give None if no variant has it."""
    repeats = np.array([service.repeats_to_fill(one.stated, one.counted_load) for one in service.conditions])
    if (repeats == 1).all():
        return None

    def sentence(variant: int) -> str:
        place = int(repeats[:, variant].argmax())
        seconds, times = service.counted_loads[place].duration or 0.0, digits(repeats[place, variant], 3)
        cure = f"Set load.years to the record's own length, {seconds / YEAR:.4g}"
        if service.case.load.condition:
            cure = f"Say how often it comes, with load.condition.{place}.repeats"
        return (
            f"By its clock a history lasts {digits(seconds, 3)} s, far less than load.years. The judged life has it "
            f'come {times} times, to fill them. {cure}. If its clock is not real time, add "(label)" to that heading.'
        )

    more_cycles = replace(service, fills_years=True).cycle_count / np.maximum(service.cycle_count, 1e-300)
    where = (repeats > 1).any(axis=0)
    return Finding("short record", where, "{sentence}", {"sentence": sentence}, more_cycles=np.maximum(more_cycles, 1))


# A short record changes the number of cycles as well as the damage, so no other may have it come true.
WHAT_IFS: tuple[WhatIf, ...] = (
    unmet_tolerances,
    filled_sag,
    gauged_undercut,
    uncertain_measures,
    other_sign,
    short_records,
)
