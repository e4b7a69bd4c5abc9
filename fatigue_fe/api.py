"""One function for each command. Each loads only the libraries that it needs."""

from __future__ import annotations

import logging
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from fatigue_fe.given import given_case
from fatigue_fe.inputs.errors import AnalysisError, InputError, blame
from fatigue_fe.inputs.source import CaseLike, Source, as_toml
from fatigue_fe.inputs.tabled import Columns, Frame, as_file, is_table
from fatigue_fe.output import files
from fatigue_fe.output.page import write_report
from fatigue_fe.output.starter import model_of, write_starter
from fatigue_fe.records import Attached, Result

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

CommandT = TypeVar("CommandT", bound=Callable[..., object])
KEPT_TABLE_BYTES = 50e6  # a longer table that is written to `out` is not kept in memory too
ARGUMENTS = {
    "case": "the path of a case file or a result.json, a dict of the same tables, or an earlier result",
    "set": 'keys to change, whole or short, as {"misalignment.angle": 0.5} or {"angle": 0.5}. None removes one',
    "out": "the folder for the result's files. Without it, nothing is written",
    "report": "whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem",
}


def _documented(command: CommandT) -> CommandT:
    """Adds the arguments that the commands share to what help() shows."""
    shared = "".join(f"    {name}: {words}.\n" for name, words in ARGUMENTS.items() if name in command.__annotations__)
    units = "    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.\n"
    command.__doc__ = (command.__doc__ or "").replace("    Example:", f"{shared}\n{units}\n    Example:")
    return command


def default_folder(case: CaseLike) -> Path:
    return Path("results", Path(case).stem if isinstance(case, str | PathLike) else "case")


@dataclass(frozen=True)
class _Output:
    scratch: Path | None
    report: bool
    table: Path  # where the rows go, with or without a folder

    def finish(self, result: Result, text_columns: Sequence[str] = ()) -> Path | None:
        """Write the result, and attach its rows. Gives the folder for a report, if one is wanted."""
        result.input.keep_measures()
        is_kept = self.table.exists() and not (self.scratch and self.table.stat().st_size > KEPT_TABLE_BYTES)
        result._attached = Attached(_sentence, _cell, self.table.read_bytes() if is_kept else None, text_columns)
        if self.scratch:
            (self.scratch / files.RESULT).write_text(files.result_json(result), encoding="utf-8")
        return self.scratch if self.report else None


def _sentence(result: Result) -> str:
    from fatigue_fe.reports.notebook import summary_of

    return summary_of(result).verdict


def _cell(result: Result) -> str:
    from fatigue_fe.reports.notebook import cell

    return cell(result)


def _path(table: Place | Columns | None) -> Path | None:
    return None if table is None else Path(table) if isinstance(table, str | PathLike) else as_file(table)


@contextmanager
def _command(
    name: str, source: Source, case: CaseLike, out: Place | None, report: bool, table: Place | None = None
) -> Iterator[_Output]:
    """Names the case in every error, and publishes the files only if the command ends well."""
    folder = Path(out) if out is not None else default_folder(case) if report else None
    inputs = [Path(source.name), *([Path(table)] if table else []), *source.paths()]
    with blame(source.name), ExitStack() as stack:
        scratch = None if folder is None else stack.enter_context(files.staged(folder, name, report, inputs))
        rows = scratch or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        yield _Output(scratch, report, rows / files.TABLE)


def new(kind: str, file: Place) -> Path:
    """Write a commented starter file of a kind that `fatigue-fe new --help` lists. Never overwrites.

    Its comments give the units.

    Example:
        fatigue_fe.new("butt", "mine.toml")
    """
    write_starter(kind, Path(file))
    return Path(file)


