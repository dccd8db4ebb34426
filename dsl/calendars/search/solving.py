"""`Model.solve` for a project on several calendars."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.calendars.search.points import DatedDecoder, checked_points
from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.relaxation import SpanRelaxation
from movcsp.dsl.calendars.search.resuming import dated_solutions
from movcsp.dsl.calendars.search.runner import SharedClockRunner
from movcsp.dsl.calendars.search.solutions import DatedSolutions
from movcsp.dsl.calendars.search.tree import Tree
from movcsp.dsl.calendars.search.windows import windows_of
from movcsp.dsl.expressions.nodes import Constant
from movcsp.dsl.precision.fronts import certified
from movcsp.dsl.precision.ranks import Vector
from movcsp.dsl.precision.search import Stopped
from movcsp.dsl.solving.solver import Solver
from movcsp.dsl.statement import Goal, Requirement, Statement
from movcsp.front import Front, Objective, Point, Stats
from movcsp.front.assembly import front_of_points
from movcsp.runtime.jit import clock
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings
from movcsp.solving import Announcer

# Without a time limit, a plan of n tasks gets _EFFORT / n² relaxations to prove its front, and _PATIENCE times as
# many to come within _GOOD_GAP. Counts, unlike seconds, give the same front on every machine.
_EFFORT, _MOST_RELAXATIONS, _PATIENCE = 1_000_000, 4_000, 5
_LEAST_PATIENCE = 50  # relaxations
_GOOD_GAP = 0.005
_GAVE_UP = "With several calendars, the search stopped short of a proof. Give it a time limit to search for longer."


def search_on_calendars(
    statement: Statement,
    settings: Settings,
    solver: Solver,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
    details: dict[str, Any],
) -> Callable[[], Front]:
    """The search, ready to be run."""
    problem, earlier = CalendarProblem(statement), earlier or Earlier()
    runner = SharedClockRunner(settings, solver, started, reserves_time=not problem.is_regular)
    report = None if announce is None else lambda found: announce(checked_points(found))
    tree = Tree(problem, runner, problem.root, report)
    tree.add(dated_solutions(earlier.points, problem)[1])
    is_proved = earlier.bound is not None and set(earlier.bound) <= {point.values for point in earlier.points}
    senses = list(map(polarity_of, statement.objectives))

    def front_of(points: Sequence[Point], is_complete: bool, notes: Sequence[str] = ()) -> Front:
        method = f"{runner.method} on {len(problem.timetable.dating.calendars)} calendars".strip()
        front = front_of_points(
            [Objective(goal.name, goal.sense) for goal in statement.objectives],
            points,
            complete=is_complete,
            all_solutions=settings.all_solutions,
            earlier=earlier,
            stats=Stats(clock() - runner.started, runner.nodes, method),
            interrupted=runner.interrupted,
            **{**details, "notes": (*details["notes"], *runner.notes, *notes)},
        )
        own = None if is_complete else tree.bound()
        signed = None if own is None else [tuple(s * v for s, v in zip(senses, row, strict=True)) for row in own]
        return certified(front, [bound for bound in (signed, earlier.bound) if bound is not None])

    def is_enough() -> bool:
        share = tree.relaxations / min(_EFFORT // max(len(problem.plan.tasks), 1) ** 2 + 1, _MOST_RELAXATIONS)
        if settings.time_limit is not None or share < 1:
            return False
        gap = front_of(DatedDecoder(tree.found).points(), False).gap
        return (gap is not None and gap <= _GOOD_GAP) or (share >= _PATIENCE and tree.relaxations >= _LEAST_PATIENCE)

    def explore() -> None:
        checked_at = 0
        while not (is_proved or tree.is_complete):
            if tree.relaxations > 1.1 * checked_at:  # the gap takes longer to work out than a small relaxation
                checked_at = tree.relaxations
                if is_enough():
                    return
            tree.expand()

    def search() -> Front:
        notes = []
        with suppress(Stopped):
            explore()
            notes.append(_GAVE_UP)
        tree.prune()
        if not (is_proved or tree.is_complete):
            return front_of(checked_points(tree.found), False, notes)
        if not settings.all_solutions:
            return front_of(checked_points(tree.found), True)
        try:
            ties = [batch for values in tree.values for batch in _ties(values, problem, runner)]
        except Stopped:
            return front_of(checked_points(tree.found), False)
        return front_of(checked_points(DatedSolutions.of(problem, ties)), True)

    return search


def root_relaxation(statement: Statement) -> Statement:
    """The first model that a search on several calendars solves. Its front is a bound."""
    problem = CalendarProblem(statement)
    if (windows := windows_of(problem.root, problem)) is None:
        goals = tuple(goal._replace(expr=Constant(0)) for goal in statement.objectives)
        return Statement(statement.variables, (Requirement(Constant(0)),), goals)
    relaxed = SpanRelaxation(windows, problem).statement
    pairs = zip(statement.objectives, relaxed.objectives, strict=True)
    goals = tuple(goal._replace(expr=each.expr * polarity_of(goal)) for goal, each in pairs)
    return replace(relaxed, objectives=goals, notes=statement.notes)


def _ties(values: Vector, problem: CalendarProblem, runner: SharedClockRunner) -> Iterator[DatedSolutions]:
    """A schedule for each assignment that reaches an efficient point."""
    root = problem.root
    if problem.time_objective is not None:
        root = root.within(-1, last=problem.last_moment_at(values[problem.time_objective]))
    windows = windows_of(root, problem)
    assert windows is not None
    relaxation = SpanRelaxation(windows, problem)
    relaxed = relaxation.statement
    limits = [Requirement(goal.expr <= value) for goal, value in zip(relaxed.objectives, values, strict=True)]
    within = replace(
        relaxed, requirements=(*relaxed.requirements, *limits), objectives=(Goal("any", "minimize", Constant(0)),)
    )
    result = runner.run(within, True)
    if not result.is_complete:
        raise Stopped
    choices = np.unique(relaxation.choices(result.solutions), axis=0)
    if problem.is_regular:
        batches = [DatedSolutions.earliest(problem, choices, root.first).feasible()]
    else:
        batches = [_best_schedules(row, problem, runner) for row in choices.tolist()]
    for batch in batches:
        yield batch.take([row for row, own in enumerate(batch.vectors(problem.objectives)) if own == values])


def _best_schedules(choices: list[int], problem: CalendarProblem, runner: SharedClockRunner) -> DatedSolutions:
    statement = problem.statement
    fixed = [Requirement(x == x.values[choice]) for x, choice in zip(statement.variables, choices, strict=True)]
    narrowed = CalendarProblem(replace(statement, requirements=(*statement.requirements, *fixed)))
    options = tuple((choice,) for choice in choices[: len(problem.plan.tasks)])
    tree = Tree(narrowed, runner, narrowed.root._replace(options=options))
    while not tree.is_complete:
        tree.expand()
    return tree.found
