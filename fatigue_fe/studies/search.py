"""Searching along one line of cases for the last that has its required life."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import product
from typing import TypeVar

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import earned_class, stress_cycles_at
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.verdict.checks import Found, reported
from fatigue_fe.assessment.verdict.findings import list_findings
from fatigue_fe.assessment.verdict.weighing import judge
from fatigue_fe.batch.jobs import Outcome, do_job
from fatigue_fe.batch.varying import VaryingCase
from fatigue_fe.fatigue.spectra import COARSE_BINS
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.progress import listener

UNSOUND = 9.0  # the excess of a joint that cannot be built or solved; no other is counted higher
CLOSE = 6e-4  # a limit's excess is within this of 0: about what the stress's own error allows
NARROW = 5e-4  # or a failing case lies within this share of its distance
LIMIT_DIGITS = 4
GivenT = TypeVar("GivenT")
FoundT = TypeVar("FoundT")
TYPED = {"angle in radians?", "eccentricity in metres?", "load in GPa?", "angle above 5 degrees"}


class Trials:
    """Assesses variants of a case as `run` would, and solves each only once."""

    def __init__(self, varying: VaryingCase) -> None:
        self.varying = varying
        self._solves: dict[str, Outcome] = {}
        self._excesses: dict[tuple[tuple[str, float], ...], float] = {}

    def response(self, values: Mapping[str, float]) -> Response:
        job = self.varying.job(values)
        if isinstance(job, FatigueError):
            raise job
        digest = job.digest
        if digest not in self._solves:
            self._solves[digest] = do_job(job)
            listener.get()("Solves", len(self._solves), None)
        outcome = self._solves[digest]
        if isinstance(outcome, FatigueError):
            raise outcome
        return outcome

    def lives(self, values: Mapping[str, float]) -> Lives:
        return self.varying.lives({key: np.array([value]) for key, value in values.items()}, self.response(values))

    def excess(self, values: Mapping[str, float]) -> float:
        """Give `excess_of` the case with these values, or `UNSOUND` if it cannot be built or solved."""
        known = tuple(values.items())
        if known not in self._excesses:
            try:
                self._excesses[known] = float(excess_of(self.lives(values))[0])
            except FatigueError:
                self._excesses[known] = UNSOUND
        return self._excesses[known]

    def around_steps(self, line: Callable[[float], Mapping[str, float]], start: float, end: float) -> list[float]:
        """Find the places on either side of each step in the life, on a line of cases from start to end."""
        close = NARROW * max(abs(start), abs(end))

        def between(near: float, far: float) -> list[float]:
            if self._regime(line(near)) == self._regime(line(far)):
                return []
            middle = rounded_toward((near + far) / 2, near)
            if abs(far - near) <= close or middle == near:
                return [near, far]
            return between(near, middle) + between(middle, far)

        return between(start, end)

    def doubts_at(self, values: Mapping[str, float]) -> list[Found]:
        """List the findings of the case with these values, but for slips of typing, since nobody typed them."""
        try:
            lives = self.lives(values)
        except FatigueError:
            return []
        findings = reported(lives.service, lives.damage.largest(), list_findings(lives)).findings
        return [one for one in findings if one.code not in TYPED]

    def _regime(self, values: Mapping[str, float]) -> list[float]:
        """List what changes only in steps: each toe's treated class, and the joint's side of each breakpoint."""
        try:
            lives = self.lives(values)
        except FatigueError:
            return []
        assert lives.joint
        regime = [float(np.ravel(sign)[0] > 0) for sign in lives.joint.case.breakpoints()]
        for detail, condition in product(lives.damage.details, lives.service.conditions):
            if detail.treatment:
                few = len(condition.counted_load.spectrum.as_cycles().counts) <= COARSE_BINS  # more blur into a slope
                nominal = condition.cycles()[0] if few else lives.service.peak
                regime += earned_class(detail.treatment, stress_cycles_at(detail, lives.response, nominal))[0].tolist()
        return regime


def on_both_cores(task: Callable[[GivenT], FoundT], each: Sequence[GivenT]) -> list[FoundT]:
    """Do a task for each value in two threads, which share their meshes. The factorisation lets go of Python's lock."""
    threads = ThreadPoolExecutor(2)
    try:
        return [future.result() for future in [threads.submit(copy_context().run, task, one) for one in each]]
    finally:
        threads.shutdown(cancel_futures=True)


def excess_of(lives: Lives) -> Floats:
    """Give about the share by which the stress is too high for the required life, after every doubt.

    It is above 0 where the case fails. The cube root of the utilisation is nearly linear in the stress.
    """
    return np.minimum(np.cbrt(judge(lives).utilisation) - 1, UNSOUND)


def rounded_toward(value: float, inside: float) -> float:
    """Round a limit toward the inside, to the digits that are printed, so that the printed one is what was tried."""
    context = Context(LIMIT_DIGITS, ROUND_FLOOR if value > inside else ROUND_CEILING)
    rounded = float(context.plus(Decimal(f"{value:.12g}")))
    return rounded if (rounded - inside) * (value - inside) > 0 else inside


def last_passing(excess: Callable[[float], float], guess: float, edge: float, slope: float) -> float:
    """Find the distance, up to `edge`, of a case that was tried and passes, next to ones that fail.

    The case at 0 passes. `slope` is a guess at how the excess grows with the distance, near `guess`.
    """
    good, bad, distance = 0.0, None, min(guess, edge)
    previous: tuple[float, float] | None = None
    for attempt in range(60):
        found = excess(distance)
        if found > 0:
            bad = distance
        elif found > -CLOSE or distance == edge:
            return distance
        else:
            good = distance
        if bad is not None and bad - good <= NARROW * bad:
            break
        if previous is not None and distance != previous[0]:
            slope = (found - previous[1]) / (distance - previous[0])
        previous = distance, found
        distance = distance - (found + CLOSE / 2) / slope if slope > 0 else np.inf
        if bad is None:
            distance = min(max(distance, good * (1 + NARROW)), 2 * good, edge)
        elif not good < distance < bad or (attempt > 4 and attempt % 2):  # at a jump the secant only creeps
            distance = (good + bad) / 2
    return good


def placed(place: str, found: Found) -> Found:
    """Give a finding of another case than the one that was given, with words that say which."""
    return Found(code=found.code, sentence=f"{place}: {found.sentence}")
