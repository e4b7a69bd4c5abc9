"""Cycles so large that their endurance is below 10 000, where the S-N curves do not hold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.case import allowable_damage
from fatigue_fe.assessment.damage.details import Detail
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import StressCycles, cycle_damage, stress_cycles_at, summed_over_cycles
from fatigue_fe.findings import Finding, finding, no_life

LOW_CYCLE = 1e4
MOST_USED = 0.1  # of the allowable damage, by such cycles in a varying load


def low_cycle_finding(lives: Lives) -> Finding:
    """Make the doubt that low-cycle fatigue has a part in the life of a detail that the design check uses."""
    where = is_low_cycle(lives, lives.damage.indices_of())
    if lives.service.constant_amplitude:
        cause = "The S-N curve gives fewer than 10 000 cycles at this range."
    else:
        cause = "Cycles with an endurance below 10 000 use over a tenth of the allowable damage."
    sentence = f"{cause} The S-N curves do not hold for low-cycle fatigue."
    return finding("life below 10 000 cycles", where, sentence, damage=no_life(where))


def damage_in_range(lives: Lives, indices: Sequence[int]) -> Floats:
    """Give the largest Miner's sum among these details, or an infinite one where they are in low-cycle fatigue."""
    return np.where(is_low_cycle(lives, indices), np.inf, lives.damage.sums[:, indices].max(axis=1, initial=0))


def is_low_cycle(lives: Lives, indices: Sequence[int]) -> Flags:
    """Tell whether any of these details is in low-cycle fatigue, (variant,).

    The endurance is taken before the safety factor and the design factor, which make no cycle larger. Under a varying
    load the limit is on the damage of such cycles in the required life, or else in the load as given. It is no share
    of the whole damage, which small cycles would dilute.
    """
    service, fatigue = lives.service, lives.case.fatigue
    if service.constant_amplitude:  # the sum is then the endurance, but for a safety factor below 1
        most = np.where(fatigue.safety_factor < 1, 0, service.cycle_count / LOW_CYCLE)
    else:
        repeats = service.required_repeats if service.required else 1
        most = service.each(MOST_USED * allowable_damage(fatigue, lives.case.load) / repeats)
    found = np.zeros(service.count, dtype=bool)
    for index in (index for index in indices if (lives.damage.sums[:, index] > most).any()):
        detail = lives.damage.details[index]
        largest = (stress_cycles_at(detail, lives.response, one) for one in (service.peak, *service.largest_cycles))
        is_possible = np.any([_low_cycle_damage(lives, detail, cycle)[:, 0] > 0 for cycle in largest], axis=0)
        if service.constant_amplitude:
            found |= is_possible
        elif is_possible.any():
            found |= _low_cycle_sum(lives, detail) > most
    return found


def _low_cycle_sum(lives: Lives, detail: Detail) -> Floats:
    def damage_of(cycles: StressCycles) -> Floats:
        return _low_cycle_damage(lives, detail, cycles)

    conditions = lives.service.coarsened().conditions
    return np.sum(
        [one.count_factor * summed_over_cycles(one, detail, lives.response, damage_of) for one in conditions], axis=0
    )


def _low_cycle_damage(lives: Lives, detail: Detail, cycles: StressCycles) -> Floats:
    """Give each cycle's damage if its endurance is below 10 000, and else 0. No treatment shortens an endurance."""

    def damage(of: StressCycles) -> Floats:
        both = (detail, replace(detail, treatment=None)) if detail.treatment else (detail,)
        return np.min([cycle_damage(one, of, lives.service.constant_amplitude) for one in both], axis=0)

    unfactored = replace(cycles, size=cycles.size / cycles.column(lives.case.fatigue.safety_factor))
    return np.where(damage(unfactored) * LOW_CYCLE > 1, damage(cycles), 0)
