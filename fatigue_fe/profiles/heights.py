"""Reading a table of heights along the top face, with the doubts about the arcs that are fitted to it."""

import math
import re
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.findings import remark
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.noted import Noted
from fatigue_fe.profiles.height_fit import Side, Surveyed, fit_arcs
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.table import Table, open_table

MAX_POINTS = 100_000
FEWEST = 3  # on each plate
FLATTEST = 0.03  # mm: no real trace across a seam spans less
COARSE_STEP = 0.2  # mm: of the last digit, from which rounding counts beside that scatter
GAUGE_STEPS = (5, 25.4 / 16, 1, 25.4 / 32, 0.5, 25.4 / 64, 0.25, 0.2)  # mm, to which rules and gauges are read
NEAR_THE_TOE = 25, 2  # in mm and in thicknesses, whichever is more: the nearest reading should lie within that
UNSEEN_CURL = math.radians(1), 1.0  # that a plate may have inside its nearest reading, and the most that makes, in mm
LEAST_COVER = 0.5  # of a plate's length
ROUGHEST = 0.1, 0.02  # of the residual, in mm and in thicknesses, whichever is more
ALONG = Quantity("the distance from the weld", ("x", "distance", "position"), ("from", "weld", "seam"), unit="mm")
UP = Quantity("the height", ("height", "z", "h"), ("measured", "plate"), ("y",), "mm", "deviation|deflection|gap|level")


def fit_heights(path: Path, left: Side, right: Side, thickness: float, has_step: bool) -> Surveyed:
    """Read a table of heights along the top face, and fit an arc to each plate.

    Points on the weld or past a support are left out. Without `has_step`, the two faces meet at the weld.
    """
    table = open_table(path, MAX_POINTS, knows=lambda name: ALONG.is_named(name) or UP.is_named(name))
    along, up = ALONG.column_in(table.columns), UP.column_in(table.columns)
    if along is None or up is None:
        raise table.lacks('needs the columns "x [mm]", from the weld, and "height [mm]".')
    table = table.wanting({along: "mm", up: "mm"})
    x_factor, height_factor = table.columns.factors([along, up], "mm")
    points, cells = [], []
    for row in table.body.rows():
        x, height = table.cells.required(row, along) * x_factor, table.cells.required(row, up) * height_factor
        side = right if x > 0 else left
        if abs(x) <= side.weld_reach or abs(x) > side.length:
            table.body.skips.add("on the weld or its taper" if abs(x) <= side.length else "past the support", row[0])
        else:
            points.append((x, height))
            cells.append(row[1][up].strip())
    xs, heights = np.array(sorted(points)).reshape(-1, 2).T
    findings = [remark("table of heights", text) for text in table.sheet.warnings]
    for name, side, own in (("left", left, xs[xs < 0]), ("right", right, xs[xs > 0])):
        if len(set(own)) < FEWEST:
            fault = f"has {len(set(own))} points on the {name} plate, clear of the weld, and needs {FEWEST}."
            raise InputError(f"{fault} x is in mm from the weld's centre, and negative on the left.", str(path))
        if np.ptp(own) < LEAST_COVER * side.length or len(set(own)) == FEWEST:
            doubt = f"{len(own)} heights over {np.ptp(own):.0f} mm do not fix the {name} plate's arc."
            findings.append(remark("heights cover too little", f"{doubt} Measure more, out to its support."))
        elif (gap := np.diff(own).max()) > LEAST_COVER * side.length:
            doubt = f"The heights leave out {gap:.0f} mm of the {name} plate, where it may be dished."
            findings.append(remark("heights cover too little", f"{doubt} Measure along the whole plate."))
    fit = fit_arcs(xs, heights, left, right, has_step)
    if len(set(xs)) <= len(xs) / 2 and fit.residual > ROUGHEST[0]:
        fault = "has several heights at each x, and they differ. Give one trace across the seam to a file."
        raise InputError(fault, str(path))
    if 0 < np.ptp(heights) < FLATTEST and not table.columns.units[up]:
        fault = f"has heights that span only {np.ptp(heights):.2g}, as if they were in metres."
        raise InputError(f'{fault} Head them "height [m]" or "height [mm]".', str(path))
    if has_step and np.ptp(heights):  # each plate may be rounded all one way, however many readings it has
        rounding = max(_last_digit(cells, height_factor), _gauge_step(heights)) / np.sqrt(6)
        fit = fit.changed(step_uncertainty=np.hypot(fit.step_uncertainty, rounding))
    unseen = max(-xs[xs < 0].max() - left.weld_reach, xs[xs > 0].min() - right.weld_reach)
    if has_step and unseen > max(NEAR_THE_TOE[0], NEAR_THE_TOE[1] * thickness):
        fit = fit.changed(unseen_curl=min(UNSEEN_CURL[0] * unseen, UNSEEN_CURL[1]))
        doubt = f"The heights start {unseen:.0f} mm from the weld, and do not show a plate that curls at its edge."
        cure = f"The offset is taken up to {2 * fit.offset_uncertainty:.1f} mm worse. Measure beside each toe too."
        findings.append(remark("heights start far from the weld", f"{doubt} {cure}"))
    if fit.residual > max(ROUGHEST[0], ROUGHEST[1] * thickness):
        doubt = f"The heights lie {fit.residual:.2g} mm off the fitted arcs, as a root mean square."
        findings.append(remark("plate is not an arc", f"{doubt} The plates are no arcs, or a point is wrong."))
    elif fit.missed_at_weld > ROUGHEST[0]:
        doubt = f"Beside the weld the heights lie {fit.missed_at_weld:.2g} mm off the fitted arcs."
        cure = "That is added to the fit's error. Gauge the offset and the gap there, and type them in."
        findings.append(remark("plate is not an arc", f"{doubt} {cure}"))
    account = Account(table, {along: "x"}, [UP])
    account.use(up, "height", UP)
    read = account.close(len(xs))
    if not np.ptp(heights):
        _refuse_another_height(table, along, up)
    return Surveyed(fit, Noted(tuple(findings), (read,)))


def _gauge_step(heights: Floats) -> float:
    """Give the coarsest usual step in mm of which every reading is a multiple, however it is written, or else 0."""
    misses = ((step, np.abs(heights - step * np.round(heights / step)).max()) for step in GAUGE_STEPS)
    return next((step for step, miss in misses if miss < 0.013), 0.0)  # half a thousandth of an inch


def _last_digit(cells: list[str], mm_per_unit: float) -> float:
    """Give the step in mm of the last digit to which these readings are written, if that is coarse, or else 0."""
    if not all(found := [re.fullmatch(r"[-+]?\d+(?:[.,](\d*))?", cell) for cell in cells]):
        return 0.0
    step = mm_per_unit * 10.0 ** -max(len(one[1] or "") for one in found if one)
    return step if step >= COARSE_STEP else 0.0


def _refuse_another_height(table: Table, along: int, up: int) -> None:
    """Refuse a height that never varies, if another column of measures does."""
    rows, columns = [cells for _, cells in table.body.rows()], table.columns
    for place in sorted(set(range(columns.width)) - {along, up}):
        cells = {cell for row in rows for cell in row[place : place + 1] if is_number(cell)}
        if len(cells) > 1 and not all(map(str.isdecimal, cells)) and not columns.is_label(place):
            fault = f"column {quoted(columns.headings[up])} never varies, and {quoted(columns.headings[place])} does."
            raise InputError(f'{fault} Head the right one "height", and add (label) to the other.', str(table.path))
