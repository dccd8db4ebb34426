"""Plans with renewable resources: from the folder of public data, or generated in its likeness."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING

from benchmarks import generators
from benchmarks.contenders import Instance
from benchmarks.instances import InstanceSource
from benchmarks.plans import BenchmarkLink, BenchmarkPlan
from benchmarks.problems import Points, read_front

if TYPE_CHECKING:
    from movcsp.dsl import Model

Cases = Iterator[tuple[str, Instance, Points | None]]  # a name, an instance, and its front or the best one known

_TRADES = ("Carpenters", "Fitters", "Labourers")


@dataclass(frozen=True)
class CommandLine:
    """A file, as `movcsp solve` reads it with these options."""

    path: Path
    options: tuple[str, ...]

    def model(self) -> "Model":
        from movcsp.adapters.cli.arguments import parse
        from movcsp.adapters.cli.loading import load

        return load(parse(["solve", str(self.path), *self.options])).model


def small_plans(source: InstanceSource) -> Cases:
    if source.folder:
        yield from _listed(source.folder / "cases" / "crews")
        return
    for tasks in (12, 20, 30):
        yield f"crews-{tasks}", with_crews(generators.mesh(tasks, source.seed), source.seed), None


def psplib(source: InstanceSource) -> Cases:
    if source.folder:
        yield from _listed(source.folder / "data" / "psplib")
        return
    for tasks, strength in [*product((16, 20), (0.25, 0.5, 1.0)), (30, 0.5), (30, 1.0)]:
        yield f"j{tasks}-strength-{strength:g}", multi_mode(tasks, strength, source.seed), None


def large_plans(source: InstanceSource) -> Cases:
    if source.folder:
        yield from _listed(source.folder / "cases" / "large-crews")
        return
    for tasks in (81, 291):
        yield f"tasks-{tasks}-crews", with_crews(generators.construction(tasks, source.seed), source.seed), None


def with_crews(plan: BenchmarkPlan, seed: int, tightness: float = 1) -> BenchmarkPlan:
    """Each task needs one trade, and more of it the faster it goes. With a `tightness` of 0 no capacity can bind."""
    random = Random(seed)
    options = []
    for task in plan.options:
        trade, work = random.choice(_TRADES), random.randint(2, 5) * max(duration for duration, *_ in task)
        crews = [-(-work // duration) if duration else 0 for duration, *_ in task]
        options.append(
            [(*option, *(crew * (name == trade) for name in _TRADES)) for option, crew in zip(task, crews, strict=True)]
        )
    ample = sum(max(max(option[2:]) for option in task) for task in options)
    capacity = round(10 / tightness) if tightness else ample
    return replace(plan, options=options, further=_TRADES, capacities=dict.fromkeys(_TRADES, capacity))


def multi_mode(tasks: int, strength: float, seed: int) -> BenchmarkPlan:
    """Three modes a task, two renewable resources and two stocks, whose use is the cost, as in PSPLIB.

    A `strength` of 0 leaves room for the largest task alone, and 1 for about three.
    """
    random = Random(f"{tasks} {strength} {seed}")
    options: list[list[tuple[int, ...]]] = []
    for _ in range(tasks):
        durations = sorted(random.randint(1, 10) for _ in range(3))
        uses = [sorted((random.randint(1, 10) for _ in range(3)), reverse=True) for _ in range(4)]
        options.append([(time, a + b, *crews, a, b) for time, *crews, a, b in zip(durations, *uses, strict=True)])
    links = [
        BenchmarkLink(before, after)
        for after in range(3, tasks)
        for before in sorted(random.sample(range(max(after - 9, 0), after), random.choice([1, 1, 2, 3])))
    ]
    stocks = {name: sum(task[0][k] + task[-1][k] for task in options) // 2 for k, name in ((4, "N1"), (5, "N2"))}
    capacities = dict.fromkeys(("R1", "R2"), round(10 + 20 * strength))
    return BenchmarkPlan(options, links, (*capacities, *stocks), capacities=capacities, stocks=stocks)


def _listed(folder: Path) -> Cases:
    for case in json.loads((folder / "cases.json").read_text(encoding="utf-8")):
        pairs = list(pairwise(case.get("args", [])))[::2]
        options = tuple(word for pair in pairs if pair[0] in ("--capacity", "--minimize") for word in pair)
        front = read_front(folder / case["best"]) if "best" in case else list(map(tuple, case["front"]))
        yield Path(case["file"]).stem, CommandLine(folder / case["file"], options), front
