"""One plate of a scanned section: its line, its toe, any undercut, and the flank beyond. Lengths are in mm.

All is written for the left plate, with the weld on its right. The right plate is mirrored to be measured.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from scipy.ndimage import convolve1d, gaussian_filter1d, median_filter

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.profiles.height_fit import LEAST_SCATTER
from fatigue_fe.profiles.readings import GLINT, median, runs_of

PITCH = 0.05  # at which a section is sampled anew
BEFORE = 140  # samples of plate before a toe, that show how noisy its slopes are
COARSE = 5  # samples, of which one is enough to fit a line
FILTER = 0.15  # σ of the Gaussian for toes, flanks and shape
OTHER_FILTERS = (0.1, 0.4)  # that could as well have been chosen
FLANK = 2  # from a toe, within which the flank angle is taken
PLATE = (2.5, 25)  # from a toe: the stretch that a plate's line is fitted to, clear of any undercut
LEAST_PLATE = 2  # of that stretch, that the scan must show
LEAST_UNDERCUT = 0.06
WIDEST_UNDERCUT = 5  # that is sought beyond the weld's crest too, where that lies below the plate
BESIDE_TOE = 15  # within which a groove in the plate counts as an undercut
WIDEST_SHADOW = 1.5  # on level plate, within `WIDEST_UNDERCUT` of a toe
LEAST_GROOVE = 0.2  # deep, there
DEEP_GROOVE = 0.5  # in the plate further out
# A dip that runs out over about 10 mm draws the plate's line down with it, by up to so many times its `bend`,
# and by up to so many mm.
RUN_OUT, MOST_RUN_OUT = 3.5, 0.6
WIDEST_SPATTER = 4
FLATTEST_SPATTER = 0.12  # its height over its width, beyond what leaves the plate
CLEAR = 8.0  # of plain plate, which parts the weld from any other wide feature
SHALLOW = 0.4  # a flank's slope, below which the knee is lost in the noise
WALL = math.tan(math.radians(60))  # a flank's slope, from which the filter flattens it too much
ROUGHEST = 0.06  # the median distance of a plate's smoothed readings from its line
TIGHTEST = 100  # radius of a plate; what is more curved is the bead
NO_WELD, TOO_NARROW = "no weld is found in it", "it is too narrow to show both plates, for about 5 mm beside the weld"
NOT_FLAT = "a plate beside the weld is not flat"
GAUSSIAN = gaussian_filter1d(np.eye(25)[12], FILTER / PITCH)
PARABOLA = np.linalg.pinv(np.vander(np.arange(4.0, round(FLANK / PITCH)), 3))
ANCHORS = np.array(np.triu_indices(6, 2)) / 5  # pairs of places along a stretch, through which a line is tried


class NoSeamError(Exception):
    """The reason why a section cannot be measured."""


@dataclass(frozen=True)
class Line:
    """A straight line, as a height over x."""

    slope: float
    level: float  # at x = 0

    @classmethod
    def through(cls, x: Floats, z: Floats) -> "Line":
        """Fit a line by least squares, without the points that lie far off it, as spatter does."""
        first, second = (ANCHORS * (len(x) - 1)).round().astype(int)
        slopes = (z[second] - z[first]) / np.maximum(x[second] - x[first], PITCH)
        misses = np.abs(z - z[first, None] - slopes[:, None] * (x - x[first, None]))
        rest = misses[np.partition(misses, len(x) // 2)[:, len(x) // 2].argmin()]
        for _ in range(2):
            kept = rest <= 4.5 * median(rest) + 0.01
            own_x, own_z = x[kept], z[kept]
            middle = own_x.sum() / len(own_x)
            slope = (own_x - middle) @ own_z / max((own_x - middle) @ (own_x - middle), PITCH**2)
            level = own_z.sum() / len(own_z) - slope * middle
            rest = np.abs(z - slope * x - level)
        return cls(float(slope), float(level))

    def at(self, x: float) -> float:
        return self.level + self.slope * x

    def below(self, x: Floats, z: Floats) -> Floats:
        """Give how far the line lies below each of these points."""
        return z - self.level - self.slope * x


@dataclass(frozen=True)
class Surface:
    """A section's readings, with the heights that they give at an even pitch, raw and smoothed."""

    readings: Complexes
    noise: float  # the standard error of one reading
    x: Floats
    z: Floats
    smooth: Floats

    @classmethod
    def of(cls, points: Complexes, noise: float) -> "Surface":
        """Sample some sorted readings anew. Each sample is the mean over its own width, so no reading is lost."""
        x, z = points.real, points.imag
        edges = np.arange(x[0], x[-1], PITCH)
        area = np.concatenate([[0], np.cumsum(np.diff(x) * (z[1:] + z[:-1]) / 2)])
        before = np.searchsorted(x, edges, side="right") - 1
        area = area[before] + (edges - x[before]) * (z[before] + np.interp(edges, x, z)) / 2
        even = np.diff(area) / PITCH
        return cls(points, noise, edges[1:] - PITCH / 2, even, convolve1d(even, GAUSSIAN, mode="nearest"))

    def mirrored(self) -> "Surface":
        return Surface(-self.readings[::-1].conj(), self.noise, -self.x[::-1], self.z[::-1], self.smooth[::-1])

    @cached_property
    def spacing(self) -> float:
        """The mean distance between two readings."""
        return float(self.x[-1] - self.x[0]) / len(self.readings)

    @property
    def smoothed_noise(self) -> float:
        """The standard error of a smoothed height."""
        return self.noise * min(math.sqrt(self.spacing / (2 * math.sqrt(math.pi) * FILTER)), 1)

    @cached_property
    def outer_line(self) -> Line:
        """A first guess at the plate's line, from the outer eighth of the section."""
        edge = slice(0, min(max(len(self.x) // 8, _samples(PLATE[0] + LEAST_PLATE)), _samples(PLATE[1])), COARSE)
        return Line.through(self.x[edge], self.smooth[edge])

    def index_of(self, x: float) -> int:
        return min(max(_samples(x - self.x[0]), 0), len(self.x) - 1)


@dataclass(frozen=True)
class ScannedPlate:
    """The line of one plate's face, and what is measured at its toe."""

    line: Line
    toe: float
    end: float  # of the plate's face: at the toe, or where an undercut begins
    undercut: float
    is_covered: bool  # whether spatter lies where an undercut would
    is_shadowed: bool  # whether a gap in the readings beside the toe could hide a groove
    is_grooved: bool  # whether a deep groove lies in the plate, too far from the toe to be an undercut
    bend: float  # how far the plate's curve lies above its line at the toe, if that is more than noise
    flanks: list[float]  # degrees: by `FILTER`, and then by the others
    fitted: Floats  # the x of the readings that fix the line
    scatter: float  # the standard error of one of them

    def level_error(self, x: float) -> float:
        """Give the standard error of the line's height at x."""
        return math.hypot(self.scatter / math.sqrt(len(self.fitted)), self.slope_error * (x - self.fitted.mean()))

    @cached_property
    def slope_error(self) -> float:
        return self.scatter / math.sqrt(len(self.fitted) * self.fitted.var())


def find_plate(surface: Surface, crest: float, least: float) -> ScannedPlate:
    """Follow the left plate inward to its toe, and measure there.

    `crest` is a place on the weld. The surface has left the plate where it lies more than `least` off its line.
    """
    x, top, line, start = surface.x, surface.index_of(crest), surface.outer_line, 0
    fitted_to = 0
    for _ in range(8):  # a curved plate leaves each line early, and is followed by the next
        leaves, spatter = _leaves_line(line.below(x, surface.smooth), start, top, least)
        stretch = _stretch(surface, leaves + _samples(1.5) * int(line.at(x[leaves]) > surface.smooth[leaves]))
        if abs(stretch.stop - fitted_to) < _samples(0.3):
            break
        line, start, fitted_to = Line.through(x[stretch], surface.smooth[stretch]), stretch.start, stretch.stop
    rise, raw = line.below(x, surface.smooth), line.below(x, surface.z)
    for ball in spatter:
        rise[ball] = raw[ball] = 0
    toe, undercut = _toe(surface, line, rise, raw, leaves, top, least)
    if rise[stretch.stop : toe].max(initial=0) > 2 * max(least, LEAST_UNDERCUT):  # the line misses the plate's end
        raise NoSeamError(NOT_FLAT)
    if toe < stretch.stop + _samples(1):  # a flank that is nearly level with the plate was taken for it
        stretch = _stretch(surface, toe)
        line = Line.through(x[stretch], surface.smooth[stretch])
        raw = line.below(x, surface.z)
    if undercut:
        raw[:toe] = 0
    slopes = np.maximum(_steepest(raw, toe), _wall(surface, line, x[toe]))
    flanks = [math.degrees(math.atan(one + line.slope) - math.atan(line.slope)) for one in slopes]
    first = max(toe - _samples(BESIDE_TOE), 0)
    smoothed, read = -rise[first:toe].min(initial=0), _deepest_reading(surface, line, first, toe)
    if smoothed > max(LEAST_GROOVE, 6 * surface.smoothed_noise) or read > LEAST_GROOVE + 4 * surface.noise:
        undercut = max(undercut, smoothed, read)
    is_covered = any(ball.stop > toe - _samples(FLANK) for ball in spatter)
    is_shadowed, fit = _is_shadowed(surface, line, x[toe]), _fit_of(surface, line, stretch)
    end = min(toe, _bend(line.below(x, surface.z), leaves, WIDEST_UNDERCUT)) if undercut else toe
    is_grooved, bend = _is_grooved(rise[:first]), _bend_at(surface, line, stretch, x[toe])
    if undercut:  # it lies below a plate that curls up off its line, or in a dip that has drawn that line down
        undercut += bend if bend > 0 else min(-RUN_OUT * bend, MOST_RUN_OUT)
    places = float(x[toe]), float(x[end])
    return ScannedPlate(line, *places, undercut, is_covered, is_shadowed, is_grooved, bend, flanks, *fit)


def _is_grooved(rise: Floats) -> bool:
    """Tell whether a plate, given by its heights above its line, dips far below its own surroundings."""
    if rise.min(initial=0) > -DEEP_GROOVE:
        return False
    around = median_filter(rise[::COARSE], _samples(2 * BESIDE_TOE) // COARSE, mode="nearest")
    return bool((around - rise[::COARSE]).max() > DEEP_GROOVE)


def _bend_at(surface: Surface, line: Line, stretch: slice, toe: float) -> float:
    """Give how far a parabola through the plate lies above its line at the toe, or 0 if that may be noise."""
    x = surface.x[stretch]
    rest = line.below(x, surface.smooth[stretch])
    kept = np.abs(rest) <= 4.5 * median(np.abs(rest)) + 0.05
    squares = (x[kept] - x[kept].mean()) ** 2
    bowed, at_toe = squares - squares.mean(), (toe - x[kept].mean()) ** 2 - squares.mean()
    size = math.sqrt(bowed @ bowed + 1e-12)
    bend, error = at_toe * (bowed @ rest[kept]) / size**2, 1.5 * at_toe * surface.smoothed_noise / size
    return float(bend) if abs(bend) > LEAST_UNDERCUT + 3 * error else 0.0


def _is_shadowed(surface: Surface, line: Line, toe: float) -> bool:
    """Tell whether the plate has a wide gap where an undercut could lie, or further out a gap that it dips into."""
    near = surface.readings[slice(*np.searchsorted(surface.readings.real, [toe - BESIDE_TOE, toe]))]
    gaps = np.diff(near.real)
    for gap in np.flatnonzero(gaps > max(0.52, 2.5 * surface.spacing)):
        edges = near[gap : gap + 2]
        dips = line.below(edges.real, edges.imag).min() < -LEAST_UNDERCUT - 4 * surface.noise
        if dips or (gaps[gap] > WIDEST_SHADOW and edges[1].real > toe - WIDEST_UNDERCUT):
            return True
    return False


def _samples(length: float) -> int:
    return round(length / PITCH)


def _stretch(surface: Surface, toe: int) -> slice:
    """Select the samples that a plate's line is fitted to, or refuse a plate of which too little was scanned."""
    if toe < _samples(PLATE[0] + LEAST_PLATE):
        raise NoSeamError(TOO_NARROW)
    return slice(max(toe - _samples(PLATE[1]), 0), toe - _samples(PLATE[0]), COARSE)


def _leaves_line(rise: Floats, start: int, top: int, least: float) -> tuple[int, list[slice]]:
    """Find the sample at which the surface leaves a plate's line for the weld, and the spatter that lies before it.

    A feature is not the weld's if plain plate follows it: a little after a narrow one, or much after a wide one.
    So a valley between two runs is no toe, even where it comes down to the plate's level.
    """
    runs = [(start + one, start + other) for one, other in runs_of(np.abs(rise[start : top + 1]) > least)]
    if not runs:
        raise NoSeamError(NO_WELD)
    spatter: list[slice] = []
    for (first, end), (following, _) in pairwise(runs):
        is_high = rise[first] > 0
        is_a_ball = is_high and rise[first:end].max() > least + FLATTEST_SPATTER * max(PITCH * (end - first), 0.5)
        is_a_shoulder = is_high and not is_a_ball and rise[following] < 0  # of a cap that then runs down a large step
        is_wide, after_narrow = is_a_shoulder or end - first > _samples(WIDEST_SPATTER), 0.5 if is_a_ball else PLATE[0]
        if following - end < _samples(CLEAR if is_wide else after_narrow):
            return first, spatter
        spatter += [slice(max(first - 4, 0), end + 4)] if is_a_ball else []
    return runs[-1][0], spatter


def _toe(
    surface: Surface, line: Line, rise: Floats, raw: Floats, leaves: int, top: int, least: float
) -> tuple[int, float]:
    """Find the sample at the toe, and the depth of any undercut before it."""
    above = np.flatnonzero(rise[leaves : max(leaves + _samples(WIDEST_UNDERCUT), top + 1)] > least)
    if not len(above):  # the weld runs down from this plate: it sags, or the other plate lies much lower
        bottom = leaves + int(rise[leaves : leaves + _samples(PLATE[0])].argmin())
        climbs = rise[bottom : bottom + _samples(PLATE[0])].max() - rise[bottom]
        if climbs > max(-rise[bottom] / 2, 2 * LEAST_UNDERCUT, 6 * surface.smoothed_noise):  # out of an undercut
            return leaves, max(float(-rise[bottom]), _deepest_reading(surface, line, leaves, 2 * bottom - leaves))
        return _bend(raw, leaves, _since_a_groove(rise, leaves, least)), 0.0
    toe = leaves + int(above[0])
    first = max(min(leaves, toe - _samples(PLATE[0])), 0)
    depth = max(-rise[first:toe].min(initial=0), _deepest_reading(surface, line, first, toe))
    if depth > max(LEAST_UNDERCUT, 4 * surface.smoothed_noise):
        bottom = first + int(rise[first:toe].argmin())
        toe = bottom + int((rise[bottom:] >= 0).argmax())  # where the flank comes up through the plate's face
        flank = _flank(raw, toe)
        if abs(flank[1]) < SHALLOW * PITCH:
            places = np.arange(-5, 10)
            toe += int(places[np.abs(np.polyval(flank, places)).argmin()])
        return toe, float(depth)
    knee = toe
    for reach in map(_samples, (1.5, 0.8, 0.8)):  # the point farthest below a chord from the plate to the flank
        near = rise[max(knee - reach, 0) : knee + reach + 1]
        knee = max(knee - reach, 0) + int((np.linspace(near[0], near[-1], len(near)) - near).argmax())
    slope = abs(_flank(raw, knee)[1]) / PITCH
    if slope >= SHALLOW:
        return knee, 0.0
    return _bend(raw, toe, min(2 * least / max(slope, 0.01) + 0.5, _since_a_groove(rise, toe, least))), 0.0


def _since_a_groove(rise: Floats, leaves: int, least: float) -> float:
    """Give how far before this sample a toe may lie. It lies after any groove, which would else count as the bead's."""
    grooved = np.flatnonzero(rise[: max(leaves - _samples(1), 0)] < -least)
    return min(2 * WIDEST_UNDERCUT, PITCH * (leaves - int(grooved.max(initial=0)) - 5))


def _deepest_reading(surface: Surface, line: Line, first: int, last: int) -> float:
    """Give the depth of the lowest reading that has a low neighbour, less what noise may add.

    The filter makes a narrow groove shallower than it is, so the readings themselves count too.
    """
    near = surface.readings[slice(*np.searchsorted(surface.readings.real, surface.x[[first, last]]))]
    depths = -line.below(near.real, near.imag)
    deeper, shallower = np.maximum(depths[1:], depths[:-1]), np.minimum(depths[1:], depths[:-1])
    is_groove = shallower > np.maximum(deeper / 8, 3 * surface.noise)
    return float(deeper[is_groove].max(initial=0)) - 2 * surface.noise


def _flank(raw: Floats, toe: int) -> Floats:
    """Fit a parabola to the flank, over the samples from the toe."""
    near = raw[toe + 4 : toe + _samples(FLANK)]
    if len(near) < PARABOLA.shape[1]:
        raise NoSeamError(TOO_NARROW)
    return PARABOLA @ near


def _bend(raw: Floats, leaves: int, reach: float) -> int:
    """Find where a shallow flank meets its plate: the toe with which a level line and a parabola fit best.

    It is sought up to `reach` before the sample at which the surface `leaves` the line.
    """
    first = max(leaves - _samples(reach), 0)
    heights = raw[first : leaves + _samples(FLANK)]
    beyond = np.maximum(np.arange(len(heights)) - np.arange(0, leaves - first + 5)[:, None], 0) * PITCH
    squares = beyond * beyond
    second, third, fourth = (
        np.einsum("ij,ij->i", *pair) for pair in ((beyond,) * 2, (beyond, squares), (squares,) * 2)
    )
    linear, curved = beyond @ heights, squares @ heights
    explained = fourth * linear**2 - 2 * third * linear * curved + second * curved**2
    return first + int((explained / np.maximum(second * fourth - third**2, 1e-12)).argmax())


def _fit_of(surface: Surface, line: Line, stretch: slice) -> tuple[Floats, float]:
    """Give the x of the readings on a plate's line, and their scatter. A line that does not fit them is refused."""
    x, smooth = surface.x[stretch], surface.smooth[stretch]
    rest = line.below(x, smooth)
    typical = median(np.abs(rest))
    kept = np.abs(rest) <= 4.5 * typical + 0.05
    bowed = (x[kept] - x[kept].mean()) ** 2
    bowed -= bowed.mean()
    curvature = 2 * abs(bowed @ rest[kept]) / (bowed @ bowed + 1e-12)
    is_curved = curvature * TIGHTEST > 1 and curvature * np.ptp(bowed) / 2 > 0.02 + 5 * surface.smoothed_noise
    if typical > ROUGHEST + surface.smoothed_noise or is_curved:
        raise NoSeamError(NOT_FLAT)
    fitted = surface.readings.real[slice(*np.searchsorted(surface.readings.real, x[[0, -1]]))]
    if len(fitted) < 3 or np.ptp(fitted) < LEAST_PLATE / 2:
        raise NoSeamError(TOO_NARROW)
    return fitted, max(math.hypot(1.5 * typical, surface.noise), LEAST_SCATTER)


def _steepest(rise: Floats, toe: int) -> Floats:
    """Give the flank's steepest slope, as each filter has it.

    The largest of many noisy slopes is too large, so noise about a smooth flank does not count.
    """
    count = _samples(FLANK)
    rise = np.concatenate([np.zeros(BEFORE), rise, np.full(2 * count, rise[-1])])[toe : toe + BEFORE + 2 * count]
    of_readings, of_cubic = _slope_filters()
    found, smooth = of_readings @ rise, of_cubic @ rise[BEFORE + 2 : BEFORE + 60]
    on_plate = np.abs(found[:, max(BEFORE - toe, 0) : max(BEFORE - 2 * count, BEFORE + 20 - toe)])
    noise = 1.5 * np.partition(on_plate, on_plate.shape[1] // 2)[:, on_plate.shape[1] // 2, None]
    on_flank = found[:, BEFORE:]
    return np.where(on_flank - smooth > 5 * noise, on_flank, smooth).max(axis=1)


def _wall(surface: Surface, line: Line, toe: float) -> float:
    """Give the slope of a flank that is too steep and short to survive a filter, or 0 if there is none.

    It is that between two readings about 0.1 mm apart. No flank is flatter than such a chord.
    """
    near = surface.readings[slice(*np.searchsorted(surface.readings.real, [toe - 0.5, toe + FLANK]))]
    apart = max(round(0.1 / surface.spacing), 1)
    heights = np.maximum(line.below(near.real, near.imag), 0)
    rises, runs = heights[apart:] - heights[:-apart] - 4 * surface.noise, near.real[apart:] - near.real[:-apart]
    slope = float((rises / np.maximum(runs, PITCH))[rises > GLINT].max(initial=0))
    return slope if slope > WALL else 0.0


@cache
def _slope_filters() -> tuple[Floats, Floats]:
    """Give the matrices, (filter, place, sample), from the heights about a toe to the filtered slopes there.

    The first gives those of the plate and the flank. The second gives the flank's after a cubic is fitted to it.
    """
    count = _samples(FLANK)
    powers = np.vander(np.arange(2 * count) * PITCH, 4)
    cubic = powers @ np.linalg.pinv(powers[2:60])
    cubic = np.vstack([np.tile(cubic[0], (BEFORE, 1)), cubic])
    unit, sizes = np.eye(len(cubic)), (FILTER, *OTHER_FILTERS)
    slopes = np.array([gaussian_filter1d(unit, size / PITCH, 0, order=1, mode="nearest") / PITCH for size in sizes])
    return slopes[:, : BEFORE + count], slopes[:, BEFORE : BEFORE + count] @ cubic
