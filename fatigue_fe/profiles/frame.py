"""The frame of a scan, found from its points: which way the seam runs, and the sections square to it."""

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.profiles.lines import Indices, Lines, grouped, sample_of
from fatigue_fe.profiles.plate import NoSeamError
from fatigue_fe.profiles.readings import on_the_surface
from fatigue_fe.profiles.section import FEWEST_POINTS, measure_bead

TRIED = 24  # lines, that are measured to find the seam's direction
LEAST_DRIFT = 0.5  # mm; toes that move less from the first line to the last only wander
STEEPEST_CLIMB = math.tan(math.radians(30))
LEAST_LEAN = math.tan(math.radians(5))  # of a scanned line's plane, from upright
CUT_PITCH = 0.03  # mm across, that a cloud with no lines is cut to have. Its points lie at random, so gaps are wider
LONGEST_CUT = 5  # mm along the seam


@dataclass(frozen=True)
class Readings:
    """The readings of a scan: where each lies in the plan of the file's two other axes, and its height, in mm."""

    plan: Complexes
    heights: Floats
    up: int  # 1 if the file holds heights, or -1 if it holds distances from the sensor

    def along_line(self, line: Indices, direction: complex) -> Indices:
        """Sort the points of one line along it, without those that are not on the joint."""
        across = (self.plan[line] / direction).real
        order = np.argsort(across, kind="stable")
        return line[order][on_the_surface(across[order], self.up * self.heights[line[order]])]


@dataclass(frozen=True)
class Frame:
    """The straight line that a seam follows."""

    through: complex  # a point on it, in the plan
    heading: complex  # its direction in the plan, of length 1
    climb: float  # its slope
    least_width: float = 1.0  # of a section, as a share of the one found, if the heading is off by its error

    @property
    def runs_along_second_axis(self) -> bool:
        return abs(self.heading.imag) >= abs(self.heading.real)

    @property
    def turned(self) -> float:
        """The angle between the seam and the nearest axis, in degrees."""
        return math.degrees(math.asin(min(abs(self.heading.real), abs(self.heading.imag))))

    def section(self, readings: Readings, members: Indices) -> Complexes:
        """Project some readings along the seam. They come as across + i·height, with the lesser coordinate first."""
        plan = (readings.plan[members] - self.through) / self.heading
        leftward = 1j * self.heading
        across = plan.imag * math.copysign(1, leftward.real if self.runs_along_second_axis else leftward.imag)
        height = (readings.up * readings.heights[members] - self.climb * plan.real) / math.hypot(1, self.climb)
        return np.sort(across + 1j * height)

    def position(self, offset: float, direction: complex) -> float:
        """Give the file's own coordinate along the seam, where a line of this offset and direction crosses it."""
        distance = (offset - (self.through / direction).imag) / (self.heading / direction).imag
        point = self.through + distance * self.heading
        return round(point.imag if self.runs_along_second_axis else point.real, 6) + 0.0


def frame_of_lines(readings: Readings, lines: Lines) -> tuple[Frame, float]:
    """Find the seam from its toes in some of the lines. With it comes the share of those that show a whole seam."""
    long_enough = [line for line in lines.members if len(line) >= FEWEST_POINTS] or lines.members
    tried = np.unique(np.linspace(0, len(long_enough) - 1, TRIED).round().astype(int))
    offsets, toes, spacings, leans = [], [], [], []
    for line in (readings.along_line(long_enough[place], lines.direction) for place in tried):
        own = readings.plan[line] / lines.direction
        with suppress(NoSeamError):
            toes.append(measure_bead(own.real + 1j * readings.up * readings.heights[line]).scanned_toes)
            offsets.append(float(np.median(own.imag)))
            spacings.append(float(np.median(np.diff(own.real))))
            plane = np.column_stack(
                [np.ones(len(line)), own.real - own.real.mean(), readings.up * readings.heights[line]]
            )
            leans.append(float(np.linalg.lstsq(plane, own.imag)[0][2]))
    if not toes:
        return Frame(complex(readings.plan[0]), 1j * lines.direction, 0.0), 0.0
    if len(lines.members) == 1:
        return _square_to_plane(readings), 1.0
    places, found = np.array(offsets), np.array(toes).T
    (skew, seen), (climb, climb_seen) = _drift(places, found.real), _drift(places, found.imag)
    # A toe may be a reading off in the first line and in the last, which matters on a short scan.
    steepest = abs(seen) + 2 * float(np.median(spacings)) / (np.ptp(places) or math.inf)
    if len(places) < 3 or abs(climb) > STEEPEST_CLIMB:  # the sensor may have jumped, and a climb would lower the cap
        climb = 0.0
    lean = float(np.median(leans))
    if abs(lean) > LEAST_LEAN and abs(climb_seen + lean) < abs(lean) / 3:  # the lines stand square to it: no jump
        climb = climb or -lean
    centre = np.median(found.real.mean(axis=0) - skew * places)
    heading = (skew + 1j) * lines.direction / math.hypot(1, skew)
    through = complex(centre + skew * places[0], places[0]) * lines.direction
    least_width = math.hypot(1, skew) / math.hypot(1, steepest)
    return Frame(through, heading, climb / math.hypot(1, skew), least_width), len(toes) / len(tried)


