"""What the page may ask for, and how much work each question may be."""

import csv
import io
import json
import tempfile
from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from fatigue_fe import api
from fatigue_fe.assessment.case import JointCase, JointLoad
from fatigue_fe.assessment.remedies import with_remedies
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.batch.rows import sweepable_keys
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source, read_source
from fatigue_fe.loads.loading import Loading, read_loadings
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.output import files
from fatigue_fe.output.spreadsheets import from_text
from fatigue_fe.output.summary import Grid, check_grid, what_was_read
from fatigue_fe.records import life_digits
from fatigue_fe.reports import run, sweep
from fatigue_fe.reports.wording import life_in_words
from fatigue_fe.web.form import Values, values_of
from fatigue_fe.web.picture import field_picture
from fatigue_fe.web.uploads import Uploads

FINEST_TOLERANCE = 1e-4
SURVEY_ROWS, SURVEY_MEGABYTES = 2000, 2


def checked(data: Any, uploads: Uploads) -> JointCase:
    """A case that names only uploaded tables, and asks for no more than a page should."""
    if not isinstance(data, Mapping):
        raise InputError("the request must be a case, as a JSON object.")
    case = Source(data, "", uploads.folder).parse(JointCase)
    for key, name in case.paths().items():
        uploads.path(name, key)
    _refuse_too_fine(case.analysis.tolerance)
    return case


def _refuse_too_fine(asked: float) -> None:
    if asked < FINEST_TOLERANCE:
        raise InputError(
            f"analysis.tolerance is {asked:g}. The page goes down to {FINEST_TOLERANCE:g}; the command, further."
        )


@lru_cache(maxsize=2)  # a slider must not count a long history again
def _loading(load: str, folder: Path) -> list[Loading]:
    return read_loadings(JointLoad.model_validate(json.loads(load)), TableCache(folder))


def _assessed(case: JointCase) -> Assessment:
    source = read_source(case)
    return assess(source, _loading(case.load.model_dump_json(exclude_none=True), source.folder))


def whole_run(case: JointCase) -> dict[str, Any]:
    return api.run(case).model_dump(mode="json")


def assessment(case: JointCase) -> dict[str, Any]:
    """`run` without its remedies, which take longer than a slider may."""
    assessed = _assessed(case)
    result, summary = assessed.result, run.summary(assessed.result)
    return {
        "life": life_in_words(result.life),
        "verdict": summary.verdict,
        "passed": result.passed if result.checks else None,
        "findings": [found.model_dump() for found in result.findings],
        "grids": [
            asdict(grid.compact()) for grid in (*summary.grids, check_grid("Checks", result.checks)) if grid.rows
        ],
        "notes": [*summary.notes, *map(what_was_read, result.tables)],
        "picture": field_picture(assessed, result.model_dump()),
    }


def cures(case: JointCase) -> list[dict[str, Any]]:
    found = with_remedies(read_source(case), _assessed(case)).result.remedies
    return [one.model_dump(exclude={"life"}) | {"life": life_in_words(one.life)} for one in found]


def region(case: JointCase) -> dict[str, Any]:
    result = api.tolerance(case)
    return {
        "envelope": [corner.model_dump() for corner in result.envelope],
        "limits": [{"name": limit.name, "limit": limit.limit} for limit in result.fabrication_limits[:1]],
        "notes": [
            one.sentence for one in result.findings if one.code in ("edge of the search", "perfect joint falls short")
        ],
    }


def report(case: JointCase) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        api.run(case, out=folder, report=True)
        return {"text": Path(folder, files.REPORT).read_text(encoding="utf-8")}


def case_file(case: JointCase) -> dict[str, str]:
    return {"text": tomli_w.dumps(read_source(case).data)}


def opened(content: bytes, name: str) -> Values:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.toml")
        path.write_bytes(content)
        try:
            return values_of(read_source(path).parse(JointCase))
        except InputError as error:
            raise InputError(error.message, error.place.replace(str(path), name) or name) from None


def survey(case: JointCase, table: Path) -> dict[str, Any]:
    """Every seam: those with no result first, then those that fail, each by its life."""
    if table.stat().st_size > SURVEY_MEGABYTES * 1e6:
        raise InputError(f"is more than {SURVEY_MEGABYTES} MB. Use `fatigue-fe sweep --table` for it.", str(table))
    rows = table_rows(table, sweepable_keys(read_source(case)), SURVEY_ROWS)
    _refuse_too_fine(np.nanmin(rows.columns.get("analysis.tolerance", 1), initial=1))
    with tempfile.TemporaryDirectory() as folder:
        result = api.sweep(case, table=table, out=folder)
        text = Path(folder, files.TABLE).read_bytes().decode("utf-8")
    header, *lines = csv.reader(io.StringIO(text.removeprefix("\ufeff"), newline=""))
    given, measure = 1 + len(result.labels) + len(result.keys), "years" if result.years_percentiles else "cycles"
    seams = [
        (list(map(from_text, line[:given])), dict(zip(header[given:], line[given:], strict=True))) for line in lines
    ]
    seams.sort(
        key=lambda seam: (seam[1]["status"] != "failed", seam[1]["passed"] != "fail", float(seam[1][measure] or 0))
    )
    shown = [
        [
            *cells,
            life_digits(float(found[measure])) if found[measure] else "",
            found["location"],
            "no result" if found["status"] == "failed" else found["passed"].replace("fail", "FAIL"),
            found["cause"] or found["warnings"],
        ]
        for cells, found in seams
    ]
    names = [
        "Row",
        *result.labels,
        *(key.partition(".")[2] for key in result.keys),
        f"Life, {measure}",
        "At",
        "Verdict",
        "Findings",
    ]
    texts = (*range(1, 1 + len(result.labels)), given + 1, given + 2, given + 3)
    failing = [place for place, (_, found) in enumerate(seams) if found["passed"] == "fail" or found["cause"]]
    summary = sweep.summary(result)
    return {
        "grid": asdict(Grid(summary.verdict, names, shown, texts, failing).compact()),
        "notes": [*summary.notes, *map(what_was_read, result.tables), *result.warnings],
        "text": text,
    }
