"""Seeded networks with the structures that the general engine looks for, small enough to enumerate."""

import math
import random
from itertools import combinations

from movcsp.network.builder import NetworkBuilder
from tests.core.networks import random_network


class _Draw:
    def __init__(self, seed, scale, limits=()):
        self.random = random.Random(seed)
        self.objectives = self.random.choice([1, 2, 2, 3, 4])
        self.largest = self.random.choice([2, 9, 30])
        self.scale = scale
        self.limits = len(limits)
        self.builder = NetworkBuilder(
            [f"objective{k}" for k in range(self.objectives)],
            limits={f"limit{k}": most for k, most in enumerate(limits)},
        )

    def cost(self, loads=None):
        costs = [self.random.randint(0, self.largest) * (self.scale // 32 or 1) for _ in range(self.objectives)]
        return [cost + self.random.randint(0, 1) for cost in costs] + list(loads or [0] * self.limits)

    def table(self, x, y, shape):
        self.builder.table(x, y, [[self.cost() for _ in range(shape[1])] for _ in range(shape[0])])


def packing(seed, scale=1):
    """At most one item of each group, and a few implications."""
    draw = _Draw(seed, scale)
    items = [draw.builder.variable(f"x{x}", [draw.cost(), [0] * draw.objectives]) for x in range(8)]
    for _ in range(draw.random.randint(1, 7)):
        for x, y in combinations(draw.random.sample(items, draw.random.randint(2, 4)), 2):
            draw.builder.forbid(x, y, [(1, 1)])
    for _ in range(draw.random.randint(0, 2)):
        draw.builder.forbid(*draw.random.sample(items, 2), [(1, 0)])
    return draw.builder.build()


def assignment(seed, scale=1):
    """All different, with as many values as variables, more or fewer; some have costs on pairs."""
    draw = _Draw(seed, scale)
    size = draw.random.choice([3, 4, 4, 4, 5])
    for x in range(4):
        banned = [math.inf] * draw.objectives
        draw.builder.variable(f"x{x}", [banned if draw.random.random() < 0.1 else draw.cost() for _ in range(size)])
    is_quadratic = draw.random.random() < 0.5
    for x, y in combinations(range(4), 2):
        draw.builder.forbid(x, y, [(value, value) for value in range(size)])
        if is_quadratic:
            draw.table(x, y, (size, size))
    return draw.builder.build()


def knapsack(seed, scale=1):
    """One to four limits, of which the last two may be an equality."""
    rng = random.Random(seed)
    heaviest = rng.choice([3, 40, 400]) * (rng.choice([1, scale // 512]) or 1)
    weights = [[rng.randint(0, heaviest) for _ in range(8)] for _ in range(rng.randint(1, 3))]
    limits = [sum(weight for weight in row if rng.random() < 0.6) for row in weights]
    is_equality = rng.random() < 0.3
    draw = _Draw(seed, scale, limits + [sum(weights[-1]) - limits[-1]] * is_equality)
    for x, loads in enumerate(zip(*weights, strict=True)):
        left_out = draw.cost([0] * len(loads) + [loads[-1]] * is_equality)
        draw.builder.variable(f"x{x}", [left_out, [0] * draw.objectives + [*loads] + [0] * is_equality])
    if rng.random() < 0.3:
        draw.builder.forbid(0, 5, [(1, 1)])
    return draw.builder.build()


def covering(seed, scale=1):
    """At least one item of each group, and of some groups exactly one."""
    rng = random.Random(seed)
    groups = [rng.sample(range(8), rng.randint(2, 5)) for _ in range(rng.randint(1, 6))]
    draw = _Draw(seed, scale, [len(group) - 1 for group in groups])
    for x in range(8):
        loads = [int(x in group) for group in groups]
        left_out = [draw.cost(loads) if x == 0 else [0] * draw.objectives + loads] * (1 + (x == 1))
        draw.builder.variable(f"x{x}", [draw.cost(), *left_out])
    for group in groups:
        for x, y in combinations(group if rng.random() < 0.3 else [], 2):
            draw.builder.forbid(x, y, [(0, 0)])
    return draw.builder.build()


def clauses(seed, scale=1):
    """Hidden witnesses, each of which points at the first of three tests that holds."""
    draw = _Draw(seed, scale)
    items = [draw.builder.variable(f"x{x}", [draw.cost(), draw.cost()]) for x in range(5)]
    for number in range(draw.random.randint(1, 3)):
        witness = draw.builder.variable(f"witness{number}", [[0] * draw.objectives] * 3, hidden=True)
        tests = [(x, draw.random.randrange(2)) for x in draw.random.sample(items, 3)]
        for place, (x, value) in enumerate(tests):
            draw.builder.forbid(witness, x, [(place, 1 - value), *((later, value) for later in range(place + 1, 3))])
        for (x, a), (y, b) in combinations(tests if draw.random.random() < 0.3 else [], 2):
            draw.builder.forbid(x, y, [(a, b)])
    return draw.builder.build()


def islands(seed, scale=1):
    """Three connected components, one of them held together by a limit, and a variable on its own."""
    draw = _Draw(seed, scale, [4])
    names = draw.random.sample(range(8), 8)
    for x in range(8):
        loads = [[0], [3]] if x in names[:2] else [[0], [0]]
        draw.builder.variable(f"x{x}", [draw.cost(load) for load in loads], hidden=draw.random.random() < 0.2)
    for x, y in [(2, 3), (3, 4), (2, 4), (5, 6)]:
        draw.table(names[x], names[y], (2, 2))
        draw.builder.forbid(names[x], names[y], [(a, b) for a in (0, 1) for b in (0, 1) if draw.random.random() < 0.15])
    return draw.builder.build()


def anything(seed, scale=1):
    return random_network(seed, scale=scale)


KINDS = (anything, packing, anything, assignment, knapsack, covering, clauses, islands)


def mixed(seed, scale=1):
    return KINDS[seed % len(KINDS)](seed, scale)
