"""Cutting a crack into the outline of any joint, and how far each of its tips can run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.model import Imperfection
from fatigue_fe.joint.outline import (
    Corner,
    Cut,
    End,
    Outline,
    Segment,
    Throat,
    depth_inside,
    distance_to,
    polygon,
    tip_of,
)
from fatigue_fe.joint.plates import SMALLEST_DETAIL
from fatigue_fe.joint.sites import FACES, READ_OUTS, Site

CORNER_SIZE = 0.12  # thicknesses, at the toes and slits that are not read
STRIP_LENGTH = 3  # thicknesses each side of the crack, over which its disturbance dies away


@dataclass(frozen=True)
class TipPath:
    """The line along which one tip runs.

    Its extent is measured from `origin`.
    """

    site: Site
    origin: complex
    direction: complex
    room: float  # the extent at which it breaks out

    def at(self, extent: float) -> complex:
        return self.origin + extent * self.direction


@dataclass(frozen=True)
class CrackPlace:
    """The place where a crack lies, with the path of each of its tips.

    A slit runs from the surface to one tip, or between two tips that follow each other.
    """

    outline: Outline  # with the mouth as a corner, and nothing that is read but the tips
    paths: tuple[TipPath, ...]
    cut: Cut  # the section that carries the load there
    plate: float  # the thickness of which a final depth is half by default
    undercut: float = 0.0  # the depth of one at the crack's mouth
    lost_to_flaws: float = 0.0  # the thickness that other flaws, and beads too steep to be loaded, take from it
    throats: tuple[Throat, ...] = ()  # of the uncracked joint
    proud: float = 0.0  # how far the mouth stands above the plates' faces, in a bead or a fillet

    @property
    def thickness(self) -> float:
        """The thickness of that section, which BS 7910 calls B."""
        return self.cut.thickness

    def above_middle(self, point: complex) -> float:
        """Give how far a point lies above the middle of the section."""
        return ((point - self.cut.centre) / _upward_normal(self.cut.end, self.cut.centre)).real

    def throat_left(self, extents: Floats) -> float:
        """Give the least metal between an unfused root and the surface, by way of this crack, in mm.

        It is infinite unless that way is shorter than the weld's own throat.
        """
        tips = [path.at(extent) for path, extent in zip(self.paths, extents.tolist(), strict=True)]
        slit, ways = Segment(self.paths[0].origin if len(tips) == 1 else tips[1], tips[0]), [math.inf]
        for throat in self.throats:
            to_surface = 0 if len(tips) == 1 else min(depth_inside(polygon(self.outline.loops[0]), tip) for tip in tips)
            if (way := distance_to(slit, throat.cut.start) + to_surface) < throat.size:
                ways.append(max(way, SMALLEST_DETAIL * self.thickness))
        return min(ways)

    def strip_bending(self, extent: float) -> float:
        """Give the yield strength at which the strip between a surface crack and an unfused root hinges, per N/mm.

        A crack that runs past the root's level leaves a strip of width w and length a between the two, and the fillet's
        force F must cross it. With a hinge at each end, F·a = σ_y·w²/2.
        """
        path, factors = self.paths[0], [0.0]
        for root in (one.cut.start for one in self.throats if one.cut.start.real * path.origin.real > 0):
            from_root = (path.at(extent) - root) / path.direction
            factors.append(2 * from_root.real / max(abs(from_root.imag), SMALLEST_DETAIL * self.thickness) ** 2)
        return max(factors)

    def cracked(self, extents: Floats) -> Outline:
        """Give the outline with the crack cut in, each tip at its extent in mm."""
        points = [path.at(extent) for path, extent in zip(self.paths, extents.tolist(), strict=True)]
        if len(points) == 1:
            own = toward = [Segment(self.paths[0].origin, points[0], 0.0, "crack")]
        else:
            own = [Segment(points[n], points[n + 1], 0.0, f"crack_{n}") for n in range(0, len(points), 2)]
            toward = [way for slit in own for way in (slit.reversed(), slit)]
        slits, boundary = (*self.outline.slits, *own), self.outline.loops[0]
        tips = (tip_of(path.site, slit, boundary, slits) for path, slit in zip(self.paths, toward, strict=True))
        return replace(self.outline, slits=slits, tips=tuple(tips))


def at_toe(outline: Outline, name: str) -> CrackPlace:
    """Place a crack that runs into the plate from the toe of this name."""
    toe = next(toe for toe in outline.toes if toe.name == name)
    end = _end_beside(outline, toe.point.real)
    return _from_surface(outline, toe.point, end, -math.copysign(1, toe.air.imag), toe.thickness)


def at_face(outline: Outline, face: str, x: float) -> CrackPlace:
    """Place a crack that runs into the metal from the top or the bottom face, at this x."""
    sense = -1 if face == "top" else 1
    end = _end_beside(outline, x)
    _refuse_near_end(outline, x)
    points = [(segment, _point_at(segment, x)) for segment in outline.loops[0]]
    found = [(segment, point) for segment, point in points if point is not None]
    segment, mouth = min(found, key=lambda pair: sense * pair[1].imag)
    if segment in outline.upright_ends:
        fault = f"is {x:g} mm, where the upright plate covers the {face} face. Move it clear."
        raise InputError.about("crack.x", fault)
    place = _from_surface(outline, mouth, end, sense, end.thickness if x else outline.thickness)
    (path,) = place.paths
    cut = _through_plate(outline, x) or _cut(end, path.at(path.room / 2), path.room)
    return replace(place, cut=cut, proud=_height_in_weld(outline, face, path))


def _height_in_weld(outline: Outline, face: str, path: TipPath) -> float:
    """Give how far a crack's mouth lies above the higher toe of its face, or 0 if it is not between those toes."""
    toes = [toe.point for toe in outline.toes if toe.name.startswith(face)]
    if not toes or not min(toe.real for toe in toes) < path.origin.real < max(toe.real for toe in toes):
        return 0.0
    return max(min(((toe - path.origin) / path.direction).real for toe in toes), 0.0)


