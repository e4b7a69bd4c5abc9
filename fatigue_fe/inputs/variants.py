"""One case in which some keys take a value for each of many variants."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.model import Case

CaseT = TypeVar("CaseT", bound=Case, covariant=True)


@dataclass(frozen=True)
class Variants(Generic[CaseT]):
    """`variants["load.max"]` is an array where that key varies, and else the case's own value."""

    case: CaseT
    columns: Mapping[str, Floats] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        return self.columns[key] if key in self.columns else self.in_case(key)

    def in_case(self, key: str) -> Any:
        """None for a key that this kind of case does not have."""
        found: Any = self.case
        for name in key.split("."):
            found = found[int(name)] if name.isdigit() else getattr(found, name, None)
        return found
