"""Timing things side by side."""

import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def at_most(what: str, value: float, target: float, unit: str = "") -> Row:
    return Row(what, f"{value:.3g}{unit}", f"at most {target:g}{unit}", value <= target)


def quietly(*command: object) -> None:
    """Exit code 1 is a design check that failed, which takes as long as one that passed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode > 1 or "Traceback" in done.stderr:
        raise RuntimeError(f"{command} failed: {done.stderr}")


def side_by_side(routes: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """Time each route in turns, and give its fastest round in seconds: other work on a machine only ever adds time."""
    times: list[list[float]] = [[] for _ in routes]
    for _ in range(rounds + 1):
        for route, taken in zip(routes, times, strict=True):
            start = time.perf_counter()
            route()
            taken.append(time.perf_counter() - start)
    return [min(taken[1:]) for taken in times]  # the first round warms up


def peak_memory(*command: object) -> float:
    """In MB, of the command and its workers together."""
    peak = 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(part.memory_info().rss for part in (process, *process.children())))
            time.sleep(0.01)
        if process.returncode:
            raise RuntimeError(f"{command} failed: {process.stderr.read().decode()}")
    return peak / 1e6
