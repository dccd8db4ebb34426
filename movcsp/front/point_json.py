"""Points as JSON text, and as the text from which their digest is taken."""

from collections.abc import Mapping
from typing import Any

from movcsp.exact import Exact
from movcsp.front.exact_json import dumps, storable, with_exact_text
from movcsp.front.point import Point, solution_of
from movcsp.front.schedule_json import ScheduleWriter, Texts, as_written, date_text, interleaved


class PointWriter:
    """Called with each point of a front, gives its text and what `digested` makes of that text once it is read."""

    def __init__(self) -> None:
        self._schedule_text = ScheduleWriter()
        self._numbers = Texts(str)
        self._names: list[str] = []
        self._sorted_names: list[str] = []
        self._before_values: list[str] = []
        self._before_sorted_values: list[str] = []

    def __call__(self, point: Point, cheaper_by: Exact | None) -> tuple[str, bytes]:
        assignment, schedule, further = solution_of(point)
        record: dict[str, Any] = {"values": point.values, "proven": bool(point.proven)}
        if cheaper_by is not None:
            record["cheaper_by"] = cheaper_by
        if point.total_cost is not None:
            record["total_cost"] = point.total_cost
        if schedule is not None and schedule.finish_date is not None:
            record["finish_date"] = date_text(schedule.finish_date)
        is_whole = set(map(type, assignment.values())) == {int}
        record["assignment"] = {} if is_whole else _storable_values(assignment)
        if further:
            record["derived"] = _storable_values(further)
        record = with_exact_text(record)
        text, fixed = dumps(record), _in_fixed_order(record)
        if is_whole:  # it is long, and is put in afterwards
            in_order, by_name = self._whole_numbers(assignment)
            text = text.replace('"assignment": {}', f'"assignment": {in_order}', 1)
            fixed = fixed.replace('["assignment", []]', f'["assignment", {by_name}]', 1)
        if schedule is None:
            return text, fixed.encode()
        tasks = self._schedule_text(schedule)
        return f'{text[:-1]}, "schedule": {tasks}}}', f"{fixed}{tasks}".encode()

    def _whole_numbers(self, assignment: Mapping[str, int]) -> tuple[str, str]:
        """As an object, and as a sorted list of pairs. The points of a front share their names."""
        if (names := list(assignment)) != self._names:
            self._names, self._sorted_names = names, sorted(names)
            self._before_values = [f", {dumps(name)}: " for name in names]
            self._before_sorted_values = [f"], [{dumps(name)}, " for name in self._sorted_names]
        by_name = map(assignment.__getitem__, self._sorted_names)
        fields = interleaved([self._before_values, self._numbers.of(assignment.values())], len(names))
        pairs = interleaved([self._before_sorted_values, self._numbers.of(by_name)], len(names))
        return f"{{{fields.removeprefix(', ')}}}", f"[{pairs.removeprefix('], ')}]]"


def digested(point: Mapping[str, Any]) -> bytes:
    """What the digest takes of a point that was read."""
    record = dict(point)
    tasks = record.pop("schedule", None)
    return (_in_fixed_order(record) + ("" if tasks is None else dumps(list(map(as_written, tasks))))).encode()


def _in_fixed_order(record: Mapping[str, Any]) -> str:
    """Other programs may store the fields in another order, which is no edit."""
    return dumps([(key, sorted(item.items()) if type(item) is dict else item) for key, item in sorted(record.items())])


def _storable_values(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: storable(value) for name, value in values.items()}
