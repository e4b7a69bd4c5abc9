"""A sweep: many variants of one case, summed up."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.findings import OPEN
from fatigue_fe.assessment.verdict.not_checked import not_checked
from fatigue_fe.batch.batches import Batch, Sweeper
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.rows import Rows
from fatigue_fe.batch.varying import varying_rows
from fatigue_fe.inputs.errors import AnalysisError, InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.tabled import Tabled
from fatigue_fe.progress import listener
from fatigue_fe.records import Check, Record, check, counted, endless_as_none

LISTED = 20  # worst rows, and failed ones, in the result. The table has them all.
PERCENTILES = (1, 5, 10, 50, 90, 95, 99)


class SweepRow(Record):
    """One of the rows with the shortest lives."""

    row: int
    labels: dict[str, str]
    values: dict[str, float]
    hot_spot_range: float  # the largest toe's
    location: str
    cycles: float | None
    years: float | None
    passed: bool


class FailedRow(Record):
    """A row that has no result, and why."""

    row: int
    cause: str


class FoundInRows(Record):
    """A finding, the number of rows that have it, and what it says of the first."""

    code: str
    rows: int
    overturned: int  # rows that have the life as it stands, and fail by this doubt
    row: int
    sentence: str


class ResultOfRows(Tabled):
    """A result for a table of joints, in which some rows may have none."""

    failed: int  # rows without a result
    invalid: int  # those of them whose input is at fault
    failed_rows: list[FailedRow]

    def exit_code(self) -> int:
        if self.failed:
            return InputError.exit_code if self.invalid else AnalysisError.exit_code
        return super().exit_code()

    def causes_of_failure(self) -> list[str]:
        return [row.cause for row in self.failed_rows]


class SweepResult(ResultOfRows):
    """The result of `sweep`: a summary of the rows, with stresses in MPa.

    Example: result.worst.cycles, result.to_polars()
    """

    command: str = "sweep"
    input: JointCase  # with the varying keys as in the first sound row
    findings: list[FoundInRows]
    keys: list[str]
    labels: list[str]
    seed: int | None
    count: int
    interpolated: int
    solves: int
    error: float | None  # the largest row's
    worst: SweepRow | None
    worst_rows: list[SweepRow]
    cycles_percentiles: dict[str, float | None]
    years_percentiles: dict[str, float | None] | None
    share_missing_life: float | None
    fabrication_limits: list[Check]  # of the worst row


@dataclass(frozen=True)
class Sweep:
    """The result of `sweep`, with every row's life for its report."""

    result: SweepResult
    rows: Rows
    measure: str  # years where the load gives them, or else cycles
    lives: Floats  # of every row; NaN where it failed


class _Tally:
    """Gathers from each batch of rows what the summary needs."""

    def __init__(self, rows: Rows, with_years: bool) -> None:
        self.rows = rows
        self.measure = "years" if with_years else "cycles"
        self.lives = {name: np.full(rows.count, np.nan) for name in ("cycles", self.measure)}
        self.worst: list[SweepRow] = []
        self.failed_rows: list[FailedRow] = []
        self.kinds: Counter[int] = Counter()
        self.findings: dict[str, FoundInRows] = {}
        self.missing = self.interpolated = 0
        self.error = 0.0

    def add(self, batch: Batch, labels: list[tuple[str, ...]]) -> None:
        rows, numbers = self.rows, batch.numbers
        for name, store in self.lives.items():
            store[batch.start : batch.start + batch.count] = numbers[name]
        for place, fault in sorted(batch.faults.items()):
            self.kinds[fault.exit_code] += 1
            if len(self.failed_rows) < LISTED:
                index = batch.start + place
                self.failed_rows.append(FailedRow(row=rows.number(index), cause=rows.cause(index, fault)))
        done = np.flatnonzero(~np.isnan(numbers["cycles"]))
        self.missing += int((~batch.passed[done]).sum())
        self.interpolated += int(batch.interpolated[done].sum())
        self.error = max(self.error, numbers["error"][done].max(initial=0))
        for code, (place, sentence) in batch.sentences.items():
            number = rows.number(batch.start + place)
            known = self.findings.get(code) or FoundInRows(
                code=code, rows=0, overturned=0, row=number, sentence=sentence
            )
            overturned = known.overturned + np.sum(batch.overturned.get(code, 0))
            self.findings[code] = known.changed(rows=known.rows + batch.flags[code].sum(), overturned=overturned)
        shortest = numbers[self.measure][done]
        for place in done[np.lexsort([-numbers["hot_spot_range"][done], shortest])[:LISTED]].tolist():
            index = batch.start + place
            row = SweepRow(
                row=rows.number(index),
                labels=dict(zip(rows.label_names, labels[place], strict=True)),
                values=rows.values(index),
                hot_spot_range=numbers["hot_spot_range"][place],
                location=batch.locations[place],
                cycles=endless_as_none(numbers["cycles"][place]),
                years=endless_as_none(numbers["years"][place]) if "years" in numbers else None,
                passed=bool(batch.passed[place]),
            )
            self.worst.append(row)
        self.worst.sort(key=lambda row: (row.years or row.cycles or np.inf, -row.hot_spot_range))
        del self.worst[LISTED:]

    def percentiles(self, measure: str) -> dict[str, float | None]:
        values = self.lives[measure][~np.isnan(self.lives[measure])]
        found = np.percentile(values, PERCENTILES, method="inverted_cdf") if len(values) else values
        return {str(share): endless_as_none(value) for share, value in zip(PERCENTILES, found, strict=False)}


