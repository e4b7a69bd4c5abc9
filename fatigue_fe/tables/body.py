"""Which rows below a table's header are data, and which are comments, totals or closing prose."""

import re
from collections.abc import Iterator
from itertools import islice

from fatigue_fe.progress import listener
from fatigue_fe.tables.columns import Columns, Knows, padded
from fatigue_fe.tables.header import Row, split_spaced, starts_as_number, trimmed
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.sheet import COMMENT_MARKS, SPACES, SegmentHeader, Sheet, Uncalculated, too_many_rows
from fatigue_fe.tables.skips import Skips

TOTALS = {
    word + end for word in ("total", "totals", "grand total", "sum", "all", "mean", "average") for end in ("", ":")
}
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class TableBody:
    """The rows below a table's header, which are read from the file on each pass."""

    def __init__(self, sheet: Sheet, columns: Columns, max_rows: int, knows: Knows | None) -> None:
        self._sheet, self._columns, self.max_rows = sheet, columns, max_rows
        self.skips = Skips()
        self._spaced, self._keyed = sheet.delimiter == SPACES, knows is not None
        self.labelled = knows is not None and not (knows(columns.names[0]) or knows(columns.headings[0]))
        for number in columns.preamble:
            self.skips.add("above the header", number)

    def rows(self) -> Iterator[Row]:
        """Yield the rows of data, without comments or closing prose.

        Short rows are padded. `Columns.refuse_ragged` tells of long ones.
        """
        prose: list[Row] = []
        for number, raw in self.raw_rows():
            if not (cells := self.data_cells(number, raw)):
                continue
            if self.is_prose(raw):
                prose.append((number, cells))
                continue
            yield from prose
            prose.clear()
            yield number, cells
        self.close_with(prose)

    def raw_rows(self) -> Iterator[Row]:
        """Give every row below the header, with its number, as the format gives it."""
        return enumerate(islice(self._sheet.rows(), self._columns.last_row, None), self._columns.last_row + 1)

    def data_cells(self, number: int, raw: list[str]) -> list[str] | None:
        """Give a row's cells, padded to the table's width.

        A blank row gives no cells. A row that is passed over, such as a comment or a total, gives None.
        """
        if number % 20_000 == 0:
            listener.get()("Rows read", number, None)
        if isinstance(raw, SegmentHeader):
            return self._skip("a segment's header", number)
        cells = split_spaced(raw, self._spaced, self._columns.width)
        if not any(cells):
            return []
        if cells[0].lower() in TOTALS:
            return self._skip("totals", number, "looks like a row of totals, and is left out.")
        if cells[0].startswith(COMMENT_MARKS) and not SPREADSHEET_ERROR.fullmatch(cells[0]):
            if not (len(cells) >= self._columns.width > 1 and any(map(is_number, cells[1:]))) or self._is_remark(cells):
                if is_number(cells[0].lstrip("#%/! ")):
                    return self._skip("commented out", number, "is commented out, and its numbers are left out.")
                self.skips.add_text("comment", number, cells)
                return None
            if not self.labelled:  # where the first column is a label, "# 3" is one
                return self._skip("commented out", number, "is commented out, and its numbers are left out.")
        if number - self._columns.last_row > self.max_rows:
            raise too_many_rows(self._columns.path, self.max_rows)
        if len(cells) != self._columns.width and not self._spaced:
            return padded(cells, self._columns.width)
        return cells

    def is_prose(self, raw: list[str]) -> bool:
        """Tell whether a row holds words in the place of data.

        In a table of cases that takes a sentence: a short label with no values is a case that lacks them.
        """
        if starts_as_number(raw[0]) or any(is_number(cell) or isinstance(cell, Uncalculated) for cell in raw):
            return False
        words = [word for word in " ".join(raw).split() if word.lower() not in MISSING]
        if not words or starts_as_number(words[0]) or SPREADSHEET_ERROR.fullmatch(words[0]):
            return False
        if self._spaced and self._keyed and is_number(words[-1]):
            return False
        lettered = sum(bool(re.search(r"[^\W\d_]{2}", word)) for word in words)
        if not self._keyed:
            return lettered > 0 and words[0].lower().lstrip("+-") not in ("inf", "infinity")
        is_short = len(list(filter(None, raw))) < max(self._columns.width, 2)
        return is_short and (lettered > 3 or words[-1].endswith((".", "!")))

    def close_with(self, prose: list[Row]) -> None:
        """Note these rows as the text that closes the table."""
        for number, cells in prose:
            self.skips.add_text("closing text", number, cells)

    def _is_remark(self, cells: list[str]) -> bool:
        """Tell whether a row is a comment that happens to hold a delimiter and a number."""
        most = self._columns.width + 1 if self._spaced else self._columns.width
        return len(trimmed(cells)) > most or len(cells[0].split()) > 3

    def _skip(self, reason: str, number: int, warning: str = "") -> list[str] | None:
        self.skips.add(reason, number, warning)
        return None
