"""Seeded random networks, small enough to enumerate."""

import math
import random
from itertools import combinations

from movcsp.network.builder import NetworkBuilder


def random_network(
    seed, *, objectives=None, limits=None, variables=None, options=3, timed=False, hidden=True, hard=True, scale=1
):
    """What is None is drawn. `hard` allows forbidden tuples and reachable tops; costs go up to about 9 * `scale`."""
    rng = random.Random(seed)
    objectives = rng.randint(1, 4) if objectives is None else objectives
    limits = rng.choice([0, 0, 1, 2]) * hard if limits is None else limits
    count = rng.randint(1, 4 if timed else 6) if variables is None else variables
    largest = rng.choice([1, 3, 9])
    density = rng.choice([0, 0.2, 0.5] if timed else [0.2, 0.5, 1])
    forbidden = rng.choice([0, 0.1, 0.25]) * hard
    size = objectives + limits

    def vector(risk=0.0):
        costs = [rng.randint(0, largest) * scale - rng.randint(0, min(scale - 1, 2)) for _ in range(size)]
        costs = [max(cost, 0) for cost in costs]
        if rng.random() < risk:
            costs[rng.randrange(size)] = math.inf
        return costs

    def reachable():
        typical = (1 + count + density * count * (count - 1) / 2) * largest / 2 + 6 * timed
        return min(int(typical * rng.uniform(0.8, 1.8) * scale) + 1, 2**60 - 1)

    builder = NetworkBuilder(
        [f"objective{j}" for j in range(objectives)],
        top=[reachable() if (hard and rng.random() < 0.3) or scale > 2**50 else None for _ in range(objectives)],
        limits={f"limit{j}": reachable() for j in range(limits)},
    )
    builder.constant(vector())
    sizes = [max(rng.randint(1, options), rng.randint(1, options)) for _ in range(count)]
    tasks = []
    for x in range(count):
        costs = [vector(forbidden / 4) for _ in range(sizes[x])]
        is_hidden = hidden and rng.random() < 0.2
        if timed and (x == 0 or rng.random() < 0.85):
            earliest = rng.choice([0, 0, 0, 1, 2, -1])
            durations = [rng.randint(-2 if is_hidden else 0, 3) for _ in costs]
            window = {"earliest": earliest, "latest": earliest + rng.choice([0, 2, 4, 5, 5, 6])}
            tasks.append(builder.timed_variable(f"x{x}", costs, durations=durations, hidden=is_hidden, **window))
        else:
            builder.variable(f"x{x}", costs, hidden=is_hidden)
    for x, y in combinations(range(count), 2):
        if rng.random() < density:
            builder.table(x, y, [[vector(forbidden) for _ in range(sizes[y])] for _ in range(sizes[x])])
    if timed:
        _add_timing(builder, rng, tasks, size, scale)
    return builder.build()


def _add_timing(builder, rng, tasks, size, scale):
    kinds = rng.choice([["FS"], ["FS", "SS", "FF", "SF"]])
    crowding = rng.choice([0, 0, 0.4])
    for x, y in combinations(rng.sample(tasks, len(tasks)), 2):
        for chance in (0.45, 0.08):
            if rng.random() < chance:
                builder.link(x, y, kind=rng.choice(kinds), lag=rng.choice([0, 0, 0, 1, 2, -1, -2]))
        if rng.random() < 0.12:
            builder.link(y, x, kind=rng.choice(kinds), lag=rng.randint(-6, -1))
        if rng.random() < crowding:
            builder.no_overlap(x, y)
    if rng.random() < 0.9:
        end = builder.timed_variable("end", [[0] * size], durations=[0], latest=rng.randint(4, 9), hidden=True)
        builder.end(end, [scale * rng.choice([1, 1, 2] if j == 0 else [0, 0, 0, 1]) for j in range(size)])
        for x in tasks:
            if rng.random() < 0.9:
                builder.link(x, end)
        if rng.random() < 0.1:
            builder.link(end, rng.choice(tasks), kind="SS", lag=-rng.randint(2, 6))
