"""A case that may have no load, and its assessment under the range that it bears for 2·10⁶ cycles."""

from collections.abc import Mapping

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import Assessment, assess
from fatigue_fe.assessment.verdict.nominal_class import TRIAL, nominal_classes
from fatigue_fe.fatigue.model import MEASURES
from fatigue_fe.inputs.source import Source
from fatigue_fe.loads.model import Load


def unloaded(source: Source, highest: float = TRIAL) -> Source:
    """Give the case under one cycle from zero, on its own supports, with no life required of it."""
    load, fatigue = (source.data.get(name, {}) for name in ("load", "fatigue"))
    if not isinstance(load, Mapping) or not isinstance(fatigue, Mapping):
        return source  # which its model then refuses
    held = {name: value for name, value in load.items() if name not in Load.model_fields}
    curve = {name: value for name, value in fatigue.items() if name not in [f"required_{one}" for one in MEASURES]}
    return source.changed({"load": held | {"max": highest, "min": 0}, "fatigue": curve})


def at_its_class(source: Source) -> Assessment:
    """Assess a joint under the range that it bears for 2e6 cycles.

    With straightening, the joint is solved again until the load that it is solved for is that range.
    """
    highest, solved = TRIAL, None
    for _ in range(6):
        assessment = assess(unloaded(source, highest), solved=solved)
        found = nominal_classes(assessment.lives, highest).item()
        if abs(found / highest - 1) < 2e-4:
            break
        highest, solved = found, None if assessment.result.input.straightens else assessment.solved
    return assessment


def has_load(source: Source) -> bool:
    """Tell whether a case gives a stress, and not only its supports."""
    given = source.data.get("load", {})
    return isinstance(given, Mapping) and any(name in Load.model_fields for name in given)


def parse_inspected(source: Source) -> JointCase:
    """Read a case that may have supports and no load."""
    if has_load(source):
        return source.parse(JointCase)
    case = unloaded(source).parse(JointCase)
    return case.filled(load=case.load.filled(max=None, min=None))


def required_lives(source: Source) -> str:
    """Name the keys by which a case requires a life, or give an empty text."""
    keys = (f"fatigue.required_{measure}" for measure in MEASURES)
    return " and ".join(key for key in keys if source.value_of(key) is not None)
