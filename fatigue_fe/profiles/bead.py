"""The measures of the bead in one scanned section, with their errors. Lengths are in mm."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.profiles.plate import (
    DEEP_GROOVE,
    FLANK,
    GAUSSIAN,
    LEAST_GROOVE,
    LEAST_UNDERCUT,
    NO_WELD,
    PITCH,
    PLATE,
    RUN_OUT,
    TOO_NARROW,
    WIDEST_SPATTER,
    NoSeamError,
    ScannedPlate,
    Surface,
    find_plate,
)
from fatigue_fe.profiles.readings import roughness_of, runs_of

LEAST_BEAD = 0.15  # high
KNEE = 0.3  # from a toe, within which the surface still bends from the plate into the flank
FEWEST_ON_A_FLANK = 12  # readings, that show how they scatter there
LARGEST_KINK = 12  # degrees; more is two flanks, taken for plates
LONGEST_HOLE = 3  # with no readings, on the bead or beside it. A section with a longer one is not measured
WIDEST_GAPS = (0.5, 1)  # between readings, near a toe and on the bead. A section with a wider one is not graded
DEEPEST_PIT = 0.7  # below the cap at 1 mm to either side
CURL = 8  # degrees: a flatter flank may be a plate that curls up toward the weld
NO_FLANK = 2  # degrees: a flatter one does not show where its toe is
HIGHEST_CURL = 1  # that a plate is taken to rise toward its toe
PROFILE_POINTS = 41
TOE_UNSEEN = f"the readings at a toe are over {WIDEST_GAPS[0]} mm apart, and could hide an undercut"
CAP_UNSEEN = f"the readings on the cap are over {WIDEST_GAPS[1]} mm apart, and could hide a groove or its crest"
PLATE_UNSEEN = "the plate beside a toe has a gap in its readings, which could hide an undercut"
PITTED = "the cap has a pit or a narrow groove, such as a pore, which is not graded"
GROOVED = f"a plate has a groove of over {DEEP_GROOVE} mm away from the weld, which is not judged"
TOE_COVERED = "spatter covers a toe, and could hide an undercut"


@dataclass(frozen=True)
class BeadErrors:
    """One standard error of each of a section's measures, in mm and degrees."""

    step: float
    angle: float
    flank: float
    depth: float  # of the height, the sag and an undercut


@dataclass(frozen=True)
class ScannedBead:
    """The measures of a weld bead in one section.

    They are in the frame of the left plate's face, with x = 0 midway between the toes.
    """

    step: float  # of the right face over the left, there
    angle: float  # degrees
    width: float
    height: float  # above the chord between the toes
    sagging: float  # below it
    flanks: tuple[float, float]  # degrees, left and right
    steeper_flank: tuple[float, float]  # the least and the most that another filter would give
    undercuts: tuple[float, float]
    errors: BeadErrors
    unseen: str  # why the section cannot be graded, or empty if it can
    dropped: int  # readings, as glints
    toes: tuple[complex, complex]
    profile: Complexes  # along + i·above the chord
    origin: complex  # of this frame, in the scan's
    tilt: complex  # and its direction
    stretches: tuple[tuple[float, float], tuple[float, float]]  # how near to x = 0 and how far each line is fitted

    def on_curved_plates(self, left: float, right: float) -> "ScannedBead":
        """Give the step and the angle that the faces have at the weld, if they curve upward by so much, in 1/mm."""
        # A line through a stretch of s²/2 misses its height at s = 0, and has the slope of the stretch's middle.
        misses = [(near**2 + 4 * near * far + far**2) / 12 for near, far in self.stretches]
        turn = (left * sum(self.stretches[0]) + right * sum(self.stretches[1])) / 2
        return replace(
            self, step=self.step + right * misses[1] - left * misses[0], angle=self.angle - math.degrees(turn)
        )

    def levelled(self, points: Complexes) -> Complexes:
        """Move points from the scan's frame into the bead's."""
        return (points - self.origin) / self.tilt

    @property
    def scanned_toes(self) -> tuple[complex, complex]:
        """The two toes in the scan's frame."""
        return self.origin + self.tilt * self.toes[0], self.origin + self.tilt * self.toes[1]

    @property
    def is_a_groove(self) -> bool:
        """Whether the bead lies below its plates, as a cap does in a file of distances from the sensor."""
        return bool(self.profile.imag.mean() < 0 and self.sagging > 2 * self.height)


