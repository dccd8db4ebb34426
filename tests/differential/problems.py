"""Random problems in the shapes that the solver has special ways for, which random expression trees seldom take."""

import random
from dataclasses import replace
from fractions import Fraction

from benchmarks import generators
from benchmarks.plans import BenchmarkLink, BenchmarkPlan
from movcsp.dsl import Model, all_different, lookup, maximum, minimum
from tests.core.networks import random_network


def network(seed):
    return random_network(seed, timed=seed % 2 == 1, scale=random.Random(seed).choice([1, 1, 1, 1000, 2**50]))


def classic(seed):
    """A small packing, knapsack or assignment, of up to four objectives."""
    rng = random.Random(seed)
    objectives = rng.randint(2, 4)
    return rng.choice(
        [
            lambda: generators.packing(rng.randint(4, 9), rng.randint(2, 10), seed, largest_group=rng.randint(2, 4)),
            lambda: generators.knapsack(rng.randint(2, 8), seed, objectives),
            lambda: generators.assignment(rng.randint(2, 4), seed, objectives),
            lambda: generators.quadratic_assignment(rng.randint(3, 4), seed, min(objectives, 3)),
        ]
    )().model()


def tabulated(seed, large=None):
    """Sums and bottlenecks of tables on a sparse graph, under limits, in numbers that are very large or very fine."""
    rng = random.Random(seed)
    model, size = Model(), rng.randint(2, 3)
    variables = list(model.vars("x", rng.randint(3, 8 - size), range(size)))
    scales = [(1, 0), (1, 0), (10 ** (8 + seed % 8), 3), (Fraction(1, 10**6), 0), (Fraction(1, 7), 2)]
    unit, jitter = (large, 3) if large else rng.choice(scales)
    pairs = [rng.sample(variables, 2) for _ in range(rng.randint(0, len(variables)))]

    def row():
        return [rng.randint(-2, 9) * unit + rng.randint(0, jitter) for _ in range(size)]

    def terms():
        return [lookup(row(), x) for x in variables] + [lookup([row() for _ in range(size)], *xy) for xy in pairs]

    for number in range(rng.randint(1, 4)):
        rng.choice([model.minimize, model.maximize])(f"goal{number}", rng.choice([sum, sum, maximum, minimum])(terms()))
    for _ in range(rng.choice([0, 1, 2])):
        model.require(sum(terms()) <= rng.randint(2, 4) * (len(variables) + len(pairs)) * unit)
    if rng.random() < 0.3:
        model.require(all_different(rng.sample(variables, size)))
    return model


def small_plan(seed):
    rng = random.Random(seed)
    return _project(rng, rng.randint(4, 8), most_options=2 if rng.random() < 0.5 else 3)


def large_plan(seed):
    """Too large to enumerate, and large enough for reductions, phases and branching."""
    rng = random.Random(seed)
    return _project(rng, rng.randint(10, 18), most_options=3)


def _project(rng, tasks, most_options):
    shape = rng.choice([generators.mesh, generators.dense, generators.construction, generators.links, _phased])
    has_emissions = tasks <= 11 and rng.random() < 0.25
    links = shape(tasks, rng.getrandbits(32)).links
    if rng.random() < 0.3:
        links = [
            BenchmarkLink(a, b, rng.choice(["FS", "FS", "SS", "FF", "SF"]), rng.randint(-3, 3)) for a, b, _, _ in links
        ]

    def options():
        count, longest, dearest = rng.randint(1, most_options), rng.choice([3, 9]), rng.choice([3, 40])
        durations = sorted(rng.randint(0, longest) for _ in range(count))
        costs = sorted((rng.randint(0, dearest) for _ in range(count)), reverse=rng.random() < 0.9)
        return [(*option, *[rng.randint(0, 5)] * has_emissions) for option in zip(durations, costs, strict=True)]

    plan = BenchmarkPlan([options() for _ in range(tasks)], links, ("CO2",) * has_emissions)
    if rng.random() < 0.35:
        plan = generators.with_rules(plan, rng.randint(1, 3), rng.getrandbits(32))
    if rng.random() < 0.15:
        plan = replace(plan.in_finer_unit(480), links=[link._replace(lag=link.lag * 479) for link in links])
    project = plan.model()
    if rng.random() < 0.2:
        typical = sum(cost for options in plan.options for _, cost, *_ in options[:1])
        project.require(project.total("cost") <= typical * rng.randint(6, 10) // 10)
    if tasks > 8 and rng.random() < 0.2:
        project.no_overlap(rng.sample(project.tasks, rng.randint(2, 3)))
    if tasks > 8 and rng.random() < 0.2:
        project.require(rng.choice(project.tasks).start >= rng.randint(1, 12))
    return project


def _phased(tasks, seed):
    return generators.phased(tasks, seed, phase=6)
