"""Results, warnings and progress on the terminal. Users' text is never read as markup or as control codes."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console, JustifyMethod
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from fatigue_fe.inputs.errors import printable
from fatigue_fe.output.banner import banner
from fatigue_fe.output.summary import Grid, Summary, check_grid, remedies, what_was_read
from fatigue_fe.progress import listener
from fatigue_fe.records import Result

MOST_CHECKS = 30  # of more, only those that fail are printed
SIGNS = {
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "–": "-",
    "√": "sqrt",
    "⊥": "_perp",
    "∥": "_par",
    "×": "x",
    "·": "*",
    "°": " deg",
}


def spell_out_missing_signs() -> None:
    """Make stdout and stderr spell out in ASCII the signs that they cannot encode.

    The code page of a pipe, or of an old console on Windows, lacks signs such as ≤ and Δ.
    """

    def spelt(letter: str) -> str:
        greek = unicodedata.name(letter, "").partition("GREEK ")[2].split()
        bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        return SIGNS.get(letter) or (greek[-1].lower() if greek else bare or "?")

    def handle(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return "".join(map(spelt, error.object[error.start : error.end])), error.end

    codecs.register_error("spell-out", handle)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell-out")


def tell(message: str) -> None:
    """Print a message on stderr, with no control codes in it."""
    print(printable(message), file=sys.stderr)


def print_grid(grid: Grid) -> None:
    """Print a table under its title, without its empty columns and with its marked rows in bold."""
    grid = grid.compact()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    needed = 0
    for place, heading in enumerate(grid.header):
        is_text, cells = place in grid.text_columns, [row[place] for row in grid.rows]
        # Text may wrap between words. A number is never broken or cut, however narrow the terminal.
        least = max(map(len, [*heading.split(), *(" ".join(cells).split() if is_text else cells)]), default=0)
        justify: JustifyMethod = "left" if is_text else "right"
        table.add_column(Text(printable(heading)), justify=justify, overflow="fold", min_width=least)
        needed += least + 2
    console = Console(highlight=False, width=max(needed, Console().width if sys.stdout.isatty() else 200))
    for place, row in enumerate(grid.rows):
        table.add_row(*(Text(printable(cell)) for cell in row), style="bold" if place in grid.marked else None)
    print(f"\n{grid.title}")
    console.print(table, crop=False)


def print_result(title: str, result: Result, summary: Summary) -> None:
    """Print a result's verdict, then its tables, checks and notes, and lastly what to do."""
    verdict = banner(result, summary)
    lead = [title, " ".join([f"{verdict.headline}.", verdict.found, *verdict.checks])]
    print(*map(printable, filter(None, lead)), sep="\n")
    checks = [check for check in result.checks if not check.passed or len(result.checks) <= MOST_CHECKS]
    for grid in (*summary.grids, check_grid("Checks", checks)):
        if grid.rows:
            print_grid(grid)
    lines = [*summary.notes, *verdict.cautions, *remedies(result.checks), *map(what_was_read, result.tables)]
    print("", *map(printable, lines), sep="\n", flush=True)
    for grid in summary.after:
        print_grid(grid)
    if summary.to_do:
        print("\nWhat to do", *(printable(f"- {advice}") for advice in summary.to_do), sep="\n", flush=True)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the progress of the work within this context, on a terminal only, so that logs stay clean."""
    console = Console(stderr=True)
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:

        def show(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                tasks[stage] = bar.add_task(stage, total=total)
            bar.update(tasks[stage], completed=done, total=total)

        token = listener.set(show)
        try:
            yield
        finally:
            listener.reset(token)
