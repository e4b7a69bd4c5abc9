"""The page's answers about one joint: by `crack` if it is cracked, by `inspect` if it has no load, or else by `run`."""

import json
import tempfile
from dataclasses import asdict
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
from fatigue_fe.inputs.errors import AnalysisError, InputError
from fatigue_fe.inputs.source import Source, read_source
from fatigue_fe.joint.model import RingSection
from fatigue_fe.loads.counted_load import CountedLoad, count_loads
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.reports import crack, inspect
from fatigue_fe.reports.fracture_pictures import diagram_picture
from fatigue_fe.reports.wording import life_in_words, rounded_down
from fatigue_fe.studies.crack.study import study_crack
from fatigue_fe.studies.inspection.study import inspect_seam
from fatigue_fe.web.form import Values, values_of
from fatigue_fe.web.picture import field_picture
from fatigue_fe.web.question import Question
from fatigue_fe.web.shown import shown

OTHER_SUPPORT = {"pinned": "fixed", "fixed": "pinned"}


@lru_cache(maxsize=2)  # a slider must not count a long history again
def _counted_loads(load: str, folder: Path, ring: RingSection | None) -> list[CountedLoad]:
    return count_loads(JointLoad.model_validate(json.loads(load)), TableCache(folder), ring)


def _assessed(source: Source) -> Assessment:
    ring = source.parse(JointCase).joint.ring
    return assess(source, _counted_loads(json.dumps(source.data["load"]), source.folder, ring))


def whole_run(asked: Question) -> dict[str, Any]:
    """Give the whole result of `run` on the case, as JSON data."""
    return api.run(asked.source.parse(JointCase)).model_dump(mode="json")


def assessment(asked: Question) -> dict[str, Any]:
    """Give the page its verdict, tables and field for one joint.

    The remedies are left out, since they take longer than a slider may.
    """
    source = asked.source
    if asked.command is CRACK:
        study = study_crack(source)
        cracked = study.result
        pictures = list(filter(None, [crack.picture(cracked)]))
        if study.fracture_check:
            pictures.append(diagram_picture(study.fracture_check, study.history.growth))
        return shown(cracked, cracked.findings, pictures) | {
            "life": f"{life_in_words(cracked.judged)} left",
            "picture": field_picture(study.field, cracked.model_dump()),
        }
    if asked.command is INSPECT:
        seam = inspect_seam(source)
        graded = seam.result
        return shown(graded, graded.findings) | {
            "life": f"{inspect.level_in_words(graded)}; bears {rounded_down(graded.nominal_class)} MPa",
            "picture": field_picture(seam.assessment.field, seam.assessment.result.model_dump()),
        }
    assessed = _assessed(source)
    result = assessed.result
    return shown(result, result.findings) | {
        "life": life_in_words(result.judged),
        "misalignment": asdict(result.misalignment),
        "picture": field_picture(assessed.field, result.model_dump()),
    }


def on_the_other_support(asked: Question) -> str:
    """Say what the joint would give with its pinned ends fixed, or its fixed ends pinned.

    The text is empty for any other support.
    """
    if (support := OTHER_SUPPORT.get(asked.case.support or "")) is None:
        return ""
    source, lead = asked.source.changed({"load.support": support}), f"If the ends were {support}:"
    try:
        if asked.command is INSPECT:
            return f"{lead} it bears {rounded_down(inspect_seam(source).result.nominal_class)} MPa."
        result = study_crack(source).result if asked.case.crack else _assessed(source).result
    except AnalysisError as error:
        return f"{lead} {error.message}"
    outcome = "pass" if result.passed else "fail"
    verdict = f", and it would {outcome}" if result.checks else ""
    return f"{lead} {life_in_words(result.judged)}{verdict}."


def cures(asked: Question) -> list[dict[str, Any]]:
    """List the remedies for the joint, each with its life in words."""
    found = with_remedies(asked.source, _assessed(asked.source)).result.remedies
    return [one.model_dump(exclude={"life"}) | {"life": life_in_words(one.life)} for one in found]


def region(asked: Question) -> dict[str, Any]:
    """Give the envelope of misalignment that has the required life, with the first fabrication limit."""
    result = api.tolerance(asked.case)
    noted_codes = ("edge of the search", "perfect joint falls short")
    return {
        "envelope": [corner.model_dump() for corner in result.envelope],
        "limits": [{"name": limit.name, "limit": limit.limit} for limit in result.fabrication_limits[:1]],
        "notes": [one.sentence for one in result.findings if one.code in noted_codes],
    }


def report(asked: Question) -> dict[str, str]:
    """Give the HTML report of the command that answers this question."""
    return asked.signable(perform(asked.command, asked.source).report())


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
