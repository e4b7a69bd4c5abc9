"""The page's answers about one joint: by `crack` if it is cracked, by `inspect` if it has no load, or else by `run`."""

import json
import math
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w

from fatigue_fe import api
from fatigue_fe.assessment.case import JointCase, JointLoad
from fatigue_fe.assessment.remedies import with_remedies
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.commands.catalogue import CRACK, INSPECT
from fatigue_fe.commands.perform import perform
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source, read_source
from fatigue_fe.joint.model import RingSection
from fatigue_fe.loads.counted_load import CountedLoad, count_loads
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.output.page import report_page
from fatigue_fe.reports import crack, supports
from fatigue_fe.reports.fracture_pictures import diagram_picture
from fatigue_fe.reports.tolerance import drawing_in_words
from fatigue_fe.reports.verdicts import life_as_required
from fatigue_fe.reports.wording import sheet_notes, unmeasured
from fatigue_fe.reports.working import working
from fatigue_fe.studies.crack.study import study_crack
from fatigue_fe.studies.inspection.bearing import has_load
from fatigue_fe.studies.inspection.study import inspect_seam
from fatigue_fe.web.form import Values, values_of
from fatigue_fe.web.picture import field_picture
from fatigue_fe.web.question import Question
from fatigue_fe.web.shown import shown


@lru_cache(maxsize=2)  # a slider must not count a long history again
def _counted_loads(load: str, folder: Path, ring: RingSection | None) -> list[CountedLoad]:
    return count_loads(JointLoad.model_validate(json.loads(load)), TableCache(folder), ring)


def _counted(source: Source) -> list[CountedLoad]:
    return _counted_loads(json.dumps(source.data["load"]), source.folder, source.parse(JointCase).joint.ring)


def _assessed(source: Source) -> Assessment:
    return assess(source, _counted(source))


def whole_run(asked: Question) -> dict[str, Any]:
    """Give the whole result of `run` on the case, as JSON data."""
    return api.run(asked.source.parse(JointCase)).model_dump(mode="json")


def assessment(asked: Question) -> dict[str, Any]:
    """Give the page its verdict, tables and field for one joint.

    The remedies are left out, since they take longer than a slider may.
    """
    source, case, assumed = asked.source, asked.case, [*unmeasured(asked.case), *sheet_notes(asked.case)]
    if asked.command is CRACK:
        study = study_crack(source)
        cracked = study.result
        pictures = list(filter(None, [crack.picture(cracked)]))
        if study.fracture_check:
            pictures.append(diagram_picture(study.fracture_check, study.history.growth))
        answer = shown(cracked, case, crack.assumed(case), pictures, [crack.working(study)])
        findings, picture = cracked.findings, field_picture(study.field, cracked.model_dump())
    elif asked.command is INSPECT:
        seam = inspect_seam(source)
        answer, findings = shown(seam.result, case, assumed), seam.result.findings
        picture = field_picture(seam.assessment.field, seam.assessment.result.model_dump())
    else:
        assessed = _assessed(source)
        result = assessed.result
        answer = shown(result, case, assumed, working=[working(assessed.lives, result.judged)]) | {"advice": []}
        findings, picture = result.findings, field_picture(assessed.field, result.model_dump())
    return answer | {
        "findings": [one.code for one in findings],
        "picture": picture,
        "judged": _as_judged(case),
        "seam": _as_read(case, case.shape.eccentricity, case.shape.angle),
    }


def _as_judged(case: JointCase) -> str:
    """Say which misalignment the readings, or a table of heights, have given."""
    shape, parts = case.shape, []
    if case.joint.can_be_offset:
        parts.append(f"an offset of {abs(shape.eccentricity):.2f} mm" + (" either way" if case.doubts_sign else ""))
    if shape.angle or not case.joint.angle_is_design:
        parts.append(f"a {'cone' if case.joint.angle_is_design else 'kink'} of {abs(shape.angle):.2f}°")
    if shape.left_bow or shape.right_bow:
        parts.append(f"bows of {shape.left_bow:.2f} and {shape.right_bow:.2f} mm")
    return f"Judged with {' and '.join(parts)}."


def _as_read(case: JointCase, offset: float, angle: float) -> tuple[float, float]:
    """Give an offset and a kink as the yard reads them: the offset, and the peaking under the straight edge, in mm."""
    return offset, case.misalignment.peaking_at(angle, case.joint)


def on_the_other_support(asked: Question) -> str:
    """Say what the joint would give with its pinned ends fixed, or its fixed ends pinned."""
    return supports.on_the_other_support(asked.source, _counted(asked.source) if has_load(asked.source) else ())


def cures(asked: Question) -> list[dict[str, Any]]:
    """List the remedies for the joint, each with the keys that it sets. Fairing goes only as far as is needed."""
    case, remedies = asked.case, []
    for one in with_remedies(asked.source, _assessed(asked.source)).result.remedies:
        name, life, keys = one.name, life_as_required(one.life, case.fatigue.required), one.set
        if one.fair_to is not None:
            peaking = -math.copysign(one.fair_to, case.shape.angle)
            name, life = f"Fair the gap to {one.fair_to:g} mm", ""
            keys = keys | {"misalignment.angle": None, "misalignment.peaking": peaking}
        remedies.append({"name": name, "life": life, "passed": one.passed, "set": keys})
    return remedies


def region(asked: Question) -> dict[str, Any]:
    """Give the offsets and gaps that have the required life, and the pair of limits for a drawing."""
    case, result = asked.case, api.tolerance(asked.case)
    noted_codes = ("edge of the search", "perfect joint falls short")
    is_an_area = case.joint.can_be_offset and not case.joint.angle_is_design
    return {
        "envelope": [_as_read(case, one.eccentricity, one.angle) for one in result.envelope] if is_an_area else [],
        "drawing": result.drawing and (result.drawing.offset, result.drawing.peaking),
        "sentence": result.drawing and drawing_in_words(result.drawing, case),
        "notes": [one.sentence for one in result.findings if one.code in noted_codes],
    }


def report(asked: Question) -> dict[str, str]:
    """Give the HTML report of the command that answers this question."""
    return {"text": report_page(perform(asked.command, asked.source).report())}


def case_file(asked: Question) -> dict[str, str]:
    """Give the case as the text of a TOML file."""
    return {"text": tomli_w.dumps(asked.source.data)}


def opened(content: bytes, name: str) -> Values:
    """Read an uploaded case file or result.json into the form's values."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "result.json" if name.lower().endswith(".json") else "case.toml")
        path.write_bytes(content)
        try:
            return values_of(read_source(path))
        except InputError as error:
            raise InputError(error.message, error.place.replace(str(path), name) or name) from None
