"""Putting a command's files into its folder whole, or not at all, and never over a file that is not ours."""

import json
import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from fatigue_fe.commands.catalogue import COMMANDS
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.output.files import REPORT, RESULT, TABLE, WORKBOOK, WORST, scratch_folder, writing

IN_TRANSIT = ".publishing"  # lists the files that are being replaced, so that they are still known after a crash


@dataclass(frozen=True)
class Earlier:
    """The result that a folder holds."""

    command: str | None
    names: set[str]


@contextmanager
def staged(folder: Path, command: str, report: bool, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch folder, whose files replace the earlier result only when all of them have been written."""
    for path in inputs:
        if path.name in (RESULT, TABLE, WORST, WORKBOOK) and path.resolve().parent == folder.resolve():
            raise InputError("is an input, and the result would replace it. Give another --out.", str(path))
    with writing(folder):
        _refuse_foreign(folder, COMMANDS[command].file_names(report))
        new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        try:
            with scratch_folder(folder) as scratch:
                yield scratch
                _publish(scratch, folder, command)
        except BaseException:
            with suppress(OSError):  # it stays if a journal is in it
                for path in new_folders:
                    path.rmdir()
            raise


def _earlier(folder: Path) -> Earlier:
    command, names, is_a_survey = None, set(), False
    with suppress(OSError):
        known = {name for one in COMMANDS.values() for name in one.file_names(report=True)}
        names = known & set((folder / IN_TRANSIT).read_text(errors="replace").split())
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        result = json.loads((folder / RESULT).read_bytes())
        if result.keys() >= {"format", "version", "input", "checks"}:
            names |= COMMANDS[result["command"]].file_names(report=False)
            command, is_a_survey = result["command"], "seams" in result
    with suppress(OSError):
        page = (folder / REPORT).read_text(encoding="utf-8", errors="replace")
        if '<meta name="generator" content="fatigue-fe' in page:
            pictures = {name for one in COMMANDS.values() for name in one.pictures}
            names |= {REPORT, *(f"{name}.png" for name in pictures if f'<figure id="{name}">' in page)}
            names |= {WORKBOOK} if is_a_survey else set()
    return Earlier(command, {name for name in names if (folder / name).is_file()})


def _foreign(folder: Path, names: set[str]) -> list[str]:
    return sorted(name for name in names - _earlier(folder).names if os.path.lexists(folder / name))


def _refuse_foreign(folder: Path, names: set[str]) -> None:
    for name in _foreign(folder, names):
        message = "is not part of an earlier result, and this one would replace it. Move it, or give another --out."
        raise InputError(message, str(folder / name))


def _publish(scratch: Path, folder: Path, command: str) -> None:
    """Move the files from the scratch folder into the result's folder.

    The earlier files step aside first. If any move fails, as for a file open in Excel, all are undone.
    """
    names, earlier = {path.name for path in scratch.iterdir()}, _earlier(folder)
    assert names <= COMMANDS[command].file_names(report=True)
    _refuse_foreign(folder, names)
    moves, aside = [], scratch / "earlier"
    (scratch / "older").mkdir()
    keeps_earlier = earlier.command not in (None, command)
    if keeps_earlier:
        aside = _subfolder(folder, earlier)
        moves += [(aside / name, scratch / "older" / name) for name in _earlier(aside).names]
    aside.mkdir(exist_ok=True)
    moves += [(folder / name, aside / name) for name in sorted(earlier.names, key=RESULT.__eq__)]
    moves += [(scratch / name, folder / name) for name in sorted(names, key=RESULT.__eq__)]
    (scratch / IN_TRANSIT).write_text("\n".join(names | earlier.names))
    os.replace(scratch / IN_TRANSIT, folder / IN_TRANSIT)
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            with writing(folder / source.name):
                os.replace(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            os.replace(target, source)
        (folder / IN_TRANSIT).unlink()
        raise
    (folder / IN_TRANSIT).unlink(missing_ok=True)
    if keeps_earlier:
        logging.getLogger("fatigue_fe").warning("The earlier result of `%s` is now in %s", earlier.command, aside)


def _subfolder(folder: Path, earlier: Earlier) -> Path:
    """Choose a subfolder for the earlier result, named after its command.

    The result may replace an older one of that command there, and nothing else.
    """
    stem = str(earlier.command).replace(" ", "-")
    places = (folder / (stem if number == 1 else f"{stem}-{number}") for number in count(1))

    def is_free(place: Path) -> bool:
        if not os.path.lexists(place):
            return True
        return (
            place.is_dir() and _earlier(place).command in (None, earlier.command) and not _foreign(place, earlier.names)
        )

    return next(filter(is_free, places))
