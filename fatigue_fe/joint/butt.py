"""The butt joint. x runs right and y up, from the weld's centre on the left plate's mid-plane."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np

from fatigue_fe.findings import Finding, finding
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.model import Section, key, solve_key
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.limits import fabrication_limits
from fatigue_fe.joint.model import TOES, Imperfection, Joint, Misalignment
from fatigue_fe.joint.outline import READ_OUTS, Dimension, End, Outline, Segment, crossing, polygon
from fatigue_fe.joint.plates import (
    SMALLEST_DETAIL,
    Face,
    Run,
    draw_face,
    plate_ends,
    pore_loops,
    pore_notch,
    undercuts_by_toe,
    weld_between,
)
from fatigue_fe.joint.proportions import THICKNESSES, near_end, refuse_bad_plates
from fatigue_fe.joint.sites import Site
from fatigue_fe.records import Check

BEADS = {"top": "cap", "bottom": "root"}
BEAD_WIDTHS = (0.02, 50)  # thicknesses
AROUND = (("bottom_left", "bottom_right"), ("top_right", "top_left"))  # each bead's toes, counter-clockwise


class Bead(Section):
    width: float = solve_key("From toe to toe, along the plates", "mm", gt=0, le=1e6)
    height: float = solve_key("Above the chord between the toes; 0 is ground flush", "mm", ge=0, le=1e6)


class Butt(Joint):
    noun = "butt joint"

    type: Literal["butt"] = key("Kind of joint", default="butt")
    taper: float | None = solve_key("Slope 1:n on the thicker plate; without it, a step", default=None, ge=0.5, le=1000)
    cap: Bead = key("The top bead, as { width, height }")
    root: Bead = key("The bottom bead, as { width, height }")

    @property
    def overlap_range(self) -> tuple[float, float]:
        return super().overlap_range if self.taper is None else (-self.thinner, self.thinner)

    def outline(
        self, misalignment: Misalignment, toe_radius: float | None = None, imperfections: Sequence[Imperfection] = ()
    ) -> Outline:
        refuse_bad_plates(self, misalignment)
        self._refuse_bad_beads()
        ends, undercuts = plate_ends(self, misalignment), undercuts_by_toe(imperfections)
        faces: dict[str, Face] = {name: self._face(name, ends[name.split("_")[1]]) for name in TOES}
        runs: dict[str, Run] = {}
        stretches, profile = [], []
        for pair in AROUND:
            first, second = (faces[name] for name in pair)
            bead = self._bead(first, second, BEADS[pair[0].split("_")[0]])
            runs |= {name: draw_face(faces[name], bead, toe_radius, undercuts.get(name), self.thinner) for name in pair}
            stretches.append(weld_between(runs[pair[0]], runs[pair[1]], bead, f"joint.{bead.name}.width"))
            # As a beam, a bead counts at half its height, because its crown carries little stress.
            crown = (bead.start + bead.end) / 4 + complex(bead.points(0.5)) / 2
            profile.append(tuple(np.sort([*first.corners, crown, *second.corners])))
        below, above = stretches
        boundary = [
            *below,
            Segment(below[-1].end, above[0].start, 0.0, ends["right"].name),
            *above,
            Segment(above[-1].end, below[0].start, 0.0, ends["left"].name),
        ]
        if (place := crossing(polygon(boundary))) is not None:
            raise InputError(
                f"the outline crosses itself at x = {place.real:.3g}, y = {place.imag:.3g} mm. "
                f"Reduce misalignment.eccentricity or angle{' or the undercut depth' if undercuts else ''}, "
                "or bring joint.cap.width and joint.root.width closer together."
            )
        pores, listed = pore_loops(imperfections, boundary, self.thinner), [runs[name] for name in TOES]
        notches = (*(run.notch for run in listed if run.notch), *map(pore_notch, pores))
        toes = tuple(run.toe for run in listed)
        return Outline(
            (tuple(boundary), *pores),
            ends["left"],
            ends["right"],
            toes,
            notches,
            self.thinner,
            (profile[1], profile[0]),
        )

    def findings(self, variants: Variants[Any]) -> Iterator[Finding]:
        left, right = (variants[key] for key in THICKNESSES)
        thinner, step, taper = np.minimum(left, right), np.abs(left - right), variants["joint.taper"]
        toe = np.maximum(variants["joint.cap.width"], variants["joint.root.width"]) / 2
        for side, thickness in (("left", left), ("right", right)):
            yield near_end(variants, side, toe + (thickness if taper is None else thinner))
        if taper is not None:
            rise = step / (2 if self.alignment == "centre" else 1)
            yield finding(
                "short taper",
                (step > 0) & (rise * np.hypot(1, taper) < 1.2 * thinner),
                "The taper ends before or near the 1.0t read-out point, where its corner unloads the surface. "
                "The hot-spot stress on that plate is unreliable: compare it with analysis.notch.",
            )
        yield finding(
            "step needs a taper",
            (step >= 4) & (taper is None or taper < 3),
            "The plates differ by {step:g} mm. Class rules ask for a taper of 1:3 or flatter from 4 mm.",
            step=step,
        )

    def kinks(self, variants: Variants[Any]) -> Iterator[Any]:
        yield from super().kinks(variants)
        left, right = (variants[key] for key in THICKNESSES)
        if (taper := variants["joint.taper"]) is not None:
            slope = np.abs(left - right) / (2 if self.alignment == "centre" else 1) * np.hypot(1, taper)
            for distance in READ_OUTS:  # the taper's corner passes a read-out point
                yield slope - distance * np.minimum(left, right)

    def offset_factor(self, eccentricity: float) -> float:
        """IIW's, at the worse side of the weld."""
        offset, thin, thick = abs(self.design_offset + eccentricity), self.thinner, self.thinner + self.step
        if self.step:
            return 1 + 6 * offset / thin * thin**1.5 / (thin**1.5 + thick**1.5)
        lengths = self.left.length, self.right.length
        return 1 + 6 * offset * max(lengths) / (thin * sum(lengths))

    def fabrication_limits(self, eccentricity: float) -> list[Check]:
        return fabrication_limits(self.thinner, eccentricity)

    def dimensions(self, outline: Outline) -> list[Dimension]:
        toes = {toe.name: toe.point for toe in outline.toes}
        return [
            Dimension(
                toes[f"{level}_left"],
                toes[f"{level}_right"],
                side,
                f"{BEADS[level]} {bead.width:g} wide, {bead.height:g} high",
            )
            for level, bead, side in (("top", self.cap, 1j), ("bottom", self.root, -1j))
        ]

    def facts(self) -> list[str]:
        return [*super().facts(), f"taper 1:{self.taper:g}" if self.taper else "no taper"] if self.step else []

    def _refuse_bad_beads(self) -> None:
        least, most = (share * self.thinner for share in BEAD_WIDTHS)
        for name, bead in (("cap", self.cap), ("root", self.root)):
            if not least <= bead.width <= most:
                raise InputError(f"joint.{name}.width is {bead.width:g} mm. Keep it between {least:g} and {most:g} mm.")
            if bead.height > bead.width / 2:
                raise InputError(
                    f"joint.{name}.height is {bead.height:g} mm, more than half its width. "
                    f"Keep it to {bead.width / 2:g} mm, or widen the bead."
                )

    def _face(self, name: str, end: End) -> Face:
        level, side = name.split("_")
        plate, bead, axis = getattr(self, side), getattr(self, BEADS[level]), end.outward
        air_on_left = (level == "top") == (side == "right")
        air = axis * (1j if air_on_left else -1j)
        lowered = 0.0
        if self.taper is not None and plate.thickness > self.thinner:
            lowered = self.step * {"centre": 0.5, level: 0.0}.get(self.alignment, 1.0)
        if lowered < 1e-5 * self.thinner:  # too little to mesh, or to matter
            lowered = 0.0
        thickness = plate.thickness if self.taper is None else self.thinner
        taper_end = bead.width / 2 + lowered * (self.taper or 0)
        for what, reach in (("the 1.0t read-out point", bead.width / 2 + thickness), ("the taper's end", taper_end)):
            if plate.length < reach + SMALLEST_DETAIL * thickness:
                raise InputError(
                    f"joint.{side}.length is {plate.length:g} mm, but {what} of the {name} toe lies {reach:g} mm "
                    f"from the weld's centre. Make the length at least {reach + 2 * plate.thickness:g} mm."
                )
        far = end.centre + air * plate.thickness / 2
        corners = [far - axis * (plate.length - bead.width / 2) - air * lowered, far]
        if lowered:
            corners.insert(1, far - axis * (plate.length - taper_end))
        site = Site(name, "toe", (f"joint.{side}.thickness",) if self.taper is None else THICKNESSES)
        return Face(site, corners, thickness, air_on_left)

    def _bead(self, start: Face, end: Face, name: str) -> Segment:
        turn = 4 * math.atan(2 * getattr(self, name).height / abs(end.corners[0] - start.corners[0]))
        return Segment(start.corners[0], end.corners[0], turn if turn > 1e-6 else 0.0, name)