def among_flaws(place: CrackPlace, outline: Outline, flaws: Sequence[Imperfection], toe_radius: float) -> CrackPlace:
    """Give a crack's place with the undercut that it starts in, and all else that weakens its section.

    `outline` is the uncracked joint's. A groove is at most two radii wide, and a flaw within half a thickness of the
    crack is in its section.
    """
    toes, origin = {toe.name: toe.point for toe in outline.toes}, place.paths[0].origin
    undercut = lost = 0.0
    for flaw in flaws:
        point = toes[flaw.toe] if flaw.toe else complex(flaw.x or 0, flaw.y or 0)
        if flaw.toe and len(place.paths) == 1 and abs(point - origin) <= 2 * (flaw.radius or toe_radius):
            undercut = max(undercut, flaw.depth or 0)
        elif abs(point.real - origin.real) <= (place.thickness + (flaw.diameter or 0)) / 2:
            lost += flaw.depth or flaw.diameter or 0
    return replace(
        place, undercut=undercut, lost_to_flaws=lost + _idle_in_beads(place, outline), throats=outline.throats
    )


def _idle_in_beads(place: CrackPlace, outline: Outline) -> float:
    """Give the height of the beads in a crack's section that can carry no load at collapse, in mm.

    A bead takes its load from the plate by shear along its foot, which yields at 1/√3 of the tensile stress.
    """
    up, idle = _upward_normal(place.cut.end, place.cut.centre), 0.0
    for face, sign in FACES.items():
        if len(place.paths) == 1 and (place.paths[0].direction / up).real * sign < 0:
            continue  # the crack has cut this bead
        crest = place.cut.centre + sign * up * place.thickness / 2
        from_toes = [(crest - toe.point) / (sign * up) for toe in outline.toes if toe.name.startswith(face)]
        if len(from_toes) == 2 and from_toes[0].imag * from_toes[1].imag < 0:
            idle += max(0, *(way.real - abs(way.imag) / math.sqrt(3) for way in from_toes))
    return idle


