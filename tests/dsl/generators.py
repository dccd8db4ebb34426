"""Seeded random models and projects, small enough to enumerate."""

import random
from fractions import Fraction
from itertools import product

from movcsp import MovcspError
from movcsp.dsl import (
    Model,
    Project,
    all_different,
    all_of,
    allowed,
    any_of,
    apply,
    forbidden,
    lookup,
    maximum,
    minimum,
    no_overlap,
)
from movcsp.dsl.expressions.nodes import RELATIONS

_COLOURS = ["red", "green", "blue"]


class _Trees:
    """Random expression trees over some variables, and over times if there are any."""

    def __init__(self, rng, variables):
        self.rng = rng
        self.variables = variables
        self.numeric = [x for x in variables if x.labels is None]
        self.made = []

    def coefficient(self):
        return self.rng.choice([1, 1, 1, -1, -1, 2, 3, -2, 5, 0.5, Fraction(1, 3), -1.25])

    def some_variables(self, most):
        return self.rng.sample(self.variables, self.rng.randint(1, min(most, len(self.variables))))

    def table(self):
        scope = self.some_variables(self.rng.choice([1, 1, 2, 3]))
        rows = list(product(*(x.values for x in scope)))
        if self.rng.random() < 0.2:
            listed = {row: self.rng.randint(-3, 9) for row in self.rng.sample(rows, (len(rows) + 1) // 2)}
            return lookup(listed, *scope, default=self.rng.randint(0, 2))
        return lookup({row: self.rng.randint(-3, 9) for row in rows}, *scope)

    def leaf(self):
        return self.rng.choice(self.numeric) if self.numeric and self.rng.random() < 0.5 else self.table()

    def number(self, depth):
        if self.made and self.rng.random() < 0.08:
            return self.rng.choice(self.made)
        self.made.append(self.leaf() if depth <= 0 else self.composite(depth - 1))
        return self.made[-1]

    def composite(self, depth):
        rng = self.rng
        kind = rng.choice(["sum", "sum", "sum", "product", "abs", "max", "min", "count", "index"])
        if kind == "sum":
            return sum(self.coefficient() * self.number(rng.randint(0, depth)) for _ in range(rng.randint(2, 5)))
        if kind == "product":
            return self.number(depth) * self.number(0)
        if kind == "abs":
            return abs(self.number(depth) - rng.randint(0, 5))
        if kind == "count":
            return self.coefficient() * self.condition(depth) + self.leaf()
        if kind == "index":
            return self.indexed()
        operands = [self.number(rng.randint(0, depth)) for _ in range(rng.randint(1, 3))]
        return (maximum if kind == "max" else minimum)(operands, rng.choice([self.leaf(), rng.randint(0, 4)]))

    def indexed(self):
        index = sum(self.table() for _ in range(self.rng.randint(1, 3)))
        return self.rng.choice(
            [
                lambda: index % 3,
                lambda: index // 2,
                lambda: apply(lambda a, b: (a * b) % 5, index, self.table()),
                lambda: lookup([self.table() for _ in range(3)], index % 3),
            ]
        )()

    def comparison(self, depth):
        rng = self.rng
        relation = RELATIONS[rng.choice(["<=", "<=", "<=", "<", "==", "!="])]
        sides = [self.number(depth), self.number(0) if rng.random() < 0.4 else rng.randint(0, 8)]
        rng.shuffle(sides)
        return relation(*sides)

    def condition(self, depth):
        rng = self.rng
        kind = rng.choice(
            ["compare", "compare", "value", "tuples", "distinct", "count"] + ["logic"] * (4 * (depth > 0))
        )
        if kind == "compare":
            return self.comparison(depth)
        if kind == "value":
            x = rng.choice(self.variables)
            return rng.choice([x == rng.choice(x.values), x != rng.choice(x.values)])
        if kind == "tuples":
            scope = self.some_variables(4)
            rows = [row for row in product(*(x.values for x in scope)) if rng.random() < 0.5]
            return rng.choice([allowed, forbidden])(scope, rows)
        if kind == "distinct":
            return all_different(self.some_variables(3), [self.number(0) for _ in range(rng.randint(0, 1))])
        if kind == "count":
            count = sum(x == rng.choice(x.values) for x in self.some_variables(5))
            return rng.choice([count <= 1, count >= 1, count == 1, count <= 2])
        return self.logic([self.condition(depth - 1) for _ in range(rng.randint(2, 3))])

    def logic(self, parts):
        first, second = parts[:2]
        return self.rng.choice([all_of(parts), any_of(parts), first.implies(second), ~first, first ^ second])


def _domain(rng):
    size = rng.randint(1, 4) if rng.random() < 0.2 else rng.randint(2, 3)
    kind = rng.random()
    if kind < 0.15:
        return rng.sample(_COLOURS, min(size, 3))
    if kind < 0.3:
        return rng.sample([-2, -0.5, 0, 1, 1.5, Fraction(7, 3), 4], size)
    return range(size) if kind < 0.8 else rng.sample(range(-3, 7), size)


def _add_objectives(model, rng, expressions):
    names = [f"goal{place}" for place in range(len(expressions))]
    for name, expr in zip(names, expressions, strict=True):
        rng.choice([model.minimize, model.minimize, model.maximize])(name, expr)
    return names


def random_model(seed):
    """Up to six variables under random expression trees, with one to three objectives."""
    rng = random.Random(seed)
    model = Model(f"random {seed}")
    trees = _Trees(rng, [model.var(f"x{place}", _domain(rng)) for place in range(rng.randint(2, 6))])
    for _ in range(rng.choice([0, 1, 1, 2, 3])):
        model.require(trees.condition(rng.randint(0, 2)))
    goals = [trees.number(rng.randint(1, 2)) + trees.table() for _ in range(rng.choice([1, 2, 2, 2, 3]))]
    names = _add_objectives(model, rng, goals)
    if rng.random() < 0.25:
        model.prefer(trees.condition(1), penalty={rng.choice(names): rng.randint(1, 6)})
    if rng.random() < 0.15:
        model.require(rng.choice([goals[0] <= rng.randint(2, 12), goals[0] > rng.randint(0, 5)]))
    return model


class _Rules(_Trees):
    """Random uses of a project's times, in which `unit` is the size of a usual step."""

    def __init__(self, rng, project, unit):
        super().__init__(rng, list(project.variables))
        self.project = project
        self.unit = unit

    def time(self):
        task = self.rng.choice(self.project.tasks)
        return self.rng.choice([task.start, task.start, task.finish, task.finish, self.project.makespan])

    def date(self, low=0, high=5):
        return self.rng.randint(low, high) * self.unit

    def difference(self):
        rng = self.rng
        relation = RELATIONS[rng.choice(["<=", "<=", "<=", "<", "==", "!="])]
        task = rng.choice(self.project.tasks)
        left = rng.choice([self.time(), self.time(), self.time(), maximum(self.time(), self.time()), 2 * self.time()])
        right = rng.choice([self.date(), self.date(), self.time() + self.date(-2, 2), self.time() + task.duration])
        return relation(left, right) if rng.random() < 0.5 else relation(right, left)

    def apart(self):
        return no_overlap(self.rng.sample(self.project.tasks, self.rng.randint(2, len(self.project.tasks))))

    def rule(self):
        return self.rng.choice(
            [
                self.difference,
                self.difference,
                self.apart,
                lambda: self.condition(0).implies(self.rng.choice([self.difference, self.apart])()),
                lambda: self.logic([self.difference(), self.rng.choice([self.difference(), self.condition(0)])]),
                lambda: self.early() <= self.date(2, 9),
                lambda: self.project.total("cost") + 2 * self.project.makespan <= self.rng.randint(15, 40),
            ]
        )()

    def early(self):
        """Something to minimise that never gains from waiting."""
        return self.rng.choice(
            [
                lambda: sum(task.finish for task in self.project.tasks),
                lambda: 3 * maximum(0, self.time() - self.date()) + maximum(0, self.time() - self.date()),
                lambda: maximum(self.time(), self.time()),
                lambda: minimum(self.time(), self.time() + self.date()),
                lambda: self.time() * self.time(),
                lambda: 4 * self.difference() + self.table(),
                self.time,
            ]
        )()

    def any_way(self):
        """Something that may gain from waiting, and so needs a horizon."""
        return self.rng.choice(
            [
                lambda: self.time() - self.time(),
                lambda: abs(self.time() - self.date()),
                lambda: self.table() * self.time(),
                lambda: self.table() - self.time(),
                lambda: lookup({self.date(): 5, self.date(): -2}, self.time(), default=1),
                lambda: all_different(self.time(), self.time(), self.time()) + 0,
            ]
        )()


def _add_tasks(project, rng, count, unit, longest):
    for place in range(count):
        options = [
            {"duration": rng.randint(0, longest) * unit, "cost": rng.randint(0, 9), "CO2": rng.randint(0, 12) / 4}
            for _ in range(rng.choice([1, 2, 2, 3]))
        ]
        project.task(f"T{place}", options)
    order = rng.sample(project.tasks, count)
    for place, after in enumerate(order):
        for before in order[:place]:
            if rng.random() < 0.4:
                kind = rng.choice(["FS", "FS", "FS", "SS", "FF", "SF"])
                project.link(before, after, kind, rng.choice([0, 0, 0, 1, 2, -1, -2]) * unit)


def _add_plain_rules(project, rng, unit):
    """Rules in which no time is wanted late, so that earliest schedules are enough to enumerate."""
    trees = _Trees(rng, list(project.variables))
    for _ in range(rng.choice([0, 0, 1, 2])):
        project.require(trees.condition(rng.randint(0, 1)))
    if rng.random() < 0.25:
        project.require(project.makespan <= rng.randint(3, 14) * unit)
    if rng.random() < 0.25:
        project.require(project.total(rng.choice(["cost", "CO2"])) <= rng.randint(6, 30))
    if rng.random() < 0.3:
        rng.choice([project.minimize, project.maximize])("CO2", project.total("CO2"))


def _add_timed_rules(project, rng, unit):
    rules = _Rules(rng, project, unit)
    for _ in range(rng.choice([1, 1, 2])):
        project.require(rules.rule())
    if rng.random() < 0.2:
        project.prefer(rules.rule() if project.horizon is not None else rules.difference(), penalty={"cost": 4})
    kind = rng.random()
    if project.horizon is not None and kind < 0.7:
        _add_objectives(project, rng, [rules.any_way()])
        if rng.random() < 0.3:
            project.require(rules.any_way() >= rng.randint(0, 2))
    elif kind < 0.4:
        project.minimize("lateness", rules.early())
    elif kind < 0.5:
        project.minimize("cost", project.total("cost") + rules.early())
        project.minimize("time", rules.time())
    if all(goal.name != "cost" for goal in project.objectives):
        project.minimize("cost", project.total("cost"))


def random_project(seed):
    """Up to six tasks with rules between options, or up to three with rules on their times too."""
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 1, 1, 2, Fraction(1, 2)])
    is_sequential = rng.random() < 0.12
    if rng.random() < 0.4:
        project = Project(f"random {seed}", sequential=is_sequential)
        _add_tasks(project, rng, rng.randint(1, 6), unit, longest=5)
        _add_plain_rules(project, rng, unit)
        return project
    while True:
        horizon = rng.randint(4, 7) * unit if rng.random() < 0.4 else None
        project = Project(f"random {seed}", sequential=is_sequential, horizon=horizon)
        _add_tasks(project, rng, rng.randint(2, 3), unit, longest=3 if unit != 2 else 2)
        if rng.random() < 0.15:
            project.var("crew", _COLOURS[:2])
        _add_timed_rules(project, rng, unit)
        if _has_horizon(project):
            return project


def _has_horizon(project):
    try:
        project.statement()
    except MovcspError as error:
        if "how long the project may run" not in str(error):
            raise
        return False
    return True
