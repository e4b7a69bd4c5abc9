"""Which column of a transfer function is which, and what the rest of its file states."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.records import PartRead
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.columns import Columns
from fatigue_fe.tables.lines import NUMBER
from fatigue_fe.tables.numerals import TYPOGRAPHY, is_number
from fatigue_fe.tables.quantities import Quantity, words_of
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.units import kind_of

STRESS, MOMENT = "MPa/m", "MN.m/m"  # the second over a section modulus in m³ is the first
MOTIONS = ("m/m", "deg/m", "°/m", "rad/m", "rad/rad", "deg/deg", "m/s/m", "m/s2/m", "m/s²/m")
NO_STRESS = re.compile(r"(?i)moment|vbm|\b(heave|pitch|roll|surge|sway|yaw|force|shear|pressure|acceleration)\b")
KNOT = 1852 / 3600  # m/s
IN_KNOTS = {"kn": 1, "kt": 1, "kts": 1, "knot": 1, "knots": 1, "m/s": 1 / KNOT, "km/h": 1 / 1.852}

OF_AMPLITUDE = ("stress", "rao", "amplitude", "amp", "ampl", "moment", "magnitude", "mag", "abs", "vbm")
BESIDE_AMPLITUDE = (*OF_AMPLITUDE, "bending", "vertical", "nominal", "response", "transfer", "function")
BESIDE_HEADING = (
    *BESIDE_AMPLITUDE, "heading", "hdg", "dir", "direction", "beta", "β", "mu", "μ", "deg", "degrees", "at", "wave",
    "waves", "sea", "seas", "head", "bow", "beam", "abeam", "stern", "quartering", "quarter", "oblique", "following",
    "port", "starboard", "stbd",
)  # fmt: skip
FREQUENCY = Quantity(
    "the wave frequency", ("frequency", "freq", "omega", "ω"), ("wave", "circular", "angular"), ("w", "f"), "rad/s"
)
PERIOD = Quantity("the wave period", ("period",), ("wave",), ("t",), "s")
AMPLITUDE = Quantity(
    "the amplitude",
    OF_AMPLITUDE,
    BESIDE_AMPLITUDE,
    unit=STRESS,
    telling=r"\b((per|over) (m |metre |meter )?|unit )(of )?wave.?height|double amplitude|\b(significant|rms)\b",
    cure="It must be the amplitude of stress or moment per amplitude of the wave, in one column for each heading.",
)
HEADING = Quantity(
    "the heading", ("heading", "direction", "dir", "beta", "β"), ("wave", "angle", "relative"), unit="deg"
)
SPEED = Quantity(
    "the ship's speed",
    ("speed", "velocity", "v", "u", "vs"),
    ("ship", "forward", "vessel", "service"),
    hints=r"froude|fn\b|knots",
    cure='If so, give it with its unit, as in "speed [kn]" or "speed 16 kn".',
)
ENCOUNTER = Quantity("a frequency of encounter", telling="encounter", hints="encounter", cure="Give the wave's own.")
MEANS = r"([.,]0+)?\W*(deg\w*)?\W*(is )?"
OTHER_WAY_ROUND = (
    rf"(?<![\d.,])(0|360){MEANS}(a?head|bow)\b|\b180{MEANS}(follow|a?stern)"
    r"|\bhead( seas?| waves?)?\s*([:=]|is|at)\s*0(\.0+)?(?![\d.])|\bfollowing( seas?| waves?)?\s*([:=]|is|at)\s*180"
)
TURN_THEM = "Here 180° is head seas: give each heading as 180° less the file's."
CONVENTION = Quantity("headings that start from the bow", telling=OTHER_WAY_ROUND, cure=TURN_THEM)
QUANTITIES = [CONVENTION, ENCOUNTER, FREQUENCY, PERIOD, HEADING, SPEED, AMPLITUDE]
STATED_SPEED = re.compile(
    r"(?i)\b(?:zero (?:forward )?speed|at rest)\b|(?P<other>\b(?:wind|current)\b[^\d,;]*)?"
    rf"(?:\b(?:speed|velocity|[vu]s?)(?:\s|[:=]|of|is)*)?(?<![\w.,])(?P<size>{NUMBER}) ?"
    r"(?P<unit>(?-i:kn)|kts?|knots?|m/s|km/h)\b(?![/.·*-]?[m2²])"
)
STATED_HEADING = rf"(?i)\b(?:heading|direction|beta)(?:\s|[:=]|of|is)*(?P<size>{NUMBER}) ?(?:°|deg(?:rees)?\b)"


@dataclass(frozen=True)
class Layout:
    """Where a transfer function's columns stand."""

    axis: int  # of frequencies, or of periods
    is_by_period: bool
    amplitudes: dict[int, float | None]  # each with its heading in degrees, if its column names one
    heading: int | None
    unit: str  # that the amplitudes are read in


