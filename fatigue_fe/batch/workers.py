"""Solving in other processes, so that a crash or a hang in gmsh costs one solve.

The standard library's pools cannot stop one hung task, and run the caller's script again in every worker.
"""

import io
import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO

from fatigue_fe.batch.jobs import Outcome, SolveRequest, do_job
from fatigue_fe.inputs.errors import AnalysisError, InputError

TIME_LIMIT = 300.0  # seconds for one solve
MAX_JOBS = 256
STARTING = 2.0  # s of solving, after which two workers have won back the time that they take to start
SERVE = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); import fatigue_fe.batch.jobs as j; j.serve()"
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class WorkerLostError(AnalysisError):
    """The error of a worker that crashed or hung."""


class WorkerPool:
    """Worker processes, which are started as they are needed.

    Each calling thread has one to itself.
    """

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: dict[subprocess.Popen[bytes], IO[bytes]] = {}  # each with the file of its error output
        self._lock = threading.Lock()
        self._closed = False

    def solve(self, job: SolveRequest) -> Outcome:
        """Solve one job in a worker, which is killed if it takes longer than `TIME_LIMIT`."""
        with self._lock:
            if self._closed:
                return WorkerLostError("the study was stopped.")
            worker = self._idle.pop() if self._idle else self._start()
        assert worker.stdin and worker.stdout
        alarm = threading.Timer(TIME_LIMIT, worker.kill)
        alarm.daemon = True
        alarm.start()
        try:
            pickle.dump(job, worker.stdin)
            worker.stdin.flush()
            outcome: Outcome = pickle.load(worker.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            last_error = self._stop(worker)
            alarm.finished.wait(0.1)
            if alarm.finished.is_set():
                return WorkerLostError(f"the solve hung, and was stopped after {TIME_LIMIT:g} s.")
            fault = f"the solver crashed (exit code {worker.returncode}{last_error})."
            return WorkerLostError(f"{fault} Try this case with `run`.")
        finally:
            alarm.cancel()
        self._idle.append(worker)
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in list(self._all):
            self._stop(worker)

    def _start(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-c", SERVE, json.dumps([str(folder) for folder in sys.path])]
        pipe, error_file = subprocess.PIPE, tempfile.TemporaryFile()  # noqa: SIM115 - closed as the worker stops
        worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=error_file, env=os.environ | ONE_THREAD)
        self._all[worker] = error_file
        return worker

    def _stop(self, worker: subprocess.Popen[bytes]) -> str:
        """Stop a worker, and give the last line of its error output, after a colon."""
        with suppress(subprocess.TimeoutExpired):
            worker.wait(0 if self._closed else 0.5)
        worker.kill()
        with suppress(OSError):
            worker.__exit__(None, None, None)
        with self._all.pop(worker, io.BytesIO()) as error_file:
            error_file.seek(0)
            last = error_file.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f": {last[:200]}" if last else ""


@dataclass(frozen=True)
class SolveQueue:
    """A way to submit solves, and the number of them that can run at once."""

    submit: Callable[[SolveRequest], "Future[Outcome]"]
    size: int


_CLUSTER_WORKERS = WorkerPool()  # used in a Dask worker; its processes end with that worker


def _solve_on_cluster(job: SolveRequest) -> Outcome:
    return _CLUSTER_WORKERS.solve(job)


@contextmanager
def open_pool(
    jobs: int | None = None, scheduler: str | None = None, at_first_here: bool = False
) -> Iterator[SolveQueue]:
    """Open a queue of solves on so many local workers, or on the Dask cluster at `scheduler`.

    By default there is a worker for each core. With `at_first_here`, this process does the solves itself for as long as
    the workers would take to start, so a small job needs none.
    """
    if scheduler is not None:
        with _cluster_pool(scheduler) as pool:
            yield pool
        return
    if jobs is None:
        jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    elif not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"--jobs is {jobs}. Give 1 to {MAX_JOBS}, or leave it out to use all cores.")
    workers, threads = WorkerPool(), ThreadPoolExecutor(jobs)
    seconds_left = STARTING if at_first_here else 0.0

    def submit(job: SolveRequest) -> "Future[Outcome]":
        nonlocal seconds_left
        if seconds_left <= 0:
            return threads.submit(workers.solve, job)
        done, start = Future[Outcome](), time.thread_time()
        done.set_result(do_job(job))
        seconds_left -= time.thread_time() - start
        return done

    try:
        yield SolveQueue(submit, jobs)
    finally:
        workers.close()
        threads.shutdown(cancel_futures=True)


@contextmanager
def _cluster_pool(address: str) -> Iterator[SolveQueue]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install distributed") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        message = f"--scheduler: no Dask scheduler answers at {address}. Check it, as tcp://HOST:PORT."
        raise InputError(message) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise AnalysisError(f"the Dask scheduler at {address} has no workers. Start some.") from None
        executor = client.get_executor(pure=False)
        yield SolveQueue(lambda job: executor.submit(_solve_on_cluster, job), max(1, sum(client.nthreads().values())))
