"""A life as it is reported, with its findings and its checks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.details import Detail, Method
from fatigue_fe.assessment.judgement import judge
from fatigue_fe.fatigue.loading import Loading
from fatigue_fe.findings import Finding
from fatigue_fe.records import Check, Record, check, endless_as_none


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
    overturns: bool = False  # whether it fails a life that would pass


def report_life(lives: Lives, method: Method | None = None) -> Life:
    """The shortest life of a single case."""
    worst = lives.worst(method)
    detail = lives.details[worst[0]]
    lowest, highest = lives.largest_cycle(detail)
    size = detail.multiplier * (highest - lowest).item()
    measures = {name: endless_as_none(values[0]) for name, values in lives.life(worst).items()}
    return Life(
        cycles=measures["cycles"],
        damage=measures.get("damage"),
        counted_cycles=lives.once.loads.counted[0] if "damage" in measures else None,
        repeats=measures.get("repeats"),
        years=measures.get("years"),
        method=detail.method,
        location=detail.site.name,
        basis=detail.basis,
        curve=_governing_curve(lives, detail, size),
        strength=float(detail.strength),
        mean_stress_factor=lives.mean_stress_factor(detail) if lives.loading.constant_amplitude else None,
        stress_range=size,
    )


def _governing_curve(lives: Lives, detail: Detail, size: float) -> str:
    """Names the cap too, if it governs at the largest range."""
    size /= lives.mean_stress_factor(detail)
    cap, own = detail.cap, detail.curve.damage_per_cycle(size / detail.strength)
    if cap and cap.curve.damage_per_cycle(size / cap.strength) > own:
        return f"{detail.curve.name}, capped by {cap.curve.name}"
    return detail.curve.name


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
    """The `findings`, `warnings`, `checks` and `tables` of a single case's result."""
    life, required = report_life(lives), lives.loads.required
    checks = [check("Fatigue life", getattr(life, name), ">=", required[name], name, life.curve) for name in required]
    found = []
    for weighed in (one for one in judge(lives, more).findings if one.holds[0]):
        code, sentence = weighed.finding.code, weighed.finding.sentence()
        found.append(Found(code=code, sentence=sentence, overturns=weighed.overturns[0]))
        if weighed.overturns[0]:
            checks += doubt_checks(code, sentence, {name: weighed.life[name][0] for name in required}, required)
    return {
        "findings": found,
        "warnings": [one.sentence for one in found],
        "checks": checks,
        "tables": lives.loading.tables,
    }


def doubt_checks(code: str, sentence: str, life: dict[str, float], required: dict[str, float]) -> list[Check]:
    """Those that fail, for a doubt that overturns a pass."""
    checks = (
        check(
            f"Life in doubt: {code}", endless_as_none(life[name]), ">=", required[name], name, "estimate", "", sentence
        )
        for name in required
    )
    return [one for one in checks if not one.passed]
