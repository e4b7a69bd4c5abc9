"""One case in a process that has started, against NGSolve and CalculiX."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import fatigue_fe
from benchmarks.joints import BUTT, CRACKED, CRUCIFORM, FRACTURE, GIRTH, outline_and_traction
from benchmarks.peers import with_calculix, with_ngsolve
from benchmarks.timing import Row, at_most, side_by_side

TOLERANCE = 1e-3


def _ours() -> np.ndarray:
    return np.array([toe.hot_spot_max for toe in fatigue_fe.run(BUTT).toes.values()])


def rows(folder: Path) -> Iterator[Row]:
    problem = outline_and_traction(BUTT)
    exact = with_ngsolve(*problem, order=6, toe_size=0.002, grading=0.15)

    def error(found: np.ndarray) -> float:
        return np.abs(found - exact).max() / np.abs(exact).max()

    fineness = next(1.15**power for power in range(16) if error(with_calculix(*problem, 1.15**power)) <= TOLERANCE)
    routes = {
        "fatigue-fe": _ours,
        "Netgen + NGSolve": partial(with_ngsolve, *problem),
        "gmsh + CalculiX": partial(with_calculix, *problem, fineness),
    }
    times = side_by_side(list(routes.values()), 25)
    for (name, route), taken in zip(routes.items(), times, strict=True):
        yield Row(f"One butt by {name}", f"{1e3 * taken:.0f} ms, off by {100 * error(route()):.3f} %")
    yield at_most("One warm `run`, over NGSolve", times[0] / times[1], 0.8)

    others = {
        "With straightening": (partial(fatigue_fe.run, BUTT, set={"analysis.straightening": True}), 3.5),
        "With the notch stress": (partial(fatigue_fe.run, BUTT, set={"analysis.notch": True}), 2.9),
        "With a bending stress too": (partial(fatigue_fe.run, BUTT, set={"load.bending.ratio": 0.3}), 1.3),
        "A girth weld, with both signs of its hi-lo": (partial(fatigue_fe.run, GIRTH), 2.4),
        "A cruciform": (partial(fatigue_fe.run, CRUCIFORM), 4),
        "A crack's whole life from a toe": (partial(fatigue_fe.crack, CRACKED), 24),
    }
    breaking = partial(fatigue_fe.crack, CRACKED | FRACTURE)
    plain, *times, with_fracture = side_by_side([_ours, *(route for route, _ in others.values()), breaking], 11)
    for (name, (_, target)), taken in zip(others.items(), times, strict=True):
        yield at_most(f"{name}, over one warm `run`", taken / plain, target)
    yield at_most("The same crack with `[fracture]`, over it without", with_fracture / times[-1], 1.33)
