"""Units that a table's column may be given in."""

import math
import re
from collections.abc import Iterable

YEAR = 365.25 * 86_400  # s
STRESS = {
    "mpa": 1, "n/mm2": 1, "mn/m2": 1, "kpa": 1e-3, "kn/m2": 1e-3, "pa": 1e-6, "n/m2": 1e-6, "gpa": 1e3, "kn/mm2": 1e3,
    "n/cm2": 0.01, "kn/cm2": 10, "ksi": 6.894757, "psi": 6.894757e-3,
    "dan/mm2": 10, "kpsi": 6.894757, "kip/in2": 6.894757, "lbf/in2": 6.894757e-3,
    "kgf/mm2": 9.80665, "kp/mm2": 9.80665, "kgf/cm2": 0.0980665, "kp/cm2": 0.0980665,
}  # fmt: skip
LENGTH = {
    "mm": 1, "cm": 10, "m": 1000, "um": 1e-3, "in": 25.4, "inch": 25.4, "inches": 25.4, "ft": 304.8, "feet": 304.8,
    '"': 25.4, "″": 25.4, "micron": 1e-3, "microns": 1e-3,
    **{f"{size}{word}": mm for size, mm in (("", 1000), ("centi", 10), ("milli", 1), ("micro", 1e-3))
       for word in ("metres", "meters")},
}  # fmt: skip
MOMENT = {
    f"{size}n{dot}m": factor for size, factor in (("", 1), ("k", 1e3), ("m", 1e6)) for dot in ("", ".", "·", "*", "-")
}
# Each kind lists the size of its units in one of them.
KINDS: dict[str, dict[str, float]] = {
    "length": LENGTH,
    "angle": {
        "deg": 1,
        "°": 1,
        "degree": 1,
        "degrees": 1,
        "rad": math.degrees(1),
        "radians": math.degrees(1),
        "mrad": math.degrees(1e-3),
    },
    "stress": STRESS,
    "stress per wave height": {
        f"{unit}/{per}": size * 1000 / LENGTH[per] for unit, size in STRESS.items() for per in ("m", "ft")
    },
    "moment": MOMENT,
    "moment per wave height": {f"{unit}/m": size for unit, size in MOMENT.items()},
    "force": {"n": 1, "kn": 1e3, "mn": 1e6},
    "area": {"mm2": 1, "cm2": 100, "m2": 1e6},
    "volume": {"m3": 1, "cm3": 1e-6, "mm3": 1e-9},
    "time": {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600}
    | {
        size + word: seconds
        for size, seconds in (("", 1), ("m", 1e-3), ("milli", 1e-3), ("u", 1e-6), ("micro", 1e-6))
        for word in ("sec", "secs", "second", "seconds")
    },
    "age": {"years": 1, "year": 1, "yr": 1},
    "frequency": {"rad/s": 1, "hz": 2 * math.pi},
    "number": {"": 1, "-": 1, "1": 1, "cycles": 1, "%": 0.01},
}
STRAIN = {"ue", "ustrain", "microstrain", "um/m", "mm/m", "mm/mm", "m/m", "ustr", "ueps", "mv/v"}
# These are known to be units, but cannot be converted.
NO_WORDS = {"kgmm2", "tsi", "ksf", "psf", "lbf", "kips"}  # at the end of a heading, these can only be units
LOAD_UNITS = NO_WORDS | {"hbar", "kip", "bar", "tonnes", "tons", "knots", "kts", "kt", "m/s", "%"}
LOGGER_UNITS = {"v", "mv", "volts", "°c", "degc", "g", "counts", "ts", "rn"}
OTHER_UNITS = STRAIN | LOAD_UNITS | LOGGER_UNITS | {"unit", "units", "strain"}
UNMISTAKABLE = ("stress", "stress per wave height", "moment", "moment per wave height")  # even in a sentence
AS_WORDS = ("in", "min", "h", "bar", "year", "years", "%")  # in a title, these are seldom the unit of a column
OWN_UNITS = ("mm", "MPa", "deg", "s", "rad/s", "MPa/m")  # a column with no unit is read in these anyway
RATIO = re.compile(r"[a-z]{1,4}/(mm|cm|m|in|ft|s)[23]?")
PER_LENGTH = re.compile(r"^[^\W\d][\w.·*]*/(mm|cm|m|in|ft)\^?[23²]?$", re.IGNORECASE)
TIME_NAME = re.compile(
    r"t|sec(onds?)?|(date|datum|time|zeit|tid|temps|tiempo|vrijeme)([\s_-]?(stamp|time))?([\s_-].*)?|elapsed.*|"
    r"clock|epoch|utc|millis|x_value"
)
COUNTER_NAME = re.compile(
    r"(index|idx|samples?|step|record|rec|scan|row|line|seq|counter|ticks?)([\s_-]?(no\.?|nr\.?|num(ber)?|id|#))?|"
    r"nr?\.?|no\.?|id|#|unnamed: 0"
)
OTHER_BRACKETS = str.maketrans("{}<>", "()()")
SPELLINGS = str.maketrans({"²": "2", "³": "3", "^": "", " ": "", "µ": "u", "μ": "u", "ε": "e", "º": "°", "–": "-"})


