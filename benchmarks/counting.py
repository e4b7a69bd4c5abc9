"""Rainflow counting and damage, against four packages."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import fatpack
import numpy as np
import rainflow
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy.signal import lfilter

from benchmarks.timing import Row, at_most, peak_memory, quietly, side_by_side
from fatigue_fe.fatigue.curves import class_curve
from fatigue_fe.fatigue.spectra import miners_sum
from fatigue_fe.loads.counting import count_cycles
from tests.support import PROGRAM

FAT = 90
KNEE = FAT * 0.2 ** (1 / 3)
SCRIPT = """
import sys, numpy, pandas
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
stress = pandas.read_csv(sys.argv[1]).iloc[:, 1].to_numpy()
loops = FourPointDetector(recorder=LoopValueRecorder()).process(stress).recorder
ranges = numpy.abs(loops.values_to - loops.values_from) / 52.6
print(numpy.minimum(ranges**3, ranges**5).sum() / 1e7)
"""


def _miner(ranges: np.ndarray, counts: np.ndarray | float) -> float:
    return float((counts * np.where(ranges >= KNEE, (ranges / KNEE) ** 3, (ranges / KNEE) ** 5)).sum() / 1e7)


def _with_residue(ranges: np.ndarray, counts: np.ndarray | float, residue: np.ndarray) -> float:
    return _miner(ranges, counts) + _miner(np.abs(np.diff(residue)), 0.5)


def _ours(samples: np.ndarray) -> float:
    return float(miners_sum(count_cycles([samples]).once, class_curve("iiw", FAT, False), np.array([1 / FAT]))[0])


def _rainflow(samples: np.ndarray) -> float:
    cycles = np.array(list(rainflow.extract_cycles(samples.tolist())))
    return _miner(cycles[:, 0], cycles[:, 2])


def _fatpack(samples: np.ndarray) -> float:
    cycles, residue = fatpack.find_rainflow_cycles(fatpack.find_reversals(samples, k=1024)[0])
    return _with_residue(np.abs(cycles[:, 1] - cycles[:, 0]), 1, residue)


def _pylife(samples: np.ndarray) -> float:
    detector = FourPointDetector(recorder=LoopValueRecorder()).process(samples)
    return _with_residue(np.abs(detector.recorder.values_to - detector.recorder.values_from), 1, detector.residuals)


def _typhoon(samples: np.ndarray) -> float:
    cycles, residue = typhoon.rainflow(samples.astype(np.float32), bin_size=0.0)
    ends = np.array(list(cycles))
    return _with_residue(np.abs(ends[:, 1] - ends[:, 0]), np.array(list(cycles.values())), residue.astype(float))


PEERS: dict[str, Callable[[np.ndarray], float]] = {
    "rainflow": _rainflow,
    "fatpack": _fatpack,
    "pylife": _pylife,
    "typhoon-rainflow": _typhoon,
}


def rows(folder: Path) -> Iterator[Row]:
    history = 30 * lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=10_000_000))
    million = history[:1_000_000]
    exact = _rainflow(million)  # follows ASTM E1049 step by step
    ours, *times = side_by_side([partial(route, million) for route in (_ours, *PEERS.values())], 5)
    assert abs(_ours(million) / exact - 1) < 1e-12
    is_exact = [abs(route(million) / exact - 1) < 1e-6 for route in PEERS.values()]
    fastest, name = min((taken, name) for taken, name, agrees in zip(times, PEERS, is_exact, strict=True) if agrees)
    yield at_most(f"Counting a million samples, over {name}, the fastest exact package of four", ours / fastest, 0.8)
    short, long = side_by_side([partial(_ours, million), partial(_ours, history)], 5)
    yield at_most("Counting ten million samples, over one million", long / short, 9)

    with (folder / "history.csv").open("w") as file:
        file.write("time [s],stress [MPa]\n")
        file.writelines(f"{n / 100:.2f},{stress:.4f}\n" for n, stress in enumerate(history.tolist()))
    (folder / "life.toml").write_text('[load]\nhistory = "history.csv"\n')
    life = [PROGRAM, "life", folder / "life.toml", "--out", folder / "life"]
    script = [sys.executable, "-c", SCRIPT, folder / "history.csv"]
    ours, peer = side_by_side([partial(quietly, *command) for command in (life, script)], 5)
    yield at_most("`life` on a CSV file of ten million rows, over a script with pandas and pyLife", ours / peer, 1.0)
    yield at_most("The peak memory of that `life`", peak_memory(*life), 400, " MB")
