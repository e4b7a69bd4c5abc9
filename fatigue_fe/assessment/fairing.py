"""The gap that a kinked seam must be faired to."""

import math
from contextlib import suppress

from fatigue_fe.assessment.case import JointCase, without_heights
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.assessment.verdict.weighing import judge
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import ROUND_OFF

STEPS = 10  # in a mm, to which a gap is rounded down


class GapSearch:
    """The search for the largest gap up to which a failing seam passes, on the side where its own lies.

    Ask for the `next_peaking`, and `tell` what it gives, until there is none. Many searches can so share their solves.
    """

    def __init__(self, case: JointCase, angle: float, utilisation: float) -> None:
        """`case` has the seam's plates and straight edge. `angle` is its kink, with which it fails by `utilisation`."""
        own = case.misalignment.peaking_at(angle, case.joint)
        self._side, self._is_saw_toothed = math.copysign(1, own), case.fatigue.treatment == "hfmi"
        self._excesses = {round(abs(own) * STEPS, 6): _excess(utilisation)}  # by the gap, in steps

    @property
    def fair_to(self) -> float | None:
        """The largest gap that has passed with all those below it, in mm. None if the seam fails with no kink too."""
        passing = [gap for gap in self._excesses if gap < self._first_failing]
        return max(passing) / STEPS if passing else None

    def next_peaking(self) -> float | None:
        """Give the peaking to try next, or None if the search has ended."""
        if 0 not in self._excesses:
            return 0.0
        if self.fair_to is None:
            return None
        good, bad = round(self.fair_to * STEPS), self._first_failing
        if bad > good + 1:  # the stress is nearly linear in the gap, unless a doubt leaves no life
            below, above = self._excesses[good], self._excesses[bad]
            guess = good + (bad - good) * (below / (below - above) if above < 3 else 0.5)
            return self._side * min(max(math.floor(guess), good + 1), math.ceil(bad) - 1) / STEPS
        untried = (gap for gap in range(good) if self._is_saw_toothed and gap not in self._excesses)
        return next((self._side * gap / STEPS for gap in untried), None)

    def tell(self, peaking: float, utilisation: float) -> None:
        """Note the utilisation with this peaking. It is infinite where there is no result."""
        self._excesses[round(abs(peaking) * STEPS)] = _excess(utilisation)

    @property
    def _first_failing(self) -> float:
        return min(gap for gap, excess in self._excesses.items() if excess > 0)


def _excess(utilisation: float) -> float:
    return math.cbrt(utilisation * (1 - ROUND_OFF)) - 1


def gap_to_fair_to(source: Source, failing: Assessment) -> float | None:
    """Find the largest gap up to which one failing joint passes, in mm, or give None if fairing is not enough."""
    case, utilisation = failing.result.input, judge(failing.lives).utilisation[0]
    if not case.shape.angle or case.joint.angle_is_design or _excess(utilisation) <= 0:
        return None
    search, fitted = GapSearch(case, case.shape.angle, utilisation), without_heights(source, case)
    if fitted.value_of("misalignment.angle") is not None:
        fitted = fitted.changed({"misalignment.angle": None})
    while (peaking := search.next_peaking()) is not None:
        utilisation = math.inf
        with suppress(FatigueError):
            faired = assess(fitted.changed({"misalignment.peaking": peaking}), failing.lives.service.counted_loads)
            utilisation = judge(faired.lives).utilisation[0]
        search.tell(peaking, utilisation)
    return search.fair_to
