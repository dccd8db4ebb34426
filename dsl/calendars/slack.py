"""The total slack of a project's tasks in their first options, without a solver."""

from fractions import Fraction

import numpy as np

from movcsp.dsl.calendars.axis import FAR
from movcsp.dsl.calendars.earliest import earliest_moments
from movcsp.dsl.project.project import Project
from movcsp.exact import Exact, simplest


def total_slacks(project: Project) -> list[Exact]:
    """By how much each task may slip before the project ends later, in working time on the project's calendar.

    Only links and "not before" dates count, as for `earliest_dates`.
    """
    choices = np.zeros((len(project.tasks), 1), dtype=np.int64)
    timetable, moments = earliest_moments(project, choices)
    latest = timetable.backward(choices, [*[FAR] * timetable.end, int(moments[timetable.end, 0])])
    slacks = []
    for task, axis in enumerate(timetable.axes):
        last = axis.start(timetable.latest_position(task, timetable.seconds[task][0], latest))
        seconds = timetable.project.position(last)[0] - timetable.project.position(moments[2 * task])[0]
        slacks.append(simplest(Fraction(max(int(seconds), 0)) / timetable.dating.unit))
    return slacks
