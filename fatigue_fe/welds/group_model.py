"""The input of `weld check`: a weld group, its load and its strength."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatigue_fe.inputs.model import Case, Section, key

MAX_LINES = 1000
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
Action = Annotated[float, Field(ge=-1e15, le=1e15)]
Line = tuple[Coordinate, Coordinate, Coordinate, Coordinate]
Pattern = Literal[
    "side", "end", "oblique", "side-and-end", "bending-along", "bending-across", "torsion-along", "torsion-across"
]


class Group(Section):
    """The welds of a group, given as lines or as a classic pattern."""

    type: Literal["fillet", "butt"] = key("Kind of weld", default="fillet")
    throat: float = key("a; for a butt weld, the thickness that is welded", "mm", ge=1e-3, le=1e4)
    thickness: float | None = key("Of the thinnest part, for the largest throat", "mm", None, gt=0, le=1e4)
    lines: list[Line] | None = key("Each weld as [x1, y1, x2, y2]", "mm", None, min_length=1, max_length=MAX_LINES)
    pattern: Pattern | None = key("Instead of lines: a classic pair of welds", default=None)
    length: float | None = key("Pattern: of each weld of the pair", "mm", None, ge=1e-3, le=1e6)
    spacing: float | None = key("Pattern: between the two; the length of an end weld", "mm", None, ge=1e-3, le=1e6)
    angle: float | None = key("Oblique pattern: between the welds and the force", "deg", None, ge=0, le=90)

    @model_validator(mode="after")
    def _lines_or_pattern(self) -> Self:
        if self.pattern is None:
            self.require("a group with no pattern", ["lines"], ("length", "spacing", "angle"), "group.")
        else:
            needs, refuses = (["angle"], []) if self.pattern == "oblique" else ([], ["angle"])
            self.require(f"the {self.pattern} pattern", ["length", "spacing", *needs], ["lines", *refuses], "group.")
        seen = set()
        for place, (x1, y1, x2, y2) in enumerate(self.lines or []):
            if abs(complex(x2 - x1, y2 - y1)) < 1e-3:
                raise ValueError(f"group.lines.{place} has no length. Write it as [x1, y1, x2, y2].")
            ends = frozenset([(x1, y1), (x2, y2)])
            if ends in seen:
                raise ValueError(f"group.lines.{place} repeats another line. For two sides of a plate, set them apart.")
            seen.add(ends)
        return self


class GroupLoad(Section):
    """The force and the moment on a weld group."""

    force: tuple[Action, Action, Action] | Action = key(
        "[Fx, Fy, Fz]; or one number, in a pattern's own direction", "N", (0.0, 0.0, 0.0)
    )
    moment: tuple[Action, Action, Action] = key("[Mx, My, Mz], right-handed", "N·mm", (0.0, 0.0, 0.0))
    at: tuple[Coordinate, Coordinate, Coordinate] | None = key(
        "Where the force acts; by default the centroid", "mm", None
    )
    arm: float | None = key("Bending and torsion patterns: from the centroid to the force", "mm", None, ge=-1e6, le=1e6)
    longitudinal_stress: float | None = key("Butt weld: σ∥, along the weld", "MPa", None, ge=-1e5, le=1e5)


class Strength(Section):
    """The criterion that combines a weld's stresses, and the strength that limits them."""

    criterion: Literal["iso", "en1993"] = key("How the stresses are combined", default="iso")
    allowable: float | None = key("ISO: the allowable stress", "MPa", None, ge=1e-3, le=5000)
    ultimate: float | None = key("EN 1993-1-8: f_u of the weaker part", "MPa", None, ge=1e-3, le=5000)
    correlation: float | None = key("EN 1993-1-8: β_w, for a fillet weld", default=None, ge=0.5, le=2)
    yield_strength: float | None = key(
        "EN 1993-1-8: f_y of the weaker part, for a butt weld", "MPa", None, ge=1e-3, le=5000
    )


class GroupCase(Case):
    """A weld group under static load."""

    group: Group = key("The welds, in the joint's plane")
    load: GroupLoad = key("The force and moment on the group")
    strength: Strength = key("The criterion and its limit")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        group, load, strength = self.group, self.load, self.strength
        if strength.criterion == "iso":
            refuses = ("ultimate", "correlation", "yield_strength")
            strength.require("the ISO criterion", ["allowable"], refuses, "strength.")
        else:
            needs = ["ultimate", "correlation"] if group.type == "fillet" else ["ultimate"]
            strength.require("EN 1993-1-8", needs, ["allowable"], "strength.")
        if group.type == "fillet":
            load.require("a fillet weld", refuses=["longitudinal_stress"], prefix="load.")
            strength.require("a fillet weld", refuses=["yield_strength"], prefix="strength.")
        if (strength.yield_strength or 0) > (strength.ultimate or 0):
            raise ValueError("strength.yield_strength is above strength.ultimate. Swap them.")
        if group.pattern is None and not isinstance(load.force, tuple):
            raise ValueError("load.force needs three components, as [Fx, Fy, Fz], for a group of lines.")
        if not (group.pattern or "").startswith(("bending", "torsion")) or load.at is not None:
            load.require("a load with `at`, or for this group", refuses=["arm"], prefix="load.")
        elif not any(load.moment):
            load.require(f"the {group.pattern} pattern", needs=["arm"], prefix="load.")
        return self
