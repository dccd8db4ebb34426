"""Nodes and seconds of the native solver at each consistency level, and with each of its additions switched off."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from multiprocessing.pool import ThreadPool
from typing import Any

from benchmarks import contenders
from benchmarks.contenders import Instance
from benchmarks.lines import duration, markdown_head, markdown_row
from benchmarks.measuring import Contender, Measurement, Values, measure
from benchmarks.options import emit, new_parser, preamble, selected, source_of
from benchmarks.plans import BenchmarkPlan
from movcsp.dsl.solving.solvers import NativeSolver
from movcsp.general.tactics import GeneralTactics
from movcsp.runtime.settings import CONSISTENCIES
from movcsp.scheduling.tactics import SchedulingTactics

# The plain levels finish only on small instances, and the additions show only on large ones.
_FOR_LEVELS = ("mesh-8", "assignment-10", "knapsack-4D-20")
# For each instance, the tactics that it weighs, and the value that turns each off.
_FOR_ADDITIONS: dict[str, dict[str, Any]] = {
    "tasks-291": {"merging": False, "elimination": 0},
    "links-40": {"merging": False},
    "phased-1000": {"subgraphs": False},
    "phased-400-rules": {"conditioning_arcs": 10**9},
    "carbon-40": {"scalarisations": 1},
    "packing-200-600": {"weighted_sums": False},
    "quadratic-10": {"cliques": False},
    "knapsack-400": {"limit_multipliers": False, "diagrams": False, "sectors": False},
    "islands-320": {"components": False},
    "packing-500": {"neighbourhoods": False},
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = new_parser("python -m benchmarks.tactics", __doc__)
    parser.add_argument("--seconds", type=float, default=30, metavar="S", help="limit of each run (default: 30)")
    arguments = parser.parse_args(argv)
    source = source_of(parser, arguments)
    names = selected(parser, arguments.only, [*_FOR_LEVELS, *_FOR_ADDITIONS])

    headings = ["Work", "Setting", "Nodes", "Seconds", "Front"]
    emit(f"{preamble(source, arguments.jobs)}\n{markdown_head(headings)}", arguments.output)
    verdicts = []
    with ThreadPool(max(arguments.jobs, 1)) as pool:
        for name in names:
            instance, published = source.load(name)
            known: Sequence[Values] | None = published
            if name in _FOR_LEVELS:
                settings = dict(_levels(instance, arguments.seconds))
            else:
                settings = dict(_additions(instance, _FOR_ADDITIONS[name], arguments.seconds))
            for setting, run in zip(settings, pool.imap(measure, settings.values()), strict=True):
                if run.finished and known is None:
                    known = list(run.points)
                verdicts.append(_verdict(run, known))
                emit(markdown_row([name, setting, f"{run.nodes:,}", duration(run), verdicts[-1]]), arguments.output)
    return int("DIFFERS" in verdicts)


def _verdict(run: Measurement, known: Sequence[Values] | None) -> str:
    if run.finished:
        return "the same" if list(run.points) == known else "DIFFERS"
    return f"gap {run.gap:.2%}"


def _levels(instance: Instance, seconds: float) -> Iterator[tuple[str, Contender]]:
    for level in CONSISTENCIES:
        yield level, partial(contenders.native, instance, time_limit=seconds, consistency=level)


def _additions(instance: Instance, switches: dict[str, Any], seconds: float) -> Iterator[tuple[str, Contender]]:
    yield "auto", partial(contenders.native, instance, time_limit=seconds)
    engine, tactics = (
        ("scheduling", SchedulingTactics) if isinstance(instance, BenchmarkPlan) else ("general", GeneralTactics)
    )
    for name, off in switches.items():
        solver = NativeSolver({engine: tactics(**{name: off})})
        yield (
            f"without {name.replace('_', ' ')}",
            partial(contenders.native, instance, time_limit=seconds, solver=solver),
        )


if __name__ == "__main__":
    sys.exit(main())
