"""What `inspect` says of a survey."""

import re

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.verdict.findings import OPEN
from fatigue_fe.batch.survey import REMARKS
from fatigue_fe.inputs.errors import quoted
from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Report
from fatigue_fe.output.summary import MOST_ADVICE, Advice, Grid, Summary
from fatigue_fe.output.words import capital, key_words, on_paper
from fatigue_fe.records import counted, rounded_down
from fatigue_fe.reports.particulars import TREATMENTS, of_joint
from fatigue_fe.reports.wording import (
    NOT_SEEN,
    joint_assumptions,
    life_in_words,
    not_given,
    read_over,
    sheet_notes,
)
from fatigue_fe.studies.inspection.seams import Action, SurveyedSeam
from fatigue_fe.studies.inspection.survey import SurveyResult
from fatigue_fe.studies.sweep import in_rows

SHOWN_MEASURES = {
    "joint.left.thickness": "Plate, mm",
    "misalignment.eccentricity": "Offset, mm",
    "misalignment.peaking": "Gap, mm",
    "misalignment.angle": "Kink, °",
    "misalignment.straight_edge": "Edge, mm",
    "joint.undercut": "Undercut, mm",
    "joint.cap.height": "Cap, mm",
}
MOST_NAMED = 10
LONGEST_REMARK = 200  # letters
MOST_LABELS = 2  # columns that name a seam


def summary(result: SurveyResult) -> Summary:
    """Count the seams by what is to be done, and list them in the user's order."""
    notes = ["The class is the nominal stress range, from zero, that a seam bears for 2 000 000 cycles.", NOT_SEEN]
    if "fair" in result.actions or "misalignment.peaking" in result.keys:
        own_edges = "misalignment.straight_edge" in result.keys
        notes.insert(
            0, f"A gap is read {'under the straight edge of its own row' if own_edges else read_over(result.input)}."
        )
    if result.input.doubts_sign:
        notes.append("Each offset is judged with either sign.")
    if result.count > len(result.seams):
        notes.append(f"The first {len(result.seams)} seams are listed here. table.csv has all {result.count}.")
    told = ("rows that fall short", "rows without a result", "pass in doubt")
    return Summary(_count(result), [seam_grid(result)], notes, to_do=_to_do(result), told=told)


def _to_do(result: SurveyResult) -> list[Advice]:
    to_fair, to_repair, advice = result.actions.get("fair"), result.actions.get("repair"), []
    if open_parts := [part.reason for table in result.tables for part in table.open_parts]:
        for seam in (
            one for one in result.seams if one.remark and any(quoted(one.remark) in why for why in open_parts)
        ):
            advice.append(
                Advice(
                    f"Examine {_listed(result, [seam], 1)}, of which the sheet says “{seam.remark[:LONGEST_REMARK]}”."
                )
            )
        advice[MOST_ADVICE:] = []
        advice.append(
            Advice("Settle what the notes ask about the sheet, and judge it again. No seam is accepted until then.")
        )
    if remarked := [seam for seam in result.seams if seam.action == "accept" and seam.remark]:
        names = _listed(result, remarked[:MOST_NAMED], len(remarked))
        advice.append(Advice(f"Read the remark before you accept: {names}."))
    if to_fair:
        edge = "under its own straight edge" if "misalignment.straight_edge" in result.keys else read_over(result.input)
        advice.append(
            Advice(f"Fair to between straight and this gap, on its own side, {edge}: {_named(result, 'fair')}.")
        )
    if to_repair:
        then = "Then measure again, since it may need fairing too."
        advice.append(Advice(f"Repair, for the reason in the list: {_named(result, 'repair')}. {then}"))
    if result.failed:
        advice.append(Advice(f"Correct {counted(result.failed, 'row')} with no result, and judge the survey again."))
    return advice


def _named(result: SurveyResult, action: Action) -> str:
    """Name the first seams that need this action, and count the others."""
    seams = [seam for seam in result.seams if seam.action == action][:MOST_NAMED]
    return _listed(result, seams, result.actions[action], with_gaps=True)


