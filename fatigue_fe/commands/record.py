"""What a command is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, Self, TypeVar

from fatigue_fe.inputs.model import Case
from fatigue_fe.inputs.source import CaseT, Source
from fatigue_fe.output.files import REPORT, RESULT
from fatigue_fe.output.page import Picture, Report
from fatigue_fe.output.summary import Summary
from fatigue_fe.records import Result

ResultT = TypeVar("ResultT", bound=Result)


@dataclass(frozen=True)
class Output:
    """Where a study writes. The rows always go to `table`; other files only if there is a `folder`."""

    folder: Path | None
    table: Path


@dataclass(frozen=True)
class Studied(Generic[ResultT]):
    """What a study gives back."""

    result: ResultT
    report: Callable[[], Report]  # draws the pictures, so it is called only when a report is wanted
    text_columns: Sequence[str] = ()  # of the table, that hold labels even where they look like numbers
    spent: Path | None = None  # a file to remove once the result is in its place


@dataclass(frozen=True)
class Parts(Generic[ResultT]):
    """The code of one command. `study` takes the case's Source, an Output, and the command's own options."""

    model: type[Case]
    study: Callable[..., Studied[ResultT]]
    summary: Callable[[ResultT], Summary]
    picture: Callable[[ResultT], Picture | None] | None = None  # for a notebook's cell

    @classmethod
    def of_formulas(
        cls,
        model: type[CaseT],
        calculate: Callable[[CaseT], ResultT],
        summary: Callable[[ResultT], Summary],
        report: Callable[[ResultT], Report],
        picture: Callable[[ResultT], Picture],
    ) -> Self:
        """Make the parts of a command that has no options, and no files but its result and its report."""

        def study(source: Source, _: Output) -> Studied[ResultT]:
            result = calculate(source.parse(model))
            return Studied(result, lambda: report(result))

        return cls(model, study, summary, picture)


@dataclass(frozen=True)
class Command(Generic[ResultT]):
    """One command. Its `parts` are loaded when they are asked for, so that each command loads only what it needs."""

    name: str
    parts: Callable[[], Parts[ResultT]]
    files: tuple[str, ...] = ()  # that it may write beside result.json
    pictures: tuple[str, ...] = ()  # that its report may have
    starter: str | None = None  # the starter file of its own. Every other starter file is a joint's
    table: str | None = None  # the table of a case file that only this kind of file has
    beside_report: tuple[str, ...] = ()  # files that only a report brings

    def file_names(self, report: bool) -> set[str]:
        """Name every file that the command may write, with or without a report."""
        of_report = [REPORT, *self.beside_report, *(f"{name}.png" for name in self.pictures)] if report else []
        return {RESULT, *self.files, *of_report}
