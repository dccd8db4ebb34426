"""`movcsp prepare`: every kernel compiled ahead, for an image or a CI cache."""

from argparse import Namespace
from multiprocessing import get_context
from signal import SIG_IGN, SIGINT, signal
from time import perf_counter

from movcsp.adapters.cli import console
from movcsp.adapters.cli.interrupts import Interrupts
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.text import printable
from movcsp.adapters.warm_up import SAMPLES, solve_sample
from movcsp.errors import MovcspError
from movcsp.runtime.kernel_cache import cache_folder
from movcsp.runtime.settings import Settings

_MOST_PROCESSES = 4  # each takes about half a gigabyte


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    if (folder := cache_folder()) is None:
        raise MovcspError("There is no folder to keep kernels in.", remedy="Set NUMBA_CACHE_DIR to one you can write.")
    started, processes = perf_counter(), min(Settings().threads, _MOST_PROCESSES)
    with get_context("spawn").Pool(processes, signal, (SIGINT, SIG_IGN)) as pool:
        for done, name in enumerate(pool.imap_unordered(solve_sample, SAMPLES), 1):
            console.tell(f"[{done}/{len(SAMPLES)}] {name}")
    console.show(f"The kernels are in {printable(folder)}. ({perf_counter() - started:.0f} s)\n")
    return Exit.DELIVERED
