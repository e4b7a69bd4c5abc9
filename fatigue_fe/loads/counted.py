"""A table of counted cycles, as cycle counters write it: a list, or a rainflow matrix."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.model import MAX_CYCLES
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.joint.model import RingSection
from fatigue_fe.loads.channels import doubt_a_small_scale
from fatigue_fe.loads.model import MAX_BLOCKS, MAX_STRESS
from fatigue_fe.records import TableRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.bins import Bin
from fatigue_fe.tables.matrix import axis_of, matrix_cells, open_end_findings
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.table import Table, open_table
from fatigue_fe.tables.units import conversion, is_measuring_unit


def _of_stress(*words: str) -> list[str]:
    """List the headings that join these words to a name for stress, as in Smax and stress_max."""
    return [stem + word for stem in ("stress", "sigma", "sig", "σ", "s") for word in words]


_stress = partial(Quantity, harmless=("stress", "nominal", "cycle", "load", "moment", "force", "value"), unit="MPa")
COUNT_NAMES = ("cycles", "count", "counts", "n cycles", "cycle count", "occurrences")
COUNT_WORDS = ("number", "no", "of", "applied", "counted", "load", "stress", "rainflow")
QUANTITIES = {
    "half cycles": Quantity("a count of half cycles", ("half cycles", "reversals"), COUNT_WORDS),
    "cycles": Quantity("the count of cycles", COUNT_NAMES, COUNT_WORDS, ("n", "ni"), hints="cycl|applied|number|freq"),
    "range": _stress("the range", ("range", "ranges", "delta sigma", "Δσ", "ΔS", *_of_stress("range", "r"))),
    "amplitude": _stress("the amplitude", ("amplitude", "amp", *_of_stress("amplitude", "amp", "a"))),
    "mean": _stress("the mean stress", ("mean", "means", *_of_stress("mean", "m")), hints="average|r$|ratio"),
    "max": _stress("the highest stress", ("max", "maximum", "peak", *_of_stress("max", "maximum"))),
    "min": _stress("the lowest stress", ("min", "minimum", "valley", *_of_stress("min", "minimum"))),
    "from": _stress("the stress that a cycle starts from", ("from",)),
    "to": _stress("the stress that a cycle goes to", ("to",)),
}
DURATION = Quantity(
    "the time that the cycles stand for",
    telling=r"\bper (year|annum|month|week|day|hour|voyage|trip)|\b(annual|yearly|daily|hourly)\b"
    r"|(?<!no\. of )\b(duration|exposure|elapsed|ment time|(days|hours|years)( recorded| logged)?)\b[\s:=]+\d"
    r"|\b(day|year)$|(\d|\bone|\ba)[ -]?(days?|weeks?|months?|years?|yrs?|hours?|voyages?|trips?)\b"
    r"|^(end|stop|until)\b[\w ]{0,6}\W*;|; *(to|until|–) *;",  # a date stands as ";" by now
    cure="If so, see that load.years is that time.",
)
REPEATS = Quantity(
    "how often the cycles come",
    hints="repe|times",
    telling=r"\bper (lift|block|pass|train|run|sequence)",
    cure="If so, multiply the counts by it.",
)
SETTING = Quantity(
    "a setting of the count",
    telling=r"\b(blocks?|lifts?|passes|width|size|duration|period|length|interval)\b[^\d\n:=]{0,15}[:=]\s*\d",
    cure="If so, apply it to the table.",
)
ORIENTATION = Quantity(
    "which axis is which",
    telling=r"\b(rows?|columns?)\W+(\w+ )?(stress )?(range|mean|amplitude)|[→↓]",
    cure="The corner must name the rows first.",
)
MAX_BINS = 1000  # in a column of a list
AXIS = "(from|to|range|amplitude|mean)"
CORNER = re.compile(
    rf"(?:stress\W*)?{AXIS}(?:\W*stress)?(?:\s*[\[(][^\])]*[\])])?\W+(?:stress\W*)?{AXIS}\b.*", re.IGNORECASE
)
HALVES = r"(half[ -]?cycles?|reversals)"
COUNTS_HALVES = rf"(?i)\b(numbers?|counts?|no\.?|cells|values) (of|in|are) {HALVES}\b(?!.*(full|whole|0[.,]5|½))"
REDUNDANT = {"amplitude": ("range", 0.5), "half cycles": ("cycles", 2)}  # beside that column, each is so many times it

Values = dict[str, float]  # of one block, by their names in `QUANTITIES`


@dataclass(frozen=True)
class Counted:
    """The cycles of a table that a cycle counter wrote, in MPa.

    A mean is NaN where the table gives none.
    """

    ranges: Floats
    means: Floats
    counts: Floats
    by_ends: bool  # whether every row gives its two ends
    is_on_the_ring: bool  # whether it gives moments or forces, which a tube's section turned into stresses
    findings: list[Finding]
    table: TableRead


@dataclass(frozen=True)
class _Block:
    row: int
    values: Values  # the stresses in the table's own unit
    is_open_ended: bool = False


def read_counted(path: Path, scale: float | None = None, ring: RingSection | None = None) -> Counted:
    """Read a table of counted cycles, which is a list or a rainflow matrix.

    `scale` is in MPa per unit of the table. Without it, a tube's `ring` turns moments and forces into stresses.
    """
    table = open_table(path, MAX_BLOCKS, knows=lambda name: _is_known(name) or CORNER.fullmatch(name), counts=True)
    corner = next((place for place, heading in enumerate(table.columns.headings) if CORNER.fullmatch(heading)), None)
    table, places, unit = _listed_columns(table) if corner is None else _corner(table, corner)
    factor, findings = (scale, []) if scale else _to_stress(table, unit, ring)
    account = Account(
        table,
        {},
        [*QUANTITIES.values(), DURATION, REPEATS, SETTING, ORIENTATION, *_contrary(places, bool(unit or scale))],
    )
    share = _share_of_a_cycle(table, account, "half cycles" in places and "cycles" not in places)
    if corner is None:
        blocks = _listed(table, places, unit, abs(factor), account)
    else:
        blocks = _matrix(table, corner, list(places), account)
        if not (unit or scale) and _are_classes(table.columns.names[corner + 1 :]):
            sentence = f"The axis of {path.name} counts 1, 2, 3, as classes do. Add its unit, or give load.scale."
            account.doubt(corner, sentence)
    _doubt_the_unit(table, [place for name, place in places.items() if "cycles" not in name], unit, scale, account)
    cycles, factors = [], {name: share if "cycles" in name else abs(factor) for name in QUANTITIES}
    for block in blocks:
        with blame(table.columns.place(block.row)):
            cycles.append(_cycle({name: value * factors[name] for name, value in block.values.items()}))
    if not cycles:
        raise InputError("has a header but no rows. Add them.", str(path))
    by_ends = not any("range" in block.values or "amplitude" in block.values for block in blocks)
    ranges, means, counts = np.array(cycles).T
    if len(counts) > 1 and abs(counts.sum() - 1) < 0.01 and (2 * counts % 1).any():
        raise InputError("gives the cycles as shares, which add up to 1. Give their number.", str(path))
    is_on_the_ring = bool(findings)
    findings += [remark("table of blocks", text) for text in table.sheet.warnings]
    findings += open_end_findings(path.name, ranges, counts, np.array([block.is_open_ended for block in blocks]))
    read = account.close(len({block.row for block in blocks}))
    return Counted(ranges, math.copysign(1, factor) * means, counts, by_ends, is_on_the_ring, findings, read)


def _doubt_the_unit(table: Table, stresses: list[int], unit: str, scale: float | None, account: Account) -> None:
    """Leave the table open if its columns are named as loads and have no unit, or if load.scale replaces theirs."""
    if scale:
        doubt_a_small_scale(table, stresses[0], unit, scale, account)
    elif not unit:
        for place in (one for one in stresses if re.search("(?i)moment|force|load", table.columns.headings[one])):
            column = f"Column {quoted(table.columns.headings[place])} of {table.path.name}"
            account.doubt(place, f"{column} is read as stress in MPa. Add its unit, or give load.scale.")


def _is_known(name: str) -> bool:
    return any(quantity.is_named(name) for quantity in QUANTITIES.values())


def _contrary(places: dict[str, int], has_unit: bool) -> Iterator[Quantity]:
    """Yield what a title may call the numbers, against the columns that were found."""
    if "amplitude" not in places:
        telling = r"(?<!variable.)(?<!constant.)\bamplitudes?\b"
        yield Quantity("that they are amplitudes", telling=telling, cure='If so, write "amplitude" for "range".')
    if not has_unit:
        yield Quantity("that they are no stresses", telling=r"\b(strain|force|moment)", cure="If so, give load.scale.")


def _to_stress(table: Table, unit: str, ring: RingSection | None) -> tuple[float, list[Finding]]:
    """Give the MPa per unit of a table, and say so where a tube's section gives them."""
    if factor := conversion(unit, "MPa"):
        return factor, []
    moment, force = conversion(unit, "Nm"), conversion(unit, "N")
    if not (ring and (moment or force)):
        fault = f"the unit {quoted(unit)} cannot be converted to MPa."
        raise InputError(f"{fault} Give load.scale, in MPa per unit of the table.", str(table.path), key="load.scale")
    factor, section = (
        (1000 * moment / ring.modulus, "section modulus") if moment else ((force or 0) / ring.area, "area")
    )
    sentence = (
        f"{table.path.name} is in {unit}. On the thinner wall's {section}, that is {factor:.4g} MPa per {unit}, and a "
        "positive value is tension at the place that is judged. To give another factor, set load.scale."
        + " The far side of the tube has the other sign of any mean."
        * bool(moment)
    )
    return factor, [remark("load on the tube's section", sentence)]


