"""Integrating a crack's growth, as each of its tips grows at its own rate.

A tip's extent a, with room L to grow in, is followed as its stage u = ln(a·L/(L - a)). K is smooth in that, both for a
tiny crack and for one that is nearly through. The sum of u over the tips is the stage of the whole crack.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats

STEP = 0.04  # of u, in the mean; the midpoint rule then errs by about 0.03 %
SLOWEST = 1e-100  # mm for each repeat of the load; slower is round-off


@dataclass(frozen=True)
class Growth:
    """A crack's extents step by step, with the time that it took to reach each."""

    extents: Floats  # (step, tip), mm
    repeats: Floats  # of the load, since the start
    ended_by: str  # one of the limits; "threshold" if the crack stops; "" if it goes on

    @property
    def life(self) -> float:
        """The repeats of the load until the growth ends, which is endless if the crack stops."""
        return math.inf if self.ended_by == "threshold" else float(self.repeats[-1])

    def until(self, shares: Floats, ended_by: str) -> "Growth":
        """Cut this growth short where a limit's share, given at each step, first reaches 1. Else give it as it is."""
        if not (shares >= 1).any():
            return self
        last = int((shares >= 1).argmax())
        extents, repeats = self.extents[: last + 1].copy(), self.repeats[: last + 1].copy()
        if last:
            beyond = (shares[last] - 1) / (shares[last] - shares[last - 1])
            extents[-1] -= beyond * (extents[-1] - extents[-2])
            repeats[-1] -= beyond * (repeats[-1] - repeats[-2])
        return Growth(extents, repeats, ended_by)


def log_ratio(extents: Floats, room: Floats) -> Floats:
    """Give each tip's own stage, from its extent."""
    return np.log(extents) - np.log1p(-extents / room)


def extents_at(log_ratios: Floats, room: Floats) -> Floats:
    """Give each tip's extent, from its own stage."""
    return 1 / (np.exp(-log_ratios) + 1 / room)


def stage_of(extents: Floats, room: Floats) -> Floats:
    """Give the stage of the whole crack."""
    return log_ratio(extents, room).sum(axis=-1)


def grow(
    start: Floats,
    room: Floats,
    rates: Callable[[Floats], Floats],
    limits: Callable[[Floats], Mapping[str, float]],
    last_stage: float = math.inf,
) -> Growth:
    """Integrate the growth by the midpoint rule, in even steps of the stage.

    `rates` gives each tip's advance in one repeat of the load. Growth ends where one of `limits` reaches 1.
    """

    def slopes(log_ratios: Floats) -> tuple[Floats, float] | None:
        """Give the change of each tip's stage, and of the repeats, per unit of stage. None if the crack has stopped."""
        extents = extents_at(log_ratios, room)
        speeds = rates(extents) / (extents * (1 - extents / room))
        return (speeds / speeds.sum(), 1 / speeds.sum()) if speeds.sum() > SLOWEST else None

    path, repeats, shares = [log_ratio(start, room)], [0.0], limits(start)
    ended_by = next((name for name, share in shares.items() if share >= 1), "")
    while not ended_by and last_stage - path[-1].sum() > 1e-9:
        step = min(STEP * math.sqrt(len(start)), last_stage - path[-1].sum())
        first = slopes(path[-1])
        middle = first and slopes(path[-1] + step / 2 * first[0])
        if first is None or middle is None:
            ended_by = "threshold"
            break
        before, shares = shares, limits(extents_at(path[-1] + step * middle[0], room))
        reached = {name: (1 - before[name]) / (share - before[name]) for name, share in shares.items() if share >= 1}
        if reached:  # shorten the step to end on the first limit that it passes
            ended_by = min(reached, key=reached.__getitem__)
            step *= reached[ended_by]
            middle = slopes(path[-1] + step / 2 * first[0]) or middle
        path.append(path[-1] + step * middle[0])
        repeats.append(repeats[-1] + step * middle[1])
    return Growth(np.vstack([start, extents_at(np.array(path), room)[1:]]), np.array(repeats), ended_by)
