"""The input of `chock`: a machine on resin chocks, with its holding-down bolts."""

import math
from typing import Any, Literal, Self

from pydantic import ModelWrapValidatorHandler, ValidationError, model_validator

from fatigue_fe.inputs.errors import SectionError, quoted, suggest
from fatigue_fe.inputs.model import Case, Section, key, length_key, plain
from fatigue_fe.inputs.source import package_data

DATA = package_data(__package__, "data.toml")
GRAVITY = 9.81  # m/s²
THRUST_PER_POWER = 1760  # N·kn/kW
MAX_ITEMS = 500


def _place(description: str, default: Any = ...) -> Any:
    return key(description, "mm", default, ge=-1e6, le=1e6)


class Machine(Section):
    """The machine that stands on the chocks, with its mass and its thrust."""

    name: str = key("Maker and type", default="", max_length=200)
    role: Literal["propulsion", "auxiliary"] | None = key("If left out, propulsion where there is thrust", default=None)
    mass: float = key("With its fluids", "kg", ge=1e-3, le=1e8)
    centre_of_gravity: float | None = _place("Aft of the forward end", None)
    length: float | None = length_key("Of the bedplate; if left out, the span of the bolts or chocks", None)
    power: float | None = key("With speed, gives the thrust", "kW", None, gt=0, le=2e5)
    speed: float | None = key("Of the ship", "kn", None, ge=1, le=100)
    thrust: float | None = key("Ahead; if left out, 1760 × power / speed", "N", None, ge=0, le=1e9)
    astern_thrust: float | None = key("If left out, the same as ahead", "N", None, ge=0, le=1e9)
    thrust_height: float | None = _place("Of the shaft above the chocks", None)
    temperature: float | None = key("Of the foundation in service", "°C", None, ge=-60, le=500)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.thrust is None and self.given("power", "speed") and (self.speed or self.role != "auxiliary"):
            self.require("the thrust from power and speed", ("power", "speed"), prefix="machine.")
        if self.ahead or self.astern:
            self.require("a machine with thrust", ["thrust_height"], prefix="machine.")
        return self.defaulted(role="propulsion" if self.ahead else "auxiliary")

    @property
    def weight(self) -> float:
        return self.mass * GRAVITY

    @property
    def ahead(self) -> float:
        """The thrust ahead, in N."""
        if self.thrust is None and self.power and self.speed:
            return THRUST_PER_POWER * self.power / self.speed
        return self.thrust or 0.0

    @property
    def astern(self) -> float:
        """The thrust astern, in N."""
        return self.ahead if self.astern_thrust is None else self.astern_thrust


class Piece(Section):
    """One chock, or several of the same size."""

    length: float = length_key("Along the machine")
    width: float = length_key("Across it")
    x: float | None = _place("Of its centre; with it, each group of bolts bears on its own pieces", None)
    y: float | None = _place("Of its centre, from the centre line, for the plan", None)
    count: int = key("Pieces of this size", default=1, ge=1, le=MAX_ITEMS)

    @property
    def narrowest(self) -> float:
        return min(self.length, self.width)


class Chocks(Section):
    """The resin, and its layout in rows or in pieces."""

    resin: str = key("A name from `chock --resins`, or any other with its modulus", max_length=200)
    modulus: float | None = key("Of the resin, in compression", "MPa", None, ge=100, le=2e5)
    rows: int | None = key("Number of equal rows", default=None, ge=1, le=20)
    length: float | None = length_key("Of one row, all its pieces together", None)
    width: float | None = length_key("Of a row", None)
    pieces: list[Piece] | None = key(
        "Instead of rows: the chocks one by one", default=None, min_length=1, max_length=MAX_ITEMS
    )
    holes_area: float | None = key("Of all holes; if left out, that of the bolts' holes", "mm²", None, ge=0, le=1e12)
    height: float = length_key("Of the resin")
    curing_temperature: float = key("While the resin cures", "°C", 20.0, ge=-60, le=200)
    barcol_hardness: float | None = key("Measured after curing", default=None, ge=0, le=100)
    friction: float | None = key("Between resin and steel; adds the check on slip", default=None, gt=0, le=2)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        rows = ("rows", "length", "width")
        if self.pieces is None:
            self.require("a layout with no pieces", needs=rows, prefix="chocks.")
        else:
            self.require("a layout of pieces", refuses=rows, prefix="chocks.")
        if self.modulus is None and not self.listed:
            hint = suggest(self.resin, DATA["resins"])
            raise ValueError(f"chocks.resin {quoted(self.resin)} is not listed. {hint} Or give chocks.modulus.")
        return self

    @property
    def listed(self) -> dict[str, float]:
        """The maker's figures for the resin, or none if the resin is not listed."""
        return next((entry for name, entry in DATA["resins"].items() if plain(name) == plain(self.resin)), {})

    @property
    def gross_area(self) -> float:
        if self.rows and self.length and self.width:
            return self.rows * self.length * self.width
        return sum(piece.count * piece.length * piece.width for piece in self.pieces or [])


