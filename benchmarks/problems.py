"""Classic multi-objective problems: their data, their models in the DSL, and readers for the published instances."""

import re
from dataclasses import dataclass
from itertools import chain, combinations, islice, permutations
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from movcsp.dsl import Model

Matrix = list[list[int]]
Points = list[tuple[int, ...]]


@dataclass(frozen=True)
class Packing:
    """Choose items for their profits, at most one of each group."""

    profits: Matrix  # [objective][item]
    groups: Matrix

    def model(self) -> "Model":
        model, chosen = _selection(self.profits)
        for group in self.groups:
            model.require(sum(chosen[item] for item in group) <= 1)
        return model


@dataclass(frozen=True)
class Knapsack:
    profits: Matrix  # [objective][item]
    weights: list[int]
    capacity: int

    def model(self) -> "Model":
        model, chosen = _selection(self.profits)
        model.require(sum(weight * item for weight, item in zip(self.weights, chosen, strict=True)) <= self.capacity)
        return model


@dataclass(frozen=True)
class Assignment:
    costs: list[Matrix]  # [objective][agent][job]

    def model(self) -> "Model":
        from movcsp.dsl import lookup

        model, jobs = _permutation(len(self.costs[0]))
        for number, costs in enumerate(self.costs, 1):
            model.minimize(f"cost{number}", sum(lookup(row, job) for row, job in zip(costs, jobs, strict=True)))
        return model


@dataclass(frozen=True)
class QuadraticAssignment:
    """Give each facility a site, so that flows travel short distances. Both kinds of matrix are symmetric."""

    flows: list[Matrix]  # [objective][facility][facility]
    distances: Matrix

    def model(self) -> "Model":
        from movcsp.dsl import lookup

        model, sites = _permutation(len(self.distances))
        pairs = list(combinations(range(len(sites)), 2))
        apart = {(a, b): lookup(self.distances, sites[a], sites[b]) for a, b in pairs}
        for number, flow in enumerate(self.flows, 1):
            model.minimize(f"travel{number}", sum(flow[a][b] * apart[a, b] for a, b in pairs))
        return model

    def enumerated_front(self) -> Points:
        """From every permutation, for two objectives."""
        import numpy as np

        size, distances = len(self.distances), np.array(self.distances)
        sites = np.fromiter(chain.from_iterable(permutations(range(size))), np.int8).reshape(-1, size)
        first, second = (np.zeros(len(sites), np.int64) for _ in self.flows)
        for a, b in combinations(range(size), 2):
            apart = distances[sites[:, a], sites[:, b]]
            first += self.flows[0][a][b] * apart
            second += self.flows[1][a][b] * apart
        return efficient(list(zip(first.tolist(), second.tolist(), strict=True)))


def efficient(points: Points) -> Points:
    kept: Points = []
    for point in sorted(points):
        if not kept or point[1] < kept[-1][1]:
            kept.append(point)
    return kept


def _selection(profits: Matrix) -> tuple["Model", list[Any]]:
    from movcsp.dsl import Model

    model = Model()
    chosen = [model.var(f"item{item}", range(2)) for item in range(len(profits[0]))]
    for number, row in enumerate(profits, 1):
        model.maximize(f"profit{number}", sum(profit * item for profit, item in zip(row, chosen, strict=True)))
    return model, chosen


def _permutation(size: int) -> tuple["Model", list[Any]]:
    from movcsp.dsl import Model, all_different

    model = Model()
    places = [model.var(f"place{index}", range(size)) for index in range(size)]
    model.require(all_different(places))
    return model, places


def read_packing(path: Path) -> tuple[Packing, Points]:
    """An instance of vOptLib, with the front in the `.01` file beside it."""
    numbers = iter(_integers(path))
    group_count, item_count = islice(numbers, 2)
    profits = [list(islice(numbers, item_count)) for _ in range(2)]
    groups = [[item - 1 for item in islice(numbers, next(numbers))] for _ in range(group_count)]
    return Packing(profits, groups), read_front(path.with_suffix(".01"))


def read_assignment(path: Path) -> tuple[Assignment, Points]:
    """An instance of Kirlik and Sayın, with the front in the `EffSet_` file beside it."""
    numbers = iter(_integers(path))
    objectives, size = islice(numbers, 2)
    costs = [[list(islice(numbers, size)) for _ in range(size)] for _ in range(objectives)]
    return Assignment(costs), read_front(path.with_name(f"EffSet_{path.stem}.txt"))


def read_knapsack(path: Path) -> tuple[Knapsack, Points]:
    """An instance of mobkp-instances, which ends with its front."""
    numbers = iter(_integers(path))
    item_count, objectives, capacity = islice(numbers, 3)
    items = [list(islice(numbers, 1 + objectives)) for _ in range(item_count)]
    weights, *profits = map(list, zip(*items, strict=True))
    front = sorted(tuple(islice(numbers, objectives)) for _ in range(next(numbers)))
    return Knapsack(profits, weights, capacity), front


def read_front(path: Path) -> Points:
    """One point a line, in whole numbers that may be written as 12.000."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return sorted(tuple(int(float(word)) for word in line.split()) for line in lines if line.strip())


def _integers(path: Path) -> list[int]:
    return [int(word) for word in re.findall(r"-?\d+", path.read_text(encoding="utf-8"))]
