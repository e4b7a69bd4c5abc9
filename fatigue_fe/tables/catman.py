"""HBM catman's ASCII export: a preamble, the names, the units, notes on each channel, a blank line, the data."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables import delimited
from fatigue_fe.tables.header import trimmed
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.sheet import SAMPLE_ROWS, Header, Sheet


def read(path: Path, max_rows: int, encoding: str) -> Sheet:
    """Open a catman ASCII file, with the separator, the names and the units that it declares."""
    with path.open(encoding=encoding) as file:
        code = re.search(r"SEPARATOR: *(\d{1,3})\b", file.read(4096))
    mark = chr(int(code[1])) if code else "\t"
    sheet = delimited.read(path, max_rows, encoding, mark if mark in ",;|" else "\t")
    top = [trimmed(cells) for cells in islice(sheet.rows(), SAMPLE_ROWS)]
    declared = [row for row, cells in enumerate(top) if cells and re.match("MAXLINES|SEPARATOR|CHANNELS", cells[0])]
    names = next((row for row in range(max(declared, default=len(top)) + 1, len(top)) if top[row]), len(top))
    numeric = [row for row in range(names + 2, len(top)) if top[row] and is_number(top[row][0])]
    if not numeric:
        raise InputError("is a catman file with no channels or no samples. Export it again.", str(path))
    # A note on a channel may be a number too. The samples come after a blank line, where there is one.
    first = next((row for row in numeric[:3] if not top[row - 1]), numeric[0])
    header = Header(top[names], top[names + 1], first)
    return replace(sheet, format="catman ASCII", header=header, decimal=delimited.logger_decimal(sheet, first))
