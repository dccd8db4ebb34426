"""Seeded plan networks with enough tasks to have structure, and their fronts by scheduling every choice of options."""

import math
import random
from itertools import combinations, product

import numpy as np

from movcsp.network.builder import NetworkBuilder
from tests.core.enumeration import pareto


def random_plan(seed, *, tasks=9, costs=None, plain=False, cost_scale=1, time_scale=1):
    """Phases of meshed tasks, side by side or in a row. Unless `plain`, with other links, rules, limits and windows."""
    rng = random.Random(seed)
    costs = costs or (1 if plain else rng.choice([1, 1, 2, 3]))
    is_limited = not plain and costs > 1 and rng.random() < 0.4
    names = ["time", *(f"cost{j}" for j in range(costs))]
    limit = {names.pop(): rng.randint(9, 14) * tasks * cost_scale} if is_limited else {}
    builder = NetworkBuilder(names, limits=limit)
    horizon = (12 * tasks + 10) * time_scale

    def scaled(number, scale):
        return number * scale + (rng.randint(0, 2) if scale > 1 else 0)

    sizes = [rng.choice([1, 2, 2, 2, 3]) for _ in range(tasks)]
    for task, size in enumerate(sizes):
        durations = sorted((scaled(rng.randint(0, 8), time_scale) for _ in range(size)), reverse=True)
        amounts = [[scaled(rng.randint(0, 20), cost_scale) for _ in range(costs)] for _ in range(size)]
        amounts = [[0, *amount] for amount in (sorted(amounts) if rng.random() < 0.9 else amounts)]
        earliest = rng.choice([0] * 9 + [6 * time_scale])
        latest = horizon if plain or rng.random() < 0.93 else rng.randint(8, 25) * time_scale
        builder.timed_variable(f"t{task}", amounts, durations=durations, earliest=earliest, latest=latest)

    kinds = ["FS"] if plain or rng.random() < 0.5 else ["FS", "FS", "SS", "FF", "SF"]
    cut = rng.choice([tasks, tasks // 2, tasks - 2])
    for x, y in combinations(range(tasks), 2):
        if (x < cut) == (y < cut) and rng.random() < (0.45 if y - x > 1 else 0.2):
            builder.link(x, y, kind=rng.choice(kinds), lag=rng.choice([0, 0, 0, 0, 2, -1]) * time_scale)
    if rng.random() < 0.7:
        for x, y in product(range(cut), range(cut, tasks)):
            builder.link(x, y)
    if not plain:
        _add_rules(builder, rng, sizes, costs, cost_scale, time_scale)
    deadline = horizon if rng.random() < 0.8 else rng.randint(15, 30) * time_scale
    end = builder.timed_variable("end", [[0] * (1 + costs)], durations=[0], latest=deadline, hidden=True)
    builder.end(end, [1] + [0] * costs)
    for task in range(tasks):
        builder.link(task, end)
    return builder.build()


def _add_rules(builder, rng, sizes, costs, cost_scale, time_scale):
    for _ in range(rng.choice([0, 0, 1, 3])):
        x, y = rng.sample(range(len(sizes)), 2)
        amounts = [0, 0, 0, 5 * cost_scale, math.inf]
        table = [[[0] + [rng.choice(amounts)] * costs for _ in range(sizes[y])] for _ in range(sizes[x])]
        builder.table(x, y, table)
    for _ in range(rng.choice([0, 0, 0, 2])):
        builder.no_overlap(*rng.sample(range(len(sizes)), 2))
    if rng.random() < 0.2:
        x, y = sorted(rng.sample(range(len(sizes)), 2))
        builder.link(y, x, kind="SS", lag=-rng.randint(4, 14) * time_scale)


def tied_phases(seed, phases=3):
    """Phases in a row, each a bridge that no merge removes, with rules, a count and a crew across them."""
    rng = random.Random(seed)
    builder = NetworkBuilder(["time", "cost"], limits={"count": rng.randint(1, 3)})
    counted = rng.choice([[], range(4, 8), rng.sample(range(4 * phases), 4)])
    tasks = range(4 * phases)
    for task in tasks:
        durations = sorted(rng.sample(range(1, 9), 3), reverse=True)
        amounts = [[0, amount, int(task in counted and amount > 8)] for amount in sorted(rng.sample(range(20), 3))]
        builder.timed_variable(f"t{task}", amounts, durations=durations, latest=200)
    end = builder.timed_variable("end", [[0, 0, 0]], durations=[0], latest=200, hidden=True)
    builder.end(end, [1, 0, 0])
    for first in tasks[::4]:
        following = [first + 4, first + 5] if first + 4 in tasks else [end]
        for x, y in [(0, 2), (0, 3), (1, 3)]:
            builder.link(first + x, first + y)
        for x, y in product([first + 2, first + 3], following):
            builder.link(x, y)
    for _ in range(rng.randint(1, 3)):
        table = [[[0, rng.choice([0, 0, 4, math.inf]), 0] for _ in range(3)] for _ in range(3)]
        builder.table(*rng.sample(tasks, 2), table)
    builder.no_overlap(0, tasks[-1])
    return builder.build()


def earliest_starts(network, options, orders):
    """Push starts until every link holds; None if one leaves its window."""
    timings = [variable.timing for variable in network.variables]
    lengths = [timing.durations[option] for timing, option in zip(timings, options, strict=True)]
    starts = [timing.earliest for timing in timings]
    links = [*network.links, *((x, y, "FS", 0) for x, y in orders)]
    gaps = [(x, y, lag + (kind[0] == "F") * lengths[x] - (kind[1] == "F") * lengths[y]) for x, y, kind, lag in links]
    for _ in range(len(starts) + 1):
        before = list(starts)
        for x, y, gap in gaps:
            starts[y] = max(starts[y], starts[x] + gap)
        if starts == before:
            return starts if all(s <= t.latest for s, t in zip(starts, timings, strict=True)) else None
    return None


def schedules(network):
    """(options, cost vector) of the earliest schedule of every feasible choice of options and of orders."""
    for options in product(*(range(len(variable.costs)) for variable in network.variables)):
        for orders in product(*(((x, y), (y, x)) for x, y in network.no_overlaps)):
            starts = earliest_starts(network, options, orders)
            if starts is not None and (cost := network.cost(options, starts)) is not None:
                yield options, cost


def efficient_choices(network):
    """{options: cost} of the efficient choices."""
    reached = {}
    for options, cost in schedules(network):
        cost = cost[: network.objective_count]
        reached[options] = min(reached.get(options, cost), cost)
    front = set(pareto(reached.values()))
    return {options: cost for options, cost in reached.items() if cost in front}


def checked_points(network, outcome):
    """The outcome's sorted costs, once each is seen to be what its solution costs."""
    costs, options, starts = (np.asarray(part).tolist() for part in outcome.solutions)
    for cost, chosen, times in zip(costs, options, starts, strict=True):
        assert network.cost(chosen, times)[: network.objective_count] == tuple(cost)
    return sorted(map(tuple, costs))
