"""How a rigid machine's weight and thrust are shared over equal springs, and what each joint then carries."""

from dataclasses import dataclass

from fatigue_fe.chocks.bolts import tighten
from fatigue_fe.chocks.model import ChockCase
from fatigue_fe.chocks.seats import find_seats
from fatigue_fe.records import Record, Step, step


class BoltGroupLoad(Record):
    """The loads at one bolt of a group, in N and MPa, positive downward.

    Unless its name says otherwise, a figure is with the thrust ahead.
    """

    x: float
    count: int
    area: float  # mm² of resin under one bolt
    share: float
    share_at_rest: float
    share_astern: float
    bolt_force: float
    bolt_force_astern: float
    chock_pressure: float
    chock_pressure_astern: float
    lift_off_margin: float | None  # the factor by which the thrust may grow; None if it never lifts
    slip_margin: float | None  # friction over thrust, in the worse direction


@dataclass(frozen=True)
class Station:
    """The loads at one bolt's place in a group before any preload, in N."""

    area: float
    at_rest: float
    changes: tuple[float, float]  # by the thrust ahead, and astern
    on_resin: tuple[float, float]


@dataclass(frozen=True)
class Sharing:
    """The division of the weight and the thrust among the groups, and between a bolt and its chock."""

    stations: list[Station]
    own_pieces: bool  # whether each group bears on its own, so that the limits hold for each
    chock_stiffness: float  # N/mm under one bolt
    to_bolt: float  # the part of a change of load that the bolt takes
    steps: list[Step]

    @property
    def checked(self) -> list[Station]:
        """The stations that must each keep the limits on pressure."""
        return self.stations if self.own_pieces else []


def share_load(case: ChockCase) -> Sharing:
    """Share the machine's weight and thrust among the groups of bolts.

    The bolts are tightened with the weight already on the chocks, so only the thrust changes their force.
    """
    machine, groups, count, seats = case.machine, case.bolts.groups or [], case.bolts.total, find_seats(case)
    bolt_stiffness = tighten(case.bolts, preload=1.0)[0].stiffness or 0.0
    chock_stiffness = case.resin_modulus * case.area / count / case.chocks.height
    to_bolt = bolt_stiffness / (bolt_stiffness + chock_stiffness)
    if not groups:
        return Sharing([], False, chock_stiffness, to_bolt, [])
    mean = sum(group.count * group.x for group in groups) / count
    spread = sum(group.count * (group.x - mean) ** 2 for group in groups)
    centre, height = machine.centre_of_gravity or 0.0, machine.thrust_height or 0.0

    def share(x: float, thrust: float) -> float:
        moment = machine.weight * (centre - mean) - thrust * height
        return machine.weight / count + (moment * (x - mean) / spread if spread > 1e-9 else 0)

    stations = []
    for group, area in zip(groups, seats.areas, strict=True):
        at_rest = share(group.x, 0)
        ahead, astern = share(group.x, machine.ahead) - at_rest, share(group.x, -machine.astern) - at_rest
        on_resin = at_rest + (1 - to_bolt) * ahead, at_rest + (1 - to_bolt) * astern
        stations.append(Station(area, at_rest, (ahead, astern), on_resin))
    v = {"W": machine.weight, "n": count, "x_G": centre, "x_m": mean, "T": machine.ahead, "h": height, "S": spread}
    steps = [step("Mean station, x_m", "Σx/n", mean, "mm"), step("Spread, S", "Σ(x − x_m)²", spread, "mm²")]
    if spread > 1e-9:
        formula, first = "{W}/{n} + ({W}·({x_G} − {x_m}) − {T}·{h})·({x} − {x_m})/{S}", groups[0].x
        steps.append(step("Share ahead, first group", formula, share(first, machine.ahead), "N", **v, x=first))
    return Sharing(stations, seats.own, chock_stiffness, to_bolt, steps)


def group_loads(case: ChockCase, sharing: Sharing, preload: float) -> list[BoltGroupLoad]:
    """Give each group's forces, pressures and margins at this preload, in N a bolt."""
    loads, friction = [], case.chocks.friction
    for group, station in zip(case.bolts.groups or [], sharing.stations, strict=True):
        at_rest, changes = station.at_rest, station.changes
        clamped, on_chock = preload + at_rest, [preload + force for force in station.on_resin]
        # Once the joint has opened, the bolt alone holds the machine down.
        on_bolt = [max(preload - sharing.to_bolt * change, -at_rest - change) for change in changes]
        relief = clamped - min(on_chock)
        margin = clamped / relief if clamped > 0 and relief > 1e-9 * clamped else None
        slips = [
            max(force, 0) * friction * case.bolts.total / thrust
            for force, thrust in zip(on_chock, (case.machine.ahead, case.machine.astern), strict=True)
            if thrust and friction
        ]
        load = BoltGroupLoad(
            x=group.x,
            count=group.count,
            area=station.area,
            share=at_rest + changes[0],
            share_at_rest=at_rest,
            share_astern=at_rest + changes[1],
            bolt_force=on_bolt[0],
            bolt_force_astern=on_bolt[1],
            chock_pressure=max(on_chock[0], 0) / station.area,
            chock_pressure_astern=max(on_chock[1], 0) / station.area,
            lift_off_margin=0.0 if clamped <= 0 else margin,
            slip_margin=min(slips, default=None),
        )
        loads.append(load)
    return loads
