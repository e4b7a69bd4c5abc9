"""Matching a table's columns to the keys of an input model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, Generic

from pydantic.fields import FieldInfo

from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.inputs.model import (
    Presence,
    Section,
    SectionT,
    inner_model,
    keys_of,
    leaves,
    options,
    plain,
    role_of,
    unit_of,
    validate,
)
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import TableRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.columns import Knows
from fatigue_fe.tables.table import Table, open_table

TRUTH = dict.fromkeys(["true", "yes", "y", "x", "1", "ja", "wahr"], True) | dict.fromkeys(
    ["false", "no", "n", "0", "nein", "falsch"], False
)


Shared = Mapping[str, list[str]]  # the name of a column that sets several keys, and those keys


@dataclass(frozen=True)
class Column:
    """A table's column, with the dotted key that it sets and that key's declaration."""

    place: int
    key: str
    field: FieldInfo


def is_numeric(field: FieldInfo) -> bool:
    """Tell whether a key takes a number."""
    return options(field.annotation)[0] in (float, int)


def matching_keys(name: str, keys: Mapping[str, FieldInfo]) -> list[str]:
    """List the keys that a name stands for: in full, or else as their last parts."""
    wanted = plain(name)
    exact = [key for key in keys if wanted == plain(key) or wanted == plain(key.replace(".", ""))]
    return exact or [key for key in keys if wanted in _endings(key)]


@cache
def _endings(key: str) -> set[str]:
    parts = [plain(part) for part in key.split(".")]
    return {mark.join(parts[start:]) for start in range(1, len(parts)) for mark in (".", "")}


def match_columns(
    table: Table, keys: Mapping[str, FieldInfo], shared: Shared, labels: Collection[int] = ()
) -> tuple[list[Column], dict[int, str]]:
    """Find the columns that are keys, and warn of the others whose names are nearly keys.

    The warnings are by the column's place. The places in `labels` are passed over.
    """
    columns: dict[str, Column] = {}
    warnings = {}
    for place, name in enumerate(table.columns.names):
        if place in labels:
            continue
        found = matching_keys(table.columns.headings[place], keys) or matching_keys(name, keys)
        if plain(name) in shared:
            found = shared[plain(name)]
        elif len(found) > 1:
            raise InputError(f"column {quoted(name)} could be {' or '.join(found)}. Name one in full.", str(table.path))
        for key in found:
            if key in columns:
                raise InputError(f"has two columns for {key}. Keep one.", str(table.path))
            columns[key] = Column(place, key, keys[key])
        near = "" if found else _key_hint(name, keys)
        if near:
            warnings[place] = f"Column {quoted(name)} is not a key, and is not used in the calculation. {near}"
    return list(columns.values()), warnings


def with_key_units(table: Table, columns: list[Column], keys: Mapping[str, FieldInfo]) -> Table:
    """Give the table with its stated units applied to the columns that are keys.

    Refuse a table in which no column is a key.
    """
    if not columns:
        names = ", ".join(quoted(name) for name in table.columns.names[:6])
        hint = " ".join(filter(None, (_key_hint(name, keys) for name in table.columns.names[:6])))
        example = ", ".join(key.rpartition(".")[2] for key in list(keys)[:3])
        raise table.lacks(f"none of its columns ({names}) is a key. {hint or f'Use names like {example}.'}")
    return table.wanting({column.place: unit_of(column.field) for column in columns})


def _key_hint(name: str, keys: Mapping[str, FieldInfo]) -> str:
    """Give "Did you mean ...?" for a name that is close to a key, or else an empty text."""
    endings = {key.rpartition(".")[2] for key in keys}
    held = [ending for ending in sorted(endings) if len(ending) > 4 and ending in name.lower()]
    known = {key.lower(): key for key in (*sorted(endings), *keys)}
    near = get_close_matches((held[0] if held else name).lower()[:100], known, 1, 0.75)
    return f"Did you mean {known[near[0]]}?" if near else ""


def open_keyed(path: Path, keys: Mapping[str, FieldInfo], max_rows: int, also: Knows = lambda name: False) -> Table:
    """Open a table whose columns are named after these keys.

    `also` knows further names for its columns.
    """
    table = open_table(path, max_rows, knows=lambda name: matching_keys(name, keys) or also(name))
    for place, heading in enumerate(table.columns.headings):
        if table.columns.has_suffix(place) and matching_keys(heading, keys):  # as in load_min
            table = replace(table, columns=table.columns.named_in_full(place))
    return table


@dataclass(frozen=True)
class Records(Generic[SectionT]):
    """The rows of a table, each read as one section of an input model."""

    sections: list[SectionT]
    labels: list[dict[str, str]]  # from the columns that are not keys
    keys: list[str]
    warnings: list[str]
    table: TableRead


def read_records(path: Path, model: type[SectionT], max_rows: int) -> Records[SectionT]:
    """Read each row of a table as one section of this model.

    An empty cell leaves its key out.
    """
    keys = dict(leaves(model))
    table = open_keyed(path, keys, max_rows)
    columns, near = match_columns(table, keys, {})
    table = with_key_units(table, columns, keys)
    factors = {c.key: table.columns.factor(c.place, unit_of(c.field)) for c in columns if is_numeric(c.field)}
    others = label_columns(table, columns)
    sections, labels = [], []
    for row in table.body.rows():
        values: dict[str, Any] = {}
        for column in columns:
            text = table.cells.text(row, column.place)
            if column.key in factors:
                if (number := table.cells.number(row, column.place)) is not None:
                    values[column.key] = number * factors[column.key]
            elif text:
                takes_truth = bool in options(column.field.annotation)
                values[column.key] = TRUTH.get(text.lower(), text) if takes_truth else str(text)
        with blame(table.columns.place(row[0])):
            sections.append(validate(model, Source({}, "", Path()).changed(values).data))
        labels.append({heading: str(row[1][place]) for place, heading in others.items()})
    if not sections:
        raise InputError("has a header but no rows. Add them.", str(path))
    read = Account(table, column_uses(columns)).close(len(sections))
    return Records(sections, labels, [column.key for column in columns], [*near.values(), *table.sheet.warnings], read)


def column_uses(columns: list[Column]) -> dict[int, str]:
    """Give the keys that each column sets, as text, by the column's place."""
    return {column.place: " and ".join(one.key for one in columns if one.place == column.place) for column in columns}


