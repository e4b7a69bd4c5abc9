"""The rows of a table that were not used, and why."""

from dataclasses import dataclass, field

from fatigue_fe.records import SkippedRows

LISTED = 20
MOST_TEXTS = 1000


@dataclass
class _SkipCount:
    count: int = 0
    last: int = 0
    rows: list[int] = field(default_factory=list)


class Skips:
    """A tally of the rows that were not used, by reason.

    Rows come in rising order, and one that a later pass meets again counts once.
    """

    def __init__(self) -> None:
        self._reasons: dict[str, _SkipCount] = {}
        self.open: dict[int, tuple[str, str]] = {}  # the text of each row that should have counted, and its fault
        self.texts: dict[int, str] = {}  # of comments and closing notes, for the account to judge

    def add(self, reason: str, number: int) -> None:
        known = self._reasons.setdefault(reason, _SkipCount())
        if number > known.last:
            known.count, known.last = known.count + 1, number
            if known.count <= LISTED:
                known.rows.append(number)

    def add_text(self, reason: str, number: int, cells: list[str]) -> None:
        """Count a row of text, and keep its words."""
        self.add(reason, number)
        if len(self.texts) < MOST_TEXTS:
            self.texts[number] = " ".join(filter(None, cells))

    def add_open(self, reason: str, number: int, cells: list[str], fault: str) -> None:
        """Count a row whose numbers could change the result. `fault` is worded to follow the row's number."""
        self.add(reason, number)
        text = " ".join(filter(None, cells))
        if len(self.open) < LISTED and "(label)" not in text.lower():
            self.open[number] = text, fault

    def add_all(self, reason: str, count: int, first: list[int]) -> None:
        """Set the tally for one reason at once, from its count and its first rows."""
        if count:
            self._reasons[reason] = _SkipCount(count, first[-1], first[:LISTED])

    def listed(self) -> list[SkippedRows]:
        return [SkippedRows(reason=reason, count=one.count, rows=one.rows) for reason, one in self._reasons.items()]