def is_known(name: str) -> bool:
    """Tell whether a transfer function may have a column of this name."""
    return any(quantity.is_named(name) for quantity in QUANTITIES)


def find_layout(table: Table) -> tuple[Table, Layout]:
    """Find the columns of a transfer function, and give the table with their units settled."""
    columns = table.columns
    frequency, period, amplitude = (quantity.column_in(columns) for quantity in (FREQUENCY, PERIOD, AMPLITUDE))
    axis = period if frequency is None else frequency
    wide = {place: degrees for place in range(columns.width) if (degrees := _degrees(columns, place)) is not None}
    amplitudes: dict[int, float | None] = dict(wide) if amplitude is None or len(wide) > 1 else {amplitude: None}
    if axis is None or not amplitudes:
        has = ", ".join(map(quoted, columns.headings[:6]))
        wanted = '"frequency [rad/s]" or "period [s]", and "stress [MPa/m]" or a column for each heading'
        raise table.lacks(f"has the columns {has}. It needs {wanted}.")
    for name in (columns.headings[place] for place in amplitudes):
        if CONVENTION.is_told_by(name):
            raise InputError(f"has the column {quoted(name)}. {TURN_THEM}", str(table.path))
    if len(set(amplitudes.values())) < len(amplitudes):
        raise InputError("has two columns for one heading. Keep one, or add (label) to the other.", str(table.path))
    heading = None if amplitudes == wide else HEADING.column_in(columns)
    _refuse_named_the_other_way(table, amplitudes, heading)
    table, unit = _with_units(table, list(amplitudes))
    table = table.wanting({axis: "s" if frequency is None else "rad/s"} | ({} if heading is None else {heading: "deg"}))
    if axis == frequency and not table.columns.units[axis] and not re.search("(?i)omega|ω|^w$", columns.names[axis]):
        raise InputError('the frequency could be in rad/s or Hz. Write "frequency [rad/s]" or "[Hz]".', str(table.path))
    return table, Layout(axis, frequency is None, amplitudes, heading, unit)


def _refuse_named_the_other_way(table: Table, amplitudes: dict[int, float | None], heading: int | None) -> None:
    """Refuse a table that calls 0° head seas, in a column beside its headings or in a row above them."""
    pairs = (
        []
        if heading is None
        else [(row[heading], cell) for _, row in table.body.rows() for cell in row if row[heading:]]
    )
    for above in islice(table.sheet.rows(), table.columns.row - 1):
        pairs += [
            (f"{degrees:g}", above[place])
            for place, degrees in amplitudes.items()
            if above[place:] and degrees is not None
        ]
    for degrees, word in {pair for pair in pairs if pair[1][:1].isalpha()}:
        if CONVENTION.is_told_by(f"{degrees} {word}"):
            raise InputError(f"calls {degrees}° {quoted(word)}. {TURN_THEM}", str(table.path))


def stated_speed(table: Table, account: Account) -> float | None:
    """Give the one speed that a file states, in knots: in its format's header, above the table or in a column."""
    lines = [found for found in account.use_words(STATED_SPEED, "a speed") if not found["other"]]
    speeds = {_number(found["size"]) * IN_KNOTS[found["unit"].lower()] if found["size"] else 0.0 for found in lines}
    if stated := table.sheet.facts.speed:
        if not is_number(stated):
            raise InputError("has a forward speed that is no number of m/s. Export it again.", str(table.path))
        speeds.add(_number(stated) / KNOT)
        account.add(PartRead(kind="line", name=f"Forward speed {stated}", state="used", reason=SPEED.meaning))
    if (place := SPEED.column_in(table.columns)) is not None:
        factor = IN_KNOTS.get(table.columns.units[place].lower())
        given = {table.cells.number(row, place) for row in table.body.rows()} - {None}
        if factor or given == {0}:
            speeds |= {(factor or 0) * speed for speed in given if speed is not None}
            account.use(place, "speed")
    if speeds and not (0 <= min(speeds) <= max(speeds) <= min(speeds) + 0.1 and max(speeds) <= 100):
        listed = " and ".join(f"{speed:.3g}" for speed in sorted(speeds)[:5])
        raise InputError(f"is for {listed} knots. Keep one speed from 0 to 100 in a file.", str(table.path))
    return max(speeds, default=None)


