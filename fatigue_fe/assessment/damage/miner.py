"""Miner's sum at one detail: from the nominal cycles to the stress cycles there, and from those to damage."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.assessment.damage.conditions import ALL, LoadingCondition
from fatigue_fe.assessment.damage.details import Detail, Treatment
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import NominalCycles, Response
from fatigue_fe.fatigue.curves import Curve, capped, mean_stress_factor, stress_ratio
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.fatigue.treatments import treated_class, treated_curve

BATCH = 1 << 17  # cycles, of all variants together, that are held in memory at a time


@dataclass(frozen=True)
class StressCycles:
    """Cycles of stress at a detail, in MPa. Each array is (variant, cycle)."""

    lowest: Floats
    highest: Floats
    size: Floats  # the range that is judged, which `least_scf` or a multiplier can make more than their difference
    variants: slice  # which of all the variants these are

    def column(self, value: Each | Where) -> Floats:
        """Select these variants' values, as a column that broadcasts over cycles."""
        return np.asarray(value)[self.variants, None] if np.size(value) > 1 else np.asarray(value)


def stress_cycles_at(detail: Detail, response: Response, nominal: NominalCycles, variants: slice = ALL) -> StressCycles:
    """Turn cycles of nominal stress into the cycles of stress at a detail."""
    response = _as_weighted(detail, response).take(variants)
    lowest, highest = response.extremes(nominal, detail.index)
    size = highest - lowest
    cycles = StressCycles(lowest, highest, size, variants)
    if detail.sliding_index is not None:
        size = np.hypot(size, np.subtract(*response.extremes(nominal, detail.sliding_index)))
    if detail.least_scf is not None:
        bending = response.bending[:, detail.index, None] * (nominal.bending_at_high - nominal.bending_at_low)
        size = np.maximum(size, _least_range(cycles.column(detail.least_scf), nominal.highs - nominal.lows, bending))
    return replace(cycles, size=cycles.column(detail.multiplier) * size)


def _as_weighted(detail: Detail, response: Response) -> Response:
    if detail.sliding_index is None:  # only a throat's ΔK has a weight
        return response
    return replace(response, bending=response.bending * np.reshape(detail.bending_weight, (-1, 1)))


def _least_range(least_scf: Each, membrane: Each, bending: Floats) -> Floats:
    """Give the range that `least_scf` stands for. A misalignment that is not known may bend the toe either way."""
    return np.abs(membrane + bending) + np.abs((least_scf - 1) * membrane)


def largest_cycle(detail: Detail, response: Response, service: ServiceLoad) -> StressCycles:
    """Give the cycle with the largest range at a detail of a single case."""
    cycles = (stress_cycles_at(detail, response, nominal) for nominal in service.largest_cycles)
    return max(cycles, key=lambda cycle: cycle.size.item())


def all_cycles(detail: Detail, response: Response, service: ServiceLoad) -> tuple[StressCycles, Floats]:
    """Give every cycle at a detail of a single case, and how often each comes in the load as given."""
    ends, counts = [], []
    for condition in service.conditions:
        nominal, often = condition.cycles()
        cycles = stress_cycles_at(detail, response, nominal)
        ends.append([cycles.lowest, cycles.highest, cycles.size])
        counts.append(np.ravel(often * condition.count_factor))
    lowest, highest, size = map(np.hstack, zip(*ends, strict=True))
    return StressCycles(lowest, highest, size, ALL), np.concatenate(counts)


def earned_class(treatment: Treatment, cycles: StressCycles) -> Floats:
    """Give the FAT class that a treatment earns in each cycle, (variant, cycle). It is 0 where nothing is earned."""
    ratios = stress_ratio(cycles.lowest, cycles.highest)
    is_forfeited = cycles.column(reduce(np.logical_or, treatment.forfeits.values()))
    return np.where(is_forfeited, 0, treated_class(treatment.name, cycles.column(treatment.as_welded), ratios))