def _listed(result: SurveyResult, seams: list[SurveyedSeam], count: int, with_gaps: bool = False) -> str:
    """Name some seams by their labels, and say how many more there are, out of this count."""
    labels = [name for name in result.labels if name not in _measured(result)]
    names = [(seam.labels[labels[0]][:20] if labels else "") or f"row {seam.row}" for seam in seams]
    if with_gaps:
        gaps = ("" if seam.fair_to is None else f" to {seam.fair_to:g} mm" for seam in seams)
        names = [name + gap for name, gap in zip(names, gaps, strict=True)]
    return ", ".join(names + ([f"and {count - len(names)} more"] if count > len(names) else []))


def with_seams_named(result: SurveyResult) -> SurveyResult:
    """Give a survey whose warnings name seams, as a list that people read does, and not rows."""
    return result.model_copy(update={"warnings": [_by_seam(result, one) for one in result.warnings]})


def assumed(result: SurveyResult) -> list[Note]:
    """List what a survey's verdict takes for granted. That starts with each measure which the sheet does not give."""
    case, keys, lacking = result.input, set(result.keys), []
    if case.joint.can_be_offset and not (case.shape.eccentricity or "misalignment.eccentricity" in keys):
        lacking.append("offset")
    if not (case.joint.angle_is_design or case.shape.angle or keys & {"misalignment.peaking", "misalignment.angle"}):
        lacking.append("gap")
    if case.quality.required in LEVELS and case.joint.undercut is None:
        lacking.append("undercut")
    sentence = "The sheet gives no {0}, so every seam is taken to have none."
    notes = [Note("Not measured", sentence.format(name)) for name in lacking]
    notes += not_given(case, "misalignment.peaking" in keys, any(len(_plates(seam, case)) > 1 for seam in result.seams))
    if remarked := [seam for seam in result.seams if seam.remark]:
        names = _listed(result, remarked[:MOST_NAMED], len(remarked))
        notes.insert(0, Note("Left out", f"The remarks on {names}. Only the measures are judged, so read them first."))
    if case.fatigue.treated:
        notes.append(Note("Assumed", f"Every seam has its toes {TREATMENTS[case.fatigue.treated]}."))
    return notes + sheet_notes(case, is_kinked=bool(keys & {"misalignment.peaking", "misalignment.angle"}))


def _by_seam(result: SurveyResult, warning: str) -> str:
    """Reword a warning about some rows so that it names their seams."""
    found = next((one for one in result.findings if in_rows(one) == warning and one.code != OPEN), None)
    seams = [seam for seam in result.seams if found and found.code in seam.findings][:MOST_NAMED]
    if not (found and seams):
        return warning
    first, others = _listed(result, seams[:1], 1), _listed(result, seams[1:], found.rows - 1)
    return f"{first}: {on_paper(found.sentence)}" + (f" Likewise {others}." if others else "")


def _count(result: SurveyResult) -> str:
    actions, seams = result.actions, counted(result.count, "seam")
    lacking = f" {counted(result.failed, 'row')} could not be judged." if result.failed else ""
    if not result.input.has_design_check:
        levels = sorted(result.levels.items())
        listed = ", ".join(f"{count} of {'no level' if name == 'none' else f'level {name}'}" for name, count in levels)
        return f"{seams} surveyed: {listed}.{lacking}"
    if actions.get("accept") == result.count and any(seam.remark for seam in result.seams):
        return (
            f"The measures of {'the seam' if result.count == 1 else f'all {seams}'} pass. The remarks are not judged."
        )
    if actions.get("accept") == result.count:
        return f"{'The seam is' if result.count == 1 else f'All {seams} are'} accepted."
    held = result.count - result.failed - sum(actions.values())
    parts = {"accepted": actions.get("accept"), "to fair": actions.get("fair"), "to repair": actions.get("repair")}
    parts["held back by a question about the sheet"] = held
    remarked = sum(seam.action == "accept" and bool(seam.remark) for seam in result.seams)
    lacking += (
        f" Of those accepted, {remarked} {'has' if remarked == 1 else 'have'} a remark that is not judged."
        * bool(remarked)
    )
    return f"Of {seams}: {', '.join(f'{count} {words}' for words, count in parts.items() if count) or 'none'}.{lacking}"