def _share_of_a_cycle(table: Table, account: Account, is_headed_as_halves: bool) -> float:
    """Give the cycles that a count of 1 stands for, by the lines above the table."""
    counts_halves = account.use_words(HALVES if is_headed_as_halves else COUNTS_HALVES, "half cycles")
    for number, line in table.columns.statements.items():
        rest = re.sub(COUNTS_HALVES, "", line[:1000].lstrip("#%/! "))
        if re.search(r"(?i)(?<!\d)(?<!\d )(%|per ?cent)", rest):
            message = "gives the cycles as shares. Give their number; or if it does not, add (label) to this line."
            raise InputError(message, table.columns.place(number))
        if re.search(HALVES, rest, re.IGNORECASE) and not is_headed_as_halves:
            fix = 'If the table counts them, write "number of half cycles". If not, add (label) to this line.'
            raise InputError(f"speaks of half cycles. {fix}", table.columns.place(number))
    return 0.5 if counts_halves and not is_headed_as_halves else 1.0


def _listed_columns(table: Table) -> tuple[Table, dict[str, int], str]:
    """Find the columns of a list of cycles, by their names in `QUANTITIES`, and the unit of its stresses."""
    for place, heading in enumerate(table.columns.headings):
        if table.columns.has_suffix(place) and (
            _is_known(heading) or heading.lower().endswith("min")
        ):  # as in stress_min
            table = replace(table, columns=table.columns.named_in_full(place))
    found = {name: quantity.column_in(table.columns) for name, quantity in QUANTITIES.items()}
    places = {name: place for name, place in found.items() if place is not None}
    stresses = [name for name in places if "cycles" not in name]
    if len(stresses) == len(places) or not set(stresses) - {"mean"}:
        raise table.lacks(
            f"has the columns {', '.join(map(quoted, table.columns.names[:8]))}. It needs cycles, with range, "
            'amplitude, max and min, or from and to; or, for a matrix, "from/to" or "range/mean" in its corner.'
        )
    if any(table.columns.units[places[name]] == "%" for name in places.keys() - stresses):
        raise InputError("gives the cycles as shares. Give their number.", str(table.path))
    table = table.wanting({places[name]: "MPa" for name in stresses})
    return table, places, next(filter(None, (table.columns.units[places[name]] for name in stresses)), "")


