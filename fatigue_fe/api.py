"""One function for each command. Each loads only the libraries that it needs."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatigue_fe.commands import catalogue
from fatigue_fe.commands.given import given_case
from fatigue_fe.commands.perform import default_folder, perform
from fatigue_fe.commands.record import Command, ResultT
from fatigue_fe.commands.starters import model_of, write_starter
from fatigue_fe.inputs.errors import AnalysisError, InputError, blame  # noqa: F401 - the package hands both on
from fatigue_fe.inputs.held import Columns, Frame, hold, is_table
from fatigue_fe.inputs.source import CaseLike
from fatigue_fe.output import files
from fatigue_fe.records import Result

if TYPE_CHECKING:
    from pyvista import Plotter

    from fatigue_fe import results

PathText = str | PathLike[str]
Settings = Mapping[str, Any] | None


def _folder(case: CaseLike, out: PathText | None, report: bool) -> Path | None:
    if out is not None:
        return Path(out)
    return default_folder(case) if report else None


def _perform(
    command: Command[ResultT], case: CaseLike, set: Settings, out: PathText | None, report: bool, **options: Any
) -> ResultT:
    source = given_case(case, set, command.parts().model)
    return perform(command, source, _folder(case, out, report), report, **options).result


@contextmanager
def _as_path(table: PathText | Columns | None) -> Iterator[Path | None]:
    """Give a table's path. One in memory has a name that stands for a path until the block ends."""
    if table is None or isinstance(table, str | PathLike):
        yield None if table is None else Path(table)
    else:
        held = hold(table)
        yield held.path


def new(kind: str, file: PathText) -> Path:
    """Write a starter file, whose comments explain each key and give its unit.

    Args:
        kind: One of those that `fatigue-fe new --help` lists, such as "butt".
        file: Where to write it. An existing file is never overwritten.

    Returns:
        The path of the file.

    Example:
        fatigue_fe.new("butt", "mine.toml")
    """
    write_starter(kind, Path(file))
    return Path(file)


def run(
    case: CaseLike, *, set: Settings = None, out: PathText | None = None, report: bool = False
) -> results.RunResult:
    """Assess one joint: the stress at its toes and roots, its life, the error, and the remedies if it fails.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The stresses at each site, the life, the findings and the checks. `passed` is the verdict.

    Example:
        result = fatigue_fe.run(fatigue_fe.new("butt", "mine.toml"), set={"angle": 0.5})
        result.life.cycles
    """
    return _perform(catalogue.RUN, case, set, out, report)


def converge(
    case: CaseLike,
    *,
    sizes: Sequence[float] | None = None,
    order: int = 3,
    set: Settings = None,
    out: PathText | None = None,
    report: bool = False,
) -> results.ConvergeResult:
    """Solve a joint on finer and finer meshes, to show whether its stresses converge.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        sizes: The sizes of the elements at the weld, in mm. By default there are four nested meshes.
        order: The order of the elements, from 1 to 4.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The stresses on each mesh, and the limits that they converge to.

    Example:
        result = fatigue_fe.converge(fatigue_fe.new("butt", "mine.toml"), sizes=[4, 2, 1])
        result.hot_spot.limit
    """
    return _perform(catalogue.CONVERGE, case, set, out, report, sizes=sizes, order=order)


