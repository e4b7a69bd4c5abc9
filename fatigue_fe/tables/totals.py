"""A row or a column that only sums up the others."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.tables.numerals import TYPOGRAPHY, is_number

SUMS = ("total", "totals", "grand total", "sum", "all", "mean", "average")  # which never label a sample
TOTAL = re.compile(
    r"((grand )?totals?|sum|summe|gesamt|∑|σ(?!\w))(\W.*)?"
    r"|(all|mean|average|avg|max|maximum|min|minimum|rms|std|st\.? ?dev|standard deviation|count)( values?)?[.:]*"
)


def is_total_name(cell: str) -> bool:
    """Tell whether a cell names its row or column as a total, a mean or an extreme."""
    return bool(TOTAL.fullmatch(cell.lower()))


def sums_up(cell: str, others: Sequence[str]) -> bool:
    """Tell whether a cell is the sum, the mean or an extreme of others, within the rounding of them all."""
    numbers = [one for one in others if is_number(one)]
    for decimal_mark in ".," if numbers else "":
        read = [_rounded(one, decimal_mark) for one in (cell, *numbers)]
        if None not in read:
            values, roundings = np.array(read, dtype=float).T
            if is_statistic(values[0], roundings[0], values[1:], roundings[1:].mean()):
                return True
    return False


def sums_up_series(cell: str, values: Floats) -> bool:
    """Do as `sums_up` does for samples that have been read, and were printed as finely as this cell."""
    read = filter(None, (_rounded(cell, decimal_mark) for decimal_mark in ".,"))
    return bool(len(values)) and any(is_statistic(value, rounding, values, rounding) for value, rounding in read)


def is_statistic(value: float, rounding: float, values: Floats, their_rounding: float) -> bool:
    """Tell whether a value is one of the usual summaries of some others. A rounding is half the last digit."""
    count = len(values)
    spreads = [values.std(), values.std(ddof=count > 1), np.sqrt(np.mean(values**2))]
    allowed = [(values.sum(), count * their_rounding), (values.max(), 0), (values.min(), 0), (count, 0)]
    allowed += [(statistic, their_rounding) for statistic in (values.mean(), *spreads)]
    return any(abs(value - own) <= rounding + more + 1e-9 * abs(value) for own, more in allowed)


def _rounded(cell: str, decimal_mark: str) -> tuple[float, float] | None:
    """Give a cell's value and half its last digit, or None if it is no number with this decimal mark."""
    plain = re.sub(rf"[^\deE+\-{decimal_mark}](?=\d{{3}}(?!\d))", "", cell.translate(TYPOGRAPHY))
    if not re.fullmatch(rf"[-+]?(\d+[{decimal_mark}]?\d*|[{decimal_mark}]\d+)([eE][-+]?\d{{1,2}})?", plain):
        return None
    number = Decimal(plain.replace(",", "."))
    return float(number), 0.5 * 10.0 ** min(int(number.as_tuple().exponent), 0)
