"""Writing table.csv."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fatigue_fe.inputs.tabled import FORMULA
from fatigue_fe.tables.numerals import is_number

if TYPE_CHECKING:
    from fatigue_fe.batch.batches import Batch
    from fatigue_fe.batch.rows import Rows
    from fatigue_fe.studies.convergence import ConvergeResult
    from fatigue_fe.studies.crack.study import CrackResult
    from fatigue_fe.studies.inspection.records import ScannedSection
    from fatigue_fe.welds.sizing import WeldSizeResult


OK = {True: "true", False: "false"}
TYPED_ROWS = 1000  # in these, a whole number gets its point: a reader takes a column's type from its first rows


def as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula.

    A spreadsheet takes a leading =, +, - or @ for a formula, also after a semicolon where that splits cells.
    """
    return text if is_number(text) else re.sub(rf"(^|;)(?={FORMULA})", r"\1'", text)


def _line(cells: Iterable[Any]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(as_text(cell) if isinstance(cell, str) else cell for cell in cells)
    return line.getvalue()


def _encoding(texts: Iterable[str]) -> str:
    """Choose UTF-8, with a byte-order mark only if some text is not ASCII.

    Excel needs the byte-order mark to read anything but ASCII. Scripts are better off without it.
    """
    return "utf-8" if all(text.isascii() for text in texts) else "utf-8-sig"


def apart_from(labels: Iterable[str], taken: Sequence[str]) -> list[str]:
    """Mark as a label each of the user's headings that one of ours has too."""
    return [f"{label} (label)" if label in taken else label for label in labels]


def write_rows(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Write rows as a CSV file that a spreadsheet opens safely."""
    lines = [_line(row) for row in rows]
    path.write_text("".join(lines), encoding=_encoding(lines), errors="replace", newline="")


def write_levels(path: Path, result: "ConvergeResult") -> None:
    """Write a convergence study as CSV, with a row for each mesh."""
    toes = [f"{toe}.hot_spot_range" for toe in result.levels[0].hot_spot_range]
    rows: list[list[object]] = [["size", "unknowns", "seconds", *toes, "toe_peak", "cycles", "statics.error"]]
    for level in result.levels:
        mesh = [level.size, level.unknowns, round(level.seconds, 3)]
        rows.append([*mesh, *level.hot_spot_range.values(), level.toe_peak, level.cycles or "inf", level.statics.error])
    write_rows(path, rows)


def write_growth(path: Path, result: "CrackResult") -> None:
    """Write a crack's growth as CSV, with a row for each step."""
    names = ["depth", "length", "stress_intensity_range", "cycles", "repeats", "years"]
    names = [name for name in names if getattr(result.growth[0], name) is not None]
    write_rows(path, [names, *([float(f"{getattr(step, name):.7g}") for name in names] for step in result.growth)])


def write_schedule(path: Path, result: "WeldSizeResult") -> None:
    """Write a weld schedule as CSV. A weld that is sized by both rules has a row for each."""
    given = ["thickness", "location", "pitch", "length", "provided_leg"]
    found = ["factor", "formula_leg", "required_leg", "leg", "throat", "governed_by", "mass_per_metre"]
    own = ["name", "rule", *given, *found, "passed"]
    # With every other key that was given, the table can be edited and sized again.
    typed = [{key: value for key, value, _, is_given in weld.values() if is_given} for weld in result.input.weld]
    more = [key for key in dict.fromkeys(chain(*typed)) if key not in own and not key.startswith("dnv_")]
    rows: list[list[Any]] = [[*own, *apart_from(result.welds[0].labels, [*own, *more, "ok"]), *more, "ok"]]
    for keys, sized in zip(typed, result.welds, strict=True):
        for fillet in sized.fillets:
            has_own = fillet.rule == "dnv" and {"dnv_location", "dnv_factor"} & keys.keys()
            inputs = keys | ({"location": keys.get("dnv_location")} if has_own else {})
            values = [*map(inputs.get, given), *(getattr(fillet, name) for name in found)]
            values = [round(value, 4) if isinstance(value, float) else value for value in values]
            verdict = "pass" if sized.passed else "fail"
            further = [*sized.labels.values(), *map(keys.get, more), OK[sized.passed]]
            rows.append([sized.name, fillet.rule, *values, verdict, *further])
    write_rows(path, rows)


class SweepTable:
    """A sweep's CSV file, which takes the rows a batch at a time, so that they are never all in memory."""

    def __init__(self, path: Path, rows: "Rows") -> None:
        self._path, self._rows = path, rows
        self._encoding = _encoding(chain(rows.label_names, chain.from_iterable(rows.labels)))

    def add(self, batch: "Batch", labels: list[tuple[str, ...]]) -> None:
        rows, part = self._rows, slice(batch.start, batch.start + batch.count)
        codes = np.full(batch.count, "", dtype=object)
        for code, flags in batch.flags.items():
            codes[flags] += f"; {code}"
        notes = [text[2:] for text in codes]
        numbers = [rows.number(index) for index in range(part.start, part.stop)]
        inputs = [column[part].tolist() for column in rows.columns.values()]
        lead = [
            f"{number},{_line([*cells, ''])[:-2]}" if cells else f"{number},"
            for number, cells in zip(numbers, labels, strict=True)
        ]
        verdicts = ["pass" if passed else "fail" for passed in batch.passed.tolist()]
        oks = [OK[passed] for passed in batch.passed.tolist()]
        if not batch.judged:
            verdicts = [""] * len(verdicts)
        statuses = ["interpolated" if flag else "solved" for flag in batch.interpolated.tolist()]
        results = [column.tolist() for column in batch.numbers.values()]
        layout = "%s" + "%.12g," * len(inputs) + "%.7g," * len(results) + "%s,%s,%s,%s,,%s\r\n"
        lines = [
            layout % row
            for row in zip(lead, *inputs, *results, batch.locations, verdicts, statuses, notes, oks, strict=True)
        ]
        for place in range(min(batch.count, 0 if batch.start else TYPED_ROWS)):
            start = len(lead[place])
            lines[place] = lead[place] + re.sub(r"(?<![^,])(-?\d+)(?=,)", r"\1.0", lines[place][start:])
        for place, fault in batch.faults.items():
            given = ["" if column[place] != column[place] else float(f"{column[place]:.12g}") for column in inputs]
            cause = rows.cause(batch.start + place, fault)
            lines[place] = lead[place] + _line([*given, *[""] * (len(results) + 2), "failed", "", cause, OK[False]])
        if batch.start == 0:
            own = [*rows.columns, *batch.numbers, "location", "passed", "status", "warnings", "cause", "ok"]
            lines.insert(0, _line(["row", *apart_from(rows.label_names, ["row", *own]), *own]))
        with self._path.open("a", encoding=self._encoding, errors="replace", newline="") as file:
            file.writelines(lines)


def write_sections(path: Path, sections: "Sequence[ScannedSection]") -> None:
    """Write a scan as CSV, with a row for each section. One that was not solved has no stresses."""
    header = ["position", "eccentricity", "angle", "width", "height", "flank_angles.left", "flank_angles.right"]
    header += ["undercuts.left", "undercuts.right", "scf", "notch_factor", "nominal_class", "cycles"]
    rows: list[list[object]] = [[*header, "level", "eccentricity_uncertainty"]]
    for section in sections:
        numbers = attrgetter(*header)(section)
        rows.append([*(None if value is None else float(f"{value:.7g}") for value in numbers), section.level])
        rows[-1].append(round(section.eccentricity_uncertainty, 4))
    write_rows(path, rows)
