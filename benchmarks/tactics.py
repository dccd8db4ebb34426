"""Nodes and seconds of the native solver at each consistency level, and with each of its additions switched off."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import partial
from importlib import import_module
from multiprocessing.pool import ThreadPool
from typing import Any
from unittest.mock import patch

from benchmarks import contenders
from benchmarks.contenders import Instance
from benchmarks.lines import duration, markdown_head, markdown_row
from benchmarks.measuring import Contender, Measurement, Stopwatch, Values, measure
from benchmarks.options import emit, new_parser, preamble, selected, source_of
from benchmarks.plans import Plan
from movcsp.settings import CONSISTENCIES

# The plain levels finish only on small instances, and the additions show only on large ones.
_FOR_LEVELS = ("mesh-8", "assignment-5", "assignment-10", "knapsack-4D-20", "packing-100-500")
_FOR_ADDITIONS = (
    *("tasks-81", "tasks-291", "mesh-60", "dense-60", "links-40", "phased-1000", "carbon-18", "tasks-81-rules"),
    *("packing-100-300", "assignment-15", "knapsack-2D-100", "knapsack-3D-30", "quadratic-10"),
)
# Additions that have a size in place of a switch, and the size that turns each off.
_TURNED_DOWN: dict[str, dict[str, Any]] = {"general": {}, "timed": {"elimination": 0, "case_arcs": 10**9, "lanes": 1}}


def main(argv: Sequence[str] | None = None) -> int:
    parser = new_parser("python -m benchmarks.tactics", __doc__)
    parser.add_argument("--seconds", type=float, default=5, metavar="S", help="time limit of each run (default: 5)")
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
            settings = dict((_levels if name in _FOR_LEVELS else _additions)(instance, arguments.seconds))
            for setting, run in zip(settings, pool.imap(measure, settings.values()), strict=True):
                if run.finished and known is None:
                    known = list(run.points)
                verdicts.append("" if not run.finished else "the same" if list(run.points) == known else "DIFFERS")
                emit(markdown_row([name, setting, f"{run.nodes:,}", duration(run), verdicts[-1]]), arguments.output)
    return int("DIFFERS" in verdicts)


def _levels(instance: Instance, seconds: float) -> Iterator[tuple[str, Contender]]:
    for level in CONSISTENCIES:
        yield level, partial(contenders.native, instance, time_limit=seconds, consistency=level)


def _additions(instance: Instance, seconds: float) -> Iterator[tuple[str, Contender]]:
    yield "auto", partial(contenders.native, instance, time_limit=seconds)
    engine = "timed" if isinstance(instance, Plan) else "general"
    switches = {switch.name: False for switch in fields(_tactics_of(engine)) if switch.default is True}
    for name, off in (switches | _TURNED_DOWN[engine]).items():
        yield f"without {name.replace('_', ' ')}", partial(_native_with, engine, {name: off}, instance, seconds)


def _tactics_of(engine: str) -> Any:
    return import_module(f"movcsp.{engine}.tactics").Tactics


def _native_with(
    engine: str, tactics: dict[str, Any], instance: Instance, seconds: float, watch: Stopwatch
) -> Measurement:
    """Tactics are no public option, so the engine is replaced, in this process alone, by one that has them set."""
    module, entry = import_module(f"movcsp.{engine}.engine"), f"solve_{engine}"
    with patch.object(module, entry, partial(getattr(module, entry), tactics=_tactics_of(engine)(**tactics))):
        return contenders.native(instance, watch, time_limit=seconds)


if __name__ == "__main__":
    sys.exit(main())
