"""What a result says, in words and small tables. The terminal and the page both show this."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from fatigue_fe.inputs.errors import printable, quoted
from fatigue_fe.records import LONGEST_SHOWN, Check, PartRead, Result, Step, TableRead, counted, digits, life_digits

MOST_ADVICE = 4


@dataclass(frozen=True)
class Grid:
    """A small table whose cells are already written as text."""

    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...] = (0,)  # the others hold numbers
    marked: list[int] = field(default_factory=list)  # rows that govern or fail; never those that pass
    typed: int | None = None  # a column of what to type, which only the terminal shows

    def untyped(self) -> "Grid":
        rows = [["" if place == self.typed else cell for place, cell in enumerate(row)] for row in self.rows]
        return replace(self, rows=rows).compact()

    def compact(self) -> "Grid":
        """Give the table without the columns that say nothing."""
        kept = [place for place in range(len(self.header)) if any(row[place] not in ("", "–") for row in self.rows)]
        header, *rows = ([row[place] for place in kept] for row in (self.header, *self.rows))
        text_columns = tuple(kept.index(place) for place in self.text_columns if place in kept)
        return Grid(self.title, header, rows, text_columns, self.marked)


@dataclass(frozen=True)
class Advice:
    """One thing to do, with what would come of it."""

    text: str
    outcome: str = ""  # such as the life that a remedy gives
    passes: bool = False  # whether it was assessed, and turns a fail into a pass

    def __str__(self) -> str:
        return f"{self.text.rstrip('.')}: {self.outcome}." if self.outcome else self.text


@dataclass(frozen=True)
class Summary:
    """What a result says: its verdict in words, its tables, its notes, and what to do."""

    verdict: str
    grids: list[Grid]
    notes: list[str] = field(default_factory=list)
    after: list[Grid] = field(default_factory=list)  # what follows from the verdict
    past_limits: list[str] = field(default_factory=list)  # rule limits that are no check, and are passed
    to_do: list[Advice] = field(default_factory=list)
    told: Collection[str] = ()  # the codes of the checks whose outcome the verdict already states
    utilisation: float | None = None
    headline: str = ""  # in place of "Passes", where the answer is a size or a limit


def shown(value: float | None, count: int = 4) -> str:
    """Write a figure to `count` significant digits, or a dash if it does not apply."""
    return "–" if value is None else digits(value, count)


def percent(share: float) -> str:
    """Write a fraction as a percentage, to two significant digits."""
    return "< 0.001 %" if 0 < share < 1e-5 else f"{digits(100 * share, 2)} %"


def check_grid(
    title: str, checks: list[Check], with_working: bool = False, words: tuple[str, str] = ("pass", "FAIL")
) -> Grid:
    """Tabulate checks with their values and limits, and mark those that fail.

    `words` are what is written for a check that passes, and for one that fails.
    """
    rows = []
    for check in checks:
        is_life = check.unit in ("cycles", "years", "repeats")
        count = 3 if is_life else 4
        plain = digits(check.value, count), digits(check.limit, count)
        value, bound = plain if check.passed else apart(check.value, check.limit, count)
        limit = f"{'≤' if check.relation == '<=' else '≥'} {bound}"
        working = [_rounded(check.formula), check.source] if with_working else []
        as_life = is_life and check.passed and check.limit <= LONGEST_SHOWN
        value = life_digits(check.value) if as_life else value
        rows.append([check.name, value, limit, check.unit, words[not check.passed], *working])
    header = ["Check", "Value", "Limit", "Unit", "Result", *(["Working", "Source"] if with_working else [])]
    return Grid(title, header, rows, (0, 3, 4, 5, 6), [place for place, check in enumerate(checks) if not check.passed])


def apart(value: float | None, limit: float, count: int = 3) -> tuple[str, str]:
    """Write a value and its limit with so many digits that rounding does not hide which of them is the larger."""
    while value is not None and count < 9 and value != limit and digits(value, count) == digits(limit, count):
        count += 1
    return digits(value, count), digits(limit, count)


def utilisation_of(checks: list[Check], *more: float | None) -> float | None:
    """Give the largest share of its limit that any check uses, or None if no check has such a share."""
    shares = [
        one.value / one.limit if one.relation == "<=" else one.limit / one.value
        for one in checks
        if one.value and one.value > 0 and one.limit > 0
    ]
    return max([*shares, *filter(None, more)], default=None)


def advice_of(checks: list[Check]) -> list[Advice]:
    """Say what to do about each check that fails. Every one of them must be mended."""
    failing = [check for check in checks if not check.passed]
    names: dict[str, list[str]] = {}  # of the checks that each remedy mends
    for one in failing:
        names.setdefault(one.remedy or "Bring it within its limit.", []).append(one.name)
    if len(names) == 1 and failing[0].remedy and ": " not in failing[0].name:  # no weld's name need be told
        return [Advice(failing[0].remedy)]
    named = (f"{'; '.join(own[:MOST_ADVICE])}. {remedy}" for remedy, own in names.items())
    advice = [Advice(text) for text in named][:MOST_ADVICE]
    if len(names) > 1:
        advice.append(Advice("Every check that fails must be mended. Then run the calculation again."))
    return advice


def remedies(checks: list[Check]) -> list[str]:
    """List the remedy of each check that has one, after the check's name."""
    return [f"{check.name}: {check.remedy}" for check in checks if check.remedy]