def _normalised(unit: str) -> str:
    return unit.strip().strip("[]()").translate(SPELLINGS).lower()


def kind_of(unit: str) -> str | None:
    """Give the kind of quantity that a unit measures, such as "stress", or None if it is not in `KINDS`."""
    return next((kind for kind, sizes in KINDS.items() if _normalised(unit) in sizes), None)


def looks_like_unit(text: str) -> bool:
    """Tell whether a text is a known unit, or stands in brackets as a unit does."""
    known = kind_of(text) or _normalised(text) in OTHER_UNITS or RATIO.fullmatch(_normalised(text))
    return bool(known or re.fullmatch(r"\[.*\]|\(.*\)", text))


def is_measuring_unit(text: str) -> bool:
    """Tell whether a word is the unit of a measure. A count has none, and a capital such as S or US is none."""
    kind, unit = kind_of(text), _normalised(text)
    if kind in ("length", "time", "force") and text.isupper() and unit not in ("mm", "mn", "kn"):
        return False
    return kind not in (None, "number") or unit in STRAIN | LOAD_UNITS or bool(PER_LENGTH.search(text))


def conversion(unit: str, into: str) -> float | None:
    """Give the factor that converts `unit` into `into`, or None if they are not of one kind.

    An empty `unit` means the key's own, so its factor is 1.
    """
    if not _normalised(unit) or _normalised(unit) == _normalised(into):
        return 1.0
    sizes = KINDS.get(kind_of(into) or "", {})
    return sizes[_normalised(unit)] / sizes[_normalised(into)] if _normalised(unit) in sizes else None


def split_unit(heading: str) -> tuple[str, str]:
    """Split a heading into its name and its unit.

    The forms are `Angle [deg]`, `Angle (deg)`, `Angle in deg` and `angle_deg`.
    """
    if found := re.fullmatch(r"(.*?)\s*[\[(]([^\[\]()]*)[\])]", heading, re.DOTALL):
        return found[1], found[2].strip()
    for separator in (r" in |,\s*|\s+/\s+|[\s_]+", r"\s*/\s*"):
        found = re.fullmatch(rf"(.+?)(?:{separator})([^\s_]+)", heading)
        if found and (kind_of(found[2]) not in (None, "number", "age") or _normalised(found[2]) in STRAIN | NO_WORDS):
            return found[1], found[2]
    found = re.fullmatch(r"(.*[a-z])(Ksi|KSI|Psi|PSI|[KM]Pa|Mpa|[KM]Nm?)", heading)  # as in stressKsi
    if found:
        return found[1], found[2]
    within = {unit for unit in units_in(heading.translate(OTHER_BRACKETS)) if kind_of(unit) in UNMISTAKABLE}
    return heading, within.pop() if len(within) == 1 and not is_measuring_unit(heading) else ""


def units_in(line: str) -> list[str]:
    """List the units that a line states: in a list, or in a title such as "Deck stress (ksi)".

    A unit after a number belongs to that number.
    """
    if listed := listed_units(line):
        return listed
    found = []
    for word in re.finditer(r"[^\s,;:=()\[\]]+", line[:1000]):
        unit, before, kind = word[0].rstrip("."), line[: word.start()].rstrip(), kind_of(word[0].rstrip("."))
        is_marked = before.endswith(("(", "[")) or before.lower().split()[-1:] == ["in"]
        is_plain = len(unit) > 2 and (_normalised(unit) in STRAIN or kind in UNMISTAKABLE or "inch" in unit.lower())
        is_a_word = unit.lower() in AS_WORDS and not (unit == "in" and line[word.end() :].startswith((")", "]")))
        if (
            is_measuring_unit(unit)
            and (is_marked or is_plain)
            and not (is_a_word or re.search(r"(?<![^\W\d])(?<!\d)\d+$", before))
        ):
            found.append(unit)
    return found


def listed_units(line: str) -> list[str]:
    """List the units in a line such as "Units: s, ksi".

    Where the line says which column has which, that is left for the units' kinds to sort out.
    """
    if not (found := re.search(r"(?i)(?<!per )\b(?:units?|einheit(?:en)?)\b(.*)", line)):
        return []
    words = [word.strip("[]().") for word in re.split(r"[\s,;:=]+", re.sub(r"\bin (?=[^\s,;])", "", found[1]))]
    words = [word for word in words if word and not word.isdecimal() and word != "US"]
    return [word for word in words if looks_like_unit(word) or PER_LENGTH.search(word)]


def foreign_units(line: str, column_units: Iterable[str]) -> list[str]:
    """List the units that a line states and no column has.

    Our own units do no harm, unless a column of the same kind has another.
    """
    used = [unit for unit in column_units if unit]

    def is_settled(unit: str) -> bool:
        factors = {conversion(unit, own) for own in used} - {None}
        is_ours = any(conversion(unit, own) == 1 for own in OWN_UNITS) or kind_of(unit) in ("time", "frequency")
        return 1 in factors or (is_ours and not factors)

    return [unit for unit in units_in(line) if is_measuring_unit(unit) and not is_settled(unit)]
