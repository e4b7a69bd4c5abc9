"""A life as it is reported, and the `life` command, which needs no finite element model."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.assessment.case import JointCase, JointFatigue, JointLoad, LifeCase
from fatigue_fe.assessment.damage import Lives, Method, Variants
from fatigue_fe.assessment.findings import life_warnings
from fatigue_fe.assessment.response import Response
from fatigue_fe.fatigue.loading import Loading, read_loading
from fatigue_fe.inputs.model import validate
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import Check, Record, Result, check, endless_as_none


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


class LifeResult(Result):
    command: str = "life"
    input: LifeCase
    life: Life
    waves: WaveSummary | None


@dataclass(frozen=True)
class LifeStudy:
    result: LifeResult
    lives: Lives


def assess_life(source: Source) -> LifeStudy:
    case, warnings = _without_joint(source)
    loading = read_loading(case.load, source.folder)
    half = case.fatigue.scf / 2
    response = Response(
        np.full((1, 1, 2), half), np.zeros((1, 1)), np.array([[0.0, 1.0]]), np.full(1, np.inf), np.zeros((1, 2))
    )
    lives = Lives(Variants(case), loading, response)
    life = report_life(lives)
    warnings += life_warnings(lives)
    result = LifeResult(
        input=case, life=life, waves=wave_summary(lives), warnings=warnings, checks=life_checks(lives, life)
    )
    return LifeStudy(result, lives)


def _without_joint(source: Source) -> tuple[LifeCase, list[str]]:
    if "joint" not in source.data:
        return validate(LifeCase, source.data), []
    joint_only = JointCase.model_fields.keys() - LifeCase.model_fields.keys()
    data = {name: value for name, value in source.data.items() if name not in joint_only}
    for section, model in (("load", JointLoad), ("fatigue", JointFatigue)):
        if isinstance(data.get(section), dict):
            data[section] = {name: value for name, value in data[section].items() if name not in model.__annotations__}
    warning = (
        "This is a joint's case, but `life` ignores the joint, its misalignment and its thickness. Use `run` for it."
    )
    return validate(LifeCase, data), [warning]


def report_life(lives: Lives, method: Method | None = None) -> Life:
    """The shortest life of a single case."""
    worst = lives.worst(method)
    detail = lives.details[worst[0]]
    measures = {name: endless_as_none(values[0]) for name, values in lives.life(worst).items()}
    return Life(
        cycles=measures["cycles"],
        damage=measures.get("damage"),
        counted_cycles=lives.counted[0] if "damage" in measures else None,
        repeats=measures.get("repeats"),
        years=measures.get("years"),
        method=detail.method,
        location=detail.location,
        basis=detail.basis,
        curve=detail.curve.name,
        strength=float(detail.strength),
        mean_stress_factor=lives.mean_stress_factor(detail) if lives.loading.constant_amplitude else None,
        stress_range=detail.multiplier * lives.ranges[0, detail.site],
    )


def life_checks(lives: Lives, life: Life) -> list[Check]:
    return [
        check("Fatigue life", getattr(life, measure), ">=", required, measure, life.curve)
        for measure, required in lives.requirements().items()
    ]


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
