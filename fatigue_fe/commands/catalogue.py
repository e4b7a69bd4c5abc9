"""Every command that gives a result: its case, its study, its words, its files and its starter."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatigue_fe.commands.record import Command, Output, Parts, Studied
from fatigue_fe.inputs.source import Source, as_toml
from fatigue_fe.output.files import FIELD, JOURNAL, MESH, TABLE, WORKBOOK, WORST
from fatigue_fe.output.summary import Summary
from fatigue_fe.records import Result

if TYPE_CHECKING:
    from fatigue_fe import results
    from fatigue_fe.batch.rows import Rows, Values
    from fatigue_fe.profiles.scan import ScanOptions
    from fatigue_fe.tables.naming import Naming
    from fatigue_fe.tables.sections import Records


def _run() -> Parts[results.RunResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.assessment.remedies import with_remedies
    from fatigue_fe.assessment.run import assess
    from fatigue_fe.output.field_files import write_field_files
    from fatigue_fe.reports import run

    def study(source: Source, output: Output) -> Studied[results.RunResult]:
        found = with_remedies(source, assess(source))
        if output.folder:
            write_field_files(found.field, output.folder)
        return Studied(found.result, partial(run.report, found))

    return Parts(JointCase, study, run.summary, run.picture)


def _converge() -> Parts[results.ConvergeResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.output.spreadsheets import write_levels
    from fatigue_fe.reports import converge
    from fatigue_fe.studies.convergence import study_convergence

    def study(source: Source, output: Output, sizes: list[float] | None, order: int) -> Studied[results.ConvergeResult]:
        found = study_convergence(source, sizes, order)
        write_levels(output.table, found.result)
        return Studied(found.result, partial(converge.report, found))

    return Parts(JointCase, study, converge.summary, converge.convergence_picture)


def _sweep() -> Parts[results.SweepResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.batch.journal import open_solver
    from fatigue_fe.output.spreadsheets import SweepTable
    from fatigue_fe.reports import sweep
    from fatigue_fe.studies.sweep import run_sweep

    def study(
        source: Source, output: Output, rows: Rows, exact: bool, jobs: int | None = None, scheduler: str | None = None
    ) -> Studied[results.SweepResult]:
        if jobs is not None and scheduler is not None:
            rows.warnings.append("--jobs is not used with --scheduler: the cluster's own workers do the solves.")
        journal = output.folder and output.folder.parent / JOURNAL
        with open_solver(journal, jobs, scheduler) as solver:
            found = run_sweep(source, rows, solver, exact, SweepTable(output.table, rows).add)
        texts = [name for name in rows.label_names if name not in rows.numeric_labels]
        return Studied(found.result, partial(sweep.report, found), texts, journal)

    return Parts(JointCase, study, sweep.summary, sweep.picture)


def _tolerance() -> Parts[results.ToleranceResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.reports import tolerance
    from fatigue_fe.studies.tolerance import find_tolerance

    def study(
        source: Source, _: Output, required: Mapping[str, float], key: Mapping[str, Values] | None, offset: float | None
    ) -> Studied[results.ToleranceResult]:
        result = find_tolerance(source, required, key, offset)
        return Studied(result, partial(tolerance.report, result))

    return Parts(JointCase, study, tolerance.summary, tolerance.picture)


def _crack() -> Parts[results.CrackResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.output.field_files import write_field_files
    from fatigue_fe.output.spreadsheets import write_growth
    from fatigue_fe.reports import crack
    from fatigue_fe.studies.crack.study import study_crack

    def study(source: Source, output: Output) -> Studied[results.CrackResult]:
        found = study_crack(source)
        write_growth(output.table, found.result)
        if output.folder:
            write_field_files(found.field, output.folder)
        return Studied(found.result, partial(crack.report, found))

    return Parts(JointCase, study, crack.summary, crack.picture)


def _inspect() -> Parts[results.InspectResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.output.spreadsheets import write_sections
    from fatigue_fe.reports import inspect
    from fatigue_fe.studies.inspection.study import inspect_scan, inspect_seam

    def study(
        source: Source,
        output: Output,
        scan: Path | None = None,
        options: ScanOptions | None = None,
        exact: bool = False,
    ) -> Studied[results.InspectResult]:
        found = inspect_scan(source, scan, options, exact) if scan and options else inspect_seam(source)
        if found.scanned:
            write_sections(output.table, found.scanned.sections)
        if found.worst_case and output.folder:
            (output.folder / WORST).write_text(as_toml(found.worst_case), encoding="utf-8")
        return Studied(found.result, partial(inspect.report, found))

    return Parts(JointCase, study, inspect.summary, inspect.picture)


def _survey() -> Parts[results.SurveyResult]:
    from fatigue_fe.assessment.case import JointCase
    from fatigue_fe.batch.journal import open_solver
    from fatigue_fe.output.survey_sheets import write_survey, write_survey_workbook
    from fatigue_fe.reports import survey
    from fatigue_fe.studies.inspection.survey import FEW_SEAMS, read_survey, survey_seams

    def study(
        source: Source, output: Output, table: Path, naming: Naming, exact: bool, with_workbook: bool
    ) -> Studied[results.SurveyResult]:
        journal = output.folder and output.folder.parent / JOURNAL
        rows = read_survey(table, source, naming)
        with open_solver(journal, at_first_here=rows.count <= FEW_SEAMS) as solver:
            found = survey_seams(source, rows, solver, exact)
        write_survey(output.table, found)
        if with_workbook and output.folder:
            write_survey_workbook(output.folder / WORKBOOK, found)
        texts = [name for name in found.rows.label_names if name not in found.rows.numeric_labels]
        return Studied(found.result, partial(survey.report, found.result), texts, journal)

    return Parts(JointCase, study, survey.summary)


def _life() -> Parts[results.LifeResult]:
    from fatigue_fe.assessment.life import LifeCase, assess_life
    from fatigue_fe.reports import life

    def study(source: Source, _: Output) -> Studied[results.LifeResult]:
        found = assess_life(source)
        return Studied(found.result, partial(life.report, found))

    return Parts(LifeCase, study, life.summary)


def _weld_size() -> Parts[results.WeldSizeResult]:
    from fatigue_fe.output.spreadsheets import write_schedule
    from fatigue_fe.reports import weld_size
    from fatigue_fe.welds.sizing import Schedule, size_welds

    def study(source: Source, output: Output, records: Records | None) -> Studied[results.WeldSizeResult]:
        result = size_welds(source.parse(Schedule), records)
        write_schedule(output.table, result)
        texts = [name for name in result.welds[0].labels if records and name not in records.numeric_labels]
        return Studied(result, partial(weld_size.report, result), ["name", *texts])

    return Parts(Schedule, study, weld_size.summary)


def _weld_check() -> Parts[results.WeldCheckResult]:
    from fatigue_fe.reports.weld_check import group_picture, report, summary
    from fatigue_fe.welds.strength import GroupCase, check_group

    return Parts.of_formulas(GroupCase, check_group, summary, report, group_picture)


def _weld_consumables() -> Parts[results.ConsumablesResult]:
    from fatigue_fe.reports.weld_consumables import groove_picture, report, summary
    from fatigue_fe.welds.consumables import ConsumablesCase, consumables

    return Parts.of_formulas(ConsumablesCase, consumables, summary, report, groove_picture)


def _chock() -> Parts[results.ChockResult]:
    from fatigue_fe.chocks.approval import ChockCase, approve
    from fatigue_fe.reports.chock import plan_picture, report, summary

    return Parts.of_formulas(ChockCase, approve, summary, report, plan_picture)


OF_LIFE = ("sn-curve", "damage", "waves", "headings")
OF_JOINT = ("joint", "field", "notch", "surface", "heights", *OF_LIFE)

RUN = Command("run", _run, (FIELD, MESH), (*OF_JOINT, "response"), table="joint")
CONVERGE = Command("converge", _converge, (TABLE,), (*OF_JOINT, "convergence"))
SWEEP = Command("sweep", _sweep, (TABLE,), ("map", "lives"))
TOLERANCE = Command("tolerance", _tolerance, (), ("tolerance",))
CRACK = Command("crack", _crack, (FIELD, MESH, TABLE), ("joint", "growth", "tip", "diagram", "tolerable"), "crack")
INSPECT = Command(
    "inspect", _inspect, (TABLE, WORST), (*OF_JOINT, "seam", "measures", "section"), beside_report=(WORKBOOK,)
)
SURVEY = Command(INSPECT.name, _survey)  # which is `inspect` with a table
LIFE = Command("life", _life, (), OF_LIFE, "life")
WELD_SIZE = Command("weld size", _weld_size, (TABLE,), (), "weld-size", "weld")
WELD_CHECK = Command("weld check", _weld_check, (), ("group",), "weld-check", "group")
WELD_CONSUMABLES = Command("weld consumables", _weld_consumables, (), ("groove",), "consumables", "groove")
CHOCK = Command("chock", _chock, (), ("plan", "shares"), "chock", "chocks")

_ALL = (RUN, CONVERGE, SWEEP, TOLERANCE, CRACK, INSPECT, LIFE, WELD_SIZE, WELD_CHECK, WELD_CONSUMABLES, CHOCK)
COMMANDS: dict[str, Command[Any]] = {command.name: command for command in _ALL}


def command_for(result: Result) -> Command[Any]:
    """Find the command that gave a result."""
    return SURVEY if "seams" in type(result).model_fields else COMMANDS[result.command]


def summary_of(result: Result) -> Summary:
    """Give what any command's result says, in words and small tables."""
    return command_for(result).parts().summary(result)
