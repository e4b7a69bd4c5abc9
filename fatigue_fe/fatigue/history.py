"""Reading a stress history from a logger's table."""

import re
from array import array
from itertools import islice
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.model import MAX_STRESS, Load
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.units import conversion, kind_of

MAX_SAMPLES = 12_000_000
TIME_NAME = re.compile(
    r"t|sec(onds?)?|(date|time|zeit|tid|temps|tiempo|vrijeme)([\s_-]?(stamp|time))?([\s_-].*)?|elapsed.*|"
    r"index|samples?|step|record|scan|row|nr?\.?|no\.?"
)


def read_history(path: Path, load: Load) -> tuple[list[Floats], list[Finding]]:
    """The nominal stress in MPa, in one part for each stretch between gaps; and warnings."""
    table = Table(path, MAX_SAMPLES)
    column = _stress_column(table, load.column)
    scale = load.scale or conversion(table.units[column], "MPa")
    if scale is None:
        raise InputError(
            f"column {_label(table, column)} is in {quoted(table.units[column])}, which is not a stress. "
            "Give load.scale, in MPa per unit of the column.",
            str(path),
        )
    samples, starts, gap = array("d"), [], 0
    valueless = 0  # rows that hold something, but no sample
    for row in table.rows(keep_empty=True):
        value = table.number(row, column)
        if value is None:
            gap = gap or row[0]
            valueless += any(row[1])
            continue
        if gap and samples:
            if load.gaps != "split":
                raise InputError(
                    'has a gap. Fill it, or set load.gaps = "split" to count the parts on either side separately.',
                    table.place(gap, column),
                )
            starts.append(len(samples))
        gap = 0
        if abs(value * scale) > MAX_STRESS:
            raise InputError(
                f"{value * scale:g} MPa is not a stress. Check load.scale, or remove the logger's error code.",
                table.place(row[0], column),
            )
        samples.append(value * scale)
    if not samples:
        raise InputError(f"column {_label(table, column)} holds no numbers. Set load.column to another.", str(path))
    warnings = table.warnings
    if valueless:
        warnings.append(f"{valueless} row(s) of the history have no value, and are left out.")
    if starts:
        warnings.append(f"The history is split at {len(starts)} gap(s). Cycles that span a gap are not counted.")
    stress = np.frombuffer(samples)
    if len(stress) > 8 and stress[-1] > stress[0] and (stress[1:] >= stress[:-1]).all():
        warnings.append(f"Column {_label(table, column)} of the history only ever rises. Check that it is not time.")
    return np.split(stress, starts), [remark("history", text) for text in warnings]


def _stress_column(table: Table, asked: int | str | None) -> int:
    top = [row for row in islice(table.rows(), 200) if len(row[1]) == table.width]
    if not top:
        for row in table.rows():
            table.refuse_ragged(row)
    numeric = [column for column in range(table.width) if any(is_number(cells[column]) for _, cells in top)]
    possible = [column for column in numeric if not _is_time(table, column, [cells[column] for _, cells in top])]
    names = ", ".join(_label(table, column) for column in possible[:12]) + (", ..." if len(possible) > 12 else "")
    if asked is None:
        if len(possible) != 1:
            fault = f"has several columns that could be the stress: {names}" if possible else "has no column of stress"
            fix = (
                "Set load.column to a name, or a number from 1" if possible else "A time column is never taken for one"
            )
            raise InputError(f"{fault}. {fix}.", str(table.path))
        return possible[0]
    column = table.find(asked) if isinstance(asked, str) else None
    if column is None and re.fullmatch(r"[0-9]{1,6}", str(asked)) and 0 < int(asked) <= table.width:
        column = int(asked) - 1
    if column is None:
        hint = suggest(str(asked), table.names[:50]) if isinstance(asked, str) and any(table.names) else ""
        raise InputError(
            f"has no column {quoted(asked)} for load.column. {hint or f'Use 1 to {table.width}.'}", str(table.path)
        )
    if column in numeric and column not in possible and (_named_time(table, column) or not table.names[column]):
        raise InputError(
            f"load.column {_label(table, column)} is time, not stress. Choose from {names or 'others'}.",
            str(table.path),
        )
    return column


def _named_time(table: Table, column: int) -> bool:
    kind = kind_of(table.units[column])
    return kind == "time" or (kind != "stress" and bool(TIME_NAME.fullmatch(table.names[column].lower())))


def _is_time(table: Table, column: int, cells: list[str]) -> bool:
    """By its unit or its name, or because it rises in even steps."""
    if kind_of(table.units[column]) == "stress" or "stress" in table.names[column].lower():
        return False
    if _named_time(table, column):
        return True
    try:
        steps = np.diff([float(cell.replace(",", ".")) for cell in cells if is_number(cell)])
    except ValueError:
        return False
    enough = len(steps) > (0 if column == 0 and table.width > 1 else 8)
    return enough and bool(steps.min() > 0 and np.ptp(steps) < 0.1 * steps.min())


def _label(table: Table, column: int) -> str:
    return quoted(table.names[column]) if table.names[column] else str(column + 1)
