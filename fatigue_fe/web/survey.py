"""The page's answers about a survey: what its columns are, and what to do about each seam."""

import base64
import json
import tempfile
from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from fatigue_fe.batch.journal import open_solver
from fatigue_fe.batch.survey import survey_headings, table_rows
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.output.page import report_page
from fatigue_fe.output.survey_sheets import write_survey_workbook
from fatigue_fe.records import TableRead
from fatigue_fe.reports import survey as words
from fatigue_fe.studies.inspection.survey import FEW_SEAMS, Survey, read_survey, survey_seams
from fatigue_fe.tables.naming import Naming
from fatigue_fe.web.labels import MEANINGS, label_of, labelled
from fatigue_fe.web.question import Question, refuse_too_fine
from fatigue_fe.web.shown import shown
from fatigue_fe.web.uploads import SURVEY_MEGABYTES, SURVEY_ROWS

LABEL, OPEN = "label", ""  # the meanings of a column that is no input, and of one that is asked about


def _sheet(asked: Question) -> Path:
    assert asked.table
    if asked.table.stat().st_size > SURVEY_MEGABYTES * 1e6:
        message = f"is more than {SURVEY_MEGABYTES} MB. Use `fatigue-fe inspect --table` for it."
        raise InputError(message, str(asked.table))
    return asked.table


def _naming(chosen: dict[str, str]) -> Naming:
    labels = [heading for heading, meaning in chosen.items() if meaning == LABEL]
    return Naming({heading: meaning for heading, meaning in chosen.items() if meaning != LABEL}, labels)


def columns(asked: Question) -> dict[str, Any]:
    """Say what each column of a sheet is taken for, with no solve.

    A sheet that cannot be read as it stands still gives its headings, so that the user can say what they are.
    """
    sheet, chosen = _sheet(asked), dict(asked.columns)
    try:
        rows = table_rows(sheet, asked.source, _naming(chosen), SURVEY_ROWS)
    except InputError as error:
        headings = survey_headings(sheet, asked.source, SURVEY_ROWS)
        listed = [{"heading": one, "meaning": chosen.get(one, OPEN), "name": ""} for one in headings]
        return {"columns": listed, "keys": [], "count": None, "fault": labelled(str(error))}
    (read,), headings = rows.tables, survey_headings(sheet, asked.source, SURVEY_ROWS)
    listed = [{"heading": one} | _meaning(one, read, chosen) for one in headings]
    return {"columns": listed, "keys": list(rows.columns), "count": rows.count, "fault": None}


def _meaning(heading: str, read: TableRead, chosen: dict[str, str]) -> dict[str, str]:
    """Give a column's meaning as the page offers it, with a name if it is none of the usual ones."""
    if heading in chosen:
        return {"meaning": chosen[heading], "name": ""}
    if any(part.name == heading for part in read.open_parts):
        return {"meaning": OPEN, "name": ""}
    if any(part.name == heading for part in read.parts):
        return {"meaning": LABEL, "name": ""}
    used = max(
        (one for one in read.columns if heading.startswith(one.name)), key=lambda one: len(one.name), default=None
    )
    keys = used.used_as.partition(",")[0].split(" and ") if used else [LABEL]
    meaning = keys[0].rpartition(".")[2] if keys[1:] else keys[0]
    return {"meaning": meaning, "name": "" if meaning in (*MEANINGS, LABEL) else label_of(meaning) or meaning}


@lru_cache(maxsize=2)  # each download would else solve every seam again
def _surveyed(case: str, folder: Path, sheet: Path, chosen: tuple[tuple[str, str], ...]) -> Survey:
    source = Source(json.loads(case), "the case", folder)
    rows = read_survey(sheet, source, _naming(dict(chosen)), SURVEY_ROWS)
    refuse_too_fine(np.nanmin(rows.columns.get("analysis.tolerance", 1), initial=1))
    with open_solver(at_first_here=rows.count <= FEW_SEAMS) as solver:
        survey = survey_seams(source, rows, solver)
    # The folder of uploads means nothing to the user.
    seams = [one.changed(cause=one.cause.replace(str(sheet), sheet.name)) if one.cause else one for one in survey.seams]
    return replace(survey, seams=seams)


def _survey(asked: Question) -> Survey:
    return _surveyed(json.dumps(asked.source.data), asked.source.folder, _sheet(asked), tuple(asked.columns))


def assessment(asked: Question) -> dict[str, Any]:
    """Judge an uploaded survey, and give the page its verdict and a row for each seam."""
    result = words.with_seams_named(_survey(asked).result)
    answer, grid = shown(result, result.input, words.assumed(result)), words.seam_grid(result)
    seams = [{"action": one.action, "values": one.values, "remark": one.remark} for one in result.seams]
    is_open = any(table.open_parts for table in result.tables)
    return answer | {"grids": [], "list": asdict(grid), "seams": seams, "is_open": is_open}


def report(asked: Question) -> dict[str, str]:
    """Give the HTML of the list to sign."""
    return {"text": report_page(words.report(_survey(asked).result))}


def workbook(asked: Question) -> dict[str, str]:
    """Give the user's own sheet with the answers, as a workbook in Base64."""
    with tempfile.TemporaryDirectory() as folder:
        write_survey_workbook(path := Path(folder, "survey.xlsx"), _survey(asked))
        return {"base64": base64.b64encode(path.read_bytes()).decode()}
