"""The sections of a case file that describe a joint, and what every kind of joint must provide."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from fatigue_fe.arrays import Each, Where
from fatigue_fe.findings import Finding
from fatigue_fe.inputs.errors import SectionError
from fatigue_fe.inputs.model import Section, Text, key, solve_key
from fatigue_fe.joint.limits import WEIGHED, GradedMeasure, Limits, fabrication_limits, undercut_measure
from fatigue_fe.joint.outline import Dimension, Outline
from fatigue_fe.joint.sites import Member, ReadOut, Site
from fatigue_fe.records import ROUND_OFF, Check

ToeName = Literal["top_left", "top_right", "bottom_left", "bottom_right"]
TOES: tuple[ToeName, ...] = ("top_left", "top_right", "bottom_left", "bottom_right")


Welded = Literal["both-sides", "on-backing", "one-side", "one-side-unchecked"]
Cure = tuple[str, dict[str, float | str | None]]  # its name, and the keys that it sets


class Plate(Section):
    """One of the two plates of a joint."""

    thickness: float = solve_key("Plate thickness", "mm", ge=1e-4, le=1e5)
    length: float = solve_key("From the weld's centre to the support", "mm", gt=0, le=1e8)


class Measures(Section):
    """The misalignment, as it was measured."""

    eccentricity: float | None = solve_key("The right plate's offset, upward", "mm", 0.0, ge=-1e5, le=1e5)
    offset_sign: Literal["known", "unknown"] | None = key(
        "If unknown, the joint must last with either sign of its offset; unknown for a tube, else known", default=None
    )
    angle: float | None = solve_key("The whole kink; positive lifts the right end", "deg", 0.0, ge=-60, le=60)
    peaking: float | None = solve_key(
        "In place of angle: the seam's height above a straight line, without the step; positive is toward the top",
        "mm",
        None,
        ge=-1e5,
        le=1e5,
    )
    straight_edge: float | None = solve_key(
        "That line's length, centred on the seam; from support to support if left out", "mm", None, ge=1, le=1e8
    )
    left_bow: float | None = solve_key("The left plate's rise above its own chord", "mm", None, ge=-1e5, le=1e5)
    right_bow: float | None = solve_key("The right plate's rise above its own chord", "mm", None, ge=-1e5, le=1e5)
    offset_uncertainty: float | None = solve_key("One standard error of the eccentricity", "mm", None, ge=0, le=1e5)
    angle_uncertainty: float | None = solve_key("One standard error of the angle", "deg", None, ge=0, le=10)
    bow_uncertainty: float | None = solve_key("One standard error of each bow", "mm", None, ge=0, le=1e5)
    heights: str | None = key(
        "In place of all these: a table of x and height along the top face", default=None, role=Text.PATH
    )

    @model_validator(mode="after")
    def _measured_one_way(self) -> Self:
        typed = [name for name in self.given(*type(self).model_fields) if name in self.model_fields_set]
        if self.heights is not None:
            measures = set(typed) - {"heights", "offset_sign"}
            self.require("a joint with misalignment.heights", refuses=measures, prefix="misalignment.")
            return self.filled(eccentricity=None, angle=None)
        if self.straight_edge is not None:
            self.require("misalignment.straight_edge", ["peaking"], prefix="misalignment.")
            if self.given("left_bow", "right_bow"):
                fault = "cannot go with bows. Give the peaking from support to support."
                raise SectionError.about("misalignment.straight_edge", fault)
        if self.peaking is not None and "angle" in typed:
            fault = "and misalignment.angle are two measures of one kink. Keep one."
            raise SectionError.about("misalignment.peaking", fault)
        return self if self.peaking is None else self.filled(angle=None)

    def reaches(self, joint: "Joint") -> tuple[Each, Each]:
        """Give how far the straight line of the peaking reaches to the left and to the right, in mm.

        It ends at the supports, since the plates beyond them are not known to go on in the same line.
        """
        half = math.inf if self.straight_edge is None else self.straight_edge / 2
        return np.minimum(half, joint.left.length), np.minimum(half, joint.right.length)

    def on(self, joint: "Joint") -> "Misalignment":
        """Turn these measures into the misalignment that is drawn on this joint.

        It does not serve for a table of heights. Any number may be an array.
        """
        measures = self.eccentricity, self.angle, self.left_bow, self.right_bow
        eccentricity, angle, left, right = (0.0 if one is None else one for one in measures)
        if self.angle is None and self.peaking is not None:
            left_reach, right_reach = self.reaches(joint)
            angle = 0.0 - np.degrees(np.arctan(self.peaking / left_reach) + np.arctan(self.peaking / right_reach))
        return Misalignment(eccentricity, angle, left, right)

    @property
    def uncertainty(self) -> "Uncertainty | None":
        """The standard errors that were typed, or None if there are none. Any number may be an array."""
        errors = self.offset_uncertainty, self.angle_uncertainty, self.bow_uncertainty
        return (
            None
            if all(one is None for one in errors)
            else Uncertainty(*(0.0 if one is None else one for one in errors))
        )

    def peaking_at(self, angle: float, joint: "Joint") -> float:
        """Give the peaking, in mm, that a kink of this angle, in degrees, makes under the straight edge."""
        (left, right), slope = self.reaches(joint), -math.tan(math.radians(angle))
        root = math.sqrt((left + right) ** 2 + 4 * slope**2 * left * right)
        return 0.0 + float(2 * slope * left * right / (left + right + root))


@dataclass(frozen=True)
class RingSection:
    """The cross section of a tube, which turns a force or a moment into a nominal stress."""

    area: float  # mm²
    modulus: float  # mm³, at the outside. For a thin wall it is πR²t


@dataclass(frozen=True)
class Misalignment:
    """The misalignment as it is drawn, in mm and degrees.

    With bows, the angle is that between the chords.
    """

    eccentricity: float = 0.0
    angle: float = 0.0
    left_bow: float = 0.0
    right_bow: float = 0.0

    @property
    def is_straight(self) -> Where:
        return (self.angle == 0) & (self.left_bow == 0) & (self.right_bow == 0)


@dataclass(frozen=True)
class Uncertainty:
    """The standard errors of a misalignment's measures, in mm and degrees."""

    offset: float
    angle: float
    bow: float

    def worse(self, shape: Misalignment, upward: int, hollow: int, joint: "Joint", is_clamped: bool) -> Misalignment:
        """Move each measure of a shape by two standard errors, the way that is worst for one toe.

        `upward` is 1 to raise the right plate, or -1 to lower it. `hollow` is 1 to lower the seam, as a larger angle
        does, or -1 to raise it. Together they choose the toe: a left one if they agree.
        """
        own: Member = "left" if upward == hollow else "right"
        lengths, lifts = {"left": joint.left.length, "right": joint.right.length}, {}
        for side, length in lengths.items():
            # A bow lifts a toe on its own plate. Clamped ends make the load act along the plates' mean height.
            share = joint.weld_reach(own) / length if side == own else 0
            mean = 2 / 3 * length / sum(lengths.values()) if is_clamped else 0
            lifts[side] = 1 if 4 * share * (1 - share) >= mean else -1
        return Misalignment(
            shape.eccentricity + upward * WEIGHED * self.offset,
            shape.angle + hollow * WEIGHED * self.angle,
            shape.left_bow - hollow * lifts["left"] * WEIGHED * self.bow,
            shape.right_bow - hollow * lifts["right"] * WEIGHED * self.bow,
        )

    @property
    def keys(self) -> dict[str, float]:
        """The keys of [misalignment] that give those of these errors which are not 0."""
        return {f"{name}_uncertainty": float(size) for name, size in vars(self).items() if size}


