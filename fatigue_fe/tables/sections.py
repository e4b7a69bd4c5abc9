"""A table whose rows are each one section of an input model, such as the welds of a schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

from fatigue_fe.inputs.errors import InputError, blame
from fatigue_fe.inputs.model import SectionT, choices_of, options, plain, unit_of, validate
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import TableRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.header import Row
from fatigue_fe.tables.keyed import (
    Column,
    Vocabulary,
    column_uses,
    doubt_bare_columns,
    is_numeric,
    label_columns,
    nearest_key,
    numeric_labels,
    suspected_keys,
    with_key_units,
)
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.table import Table

TRUTH = dict.fromkeys(["true", "yes", "y", "x", "1", "ja", "wahr"], True) | dict.fromkeys(
    ["false", "no", "n", "0", "nein", "falsch"], False
)


@dataclass(frozen=True)
class Records(Generic[SectionT]):
    """The rows of a table, each read as one section of an input model."""

    sections: list[SectionT]
    labels: list[dict[str, str]]  # from the columns that are not keys
    numeric_labels: list[str]
    keys: list[str]
    warnings: list[str]
    table: TableRead


def read_records(
    table: Table,
    model: type[SectionT],
    vocabulary: Vocabulary,
    quantities: Sequence[Quantity],
    results: Sequence[int],
    gives_way: Mapping[str, str],
) -> Records[SectionT]:
    """Read each row of a table as one section of this model. An empty cell leaves its key out.

    `results` are the columns that an earlier result wrote. A key in `gives_way` is left out of a row that has
    the other.
    """
    columns = vocabulary.match(table, results)
    table = with_key_units(table, columns, vocabulary.keys)
    others = label_columns(table, {*results, *(column.place for column in columns if column.has_own_name)})
    sections, labels = [], []
    for row in table.body.rows():
        values = {column.key: value for column in columns if (value := _value(table, row, column)) is not None}
        values = {key: value for key, value in values.items() if gives_way.get(key) not in values}
        with blame(table.columns.place(row[0])):
            sections.append(validate(model, Source({}, "", Path()).changed(values).data))
        labels.append({heading: str(row[1][place]) for place, heading in others.items()})
    if not sections:
        raise InputError("has a header but no rows. Add them.", str(table.path))
    account = Account(table, column_uses(columns), [*suspected_keys(table, columns, vocabulary), *quantities])
    doubt_bare_columns(table, columns, account)
    for place in results:
        account.label(place, "an earlier result")
    for place, heading in others.items():
        if key := _key_in_words(table.columns.names[place], {row[heading] for row in labels}, vocabulary):
            account.leave_open(place, f"is not used, and may be the key {key}.", f"If so, head it {key}.")
    keys = [column.key for column in columns]
    return Records(
        sections, labels, numeric_labels(table, others), keys, table.sheet.warnings, account.close(len(sections))
    )


def _value(table: Table, row: Row, column: Column) -> float | str | bool | None:
    if is_numeric(column.field):
        factor = column.factor * table.columns.factor(column.place, unit_of(column.field))
        number = table.cells.number(row, column.place)
        return None if number is None else factor * number
    text = str(table.cells.text(row, column.place))
    return TRUTH.get(text.lower(), text or None) if bool in options(column.field.annotation) else text or None


def _key_in_words(name: str, cells: set[str], vocabulary: Vocabulary) -> str:
    """Find a key that a column of words seems to give: by a yes under nearly its name, or by one of its choices."""
    words, near = {plain(cell) for cell in cells}, nearest_key(name, vocabulary.keys)
    for key, field in vocabulary.keys.items():
        is_yes = key == near and bool in options(field.annotation) and any(map(TRUTH.get, words))
        unusual = {plain(choice) for choice in choices_of(field) if choice != field.default and len(choice) > 4}
        if is_yes or words & unusual:
            return key
    return ""
