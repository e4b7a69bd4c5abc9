"""Which column of a record is the stress, in what unit, and which is its clock."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.inputs.model import plain
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.clocks import is_timestamp
from fatigue_fe.tables.labels import ROW_COUNT, label_by_cells
from fatigue_fe.tables.lines import SAMPLING_INTERVAL, SAMPLING_RATE, with_unit_last
from fatigue_fe.tables.numerals import is_number, plain_float
from fatigue_fe.tables.series import read_series
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.units import COUNTER_NAME, TIME_NAME, YEAR, conversion, is_measuring_unit, kind_of, split_unit

STRAIN_NAME = re.compile(r"strain|dehnung|^eps(ilon)?(?![a-z])|ε", re.IGNORECASE)
PLACE_NAME = re.compile(
    r"(node|knoten|element|elem|el|nid|eid|grid|int(egration)?\W*(pt|point))\W*(id|no\.?|nr\.?|num(ber)?|label|#)?"
)
NO_STRESS = re.compile(
    r"(?i)force|kraft|tension|moment|torque|temp|volt|displ|accel|range|amplitude"
    r"|_m?V$|^(RF|RM|U|F|M)[123xyz]$|(?-i:[FM][xyz]t?)$|^([LN]?E[123xyz]{2}|EP(EL|TO)[xyz]+)$"
)
STATISTIC = re.compile(r"(?i)(?<![a-z])(std|rms)(?![a-z])|_(avg|max|min|mean)\b|^(max|min)(imum)?\W*(\[|\(|$)")
UNSIGNED = re.compile(
    r"(?i)mises|equiv|intensity|tresca|vergleich|effective stress|magnitude|p-p"
    r"|(?<![a-z])(seqv|sieq|eqv|sint|s?vm|vmis|(sig|sigma|σ|s)_?(v|eq)|abs)(?![a-z])"
)
UNIT_INSIDE = re.compile(
    r"(?i)(?<![a-z])(ksi|psi|[kg]?pa|kn|knm|mv/?v|ustrain|[uµ]e|kips?|tons?f?|lbf?s?|kgf?|(kn|n|kp|kg)?(cm|in|m)\^?[2²])(?![a-z])"
)
TITLED_STATISTIC = re.compile(r"(?i)(min(ute)?|hour(ly)?|daily)\W+(average|mean|max|statistic)")
TITLED_UNSIGNED = re.compile(r"(?i)(signed\W+)?(von\W)?(mises|equivalent|principal|tresca|effective stress)")
COMPONENT = re.compile(r"(?i)normal|axial|membrane|xx|yy|zz|11|22|33|s[xyz]\b")  # a name that a title cannot overrule
FIRST_PRINCIPAL = re.compile(r"(?i)(s|sp|sig|sigma|σ)_?[13]\b")  # as solvers name it, but so may a gauge be named
LONG_UNITS = {"minute": 60, "hr": 3600, "hour": 3600, "d": 86_400, "day": 86_400, "yr": YEAR, "year": YEAR}  # in s


def choose_columns(table: Table, asked: int | str | None) -> tuple[Table, int, int | None]:
    """Choose the column of stress, and the clock if there is one.

    Give the table with its headings settled, and then the places of those two columns.
    """
    top = [cells for _, cells in islice(table.body.rows(), 200) if len(cells) == table.columns.width]
    if not top:
        for row in table.body.rows():
            table.columns.refuse_ragged(row)
    samples = [[cells[n] for cells in top if not table.columns.is_label(n)] for n in range(table.columns.width)]
    numeric = [column for column, cells in enumerate(samples) if any(is_number(c) or c.startswith("=") for c in cells)]
    stamps = [column for column, cells in enumerate(samples) if cells and is_timestamp(cells[0])]
    numeric = [column for column in numeric if not _names_a_place(table, column)]
    timed = bool(stamps) or any(_has_time_name(table, column) for column in numeric)
    for column in (one for one in numeric if table.columns.has_suffix(one) and not _has_time_name(table, one)):
        if kind_of(table.columns.units[column]) == "time" and (timed or not _rises(samples[column], evenly=False)):
            table = replace(table, columns=table.columns.named_in_full(column))
    times = [column for column in numeric if _named_time(table, column)]
    counters = [one for one in numeric if _named_counter(table, one) and not is_named_stress(table, one)]
    if _is_an_index(table, samples[0]):
        counters.append(0)
    unitless = (one for one in numeric if kind_of(table.columns.units[one]) == "number")
    candidates = (one for one in unitless if one not in counters and not is_named_stress(table, one))
    rising = [] if stamps or times else [one for one in candidates if _rises(samples[one])]
    first = [0] if 0 in rising and (table.columns.width > 1 or len(top) > 9) else []
    possible = [column for column in numeric if column not in (*times, *counters, *first)]
    column = _stress_column(table, asked, numeric, possible)
    times.sort(key=lambda other: (other > column, abs(other - column)))
    clock = next((other for other in (*stamps, *times, *first, *counters, *rising) if other != column), None)
    return table, column, clock if table.sheet.header is None or table.sheet.header.clocked else None


def seconds_per_tick(table: Table, clock: int, usual_step: float, account: Account) -> float | None:
    """Give the seconds that one unit of a clock stands for, or None if that column only counts the samples.

    A time with no unit is taken in seconds. So is one with a unit that we do not know, and that is open.
    """
    top = [cells[clock] for _, cells in islice(table.body.rows(), 5) if len(cells) > clock]
    if any(map(is_timestamp, top)):
        return 1.0
    since_1970 = next((len(one) for one in top if re.fullmatch(r"[12]\d{12}(\d{3}){0,2}", one)), None)
    if since_1970 and not table.columns.units[clock]:  # in ms, µs or ns, by the number of its digits
        return 10.0 ** (10 - since_1970)
    if not _named_time(table, clock):
        return None if _named_counter(table, clock) or usual_step == 1 else 1.0
    name, unit = table.columns.names[clock].lower(), table.columns.units[clock]
    unit = unit or ("ms" if "milli" in name else "us" if "micro" in name else "")
    if seconds := conversion(unit, "s") or LONG_UNITS.get(unit.lower().removesuffix("s")):
        return seconds
    sentence = f"The clock of {table.path.name} is in {quoted(unit)}, which is taken as seconds. Write s, ms, min or h."
    account.doubt(clock, sentence)
    return 1.0


def doubt_an_unread_clock(table: Table, account: Account) -> None:
    """Leave a record open that has a column of times which could not be read, since it then has no length."""
    for place in (one for one in range(table.columns.width) if _has_time_name(table, one)):
        cells = {cell for _, row in islice(table.body.rows(), 200) for cell in row[place : place + 1]}
        if len(cells) > 1 and not any(map(is_number, cells)) and not table.columns.is_label(place):
            fault = f"The times in column {label(table, place)} of {table.path.name} cannot be read."
            account.doubt(
                place, f"{fault} Write them in seconds or as 2026-03-01 12:00:00, or add (label) to its heading."
            )


def stated_interval(table: Table) -> float | None:
    """Give the seconds between samples, if the file's format or a line above its table states them."""
    lines = "\n".join(map(with_unit_last, table.columns.statements.values()))
    if found := SAMPLING_RATE.search(lines):
        rate = float(found["rate"].replace(",", ".")) * (1000 if found["kilo"] else 1)
        return 1 / rate if rate else None
    if found := SAMPLING_INTERVAL.search(lines):
        return float(found["step"].replace(",", ".")) * (conversion(found["unit"], "s") or 1)
    return table.sheet.sample_interval


