"""Miner's sum at one detail: from nominal cycles to the swings there, and from those to damage."""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.assessment.damage.conditions import ALL, LoadingCondition
from fatigue_fe.assessment.damage.details import Detail, Treatment
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import NominalCycles, Response
from fatigue_fe.fatigue.curves import Curve, capped, mean_stress_factor, stress_ratio
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.fatigue.treatments import treated_class, treated_curve

BATCH = 1 << 17  # cycles, of all variants together, that are mapped at a time


@dataclass(frozen=True)
class StressCycles:
    """Cycles of stress at a detail, (variant, cycle): their ends, and the range that is judged."""

    lowest: Floats
    highest: Floats
    size: Floats
    variants: slice = field(default_factory=lambda: ALL)

    def own(self, value: Each | Where) -> Floats:
        """Of a value for each variant, the part for these, as a column."""
        return np.asarray(value)[self.variants, None] if np.size(value) > 1 else np.asarray(value)


def stress_cycles_at(detail: Detail, response: Response, cycles: NominalCycles, variants: slice = ALL) -> StressCycles:
    response = response.take(variants)
    lowest, highest = response.extremes(cycles, detail.index)
    at_detail = StressCycles(lowest, highest, size := highest - lowest, variants)
    if detail.sliding is not None:
        size = np.hypot(size, np.subtract(*response.extremes(cycles, detail.sliding)))
    if detail.least_scf is not None:
        bent = response.bending[:, detail.index, None] * (cycles.bending_at_high - cycles.bending_at_low)
        size = np.maximum(size, _least_range(at_detail.own(detail.least_scf), cycles.highs - cycles.lows, bent))
    return replace(at_detail, size=at_detail.own(detail.multiplier) * size)


def _least_range(least_scf: Each, membrane: Each, bent: Floats) -> Floats:
    """A misalignment that is not known may bend the toe either way."""
    return np.abs(membrane + bent) + np.abs((least_scf - 1) * membrane)


def largest_cycle(detail: Detail, response: Response, service: ServiceLoad) -> StressCycles:
    """Of a single case: from the lowest load to the highest, or the largest cycle of any condition."""
    at_detail = (
        stress_cycles_at(detail, response, cycle)
        for cycle in (service.largest_cycles if len(service.conditions) > 1 else [service.peak])
    )
    return max(at_detail, key=lambda largest: largest.size.item())


def all_cycles(detail: Detail, response: Response, service: ServiceLoad) -> tuple[StressCycles, Floats]:
    """Of a single case: every cycle, and how often it comes."""
    at_detail, counts = [], []
    for condition in service.conditions:
        cycles, often = condition.cycles()
        at_detail.append(stress_cycles_at(detail, response, cycles))
        counts.append(np.ravel(often * condition.duration))
    joined = (np.hstack(ends) for ends in zip(*((one.lowest, one.highest, one.size) for one in at_detail), strict=True))
    return StressCycles(next(joined), next(joined), next(joined)), np.concatenate(counts)


def earned_class(treatment: Treatment, at_detail: StressCycles) -> Floats:
    """(variant, cycle); 0 where nothing is earned."""
    earned = treated_class(
        treatment.name, at_detail.own(treatment.as_welded), stress_ratio(at_detail.lowest, at_detail.highest)
    )
    return np.where(at_detail.own(reduce(np.logical_or, treatment.forfeits.values())), 0, earned)


def cycle_damage(detail: Detail, at_detail: StressCycles, constant_amplitude: bool) -> Floats:
    """(variant, cycle): the damage of single cycles."""

    def on_curve(curve: Curve, size: Floats, gain: Each = 1.0) -> Floats:
        damage = curve.damage_per_cycle(size / (gain * at_detail.own(detail.strength)))
        if cap := detail.cap:
            return np.maximum(damage, cap.curve.damage_per_cycle(size / at_detail.own(cap.strength)))
        return damage

    raised = mean_stress_factor(at_detail.lowest, at_detail.highest, detail.residual_stress)
    as_welded = on_curve(detail.curve, at_detail.size / raised)
    if not (treatment := detail.treatment):
        return as_welded
    gain = earned_class(treatment, at_detail) / at_detail.own(treatment.as_welded)
    curve = treated_curve(treatment.name, detail.curve.fat, constant_amplitude)
    return np.where(gain > 0, on_curve(curve, at_detail.size, np.maximum(gain, 1)), as_welded)


def damage_at(detail: Detail, response: Response, service: ServiceLoad) -> Floats:
    """(variant,): for each time that the load comes."""
    return np.sum(
        [damage_in(condition, detail, response, service.constant_amplitude) for condition in service.conditions], axis=0
    )


def only_range_counts(response: Response, residual_stress: str, is_treated: bool) -> bool:
    """Tell whether a cycle's damage follows from its nominal range alone, whatever its mean stress."""
    return response.is_linear and residual_stress == "high" and not is_treated


def damage_in(
    condition: LoadingCondition, detail: Detail, response: Response, constant_amplitude: bool = False
) -> Floats:
    if condition.is_constant:
        return (
            condition.counted
            * cycle_damage(detail, stress_cycles_at(detail, response, condition.discrete_ends()), constant_amplitude)[
                :, 0
            ]
        )
    spectrum = condition.counted_load.spectrum
    if only_range_counts(response, detail.residual_stress, detail.treatment is not None):
        indices = [index for index in (detail.index, detail.sliding) if index is not None]
        bent = response.bending[:, indices] * condition.ratio[:, None]
        scf = np.linalg.norm(2 * response.terms[:, indices, 1] / np.diff(response.span).clip(1e-300) + bent, axis=1)
        if detail.least_scf is not None:
            scf = np.maximum(scf, _least_range(detail.least_scf, 1.0, bent[:, 0]))
        cap = detail.cap
        curve = capped(detail.curve, cap.curve, cap.strength / detail.strength) if cap else detail.curve
        return condition.duration * miners_sum(
            spectrum, curve, detail.multiplier * scf * np.abs(condition.factor) / detail.strength
        )
    count, damage = len(spectrum.as_cycles().counts), np.zeros(len(condition.factor))
    step = max(1, BATCH // max(1, count))
    for variants in (slice(start, start + step) for start in range(0, len(damage), step)):
        for among in (slice(start, start + BATCH) for start in range(0, count, BATCH)):
            cycles, counts = condition.cycles(variants, among)
            damage[variants] += (
                cycle_damage(detail, stress_cycles_at(detail, response, cycles, variants), False) @ counts
            )
    return condition.duration * damage


def as_credited(detail: Detail, response: Response, service: ServiceLoad) -> Detail:
    """Of a single case: without a treatment that gains nothing."""
    untreated = replace(detail, treatment=None)
    gains = detail.treatment and damage_at(detail, response, service)[0] < damage_at(untreated, response, service)[0]
    return detail if gains else untreated
