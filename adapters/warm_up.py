"""Small problems that between them call every kernel, with every type of argument that it can get."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from movcsp.dsl import Model, Project, all_different, lookup
from movcsp.dsl.solving.solvers import NativeSolver
from movcsp.general.tactics import GeneralTactics
from movcsp.psac import Workbench
from movcsp.scheduling.resources.tactics import ResourceTactics
from movcsp.scheduling.tactics import SchedulingTactics

_LARGE = 10**10  # a unit of cost that takes the kernels for 64 bits
_LINKS = (0, 2), (0, 3), (1, 3), (2, 4), (3, 4), (3, 5), (1, 5)  # which no merge in series or in parallel removes


def solve_sample(name: str) -> str:
    """Solve one of `SAMPLES`, and give back its name."""
    SAMPLES[name]()
    return name


def _assignment(objectives: int, largest: int) -> Model:
    model, random = Model(), Random(0)
    places = model.vars("place", 5, range(5))
    model.require(all_different(places))
    model.require(sum(model.vars("spare", 30, range(2))) <= 30)  # long enough to be checked by a kernel
    for number in range(objectives):
        model.minimize(f"cost {number}", sum(lookup(random.sample(range(largest), 5), place) for place in places))
    return model


def _project(largest: int = 100) -> Project:
    project, random = Project(), Random(0)
    for number in range(9):
        durations, costs = sorted(random.sample(range(1, 9), 3)), sorted(random.sample(range(largest), 3))[::-1]
        rows = zip(durations, costs, (4, 3, 2), strict=True)
        project.task(number, [{"duration": duration, "cost": cost, "crew": crew} for duration, cost, crew in rows])
    for before, after in [*_LINKS, (6, 7), (6, 8)]:
        project.link(before, after)
    return project


def _solve(model: Model, **tactics: Any) -> None:
    for point in model.solve(solver=NativeSolver(tactics), workers=1)[:1]:
        _ = point.schedule  # which is worked out on first use


def _general(objectives: int, largest: int) -> None:
    for has_diagrams in True, False:
        _solve(_assignment(objectives, largest), general=GeneralTactics(diagrams=has_diagrams))


def _projects() -> None:
    for largest in 100, _LARGE:
        _solve(_project(largest))
    project = _project()
    project.minimize("crew", project.total("crew"))
    _solve(project)
    _solve(_project(), scheduling=SchedulingTactics(elimination=0))


def _crews() -> None:
    project = _project()
    project.require(project.peak("crew") <= 6)
    idle = ResourceTactics(relaxation=False, local_search=False, labels=False, learning=False)
    for tactics in replace(idle, learning=True), replace(idle, labels=True):
        _solve(project, resources=tactics)
    project.solve(solver=NativeSolver({"resources": replace(idle, local_search=True)}), workers=1, time_limit=0.2)


def _named_levels() -> None:
    model = _assignment(2, 100)
    model.solve(consistency="edac")
    bench = Workbench(model.compile())
    bench.project("place[0]", 0, "place[1]")
    bench.extend("place[0]", 0, "place[1]")
    bench.project_unary("place[0]")
    bench.binary("place[0]", "place[1]")
    bench.enforce("ac")


SAMPLES: dict[str, Callable[[], None]] = {
    "plans with crews": _crews,
    "plans": _projects,
    "the named consistency levels": _named_levels,
    "models of one objective": partial(_general, 1, 100),
    "models of two objectives": partial(_general, 2, 100),
    "models of more objectives": partial(_general, 3, 100),
    "models with large costs": partial(_general, 2, _LARGE),
}
