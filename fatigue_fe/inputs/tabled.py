"""Results that have a table, and tables that are given in memory."""

from __future__ import annotations

import atexit
import csv
import hashlib
import io
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.records import Result

if TYPE_CHECKING:
    import polars

FORMULA = r'[\s"]*[=+\-@]'  # how a cell starts that a spreadsheet would take for a formula


class Tabled(Result):
    """A result whose rows can be had as a DataFrame."""

    def to_polars(self) -> polars.DataFrame:
        """Give the rows of table.csv as a Polars DataFrame.

        An endless life is inf, and a missing figure is null.
        """
        import polars

        if self._attached.table is None:
            reason = "`inspect` has them for a scan only; a very long table is in table.csv alone."
            raise InputError(f"this result holds no rows. {reason}")
        header = polars.read_csv(self._attached.table, n_rows=0).columns
        texts = {name: polars.String for name in self._attached.text_columns if name in header}
        frame = polars.read_csv(self._attached.table, infer_schema_length=None, schema_overrides=texts)
        # Without the marks that keep a spreadsheet from taking a label for a formula.
        return frame.with_columns(polars.col(polars.String).str.replace_all(f"(^|;)'({FORMULA})", "${1}${2}"))

    def to_pandas(self) -> Any:
        """Give the rows of table.csv as a pandas DataFrame.

        pandas is not installed with fatigue-fe.
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas() needs pandas. Install it, or use to_polars().") from None
        return pandas.DataFrame({column.name: column.to_numpy() for column in self.to_polars()})


@runtime_checkable
class Frame(Protocol):
    """A DataFrame of pandas or Polars."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, name: Any, /) -> Any: ...


Columns = Mapping[str, Iterable[object]] | Frame


def is_table(value: object) -> bool:
    """Tell whether a value is a table in memory: a DataFrame, or a mapping of columns."""
    if isinstance(value, Mapping):
        columns = value.values()
        return bool(value) and all(isinstance(one, Iterable) and not isinstance(one, str | Mapping) for one in columns)
    return isinstance(value, Frame)


def as_file(table: Columns) -> Path:
    """Write a table to a temporary CSV file, so that it is read by the same rules as any other.

    The file lasts as long as the process.
    """
    if not is_table(table):
        raise InputError("a table must be a path, a DataFrame, or a dict of columns that are lists.")
    if any(getattr(getattr(table, "index", None), "names", ())):  # pandas keeps a named column in its index
        table = table.reset_index()  # type: ignore[union-attr]
    names = list(table if isinstance(table, Mapping) else table.columns)
    columns = [list(table[name]) for name in names]
    if len(set(names)) < len(names) or len(set(map(len, columns))) > 1:
        raise InputError("the table's columns must differ in name, and be of one length.")
    text = io.StringIO()
    csv.writer(text).writerows([names, *zip(*columns, strict=True)])
    content = text.getvalue().encode()
    path = _folder() / hashlib.sha256(content).hexdigest()[:12] / "columns.csv"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    return path


@cache
def _folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="fatigue-fe-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
