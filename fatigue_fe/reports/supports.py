"""What a seam would give on other supports, since no frame is quite fixed or quite pinned."""

from collections.abc import Sequence

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import assess
from fatigue_fe.inputs.errors import AnalysisError
from fatigue_fe.inputs.source import Source, read_source
from fatigue_fe.loads.counted_load import CountedLoad
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.records import digits, rounded_down
from fatigue_fe.reports.verdicts import life_as_required
from fatigue_fe.reports.wording import FIXED_ENDS, sheet_notes, unmeasured
from fatigue_fe.studies.inspection.bearing import at_its_class, has_load, parse_inspected

OTHER_SUPPORT = {"pinned": "fixed", "fixed": "pinned"}


def on_the_other_support(source: Source, counted_loads: Sequence[CountedLoad] = ()) -> str:
    """Say what a seam would give with its pinned ends fixed, or its fixed ends pinned. For other ends, say nothing."""
    case = parse_inspected(source)
    if (support := OTHER_SUPPORT.get(case.support or "")) is None:
        return ""
    source, lead = source.changed({"load.support": support}), f"If the ends were {support},"
    try:
        if not has_load(source):
            bears, wanted = at_its_class(source).result.input.load.max or 0, case.quality.nominal_class
            return f"{lead} the seam would bear {rounded_down(bears)} MPa{', and fail' * (bears < (wanted or 0))}."
        result = assess(source, counted_loads).result
    except AnalysisError:
        return f"{lead} the joint would buckle, or have no result."
    if result.judged.cycles == 0:
        buckling = result.buckling_stress
        where = (
            f": it would buckle at {digits(buckling, 3)} MPa"
            if buckling and "buckling" in (result.judged.by or "")
            else ""
        )
        return f"{lead} the joint would have no life{where}.".replace(" -", " −")
    life = life_as_required(result.judged, case.fatigue.required)
    verdict = f", and it would {'pass' if result.passed else 'fail'}" if result.checks else ""
    return f"{lead} its life would be {life}{verdict}."


def notes_of_a_seam(case: JointCase, counted_loads: Sequence[CountedLoad] = ()) -> list[Note]:
    """List what the verdict on one gauged seam takes for granted. Fixed ends take one more solve, as pinned."""
    notes = [*unmeasured(case), *sheet_notes(case)]
    if FIXED_ENDS in notes:
        other = on_the_other_support(read_source(case), counted_loads)
        notes.remove(FIXED_ENDS)
        notes.insert(0, Note(FIXED_ENDS.tag, f"The supports keep the plates from turning. {other}"))
    return notes