def stated_heading(account: Account) -> float | None:
    """Give the heading that a line above a table of one heading states, in degrees. Of several, it is head seas."""
    headings = {_number(found["size"]) for found in account.use_words(STATED_HEADING, HEADING.meaning)}
    return headings.pop() if len(headings) == 1 else None


def account_for_kind(table: Table, unit: str, has_mean: bool, account: Account) -> None:
    """Refuse a response that its format declares to be no stress and no bending moment, and account for its mean."""
    facts, file = table.sheet.facts, table.path.name
    kind = facts.kind.upper()
    if kind:
        declared = f"RAOTYPE {facts.kind}, COMPONENT {facts.component or 'not given'}"
        is_bending = kind == "INTERNALLOAD" and facts.component in ("5", "6")
        if "PRESS" in kind or (unit == MOMENT and not is_bending):
            fault = f"has {declared}, which is {'torsion' if facts.component == '4' else 'no bending moment'}."
            raise InputError(f"{fault} Give a stress, or component 5 or 6 of an INTERNALLOAD.", str(table.path))
        account.add(PartRead(kind="line", name=declared, state="used", reason="the kind of response"))
    if facts.mean and not (is_number(facts.mean) and _number(facts.mean) == 0):
        sentence = (
            f"{file} has a MEANVALUE of {facts.mean}, which is not used. "
            "Give the stress in still water as load.mean, in MPa, with tension positive."
        )
        state, reason = ("label", "load.mean is given") if has_mean else ("open", sentence)
        account.add(PartRead.model_validate({"kind": "line", "name": "MEANVALUE", "state": state, "reason": reason}))


def _number(text: str) -> float:
    return float(text.translate(TYPOGRAPHY).replace(",", "."))


def _degrees(columns: Columns, place: int) -> float | None:
    """Read the heading that a column is for, as in "30", "Amp 30 deg" or "90 beam"."""
    name, unit = columns.names[place][:200].translate(TYPOGRAPHY), columns.units[place]
    numbers = re.findall(r"(?:(?<!\w)[-+])?\d{1,3}(?:[.,]\d+)?", name)
    if re.fullmatch(NUMBER, name) and abs(_number(name)) < 1000:
        numbers = [name]  # which may have an exponent
    if not numbers and (in_brackets := re.fullmatch(r"([-+]?\d{1,3}(?:[.,]\d+)?) ?(?:°|deg)?", unit)):
        numbers = [in_brackets[1]]
    if len(numbers) != 1 or "^" in name or columns.is_label(place) or unit.lower() in (*IN_KNOTS, "rad"):
        return None
    is_harmless = all(word in BESIDE_HEADING for word in words_of(name.replace(numbers[0], " ")))
    return _number(numbers[0]) if is_harmless else None


def _with_units(table: Table, places: list[int]) -> tuple[Table, str]:
    """Settle the units of the columns of amplitudes, and give the table and the unit to read them in.

    Brackets that only hold the heading's own words are no unit. A column with none takes that of the others.
    """
    columns = table.columns
    for place in places:
        words = words_of(re.sub(r"^[-+\d.,]+", "", columns.units[place]))
        if kind_of(columns.units[place]) == "angle" or all(word in BESIDE_HEADING for word in words):
            columns = columns.with_unit(place, "")
    own = tuple(columns.units[place] for place in places if columns.units[place])
    columns = replace(columns, stated=columns.stated + own)
    is_moment = any(kind_of(unit) == kind_of(MOMENT) for unit in own or columns.stated)
    columns = columns.with_stated(dict.fromkeys(places, MOMENT if is_moment else STRESS))
    unit = columns.units[places[0]]
    if unit.lower() in MOTIONS or "motion" in table.sheet.facts.kind.lower():
        message = f"is a motion, in {unit}. Give a stress or a bending moment per wave amplitude."
        raise InputError(message, str(table.path))
    if re.search(r"[\[(](-|1)[\])]", columns.headings[places[0]]):
        raise InputError("is without a unit. Give a stress or a bending moment per wave amplitude.", str(table.path))
    name = columns.names[places[0]]
    named = name if "stress" in name.lower() else " ".join([name, *columns.statements.values()])
    if not unit and "stress" not in named.lower() and (other := NO_STRESS.search(named)):
        fix = 'Give a stress or a bending moment with its unit, as in "stress [MPa/m]" or "moment [kN.m/m]".'
        raise InputError(f"needs the unit of its {other[0].lower()}. {fix}", str(table.path))
    return replace(table, columns=columns), MOMENT if is_moment else STRESS
