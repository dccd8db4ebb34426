"""The language's dates and calendars. A date is a text such as "2027-03-15"."""

from collections.abc import Callable, Mapping
from datetime import date

from movcsp.dsl.calendars.calendar import Calendar
from movcsp.dsl.calendars.parsing import parse_date
from movcsp.dsl.text.arguments import positional, settings
from movcsp.dsl.text.evaluator import Builtin, Evaluator
from movcsp.dsl.text.names import Scope
from movcsp.dsl.text.syntax import Call
from movcsp.dsl.text.values import Value, as_constant, as_text, mismatch


def as_date(value: Value) -> date:
    if not isinstance(value, str):
        raise mismatch("a date in quotes", value, 'Write it as "2027-03-15".')
    return parse_date(value)


def as_calendar(value: Value) -> Calendar:
    if not isinstance(value, Calendar):
        raise mismatch("a calendar", value, 'Write elapsed, or calendar(workdays = "Mon-Sat").')
    return value


def _as_texts(value: Value) -> str | list[str]:
    return list(map(as_text, value)) if isinstance(value, tuple) else as_text(value)


def _as_hours_by_day(value: Value) -> dict[str, str | list[str]]:
    if type(value) is not dict:
        raise mismatch("a map from days to hours", value, 'Write {"2027-03-20": "08:00-12:00"}.')
    return {as_text(days): _as_texts(hours) for days, hours in value.items()}


CALENDAR_SETTINGS: Mapping[str, Callable[[Value], Value]] = {
    "workdays": lambda value: _as_hours_by_day(value) if type(value) is dict else _as_texts(value),
    "hours": _as_texts,
    "holidays": _as_texts,
    "exceptions": _as_hours_by_day,
    "hours_per_day": as_constant,
}


def project_calendar(base: Calendar | None, given: Mapping[str, Value]) -> Calendar | None:
    """The calendar of a project's `calendar` setting, with the changes that its other settings make."""
    if base is None or not given:
        return Calendar(**given) if given else base
    if "exceptions" in given:
        raise mismatch("no exceptions beside a calendar", given["exceptions"], "Give them to the calendar.")
    return base.replace(**given)


def _calendar(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    positional(call, has_settings=True)
    nodes = settings(call.arguments.items, list(CALENDAR_SETTINGS))
    return Calendar(**{name: evaluator.value(node, scope, CALENDAR_SETTINGS[name]) for name, node in nodes.items()})


def _date(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return evaluator.value(positional(call, '"2027-03-15"')[0], scope, as_date).isoformat()


def _time_of(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return evaluator.names.project.time_of(evaluator.value(positional(call, "date")[0], scope, as_date))


DATE_FUNCTIONS: dict[str, Builtin] = {"calendar": _calendar, "date": _date, "time_of": _time_of}
