"""A scan as sections square to its seam, with a count of those that are missing."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from fatigue_fe.arrays import Complexes, Flags, Floats
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.profiles.frame import Frame, Readings, cut, frame_of_cloud, frame_of_lines
from fatigue_fe.profiles.lines import Lines, height_axis, lines_of, sample_of
from fatigue_fe.profiles.matrix_header import Pitch
from fatigue_fe.profiles.readings import is_mark, is_zero_mark, runs_of
from fatigue_fe.profiles.scan_files import Cloud, read_cloud
from fatigue_fe.profiles.section import FEWEST_POINTS
from fatigue_fe.records import TableRead, digits
from fatigue_fe.tables.naming import Naming

MAX_SECTIONS = 50_000
WIDTHS = (8, 2000)  # mm, of a scan
LONGEST_GAP = 3  # usual pitches along the seam
AWAY_FROM_THE_SENSOR = re.compile(r"(?i)dist|depth|range|stand.?off|abstand|tiefe")
ZIs = Literal["height", "distance"]


@dataclass(frozen=True)
class ScanOptions:
    """What the user says of a scan, beside its file."""

    pitch: Pitch | None = None
    z_is: ZIs | None = None
    naming: Naming = field(default_factory=Naming)

    @classmethod
    def of(cls, pitch: object, z_is: object, naming: Naming | None = None) -> "ScanOptions":
        """Check the options as a program gives them."""
        try:
            steps = None if pitch is None else np.array(pitch, dtype=float)
        except (TypeError, ValueError):
            steps = np.array([])
        if steps is not None and not (steps.shape == (2,) and ((steps > 0) & (steps < 1e4)).all()):
            raise InputError("the pitch (--pitch) needs two lengths in mm, across and along the seam, as in 0.05,1.")
        choices: dict[object, ZIs | None] = {None: None, "height": "height", "distance": "distance"}
        if not isinstance(z_is, str | None) or z_is not in choices:
            raise InputError(f"--z-is cannot be {quoted(z_is)}. Choose height or distance.")
        return cls(None if steps is None else (float(steps[0]), float(steps[1])), choices[z_is], naming or Naming())


@dataclass(frozen=True)
class Trace:
    """One section of a scan, from left to right."""

    position: float  # along the seam
    points: Complexes  # across + i·height


@dataclass(frozen=True)
class Scan:
    """The sections of a scan in their order along the seam, with what was noted in reading it."""

    traces: list[Trace]
    missing: list[tuple[float, int]]  # where sections have no readings at all, and how many are missing there
    frame: Frame
    is_upright: bool  # whether the sections stand square to the file's plan, whatever the seam does
    no_reading: int  # points
    cut_length: float  # of each section, if the cloud had to be cut into them. Else 0
    table: TableRead
    findings: list[Finding]


def read_scan(path: Path, options: ScanOptions) -> Scan:
    """Read a scan, leave out the points that are no readings, find its seam, and give its sections."""
    cloud = read_cloud(path, options.pitch, options.naming)
    axes = _axes(cloud, path)
    up = _upward(cloud, axes[2], options.z_is, path)
    first, second, heights = (cloud.points[axis] for axis in axes)
    is_blank = is_mark(heights)
    # A scanner may write its mark, or zero, in all three coordinates.
    has_place = np.isfinite(first) & np.isfinite(second) & ~((first == second) & (first == heights) & is_blank)
    if (at_origin := (first == 0) & (second == 0) & (heights == 0)).sum() > 1:
        has_place &= ~at_origin
    is_read = has_place & ~is_blank
    if is_read.sum() < FEWEST_POINTS:
        raise InputError(f"has {is_read.sum()} readings, and a section needs {FEWEST_POINTS}.", str(path))
    readings = Readings(first[is_read] + 1j * second[is_read], heights[is_read], up)
    readings, lines, frame, cut_length = _framed(readings)
    lines = lines if cut_length else lines.by_pass(readings.plan)
    if options.pitch and options.pitch[0] != options.pitch[1] and not frame.runs_along_second_axis:
        fault = "has its seam along its rows, so --pitch ACROSS,ALONG would be taken the wrong way round."
        raise InputError(f"{fault} Transpose it, so that each row is a section across the seam.", str(path))
    if len(lines.members) > MAX_SECTIONS:
        raise InputError(f"has more than {digits(MAX_SECTIONS)} sections, which is the limit. Split it.", str(path))
    positions = [frame.position(offset, lines.direction) for offset in lines.offsets(readings.plan)]
    traces = [
        Trace(position, frame.section(readings, readings.along_line(line, lines.direction)))
        for position, line in sorted(zip(positions, lines.members, strict=True), key=lambda pair: pair[0])
    ]
    width = max(np.ptp(trace.points.real) if len(trace.points) else 0 for trace in traces)
    if not WIDTHS[0] <= width <= WIDTHS[1]:
        message = f"is {width:.3g} mm across, which is no seam with its plates. Check that its unit is mm."
        raise InputError(message, str(path))
    blank = (first if lines.direction == 1j else second)[has_place & is_blank]
    is_on_grid = not cut_length and lines.direction in (1, 1j)
    empty = np.setdiff1d(blank.round(6), np.round(positions, 6)).tolist() if is_on_grid else []
    usual = int(np.median([len(line) for line in lines.members]))
    missing = _missing(sorted(positions), empty, ~has_place if is_on_grid else ~is_read, usual, cut_length)
    findings = [remark("scan", text) for text in cloud.warnings]
    if cut_length:
        sentence = (
            f"The cloud has no lines across the seam, and is cut into {len(traces)} sections, each {cut_length:.2g} mm "
            "long. A shorter imperfection may be missed."
        )
        findings.append(remark("cloud cut into sections", sentence))
    no_reading = len(heights) - sum(len(trace.points) for trace in traces)
    is_upright = bool(cut_length or np.ptp((readings.plan[lines.members[0]] / lines.direction).imag) < 0.01)
    return Scan(traces, missing, frame, is_upright, no_reading, cut_length, _with_uses(cloud, axes, frame), findings)


def _axes(cloud: Cloud, path: Path) -> list[int]:
    """Put a cloud's axes in order, with that of the height last."""
    if cloud.names is None:
        return [0, 1, 2]
    sample = cloud.points if cloud.points.shape[1] < 1e5 else cloud.points[:, sample_of(cloud.points.shape[1])]
    is_blank = np.any([is_mark(axis) for axis in sample], axis=0) | ~sample.any(axis=0)
    if (~is_blank).sum() < FEWEST_POINTS:
        raise InputError(f"has {(~is_blank).sum()} readings, and a section needs {FEWEST_POINTS}.", str(path))
    up = height_axis(sample[:, ~is_blank])
    return [*(axis for axis in range(3) if axis != up), up]


