"""Campbell Scientific's TOA5: a line on the logger, then the names, the units and the kinds of processing."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables import delimited
from fatigue_fe.tables.header import trimmed
from fatigue_fe.tables.sheet import Header, Sheet


def read(path: Path, max_rows: int, encoding: str) -> Sheet:
    """Open a TOA5 file, with the names and the units in its four header lines."""
    with path.open(encoding=encoding) as file:
        mark = re.search(r"[,;\t]", file.read(100))
    sheet = delimited.read(path, max_rows, encoding, mark[0] if mark else ",")
    top = [(number, cells) for number, cells in enumerate(islice(sheet.rows(), 20), 1) if cells]
    if len(top) < 4:
        raise InputError("is a TOA5 file that ends within its four header lines. Export it again.", str(path))
    (_, names), (_, units), (last_row, kinds) = top[1:4]
    names = trimmed(names)
    # A logger adds the kind of processing to a name, unless its program renames the field.
    ends = [f"_{kind}" if kind in ("Avg", "Max", "Min", "Std") else "" for kind in kinds] + [""] * len(names)
    headings = [name if end in name else name + end for name, end in zip(names, ends, strict=False)]
    header = Header(names, units, last_row, headings if headings != names else None)
    return replace(sheet, format="Campbell TOA5", header=header, decimal=delimited.logger_decimal(sheet, last_row))
