"""What a linear solve leaves out: buckling, and the straightening or bowing of the joint under load."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.stress.second_order import SHELL_MATTERS, estimated_in_shell, estimated_second_order
from fatigue_fe.assessment.verdict.low_cycle import is_low_cycle
from fatigue_fe.findings import Finding, finding, no_life
from fatigue_fe.joint.beam import second_order_stress
from fatigue_fe.records import ON_THE_SAFE_SIDE

STRAIGHTENING_MATTERS = 0.05  # change of the largest range
NEAR_BUCKLING = 0.7  # of the buckling load, where a crooked plate's bending has more than trebled
HIGHEST_COMPRESSION = 0.97  # of the beam's buckling load; past it, the joint may have buckled
SHELL_BUCKLING, STRAIGHTENING = "shell buckling", "straightening would raise the stress"  # the codes of findings


def is_stable(lives: Lives) -> Flags:
    """Tell whether the compression is safely below the beam's buckling load, (variant,)."""
    return -lives.service.ends[:, 0] * lives.response.inverse_buckling_stress < HIGHEST_COMPRESSION


def buckling_findings(lives: Lives, case: JointCase) -> Iterator[Finding]:
    """Yield the doubts that the load is near the joint's buckling stress, or past it."""
    if not case.buckles_as_beam:
        return
    response, ends = lives.response, lives.service.ends
    compression = -ends[:, 0] * response.inverse_buckling_stress
    stable = is_stable(lives)
    buckles = "joint buckles at about {buckling:.3g} MPa, and the load reaches {lowest:.4g} MPa."
    yield finding(
        "near buckling",
        (compression > NEAR_BUCKLING) & (compression < 1),
        f"The load is near buckling: the {buckles} The stress is very sensitive to lengths and supports."
        + ("" if case.straightens else " Set analysis.straightening = true."),
        damage=None if case.straightens else no_life(~stable & (compression < 1)),
        buckling=-1 / response.inverse_buckling_stress,
        lowest=ends[:, 0],
    )
    if case.straightens:
        return
    yield finding(
        "past buckling",
        compression >= 1,
        f"The {buckles} This linear result does not hold: lower the load, or shorten, thicken or clamp the plates.",
        damage=no_life(compression >= 1),
        buckling=-1 / response.inverse_buckling_stress,
        lowest=ends[:, 0],
    )


def shell_findings(lives: Lives, case: JointCase) -> Iterator[Finding]:
    """Yield the doubts that a tube's compression is near its classical buckling stress, or past it."""
    if case.shell_buckling_stress is None:
        return
    classical, ends = lives.service.each(case.shell_buckling_stress), lives.service.ends
    share = -ends[:, 0] / classical
    is_near = (share >= SHELL_MATTERS) & (share < 1)

    def damage() -> Floats:
        if not is_near.any():
            return lives.service.each(0)
        thicknesses = [lives.service.each(case.thickness_at(reading.site)) for reading in lives.response.readings]
        membrane = (case.joint.thickness_of("thinner") / np.array(thicknesses)).T
        curved = estimated_in_shell(lives.response, ends * is_near[:, None], 1 / classical, membrane)
        return np.where(is_near, _damage_under(lives, curved), 0)

    buckles = "A perfect tube buckles at {classical:.3g} MPa, and the load reaches {lowest:.4g} MPa."
    yield finding(
        SHELL_BUCKLING,
        is_near,
        f"{buckles} Real tubes buckle far lower, so shell buckling needs its own check. "
        "Such a compression also raises the bending at the weld, which the judged life allows for.",
        damage=damage,
        classical=-classical,
        lowest=ends[:, 0],
    )
    yield finding(
        "past buckling",
        share >= 1,
        f"{buckles} This result does not hold: lower the compression, or thicken the wall.",
        damage=no_life(share >= 1),
        classical=-classical,
        lowest=ends[:, 0],
    )


