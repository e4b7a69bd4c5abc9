"""What a butt and a girth weld share: two beads.

x runs right and y up, from the weld's centre on the left plate's mid-plane.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from fatigue_fe.arrays import Each, Where
from fatigue_fe.findings import Finding, finding
from fatigue_fe.inputs.errors import InputError, SectionError
from fatigue_fe.inputs.model import Section, key, solve_key
from fatigue_fe.joint.limits import LIMITS, GradedMeasure, cap_measures, graded
from fatigue_fe.joint.measured_cap import profile_arcs, sag_under
from fatigue_fe.joint.model import TOES, Cure, Finish, Joint, Misalignment, Plate, ToeName, Welded
from fatigue_fe.joint.outline import Cut, Dimension, End, Outline, Segment, Toe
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
    refuse_short_plate,
    weld_between,
)
from fatigue_fe.joint.proportions import near_end, refuse_bad_plates
from fatigue_fe.joint.sites import FACES, SIDES, Member, ReadOut, Site

BEADS = {"top": "cap", "bottom": "root"}
FLANK = 2  # mm from a toe, within which its flank angle is taken
BEAD_WIDTHS = (0.02, 50)  # thicknesses
AROUND = (("bottom_left", "bottom_right"), ("top_right", "top_left"))  # each bead's toes, counter-clockwise


class Bead(Section):
    """A weld bead whose surface is a circular arc."""

    width: float = solve_key("From toe to toe, along the plates", "mm", gt=0, le=1e6)
    height: float = solve_key("Above the chord between the toes; 0 is ground flush", "mm", ge=0, le=1e6)


class Cap(Bead):
    """The top bead, as a circular arc or as a measured profile."""

    width: float = solve_key("From toe to toe, along the plates", "mm", None, gt=0, le=1e6)
    height: float = solve_key("Above the chord between the toes; 0 is ground flush", "mm", None, ge=0, le=1e6)
    profile: tuple[tuple[float, float], ...] | None = key(
        "In place of both: points [along, above] of that chord, from the left toe to the right",
        "mm",
        None,
        min_length=3,
        max_length=5000,
    )

    @model_validator(mode="after")
    def _arc_or_profile(self) -> Self:
        if self.profile is None:
            self.require("a cap with no profile", ["width", "height"], prefix="joint.cap.")
            return self
        along, above = np.array(self.profile).T
        if (np.diff(along) <= 0).any() or np.abs(above[[0, -1]]).max() > 0.01:
            raise SectionError.about(
                "joint.cap.profile", "must run from left to right, and start and end at a height of 0."
            )
        own = {"width": float(np.ptp(along)), "height": float(above.max(initial=0))}
        differing = [name for name, size in own.items() if dict(self)[name] != size]
        self.require("a cap with a profile", refuses=differing, prefix="joint.cap.")
        return self.defaulted(**own)

    def flanks_and_sagging(self) -> tuple[Each, Each, float]:
        """Give the flank angles at the left and the right toe, in radians, and the depth below the chord, in mm.

        A flank angle is the steepest slope against the chord near that toe.
        """
        if self.profile is None:
            slope = 2 * np.arctan(2 * self.height / self.width)
            return slope, slope, 0.0
        along, above = np.array(self.profile).T
        slopes = np.arctan(np.diff(above) / np.diff(along))
        left, right = slopes[along[:-1] < along[0] + FLANK], -slopes[along[1:] > along[-1] - FLANK]
        return left.max(), right.max(), abs(above.min(initial=0))


class BeadedJoint(Joint):
    """A joint with a cap on top and a root bead below."""

    least_scf, tested_scf = 1.25, None
    toe_names: ClassVar[tuple[ToeName, ...]] = TOES
    has_roots: ClassVar[bool] = False

    taper: float | None = solve_key("Slope 1:n on the thicker plate; without it, a step", default=None, ge=0.5, le=1000)
    cap: Cap = key("The top bead, as { width, height }")
    root: Bead = key("The bottom bead, as { width, height }")
    welded: Welded = key("From one side, the bottom toes are a root of a lower class", default="both-sides")

    @property
    def root_side(self) -> Welded:
        return self.welded

    @property
    def overlap_range(self) -> tuple[float, float]:
        return super().overlap_range if self.taper is None else (-self.thinner, self.thinner)

    def outline(self, misalignment: Misalignment, finish: Finish) -> Outline:
        refuse_bad_plates(self, misalignment)
        self._refuse_bad_beads()
        ends = plate_ends(self, misalignment)
        faces: dict[str, Face] = {name: self._face(name, ends[name.split("_")[1]], finish) for name in TOES}
        runs: dict[str, Run] = {}
        stretches, profile = [], []
        for first, second in AROUND:
            bead = self._bead(faces[first], faces[second], BEADS[first.split("_")[0]])
            runs[first] = draw_face(faces[first], bead[0], finish, self.thinner)
            runs[second] = draw_face(faces[second], bead[-1], finish, self.thinner)
            stretches.append(weld_between(runs[first], runs[second], bead, f"joint.{bead[0].name}.width"))
            # As a beam, a bead counts at half its height, because its crown carries little stress.
            middle = (bead[0].start + bead[-1].end) / 2
            crown = (middle + complex(bead[len(bead) // 2].points(0.5))) / 2
            profile.append(tuple(np.sort([*runs[first].line, crown, *runs[second].line])))
        boundary = closed(stretches, [ends["right"].name, ends["left"].name])
        refuse_crossing(boundary, finish, "bring joint.cap.width and joint.root.width closer together")
        pores = pore_loops(finish.imperfections, boundary, self.thinner)
        listed = [runs[name] for name in TOES]
        sag = None
        if self.cap.profile:
            chord = Segment(faces["top_left"].corners[0], faces["top_right"].corners[0])
            sag = sag_under(self.cap.profile, chord, stretches[0], ends)
        return Outline(
            loops=(tuple(boundary), *pores),
            held_end=ends["left"],
            loaded_end=ends["right"],
            toes=tuple(run.toe for run in listed),
            notches=(*(run.notch for run in listed if run.notch), *map(pore_notch, pores)),
            thickness=self.thinner,
            profile=(profile[1], profile[0]),
            read_out=finish.read_out,
            sag=sag,
            cuts=tuple(
                _toe_section(run.toe, ends[run.toe.name.split("_")[1]], profile) for run in listed if self.taper
            ),
        )

    def weld_measures(self, misalignment: Misalignment) -> list[GradedMeasure]:
        cap = self.cap
        left, right, sagging = cap.flanks_and_sagging()
        flank = self._steeper_flank(1, left, right, misalignment)
        of_cap = cap_measures(cap.width, cap.height, flank, sagging, self.thickness_of("thinner"))
        return [*of_cap, *self.root_measures(misalignment)]

    def root_measures(self, misalignment: Misalignment) -> list[GradedMeasure]:
        """Grade the bottom bead: as a root if it was welded from one side, and else as the second cap that it is."""
        root, shapes = self.root, LIMITS["shape"]
        as_root = graded("root's height", root.height, shapes["root"], root.width)
        if self.welded != "both-sides":
            return [as_root]
        slope = 2 * np.arctan(2 * root.height / root.width)
        height = graded(as_root.name, root.height, shapes["cap"], root.width)
        flank = graded(
            "root's flank angle", self._steeper_flank(-1, slope, slope, misalignment), shapes["cap_flank"], unit="deg"
        )
        if "welded" in self.model_fields_set:
            return [height, flank]
        return [replace(height, as_root=as_root.limits), replace(flank, as_root=dict.fromkeys(flank.limits, math.inf))]

    def _steeper_flank(self, face: int, left: Each, right: Each, misalignment: Misalignment) -> Each:
        """Give a bead's steeper flank against its plate, in degrees, from both against its chord, in radians.

        `face` is 1 for the top bead, and -1 for the bottom one.
        """
        width, kink = (self.cap if face > 0 else self.root).width, face * np.radians(misalignment.angle)
        designed = face * self.design_offset + (self.right.thickness - self.left.thickness) / 2
        step = face * misalignment.eccentricity + (designed if self.taper is None else 0)
        chord = np.arctan2(step + width / 2 * np.sin(kink), width / 2 * (1 + np.cos(kink)))
        return np.degrees(np.maximum(left + chord, right - chord + kink))

    @property
    def has_profile(self) -> bool:
        return self.cap.profile is not None

    def without_sag(self) -> Self:
        profile = tuple((along, max(above, 0.0)) for along, above in self.cap.profile or ())
        return self.filled(cap=self.cap.filled(profile=profile or None))

    def weld_reach(self, side: Member) -> float:
        stands_out = self.top_step if side == "right" else -self.top_step
        return self.cap.width / 2 + max(stands_out, 0) * (self.taper or 0)

    def short_taper(self, site: Site, read_out: ReadOut) -> Where:
        left, right, taper = self.left.thickness, self.right.thickness, self.taper
        is_thicker = left > right if site.name.endswith("left") else right > left
        level = site.name.split("_")[0]
        rise = np.abs(left - right) * {"centre": 0.5, level: 0.0}.get(self.alignment, 1.0)
        reach = (read_out.distances[1] + 0.2) * np.minimum(left, right)
        return taper is not None and is_thicker & (rise > 0) & (rise * np.hypot(1, taper) < reach)

    def cures(self) -> Iterator[Cure]:
        flush: dict[str, float | str | None] = {"joint.cap.height": 0}
        if self.cap.profile:
            flush |= {"joint.cap.profile": None, "joint.cap.width": self.cap.width}
        if self.welded != "both-sides":  # no grinder reaches the root
            if self.cap.height:
                yield "Grind the cap flush", flush
            if self.welded == "one-side-unchecked":
                yield "Inspect the root", {"joint.welded": "one-side"}
            yield "Back-weld the root, if it can be reached", {"joint.welded": "both-sides"}
        elif self.cap.height or self.root.height:
            yield "Grind the beads flush", flush | {"joint.root.height": 0}
        if self.step and (self.taper or 0) < 4:
            yield "Taper the thicker plate 1:4", {"joint.taper": 4}

    @property
    def plates_of_given_length(self) -> list[tuple[str, Plate]]:
        """Each side with its plate, but for one whose length was left out and is long enough in any variant."""
        plates = ("left", self.left), ("right", self.right)
        return [(side, plate) for side, plate in plates if "length" in plate.model_fields_set]

    def findings(self, read_out: ReadOut, misalignment: Misalignment) -> Iterator[Finding]:
        left, right, taper = self.left.thickness, self.right.thickness, self.taper
        thinner, step = np.minimum(left, right), np.abs(left - right)
        toe, far = np.maximum(self.cap.width, self.root.width) / 2, read_out.distances[1]
        for side, plate in self.plates_of_given_length:
            yield near_end(plate, side, toe + far * (plate.thickness if taper is None else thinner))
        yield finding(
            "step needs a taper",
            (step >= 4) & (taper is None or taper < 3),
            "The plates differ by {step:g} mm. Class rules ask for a taper of 1:3 or flatter from 4 mm.",
            step=step,
        )

    def breakpoints(self, read_out: ReadOut) -> Iterator[Each]:
        yield from super().breakpoints(read_out)
        if self.taper is not None:
            rise = np.abs(self.left.thickness - self.right.thickness) / (2 if self.alignment == "centre" else 1)
            for distance in read_out.distances:  # the taper's corner passes a read-out point
                yield rise * np.hypot(1, self.taper) - distance * self.thickness_of("thinner")

    def dimensions(self, outline: Outline) -> list[Dimension]:
        toes = {toe.name: toe.point for toe in outline.toes}
        lines = []
        for level, bead, side in (("top", self.cap, 1j), ("bottom", self.root, -1j)):
            text = f"{BEADS[level]} {bead.width:g} wide, {bead.height:g} high"
            lines.append(Dimension(toes[f"{level}_left"], toes[f"{level}_right"], side, text))
        return lines

    def notes(self) -> list[str]:
        taper = f"taper 1:{self.taper:g}" if self.taper else "no taper"
        return [*super().notes(), taper] if self.step else []

    def _refuse_bad_beads(self) -> None:
        least, most = (share * self.thinner for share in BEAD_WIDTHS)
        for name, bead in (("cap", self.cap), ("root", self.root)):
            if not least <= bead.width <= most:
                fault = f"is {bead.width:g} mm. Keep it between {least:g} and {most:g} mm."
                raise InputError.about(f"joint.{name}.width", fault)
            if bead.height > bead.width / 2:
                cure = f"Keep it to {bead.width / 2:g} mm, or widen the bead."
                raise InputError.about(
                    f"joint.{name}.height", f"is {bead.height:g} mm, more than half its width. {cure}"
                )

    def _face(self, name: str, end: End, finish: Finish) -> Face:
        level, side = name.split("_")
        plate = self.left if side == "left" else self.right
        bead = self.cap if level == "top" else self.root
        air_on_left = (level == "top") == (side == "right")
        sense = 1 if air_on_left else -1
        lowered = 0.0
        if self.taper is not None and plate.thickness > self.thinner:
            lowered = self.step * {"centre": 0.5, level: 0.0}.get(self.alignment, 1.0)
        if lowered < 1e-5 * self.thinner:  # too little to mesh, or to matter
            lowered = 0.0
        thickness = plate.thickness if self.taper is None else self.thinner
        taper_end = bead.width / 2 + lowered * (self.taper or 0)
        distance = finish.read_out.distances[1]
        reach = bead.width / 2 + distance * thickness
        refuse_short_plate(self, name, f"the {distance:.1f}t read-out point", reach, thickness)
        refuse_short_plate(self, name, "the taper's end", taper_end, thickness)
        aside = sense * plate.thickness / 2
        corners = [end.point(bead.width / 2, aside - sense * lowered), end.point(end.length, aside)]
        if lowered:
            corners.insert(1, end.point(taper_end, aside))
        site = Site(name, "toe", SIDES[side] if self.taper is None else "thinner", face=FACES[level])
        return Face(site, corners, thickness, air_on_left, face_curvature(end, aside))

    def _bead(self, start: Face, end: Face, name: str) -> list[Segment]:
        if name == "cap" and self.cap.profile:
            return profile_arcs(self.cap.profile, end.corners[0], start.corners[0])
        turn = 4 * math.atan(2 * getattr(self, name).height / abs(end.corners[0] - start.corners[0]))
        return [Segment(start.corners[0], end.corners[0], turn if turn > 1e-6 else 0.0, name)]


def _toe_section(toe: Toe, end: End, profile: list[tuple[complex, ...]]) -> Cut:
    """Give the section from a toe to the other face of the joint, taken as a beam. It is square to the toe's plate."""
    outward = end.heading(end.along(toe.point.real))
    rightward = outward * math.copysign(1, outward.real)
    faces = ((np.array(face) - toe.point) / rightward for face in profile)
    bottom, top = (float(np.interp(0, face.real, face.imag)) for face in faces)
    return Cut(end, toe.point + 0.5j * (top + bottom) * rightward, top - bottom, outward)
