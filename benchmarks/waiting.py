"""The commands that users wait for, each over a plainer one."""

import sys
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
    crack = [PROGRAM, "crack", CASES / "brittle-deck.toml", *out]
    commands = {
        "A survey of 30 seams, from its XLSX to its list and report": (survey, 4.7),
        "`run --report` of `deck-butt.toml`": ([PROGRAM, "run", DECK, "--report", *out], 1.8),
        "`tolerance` of `thin-deck.toml`": (
            [PROGRAM, "tolerance", CASES / "thin-deck.toml", "--cycles=1e6", *out],
            3.5,
        ),
        "`tolerance` of `offset.toml`, a cruciform with the notch stress": (cruciform, 5),
    }
    plainest = [[sys.executable, "-c", "import numpy, scipy.sparse, gmsh, skfem"], [PROGRAM, "run", DECK, *out]]
    libraries, plain = side_by_side([partial(quietly, *command) for command in plainest], 9)
    yield Row("A plain command: `run` of `deck-butt.toml`", f"{plain:.2f} s")
    yield at_most("That command, over only loading numpy, scipy, gmsh and scikit-fem", plain / libraries, 1.6)
    routes = [plainest[1], *(command for command, _ in commands.values())]
    plain, *times = side_by_side([partial(quietly, *command) for command in routes], 3)
    for (name, (_, target)), taken in zip(commands.items(), times, strict=True):
        yield at_most(f"{name}, in plain commands", taken / plain, target)
    yield at_most("The peak memory of that `tolerance`", peak_memory(*cruciform), 500, " MB")
    bare, reported = side_by_side([partial(quietly, *crack), partial(quietly, *crack, "--report")], 3)
    yield at_most("`crack` of `brittle-deck.toml` with its report, over the same with none", reported / bare, 2)
