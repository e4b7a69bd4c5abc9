"""Starter files, and the JSON Schemas that let an editor complete them."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from fatigue_fe.commands.catalogue import COMMANDS
from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.inputs.model import Case
from fatigue_fe.output.files import writing

STARTERS = files("fatigue_fe.output").joinpath("starters")
KINDS = sorted(file.name.removesuffix(".toml") for file in STARTERS.iterdir())
SURVEY = "survey"  # which is a table, and no case


def _known(kind: str) -> str:
    kind = "butt" if kind == "joint" else kind
    if kind == SURVEY:
        raise InputError("a survey is a table, and has no schema. `fatigue-fe new survey FILE` writes an empty one.")
    if kind not in KINDS:
        raise InputError(f"{quoted(kind)} is not a kind of file. {suggest(kind, [*KINDS, SURVEY])}")
    return kind


def command_of(kind: str) -> str:
    """Name the command that takes this kind of starter file."""
    return {one.starter: name for name, one in COMMANDS.items()}.get(_known(kind), "run")


def model_of(kind: str) -> type[Case]:
    """Give the input model of this kind of starter file."""
    return COMMANDS[command_of(kind)].parts().model


def schema_of(kind: str) -> dict[str, Any]:
    """Give the JSON Schema of this kind of starter file."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **model_of(kind).model_json_schema()}


def starter_of(kind: str) -> bytes:
    """Read the starter file of this kind."""
    return STARTERS.joinpath(f"{_known(kind)}.toml").read_bytes()


def write_starter(kind: str, path: Path) -> None:
    """Write a starter file, and refuse to replace a file that exists."""
    if kind == SURVEY:
        from fatigue_fe.output.survey_sheets import empty_survey

        if path.suffix.lower() not in (".xlsx", ".csv"):
            raise InputError("must end in .xlsx or .csv, since a survey is a table.", str(path))
        text = empty_survey(path.suffix.lower() == ".xlsx")
    else:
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
