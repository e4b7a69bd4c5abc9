"""A scan as sections across the seam: which axis is which, and which points are readings."""

from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Complexes, Flags, Floats
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.profiles.scan_files import read_cloud
from fatigue_fe.records import TableRead, counted, digits
from fatigue_fe.tables.naming import Naming

MAX_SECTIONS = 50_000
FEWEST_POINTS = 40  # in a section
WIDTHS = (8, 2000)  # mm, of a scan
USUAL_PITCH = 0.1  # mm across, that a cloud is cut to have
FAR = 10  # mm of empty height, and more than the rest spans, beyond which a reading is a mark


@dataclass(frozen=True)
class Trace:
    """One section of a scan, from left to right."""

    position: float  # along the seam
    points: Complexes  # across + i·height


@dataclass(frozen=True)
class Scan:
    """The sections of a scan in their order along the seam, with what was noted in reading it."""

    traces: list[Trace]
    table: TableRead
    findings: list[Finding]


def read_scan(path: Path, pitch: tuple[float, float] | None, naming: Naming | None = None) -> Scan:
    """Read a scan, leave out the points that are no readings, and cut it into sections.

    `pitch` is the spacing of a matrix of heights, across and along, in mm.
    """
    cloud = read_cloud(path, pitch, naming)
    points, table = cloud.points[:, np.isfinite(cloud.points).all(axis=0)], cloud.table
    if points.shape[1] < FEWEST_POINTS:
        raise InputError(f"has {points.shape[1]} readings, and a section needs {FEWEST_POINTS}.", str(path))
    order = _axes(points) if cloud.names else (0, 1, 2)
    across, along, height = points[list(order)][:, _near_the_rest(points[order[2]])]
    if cloud.names:
        uses = dict(zip((cloud.names[axis] for axis in order), ("across the seam", "along it", "height"), strict=True))
        table = table.changed(columns=[one.changed(used_as=uses[one.name]) for one in table.columns])
    if not WIDTHS[0] <= np.ptp(across) <= WIDTHS[1]:
        message = f"is {np.ptp(across):.3g} mm across, which is no seam with its plates. Check that its unit is mm."
        raise InputError(message, str(path))
    findings = [remark("scan", text) for text in cloud.warnings]
    if dropped := cloud.points.shape[1] - len(height):
        sentence = f"Left out of the scan, for want of a reading: {counted(dropped, 'point')}."
        findings.append(remark("points left out", sentence))
    places, section = np.unique(along, return_inverse=True)
    if len(places) > len(along) / FEWEST_POINTS:
        count = max(1, round(len(along) * USUAL_PITCH / np.ptp(across)))
        width = np.ptp(along) / count
        section = np.minimum((along - along.min()) // width, count - 1).astype(int)
        places = along.min() + width * (np.arange(count) + 0.5)
        sentence = f"The cloud is not in sections, and is cut into {count}, each {width:.2g} mm long."
        findings.append(remark("cloud cut into sections", sentence))
    if len(places) > MAX_SECTIONS:
        raise InputError(f"has more than {digits(MAX_SECTIONS)} sections, which is the limit. Split it.", str(path))
    ordered = (across + 1j * height)[np.lexsort([across, section])]
    parts = np.split(ordered, np.bincount(section, minlength=len(places)).cumsum()[:-1])
    return Scan([Trace(float(place), part) for place, part in zip(places, parts, strict=True)], table, findings)


def _near_the_rest(values: Floats) -> Flags:
    """Flag the values that are readings, as against a scanner's no-value marks.

    The readings are the cluster of values that is most varied: a mark is one value, however often it comes.
    """
    ordered = np.unique(values)
    clusters = np.split(ordered, np.flatnonzero(np.diff(ordered) > FAR) + 1)
    main = max(clusters, key=len)
    reach = max(FAR, np.ptp(main))
    return (values >= main[0] - reach) & (values <= main[-1] + reach)


def _axes(points: Floats) -> tuple[int, ...]:
    """Find which axes of a cloud run across the seam, along it and up.

    With its tilt taken out, the height is the axis that one other explains best.
    """
    sample = points[:, np.random.default_rng(0).permutation(points.shape[1])[:20_000]]

    def explained(order: tuple[int, ...]) -> float:
        across, along, height = sample[list(order)][:, _near_the_rest(sample[order[2]])]
        is_flat = 0 < np.ptp(height) < np.ptp(across)
        if not is_flat or len(height) < sample.shape[1] / 4 or len(np.unique(across)) < FEWEST_POINTS / 2:
            return -1.0
        plane = np.column_stack([across**0, across, along])
        rest = height - plane @ np.linalg.lstsq(plane, height)[0]
        bins = ((across - across.min()) / np.ptp(across) * min(100, len(across) // 10)).astype(int)
        means = np.bincount(bins, rest) / np.maximum(np.bincount(bins), 1)
        share = float(1 - np.var(rest - means[bins]) / (np.var(rest) + 1e-30))
        return share if np.std(rest) > 1e-6 * np.ptp(across) else 0.0

    return max(permutations(range(3)), key=explained)
