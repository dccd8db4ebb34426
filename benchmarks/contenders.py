"""What is timed. Each runs in a new process, and imports only the solver that it needs."""

import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from statistics import median_low
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import TYPE_CHECKING, Any, Protocol

from benchmarks.measuring import Measurement, Stopwatch
from benchmarks.plans import BenchmarkPlan
from benchmarks.problems import QuadraticAssignment, efficient

if TYPE_CHECKING:
    from movcsp import Front
    from movcsp.dsl import Model

_WARM_UP = 1.0  # seconds
_REPEAT_UNDER = 1.0  # seconds; a shorter run is made three times, and the median counts


class Instance(Protocol):
    def model(self) -> "Model": ...


@dataclass(frozen=True)
class File:
    path: Path

    def model(self) -> "Model":
        from movcsp import adapters

        return (adapters.read_networks if self.path.suffix in (".wcsp", ".cfn") else adapters.read_plan)(self.path)


def native(instance: Instance, watch: Stopwatch, *, time_limit: float, workers: int = 1, **options: Any) -> Measurement:
    """The time is `stats.seconds`: compiling the model and solving it. Each run has a model of its own."""

    def solve(limit: float) -> Measurement:
        return _of_front(instance.model().solve(time_limit=limit, workers=workers, **options))

    solve(min(_WARM_UP, time_limit))
    return _typical(lambda: solve(time_limit))


def cpsat(instance: Instance, watch: Stopwatch) -> Measurement:
    from movcsp.adapters import CpSat

    model, solver = instance.model(), CpSat(first_pass=False)
    watch.start()
    return _of_front(model.solve(solver=solver, workers=1, on_point=lambda point: watch.found(point.values)))


def highs(plan: BenchmarkPlan, watch: Stopwatch) -> Measurement:
    from benchmarks.highs import sweep

    watch.start()
    points: list[tuple[int, ...]] = []
    for point in sweep(plan):
        watch.found(point)
        points.append(point)
    return Measurement(watch.seconds, efficient(points))


def highs_by_phases(plan: BenchmarkPlan, watch: Stopwatch) -> Measurement:
    from benchmarks.highs import front_by_phases

    watch.start()
    points = front_by_phases(plan)
    return Measurement(watch.seconds, points)


def enumeration(problem: QuadraticAssignment, watch: Stopwatch) -> Measurement:
    points = problem.enumerated_front()
    return Measurement(watch.seconds, points)


def toulbar2(file: File, watch: Stopwatch) -> Measurement:
    import pytoulbar2  # type: ignore[import-untyped]

    network = pytoulbar2.CFN()
    network.Read(str(file.path))
    watch.start()
    _, cost, _ = network.Solve()
    return Measurement(watch.seconds, [(Fraction(f"{cost:.12g}"),)])


def reading(plan: BenchmarkPlan, suffix: str, watch: Stopwatch) -> Measurement:
    import pandas as pd

    from movcsp.adapters import read_plan

    with TemporaryDirectory() as folder:
        path = Path(folder, "plan.csv")
        plan.write(path)
        if suffix == ".xlsx":
            pd.read_csv(path).to_excel(path.with_suffix(suffix), index=False)
        read_plan(path.with_suffix(suffix))
        return _typical(lambda: _timed(lambda: read_plan(path.with_suffix(suffix))))


def compiling(instance: Instance, watch: Stopwatch) -> Measurement:
    instance.model().compile()
    return _typical(lambda: _timed(lambda: instance.model().compile()))


def command(arguments: list[str], watch: Stopwatch, *, first: bool) -> Measurement:
    """A whole `movcsp` command; the `first` one starts with no compiled kernels."""
    program = [sys.executable, "-c", "import sys; from movcsp.adapters.cli import main; sys.exit(main())", *arguments]
    with TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache} if first else None

        def run() -> Measurement:
            return _timed(lambda: subprocess.run(program, env=environment, capture_output=True, check=True))

        opening = run()
        return opening if first else _median([run() for _ in range(3)])


def _of_front(front: "Front") -> Measurement:
    points, signs = [point.values for point in front], [objective.sign for objective in front.objectives]
    return Measurement(front.stats.seconds, points, front.status != "partial", front.stats.nodes, front.gap, signs)


def _timed(work: Callable[[], object]) -> Measurement:
    started = perf_counter()
    work()
    return Measurement(perf_counter() - started)


def _typical(run: Callable[[], Measurement]) -> Measurement:
    first = run()
    return _median([first, run(), run()]) if first.seconds < _REPEAT_UNDER else first


def _median(runs: list[Measurement]) -> Measurement:
    middle = median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)
