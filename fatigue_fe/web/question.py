"""What the page asks about, and how much work that may be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fatigue_fe.assessment.case import GrowthCase, JointCase
from fatigue_fe.commands.catalogue import CRACK, INSPECT, RUN
from fatigue_fe.commands.record import Command
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.studies.inspection.bearing import has_load, parse_inspected
from fatigue_fe.web.uploads import Uploads

FINEST_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Question:
    """What one request asks about: a checked case, with any survey or scan that goes with it."""

    source: Source
    case: JointCase
    table: Path | None = None  # a survey, or a scan
    columns: Sequence[tuple[str, str]] = ()  # what the user has said that some of a survey's headings mean
    pitch: Sequence[float] | None = None  # of a scan
    z_is: str | None = None  # whether that holds heights or distances

    @property
    def command(self) -> Command[Any]:
        """The command whose answer the page gives: `crack` if there is one, `inspect` with no load, or else `run`."""
        if self.case.crack:
            return CRACK
        return RUN if has_load(self.source) else INSPECT


def checked(data: object, uploads: Uploads) -> Question:
    """Make a question of a case, if it names only uploaded tables and asks for no more than a page should."""
    if not isinstance(data, Mapping):
        raise InputError("the request must be a case, as a JSON object.")
    source = Source(data, "the case", uploads.folder)
    case = source.parse(GrowthCase) if "crack" in data else parse_inspected(source)
    for key, name in case.paths().items():
        uploads.path(name, key)
    refuse_too_fine(case.analysis.tolerance)
    return Question(source, case)


def refuse_too_fine(asked: float) -> None:
    """Refuse an analysis.tolerance that is finer than the page allows."""
    if asked < FINEST_TOLERANCE:
        message = f"is {asked:g}. The page goes down to {FINEST_TOLERANCE:g}; the command, further."
        raise InputError.about("analysis.tolerance", message)
