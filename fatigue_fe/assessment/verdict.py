"""A life as it is reported, with its findings and its checks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.details import Method
from fatigue_fe.assessment.findings import list_findings
from fatigue_fe.fatigue.loading import Loading
from fatigue_fe.findings import Finding
from fatigue_fe.records import Record, check, endless_as_none


class Life(Record):
    """None is endless in `cycles`. The other measures are also None where the load does not give them."""

    cycles: float | None
    damage: float | None
    counted_cycles: float | None
    repeats: float | None
    years: float | None
    method: Method
    location: str
    basis: str
    curve: str
    strength: float  # MPa at 2e6 cycles, after thickness and safety factor
    mean_stress_factor: float | None  # at constant amplitude
    stress_range: float  # MPa; the largest, under varying load


class WaveSummary(Record):
    mean_rate: float  # Hz
    weibull_scale: float  # MPa of nominal stress range
    weibull_shape: float
    weibull_damage: float  # by the fitted distribution, in place of the sum over sea states


class Found(Record):
    """A finding that holds. Its sentence is among the warnings too."""

    code: str
    sentence: str


def report_life(lives: Lives, method: Method | None = None) -> Life:
    """The shortest life of a single case."""
    worst = lives.worst(method)
    detail = lives.details[worst[0]]
    measures = {name: endless_as_none(values[0]) for name, values in lives.life(worst).items()}
    return Life(
        cycles=measures["cycles"],
        damage=measures.get("damage"),
        counted_cycles=lives.loads.counted[0] if "damage" in measures else None,
        repeats=measures.get("repeats"),
        years=measures.get("years"),
        method=detail.method,
        location=detail.site.name,
        basis=detail.basis,
        curve=detail.curve.name,
        strength=float(detail.strength),
        mean_stress_factor=lives.mean_stress_factor(detail) if lives.loading.constant_amplitude else None,
        stress_range=detail.multiplier * lives.ranges[0, detail.place],
    )


def wave_summary(lives: Lives) -> WaveSummary | None:
    if (seaway := lives.loading.seaway) is None:
        return None
    shortcut = replace(lives, loading=Loading(seaway.fitted))
    return WaveSummary(
        mean_rate=seaway.mean_rate,
        weibull_scale=seaway.fitted.scales[0],
        weibull_shape=seaway.fitted.shape,
        weibull_damage=shortcut.life(lives.worst())["damage"][0],
    )


def verdict(lives: Lives, more: Iterable[Finding] = ()) -> dict[str, Any]:
    """The `findings`, `warnings` and `checks` of a single case's result."""
    found = [
        Found(code=one.code, sentence=one.sentence()) for one in (*more, *list_findings(lives)) if np.any(one.where)
    ]
    life = report_life(lives)
    checks = [
        check("Fatigue life", getattr(life, measure), ">=", required, measure, life.curve)
        for measure, required in lives.requirements().items()
    ]
    return {"findings": found, "warnings": [one.sentence for one in found], "checks": checks}
