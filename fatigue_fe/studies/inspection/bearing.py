"""The nominal range, from zero, that a joint bears for 2·10⁶ cycles."""

import math
from collections.abc import Mapping

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.verdict.findings import CRACK_LEFT_OUT, OPEN, list_findings
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.fatigue.curves import CLASS_CYCLES
from fatigue_fe.fatigue.model import MEASURES
from fatigue_fe.findings import damage_at_worst
from fatigue_fe.inputs.source import Source
from fatigue_fe.loads.model import Load

TRIAL = 100.0  # MPa
BOUNDS = (0.01, 5000.0)
CLOSE = 1e-5  # in the logarithms of the range and the life
NOT_OF_STRESS = (OPEN, CRACK_LEFT_OUT)


def from_zero(source: Source, highest: float = TRIAL) -> Source:
    """Give the case under one cycle from zero, on its own supports, with no life required of it."""
    load, fatigue = (source.data.get(name, {}) for name in ("load", "fatigue"))
    if not isinstance(load, Mapping) or not isinstance(fatigue, Mapping):
        return source  # which its model then refuses
    held = {name: value for name, value in load.items() if name not in Load.model_fields}
    curve = {name: value for name, value in fatigue.items() if name not in [f"required_{one}" for one in MEASURES]}
    return source.changed({"load": held | {"max": highest, "min": 0}, "fatigue": curve})


def nominal_classes(varying: VaryingCase, response: Response, first: float = TRIAL) -> Floats:
    """Find the nominal range that each of these joints bears for 2e6 cycles, with every doubt about its stress.

    Their case comes from `from_zero`. The life is nearly a power of the range,
    so a secant through the logarithms soon finds it. Where the life jumps, the bracket is halved.
    """
    low, high = (np.full(len(response.span), math.log(bound)) for bound in BOUNDS)
    tried, slope, before = np.full(len(low), math.log(first)), np.full(len(low), 3.0), None
    for attempt in range(40):
        lives = varying.lives({"load.max": np.exp(tried)}, response)
        with np.errstate(divide="ignore", invalid="ignore"):
            spare = np.log(cycles_by_stress(lives) / CLASS_CYCLES)
            low, high = np.where(spare >= 0, (tried, high), (low, tried))
            is_found = ((spare >= 0) & (spare < 2 * CLOSE)) | (high - low < CLOSE)
            if is_found.all():
                break
            if before:
                secant = (before[1] - spare) / (tried - before[0])
                slope = np.where(np.isfinite(secant) & (secant > 0), secant, slope)
            before, guess = (tried, spare), tried + (spare - CLOSE) / slope
        is_inside = (low < guess) & (guess < high) & (attempt < 8)
        tried = np.where(is_found, low, np.where(is_inside, guess, (low + high) / 2))
    return np.exp(low)


def cycles_by_stress(lives: Lives) -> Floats:
    """Give each variant's life with the doubts about its stress at their worst, and not those that bar any pass."""
    doubts = (one for one in list_findings(lives) if one.code not in NOT_OF_STRESS)
    return lives.service.life_at(damage_at_worst(lives.damage.largest(), doubts))["cycles"]


def at_its_class(source: Source) -> Assessment:
    """Assess a joint under the range that it bears for 2e6 cycles.

    With straightening, the joint is solved again until the load that it is solved for is that range.
    """
    highest, solved = TRIAL, None
    for _ in range(6):
        assessment = assess(from_zero(source, highest), solved=solved)
        found = nominal_classes(VaryingCase(from_zero(source), {}), assessment.lives.response, highest).item()
        if abs(found / highest - 1) < 2e-4:
            break
        highest, solved = found, None if assessment.result.input.straightens else assessment.solved
    return assessment


def has_load(source: Source) -> bool:
    """Tell whether a case gives a stress, and not only its supports."""
    given = source.data.get("load", {})
    return isinstance(given, Mapping) and any(name in Load.model_fields for name in given)


def parse_inspected(source: Source) -> JointCase:
    """Read a case that may have supports and no load."""
    if has_load(source):
        return source.parse(JointCase)
    case = from_zero(source).parse(JointCase)
    return case.filled(load=case.load.filled(max=None, min=None))
