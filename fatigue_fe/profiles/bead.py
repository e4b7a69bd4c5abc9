"""The plates, the toes and the measures of the bead in one scanned section. Lengths are in mm."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.profiles.scan import FEWEST_POINTS

PITCH = 0.05  # at which a section is sampled anew
FILTER = 0.15  # σ of the Gaussian for toes, flanks and shape
OTHER_FILTERS = (0.1, 0.4)  # that could as well have been chosen
FLANK = 2  # from a toe, within which the flank angle is taken
PLATE = (2.5, 25)  # from a toe: the stretch that a plate's line is fitted to, clear of any undercut
LEAST_PLATE = 2  # of that stretch, that the scan must show
LEAST_BEAD = 0.15  # high
LEAST_UNDERCUT = 0.06
LARGEST_KINK = 12  # degrees; more is two flanks, taken for plates
LONGEST_HOLE = 3  # with no readings, on the bead or beside it
SHALLOW = 0.4  # a flank's slope, below which its toe is where it meets the plate's line
PROFILE_POINTS = 41
NO_WELD, TOO_NARROW = "no weld is found in it", "it is too narrow to show both plates, for about 5 mm beside the weld"


class NoSeamError(Exception):
    """The reason why a section cannot be measured."""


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
    toes: tuple[complex, complex]
    profile: Complexes  # along + i·above the chord
    origin: complex  # of this frame, in the scan's
    tilt: complex  # and its direction
    per_curvature: tuple[float, float]  # mm²: how far each plate's face lies above its line at x = 0, per curvature

    def on_curved_plates(self, left: float, right: float) -> "ScannedBead":
        """Give these measures with the step that the faces have, if they curve upward by so much, in 1/mm."""
        return replace(self, step=self.step + right * self.per_curvature[1] - left * self.per_curvature[0])

    def levelled(self, points: Complexes) -> Complexes:
        """Move points from the scan's frame into the bead's."""
        return (points - self.origin) / self.tilt


@dataclass(frozen=True)
class _PlateLine:
    """The line of one plate's face, seen with its toe on the right and the bead beyond."""

    slope: float
    level: float  # at x = 0
    toe: float
    undercut: float
    flanks: list[float]  # by `FILTER`, and then by the others

    def at(self, x: float) -> float:
        return self.level + self.slope * x


