"""Miner's sum at one detail: from nominal cycles to the swings there, and from those to damage."""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.assessment.damage.conditions import ALL, Part
from fatigue_fe.assessment.damage.details import Detail, Treatment
from fatigue_fe.assessment.damage.service import Loads
from fatigue_fe.assessment.stress.response import Nominal, Response
from fatigue_fe.fatigue.curves import Curve, capped, mean_stress_factor, stress_ratio
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.fatigue.treatments import treated_class, treated_curve

BATCH = 1 << 17  # cycles, of all variants together, that are mapped at a time


@dataclass(frozen=True)
class Swings:
    """Cycles of stress at a detail, (variant, cycle): their ends, and the range that is judged."""

    lowest: Floats
    highest: Floats
    size: Floats
    variants: slice = field(default_factory=lambda: ALL)

    def own(self, value: Each | Where) -> Floats:
        """Of a value for each variant, the part for these, as a column."""
        return np.asarray(value)[self.variants, None] if np.size(value) > 1 else np.asarray(value)


def swings_at(detail: Detail, response: Response, cycles: Nominal, variants: slice = ALL) -> Swings:
    response = response.take(variants)
    lowest, highest = response.extremes(cycles, detail.place)
    swings = Swings(lowest, highest, size := highest - lowest, variants)
    if detail.sliding is not None:
        size = np.hypot(size, np.subtract(*response.extremes(cycles, detail.sliding)))
    if detail.least_scf is not None:
        bent = response.bending[:, detail.place, None] * (cycles.bending_at_high - cycles.bending_at_low)
        size = np.maximum(size, _least_range(swings.own(detail.least_scf), cycles.highs - cycles.lows, bent))
    return replace(swings, size=swings.own(detail.multiplier) * size)


def _least_range(least_scf: Each, membrane: Each, bent: Floats) -> Floats:
    """A misalignment that is not known may bend the toe either way."""
    return np.abs(membrane + bent) + np.abs((least_scf - 1) * membrane)


def largest_swing(detail: Detail, response: Response, loads: Loads) -> Swings:
    """Of a single case: from the lowest load to the highest, or the largest cycle of any condition."""
    swings = (
        swings_at(detail, response, cycle) for cycle in (loads.largest_cycles if len(loads.parts) > 1 else [loads.peak])
    )
    return max(swings, key=lambda swing: swing.size.item())


def all_swings(detail: Detail, response: Response, loads: Loads) -> tuple[Swings, Floats]:
    """Of a single case: every cycle, and how often it comes."""
    swings, counts = [], []
    for part in loads.parts:
        cycles, often = part.cycles()
        swings.append(swings_at(detail, response, cycles))
        counts.append(np.ravel(often * part.duration))
    joined = (np.hstack(ends) for ends in zip(*((one.lowest, one.highest, one.size) for one in swings), strict=True))
    return Swings(next(joined), next(joined), next(joined)), np.concatenate(counts)


def earned_class(treatment: Treatment, swings: Swings) -> Floats:
    """(variant, cycle); 0 where nothing is earned."""
    earned = treated_class(treatment.name, swings.own(treatment.as_welded), stress_ratio(swings.lowest, swings.highest))
    return np.where(swings.own(reduce(np.logical_or, treatment.forfeits.values())), 0, earned)


def cycle_damage(detail: Detail, swings: Swings, constant_amplitude: bool) -> Floats:
    """(variant, cycle): the damage of single cycles."""

    def on_curve(curve: Curve, size: Floats, gain: Each = 1.0) -> Floats:
        damage = curve.damage_per_cycle(size / (gain * swings.own(detail.strength)))
        if cap := detail.cap:
            return np.maximum(damage, cap.curve.damage_per_cycle(size / swings.own(cap.strength)))
        return damage

    raised = mean_stress_factor(swings.lowest, swings.highest, detail.residual_stress)
    as_welded = on_curve(detail.curve, swings.size / raised)
    if not (treatment := detail.treatment):
        return as_welded
    gain = earned_class(treatment, swings) / swings.own(treatment.as_welded)
    curve = treated_curve(treatment.name, detail.curve.fat, constant_amplitude)
    return np.where(gain > 0, on_curve(curve, swings.size, np.maximum(gain, 1)), as_welded)


def damage_at(detail: Detail, response: Response, loads: Loads) -> Floats:
    """(variant,): for each time that the load comes."""
    return np.sum([damage_in(part, detail, response, loads.constant_amplitude) for part in loads.parts], axis=0)


def damage_in(part: Part, detail: Detail, response: Response, constant_amplitude: bool = False) -> Floats:
    if part.is_one_cycle:
        return (
            part.counted
            * cycle_damage(detail, swings_at(detail, response, part.discrete_ends()), constant_amplitude)[:, 0]
        )
    spectrum = part.loading.spectrum
    if response.is_straight and detail.residual_stress == "high" and not detail.treatment:  # only the range counts
        places = [place for place in (detail.place, detail.sliding) if place is not None]
        bent = response.bending[:, places] * part.ratio[:, None]
        scf = np.linalg.norm(2 * response.terms[:, places, 1] / np.diff(response.span).clip(1e-300) + bent, axis=1)
        if detail.least_scf is not None:
            scf = np.maximum(scf, _least_range(detail.least_scf, 1.0, bent[:, 0]))
        cap = detail.cap
        curve = capped(detail.curve, cap.curve, cap.strength / detail.strength) if cap else detail.curve
        return part.duration * miners_sum(
            spectrum, curve, detail.multiplier * scf * np.abs(part.factor) / detail.strength
        )
    count, damage = len(spectrum.as_cycles().counts), np.zeros(len(part.factor))
    step = max(1, BATCH // max(1, count))
    for variants in (slice(start, start + step) for start in range(0, len(damage), step)):
        for among in (slice(start, start + BATCH) for start in range(0, count, BATCH)):
            cycles, counts = part.cycles(variants, among)
            damage[variants] += cycle_damage(detail, swings_at(detail, response, cycles, variants), False) @ counts
    return part.duration * damage


def as_credited(detail: Detail, response: Response, loads: Loads) -> Detail:
    """Of a single case: without a treatment that gains nothing."""
    untreated = replace(detail, treatment=None)
    gains = detail.treatment and damage_at(detail, response, loads)[0] < damage_at(untreated, response, loads)[0]
    return detail if gains else untreated
