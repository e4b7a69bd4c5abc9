"""One drawn case under trial: its variants, and whether two of them agree."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.weighing import judge, weigh
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.inputs.source import read_source
from tests.laws.generator import Draw, draw_case

FLATTEST, STEEPEST = 3, 22  # the slopes m of the curves
NOTCH_ERROR = 0.005
NOTHING_REQUIRED = {f"fatigue.required_{measure}": None for measure in ("cycles", "repeats", "years")}
LAWS = []


def law(function):
    LAWS.append(function)
    return function


class TooCloseError(Exception):
    """The stated error moves the case across its required life, a fatigue limit or a step."""


class DoesNotApplyError(Exception):
    """The law says nothing of this case."""


def only_if(condition):
    if not condition:
        raise DoesNotApplyError


def changed(case, keys):
    """None removes a key, whether or not the case has it."""
    source = read_source(case)
    for name, value in keys.items():
        source = source.changed({name: 0}).changed({name: value})
    return dict(source.data)


class Trial:
    """One drawn case. Where it requires a life, that is moved near its own, so that its verdict is at stake."""

    def __init__(self, seed):
        self.seed, self.draw, self._solves = seed, Draw(-seed), {}
        self.as_drawn = draw_case(seed)
        self.case = changed(self.as_drawn, {"crack": None, "fracture": None})
        self._move_the_required_life()
        self.input = read_source(self.case).parse(JointCase)

    def _move_the_required_life(self):
        judged = self.assessed().result.judged
        for measure in ("cycles", "repeats", "years"):
            life, key = getattr(judged, measure), f"required_{measure}"
            if key in self.case["fatigue"] and life and 1e3 < judged.cycles < 1e11 and 1e-3 < life < 1e4**3:
                keys = {f"fatigue.{key}": min(life * self.draw.spread(0.7, 1.4), 1e4 if measure == "years" else 1e12)}
                self.case, self.as_drawn = changed(self.case, keys), changed(self.as_drawn, keys)

    def one_in(self, count):
        """A slow law is held on a share of the cases."""
        return self.draw.randrange(count) == 0

    def assessed(self, keys=(), case=None):
        """As `run` does, without the remedies. Variants with the same solve share it."""
        source = read_source(changed(case or self.case, dict(keys)))
        varying = VaryingCase(source, {})
        if isinstance(job := varying.job({}), InputError):
            raise job
        assessment = assess(source, varying.counted_loads, self._solves.get(job.digest))
        self._solves[job.digest] = assessment.solved
        return assessment

    @cached_property
    def own(self):
        return self.assessed()

    def crack(self, keys=(), case=None):
        """As `crack` does. A crack that does not fit its joint is refused, and then no law applies."""
        try:
            return fatigue_fe.crack(changed(case or self.as_drawn, dict(keys)))
        except InputError:
            raise DoesNotApplyError from None

    @cached_property
    def cracked(self):
        """The result of `crack` with no required life, which would only add a slow search."""
        only_if("crack" in self.as_drawn)
        return self.crack(NOTHING_REQUIRED)

    def requiring(self, share):
        """The keys that require this share of the case's own judged life."""
        cycles = min(judged_life(self.own) or 1e4, 1e12)
        return NOTHING_REQUIRED | {"fatigue.required_cycles": max(share * cycles, 1)}


def codes(result):
    return {found.code for found in result.findings}


def judged_life(one, measure="cycles"):
    """Of an assessment or a result."""
    life = getattr(getattr(one, "result", one).judged, measure)
    return math.inf if life is None else life


def within_error(assessment):
    """Its lives with every stress lower by its stated error, and higher."""
    lives, response = assessment.lives, assessment.lives.response
    ranges = np.maximum(lives.stresses.ranges, 1e-9)
    largest = np.array([ranges[0, response.indices_of(reading.measure)].max() for reading in response.readings])
    shares = np.minimum(response.errors * largest / ranges, 0.5)
    return [lives.under(response=_times(response, factors)) for factors in (1 - shares, 1 + shares)]


def _times(response, factors):
    """A twin's further readings, such as an undercut's notch stress, move by that stress's tolerance."""
    most = 1 + math.copysign(NOTCH_ERROR, factors[0, 0] - 1)
    twins = {
        twin: _times(one, np.pad(factors, ((0, 0), (0, len(one.readings) - factors.shape[1])), constant_values=most))
        for twin, one in response.twins.items()
    }
    return replace(response.times(factors), twins=twins)


def allowance(*assessments):
    """How far the stated errors can move the logarithm of these judged lives, in all."""
    allowed = 1e-9
    for each in assessments:
        most, least = (
            weigh(lives.service, lives.damage.largest(), list_findings(lives)).life["cycles"][0]
            for lives in within_error(each)
        )
        moved = 0 if most == least else abs(math.log(most / least)) / 2 if 0 < least * most < math.inf else math.inf
        if moved > 2 * STEEPEST * each.lives.response.errors.max():
            raise TooCloseError
        # A life that least_scf sets does not move with the stress, but its mean stress factor has the error too.
        allowed += max(moved, FLATTEST * each.result.error)
    return allowed


def assert_no_longer(one, other, margin=0.0, measure="cycles"):
    first, second = judged_life(one, measure), judged_life(other, measure)
    if first > second * math.exp(margin + 1e-9):
        assert first <= second * math.exp(margin + allowance(one, other)), f"lives of {first:.6g} and {second:.6g}"


def assert_same_life(one, other, margin=0.0, measure="cycles"):
    assert_no_longer(one, other, margin, measure)
    assert_no_longer(other, one, margin, measure)


def assert_agree(one, other):
    """In life, findings and verdict."""
    assert_same_life(one, other)
    assert_same_verdict(one, other)
    assert codes(one.result) == codes(other.result)


def assert_same_verdict(one, other):
    if one.result.passed != other.result.passed:
        if any(len({judge(lives).passed[0] for lives in within_error(each)}) > 1 for each in (one, other)):
            raise TooCloseError
        raise AssertionError(f"verdicts differ: {one.result.checks} and {other.result.checks}")