class BoltSegment(Section):
    """A part of a bolt that has one diameter."""

    diameter: float = length_key("Of this part of the shank")
    length: float = length_key("That stretches")


class BoltGroup(Section):
    """The bolts at one station along the machine."""

    x: float = _place("Aft of the forward end")
    count: int = key("Bolts at this station, in all rows together", ge=1, le=MAX_ITEMS)


class Bolts(Section):
    """The holding-down bolts, which are all alike."""

    count: int | None = key("Instead of groups, where there is no thrust", default=None, ge=1, le=10_000)
    groups: list[BoltGroup] | None = key("The bolts by station", default=None, min_length=1, max_length=MAX_ITEMS)
    diameter: float = key("Of the thread", "mm", ge=3, le=500)
    pitch: float | None = key("Of the thread; if left out, ISO coarse", "mm", None, gt=0, le=50)
    yield_strength: float = key("Of the bolt steel", "MPa", ge=50, le=3000)
    youngs_modulus: float = key("Of the bolt steel", "MPa", 210_000.0, ge=5e4, le=5e5)
    preload: float | None = key("Of one bolt; if left out, one is proposed", "N", None, gt=0, le=1e9)
    friction: float = key("In the thread and under the nut: 0.2 dry, 0.1 with MoS₂ paste", default=0.2, gt=0, le=1)
    nut_diameter: float | None = length_key("Outside of the nut's face; needed for the torque", None)
    hole_diameter: float | None = length_key("Needed for the torque, and for holes_area if that is left out", None)
    segments: list[BoltSegment] | None = key(
        "The stretched parts of one bolt", default=None, min_length=1, max_length=50
    )
    piston_area: float | None = key("Of the hydraulic jack", "mm²", None, ge=1, le=1e7)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.groups is None:
            self.require("a machine with no bolts.groups", ["count"], prefix="bolts.")
        elif self.count not in (None, self.total):
            raise ValueError(f"bolts.count is {self.count}, but bolts.groups hold {self.total}. Remove the count.")
        if self.pitch is None and f"{self.diameter:g}" not in DATA["coarse_pitch"]:
            self.require(f"an M{self.diameter:g} thread", ["pitch"], prefix="bolts.")
        if self.minor_diameter < self.diameter / 2:
            raise ValueError(f"bolts.pitch is {self.pitch:g} mm, too coarse for this diameter. Check both.")
        if self.hole_diameter is not None and self.hole_diameter < self.diameter:
            raise ValueError(f"bolts.hole_diameter is smaller than the bolt. Make it at least {self.diameter:g} mm.")
        if self.nut_diameter is not None and self.nut_diameter <= (self.hole_diameter or self.diameter):
            raise ValueError("bolts.nut_diameter is no larger than the hole. Give the outside of the nut's face.")
        return self

    @property
    def total(self) -> int:
        return sum(group.count for group in self.groups) if self.groups else self.count or 0

    @property
    def thread_pitch(self) -> float:
        return self.pitch or float(DATA["coarse_pitch"][f"{self.diameter:g}"])

    @property
    def minor_diameter(self) -> float:
        return self.diameter - 1.2269 * self.thread_pitch

    @property
    def least_diameter(self) -> float:
        return min([self.minor_diameter, *(segment.diameter for segment in self.segments or [])])

    @property
    def least_area(self) -> float:
        return math.pi / 4 * self.least_diameter**2


