"""The names of a result's files, and writing one file whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.records import Result

RESULT, REPORT, TABLE, FIELD, MESH = "result.json", "report.html", "table.csv", "field.vtu", "mesh.msh"
WORST = "worst.toml"
WORKBOOK = "survey.xlsx"
JOURNAL = ".sweep-journal"


def write_whole(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, by moving a finished copy into its place."""
    with writing(path), scratch_folder(path.parent) as scratch:
        (scratch / "file").write_bytes(content)
        os.replace(scratch / "file", path)


@contextmanager
def writing(place: Path) -> Iterator[None]:
    """Turn an OSError within this context into an InputError that names the place which cannot be written."""
    try:
        yield
    except OSError as error:
        message = f"cannot be written: {error.strerror}. Close it if it is open, or choose another place."
        raise InputError(message, str(place)) from None


def result_json(result: Result) -> str:
    """Give a result as the text of result.json."""
    return json.dumps(result.model_dump(mode="json"), indent=1, allow_nan=False) + "\n"


@contextmanager
def scratch_folder(folder: Path) -> Iterator[Path]:
    """Make a hidden folder to write in. On Windows, files from tempfile's would stay closed to other users."""
    for abandoned in folder.glob(".partial-*-*"):
        import psutil

        with suppress(ValueError, OverflowError):
            if not psutil.pid_exists(int(abandoned.name.split("-")[1])):
                shutil.rmtree(abandoned, ignore_errors=True)
    scratch = folder / f".partial-{os.getpid()}-{secrets.token_hex(4)}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
