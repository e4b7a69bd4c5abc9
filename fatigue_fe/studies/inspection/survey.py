"""A survey: an inspector's own sheet of seams, with what to do about each."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.fairing import GapSearch
from fatigue_fe.assessment.verdict.findings import OPEN, open_in_tables
from fatigue_fe.assessment.verdict.nominal_class import nominal_classes
from fatigue_fe.assessment.verdict.not_checked import NO_LOAD, kink_not_judged, not_checked
from fatigue_fe.batch.batches import Batch, Sweeper
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.batch.rows import Rows
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.batch.varying import VaryingCase, varying_rows, with_values
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.loads.model import Load
from fatigue_fe.progress import listener
from fatigue_fe.records import Check, check
from fatigue_fe.studies.inspection.bearing import has_load, required_lives, unloaded
from fatigue_fe.studies.inspection.seams import (
    GAP_NOT_JUDGED,
    Action,
    JudgedSeam,
    SurveyedSeam,
    judge_seams,
    judged_seams,
)
from fatigue_fe.studies.sweep import LISTED, FailedRow, FoundInRows, ResultOfRows, in_rows
from fatigue_fe.tables.naming import Naming

MAX_SEAMS = 50_000
FEW_SEAMS = 12  # are solved before workers would have started
LISTED_SEAMS = 1000  # in the result. The table has them all
HIGHEST_CLASS = 160.0  # MPa, that of a plain plate. With straightening, the solves reach that far
ANGLE, PEAKING = "misalignment.angle", "misalignment.peaking"


class SurveyResult(ResultOfRows):
    """The result of `inspect` with a table: each seam's level, class and action, in mm and MPa.

    Example: result.seams[0].action, result.to_polars()
    """

    command: str = "inspect"
    input: JointCase  # with the table's keys as in the first sound row
    findings: list[FoundInRows]
    keys: list[str]
    labels: list[str]
    count: int
    actions: dict[Action, int]  # the number of seams that have each
    levels: dict[str, int]  # the same. "none" is no level
    seams: list[SurveyedSeam]


@dataclass(frozen=True)
class Survey:
    """The result of a survey, with all its seams and the table that they came from."""

    result: SurveyResult
    seams: list[SurveyedSeam]
    rows: Rows


def read_survey(path: Path, source: Source, naming: Naming | None, most: int = MAX_SEAMS) -> Rows:
    """Read a table of seams, and keep its cells for the list that goes back to its owner."""
    return table_rows(path, source, naming, most, keeps_sheet=True)


def survey_seams(source: Source, rows: Rows, solver: JournalledSolver, exact: bool = False) -> Survey:
    """Grade and judge each row of a table as one seam, and find what to do about those that fail."""
    is_loaded = has_load(source) or any(
        key.split(".")[1] in Load.model_fields for key in rows.columns if key.startswith("load.")
    )
    if not is_loaded and (
        lives := required_lives(source) or " and ".join(key for key in rows.columns if ".required_" in key)
    ):
        raise InputError(f"requires a life, and gives no load. Give one, or remove {lives}.")
    if source.value_of("misalignment.offset_sign") is None:  # a gauge gives no sign
        source = source.changed({"misalignment.offset_sign": "unknown"})
    seams = _Seams(source if is_loaded else unloaded(source), rows, solver, exact)
    found, faults = seams.judged(is_loaded)
    case, tables = seams.varying.case, seams.varying.service({}).tables
    is_open = open_in_tables(tables, case.has_design_check)
    gaps = seams.gaps_to_fair_to({index: one for index, one in found.items() if not one.passed})
    judges_kink = bool(case.fatigue.required) or case.requires_a_class or case.joint.angle_is_design
    listed = []
    for index in range(rows.count):
        labels = dict(zip(rows.label_names, rows.labels[index], strict=True))
        seam = SurveyedSeam(row=rows.number(index), labels=labels, remark=rows.remarks.get(index, ""))
        if index in faults:
            listed.append(seam.changed(cause=rows.cause(index, faults[index])))
            continue
        own = found[index]
        seam = seam.changed(
            values=rows.values(index),
            level=own.level,
            nominal_class=own.nominal_class,
            judged=own.judged if is_loaded else None,
            passed=own.passed,
            findings=[one.finding.code for one in own.findings if one.finding.code not in seams.no_slips],
            **(_action(own, gaps.get(index), judges_kink) if case.has_design_check else {}),
        )
        listed.append(_held_back(seam, case.has_design_check) if is_open.where else seam)
    findings = _findings(listed, found)
    if is_open.where:
        findings.insert(
            0,
            FoundInRows(
                code=OPEN,
                rows=len(found),
                overturned=sum(one.passed for one in found.values()) * case.has_design_check,
                row=rows.number(0),
                sentence=is_open.sentence(),
            ),
        )
    unjudged = [] if judges_kink else seams.kink_not_judged(found)
    result = SurveyResult(
        input=case if is_loaded else case.filled(load=case.load.filled(max=None, min=None)),
        keys=list(rows.columns),
        labels=rows.label_names,
        count=rows.count,
        failed=len(faults),
        invalid=sum(isinstance(one, InputError) for one in faults.values()),
        actions=Counter(one.action for one in listed if one.action),
        levels=Counter(one.level or "none" for one in listed if not one.cause),
        seams=listed[:LISTED_SEAMS],
        failed_rows=[FailedRow(row=one.row, cause=one.cause) for one in listed if one.cause][:LISTED],
        findings=findings,
        warnings=[*rows.warnings, *map(in_rows, findings)],
        not_checked=not_checked(one.code for one in findings) + unjudged + ([] if is_loaded else [NO_LOAD]),
        tables=tables,
        checks=list(_checks(listed, case.has_design_check, is_open.sentence() if is_open.where else "")),
    )
    return Survey(result, listed, rows)


class _Seams:
    """The rows of a survey, solved as they are and with other gaps."""

    def __init__(self, source: Source, rows: Rows, solver: JournalledSolver, exact: bool) -> None:
        self._source, self._rows, self._solver, self._exact = source, rows, solver, exact
        self.varying = varying_rows(source, rows, HIGHEST_CLASS)
        self._sweeper = Sweeper(self.varying, rows, solver, exact)
        self.no_slips = self._sweeper.no_slips

    def judged(self, is_loaded: bool) -> tuple[dict[int, JudgedSeam], dict[int, FatigueError]]:
        """Give each row's seam by its index, and the fault of each row that has none."""
        batch, found = Batch(0, self._rows.count, [], True), dict[int, JudgedSeam]()
        for places, lives in self._sweeper.lives_of(batch):
            found.update(zip(places.tolist(), judged_seams(lives, is_loaded), strict=True))
            listener.get()("Seams", len(found), self._rows.count)
        return dict(sorted(found.items())), batch.faults

    def gaps_to_fair_to(self, failing: Mapping[int, JudgedSeam]) -> dict[int, float | None]:
        """Search the gaps of all these seams side by side, so that each round of solves goes to the workers at once."""
        searches = {
            index: GapSearch(self._faired_case(index), seam.angle, seam.utilisation)
            for index, seam in failing.items()
            if seam.angle and not self.varying.case.joint.angle_is_design and not seam.fails_whatever_its_kink
        }
        while wanted := {index: gap for index, one in searches.items() if (gap := one.next_peaking()) is not None}:
            utilisations = dict.fromkeys(wanted, np.inf)
            for indices, lives in self._faired(wanted):
                utilisations.update(zip(indices, judge_seams(lives).utilisation.tolist(), strict=True))
            for index, peaking in wanted.items():
                searches[index].tell(peaking, utilisations[index])
        return {index: search.fair_to for index, search in searches.items()}

    def kink_not_judged(self, found: Mapping[int, JudgedSeam]) -> list[str]:
        """Name the kinks that no check judges, with what the kink costs the weakest seam that has one."""
        kinked = [index for index, seam in found.items() if seam.angle]
        weakest = min(kinked, key=lambda index: found[index].nominal_class, default=None)
        if weakest is None:
            return []
        straight = [nominal_classes(lives).item() for _, lives in self._faired({weakest: 0.0})]
        share = found[weakest].nominal_class / straight[0] if straight else None
        return [kink_not_judged(share) + (f" in row {self._rows.number(weakest)}" if straight else "")]

    def _faired_case(self, index: int) -> JointCase:
        values = {key: value for key, value in self._rows.values(index).items() if key != ANGLE}
        return with_values(self._source, values | {PEAKING: 0.0}).parse(JointCase)

    def _faired(self, peakings: Mapping[int, float]) -> Iterator[tuple[list[int], Lives]]:
        """Yield groups of these rows by their indices, with their lives when each has its new peaking."""
        indices = np.array(list(peakings))
        columns = {key: column[indices] for key, column in self._rows.columns.items() if key != ANGLE}
        rows = Rows(self._rows.keys, columns | {PEAKING: np.array(list(peakings.values()))})
        varying = VaryingCase(self._source, rows.values(0), covering=HIGHEST_CLASS)
        for places, lives in Sweeper(varying, rows, self._solver, self._exact).lives_of(Batch(0, rows.count, [], True)):
            yield indices[places].tolist(), lives


