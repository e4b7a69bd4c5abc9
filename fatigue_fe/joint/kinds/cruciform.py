"""The cruciform joint: two plates that abut a cross plate, so that the load passes through the fillets."""

import math
from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from fatigue_fe.arrays import Each
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.model import Section, key, solve_key
from fatigue_fe.joint.fillets import Fillet, FilletJoint, Upright, beam_face
from fatigue_fe.joint.limits import LIMITS
from fatigue_fe.joint.model import TOES, Cure, Finish, Misalignment, ToeName
from fatigue_fe.joint.outline import Dimension, End, Notch, Outline, Segment, Throat, depth_inside, polygon, tip_of
from fatigue_fe.joint.plates import closed, plate_ends, pore_loops, pore_notch, refuse_crossing
from fatigue_fe.joint.proportions import refuse_bad_plates
from fatigue_fe.joint.sites import ReadOut, Site

AROUND = ("bottom_left", "bottom_right", "top_right", "top_left")
KEYHOLE_ROOM = 1.1  # radii round a keyhole's centre that must be metal


class Cross(Section):
    """The cross plate of a cruciform joint."""

    thickness: float = solve_key("Of the cross plate", "mm", ge=1e-4, le=1e5)
    height: float = solve_key("From y = 0 to each of its ends", "mm", gt=0, le=1e8)
    restrained: bool = key("A bulkhead that carries on: its ends do not turn", default=False)