def between_plates(surface: Surface) -> ScannedBead:
    """Find the plates and the toes on a levelled surface, and measure the bead between them."""
    other = surface.mirrored()
    crest, least = _crest(surface, other)
    left, right = find_plate(surface, crest, least), find_plate(other, -crest, least)
    toes = complex(left.toe, left.line.at(left.toe)), complex(-right.toe, right.line.at(right.toe))
    centre, turn = (left.toe - right.toe) / 2, cmath.exp(1j * math.atan(left.line.slope))
    angle = -math.degrees(math.atan(right.line.slope) + math.atan(left.line.slope))
    if abs(angle) > LARGEST_KINK:
        raise NoSeamError(TOO_NARROW)
    if _widest_gap(surface, toes[0].real - 1, toes[1].real + 1) > LONGEST_HOLE:
        raise NoSeamError("the bead has a hole with no readings")
    along, above = _above_chord(surface, toes)
    step = (right.line.at(-centre) - left.line.at(centre)) * turn.real
    if max(np.abs(above).max(), abs(step) / 2) < LEAST_BEAD:
        raise NoSeamError(NO_WELD)
    chord = cmath.phase(toes[1] - toes[0])
    falls = math.atan(left.line.slope) - chord, math.atan(right.line.slope) + chord  # of the chord, from each plate
    steeper, origin = np.maximum(left.flanks, right.flanks), complex(centre, left.line.at(centre))
    shares = np.linspace(0, 1, PROFILE_POINTS)
    places = along[-1] * (shares + (1 - np.cos(np.pi * shares)) / 2) / 2  # closer at the toes
    return ScannedBead(
        step=step,
        angle=angle,
        width=((toes[1] - toes[0]) / turn).real,
        height=float(above.max()),
        sagging=max(abs(float(above.min())), _hollow(surface, left, right) if above.max() < LEAST_BEAD else 0.0),
        flanks=(left.flanks[0], right.flanks[0]),
        steeper_flank=(float(steeper.min()), float(steeper.max())),
        undercuts=(_undercut(left, above, falls[0]), _undercut(right, above[::-1], falls[1])),
        errors=_errors(
            surface, left, right, centre, _ramp(left, above, falls[0]) - _ramp(right, above[::-1], falls[1])
        ),
        unseen=_unseen(surface, (left, right), toes, above),
        dropped=0,
        toes=((toes[0] - origin) / turn, (toes[1] - origin) / turn),
        profile=places + 1j * np.interp(places, along, above).round(9),
        origin=origin,
        tilt=turn,
        stretches=(
            (centre - left.fitted[-1], centre - left.fitted[0]),
            (-centre - right.fitted[-1], -centre - right.fitted[0]),
        ),
    )


def _crest(surface: Surface, mirrored: Surface) -> tuple[float, float]:
    """Find a place on the weld, and how far off a plate's line the surface must lie to have left that plate.

    The weld is the feature of largest area that lies off both plates' lines. It may lie between them, at a large step.
    """
    off_left, off_right = (np.abs(one.outer_line.below(one.x, one.smooth)) for one in (surface, mirrored))
    standing, noise = np.minimum(off_left, off_right[::-1]), 4 * surface.smoothed_noise
    features = [slice(*run) for run in runs_of(standing > max(LEAST_BEAD / 2, noise))]
    if not features:
        kink = math.degrees(abs(surface.outer_line.slope + mirrored.outer_line.slope))
        raise NoSeamError(TOO_NARROW if kink > LARGEST_KINK else NO_WELD)
    weld = max(features, key=lambda one: ((one.stop - one.start) * PITCH > WIDEST_SPATTER, standing[one].sum()))
    top = weld.start + int(standing[weld].argmax())
    return float(surface.x[top]), max(min(LEAST_BEAD, 0.3 * standing[top]), LEAST_BEAD / 4, noise)