def _action(seam: JudgedSeam, fair_to: float | None, judges_kink: bool) -> dict[str, object]:
    if seam.passed:
        return {"action": "accept", "reason": GAP_NOT_JUDGED if seam.angle and not judges_kink else ""}
    return {"action": "repair" if fair_to is None else "fair", "fair_to": fair_to, "reason": seam.reason}


def _held_back(seam: SurveyedSeam, is_checked: bool) -> SurveyedSeam:
    """Give a seam as it stands while a part of a table is open: with no life, and not accepted."""
    no_life = {"cycles": 0, "by": OPEN, "utilisation": None}
    judged = seam.judged and seam.judged.changed(
        **no_life, years=seam.judged.years and 0, repeats=seam.judged.repeats and 0
    )
    seam = seam.changed(judged=judged, findings=[OPEN, *seam.findings])
    if is_checked and seam.passed:
        return seam.changed(passed=False, action=None, reason="meets its limits, but is held back")
    return seam


def _findings(listed: Sequence[SurveyedSeam], found: Mapping[int, JudgedSeam]) -> list[FoundInRows]:
    """Count the rows that have each finding, and word it for the first."""
    rows, overturned, first = Counter[str](), Counter[str](), dict[str, FoundInRows]()
    for index, seam in found.items():
        for one in (one for one in seam.findings if one.finding.code in listed[index].findings):
            code = one.finding.code
            rows[code] += 1
            overturned[code] += int(one.overturns[seam.variant])
            if code not in first:
                sentence = one.finding.sentence(seam.variant)
                first[code] = FoundInRows(code=code, rows=0, overturned=0, row=listed[index].row, sentence=sentence)
    return [one.changed(rows=rows[code], overturned=overturned[code]) for code, one in first.items()]


def _checks(seams: Sequence[SurveyedSeam], is_checked: bool, what_is_open: str) -> Iterator[Check]:
    if is_checked:
        failing = sum(one.action in ("fair", "repair") for one in seams)
        yield check("rows that fall short", failing, "<=", 0, "seams", "the case", name="Seams to fair or repair")
    if is_checked and what_is_open:
        yield check("pass in doubt", 1, "<=", 0, "doubts", "this program", "", what_is_open, f"No pass: {OPEN}")
    if failed := sum(bool(one.cause) for one in seams):
        yield check("rows without a result", failed, "<=", 0, "rows", "the survey")
