"""Compare the native solver, CP-SAT and enumeration on random models and plans. Exits with 1 if any case fails."""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter

_REPORT_EVERY = 500


def main(argv=None):
    parser = argparse.ArgumentParser(prog="python -m tests.differential", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, metavar="N", help="how many cases (default: 1000)")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="of the first case; the next has S + 1")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes (default: 1)")
    parser.add_argument("--verbose", action="store_true", help="print every seed, to find one that ends the process")
    arguments = parser.parse_args(argv)

    os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")  # as in the tests; Numba reads it on import
    from tests.differential.cases import fault_of

    seeds, failures, started = range(arguments.seed, arguments.seed + arguments.count), 0, perf_counter()
    pool = ProcessPoolExecutor(arguments.jobs, get_context("spawn")) if arguments.jobs > 1 else None
    try:
        for done, (seed, fault) in enumerate(zip(seeds, (pool.map if pool else map)(fault_of, seeds), strict=True), 1):
            if fault:
                failures += 1
                print(f"FAILED: {parser.prog} --count 1 --seed {seed}\n{fault}\n", flush=True)
            if arguments.verbose or done % _REPORT_EVERY == 0 or done == len(seeds):
                print(
                    f"{done:,} cases up to seed {seed}, {failures} failed, {perf_counter() - started:.0f} s", flush=True
                )
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
