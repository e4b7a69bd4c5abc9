"""The page's answers about many sections: a survey, or a scan."""

from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_fe.batch.survey import table_rows
from fatigue_fe.commands.catalogue import SWEEP
from fatigue_fe.commands.perform import perform
from fatigue_fe.commands.record import Studied
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.output.page import Chapter
from fatigue_fe.output.summary import Grid
from fatigue_fe.profiles.scan import ScanOptions
from fatigue_fe.records import life_digits
from fatigue_fe.reports import inspect, sweep
from fatigue_fe.reports.scan_pictures import measures_picture, section_picture
from fatigue_fe.studies.inspection.records import Inspection
from fatigue_fe.studies.inspection.study import inspect_scan
from fatigue_fe.studies.sweep import SweepResult
from fatigue_fe.web.question import Question, refuse_too_fine
from fatigue_fe.web.shown import shown, table, worded
from fatigue_fe.web.uploads import SURVEY_MEGABYTES, SURVEY_ROWS


def _swept(asked: Question) -> Studied[SweepResult]:
    assert asked.table
    if asked.table.stat().st_size > SURVEY_MEGABYTES * 1e6:
        message = f"is more than {SURVEY_MEGABYTES} MB. Use `fatigue-fe sweep --table` for it."
        raise InputError(message, str(asked.table))
    rows = table_rows(asked.table, asked.source, None, SURVEY_ROWS)
    refuse_too_fine(np.nanmin(rows.columns.get("analysis.tolerance", 1), initial=1))
    return perform(SWEEP, asked.source, rows=rows, exact=False)


def survey(asked: Question) -> dict[str, Any]:
    """Sweep an uploaded survey, and give the page its verdict, a row for every seam, and the CSV text."""
    result = _swept(asked).result
    text = (result._attached.table or b"").decode("utf-8")
    answer = shown(result, [])
    notes = [*map(worded, result.warnings), *answer["notes"]]
    return answer | {"grids": [table(_every_seam(result))], "notes": notes, "text": text}


def survey_report(asked: Question) -> dict[str, str]:
    """Give the HTML report of a survey, with a chapter that lists every seam."""
    study = _swept(asked)
    report = study.report()
    report.sections.insert(0, Chapter("Every seam", grids=[_every_seam(study.result)]))
    return replace(asked, starting=[key for key in asked.starting if key not in study.result.keys]).signable(report)


def _every_seam(result: SweepResult) -> Grid:
    """List the seams: those with no result first, then those that fail, each by its life."""
    given = 1 + len(result.labels) + len(result.keys)
    measure = "years" if result.years_percentiles else "cycles"
    seams = sorted(
        result.to_polars().rows(named=True),
        key=lambda seam: (seam["status"] != "failed", seam["passed"] != "fail", seam[measure] or 0),
    )
    rows = []
    for seam in seams:
        cells = [f"{cell:.12g}" if isinstance(cell, float) else str(cell or "") for cell in list(seam.values())[:given]]
        life = "" if seam[measure] is None else life_digits(seam[measure])
        verdict = "no result" if seam["status"] == "failed" else (seam["passed"] or "").replace("fail", "FAIL")
        rows.append([*cells, life, seam["location"] or "", verdict, seam["cause"] or seam["warnings"] or ""])
    names = ["Row", *result.labels, *map(sweep.heading, result.keys), f"Life, {measure}", "At", "Verdict", "Findings"]
    texts = (*range(1, 1 + len(result.labels)), given + 1, given + 2, given + 3)
    failing = [place for place, seam in enumerate(seams) if seam["passed"] == "fail" or seam["cause"]]
    return Grid("", names, rows, texts, failing)


def _scanned(asked: Question) -> Inspection:
    assert asked.table
    return inspect_scan(asked.source, asked.table, ScanOptions.of(asked.pitch, asked.z_is))


def scan(asked: Question) -> dict[str, Any]:
    """Inspect an uploaded scan, and give the page its verdict, tables and pictures."""
    seam = _scanned(asked)
    assert seam.scanned
    pictures = [measures_picture(seam.scanned), section_picture(seam.scanned, seam.worst)]
    return shown(seam.result, seam.result.findings, pictures)


def scan_report(asked: Question) -> dict[str, str]:
    """Give the HTML report of an uploaded scan."""
    return asked.signable(inspect.report(_scanned(asked)))
