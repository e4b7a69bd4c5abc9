"""The axis of a matrix, whose labels are numbers or bins. It is read whole, since a bin such as <3 needs the others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fatigue_fe.tables.numerals import TYPOGRAPHY, Marks, parse_number
from fatigue_fe.tables.sheet import Exact

NUMBER = r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?"
FORMS = (
    rf"(?P<low>{NUMBER})\s*(?:-|to|…|;)\s*[<≤]?\s*(?P<high>{NUMBER})",
    rf"[<≤]=?\s*(?P<high>{NUMBER})",
    rf"[>≥]=?\s*(?P<low>{NUMBER})",
    rf"(?P<low>{NUMBER})\s*\+",
)


@dataclass(frozen=True)
class Bin:
    """One step of an axis. A plain number has equal ends."""

    low: float
    high: float
    is_open_ended: bool = False  # whether its upper end is a guess

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class _Label:
    low: float | None
    high: float | None


def read_axis(texts: Sequence[str], marks: Marks) -> list[Bin | None]:
    """Read the labels of an axis, with None for one that is no number and no bin.

    A bin with one end reaches to its neighbour. A first <1 starts at 0, and a last >8 is as wide as the bin before it.
    The message of a ValueError is worded to follow the word "has".
    """
    labels = [_label(text, marks) for text in texts]
    known = [label for label in labels if label]
    bins = [_closed(label, known) if label else None for label in labels]
    ordered = sorted({(one.low, one.high) for one in bins if one})
    for (low, high), (next_low, next_high) in pairwise(ordered):
        if next_low < high - 1e-9 * abs(high):
            raise ValueError(f"bins that overlap: {low:g} to {high:g}, and {next_low:g} to {next_high:g}. Correct one.")
    return bins


def _label(text: str, marks: Marks) -> _Label | None:
    if isinstance(text, Exact):
        return _Label(float(text), float(text))
    text = re.sub(r"\s*\|[\d\s.,]+%$", "", text[:100])  # a heading may add the bin's share
    text = text.replace(", ", ";").translate(TYPOGRAPHY).strip("[]() ")
    found = next(filter(None, (re.fullmatch(form, text) for form in FORMS)), None)
    ends = found.groupdict() if found else {"low": text, "high": text}
    try:
        low, high = (parse_number(ends.get(end, ""), marks) for end in ("low", "high"))
    except ValueError:
        return None
    is_reversed = low is not None and high is not None and low > high
    return None if is_reversed or (low is None and high is None) else _Label(low, high)


def _closed(label: _Label, axis: Sequence[_Label]) -> Bin:
    if label.low is not None and label.high is not None:
        return Bin(label.low, label.high)
    edges = sorted({end for one in axis for end in (one.low, one.high) if end is not None})
    plain = {one.low for one in axis if one.low == one.high}
    edge = label.high if label.low is None else label.low
    assert edge is not None
    below, above = [end for end in edges if end < edge], [end for end in edges if end > edge]

    def width(neighbour: float) -> float:
        return abs(edge - neighbour) * (2 if neighbour in plain else 1)  # a plain number is the middle of its bin

    if label.low is None and (below or edge > 0):
        return Bin(below[-1] if below else 0, edge)
    if label.low is None and above:
        return Bin(edge - width(above[0]), edge)
    if label.high is None and (above or below):
        return Bin(edge, above[0]) if above else Bin(edge, edge + width(below[-1]), is_open_ended=True)
    raise ValueError(f"a bin with {edge:g} as its only end, and no other to give its width. Give both ends.")
