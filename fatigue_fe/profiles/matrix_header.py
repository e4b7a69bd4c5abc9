"""What the lines above a matrix of heights state: its unit and its pitch."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.records import PartRead
from fatigue_fe.tables.account import UsedWords, judge_lines
from fatigue_fe.tables.lines import NUMBER
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.units import conversion, kind_of, units_in

Pitch = tuple[float, float]  # across and along the seam, in mm

SPACING = "pitch|spacing|resolution|step|interval|pixel ?size|calibration"
PITCH = Quantity("the pitch", hints=SPACING, cure='If so, write "x pitch 0.05 mm" across the seam, and "y pitch 1 mm".')
STATED = re.compile(
    rf"(?i)\b(?:(?P<before>xy|x|y|across|along)[ _-]?(?:{SPACING})|(?:{SPACING})[ _-]?(?P<after>x|y|across|along))\b"
    rf"\s*(?:[\[(](?P<bracket>[µμu]m|mm)[\])])?[\s:=,;\"]*(?P<size>{NUMBER})[\s,;\"]*(?P<unit>[µμu]m|mm)?\b"
)
AXES = {"x": [0], "across": [0], "y": [1], "along": [1], "xy": [0, 1]}
ROWS = re.compile(r"(?i)(vertical|rows)\W+(\d{1,9})")
SAME = 0.005  # two pitches that differ by less are one, rounded


@dataclass(frozen=True)
class MatrixHeader:
    """The pitch of a matrix, the mm in a unit of its heights, and the account of its lines."""

    pitch: Pitch | None
    factor: float
    rows: int | None  # that it says it has
    parts: list[PartRead]


def read_header(path: Path, lines: Mapping[int, str], given: Pitch | None) -> MatrixHeader:
    """Read the lines above a matrix, by their rows. A pitch that contradicts the `given` one is refused."""
    stated: dict[int, float] = {}
    used, units = [], []
    for number, line in ((number, line[:1000]) for number, line in lines.items() if "(label)" not in line.lower()):
        for found in (found for found in STATED.finditer(line) if found["unit"] or found["bracket"]):
            size = float(found["size"].replace(",", ".").replace("−", "-"))
            size *= conversion(found["unit"] or found["bracket"], "mm") or 1
            for axis in AXES[(found["before"] or found["after"]).lower()]:
                stated[axis] = size
                if not 0 < size < 1e4 or (given and not math.isclose(size, given[axis], rel_tol=SAME)):
                    fault = f"states a pitch of {size:g} mm {('across', 'along')[axis]} the seam."
                    raise InputError(f"{fault} Correct that line, or --pitch.", f"{path}, row {number}")
            used.append(UsedWords(number, found[0], PITCH.meaning))
            line = line.replace(found[0], " ; ")
        units += [unit for unit in units_in(line) if kind_of(unit) == "length"]
    factors = {conversion(unit, "mm") or 1.0 for unit in units} or {1.0}
    if len(factors) > 1:
        raise InputError(f"states the units {' and '.join(units)}. Keep that of the heights.", str(path))
    pitch = given or ((stated[0], stated[1]) if len(stated) == 2 else None)
    rows = next((int(one[2]) for one in map(ROWS.fullmatch, lines.values()) if one), None)
    return MatrixHeader(pitch, factors.pop(), rows, list(judge_lines(path.name, lines, used, units, [PITCH])))
