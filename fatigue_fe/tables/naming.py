"""What the user says of a table's columns, by --column and --label."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.inputs.model import plain
from fatigue_fe.tables.columns import Columns


@dataclass(frozen=True)
class Naming:
    """The columns that the user has named, and those that are only labels."""

    columns: Mapping[str, str] = field(default_factory=dict)  # what each is, with a minus to turn its sign
    labels: Sequence[str] = field(default_factory=list)

    @classmethod
    def of(cls, columns: Mapping[str, str] | None, label: Sequence[str]) -> "Naming":
        """Check the two arguments as a program gives them."""
        if not isinstance(columns or {}, Mapping):
            raise InputError('columns must be a dict, as in {"Gap": "-peaking"}.')
        labels = [label] if isinstance(label, str) else [str(name) for name in label or ()]
        return cls({str(name): str(meaning) for name, meaning in (columns or {}).items()}, labels)

    def __bool__(self) -> bool:
        return bool(self.columns or self.labels)

    def knows(self, name: str) -> bool:
        return any(plain(name) == plain(own) for own in self.columns)

    def applied_to(self, columns: Columns) -> Columns:
        """Give these columns with what the user has said of them."""
        labels = frozenset(_place(columns, name, "--label") for name in self.labels)
        named = {_place(columns, name, "--column"): meaning.strip() for name, meaning in self.columns.items()}
        for place in named:
            if place in labels or len(named) < len(self.columns):
                raise InputError(f"the flags name column {quoted(columns.headings[place])} twice.", str(columns.path))
        return replace(columns, labels=labels, named=named, takes_flags=True)


def _place(columns: Columns, name: str, flag: str) -> int:
    """Find a column by its whole heading, its name, or its number from 1."""
    if columns.headings.count(name) == 1:
        return columns.headings.index(name)
    if (place := columns.find(name)) is not None:
        return place
    if name.isdecimal() and len(name) < 6 and 0 < int(name) <= columns.width:
        return int(name) - 1
    raise InputError(
        f"has no column {quoted(name)} for {flag}. {suggest(name, columns.headings[:50])}", str(columns.path)
    )
