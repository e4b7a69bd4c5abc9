"""`make laws`: the laws on many cases. The arguments are their number and the first seed."""

import os
import secrets
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.laws.checking import ENOUGH_CASES, MOST_SKIPPED, check_laws
from tests.laws.laws import LAWS

if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else secrets.randbelow(10**8)
    print(f"{count} cases from seed {first}. Repeat one with: make laws CASES=1 SEED=...", flush=True)
    held, seconds, skipped, broken = Counter(), Counter(), 0, 0
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(check_laws, range(first, first + count)):
            held.update(outcome.held)
            seconds.update(outcome.seconds)
            skipped += outcome.too_close
            broken += len(outcome.broken)
            for fault in outcome.broken:
                print(fault, flush=True)
    for law in LAWS:
        print(f"{held[law.__name__]:6} {law.__name__}, in {seconds[law.__name__]:.0f} s")
    print(f"{held.total()} checks held, and {broken} did not. {skipped} cases were too close to a limit to tell.")
    has_idle_law = count >= ENOUGH_CASES and len(held) < len(LAWS)
    sys.exit(broken > 0 or has_idle_law or skipped > max(MOST_SKIPPED * count, 1))