def _above_chord(surface: Surface, toes: tuple[complex, complex]) -> tuple[Floats, Floats]:
    """Give the bead's smoothed shape, along and above the chord between the toes.

    It is mirrored about each toe before it is smoothed, so that the toes stay sharp.
    """
    chord, between = toes[1] - toes[0], (surface.x > toes[0].real) & (surface.x < toes[1].real)
    if between.sum() < 20:
        raise NoSeamError(NO_WELD)
    on_bead = (surface.x[between] + 1j * surface.z[between] - toes[0]) * abs(chord) / chord
    along = np.linspace(0, abs(chord), round(abs(chord) / PITCH))
    above = np.interp(along, on_bead.real, on_bead.imag)
    above[[0, -1]] = 0
    extended = np.concatenate([-above[15:0:-1], above, -above[-2:-17:-1]])
    return along, np.convolve(extended, GAUSSIAN, "same")[15:-15]


def _hollow(surface: Surface, left: ScannedPlate, right: ScannedPlate) -> float:
    """Give the depth of a weld with no crown, below the chord between the places where the plates end.

    Beside a step, the low side of such a hollow looks like a wide undercut, whose far side is taken for the toe.
    """
    between = (surface.x >= left.end) & (surface.x <= -right.end)
    chord = np.interp(surface.x[between], [left.end, -right.end], [left.line.at(left.end), right.line.at(right.end)])
    return float((chord - surface.smooth[between]).max(initial=0))


def _undercut(plate: ScannedPlate, above: Floats, fall: float) -> float:
    """Give the depth of the undercut at one plate: before its toe, or in what was taken for the bead."""
    return max(plate.undercut or _groove(above, fall), _trough(above, fall))


def _trough(above: Floats, fall: float) -> float:
    """Give the depth of a groove that lies between a plate and the cap, but inside the toe that was found.

    That is a wide groove at the higher plate of a step, or one behind a low ridge. The arguments are `_groove`'s.
    """
    crest = int(above.argmax())
    heights = above - PITCH * np.arange(len(above)) * fall  # above the plate's face
    brims = np.minimum(np.maximum.accumulate(heights[crest::-1])[::-1], 0)  # of the groove's far side
    depths = brims - heights[: crest + 1]
    bottom = int(depths.argmax())
    is_beside_the_cap = above[crest] > max(LEAST_BEAD, 2 * above[: bottom + 1].max())
    return float(depths[bottom]) if is_beside_the_cap and depths[bottom] > LEAST_GROOVE else 0.0


def _groove(above: Floats, fall: float) -> float:
    """Give the depth of an undercut whose far side never comes up to its plate, as at the higher plate of a step.

    `above` is the bead's height over its chord from that toe, and the chord runs down from the plate by `fall` radians.
    """
    reach = round(PLATE[0] / PITCH)
    bottom = int(above[:reach].argmin())
    climbs_out = above[bottom : bottom + reach].max() > above[bottom] / 2
    if above[bottom] > -2 * LEAST_UNDERCUT or not climbs_out:
        return 0.0
    return float((PITCH * np.arange(reach)[: len(above)] * fall - above[:reach])[: bottom + 5].max())


