"""Where the damage of the governing site comes from: each condition, and each heading and sea state."""

from dataclasses import replace

import numpy as np

from fatigue_fe.assessment.damage.conditions import LoadingCondition
from fatigue_fe.assessment.damage.details import Detail
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import as_credited, cycle_damage, damage_in, stress_cycles_at
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.records import Record

SCALES = 80  # at which a Rayleigh distribution's damage is reckoned; the others lie between


class HeadingDamage(Record):
    """The Miner's sum from the waves of one heading."""

    heading: float  # degrees; 180 is head seas
    damage: float


class SeaStateDamage(Record):
    """The Miner's sum from one sea state."""

    height: float  # Hs, m
    period: float  # s, as the scatter table gives it
    damage: float


class WaveSummary(Record):
    """Where the damage from waves comes from, and the Weibull distribution that fits their ranges."""

    mean_rate: float  # Hz
    weibull_scale: float  # MPa of nominal stress range
    weibull_shape: float
    weibull_damage: float  # by the fitted distribution, in place of the sum over sea states
    headings: list[HeadingDamage]
    sea_states: list[SeaStateDamage]


class ConditionDamage(Record):
    """The Miner's sum from one loading condition."""

    name: str
    damage: float
    counted_cycles: float
    waves: WaveSummary | None


def governing_detail(lives: Lives) -> Detail:
    """Give the detail that sets a single case's life."""
    return as_credited(lives.damage.details[lives.damage.worst()[0]], lives.response, lives.service)


def condition_damages(lives: Lives) -> list[ConditionDamage]:
    """List each loading condition's damage at the governing detail, if the load has conditions."""
    if not lives.case.load.condition:
        return []
    detail, pairs = governing_detail(lives), zip(lives.case.load.condition, lives.service.conditions, strict=True)
    return [
        ConditionDamage(
            name=keys.name or f"Condition {number}",
            damage=damage_in(condition, detail, lives.response)[0],
            counted_cycles=condition.cycle_count[0],
            waves=_in_waves(condition, detail, lives.response),
        )
        for number, (keys, condition) in enumerate(pairs, 1)
    ]


def wave_summary(lives: Lives) -> WaveSummary | None:
    """Share out the damage at the governing detail, if the whole load is waves."""
    if not lives.case.load.waves:
        return None
    return _in_waves(lives.service.conditions[0], governing_detail(lives), lives.response)


def _in_waves(condition: LoadingCondition, detail: Detail, response: Response) -> WaveSummary | None:
    """Share out a condition's damage among its sea states and headings, each of which has Rayleigh ranges."""
    seaway = condition.counted_load.seaway
    if seaway is None:
        return None
    cycles, _ = condition.cycles()
    sizes = (cycles.highs - cycles.lows)[0]
    each = cycle_damage(detail, stress_cycles_at(detail, response, cycles), False)[0]
    scales = np.geomspace(1e-3, 1, SCALES) * seaway.scales.max()
    reduced = (sizes / scales[:, None]) ** 2
    of_scale = np.log(np.maximum((reduced * np.exp(-reduced)) @ each, 1e-300))  # the ranges are evenly spaced in log
    damages = seaway.counts * np.exp(np.interp(np.log(seaway.scales), np.log(scales), of_scale))
    damages *= damage_in(condition, detail, response)[0] / (damages.sum() or 1)
    fitted = replace(condition, counted_load=replace(condition.counted_load, spectrum=seaway.fitted))
    by_state = zip(seaway.scatter.heights, seaway.scatter.periods, damages.sum(axis=1), strict=True)
    by_heading = zip(seaway.headings, damages.sum(axis=0), strict=False)
    return WaveSummary(
        mean_rate=seaway.mean_rate,
        weibull_scale=seaway.fitted.scales[0],
        weibull_shape=seaway.fitted.shape,
        weibull_damage=damage_in(fitted, detail, response)[0],
        headings=[HeadingDamage(heading=heading, damage=own) for heading, own in by_heading],
        sea_states=[SeaStateDamage(height=height, period=period, damage=own) for height, period, own in by_state],
    )
