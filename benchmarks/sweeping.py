"""Sweeps, timed from outside as whole commands."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import tomli_w

from benchmarks.joints import BUTT, outline_and_traction
from benchmarks.peers import with_ngsolve
from benchmarks.timing import Row, at_most, peak_memory, quietly, side_by_side
from tests.support import CASES, PROGRAM

FEW, MANY = 2, 62  # rows; a row's time is the slope between them
SURVEY = {
    "thickness": (8, 16),
    "cap.width": (14, 22),
    "cap.height": (1, 3),
    "root.width": (6, 11),
    "root.height": (0.5, 2),
    "eccentricity": (-2, 2),
    "angle": (-1, 1),
}


def _survey(folder: Path, count: int) -> Path:
    path, (low, high) = folder / f"survey-{count}.csv", np.transpose(list(SURVEY.values()))
    seams = np.random.default_rng(0).uniform(low, high, (count, len(SURVEY)))
    np.savetxt(path, seams, "%.2f", ",", header=",".join(SURVEY), comments="")
    return path


def rows(folder: Path) -> Iterator[Row]:
    (folder / "joint.toml").write_text(tomli_w.dumps(BUTT))
    sweep = [PROGRAM, "sweep", folder / "joint.toml", "--out", folder / "sweep"]
    problem, exact = outline_and_traction(BUTT), partial(quietly, *sweep, "--exact", "--jobs=1")

    def peer() -> None:
        for _ in range(MANY - FEW):
            with_ngsolve(*problem)

    routes = [partial(exact, f"--vary=cap.height=1:3:{count}") for count in (FEW, MANY)]
    routes += [partial(exact, "--table", _survey(folder, count)) for count in (FEW, MANY)]
    by_peer, few_caps, many_caps, few_seams, many_seams = side_by_side([peer, *routes], 5)
    yield at_most("A row of an exact sweep of the cap's height, over NGSolve", (many_caps - few_caps) / by_peer, 0.7)
    yield at_most("A row of a survey in which seven keys differ, over NGSolve", (many_seams - few_seams) / by_peer, 0.9)

    grid = ["--jobs=1", "--vary=eccentricity=0:2:100", "--vary=angle=0:1:100"]
    out = ["--out", folder / "deck"]
    scatter = ["--jobs=1", "--random=eccentricity=normal:0:0.7", "--random=angle=normal:0:0.3", "--samples=1000000"]
    commands = [
        [PROGRAM, "sweep", CASES / "deck-butt.toml", *grid, *out],
        [*sweep, *scatter],
    ]
    swept, million = side_by_side([partial(quietly, *command) for command in commands], 3)
    yield Row("A sweep of 10 000 cases of `deck-butt.toml`", f"{swept:.1f} s")
    yield at_most("That sweep, over 10 000 NGSolve solves", swept / (1e4 * by_peer / (MANY - FEW)), 0.012)
    yield at_most("A million random joints, over that sweep", million / swept, 5.8)
    yield at_most("The peak memory of that million", peak_memory(*sweep, *scatter), 400, " MB")
    direct = [*sweep, "--exact", "--vary=eccentricity=0:2:40", "--vary=angle=0:1:60"]
    one, two = side_by_side([partial(quietly, *direct, f"--jobs={jobs}") for jobs in (1, 2)], 1)
    yield Row(
        "The speed of two workers over that of one, on 2400 exact rows",
        f"{one / two:.2f}",
        "at least 1.7",
        one / two >= 1.7,
    )
