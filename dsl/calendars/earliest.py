"""The earliest dates of a project for given options, without a solver."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.axis import DAY, checked_days
from movcsp.dsl.calendars.dates import DateColumns
from movcsp.dsl.calendars.timetable import Timetable
from movcsp.dsl.project.precedence import make_plan
from movcsp.dsl.project.project import Project

_FIRST_DAYS = 1024


def earliest_dates(project: Project, options: Sequence[int] | None = None) -> list[tuple[datetime, datetime]]:
    """Each task's start and finish, as early as the links and the required "not before" dates allow.

    `options` count from 1, and are each task's first by default. Other requirements play no part.
    """
    choices = np.array(options or [1] * len(project.tasks), dtype=np.int64).reshape(-1, 1) - 1
    return list(zip(*DateColumns(*earliest_moments(project, choices)).of(0), strict=True))


def earliest_moments(project: Project, choices: Ints) -> tuple[Timetable, Ints]:
    """A timetable that reaches well past the project's end, and the earliest moment of each event on it."""
    dating = project._dating(make_plan(project.tasks, project.links, "", ""))
    days = _FIRST_DAYS
    while True:
        timetable = Timetable(dating, days)
        moments = timetable.earliest(choices, timetable.required_window()[0])
        if (reached := int(moments.max()) // DAY + 2) < days // 2:
            return timetable, moments
        days = checked_days(2 * max(days, reached))