def straightening_findings(lives: Lives, case: JointCase) -> Iterator[Finding]:
    """Yield what straightening would do to the stress of a linear run, by the beam's estimate."""
    if not case.buckles_as_beam or case.straightens:
        return
    response, ends = lives.response, lives.service.ends
    toes = response.indices_of("hot_spot")
    linear = np.ptp(lives.stresses.ends[:, toes], axis=2).max(axis=1)
    known = (-ends[:, 0] * response.inverse_buckling_stress < 1) & (linear > 0)
    added = second_order_stress(response.second_order, ends * known[:, None], response.inverse_buckling_stress)
    straightened = np.ptp((lives.stresses.ends + added)[:, toes], axis=2).max(axis=1)
    least_scf = lives.case.fatigue.least_scf
    if least_scf is not None and not (case.load.has_bending_stress or case.analysis.notch or case.joint.has_roots):
        least = least_scf * np.ptp(ends, axis=1)  # a change below that is not in the life
        linear, straightened = np.maximum(linear, least), np.maximum(straightened, least)
    change = np.where(known, straightened / np.where(known, linear, 1) - 1, 0)
    yield finding(
        STRAIGHTENING,
        change > STRAIGHTENING_MATTERS,
        "Straightening would raise {what}, so this linear result errs on the unsafe side. {elsewhere}"
        "Set analysis.straightening = true.",
        damage=lambda: _straightened_damage(lives, is_stable(lives)),
        elsewhere=partial(_watched_site_that_governs, lives),
        what=lambda variant: (
            f"the largest hot-spot range by about {100 * change[variant]:.0f} %"
            if 0.01 <= change[variant] < 1
            else f"the largest hot-spot range to about {straightened[variant]:.3g} MPa"
            if change[variant] >= 1
            else "a stress that governs the life"
        ),
    )
    yield finding(
        ON_THE_SAFE_SIDE,
        change < -STRAIGHTENING_MATTERS,
        "Straightening would lower the largest hot-spot range by about {change:.0f} %. "
        "Set analysis.straightening = true to take the credit.",
        change=-100 * change,
    )


def _straightened_damage(lives: Lives, stable: Flags) -> Floats:
    """Give the largest Miner's sum with the beam's estimate of straightening; 0 where the joint is not stable."""
    return np.where(stable, _damage_under(lives, estimated_second_order(lives.response, lives.service.ends, stable)), 0)


def _watched_site_that_governs(lives: Lives, variant: int) -> str:
    """Give a sentence that names the watched site which governs with straightening, or an empty text if none does."""
    details = [lives.damage.details[place] for place in lives.damage.suspected]
    if not any(detail.method == Method.WATCHED for detail in details):
        return ""
    curved = estimated_second_order(lives.response, lives.service.ends, is_stable(lives))
    worst = details[int(_damages_under(lives, curved)[variant].argmax())]
    return f"{worst.site.description} then sets the judged life. " if worst.method == Method.WATCHED else ""


def _damage_under(lives: Lives, curved: Response) -> Floats:
    """Give the largest Miner's sum under an estimate of the second-order response."""
    return _damages_under(lives, curved).max(axis=1, initial=0)


def _damages_under(lives: Lives, curved: Response) -> Floats:
    """Give Miner's sum at each suspected detail under that estimate, (variant, detail)."""
    coarse = lives
    if not lives.service.constant_amplitude:  # the change is found on a few cycles that stand for all
        has_cut_off = any(np.any(detail.curve.segments[-1].lowest) for detail in lives.damage.details)
        coarse = lives.under(counted_loads=[one.coarsened(has_cut_off) for one in lives.service.counted_loads])
    estimate = coarse.under(curved)
    damages = lives.damage.sums + estimate.damage.sums - coarse.damage.sums
    # A site that is only in doubt has a finding of its own, and counts here where the estimate adds to it.
    counts = np.isin(np.arange(len(lives.damage.details)), lives.damage.indices_of()) | (damages > lives.damage.sums)
    suspected = lives.damage.suspected
    return np.where(is_low_cycle(estimate, suspected)[:, None], np.inf, (counts * damages)[:, suspected])