def seam_grid(result: SurveyResult) -> Grid:
    """Tabulate the seams, each with its action first and its measures after."""
    keys = [key for key in SHOWN_MEASURES if key in result.keys] + _other_keys(result)
    names = [name for name in result.labels if name not in _measured(result) and not REMARKS.fullmatch(name)]
    names = names[:MOST_LABELS]
    rows = [
        [
            *([seam.labels[name] for name in names] or [str(seam.row)]),
            _action(seam),
            "; ".join(
                filter(None, [seam.reason or seam.cause, seam.remark and f"remark: “{seam.remark[:LONGEST_REMARK]}”"])
            ),
            *(_measure(key, seam, result.input) if seam.values else "" for key in keys),
            seam.level or ("" if seam.cause else "none"),
            rounded_down(seam.nominal_class) if seam.nominal_class else "",
            life_in_words(seam.judged) if seam.judged and seam.judged.by != OPEN else "",
        ]
        for seam in result.seams
    ]
    header = [
        *(names or ["Row"]),
        "Action",
        "Reason",
        *(SHOWN_MEASURES.get(key) or capital(key_words(key)) for key in keys),
        "Level",
        "Class, MPa",
        "Life",
    ]
    texts = (*range(max(len(names), 1) + 2), len(header) - 3)
    failing = [place for place, seam in enumerate(result.seams) if not seam.passed]
    return Grid("The seams", header, rows, texts, failing).compact()


def _other_keys(result: SurveyResult) -> list[str]:
    """List the keys that a sheet gives beside the usual measures. The right plate stands with the left."""
    usual = {*SHOWN_MEASURES, *(["joint.right.thickness"] if "joint.left.thickness" in result.keys else [])}
    return [key for key in result.keys if key not in usual]


def _measured(result: SurveyResult) -> set[str]:
    """Name the columns that were read as measures. Those with a heading of their own are among the labels too."""
    used = [one.name for one in result.tables[0].columns]
    return {
        label
        for label in result.labels
        if any(label == name or label.startswith((f"{name} (", f"{name} [")) for name in used)
    }


def _action(seam: SurveyedSeam) -> str:
    if seam.action == "fair":
        return f"Fair to {seam.fair_to:g} mm"
    if seam.action == "accept" and seam.remark:
        return "Measures pass"  # whether to accept it rests on the remark too
    return "No result" if seam.cause else (seam.action or "").capitalize()


def _plates(seam: SurveyedSeam, case: JointCase) -> list[float]:
    """Give the thickness of a seam's plates, or both if they differ."""
    left = seam.values.get("joint.left.thickness", case.joint.left.thickness)
    right = seam.values.get("joint.right.thickness", case.joint.right.thickness)
    return [left] if left == right else [left, right]


def _measure(key: str, seam: SurveyedSeam, case: JointCase) -> str:
    value = seam.values[key]
    if key == "joint.left.thickness":
        return "/".join(f"{one:.4g}" for one in _plates(seam, case))
    if key == "misalignment.peaking" and value:
        return f"{abs(value):.4g} {'low' if value < 0 else 'high'}"
    return f"{value + 0.0:.4g}"


def report(result: SurveyResult) -> Report:
    """Build the report of a survey."""
    case = result.input
    gauged = {"Alignment", "Offset", "Hi-lo", "Gap"}
    lines = [part.name for part in result.tables[0].parts if part.kind == "line"]
    particulars = {
        "Sheet": "; ".join([result.tables[0].file, *lines[:MOST_NAMED]]),
        "Each seam": "as its row gives it, and otherwise as follows",
    }
    particulars |= {name: text for name, text in of_joint(case).items() if name not in gauged}
    if "joint.left.thickness" in result.keys:  # the case has the first row's
        plates = "Tube" if case.is_tube else "Plates"
        particulars[plates] = re.sub(r"^thickness [^,;]*", "as thick as each row says", particulars[plates])
    particulars["Weld"] = (
        particulars["Weld"].partition("; undercut")[0] if "joint.undercut" in result.keys else particulars["Weld"]
    )
    if others := [key for key in result.keys if key in _other_keys(result) or key == "joint.cap.height"]:
        own = ", ".join(map(key_words, others))
        particulars["Each seam"] = f"as its row gives it. Of these, the lines below show only the first row's: {own}"
    if not any(one.judged for one in result.seams):
        particulars["Load"] = "none given"
    assumptions = joint_assumptions(case if any(one.judged for one in result.seams) else case.from_zero(1))
    said, kind = summary(result), f"Survey of {counted(result.count, 'seam')}"
    named = with_seams_named(result)
    return Report(kind, named, said, [], assumptions, particulars, table=said.grids[0], notes=assumed(result))