class Imperfection(Section):
    """An undercut at a toe, or a pore in the metal."""

    type: Literal["undercut", "pore"] = key("Kind of imperfection")
    toe: ToeName | None = key("Undercut: the toe that has it", default=None)
    depth: float | None = solve_key("Undercut: below the plate's face", "mm", None, ge=0, le=1e5)
    radius: float | None = solve_key("Undercut: at its bottom; by default that of the toes", "mm", None, gt=0, le=1e5)
    x: float | None = solve_key("Pore: right of the weld's centre", "mm", None, ge=-1e8, le=1e8)
    y: float | None = solve_key("Pore: above the left plate's mid-plane", "mm", None, ge=-1e8, le=1e8)
    diameter: float | None = solve_key("Pore: its diameter", "mm", None, gt=0, le=1e5)

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        if self.type == "pore":
            self.require("a pore", needs=("x", "y", "diameter"), refuses=("toe", "depth", "radius"))
        else:
            self.require("an undercut", needs=("toe", "depth"), refuses=("x", "y", "diameter"))
        return self


@dataclass(frozen=True)
class Finish:
    """The details with which an outline is drawn: its read-out points, toe radius and imperfections.

    With no radius the toes are sharp. With one they are rounded, and the imperfections are cut in.
    """

    read_out: ReadOut
    radius: float | None = None
    imperfections: tuple[Imperfection, ...] = ()


