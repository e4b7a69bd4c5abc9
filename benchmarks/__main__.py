"""Prints the table of docs/performance.md. Name parts to run only those: solving, waiting, sweeping, page, counting."""

import compileall
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

# One thread for each solver. The libraries read these as they load.
THREADS = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NGS_NUM_THREADS", "RAYON_NUM_THREADS"]
os.environ.update(dict.fromkeys(THREADS, "1"))

compileall.compile_dir(Path(__file__).parents[1] / "fatigue_fe", quiet=1)  # as pip has done for the peers

print("| What | Measured | Target | Met |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    for part in sys.argv[1:] or ("solving", "waiting", "sweeping", "page", "counting"):
        for row in import_module(f"benchmarks.{part}").rows(Path(folder)):
            met = {None: "", True: "yes", False: "**no**"}[row.met]
            print(f"| {row.what} | {row.measured} | {row.target} | {met} |", flush=True)
