"""What every result is made of."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, computed_field

from fatigue_fe.version import FORMAT, __version__

# A value that was designed to sit on its limit must not fail by round-off.
ROUND_OFF = 1e-9
ON_THE_SAFE_SIDE = "straightening would lower the stress"  # the code of the one finding that is good news
LONGEST_SHOWN = 1e12


class Record(BaseModel):
    """Frozen data that goes to JSON.

    It cannot hold NaN or infinity: an endless life is None.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    def changed(self, **values: Any) -> Self:
        """Give a validated copy with these values.

        pydantic's `model_copy` does not validate, so it would let a numpy scalar through to fail later in JSON.
        """
        return self.model_validate(dict(self) | values)


class Check(Record):
    """A design check of one value against one limit.

    A value of None is endless. A program picks a check by its `code`, which stays the same when the wording of `name`
    changes.
    """

    code: str = ""  # empty in a result of version 1.2 or earlier
    name: str
    value: float | None
    relation: Literal["<=", ">="]
    limit: float
    unit: str
    source: str
    passed: bool
    formula: str = ""
    remedy: str = ""


class Step(Record):
    """One line of a calculation, to be followed with a calculator."""

    name: str
    formula: str
    numbers: str
    value: float
    unit: str


class ColumnRead(Record):
    """One column of a user's table, and what it was used as."""

    name: str  # its heading, or its number from 1
    unit: str  # as the file gives it
    used_as: str


class SkippedRows(Record):
    """The rows of a user's table that were left out for one reason."""

    reason: str
    count: int
    rows: list[int]  # the first of them


class PartRead(Record):
    """A part of a user's table, and whether it was used, is only a label, or is open.

    What is open could change the result and was not used, so it stops a pass.
    """

    kind: Literal["column", "line", "row", "sheet"]
    name: str  # its heading, or its text
    state: Literal["used", "label", "open"]
    reason: str  # what it was used as, or why it is a label. Of an open part, the warning


class TableRead(Record):
    """What was taken from a user's table."""

    file: str
    format: str
    sheet: str | None
    decimal_mark: str | None  # None where no number was written with one
    columns: list[ColumnRead]
    rows_used: int
    skipped: list[SkippedRows]
    parts: list[PartRead] = Field(default_factory=list)  # all but the columns and rows that were used
    column_flags: dict[str, str] = Field(default_factory=dict)  # what --column said, by heading
    label_flags: list[str] = Field(default_factory=list)  # the headings that --label named

    @property
    def open_parts(self) -> list[PartRead]:
        return [part for part in self.parts if part.state == "open"]


@dataclass(frozen=True)
class Attached:
    """What a command hands over beside the keys of its result.

    It has no part in the equality of results.
    """

    sentence: "Callable[[Result], str] | None" = field(default=None, compare=False)
    html: "Callable[[Result], str] | None" = field(default=None, compare=False)
    table: bytes | None = field(default=None, compare=False)  # of table.csv
    text_columns: Sequence[str] = field(default=(), compare=False)


class Result(Record):
    """What every command's result holds: its warnings, its checks and the tables that it read."""

    format: int = FORMAT
    version: str = __version__
    command: str
    warnings: list[str]
    checks: list[Check]
    tables: list[TableRead] = Field(default_factory=list)
    not_checked: list[str] = Field(default_factory=list)  # what bears on the verdict and was not judged
    _attached: Attached = PrivateAttr(Attached())
    if TYPE_CHECKING:
        input: Any  # each command declares its own kind of case

    @computed_field  # type: ignore[prop-decorator]
    @property
    def input_folder(self) -> str | None:
        """The folder that the paths in `input` are relative to, or None if it has no such path."""
        return self.input.folder_of_paths()

    @computed_field  # type: ignore[prop-decorator]
    @property
    def defaulted(self) -> list[str]:
        """The keys of `input` that were not given."""
        return list(self.input.defaulted_keys())

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def __repr__(self) -> str:
        verdict = "passed" if self.passed else "FAILED"
        if not self.checks:
            verdict = "nothing required"
        found = f" {self._attached.sentence(self)}" if self._attached.sentence else ""
        return f"<{type(self).__name__}: {verdict}, {counted(len(self.warnings), 'warning')}.{found}>"

    __str__ = __repr__

    def _repr_html_(self) -> str | None:
        return self._attached.html(self) if self._attached.html else None

    def exit_code(self) -> int:
        return int(not self.passed)

    def causes_of_failure(self) -> list[str]:
        """List why each part that has no result failed."""
        return []


def check(
    code: str,
    value: float | None,
    relation: Literal["<=", ">="],
    limit: float,
    unit: str,
    source: str,
    formula: str = "",
    remedy: str = "",
    name: str = "",
) -> Check:
    """Judge a value against its limit.

    The remedy is kept only if the check fails. The name defaults to the code.
    """
    excess = (float("inf") if value is None else value) - limit
    passed = bool((excess if relation == "<=" else -excess) <= ROUND_OFF * abs(limit))
    return Check(
        code=code,
        name=name or code.capitalize(),
        value=value,
        relation=relation,
        limit=limit,
        unit=unit,
        source=source,
        passed=passed,
        formula=formula,
        remedy="" if passed else remedy,
    )


def endless_as_none(value: float) -> float | None:
    """Give a value as a plain float for a record, or None if it is infinite."""
    return None if value == float("inf") else float(value)


def digits(value: float | None, count: int = 4) -> str:
    """Write a number to so many significant digits, as an engineer writes it."""
    if value is None or value == float("inf"):
        return "endless"
    rounded = float(f"{value:.{count}g}") + 0.0
    if 1e4 <= abs(rounded) < 1e15:
        return f"{rounded:,.0f}".replace(",", " ")
    return f"{rounded:.{max(count, 4)}g}"


def rounded_down(value: float) -> str:
    """Write a positive number rounded down to three significant digits."""
    step = 10 ** math.floor(math.log10(value) - 2)
    return digits(math.floor(value / step + 1e-9) * step, 3)


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, in the singular or the plural: "1 row", "3 rows"."""
    return f"{digits(count, 12)} {noun}{'' if count == 1 else 's'}"


def life_digits(life: float | None) -> str:
    """Write a life to three significant digits, as every life is written.

    Past a million million, more digits would say nothing.
    """
    return f"> {digits(LONGEST_SHOWN)}" if life is not None and LONGEST_SHOWN < life < float("inf") else digits(life, 3)


def step(name: str, formula: str, value: float, unit: str, /, **numbers: float) -> Step:
    """Make one line of a worked calculation.

    The formula has its symbols in braces, and is shown once with them and once with their numbers.
    """
    written = {symbol: digits(number, 6).replace(" ", "") for symbol, number in numbers.items()}
    shown = {symbol: f"({text})" if text.startswith("-") else text for symbol, text in written.items()}
    symbols = formula.replace("{", "").replace("}", "")
    worked = formula.replace("·", " × ").format_map(shown) if "{" in formula else symbols
    return Step(name=name, formula=symbols, numbers=worked, value=value, unit=unit)
