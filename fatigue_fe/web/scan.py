"""The page's answers about a scan."""

from typing import Any

from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import report_page
from fatigue_fe.profiles.scan import ScanOptions
from fatigue_fe.reports import inspect
from fatigue_fe.reports.scan_pictures import measures_picture, section_picture
from fatigue_fe.reports.wording import sheet_notes
from fatigue_fe.studies.inspection.records import Inspection
from fatigue_fe.studies.inspection.study import inspect_scan
from fatigue_fe.web.question import Question
from fatigue_fe.web.shown import shown

NOT_SCANNED = Note("Not scanned", "The root, the plates' thickness and their supports. They are as you typed them.")


def _scanned(asked: Question) -> Inspection:
    assert asked.table
    return inspect_scan(asked.source, asked.table, ScanOptions.of(asked.pitch, asked.z_is))


def assessment(asked: Question) -> dict[str, Any]:
    """Inspect an uploaded scan, and give the page its verdict, its worst section, and its pictures."""
    seam = _scanned(asked)
    result, worst = seam.result, seam.result.worst
    assert seam.scanned
    assert worst
    pictures = [section_picture(seam.scanned, seam.worst), measures_picture(seam.scanned)]
    judged = (
        f"The worst section is at {worst.position:.1f} mm. It is judged with an offset of "
        f"{abs(worst.eccentricity):.2f} mm, a cap of {worst.width:.1f} × {worst.height:.1f} mm and a kink of "
        f"{abs(result.misalignment.angle):.2f}°."
    )
    return shown(result, asked.case, [NOT_SCANNED, *sheet_notes(asked.case)], pictures) | {"judged": judged}


def report(asked: Question) -> dict[str, str]:
    """Give the HTML report of an uploaded scan."""
    return {"text": report_page(inspect.report(_scanned(asked)))}
