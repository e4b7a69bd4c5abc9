"""Working through a sweep's rows a batch at a time: solved or interpolated, then turned into lives."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import InitVar, dataclass

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives, intensity_range, life_of, range_at
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.verdict.weighing import judge
from fatigue_fe.batch.jobs import SolveRequest
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.rows import Rows
from fatigue_fe.batch.surrogate import Patch, cover
from fatigue_fe.batch.varying import VaryingCase, distinct, out_of_bounds
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.proportions import UNIT_SLIPS
from fatigue_fe.joint.sites import AT_ROOTS, Reading

BATCH_ROWS = 10_000
DESIGN_SHARE = 0.6  # of the tolerance, for a design's solves. The rest is for the interpolation.


@dataclass
class Batch:
    """The results of some consecutive rows of a sweep.

    A row that failed has NaN for its numbers, and its cause in `faults`.
    """

    start: int
    count: int
    names: InitVar[list[str]]
    judged: bool  # whether the case has a design check

    def __post_init__(self, names: list[str]) -> None:
        self.numbers = {name: np.full(self.count, np.nan) for name in names}
        self.locations = np.full(self.count, "", dtype=object)
        self.passed, self.interpolated = np.zeros((2, self.count), dtype=bool)
        self.flags: dict[str, Flags] = {}  # by a finding's code
        self.overturned: dict[str, Flags] = {}  # the rows that fail only by that finding
        self.sentences: dict[str, tuple[int, str]] = {}  # of the first row that has each finding, with its place
        self.faults: dict[int, FatigueError] = {}  # by place in the batch

    def fill(self, places: NDArray[np.intp], lives: Lives) -> None:
        """Store the lives, the verdicts and the findings of the rows at these places."""
        worst, response = lives.damage.worst(), lives.response
        life = life_of(lives, worst)
        numbers = life | {"hot_spot_range": lives.stresses.hot_spot_range, "error": response.error("hot_spot")}
        for reading in response.readings:
            if reading.measure == "opening":
                numbers[_column(reading)] = intensity_range(lives, reading.site)
            else:
                numbers[_column(reading)] = range_at(lives, reading.site, reading.measure)
        numbers["root_error"] = response.error(*AT_ROOTS)
        if "notch_cycles" in self.numbers:
            for method in (Method.HOT_SPOT, Method.NOTCH):
                numbers[f"{method.value}_cycles"] = life_of(lives, lives.damage.worst(method))["cycles"]
            numbers["notch_error"] = response.error("notch")
        for name, column in self.numbers.items():
            column[places] = numbers[name]
        self.locations[places] = np.array([detail.site.label for detail in lives.damage.details], dtype=object)[worst]
        judgement = judge(lives)
        self.passed[places] = judgement.passed
        for weighed in judgement.findings:
            found, holds = weighed.finding, np.flatnonzero(weighed.holds)
            if weighed.overturns.any():
                self.overturned.setdefault(found.code, np.zeros(self.count, dtype=bool))[places] |= weighed.overturns
            self.flags.setdefault(found.code, np.zeros(self.count, dtype=bool))[places[holds]] = True
            if len(holds) and places[holds[0]] < self.sentences.get(found.code, (self.count,))[0]:
                self.sentences[found.code] = places[holds[0]], found.sentence(holds[0])


class Sweeper:
    """The runner of a sweep, which decides which rows to solve and which to interpolate.

    With `exact`, every row is solved.
    """

    def __init__(self, varying: VaryingCase, rows: Rows, solver: JournalledSolver, exact: bool) -> None:
        self.varying, self.rows, self.solver = varying, rows, solver
        self.names = number_names(varying.case)
        # A value that was drawn, or whose column says its unit, was not typed in the wrong one.
        settled = rows.with_units if rows.seed is None else rows.columns
        self.no_slips = [code for key, code in UNIT_SLIPS.items() if key in settled]
        sound = np.flatnonzero(~self._invalid_rows())
        self.points, which = distinct([rows.columns[key][sound] for key in varying.shaping], len(sound))
        self.point_of_row = np.full(rows.count, -1, dtype=np.int32)
        self.point_of_row[sound] = which
        self.patches: list[Patch] = []
        self.owners = np.full(len(self.points), -1, dtype=np.int32)
        is_smooth = "analysis.tolerance" not in rows.columns and not varying.is_fitted_anew
        if not exact and len(self.points) > 1 and is_smooth:
            tolerance = varying.case.analysis.tolerance
            self.patches, self.owners = cover(self.points, self._solve_design, self._breakpoints, tolerance)
        solver.expected = solver.solved + solver.reused + int((self.owners < 0).sum())

    def batches(self) -> Iterator[Batch]:
        """Yield the results of all rows in order, `BATCH_ROWS` at a time."""
        for start in range(0, self.rows.count, BATCH_ROWS):
            yield self._batch(start, min(BATCH_ROWS, self.rows.count - start))

    def _invalid_rows(self) -> NDArray[np.bool_]:
        """Flag the rows that the case's own validation will refuse, without validating a million of them."""
        columns, load = self.rows.columns, Variants(self.varying.case, self.rows.columns).varied.load
        suspect = np.any([out_of_bounds(self.rows.keys[key], column) for key, column in columns.items()], axis=0)
        for part in load.forms:
            suspect |= (part.max is not None and part.min is not None and part.max < part.min) | (part.scale == 0)
        return suspect

    def _breakpoints(self, points: Floats) -> Floats:
        """Give numbers that change sign where the response is not smooth, with the shape (point, breakpoint)."""
        variants = Variants(self.varying.case, dict(zip(self.varying.shaping, points.T, strict=True)))
        return np.column_stack([np.broadcast_to(sign, len(points)) for sign in variants.varied.breakpoints()])

    def _job(self, point: Floats, share: float = 1.0) -> SolveRequest | FatigueError:
        return self.varying.job(dict(zip(self.varying.shaping, point.tolist(), strict=True)), share)

    def _solve_design(self, points: Floats) -> Response | None:
        """Solve these points as one stacked response, or give None if any fails or differs in shape."""
        jobs = [self._job(point, DESIGN_SHARE) for point in points]
        if any(isinstance(job, FatigueError) for job in jobs):
            return None
        solved = [outcome for outcome in self.solver.solve_all(jobs) if isinstance(outcome, Response)]
        can_stack = len(solved) == len(jobs) and len({response.layout for response in solved}) == 1
        return Response.stacked(solved) if can_stack else None

    def _responses(self, batch: Batch) -> Iterator[tuple[NDArray[np.intp], Response]]:
        """Yield groups of places in the batch, with their responses.

        A row that has no response gets its fault in the batch.
        """
        points = self.point_of_row[batch.start : batch.start + batch.count]
        for place in np.flatnonzero(points < 0).tolist():
            index = batch.start + place
            fault = self.rows.faults.get(index) or self.varying.job(self.rows.values(index))
            assert isinstance(fault, FatigueError)
            batch.faults[place] = fault
        places = np.flatnonzero(points >= 0)
        owners = self.owners[points[places]]
        for owner in np.unique(owners[owners >= 0]):
            members = places[owners == owner]
            batch.interpolated[members] = True
            yield members, self.patches[owner].at(self.points[points[members]])
        direct = places[owners < 0]
        needed, which = np.unique(points[direct], return_inverse=True)
        outcomes = self.solver.solve_all(self._job(self.points[point]) for point in needed)
        by_layout: dict[Hashable, list[tuple[int, Response]]] = {}
        for place, outcome in zip(direct.tolist(), (outcomes[n] for n in which), strict=True):
            if isinstance(outcome, Response):
                by_layout.setdefault(outcome.layout, []).append((place, outcome))
            else:
                batch.faults[place] = outcome
        for solved in by_layout.values():
            yield np.array([place for place, _ in solved]), Response.stacked([response for _, response in solved])

    def lives_of(self, batch: Batch) -> Iterator[tuple[NDArray[np.intp], Lives]]:
        """Yield groups of places in the batch, with their lives. A row that has none gets its fault in the batch."""
        for places, response in self._responses(batch):
            regrouping = [self.rows.columns[key][batch.start + places] for key in self.varying.regrouping]
            groups, which = distinct(regrouping, len(places))
            for members in (np.flatnonzero(which == number) for number in range(len(groups))):
                columns = {key: column[batch.start + places[members]] for key, column in self.rows.columns.items()}
                try:
                    lives = self.varying.lives(columns, response.take(members))
                except FatigueError as error:
                    batch.faults.update(dict.fromkeys(places[members].tolist(), type(error)(error.message)))
                else:
                    yield places[members], lives

    def _batch(self, start: int, count: int) -> Batch:
        batch = Batch(start, count, self.names, self.varying.case.has_design_check)
        for places, lives in self.lives_of(batch):
            batch.fill(places, lives)
        for code in self.no_slips:
            batch.flags.pop(code, None)
            batch.sentences.pop(code, None)
        return batch


def _column(reading: Reading) -> str:
    """Name the table's column for the range of one reading.

    A root has the name of its toe, so its notch stress needs a word more.
    """
    at_root = {"opening": "stress_intensity", "notch": "root_notch"} if reading.site.kind == "root" else {}
    return f"{reading.site.name}.{at_root.get(reading.measure, reading.measure)}_range"


def number_names(case: JointCase) -> list[str]:
    """List the numeric columns of a sweep's table."""
    readings: list[Reading] = []
    with suppress(InputError):  # no row makes a joint, and each will say why
        readings = [reading for outline in case.outlines() for reading in outline.readings]
    names = [_column(reading) for reading in readings if reading.measure in ("hot_spot", "throat", "opening")]
    names.append("hot_spot_range")
    if case.joint.has_roots:
        names.append("root_error")
    if case.analysis.notch:
        names += [_column(one) for one in readings if one.measure == "notch" and one.site.kind != "pore"]
        names += ["hot_spot_cycles", "notch_cycles", "notch_error"]
    names += ["cycles", "damage", "repeats"] if case.load.form != "max" or case.load.cycles else ["cycles"]
    return [*names, *(["years"] if case.load.years else []), "error"]