def cycle_damage(detail: Detail, cycles: StressCycles, constant_amplitude: bool) -> Floats:
    """Give the damage that each cycle does each time that it comes, (variant, cycle)."""

    def on_curve(curve: Curve, size: Floats, gain: Each = 1.0) -> Floats:
        damage = curve.damage_per_cycle(size / (gain * cycles.column(detail.strength)))
        if detail.cap is None:
            return damage
        return np.maximum(damage, detail.cap.curve.damage_per_cycle(size / cycles.column(detail.cap.strength)))

    mean_factor = mean_stress_factor(cycles.lowest, cycles.highest, detail.residual_stress)
    as_welded = on_curve(detail.curve, cycles.size / mean_factor)
    if detail.treatment is None:
        return as_welded
    # A treated class takes the place of the mean stress factor, and keeps the detail's thickness and safety factors.
    gain = earned_class(detail.treatment, cycles) / cycles.column(detail.treatment.as_welded)
    curve = treated_curve(detail.treatment.name, detail.curve.fat, constant_amplitude)
    return np.where(gain > 0, on_curve(curve, cycles.size, np.maximum(gain, 1)), as_welded)


def damage_at(detail: Detail, response: Response, service: ServiceLoad) -> Floats:
    """Give Miner's sum at a detail under the load as given, (variant,)."""
    return np.sum([damage_in(one, detail, response, service.constant_amplitude) for one in service.conditions], axis=0)


def only_range_counts(response: Response, residual_stress: str, is_treated: bool) -> bool:
    """Tell whether a cycle's damage follows from its nominal range alone, whatever its mean stress."""
    return response.is_linear and residual_stress == "high" and not is_treated


def damage_in(
    condition: LoadingCondition, detail: Detail, response: Response, constant_amplitude: bool = False
) -> Floats:
    """Give Miner's sum at a detail under one loading condition, (variant,).

    `constant_amplitude` is true only where this condition is the whole load, since the S-N curve then differs.
    """
    if condition.is_constant:
        cycle = stress_cycles_at(detail, response, condition.discrete_ends())
        return condition.cycle_count * cycle_damage(detail, cycle, constant_amplitude)[:, 0]
    if only_range_counts(response, detail.residual_stress, detail.treatment is not None):
        return condition.count_factor * _sum_by_range(condition, detail, response)
    damage_of = partial(cycle_damage, detail, constant_amplitude=False)
    return condition.count_factor * summed_over_cycles(condition, detail, response, damage_of)


def _sum_by_range(condition: LoadingCondition, detail: Detail, response: Response) -> Floats:
    """Sum the damage with one stress concentration factor for all cycles, which needs no pass over each variant's."""
    indices = [index for index in (detail.index, detail.sliding_index) if index is not None]
    bending = _as_weighted(detail, response).bending[:, indices] * condition.bending_ratio[:, None]
    scf = np.linalg.norm(response.per_nominal_stress(indices) + bending, axis=1)
    if detail.least_scf is not None:
        scf = np.maximum(scf, _least_range(detail.least_scf, 1.0, bending[:, 0]))
    cap = detail.cap
    curve = capped(detail.curve, cap.curve, cap.strength / detail.strength) if cap else detail.curve
    ratio_per_range = detail.multiplier * scf * np.abs(condition.range_factor) / detail.strength
    return miners_sum(condition.counted_load.spectrum, curve, ratio_per_range)


def summed_over_cycles(
    condition: LoadingCondition, detail: Detail, response: Response, damage_of: Callable[[StressCycles], Floats]
) -> Floats:
    """Sum a damage over each cycle of a condition at a detail, before the condition's `count_factor`, (variant,)."""
    if condition.is_constant:
        nominal, counts = condition.cycles()
        return (damage_of(stress_cycles_at(detail, response, nominal)) * counts)[:, 0]
    count, damage = len(condition.counted_load.spectrum.as_cycles().counts), np.zeros(len(condition.range_factor))
    step = max(1, BATCH // max(1, count))
    for variants in (slice(start, start + step) for start in range(0, len(damage), step)):
        for among in (slice(start, start + BATCH) for start in range(0, count, BATCH)):
            nominal, counts = condition.cycles(variants, among)
            cycles = stress_cycles_at(detail, response, nominal, variants)
            damage[variants] += damage_of(cycles) @ counts
    return damage


def as_credited(detail: Detail, response: Response, service: ServiceLoad) -> Detail:
    """Give a single case's detail with its treatment only if that lengthens its life."""
    untreated = replace(detail, treatment=None)
    gains = detail.treatment and damage_at(detail, response, service)[0] < damage_at(untreated, response, service)[0]
    return detail if gains else untreated
