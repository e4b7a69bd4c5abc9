"""A survey as a sweep's rows: which column is which key, and whether one that is not used should have been."""

import math
import re
from array import array
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.batch.rows import MAX_ROWS, Rows, sweepable_keys
from fatigue_fe.inputs.errors import FatigueError, InputError, quoted
from fatigue_fe.inputs.model import choices_of, leaves, options, plain, unit_of
from fatigue_fe.inputs.source import Source, package_data
from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.records import PartRead, TableRead
from fatigue_fe.tables.account import NO, Account
from fatigue_fe.tables.header import Row
from fatigue_fe.tables.keyed import (
    ALLOY,
    THICKNESS,
    Column,
    Vocabulary,
    Word,
    column_uses,
    doubt_bare_columns,
    is_numeric,
    label_columns,
    matching_keys,
    numeric_labels,
    open_keyed,
    suspected_keys,
    with_key_units,
)
from fatigue_fe.tables.labels import label_by_name
from fatigue_fe.tables.lines import meaning_of
from fatigue_fe.tables.naming import Naming
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.sections import TRUTH
from fatigue_fe.tables.sheet import Exact
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.units import conversion, kind_of, split_unit

HEADINGS = package_data(__package__, "headings.toml")
BOTH_PLATES = {name: Word([f"joint.left.{name}", f"joint.right.{name}"]) for name in ("thickness", "length")}
WORDS = {plain(word): BOTH_PLATES.get(key, Word([key])) for key, words in HEADINGS["words"].items() for word in words}
EITHER = {"length": Word(["misalignment.eccentricity"]), "angle": Word(["misalignment.angle"])}
BY_UNIT = dict.fromkeys(HEADINGS["either"], EITHER) | {"t": {"length": BOTH_PLATES["thickness"]}}
GAP = "A gap under a straight edge is peaking with its sign turned: {}. A root gap is no input."
BENDING_RATIO = Quantity("the bending ratio", ("load.bending.ratio",), weak=("ratio",), hints="bend|ratio")
APART = "If so, set {} in the case, and judge those seams in a table of their own."
ONE_SIDE = r"(single|one).?sid|backing|\bss.?[nm]b\b|\b(no|not|without) back.?(goug|weld|seal|run)"
ONE_SIDED = Quantity("a weld from one side", telling=ONE_SIDE, cure=APART.format("joint.welded"))
ALUMINIUM = Quantity("another metal", telling=ALLOY, cure=APART.format("the material"))
SEA_WATER = Quantity("sea water", telling="sea.?water", cure=APART.format("fatigue.environment"))
FILLETS = Quantity("another kind of joint", telling="type (cruciform|fillet|tee|lap)", cure=APART.format("joint.type"))
CRACK = Quantity("a crack", telling=r"(?<!no )crack(?!.?free)", cure="If so, judge that seam with `crack`.")
FLAW = Quantity(
    "a flaw that the level leaves out",
    telling=r"^(poros|pores?\b|slag|inclusion|lack of|overlap|incomplete)"
    r"|(?<!no )(?<!not )\b(rej(ect(ed)?)?|fail(ed)?|nok|not ok|not accepted|porosity|lack of \w+)\W*$"
    r"|(?<!no )(?<!not )\b(rejected|lack of (fusion|penetration)|lof|lop|linear indication|burn.?through)\b"
    r"|^(result|status|verdict|visual) r$",
    cure="If so, have that seam examined and repaired, and judge the others without it.",
)
IN_WORDS = Quantity(
    "a measure",
    telling=r"\b(undercut|u/c(ut)?|hi.?lo|offset|peaking)\W+\d",
    cure="If so, put the worst reading in its column.",
)
REMARKS = re.compile(r"(remark|comment|note|description)s?", re.IGNORECASE)
DENIAL = re.compile(r"\b(no|without|free of)\b[^,;.]*", re.IGNORECASE)  # as in "no visible cracks"
MEASURES = [
    Quantity("the offset", ("offset", "eccentricity"), hints=r"hi.?lo|step|misalign|mismatch|^e$"),
    Quantity("the kink", ("angle", "kink"), hints="angular"),
    Quantity("the peaking", ("peaking",), hints="deviation|deflection|distortion"),
    Quantity("the straight edge's length", ("straight_edge",), hints="straight.?edge|ruler"),
    THICKNESS,
]
QUANTITIES = [
    *MEASURES,
    Quantity("the highest stress", ("load.max",), hints="stress|load"),
    CRACK,
    FLAW,
    Quantity("an S-N curve", telling=r"^(s.?n.?)?(curve|detail category) \w", cure=APART.format("that curve")),
    Quantity("an undercut", ("undercut",), telling="^undercut"),
    BENDING_RATIO,
]
LEAST_LOAD = 15  # MPa
MAY_BE_LEFT_OUT = ("joint.undercut", "misalignment.straight_edge")
# The columns that a sweep's own table.csv adds.
RESULTS = re.compile(
    r"row|(\w+\.)?\w+_range|(\w+_)?(error|cycles)|damage|repeats|years|location|passed|ok|status|warnings|cause"
)
# Those that `inspect` adds, in table.csv or in survey.xlsx.
OF_A_SEAM = ("level", "nominalclass", "judgedlife", "judged.cycles", "judged.years", "action", "fairto", "reason")


