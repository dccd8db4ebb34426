"""Schedules as JSON text. A long front has millions of tasks, so each piece of text is made once and then looked up."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from operator import methodcaller
from typing import Any

from movcsp.exact import Exact, simplest
from movcsp.front.exact_json import dumps, with_exact_text
from movcsp.front.schedule import Schedule

# The order in which a task's fields are written, and in which the digest takes them.
_NUMBERS = ("start", "finish", "slack", "cost")
_TASK_FIELDS = (
    *("task", "option", *_NUMBERS, "label", *(f"{name}_exact" for name in _NUMBERS)),
    *("start_date", "finish_date", "duration", "duration_exact", "uses", "uses_exact", "waits_for"),
)
_MOST_TEXTS = 2**16  # that are kept of one field


class Texts(dict[Any, str]):
    """The text of each value that has been asked for."""

    def __init__(self, text_of: Callable[[Any], str]) -> None:
        self._text_of = text_of

    def __missing__(self, value: Any) -> str:
        if len(self) >= _MOST_TEXTS:
            self.clear()
        self[value] = text = self._text_of(value)
        return text

    def of(self, values: Iterable[Any]) -> Iterable[str]:
        return map(self.__getitem__, values)


def interleaved(columns: Sequence[Iterable[str]], length: int) -> str:
    """The first text of each column, then the second of each, and so on."""
    pieces = [""] * (length * len(columns))
    for place, column in enumerate(columns):
        pieces[place :: len(columns)] = column
    return "".join(pieces)


class _NumberField:
    """A field that holds a number, and its companion for a number whose decimals never end."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._whole = Texts(lambda number: _field(name, number))
        # By two integers, which hash much quicker than a Fraction.
        self._plain = Texts(lambda ratio: _field(name, simplest(Fraction(*ratio))))
        self._exact = Texts(self._companion)

    def columns(self, numbers: Sequence[Exact]) -> tuple[Iterable[str], list[Iterable[str]]]:
        if Fraction not in set(map(type, numbers)):
            return self._whole.of(numbers), []
        ratios = list(map(methodcaller("as_integer_ratio"), numbers))
        is_endless = any(self._exact.of(set(ratios)))
        return self._plain.of(ratios), [self._exact.of(ratios)] * is_endless

    def _companion(self, ratio: tuple[int, int]) -> str:
        name = f"{self._name}_exact"
        return _field(name, with_exact_text({self._name: Fraction(*ratio)}).get(name) or "")


class ScheduleWriter:
    """Called with each schedule of a front, gives its text."""

    def __init__(self) -> None:
        self._names = Texts(lambda name: f'}}, {{"task": {dumps(name)}')
        self._options = Texts(lambda option: _field("option", option))
        self._numbers = {name: _NumberField(name) for name in (*_NUMBERS, "duration")}
        self._labels = Texts(lambda label: _field("label", label))
        self._start_dates = Texts(lambda moment: _field("start_date", date_text(moment)))
        self._finish_dates = Texts(lambda moment: _field("finish_date", date_text(moment)))
        self._waits = Texts(lambda names: _field("waits_for", names))
        self._uses = Texts(_uses_text)

    def __call__(self, schedule: Schedule) -> str:
        if not schedule.tasks:
            return "[]"
        numbers = schedule.starts, schedule.finishes, schedule.slacks, schedule.costs
        fields = [self._numbers[name].columns(column) for name, column in zip(_NUMBERS, numbers, strict=True)]
        columns = [self._names.of(schedule.tasks), self._options.of(schedule.options), *(plain for plain, _ in fields)]
        if any(schedule.labels):
            columns.append(self._labels.of(schedule.labels))
        columns += [column for _, companions in fields for column in companions]
        if schedule.start_dates:
            columns += self._start_dates.of(schedule.start_dates), self._finish_dates.of(schedule.finish_dates)
        if schedule.durations:
            plain, companions = self._numbers["duration"].columns(schedule.durations)
            columns += plain, *companions
        if schedule.uses:
            columns.append(self._uses.of(map(tuple, map(methodcaller("items"), schedule.uses))))
        if any(schedule.waits_for):
            columns.append(self._waits.of(schedule.waits_for))
        return f"[{interleaved(columns, len(schedule.tasks)).removeprefix('}, ')}}}]"


def date_text(moment: datetime) -> str:
    return moment.isoformat()


def as_written(task: dict[str, Any]) -> dict[str, Any]:
    """A task's record with its fields in the order in which they were written. Other programs may change that."""
    if "uses" not in task and _is_in_order(tuple(task)):
        return task
    record = {key: task[key] for key in _TASK_FIELDS if key in task} | task
    return record | {key: dict(sorted(record[key].items())) for key in ("uses", "uses_exact") if key in record}


@lru_cache
def _is_in_order(keys: tuple[str, ...]) -> bool:
    return keys == tuple(key for key in _TASK_FIELDS if key in keys)


def _field(name: str, value: Any) -> str:
    return "" if value in ("", ()) else f', "{name}": {dumps(value)}'


def _uses_text(uses: tuple[tuple[str, Exact], ...]) -> str:
    return "".join(_field(*item) for item in with_exact_text({"uses": dict(sorted(uses))}).items()) if uses else ""
