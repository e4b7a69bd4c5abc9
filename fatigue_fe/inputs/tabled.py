"""Results that have a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.records import Result

if TYPE_CHECKING:
    import polars

FORMULA = r'[\s"]*[=+\-@]'  # how a cell starts that a spreadsheet would take for a formula


class Tabled(Result):
    """A result whose rows can be had as a DataFrame."""

    def to_polars(self) -> polars.DataFrame:
        """Give the rows of table.csv, or the sites of a `run`, as a Polars DataFrame.

        An endless life is inf, and a missing figure is null.
        """
        import polars

        if self._attached.table is None:
            return polars.DataFrame(self._own_rows(), infer_schema_length=None)
        labels = self._attached.text_columns
        header = polars.read_csv(self._attached.table, n_rows=0).columns
        texts = {name: polars.String for name in header if name.removesuffix(" (label)") in labels or name in labels}
        frame = polars.read_csv(self._attached.table, infer_schema_length=None, schema_overrides=texts)
        # Without the marks that keep a spreadsheet from taking a label for a formula.
        return frame.with_columns(polars.col(polars.String).str.replace_all(f"(^|;)'({FORMULA})", "${1}${2}"))

    def to_pandas(self) -> Any:
        """Give the same rows as a pandas DataFrame.

        pandas is not installed with fatigue-fe.
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas() needs pandas. Install it, or use to_polars().") from None
        frame = pandas.DataFrame({column.name: column.to_numpy() for column in self.to_polars()})
        if "passed" in frame:  # as plain text, frame.passed.all() would be true of "fail" too
            frame["passed"] = pandas.Categorical(frame["passed"], ["pass", "fail"])
        return frame

    def _own_rows(self) -> list[dict[str, str | float | None]]:
        """Give the rows of a result that has no table.csv."""
        reason = "`inspect` has them for a scan or a load only; a very long table is in table.csv alone."
        raise InputError(f"this result holds no rows. {reason}")
