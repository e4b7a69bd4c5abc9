"""One function for each command. Each loads only the libraries that it needs.

All of them take:
    case    the path of a file, a mapping with the same keys, or the `input` of an earlier result
    set     dotted keys to change, as {"misalignment.angle": 0.5}; None removes a key
    out     the folder for the result's files; without it, nothing is written
    report  whether to add pictures and report.html; without `out` they go to results/<file stem>
"""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatigue_fe.inputs.errors import AnalysisError, InputError, blame
from fatigue_fe.inputs.source import CaseLike, Source, as_toml, read_source
from fatigue_fe.output import files
from fatigue_fe.output.page import write_report
from fatigue_fe.output.starter import write_starter
from fatigue_fe.records import Result

if TYPE_CHECKING:
    from pyvista import Plotter

    from fatigue_fe.assessment.life import LifeResult
    from fatigue_fe.assessment.run import RunResult
    from fatigue_fe.chocks.result import ChockResult
    from fatigue_fe.studies.convergence import ConvergeResult
    from fatigue_fe.studies.crack.study import CrackResult
    from fatigue_fe.studies.inspection.records import InspectResult
    from fatigue_fe.studies.sweep import SweepResult
    from fatigue_fe.studies.tolerance import ToleranceResult
    from fatigue_fe.welds.consumables import ConsumablesResult
    from fatigue_fe.welds.sizing import WeldSizeResult
    from fatigue_fe.welds.strength import WeldCheckResult

Place = str | PathLike[str]
Settings = Mapping[str, Any] | None

__all__ = ["AnalysisError", "InputError"]  # handed on to the package's own list


def default_folder(case: CaseLike) -> Path:
    return Path("results", Path(case).stem if isinstance(case, str | PathLike) else "case")


@dataclass(frozen=True)
class _Output:
    scratch: Path | None
    report: bool

    def finish(self, result: Result) -> Path | None:
        """Write the result. Gives the folder for a report, if one is wanted."""
        if self.scratch:
            (self.scratch / files.RESULT).write_text(files.result_json(result), encoding="utf-8")
        return self.scratch if self.report else None


@contextmanager
def _command(
    name: str, source: Source, case: CaseLike, out: Place | None, report: bool, table: Place | None = None
) -> Iterator[_Output]:
    """Names the case in every error, and publishes the files only if the command ends well."""
    folder = Path(out) if out is not None else default_folder(case) if report else None
    inputs = [Path(source.name), *([Path(table)] if table else []), *source.paths()]
    with blame(source.name), nullcontext() if folder is None else files.staged(folder, name, report, inputs) as scratch:
        yield _Output(scratch, report)


def new(kind: str, file: Place) -> Path:
    """Write a commented starter file of a kind that `fatigue-fe new --help` lists. Never overwrites."""
    write_starter(kind, Path(file))
    return Path(file)


