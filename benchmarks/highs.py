"""The MILP peer: an ε-constraint loop over the deadline, with HiGHS at zero gap."""

import math
from collections.abc import Iterator
from functools import reduce

import highspy

from benchmarks.plans import BenchmarkPlan
from benchmarks.problems import Points, efficient


def sweep(plan: BenchmarkPlan) -> Iterator[tuple[int, int]]:
    """The cheapest plan for ever shorter deadlines. Each new deadline is just under the last plan's true length."""
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    durations = [[option[0] for option in options] for options in plan.options]
    step = math.gcd(*(duration for row in durations for duration in row), *(link.lag for link in plan.links)) or 1
    extras = [[option[1] - min(other[1] for other in options) for option in options] for options in plan.options]
    cost_unit = math.gcd(*(extra for row in extras for extra in row)) or 1

    chosen = [[highs.addBinary(obj=extra // cost_unit) for extra in row] for row in extras]
    starts = [highs.addVariable() for _ in chosen]
    finishes = [
        start + highs.qsum(duration // step * x for duration, x in zip(row, choice, strict=True))
        for start, row, choice in zip(starts, durations, chosen, strict=True)
    ]
    end, times = highs.addVariable(), {"S": starts, "F": finishes}
    for choice in chosen:
        highs.addConstr(highs.qsum(choice) == 1)
    for before, after, kind, lag in plan.links:
        highs.addConstr(times[kind[1]][after] >= times[kind[0]][before] + lag // step)
    for task in set(range(len(chosen))) - {link.before for link in plan.links if link.kind[0] == "F" and link.lag >= 0}:
        highs.addConstr(end >= finishes[task])
    for task, options, other, allowed in plan.rules:
        highs.addConstr(highs.qsum(chosen[task][i] for i in options) <= highs.qsum(chosen[other][i] for i in allowed))

    while True:
        highs.run()
        if (status := highs.getModelStatus()) == highspy.HighsModelStatus.kInfeasible:
            return
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        values = highs.getSolution().col_value
        picks = [max(range(len(choice)), key=lambda option: values[choice[option].index]) for choice in chosen]
        taken = [options[pick] for options, pick in zip(plan.options, picks, strict=True)]
        time = _length(plan, [option[0] for option in taken])
        yield time, sum(option[1] for option in taken)
        if time == 0:
            return
        highs.changeColBounds(end.index, 0, time // step - 1)


def front_by_phases(plan: BenchmarkPlan) -> Points:
    """Each phase is solved alone. Their times add up, and so do their costs."""
    return reduce(_pareto_sum, (efficient(list(sweep(phase))) for phase in plan.phases()))


def _pareto_sum(first: Points, second: Points) -> Points:
    return efficient([(a[0] + b[0], a[1] + b[1]) for a in first for b in second])


def _length(plan: BenchmarkPlan, durations: list[int]) -> int:
    starts = [0] * len(durations)
    for before, after, kind, lag in sorted(plan.links, key=lambda link: link.after):
        ready = starts[before] + durations[before] * (kind[0] == "F") + lag
        starts[after] = max(starts[after], ready - durations[after] * (kind[1] == "F"))
    return max(map(sum, zip(starts, durations, strict=True)))