class Limits(Section):
    """The limits against which a seating is checked."""

    weight_pressure: float = key("Largest pressure from the weight", "MPa", 0.7, ge=0.01, le=100)
    min_total_pressure: float = key("Least pressure from weight and bolts", "MPa", 2.5, ge=0, le=100)
    max_total_pressure: float = key("Largest pressure from weight and bolts", "MPa", 5.0, gt=0, le=100)
    preload_ratio: float = key("Least total preload over weight", default=2.5, gt=0, le=100)
    bolt_safety_factor: float = key("Least yield strength over bolt stress", default=1.25, ge=1, le=100)
    waist_ratio: float = key("Least shank diameter over the thread's minor diameter", default=0.8, ge=0, le=1)
    temperature: float = key("Highest foundation temperature", "°C", 80.0, ge=0, le=500)
    barcol_hardness: float = key("Least hardness after curing", default=40.0, ge=0, le=100)
    slip_margin: float = key("Least friction force over thrust", default=1.0, gt=0, le=100)


class ChockCase(Case):
    """A machine on resin chocks."""

    machine: Machine = key("The machine, with its mass")
    chocks: Chocks = key("The resin and its layout")
    bolts: Bolts = key("The holding-down bolts")
    limits: Limits = key("From the resin's type approval, where they differ", default=Limits())

    @model_validator(mode="after")
    def _possible(self) -> Self:
        machine, bolts = self.machine, self.bolts
        if self.holes_area >= self.chocks.gross_area:
            raise ValueError(
                f"chocks.holes_area, {self.holes_area:.6g} mm², is as large as the chocks' "
                f"{self.chocks.gross_area:.6g} mm². "
                "Check the holes, and give the chocks' length and width in mm."
            )
        narrowest = self.chocks.width or max(piece.narrowest for piece in self.chocks.pieces or [])
        if (bolts.hole_diameter or bolts.diameter) >= narrowest:
            raise ValueError(f"the bolts' holes are wider than the chocks, at {narrowest:g} mm. Widen the chocks.")
        if self.limits.min_total_pressure > self.limits.max_total_pressure:
            raise ValueError("limits.min_total_pressure is above limits.max_total_pressure. Swap them.")
        if machine.ahead or machine.astern:
            bolts.require("a machine with thrust", ("groups", "segments"), prefix="bolts.")
        if bolts.groups:
            machine.require("sharing the load over bolts.groups", ["centre_of_gravity"], prefix="machine.")
            first, last = min(group.x for group in bolts.groups), max(group.x for group in bolts.groups)
            centre = machine.centre_of_gravity or 0.0
            thrust_moment = (machine.ahead + machine.astern) * (machine.thrust_height or 0)
            if last - first < 1e-3 and (abs(centre - first) > 1e-3 or thrust_moment):
                raise ValueError(
                    "bolts.groups are all at one station, which cannot resist a moment. Give at least two."
                )
            if not first - 1e-3 <= centre <= last + 1e-3:
                raise ValueError(
                    f"machine.centre_of_gravity is {centre:g} mm, outside the bolts at {first:g} to {last:g} mm. "
                    "Measure both from the forward end, in mm."
                )
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _with_all_for_thrust(cls, data: object, build: ModelWrapValidatorHandler[Self]) -> Self:
        """Name at once all the keys that a thrust needs. They lie in two tables, and one leads to the next."""
        machine, bolts = (data.get(name) if isinstance(data, dict) else None for name in ("machine", "bolts"))
        if not (isinstance(machine, dict) and isinstance(bolts, dict)):
            return build(data)
        has_thrust = machine.get("thrust") or (machine.get("speed") and machine.get("thrust") is None)
        missing = [f"machine.{name}" for name in ("thrust_height", "centre_of_gravity") if machine.get(name) is None]
        missing += [f"bolts.{name}" for name in ("groups", "segments") if bolts.get(name) is None]
        try:
            return build(data)
        except ValidationError as error:
            if has_thrust and missing[1:] and all("is missing" in fault["msg"] for fault in error.errors()):
                fault = f"is missing. Add it: a machine with thrust needs it, and {', '.join(missing[1:])} too."
                raise SectionError.about(missing[0], fault) from None
            raise

    @property
    def holes_area(self) -> float:
        if self.chocks.holes_area is not None:
            return self.chocks.holes_area
        return self.bolts.total * math.pi / 4 * (self.bolts.hole_diameter or self.bolts.diameter) ** 2

    @property
    def area(self) -> float:
        return self.chocks.gross_area - self.holes_area

    @property
    def resin_modulus(self) -> float:
        return self.chocks.modulus or self.chocks.listed["modulus"]

    @property
    def bedplate_length(self) -> float | None:
        stations = [group.x for group in self.bolts.groups or []]
        span = max(stations) - min(stations) if stations else None
        return self.machine.length or span or self.chocks.length
