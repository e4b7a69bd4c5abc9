"""`make laws`: the laws on many cases. The arguments are their number and the first seed."""

import os
import secrets
import sys
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.laws.hearing import MOST_SKIPPED, hear

if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else secrets.randbelow(10**8)
    print(f"{count} cases from seed {first}. Repeat one with: make laws CASES=1 SEED=...", flush=True)
    held = skipped = broken = 0
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(hear, range(first, first + count)):
            held, skipped, broken = held + outcome.held, skipped + outcome.too_close, broken + len(outcome.broken)
            print(*outcome.broken, sep="\n", end="\n" * bool(outcome.broken), flush=True)
    print(f"{held} checks held, and {broken} did not. {skipped} cases were too close to a limit to tell.")
    sys.exit(broken > 0 or skipped > max(MOST_SKIPPED * count, 1))
