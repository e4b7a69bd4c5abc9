"""Dates and times of day, as seconds."""

import re
from typing import Any

from fatigue_fe.arrays import Floats

STAMP = (
    r"^(?:(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)|(?<d>\d\d?)\.(?<m>\d\d?)\.(?<y>\d{4}))?.*?"
    r"(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?)|(?<fraction>[.,]\d+))?"
    r"\s*(?<half>[AaPp][Mm])?"
)


def is_timestamp(cell: str) -> bool:
    """Tell whether a cell holds a time of day, such as 12:30."""
    return len(cell) < 60 and bool(re.search(r"\d:\d\d", cell))


def seconds(cells: Any) -> Floats:
    """Convert timestamps to seconds, with NaN where a cell has no time.

    A date such as 01/05/2024 reads two ways, so only its time of day is taken.
    """
    import polars as pl

    texts = pl.Series([*map(str, cells)] if isinstance(cells, list) else cells, dtype=pl.String).str.strip_chars()
    exact = texts.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", strict=False, cache=False, time_unit="us")
    if not exact.null_count():
        return exact.dt.epoch("us").to_numpy() / 1e6

    def part(*names: str) -> Any:
        return pl.coalesce(names).str.replace(",", ".", literal=True).cast(pl.Float64)

    date = pl.concat_str(pl.coalesce("year", "y"), pl.coalesce("month", "m"), pl.coalesce("day", "d"), separator="-")
    day = date.str.to_date("%Y-%m-%d", strict=False).dt.epoch("s").fill_null(0)
    half = pl.col("half").str.to_lowercase()
    hour = pl.when(half.is_null()).then(part("hour")).otherwise(part("hour") % 12 + 12 * (half == "pm"))
    total = day + 3600 * hour + 60 * part("minute") + part("second").fill_null(0)
    total = pl.coalesce(60 * part("hour") + part("minute") + part("fraction"), total)  # Excel's mm:ss.0
    return texts.str.extract_groups(STAMP).struct.unnest().select(total).to_series().to_numpy()
