"""A model's front by enumeration of the model as it was written: nothing is rewritten or compiled."""

from itertools import product

from movcsp.dsl import Project
from movcsp.dsl.analysis.evaluation import evaluate
from movcsp.dsl.expressions.nodes import Compare, linear
from movcsp.dsl.project.tasks import Makespan, Time, Total

_PAST_THE_HORIZON = 2  # grid points, to see that a default horizon loses nothing


def enumerate_front(model):
    """The sorted vectors of the efficient points."""
    return sorted({values for values, _ in efficient_solutions(model)})


def efficient_solutions(model):
    """Each efficient (values, assignment), in which the assignment lists the values of `model.variables`."""
    found = set(feasible_solutions(model))
    signs = [1 if goal.sense == "minimize" else -1 for goal in model.objectives]
    front = []
    for vector in sorted({tuple(s * v for s, v in zip(signs, values, strict=True)) for values, _ in found}):
        if not any(all(a <= b for a, b in zip(other, vector, strict=True)) for other in front):
            front.append(vector)
    efficient = {tuple(s * v for s, v in zip(signs, vector, strict=True)) for vector in front}
    return {solution for solution in found if solution[0] in efficient}


def feasible_solutions(model):
    judge = Judge(model)
    schedules = _Schedules(model) if isinstance(model, Project) else lambda _: [()]
    variables = model.variables
    for assignment in product(*(x.values for x in variables)):
        given = judge.chosen(assignment)
        for starts in schedules(assignment):
            if (values := judge.values(given, assignment, starts)) is not None:
                yield values, assignment


class Judge:
    """The objectives' values for an assignment and starts, or None if a requirement fails. Links are not checked."""

    def __init__(self, model):
        self._model = model
        self._variables = model.variables
        self._tasks = model.tasks if isinstance(model, Project) else ()
        self._conditions = [_Remembered(condition) for condition, _ in model.requirements]
        self._goals = [_Remembered(goal.expr) for goal in model._penalised()]
        roots = [*self._conditions, *self._goals]
        self._totals = {leaf for root in roots for leaf in root.expr.leaves if isinstance(leaf, Total)}

    def chosen(self, assignment):
        given = {x: x.numbers[x.values.index(value)] for x, value in zip(self._variables, assignment, strict=True)}
        for total in self._totals:
            given[total] = sum(task.options[given[task.option] - 1].get(total.measure, 0) for task in self._tasks)
        return given

    def values(self, given, assignment, starts):
        if isinstance(self._model, Project):
            for task, start in zip(self._tasks, starts, strict=True):
                given[task.start], given[task.finish] = start, start + task.durations[assignment[task.index] - 1]
            given[self._model.makespan] = max((given[task.finish] for task in self._tasks), default=0)
        if all(condition(given) for condition in self._conditions):
            return tuple(goal(given) for goal in self._goals)
        return None


class _Remembered:
    def __init__(self, expr):
        self.expr = expr
        self._known = {}

    def __call__(self, given):
        key = tuple(given[leaf] for leaf in self.expr.leaves)
        if key not in self._known:
            self._known[key] = evaluate(self.expr, given)
        return self._known[key]


class _Schedules:
    """The starts worth trying for an assignment: all on the grid, or the earliest if only the makespan can matter."""

    def __init__(self, project):
        statement = project.statement()
        self._project = project
        self._tasks = project.tasks
        self._order = statement.plan.order
        self._timeline = statement.timeline
        self._entering = {task.index: [] for task in self._tasks}
        for link in project.links:
            self._entering[project[link.after].index].append((project[link.before].index, link.kind, link.lag))
        self._is_plain = _only_wants_a_short_makespan(project)

    def __call__(self, assignment):
        durations = [task.durations[assignment[task.index] - 1] for task in self._tasks]
        return self._extend(durations, [0] * len(durations), 0)

    def _extend(self, durations, starts, done):
        if done == len(starts):
            yield tuple(starts)
            return
        task = self._order[done]
        for start in self._candidates(task, durations, starts, done):
            starts[task] = start
            yield from self._extend(durations, starts, done + 1)

    def _candidates(self, task, durations, starts, done):
        if self._project.sequential:
            return [sum(durations[other] for other in self._order[:done])]
        earliest = 0
        for before, kind, lag in self._entering[task]:
            edge = starts[before] + durations[before] * (kind[0] == "F")
            earliest = max(earliest, edge + lag - durations[task] * (kind[1] == "F"))
        if self._is_plain:
            return [earliest]
        grid, _, horizon = self._timeline
        last = (horizon - durations[task]) // grid + _PAST_THE_HORIZON
        return [tick * grid for tick in range(earliest // grid, last + 1)]


def _only_wants_a_short_makespan(project):
    def is_plain(expr):
        terms, _ = linear(expr)
        return all(
            (isinstance(term, Makespan) and coefficient > 0)
            or not any(isinstance(leaf, Time | Makespan) for leaf in term.leaves)
            for coefficient, term in terms
        )

    limits = [c.difference if isinstance(c, Compare) and "<" in c.relation else c for c, _ in project.requirements]
    goals = [goal.expr if goal.sense == "minimize" else -goal.expr for goal in project._penalised()]
    return all(map(is_plain, limits + goals))