def _listed(table: Table, places: dict[str, int], unit: str, to_stress: float, account: Account) -> list[_Block]:
    """Read a list of cycles in this unit, which a stress with none of its own has too."""
    factors = {name: table.columns.factor(place, "" if "cycles" in name else unit) for name, place in places.items()}
    if to_stress >= 1:  # no metal stays above 1000 MPa
        table.cells.settle_by(next(place for name, place in places.items() if "cycles" not in name))
    blocks, binned = [], {name: _bins(table, places[name]) for name in places.keys() & {"range", "amplitude", "mean"}}
    for row in table.body.rows():
        bins = {name: by_row[row[0]] for name, by_row in binned.items() if row[0] in by_row}
        cells = {name: table.cells.number(row, place) for name, place in places.items() if name not in bins}
        cells |= {name: one.middle for name, one in bins.items()}
        values = {name: cell * factors[name] for name, cell in cells.items() if cell is not None}
        blocks.append(_Block(row[0], values, any(one.is_open_ended for one in bins.values())))
    for name, place in places.items():
        other, times = REDUNDANT.get(name, ("", 1))
        both = [block.values for block in blocks if name in block.values and other in block.values]
        if all(math.isclose(one[name], times * one[other], rel_tol=0.01, abs_tol=0.06) for one in both):
            account.use(place, name, QUANTITIES[name])
    for pair in (("from", "to"), ("min", "max")):
        ends = sorted({(one.values[pair[0]], one.values[pair[1]]) for one in blocks if set(pair) <= one.values.keys()})
        if _are_bins(ends) and all(len(table.columns.names[places[name]]) <= len(name) for name in pair):
            fix = "Give a range column; or if they are each cycle's ends, head them Smin and Smax."
            raise InputError(
                f"has {' and '.join(pair)} that look like the edges of bins of range. {fix}", str(table.path)
            )
    return blocks


