"""The frame of every report: one page with nothing outside it. Each command brings its sections."""

import base64
import platform
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fatigue_fe.inputs.errors import InputError, printable
from fatigue_fe.inputs.model import Job, unit_of
from fatigue_fe.output.banner import Banner, banner
from fatigue_fe.output.files import REPORT
from fatigue_fe.output.first_sheet import (
    HEADING,
    LEAST_SCALE,
    LINE,
    WIDTH,
    Note,
    fit,
    height_of,
    picture_room,
    row_heights,
)
from fatigue_fe.output.notes import notes_of
from fatigue_fe.output.summary import Grid, Summary, check_grid, what_was_read
from fatigue_fe.output.words import capital, in_words, on_paper, typeset

LARGEST_LOGO = 2_000_000  # bytes
LOGO_TYPES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg"}  # by their first bytes
LIBRARIES = ("numpy", "scipy", "gmsh", "scikit-fem", "qdldl", "rainflow")


@dataclass(frozen=True)
class Picture:
    """A PNG image with its caption, and the name that its file takes."""

    name: str
    caption: str
    png: bytes
    height: float = 0.0  # mm, at the full width of a sheet

    @property
    def address(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()


@dataclass(frozen=True)
class Chapter:
    """A titled part of a report, with its pictures, tables and notes."""

    title: str
    pictures: list[Picture] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    """Everything that one command puts on its report's page."""

    kind: str
    result: Any  # a Result, with its `input`
    summary: Summary
    sections: list[Chapter]
    assumptions: list[str]
    particulars: dict[str, str]  # what was assessed, for the first sheet
    lead: list[Picture] = field(default_factory=list)  # before the result's tables
    # These stand on the first sheet.
    picture: Picture | None = None
    working: Grid | None = None  # beside the particulars
    table: Grid | None = None  # continued on sheet 2
    notes: list[Note] = field(default_factory=list)  # what was assumed or left out, and could change the verdict


def write_report(report: Report, folder: Path) -> None:
    """Write report.html into a folder, with each of its pictures as a PNG file too."""
    (folder / REPORT).write_text(report_page(report), encoding="utf-8", errors="replace")
    later = (picture for section in report.sections for picture in section.pictures)
    for picture in filter(None, (report.picture, *report.lead, *later)):
        (folder / f"{picture.name}.png").write_bytes(picture.png)


def report_page(report: Report) -> str:
    """Render a report as one page of HTML, with its pictures inside it."""
    import jinja2

    result, summary = report.result, report.summary
    case, verdict, job = result.input, banner(result, summary), result.input.job or Job()
    title, particulars = case.title or report.kind, {name: text for name, text in report.particulars.items() if text}
    table, working = (grid and grid.untyped() for grid in (report.table, report.working))
    notes = [Note(note.tag, on_paper(note.text)) for note in notes_of(result, summary, report.notes)]
    if picture := report.picture:
        room = picture_room(_taken(report, verdict, title, working) - picture.height, notes)
        if room < LEAST_SCALE * picture.height:
            report = replace(report, picture=None, lead=[picture, *report.lead])
        else:
            report = replace(report, picture=replace(picture, height=min(picture.height, room)))
    fitted = fit(_taken(report, verdict, title, working), notes, table)
    grids = [one for one in summary.grids if one not in (report.table, report.working)]
    grids += [check_grid("Checks", result.checks, with_working=True), *summary.after]
    sections = [Chapter("Result", report.lead, grids, notes=summary.notes), *report.sections]
    if result.tables:
        sections.append(Chapter("What was read", notes=[*map(what_was_read, result.tables)]))
    frame = files("fatigue_fe.output").joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    versions = [f"fatigue-fe {result.version} (format {result.format})", f"Python {platform.python_version()}"]
    environment.filters["cell"] = lambda text: typeset(in_words(text, type(case), case.is_tube))
    environment.filters["words"] = lambda text: environment.filters["cell"](on_paper(text))
    environment.filters["capital"] = capital
    return environment.from_string(frame).render(
        kind=report.kind,
        title=title,
        running_title="".join(f"\\{ord(letter):06x}" for letter in printable(title)[:90]),  # as CSS escapes
        job=job,
        logo=_logo(job.logo, case._folder),
        date=date.today().isoformat(),
        banner=verdict,
        to_do=summary.to_do,
        picture=report.picture,
        particulars=particulars,
        working=working,
        fitted=fitted,
        result=result,
        sections=sections,
        assumptions=report.assumptions,
        inputs=list(_inputs(case, "")),
        versions=", ".join(versions + [f"{name} {metadata.version(name)}" for name in LIBRARIES]),
    )


def _taken(report: Report, verdict: Banner, title: str, working: Grid | None) -> float:
    """Estimate the height, in mm, of the parts of the first sheet that are never cut."""
    job = report.result.input.job or Job()
    named = [text for text in (job.project, job.reference, job.revision, job.prepared_by) if text]
    head = max(6.5 * (len(title) // 32) + 12 * bool(job.logo), LINE * sum(1 + len(text) // 28 for text in named) - 12)
    found = 1.1 * height_of([verdict.found, *verdict.checks], 0.7 * WIDTH)
    advice = [f"{one.text}{' ' * 32 * one.passes}" for one in report.summary.to_do]
    given = height_of(filter(None, report.particulars.values()), (WIDTH / 2 if working else WIDTH) - 26)
    beside = sum(row_heights(working, WIDTH / 2 - 3)) + LINE if working and working.rows else 0
    picture = report.picture.height + height_of([report.picture.caption], 1.1 * WIDTH) if report.picture else 0
    return head + found + HEADING * bool(advice) + height_of(advice, WIDTH) + picture + HEADING + max(given, beside)


def _logo(name: str | None, folder: Path) -> str:
    """Give the address of the job's logo, which holds the picture itself, or an empty text if there is none."""
    if not name:
        return ""
    try:
        with (folder / name).open("rb") as file:
            image = file.read(LARGEST_LOGO + 1)
    except (OSError, ValueError):
        raise InputError.about("job.logo", "cannot be read. Give its path from the case file's folder.") from None
    kind = next((kind for start, kind in LOGO_TYPES.items() if image.startswith(start)), None)
    if kind is None or len(image) > LARGEST_LOGO:
        raise InputError.about("job.logo", "must be a PNG or JPEG picture of at most 2 MB. Save it as one.")
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def _inputs(section: BaseModel, prefix: str, only_given: bool = False) -> Iterator[tuple[str, str]]:
    for name, declared in type(section).model_fields.items():
        value, key = getattr(section, name), prefix + (declared.alias or name)
        if isinstance(value, BaseModel):
            yield from _inputs(value, f"{key}.")
        elif isinstance(value, list):  # an entry to a line, or a schedule would run to hundreds of pages
            for place, entry in enumerate(value):
                if isinstance(entry, BaseModel):
                    yield f"{key}.{place}", ", ".join(f"{inner} = {text}" for inner, text in _inputs(entry, "", True))
                else:
                    yield f"{key}.{place}", _written(entry)
        elif value not in (None, "") and (name in section.model_fields_set or not only_given):
            yield key, f"{_written(value)} {unit_of(declared)}".strip()


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)
