"""A survey's list as table.csv and as a workbook to print, and the empty sheet to take on board."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fatigue_fe.inputs.errors import printable
from fatigue_fe.output.spreadsheets import OK, apart_from, write_rows

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

    from fatigue_fe.studies.inspection.seams import SurveyedSeam
    from fatigue_fe.studies.inspection.survey import Survey

Cell = str | float | None
FILLS = {"accept": "DFF0E0", "fair": "FFF0C8", "repair": "F8D7DA"}
WIDEST = 48  # letters, of a column
# The headings of an empty sheet, and how to read each.
TO_READ = {
    "Seam": "Any name or number. You may add columns such as Frame, Welder, Date and Remarks.",
    "Thickness [mm]": "Of both plates. For unequal plates, use the columns left.thickness and right.thickness.",
    "Offset [mm]": "The hi-lo between the plates' faces, beside the weld, less any step by design. It needs no sign.",
    "Peaking [mm]": (
        "Lay the straight edge across the seam, on two equal spacers that clear the cap. Measure down to the plate "
        "beside each toe. Take the mean, less the spacer. On a tapered face, also take off half the taper's depth. "
        "If the seam lies 4 mm low, enter -4. If it lies high, the number is positive."
    ),
    "Straight edge [mm]": "Its length between the spacers, centred on the seam. It must not reach past a frame.",
    "Undercut [mm]": "The deepest that you find, at any toe. Enter 0 if there is none.",
}


def write_survey(path: Path, survey: "Survey") -> None:
    """Write a survey as CSV, with a row for each seam."""
    keys = survey.result.keys
    own = [*keys, "level", "nominal_class", "judged.cycles", "judged.years", "passed", "action", "fair_to", "reason"]
    own += ["status", "warnings", "cause", "ok"]
    rows: list[list[Cell]] = [["row", *apart_from(survey.result.labels, ["row", *own]), *own]]
    for seam in survey.seams:
        verdict = ("pass" if seam.passed else "fail") if survey.result.input.has_design_check and not seam.cause else ""
        figures = [_rounded(one, 7) for one in (seam.nominal_class, *_lives(seam, survey))]
        outcome = [verdict, seam.action, seam.fair_to, seam.reason, "failed" if seam.cause else "solved"]
        given = [*seam.labels.values(), *(_rounded(seam.values.get(key), 12) for key in keys)]
        rows.append(
            [seam.row, *given, seam.level, *figures, *outcome, "; ".join(seam.findings), seam.cause, OK[seam.passed]]
        )
    write_rows(path, rows)


def write_survey_workbook(path: Path, survey: "Survey") -> None:
    """Write the user's own columns and then ours, ready to print."""
    from openpyxl.styles import Font, PatternFill

    is_loaded, in_years = any(seam.judged for seam in survey.seams), survey.result.input.load.years is not None
    life = [f"Judged life [{'years' if in_years else 'cycles'}]"] if is_loaded else []
    ours = ["Level", "Nominal class [MPa]", *life, "Action", "Fair to [mm]", "Reason"]
    headings, *given = survey.rows.sheet
    rows: list[list[Cell]] = [[*apart_from(map(str, headings), ours), *ours]]
    for cells, seam in zip(given, survey.seams, strict=True):
        lives = [_rounded(_lives(seam, survey)[in_years], 3)] if is_loaded else []
        rating = None if seam.nominal_class is None else int(10 * seam.nominal_class) / 10
        level = seam.level or ("" if seam.cause else "none")
        reason = "; ".join(filter(None, [seam.reason or seam.cause, seam.remark and "its remark is not judged"]))
        action = "measures pass" if seam.action == "accept" and seam.remark else seam.action
        rows.append([*cells, level, rating, *lives, action, seam.fair_to, reason])
    book = _workbook(rows, survey.result.input.title)
    sheet, column = book.worksheets[0], rows[0].index("Action") + 1
    for number, seam in enumerate(survey.seams, 2):
        sheet.cell(number, column).font = Font(bold=seam.action != "accept")
        if seam.action and not (seam.action == "accept" and seam.remark):
            sheet.cell(number, column).fill = PatternFill("solid", fgColor=FILLS[seam.action])
    book.save(path)


def empty_survey(as_workbook: bool) -> bytes:
    """Make the sheet to take on board, as a workbook with notes or as CSV."""
    if not as_workbook:
        return f"{','.join(TO_READ)}\r\n".encode()
    book = _workbook([list(TO_READ), *[[None] * len(TO_READ)] * 30], "")
    notes = book.create_sheet("How to measure (label)")
    _fill(
        notes,
        [["Column", "How to measure it"], *([name.partition(" [")[0], how] for name, how in TO_READ.items())],
        100,
    )
    book.save(content := io.BytesIO())
    return content.getvalue()


def _lives(seam: "SurveyedSeam", survey: "Survey") -> tuple[float | None, float | None]:
    """Give a seam's judged life in cycles and in years. An endless one is inf, and one that it lacks is None."""
    if seam.judged is None:
        return None, None
    cycles, years = (float("inf") if life is None else life for life in (seam.judged.cycles, seam.judged.years))
    return cycles, None if survey.result.input.load.years is None else years


def _rounded(value: float | None, count: int) -> float | None:
    return None if value is None else float(f"{value:.{count}g}")


def _workbook(rows: Sequence[Sequence[Cell]], title: str) -> "Workbook":
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = "Survey", "B2", "1:1"
    _fill(sheet, rows, WIDEST)
    assert sheet.oddHeader is not None
    assert sheet.oddFooter is not None
    sheet.oddHeader.left.text = printable(title)[:100].replace("&", "&&") or None
    sheet.oddFooter.right.text = "Page &P of &N"
    return book


def _fill(sheet: "Worksheet", rows: Iterable[Sequence[Cell]], widest: int) -> None:
    """Fill a sheet, with a bold heading and ruled cells, and fit it to the width of an A4 page. Text stays text."""
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties

    line, widths = Side("thin", color="BBBBBB"), dict[int, int]()
    border, wrapped = Border(line, line, line, line), Alignment(wrap_text=True, vertical="top")
    for number, row in enumerate(rows, 1):
        for place, value in enumerate(row, 1):
            cell = sheet.cell(number, place)
            cell.border, cell.alignment = border, wrapped
            if isinstance(value, str):
                cell.value, cell.data_type = printable(value)[:32_000], "s"
            else:
                cell.value = "endless" if value == float("inf") else value
            longest = max(map(len, str(value).split() or [""])) if number == 1 else len(str(value or ""))
            widths[place] = max(widths.get(place, 10), longest + 2)
            if number == 1:
                cell.font = Font(bold=True)
    for place, width in widths.items():
        sheet.column_dimensions[get_column_letter(place)].width = min(width, widest)
    sheet.page_setup.orientation, sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = "landscape", 9, 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