def inside(outline: Outline, centre: complex, stays_in_section: bool = False) -> CrackPlace:
    """Place a buried crack about this centre, with a lower and an upper tip.

    One that `stays_in_section` has no room to grow from the through plate into an upright plate or its fillets.
    """
    end, bare = _end_beside(outline, centre.real), _without_read_outs(outline)
    _refuse_near_end(outline, centre.real)
    clear = [depth_inside(polygon(bare.loops[0], 0.01), centre), *(distance_to(slit, centre) for slit in bare.slits)]
    if min(clear) < SMALLEST_DETAIL * outline.thickness:
        fault = "outside the metal" if np.argmin(clear) == 0 else 'on the unfused root, which has at = "root"'
        position = f"{centre.real:g} and {centre.imag:g} mm"
        raise InputError.about("crack.x", f"and crack.y are {position}: {fault}. Move them.")
    ways = {"lower": -_upward_normal(end, centre), "upper": _upward_normal(end, centre)}
    paths = tuple(TipPath(Site(name, "tip"), centre, way, _ligament(bare, centre, way)) for name, way in ways.items())
    middle = (paths[0].at(paths[0].room) + paths[1].at(paths[1].room)) / 2
    cut = _through_plate(outline, centre.real) or _cut(end, middle, paths[0].room + paths[1].room)
    place = CrackPlace(bare, paths, cut, end.thickness if centre.real else outline.thickness)
    if not stays_in_section:
        return place
    rooms = cut.thickness / 2 + place.above_middle(centre) * np.array([1, -1])
    if rooms.min() <= 0:
        fault = "outside the through plate, where [fracture] has no formula. Move the crack, or remove [fracture]."
        raise InputError.about("crack.y", f"is {centre.imag:g} mm, {fault}")
    return replace(
        place,
        paths=tuple(replace(one, room=min(one.room, room)) for one, room in zip(paths, rooms.tolist(), strict=True)),
    )


def at_roots(outline: Outline) -> tuple[CrackPlace, Floats]:
    """Place a crack on each unfused root, and give each tip's extent as welded.

    The tips run along the cross plate's face, to the toe there.
    """
    paths, extents = [], []
    for slit in outline.slits:
        middle = (slit.start + slit.end) / 2
        for point in (slit.start, slit.end):
            throat = min(outline.throats, key=lambda throat: abs(throat.cut.start - point))
            paths.append(TipPath(throat.site, middle, throat.cut.tangent(0), abs(throat.cut.end - middle)))
            extents.append(slit.length / 2)
    bare = _without_read_outs(replace(outline, slits=()))
    return CrackPlace(bare, tuple(paths), _cut(outline.held_end, 0j, outline.thickness), outline.thickness), np.array(
        extents
    )


def in_strip(thickness: float) -> CrackPlace:
    """Place a crack in the top face of a plain plate of this thickness."""
    half, length = 0.5j * thickness, STRIP_LENGTH * thickness
    left = End("left_end", complex(-length), complex(-1), thickness, 0.0)
    right = End("right_end", complex(length), complex(1), thickness, 0.0)
    corners = [-length - half, length - half, length + half, -length + half]
    sides = zip(corners, corners[1:] + corners[:1], ("bottom", right.name, "top", left.name), strict=True)
    loop = tuple(Segment(start, end, 0.0, name) for start, end, name in sides)
    strip = Outline((loop,), left, right, (), (), thickness, (), READ_OUTS["iiw"])
    return _from_surface(strip, half, left, -1, thickness)


def buried_in_strip(place: CrackPlace) -> CrackPlace:
    """Place a buried crack in a plain plate, as far from each face as this crack is from its own."""
    return inside(in_strip(place.thickness).outline, 1j * place.above_middle(place.paths[0].origin))


def _through_plate(outline: Outline, x: float) -> Cut | None:
    """Give the section of the thinner plate at an x between the toes of an upright plate, which carries no load.

    Give None anywhere else.
    """
    toes = [toe.point.real for toe in outline.toes]
    if not (outline.upright_ends and min(toes) < x < max(toes)):
        return None
    end = min(_end_beside(outline, x), outline.held_end, outline.loaded_end, key=lambda end: end.thickness)
    return _cut(end, end.point(end.along(x)), end.thickness)


def _cut(end: End, centre: complex, thickness: float) -> Cut:
    return Cut(end, centre, thickness, end.heading(end.along(centre.real)))


def _from_surface(outline: Outline, mouth: complex, end: End, sense: float, thickness: float) -> CrackPlace:
    """Place a crack that runs square to the plate from a mouth on the surface.

    `sense` is 1 for a crack that runs upward, and -1 for one that runs downward.
    """
    bare, way = _without_read_outs(outline), sense * _upward_normal(end, mouth)
    boundary, mouth = _with_corner(bare.loops[0], mouth, SMALLEST_DETAIL * outline.thickness)
    bare = replace(bare, loops=(boundary,), corners=tuple(one for one in bare.corners if one.point != mouth))
    room = _ligament(bare, mouth, way)
    thickness = min(thickness, room)
    if math.isclose(thickness, end.thickness):
        to_middle = ((end.point(end.along(mouth.real)) - mouth) / way).real
    else:
        to_middle = thickness / 2
    cut = _cut(end, mouth + to_middle * way, thickness)
    return CrackPlace(bare, (TipPath(Site("tip", "tip"), mouth, way, room),), cut, thickness)


