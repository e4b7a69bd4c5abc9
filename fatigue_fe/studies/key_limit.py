"""The part of one key's span in which the required life holds."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from itertools import groupby, pairwise

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.checks import Found
from fatigue_fe.batch.rows import Rows, Values, resolved_keys, sweepable_keys
from fatigue_fe.batch.varying import VaryingCase, first_sound
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.model import unit_of
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import Record
from fatigue_fe.studies.search import NARROW, UNSOUND, Trials, last_passing, placed, rounded_toward

SAMPLES = 13  # even ones; a stretch narrower than they are apart is found only beside the best of them


class Sample(Record):
    """One value of the key that was tried."""

    value: float
    life_ratio: float | None  # the life over the required one, after every doubt. 0 where there is no result
    passed: bool


class KeyLimit(Record):
    """The values of one key that give the life. `min` and `max` are None if no value does."""

    key: str
    unit: str
    min: float | None
    max: float | None
    samples: list[Sample]


def find_key_limit(source: Source, asked: Mapping[str, Values]) -> tuple[KeyLimit, list[Found]]:
    """Find the values of one key that give the life, and the findings at their ends.

    Of several stretches that pass, it gives the one that is nearest to the case's own value.
    """
    keys = sweepable_keys(source)
    if len(asked) != 1:
        raise InputError("--key takes one key, as in joint.weld.leg=4:16.")
    ((key, text),) = resolved_keys(asked, keys, "--key").items()
    low, high = _span(key, text)
    values = np.linspace(low, high, SAMPLES)
    trials = Trials(VaryingCase(source, first_sound(source, Rows(keys, {key: values}), np.arange(SAMPLES))))
    tried = {value: trials.excess({key: value}) for value in (rounded_toward(v, (low + high) / 2) for v in values)}
    case = source.parse(JointCase)
    measured = {f"misalignment.{name}": value for name, value in asdict(case.shape).items()}
    measured["misalignment.peaking"] = case.misalignment.peaking_at(case.shape.angle, case.joint)
    own = (measured | {name: value for name, value, _, _ in case.values()}).get(key)
    own = own if isinstance(own, float) else (low + high) / 2
    if low <= own <= high:
        tried[own] = trials.excess({key: own})
    if min(tried.values()) == UNSOUND:
        trials.lives({key: (low + high) / 2})  # says why, if that is because no joint can be built
    width = (high - low) / (SAMPLES - 1)
    while min(tried.values()) > 0 and width / 2 > 1e-3 * (high - low):
        width /= 2
        best = min(tried, key=tried.__getitem__)
        near = (rounded_toward(value, best) for value in (best - width, best + width) if low < value < high)
        tried |= {value: trials.excess({key: value}) for value in near}

    for below, above in pairwise(sorted(tried)):
        if min(tried[below], tried[above]) <= 0:
            steps = trials.around_steps(lambda value: {key: value}, below, above)
            tried |= {value: trials.excess({key: value}) for value in steps}
    ordered, findings = sorted(tried), []
    stretches = [list(run) for passed, run in groupby(ordered, lambda value: tried[value] <= 0) if passed]
    ends: list[float | None] = [None, None]
    if stretches:
        stretch = min(stretches, key=lambda run: max(run[0] - own, own - run[-1]))
        for side, (inside, step) in enumerate(((stretch[0], -1), (stretch[-1], 1))):
            beyond, ends[side] = ordered.index(inside) + step, inside
            if 0 <= beyond < len(ordered):
                ends[side] = end = _edge(trials, key, inside, ordered[beyond])
                tried[end] = trials.excess({key: end})
                past = trials.doubts_at({key: end + step * NARROW * 4 * max(abs(end), abs(end - inside))})
                findings += [placed(f"Just past {key} = {end:g}", one) for one in past if one.overturns]
                if tried[ordered[beyond]] == UNSOUND and tried[end] < -0.01 and not any(one.overturns for one in past):
                    sentence = f"Just past {key} = {end:g} the joint cannot be built, buckles or lasts next to no time."
                    findings.append(Found(code="no result past the limit", sentence=sentence))
        for limit in (end for end in ends if end is not None):
            findings += [placed(f"At {key} = {limit:g}", one) for one in trials.doubts_at({key: limit})]
    if len(stretches) > 1:
        sentence = f"The life holds in {len(stretches)} separate parts of the span. This is the one nearest to {own:g}."
        findings.append(Found(code="several intervals", sentence=sentence))
    samples = [
        Sample(value=value, life_ratio=_life_ratio(tried[value]), passed=tried[value] <= 0) for value in sorted(tried)
    ]
    return KeyLimit(key=key, unit=unit_of(keys[key]), min=ends[0], max=ends[1], samples=samples), findings


def _edge(trials: Trials, key: str, inside: float, outside: float) -> float:
    def value(share: float) -> float:
        return rounded_toward(inside + share * (outside - inside), inside)

    start, end = trials.excess({key: inside}), trials.excess({key: outside})
    guess = max(start / (start - end), 0.01)
    return value(last_passing(lambda share: trials.excess({key: value(share)}), guess, 1.0, end - start))


def _life_ratio(excess: float) -> float | None:
    if excess == UNSOUND:
        return 0.0
    return (1 + excess) ** -3 if excess > -1 else None


def _span(key: str, text: Values) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(":") if isinstance(text, str) else text)
    except (ValueError, TypeError):
        low = high = math.nan
    if not -1e16 < low < high < 1e16:
        raise InputError(f"--key {key}={quoted(text)} must be LOW:HIGH, with decimal points and the lower one first.")
    return low, high
