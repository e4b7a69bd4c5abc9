"""Starter files, and the JSON Schemas that let an editor complete them."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.inputs.model import Case
from fatigue_fe.output.files import writing


def _joint() -> type[Case]:
    from fatigue_fe.assessment.case import JointCase

    return JointCase


def _life() -> type[Case]:
    from fatigue_fe.assessment.case import LifeCase

    return LifeCase


def _schedule() -> type[Case]:
    from fatigue_fe.welds.schedule import Schedule

    return Schedule


def _group() -> type[Case]:
    from fatigue_fe.welds.group_model import GroupCase

    return GroupCase


def _consumables() -> type[Case]:
    from fatigue_fe.welds.consumables import ConsumablesCase

    return ConsumablesCase


def _chock() -> type[Case]:
    from fatigue_fe.chocks.model import ChockCase

    return ChockCase


# Each starter's model, which is loaded only when it is needed.
KINDS = dict.fromkeys(["butt", "cruciform", "stiffener", "girth", "crack"], _joint) | {
    "life": _life,
    "weld-size": _schedule,
    "weld-check": _group,
    "consumables": _consumables,
    "chock": _chock,
}


def _known(kind: str) -> str:
    kind = "butt" if kind == "joint" else kind
    if kind not in KINDS:
        raise InputError(f"{quoted(kind)} is not a kind of file. {suggest(kind, KINDS)}")
    return kind


def model_of(kind: str) -> type[Case]:
    return KINDS[_known(kind)]()


def schema_of(kind: str) -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **model_of(kind).model_json_schema()}


def starter_of(kind: str) -> bytes:
    return files("fatigue_fe.output").joinpath("starters", f"{_known(kind)}.toml").read_bytes()


def write_starter(kind: str, path: Path) -> None:
    text = starter_of(kind)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            file = path.open("xb", buffering=0)
        except FileExistsError:
            raise InputError("exists already, and is left as it is. Choose another name.", str(path)) from None
        try:
            with file:
                file.write(text)
        except OSError:
            path.unlink()
            raise
