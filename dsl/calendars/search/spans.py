"""How much of the project's working time a task or a link takes, depending on when in its window it begins."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.windows import Windows
from movcsp.dsl.calendars.timetable import TimedLink


class Spans(NamedTuple):
    """The least and the most steps that something takes, if `event` lies in each of some stretches of its window."""

    event: int
    firsts: Ints
    lasts: Ints
    least: Ints
    most: Ints


def task_spans(task: int, option: int, windows: Windows, problem: CalendarProblem) -> Spans:
    axis, project = problem.timetable.axes[task], problem.timetable.project
    seconds = problem.timetable.lengths[task][option]
    firsts, lasts = problem.grid.stretches(*map(axis.start, windows.starts[task][option]))

    def times(moments: Ints) -> tuple[Ints, Ints]:
        positions = axis.position(moments)
        starts = axis.start(positions)
        finishes = axis.finish(positions + seconds) if seconds else starts
        return project.position(starts) // problem.step, project.position(finishes) // problem.step

    early = times(firsts)
    late = early if lasts is firsts else times(lasts)
    return Spans(2 * task, firsts, lasts, np.maximum(early[1] - late[0], 0), late[1] - early[0])


def link_spans(link: TimedLink, windows: Windows, problem: CalendarProblem) -> Spans:
    """From the tail to the first moment that the head can then have, with any wait for the head's calendar."""
    timetable = problem.timetable
    tail_axis, head_axis = timetable.axes[link.tail // 2], timetable.axes[link.head // 2]
    firsts, lasts = problem.grid.stretches(windows.first[link.tail], windows.last[link.tail])

    def times(moments: Ints) -> tuple[Ints, Ints]:
        if link.tail % 2 == 0:
            moments = tail_axis.start(tail_axis.position(moments))
        elif all(timetable.lengths[link.tail // 2]):
            moments = tail_axis.finish(tail_axis.position(moments))
        positions = head_axis.position(link.axis.after(moments, link.lag))
        heads = np.maximum(
            (head_axis.finish if link.head % 2 else head_axis.start)(positions), windows.first[link.head]
        )
        return timetable.project.position(moments) // problem.step, timetable.project.position(heads) // problem.step

    early = times(firsts)
    late = early if lasts is firsts else times(lasts)
    return Spans(link.tail, firsts, lasts, early[1] - late[0], late[1] - early[0])


def is_plain_task(task: int, problem: CalendarProblem) -> bool:
    """Whether a task takes the same working time whenever it starts, and never waits for a calendar of its own."""
    axis = problem.timetable.axes[task]
    return axis is problem.timetable.project or (
        axis is problem.timetable.elapsed and not any(problem.timetable.lengths[task])
    )


def is_plain_link(link: TimedLink, problem: CalendarProblem) -> bool:
    return link.axis is problem.timetable.project and is_plain_task(link.head // 2, problem)
