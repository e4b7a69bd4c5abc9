"""One case in which some keys take a value for each of many variants."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.model import Case

CaseT = TypeVar("CaseT", bound=Case, covariant=True)


@dataclass(frozen=True)
class Variants(Generic[CaseT]):
    """A case, with a column of values for each key that varies.

    `columns` are by dotted key. `case` has one value of each.
    """

    case: CaseT
    columns: Mapping[str, Floats] = field(default_factory=dict)

    @cached_property
    def varied(self) -> CaseT:
        """The case with each column in the place of its key.

        Any number in it may be an array, so calculate with numpy.
        """
        varied = self.case
        for key, column in self.columns.items():
            varied = _with(varied, key.split("."), column)
        return varied


def _with(holder: Any, path: list[str], column: Floats) -> Any:
    if not path:
        return column
    if isinstance(holder, list):
        return [_with(entry, path[1:], column) if str(n) == path[0] else entry for n, entry in enumerate(holder)]
    return holder.model_copy(update={path[0]: _with(getattr(holder, path[0]), path[1:], column)})
