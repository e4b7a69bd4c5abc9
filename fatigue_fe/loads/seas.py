"""Reading a scatter table of sea states."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.records import TableRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.matrix import matrix_cells
from fatigue_fe.tables.table import Table, open_table
from fatigue_fe.tables.units import kind_of

MAX_SEA_STATES = 2500
HEIGHT = re.compile(r"h_?s(?![a-z])|hm0|hstz|significant", re.IGNORECASE)
PERIODS = {"z": 1.0, "p": 1.408, "e": 1.207}  # over Tz, in the two-parameter spectrum
PERIOD_WORDS = {"peak": "p", "energy period": "e", "crossing": "z"}


@dataclass(frozen=True)
class Scatter:
    """A scatter table, with one entry for each sea state that occurs."""

    heights: Floats  # significant, m
    periods: Floats  # s
    period: str  # which they are: "z" between zero up-crossings, "p" of the peak, "e" of the energy
    probabilities: Floats
    warnings: list[str]
    table: TableRead


def sea_path(name: str) -> Path:
    """Give the path of the scatter table of a built-in sea."""
    return Path(__file__).with_name("scatter") / f"{name}.csv"


def read_scatter(path: Path) -> Scatter:
    """Read a scatter table that has a row per Hs and a column per period, in counts or shares."""
    table = open_table(path, 200, knows=HEIGHT.match)
    corner = next((place for place, heading in enumerate(table.columns.headings) if heading), 0)
    heading = table.columns.headings[corner]
    if not HEIGHT.match(heading):
        raise table.lacks('needs "Hs/Tz" or "Hs/Tp" over its first column, and a period over each other.')
    if own := re.match(r"[^/\\[(]*[\[(]([^\])]*)[\])]\s*[/\\]", heading):  # as in Hs [m] / Tz [s]
        table = replace(table, columns=table.columns.with_unit(corner, own[1]))
    elif kind_of(table.columns.units[corner]) == "time":
        table = replace(table, columns=table.columns.with_unit(corner, ""))
    table = table.wanting({corner: "m"})
    period, metres = _period_named(table), table.columns.factor(corner, "m")
    states, cells = [], list(matrix_cells(table, corner, "a period"))
    for cell in cells:
        height = cell.down * metres
        if not 0 < height <= 30:
            raise InputError("must be a wave height above 0 and up to 30 m.", table.columns.place(cell.row, corner))
        seconds = cell.across * table.columns.factor(cell.column, "s")
        if not 1 <= seconds <= 40:
            name = quoted(table.columns.names[cell.column])
            raise InputError(f"the heading {name} must be a period from 1 to 40 s.", str(path))
        states.append((height, seconds, cell.value))
    if not 0 < len(states) <= MAX_SEA_STATES:
        raise InputError(f"needs from 1 to {MAX_SEA_STATES} sea states with a count above 0.", str(path))
    heights, periods, counts = np.array(states).T
    use = f"Hs, with T{period} along the header"
    account = Account(table, {corner: use})
    for place in range(corner + 1, table.columns.width):
        account.use_on_axis(place)
    read = account.close(len({cell.row for cell in cells}))
    return Scatter(heights, periods, period, counts / counts.sum(), table.sheet.warnings, read)


def _period_named(table: Table) -> str:
    """Find which period a scatter table gives: "z", "p" or "e".

    The header names it, or else the lines above it. It is Tz where none is named.
    """
    for text in (" ".join(table.columns.headings), " ".join(table.columns.preamble.values())):
        named = {word.lower() for word in re.findall(r"(?i)(?<![a-z])T_?(z|p|e|m?0?[12]|m|m-?10)(?![a-z])", text)}
        named |= {letter for word, letter in PERIOD_WORDS.items() if word in text.lower()}
        named = {{"2": "z", "02": "z", "m02": "z", "m-10": "e", "m10": "e"}.get(word, word) for word in named}
        if len(named) > 1 or named - PERIODS.keys():
            message = 'must name one period, Tz, Tp or Te, as in "Hs/Tp" over its first column.'
            raise InputError(message, str(table.path))
        if named:
            return named.pop()
    return "z"
