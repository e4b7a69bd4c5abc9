"""Numbers as people write them in tables: decimal points or commas, and marks between thousands."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

MISSING = {"", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–"}
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
SIMPLE = re.compile(r"[-+]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:[eE][-+]?[0-9]+|D[-+][0-9]{2})?")  # D is Fortran's
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
# 1.234 and 1,234 are each a thousand or one, by country.
EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def is_number(text: str) -> bool:
    """Tell whether a text is a number, with either decimal mark and perhaps marks between thousands."""
    text = text.translate(TYPOGRAPHY)
    return len(text) < 100 and bool(SIMPLE.fullmatch(text) or GROUPED.fullmatch(text))


def plain_float(text: str) -> float:
    """Read a number that has no marks between thousands, with either decimal mark."""
    return float(text.replace(",", ".").replace("D", "E"))


@dataclass(frozen=True)
class Marks:
    """The decimal mark and the thousands mark that a table's cells prove.

    A mark that is not known is empty.
    """

    decimal: str = ""
    thousands: str = ""


def proven_marks(cells: Iterable[str]) -> Marks | None:
    """Find the marks that these cells prove, or None if they prove nothing.

    If the cells contradict each other, neither mark is known.
    """
    decimals, thousands = set(), set()
    for cell in (cell.translate(TYPOGRAPHY) for cell in cells if len(cell) < 100 and ("." in cell or "," in cell)):
        if EITHER.fullmatch(cell):
            continue
        if found := SIMPLE.fullmatch(cell):
            decimals.add(found[1] or found[2])
        elif found := GROUPED.fullmatch(cell):
            thousands |= {found[1]} & set(".,")
            decimals.add({".": ",", ",": "."}.get(found[1]) or ("." if "." in cell else ","))
    if len(decimals) == 1:
        return Marks(decimals.pop(), "".join(thousands))
    return Marks() if decimals else None


def parse_number(text: str, marks: Marks) -> float | None:
    """Read a number that is written with these marks, or give None if the cell is empty or says so.

    The message of a ValueError is worded to follow the cell's text.
    """
    if text.lower() in MISSING:
        return None
    if not is_number(text):
        raise ValueError("is not a number.")
    text = text.translate(TYPOGRAPHY)
    either = EITHER.fullmatch(text)
    if either and either[1] == marks.thousands:
        return float(text.replace(either[1], ""))
    if either and either[1] != marks.decimal:
        whole, fraction = text.replace(either[1], ""), text + "0"
        raise ValueError(f"could be read in two ways. Write {whole} for thousands, or {fraction} for a decimal.")
    grouped = None if either else GROUPED.fullmatch(text)
    if grouped:
        text = text.replace(grouped[1], "")
    value = plain_float(text)
    if not math.isfinite(value):
        raise ValueError("is too large.")
    return value
