"""One drawn case under trial: its variants, and whether two of them agree."""

import math
from functools import cached_property

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.verdict.weighing import judge
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.inputs.source import read_source
from tests.laws.generator import draw_case

STEEPEST = 22  # of any curve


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
    def __init__(self, seed):
        self.seed, self.as_drawn = seed, draw_case(seed)
        self.case = changed(self.as_drawn, {"crack": None, "fracture": None})
        self.input = read_source(self.case).parse(JointCase)
        self._solves = {}

    def one_in(self, count):
        """A slow law is held on a share of the cases."""
        return self.seed % count == 0

    def assessed(self, keys=(), case=None):
        """As `run` does, without the remedies. Variants with the same solve share it."""
        source = read_source(changed(case or self.case, dict(keys)))
        varying = VaryingCase(source, {})
        digest = varying.job({}).digest
        assessment = assess(source, varying.counted_loads, self._solves.get(digest))
        self._solves[digest] = assessment.solved
        return assessment

    @cached_property
    def own(self):
        return self.assessed()

    def requiring(self, share):
        """The keys that require this share of the case's own life."""
        cycles = min(self.own.result.life.cycles or 1e12, 1e12)
        return {
            "fatigue.required_years": None,
            "fatigue.required_repeats": None,
            "fatigue.required_cycles": share * cycles,
        }


def codes(result):
    return {found.code for found in result.findings}


def within_error(assessment):
    """Its lives with every stress lower by its stated error, and higher."""
    lives, response = assessment.lives, assessment.lives.response
    ranges = np.maximum(lives.stresses.ranges, 1e-9)
    largest = np.array([ranges[0, response.indices_of(reading.measure)].max() for reading in response.readings])
    shares = np.minimum(response.errors * largest / ranges, 0.5)
    return [lives.under(response=response.times(1 + way * shares)) for way in (-1, 1)]


def assert_same_life(one, other, margin=0.0, measure="cycles"):
    first, second = (getattr(each.result.life, measure) or math.inf for each in (one, other))
    if first == second or abs(math.log(first) - math.log(second)) <= margin + 1e-9:
        return
    allowed = margin
    for each in (one, other):
        least, most = (lives.damage.largest()[0] for lives in within_error(each))
        moved = math.log(most / least) / 2 if least else math.inf if most else 0
        if moved > 2 * STEEPEST * each.lives.response.errors.max():
            raise TooCloseError
        allowed += moved
    assert abs(math.log(first) - math.log(second)) <= allowed, f"lives of {first:.6g} and {second:.6g}"


def assert_same_verdict(one, other):
    if one.result.passed != other.result.passed:
        if any(len({judge(lives).passed[0] for lives in within_error(each)}) > 1 for each in (one, other)):
            raise TooCloseError
        raise AssertionError(f"verdicts differ: {one.result.checks} and {other.result.checks}")
