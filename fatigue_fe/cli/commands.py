"""The commands and their flags. Each returns its exit code."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from cyclopts import App, Parameter

from fatigue_fe import api
from fatigue_fe.commands.catalogue import summary_of
from fatigue_fe.commands.perform import default_folder
from fatigue_fe.commands.starters import KINDS, SURVEY, schema_of
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.source import parse_setting
from fatigue_fe.output.display import has_display
from fatigue_fe.output.files import REPORT, result_json
from fatigue_fe.output.terminal import print_grid, print_result, progress_bar, tell
from fatigue_fe.records import Result
from fatigue_fe.version import __version__

app = App(
    name="fatigue-fe",
    help="Fatigue life of misaligned or cracked welds; weld and resin chock calculations. Units: mm, N, MPa, degrees.",
    version=__version__,
    default_parameter=Parameter(negative=(), show_default=False),
)
weld = App(name="weld", help="Analytical welds: rule sizing, group strength, consumables.")
app.command(weld)

Settings = Annotated[
    list[str], Parameter(name="--set", help="Change a key, as load.max=50 or angle=0.5. Repeatable; KEY= removes it.")
]


@Parameter(name="*")
@dataclass(frozen=True)
class Common:
    """The flags that every command with a result takes."""

    set: Settings = field(default_factory=list)
    out: Annotated[Path | None, Parameter(help="Folder for the result. By default results/ and the file's stem.")] = (
        None
    )
    report: Annotated[bool, Parameter(help="Add pictures and report.html.")] = False
    json: Annotated[bool, Parameter(help="Print the result as JSON, and nothing else.")] = False


DEFAULTS = Common()
Kind = Annotated[str, Parameter(help=f"One of {', '.join(KINDS)}.")]


def _compute(command: Callable[..., Result], case: Path, common: Common, **options: object) -> int:
    out = common.out or default_folder(case)
    with progress_bar():
        result = command(case, set=dict(map(parse_setting, common.set)), out=out, report=common.report, **options)
    if common.json:
        print(result_json(result), end="", flush=True)
    else:
        print_result(result.input.title, result, summary_of(result))
        print(f"Written to {out / REPORT if common.report else out}", flush=True)
    for warning in result.warnings:
        tell(f"Warning: {warning}")
    for cause in result.causes_of_failure():
        tell(cause)
    return result.exit_code()


def _numbers(flag: str, text: str | None, example: str) -> list[float] | None:
    try:
        return None if text is None else [float(number) for number in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} {quoted(text)} must be numbers with commas between them, as in {example}.") from None


def _pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts or []]
    for name, equals, _ in pairs:
        if not equals or sum(name == other for other, _, _ in pairs) > 1:
            raise InputError(f"{flag} {quoted(name)} needs the form KEY=VALUES, once for each key.")
    return {name: values for name, _, values in pairs}


def _named(texts: list[str] | None) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in texts or []]  # a heading may hold an equals sign, and a key cannot
    for text, (name, _, _) in zip(texts or [], pairs, strict=True):
        if not name.strip() or sum(name == other for other, _, _ in pairs) > 1:
            raise InputError(f"--column {quoted(text)} needs the form NAME=KEY, once for each column.")
    return {name.strip(): key for name, _, key in pairs}


@app.command
def new(kind: Annotated[str, Parameter(help=f"One of {', '.join([*KINDS, SURVEY])}.")], file: Path, /) -> int:
    """Write a commented starter file, or an empty survey as XLSX or CSV.

    For example: `fatigue-fe new butt deck.toml`

    Args:
        kind: The kind of starter file.
        file: Where to write it. An existing file is never overwritten.
    """
    print(f"Written to {api.new(kind, file)}")
    return 0


@app.command
def schema(kind: Kind, /) -> int:
    """Print the JSON Schema of an input file, for an editor.

    For example: `fatigue-fe schema butt`
    """
    print(json.dumps(schema_of(kind), indent=1))
    return 0


@app.command
def run(case: Path, /, *, common: Common = DEFAULTS) -> int:
    """Assess one joint: stress at toes and roots, life, error, and remedies.

    For example: `fatigue-fe run deck.toml --set angle=0.5 --report`

    Args:
        case: A joint's case file, as `fatigue-fe new butt FILE` writes it, or a stored result.json.
        common: The flags that every command with a result takes.
    """
    return _compute(api.run, case, common)


@app.command
def converge(case: Path, /, *, sizes: str | None = None, order: int = 3, common: Common = DEFAULTS) -> int:
    """Show that the mesh does not matter.

    For example: `fatigue-fe converge deck.toml --sizes 4,2,1`

    Args:
        case: A joint's case file, as `fatigue-fe new butt FILE` writes it, or a stored result.json.
        sizes: Element sizes at the weld in mm, as 4,2,1. By default four nested meshes.
        order: Of the elements, 1 to 4. By default 3.
        common: The flags that every command with a result takes.
    """
    return _compute(api.converge, case, common, sizes=_numbers("--sizes", sizes, "4,2,0.5"), order=order)


@app.command
def view(
    case: Path,
    /,
    *,
    save: Path | None = None,
    component: str = "stress_xx",
    mesh: bool = False,
    deformed: bool = False,
    zoom: str | None = None,
    settings: Settings = DEFAULTS.set,
) -> int:
    """Show the stress field in a window, or save a picture of it.

    For example: `fatigue-fe view deck.toml --save field.png`

    Args:
        case: A case file, or the folder of a result of run or crack.
        save: Write this picture instead of opening a window.
        component: stress_xx (default), stress_yy, stress_xy, stress_zz, von_mises or max_principal.
        mesh: Draw the elements.
        deformed: Magnify the deformation.
        zoom: weld, notch, all, or a site such as top_left. By default the notch where there is one, or else the weld.
        settings: The keys to change, from --set.
    """
    if save is None and not has_display():
        raise InputError("There is no display to open a window on. Add --save picture.png to write a picture instead.")
    values = dict(map(parse_setting, settings))
    plotter = api.view(case, save=save, component=component, mesh=mesh, deformed=deformed, zoom=zoom, set=values)
    if save is None:
        plotter.show(title="fatigue-fe")
    else:
        plotter.close()
        print(f"Written to {save}")
    return 0


@app.command
def sweep(
    case: Path,
    /,
    *,
    vary: list[str] | None = None,
    table: Path | None = None,
    column: list[str] | None = None,
    label: list[str] | None = None,
    random: list[str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    exact: bool = False,
    scheduler: str | None = None,
    common: Common = DEFAULTS,
) -> int:
    """Assess a grid, a table or a random scatter of joints. An interrupted sweep resumes.

    For example: `fatigue-fe sweep deck.toml --table survey.csv`

    Args:
        case: A joint's case file, as `fatigue-fe new butt FILE` writes it, or a stored result.json.
        vary: KEY=START:STOP:COUNT or KEY=A,B,C. Repeat it for a grid.
        table: CSV or XLSX with a case in each row, and keys as columns.
        column: NAME=KEY, to say what a column of the table is. A minus turns its sign, as in Gap=-peaking. Repeatable.
        label: A column of the table that is only a label, whatever it holds. Repeatable.
        random: KEY=normal:MEAN:SD, KEY=lognormal:MEAN:SD or KEY=uniform:LOW:HIGH. Repeatable.
        samples: How many random joints. By default 1000.
        seed: Of the random joints. By default 0.
        jobs: Worker processes. By default one for each core.
        exact: Solve every row, and interpolate none.
        scheduler: The address of a Dask scheduler.
        common: The flags that every command with a result takes.
    """
    listed = {"vary": _pairs("--vary", vary), "table": table, "columns": _named(column), "label": label or []}
    sampled = {"random": _pairs("--random", random), "samples": samples, "seed": seed}
    return _compute(api.sweep, case, common, **listed, **sampled, jobs=jobs, exact=exact, scheduler=scheduler)


@app.command
def tolerance(
    case: Path,
    /,
    *,
    cycles: float | None = None,
    years: float | None = None,
    key: str | None = None,
    offset: float | None = None,
    common: Common = DEFAULTS,
) -> int:
    """Find the misalignment, or the values of any one key, that still give the required life.

    For example: `fatigue-fe tolerance deck.toml --cycles 2e6`

    Args:
        case: A joint's case file, as `fatigue-fe new butt FILE` writes it, or a stored result.json.
        cycles: The required life. By default the case's own.
        years: The required life, where the case has load.years.
        key: KEY=LOW:HIGH, to search that key instead of the misalignment.
        offset: The drawing's limit on the offset, in mm. The result gives the gap that is left.
        common: The flags that every command with a result takes.
    """
    searched = _pairs("--key", None if key is None else [key])
    return _compute(api.tolerance, case, common, cycles=cycles, years=years, key=searched, offset=offset)


@app.command
def crack(case: Path, /, *, common: Common = DEFAULTS) -> int:
    """Grow a crack: the life that is left, and when to inspect.

    For example: `fatigue-fe crack cracked.toml --report`

    Args:
        case: A joint's case file with a crack table, as `fatigue-fe new crack FILE` writes it.
        common: The flags that every command with a result takes.
    """
    return _compute(api.crack, case, common)


@app.command
def inspect(
    case: Path,
    /,
    *,
    table: Path | None = None,
    scan: Path | None = None,
    pitch: str | None = None,
    z_is: str | None = None,
    column: list[str] | None = None,
    label: list[str] | None = None,
    exact: bool = False,
    common: Common = DEFAULTS,
) -> int:
    """Grade a seam or a survey by ISO 5817, and say what may stay. It needs no load.

    For example: `fatigue-fe inspect deck.toml --table survey.xlsx --report`

    Args:
        case: A joint's case file, as `fatigue-fe new butt FILE` writes it, or a stored result.json.
        table: A survey, as CSV or XLSX with a seam in each row. `fatigue-fe new survey FILE` writes an empty one.
        scan: The top face, in mm: one section, a cloud as text, PCD or PLY, a matrix of heights, or Gocator's CSV.
        pitch: Of a matrix of heights, as ACROSS,ALONG in mm.
        z_is: height, or distance if the scan holds distances from the sensor.
        column: NAME=KEY, to say what a column is, as in Gap=-peaking or Range=-z. A minus turns its sign. Repeatable.
        label: A column that is only a label, whatever it holds. Repeatable.
        exact: Solve every section of a scan, or every seam of a survey.
        common: The flags that every command with a result takes.
    """
    read_by = {"pitch": _numbers("--pitch", pitch, "0.05,1"), "columns": _named(column), "label": label or []}
    return _compute(api.inspect, case, common, table=table, scan=scan, z_is=z_is, exact=exact, **read_by)


@app.command
def export(case: Path, file: Path, /, *, settings: Settings = DEFAULTS.set) -> int:
    """Write the joint as a deck for CalculiX or Abaqus, to check us in another solver.

    For example: `fatigue-fe export deck.toml deck.inp`

    Args:
        case: The joint's case file.
        file: The deck, ending in .inp.
        settings: The keys to change, from --set.
    """
    print(f"Written to {api.export(case, file, set=dict(map(parse_setting, settings)))}")
    return 0


@app.command
def serve(case: Path | None = None, /, *, port: int = 8765, no_browser: bool = False, host: str | None = None) -> int:
    """Open a page on this machine, in which a joint is assessed as it is typed.

    For example: `fatigue-fe serve deck.toml`

    Args:
        case: The joint to start from.
        port: By default 8765. 0 takes any that is free.
        no_browser: Only print the address.
        host: This machine's IP address on a network, for a tablet to open the page. The link then has a token.
    """
    from fatigue_fe.web.server import serve_page

    serve_page(case, port, open_browser=not no_browser, host=host)
    return 0


@app.command
def life(case: Path, /, *, common: Common = DEFAULTS) -> int:
    """Find a life from the load and an S-N curve alone, with no FE model.

    For example: `fatigue-fe life detail.toml`

    Args:
        case: A file of load and curve, as `fatigue-fe new life FILE` writes it.
        common: The flags that every command with a result takes.
    """
    return _compute(api.life, case, common)


@weld.command
def size(
    file: Path | None = None,
    /,
    *,
    column: list[str] | None = None,
    label: list[str] | None = None,
    locations: bool = False,
    common: Common = DEFAULTS,
) -> int:
    """Size fillet welds by the ABS and DNV rules.

    For example: `fatigue-fe weld size welds.toml`

    Args:
        file: TOML, or a table with the same keys as columns.
        column: NAME=KEY, to say what a column of the table is, as in Size=throat. Repeatable.
        label: A column of the table that is only a label, whatever it holds. Repeatable.
        locations: List the named locations instead.
        common: The flags that every command with a result takes.
    """
    if locations:
        from fatigue_fe.reports.weld_size import location_grids

        for grid in location_grids():
            print_grid(grid)
        return 0
    if file is None:
        raise InputError("weld size needs a FILE. Write one with: fatigue-fe new weld-size welds.toml")
    return _compute(api.weld_size, file, common, columns=_named(column), label=label or [])


@weld.command
def check(file: Path, /, *, common: Common = DEFAULTS) -> int:
    """Check the static strength of a weld group.

    For example: `fatigue-fe weld check bracket.toml`

    Args:
        file: The group and its load, as `fatigue-fe new weld-check FILE` writes them.
        common: The flags that every command with a result takes.
    """
    return _compute(api.weld_check, file, common)


@weld.command
def consumables(file: Path, /, *, common: Common = DEFAULTS) -> int:
    """Find the filler metal that a seam takes.

    For example: `fatigue-fe weld consumables seam.toml`

    Args:
        file: The groove and its rods, as `fatigue-fe new consumables FILE` writes them.
        common: The flags that every command with a result takes.
    """
    return _compute(api.weld_consumables, file, common)


@app.command
def chock(file: Path | None = None, /, *, resins: bool = False, common: Common = DEFAULTS) -> int:
    """Check or design resin chocks and holding-down bolts.

    For example: `fatigue-fe chock engine.toml --report`

    Args:
        file: The machine, its chocks and its bolts.
        resins: List the known resins instead.
        common: The flags that every command with a result takes.
    """
    if resins:
        from fatigue_fe.reports.chock import resin_grid

        print_grid(resin_grid())
        return 0
    if file is None:
        raise InputError("chock needs a FILE. Write one with: fatigue-fe new chock engine.toml")
    return _compute(api.chock, file, common)