def stress_scale(table: Table, column: int) -> float:
    """Give the MPa per unit of a column, and refuse a column that is not a stress."""
    unit, name = table.columns.units[column], label(table, column)
    if (scale := conversion(unit, "MPa")) is None:
        fault = f"column {name} is in {quoted(unit)}, which is not a stress."
    elif not unit and STRAIN_NAME.search(table.columns.names[column]) and not is_named_stress(table, column):
        fault = f"column {name} is named as a strain, and has no unit."
    else:
        return scale
    raise InputError(f"{fault} Give load.scale, in MPa per unit of the column.", str(table.path), key="load.scale")


def refuse_counter(table: Table, column: int, values: Floats) -> list[str]:
    """Refuse a column that only counts up, like a clock or a counter.

    The whole record shows what its first rows may not. A column that is called a stress is not refused: its warning is
    returned.
    """
    steps = np.diff(values[:100_000])
    if len(steps) < 8 or not (steps > 0).any():
        return []
    rises = not (steps < 0).any() and not (values[1:] < values[:-1]).any()
    name = label(table, column)
    if is_named_stress(table, column):
        return [f"Column {name} of the history only ever rises. Check that it is not time."] if rises else []
    if rises or (steps == 1).mean() > 0.95:
        message = f"column {name} only counts up, like a clock or a counter. Set load.column to the stress."
        raise InputError(message, str(table.path), key="load.column")
    return []


