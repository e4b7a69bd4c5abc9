"""Carrying out any command: from the case as it is given, to the result and its files."""

import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from os import PathLike
from pathlib import Path

from fatigue_fe.commands.folder import staged
from fatigue_fe.commands.notebook import cell, sentence
from fatigue_fe.commands.record import Command, Output, ResultT, Studied
from fatigue_fe.inputs.errors import blame
from fatigue_fe.inputs.source import CaseLike, Source
from fatigue_fe.output.files import RESULT, TABLE, result_json
from fatigue_fe.output.page import write_report
from fatigue_fe.records import Attached

KEPT_TABLE_BYTES = 50e6  # a longer table that is written to a folder is not kept in memory too


def default_folder(case: CaseLike) -> Path:
    """Name the folder for a case's result, where none is given."""
    return Path("results", Path(case).stem if isinstance(case, str | PathLike) else "case")


def perform(
    command: Command[ResultT],
    source: Source,
    folder: Path | None = None,
    report: bool = False,
    tables: Iterable[Path | None] = (),
    **options: object,
) -> Studied[ResultT]:
    """Run a command's study, and put its files in the folder only if all of it ends well.

    `tables` are inputs beside those that the case names. No input is ever replaced by a result.
    """
    inputs = [Path(source.name), *filter(None, tables), *source.paths()]
    with blame(source.name), ExitStack() as stack:
        scratch = folder and stack.enter_context(staged(folder, command.name, report, inputs))
        table = Path(scratch or stack.enter_context(tempfile.TemporaryDirectory()), TABLE)
        studied = command.parts().study(source, Output(scratch, table), **options)
        result = studied.result
        result.input.keep_measures()
        is_kept = table.exists() and not (scratch and table.stat().st_size > KEPT_TABLE_BYTES)
        result._attached = Attached(sentence, cell, table.read_bytes() if is_kept else None, studied.text_columns)
        if scratch:
            (scratch / RESULT).write_text(result_json(result), encoding="utf-8")
        if scratch and report:
            write_report(studied.report(), scratch)
    if studied.spent:
        studied.spent.unlink(missing_ok=True)
    return studied
