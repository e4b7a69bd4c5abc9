"""A DataFrame or a dict of columns as a sheet. Its numbers are typed, so nothing about them is guessed."""

from collections.abc import Iterator
from numbers import Number

from fatigue_fe.inputs.held import HeldTable
from fatigue_fe.tables.sheet import IN_MEMORY, MAX_COLUMNS, Exact, Header, Sheet, too_many_columns, too_many_rows


def read(table: HeldTable, max_rows: int) -> Sheet:
    """Lay out a table in memory as a spreadsheet would show it, with its header in the first row."""
    names, columns = list(table.columns), table.columns.values()
    if len(names) > MAX_COLUMNS:
        raise too_many_columns(table.path)
    if max(map(len, columns), default=0) > max_rows:
        raise too_many_rows(table.path, max_rows)

    def rows() -> Iterator[list[str]]:
        yield names
        yield from ([_cell(value) for value in row] for row in zip(*columns, strict=True))

    return Sheet(IN_MEMORY, rows, header=Header(names, [], 1), decimal=".", name=table.caption or None)


def _cell(value: object) -> str:
    if isinstance(value, Number) and not isinstance(value, bool):
        return Exact(value) if value == value else ""
    text = str(value).strip()
    is_missing = not isinstance(value, str) and text in ("None", "<NA>", "NaT", "--")  # the last is a masked one
    return "" if is_missing else text
