"""The account of a table: every column and line is used, is plainly a label, or is open.

A reader says what it used. All else is open until a rule makes it a label, and what is open stops a pass.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.model import plain
from fatigue_fe.records import ColumnRead, PartRead, TableRead
from fatigue_fe.tables.labels import EMPTY, WORDS, label_by_cells, label_by_name
from fatigue_fe.tables.lines import SCALE, holds_a_measure, is_multiplied, meaning_of
from fatigue_fe.tables.numerals import MISSING
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.sheet import SAMPLE_ROWS, Shown
from fatigue_fe.tables.table import Table
from fatigue_fe.tables.units import conversion, foreign_units, is_measuring_unit, kind_of, units_in

CALLED_A_LABEL = "called a label"
NO = {"no", "n", "false", "nil", "ok", "pass", "accept", "accepted"}
FEWEST_COUNTED = 6  # rows, for 1, 2, 3, … to be their count in another column than the first
MOST_CELLS = 20_000_000  # that are looked at, in the columns whose names do not settle them


@dataclass(frozen=True)
class UsedWords:
    """Some words of a line of text, and what they were read as."""

    row: int
    words: str
    used_as: str


class Account:
    """The account of one table, which its reader fills in.

    `used` says what columns were read as. `quantities` are all that the reader could take from such a table.
    """

    def __init__(self, table: Table, used: Mapping[int, str], quantities: Sequence[Quantity] = ()) -> None:
        self._table, self._quantities = table, quantities
        self._used = dict(used)
        self._weakly_named: dict[int, Quantity] = {}
        self._columns: dict[int, PartRead] = {}
        self._lines: list[UsedWords] = []
        self._more: list[PartRead] = []

    def use(self, place: int, used_as: str, quantity: Quantity | None = None) -> None:
        """Note what a column was read as."""
        self._used[place] = used_as
        if quantity and plain(self._table.columns.names[place]) in map(plain, quantity.weak):
            self._weakly_named[place] = quantity

    def use_on_axis(self, place: int) -> None:
        """Note that a column is one of a matrix, whose heading was read as a value on its axis."""
        self._columns[place] = PartRead(kind="column", name=self._heading(place), state="used", reason="on the axis")

    def label(self, place: int, reason: str) -> None:
        """Note that a column is a label, for a reason that only its reader knows."""
        self._columns[place] = PartRead(kind="column", name=self._heading(place), state="label", reason=reason)

    def leave_open(self, place: int, fault: str, cure: str = "") -> None:
        """Note that a column is open. `fault` is worded to follow the column's name."""
        columns, name = self._table.columns, self._heading(place)
        if columns.is_label(place):
            return
        way = f"give --label {quoted(columns.names[place] or name)}, or " if columns.takes_flags else ""
        sentences = [f"Column {quoted(name)} of {self._table.path.name} {fault}", cure]
        sentences.append(f"If it is no input, {way}add (label) to its heading.")
        self._columns[place] = PartRead(
            kind="column", name=name, state="open", reason=" ".join(filter(None, sentences))
        )

    def use_words(self, pattern: str | re.Pattern[str], used_as: str) -> list[re.Match[str]]:
        """Find a pattern in the lines above the data, and note what it was read as. The rest is still judged."""
        found = []
        for number, line in self._table.columns.statements.items():
            for match in re.finditer(pattern, line[:1000]):
                self._lines.append(UsedWords(number, match[0], used_as))
                found.append(match)
        return found

    def doubt(self, place: int, sentence: str) -> None:
        """Leave a column open although it is used, because it may not be what it was taken for."""
        self.add(PartRead(kind="column", name=self._heading(place), state="open", reason=sentence))

    def add(self, part: PartRead) -> None:
        """Note a part that is no column and no line of text, such as an entry of a format's header."""
        self._more.append(part)

    def close(self, rows_used: int) -> TableRead:
        """Judge all that the reader did not mention, and give the record for the result."""
        table, columns = self._table, self._table.columns
        self._judge_columns()
        self._refuse_rivals()
        lines = dict(sorted((columns.lines | table.body.skips.texts).items()))
        return TableRead(
            file=table.path.name,
            format=table.sheet.format,
            sheet=table.sheet.name,
            decimal_mark=table.cells.marks.decimal or None,
            columns=[
                ColumnRead(name=columns.names[place] or str(place + 1), unit=columns.units[place], used_as=use)
                for place, use in sorted(self._used.items())
            ],
            rows_used=rows_used,
            skipped=table.body.skips.listed(),
            column_flags={self._heading(place): meaning for place, meaning in columns.named.items()},
            label_flags=[self._heading(place) for place in sorted(columns.labels)],
            parts=[
                *(part for place, part in sorted(self._columns.items()) if place not in self._used),
                *judge_lines(table.path.name, lines, self._lines, columns.units, self._quantities),
                *self._factors_in_headings(),
                *self._words_in_formats(),
                *self._beside_the_header(),
                *self._open_rows(),
                *self._in_the_sheets_name(),
                *self._comments(),
                *self._other_sheets(),
                *self._more,
            ],
        )

    def _factors_in_headings(self) -> Iterator[PartRead]:
        for name in filter(is_multiplied, map(self._heading, self._used)):
            sentence = (
                f"Column {quoted(name)} of {self._table.path.name} has a factor in its heading, which is not used."
            )
            yield PartRead(kind="column", name=name, state="open", reason=f"{sentence} Apply it, and take it out.")

    def _words_in_formats(self) -> Iterator[PartRead]:
        """Find the columns of bare numbers, such as counts, whose cells' format shows "/day", "k" or the like."""
        on_axis = (place for place, part in self._columns.items() if part.state == "used")
        bare = [place for place in (*self._used, *on_axis) if not self._table.columns.units[place]]
        for place, cells in self._cells_of(bare if self._table.sheet.format == "XLSX" else []).items():
            shown = (cell.unit for cell in cells if isinstance(cell, Shown))
            if words := next((unit for unit in shown if kind_of(unit) != "number" and unit != "fractions"), ""):
                fault = f"Column {quoted(self._heading(place))} of {self._table.path.name} shows {quoted(words)}"
                cure = "Apply it to the numbers, and take it out of the format."
                reason = f"{fault} by its cells' format, and that is not used. {cure}"
                yield PartRead(kind="column", name=self._heading(place), state="open", reason=reason)

    def _beside_the_header(self) -> Iterator[PartRead]:
        """Judge the headings of the empty columns as a line of text. People keep notes and constants there."""
        columns = self._table.columns
        empty = [place for place, part in sorted(self._columns.items()) if part.reason == EMPTY]
        note, units = " ".join(columns.headings[place] for place in empty), [columns.units[n] for n in self._used]
        parts = judge_lines(self._table.path.name, {columns.row: note.strip()}, [], units, self._quantities)
        return (part for part in parts if part.state == "open" and not self._is_only_headings(empty))

    def _is_only_headings(self, places: list[int]) -> bool:
        """Tell whether these columns are only left unfilled, each with a short name and no number."""
        names = [self._table.columns.names[place] for place in places]
        return not any(re.search(r"\d", name) or len(name.split()) > 1 for name in names)

    def _in_the_sheets_name(self) -> Iterator[PartRead]:
        name = self._table.sheet.name or ""
        is_measured = holds_a_measure(name)  # "Load 2" only numbers a sheet, and "Thickness 6 mm" says more
        told = (one for one in self._quantities if (one.has_value_in(name) if is_measured else one.is_told_by(name)))
        for quantity in () if "(label)" in name.lower() else told:
            sentence = f"The name of sheet {quoted(name)} may give {quantity.meaning}. {quantity.advice}"
            yield PartRead(kind="sheet", name=name, state="open", reason=f"{sentence} Then add (label) to that name.")

    def _other_sheets(self) -> Iterator[PartRead]:
        """Judge what a cover or a sheet of notes says of the quantities. Its other numbers are the job's own."""
        for other, part in zip(self._table.sheet.others, self._table.other_sheets, strict=True):
            is_settled = part.state == "open" or "(label)" in part.name.lower()
            rows = () if is_settled else islice(other.top.rows(), SAMPLE_ROWS)
            lines = (" ".join(filter(None, cells)) for cells in rows)
            told = ((line, meaning_of(line, self._quantities)) for line in lines if "(label)" not in line.lower())
            line, meaning = next((pair for pair in told if pair[1]), ("", None))
            if meaning:
                fault = f"Sheet {quoted(part.name)} of {self._table.path.name} says {quoted(line)}, which is not used"
                cure = f"{meaning.advice} If it is no input, add (label) to that line or to the sheet's name."
                part = part.changed(state="open", reason=f"{fault}, and may give {meaning.meaning}. {cure}")
            yield part

    def _comments(self) -> Iterator[PartRead]:
        """Judge each comment on a workbook's cell as a line of text."""
        units = [self._table.columns.units[place] for place in self._used]
        for cell, text in self._table.sheet.comments.items():
            for part in judge_lines(self._table.path.name, {0: text}, [], units, self._quantities):
                reason = part.reason.replace("Row 0", f"The comment on cell {cell}", 1)
                yield part.changed(name=f"{cell}: {part.name}", reason=reason)

    def _open_rows(self) -> Iterator[PartRead]:
        for number, (text, fault) in sorted(self._table.body.skips.open.items()):
            sentence = f"Row {number} of {self._table.path.name} {fault} If that is meant, add (label) to the row."
            yield PartRead(kind="row", name=text[:200], state="open", reason=sentence)

    def _heading(self, place: int) -> str:
        return self._table.columns.headings[place] or str(place + 1)

    def _judge_columns(self) -> None:
        columns, unsettled = self._table.columns, []
        units = [columns.units[place] for place in self._used]
        for place, heading in enumerate(columns.headings):
            is_a_unit = len(heading) > 1 and is_measuring_unit(heading) and foreign_units(f"({heading})", units)
            if is_a_unit and place not in self._used:
                self.leave_open(place, "is a unit that no column has.", "Put it in the heading of its column.")
            if place in self._used or place in self._columns:
                continue
            by_name = "" if self._is_a_symbol(place) else label_by_name(columns.names[place], columns.units[place])
            if reason := CALLED_A_LABEL if columns.is_label(place) else by_name:
                self.label(place, reason)
            else:
                unsettled.append(place)
        for place, cells in self._cells_of(unsettled).items():
            meaning = self._meaning_of(place)
            may_count = meaning is None and (place == 0 or len(cells) >= FEWEST_COUNTED)
            reason = label_by_cells(cells, columns.units[place], may_count)
            if reason == WORDS and (told := self._told_in_words(columns.names[place], cells)):
                reason, meaning = "", told
            if reason:
                self.label(place, reason)
            elif meaning:
                self.leave_open(place, f"is not used, and may be {meaning.meaning}.", self._advice(place, meaning))
            else:
                self.leave_open(place, "is not used, and could change the result.", self._advice(place, None))

    def _is_a_symbol(self, place: int) -> bool:
        """Tell whether a lone x, y or z is the symbol of a quantity, as z is of a leg, and so is no position."""
        axes = [name for name in self._table.columns.names if name.lower() in ("x", "y", "z")]
        return axes == [self._table.columns.names[place]] and self._meaning_of(place) is not None

    def _advice(self, place: int, meaning: Quantity | None) -> str:
        columns = self._table.columns
        if not columns.takes_flags or (meaning and meaning.cure):
            return meaning.advice if meaning else ""
        flag = quoted(f"{columns.names[place][:40] or place + 1}={meaning.names[0] if meaning else 'KEY'}")
        return f"{'If so' if meaning else 'If it is a key'}, give --column {flag}, or head it by that key."

    def _meaning_of(self, place: int) -> Quantity | None:
        return next(
            (one for one in (*self._quantities, SCALE) if one.is_suggested_by(self._table.columns.names[place])), None
        )

    def _told_in_words(self, name: str, cells: list[str]) -> Quantity | None:
        """Find a quantity that a column of words states, as "single-sided" does, or "yes" under "Backing"."""
        words = {cell.lower() for cell in cells} - MISSING
        texts = [f"{name} {word}" for word in words - NO]
        for quantity in self._quantities:
            is_denied = words & NO and quantity.denied and re.search(quantity.denied, name, re.IGNORECASE)
            if is_denied or any(map(quantity.is_told_by, texts)):
                return quantity
        return None

    def _cells_of(self, places: list[int]) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {place: [] for place in places}
        for _, cells in islice(self._table.body.rows(), MOST_CELLS // len(places)) if places else ():
            for place in places:
                found[place] += cells[place : place + 1]
        return found

    def _refuse_rivals(self) -> None:
        """Refuse a table in which an open column could be the very quantity that a weak name was taken for."""
        columns = self._table.columns
        for weak, quantity in self._weakly_named.items():
            for place, part in self._columns.items():
                could_be = self._meaning_of(place) in (None, quantity) and conversion(
                    columns.units[place], quantity.unit
                )
                if part.state == "open" and place not in self._used and could_be:
                    both = f"{quoted(self._heading(weak))} or {quoted(part.name)}"
                    fix = f'Head the right one "{quantity.names[0]}", and add (label) to the heading of the other.'
                    raise InputError(f"either {both} could be {quantity.meaning}. {fix}", str(self._table.path))


def judge_lines(
    file: str, lines: Mapping[int, str], used: Sequence[UsedWords], units: Sequence[str], quantities: Sequence[Quantity]
) -> Iterator[PartRead]:
    """Yield the account of each line of text, by its row.

    `used` says what some of them were read as, and `units` are those of the table's columns.
    """
    for number, line in lines.items():
        name, fault = line[:200], ""
        if "(label)" in line.lower():
            yield PartRead(kind="line", name=name, state="label", reason=CALLED_A_LABEL)
            continue
        own, rest = [one for one in used if one.row == number], line
        for one in own:
            rest = rest.replace(one.words, " ; ")
        if foreign := foreign_units(rest, units):
            fault = f"states the unit {foreign[0]}, which no column has. Put it in the heading of its column."
        elif meaning := meaning_of(rest, quantities):
            fault = f"is not used, and may give {meaning.meaning}. {meaning.advice}"
        elif holds_a_measure(rest):
            fault = "is not used, and could change the result."
        if fault:
            sentence = f"Row {number} of {file}, {quoted(line)}, {fault} If it is no input, add (label) to it."
            yield PartRead(kind="line", name=name, state="open", reason=sentence)
        elif uses := [one.used_as for one in own] + ["a unit"] * bool(units_in(rest)):
            yield PartRead(kind="line", name=name, state="used", reason=" and ".join(uses))
        else:
            yield PartRead(kind="line", name=name, state="label", reason="a title or a note")
