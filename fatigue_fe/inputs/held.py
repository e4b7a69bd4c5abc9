"""A table that is given in memory, as a DataFrame or a dict of columns.

A case names its tables by path. So each such table gets a name that stands where a path would, for as long as some case
or result holds the table.
"""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, runtime_checkable
from weakref import WeakValueDictionary

from fatigue_fe.inputs.errors import InputError

PREFIX = "table-in-memory-"
_BY_NAME: "WeakValueDictionary[str, HeldTable]" = WeakValueDictionary()


@runtime_checkable
class Frame(Protocol):
    """A DataFrame of pandas or Polars."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, name: Any, /) -> Any: ...


Columns = Mapping[str, Iterable[object]] | Frame


@dataclass(frozen=True)
class HeldTable:
    """A copy of a table's cells, with their types."""

    name: str
    columns: Mapping[str, list[object]] = field(compare=False, repr=False)
    caption: str = ""  # what a pivot table calls its columns, such as Tp

    @property
    def path(self) -> Path:
        return Path(self.name)

    def __reduce__(self) -> tuple[object, ...]:
        return _named, (self.name, self.columns, self.caption)  # so that a result that was pickled can run again


def is_table(value: object) -> bool:
    """Tell whether a value is a table in memory: a DataFrame, or a mapping of columns."""
    if isinstance(value, Mapping):
        columns = value.values()
        return bool(value) and all(isinstance(one, Iterable) and not isinstance(one, str | Mapping) for one in columns)
    return isinstance(value, Frame)


def hold(table: Columns) -> HeldTable:
    """Copy a table, with its index unless that only numbers the rows."""
    if not is_table(table):
        raise InputError("a table must be a path, a DataFrame, or a dict of columns that are lists.")
    names = list(table if isinstance(table, Mapping) else table.columns)
    if len(set(map(_heading, names))) < len(names):
        raise InputError("the table's columns must differ in name.")
    columns = {}
    index = getattr(table, "index", None)  # which only pandas has
    for level, name in enumerate(index.names if index is not None and hasattr(index, "names") else ()):
        values = index.get_level_values(level)  # type: ignore[union-attr]
        if name not in names and (name is not None or values.dtype.kind not in "iu"):
            columns[f"index {level or ''}".strip() if name is None else str(name)] = list(values)
    columns |= {_heading(name): _cells(table[name]) for name in names}
    if len(set(map(len, columns.values()))) > 1:
        raise InputError("the table's columns must be of one length.")
    caption = "" if isinstance(table, Mapping) else str(getattr(table.columns, "name", None) or "")
    digest = hashlib.sha256(repr((caption, columns)).encode(errors="replace")).hexdigest()
    return _named(PREFIX + digest[:10], columns, caption)


def held_at(path: Path) -> HeldTable | None:
    """Give the table in memory that a path stands for, or None if it is that of a file."""
    if not path.name.startswith(PREFIX):
        return None
    if (table := _BY_NAME.get(path.name)) is None:
        raise InputError("was a DataFrame, which a stored result does not keep. Give the table again.", path.name)
    return table


def _heading(name: object) -> str:
    """Join the levels of a column's name, such as a quantity and its unit."""
    levels = name if isinstance(name, tuple) else (name,)
    return " ".join(str(level) for level in levels if not str(level).startswith("Unnamed: ") or len(levels) == 1)


def _cells(column: Any) -> list[object]:
    """List a column's cells. A float of 32 bits keeps its own short digits."""
    if str(getattr(column, "dtype", "")).lower() == "float32":
        return [None if cell is None else _shortened(cell) for cell in column]
    return list(column)


def _shortened(cell: object) -> object:
    return float(f"{cell:.7g}") if hasattr(cell, "is_integer") else cell


def _named(name: str, columns: Mapping[str, list[object]], caption: str) -> HeldTable:
    return _BY_NAME.setdefault(name, HeldTable(name, columns, caption))
