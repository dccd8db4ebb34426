"""The schedules and choices of many points, packed small for the page's script."""

from collections.abc import Hashable, Iterable, Sequence
from datetime import datetime
from operator import sub
from typing import Any

import numpy as np

from movcsp.adapters.reports.changes import other_values
from movcsp.adapters.reports.dates import date_text, needs_clock
from movcsp.adapters.reports.resource_use import uses_text, waits_text
from movcsp.adapters.reports.tables import time_places
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.time_axis import TimeAxis
from movcsp.adapters.reports.wording import money_places, number, task_name, value_text
from movcsp.front import Exact, Front, Schedule
from movcsp.front.point import solution_of
from movcsp.front.working_time import last_day

_NO_TASKS = Schedule.of(())


class _Catalogue(dict[Any, int]):
    """Numbers things in the order in which they are first asked for."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]

    def of(self, things: Iterable[Hashable]) -> np.ndarray:
        return np.fromiter(map(self.__getitem__, things), dtype=np.int32)


def solutions_content(front: Front, rows: Sequence[int]) -> dict[str, Any]:
    """Each point's tasks and variables, as places in lists of the options, times, dates and values that occur."""
    names = list(other_values(front[0]))
    modes, times, dates, waits, values = (_Catalogue() for _ in range(5))
    matrices: dict[str, list[np.ndarray]] = {}
    for row in rows:
        assignment, schedule, _ = solution_of(front[row])
        schedule = schedule or _NO_TASKS
        columns = {
            "mode": modes.of(_modes(schedule)),
            "start": times.of(schedule.starts),
            "finish": times.of(schedule.finishes),
            "slack": times.of(schedule.slacks),
            "startDate": dates.of(schedule.start_dates),
            "finishDate": dates.of(schedule.finish_dates),
            "wait": waits.of(schedule.waits_for or [()] * len(schedule.tasks)),
            "value": values.of(value_text(assignment.get(name)) for name in names),
        }
        for name, column in columns.items():
            matrices.setdefault(name, []).append(column)
    ranks = dict.fromkeys(("start", "finish", "slack"), _ranks(times)) | dict.fromkeys(
        ("startDate", "finishDate"), _ranks(dates)
    )
    cents = money_places(cost for _, _, cost, _ in modes)
    return {
        "tasks": [task_name(task) for task in front[0].schedule or ()],
        "variables": [printable(name) for name in names],
        "modes": [_mode(front, cents, *mode) for mode in modes],
        "costPlaces": cents,
        "times": [_time(front, time) for time in sorted(times)],
        "dates": _dates(front, sorted(dates)),
        "waits": list(map(waits_text, waits)),
        "variableValues": list(values),
        "packed": {
            name: _packed(ranks[name][np.array(matrix)] if name in ranks else np.array(matrix))
            for name, matrix in matrices.items()
        },
    }


def _modes(schedule: Schedule) -> Iterable[Hashable]:
    durations = schedule.durations or map(sub, schedule.finishes, schedule.starts)
    uses = [tuple(each.items()) for each in schedule.uses] or [()] * len(schedule.tasks)
    return zip(schedule.options, durations, schedule.costs, uses, strict=True)


def _mode(front: Front, cents: int, option: int, length: Exact, cost: Exact, uses: Any) -> dict[str, Any]:
    amounts = dict(uses)
    return {
        "option": option,
        "duration": _time(front, length),
        "cost": _both(cost, cents),
        "uses": {at: float(amounts[each.name]) for at, each in enumerate(front.resources) if each.name in amounts},
        "usesText": uses_text(amounts),
    }


def _dates(front: Front, moments: Sequence[datetime]) -> list[dict[str, Any]]:
    """Each with its place on the axis, and its text as a start and as a finish."""
    axis, has_clock = TimeAxis(front.calendar), needs_clock(front, moments)
    return [
        {
            "place": axis.place_of_date(moment),
            "start": date_text(moment if has_clock else moment.date()),
            "finish": date_text(moment if has_clock else last_day(moment)),
        }
        for moment in (moments if front.calendar else ())
    ]


def _ranks(catalogue: _Catalogue) -> np.ndarray:
    """For each number that was given out, the place of its thing in sorted order."""
    return np.argsort([catalogue[thing] for thing in sorted(catalogue)]).astype(np.int32)


def _time(front: Front, time: Exact) -> dict[str, Any]:
    return _both(time, time_places(front, [time]))


def _both(value: Exact, places: int | None = None) -> dict[str, Any]:
    return {"value": float(value), "text": number(value, places)}


def _packed(matrix: np.ndarray) -> list[int]:
    """Each row less the one before, as pairs of a count and a difference. Neighbouring points are much alike."""
    differences = np.diff(matrix, axis=0, prepend=0).ravel()
    if differences.size == 0:
        return []
    firsts = np.flatnonzero(np.diff(differences, prepend=differences[0] - 1))
    return np.column_stack([np.diff(firsts, append=differences.size), differences[firsts]]).ravel().tolist()
