"""A transverse stiffener on one or both faces of a plate that runs through, and is kinked at x = 0."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from fatigue_fe.inputs.errors import InputError, SectionError
from fatigue_fe.inputs.model import Section, key, solve_key
from fatigue_fe.joint.fillets import Fillet, FilletJoint, Upright, beam_face
from fatigue_fe.joint.model import TOES, Cure, Finish, Misalignment, ToeName
from fatigue_fe.joint.outline import Corner, End, Outline, Segment
from fatigue_fe.joint.plates import (
    Face,
    Run,
    closed,
    draw_face,
    face_curvature,
    plate_ends,
    pore_loops,
    pore_notch,
    refuse_crossing,
)
from fatigue_fe.joint.proportions import refuse_bad_plates
from fatigue_fe.joint.sites import Site


class Bar(Section):
    """The transverse stiffener, on one face of the plate or on both."""

    thickness: float = solve_key("Of the stiffener", "mm", ge=1e-4, le=1e5)
    height: float = solve_key("Above the plate's face", "mm", gt=0, le=1e8)
    sides: Literal["top", "both"] = key("The faces that have one", default="top")


class Stiffener(FilletJoint):
    """A plate that runs through under a transverse stiffener."""

    noun, offset_limits = "stiffener on a plate", {}
    least_scf, tested_scf = 1.2, 1.4
    overlap_range: ClassVar[tuple[float, float]] = (0.0, 0.0)
    has_roots: ClassVar[bool] = False

    type: Literal["stiffener"] = key("Kind of joint")
    stiffener: Bar = key("The stiffener, as { thickness, height, sides }")

    @model_validator(mode="after")
    def _one_plate(self) -> Self:
        if self.step:
            fault = "and joint.right.thickness differ, but the plate runs through under a stiffener."
            raise SectionError.about("joint.left.thickness", f"{fault} Give both the same.")
        return self

    @property
    def toe_names(self) -> tuple[ToeName, ...]:
        return TOES if self.stiffener.sides == "both" else TOES[:2]

    def outline(self, misalignment: Misalignment, finish: Finish) -> Outline:
        if misalignment.eccentricity:
            fault = "has no meaning under a stiffener, where the plate runs through. Remove it."
            raise InputError.about("misalignment.eccentricity", fault)
        refuse_bad_plates(self, misalignment)
        ends, bar = plate_ends(self, misalignment), self.stiffener
        upright = Upright("joint.stiffener", bar.thickness, self.thinner / 2 + bar.height, is_read=False)
        fillets = self.fillets(ends, upright, finish)
        levels = [level for level in ("top", "bottom") if f"{level}_left" in fillets]
        pairs = {level: (fillets[f"{level}_left"], fillets[f"{level}_right"]) for level in levels}
        profile, plain = [beam_face(*pair) for pair in pairs.values()], []
        if "bottom" in pairs:
            below, names = [fillet.stretch for fillet in pairs["bottom"]], ["stiffener_bottom"]
        else:
            plain = [self._plain_face(fillets[f"top_{side}"], end, finish) for side, end in ends.items()]
            below, names = [self._underside(plain[0], plain[1], ends)], []
            profile.append((*plain[0].line[::-1], *plain[1].line))
        names += [ends["right"].name, "stiffener_top", ends["left"].name]
        boundary = closed([*below, fillets["top_right"].stretch, fillets["top_left"].stretch], names)
        refuse_crossing(boundary, finish, "make joint.weld.leg smaller")
        found = (self.slit_between(*pair, f"{level}_slit") for level, pair in pairs.items())
        slits = [slit for slit in found if slit]
        pores = pore_loops(finish.imperfections, boundary, self.thinner, slits)
        tips = (Corner(end, 0.03 * min(slit.length, self.thinner)) for slit in slits for end in (slit.start, slit.end))
        return Outline(
            loops=(tuple(boundary), *pores),
            held_end=ends["left"],
            loaded_end=ends["right"],
            toes=tuple(fillet.on_plate.toe for fillet in fillets.values()),
            notches=(*(one.on_plate.notch for one in fillets.values() if one.on_plate.notch), *map(pore_notch, pores)),
            thickness=self.thinner,
            profile=tuple(profile),
            read_out=finish.read_out,
            slits=tuple(slits),
            watched=tuple(run.toe for run in plain),
            corners=(*self.upright_corners(list(fillets.values()), finish, 0.2), *tips),
        )

    @property
    def upright_thickness(self) -> float:
        return self.stiffener.thickness

    def cures(self) -> Iterator[Cure]:
        """Yield no cure, because the welds carry no load and their size cures nothing."""
        return iter(())

    def offset_factor(self, eccentricity: float) -> float:
        return 1.0

    def notes(self) -> list[str]:
        return [*self.root_notes(), f"stiffener {self.stiffener.thickness:g} × {self.stiffener.height:g}"]

    def _plain_face(self, above: Fillet, end: End, finish: Finish) -> Run:
        """Draw the face that has no stiffener, from the point opposite a toe to the plate's end."""
        toe, side = above.on_plate.toe, above.name.split("_")[1]
        aside = (0.5 if side == "left" else -0.5) * end.thickness
        corners = [toe.point - toe.air * end.thickness, end.point(end.length, aside)]
        site = Site(f"plain_{side}", "face", toe.site.plate, None, "The plain face under the stiffener", -1)
        face = Face(site, corners, end.thickness, side == "left", face_curvature(end, aside))
        under = Segment(corners[0], corners[0] + toe.direction * math.copysign(1, end.outward.real))
        return draw_face(face, under, replace(finish, radius=None), self.thinner)

    def _underside(self, left: Run, right: Run, ends: dict[str, End]) -> list[Segment]:
        below = (ends["left"].point(0, self.thinner / 2) + ends["right"].point(0, -self.thinner / 2)) / 2
        mitre = below * (self.thinner / 2 / abs(below)) ** 2
        middle = Segment(left.toe.point, mitre, 0.0, "under_left"), Segment(mitre, right.toe.point, 0.0, "under_right")
        return [*left.inward, *middle, *right.segments]
