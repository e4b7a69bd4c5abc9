"""Working through a sweep's rows a batch at a time: solved or interpolated, then turned into lives."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage import Lives, Variants
from fatigue_fe.assessment.findings import out_of_range
from fatigue_fe.assessment.response import NOTCH_TOLERANCE, TOE_COUNT, Response
from fatigue_fe.batch.family import Family, distinct, out_of_bounds
from fatigue_fe.batch.jobs import Job
from fatigue_fe.batch.journal import Solver
from fatigue_fe.batch.rows import Rows
from fatigue_fe.batch.surrogate import Patch, cover
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.joint.model import TOES
from fatigue_fe.records import ROUND_OFF

BATCH_ROWS = 10_000
DESIGN_SHARE = 0.6  # of the tolerance, for a design's solves. The rest is for the interpolation.


@dataclass(frozen=True)
class Batch:
    """Consecutive rows. A row that failed has NaN for its numbers, and its cause in `faults`."""

    start: int
    count: int
    numbers: dict[str, Floats]
    locations: NDArray[np.object_]
    judged: bool  # whether a life is required
    passed: NDArray[np.bool_]
    interpolated: NDArray[np.bool_]
    flags: dict[str, NDArray[np.bool_]]
    faults: dict[int, FatigueError]  # by place in the batch


class Sweeper:
    def __init__(self, family: Family, rows: Rows, solver: Solver, exact: bool) -> None:
        self.family, self.rows, self.solver = family, rows, solver
        sound = np.flatnonzero(~self._suspects())
        self.points, which = distinct([rows.columns[key][sound] for key in family.shaping], len(sound))
        self.point_of_row = np.full(rows.count, -1, dtype=np.int32)
        self.point_of_row[sound] = which
        self.patches: list[Patch] = []
        self.owners = np.full(len(self.points), -1, dtype=np.int32)
        if not exact and len(self.points) > 1 and "analysis.tolerance" not in rows.columns:
            tolerances = np.array([family.case.analysis.tolerance, NOTCH_TOLERANCE])
            self.patches, self.owners = cover(self.points, self._solve_design, tolerances)
        solver.expected = solver.solved + solver.reused + int((self.owners < 0).sum())

    def batches(self) -> Iterator[Batch]:
        for start in range(0, self.rows.count, BATCH_ROWS):
            yield self._batch(start, min(BATCH_ROWS, self.rows.count - start))

    def response_of_row(self, index: int) -> Response | None:
        """Of a row that has been done, so that its solve is in the journal."""
        point = self.point_of_row[index]
        if (owner := self.owners[point]) >= 0:
            return self.patches[owner].at(self.points[[point]])
        (outcome,) = self.solver.solve_all([self._job(self.points[point])])
        return outcome if isinstance(outcome, Response) else None

    def _suspects(self) -> NDArray[np.bool_]:
        """Rows that the case's own validation will refuse, found without validating a million of them."""
        columns, variants = self.rows.columns, Variants(self.family.case, self.rows.columns)
        suspect = np.any(
            [out_of_bounds(self.rows.keys[key].metadata, column) for key, column in columns.items()], axis=0
        )
        if self.family.case.load.form == "max":
            suspect |= variants["load.max"] < variants["load.min"]
        return suspect | (columns.get("load.scale", 1) == 0)

    def _job(self, point: Floats, share: float = 1.0) -> Job | FatigueError:
        return self.family.job(dict(zip(self.family.shaping, point.tolist(), strict=True)), share)

    def _solve_design(self, points: Floats) -> Response | None:
        jobs = [self._job(point, DESIGN_SHARE) for point in points]
        if any(isinstance(job, FatigueError) for job in jobs):
            return None
        solved = [outcome for outcome in self.solver.solve_all(jobs) if isinstance(outcome, Response)]
        return (
            Response.stacked(solved) if len(solved) == len(jobs) and len({r.terms.shape for r in solved}) == 1 else None
        )

    def _responses(self, batch: Batch) -> Iterator[tuple[NDArray[np.intp], Response]]:
        """Places in the batch, with their responses. The others get their faults."""
        points = self.point_of_row[batch.start : batch.start + batch.count]
        for place in np.flatnonzero(points < 0).tolist():
            index = batch.start + place
            fault = self.rows.faults.get(index) or self.family.job(self.rows.values(index))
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
        by_shape: dict[tuple[int, ...], list[tuple[int, Response]]] = {}
        for place, outcome in zip(direct.tolist(), (outcomes[n] for n in which), strict=True):
            if isinstance(outcome, Response):
                by_shape.setdefault(outcome.terms.shape, []).append((place, outcome))
            else:
                batch.faults[place] = outcome
        for solved in by_shape.values():
            yield np.array([place for place, _ in solved]), Response.stacked([response for _, response in solved])

    def _batch(self, start: int, count: int) -> Batch:
        numbers = {name: np.full(count, np.nan) for name in self.number_names}
        locations, (passed, interpolated) = np.full(count, "", dtype=object), np.zeros((2, count), dtype=bool)
        batch = Batch(
            start, count, numbers, locations, bool(self.family.case.fatigue.required), passed, interpolated, {}, {}
        )
        regrouping = self.family.regrouping
        for places, response in self._responses(batch):
            groups, which = distinct([self.rows.columns[key][start + places] for key in regrouping], len(places))
            for number, group in enumerate(groups):
                members = np.flatnonzero(which == number)
                columns = {
                    k: column[start + places[members]] for k, column in self.rows.columns.items() if k not in regrouping
                }
                try:
                    case = self.family.variant(dict(zip(regrouping, group.tolist(), strict=True)))
                    lives = Lives(Variants(case, columns), self.family.loading(case), response.take(members))
                except FatigueError as error:
                    batch.faults.update(dict.fromkeys(places[members].tolist(), type(error)(error.message)))
                else:
                    _fill(batch, places[members], lives)
        return batch

    @property
    def number_names(self) -> list[str]:
        case = self.family.case
        names = [f"{toe}.hot_spot_range" for toe in TOES] + ["hot_spot_range"]
        if case.analysis.notch:
            names += [f"{toe}.notch_range" for toe in TOES] + ["hot_spot_cycles", "notch_cycles", "notch_error"]
        names += ["cycles"] + (["damage", "repeats"] if case.load.form != "max" or case.load.cycles else [])
        return [*names, *(["years"] if case.load.years else []), "error"]