class Cruciform(FilletJoint):
    """Two plates, fillet welded to either side of a cross plate."""

    noun, offset_limits = "cruciform joint", LIMITS["offset"]["cruciform"]
    least_scf, tested_scf = 1.4, None
    toe_names: ClassVar[tuple[ToeName, ...]] = TOES

    type: Literal["cruciform"] = key("Kind of joint")
    cross: Cross = key("The cross plate, as { thickness, height, restrained }")

    @property
    def has_roots(self) -> bool:
        return self.weld.depth is not None

    @property
    def throat(self) -> float:
        weld = self.weld
        return (weld.upright_leg + (weld.depth or 0)) * weld.leg / math.hypot(weld.leg, weld.upright_leg)

    def outline(self, misalignment: Misalignment, finish: Finish) -> Outline:
        refuse_bad_plates(self, misalignment)
        ends, cross = plate_ends(self, misalignment), self.cross
        fillets = self.fillets(ends, Upright("joint.cross", cross.thickness, cross.height, cross.restrained), finish)
        further_supports = [
            End(f"cross_{name}", up * cross.height, up, cross.thickness, 0.0)
            for name, up in (("bottom", -1j), ("top", 1j))
        ]
        cuts = (further_supports[0], ends["right"], further_supports[1], ends["left"])
        boundary = closed([fillets[name].stretch for name in AROUND], [end.name for end in cuts])
        refuse_crossing(boundary, finish, "make joint.weld.leg smaller")
        found = (self.slit_between(fillets[f"bottom_{side}"], fillets[f"top_{side}"], f"{side}_slit") for side in ends)
        slits = [slit for slit in found if slit]
        pores = pore_loops(finish.imperfections, boundary, self.thinner, slits, finish.radius or 0)
        roots = {_root_site(fillet): _slit_ending_in(fillet, slits) for fillet in fillets.values() if slits}
        keyholes = []
        notches = [fillet.on_plate.notch for fillet in fillets.values() if fillet.on_plate.notch]
        if radius := finish.radius:
            keyholes = [self._keyhole(site, slit, radius, boundary) for site, slit in roots.items()]
            notches += [Notch(loop[0].name, site, radius) for site, loop in zip(roots, keyholes, strict=True)]
            slits = [Segment(s.start + 2j * radius, s.end - 2j * radius, 0.0, s.name) for s in slits]
            roots = {}
        profile = tuple(beam_face(fillets[f"{level}_left"], fillets[f"{level}_right"]) for level in ("top", "bottom"))
        return Outline(
            loops=(tuple(boundary), *keyholes, *pores),
            held_end=ends["left"],
            loaded_end=ends["right"],
            toes=tuple(fillet.on_plate.toe for fillet in fillets.values()),
            notches=(*notches, *map(pore_notch, pores)),
            thickness=self.thinner,
            profile=profile,
            read_out=finish.read_out,
            slits=tuple(slits),
            tips=tuple(tip_of(site, slit, boundary, slits) for site, slit in roots.items()),
            throats=tuple(
                Throat(site, Segment(slit.end, fillets[site.name].on_upright.toe.point), self.throat)
                for site, slit in roots.items()
            ),
            watched=tuple(fillet.on_upright.toe for fillet in fillets.values() if cross.restrained),
            corners=self.upright_corners(list(fillets.values()), finish, 0.04 if cross.restrained else 0.6),
            further_supports=tuple(further_supports) if cross.restrained else (),
        )

    @property
    def upright_thickness(self) -> float:
        return self.cross.thickness

    def breakpoints(self, read_out: ReadOut) -> Iterator[Each]:
        yield from super().breakpoints(read_out)
        if self.has_roots:  # only unequal plates have the second solve for their throats
            yield np.where(self.left.thickness == self.right.thickness, 1.0, -1.0)

    def cures(self) -> Iterator[Cure]:
        if self.has_roots:
            legs = {name: size for name, size in dict(self.weld).items() if name.endswith("leg") and size}
            larger: dict[str, float | str | None] = {
                f"joint.weld.{name}": math.ceil(3 * size) / 2 for name, size in legs.items()
            }
            yield f"Weld a leg of {larger['joint.weld.leg']:g} mm", larger
            yield "Weld with full penetration", {"joint.weld.penetration": "full"}

    def offset_factor(self, eccentricity: float) -> float:
        """Give the beam formula's k_m for an offset alone, in the worse plate.

        The members share the offset's moment in proportion to their t³/l.
        """
        plates, cross = (self.left, self.right), self.cross
        total = sum(plate.thickness**3 / plate.length for plate in plates)
        if cross.restrained:
            total += 2 * cross.thickness**3 / cross.height
        moment = abs(self.design_offset + eccentricity) * self.thinner
        return max(
            self.thinner / plate.thickness + 6 * moment * plate.thickness / plate.length / total for plate in plates
        )

    def dimensions(self, outline: Outline) -> list[Dimension]:
        lines = super().dimensions(outline)
        for throat in (throat for throat in outline.throats if throat.site.name == "bottom_right"):
            toe = next(toe.point for toe in outline.toes if toe.name == throat.site.name)
            face = Segment(throat.cut.end, toe).tangent(0)
            foot = toe + face * ((throat.cut.start - toe) / face).real
            lines.append(Dimension(throat.cut.start, foot, 0, f"throat {self.throat:.3g}"))
        return lines

    def notes(self) -> list[str]:
        cross = self.cross
        held = "restrained" if cross.restrained else "free"
        return [*super().notes(), *self.root_notes(), f"{held} cross plate {cross.thickness:g} × {2 * cross.height:g}"]

    def _keyhole(self, site: Site, slit: Segment, radius: float, boundary: list[Segment]) -> tuple[Segment, ...]:
        inner, name = slit.end - 2 * radius * slit.tangent(1), f"{site.name}_keyhole"
        rooms = {
            "lessen joint.weld.penetration": slit.length / 4,
            "thicken joint.cross.thickness": self.cross.thickness / 2,
            "enlarge joint.weld.leg": depth_inside(polygon(boundary), (inner + slit.end) / 2),
        }
        for cure, room in rooms.items():
            if room < KEYHOLE_ROOM * radius:
                raise InputError.about(
                    "analysis.notch",
                    f"needs a keyhole of {radius:g} mm radius at the {site.label}, "
                    f"which does not fit. Leave the notch out, or {cure}.",
                )
        return Segment(inner, slit.end, -math.pi, name), Segment(slit.end, inner, -math.pi, name)


def _root_site(fillet: Fillet) -> Site:
    return Site(fillet.name, "root", fillet.on_plate.toe.site.plate)


def _slit_ending_in(fillet: Fillet, slits: list[Segment]) -> Segment:
    """Give the slit that ends in this fillet, turned to run toward it.

    `slits` run upward, and the left one is first.
    """
    slit = slits[1] if fillet.name.endswith("right") else slits[0]
    return slit if fillet.rise == 1j else slit.reversed()