def in_rows(found: FoundInRows) -> str:
    """Word a finding with the number of rows that have it, unless it is about the whole table."""
    if found.code == OPEN:
        return found.sentence
    return f"In {counted(found.rows, 'row')} ({found.code}). Row {found.row}: {found.sentence}"


def run_sweep(
    source: Source,
    rows: Rows,
    solver: JournalledSolver,
    exact: bool,
    write: Callable[[Batch, list[tuple[str, ...]]], None] | None,
) -> Sweep:
    """Assess every row, hand each batch of them to `write`, and sum them up."""
    varying = varying_rows(source, rows)
    case = varying.case
    sweeper = Sweeper(varying, rows, solver, exact)
    tally = _Tally(rows, case.load.years is not None)
    for batch in sweeper.batches():
        batch_labels = rows.labels[batch.start : batch.start + batch.count] or [()] * batch.count
        if write is not None:
            write(batch, batch_labels)
        tally.add(batch, batch_labels)
        listener.get()("Rows", batch.start + batch.count, rows.count)

    failed = tally.kinds.total()
    done, worst = rows.count - failed, tally.worst[0] if tally.worst else None
    required = done > 0 and case.has_design_check
    findings = list(tally.findings.values())
    warnings = [*rows.warnings, *map(in_rows, findings)]
    limits = []
    if worst is not None:
        worst_case = varying.variant(worst.values)
        limits = worst_case.joint.fabrication_limits(worst_case.shape.eccentricity)
    if failed and done:
        warnings.append(f"The percentiles and shares leave out {counted(failed, 'row')} with no result.")
    checks = []
    if required:
        asked = {"life": case.fatigue.required, "quality": case.quality.required, "class": case.requires_a_class}
        wanted = [word for word, is_asked in asked.items() if is_asked]
        name = f"Rows short of the required {' or '.join(wanted) or 'check'}"
        checks.append(check("rows that fall short", tally.missing, "<=", 0, "rows", "the case", name=name))
    for one in findings:
        if one.overturned:
            name, remedy = (
                f"Rows in doubt: {one.code}",
                one.sentence if one.code == OPEN else f"In row {one.row}: {one.sentence}",
            )
            checks.append(check("rows in doubt", one.overturned, "<=", 0, "rows", "estimate", "", remedy, name))
    if failed:
        checks.append(check("rows without a result", failed, "<=", 0, "rows", "the sweep"))
    result = SweepResult(
        input=case,
        keys=list(rows.columns),
        labels=rows.label_names,
        seed=rows.seed,
        count=rows.count,
        failed=failed,
        invalid=tally.kinds[InputError.exit_code],
        interpolated=tally.interpolated,
        solves=solver.solved,
        error=tally.error if done else None,
        worst=worst,
        worst_rows=tally.worst,
        failed_rows=tally.failed_rows,
        cycles_percentiles=tally.percentiles("cycles"),
        years_percentiles=tally.percentiles("years") if "years" in tally.lives else None,
        share_missing_life=tally.missing / done if required else None,
        fabrication_limits=limits,
        findings=findings,
        not_checked=not_checked(tally.findings),
        tables=varying.service({}).tables,
        warnings=warnings,
        checks=checks,
    )
    return Sweep(result, rows, tally.measure, tally.lives[tally.measure])