def _vocabulary(source: Source) -> Vocabulary:
    too_weak = ("ratio", "static") if source.value_of("load.bending") is None else ()
    return Vocabulary(sweepable_keys(source), BOTH_PLATES, WORDS, BY_UNIT, HEADINGS["harmless"], too_weak)


def survey_headings(path: Path, source: Source, most: int) -> list[str]:
    """List the headings of a survey's columns, whether or not they are understood. One with none has its number."""
    headings = open_keyed(path, _vocabulary(source), most, None).columns.headings
    return [heading or str(number) for number, heading in enumerate(headings, 1)]


def table_rows(
    path: Path, source: Source, naming: Naming | None, most: int = MAX_ROWS, keeps_sheet: bool = False
) -> Rows:
    """Read a table as the rows of a sweep over this case, and account for the columns that are not used."""
    keys, vocabulary = sweepable_keys(source), _vocabulary(source)
    table = open_keyed(path, vocabulary, most, naming)
    results = _earlier_results(table)
    _refuse_offset_or_kink(table)
    columns = [one for one in vocabulary.match(table, results) if not _is_unfilled(table, one)]
    _refuse_ends_of_a_measure(table, columns)
    others = label_columns(table, {*results, *(column.place for column in columns if column.has_own_name)})
    table = with_key_units(table, columns, keys)
    factors = [column.factor * table.columns.factor(column.place, unit_of(column.field)) for column in columns]
    stores, numbers = [array("d") for _ in columns], array("q")
    faults: dict[int, FatigueError] = {}
    texts, bounded = [], ["joint.undercut"]
    if keeps_sheet and source.value_of("misalignment.offset_sign") != "known":  # so that both signs are judged
        bounded.append("misalignment.eccentricity")
    for row in table.body.rows():
        for column, factor, store in zip(columns, factors, stores, strict=True):
            try:
                store.append(_reading(table, row, column, bounded) * factor)
            except InputError as error:
                store.append(math.nan)
                faults.setdefault(len(numbers), InputError(error.message, error.place))  # without its traceback
        numbers.append(row[0])
        texts.append(tuple(str(row[1][place]) if place < len(row[1]) else "" for place in others))
    if not numbers:
        raise InputError("has a header but no rows. Add one for each case.", str(path))
    values = {column.key: np.frombuffer(store) for column, store in zip(columns, stores, strict=True)}
    account = _account(table, columns, vocabulary, source)
    doubt_bare_columns(table, columns, account)
    if faults:
        _doubt_subheadings(table, columns, vocabulary, account)
    _doubt_tiny_loads(table, columns, values, account)
    for place in results:
        account.label(place, "an earlier result")
    for n, place in enumerate(others):
        if results and _repeats_a_key(table, place, columns, values):
            account.label(place, "it repeats another column")
        elif key := _choice_not_taken(table.columns.names[place], (cells[n] for cells in texts), source):
            account.leave_open(
                place, f"gives {key}, which no row can change.", "Give each of its values its own table."
            )
    remarks: dict[int, str] = {}
    used = {column.place for column in columns}
    for n, place in enumerate(others):
        name, is_a_label = table.columns.names[place], table.columns.is_label(place)
        if is_a_label or REMARKS.fullmatch(name) or (keeps_sheet and place not in used and label_by_name(name, "")):
            own = [cells[n] for cells in texts]
            if keeps_sheet and REMARKS.fullmatch(name):
                remarks |= {index: cell for index, cell in enumerate(own) if cell.lower() not in NO | MISSING}
            for index, cell, told in _telling_cells(name, own, source):
                remarks[index] = cell
                account.leave_open(place, f"says {quoted(cell)}, which may be {told.meaning}.", told.advice)
    read = account.close(len(numbers) - len(faults))
    if keeps_sheet and others:
        remarks = _lines_about([cells[0] for cells in texts], read) | remarks
    return Rows(
        keys,
        values,
        faults,
        list(others.values()),
        texts,
        numbers,
        path,
        list(table.sheet.warnings),
        [read],
        with_units=[column.key for column in columns if table.columns.units[column.place]],
        numeric_labels=numeric_labels(table, others),
        sheet=_as_given(table, columns, results) if keeps_sheet else (),
        remarks=remarks,
    )


