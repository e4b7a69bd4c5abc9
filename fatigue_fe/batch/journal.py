"""Solves through a pool, each kept on disk as it ends, so that an interrupted sweep resumes."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from fatigue_fe.assessment.stress.response import Response, Twin
from fatigue_fe.batch.jobs import Outcome, SolveRequest
from fatigue_fe.batch.workers import SolveQueue, WorkerLostError, open_pool
from fatigue_fe.inputs.errors import AnalysisError, FatigueError, InputError
from fatigue_fe.joint.sites import Reading
from fatigue_fe.progress import listener

READINGS = TypeAdapter(tuple[Reading, ...])


class JournalledSolver:
    """A solver that keeps each response in a journal, and reuses those that it finds there.

    A solve is found again by the digest of its inputs and of the product, so a stale one is never used.
    """

    def __init__(self, pool: SolveQueue, journal: sqlite3.Connection) -> None:
        self._pool, self._journal, self._progress = pool, journal, listener.get()
        self.expected: int | None = None
        self.solved = self.reused = 0

    def solve_all(self, jobs: Iterable[SolveRequest | FatigueError]) -> list[Outcome]:
        """Solve these jobs, and give their outcomes in the same order.

        An error in place of a job is its own outcome.
        """
        outcomes: dict[int, Outcome] = {}
        running: dict[Future[Outcome], tuple[int, str]] = {}

        def collect(down_to: int) -> None:
            while len(running) > down_to:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    place, digest = running.pop(future)
                    outcomes[place] = self._record(digest, future)

        for place, job in enumerate(jobs):
            known = job if isinstance(job, FatigueError) else self._recall(job.digest)
            if known is not None:
                outcomes[place] = known
            elif isinstance(job, SolveRequest):
                running[self._pool.submit(job)] = place, job.digest
                collect(3 * self._pool.size)
        collect(0)
        return [outcomes[place] for place in range(len(outcomes))]

    def _recall(self, digest: str) -> Response | None:
        row = self._journal.execute("SELECT response FROM solves WHERE digest = ?", [digest]).fetchone()
        if row is None:
            return None
        self.reused += 1
        self._progress("Solves", self.solved + self.reused, self.expected)
        return _from_text(row[0])

    def _record(self, digest: str, future: "Future[Outcome]") -> Outcome:
        try:
            outcome = future.result()
        except Exception as error:  # a cluster reports lost workers and missing packages in its own types
            outcome = WorkerLostError(f"the worker failed ({type(error).__name__}: {str(error)[:100]}).")
        if isinstance(outcome, Response):
            self._journal.execute("INSERT OR REPLACE INTO solves VALUES (?, ?)", [digest, _as_text(outcome)])
        self.solved += 1
        self._progress("Solves", self.solved + self.reused, self.expected)
        return outcome


def _as_text(response: Response) -> str:
    arrays = {name: array.tolist() for name, array in response.arrays.items()}
    twins = {twin.value: _as_text(one) for twin, one in response.twins.items()}
    return json.dumps([READINGS.dump_python(response.readings), arrays, twins])


def _from_text(text: str) -> Response:
    readings, lists, texts = json.loads(text)
    arrays = {name: np.array(values) for name, values in lists.items()}
    twins = {Twin(name): _from_text(one) for name, one in texts.items()}
    return Response(READINGS.validate_python(readings), **arrays, twins=twins)


@contextmanager
def open_journal(path: Path | None) -> Iterator[sqlite3.Connection]:
    """Open the journal of solves at this path, or else a temporary one.

    The caller removes the file, once the result is in place.
    """
    try:
        try:
            journal = _connect(path)
        except sqlite3.DatabaseError as error:
            if isinstance(error, sqlite3.OperationalError) or path is None:
                raise
            path.unlink()  # damaged by a power cut; it held only what can be solved again
            journal = _connect(path)
        with closing(journal):
            yield journal
    except sqlite3.OperationalError as error:
        if "locked" in str(error):
            raise AnalysisError("another sweep is writing to this folder. Give another --out.", str(path)) from None
        raise InputError(f"cannot be written ({error}). Give another --out.", str(path)) from None


@contextmanager
def open_solver(
    journal: Path | None = None, jobs: int | None = None, scheduler: str | None = None, at_first_here: bool = False
) -> Iterator[JournalledSolver]:
    """Start the workers, or join a cluster, with a journal at this path or else a temporary one."""
    with open_journal(journal) as opened, open_pool(jobs, scheduler, at_first_here) as pool:
        yield JournalledSolver(pool, opened)


def _connect(path: Path | None) -> sqlite3.Connection:
    journal = sqlite3.connect(path or "", isolation_level=None, timeout=1)
    try:
        journal.executescript(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; BEGIN EXCLUSIVE;"
            "CREATE TABLE IF NOT EXISTS solves (digest TEXT PRIMARY KEY, response TEXT); COMMIT;"
        )
    except sqlite3.Error:
        journal.close()
        raise
    return journal
