"""The girth weld of a pipe, a tower or a monopile: a butt's section, revolved. Its top is the outside."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Self

from pydantic import model_validator

from fatigue_fe.findings import Finding, finding
from fatigue_fe.inputs.errors import InputError, SectionError
from fatigue_fe.inputs.model import key, solve_key
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.model import Finish, Misalignment, Plate
from fatigue_fe.joint.outline import Outline
from fatigue_fe.joint.proportions import LONGEST_PLATE

LEAST_DIAMETER = 5  # walls
DECAY = 5  # in √(Rt): the bending from the weld has died away there


class Wall(Plate):
    length: float = solve_key("From the weld's centre; if left out, too long to matter", "mm", None, gt=0, le=1e8)


class Girth(BeadedJoint):
    noun = "girth weld"
    is_tube = True

    type: Literal["girth"] = key("Kind of joint")
    diameter: float = solve_key("Outside, of the left tube", "mm", gt=0, le=1e6)
    left: Wall = key("The left tube's wall, as { thickness }")
    right: Wall = key("The right tube's wall, as { thickness }")

    @model_validator(mode="after")
    def _with_lengths(self) -> Self:
        thicker = self.thinner + self.step
        if self.diameter < LEAST_DIAMETER * thicker:
            raise SectionError.about(
                "joint.diameter", f"is {self.diameter:g} mm, below {LEAST_DIAMETER} walls. Give it in mm."
            )
        weld = max(self.cap.width, self.root.width) / 2 + self.step * (self.taper or 0)
        length = min(weld + DECAY * math.sqrt(self.radius * thicker), LONGEST_PLATE * self.thinner)
        return self.filled(left=self.left.defaulted(length=length), right=self.right.defaulted(length=length))

    @property
    def radius(self) -> float:
        """Of the middle of the left wall."""
        return (self.diameter - self.left.thickness) / 2

    def outline(self, misalignment: Misalignment, finish: Finish) -> Outline:
        outline = replace(super().outline(misalignment, finish), radius=self.radius)
        if self.radius + outline.loaded_end.centre.imag < self.right.thickness:
            raise InputError(
                "the cone closes within the right tube. Lessen misalignment.angle, or shorten joint.right.length.",
                key="misalignment.angle",
            )
        return outline

    def own_findings(self, misalignment: Misalignment) -> Iterator[Finding]:
        yield finding(
            "root not described",
            "welded" not in self.model_fields_set,
            'joint.welded is left out, so the inside is taken to be welded too. If it is not, give "one-side", '
            '"on-backing" or "one-side-unchecked": such a root has a much lower class.',
        )
        yield finding(
            "hi-lo has both signs",
            (self.left.thickness != self.right.thickness) & (misalignment.eccentricity != 0),
            "A real hi-lo has both signs round the tube, and between unequal walls they differ. "
            "Try misalignment.eccentricity = {other:g} too.",
            other=-misalignment.eccentricity,
        )

    def offset_factor(self, eccentricity: float) -> float:
        """DNV-RP-C203's, with no credit for the offset that its curves allow for."""
        thin, decades = self.thinner, math.log10(self.diameter / self.thinner)
        share = 1 / (1 + (1 + self.step / thin) ** (1.5 - 1 / decades + 3 / decades**2))
        decay = 1.82 * self.cap.width * share / math.sqrt(self.diameter * thin)
        return 1 + 6 * abs(self.design_offset + eccentricity) / thin * share * math.exp(-decay)

    def facts(self) -> list[str]:
        return [*super().facts(), f"diameter {self.diameter:g}"]