def refuse_several_places(table: Table, column: int) -> None:
    """Refuse a listing of several nodes or elements. A history is of one place."""
    for place in (one for one in range(table.columns.width) if _names_a_place(table, one)):
        if place == column:
            raise InputError(
                f"load.column {label(table, place)} is a place, not stress.", str(table.path), "load.column"
            )
        first = next((cells[place] for _, cells in table.body.rows() if any(cells[place : place + 1])), "")
        if is_number(first):
            numbers = read_series(table, place, None).values
            varies = bool(np.nanmax(numbers) > np.nanmin(numbers))
        else:
            varies = any(cells[place] not in (first, "") for _, cells in table.body.rows() if len(cells) > place)
        if varies:
            fault = (
                f"lists several places in column {label(table, place)}, and a history is one node's stress over time."
            )
            raise InputError(f"{fault} Export one node or element alone.", str(table.path))


def account_for_channels(table: Table, column: int, values: Floats, is_chosen: bool, account: Account) -> list[str]:
    """Account for the columns of a record. `is_chosen` says that load.column names the stress.

    A stress that has lost its sign or its cycles is open. If the user has chosen it, its warning is returned instead.
    """
    for place in range(table.columns.width):
        if _names_a_place(table, place) or _named_time(table, place) or _named_counter(table, place):
            account.label(place, "a place, a clock or a counter")
        elif is_chosen and not re.search("(?i)status|flag|quality", table.columns.names[place]):
            account.label(place, "another channel")
    name = " ".join([table.columns.headings[column], table.columns.names[column], *_names_in_rows(table)])
    title = " ".join([*table.columns.statements.values(), table.sheet.name or ""])
    if not any(table.columns.names):  # a title may stand in the place of a header
        name = title
    elif not COMPONENT.search(name) and (told := TITLED_UNSIGNED.search(title)):
        name += f" {told[0]}"
    sentence = f"Column {label(table, column)} of {table.path.name} is "
    if STATISTIC.search(name) or TITLED_STATISTIC.search(title):
        sentence += "a statistic of each interval, which has lost the cycles within it. Export the samples."
    elif has_lost_its_sign(name, values):
        sentence += (
            "a von Mises or like stress, which has lost its sign. "
            "A cycle through zero then counts as half its range. Export the normal stress across the weld."
        )
    else:
        return []
    if not is_chosen:
        cure = "If it is the history all the same, name it in load.column."
        account.doubt(column, f"{sentence} {cure}")
    return [sentence] if is_chosen else []