def label_columns(table: Table, columns: list[Column]) -> dict[int, str]:
    """Give the headings of the columns that are not keys, by place, and make them distinct."""
    labels: dict[int, str] = {}
    for place, heading in enumerate(table.columns.headings):
        if all(place != column.place for column in columns):
            is_distinct = heading and heading not in labels.values()
            labels[place] = heading if is_distinct else f"{heading} column {place + 1}".strip()
    return labels


def numeric_keys(model: type[Section], data: Any, prefix: str = "") -> dict[str, FieldInfo]:
    """Find the numeric keys that a case could vary.

    Those of a list or of an optional table count only where the case has them.
    """
    keys: dict[str, FieldInfo] = {}
    for name, field in keys_of(model).items():
        given = data.get(name) if isinstance(data, Mapping) else None
        inner = inner_model(field.annotation, given.get("type") if isinstance(given, Mapping) else None)
        is_implied = role_of(field, Presence) and prefix.count(".") <= 1
        if inner is None:
            if is_numeric(field) and name != "format":
                keys[prefix + name] = field
        elif isinstance(given, list):
            for place, entry in enumerate(given):
                keys |= numeric_keys(inner, entry, f"{prefix}{name}.{place}.")
        elif field.annotation is inner or is_implied or isinstance(given, Mapping):
            keys |= numeric_keys(inner, given, f"{prefix}{name}.")
    return keys