def _bins(table: Table, place: int) -> dict[int, Bin]:
    """Give each row's bin by the row's number, if a column holds bins such as 20-40 and no plain number."""
    if any(is_number(table.cells.text(row, place)) for row in table.body.rows()):
        return {}
    texts = {row[0]: table.cells.text(row, place) for row in table.body.rows()}
    distinct = list(dict.fromkeys(texts.values()))[:MAX_BINS]
    bins = dict(zip(distinct, axis_of(table, distinct), strict=True))
    return {number: one for number, text in texts.items() if (one := bins.get(text))}


def _are_classes(headings: list[str]) -> bool:
    return len(headings) > 2 and headings in ([str(first + n) for n in range(len(headings))] for first in (0, 1))


def _are_bins(ends: list[tuple[float, float]]) -> bool:
    """Tell whether some pairs, in rising order, are a histogram's bins: they follow each other, or are of one width."""
    if len(ends) < 2 or ends[0][0] < 0 or not all(low < high <= later for (low, high), (later, _) in pairwise(ends)):
        return False
    follows = all(later - high <= 0.25 * (high - low) for (low, high), (later, _) in pairwise(ends))
    return follows or (len(ends) > 2 and len({round(high - low, 6) for low, high in ends}) == 1)


def _corner(table: Table, corner: int) -> tuple[Table, dict[str, int], str]:
    """Read the corner of a rainflow matrix: the quantity down its rows, that along its header, and their unit."""
    table = table.wanting({corner: "MPa"})
    heading = table.columns.headings[corner]
    axes = [name.lower() for name in re.findall(rf"(?i)\b{AXIS}\b", heading)[:2]]
    units = [unit for unit in (table.columns.units[corner], *re.findall(r"[\[(]([^\])]*)", heading)) if unit]
    rest = re.sub(
        rf"(?i)\b({AXIS}|stress|vs)\b|[\[(][^\])]*[\])]|\W", " ", heading.replace(units[0], "") if units else heading
    )
    if re.search("→.*(↓|/|\\\\)", heading):
        message = f"the corner {quoted(heading)} must name the rows first, as in {axes[1]}/{axes[0]}."
        raise InputError(message, str(table.path))
    has_one_unit = all(is_measuring_unit(unit) and conversion(unit, units[0]) == 1 for unit in units)
    if (
        rest.split() not in ([], ["in"])
        or not has_one_unit
        or set(axes) not in ({"from", "to"}, {"range", "mean"}, {"amplitude", "mean"})
    ):
        message = f'the corner {quoted(heading)} must be like "from/to [MPa]" or "range/mean [MPa]".'
        raise InputError(message, str(table.path))
    return table, dict.fromkeys(axes, corner), units[0] if units else ""


def _matrix(table: Table, corner: int, axes: list[str], account: Account) -> list[_Block]:
    down, across = axes
    account.use(corner, f"{down} down the rows, and {across} along the header")
    account.use_words(rf"(?i)\b(rows?\W+(\w+ )?(stress )?{down}|columns?\W+(\w+ )?(stress )?{across})", "the axes")
    cells = list(matrix_cells(table, corner, "a stress", account))
    unit = table.columns.units[corner]
    for place in {cell.column for cell in cells}:
        if conversion(table.columns.units[place], unit or "MPa") != 1:
            raise InputError(
                "has another unit than the corner. Give it there.", table.columns.place(table.columns.row, place)
            )
    return [
        _Block(one.row, {down: one.down, across: one.across, "cycles": one.value}, one.is_open_ended) for one in cells
    ]


def _cycle(values: Values) -> tuple[float, float, float]:
    """Give the range, the mean and the count of one row, and refuse values that disagree."""
    count = values.get("cycles", values.get("half cycles", math.nan) / 2)
    size, mean = values.get("range", 2 * values.get("amplitude", math.nan)), values.get("mean", math.nan)
    for one, other in (("max", "min"), ("from", "to")):
        if (one in values) != (other in values):
            raise InputError(f"needs both {one} and {other}. Add the missing one.")
        if one in values:
            between = abs(values[one] - values[other])
            if one == "max" and values[one] < values[other]:
                raise InputError(f"max is {values[one]:g}, below min at {values[other]:g}. Swap them.")
            if abs(between - size) > 0.01 * between + 0.1:
                raise InputError(f"{one} and {other} are {between:g} MPa apart, but the range is {size:g}. Keep one.")
            size, mean = between, (values[one] + values[other]) / 2
    if not 0 <= count <= MAX_CYCLES:
        raise InputError(f"needs a number of cycles from 0 to {MAX_CYCLES:g}.")
    if not 0 <= size <= 2 * MAX_STRESS or abs(mean) > MAX_STRESS:
        raise InputError(f"needs a range of 0 or more, and stresses within {MAX_STRESS:g} MPa.")
    return size, mean, count
