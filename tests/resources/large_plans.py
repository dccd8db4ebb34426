"""Seeded networks with resources, too large to enumerate."""

import math
import random
from dataclasses import replace

from movcsp import NetworkBuilder
from movcsp.network import Resource


def large_plan(seed, tasks=60, unit=1):
    """A plan with every feature at once, built around a schedule so that it is feasible. Times are in `unit`s."""
    rng = random.Random(seed)
    horizon, capacities = 20 * unit * tasks, [9, 12]
    durations = [sorted(rng.sample(range(unit, 12 * unit), 3), reverse=True) for _ in range(tasks)]
    stocks = [[rng.randint(0, 5) for _ in range(3)] for _ in range(tasks)]
    builder = NetworkBuilder(["time", "cost", "peak"], limits={"stock": sum(stock[1] for stock in stocks)})
    uses = [{}, {}]
    starts = [0]  # of the schedule: one task after another, each in its middle option
    for task in range(tasks):
        costs = [
            [0, cost, 0, stock] for cost, stock in zip(sorted(rng.sample(range(99), 3)), stocks[task], strict=True)
        ]
        earliest, latest = starts[task] // 3 * (rng.random() < 0.1), starts[task] if rng.random() < 0.1 else horizon
        builder.timed_variable(f"t{task}", costs, durations=durations[task], earliest=earliest, latest=latest)
        starts.append(starts[task] + durations[task][1])
        for used in rng.sample(uses, rng.choice([1, 1, 2])):
            used[task] = tuple(sorted(rng.randint(1, 6) for _ in range(3)))
        for other in rng.sample(range(max(task - 8, 0), task), min(task, rng.choice([1, 2]))):
            builder.link(other, task, kind=rng.choice(["FS", "FS", "SS", "FF", "SF"]), lag=rng.choice([0, 0, -unit]))
            if rng.random() < 0.1:
                builder.link(task, other, kind="SS", lag=starts[other] - starts[task])
    for _ in range(tasks // 6):
        x, y = rng.sample(range(tasks), 2)
        table = [[[0, rng.choice([0, 0, 20, math.inf]), 0, 0] for _ in range(3)] for _ in range(3)]
        table[1][1] = [0] * 4
        builder.table(x, y, table)
        builder.no_overlap(*rng.sample(range(tasks), 2))
    pause = builder.timed_variable("break", [[0] * 4], durations=[9 * unit], earliest=30 * unit, latest=30 * unit)
    peak = builder.timed_variable("peak", [[0, 0, p, 0] for p in range(13)], durations=[horizon] * 13, latest=0)
    uses[0][pause], uses[1][peak] = (3,), tuple(range(12, -1, -1))
    end = builder.timed_variable("end", [[0] * 4], durations=[0], latest=horizon, hidden=True)
    builder.end(end, [1, 0, 0, 0])
    for task in range(tasks):
        builder.link(task, end)
    resources = (Resource(f"r{r}", capacities[r], tuple(used), tuple(used.values())) for r, used in enumerate(uses))
    return replace(builder.build(), resources=tuple(resources))