def _reading(table: Table, row: Row, column: Column, bounded: Collection[str]) -> float:
    """Read a cell as an inspector writes it. "nil" is 0, and "<0.5" is taken at that bound for the `bounded` keys."""
    number, cells = row
    text = table.cells.text(row, column.place)
    if text.lower() == "nil" and column.key.startswith(("misalignment.", "joint.undercut")):
        return 0.0
    if text.startswith(("<", "≤")) and column.key in bounded:
        row = number, [text.lstrip("<≤= ") if place == column.place else cell for place, cell in enumerate(cells)]
    return table.cells.required(row, column.place)


def _lines_about(names: list[str], read: TableRead) -> dict[int, str]:
    """Find the lines of text that name a seam, such as a footnote, by the index of that seam."""
    rows = {name: index for index, name in enumerate(names) if name[1:] and not name.isdecimal()}
    lines = (part.name for part in read.parts if part.kind == "line")
    return {rows[word]: line for line in lines for word in re.findall(r"\w+(?:[-/.]\w+)*", line) if word in rows}


def _other_seams(source: Source) -> list[Quantity]:
    """List the kinds of seam that the case is not, and that a row's words may name."""
    kinds = [ONE_SIDED] if source.value_of("joint.welded", "both-sides") == "both-sides" else []
    kinds += [ALUMINIUM] if source.value_of("material.youngs_modulus") is None else []
    return kinds + ([FILLETS] if source.value_of("joint.type", "butt") in ("butt", "girth") else [])


def _telling_cells(name: str, cells: list[str], source: Source) -> Iterator[tuple[int, str, Quantity]]:
    """Yield each cell of a column that tells of a flaw, a measure or another kind of seam, with its row's index."""
    quantities = [CRACK, FLAW, IN_WORDS, *_other_seams(source)]
    told = {
        cell: one
        for cell in set(cells)
        if cell.lower() not in NO | MISSING
        for one in quantities
        if any(one.is_told_by(f"{name} {clause}") for clause in re.split("[,;]", DENIAL.sub("", cell)) if clause)
    }
    return ((index, cell, told[cell]) for index, cell in enumerate(cells) if cell in told)


def _account(table: Table, columns: list[Column], vocabulary: Vocabulary, source: Source) -> Account:
    """Open the account of a survey, with the likeliest meaning of each column that is not used."""
    numeric = {key: field for key, field in leaves(JointCase) if is_numeric(field) and key not in vocabulary.keys}
    meanings = _other_seams(source)
    meanings += [SEA_WATER] if source.value_of("fatigue.environment", "air") == "air" else []
    stricter = "".join(LEVELS).partition(str(source.value_of("quality.required")).upper())[0]
    if stricter:
        telling = rf"\b(level|quality|5817|acceptance|class)\W+[{stricter}]\b(?!\W?\d)"
        meanings.append(Quantity("a level that is required", telling=telling, cure=APART.format("quality.required")))
    for name in filter(None, table.columns.names):
        own_name = f"{re.escape(name)}$"
        if "gap" in name.lower():
            way = f'give --column "{name[:40]}=-peaking"' if table.columns.takes_flags else "give it as that"
            meanings.append(Quantity("the peaking", hints=own_name, cure=GAP.format(way)))
        elif (found := matching_keys(name, numeric)) and not vocabulary.knows(name):
            meanings.append(Quantity(found[0], hints=own_name, cure="No row of this case can change that."))
    uses = column_uses(columns)
    account = Account(table, uses, [*meanings, *suspected_keys(table, columns, vocabulary), *QUANTITIES])
    for column in (column for column in columns if column.key == BENDING_RATIO.names[0] and column.has_own_name):
        account.use(column.place, uses[column.place], BENDING_RATIO)
    return account


def _as_given(table: Table, columns: list[Column], results: list[int]) -> list[list[str | float]]:
    """Copy a table without its earlier results. Measures are numbers, in their own units, and text stays text."""
    kept, used = [place for place in range(table.columns.width) if place not in results], {one.place for one in columns}

    def heading(place: int) -> str:
        own, unit = table.columns.headings[place], table.columns.units[place]
        return own if unit in own else f"{own} [{unit}]"

    def cell(row: Row, place: int) -> str | float:
        text = row[1][place] if place < len(row[1]) else ""
        with suppress(InputError):
            if (place in used or isinstance(text, Exact)) and (number := table.cells.number(row, place)) is not None:
                return number
        return str(text)

    return [[heading(place) for place in kept], *([cell(row, place) for place in kept] for row in table.body.rows())]


