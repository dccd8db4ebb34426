"""Seeded instances of every kind that the benchmarks measure. Each has a `model()`."""

from dataclasses import replace
from itertools import combinations
from math import dist
from random import Random

from benchmarks.plans import BenchmarkLink, BenchmarkPlan, Rule
from benchmarks.problems import Assignment, Knapsack, Matrix, Packing, QuadraticAssignment

_FIRST_TASKS = 3  # of a mesh, which wait for nothing


def mesh(tasks: int, seed: int = 0) -> BenchmarkPlan:
    """A long, narrow network: each task follows one to three of the few before it."""
    random = Random(seed)
    return BenchmarkPlan(
        [_options(random) for _ in range(tasks)], _mesh_links(random, tasks, window=8 if tasks < 100 else 10)
    )


def dense(tasks: int, seed: int = 0) -> BenchmarkPlan:
    """Wide layers, each task following several of the layer before."""
    random = Random(seed)
    width, most = (15, 9) if tasks >= 100 else (min(10, max(2, tasks // 3)), 5)
    arcs = []
    for task in range(width, tasks):
        layer = range((task // width - 1) * width, task // width * width)
        arcs += [
            BenchmarkLink(before, task) for before in sorted(random.sample(layer, random.randint(2, min(most, width))))
        ]
    return BenchmarkPlan([_options(random) for _ in range(tasks)], arcs)


def links(tasks: int, seed: int = 0) -> BenchmarkPlan:
    """A mesh in which two links in five are of any type, with a lead or a lag."""
    random = Random(seed)
    arcs = [
        link._replace(kind=random.choice(["FS", "SS", "FF", "SF"]), lag=random.randint(-3, 9))
        if random.random() < 0.4
        else link
        for link in _mesh_links(random, tasks, window=6)
    ]
    return BenchmarkPlan([_options(random) for _ in range(tasks)], arcs)


def phased(tasks: int, seed: int = 0, phase: int = 40) -> BenchmarkPlan:
    """Meshes of short tasks, one after another, each closed by a milestone."""
    random = Random(seed)
    options: list[list[tuple[int, ...]]] = []
    arcs: list[BenchmarkLink] = []
    for first in range(0, tasks, phase):
        size = min(phase, tasks - first) - 1
        inner = _mesh_links(random, size, window=8)
        options += [_options(random, count=4, durations=(6, 16)) for _ in range(size)] + [[(0, 0)]]
        arcs += [BenchmarkLink(first - 1, first + task) for task in range(min(_FIRST_TASKS, size + 1)) if first]
        arcs += [BenchmarkLink(first + link.before, first + link.after) for link in inner]
        last_tasks = set(range(size)) - {link.before for link in inner}
        arcs += [BenchmarkLink(first + task, first + size) for task in sorted(last_tasks)]
    return BenchmarkPlan(options, arcs)


def carbon(tasks: int, seed: int = 0) -> BenchmarkPlan:
    """A mesh with emissions as a third objective, unrelated to the other two."""
    random = Random(seed)
    options = [[(*option, random.randint(10, 60)) for option in _options(random, count=4)] for _ in range(tasks)]
    return BenchmarkPlan(options, _mesh_links(random, tasks, window=6), further=("CO2",))


def construction(tasks: int, seed: int = 0) -> BenchmarkPlan:
    """Long chains side by side, which now and then fork or meet, as in the published construction projects."""
    random = Random(seed)
    width = min(tasks, 6 + tasks // 60)
    chain_ends, arcs = list(range(width)), []
    crossings = set(random.sample(range(width, tasks), min(16, (tasks - width) // 4)))
    for task in range(width, tasks):
        chain = task % width
        before = {chain_ends[chain]}
        if task in crossings:
            before.add(chain_ends[chain - 1 if chain else 1])
        arcs += [BenchmarkLink(other, task) for other in sorted(before)]
        chain_ends[chain] = task
    return BenchmarkPlan([_options(random, dearest_step=3200) for _ in range(tasks)], arcs)


def with_rules(plan: BenchmarkPlan, count: int = 5, seed: int = 0) -> BenchmarkPlan:
    """Add rules between tasks of the longest chain, whose options the front would otherwise run through together.

    In turn: two tasks cannot both be hurried, and two tasks cannot both be left slow.
    """
    chain = _longest_chain(plan)
    tasks = Random(seed).sample(chain, min(2 * count, len(chain)))
    rules = []
    for number, (task, other) in enumerate(zip(tasks[::2], tasks[1::2], strict=False)):
        (slow, fast), (other_slow, other_fast) = _halves(plan, task), _halves(plan, other)
        rules.append(Rule(task, slow, other, other_fast) if number % 2 else Rule(task, fast, other, other_slow))
    return replace(plan, rules=tuple(rules))


def packing(items: int, groups: int, seed: int = 0, largest_group: int = 2) -> Packing:
    random = Random(seed)
    conflicts = [random.sample(range(items), random.randint(2, largest_group)) for _ in range(groups)]
    return Packing(_matrix(random, 2, items, 100), conflicts)


def islands(items: int, seed: int = 0, island: int = 80) -> Packing:
    """Several packings that share no item."""
    parts = {first: packing(island, 4 * island, seed + first) for first in range(0, items, island)}
    profits = [[profit for part in parts.values() for profit in part.profits[row]] for row in range(2)]
    return Packing(profits, [[first + item for item in group] for first in parts for group in parts[first].groups])


def assignment(size: int, seed: int = 0, objectives: int = 3) -> Assignment:
    random = Random(seed)
    return Assignment([_matrix(random, size, size, 20) for _ in range(objectives)])


def knapsack(items: int, seed: int = 0, objectives: int = 2) -> Knapsack:
    weights, *profits = _matrix(Random(seed), 1 + objectives, items, 300)
    return Knapsack(profits, weights, sum(weights) // 2)


def quadratic_assignment(size: int, seed: int = 0, objectives: int = 2) -> QuadraticAssignment:
    """Sites scattered over a square, and uniform flows between all facilities."""
    random = Random(seed)
    sites = [(random.uniform(0, 100), random.uniform(0, 100)) for _ in range(size)]
    flows = [[[0] * size for _ in range(size)] for _ in range(objectives)]
    for flow in flows:
        for a, b in combinations(range(size), 2):
            flow[a][b] = flow[b][a] = random.randint(0, 100)
    return QuadraticAssignment(flows, [[round(dist(a, b)) for b in sites] for a in sites])


def _options(
    random: Random, count: int = 6, durations: tuple[int, int] = (15, 48), dearest_step: int = 6000
) -> list[tuple[int, ...]]:
    """Ever faster and dearer, by uneven steps, so that the trade-off is not convex."""
    duration, cost = random.randint(*durations), random.randrange(5000, 50001, 250)
    options: list[tuple[int, ...]] = []
    while len(options) < count and duration > 0:
        options.append((duration, cost))
        duration -= random.randint(1, 4)
        cost += random.randrange(200, dearest_step + 1, 50)
    return options


def _mesh_links(random: Random, tasks: int, window: int) -> list[BenchmarkLink]:
    return [
        BenchmarkLink(before, task)
        for task in range(_FIRST_TASKS, tasks)
        for before in sorted(random.sample(range(max(0, task - window), task), random.choice([1, 2, 2, 3])))
    ]


def _longest_chain(plan: BenchmarkPlan) -> list[int]:
    chains = [(options[0][0], [task]) for task, options in enumerate(plan.options)]
    for before, after, _, _ in sorted(plan.links, key=lambda link: link.after):
        length, chain = chains[before]
        chains[after] = max(chains[after], (length + plan.options[after][0][0], [*chain, after]))
    return max(chains)[1]


def _halves(plan: BenchmarkPlan, task: int) -> tuple[range, range]:
    count = len(plan.options[task])
    return range(count // 2), range(count // 2, count)


def _matrix(random: Random, rows: int, columns: int, largest: int) -> Matrix:
    return [[random.randint(1, largest) for _ in range(columns)] for _ in range(rows)]