def left_unchecked(result: Result) -> list[str]:
    """Give one sentence on what was not checked, or none."""
    return [f"Not checked: {'; '.join(result.not_checked)}."] if result.not_checked else []


def _rounded(working: str) -> str:
    """Round the numbers in a line of working from the result's six digits to the four that a reader needs."""

    def shorter(number: re.Match[str]) -> str:
        return digits(float(number[0])).replace(" ", "\N{NO-BREAK SPACE}") if len(number[0]) > 5 else number[0]

    return re.sub(r"(?<![\w.])\d+(\.\d+)?(e[-+]\d+)?(?![\w.])", shorter, working)


def step_grid(title: str, steps: list[Step]) -> Grid:
    """Tabulate the steps of a calculation, each with its formula, its numbers and its result."""
    rows = [
        [s.name, s.formula, "" if s.numbers == s.formula else _rounded(s.numbers), digits(s.value), s.unit]
        for s in steps
    ]
    return Grid(title, ["Quantity", "Formula", "With numbers", "Result", "Unit"], rows, (0, 1, 2, 4))


def figure_grid(title: str, figures: list[tuple[str, float | None, str]]) -> Grid:
    """Tabulate figures by name, value and unit. A figure that does not apply is left out."""
    rows = [[name, digits(value), unit] for name, value, unit in figures if value is not None]
    return Grid(title, ["Quantity", "Value", "Unit"], rows, (0, 2))


def what_was_read(table: TableRead) -> str:
    """Say how a user's table was read: its format, what was used, the labels, what is open, and the rows skipped."""
    source = [table.format]
    if table.sheet:
        source.append(f'sheet "{table.sheet}"')
    if table.decimal_mark:
        source.append("decimal point" if table.decimal_mark == "." else "decimal comma")
    columns = (f"{one.name}{f' [{one.unit}]' if one.unit else ''} as {one.used_as}" for one in table.columns)
    skipped = "; ".join(
        f"{counted(one.count, 'row')}, {one.reason} "
        f"({', '.join(map(str, one.rows[:5]))}{', ...' if one.count > 5 else ''})"
        for one in table.skipped
    )
    read = f"Read {table.file} ({', '.join(source)}): {counted(table.rows_used, 'row')}. Columns: {'; '.join(columns)}."
    labels = [printable(part.name[:60]) for part in table.parts if part.kind == "column" and part.state == "label"]
    lists = {
        "Also used": [f"{quoted(one.name)} as {one.reason}" for one in table.parts if _is_used_line(one)],
        "Labels": labels[:10] + ["..."] * (len(labels) > 10),
        "Open": [f"{part.kind} {printable(part.name[:60])}" for part in table.open_parts[:10]],
        "Skipped": [skipped] if skipped else [],
    }
    return " ".join([read, *(f"{name}: {'; '.join(items)}." for name, items in lists.items() if items)])


def _is_used_line(part: PartRead) -> bool:
    return part.kind == "line" and part.state == "used"