def view(
    case: CaseLike,
    *,
    save: PathText | None = None,
    component: str = "stress_xx",
    mesh: bool = False,
    deformed: bool = False,
    zoom: str | None = None,
    set: Settings = None,
) -> Plotter:
    """Draw the stress field of a joint with PyVista.

    Args:
        case: A case, as for `run`, or the folder of a stored result of `run` or `crack`.
        save: The path of a picture to write.
        component: stress_xx, stress_yy, stress_xy, stress_zz, von_mises or max_principal.
        mesh: Whether to draw the elements.
        deformed: Whether to magnify the displacement.
        zoom: "weld", "notch", "all", or a site such as "top_left".
        set: Keys to change, as for `run`.

    Returns:
        A plotter. Call its `show()` for a window or a notebook cell. Its first mesh is the field.

    Example:
        result = fatigue_fe.view(fatigue_fe.new("butt", "mine.toml"), save="field.png")
        result.close()
    """
    from fatigue_fe.assessment.run import assess
    from fatigue_fe.output.field_files import field_mesh
    from fatigue_fe.output.stored import open_run
    from fatigue_fe.output.views import FieldView, picture_format
    from fatigue_fe.studies.crack.study import study_crack

    if save is not None:
        picture_format(Path(save))
    if isinstance(case, str | PathLike) and (Path(case).is_dir() or Path(case).name in (files.RESULT, files.FIELD)):
        if set:
            raise InputError("is a stored result, which --set cannot change. View the case file instead.", str(case))
        result, field = open_run(Path(case) if Path(case).is_dir() else Path(case).parent)
    else:
        source, is_crack = (
            given_case(case, set, model_of("joint")),
            isinstance(case, Result) and case.command == "crack",
        )
        with blame(source.name):
            found = study_crack(source) if is_crack else assess(source)
        if found.result.input.crack and not is_crack:
            advice = "This view leaves the crack out. View the result of `crack` for it."
            logging.getLogger("fatigue_fe").warning(advice)
        result, field = found.result.model_dump(), field_mesh(found.field)
    shown = FieldView(result, field, component, mesh, deformed, zoom, off_screen=save is not None)
    if save is not None:
        shown.save(Path(save))
    return shown.plotter


