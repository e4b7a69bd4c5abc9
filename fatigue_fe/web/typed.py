"""A number as a person types it into the page."""

import re

from fatigue_fe.inputs.errors import InputError, quoted

GAPS = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}'"
THOUSANDS = r"[-+]?[1-9]\d{0,2}"


def typed_number(key: str, text: str) -> float | None:
    """Read a number that may have a decimal comma or marks between its thousands, or give None.

    A number that could be read in two ways is refused, with a question that names both.
    """
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(rf"{THOUSANDS}([{GAPS}]\d{{3}})+([.,]\d*)?", text):
        return float(re.sub(f"[{GAPS}]", "", text).replace(",", "."))
    if re.fullmatch(rf"{THOUSANDS}([.,])\d{{3}}(\1\d{{3}})+", text):
        return float(re.sub("[.,]", "", text))
    marks = ".," if key.endswith(("cycles", "repeats")) else ","
    if re.fullmatch(rf"{THOUSANDS}[{marks}]\d{{3}}", text):
        small, large = float(text.replace(",", ".")), re.sub("[.,]", "", text)
        short = f"{small:g}" if "," in text or len(f"{small:g}") < len(text) else f"{small:.4f}"
        raise InputError.about(key, f"is {quoted(text)}. Is that {short} or {large}? Type one of those.")
    return float(text.replace(",", ".")) if re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", text) else None
