"""Miner's sum at one detail: from nominal cycles to the swings there, and from those to damage."""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from fatigue_fe.arrays import Each, Floats, Where
from fatigue_fe.assessment.damage.details import Detail, Treatment
from fatigue_fe.assessment.damage.service import Loads
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.fatigue.curves import Curve, capped, mean_stress_factor, stress_ratio
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.fatigue.treatments import treated_class, treated_curve

BATCH = 1 << 17  # cycles, of all variants together, that are mapped at a time
ALL = slice(None)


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


def swings_at(detail: Detail, response: Response, lows: Floats, highs: Floats, variants: slice = ALL) -> Swings:
    """Between these nominal stresses."""
    response = response.take(variants)
    lowest, highest = response.extremes(lows, highs, detail.place)
    swings = Swings(lowest, highest, size := highest - lowest, variants)
    if detail.sliding is not None:
        size = np.hypot(size, np.subtract(*response.extremes(lows, highs, detail.sliding)))
    if np.any(detail.least_scf):
        size = np.maximum(size, swings.own(detail.least_scf) * np.abs(highs - lows))
    return replace(swings, size=detail.multiplier * size)


def largest_swing(detail: Detail, response: Response, loads: Loads) -> Swings:
    return swings_at(detail, response, loads.ends[:, :1], loads.ends[:, 1:])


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
    spectrum = loads.loading.spectrum
    if loads.loading.constant_amplitude:
        return loads.counted * cycle_damage(detail, largest_swing(detail, response, loads), True)[:, 0]
    # Grips shift the mean, but not the range.
    if response.is_straight and detail.residual_stress == "high" and not detail.treatment:
        places = [place for place in (detail.place, detail.sliding) if place is not None]
        scf = np.maximum(2 * np.linalg.norm(response.terms[:, places, 1], axis=1), detail.least_scf)
        cap = detail.cap
        curve = capped(detail.curve, cap.curve, cap.strength / detail.strength) if cap else detail.curve
        return loads.duration * miners_sum(
            spectrum, curve, detail.multiplier * scf * np.abs(loads.factor) / detail.strength
        )
    cycles, damage = spectrum.as_cycles(), np.zeros(loads.count)
    step = max(1, BATCH // max(1, len(cycles.counts)))
    for variants in (slice(start, start + step) for start in range(0, loads.count, step)):
        for part in (slice(start, start + BATCH) for start in range(0, len(cycles.counts), BATCH)):
            lows, highs = (loads.scaled(end[part], variants) for end in (cycles.lows, cycles.highs))
            swings = swings_at(detail, response, lows, highs, variants)
            damage[variants] += cycle_damage(detail, swings, False) @ cycles.counts[part]
    return loads.duration * damage


def as_credited(detail: Detail, response: Response, loads: Loads) -> Detail:
    """Of a single case: without a treatment that gains nothing."""
    untreated = replace(detail, treatment=None)
    gains = detail.treatment and damage_at(detail, response, loads)[0] < damage_at(untreated, response, loads)[0]
    return detail if gains else untreated
