"""Dates as the reports show them: whole days where those say all, and otherwise with the time of day."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from movcsp.front import Front, ScheduledTask
from movcsp.front.working_time import last_day

Dates = Sequence[date | None]


def needs_clock(front: Front, moments: Iterable[datetime | None]) -> bool:
    """Whether any of the moments lies within a day's work."""
    calendar = front.calendar
    return calendar is not None and any(moment and 0 < calendar.share_of_day(moment) < 1 for moment in set(moments))


def date_text(day: date) -> str:
    return day.isoformat(" ", "minutes") if isinstance(day, datetime) else day.isoformat()


def finish_day(front: Front, row: int) -> date | None:
    finish = front[row].finish_date
    return None if finish is None or front.calendar is None else last_day(finish, front.calendar.start)


def finish_dates(front: Front) -> list[date | None]:
    """When each point's project ends."""
    moments: list[date | None] = [point.finish_date for point in front]
    if needs_clock(front, (point.finish_date for point in front)):
        return moments
    return [finish_day(front, row) for row in range(len(front))]


def task_dates(front: Front, tasks: Sequence[ScheduledTask]) -> tuple[Dates, Dates]:
    """When each task starts, and when it finishes."""
    return shown_dates(front, [task.start_date for task in tasks], [task.finish_date for task in tasks])


def shown_dates(
    front: Front, starts: Sequence[datetime | None], finishes: Sequence[datetime | None]
) -> tuple[Dates, Dates]:
    if needs_clock(front, [*starts, *finishes]):
        return starts, finishes
    days = [finish and last_day(finish, start) for start, finish in zip(starts, finishes, strict=True)]
    return [start and start.date() for start in starts], days
