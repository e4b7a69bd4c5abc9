"""A life as it is reported, with its findings and its checks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fatigue_fe.assessment.damage import Lives
from fatigue_fe.assessment.details import Detail, Method
from fatigue_fe.assessment.judgement import judge
from fatigue_fe.fatigue.loading import Loading
from fatigue_fe.fatigue.treatments import treated_curve
from fatigue_fe.findings import Finding
from fatigue_fe.joint.sites import SiteKind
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
    site: SiteKind  # whether that is a toe, a root or a pore
    basis: str
    curve: str
    strength: float  # MPa at 2e6 cycles, after thickness and safety factor
    mean_stress_factor: float | None  # at constant amplitude
    stress_range: float  # MPa; the largest, under varying load

    @property
    def place(self) -> str:
        return f"the {self.location} {self.site}" if self.site != "pore" else self.location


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
    swing = lives.largest_swing(detail)
    detail, raised = as_judged(lives, detail)
    size, own = swing.size.item(), detail.multiplier * (swing.highest - swing.lowest).item()
    measures = {name: endless_as_none(values[0]) for name, values in lives.life(worst).items()}
    return Life(
        cycles=measures["cycles"],
        damage=measures.get("damage"),
        counted_cycles=lives.once.loads.counted[0] if "damage" in measures else None,
        repeats=measures.get("repeats"),
        years=measures.get("years"),
        method=detail.method,
        location=detail.site.name,
        site=detail.site.kind,
        basis=detail.basis
        if size <= own
        else detail.basis.replace("hot-spot stress", "least_scf × nominal stress").replace("× scf", "× least_scf"),
        curve=_governing_curve(detail, size / raised),
        strength=float(detail.strength),
        mean_stress_factor=raised if lives.loading.constant_amplitude else None,
        stress_range=size,
    )


def as_judged(lives: Lives, detail: Detail) -> tuple[Detail, float]:
    """On the curve that a single case's largest cycle is judged by, and the mean stress factor of that cycle."""
    swing = lives.largest_swing(detail)
    if not (detail.treatment and lives.gains_by_treatment(detail)):
        return detail, lives.mean_stress_factor(swing).item()
    if not (fat := lives.treated_class(detail, swing).item()):
        return detail, 1.0
    curve = treated_curve(detail.treatment, fat, lives.loading.constant_amplitude)
    return replace(detail, curve=curve, strength=detail.strength * fat / detail.curve.fat), 1.0


def _governing_curve(detail: Detail, size: float) -> str:
    """Names the cap too, if it governs at the largest range."""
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