def sweep(
    case: CaseLike,
    *,
    vary: Mapping[str, str | Sequence[float]] | None = None,
    table: PathText | Columns | None = None,
    columns: Mapping[str, str] | None = None,
    label: Sequence[str] = (),
    random: Mapping[str, str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    exact: bool = False,
    scheduler: str | None = None,
    set: Settings = None,
    out: PathText | None = None,
    report: bool = False,
) -> results.SweepResult:
    """Assess many variants of a joint. Give one of `vary`, `table` and `random`.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        vary: A grid of values, as {"angle": [0, 0.5]} or {"angle": "0:1:11"}.
        table: A case in each row, with keys as columns: a path, a DataFrame or a dict of columns.
        columns: What some of its columns are, as {"Gap": "-peaking"}. A minus turns the sign.
        label: The table's columns that are only labels.
        random: Distributions to draw from, as {"angle": "normal:0:0.3"}.
        samples: How many joints to draw; 1000 by default.
        seed: The seed of those draws; 0 by default.
        jobs: The number of worker processes; by default one for each core.
        exact: Whether to solve every row, and interpolate none.
        scheduler: The address of a Dask scheduler, whose workers then do the solves.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        A summary of the rows. Its `to_polars()` and `to_pandas()` give the rows themselves. A row with no result does
        not raise an error: it is listed in `failed_rows`.

    Example:
        result = fatigue_fe.sweep(fatigue_fe.new("butt", "mine.toml"), vary={"angle": [0, 0.3, 0.6]})
        result.to_polars()
    """
    from fatigue_fe.batch.choice import choose_rows
    from fatigue_fe.tables.naming import Naming

    source = given_case(case, set, model_of("joint"))
    with blame(source.name), _as_path(table) as path:
        rows = choose_rows(source, vary, path, random, samples, seed, Naming.of(columns, label))
    options = {"rows": rows, "exact": exact, "jobs": jobs, "scheduler": scheduler}
    return perform(catalogue.SWEEP, source, _folder(case, out, report), report, [path], **options).result


def tolerance(
    case: CaseLike,
    *,
    cycles: float | None = None,
    years: float | None = None,
    key: Mapping[str, str | Sequence[float]] | None = None,
    offset: float | None = None,
    set: Settings = None,
    out: PathText | None = None,
    report: bool = False,
) -> results.ToleranceResult:
    """Find the offset and the angle, or the values of any one key, at which a joint still has its required life.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        cycles: The required life in cycles. By default the case's own required life is used.
        years: The required life in years, if the case has load.years.
        key: One key to search in place of the misalignment, with its span, as {"joint.weld.leg": (4, 16)}.
        offset: The limit on the offset that the drawing will have, in mm. The result then gives the gap that is left.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        A limit on the offset and one on the gap that hold together, and the whole region of the pairs that pass.

    Example:
        result = fatigue_fe.tolerance(fatigue_fe.new("butt", "mine.toml"), cycles=1e6)
        result.drawing
    """
    required = {measure: life for measure, life in (("cycles", cycles), ("years", years)) if life is not None}
    return _perform(catalogue.TOLERANCE, case, set, out, report, required=required, key=key, offset=offset)


def crack(
    case: CaseLike, *, set: Settings = None, out: PathText | None = None, report: bool = False
) -> results.CrackResult:
    """Grow the crack in a case's [crack] table, to find the life that is left and when to inspect.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The remaining life, the inspection interval and the growth. With [fracture], also whether the plate breaks.

    Example:
        result = fatigue_fe.crack(fatigue_fe.new("crack", "mine.toml"))
        result.life.cycles
    """
    return _perform(catalogue.CRACK, case, set, out, report)


def inspect(
    case: CaseLike,
    *,
    table: PathText | Columns | None = None,
    scan: PathText | Columns | None = None,
    pitch: Sequence[float] | None = None,
    z_is: str | None = None,
    columns: Mapping[str, str] | None = None,
    label: Sequence[str] = (),
    exact: bool = False,
    set: Settings = None,
    out: PathText | None = None,
    report: bool = False,
) -> results.InspectResult | results.SurveyResult:
    """Grade a seam by ISO 5817, and find the nominal stress range that it bears for 2e6 cycles. It needs no load.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        table: A survey, with a seam in each row: a path, a DataFrame or a dict of columns.
        scan: A scan of the top face, in mm: a path, a DataFrame or a dict of columns.
        pitch: For a matrix of heights, the distances between its points, across and along the seam.
        z_is: "distance" if the scan holds distances from the sensor, or "height". It is needed where the weld looks
            like a groove.
        columns: What some columns are, as {"Gap": "-peaking"} in a survey or {"Range": "-z"} in a scan. A minus turns
            the sign.
        label: The columns that are only labels.
        exact: Whether to solve every section of a scan, or every seam of a survey, however many there are.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html, and for a survey survey.xlsx. Without `out`, they go to
            results/ and the file's stem.

    Returns:
        The level, each measure's grade, and the stress range. If the case has a load, also all that `run` gives.
        For a survey, each seam's level and class, and whether to accept, fair or repair it.

    Example:
        result = fatigue_fe.inspect(fatigue_fe.new("butt", "mine.toml"))
        result.level
    """
    from fatigue_fe.tables.naming import Naming

    naming = Naming.of(columns, label)
    if scan is not None and table is not None:
        raise InputError("--scan is one seam, and --table is many. Give one of them.")
    if scan is None and (pitch is not None or z_is):
        raise InputError("--pitch and --z-is belong to --scan. Remove them.")
    if table is not None:
        with _as_path(table) as path:
            options = {"table": path, "naming": naming, "exact": exact, "with_workbook": report}
            return _perform(catalogue.SURVEY, case, set, out, report, tables=[path], **options)
    if scan is None and (naming or exact):
        raise InputError("--exact, --column and --label belong to --scan or --table. Remove them.")
    from fatigue_fe.profiles.scan import ScanOptions

    with _as_path(scan) as path:
        of_scan = {"scan": path, "options": ScanOptions.of(pitch, z_is, naming), "exact": exact}
        return _perform(catalogue.INSPECT, case, set, out, report, tables=[path], **of_scan)


def export(case: CaseLike, file: PathText, *, set: Settings = None) -> Path:
    """Write the joint under load.max as an input deck for CalculiX or Abaqus.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        file: The deck's path, which ends in .inp. Only an unchanged deck of ours is ever replaced.
        set: Keys to change, as for `run`.

    Returns:
        The path of the deck.

    Example:
        result = fatigue_fe.export(fatigue_fe.new("butt", "mine.toml"), "deck.inp")
        result.name
    """
    from fatigue_fe.output.deck import write_deck

    source = given_case(case, set, model_of("joint"))
    with blame(source.name):
        write_deck(source, Path(file))
    return Path(file)


def life(
    case: CaseLike, *, set: Settings = None, out: PathText | None = None, report: bool = False
) -> results.LifeResult:
    """Find a detail's life from its load and its S-N curve alone, with no finite element model.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The life, the findings and the checks.

    Example:
        result = fatigue_fe.life(fatigue_fe.new("life", "mine.toml"))
        result.life.cycles
    """
    return _perform(catalogue.LIFE, case, set, out, report)


def weld_size(
    case: CaseLike | Columns,
    *,
    columns: Mapping[str, str] | None = None,
    label: Sequence[str] = (),
    set: Settings = None,
    out: PathText | None = None,
    report: bool = False,
) -> results.WeldSizeResult:
    """Size fillet welds by the rules of ABS and DNV.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: A TOML file or a dict of welds, or a table with the same keys as columns.
        columns: What some of a table's columns are, as {"Size": "throat"}.
        label: Its columns that are only labels.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        Each weld's leg and throat, with the working, and the checks of those that are given as built.

    Example:
        result = fatigue_fe.weld_size(fatigue_fe.new("weld-size", "mine.toml"))
        result.welds[0].leg
    """
    from fatigue_fe.tables.naming import Naming
    from fatigue_fe.welds.schedule_table import read_schedule

    if isinstance(case, Frame) or (isinstance(case, Mapping) and "weld" not in case and is_table(case)):
        held = hold(case)
        case = held.path
    source, records = read_schedule(case, set, Naming.of(columns, label))
    return perform(catalogue.WELD_SIZE, source, _folder(case, out, report), report, records=records).result


def weld_check(
    case: CaseLike, *, set: Settings = None, out: PathText | None = None, report: bool = False
) -> results.WeldCheckResult:
    """Check the static strength of a weld group.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The stress at the worst point, the safety factor, and the throat or length that would just pass.

    Example:
        result = fatigue_fe.weld_check(fatigue_fe.new("weld-check", "mine.toml"))
        result.safety_factor
    """
    return _perform(catalogue.WELD_CHECK, case, set, out, report)


def weld_consumables(
    case: CaseLike, *, set: Settings = None, out: PathText | None = None, report: bool = False
) -> results.ConsumablesResult:
    """Find the filler metal that a seam takes.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The groove's area, and the mass, rods, cost and time to fill it.

    Example:
        result = fatigue_fe.weld_consumables(fatigue_fe.new("consumables", "mine.toml"))
        result.mass
    """
    return _perform(catalogue.WELD_CONSUMABLES, case, set, out, report)


def chock(
    case: CaseLike, *, set: Settings = None, out: PathText | None = None, report: bool = False
) -> results.ChockResult:
    """Check or design a machine's resin chocks and holding-down bolts.

    Units are mm, N, MPa and degrees. `fatigue-fe schema KIND` gives those of every key.

    Args:
        case: The path of a case file or a result.json, a dict of the same tables, or an earlier result.
        set: Keys to change, by their dotted names or the last part of those. A value of None removes the key.
        out: The folder for the result's files. Without it, nothing is written.
        report: Whether to add pictures and report.html. Without `out`, they go to results/ and the file's stem.

    Returns:
        The pressures on the chocks, the bolts' preload and torque, and the checks.

    Example:
        result = fatigue_fe.chock(fatigue_fe.new("chock", "mine.toml"))
        result.bolt.preload
    """
    return _perform(catalogue.CHOCK, case, set, out, report)