def _is_unfilled(table: Table, column: Column) -> bool:
    """Tell whether the column of a measure that may be left out holds no readings: it is empty, or says yes and no."""
    if column.key not in MAY_BE_LEFT_OUT:
        return False
    cells = [cell for _, row in table.body.rows() for cell in row[column.place : column.place + 1]]
    return not any(re.search(r"\d", cell) for cell in cells)


def _earlier_results(table: Table) -> list[int]:
    """List the columns of results, if this is our own table that the user has edited."""
    headings = table.columns.headings
    is_ours = "hot_spot_range" in headings or {"passed", "status", "cause"} <= set(headings)
    is_a_list = {"action", "fairto", "reason"} <= {plain(name) for name in table.columns.names}
    return [
        place
        for place, (heading, name) in enumerate(zip(headings, table.columns.names, strict=True))
        if (is_ours and RESULTS.fullmatch(heading)) or (is_a_list and plain(name) in OF_A_SEAM)
    ]


def _refuse_offset_or_kink(table: Table) -> None:
    columns = table.columns
    for place, name in enumerate(columns.names):
        is_settled = kind_of(columns.units[place]) in EITHER or columns.is_label(place) or place in columns.named
        if plain(name) in HEADINGS["either"] and not is_settled:
            fault = f"column {quoted(columns.headings[place])} could be an offset or a kink."
            raise InputError(f"{fault} Add [mm] or [deg] to its heading.", str(table.path))


def _refuse_ends_of_a_measure(table: Table, columns: list[Column]) -> None:
    """Refuse a bare Min or Max that is taken for the load, below a line that names one of the seam's measures."""
    names, units, lines = table.columns.names, table.columns.units, table.columns.statements.values()
    bare = [one.place for one in columns if plain(names[one.place]) in ("min", "max") and not units[one.place]]
    for quantity in (one for one in MEASURES if bare and any(map(one.is_suggested_by, lines))):
        fault = f"column {quoted(names[bare[0]])} could be the load, or {quantity.meaning} that a line above names."
        raise InputError(f'{fault} Head it "load.{plain(names[bare[0]])}", or "{quantity.names[0]}".', str(table.path))


def _doubt_tiny_loads(table: Table, columns: list[Column], values: Mapping[str, Floats], account: Account) -> None:
    """Leave a bare Max open if it is taken for the load, and its numbers are as small as a gauge's readings in mm."""
    for column in (
        one for one in columns if one.key == "load.max" and plain(table.columns.headings[one.place]) == "max"
    ):
        if len(columns) > 2 and np.nanmax(np.abs(values[column.key]), initial=0) < LEAST_LOAD:
            fault = f"Column {quoted(table.columns.headings[column.place])} of {table.path.name} is read as a stress."
            account.doubt(column.place, f"{fault} If it is one, add [MPa] to its heading. If not, add (label).")


def _doubt_subheadings(table: Table, columns: list[Column], vocabulary: Vocabulary, account: Account) -> None:
    """Leave a row open if it is another header, or gives a measure in words, since that holds for the rows below."""
    for number, cells in table.body.rows():
        readings = [cell for column in columns for cell in cells[column.place : column.place + 1]]
        if any(map(is_number, readings)):
            continue
        text = " ".join(filter(None, cells))
        if any(vocabulary.knows(split_unit(cell)[0]) for cell in readings if cell) or meaning_of(text, MEASURES):
            fault = f"Row {number} of {table.path.name}, {quoted(text)}, may change what the rows below it mean."
            reason = f"{fault} Give those rows a file of their own, or a column for what it says."
            account.add(PartRead(kind="row", name=text[:200], state="open", reason=reason))


def _repeats_a_key(table: Table, place: int, columns: list[Column], values: Mapping[str, Floats]) -> bool:
    """Tell whether a column has the same sizes as one that was used. Our table.csv gives such a column twice."""
    try:
        own = np.abs(np.array([table.cells.number(row, place) for row in table.body.rows()], dtype=float))
    except InputError:
        return False
    factors = {column.key: conversion(table.columns.units[place], unit_of(column.field)) for column in columns}
    pairs = ((own * factor, np.abs(values[key])) for key, factor in factors.items() if factor)
    return bool(np.isfinite(own).any()) and any(np.allclose(*pair, rtol=1e-9, atol=0, equal_nan=True) for pair in pairs)


def _choice_not_taken(name: str, cells: Iterator[str], source: Source) -> str:
    """Find the key of which a column of words gives another choice than the case has, or give an empty text."""
    fields = dict(leaves(JointCase))
    found = matching_keys(name, fields)
    words = {plain(cell) for cell in cells} if found else set()
    for key in found:
        given = source.value_of(key, fields[key].default)
        choices = TRUTH if bool in options(fields[key].annotation) else {one: one for one in choices_of(fields[key])}
        if any(plain(word) in words and plain(str(choice)) != plain(str(given)) for word, choice in choices.items()):
            return key
    return ""
