"""Which rows below a table's header are data, and which are comments, totals or closing prose."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from fatigue_fe.progress import listener
from fatigue_fe.tables.columns import Columns, Knows, padded
from fatigue_fe.tables.header import Row, split_spaced, starts_as_number, trimmed
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.sheet import (
    COMMENT_MARKS,
    SAMPLE_ROWS,
    SPACES,
    SegmentHeader,
    Sheet,
    Uncalculated,
    too_many_rows,
)
from fatigue_fe.tables.skips import Skips
from fatigue_fe.tables.totals import is_total_name, sums_up

PAGE = re.compile(r"page \d+( of \d+)?")
MOST_TOTALS = 20
UNTRUE_TOTAL = "is left out as a total, but does not equal the other rows' sum, mean or extreme. Is one missing?"
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class TableBody:
    """The rows below a table's header, which are read from the file on each pass."""

    def __init__(self, sheet: Sheet, columns: Columns, max_rows: int, knows: Knows | None) -> None:
        self._sheet, self._columns, self.max_rows = sheet, columns, max_rows
        self.skips = Skips()
        self._spaced, self._keyed = sheet.delimiter == SPACES, knows is not None
        known = [n for n in range(columns.width) if knows and (knows(columns.names[n]) or knows(columns.headings[n]))]
        known = sorted({place for place in known if not columns.is_label(place)} | columns.named.keys())
        self.labelled = self._keyed and 0 not in known
        self._inputs = [place for place in known if place] or range(1, columns.width)  # where a row's numbers count
        self._is_true_total: dict[int, bool] = {}
        for number in columns.preamble:
            self.skips.add("above the header", number)

    def rows(self) -> Iterator[Row]:
        """Yield the rows of data, without comments, totals or closing prose.

        Short rows are padded. `Columns.refuse_ragged` tells of long ones.
        """
        closing: list[Row] = []  # so far
        totals: list[Row] = []
        for number, raw, cells in self._filled_rows():
            is_total = self._keyed and _is_named_total(cells)
            if is_total and cells[0] and not self.labelled:  # a word cannot be a value of the first column
                totals.append((number, cells))
            elif is_total or self.is_prose(raw):
                closing.append((number, cells))
            else:
                yield from closing
                closing.clear()
                yield number, cells
        totals += [row for row in closing if _is_named_total(row[1]) and any(map(is_number, row[1]))]
        yield from self._unless_true(totals)
        self.close_with([row for row in closing if row not in totals])

    def _filled_rows(self) -> Iterator[tuple[int, list[str], list[str]]]:
        return ((number, raw, cells) for number, raw in self.raw_rows() if (cells := self.data_cells(number, raw)))

    def _unless_true(self, totals: list[Row]) -> Iterator[Row]:
        """Skip the rows that sum up the others. Yield those that are whole rows of data, and leave the rest open."""
        if totals and not self._is_true_total:
            named = {number for number, _ in totals}
            others = [cells for number, _, cells in self._filled_rows() if number not in named]
            for number, cells in totals[:MOST_TOTALS]:
                numbers = (place for place in self._inputs if place < len(cells) and is_number(cells[place]))
                self._is_true_total[number] = all(
                    sums_up(cells[place], [row[place] for row in others if place < len(row)]) for place in numbers
                )
        for number, cells in totals:
            if self._is_true_total.get(number):
                self.skips.add("totals", number)
            elif self.labelled and all(any(cells[place : place + 1]) for place in self._inputs):
                yield number, cells
            else:
                self.skips.add_open("totals", number, cells, UNTRUE_TOTAL)

    def raw_rows(self) -> Iterator[Row]:
        """Give every row below the header, with its number, as the format gives it."""
        return enumerate(islice(self._sheet.rows(), self._columns.last_row, None), self._columns.last_row + 1)

    def data_cells(self, number: int, raw: list[str]) -> list[str] | None:
        """Give a row's cells, padded to the table's width.

        A blank row gives no cells. A row that is passed over, such as a comment, gives None.
        """
        if number % 20_000 == 0:
            listener.get()("Rows read", number, None)
        if isinstance(raw, SegmentHeader):
            self.skips.add("a segment's header", number)
            return None
        cells = split_spaced(raw, self._spaced, self._columns.width)
        if not any(cells):
            return []
        if not cells[0][:1].isdecimal() and self._is_set_aside(number, cells):
            return None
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

    def _is_set_aside(self, number: int, cells: list[str]) -> bool:
        """Tell whether a row is a comment, or the heading of a new page, and note it if so."""
        if not is_number(cells[0]) and _as_heading(cells) in self._headings:
            self.skips.add("repeated heading", number)
            return True
        if not cells[0].startswith(COMMENT_MARKS) or SPREADSHEET_ERROR.fullmatch(cells[0]):
            return False
        fits = len(trimmed(cells)) <= self._columns.width + self._spaced
        has_values = fits and any(is_number(cell) for place in self._inputs for cell in cells[place : place + 1])
        if has_values and self.labelled:  # where the first column is a label, "# 3" is one
            return False
        if is_number(cells[0].lstrip("#%/! ")) or (has_values and len(cells[0].split()) < 3):
            self.skips.add_open("commented out", number, cells, "is commented out, and its numbers are left out.")
        else:
            self.skips.add_text("comment", number, cells)
        return True

    @cached_property
    def _headings(self) -> set[str]:
        """The rows above the data, which a listing repeats on each page, and a page's number alone."""
        above = islice(self._sheet.rows(), min(self._columns.last_row, SAMPLE_ROWS))
        return {"page", *(_as_heading(cells) for cells in above if any(cells))}


def _as_heading(cells: list[str]) -> str:
    return PAGE.sub("page", " ".join(" ".join(cells).replace('"', "").lower().split()))


def _is_named_total(cells: list[str]) -> bool:
    return is_total_name(next(filter(None, cells), ""))