def _square_to_plane(readings: Readings) -> Frame:
    """Take the seam to be square to the plane of the one line that was scanned, since nothing shows otherwise."""
    points = np.array([readings.plan.real, readings.plan.imag, readings.up * readings.heights])
    first, second, up = np.linalg.eigh(np.cov(points))[1][:, 0].round(9)
    level = max(math.hypot(first, second), 1e-9)
    return Frame(complex(readings.plan.mean()), complex(first, second) / level, float(up / level))


def _drift(offsets: Floats, toes: Floats) -> tuple[float, float]:
    """Give the slope at which both toes move steadily from line to line, and that at which they move at all.

    Each is 0 if the toes do not agree. `toes` is (toe, line). A slope is the median of those between pairs of lines,
    so a few odd lines do not count.
    """
    apart = offsets[:, None] - offsets
    pairs = apart > 0
    if not pairs.any():
        return 0.0, 0.0
    slopes = [float(np.median((toe[:, None] - toe)[pairs] / apart[pairs])) for toe in toes]
    rests = toes - np.outer(slopes, offsets)
    wander = np.abs(rests - np.median(rests, axis=1, keepdims=True)).mean(axis=1).min()
    least = min(slopes, key=abs) if slopes[0] * slopes[1] > 0 else 0.0
    is_steady = abs(least) * np.ptp(offsets) > max(LEAST_DRIFT, 10 * wander)
    return least if is_steady else 0.0, least


def frame_of_cloud(readings: Readings) -> Frame:
    """Find the seam in a cloud with no lines: it runs the way along which the height changes least."""
    sample = sample_of(len(readings.plan))
    through = complex(readings.plan[sample].mean())
    plan, heights = readings.plan[sample] - through, readings.up * readings.heights[sample]
    plane = np.column_stack([np.ones(len(plan)), plan.real, plan.imag])
    fitted = np.linalg.lstsq(plane, heights)[0]
    rest = heights - plane @ fitted

    def fit_along(angle: float) -> tuple[float, float]:
        """Give what a profile across this direction leaves unexplained, and how much more than the plane it climbs."""
        turned = plan * cmath.exp(-1j * angle)
        bins = np.unique((turned.imag / 0.25).round(), return_inverse=True)[1]
        left, along = (one - (np.bincount(bins, one) / np.bincount(bins))[bins] for one in (rest, turned.real))
        climb = left @ along / (along @ along + 1e-12)
        return float(np.abs(left - climb * along).mean()), float(climb)

    angle, step = cmath.phase(np.sum(plan**2)) / 2, math.radians(4)
    angle = min(angle + step * np.arange(45), key=fit_along)
    while step > 2e-4:
        step /= 2
        angle = min(angle, angle - step, angle + step, key=fit_along)
    heading = cmath.exp(1j * angle)
    return Frame(through, heading, float(fitted[1] * heading.real + fitted[2] * heading.imag) + fit_along(angle)[1])


def cut(readings: Readings, frame: Frame) -> tuple[Lines, float]:
    """Cut a cloud into slices square to its seam, and give them with their length in mm."""
    plan = (readings.plan - frame.through) / frame.heading
    along, coarse = plan.real - plan.real.min(), grouped(plan.real // LONGEST_CUT)
    area = sum(np.ptp(along[part]) * np.ptp(plan.imag[part]) for part in coarse)
    count = max(math.ceil(along.max() / np.clip(area / len(plan) / CUT_PITCH, CUT_PITCH, LONGEST_CUT)), 1)
    length = max(float(along.max()) / count, CUT_PITCH)
    return Lines(grouped(np.minimum(along // length, count - 1)), frame.heading / 1j), length
