"""The frame of every report: one page with nothing outside it. Each command brings its sections."""

import base64
import platform
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from importlib import metadata
from importlib.resources import files
from itertools import accumulate
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fatigue_fe.inputs.errors import printable
from fatigue_fe.inputs.model import Job, unit_of
from fatigue_fe.output.banner import banner
from fatigue_fe.output.files import REPORT
from fatigue_fe.output.summary import Grid, Summary, check_grid, remedies, what_was_read
from fatigue_fe.output.words import in_words, on_paper

FIRST_SHEET_LETTERS = 1500  # of findings. The rest follow, so that the lines to sign on stay with the verdict
LIBRARIES = ("numpy", "scipy", "gmsh", "scikit-fem", "qdldl", "rainflow")


@dataclass(frozen=True)
class Picture:
    """A PNG image with its caption, and the name that its file takes."""

    name: str
    caption: str
    png: bytes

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


def write_report(report: Report, folder: Path) -> None:
    """Write report.html into a folder, with each of its pictures as a PNG file too."""
    (folder / REPORT).write_text(report_page(report), encoding="utf-8", errors="replace")
    for picture in (*report.lead, *(picture for section in report.sections for picture in section.pictures)):
        (folder / f"{picture.name}.png").write_bytes(picture.png)


def report_page(report: Report) -> str:
    """Render a report as one page of HTML, with its pictures inside it."""
    import jinja2

    result, summary = report.result, report.summary
    grids = [*summary.grids, check_grid("Checks", result.checks, with_working=True), *summary.after]
    sections = [Chapter("Result", report.lead, grids, notes=remedies(result.checks) + summary.notes), *report.sections]
    if result.tables:
        sections.append(Chapter("What was read", notes=[*map(what_was_read, result.tables)]))
    frame = files("fatigue_fe.output").joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    versions = [f"fatigue-fe {result.version} (format {result.format})", f"Python {platform.python_version()}"]
    environment.filters["words"] = lambda text: in_words(on_paper(text), type(result.input))
    overturning = {check.remedy for check in result.checks if not check.passed}
    findings = sorted(result.warnings, key=lambda sentence: sentence not in overturning)
    first = sum(total <= FIRST_SHEET_LETTERS for total in accumulate(max(len(one), 110) for one in findings))
    title = result.input.title or report.kind
    template = environment.from_string(frame)
    return template.render(
        kind=report.kind,
        title=title,
        running_title="".join(f"\\{ord(letter):06x}" for letter in printable(title)[:90]),  # as CSS escapes
        job=result.input.job or Job(),
        date=date.today().isoformat(),
        banner=banner(result, summary),
        particulars={name: text for name, text in report.particulars.items() if text},
        findings=findings[:first],
        further_findings=findings[first:],
        result=result,
        sections=sections,
        assumptions=report.assumptions,
        inputs=list(_inputs(result.input, "")),
        versions=", ".join(versions + [f"{name} {metadata.version(name)}" for name in LIBRARIES]),
    )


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