def run(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> RunResult:
    """Assess one joint: the stress at its toes and roots, its life, the error, and the remedies if it fails."""
    source = read_source(case, set)
    with _command("run", source, case, out, report) as output:
        from fatigue_fe.assessment.remedies import with_remedies
        from fatigue_fe.assessment.run import assess

        assessment = with_remedies(source, assess(source))
        if output.scratch:
            from fatigue_fe.output.field_files import write_field_files

            write_field_files(assessment.field, output.scratch)
        if folder := output.finish(assessment.result):
            from fatigue_fe.reports.run import report as page

            write_report(page(assessment), folder)
    return assessment.result


def converge(
    case: CaseLike,
    *,
    sizes: Sequence[float] | None = None,
    order: int = 3,
    set: Settings = None,
    out: Place | None = None,
    report: bool = False,
) -> ConvergeResult:
    """Solve on a ladder of meshes. `sizes` are those of the elements at the weld, in mm; `order` is 1 to 4."""
    source = read_source(case, set)
    with _command("converge", source, case, out, report) as output:
        from fatigue_fe.output.spreadsheets import write_levels
        from fatigue_fe.studies.convergence import study_convergence

        study = study_convergence(source, sizes, order)
        if output.scratch:
            write_levels(output.scratch / files.TABLE, study.result)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.converge import report as page

            write_report(page(study), folder)
    return study.result


def view(
    case: CaseLike,
    *,
    save: Place | None = None,
    component: str = "stress_xx",
    mesh: bool = False,
    deformed: bool = False,
    zoom: str | None = None,
    set: Settings = None,
) -> Plotter:
    """The stress field of a case, or of the folder of a stored result, as a PyVista plotter.

    Call its `show()` for a window or a notebook cell. Its first mesh is the field. `save` writes a picture.
    """
    from fatigue_fe.output.stored import open_run
    from fatigue_fe.output.views import FieldView, picture_format

    if save is not None:
        picture_format(Path(save))
    if isinstance(case, str | PathLike) and (Path(case).is_dir() or Path(case).name in (files.RESULT, files.FIELD)):
        if set:
            raise InputError("is a stored result, which --set cannot change. View the case file instead.", str(case))
        result, field = open_run(Path(case) if Path(case).is_dir() else Path(case).parent)
    else:
        from fatigue_fe.assessment.run import assess
        from fatigue_fe.output.field_files import field_mesh

        source = read_source(case, set)
        with blame(source.name):
            assessment = assess(source)
        if assessment.result.input.crack:
            logging.getLogger("fatigue_fe").warning(
                "This view leaves the crack out. View the result of `crack` for it."
            )
        result, field = assessment.result.model_dump(), field_mesh(assessment.field)
    shown = FieldView(result, field, component, mesh, deformed, zoom, off_screen=save is not None)
    if save is not None:
        shown.save(Path(save))
    return shown.plotter


def sweep(
    case: CaseLike,
    *,
    vary: Mapping[str, str | Sequence[float]] | None = None,
    table: Place | None = None,
    label: Sequence[str] = (),
    random: Mapping[str, str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    exact: bool = False,
    scheduler: str | None = None,
    set: Settings = None,
    out: Place | None = None,
    report: bool = False,
) -> SweepResult:
    """Assess many variants of a joint. Give one of `vary`, `table` and `random`. The rows go to table.csv in `out`.

    `label` names the table's columns that are only labels.
    A row that fails does not raise: see `failed` and `failed_rows` in the result.
    """
    source = read_source(case, set)
    with _command("sweep", source, case, out, report, table) as output:
        from fatigue_fe.batch.choice import choose_rows
        from fatigue_fe.batch.journal import Solver, open_journal
        from fatigue_fe.batch.workers import open_pool
        from fatigue_fe.output.spreadsheets import SweepTable
        from fatigue_fe.studies.sweep import run_sweep

        rows = choose_rows(
            source,
            vary,
            None if table is None else Path(table),
            random,
            samples,
            seed,
            [label] if isinstance(label, str) else label,
        )
        write = SweepTable(output.scratch / files.TABLE, rows).add if output.scratch else None
        if jobs is not None and scheduler is not None:
            rows.warnings.append("--jobs is not used with --scheduler: the cluster's own workers do the solves.")
        kept = output.scratch and output.scratch.parent / files.JOURNAL
        with open_journal(kept) as journal, open_pool(jobs, scheduler) as pool:
            study = run_sweep(source, rows, Solver(pool, journal), exact, write)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.sweep import report as page

            write_report(page(study), folder)
    if kept:  # only now are the files in place
        kept.unlink(missing_ok=True)
    return study.result


def tolerance(
    case: CaseLike,
    *,
    cycles: float | None = None,
    years: float | None = None,
    key: Mapping[str, str | Sequence[float]] | None = None,
    set: Settings = None,
    out: Place | None = None,
    report: bool = False,
) -> ToleranceResult:
    """The eccentricity and angle that still give this life, or the case's own required life.

    With `key`, as {"joint.weld.leg": (4, 16)}, the values of that key instead.
    """
    source = read_source(case, set)
    required = {measure: life for measure, life in (("cycles", cycles), ("years", years)) if life is not None}
    with _command("tolerance", source, case, out, report) as output:
        from fatigue_fe.studies.tolerance import find_tolerance

        result = find_tolerance(source, required, key)
        if folder := output.finish(result):
            from fatigue_fe.reports.tolerance import report as page

            write_report(page(result), folder)
    return result


def crack(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> CrackResult:
    """The life that is left to a joint with the crack in its [crack] table, and when to inspect it."""
    source = read_source(case, set)
    with _command("crack", source, case, out, report) as output:
        from fatigue_fe.studies.crack.study import study_crack

        study = study_crack(source)
        if output.scratch:
            from fatigue_fe.output.field_files import write_field_files
            from fatigue_fe.output.spreadsheets import write_growth

            write_field_files(study.field, output.scratch)
            write_growth(output.scratch / files.TABLE, study.result)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.crack import report as page

            write_report(page(study), folder)
    return study.result


def inspect(
    case: CaseLike,
    *,
    scan: Place | None = None,
    pitch: Sequence[float] | None = None,
    exact: bool = False,
    set: Settings = None,
    out: Place | None = None,
    report: bool = False,
) -> InspectResult:
    """A seam's level by ISO 5817, and the nominal range in MPa that it bears for 2e6 cycles. It needs no stress.

    `scan` is a file of the top face, in mm. A matrix of heights needs its `pitch`, across and along the seam.
    `exact` solves every section, also of more than 200.
    """
    source = read_source(case, set)
    if pitch is not None and not (len(pitch) == 2 and all(0 < step < 1e4 for step in pitch)):
        raise InputError("--pitch needs two lengths in mm, across and along the seam, as in 0.05,1.")
    with _command("inspect", source, case, out, report, scan) as output:
        from fatigue_fe.batch.journal import Solver, open_journal
        from fatigue_fe.batch.workers import open_pool
        from fatigue_fe.output.spreadsheets import write_sections
        from fatigue_fe.studies.inspection.study import inspect_seam

        with open_journal(None) as journal, open_pool() as pool:
            steps = (pitch[0], pitch[1]) if pitch else None
            study = inspect_seam(source, None if scan is None else Path(scan), steps, exact, Solver(pool, journal))
        if output.scratch and study.scanned:
            write_sections(output.scratch / files.TABLE, study.scanned.sections)
            (output.scratch / files.WORST).write_text(as_toml(study.scanned.worst_input), encoding="utf-8")
        if folder := output.finish(study.result):
            from fatigue_fe.reports.inspect import report as page

            write_report(page(study), folder)
    return study.result


def export(case: CaseLike, file: Place, *, set: Settings = None) -> Path:
    """Write the joint under load.max as a plane-strain deck for CalculiX or Abaqus. It replaces only a deck of ours."""
    from fatigue_fe.output.deck import write_deck

    source = read_source(case, set)
    with blame(source.name):
        write_deck(source, Path(file))
    return Path(file)


def life(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> LifeResult:
    """The life from [load] and [fatigue] alone, with no finite element model."""
    source = read_source(case, set)
    with _command("life", source, case, out, report) as output:
        from fatigue_fe.assessment.life import assess_life

        study = assess_life(source)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.life import report as page

            write_report(page(study), folder)
    return study.result


def weld_size(
    case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False
) -> WeldSizeResult:
    """Fillet legs by class rules, from a TOML file or from a table with the same keys as columns."""
    from fatigue_fe.output.spreadsheets import write_schedule
    from fatigue_fe.welds.schedule import Schedule, read_schedule
    from fatigue_fe.welds.sizing import size_welds

    source, records = read_schedule(case, set)
    with _command("weld size", source, case, out, report) as output:
        result = size_welds(source.parse(Schedule), records)
        if output.scratch:
            write_schedule(output.scratch / files.TABLE, result)
        if folder := output.finish(result):
            from fatigue_fe.reports.weld_size import report as page

            write_report(page(result), folder)
    return result


def weld_check(
    case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False
) -> WeldCheckResult:
    """The static strength of a weld group."""
    from fatigue_fe.welds.group_model import GroupCase
    from fatigue_fe.welds.strength import check_group

    source = read_source(case, set)
    with _command("weld check", source, case, out, report) as output:
        result = check_group(source.parse(GroupCase))
        if folder := output.finish(result):
            from fatigue_fe.reports.weld_check import report as page

            write_report(page(result), folder)
    return result


def weld_consumables(
    case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False
) -> ConsumablesResult:
    """A groove's area, and the mass, rods and cost to fill it."""
    from fatigue_fe.welds.consumables import ConsumablesCase, consumables

    source = read_source(case, set)
    with _command("weld consumables", source, case, out, report) as output:
        result = consumables(source.parse(ConsumablesCase))
        if folder := output.finish(result):
            from fatigue_fe.reports.weld_consumables import report as page

            write_report(page(result), folder)
    return result


def chock(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> ChockResult:
    """Check or design a machine's resin chocks and holding-down bolts."""
    from fatigue_fe.chocks.approval import approve
    from fatigue_fe.chocks.model import ChockCase

    source = read_source(case, set)
    with _command("chock", source, case, out, report) as output:
        result = approve(source.parse(ChockCase))
        if folder := output.finish(result):
            from fatigue_fe.reports.chock import report as page

            write_report(page(result), folder)
    return result