def measure_bead(points: Complexes) -> ScannedBead:
    """Find the plates and the toes in one section, and measure the bead between them.

    The points are across + i·height, from left to right. Raise NoSeamError if they show no seam.
    """
    if len(points) < FEWEST_POINTS or np.ptp(points.real) < 2 * (PLATE[0] + LEAST_PLATE):
        raise NoSeamError("it has too few readings")
    near = median_filter(points.imag, 5, mode="nearest")
    points = points[np.abs(points.imag - near) < 0.3]  # a glint
    edge = max(len(points) // 10, 5)
    first, last = (complex(_median(part.real), _median(part.imag)) for part in (points[:edge], points[-edge:]))
    rough = (last - first) / abs(last - first)
    x, z = _resampled((points - first) / rough)
    coarse = median_filter(z[::5], 11, mode="nearest")  # without spatter
    crest = _crest(x[::5], coarse)
    left, mirrored = _plate(x, z, crest), _plate(-x[::-1], z[::-1], -crest)
    toes = complex(left.toe, left.at(left.toe)), complex(-mirrored.toe, mirrored.at(mirrored.toe))
    centre = (toes[0].real + toes[1].real) / 2
    turn = cmath.exp(1j * math.atan(left.slope))
    angle = -math.degrees(math.atan(mirrored.slope) + math.atan(left.slope))
    if abs(angle) > LARGEST_KINK:
        raise NoSeamError(TOO_NARROW)
    along = np.sort(((points - first) / rough).real)
    if np.diff(along)[(along[1:] > toes[0].real - 1) & (along[:-1] < toes[1].real + 1)].max(initial=0) > LONGEST_HOLE:
        raise NoSeamError("the bead has a hole with no readings")
    profile, origin = _profile(x + 1j * z, toes), complex(centre, left.at(centre))
    if np.abs(profile.imag).max() < LEAST_BEAD:
        raise NoSeamError(NO_WELD)
    steeper = np.maximum(left.flanks, mirrored.flanks)
    return ScannedBead(
        step=(mirrored.at(-centre) - left.at(centre)) * turn.real,
        angle=angle,
        width=((toes[1] - toes[0]) / turn).real,
        height=float(profile.imag.max()),
        sagging=abs(float(profile.imag.min())),
        flanks=(left.flanks[0], mirrored.flanks[0]),
        steeper_flank=(float(steeper.min()), float(steeper.max())),
        undercuts=(left.undercut, mirrored.undercut),
        toes=((toes[0] - origin) / turn, (toes[1] - origin) / turn),
        profile=profile,
        origin=first + rough * origin,
        tilt=rough * turn,
        per_curvature=(_missed(centre - left.toe, centre - x[0]), _missed(-centre - mirrored.toe, x[-1] - centre)),
    )


def _missed(to_toe: float, to_edge: float) -> float:
    """Give by how much a line through a plate's stretch misses s²/2 at the weld's centre, where s = 0."""
    near, far = to_toe + PLATE[0], min(to_toe + PLATE[1], to_edge)
    return float(near**2 + 4 * near * far + far**2) / 12


def _resampled(points: Complexes) -> tuple[Floats, Floats]:
    """Sample a section anew at `PITCH`, and give x and z.

    Each sample is the mean over its own width, so that no reading is lost.
    """
    points = np.sort(points)
    edges = np.arange(points[0].real, points[-1].real, PITCH)
    area = np.concatenate([[0], np.cumsum(np.diff(points.real) * (points.imag[1:] + points.imag[:-1]) / 2)])
    before = np.searchsorted(points.real, edges, side="right") - 1
    mean_height = (points.imag[before] + np.interp(edges, points.real, points.imag)) / 2
    area = area[before] + (edges - points.real[before]) * mean_height
    return edges[1:] - PITCH / 2, np.diff(area) / PITCH


def _crest(x: Floats, z: Floats) -> float:
    """Find the x that stands out most from both plates, by a first guess at their lines."""
    edge = max(len(x) // 8, 6)
    left, right = (z - np.polyval(_line(x[part], z[part]), x) for part in (slice(edge), slice(-edge, None)))
    standing = np.where(left * right > 0, np.minimum(np.abs(left), np.abs(right)), 0)
    if standing.max() < LEAST_BEAD / 2:
        kinked = abs(_line(x[:edge], z[:edge])[0] - _line(x[-edge:], z[-edge:])[0])
        raise NoSeamError(TOO_NARROW if kinked > math.radians(LARGEST_KINK) else NO_WELD)
    return float(x[standing.argmax()])


def _line(x: Floats, z: Floats) -> tuple[float, float]:
    """Fit a line's slope and level by least squares, without the points that lie far off, as spatter does."""
    half = len(x) // 2
    slope = _median((z[half : 2 * half] - z[:half]) / (x[half : 2 * half] - x[:half]))
    rest = z - slope * x - _median(z - slope * x)
    for _ in range(2):
        kept = np.abs(rest) <= 4.5 * _median(np.abs(rest)) + 1e-4
        middle = x[kept] - x[kept].mean()
        slope = middle @ z[kept] / (middle @ middle)
        level = z[kept].mean() - slope * x[kept].mean()
        rest = z - slope * x - level
    return float(slope), float(level)


def _plate(x: Floats, z: Floats, crest: float) -> _PlateLine:
    """Find the line, the toe, the undercut and the flank angle of the plate on the left.

    The toe is the knee: the point farthest from a chord from the plate to the flank.
    """
    top, edge = int(np.searchsorted(x, crest)), max(len(x) // 8, 30)
    slope, level = _line(x[:edge], z[:edge])
    smooth = gaussian_filter1d(z, FILTER / PITCH, mode="nearest")
    for _ in range(2):
        rise = smooth - slope * x - level
        sign = 1 if rise[top] > 0 else -1  # a cap may sag
        low = np.flatnonzero(sign * rise[:top] < min(0.15, 0.3 * abs(rise[top])))
        if not len(low) or x[low[-1]] - x[0] < PLATE[0] + LEAST_PLATE:
            raise NoSeamError(TOO_NARROW)
        toe = int(low[-1])
        on_plate = (x > x[toe] - PLATE[1]) & (x < x[toe] - PLATE[0])
        slope, level = _line(x[on_plate], z[on_plate])
    rise = smooth - slope * x - level
    depth = -sign * rise[toe - round(PLATE[0] / PITCH) : toe]
    undercut = float(depth.max()) if sign > 0 and depth.max() > LEAST_UNDERCUT else 0.0
    if undercut:  # it opens at the toe, where the flank comes up through the plate's face
        bottom = toe - len(depth) + int(depth.argmax())
        toe = bottom + int((rise[bottom:] >= 0).argmax())
    else:
        for reach in (round(1.5 / PITCH), round(0.8 / PITCH), round(0.8 / PITCH)):
            near = sign * rise[max(toe - reach, 0) : min(toe + reach, top) + 1]
            toe = max(toe - reach, 0) + int((np.linspace(near[0], near[-1], len(near)) - near).argmax())
    rise, reach = z - slope * x - level, round(FLANK / PITCH)
    near = rise[toe + 4 : toe + reach]
    flank = np.polyfit(np.arange(4, 4 + len(near)), near, 2)
    if abs(flank[1]) < SHALLOW * PITCH:  # the knee is then lost in the noise
        places = np.arange(-5 if undercut else -reach // 2, 10)
        toe += int(places[np.abs(np.polyval(flank, places)).argmin()])
    if undercut:
        rise[max(toe - 2 * reach, 0) : toe] = 0
    flanks = [math.degrees(math.atan(one + slope) - math.atan(slope)) for one in _steepest(rise, toe)]
    return _PlateLine(slope, level, float(x[toe]), undercut, flanks)


def _steepest(rise: Floats, toe: int) -> Iterator[float]:
    """Yield the flank's steepest slope, as each filter gives it.

    The largest of many noisy slopes is too large, so noise about a smooth flank does not count.
    """
    count = round(FLANK / PITCH)
    rise = np.concatenate([np.zeros(200), rise, np.full(2 * count, rise[-1])])[toe : toe + 200 + 2 * count]
    places = np.arange(2 * count)
    even = np.polyval(np.polyfit(places[2:60], rise[202:260], 3), places)
    both = np.array([rise, np.concatenate([np.full(200, even[0]), even])])
    for size in (FILTER, *OTHER_FILTERS):
        found, smooth = gaussian_filter1d(both, size / PITCH, order=1, mode="nearest") / PITCH
        noise = 1.5 * _median(np.abs(found[max(200 - toe, 0) : 200 - 2 * count + 1]))
        yield np.where(found - smooth > 5 * noise, found, smooth)[200 : 200 + count].max()


def _median(values: Floats) -> float:
    """Give the upper median of a few values, for which numpy's median takes ten times as long."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _profile(points: Complexes, toes: tuple[complex, complex]) -> Complexes:
    """Give the bead's smoothed shape, as along + i·above the chord between the toes.

    It is mirrored about each toe before it is smoothed, so that the toes stay sharp.
    """
    chord = toes[1] - toes[0]
    on_bead = (points[(points.real > toes[0].real) & (points.real < toes[1].real)] - toes[0]) * abs(chord) / chord
    if len(on_bead) < 20:
        raise NoSeamError(NO_WELD)
    along = np.linspace(0, abs(chord), round(abs(chord) / PITCH))
    above = np.interp(along, on_bead.real, on_bead.imag)
    above[[0, -1]] = 0
    smooth = gaussian_filter1d(np.pad(above, 15, "reflect", reflect_type="odd"), FILTER / PITCH)[15:-15]
    shares = np.linspace(0, 1, PROFILE_POINTS)
    places = abs(chord) * (shares + (1 - np.cos(np.pi * shares)) / 2) / 2  # closer at the toes
    return places + 1j * np.interp(places, along, smooth).round(9)
