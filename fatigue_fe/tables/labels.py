"""Which columns of a table are plainly no input."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fatigue_fe.tables.numerals import MISSING, TYPOGRAPHY
from fatigue_fe.tables.sheet import Uncalculated
from fatigue_fe.tables.units import is_measuring_unit, kind_of

IDENTIFIER = re.compile(
    r"(seam|weld|joint|butt|frame|fr\.?|spant|block|item|point|specimen|row|index|idx|hull|ship|yard|welder|inspector"
    r"|drawing|dwg\.?|sheet|rev\.?|revision|panel|strake|deck|tank|hold|job|order|batch|heat|wps|shift|bin|class"
    r"|name|label|qty\.?|quantity|tag|mark|title|description|remark|comment|note"
    r"|(load ?)?case|dlc|lc|id|no\.?|nr\.?|pos\.?|unnamed: 0|frames|remarks|comments|notes)"
    r"|(?!.*(cycle|count)).*[\W_](no|nr|num|number|id|ref)\.?|(?!.*(cycle|count)).*#.*|cycle[\W_](no\.?|id|index)"
)
# These are labels in any unit.
BY_NAME = {
    "a date or a time": r"(date|datum|timestamp)\b.*|.*\b(date|datum)|time|year|month|week|day",
    "a position": r"(position|pos\.?|location|station|chainage|elevation|lat(itude)?|lon(gitude)?)"
    r"( (along|on|from) .*)?|([xyz]|seam|weld|clock)[ _-](position|pos\.?|coord(inate)?)|[xyz]"
    r"|distance (along|from) .*",
    "the length of a seam": r"(seam|butt) length|length of (the )?seam",
    "a running sum": r"cumulative (cycles|count)",
    "a temperature": r"(.*[ _])?temp(\.|eratur|erature)?([ _].*)?",
    "a phase": r"(.*[ _])?(phase|pha|phs)([ _\d].*)?",
    "a cycle's start, end or damage": r"(i|t|idx|index|time|cycle)?[ _]?(start|end|stop)([ _](time|index|idx|sample))?"
    r"|(index|idx)[ _](from|to)|(.* )?damage( .*)?|d|n/n",
}
EMPTY, WORDS, ROW_COUNT = "empty", "words", "a count of the rows"
TEMPERATURES = ("°c", "°f", "degc", "degf", "deg c")
# A size that is written among words, as in "gap 5 mm", 3/16, 75/250, z4, 168.3x7.1, t=6, PL6 or 6+8.
SIZE = re.compile(
    r"^(\d+[ -])?\d{1,3} ?/ ?\d{1,3}\W?$|^\d{2,3}-\d{2,3}$|\d\d ?(\(|@ ?)\d\d+\)?$|^[az] ?\d\d?([.,]\d)?$"
    r"|(?<![\w.-])\d+([.,]\d+)? ?(mm|MPa|ksi|kN|deg|°|%)(?!\w)"
    r"|(?<![\w.-])\d+([.,]\d+)? ?[x×] ?\d|^(t ?= ?|(?i:pl) ?)[1-9]\d?([.,]\d)?$|^\d\d? ?\+ ?\d\d?$"
)
READING = re.compile(r"[<>≤≥~±]?\s*[-+]?(\d[\d ']*(?P<decimals>[.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?\s*(?P<unit>\S*)")


def label_by_name(name: str, unit: str) -> str:
    """Say what kind of label a column is by its heading alone, or give an empty text if that does not settle it."""
    name = name.lower().strip(" :")
    if unit.lower() in TEMPERATURES or name.endswith(TEMPERATURES):
        return "a temperature"
    if IDENTIFIER.fullmatch(name) and not is_measuring_unit(unit):
        return "it identifies the row"
    if "stress" in (kind_of(unit) or "") or (name == "d" and is_measuring_unit(unit)):
        return ""
    return next((kind for kind, pattern in BY_NAME.items() if re.fullmatch(pattern, name)), "")


def label_by_cells(cells: Sequence[str], unit: str, may_count: bool) -> str:
    """Say what kind of label these cells make, or give an empty text if they hold numbers that could matter.

    With `may_count`, whole numbers that go up by one are a count of the rows.
    """
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    if not filled:
        return EMPTY
    if any(isinstance(cell, Uncalculated) for cell in filled):
        return ""
    found = (READING.fullmatch(cell[:100].translate(TYPOGRAPHY)) for cell in filled)
    readings = [one for one in found if one and (not one["unit"] or is_measuring_unit(one["unit"]))]
    is_measured = is_measuring_unit(unit) or any(one["decimals"] or one["unit"] for one in readings)
    if not readings or (2 * len(readings) <= len(filled) and not is_measured):
        units = [cell for cell in filled if is_measuring_unit(cell)]
        are_units = any(len(unit) > (1 if units == filled else 2) for unit in units)
        return "" if are_units or any(SIZE.search(cell[:200]) for cell in set(filled)) else WORDS
    if may_count and not is_measured and all(cell.isdecimal() and len(cell) < 10 for cell in filled):
        numbers = [int(cell) for cell in filled]
        if all(later == earlier + 1 for earlier, later in pairwise(numbers)):
            return ROW_COUNT
    return ""