def _fill(batch: Batch, places: NDArray[np.intp], lives: Lives) -> None:
    worst, errors = lives.worst(), lives.response.errors
    life = lives.life(worst)
    numbers = life | {"hot_spot_range": lives.ranges[:, :TOE_COUNT].max(axis=1), "error": errors[:, 0]}
    numbers |= {f"{toe}.hot_spot_range": lives.ranges[:, site] for site, toe in enumerate(TOES)}
    if "notch_cycles" in batch.numbers:
        numbers |= {f"{toe}.notch_range": lives.ranges[:, TOE_COUNT + site] for site, toe in enumerate(TOES)}
        numbers |= {f"{method}_cycles": lives.life(lives.worst(method))["cycles"] for method in ("hot_spot", "notch")}
        numbers["notch_error"] = errors[:, 1]
    for name, values in numbers.items():
        batch.numbers[name][places] = values
    batch.locations[places] = np.array([detail.location for detail in lives.details], dtype=object)[worst]
    met = [life[measure] >= required * (1 - ROUND_OFF) for measure, required in lives.requirements().items()]
    batch.passed[places] = np.all(met, axis=0)
    missed = (errors[:, 0] > lives.variants["analysis.tolerance"]) | (errors[:, 1] > NOTCH_TOLERANCE)
    for name, flags in (out_of_range(lives) | {"tolerance not met": missed}).items():
        batch.flags.setdefault(name, np.zeros(batch.count, dtype=bool))[places] = flags
