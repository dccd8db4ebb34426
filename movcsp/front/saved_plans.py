"""The parts of a saved front that only a plan has: schedules, resources and the calendar."""

from datetime import date, datetime
from functools import lru_cache
from typing import Any

from movcsp.exact import Exact
from movcsp.front.resources import ResourceCapacity
from movcsp.front.saved_fields import NOTHING, NUMBER, checked_field, checked_items, damaged
from movcsp.front.schedule import Schedule
from movcsp.front.working_time import Shifts, WorkingTime


def read_schedule_of(point: dict[str, Any]) -> Schedule:
    records = checked_items(point, "schedule", dict)

    def column(key: str, *kinds: type, default: Any = None) -> list[Any]:
        values = [record.get(key, default) for record in records]
        if set(map(type, values)) <= {int, str}.intersection(kinds):
            return values
        return [checked_field(record, key, *kinds, default=default) for record in records]

    def has(key: str) -> bool:
        return any(key in record for record in records)

    is_dated = has("start_date") or has("finish_date")
    return Schedule(
        column("task", str),
        column("option", int),
        column("start", *NUMBER),
        column("finish", *NUMBER),
        column("slack", *NUMBER),
        costs=column("cost", *NUMBER, default=0),
        labels=column("label", str, default=""),
        start_dates=list(map(_moment, column("start_date", str))) if is_dated else (),
        finish_dates=list(map(_moment, column("finish_date", str))) if is_dated else (),
        uses=list(map(_uses, column("uses", dict, default={}))) if has("uses") else (),
        waits_for=list(map(_names, column("waits_for", tuple, default=()))) if has("waits_for") else (),
        durations=column("duration", *NUMBER) if has("duration") else (),
        finish_date=_moment(checked_field(point, "finish_date", str)) if "finish_date" in point else None,
    )


def _uses(uses: dict[str, Any]) -> dict[str, Exact]:
    if any(type(amount) not in NUMBER for amount in uses.values()):
        raise damaged("uses")
    return uses


def _names(names: tuple[Any, ...]) -> tuple[str, ...]:
    if any(type(name) is not str for name in names):
        raise damaged("waits_for")
    return names


@lru_cache(2**14)  # so that the points share their dates
def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


def read_resource(record: dict[str, Any], objective_count: int) -> ResourceCapacity:
    steps, objective = checked_field(record, "steps", tuple), checked_field(record, "objective", int, NOTHING)
    if any(len(step) != 2 or type(number) not in NUMBER for step in steps for number in step) or not all(steps):
        raise damaged("steps")
    if objective not in (None, *range(objective_count)):
        raise damaged("objective")
    return ResourceCapacity(
        checked_field(record, "name", str), steps, checked_field(record, "enforced", bool), objective
    )


def read_calendar(record: dict[str, Any]) -> WorkingTime:
    week, hours = (
        tuple(map(_shifts, checked_field(record, "week", tuple))),
        checked_field(record, "unit_hours", *NUMBER),
    )
    if len(week) != 7 or hours <= 0:
        raise damaged("calendar")
    exceptions = {
        date.fromisoformat(day): _shifts(each) for day, each in checked_field(record, "exceptions", dict).items()
    }
    return WorkingTime(_moment(checked_field(record, "start", str)), hours, week, exceptions)


def _shifts(shifts: Any) -> Shifts:
    if type(shifts) is not tuple or not all(0 <= opens < closes <= 24 * 60 for opens, closes in shifts):
        raise damaged("calendar")
    return tuple((int(opens), int(closes)) for opens, closes in shifts)
