"""Which sheet of a workbook holds the table, and whether the others could matter."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.records import PartRead
from fatigue_fe.tables.columns import Knows, find_columns
from fatigue_fe.tables.header import starts_as_number, trimmed
from fatigue_fe.tables.lines import SCALE
from fatigue_fe.tables.numerals import is_number
from fatigue_fe.tables.sheet import SAMPLE_ROWS, Sheet, Uncalculated
from fatigue_fe.tables.units import foreign_units

FEWEST_ROWS = 3  # of numbers, that make a table of a sheet with no header


def past_the_cover(sheet: Sheet, path: Path, knows: Knows | None) -> Sheet:
    """Give the sheet that was opened, unless it lacks the columns and just one other visible sheet has them."""
    if not sheet.others or _has_columns(sheet, path, knows):
        return sheet
    fitting = [other for other in sheet.others if other.is_visible and _has_columns(other.top, path, knows)]
    return fitting[0].open() if len(fitting) == 1 else sheet


def other_sheets(sheet: Sheet, path: Path, knows: Knows | None, units: Sequence[str]) -> Iterator[PartRead]:
    """Yield the account of each sheet that was not read. `units` are those of the columns that were."""
    for other in sheet.others:
        name, rows = other.top.name or "", list(islice(other.top.rows(), SAMPLE_ROWS))
        foreign = [unit for cells in rows for unit in foreign_units(" ".join(cells), units)]
        fault = ""
        if _has_columns(other.top, path, knows) or sum(map(_is_mostly_numbers, rows)) >= FEWEST_ROWS:
            fault = "holds a table too. Save it as a file of its own."
        elif any(SCALE.has_value_in(" ".join(cells)) and len(trimmed(cells)) == 2 for cells in rows):
            fault = f"may give {SCALE.meaning}."
        elif foreign:
            fault = f"states the unit {foreign[0]}, which no column has. Put it in the heading of its column."
        if fault and "(label)" not in name.lower():
            sentence = f"Only sheet {quoted(sheet.name)} of {path.name} is read, and {quoted(name)} {fault}"
            cure = "If it is no input, add (label) to its name."
            yield PartRead(kind="sheet", name=name, state="open", reason=f"{sentence} {cure}")
        else:
            yield PartRead(kind="sheet", name=name, state="label", reason="a cover or notes")


def _is_mostly_numbers(cells: list[str]) -> bool:
    """Tell whether a row has several numbers, or one with nothing beside it."""
    filled = [cell for cell in cells if cell]
    return sum(map(is_number, filled)) >= min(2, len(filled)) > 0


def _has_columns(sheet: Sheet, path: Path, knows: Knows | None) -> bool:
    """Tell whether a sheet has numbers under a name that is known. With no `knows`, two rows of numbers alone do."""
    rows = list(islice(sheet.rows(), SAMPLE_ROWS))
    if knows is None:
        return sum(any(cells) and all(map(starts_as_number, filter(None, cells))) for cells in rows) > 1
    try:
        columns = find_columns(sheet, path, knows)
    except InputError:
        return False
    known = [place for place in range(columns.width) if knows(columns.names[place]) or knows(columns.headings[place])]
    below = (cell for cells in rows[columns.last_row :] for place in known for cell in cells[place : place + 1])
    return any(starts_as_number(cell) or isinstance(cell, Uncalculated) for cell in below)
