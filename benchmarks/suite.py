"""Every benchmark, with its target."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from benchmarks import contenders, crews, generators
from benchmarks.contenders import File
from benchmarks.instances import CLASSICS, CONSTRUCTION, REAL_NETWORKS, InstanceSource
from benchmarks.rows import Benchmark, Command, GapAtLimit, NearBest, Race, Scaling, TimeBudget

CLASSICS_TARGET, PSPLIB_TARGET = 30, 10  # for the geometric means

_EXAMPLE = Path(__file__).parents[1] / "examples" / "house.xlsx"
_MINUTES_IN_A_DAY = 480
_CPSAT = {"CP-SAT": contenders.cpsat}
_BOTH = {"HiGHS": contenders.highs, **_CPSAT}
_OPTIMA = {"cap131.wcsp": Fraction(7934385), "1aho.cfn": Fraction("-33.72992")}  # as toulbar2 publishes them


def suite(source: InstanceSource, effort: TimeBudget) -> list[Benchmark]:
    return [*_races(source), *_files(source), *_crews(source, effort), *_scalings(source, effort), *_others(source)]


def _races(source: InstanceSource) -> Iterator[Benchmark]:
    for name in CONSTRUCTION:
        yield Race(name, *source.load(name), _BOTH, target=300, aim=1000, megabytes=1000)
    for name in ("mesh-60", "mesh-100", "dense-60", "links-40"):
        yield Race(name, *source.load(name), _BOTH, target=20, aim=100)
    yield Race("phased-1000", *source.load("phased-1000"), {"HiGHS by phases": contenders.highs_by_phases}, target=20)
    yield Race("carbon-18", *source.load("carbon-18"), _CPSAT, target=30)
    yield Race("tasks-81-rules", *source.load("tasks-81-rules"), _CPSAT, target=10)
    yield Race("quadratic-10", *source.load("quadratic-10"), _CPSAT, target=30, referee=contenders.enumeration)
    for name in CLASSICS:
        # Each must only be no slower, but the mean needs ratios well above its own target.
        yield Race(name, *source.load(name), _CPSAT, target=1, aim=5 * CLASSICS_TARGET)


def _files(source: InstanceSource) -> Iterator[Benchmark]:
    if source.folder is not None:
        for name in REAL_NETWORKS:
            yield Race(name, *source.load(name), _BOTH, target=20, aim=100)
        workbook = File(source.folder / "cases" / "construction" / "81act.xlsx")
        yield Race("81act.xlsx", workbook, source.load("tasks-81")[1], megabytes=1000)
        for name, optimum in _OPTIMA.items():
            file = File(source.folder / "data" / "toulbar2" / name)
            yield Race(name, file, [(optimum,)], {"pytoulbar2": contenders.toulbar2})


def _crews(source: InstanceSource, effort: TimeBudget) -> Iterator[Benchmark]:
    for name, instance, front in crews.small_plans(source):
        yield Race(name, instance, front, _CPSAT, target=1, seconds=10)
    for name, instance, front in crews.psplib(source):
        yield Race(name, instance, front, _CPSAT, target=1, aim=5 * PSPLIB_TARGET, seconds=30)
    for name, instance, best in crews.large_plans(source):
        yield NearBest(name, instance, best)
    solve = partial(contenders.native, time_limit=effort.native_seconds)
    for name in ("tasks-291", "mesh-60"):
        plan = source.load(name)[0]
        ample = crews.with_crews(plan, source.seed, tightness=0)
        yield Scaling(f"{name}-ample-crews", partial(solve, ample), partial(solve, plan), "without", most=2, turns=3)


def _scalings(source: InstanceSource, effort: TimeBudget) -> Iterator[Benchmark]:
    solve = partial(contenders.native, time_limit=effort.native_seconds)
    for name in ("tasks-81", "mesh-60"):
        plan = source.load(name)[0]
        in_minutes, in_days = partial(solve, plan.in_finer_unit(_MINUTES_IN_A_DAY)), partial(solve, plan)
        yield Scaling(f"{name}-minutes", in_minutes, in_days, "in days", most=1.5, stretch=_MINUTES_IN_A_DAY, turns=5)
    one_worker = partial(solve, source.load("mesh-100")[0])
    two_workers = partial(one_worker, workers=2)
    yield Scaling("mesh-100-one-worker", one_worker, two_workers, "two workers", least=1.6, alone=True, turns=9)

    long, short = (generators.mesh(tasks, source.seed) for tasks in (10_000, 1000))
    for kind in ("csv", "xlsx"):
        runs = [partial(contenders.reading, plan, f".{kind}") for plan in (long, short)]
        yield Scaling(f"read-{kind}-10000", runs[0], runs[1], "1,000 rows", most=13, turns=3)
    runs = [partial(contenders.compiling, generators.knapsack(items, source.seed)) for items in (10_000, 1000)]
    yield Scaling("compile-sums-10000", runs[0], runs[1], "1,000 terms", most=13, turns=5)


def _others(source: InstanceSource) -> Iterator[Benchmark]:
    yield GapAtLimit("mesh-300", source.load("mesh-300")[0], target=0.005)
    yield GapAtLimit("dense-120", source.load("dense-120")[0], target=0.01)
    if source.folder is not None:
        roads = ["solve", str(source.folder / "data" / "schedules" / "roads-1193.xer"), "--workers", "1"]
        crashed = [*roads, "--crash-by", "20%", "--premium", "50%"]
        yield Command("roads-1193.xer", crashed, seconds=10)
        yield Command("roads-1193.xer-json", [*crashed, "--format", "json"], seconds=10)
    example = Command("example", ["solve", str(_EXAMPLE)], seconds=2.5)
    yield example
    yield replace(example, name="example-first-time", seconds=25, first=True)
