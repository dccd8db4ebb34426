"""Seeded networks with resources, small enough for `tests.core.enumeration`, and a driver for one method."""

import math
import pickle
import random
from dataclasses import replace
from itertools import combinations

import numpy as np

from movcsp import NetworkBuilder
from movcsp.network import Resource
from movcsp.pareto.search_region import SearchRegion
from movcsp.runtime.halting import new_signal
from movcsp.runtime.methods import Knowledge
from movcsp.runtime.run import Run


def random_crews(seed, *, plain=False):
    """Four or five tasks on one or two resources. A `plain` one has FS links, a cost and perhaps a stock.

    Others draw all link types, greatest lags, windows, rules, no-overlaps, a break in a capacity and a peak objective.
    """
    rng = random.Random(f"crews {seed}")

    def sometimes(chance):
        return rng.random() < chance and not plain

    tasks, has_peak, has_stock = rng.choice([4, 5]), sometimes(0.2), rng.random() < 0.3
    horizon = rng.choice([6, 8, 11])
    names = ["time", "cost", *["peak"] * has_peak]
    builder = NetworkBuilder(names, limits={"stock": rng.randint(5, 9)} if has_stock else {})
    capacities = [rng.randint(1, 5) for _ in range(rng.choice([1, 2]))]
    uses = [{} for _ in capacities]

    def vector(cost=0, peak=0, stock=0):
        return [0, cost, *[peak] * has_peak, *[stock] * has_stock]

    sizes = [rng.choice([1, 2, 2, 3] if tasks == 4 else [1, 2]) for _ in range(tasks)]
    for task, size in enumerate(sizes):
        durations = sorted((rng.choice([0, 1, 1, 2, 2, 3, 3, 4]) for _ in range(size)), reverse=True)
        costs = [vector(cost, stock=rng.randint(0, 3)) for cost in sorted(rng.sample(range(15), size))]
        earliest, latest = 2 * sometimes(0.1), rng.randint(2, 5) if sometimes(0.1) else horizon
        builder.timed_variable(f"t{task}", costs, durations=durations, earliest=earliest, latest=latest)
        for capacity, used in zip(capacities, uses, strict=True):
            if rng.random() < 0.85:
                used[task] = tuple(rng.randint(0, capacity + (rng.random() < 0.1)) for _ in range(size))
    for x, y in combinations(range(tasks), 2):
        if rng.random() < 0.25:
            kind = rng.choice(["SS", "FF", "SF"]) if sometimes(0.4) else "FS"
            builder.link(x, y, kind=kind, lag=rng.choice([-1, 1, 2]) if sometimes(0.3) else 0)
    if sometimes(0.15):
        builder.link(*sorted(rng.sample(range(tasks), 2), reverse=True), kind="SS", lag=-rng.randint(0, 4))
    if sometimes(0.25):
        x, y = rng.sample(range(tasks), 2)
        builder.table(
            x, y, [[vector(rng.choice([0, 0, 4, math.inf])) for _ in range(sizes[y])] for _ in range(sizes[x])]
        )
    if sometimes(0.2):
        for pair in combinations(rng.sample(range(tasks), rng.choice([2, 3])), 2):
            builder.no_overlap(*pair)
    if sometimes(0.2):
        start = rng.randint(0, 3)
        x = builder.timed_variable("break", [vector()], durations=[2], earliest=start, latest=start, hidden=True)
        uses[0][x] = (rng.randint(1, capacities[0]),)
    if has_peak:
        peaks = range(capacities[-1] + 1)
        costs, durations = [vector(peak=peak) for peak in peaks], [horizon] * len(peaks)
        x = builder.timed_variable("peak", costs, durations=durations, latest=0, hidden=True)
        uses[-1][x] = tuple(capacities[-1] - peak for peak in peaks)
    end = builder.timed_variable("end", [vector()], durations=[0], latest=horizon, hidden=True)
    builder.end(end, [1] + [0] * (len(vector()) - 1))
    for task in range(tasks):
        builder.link(task, end)
    resources = (
        Resource(f"r{number}", capacity, tuple(used), tuple(used.values()))
        for number, (capacity, used) in enumerate(zip(capacities, uses, strict=True))
    )
    return replace(builder.build(), resources=tuple(resources))


def run_alone(method, network, *, work=1000, turns=10_000, all_solutions=False, polls=None, pickled=False):
    """The outcome of giving one method all turns. It is partial, with the bound 0, if they or the polls run out."""
    run = Run(all_solutions, signal=new_signal(polls))
    visible = np.array([not variable.hidden for variable in network.variables])
    region = SearchRegion(run, network.top[: network.objective_count] - 1, visible)
    no_bound = np.zeros((1, network.objective_count), dtype=np.int64)
    for _ in range(turns):
        if region.is_over:
            break
        knowledge = Knowledge(region.solutions(), region.upper_bounds, no_bound, all_solutions)
        result = method.advance(knowledge, work, run.signal)
        region.add(*result.solutions)
        region.close(result.searched)
        region.nodes += result.nodes
        method = pickle.loads(pickle.dumps(method)) if pickled else method
    return region.outcome(method.name)
