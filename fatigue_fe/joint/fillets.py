"""What a cruciform and a stiffener share: an upright plate at x = 0, with a fillet in each of its corners."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from fatigue_fe.arrays import Each
from fatigue_fe.findings import Finding
from fatigue_fe.inputs.errors import InputError, SectionError
from fatigue_fe.inputs.model import Section, key, solve_key
from fatigue_fe.joint.limits import LIMITS, GradedMeasure, graded
from fatigue_fe.joint.model import Finish, Misalignment, Welded
from fatigue_fe.joint.outline import Corner, Dimension, End, Outline, Segment
from fatigue_fe.joint.plane import PlaneJoint
from fatigue_fe.joint.plates import (
    SMALLEST_DETAIL,
    Face,
    Run,
    draw_face,
    face_curvature,
    refuse_short_plate,
    weld_between,
)
from fatigue_fe.joint.proportions import LARGEST_THICKNESS_RATIO, LONGEST_PLATE, near_end
from fatigue_fe.joint.sites import FACES, SIDES, Member, ReadOut, Site

THICKNESS_EXPONENT = 0.3  # IIW, for the toes of transverse attachments
SMALLEST_LEG = 0.02  # thicknesses
STEEPEST = 10  # one leg over the other


class FilletWeld(Section):
    """The legs and the penetration of the fillets, which are all alike."""

    leg: float = solve_key("Along the plate", "mm", gt=0, le=1e6)
    cross_leg: float | None = solve_key(
        "Along the cross plate or stiffener; as leg if left out", "mm", None, gt=0, le=1e6
    )
    penetration: float | Literal["full"] = solve_key('Into each end of the unfused root, or "full"', "mm", 0.0)

    @model_validator(mode="after")
    def _not_negative(self) -> Self:
        if (self.depth or 0) < 0:
            raise SectionError.about("joint.weld.penetration", f"is {self.depth:g}, and must be at least 0 mm.")
        return self

    @property
    def upright_leg(self) -> float:
        return self.cross_leg or self.leg

    @property
    def depth(self) -> float | None:
        """The penetration in mm, or None where it is full."""
        return None if isinstance(self.penetration, str) else self.penetration


@dataclass(frozen=True)
class Upright:
    """The cross plate or the stiffener."""

    key: str
    thickness: float
    top: float  # y of its end; the lower one mirrors it
    is_read: bool  # whether its own toes are watched


@dataclass(frozen=True)
class Fillet:
    """One fillet as it is drawn, with the two faces that it joins."""

    name: str
    corner: complex
    on_plate: Run
    on_upright: Run
    stretch: list[Segment]  # counter-clockwise, between the two plates' ends

    @property
    def rise(self) -> complex:
        return 1j if self.name.startswith("top") else -1j

    @property
    def crest(self) -> complex:
        """The point over the fillet through which a beam's face would run.

        It is halfway up the leg, because the upright plate carries little of the stress along x.
        """
        return self.corner + (self.on_upright.toe.point - self.corner) / 2


class FilletJoint(PlaneJoint):
    """A joint with an upright plate at x = 0, which is fillet welded."""

    root_side: ClassVar[Welded] = "both-sides"
    has_profile: ClassVar[bool] = False

    weld: FilletWeld = key("The fillets, as { leg, cross_leg, penetration }")

    def fillets(self, ends: dict[str, End], upright: Upright, finish: Finish) -> dict[str, Fillet]:
        self._refuse_bad_sizes(upright)
        return {name: self._fillet(name, ends[name.split("_")[1]], upright, finish) for name in self.toe_names}

    def slit_between(self, first: Fillet, second: Fillet, name: str) -> Segment | None:
        """Give the unfused root between two fillets, or None with full penetration."""
        depth = self.weld.depth
        if depth is None:
            return None
        whole = Segment(first.corner, second.corner)
        if 2 * depth > whole.length - 10 * SMALLEST_DETAIL * self.thinner:
            raise InputError.about(
                "joint.weld.penetration",
                f"is {depth:g} mm, and reaches the middle of the {whole.length:.4g} mm root. "
                'Keep it below half of that, or write "full".',
            )
        return Segment(whole.start + depth * whole.tangent(0), whole.end - depth * whole.tangent(0), 0.0, name)

    def upright_corners(self, fillets: Sequence[Fillet], finish: Finish, share: float) -> tuple[Corner, ...]:
        """Give the toes on the upright plate as corners, with elements of this share of the leg."""
        size = 0.7 * finish.radius if finish.radius else share * min(self.weld.upright_leg, self.thinner)
        return tuple(Corner(fillet.on_upright.toe.point, size) for fillet in fillets)

    @property
    @abstractmethod
    def upright_thickness(self) -> float:
        """The thickness of the cross plate or the stiffener, in mm."""

    def thickness_of(self, member: Member) -> Each:
        return self.upright_thickness if member == "upright" else super().thickness_of(member)

    def weld_measures(self, misalignment: Misalignment) -> list[GradedMeasure]:
        leg = self.weld.leg
        other = leg if self.weld.cross_leg is None else self.weld.cross_leg
        steeper = np.degrees(np.arctan(np.maximum(leg / other, other / leg)))
        return [
            graded("fillet's flank angle", steeper, LIMITS["shape"]["fillet_flank"], unit="deg"),
            graded("unequal legs", np.abs(leg - other), LIMITS["shape"]["legs"], leg * other / np.hypot(leg, other)),
        ]

    def weld_reach(self, side: Member) -> float:
        return self.upright_thickness / 2 + self.weld.leg

    def short_taper(self, site: Site, read_out: ReadOut) -> bool:
        return False

    def findings(self, read_out: ReadOut, misalignment: Misalignment) -> Iterator[Finding]:
        toe = self.upright_thickness / 2 + self.weld.leg
        for side, plate in (("left", self.left), ("right", self.right)):
            yield near_end(plate, side, toe + read_out.distances[1] * plate.thickness)

    def dimensions(self, outline: Outline) -> list[Dimension]:
        toes, leg = {toe.name: toe for toe in outline.toes}, self.weld.upright_leg
        left, right = (toes[name].point - self.weld.leg * toes[name].direction for name in ("top_left", "top_right"))
        return [
            Dimension(right, toes["top_right"].point, 1j, f"leg {self.weld.leg:g}"),
            Dimension(left, left + 1j * leg, -1, f"leg {leg:g}"),
        ]

    def root_notes(self) -> list[str]:
        depth = self.weld.depth
        if depth is None:
            return ["full penetration"]
        return [f"penetration {depth:g}" if depth else "no penetration"]

    def _refuse_bad_sizes(self, upright: Upright) -> None:
        thinner, weld = self.thinner, self.weld
        if not 1 / LARGEST_THICKNESS_RATIO <= upright.thickness / thinner <= LARGEST_THICKNESS_RATIO:
            raise InputError.about(
                f"{upright.key}.thickness",
                f"is {upright.thickness:g} mm against {thinner:g} mm. "
                f"The limit is {LARGEST_THICKNESS_RATIO} to 1; give both in mm.",
            )
        if upright.top > LONGEST_PLATE * upright.thickness:
            fault = f"is more than {LONGEST_PLATE} of its thicknesses. Give both in mm."
            raise InputError.about(f"{upright.key}.height", fault)
        least_leg = SMALLEST_LEG * thinner
        if weld.leg < least_leg:
            raise InputError.about("joint.weld.leg", f"is {weld.leg:g} mm. Make it at least {least_leg:g} mm.")
        if not max(weld.leg / STEEPEST, least_leg) <= weld.upright_leg <= STEEPEST * weld.leg:
            fault = f"is {weld.upright_leg:g} mm. Keep it nearer to the leg, {weld.leg:g} mm."
            raise InputError.about("joint.weld.cross_leg", fault)

    def _fillet(self, name: str, end: End, upright: Upright, finish: Finish) -> Fillet:
        level, side = name.split("_")
        rise = 1j if level == "top" else -1j
        air_on_left = (level == "top") == (side == "right")
        aside = (0.5 if air_on_left else -0.5) * end.thickness
        x = upright.thickness / (2 if side == "right" else -2)
        start, far = end.along(x, aside), end.point(end.length, aside)
        corner = complex(x, end.point(start, aside).imag)
        toe = end.point(start + self.weld.leg, aside)
        cross_toe = corner + self.weld.upright_leg * rise
        distance, head = finish.read_out.distances[1], x + upright.top * rise
        room = ((head - cross_toe) / rise).real - (distance * upright.thickness if upright.is_read else 0.0)
        if room < 10 * SMALLEST_DETAIL * self.thinner:
            what = f"a read-out point {distance:.1f}t past the" if upright.is_read else "the"
            raise InputError.about(
                f"joint.weld.{'cross_leg' if self.weld.cross_leg else 'leg'}",
                f"is {self.weld.upright_leg:g} mm, so {what} {name} fillet passes the end of {upright.key}. "
                f"Shorten the leg, or add to {upright.key}.height.",
            )
        reach = start + self.weld.leg + distance * end.thickness
        refuse_short_plate(self, name, f"with joint.weld.leg, the {distance:.1f}t read-out point", reach, end.thickness)
        weld = Segment(toe, cross_toe, 0.0, "weld") if air_on_left else Segment(cross_toe, toe, 0.0, "weld")
        site = Site(name, "toe", SIDES[side], THICKNESS_EXPONENT, face=FACES[level])
        face = Face(site, [toe, far], end.thickness, air_on_left, face_curvature(end, aside))
        on_plate = draw_face(face, weld, finish, self.thinner)
        description = f"The cross plate's own {name} toe"
        site = Site(f"cross_{name}", "toe", "upright", THICKNESS_EXPONENT, description, FACES[level])
        face = Face(site, [cross_toe, head], upright.thickness, not air_on_left)
        on_upright = draw_face(face, weld, finish, self.thinner, upright.is_read)
        first, second = (on_plate, on_upright) if air_on_left else (on_upright, on_plate)
        return Fillet(name, corner, on_plate, on_upright, weld_between(first, second, [weld], "joint.weld.leg"))


def beam_face(left: Fillet, right: Fillet) -> tuple[complex, ...]:
    """Give one face of the joint taken as a beam, as points from left to right."""
    return *left.on_plate.line[::-1], left.crest, right.crest, *right.on_plate.line
