"""A survey as a sweep's rows: which column is which key, and whether one that is not used should have been."""

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.batch.rows import MAX_ROWS, Keys, Rows
from fatigue_fe.batch.varying import MEASURES
from fatigue_fe.inputs.errors import FatigueError, InputError, quoted, suggest
from fatigue_fe.inputs.model import leaves, plain, unit_of
from fatigue_fe.inputs.source import package_data
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.keyed import (
    Column,
    column_uses,
    label_columns,
    match_columns,
    matching_keys,
    open_keyed,
    with_key_units,
)
from fatigue_fe.tables.numerals import MISSING, TYPOGRAPHY
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.units import conversion, kind_of

HEADINGS = package_data(__package__, "headings.toml")
WORDS = {plain(word): key for key, words in HEADINGS["words"].items() for word in words}
EITHER = {"length": "misalignment.eccentricity", "angle": "misalignment.angle"}
BOTH_PLATES = {name: [f"joint.left.{name}", f"joint.right.{name}"] for name in ("thickness", "length")}
IDENTIFIER = re.compile(
    r"(?i)^(seam|weld|joint|butt|frame|fr|block|item|point|station|specimen|row|index|hull|welder|inspector)s?$"
    r"|(^|[\W_])(no|nr|num|number|id|#|ref|date|datum|year|time|day|week)\.?$|^date|#"
)
LARGEST_MISALIGNMENT = 10  # mm or degrees, as the median of a column


def table_rows(path: Path, keys: Keys, most: int = MAX_ROWS, labels: Sequence[str] = ()) -> Rows:
    """Read a table as the rows of a sweep, and warn of the columns that are not used.

    `labels` are the columns that the user has called so. So is any whose heading ends in (label).
    """
    table = open_keyed(path, keys, most, lambda name: plain(name) in (*WORDS, *HEADINGS["either"]))
    declared = _label_places(table, labels)
    columns, near = match_columns(table, keys, BOTH_PLATES, declared)
    by_synonym = list(_columns_by_synonym(table, keys, columns, declared))
    others, columns = label_columns(table, columns), columns + by_synonym
    table = with_key_units(table, columns, keys)
    factors = [table.columns.factor(column.place, unit_of(column.field)) for column in columns]
    values, numbers = [array("d") for _ in columns], array("q")
    faults: dict[int, FatigueError] = {}
    texts = []
    for row in table.body.rows():
        for column, factor, store in zip(columns, factors, values, strict=True):
            try:
                store.append(table.cells.required(row, column.place) * factor)
            except InputError as error:
                store.append(math.nan)
                faults.setdefault(len(numbers), InputError(error.message, error.place))  # without its traceback
        numbers.append(row[0])
        texts.append(tuple(str(row[1][place]) if place < len(row[1]) else "" for place in others))
    if not numbers:
        raise InputError("has a header but no rows. Add one for each case.", str(path))
    warnings, suspects = [], []
    for n, (place, heading) in enumerate(others.items()):
        if place in declared or any(place == column.place for column in by_synonym):
            continue
        measured = _measurements(table, place, [cells[n] for cells in texts[:: 1 + len(texts) // 2000]])
        if found := matching_keys(table.columns.names[place], dict(leaves(JointCase))):
            warnings.append(f"Column {quoted(heading)} is only a label: a sweep cannot vary {found[0]}.")
        elif place in near:
            warnings.append(near[place])
        elif measured:
            fix = call_it_a_label(heading)
            warnings.append(f"Column {quoted(heading)} holds measurements that are not used. {fix}")
        if measured and _could_be_misalignment(table.columns.units[place], measured):
            suspects.append(heading)
    has_misalignment = any(column.key in MEASURES.keys() - {"misalignment.straight_edge"} for column in columns)
    return Rows(
        keys,
        {column.key: np.frombuffer(store) for column, store in zip(columns, values, strict=True)},
        faults,
        list(others.values()),
        texts,
        numbers,
        path,
        warnings + table.sheet.warnings,
        [Account(table, column_uses(columns)).close(len(numbers) - len(faults))],
        suspects=[] if has_misalignment else suspects,
        with_units=[column.key for column in columns if table.columns.units[column.place]],
    )


def call_it_a_label(heading: str) -> str:
    """Give the advice for a column that is not used: head it with a key, or call it a label."""
    return f"Head it with its key; or if it is only a label, add (label) to its heading, or --label {quoted(heading)}."


def _label_places(table: Table, labels: Sequence[str]) -> set[int]:
    found = {place for place, unit in enumerate(table.columns.units) if unit.lower() == "label"}
    for name in labels:
        if (place := table.columns.find(name)) is None:
            hint = suggest(name, table.columns.headings[:50])
            raise InputError(f"has no column {quoted(name)} for --label. {hint}", str(table.path))
        found.add(place)
    return found


def _columns_by_synonym(table: Table, keys: Keys, named: list[Column], declared: set[int]) -> Iterator[Column]:
    """Yield the columns that are headed by the trade's word for a key, such as hi-lo.

    A column that has the key's own name goes first.
    """
    taken: dict[str, int] = {}
    for place, name in enumerate(map(plain, table.columns.names)):
        if place in declared or any(place == column.place for column in named):
            continue
        word = WORDS.get(name)
        if name in HEADINGS["either"]:
            word = EITHER.get(kind_of(table.columns.units[place]) or "")
            if word is None:
                fault = f"column {quoted(table.columns.headings[place])} could be an offset or a kink."
                raise InputError(f"{fault} Add [mm] or [deg] to its heading.", str(table.path))
        for key in BOTH_PLATES.get(word, [word]) if word else []:
            if key in taken:
                both = " and ".join(quoted(table.columns.headings[one]) for one in (taken[key], place))
                raise InputError(f"has two columns for {key}: {both}. Keep one, or call one a label.", str(table.path))
            if key in keys and all(key != column.key for column in named):
                taken[key] = place
                yield Column(place, key, keys[key])


def _measurements(table: Table, place: int, cells: list[str]) -> list[float]:
    """Give the numbers in a column, or none if it holds text, a seam's number or a date."""
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    unit, numbers = table.columns.units[place], []
    for cell in filled:
        with suppress(ValueError):
            numbers.append(float(cell.removesuffix(unit).rstrip("m° ").translate(TYPOGRAPHY).replace(",", ".")))
    if 2 * len(numbers) <= len(filled):
        return []
    if kind_of(unit) in (None, "number"):
        counts = place == 0 and len(set(filled)) == len(filled) and all(map(str.isdecimal, filled))
        if counts or IDENTIFIER.search(table.columns.names[place]):
            return []
    return numbers


def _could_be_misalignment(unit: str, numbers: list[float]) -> bool:
    scale = conversion(unit, "mm") or conversion(unit, "deg")
    return bool(scale and any(numbers) and np.median(np.abs(numbers)) * scale <= LARGEST_MISALIGNMENT)
