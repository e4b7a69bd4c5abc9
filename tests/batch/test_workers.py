import json
import random
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing

import psutil
import pytest
from distributed import Client, LocalCluster

import fatigue_fe
from fatigue_fe.batch import journal, workers
from fatigue_fe.progress import listener
from tests.support import DECK, PROGRAM, read_csv

# A worker whose solver misbehaves on one joint.
SABOTAGE = """
import os, time, fatigue_fe.assessment.stress.solve as solve
honest = solve.solve_outline
solve.solve_outline = lambda case, *rest: {} if case.misalignment.eccentricity == 2 else honest(case, *rest)
"""


@pytest.fixture
def shared_workers():
    """These tests start and end their own workers."""


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("os.abort()", "crashed"),
        ('(open(os.environ["HANGS"], "w"), time.sleep(600))', "hung"),
        ("[][1]", "IndexError: list index"),
        ("exit('no licence')", "no licence"),
    ],
)
def test_a_worker_that_crashes_or_hangs_costs_one_row(monkeypatch, tmp_path, fault, cause):
    monkeypatch.setattr(workers, "SERVE", SABOTAGE.format(fault) + workers.SERVE)
    monkeypatch.setenv("HANGS", str(hangs := tmp_path / "hangs"))

    class Alarm(threading.Timer):
        """It rings when the worker says that it hangs, and never by the clock."""

        def run(self):
            while not self.finished.wait(0.02):
                if hangs.exists():
                    hangs.unlink()
                    self.function()
                    self.finished.set()

    monkeypatch.setattr(threading, "Timer", Alarm)
    result = fatigue_fe.sweep(DECK, vary={"eccentricity": [1, 2, 3, 0], "angle": [0]}, jobs=1)
    assert (result.failed, result.invalid, result.failed_rows[0].row) == (1, 0, 2)
    assert cause in result.failed_rows[0].cause


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes(tmp_path, stop):
    command = [PROGRAM, "sweep", DECK, "--vary=angle=0:0.4:120", "--exact", "--json", "--out", tmp_path]
    kept = tmp_path / ".sweep-journal"
    with psutil.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as first:
        while not kept.exists() or kept.stat().st_size < 20_000:
            assert first.poll() is None
            time.sleep(0.02)
        children = first.children()
        first.send_signal(stop)
        assert "Traceback" not in first.communicate()[1]
    while any(child.is_running() and child.status() != psutil.STATUS_ZOMBIE for child in children):
        time.sleep(0.05)
    assert not (tmp_path / "table.csv").exists()
    with closing(sqlite3.connect(kept)) as stored:
        (done,) = stored.execute("SELECT count(*) FROM solves").fetchone()
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert 0 < done == 120 - result["solves"]
    assert [float(row["misalignment.angle"]) for row in read_csv(tmp_path / "table.csv")] == pytest.approx(
        [0.4 * n / 119 for n in range(120)]
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["result.json", "table.csv"]


@pytest.mark.parametrize(("change", "solves"), [("nothing", 1), ("class", 1), ("bead", 3), ("product", 3)])
def test_a_kept_solve_is_used_only_for_the_same_joint_and_product(tmp_path, monkeypatch, change, solves):
    def interrupt(stage, done, total):
        if done == 2:
            raise KeyboardInterrupt

    options = {"vary": {"angle": [0, 1, 2]}, "jobs": 1, "out": tmp_path}
    token = listener.set(interrupt)
    with pytest.raises(KeyboardInterrupt):
        fatigue_fe.sweep(DECK, **options)
    listener.reset(token)
    if change == "product":
        monkeypatch.setattr("fatigue_fe.batch.jobs.product_fingerprint", lambda: "later")
    values = {"class": {"fatigue.fat": 90}, "bead": {"joint.cap.height": 2}}.get(change)
    assert fatigue_fe.sweep(DECK, **options, set=values).solves == solves


def test_a_damaged_journal_is_started_afresh(tmp_path):
    (tmp_path / "journal").write_bytes(b"half a file" * 100)
    with journal.open_journal(tmp_path / "journal") as opened:
        assert opened.execute("SELECT count(*) FROM solves").fetchone() == (0,)


@pytest.mark.slow
def test_a_dask_cluster_survives_a_killed_worker(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=0, **options) as cluster, Client(cluster, set_as_default=False) as client:
        start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host=127.0.0.1"]
        start += [
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
            f"--local-directory={tmp_path}",
        ]
        pool = [subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(2)]
        token = listener.set(lambda stage, done, total: pool[0].kill() if done == 10 else None)
        try:
            client.wait_for_workers(2, timeout=60)
            result = fatigue_fe.sweep(
                DECK, vary={"angle": "0:1:40"}, exact=True, jobs=3, scheduler=cluster.scheduler_address
            )
            assert [worker.poll() for worker in pool] == [-signal.SIGKILL, None]
        finally:
            listener.reset(token)
            for worker in pool:
                worker.kill()
                worker.wait()
    assert (result.count, result.failed) == (40, 0)
    assert "--jobs is not used" in result.warnings[0]
    assert result.worst.cycles == pytest.approx(fatigue_fe.run(DECK, set={"misalignment.angle": 1}).life.cycles)


# Dies without warning at the so-manieth solve that it records or file that it moves or removes.
DYING = """
import itertools, os, pathlib, signal, sys
from fatigue_fe.batch.journal import JournalledSolver
from fatigue_fe.cli.main import main
steps = itertools.count()
def mortal(step):
    def call(*arguments, **options):
        if next(steps) == int(sys.argv[1]):
            os.kill(os.getpid(), signal.SIGKILL)
        return step(*arguments, **options)
    return call
JournalledSolver._record = mortal(JournalledSolver._record)
os.replace, pathlib.Path.unlink = mortal(os.replace), mortal(pathlib.Path.unlink)
sys.exit(main(sys.argv[2:]))
"""


@pytest.mark.slow
def test_a_sweep_that_is_killed_at_any_moment_resumes_to_the_same_table(tmp_path):
    vary, folder = {"angle": "0:0.4:4"}, tmp_path / "killed"
    fatigue_fe.sweep(DECK, vary=vary, out=tmp_path / "whole", jobs=1)
    draw = random.Random(0)
    for moment in [draw.randrange(4), *draw.sample(range(4, 11), 4)]:  # four solves, and then the publishing
        fatigue_fe.run(DECK, out=folder)
        command = [sys.executable, "-c", DYING, str(moment), "sweep", DECK, "--vary=angle=0:0.4:4", "--jobs=1"]
        assert subprocess.run([*command, "--out", folder]).returncode == -signal.SIGKILL
        assert fatigue_fe.sweep(DECK, vary=vary, out=folder, jobs=1).solves == max(0, 4 - moment)
        assert (folder / "table.csv").read_bytes() == (tmp_path / "whole/table.csv").read_bytes()
        assert sorted(path.name for path in folder.iterdir() if not path.name.startswith(("run", "sweep"))) == [
            "result.json",
            "table.csv",
        ]