class Joint(Section):
    """Two plates, joined at x = 0. Each kind of joint is a subclass, in a module of `kinds/`.

    Every fact that a guard or a report asks for is declared here with no default. So a new kind cannot slip past a
    guard by saying nothing. In a sweep any size may be an array, with a value for each variant.
    """

    noun: ClassVar[str]
    faces: ClassVar[str]  # what people call its top and its bottom, if they have other names
    idealisation: ClassVar[str]  # what the 2D section stands for, as a report states it
    not_covered: ClassVar[tuple[str, ...]]  # sentences on what that leaves out; those after the first are for a crack
    own_restraint: ClassVar[Literal["tube"] | None]  # None where load.support holds the ends
    refused_keys: ClassVar[tuple[str, ...]]  # of other sections; N stands for any place in a list
    refusal: ClassVar[str]  # why they have no meaning, and what to give instead
    formula_source: ClassVar[str]  # whose k_m `magnification` gives, to start a sentence
    least_scf: ClassVar[float]  # IIW's allowance for a misalignment that is not known
    tested_scf: ClassVar[float | None]  # where published tests of as-welded joints need more than that
    angle_is_design: ClassVar[bool]  # as a cone's is; else it is an error of fabrication
    offset_has_both_signs: ClassVar[bool]  # along one seam, as a hi-lo has round a tube
    offset_limits: ClassVar[Limits]  # on the eccentricity, by rule; empty where it cannot be offset
    unconfirmed: ClassVar[tuple[str, ...]]  # its figures that the manual could not confirm

    type: str
    left: Plate = key("The left plate, as { thickness, length }")
    right: Plate = key("The right plate, as { thickness, length }")
    alignment: Literal["centre", "top", "bottom"] = key("What lines up by design", default="centre")
    undercut: float | None = solve_key(
        "The deepest undercut that was gauged, at a toe that is not known", "mm", None, ge=0, le=1e5
    )

    @property
    def thinner(self) -> float:
        return min(self.left.thickness, self.right.thickness)

    @property
    def step(self) -> float:
        return abs(self.left.thickness - self.right.thickness)

    @property
    def design_offset(self) -> float:
        """The height of the right plate's mid-plane over the left's, with no misalignment, in mm."""
        side = {"centre": 0, "top": 1, "bottom": -1}[self.alignment]
        return side * (self.left.thickness - self.right.thickness) / 2

    @property
    def top_step(self) -> float:
        """The height of the right plate's top face over the left's, with no misalignment, in mm."""
        return self.design_offset + (self.right.thickness - self.left.thickness) / 2

    @property
    def undercut_past_level_b(self) -> Each:
        """How much deeper the gauged undercut is than ISO 5817's level B allows, in mm. It is negative if it is not."""
        depth = 0.0 if self.undercut is None else self.undercut
        return depth - undercut_measure(depth, self.thickness_of("thinner")).limits["B"] * (1 + ROUND_OFF)

    @property
    def can_be_offset(self) -> bool:
        """Whether the plates can be offset, which they cannot where one plate runs through."""
        return any(self.overlap_range)

    def errors_in(self, misalignment: Misalignment) -> dict[str, Each]:
        """Give the measures that are errors of fabrication, and no part of the design, by their names."""
        return {name: size for name, size in vars(misalignment).items() if name != "angle" or not self.angle_is_design}

    def fabrication_limits(self, eccentricity: float) -> list[Check]:
        """Check an offset against each rule's limit for this kind of joint."""
        return fabrication_limits(self.offset_limits, self.thinner, eccentricity)

    def thickness_of(self, member: Member) -> Each:
        """Give the thickness of the left, the right or the thinner plate."""
        plates = {"left": self.left.thickness, "right": self.right.thickness}
        return plates[member] if member in plates else np.minimum(plates["left"], plates["right"])

    @property
    def overlap_range(self) -> tuple[float, float]:
        """The eccentricities at which the plates just stop facing each other."""
        reach = (self.left.thickness + self.right.thickness) / 2
        return -reach - self.design_offset, reach - self.design_offset

    @property
    @abstractmethod
    def toe_names(self) -> tuple[ToeName, ...]:
        """The toes that are judged."""

    @property
    @abstractmethod
    def has_roots(self) -> bool:
        """Whether the load passes an unfused root."""

    @property
    @abstractmethod
    def root_side(self) -> Welded:
        """The way in which the bottom toes were welded."""

    @property
    @abstractmethod
    def has_profile(self) -> bool:
        """Whether the weld has a measured shape, which no other joint shares."""

    @abstractmethod
    def outline(self, misalignment: Misalignment, finish: Finish) -> Outline:
        """Draw the section, with the sites that are judged."""

    @property
    @abstractmethod
    def ring(self) -> RingSection | None:
        """The cross section of a tube's thinner wall, or None for plates, whose width is not known."""

    @abstractmethod
    def collapse_share(self, misalignment: Misalignment) -> Each:
        """Give the nominal stress at which the joint turns plastic, over yield. A kink in plates only straightens."""

    @abstractmethod
    def shell_buckling_stress(self, youngs_modulus: float) -> Each | None:
        """Give the compression at which a perfect shell buckles, in MPa, or None for plates, which buckle as a beam."""

    @abstractmethod
    def magnification(self, misalignment: Misalignment, support: str | None, strain: float) -> float | None:
        """Give the code's k_m, or None where it has none.

        `strain` is σ(1 - ν²)/E, or 0 without straightening.
        """

    @abstractmethod
    def weld_measures(self, misalignment: Misalignment) -> list[GradedMeasure]:
        """List what ISO 5817 grades of the weld's shape.

        With none, the joint is given no level.
        """

    @abstractmethod
    def weld_reach(self, side: Member) -> float:
        """Give the distance from the weld's centre to where the top face is plain plate."""

    @abstractmethod
    def short_taper(self, site: Site, read_out: ReadOut) -> Where:
        """Tell whether a taper ends before or near this toe's far read-out point."""

    @abstractmethod
    def findings(self, read_out: ReadOut, misalignment: Misalignment) -> Iterator[Finding]:
        """Yield the doubts about this kind's proportions, and about what its case leaves open."""

    @abstractmethod
    def cures(self) -> Iterator[Cure]:
        """Yield what a yard could do to this kind of weld, each with the keys that it changes."""

    def without_sag(self) -> Self:
        """Give this joint with a measured cap filled up to the chord between its toes. Other joints have no sag."""
        return self

    def breakpoints(self, read_out: ReadOut) -> Iterator[Each]:
        """Yield numbers that change sign where the stress is not smooth.

        A sweep interpolates across none.
        """
        yield self.left.thickness - self.right.thickness  # the nominal stress changes plate
        yield self.undercut_past_level_b

    @abstractmethod
    def dimensions(self, outline: Outline) -> list[Dimension]:
        """List the dimension lines of the weld.

        The drawing has those of the plates already.
        """

    @abstractmethod
    def notes(self) -> list[str]:
        """List what the drawing says in words."""
        return [f"{self.alignment} aligned"] if self.step else []