def _without_read_outs(outline: Outline) -> Outline:
    """Give the outline without its read-out points and throats, which would only be in a crack's way."""
    read_outs = {point for toe in (*outline.toes, *outline.watched) for point in toe.read_outs}
    boundary: list[Segment] = []
    for segment in outline.loops[0]:
        if boundary and segment.start in read_outs and abs(boundary[-1].tangent(1) - segment.tangent(0)) < 1e-9:
            before = boundary.pop()
            segment = replace(before, end=segment.end, turn=before.turn + segment.turn)
        boundary.append(segment)
    size = CORNER_SIZE * outline.thickness
    rough = [Corner(toe.point, size) for toe in outline.toes]
    rough += [Corner(tip.point, size / 4) for tip in outline.tips if outline.slits]
    rough += [replace(corner, size=max(corner.size, size / 4)) for corner in outline.corners]
    unread = replace(outline, toes=(), cuts=(), watched=(), throats=(), tips=(), sag=None)
    return replace(unread, loops=(tuple(boundary),), corners=tuple(rough))


def _with_corner(boundary: Sequence[Segment], point: complex, snap: float) -> tuple[tuple[Segment, ...], complex]:
    """Give the boundary with a corner at this point, and that corner.

    A corner that is already within `snap` mm serves instead.
    """
    nearest = min((segment.start for segment in boundary), key=lambda corner: abs(corner - point))
    if abs(nearest - point) < snap:
        return tuple(boundary), nearest
    found = [_point_at(segment, point.real) for segment in boundary]
    place = int(np.argmin([math.inf if one is None else abs(one - point) for one in found]))
    whole = boundary[place]
    turn = 2 * math.asin(whole.curvature * abs(point - whole.start) / 2)
    parts = replace(whole, end=point, turn=turn), replace(whole, start=point, turn=whole.turn - turn)
    return (*boundary[:place], *parts, *boundary[place + 1 :]), point


def _point_at(segment: Segment, x: float) -> complex | None:
    rising = segment.end.real - segment.start.real
    if not rising or not 0 <= (x - segment.start.real) / rising <= 1:
        return None
    low, high = 0.0, 1.0
    while high - low > 1e-15:
        middle = (low + high) / 2
        low, high = (middle, high) if (segment.points(middle).real - x) * rising < 0 else (low, middle)
    return complex(x, segment.points(low).imag)


def _ligament(outline: Outline, origin: complex, way: complex) -> float:
    """Give the distance to the first surface or slit that lies in the direction `way`."""
    corners, near = polygon(outline.loops[0], 0.01), SMALLEST_DETAIL * outline.thickness
    starts = (np.array([*corners[:-1], *(slit.start for slit in outline.slits)]) - origin) / way
    ends = (np.array([*corners[1:], *(slit.end for slit in outline.slits)]) - origin) / way
    crossed = starts.imag * ends.imag < 0
    through = starts[crossed] + (ends - starts)[crossed] * starts.imag[crossed] / (starts - ends).imag[crossed]
    hits = np.concatenate([through, starts, ends])
    return float(hits.real[(np.abs(hits.imag) < near) & (hits.real > 2 * near)].min(initial=math.inf))


def _end_beside(outline: Outline, x: float) -> End:
    return outline.loaded_end if x > 0 else outline.held_end


def _upward_normal(end: End, point: complex) -> complex:
    return 1j * end.heading(end.along(point.real)) * math.copysign(1, end.outward.real)


def _refuse_near_end(outline: Outline, x: float) -> None:
    left, right = (end.centre.real - end.outward.real * end.thickness for end in (outline.held_end, outline.loaded_end))
    if not left <= x <= right:
        cure = f"Keep it from {left:.4g} to {right:.4g} mm."
        raise InputError.about("crack.x", f"is {x:g} mm, at or past the joint's end. {cure}")
