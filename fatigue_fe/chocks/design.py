"""The chock area and the window of preload in which the checks pass."""

import math

from fatigue_fe.chocks.model import ChockCase
from fatigue_fe.chocks.sharing import Sharing, Station
from fatigue_fe.records import ROUND_OFF, Record, digits

THEN_THE_PRELOAD = "Then calculate again, for the preload that the larger chocks need."


class Design(Record):
    """The least chock area, and the window of preload in which the checks pass.

    Where there is no window, its two ends are None and `reason` says why.
    """

    min_area: float  # mm²
    min_preload: float | None  # N
    max_preload: float | None
    proposed_preload: float  # the window's middle; with no window, the nearest to one that the bolt can take
    reason: str | None
    preload_for_thrust: float = 0.0  # N: the least that keeps the machine from lifting off, and from slipping

    @property
    def holds_thrust(self) -> bool:
        """Whether some preload in the window passes the checks on lift-off and slip too."""
        return self.preload_for_thrust <= (self.max_preload or 0)

    @property
    def in_words(self) -> str:
        """The window of preload as text, rounded inward so that both ends pass, and hold the thrust if any does."""
        least, most = max(self.min_preload or 0, self.preload_for_thrust * self.holds_thrust), self.max_preload or 0
        step = next((step for step in (100, 10) if most - least > 2 * step and most > 100 * step), 1)
        return f"{digits(step * math.ceil(least / step), 9)} to {digits(step * math.floor(most / step), 9)} N"


def design(case: ChockCase, sharing: Sharing) -> Design:
    """Find the least chock area and the window of preload, or the reason why there is no window."""
    stations = sharing.checked  # the groups that must each keep the limits on pressure
    limits, bolts, weight, area, count = case.limits, case.bolts, case.machine.weight, case.area, case.bolts.total
    min_area = weight / limits.weight_pressure
    for_ratio = limits.preload_ratio * weight / count
    for_pressure = (limits.min_total_pressure * area - weight) / count
    by_bolt = bolts.yield_strength * bolts.least_area / limits.bolt_safety_factor
    by_pressure = (limits.max_total_pressure * area - weight) / count
    least, most = max(for_ratio, for_pressure), min(by_bolt, by_pressure)
    reason = None
    if overloaded := _overloaded_groups(stations, limits.weight_pressure):
        reason = f"The weight alone overloads the resin. Enlarge the pieces of {overloaded}. {THEN_THE_PRELOAD}"
    elif area < min_area * (1 - ROUND_OFF):
        more = min_area - area
        reason = f"The weight alone overloads the resin. Add {math.ceil(more)} mm² of chock. {THEN_THE_PRELOAD}"
    elif least > by_bolt:
        cause = "the preload ratio" if for_ratio >= for_pressure else "the least total pressure"
        reason = (
            f"{cause.capitalize()} needs {digits(least)} N a bolt, and a bolt may take {digits(by_bolt)} N. Use more, "
            f"larger or stronger bolts{'' if for_ratio >= for_pressure else ', or less chock area'}."
        )
    elif least > by_pressure:
        more = (weight + count * least) / limits.max_total_pressure - area
        reason = (
            f"The preload ratio needs {digits(least)} N a bolt, which overloads the resin. "
            f"Add {math.ceil(more)} mm² of chock."
        )
    if not reason and stations:
        for_groups = [limits.min_total_pressure * one.area - min(one.on_resin) for one in stations]
        by_groups = [limits.max_total_pressure * one.area - max(one.on_resin) for one in stations]
        least, most = max(least, *for_groups), min(most, *by_groups)
        if least > most:
            smallest, largest = by_groups.index(min(by_groups)) + 1, for_groups.index(max(for_groups)) + 1
            reason = (
                f"No one preload suits every group: {digits(least)} N is needed, and {digits(most)} N is the most. "
                f"Enlarge the pieces of group {smallest}, or reduce those of group {largest}."
            )
    return Design(
        min_area=min_area,
        min_preload=None if reason else least,
        max_preload=None if reason else most,
        proposed_preload=(least + most) / 2 if least <= most else min(least, by_bolt),
        reason=reason,
        preload_for_thrust=_for_thrust(case, sharing.stations),
    )


def _for_thrust(case: ChockCase, stations: list[Station]) -> float:
    """Give the least preload at which every group presses on its chock hard enough, ahead and astern."""
    friction, thrusts = case.chocks.friction, (case.machine.ahead, case.machine.astern)
    per_thrust = case.limits.slip_margin / (friction * case.bolts.total) if friction else 0.0
    needs = (
        per_thrust * thrust - force for one in stations for force, thrust in zip(one.on_resin, thrusts, strict=True)
    )
    return max([0.0, *needs])


def _overloaded_groups(stations: list[Station], limit: float) -> str:
    """Name each group whose pieces the weight overloads, with how much more area they need."""
    shares = {number: one.at_rest / one.area / limit for number, one in enumerate(stations, 1)}
    needs = (f"group {n} by {math.ceil(100 * (share - 1))} %" for n, share in shares.items() if share > 1 + ROUND_OFF)
    return ", ".join(needs)
