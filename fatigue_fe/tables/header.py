"""Finding a table's header among titles, comments and a logger's preamble."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.numerals import MISSING, is_number
from fatigue_fe.tables.sheet import COMMENT_MARKS
from fatigue_fe.tables.units import TIME_NAME, kind_of, looks_like_unit, split_unit

NEARLY_NUMBER = re.compile(r"\d[.,．]\d|^\W*(\d+|inf|infinity)\W*$", re.IGNORECASE)
WORD = re.compile(r'"[^"]*"|\S+(?: (?:\[[^\]]*\]|\([^)]*\)))?')  # in quotes, or with its unit after a space
Row = tuple[int, list[str]]


def trimmed(cells: list[str]) -> list[str]:
    """Give a row without the empty cells at its end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def starts_as_number(cell: str) -> bool:
    """Tell whether a cell is a number, a mistyped number, a date or a time."""
    return bool(re.match(r"[-+−]?[.,]?\d", cell)) and not re.search(r"[^\W\d_]{4}", cell)


def is_units(cells: list[str], under_names: bool = False) -> bool:
    """Tell whether a row gives the columns' units.

    Most of its cells must look like units. Under a row of names, half are enough. A row of dashes also counts: it says
    that there are none.
    """
    filled = [cell for cell in cells if cell.strip("-")]
    units = sum(map(looks_like_unit, filled))
    enough = 2 * units >= len(filled) if under_names else 2 * units > len(filled)
    return any(cells) and not any(map(is_number, filled)) and (enough or not filled)


def named_header(top: list[Row], spaced: bool, knows: Callable[[str], object]) -> Row:
    """Find the row in which `knows` knows most names, and give its number and its headings."""
    width = len(_headings(top[len(top) * 3 // 4][1], spaced))

    def score(row: Row) -> tuple[bool, int, bool]:
        cells = _headings(row[1], spaced)
        known = sum(bool(knows(cell) or knows(split_unit(cell)[0])) for cell in cells if 0 < len(cell) < 200)
        is_no_title = bool(known) and (abs(len(cells) - width) < 2 if spaced else len(cells) > 1)
        return is_no_title, known, bool(known) and len(cells) > 1 and not any(map(is_number, cells))

    number, cells = max(top[:100], key=score)
    if not score((number, cells))[1]:  # show the likeliest header in the caller's message
        number, cells = max(top[:100], key=lambda row: len(_headings(row[1], spaced)))
    return number, _headings(cells, spaced) or [""]


def header_over_numbers(top: list[Row], spaced: bool) -> tuple[Row, int]:
    """Find the header above the rows of numbers, and the last row that belongs to it.

    With no header, give the row before the data, with empty headings.
    """
    split = [(number, trimmed(split_spaced(cells, spaced))) for number, cells in top]
    data = [row for row in split if row[1] and not row[1][0].startswith(COMMENT_MARKS)]
    if not data:
        raise InputError("holds only comments. It needs rows of numbers.")
    if _is_a_bare_frames_header(data[0][1], data[-1][1]):
        return data[0], data[0][0]
    lower = [cells for _, cells in data[len(data) // 2 :]]
    width = Counter(map(len, lower)).most_common(1)[0][0]
    typical = next(cells for cells in reversed(lower) if len(cells) == width)
    numeric = [column for column, cell in enumerate(typical) if starts_as_number(cell)] or range(width)

    def is_data(cells: list[str]) -> bool:
        cells = [cells[column] if column < len(cells) else "?" for column in numeric]
        return all(starts_as_number(cell) or cell.lower() in MISSING for cell in cells) and not is_units(cells)

    start = next((number for number, cells in data if is_data(cells)), None)
    if start is None:
        raise InputError("has no rows of numbers. Add them below the header.")
    above = [(number, cells) for number, cells in reversed(top) if number < start]
    block = [(number, _headings(cells, spaced, width)) for number, cells in above[:5]]
    for (number, units), names in pairwise(block):  # a logger may put more rows between its units and its data
        named = len(names[1]) == width and not any(map(NEARLY_NUMBER.search, names[1])) and not is_units(names[1])
        above_units = named and names[0] == number - 1 and is_units(units, under_names=True)
        if above_units and width > 1 and any(map(kind_of, filter(None, units))):
            return names, start - 1
    # A header among the comments counts only if there is no other, and if it fits.
    for number, cells in sorted(above, key=lambda row: row[1][0].startswith(COMMENT_MARKS)):
        headings, commented = _headings(cells, spaced, width), cells[0].startswith(COMMENT_MARKS)
        mistyped = number != above[-1][0] and any(map(NEARLY_NUMBER.search, headings))
        has_numbers = any(map(is_number, headings)) and not _numbers_its_channels(headings)
        if has_numbers or mistyped or (is_units(headings) and number != above[-1][0]):
            continue
        if spaced or commented:
            fits = len(headings) == width and (width > 1 or not commented or "[" in headings[0])
        else:
            fits = len(headings) >= min(2, width)
        if fits:
            if is_units(headings):
                headings = [f"[{unit.strip('[]()')}]" for unit in headings]
            return (number, headings), number
    return (start - 1, [""] * width), start - 1


def _is_a_bare_frames_header(cells: list[str], last_row: list[str]) -> bool:
    """Tell whether a row is what pandas writes over columns with no names: ",0,1", or "0,1,2" over decimals."""
    numbers = [*map(str, range(len(cells)))]
    is_over_decimals = cells == numbers and all("." in cell for cell in last_row)
    return len(cells) > 1 and (cells == ["", *numbers[:-1]] or is_over_decimals)


def _numbers_its_channels(headings: list[str]) -> bool:
    """Tell whether a row is a clock's name and then the numbers of channels, as in "time,1,2"."""
    is_clock = TIME_NAME.fullmatch(split_unit(headings[0])[0].lower())
    return bool(is_clock) and all(one.isdecimal() for one in headings[1:])


def split_spaced(cells: list[str], spaced: bool, width: int = 0) -> list[str]:
    """Split a space-aligned line into its cells, and leave any other row as it is.

    Knowing the width tells a space in a label from one between columns.
    """
    if not spaced or not cells:
        return cells
    line = cells[0]
    words = line.split()
    if len(words) == width:
        return words if '"' not in line else [word.strip('"') for word in words]
    aligned = re.split(r"\s{2,}", line)
    if len(aligned) == width or (not width and len(aligned) > 1 and not re.search(r"\d [-+\d]", line)):
        return [word.strip('"') for word in aligned]
    return [word.strip('"') for word in (words if all(map(looks_like_unit, words)) else WORD.findall(line))]


def _headings(cells: list[str], spaced: bool, width: int = 0) -> list[str]:
    first = cells[0].lstrip("#%/! ") if len(cells[0]) > 1 else cells[0]
    return trimmed(split_spaced([first, *cells[1:]], spaced, width))
