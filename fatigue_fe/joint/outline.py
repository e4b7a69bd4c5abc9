"""A plane body as the solver knows it. Points are complex numbers x + iy, in mm."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.joint.sites import Reading, ReadOut, Site


@dataclass(frozen=True)
class Segment:
    """A line, or a circular arc whose tangent turns by `turn` radians, counter-clockwise positive."""

    start: complex
    end: complex
    turn: float = 0.0
    name: str = ""

    @property
    def length(self) -> float:
        chord = abs(self.end - self.start)
        return chord * (self.turn / 2) / math.sin(self.turn / 2) if self.turn else chord

    @property
    def curvature(self) -> float:
        return self.turn / self.length

    def tangent(self, fraction: float) -> complex:
        return direction(self.end - self.start) * cmath.exp(1j * self.turn * (fraction - 0.5))

    def points(self, fractions: ArrayLike) -> Complexes:
        along = np.asarray(fractions, dtype=float)
        if self.turn:
            return self.start + (self.end - self.start) * arc_shape(self.turn / 2, along)
        return self.start + (self.end - self.start) * along

    def reversed(self) -> "Segment":
        return Segment(self.end, self.start, -self.turn, self.name)


@dataclass(frozen=True)
class End:
    """A straight cut where the body is loaded or held.

    Its segments carry its name.
    """

    name: str
    centre: complex
    outward: complex
    thickness: float
    fair_y: float  # where its centre would be with no misalignment
    length: float = 0.0  # of its plate, along the mid-plane
    curvature: float = 0.0  # of that plate, counter-clockwise on the way out

    def heading(self, along: float) -> complex:
        """Give the plate's outward direction at this distance from the weld's centre."""
        return self.outward * cmath.exp(1j * self.curvature * (along - self.length))

    def point(self, along: float, aside: float = 0.0) -> complex:
        """Give the point of the plate at this distance from the weld's centre.

        It lies `aside` mm to the left of the mid-plane, looking outward.
        """
        back = self.length - along
        half = self.curvature * back / 2
        chord = back * self.outward * cmath.exp(-1j * half) * (math.sin(half) / half if half else 1)
        return self.centre - chord + 1j * aside * self.heading(along)

    def along(self, x: float, aside: float = 0.0) -> float:
        """Find the distance from the weld's centre at which the plate has this x.

        It is taken on the line `aside` mm to the left of the mid-plane, looking outward.
        """
        along = 0.0
        for _ in range(4):
            along += (x - self.point(along, aside).real) / self.heading(along).real
        return along


@dataclass(frozen=True)
class Cut:
    """A section through a plate."""

    end: End  # of that plate
    centre: complex
    thickness: float
    outward: complex  # square to it, toward that end


@dataclass(frozen=True)
class Toe:
    """A weld toe, with the surface beside it and its two read-out points."""

    site: Site
    point: complex
    direction: complex  # along the surface, away from the weld
    air: complex  # the surface's outward normal
    thickness: float
    flank_angle: float  # radians; positive where the corner is re-entrant
    read_outs: tuple[complex, complex]  # corners of the outline, unless the toes are rounded
    face: str  # the name of the segments that run from the toe to the end

    @property
    def name(self) -> str:
        return self.site.name


@dataclass(frozen=True)
class Notch:
    """A rounded toe, a groove or a hole.

    Its segments carry its name.
    """

    name: str
    site: Site
    radius: float


@dataclass(frozen=True)
class Tip:
    """The end of a slit, where the stress intensity is read."""

    site: Site
    point: complex
    direction: complex  # in which it would grow
    clearance: float  # to the nearest surface or other tip


@dataclass(frozen=True)
class Throat:
    """An upright cut through a weld, where the throat stress is read.

    The force along x that crosses the cut is spread over `size`.
    """

    site: Site
    cut: Segment
    size: float


@dataclass(frozen=True)
class Sag:
    """The thinnest section under a measured cap that dips below its plates, where both faces are watched.

    A cap that does not dip has no `cut`, and a stress of 0 there. So all sections of one scan have the same readings.
    """

    sites: tuple[Site, ...]
    cut: Cut | None


@dataclass(frozen=True)
class Corner:
    """A point where the stress field is rough but is not read.

    `size` suits its elements in a first mesh, in mm.
    """

    point: complex
    size: float


@dataclass(frozen=True)
class Outline:
    """The section of a joint as lines and arcs, with its ends and the sites that are judged.

    The first loop is the boundary and the others are holes. The material is on the left of every segment.
    """

    loops: tuple[tuple[Segment, ...], ...]
    held_end: End
    loaded_end: End
    toes: tuple[Toe, ...]
    notches: tuple[Notch, ...]
    thickness: float  # of the section that the nominal stress belongs to
    profile: tuple[tuple[complex, ...], ...]  # the top and the bottom of the joint as a beam, each from left to right
    read_out: ReadOut
    slits: tuple[Segment, ...] = ()  # of no width, and with no contact
    tips: tuple[Tip, ...] = ()
    throats: tuple[Throat, ...] = ()
    watched: tuple[Toe, ...] = ()
    corners: tuple[Corner, ...] = ()
    further_supports: tuple[End, ...] = ()  # further ends, which do not turn, and slide together along x
    cuts: tuple[Cut, ...] = ()  # through each toe, where a taper may unload the surface
    sag: Sag | None = None
    radius: float | None = None  # of a tube: its axis lies this far below y = 0

    def girth(self, points: ArrayLike) -> Floats:
        """Give the length round a tube at these points, over that at y = 0.

        In a plane body it is 1.
        """
        return 1 + np.imag(points) / (self.radius or math.inf)

    @property
    def segments(self) -> list[Segment]:
        return [segment for loop in self.loops for segment in loop]

    @property
    def upright_ends(self) -> list[Segment]:
        """The ends of a cross plate or a stiffener, if the joint has one."""
        return [segment for segment in self.loops[0] if segment.name.endswith(("_top", "_bottom"))]

    @property
    def curves(self) -> list[Segment]:
        """The segments, slits and throat cuts, all of which a mesh must follow."""
        return [*self.segments, *self.slits, *(throat.cut for throat in self.throats)]

    @property
    def readings(self) -> tuple[Reading, ...]:
        """The notches of a rounded outline, or all that is read on a sharp one."""
        if self.notches:
            return tuple(Reading(notch.site, "notch") for notch in self.notches)
        return (
            *(Reading(toe.site, "hot_spot") for toe in self.toes),
            *(Reading(toe.site, "watched") for toe in self.watched),
            *(Reading(throat.site, "throat") for throat in self.throats),
            *(reading for tip in self.tips for reading in (Reading(tip.site, "opening"), Reading(tip.site, "sliding"))),
            *(Reading(toe.site, "linearised") for toe in self.toes if self.cuts),
            *(Reading(site, "watched") for site in (self.sag.sites if self.sag else ())),
        )

    @property
    def knuckles(self) -> list[complex]:
        """The corners within one face, such as the end of a taper."""
        return [
            after.start
            for before, after in pairwise(self.loops[0])
            if before.name == after.name and before.name != "cap" and abs(before.tangent(1) - after.tangent(0)) > 1e-3
        ]


@dataclass(frozen=True)
class Dimension:
    """A dimension line of the drawing, between two points and on one side of them.

    With no side, a plain line.
    """

    start: complex
    end: complex
    side: complex
    text: str


def direction(vector: complex) -> complex:
    """Give the unit vector along this vector."""
    return vector / abs(vector)


def arc(start: complex, end: complex, curvature: float, name: str = "") -> Segment:
    """Make the shorter arc of this curvature between two points, or a line if the curvature is 0."""
    return Segment(start, end, 2 * math.asin(curvature * abs(end - start) / 2), name)


def arc_shape(half_turn: ArrayLike, along: ArrayLike) -> Complexes:
    """Give points of an arc from 0 to 1, in a form that stays exact as the arc becomes a line."""
    half, along = np.asarray(half_turn), np.asarray(along)
    return along * np.sinc(half * along / np.pi) / np.sinc(half / np.pi) * np.exp(1j * half * (along - 1))


def polygon(loop: Sequence[Segment], step: float = 0.05) -> Complexes:
    """Give a loop as the corners of a closed polygon, with its arcs cut every `step` radians."""
    points: list[complex] = []
    for segment in loop:
        pieces = math.ceil(abs(segment.turn) / step)
        if abs(segment.turn) < 0.3:  # a bowed plate turns little, and still lies far from its chord
            pieces = math.ceil(math.sqrt(segment.length * abs(segment.turn) / step))
        points += segment.points(np.arange(pieces) / pieces).tolist() if pieces > 1 else [segment.start]
    return np.array([*points, loop[-1].end])


def crossing(corners: Complexes) -> complex | None:
    """Find a point where a closed polygon crosses itself, or None if there is none."""
    starts, sides = corners[:-1], np.diff(corners)
    side_of = (sides.conj()[:, None] * (corners[None, :] - starts[:, None])).imag
    margin = 1e-12 * np.abs(corners).max() * np.abs(sides)[:, None]  # points on one line must not count
    left, right = side_of > margin, side_of < -margin
    straddles = (left[:, :-1] & right[:, 1:]) | (right[:, :-1] & left[:, 1:])
    first, second = np.nonzero(straddles & straddles.T)
    if not len(first):
        return None
    before, after = side_of[first[0], second[0]], side_of[first[0], second[0] + 1]
    return complex(starts[second[0]] + sides[second[0]] * before / (before - after))


def depth_inside(corners: Complexes, point: complex) -> float:
    """Give the distance from a point to a closed polygon, which is negative outside the polygon."""
    starts, sides = corners[:-1] - point, np.diff(corners)
    along = np.clip(-(starts * sides.conj()).real / np.abs(sides) ** 2, 0, 1)
    winding = np.angle((starts + sides) * starts.conj()).sum()
    return float(np.abs(starts + along * sides).min()) * (1 if abs(winding) > math.pi else -1)


def distance_to(line: Segment, point: complex) -> float:
    """Give the distance from a point to a straight segment."""
    along = min(max(((point - line.start) / (line.end - line.start)).real, 0), 1)
    return abs(point - line.start - along * (line.end - line.start))


def tip_of(site: Site, slit: Segment, boundary: Sequence[Segment], slits: Sequence[Segment]) -> Tip:
    """Make the tip at a slit's end, with its clearance to the boundary and to the other slits."""
    others = (distance_to(other, slit.end) for other in slits if other.name != slit.name)
    clearance = min(depth_inside(polygon(boundary), slit.end), slit.length, *others)
    return Tip(site, slit.end, slit.tangent(1), clearance)
