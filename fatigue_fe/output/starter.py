"""Starter files, and the JSON Schemas that let an editor complete them."""

from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.inputs.model import Case
from fatigue_fe.output.files import writing

KINDS = {
    "joint": ("assessment.case", "JointCase"),
    "cruciform": ("assessment.case", "JointCase"),
    "stiffener": ("assessment.case", "JointCase"),
    "crack": ("assessment.case", "JointCase"),
    "life": ("assessment.case", "LifeCase"),
    "weld-size": ("welds.schedule", "Schedule"),
    "weld-check": ("welds.group_model", "GroupCase"),
    "consumables": ("welds.consumables", "ConsumablesCase"),
    "chock": ("chocks.model", "ChockCase"),
}


def _known(kind: str) -> str:
    if kind not in KINDS:
        raise InputError(f"{quoted(kind)} is not a kind of file. {suggest(kind, KINDS)}")
    return kind


def model_of(kind: str) -> type[Case]:
    module, name = KINDS[_known(kind)]
    return getattr(import_module(f"fatigue_fe.{module}"), name)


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
