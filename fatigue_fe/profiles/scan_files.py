"""The points of a scan, from one section, a cloud as text, PCD or PLY, a matrix of heights, or Gocator's CSV."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import dropwhile, islice, takewhile
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.held import held_at
from fatigue_fe.inputs.text import detect_encoding, reading, refuse_oversize
from fatigue_fe.profiles.matrix_header import STATED, MatrixHeader, Pitch, read_header
from fatigue_fe.profiles.readings import MARKS
from fatigue_fe.profiles.section import FEWEST_POINTS
from fatigue_fe.progress import listener
from fatigue_fe.records import ColumnRead, PartRead, TableRead, counted, digits
from fatigue_fe.tables import delimited
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.formats import MAX_MEGABYTES, open_sheet
from fatigue_fe.tables.header import Row, trimmed
from fatigue_fe.tables.labels import ROW_COUNT, label_by_cells, label_by_name
from fatigue_fe.tables.naming import Naming
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.series import read_series
from fatigue_fe.tables.sheet import IN_MEMORY, SAMPLE_ROWS, SPACES, too_many_rows
from fatigue_fe.tables.table import Table, open_table

MAX_POINTS = 12_000_000
BARE_CLOUDS = (4, 6, 7, 9, 10)  # columns with no headings: x, y and z, then an intensity, colours or normals
OF_THE_SENSOR = re.compile(
    r"(?i)i|intensity|luminance|reflect\w*|rgb|r|g|b|red|green|blue|alpha|n_?[xyz]|normal.?[xyz]"
)


@dataclass(frozen=True)
class Cloud:
    """The points of a scan, in mm. Those that have no reading are still among them."""

    points: Floats  # (axis, point): across, along and up where `names` is None
    names: list[str] | None  # of axes whose roles are still to be found
    table: TableRead
    warnings: list[str]
    turned: tuple[bool, ...] = (False,) * 3  # for each axis, whether --column turned its sign


def read_cloud(path: Path, pitch: Pitch | None, naming: Naming | None = None) -> Cloud:
    """Read the points of a scan in any known format.

    `pitch` is the spacing of a matrix of heights, across and along, in mm.
    """
    with reading(path):
        head = b"" if held_at(path) else _head(path)
        if re.search(rb"(?m)^FIELDS ", head) and re.search(rb"(?m)^DATA ", head):
            cloud = _pcd(path, head)
        elif re.match(rb"ply\s", head):
            cloud = _ply(path, head)
        elif re.search(rb'(?m)^"?Y\\X|^"?CSV Version', head):
            cloud = _gocator(path)
        elif pitch or _states_a_pitch(head):
            header = _matrix_header(path, pitch)
            cloud = _matrix(path, header.pitch, header) if header.pitch else _columns(path, naming)
        else:
            cloud = _columns(path, naming)
    if naming and not (cloud.table.column_flags or cloud.table.label_flags):
        raise InputError(f"is a {cloud.table.format}, which has no columns for --column or --label.", str(path))
    if pitch and cloud.table.format != "matrix of heights":
        raise InputError("has its own coordinates. Remove --pitch.", str(path))
    return cloud


def _states_a_pitch(head: bytes) -> bool:
    """Tell whether a file starts with a pitch, and then has rows that are too long for those of a cloud."""
    text = head.decode(errors="replace").replace("\ufffdm", "µm")  # as Windows-1252 writes it
    return bool(STATED.search(text[:4096])) and max(len(re.split(r"[\s,;]+", line)) for line in text.splitlines()) > 20


def _head(path: Path) -> bytes:
    refuse_oversize(path, MAX_MEGABYTES)
    with path.open("rb") as file:
        return file.read(1 << 16)


def _columns(path: Path, naming: Naming | None) -> Cloud:
    table = open_table(path, MAX_POINTS, naming=naming)
    columns, signs = table.columns, {}
    for place, meaning in columns.named.items():
        if meaning.lstrip("+-") not in ("x", "y", "z", "height"):
            raise InputError(f"--column: {quoted(meaning)} is no axis of a scan. Choose x, y or z.", str(path))
        signs[place] = -1 if meaning.startswith("-") else 1
    told = {meaning.lstrip("+-").replace("height", "z"): place for place, meaning in columns.named.items()}
    by_name = {"x": columns.find("x"), "y": columns.find("y"), "z": columns.find("z", "height")}
    named = {axis: place for axis, place in by_name.items() if place is not None and place not in signs} | told
    places = [named[axis] for axis in "xyz" if axis in named]
    inputs = [place for place in range(columns.width) if not columns.is_label(place)]
    extra = {place: "a sensor's own channel" for place in inputs if OF_THE_SENSOR.fullmatch(columns.names[place])}
    extra |= {
        place: "a count of the points" for place in inputs[:1] if place not in places and _counts_up(table, place)
    }
    inputs = [place for place in inputs if place not in extra and not label_by_name(columns.names[place], "")]
    inputs = sorted({*inputs, *places})
    if not any(columns.names) and len(inputs) in BARE_CLOUDS:
        extra |= dict.fromkeys(inputs[3:], "a sensor's own channel")
        inputs = inputs[:3]
    is_named = len(places) == 3 or (len(places) == 2 and ("z" in named or len(inputs) != 3))
    places = places if is_named else inputs
    if len(places) not in (2, 3):
        fix = "Head them x and z, or x, y and z; or for a matrix of heights, give --pitch ACROSS,ALONG."
        raise table.lacks(f"has {counted(len(inputs), 'column')}. {fix}")
    table = table.wanting(dict.fromkeys(places, "mm"))
    for place in places:
        table.cells.settle_by(place)
    factors = np.multiply([signs.get(place, 1) for place in places], table.columns.factors(places, "mm"))
    values = [read_series(table, place, None).values * factor for place, factor in zip(places, factors, strict=True)]
    if len({len(one) for one in values}) > 1:
        raise InputError("has columns of different lengths. Give each point all its coordinates.", str(path))
    account = Account(table, dict(zip(places, ("across", "height") if len(places) == 2 else [""] * 3, strict=True)))
    for place, reason in extra.items():
        account.label(place, reason)
    for count in account.use_words(r"^\W*(\d+)\W*$", "the number of points"):
        if int(count[1]) > len(values[0]):
            raise InputError(f"has {len(values[0])} of its {count[1]} points. Save it again.", str(path))
    read = account.close(len(values[0]))
    turned = tuple(signs.get(place) == -1 for place in places)
    if len(places) == 2:
        points = np.array([values[0], np.zeros(len(values[0])), values[1]])
        return Cloud(points, None, read, table.sheet.warnings, (turned[0], False, turned[1]))
    names = [columns.names[place] or str(place + 1) for place in places]
    return Cloud(np.array(values), names, read, table.sheet.warnings, turned)


def _counts_up(table: Table, place: int) -> bool:
    """Tell whether a column only numbers the points, beside two others or more."""
    cells = [cells[place] for _, cells in islice(table.body.rows(), 200) if len(cells) > place]
    return table.columns.width > 2 and label_by_cells(cells, table.columns.units[place], True) == ROW_COUNT


def _ply(path: Path, head: bytes) -> Cloud:
    import meshio

    stated = re.search(rb"(?s)\nelement vertex (\d+).*\nend_header", head)
    if stated and int(stated[1]) > MAX_POINTS:
        raise too_many_rows(path, MAX_POINTS)
    try:
        if not stated:  # meshio would wait for the header's end for ever
            raise ValueError("its header is not whole")
        points = np.asarray(meshio.ply.read(str(path)).points, dtype=float).T
        if points.shape != (3, int(stated[1])):
            raise ValueError(f"it has {points.shape[-1]} of its {int(stated[1])} points")
    except (meshio.ReadError, AssertionError, LookupError, ValueError, TypeError) as error:
        message = f"is not a sound PLY file with x, y and z ({str(error)[:80]}). Save it again."
        raise InputError(message, str(path)) from None
    return Cloud(points, list("xyz"), _account(path, "PLY", points.shape[1], dict.fromkeys("xyz", "")), [])


def _pcd(path: Path, head: bytes) -> Cloud:
    found = re.search(rb"(?m)^DATA (\w+)\s*?\n", head)
    try:
        assert found
        lines = (line.split() for line in head[: found.start()].decode(errors="replace").splitlines() if line.strip())
        header = {words[0]: words[1:] for words in lines}
        names, count = header["FIELDS"], int(header["POINTS"][0])
        counts = [int(one) for one in header.get("COUNT", ["1"] * len(names))]
        if count > MAX_POINTS:
            raise too_many_rows(path, MAX_POINTS)
        with path.open("rb") as file:
            file.seek(found.end())
            if found[1] == b"ascii":
                places = [sum(counts[: names.index(axis)]) for axis in "xyz"]
                points = np.loadtxt(file, usecols=places, max_rows=count, ndmin=2).T
            elif found[1] == b"binary":
                fields = zip(header["TYPE"], header["SIZE"], counts, strict=True)
                layout = [(f"f{n}", f"<{kind.lower()}{size}", (many,)) for n, (kind, size, many) in enumerate(fields)]
                records = np.fromfile(file, layout, count)
                points = np.array([records[f"f{names.index(axis)}"][:, 0] for axis in "xyz"], dtype=float)
            else:
                raise InputError("is a compressed PCD file. Save it as ascii or binary.", str(path))
        if points.shape[1] != count:
            raise ValueError(f"it has {points.shape[1]} of its {count} points")
    except (AssertionError, LookupError, ValueError, TypeError) as error:
        message = f"is not a sound PCD file with x, y and z ({str(error)[:80]}). Save it again."
        raise InputError(message, str(path)) from None
    return Cloud(points, list("xyz"), _account(path, "PCD", count, dict.fromkeys("xyz", "")), [])


def _gocator(path: Path) -> Cloud:
    rows = enumerate(_text_rows(path, ","), 1)
    number, header = next(((number, cells) for number, cells in rows if cells[:1] == ["Y\\X"]), (0, []))
    if not header:
        message = "is a Gocator file with no Part block, whose first row starts with Y\\X. Export the surface."
        raise InputError(message, str(path))
    across = _numbers(trimmed(header[1:]), path, number)
    grid = _grid(takewhile(lambda row: row[1][:1] != ["End"], rows), path, len(across) + 1)
    table = _account(path, "Gocator CSV", len(grid), {})
    if later := next((number for number, cells in rows if cells[:1] == ["Y\\X"]), None):
        sentence = f"{path.name} holds several parts, and those from row {later} are not read. Export each by itself."
        table = table.changed(parts=[PartRead(kind="row", name=f"row {later}", state="open", reason=sentence)])
    return Cloud(_grid_points(across, grid[:, 0], grid[:, 1:]), None, table, [])


def _is_title(row: Row) -> bool:
    if len(row[1]) >= FEWEST_POINTS and all(cell.lower() in MISSING for cell in row[1]):
        return False  # a section with no readings
    return not any(map(is_number, row[1])) or any(re.search(r"[^\W\d_eEnNaA]", cell) for cell in row[1])


def _matrix_header(path: Path, pitch: Pitch | None) -> MatrixHeader:
    titles = takewhile(_is_title, enumerate(islice(_text_rows(path), SAMPLE_ROWS), 1))
    return read_header(path, {number: " ".join(filter(None, cells)) for number, cells in titles if any(cells)}, pitch)


def _matrix(path: Path, pitch: Pitch, header: MatrixHeader) -> Cloud:
    grid = _grid(dropwhile(_is_title, enumerate(_text_rows(path), 1)), path, 0)
    if len(grid) == (header.rows or 0) + 1 > 1 and np.isnan(grid[0]).all():
        grid = grid[1:]  # an empty row that only parts the header from the heights
    across, along = (step * np.arange(count) for step, count in zip(pitch, grid.shape[::-1], strict=True))
    if len(across) < 5:
        raise InputError("has its own coordinates. Remove --pitch.", str(path))
    if header.rows and len(grid) < header.rows:
        raise InputError(f"has {len(grid)} of its {header.rows} rows. Export it again.", str(path))
    if header.factor != 1:  # the marks for no reading are in the file's own unit
        grid = np.where(np.isin(grid.round(4), MARKS), np.nan, header.factor * grid)
    table = _account(path, "matrix of heights", len(grid), {}).changed(parts=header.parts)
    return Cloud(_grid_points(across, along, grid), None, table, [])


def _text_rows(path: Path, delimiter: str | None = None) -> Iterator[list[str]]:
    if delimiter:
        sheet = delimited.read(path, MAX_POINTS, detect_encoding(path), delimiter)
    else:
        sheet = open_sheet(path, MAX_POINTS)
    if sheet.channel:
        raise InputError(f"is a {sheet.format} file. Save a matrix of heights as text.", str(path))
    rows = islice(sheet.rows(), int(sheet.format == IN_MEMORY), None)  # whose names are no heights
    return (cells[0].split() if cells and sheet.delimiter == SPACES else cells for cells in rows)


def _grid(rows: Iterable[Row], path: Path, width: int) -> Floats:
    """Read rows of numbers as a matrix of this width, or of the longest row's if `width` is 0.

    A short row has no readings at its end.
    """
    lines, count, last = list[Floats](), 0, 0
    for number, cells in (row for row in rows if row[1]):
        if not width and last:  # a blank line among the rows is a section with no readings
            lines += [np.empty(0)] * (number - last - 1)
        last = number
        listener.get()("Sections read", len(lines), None)
        lines.append(_numbers(cells[: width or None], path, number))
        count += len(cells)
        if count > MAX_POINTS or len(lines) * max(width, len(cells)) > MAX_POINTS:
            raise InputError(f"has more than {digits(MAX_POINTS)} points, which is the limit. Split it.", str(path))
    if not lines:
        raise InputError("has no rows of heights. Export it again.", str(path))
    width = width or max(map(len, lines))
    if len(lines) > 3 and not any(map(len, lines[1::2])):
        lines = lines[::2]  # it is only double spaced
    return np.array([np.pad(line, (0, width - len(line)), constant_values=np.nan) for line in lines])


def _numbers(cells: list[str], path: Path, number: int) -> Floats:
    texts = [cell.replace(",", ".") if cell.lower() not in MISSING else "nan" for cell in cells]
    try:
        return np.array(texts, dtype=float)
    except ValueError as error:
        raise InputError(f"holds text among its heights ({str(error)[-40:]}).", f"{path}, row {number}") from None


def _grid_points(across: Floats, along: Floats, heights: Floats) -> Floats:
    return np.array([np.tile(across, len(along)), np.repeat(along, len(across)), heights.ravel()])


def _account(path: Path, format: str, rows: int, uses: Mapping[str, str]) -> TableRead:
    uses = uses or {"all": "heights, a row for each section"}
    columns = [ColumnRead(name=name, unit="", used_as=use) for name, use in uses.items()]
    return TableRead(
        file=path.name, format=format, sheet=None, decimal_mark=None, columns=columns, rows_used=rows, skipped=[]
    )
