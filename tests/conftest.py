import os
from types import SimpleNamespace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from fatigue_fe.batch import workers
from fatigue_fe.cli.main import main
from tests.support import chromium

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def lasting_workers():
    pool = workers.WorkerPool()
    yield SimpleNamespace(solve=pool.solve, close=lambda: None)
    pool.close()


@pytest.fixture(autouse=True)
def shared_workers(lasting_workers, monkeypatch):
    """All tests use one set of real worker processes, since starting them takes longer than most sweeps."""
    monkeypatch.setattr(workers, "WorkerPool", lambda: lasting_workers)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the program in an empty folder, and returns its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield chromium(playwright)
