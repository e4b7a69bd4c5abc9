"""What every kind of joint does with its plates: their faces, toes, ends and imperfections."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise

import numpy as np

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.model import Finish, Imperfection, Joint, Misalignment, Plate
from fatigue_fe.joint.outline import End, Notch, Segment, Toe, arc, crossing, depth_inside, distance_to, polygon
from fatigue_fe.joint.rounding import round_toe
from fatigue_fe.joint.sites import ReadOut, Site

SMALLEST_DETAIL = 1e-3  # of the thinner plate's thickness
LEAST_LIGAMENT = 0.05  # of a pore's diameter
Undercut = tuple[int, Imperfection]  # with its place in the case's list


@dataclass(frozen=True)
class Face:
    """A face of a plate, as corner points from its toe to the plate's end."""

    site: Site
    corners: list[complex]
    thickness: float
    air_on_left: bool  # looking away from the weld
    curvature: float = 0.0

    def between(self, corners: Sequence[complex], name: str = "") -> list[Segment]:
        return [arc(start, end, self.curvature, name) for start, end in pairwise(corners)]


@dataclass(frozen=True)
class Run:
    """A face as it is drawn, from the weld to the plate's end."""

    toe: Toe
    segments: list[Segment]
    notch: Notch | None = None
    on_weld: float = 0.0  # the length of weld that the rounding takes

    @property
    def line(self) -> list[complex]:
        """The face as a beam sees it, in points from the toe outward."""
        points = [self.toe.point]
        for segment in self.segments:
            points.extend(segment.points(np.arange(1, 17) / 16 if segment.turn else [1.0]))
        return points

    @property
    def inward(self) -> list[Segment]:
        return [segment.reversed() for segment in reversed(self.segments)]


def plate_ends(joint: Joint, misalignment: Misalignment) -> dict[str, End]:
    """Place the ends of the left and the right plate, with the offset, the kink and the bows."""

    def end(name: str, plate: Plate, origin: complex, axis: complex, bow: float, fair_y: float) -> End:
        turn = -4 * math.atan(2 * bow / plate.length) * np.sign(axis.real)
        middle = Segment(origin, origin + axis * plate.length, turn)
        return End(name, middle.end, middle.tangent(1), plate.thickness, fair_y, middle.length, middle.curvature)

    origin = 1j * (joint.design_offset + misalignment.eccentricity)
    axis = cmath.exp(1j * math.radians(misalignment.angle))
    return {
        "left": end("left_end", joint.left, 0j, -1 + 0j, misalignment.left_bow, 0.0),
        "right": end("right_end", joint.right, origin, axis, misalignment.right_bow, joint.design_offset),
    }


def face_curvature(end: End, aside: float) -> float:
    """Give the curvature of a plate's face that lies `aside` mm to the left of its mid-plane."""
    return end.curvature / (1 - end.curvature * aside)


def draw_face(face: Face, weld: Segment, finish: Finish, thinner: float, is_read: bool = True) -> Run:
    """Draw a face from its toe to the plate's end, with the toe rounded if the finish has a radius.

    `weld` runs with the metal on its left.
    """
    corners, read_outs = _with_read_outs(face, finish.read_out) if is_read else (face.corners, (face.corners[0],) * 2)
    radius, undercut = finish.radius, _undercut_at(face.site.name, finish.imperfections)
    away = face.between(corners)[0].tangent(0)
    sense = 1 if face.air_on_left else -1
    from_weld = -weld.tangent(0) if face.air_on_left else weld.tangent(1)
    flank_angle, name = sense * cmath.phase(away / from_weld), f"{face.site.name}_face"
    toe = Toe(face.site, corners[0], away, 1j * sense * away, face.thickness, flank_angle, read_outs, name)
    run = Run(toe, []) if radius is None else _rounded(toe, face, weld, radius, undercut, thinner)
    if run.segments:
        corners = [run.segments[-1].end, *face.corners[1:]]
    return replace(run, segments=run.segments + face.between(corners, name))


def weld_between(first: Run, second: Run, weld: Sequence[Segment], key: str) -> list[Segment]:
    """Join the segments that run in along one face, over the weld's arcs, and out along the other face.

    The arcs are shortened to meet rounded toes. `key` is named in the error if that leaves no room.
    """
    arcs = list(weld)
    for place, run, end in ((0, first, "start"), (-1, second, "end")):
        kept = arcs[place].length - run.on_weld
        if kept < 0.01 * weld[place].length:
            raise InputError.about(key, "leaves no room between the two rounded toes. Make it larger.")
        turn, point = arcs[place].curvature * kept, run.segments[0].start
        if end == "start":
            arcs[place] = replace(arcs[place], start=point, turn=turn)
        else:
            arcs[place] = replace(arcs[place], end=point, turn=turn)
    return [*first.inward, *arcs, *second.segments]


def _with_read_outs(face: Face, read_out: ReadOut) -> tuple[list[complex], tuple[complex, complex]]:
    """Give the face's corners with the two read-out points among them, and those two points.

    Their distances are measured along the surface.
    """
    corners, found = list(face.corners), []
    for distance in read_out.distances:
        remaining = distance * face.thickness
        for place in count():
            length = abs(corners[place + 1] - corners[place])
            if remaining <= length + 1e-4 * face.thickness:
                break
            remaining -= length
        if remaining < length - 1e-4 * face.thickness:
            corners.insert(place + 1, complex(face.between(corners)[place].points(remaining / length)))
        found.append(corners[place + 1])
    return corners, (found[0], found[1])


