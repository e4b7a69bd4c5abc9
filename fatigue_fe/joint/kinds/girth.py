"""The girth weld of a pipe, a tower or a monopile: a butt's section, revolved. Its top is the outside."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from fatigue_fe.arrays import Each
from fatigue_fe.findings import Finding, finding
from fatigue_fe.inputs.errors import InputError, SectionError
from fatigue_fe.inputs.model import key, solve_key
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.limits import LIMITS
from fatigue_fe.joint.model import Finish, Misalignment, Plate, RingSection
from fatigue_fe.joint.outline import Outline
from fatigue_fe.joint.proportions import LONGEST_PLATE
from fatigue_fe.joint.sites import ReadOut

LEAST_DIAMETER = 5  # walls
DECAY = 5  # in √(Rt): the bending from the weld has died away there
PROPPED = 2.5  # in √(Rt): an end that is nearer takes a part of that bending
CLASSICAL_BUCKLING = 0.605  # in Et/R: 1/√(3(1 - ν²)), with ν = 0.3


class Wall(Plate):
    """The wall of one of the two tubes."""

    length: float = solve_key("From the weld's centre; if left out, too long to matter", "mm", None, gt=0, le=1e8)


class Girth(BeadedJoint):
    """Two tubes, butt welded all round."""

    noun, offset_limits = "girth weld", LIMITS["offset"]["girth"]
    faces = "The top is the outside of the tube, and the bottom is the inside."
    idealisation = "Axisymmetric and linear elastic: the same section, step and load all round the tube."
    not_covered = ("Pressure and ovality are not covered.", "Nor is the bulging of a cracked wall.")
    angle_is_design = offset_has_both_signs = True
    own_restraint, formula_source = "tube", "DNV's"
    refused_keys = (
        *("load.support", "load.type", "load.bending", "load.condition.N.bending", "analysis.straightening"),
        *(f"misalignment.{name}" for name in ("peaking", "straight_edge", "left_bow", "right_bow", "heights")),
        "misalignment.bow_uncertainty",
    )
    refusal = (
        "which its own hoops hold. Remove it, and give the axial stress at the place round the tube that you judge."
    )
    unconfirmed = ("ISO 5817's limits on the offset of a girth weld",)

    type: Literal["girth"] = key("Kind of joint")
    diameter: float = solve_key("Outside, of the left tube", "mm", gt=0, le=1e6)
    left: Wall = key("The left tube's wall, as { thickness }")
    right: Wall = key("The right tube's wall, as { thickness }")

    @model_validator(mode="after")
    def _with_lengths(self) -> Self:
        thicker = self.thinner + self.step
        if self.diameter < LEAST_DIAMETER * thicker:
            fault = f"is {self.diameter:g} mm, below {LEAST_DIAMETER} walls. Give it in mm."
            raise SectionError.about("joint.diameter", fault)
        weld = max(self.cap.width, self.root.width) / 2 + self.step * (self.taper or 0)
        length = min(weld + DECAY * math.sqrt(self.radius * thicker), LONGEST_PLATE * self.thinner)
        return self.filled(left=self.left.defaulted(length=length), right=self.right.defaulted(length=length))

    @property
    def radius(self) -> float:
        """The radius of the middle of the left wall, in mm."""
        return (self.diameter - self.left.thickness) / 2

    @property
    def ring(self) -> RingSection:
        radius = self.radius + (self.design_offset if self.right.thickness < self.left.thickness else 0)
        area, half = 2 * math.pi * radius * self.thinner, self.thinner / 2
        return RingSection(area, area * (radius**2 + half**2) / 2 / (radius + half))

    def outline(self, misalignment: Misalignment, finish: Finish) -> Outline:
        outline = replace(super().outline(misalignment, finish), radius=self.radius)
        if self.radius + outline.loaded_end.centre.imag < self.right.thickness:
            message = "the cone closes within the right tube. Lessen misalignment.angle, or shorten joint.right.length."
            raise InputError(message, key="misalignment.angle")
        return outline

    def collapse_share(self, misalignment: Misalignment) -> Each:
        """A cone pushes on its junction with a ring load of σ·t·tan α.

        With plastic hinges at the junction and on either side, and the hoops between them at yield, each wall carries
        σ_y·t·√(t/R). The axial stress lowers that by √(1 - (σ/σ_y)²).
        """
        carried = sum(wall.thickness * (wall.thickness / self.radius) ** 0.5 for wall in (self.left, self.right))
        return 1 / np.hypot(1, self.thickness_of("thinner") * np.tan(np.radians(misalignment.angle)) / carried)

    def shell_buckling_stress(self, youngs_modulus: float) -> Each:
        return CLASSICAL_BUCKLING * youngs_modulus * self.thickness_of("thinner") / self.radius

    def findings(self, read_out: ReadOut, misalignment: Misalignment) -> Iterator[Finding]:
        yield from super().findings(read_out, misalignment)
        yield finding(
            "root not described",
            "welded" not in self.model_fields_set,
            'joint.welded is left out, so the inside is taken to be welded too. If it is not, give "one-side", '
            '"on-backing" or "one-side-unchecked": such a root has a much lower class.',
        )
        for side, wall in self.plates_of_given_length:
            least = PROPPED * (self.radius * wall.thickness) ** 0.5
            yield finding(
                "short tube",
                wall.length < least,
                "joint.{side}.length is {length:g} mm, so short that the tube's end props the weld. "
                "Leave the length out, or give at least {least:.0f} mm.",
                side=side,
                length=wall.length,
                least=least + 0.5,
            )

    def magnification(self, misalignment: Misalignment, support: str | None, strain: float) -> float | None:
        """Give DNV-RP-C203's k_m, with no credit for the offset that its curves allow for.

        It has none for a cone.
        """
        if misalignment.angle:
            return None
        thin, decades = self.thinner, math.log10(self.diameter / self.thinner)
        share = 1 / (1 + (1 + self.step / thin) ** (1.5 - 1 / decades + 3 / decades**2))
        decay = 1.82 * self.cap.width * share / math.sqrt(self.diameter * thin)
        return 1 + 6 * abs(self.design_offset + misalignment.eccentricity) / thin * share * math.exp(-decay)

    def notes(self) -> list[str]:
        return [*super().notes(), f"diameter {self.diameter:g}"]