def doubt_a_bending_channel(table: Table, column: int, account: Account) -> None:
    """Leave the bending stress open, where the membrane stress beside it is the history and the load has no bending."""
    names = table.columns.names
    if re.search("(?i)membran", names[column]) and not re.search("(?i)bend", names[column]):
        for place in (one for one, name in enumerate(names) if re.search("(?i)bend", name)):
            cure = "Give load.bending, or a history of their sum at the face."
            account.leave_open(place, "is a bending stress beside the membrane stress, and is not used.", cure)


def _names_in_rows(table: Table) -> list[str]:
    """List the words that every row repeats. A table in long form names its channel so, beside a column "value"."""
    top = [cells for _, cells in islice(table.body.rows(), 200) if len(cells) == table.columns.width]
    columns = (set(cells) for place, cells in enumerate(zip(*top, strict=True)) if not table.columns.is_label(place))
    return [word for cells in columns if len(cells) == 1 for word in cells if re.match(r"\W*[^\W\d]", word)]


def has_lost_its_sign(name: str, values: Floats) -> bool:
    """Tell whether a stress of this name and with these values stays on one side of zero when the load reverses."""
    if re.search(r"(?i)(?<!un)signed|\bsgn", name):
        return False
    lowest, highest = np.nanmin(values), np.nanmax(values)
    rests_at_zero = np.mean(values == 0) > 0.2
    if re.search(r"(?i)\bprinc|hauptspann", name) or (
        FIRST_PRINCIPAL.match(name) and rests_at_zero
    ):  # which may cross zero a little
        return bool(min(highest, -lowest) < 0.2 * max(highest, -lowest))
    return bool(UNSIGNED.search(name) and lowest >= 0)


def doubt_a_bare_name(table: Table, column: int, account: Account) -> None:
    """Leave a record open if its column has no unit and no scale, and a name that is not that of a stress over time."""
    if not table.columns.units[column] and NO_STRESS.search(table.columns.names[column]):
        sentence = (
            f"Column {label(table, column)} of {table.path.name} is read as stress in MPa, against its name. "
            "Add its unit to its heading, or give load.scale. Counted cycles go in load.blocks."
        )
        account.doubt(column, sentence)
    elif not table.columns.units[column] and (inside := UNIT_INSIDE.search(table.columns.names[column])):
        fault = f"Column {label(table, column)} of {table.path.name} has {quoted(inside[0])} inside its name."
        account.doubt(column, f"{fault} If that is its unit, put it at the end, in brackets.")
    elif not table.columns.units[column] and (named := next(filter(_is_not_in_mpa, _names_in_rows(table)), "")):
        fault = f"Column {label(table, column)} of {table.path.name} is read as stress in MPa"
        account.doubt(column, f"{fault}, and its rows call it {quoted(named)}. Head it so, or give load.scale.")
    elif re.search("(?i)pressure", table.columns.names[column]):
        account.doubt(column, f"Column {label(table, column)} of {table.path.name} is a pressure. Give load.scale.")


def _is_not_in_mpa(channel: str) -> bool:
    """Tell whether a channel's name has another unit than MPa, or has none and is not that of a stress."""
    name, unit = split_unit(channel)
    if is_measuring_unit(unit):
        return conversion(unit, "MPa") != 1
    return bool(NO_STRESS.search(name) or STRAIN_NAME.search(name) or UNIT_INSIDE.search(name))


def doubt_a_small_scale(table: Table, column: int, unit: str, scale: float, account: Account) -> None:
    """Leave a table open if load.scale is so far below its unit of stress that it was likely meant on top of that."""
    if (factor := conversion(unit, "MPa")) and factor > 1 and abs(scale) < factor / 2:
        account.doubt(
            column,
            f"{table.path.name} is in {unit}, which is {factor:.4g} MPa, and load.scale = {scale:g} takes the place of "
            f"that. For a factor on the stress, give {scale * factor:.5g}. Otherwise take the unit out of the file.",
        )


