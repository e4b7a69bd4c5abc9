"""Reading a scatter table of sea states."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Flags, Floats
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.records import TableRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.matrix import matrix_cells
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.table import Table, open_table
from fatigue_fe.tables.units import kind_of

MAX_SEA_STATES = 2500
HEIGHT = re.compile(r"h_?s(?![a-z])|hm0|hstz|significant", re.IGNORECASE)
PERIODS = {"z": 1.0, "p": 1.408, "e": 1.207}  # over Tz, in the two-parameter spectrum
# What may follow the T of each, without marks.
SYMBOLS = {"z": "z|2|02|m02|m2|zero", "p": "p|pk|peak|modal", "e": "e|0m1|m-10|-10|m-1|m10|m0-1|0-1"}
PERIOD_WORDS = {"p": r"\b(peak|modal|dominant|pic\b)", "e": r"\benergy\b", "z": "crossing"}
OTHER_PERIODS = r"\b(mean|average|significant)\s+(wave\s+)?period"
IN_A_HEADER = re.compile(
    r"(?i)(?:(?<![a-z])|(?<=hs))T_?(?!otal|ime|able|o [\d<])((?:-1,?0|[a-z\d])(?:-1,?0?|[a-z\d/])*)"
)
IN_A_TITLE = re.compile(r"\bT_?(?!o\b)(m?-?\d(?:m1|-1|[\d/]|,\d)*|(?i:pk)|[a-zZPE]|mean|avg?|max|sig|bar|peak)\b")
ELSEWHERE = Quantity(
    "the kind of period",
    telling=r"(peak|modal|energy|mean)\W*period|\bT_?[pe]\b",
    cure='If so, name it over the first column, as in "Hs/Tp".',
)
BRACKETS = r"[\[(][^\])]*[\])]"
UNKNOWN_IN_CORNER = re.compile(r"(?i)[/\\]\s*(?!(?:T|(?:wave )?periods?|m|ft|s)\b)([a-z]\w+)")
SHARES = r"(?i)%|‰|\bper\s?(cent|mill?e?|thousand|10+\b)\w*|\b(in )?(thousand|million)s?\b|[x×]\s?10+\b|\bnormali[sz]ed"


@dataclass(frozen=True)
class Scatter:
    """A scatter table, with one entry for each sea state that occurs."""

    heights: Floats  # significant, m
    periods: Floats  # s
    period: str  # which they are: "z" between zero up-crossings, "p" of the peak, "e" of the energy
    probabilities: Floats
    is_open_ended: Flags  # whether it lies in a last bin such as >8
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
    if re.search(r"(?i)[<>≤≥]|\b(from|lower|upper|up to)\b", heading):
        raise InputError("gives each Hs by an edge of its bin. Write the bins, as 1-2 or <2.", str(path))
    if re.search("(?i)amplitude", " ".join([heading, *table.columns.statements.values()])):
        fix = "Give the significant wave height, which is twice that; or if it is, add (label) to that line."
        raise InputError(f"speaks of an amplitude. {fix}", str(path))
    if own := re.match(r"[^/\\[(]*[\[(]([^\])]*)[\])]\s*[/\\]", heading):  # as in Hs [m] / Tz [s]
        table = replace(table, columns=table.columns.with_unit(corner, own[1]))
    elif kind_of(table.columns.units[corner]) == "time":
        table = replace(table, columns=table.columns.with_unit(corner, ""))
    table = table.wanting({corner: "m"})
    period, metres = _period_named(table, heading), table.columns.factor(corner, "m")
    account = Account(table, {corner: f"Hs, with T{period} along the header"}, [ELSEWHERE] if period == "z" else [])
    account.use_words(SHARES, "shares")  # the cells are divided by their sum
    states, cells = [], list(matrix_cells(table, corner, "a period", account))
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
    read, is_open_ended = account.close(len({cell.row for cell in cells})), np.array([c.is_open_ended for c in cells])
    return Scatter(heights, periods, period, counts / counts.sum(), is_open_ended, table.sheet.warnings, read)


def _period_named(table: Table, corner: str) -> str:
    """Find which period a scatter table gives: "z", "p" or "e".

    The header names it, or else the lines above it. It is Tz where none is named.
    """
    header, titles = " ".join(table.columns.headings), [*table.columns.statements.values(), table.sheet.name or ""]
    worded = " ".join(title for title in titles if re.search("(?i)p[eé]riod", title))
    for symbols, words in (
        (IN_A_HEADER.findall(header), header),
        (
            IN_A_TITLE.findall(
                re.sub(r"(?i)(\b|(?<=hs)|(?<=\bv))t(?=_?([pz]|pk)(\b|_))", " T", " ".join(titles)).replace("_S", "")
            ),
            worded,
        ),
    ):
        named = {_period_of(symbol) for symbol in symbols}
        named |= {letter for letter, pattern in PERIOD_WORDS.items() if re.search(pattern, words, re.IGNORECASE)}
        if not named and (other := re.search(OTHER_PERIODS, words, re.IGNORECASE)):
            named = {other[0]}
        if words is header and not named and (other := UNKNOWN_IN_CORNER.search(re.sub(BRACKETS, "", corner))):
            named = {other[1]}
        if unknown := named - PERIODS.keys():
            fault = f"names the period {quoted(min(unknown))}, which is not Tz, Tp or Te."
            raise InputError(f'{fault} Convert it, and write "Hs/Tz" over the first column.', str(table.path))
        if len(named) > 1:
            message = 'must name one period, Tz, Tp or Te, as in "Hs/Tp" over its first column.'
            raise InputError(message, str(table.path))
        if named:
            return named.pop()
    return "z"


def _period_of(symbol: str) -> str:
    """Give the letter of the period whose symbol is T and this, or else the whole symbol."""
    plain = symbol.lower().replace(",", "").removesuffix("/s")
    letters = (letter for letter, known in SYMBOLS.items() if re.fullmatch(known, plain))
    return next(letters, f"T{symbol}")
