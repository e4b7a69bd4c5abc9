"""Every section of a scan, measured. One that cannot be is skipped with its cause, and spoils no other."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial
from scipy.ndimage import median_filter

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.profiles.bead import ScannedBead
from fatigue_fe.profiles.frame import LEAST_DRIFT
from fatigue_fe.profiles.plate import NoSeamError
from fatigue_fe.profiles.scan import Scan, ScanOptions, Trace, read_scan
from fatigue_fe.profiles.section import TOO_FEW, measure_bead
from fatigue_fe.progress import listener

BEAD_WIDTHS = (0.2, 12)  # thicknesses, in a scan whose unit is right
NEIGHBOURS = 4  # on each side, that say where a section's weld should be
OFF_LINE = 0.35  # of the usual width: a feature whose middle is farther from theirs is not the weld
BESIDE = 12  # mm of each plate, that a second look takes in
STEEPEST_TURN, TURN_OVER = math.radians(20), 20  # of the seam from its mean line, over so many mm
STEEPEST_RISE = math.tan(math.radians(10))  # of the seam from its mean line, at which a height is 1.5 % off
CLIMBS = "the seam curves up or down by over 10° there, as round a pipe. Unroll the scan, or split it into shorter arcs"
NO_READINGS, ASIDE = "it has no readings", "its weld does not line up with the sections beside it"
TURNS = "the seam turns away from its line there, so the section is not square to it"


@dataclass(frozen=True)
class Skip:
    """Some sections in a row that were not measured, and why."""

    position: float
    cause: str
    count: int = 1


@dataclass(frozen=True)
class Seam:
    """The sections of a scan that could be measured, with their beads, and the others."""

    scan: Scan
    traces: list[Trace]
    beads: list[ScannedBead]
    skips: list[Skip]

    @property
    def skipped(self) -> Counter[str]:
        """The number of skipped sections, by cause."""
        counts = Counter[str]()
        for skip in self.skips:
            counts[skip.cause] += skip.count
        return counts

    def without(self, causes: Mapping[int, str]) -> "Seam":
        """Skip these sections too, each by its index and for its cause."""
        kept = [place for place in range(len(self.beads)) if place not in causes]
        skips = self.skips + [Skip(self.traces[place].position, cause) for place, cause in causes.items()]
        return replace(self, traces=[self.traces[n] for n in kept], beads=[self.beads[n] for n in kept], skips=skips)


def measure_seam(path: Path, options: ScanOptions, thinner: float) -> Seam:
    """Read a scan and measure each section. A scan with no bead, in another unit or upside down is refused."""
    scan, found = read_scan(path, options), list[ScannedBead | str]()
    for done, trace in enumerate(scan.traces):
        listener.get()("Sections measured", done, len(scan.traces))
        found.append(_measured(trace))
    found = _lined_up(scan.traces, found)
    for place in _climbing(scan, found):
        found[place] = CLIMBS
    outside = _past_the_ends(scan, found)
    pairs = [pair for place, pair in enumerate(zip(scan.traces, found, strict=True)) if place not in outside]
    skips = [Skip(trace.position, cause) for trace, cause in pairs if isinstance(cause, str)]
    skips += [Skip(position, NO_READINGS, count) for position, count in scan.missing]
    beads = [bead for bead in found if isinstance(bead, ScannedBead)]
    seam = Seam(scan, [trace for trace, bead in pairs if isinstance(bead, ScannedBead)], beads, skips)
    if not beads:
        cause = Counter(one for one in found if one != TOO_FEW).most_common(1) or [(TOO_FEW, 0)]
        raise InputError(f"cannot be measured: {cause[0][0]}. It must run across the seam, in mm.", str(path))
    width = np.median([bead.width for bead in beads])
    if not BEAD_WIDTHS[0] <= width / thinner <= BEAD_WIDTHS[1]:
        fault = f"has a bead {width:.3g} mm wide, on a plate of {thinner:g} mm. Check that its unit is mm."
        raise InputError(fault, str(path))
    if options.z_is is None and 2 * sum(bead.is_a_groove for bead in beads) > len(beads):
        raise InputError(
            "shows the weld as a groove below its plates. If the file holds the distance from the sensor, give "
            "--z-is distance. If the weld really lies below its plates, give --z-is height.",
            str(path),
        )
    return seam


def _measured(trace: Trace, middle: float = 0.0, reach: float = math.inf) -> ScannedBead | str:
    """Measure the part of a section within `reach` of a place across it, or give the cause why that cannot be done."""
    try:
        return measure_bead(trace.points[np.abs(trace.points.real - middle) < reach])
    except NoSeamError as error:
        return str(error)


def _lined_up(traces: list[Trace], found: list[ScannedBead | str]) -> list[ScannedBead | str]:
    """Look again, where its neighbours have their weld, at each section that showed none or showed it elsewhere."""
    beads = [(trace.position, one) for trace, one in zip(traces, found, strict=True) if isinstance(one, ScannedBead)]
    if len(beads) < 3:
        return found
    positions, width = np.array([position for position, _ in beads]), np.median([bead.width for _, bead in beads])
    size = min(2 * NEIGHBOURS + 1, len(beads) - 1 + len(beads) % 2)
    middles = np.pad([bead.origin.real for _, bead in beads], size // 2, "median", stat_length=3)
    middles = median_filter(middles, size)[size // 2 : -(size // 2)]
    places = np.array([trace.position for trace in traces])
    before, usual, after = (np.interp(places + side * TURN_OVER / 2, positions, middles) for side in (-1, 0, 1))
    turns = np.abs(after - before) > TURN_OVER * math.tan(STEEPEST_TURN)

    def lines_up(bead: ScannedBead | str, middle: float) -> bool:
        return isinstance(bead, ScannedBead) and abs(bead.origin.real - middle) <= OFF_LINE * width

    checked: list[ScannedBead | str] = []
    for trace, bead, middle, is_turning in zip(traces, found, usual, turns, strict=True):
        if not lines_up(bead, middle):
            again = _measured(trace, middle, width / 2 + BESIDE)
            cause = bead if isinstance(bead, str) else ASIDE
            bead = again if lines_up(again, middle) else cause
        checked.append(TURNS if is_turning and isinstance(bead, ScannedBead) else bead)
    return checked


def _climbing(scan: Scan, found: list[ScannedBead | str]) -> list[int]:
    """Find the sections at which the seam rises or falls steeply from its line, as it does round a pipe.

    Heights are not square to the plates there. Both toes must follow a smooth curve, since a sensor may jump.
    """
    beads = {place: one for place, one in enumerate(found) if isinstance(one, ScannedBead)}
    if len({scan.traces[place].position for place in beads}) < (5 if scan.is_upright else 2):
        return []
    positions, slopes = np.array([scan.traces[place].position for place in beads]), []
    for heights in np.array([bead.scanned_toes for bead in beads.values()]).imag.T:
        curve = Polynomial.fit(positions, heights, min(2, len(np.unique(positions)) - 1))
        if np.ptp(heights) < max(LEAST_DRIFT, 25 * np.abs(heights - curve(positions)).mean()):
            return []
        slopes.append(curve.deriv()(positions))
    is_steep = (np.abs(slopes).min(axis=0) > STEEPEST_RISE) & (slopes[0] * slopes[1] > 0)
    return [place for place, flag in zip(beads, is_steep, strict=True) if flag]


def _past_the_ends(scan: Scan, found: list[ScannedBead | str]) -> set[int]:
    """Find the sections that were cut through the corners of a turned cloud, past the seam that it shows."""
    if not scan.cut_length:
        return set()
    widths = [np.ptp(trace.points.real) if len(trace.points) else 0 for trace in scan.traces]
    sound = [width for width, one in zip(widths, found, strict=True) if isinstance(one, ScannedBead)]
    narrow, outside = np.median(sound or 0), set()
    for order in (range(len(found)), reversed(range(len(found)))):
        for place in order:
            if not (isinstance(found[place], str) and widths[place] < narrow):
                break
            outside.add(place)
    return outside
