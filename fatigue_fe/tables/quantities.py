"""A quantity that a reader takes from a table, and the words that people use for it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from fatigue_fe.inputs.model import plain
from fatigue_fe.tables.columns import Columns


def words_of(name: str) -> list[str]:
    """Split a heading into its words and numbers, in small letters."""
    return re.findall(r"[^\W_]+", name.lower())


def cores_of(name: str, harmless: Collection[str]) -> Iterator[str]:
    """Yield what is left of a longer name without harmless words at either end, the longest first."""
    words = words_of(name[:200])
    for length in reversed(range(1, len(words))):
        for start in range(len(words) - length + 1):
            if all(word in harmless for word in words[:start] + words[start + length :]):
                yield "".join(words[start : start + length])


@dataclass(frozen=True)
class Quantity:
    """Something that a reader takes from a table."""

    meaning: str  # as a message names it, such as "the ship's speed"
    names: tuple[str, ...] = ()  # the first is preferred, and is the one that a message advises
    harmless: tuple[str, ...] = ()  # words that may stand beside a name
    weak: tuple[str, ...] = ()  # names that often mean something else
    unit: str = ""  # that it is read in
    hints: str = ""  # a pattern of further words that suggest it
    cure: str = ""  # how to give it, where that is not by a column with its name
    telling: str = ""  # a pattern of words that state it in a line, even with no number
    denied: str = ""  # a pattern of headings that state it with a no, as "Double sided" does

    def is_named(self, name: str) -> bool:
        """Tell whether a column of this name would be taken for the quantity."""
        return plain(name) in map(plain, self.names + self.weak) or self._is_named_at_length(name)

    def column_in(self, columns: Columns) -> int | None:
        """Find the quantity's column: by an exact name, or else by a longer one, or else by a weak one."""
        longer = [name for name in columns.names if self._is_named_at_length(name)]
        found = (columns.find(*names) for names in (self.names[:1], self.names[1:], longer, self.weak) if names)
        return next((place for place in found if place is not None), None)

    def is_suggested_by(self, name: str) -> bool:
        return bool(re.search(self._pattern, name.replace("_", " ")))

    def is_told_by(self, text: str) -> bool:
        """Tell whether some words state the quantity with no number."""
        return bool(self.telling and re.search(self.telling, text[:1000], re.IGNORECASE))

    def has_value_in(self, line: str) -> bool:
        """Tell whether a line gives the quantity a number, as "speed: 16" does."""
        if self.is_told_by(line):
            return True
        return bool(re.search(rf"{self._pattern}\w*\s*([\[(][^\])]*[\])])?(\s|[:=]|\bof\b|\bis\b)+[-+]?\d", line))

    @property
    def advice(self) -> str:
        """The sentence that says how to give the quantity."""
        return self.cure or f'If so, give it as the only column headed "{self.names[0]}".'

    @property
    def _pattern(self) -> str:
        words = [re.escape(name) for name in self.names if len(name) > 2]
        return rf"(?i)\b({'|'.join(filter(None, [*words, self.hints])) or '(?!)'})"

    def _is_named_at_length(self, name: str) -> bool:
        return not set(map(plain, self.names)).isdisjoint(cores_of(name, self.harmless))
