"""The solutions of an earlier front, scheduled again on several calendars."""

from collections.abc import Sequence

import numpy as np

from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.solutions import DatedSolutions
from movcsp.dsl.results.points import choices_of
from movcsp.front import Point


def dated_solutions(points: Sequence[Point], problem: CalendarProblem) -> tuple[list[Point], DatedSolutions]:
    """The points whose options are feasible here, and their solutions. Where it can matter, tasks keep their dates."""
    read = {point: row for point in points if (row := choices_of(point, problem.statement)) is not None}
    if not read:
        return [], DatedSolutions.of(problem)
    floors = problem.root.first if problem.is_regular else np.array([_floors(point, problem) for point in read]).T
    solutions = DatedSolutions.earliest(problem, np.array(list(read.values()), dtype=np.int64), floors)
    rows = solutions.feasible_rows()
    return [list(read)[row] for row in rows], solutions.take(rows)


def _floors(point: Point, problem: CalendarProblem) -> list[int]:
    dating, floors = problem.timetable.dating, list(problem.root.first)
    saved = {item.task: item for item in point.schedule or ()}
    for task in dating.tasks:
        if (item := saved.get(task.name)) is None:
            continue
        # A milestone's date and an actual date are only shown, so they say nothing of the schedule.
        is_exact = any(task.durations) and not task.actual_start and not task.actual_finish
        moment = problem.first_moment_at(item.start)
        if item.start_date is not None and is_exact:
            moment = dating.moment(item.start_date)
        floors[2 * task.index] = max(floors[2 * task.index], problem.grid.ceiling(moment))
    return floors
