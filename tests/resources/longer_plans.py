"""Seeded networks of six or more tasks that label setting takes, and their fronts by trying all orders and options."""

import math
import random
from dataclasses import replace
from itertools import combinations

from movcsp import NetworkBuilder
from movcsp.network import Resource
from tests.core.enumeration import pareto


def longer_plan(seed, tasks):
    """Crews or machines, with stocks, lags, windows, rules, pairs, breaks, peaks, a daily cost, or no end at all."""
    rng = random.Random(f"longer {seed}")

    def sometimes(chance):
        return rng.random() < chance

    unit, money = rng.choice([1, 1, 1, 3]), rng.choice([1, 1, 977, 10**13 + 1])
    is_shop, has_end = sometimes(0.25), sometimes(0.9)
    capacities = [1] * rng.randint(2, 3) if is_shop else [rng.randint(2, 9) for _ in range(rng.randint(1, 2))]
    peaks = [] if is_shop else [r for r in range(len(capacities)) if sometimes(0.2)]
    stocks = {f"stock {k}": rng.randint(2 * tasks, 3 * tasks) for k in range(rng.choice([0, 0, 1, 2]))}
    extras = len(peaks) or (not has_end or sometimes(0.15))
    builder = NetworkBuilder(["time", "cost", *(f"more {k}" for k in range(extras))], limits=stocks)
    horizon = unit * rng.choice([2 * tasks, 3 * tasks, 7 * tasks]) + rng.randrange(unit)
    zero = [0] * (2 + extras + len(stocks))
    uses, sizes = [{} for _ in capacities], [rng.choice([1, 2, 2, 2, 3]) for _ in range(tasks)]
    for task, size in enumerate(sizes):
        durations = sorted((unit * rng.choice([0, *[1, 2, 3, 4, 5] * 3]) for _ in range(size)), reverse=True)
        costs = [
            [0, cost * money + rng.randrange(money), *(rng.randint(0, 4) * (not peaks) for _ in range(extras))]
            + [rng.randint(0, 5) for _ in stocks]
            for cost in sorted(rng.sample(range(12), size))
        ]
        earliest = unit * rng.randint(1, 6) * sometimes(0.1)
        latest = earliest + unit * rng.randint(0, 9) if sometimes(0.08) else horizon
        builder.timed_variable(f"t{task}", costs, durations=durations, earliest=earliest, latest=latest)
        machines = [rng.randrange(len(capacities)) for _ in range(size)]
        for r, capacity in enumerate(capacities):
            uses[r][task] = tuple(int(r == machine) if is_shop else rng.randint(0, capacity) for machine in machines)
    kinds = rng.choice([["FS"], ["FS"], ["FS", "FS", "SS"], ["FS", "SS", "FF", "SF"]])
    for x, y in combinations(range(tasks), 2):
        if sometimes(1.7 / tasks):
            kind = rng.choice(kinds)
            lag = {"FS": rng.choice([0, 0, 0, 0, 0, 0, 2, -1]), "SS": rng.randint(0, 3), "FF": 4, "SF": 5}[kind]
            builder.link(x, y, kind=kind, lag=unit * lag)
    forbidden = [0, math.inf, *zero[2:]]
    if sometimes(0.15):
        sizes.append(2)
        builder.variable("switch", [zero, [0, 3 * money, *zero[2:]]])
    for x, y in rng.sample(list(combinations(range(len(sizes)), 2)), rng.choice([0, 0, 1, 3])):
        builder.table(x, y, [[forbidden if sometimes(0.2) else zero for _ in range(sizes[y])] for _ in range(sizes[x])])
    for pair in rng.sample(list(combinations(range(tasks), 2)), rng.choice([0, 0, 0, 3])):
        builder.no_overlap(*pair)
    for k in range(rng.choice([0, 0, 0, 1, 2])):
        start, length = unit * rng.randint(0, 4 * tasks), unit * rng.randint(1, 4)
        x = builder.timed_variable(f"break {k}", [zero], durations=[length], earliest=start, latest=start, hidden=True)
        uses[0][x] = (rng.randint(1, capacities[0]),)
    for k, r in enumerate(peaks):
        amounts = range(capacities[r] + 1)
        column = 1 if sometimes(0.2) else 2 + k
        costs = [[amount * (column == c) for c in range(len(zero))] for amount in amounts]
        durations = [rng.choice([horizon, 5 * unit, *[20 * tasks * unit] * 4])] * len(amounts)
        x = builder.timed_variable(f"peak {k}", costs, durations=durations, latest=0, hidden=True)
        uses[r][x] = tuple(capacities[r] - amount for amount in amounts)
    if has_end:
        end = builder.timed_variable("end", [zero], durations=[0], latest=horizon, hidden=True)
        builder.end(end, [int(sometimes(0.9)), money * sometimes(0.25), *zero[2:]])
        for task in range(tasks):
            if sometimes(0.95):
                builder.link(task, end, lag=unit * rng.choice([-2, 1]) * sometimes(0.05))
    resources = (
        Resource(f"r{r}", capacity, tuple(uses[r]), tuple(uses[r].values())) for r, capacity in enumerate(capacities)
    )
    return replace(builder.build(), resources=tuple(resources))


def front_of_all_orders(network):
    """The serial schedule generation scheme: in every order and option, each task takes the first gap that holds it."""
    timings = [variable.timing for variable in network.variables]
    windows = [(timing.earliest, timing.latest) if timing else (0, 0) for timing in timings]
    uses = [dict(zip(resource.users, resource.uses, strict=True)) for resource in network.resources]
    end = network.end.variable if network.end else None

    def fits(placed, x, option, start, finish):
        for pair in network.no_overlaps:
            for y in set(pair) - {x} if x in pair else ():
                if y in placed and placed[y][1] < finish and start < placed[y][2]:
                    return False
        for resource, used in zip(network.resources, uses, strict=True):
            others = [(s, f, used[y][o]) for y, (o, s, f) in placed.items() if y in used and s < finish and start < f]
            for moment in {max(start, s) for s, _, _ in others} | {start} if x in used and start < finish else ():
                if used[x][option] + sum(use for s, f, use in others if s <= moment < f) > resource.capacity:
                    return False
        return True

    def placements(placed, x):
        for option in range(len(network.variables[x].costs)):
            duration = timings[x].durations[option] if timings[x] else 0
            ready, latest = windows[x]
            for before, after, kind, lag in network.links:
                if after == x:
                    ready = max(ready, placed[before][1 + (kind[0] == "F")] + lag - duration * (kind[1] == "F"))
            for start in sorted({ready, *(finish for _, _, finish in placed.values())}):
                if ready <= start <= latest and fits(placed, x, option, start, start + duration):
                    yield option, start, start + duration
                    break

    before = [{link.before for link in network.links if link.after == x} for x in range(len(timings))]
    schedules = {frozenset()}
    for _ in timings:
        longer = set()
        for schedule in schedules:
            placed = dict(schedule)
            ready = [x for x in range(len(timings)) if x not in placed and x != end and before[x] <= placed.keys()]
            fixed = [x for x in ready if windows[x][0] == windows[x][1]]
            for x in fixed[:1] or ready or [end]:
                longer.update(schedule | {(x, placement)} for placement in placements(placed, x))
        schedules = longer
    rows = [list(zip(*(placement for _, placement in sorted(schedule)), strict=True)) for schedule in schedules]
    relaxed = replace(network, resources=(), links=())
    costs = (relaxed.cost(options, starts) for options, starts, _ in rows)
    return pareto(cost[: network.objective_count] for cost in costs if cost is not None)
