"""What a result says, in words and small tables. The terminal and the page both show this."""

from dataclasses import dataclass, field

from fatigue_fe.records import Check, Step, TableRead, digits


@dataclass(frozen=True)
class Grid:
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...] = (0,)  # the others hold numbers
    marked: list[int] = field(default_factory=list)  # rows that govern or fail


@dataclass(frozen=True)
class Summary:
    verdict: str
    grids: list[Grid]
    notes: list[str] = field(default_factory=list)


def shown(value: float | None, count: int = 4) -> str:
    """A figure that may not apply."""
    return "–" if value is None else digits(value, count)


def percent(share: float) -> str:
    return "< 0.001 %" if 0 < share < 1e-5 else f"{digits(100 * share, 2)} %"


def check_grid(
    title: str, checks: list[Check], with_working: bool = False, words: tuple[str, str] = ("pass", "FAIL")
) -> Grid:
    rows = []
    for check in checks:
        count = 3 if check.unit in ("cycles", "years", "repeats") else 4
        while not check.passed and count < 9 and digits(check.value, count) == digits(check.limit, count):
            count += 1  # a failure must not look like an equality
        limit = f"{'≤' if check.relation == '<=' else '≥'} {digits(check.limit, count)}"
        working = [check.formula, check.source] if with_working else []
        rows.append([check.name, digits(check.value, count), limit, check.unit, words[not check.passed], *working])
    header = ["Check", "Value", "Limit", "Unit", "Result", *(["Working", "Source"] if with_working else [])]
    return Grid(title, header, rows, (0, 3, 4, 5, 6), [place for place, check in enumerate(checks) if not check.passed])


def remedies(checks: list[Check]) -> list[str]:
    return [f"{check.name}: {check.remedy}" for check in checks if check.remedy]


def step_grid(title: str, steps: list[Step]) -> Grid:
    rows = [[s.name, s.formula, "" if s.numbers == s.formula else s.numbers, digits(s.value, 5), s.unit] for s in steps]
    return Grid(title, ["Quantity", "Formula", "With numbers", "Result", "Unit"], rows, (0, 1, 2, 4))


def figure_grid(title: str, figures: list[tuple[str, float | None, str]]) -> Grid:
    """Name, value and unit. A figure that does not apply is left out."""
    rows = [[name, digits(value), unit] for name, value, unit in figures if value is not None]
    return Grid(title, ["Quantity", "Value", "Unit"], rows, (0, 2))


def what_was_read(table: TableRead) -> str:
    source = [table.format, *([f'sheet "{table.sheet}"'] if table.sheet else [])]
    source += [f"decimal {'point' if table.decimal_mark == '.' else 'comma'}"] if table.decimal_mark else []
    columns = (f"{one.name}{f' [{one.unit}]' if one.unit else ''} as {one.used_as}" for one in table.columns)
    skipped = "; ".join(
        f"{one.count} {'row' if one.count == 1 else 'rows'}, {one.reason} "
        f"({', '.join(map(str, one.rows[:5]))}{', ...' if one.count > 5 else ''})"
        for one in table.skipped
    )
    return (
        f"Read {table.file} ({', '.join(source)}): {digits(table.rows_used, 9)} rows. Columns: {'; '.join(columns)}."
        + (f" Skipped: {skipped}." if skipped else "")
    )
