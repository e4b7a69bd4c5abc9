"""The commands that users wait for, each over a plainer one."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas

from benchmarks.timing import Row, at_most, peak_memory, quietly, side_by_side
from tests.support import CASES, DECK, PROGRAM


def rows(folder: Path) -> Iterator[Row]:
    out = ["--out", folder / "waiting"]
    cruciform = [PROGRAM, "tolerance", Path(__file__).with_name("offset.toml"), "--cycles=2e5", *out]
    pandas.read_csv(CASES / "deck-survey.csv").to_excel(sheet := folder / "deck-survey.xlsx", index=False)
    survey = [
        PROGRAM,
        "inspect",
        CASES / "deck-seams.toml",
        "--table",
        sheet,
        "--column=Gap=-peaking",
        "--report",
        *out,
    ]
    commands = {
        "A survey of 30 seams, from its XLSX to its list and report": (survey, 5),
        "`run --report` of `deck-butt.toml`": ([PROGRAM, "run", DECK, "--report", *out], 2.2),
        "`tolerance` of `thin-deck.toml`": ([PROGRAM, "tolerance", CASES / "thin-deck.toml", "--cycles=1e6", *out], 4),
        "`tolerance` of `offset.toml`, a cruciform with the notch stress": (cruciform, 6),
    }
    routes = [[PROGRAM, "run", DECK, *out], *(command for command, _ in commands.values())]
    plain, *times = side_by_side([partial(quietly, *command) for command in routes], 3)
    yield Row("A plain command: `run` of `deck-butt.toml`", f"{plain:.2f} s")
    for (name, (_, target)), taken in zip(commands.items(), times, strict=True):
        yield at_most(f"{name}, in plain commands", taken / plain, target)
    yield at_most("The last one's peak memory", peak_memory(*cruciform), 500, " MB")
