"""The solutions of an earlier front, carried over to the model at hand."""

from collections.abc import Sequence

import numpy as np

from movcsp.dsl.analysis.fingerprint import fingerprint
from movcsp.dsl.calendars.search.points import checked_points
from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.resuming import dated_solutions
from movcsp.dsl.expressions.numbers import is_number
from movcsp.dsl.results.points import SolutionDecoder, choices_of, earliest
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Statement
from movcsp.front import Front, Point
from movcsp.network import MAX_TIME
from movcsp.runtime.resuming import Earlier, earlier_run


def carry_over(start: Front | None, statement: Statement) -> Earlier | None:
    """Every solution is evaluated again. Proofs are kept only if the model is the same."""
    if start is None:
        return None
    renewed = _renewed(list(start), statement) if isinstance(start, Front) else {}
    return earlier_run(start, fingerprint(statement), renewed.get)


def solutions_of(points: Sequence[Point], statement: Statement) -> SolutionBatch:
    """Points that were carried over to this model."""
    solutions = SolutionBatch.none(statement)
    if not points:
        return solutions
    choices, starts = (np.array([read(point, statement) for point in points]) for read in (choices_of, _starts))
    return solutions.joined(SolutionBatch(statement, choices, starts))


def _renewed(points: list[Point], statement: Statement) -> dict[Point, Point]:
    if statement.calendars:
        old, solutions = dated_solutions(points, CalendarProblem(statement))
        return dict(zip(old, checked_points(solutions), strict=True))
    read = {point: row for point in points if (row := choices_of(point, statement)) is not None}
    if not read:
        return {}
    choices = np.array(list(read.values()), dtype=np.int64)
    starts = np.array([_starts(point, statement) for point in read], dtype=np.int64)
    # The old starts say in which order tasks shared a crew, even if durations have changed since.
    moved = earliest(SolutionBatch(statement, choices, starts))
    is_feasible = np.ones(moved.shape, dtype=bool)
    for broken, _ in moved.faults():
        is_feasible &= ~broken
    kept = SolutionBatch(statement, choices[is_feasible], moved.starts[is_feasible])
    old = [point for point, flag in zip(read, is_feasible, strict=True) if flag]
    return dict(zip(old, SolutionDecoder(kept, is_earliest=True).points(), strict=True))


def _starts(point: Point, statement: Statement) -> list[int]:
    if statement.plan is None or statement.timeline is None:
        return []
    saved = {item.task: item.start for item in point.schedule or () if is_number(item.start)}
    step = statement.timeline.step
    return [min(max(saved.get(task.name, 0) // step, 0), MAX_TIME) for task in statement.plan.tasks]