@_documented
def run(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> RunResult:
    """Assess one joint: the stress at its toes and roots, its life, the error, and the remedies if it fails.

    Example:
        result = fatigue_fe.run(fatigue_fe.new("butt", "mine.toml"), set={"angle": 0.5})
        result.life.cycles
    """
    source = given_case(case, set, model_of("joint"))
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


@_documented
def converge(
    case: CaseLike,
    *,
    sizes: Sequence[float] | None = None,
    order: int = 3,
    set: Settings = None,
    out: Place | None = None,
    report: bool = False,
) -> ConvergeResult:
    """Solve on a ladder of meshes. `sizes` are those of the elements at the weld, in mm; `order` is 1 to 4.

    Example:
        result = fatigue_fe.converge(fatigue_fe.new("butt", "mine.toml"), sizes=[4, 2, 1])
        result.hot_spot.limit
    """
    source = given_case(case, set, model_of("joint"))
    with _command("converge", source, case, out, report) as output:
        from fatigue_fe.output.spreadsheets import write_levels
        from fatigue_fe.studies.convergence import study_convergence

        study = study_convergence(source, sizes, order)
        write_levels(output.table, study.result)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.converge import report as page

            write_report(page(study), folder)
    return study.result


@_documented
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
    `component` is as in field.vtu; `mesh` draws the elements; `deformed` magnifies the displacement; and `zoom` is
    weld, notch, all or a site.

    Example:
        result = fatigue_fe.view(fatigue_fe.new("butt", "mine.toml"), save="field.png")
        result.close()
    """
    from fatigue_fe.output.stored import open_run
    from fatigue_fe.output.views import FieldView, picture_format

    if save is not None:
        picture_format(Path(save))
    if isinstance(case, str | PathLike) and (Path(case).is_dir() or Path(case).name in (files.RESULT, files.FIELD)):
        if set:
            raise InputError("is a stored result, which --set cannot change. View the case file instead.", str(case))
        result, field = open_run(Path(case) if Path(case).is_dir() else Path(case).parent)
    elif isinstance(case, Result) and case.command == "crack":
        from fatigue_fe.output.field_files import field_mesh
        from fatigue_fe.studies.crack.study import study_crack

        cracked = study_crack(given_case(case, set, model_of("crack")))
        result, field = cracked.result.model_dump(), field_mesh(cracked.field)
    else:
        from fatigue_fe.assessment.run import assess
        from fatigue_fe.output.field_files import field_mesh

        source = given_case(case, set, model_of("joint"))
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


@_documented
def sweep(
    case: CaseLike,
    *,
    vary: Mapping[str, str | Sequence[float]] | None = None,
    table: Place | Columns | None = None,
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
    """Assess many variants of a joint. Give one of `vary`, `table` and `random`.

    vary: a grid, as {"angle": [0, 0.5]} or {"angle": "0:1:11"}.
    table: a case in each row, with keys as columns: a path, a DataFrame or a dict of columns.
    label: the table's columns that are only labels.
    random: as {"angle": "normal:0:0.3"}, with so many `samples` from that `seed`.
    jobs, scheduler: the number of worker processes, or the address of a Dask scheduler.
    exact: solve every row, and interpolate none.

    The result's to_polars() and to_pandas() give the rows. One that fails does not raise: see `failed_rows`.

    Example:
        result = fatigue_fe.sweep(fatigue_fe.new("butt", "mine.toml"), vary={"angle": [0, 0.3, 0.6]})
        result.to_polars()
    """
    source = given_case(case, set, model_of("joint"))
    table = _path(table)
    with _command("sweep", source, case, out, report, table) as output:
        from fatigue_fe.batch.choice import choose_rows
        from fatigue_fe.batch.journal import JournalledSolver, open_journal
        from fatigue_fe.batch.workers import open_pool
        from fatigue_fe.output.spreadsheets import SweepTable
        from fatigue_fe.studies.sweep import run_sweep

        rows = choose_rows(
            source,
            vary,
            table,
            random,
            samples,
            seed,
            [label] if isinstance(label, str) else label,
        )
        write = SweepTable(output.table, rows).add
        if jobs is not None and scheduler is not None:
            rows.warnings.append("--jobs is not used with --scheduler: the cluster's own workers do the solves.")
        kept = output.scratch and output.scratch.parent / files.JOURNAL
        with open_journal(kept) as journal, open_pool(jobs, scheduler) as pool:
            study = run_sweep(source, rows, JournalledSolver(pool, journal), exact, write)
        if folder := output.finish(study.result, rows.label_names):
            from fatigue_fe.reports.sweep import report as page

            write_report(page(study), folder)
    if kept:  # only now are the files in place
        kept.unlink(missing_ok=True)
    return study.result


@_documented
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
    """The offset in mm and the angle that still give so many `cycles` or `years`, or the case's own required life.

    With `key`, as {"joint.weld.leg": (4, 16)}, the values of that key instead.

    Example:
        result = fatigue_fe.tolerance(fatigue_fe.new("butt", "mine.toml"), cycles=1e6)
        result.angle.max
    """
    source = given_case(case, set, model_of("joint"))
    required = {measure: life for measure, life in (("cycles", cycles), ("years", years)) if life is not None}
    with _command("tolerance", source, case, out, report) as output:
        from fatigue_fe.studies.tolerance import find_tolerance

        result = find_tolerance(source, required, key)
        if folder := output.finish(result):
            from fatigue_fe.reports.tolerance import report as page

            write_report(page(result), folder)
    return result


@_documented
def crack(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> CrackResult:
    """The life that is left to a joint with the crack in its [crack] table, and when to inspect it.

    Example:
        result = fatigue_fe.crack(fatigue_fe.new("crack", "mine.toml"))
        result.life.cycles
    """
    source = given_case(case, set, model_of("joint"))
    with _command("crack", source, case, out, report) as output:
        from fatigue_fe.output.spreadsheets import write_growth
        from fatigue_fe.studies.crack.study import study_crack

        study = study_crack(source)
        write_growth(output.table, study.result)
        if output.scratch:
            from fatigue_fe.output.field_files import write_field_files

            write_field_files(study.field, output.scratch)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.crack import report as page

            write_report(page(study), folder)
    return study.result


@_documented
def inspect(
    case: CaseLike,
    *,
    scan: Place | Columns | None = None,
    pitch: Sequence[float] | None = None,
    exact: bool = False,
    set: Settings = None,
    out: Place | None = None,
    report: bool = False,
) -> InspectResult:
    """A seam's level by ISO 5817, and the nominal range in MPa that it bears for 2e6 cycles. It needs no stress.

    `scan` is a file of the top face, in mm. A matrix of heights needs its `pitch`, across and along the seam.
    `exact` solves every section, also of more than 200.

    Example:
        result = fatigue_fe.inspect(fatigue_fe.new("butt", "mine.toml"))
        result.level
    """
    source = given_case(case, set, model_of("joint"))
    if pitch is not None and not (len(pitch) == 2 and all(0 < step < 1e4 for step in pitch)):
        raise InputError("--pitch needs two lengths in mm, across and along the seam, as in 0.05,1.")
    scan = _path(scan)
    with _command("inspect", source, case, out, report, scan) as output:
        from fatigue_fe.batch.journal import JournalledSolver, open_journal
        from fatigue_fe.batch.workers import open_pool
        from fatigue_fe.output.spreadsheets import write_sections
        from fatigue_fe.studies.inspection.study import inspect_seam

        with open_journal(None) as journal, open_pool() as pool:
            steps = (pitch[0], pitch[1]) if pitch else None
            study = inspect_seam(source, scan, steps, exact, JournalledSolver(pool, journal))
        if study.scanned:
            write_sections(output.table, study.scanned.sections)
        if output.scratch and study.scanned:
            (output.scratch / files.WORST).write_text(as_toml(study.scanned.worst_input), encoding="utf-8")
        if folder := output.finish(study.result):
            from fatigue_fe.reports.inspect import report as page

            write_report(page(study), folder)
    return study.result


@_documented
def export(case: CaseLike, file: Place, *, set: Settings = None) -> Path:
    """Write the joint under load.max as a plane-strain deck for CalculiX or Abaqus. It replaces only a deck of ours.

    Example:
        result = fatigue_fe.export(fatigue_fe.new("butt", "mine.toml"), "deck.inp")
        result.name
    """
    from fatigue_fe.output.deck import write_deck

    source = given_case(case, set, model_of("joint"))
    with blame(source.name):
        write_deck(source, Path(file))
    return Path(file)


@_documented
def life(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> LifeResult:
    """The life from [load] and [fatigue] alone, with no finite element model.

    Example:
        result = fatigue_fe.life(fatigue_fe.new("life", "mine.toml"))
        result.life.cycles
    """
    source = given_case(case, set, model_of("life"))
    with _command("life", source, case, out, report) as output:
        from fatigue_fe.assessment.life import assess_life

        study = assess_life(source)
        if folder := output.finish(study.result):
            from fatigue_fe.reports.life import report as page

            write_report(page(study), folder)
    return study.result


@_documented
def weld_size(
    case: CaseLike | Columns, *, set: Settings = None, out: Place | None = None, report: bool = False
) -> WeldSizeResult:
    """Fillet legs by class rules, from a TOML file or from a table with the same keys as columns.

    Example:
        result = fatigue_fe.weld_size(fatigue_fe.new("weld-size", "mine.toml"))
        result.welds[0].leg
    """
    from fatigue_fe.output.spreadsheets import write_schedule
    from fatigue_fe.welds.schedule import Schedule, read_schedule
    from fatigue_fe.welds.sizing import size_welds

    if isinstance(case, Frame) or (isinstance(case, Mapping) and "weld" not in case and is_table(case)):
        case = as_file(case)
    source, records = read_schedule(case, set)
    with _command("weld size", source, case, out, report) as output:
        result = size_welds(source.parse(Schedule), records)
        write_schedule(output.table, result)
        if folder := output.finish(result, ["name", *result.welds[0].labels]):
            from fatigue_fe.reports.weld_size import report as page

            write_report(page(result), folder)
    return result


@_documented
def weld_check(
    case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False
) -> WeldCheckResult:
    """The static strength of a weld group.

    Example:
        result = fatigue_fe.weld_check(fatigue_fe.new("weld-check", "mine.toml"))
        result.safety_factor
    """
    from fatigue_fe.welds.group_model import GroupCase
    from fatigue_fe.welds.strength import check_group

    source = given_case(case, set, model_of("weld-check"))
    with _command("weld check", source, case, out, report) as output:
        result = check_group(source.parse(GroupCase))
        if folder := output.finish(result):
            from fatigue_fe.reports.weld_check import report as page

            write_report(page(result), folder)
    return result


@_documented
def weld_consumables(
    case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False
) -> ConsumablesResult:
    """A groove's area, and the mass, rods and cost to fill it.

    Example:
        result = fatigue_fe.weld_consumables(fatigue_fe.new("consumables", "mine.toml"))
        result.mass
    """
    from fatigue_fe.welds.consumables import ConsumablesCase, consumables

    source = given_case(case, set, model_of("consumables"))
    with _command("weld consumables", source, case, out, report) as output:
        result = consumables(source.parse(ConsumablesCase))
        if folder := output.finish(result):
            from fatigue_fe.reports.weld_consumables import report as page

            write_report(page(result), folder)
    return result


@_documented
def chock(case: CaseLike, *, set: Settings = None, out: Place | None = None, report: bool = False) -> ChockResult:
    """Check or design a machine's resin chocks and holding-down bolts.

    Example:
        result = fatigue_fe.chock(fatigue_fe.new("chock", "mine.toml"))
        result.bolt.preload
    """
    from fatigue_fe.chocks.approval import approve
    from fatigue_fe.chocks.model import ChockCase

    source = given_case(case, set, model_of("chock"))
    with _command("chock", source, case, out, report) as output:
        result = approve(source.parse(ChockCase))
        if folder := output.finish(result):
            from fatigue_fe.reports.chock import report as page

            write_report(page(result), folder)
    return result
