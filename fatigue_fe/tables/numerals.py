"""Numbers as people write them in tables: decimal points or commas, and marks between thousands."""

import math
import re
from collections.abc import Iterable

MISSING = {"", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–"}
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
SIMPLE = re.compile(r"[-+]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:[eE][-+]?[0-9]+)?")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
# 1.234 and 1,234 are each a thousand or one, by country.
EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def is_number(text: str) -> bool:
    text = text.translate(TYPOGRAPHY)
    return len(text) < 100 and bool(SIMPLE.fullmatch(text) or GROUPED.fullmatch(text))


def decimal_mark(cells: Iterable[str], usual: str) -> str:
    """The mark that the cells prove to be the decimal one; the usual one if they prove none; "" if both."""
    proven = set()
    for cell in cells:
        if len(cell) < 100 and (found := SIMPLE.fullmatch(cell.translate(TYPOGRAPHY))) and not EITHER.fullmatch(cell):
            proven.add(found[1] or found[2])
    proven.discard(None)
    return usual if not proven else proven.pop() if len(proven) == 1 else ""


def parse_number(text: str, decimal: str) -> float | None:
    """None where the cell is empty or says so. The ValueError's message follows the cell's text."""
    if text.lower() in MISSING:
        return None
    if not is_number(text):
        raise ValueError("is not a number.")
    text = text.translate(TYPOGRAPHY)
    if (either := EITHER.fullmatch(text)) and either[1] != decimal:
        whole, fraction = text.replace(either[1], ""), text + "0"
        raise ValueError(f"could be read in two ways. Write {whole} for thousands, or {fraction} for a decimal.")
    if not either and (grouped := GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise ValueError("is too large.")
    return value