def _ramp(plate: ScannedPlate, above: Floats, fall: float) -> float:
    """Give the height of a nearly level ramp from a toe up to a knee, or else 0. The arguments are `_groove`'s.

    The ramp may be a plate that curls up, and the knee its real toe.
    """
    if plate.flanks[0] >= CURL:
        return 0.0
    heights = above - PITCH * np.arange(len(above)) * fall
    heights = heights[: int(heights.argmax()) + 1]
    below_chord = np.linspace(0, heights[-1], len(heights)) - heights
    knee = int(below_chord.argmax())
    if below_chord[knee] < LEAST_UNDERCUT / 2:  # the flank is convex from its toe, as a cap is
        return 0.0
    could_be_anywhere = plate.flanks[0] < NO_FLANK  # up to the crest
    return max(float(heights[knee]), min(float(heights[-1]), HIGHEST_CURL) if could_be_anywhere else 0.0)


def _errors(surface: Surface, left: ScannedPlate, right: ScannedPlate, centre: float, ramps: float) -> BeadErrors:
    """Give the standard errors. `ramps` is what the offset would change by if each `_ramp` were plate."""
    of_depth = max(surface.noise, left.level_error(left.toe), right.level_error(right.toe))
    of_bend = (RUN_OUT * abs(left.bend - right.bend) + abs(ramps)) / 2  # two standard errors cover these
    # Readings that are rounded do not scatter on a level plate, and do on a flank.
    of_flanks = max(_on_flank(surface, left.toe), _on_flank(surface.mirrored(), right.toe))
    noise = of_flanks if of_flanks > 2 * surface.noise else surface.noise
    return BeadErrors(
        step=math.hypot(left.level_error(centre), right.level_error(-centre)) + of_bend,
        angle=math.degrees(math.hypot(left.slope_error, right.slope_error)),
        # That of the slope at the end of a cubic through 3 mm of readings.
        flank=math.degrees(4 * noise * math.sqrt(surface.spacing)),
        depth=of_depth + surface.spacing**2 / 8,  # a groove's bottom may lie between two readings
    )


def _on_flank(surface: Surface, toe: float) -> float:
    """Estimate the standard error of one reading on the left flank, clear of the knee at its toe."""
    start, end = np.searchsorted(surface.readings.real, [toe + KNEE, toe + FLANK])
    return roughness_of(surface.readings[start:end]) if end - start >= FEWEST_ON_A_FLANK else 0.0


def _widest_gap(surface: Surface, start: float, end: float) -> float:
    """Give the widest gap between two readings that reaches into this stretch."""
    x = surface.readings.real
    first, last = np.searchsorted(x, [start, end])
    return float(np.diff(x[max(first - 1, 0) : last + 1]).max(initial=0))


def _unseen(
    surface: Surface, plates: tuple[ScannedPlate, ScannedPlate], toes: tuple[complex, complex], above: Floats
) -> str:
    """Say why a section cannot be graded, or give an empty text if it can."""
    if any(plate.is_covered for plate in plates):
        return TOE_COVERED
    at_a_toe, on_the_cap = (1.02 * gap for gap in WIDEST_GAPS)  # levelling a section stretches its pitch a little
    if max(_widest_gap(surface, toe.real - FLANK, toe.real + FLANK) for toe in toes) > at_a_toe:
        return TOE_UNSEEN
    if _widest_gap(surface, toes[0].real, toes[1].real) > on_the_cap:
        return CAP_UNSEEN
    if any(plate.is_shadowed for plate in plates):
        return PLATE_UNSEEN
    if any(plate.is_grooved for plate in plates):
        return GROOVED
    side = round(1 / PITCH)
    if (np.minimum(above[: -2 * side], above[2 * side :]) - above[side:-side]).max(initial=0) > DEEPEST_PIT:
        return PITTED
    reach = round(WIDEST_SPATTER / PITCH)
    for heights in (above[:reach], above[::-1][:reach]) if len(above) > 2 * reach else ():
        top = int(heights[: reach // 2].argmax())
        if heights[top] > LEAST_BEAD and heights[top] - heights[top:].min() > LEAST_BEAD:
            return TOE_COVERED
    return ""
