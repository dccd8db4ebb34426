"""The oracle: fronts by trying every assignment on `Network.cost`, and plain checks of an engine's outcome."""

from dataclasses import replace
from functools import lru_cache
from itertools import product


def every_option(network):
    return product(*(range(len(variable.costs)) for variable in network.variables))


def timetables(network, options):
    """Every tuple of starts that keeps the links, no-overlaps and capacities, those with the earliest end first."""
    end = network.end.variable if network.end else None
    order = sorted(range(len(network.variables)), key=lambda x: x != end)
    starts = {}

    def time(x, side):
        return starts[x] + (network.variables[x].timing.durations[options[x]] if side == "F" else 0)

    def fits(new):
        for x, y, kind, lag in network.links:
            if new in (x, y) and x in starts and y in starts and time(y, kind[1]) < time(x, kind[0]) + lag:
                return False
        for x, y in network.no_overlaps:
            if x in starts and y in starts and time(x, "F") > starts[y] and time(y, "F") > starts[x]:
                return False
        for _, capacity, users, uses in network.resources:
            placed = [(starts[x], time(x, "F"), u[options[x]]) for x, u in zip(users, uses, strict=True) if x in starts]
            for moment in range(starts[new], time(new, "F")) if new in users else ():
                if sum(use for start, finish, use in placed if start <= moment < finish) > capacity:
                    return False
        return True

    def grow():
        if len(starts) == len(order):
            yield tuple(starts[x] for x in range(len(order)))
            return
        x = order[len(starts)]
        timing = network.variables[x].timing
        for starts[x] in range(timing.earliest, timing.latest + 1) if timing else [0]:
            if fits(x):
                yield from grow()
        starts.pop(x, None)

    return grow()


@lru_cache(maxsize=256)
def feasible(network):
    """The objectives' costs of each feasible choice of options, with the end as early as it can be."""
    costs = {}
    for options in every_option(network):
        starts = next(timetables(network, options), None)
        if starts is not None and (cost := replace(network, resources=()).cost(options, starts)) is not None:
            costs[options] = cost[: network.objective_count]
    return costs


def at_or_below(u, v):
    return all(a <= b for a, b in zip(u, v, strict=True))


def pareto(vectors):
    kept = []
    for vector in sorted(set(map(tuple, vectors))):
        if not any(at_or_below(other, vector) for other in kept):
            kept.append(vector)
    return kept


def true_front(network):
    """The sorted non-dominated cost vectors."""
    return pareto(feasible(network).values())


def visible(network, options):
    return tuple(option for option, variable in zip(options, network.variables, strict=True) if not variable.hidden)


def efficient_solutions(network):
    """The sorted pairs (costs, options of the variables that are not hidden) of all efficient solutions."""
    costs = feasible(network)
    front = set(pareto(costs.values()))
    return sorted({(cost, visible(network, options)) for options, cost in costs.items() if cost in front})


def check_outcome(network, outcome, *, all_solutions=False, known=()):
    """Assert all that `Outcome` promises, of a complete or a stopped search."""
    costs, options, starts = (part.tolist() for part in outcome.solutions)
    found, known = list(map(tuple, costs)), [tuple(map(int, row)) for row in known]
    for cost, chosen, times in zip(found, options, starts, strict=True):
        actual = network.cost(chosen, times)
        assert actual is not None, f"{chosen} at {times} is not feasible"
        assert actual[: network.objective_count] == cost
    assert sorted(set(found)) == pareto(found)
    solutions = sorted(zip(found, (visible(network, chosen) for chosen in options), strict=True))
    assert len(set(solutions if all_solutions else found)) == len(found)
    if outcome.bound is not None:
        cover = [*outcome.bound.tolist(), *found, *known]
        assert all(any(at_or_below(row, point) for row in cover) for point in true_front(network))
    elif all_solutions:
        assert solutions == efficient_solutions(network)
    else:
        assert pareto(found + known) == true_front(network)