def _upward(cloud: Cloud, axis: int, z_is: ZIs | None, path: Path) -> int:
    """Give the sign that makes a cloud's readings grow toward the top of the cap, or refuse a sign that is in doubt."""
    of_a_section = "".join(one.name for one in cloud.table.columns if one.used_as == "height")
    name = cloud.names[axis] if cloud.names else of_a_section
    if cloud.turned[axis] and z_is == "distance":
        raise InputError(
            f"would be turned over twice, by the minus in --column for {quoted(name)} and by --z-is distance. "
            "Remove the minus.",
            str(path),
        )
    if not (z_is or cloud.turned[axis]) and AWAY_FROM_THE_SENSOR.search(name):
        raise InputError(
            f"has its heights in a column {quoted(name)}. If that grows away from the sensor, give --z-is distance. "
            "If it grows toward the top of the cap, give --z-is height.",
            str(path),
        )
    return -1 if z_is == "distance" else 1


def _framed(readings: Readings) -> tuple[Readings, Lines, Frame, float]:
    """Take the scanned lines as sections if they cross the seam, and else cut new ones, whose length comes last."""
    found = [(lines, *frame_of_lines(readings, lines)) for lines in lines_of(readings.plan)]
    best = max(found, key=lambda one: round(one[2], 1), default=None)
    if best and (best[2] >= 0.5 or len(best[0].members) == 1):
        return readings, best[0], best[1], 0.0
    kept = ~is_zero_mark(readings.heights)
    cloud = Readings(readings.plan[kept], readings.heights[kept], readings.up)
    frame = frame_of_cloud(cloud)
    # Lines that lie nearly square to the seam are its sections, however few of them are sound.
    square = [one for one in found if abs((frame.heading / one[0].direction).imag) > math.cos(math.radians(30))]
    lines, length = cut(cloud, frame)
    if best and (square or frame_of_lines(cloud, lines)[1] <= best[2]):
        own = square[0] if square else best
        return readings, own[0], own[1], 0.0
    return cloud, lines, frame, length


def _missing(
    positions: list[float], empty: list[float], is_lost: Flags, usual: int, cut_length: float
) -> list[tuple[float, int]]:
    """List where sections are missing, and how many.

    They are the `empty` lines, and those in a gap along the seam. Points that `is_lost` have no known line, so they
    make a missing section wherever as many follow each other as a `usual` line has.
    """
    places: Floats = np.unique([*positions, *empty])
    gaps = np.diff(places)
    pitch = cut_length or (np.sort(gaps)[(len(gaps) - 1) // 2] if len(gaps) else 0)
    wide = np.flatnonzero((gaps > (LONGEST_GAP + 0.01) * pitch) & (pitch > 0))
    in_gaps = [(float(places[one] + pitch), round(gaps[one] / pitch) - 1) for one in wide]
    runs = [(start, (end - start) // usual) for start, end in runs_of(is_lost) if end - start >= usual]
    lost = [(positions[start * len(positions) // len(is_lost)], count) for start, count in runs]
    return sorted([*((place, 1) for place in empty), *(in_gaps or lost)])


def _with_uses(cloud: Cloud, axes: list[int], frame: Frame) -> TableRead:
    """Say in the account of a cloud which of its columns was which."""
    if cloud.names is None:
        return cloud.table
    across, along = axes[:2] if frame.runs_along_second_axis else axes[1::-1]
    by_name = {cloud.names[across]: "across the seam", cloud.names[along]: "along it", cloud.names[axes[2]]: "height"}
    return cloud.table.changed(columns=[one.changed(used_as=by_name[one.name]) for one in cloud.table.columns])
