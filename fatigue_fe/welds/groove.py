"""The shape and area of a groove."""

import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from fatigue_fe.arrays import Complexes
from fatigue_fe.inputs.model import Section, key
from fatigue_fe.records import Step, step

# Shape: bevelled plates, bevelled faces of each, and whether the bottom is round.
BEVELS = {
    "V": (2, 1, False), "half-V": (1, 1, False), "X": (2, 2, False), "K": (1, 2, False),
    "U": (2, 1, True), "J": (1, 1, True), "double-U": (2, 2, True), "double-J": (1, 2, True),
}  # fmt: skip


def _size(description: str, least: float = 1e-3, most: float = 1e3) -> Any:
    return key(description, "mm", None, ge=least, le=most)


class Groove(Section):
    """The shape, the sizes and the length of a seam's groove."""

    shape: Literal["I", "V", "half-V", "X", "K", "U", "J", "double-U", "double-J", "fillet"] = key(
        "Shape of the groove"
    )
    thickness: float | None = _size("Of the plates")
    angle: float | None = key("Included, between the two walls", "deg", None, ge=0, le=150)
    gap: float | None = _size("Root gap; 0 if left out", 0)
    root_face: float | None = _size("Unbevelled height; 0 if left out", 0)
    radius: float | None = _size("At the bottom of a U or J")
    leg: float | None = _size("Of a fillet")
    length: float | None = _size("Of a straight seam", most=1e9)
    diameter: float | None = _size("Of a circular seam, through the middle of the weld", most=1e6)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if len(self.given("length", "diameter")) != 1:
            raise ValueError("groove needs either length, or diameter for a circular seam, and not both.")
        owner = f"the {self.shape} shape"
        if self.shape == "fillet":
            self.require(owner, ["leg"], ("angle", "gap", "root_face", "radius"), "groove.")
        elif self.shape == "I":
            self.require(owner, ("thickness", "gap"), ("angle", "root_face", "radius", "leg"), "groove.")
        else:
            needs, refuses = (["radius"], []) if BEVELS[self.shape][2] else ([], ["radius"])
            self.require(owner, ["thickness", "angle", *needs], ["leg", *refuses], "groove.")
            if self.depth <= 0:
                raise ValueError(
                    "groove.root_face is as thick as the plate, or thicker. Make it smaller, or use shape I."
                )
            if self.wall_angle > math.radians(75):
                raise ValueError(f"groove.angle is {self.angle:g}° on one plate. Keep it to 75°.")
            if straight_rise(self) < 0:
                raise ValueError(f"groove.radius does not fit a bevel {self.depth:g} mm deep. Make it smaller.")
        if area(self).value == 0:
            raise ValueError("the groove has no area. Give groove.gap or groove.angle above 0.")
        return self.defaulted(gap=0.0, root_face=0.0) if self.shape in BEVELS else self

    @property
    def depth(self) -> float:
        """The depth of one bevel, in mm."""
        return ((self.thickness or 0) - (self.root_face or 0)) / BEVELS[self.shape][1]

    @property
    def wall_angle(self) -> float:
        """The slope of one bevelled wall from a square edge, in radians."""
        return math.radians(self.angle or 0) / BEVELS[self.shape][0]


def straight_rise(groove: Groove) -> float:
    """Give the height of a bevel's wall above its round bottom, in mm."""
    return groove.depth - (groove.radius or 0) * (1 - math.sin(groove.wall_angle))


def area(groove: Groove) -> Step:
    """Give the area of the groove's cross-section, in mm², with its working."""
    if groove.leg is not None:
        return step("Area, A", "{z}²/2", groove.leg**2 / 2, "mm²", z=groove.leg)
    v = {"g": groove.gap or 0.0, "t": groove.thickness or 0.0}
    if groove.shape == "I":
        return step("Area, A", "{g}·{t}", v["g"] * v["t"], "mm²", **v)
    plates, faces, _ = BEVELS[groove.shape]
    h, r, wall = groove.depth, groove.radius or 0.0, groove.wall_angle
    v |= {"n": plates * faces, "h": h, "r": r, "β": math.degrees(wall)}
    # A quarter round less its last β, and a trapezium from there up.
    rise = straight_rise(groove)
    round_part = r**2 * (math.pi / 2 - wall - math.sin(wall) * math.cos(wall)) / 2
    bevel = round_part + rise * r * math.cos(wall) + rise**2 * math.tan(wall) / 2
    formula = "{h}²·tan({β}°)/2"
    if r:
        formula = "({r}²·(π·(90 − {β})/180 − sin({β}°)·cos({β}°))/2 + {w}·{r}·cos({β}°) + {w}²·tan({β}°)/2)"
    return step("Area, A", "{g}·{t} + {n}·" + formula, v["g"] * v["t"] + v["n"] * bevel, "mm²", **v, w=rise)


def groove_outline(groove: Groove) -> Complexes:
    """Give the corners of the weld metal, with the root at the bottom."""
    if groove.leg is not None:
        return np.array([0, groove.leg, 1j * groove.leg])
    thickness, half_gap = groove.thickness or 0.0, (groove.gap or 0.0) / 2
    square = np.array([half_gap, half_gap + 1j * thickness])
    if groove.shape == "I":
        return np.concatenate([square, -square[::-1].conj()])
    plates, faces, _ = BEVELS[groove.shape]
    radius, wall = groove.radius or 0.0, groove.wall_angle
    bevel = 1j * radius * (1 - np.exp(1j * np.linspace(0, math.pi / 2 - wall, 200 if radius else 1)))
    bevel = np.append(bevel, bevel[-1] + (groove.depth - bevel[-1].imag) * complex(math.tan(wall), 1))
    upper = half_gap + 1j * (thickness - groove.depth) + bevel
    right = np.concatenate([square[:1] if faces == 1 else upper[::-1].conj() + 1j * thickness, upper])
    return np.concatenate([right, -(right if plates == 2 else square)[::-1].conj()])