def is_named_stress(table: Table, column: int) -> bool:
    """Tell whether a column's unit or name says that it is a stress."""
    return kind_of(table.columns.units[column]) == "stress" or "stress" in table.columns.names[column].lower()


def label(table: Table, column: int) -> str:
    """Name a column for a message: by its heading or name in quotes, or else by its number from 1."""
    name, heading = table.columns.names[column], table.columns.headings[column]
    return quoted(heading if plain(name) in plain(heading) else name) if name else str(column + 1)


def _stress_column(table: Table, asked: int | str | None, numeric: list[int], possible: list[int]) -> int:
    """Give the column that load.column asks for, or else the only one that could be the stress."""
    names = ", ".join(label(table, column) for column in possible[:12]) + (", ..." if len(possible) > 12 else "")
    if asked is None:
        if not possible:
            raise table.lacks("has no column of stress. A time column is never taken for one.", "load.column")
        if len(possible) > 1:
            fault = f"has several columns that could be the stress: {names}."
            raise table.lacks(f"{fault} Set load.column to a name, or a number from 1.", "load.column")
        return possible[0]
    column = table.columns.find(str(asked))
    if isinstance(asked, int) and column not in (None, asked - 1):
        fault = f'load.column = {asked} could be the column headed "{asked}", or the column at that place.'
        raise InputError(f"{fault} Put the heading in quotes.", str(table.path), key="load.column")
    if column is None and re.fullmatch(r"[0-9]{1,6}", str(asked)) and 0 < int(asked) <= table.columns.width:
        column = int(asked) - 1
    if column is None:
        by_name = isinstance(asked, str) and any(table.columns.names)
        hint = suggest(str(asked), table.columns.names[:50]) if by_name else f"Use 1 to {table.columns.width}."
        raise InputError(f"has no column {quoted(asked)} for load.column. {hint}", str(table.path), key="load.column")
    named = _named_time(table, column) or _named_counter(table, column)
    if column in numeric and column not in possible and (named or not table.columns.names[column]):
        fault = f"load.column {label(table, column)} is time or a counter, not stress."
        raise InputError(f"{fault} Choose from {names or 'others'}.", str(table.path), key="load.column")
    return column


def _names_a_place(table: Table, column: int) -> bool:
    name, columns = table.columns.names[column].lower().replace("_", " "), table.columns
    return bool(PLACE_NAME.fullmatch(name)) and not (
        columns.is_label(column) or kind_of(columns.units[column]) == "stress"
    )


def _has_time_name(table: Table, column: int) -> bool:
    name = table.columns.names[column].lower()
    return kind_of(table.columns.units[column]) != "stress" and bool(TIME_NAME.fullmatch(name))


def _named_time(table: Table, column: int) -> bool:
    return kind_of(table.columns.units[column]) == "time" or _has_time_name(table, column)


def _named_counter(table: Table, column: int) -> bool:
    return table.columns.units[column] == "RN" or bool(COUNTER_NAME.fullmatch(table.columns.names[column].lower()))


def _is_an_index(table: Table, first_column: list[str]) -> bool:
    """Tell whether the first column is a DataFrame's index: it alone has no heading, and it counts the rows."""
    headings = table.columns.headings
    return (
        len(headings) > 1
        and not headings[0]
        and all(headings[1:])
        and label_by_cells(first_column, "", True) == ROW_COUNT
    )


def _rises(cells: list[str], evenly: bool = True) -> bool:
    """Tell whether nine in ten steps of a column rise evenly, or without `evenly`, do not fall."""
    try:
        steps = np.diff([plain_float(cell) for cell in cells if is_number(cell)])
    except ValueError:
        return False
    usual = np.median(steps) if len(steps) else 0
    if usual <= 0:
        return False
    return bool((np.abs(steps - usual) < 0.05 * usual if evenly else steps >= 0).mean() >= 0.9)