def _undercut_at(toe: str, imperfections: Sequence[Imperfection]) -> Undercut | None:
    found = [(index, imperfection) for index, imperfection in enumerate(imperfections) if imperfection.toe == toe]
    if len(found) > 1:
        raise InputError.about(f"imperfection.{found[1][0]}", f"overlaps another undercut at {toe}. Keep one.")
    return found[0] if found else None


def refuse_short_plate(joint: Joint, name: str, what: str, reach: float, thickness: float) -> None:
    """Refuse a plate that ends before something that belongs to the toe of this name.

    `what` names that thing, and `reach` is how far along the plate it lies, in mm.
    """
    side = name.split("_")[1]
    plate = getattr(joint, side)
    if plate.length < reach + SMALLEST_DETAIL * thickness:
        raise InputError.about(
            f"joint.{side}.length",
            f"is {plate.length:g} mm, but {what} of the {name} toe lies {reach:g} mm "
            f"from the weld's centre. Make the length at least {reach + 2 * plate.thickness:g} mm.",
        )


def refuse_crossing(boundary: list[Segment], finish: Finish, cure: str) -> None:
    """Refuse a boundary that crosses itself, and end the message with this cure."""
    if (place := crossing(polygon(boundary))) is not None:
        undercut = " or the undercut depth" if any(flaw.toe for flaw in finish.imperfections) else ""
        raise InputError(
            f"the outline crosses itself at x = {place.real:.3g}, y = {place.imag:.3g} mm. "
            f"Reduce misalignment.eccentricity or angle{undercut}, or {cure}.",
            key="misalignment.eccentricity",
        )


def closed(stretches: list[list[Segment]], ends: list[str]) -> list[Segment]:
    """Join stretches into a closed loop, with a straight end from each to the next.

    `ends` has the name of the end that follows each stretch.
    """
    return [
        segment
        for stretch, following, name in zip(stretches, stretches[1:] + stretches[:1], ends, strict=True)
        for segment in (*stretch, Segment(stretch[-1].end, following[0].start, 0.0, name))
    ]


def _rounded(toe: Toe, face: Face, weld: Segment, radius: float, undercut: Undercut | None, thinner: float) -> Run:
    depth, key, fault = 0.0, "analysis.notch", f"cannot round the {toe.name} toe"
    if undercut is not None:
        index, groove = undercut
        depth, radius = groove.depth or 0.0, groove.radius or radius
        key, fault = f"imperfection.{index}", f"cannot be built at the {toe.name} toe"
        if depth > thinner / 2:
            cause = f"its depth is more than half the plate. Keep it to {thinner / 2:g} mm."
            raise InputError.about(key, f"{fault}: {cause}")
    if radius < SMALLEST_DETAIL * thinner:
        cause = f"a radius of {radius:g} mm is below 1/1000 of the thickness. Check both, in mm."
        raise InputError.about(key, f"{fault}: {cause}")
    rounding = round_toe(toe.flank_angle, weld.curvature, radius, depth)
    if rounding is None or rounding.on_plate > 0.99 * abs(face.corners[1] - face.corners[0]):
        raise InputError.about(
            key,
            f"{fault}: a radius of {radius:g} mm does not fit between joint.{weld.name} and the plate's next corner. "
            "Make the weld larger, or lengthen the taper or the plate.",
        )

    def placed(point: complex) -> complex:
        return toe.point + toe.direction * (point if face.air_on_left else point.conjugate())

    sense = 1 if face.air_on_left else -1
    segments = [Segment(placed(s.start), placed(s.end), sense * s.turn, toe.name) for s in rounding.segments]
    return Run(toe, segments, Notch(toe.name, toe.site, radius), rounding.on_bead)


def pore_loops(
    imperfections: Sequence[Imperfection],
    boundary: list[Segment],
    thinner: float,
    roots: Sequence[Segment] = (),
    keyhole: float = 0.0,
) -> list[tuple[Segment, ...]]:
    """Draw each pore as a hole of two half circles.

    A pore is refused if it is too small, or too near the surface, an unfused root or another pore. `keyhole` is the
    radius, in mm, that must be kept clear round the roots as well.
    """
    placed: dict[int, tuple[complex, float]] = {}
    for index, pore in enumerate(imperfections):
        if pore.x is None or pore.y is None or pore.diameter is None:
            continue
        key = f"imperfection.{index}"
        centre, radius = complex(pore.x, pore.y), pore.diameter / 2
        clear = radius + LEAST_LIGAMENT * pore.diameter
        if pore.diameter < SMALLEST_DETAIL * thinner:
            raise InputError.about(f"{key}.diameter", "is below 1/1000 of the thickness. Give it in mm.")
        depth = depth_inside(polygon(boundary, 0.01), centre)
        if depth < clear:
            fault = "lies outside the joint" if depth < -radius else "breaks the surface, or nearly"
            raise InputError.about(key, f"{fault}. Set x and y at least {clear:.3g} mm inside the metal.")
        if any(distance_to(root, centre) < clear + keyhole for root in roots):
            raise InputError.about(key, "lies on the unfused root. Move it clear.")
        for other, (other_centre, other_radius) in placed.items():
            if abs(centre - other_centre) < clear + other_radius:
                raise InputError.about(key, f"overlaps imperfection.{other}. Move one, or merge them.")
        placed[index] = centre, radius
    halves = [Segment(centre - radius, centre + radius, -math.pi) for centre, radius in placed.values()]
    return [
        (replace(half, name=f"pore_{number}"), Segment(half.end, half.start, half.turn, f"pore_{number}"))
        for number, half in enumerate(halves)
    ]


def pore_notch(loop: tuple[Segment, ...]) -> Notch:
    """Make the notch at which the stress round a pore is read."""
    return Notch(loop[0].name, Site(loop[0].name, "pore"), abs(loop[0].end - loop[0].start) / 2)
