"""Compare the native solver, CP-SAT and enumeration on random models, plans and formulas. Exits with 1 if any fails."""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from time import perf_counter

_REPORT_EVERY = 500


def main(argv=None):
    os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")  # as in the tests; Numba reads it on import
    from tests.differential.cases import KINDS, outcome_of

    parser = argparse.ArgumentParser(prog="python -m tests.differential", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, metavar="N", help="how many cases (default: 1000)")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="of the first case; the next has S + 1")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes (default: 1)")
    parser.add_argument("--verbose", action="store_true", help="print every seed, to find one that ends the process")
    parser.add_argument("--kind", action="append", default=[], choices=KINDS, help="may be repeated (default: all)")
    parser.add_argument("--refusals", action="store_true", help="print each formula that is refused")
    parser.add_argument("--seconds", type=float, default=60, metavar="S", help="for each solve (default: 60)")
    parser.add_argument(
        "--cpsat", type=float, default=1, metavar="SHARE", help="of the enumerated cases that CP-SAT gets (default: 1)"
    )
    arguments = parser.parse_args(argv)

    seeds, started = range(arguments.seed, arguments.seed + arguments.count), perf_counter()
    command = " ".join([parser.prog, *(f"--kind {kind}" for kind in arguments.kind), "--count 1"])
    cases, failed, refused, unfinished = Counter(), Counter(), Counter(), Counter()
    run = partial(outcome_of, kinds=arguments.kind, seconds=arguments.seconds, cpsat_share=arguments.cpsat)
    pool = ProcessPoolExecutor(arguments.jobs, get_context("spawn")) if arguments.jobs > 1 else None
    try:
        outcomes = (pool.map if pool else map)(run, seeds)
        for done, (seed, outcome) in enumerate(zip(seeds, outcomes, strict=True), 1):
            cases[outcome.kind] += 1
            unfinished[outcome.kind] += not outcome.is_finished
            if outcome.fault:
                failed[outcome.kind] += 1
                print(f"FAILED: {command} --seed {seed}\n{outcome.description}\n{outcome.fault}\n", flush=True)
            elif outcome.refusal:
                refused[outcome.kind] += 1
                if arguments.refusals:
                    print(f"REFUSED: {command} --seed {seed}\n{outcome.description}\n{outcome.refusal}\n", flush=True)
            if arguments.verbose or done % _REPORT_EVERY == 0 or done == len(seeds):
                counts = f"{failed.total()} failed, {refused.total()} refused, {unfinished.total()} unfinished"
                print(f"{done:,} cases up to seed {seed}, {counts}, {perf_counter() - started:.0f} s", flush=True)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    for kind, count in sorted(cases.items()):
        print(
            f"  {kind}: {count:,} cases, {failed[kind]} failed, {refused[kind]} refused, {unfinished[kind]} unfinished"
        )
    return int(failed.total() > 0)


if __name__ == "__main__":
    sys.exit(main())
