"""A front as versioned JSON."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from json.encoder import encode_basestring_ascii as quoted
from typing import TYPE_CHECKING, Any

from movcsp.exact import Exact, decimal_places, simplest
from movcsp.front.exact_json import dumps, storable, with_exact_text
from movcsp.front.point import Point, ScheduledTask

if TYPE_CHECKING:
    from movcsp.front.result import Front

VERSION = 1
_TASK_FIELDS = (*ScheduledTask._fields, *(f"{name}_exact" for name in ScheduledTask._fields))
_PROOF_FIELDS = ("status", "objectives", "bound", "bound_exact", "gap", "filtered", "fingerprint")


def json_pieces(front: "Front") -> Iterator[str]:
    """The text, one field a line and one point a line. It comes in pieces, since it can run to hundreds of MB."""
    head: dict[str, Any] = {
        "version": VERSION,
        "status": front.status,
        "objectives": [objective._asdict() for objective in front.objectives],
    }
    tail = _details(front)
    checksum = _checksum_of_claims(head | tail)
    yield f'{{{_fields_json(head)},\n "points": ['
    for place, (record, schedule) in enumerate(map(_point_parts, front)):
        checksum.update(_in_fixed_order(record, schedule))
        text = dumps(record) if schedule is None else f'{dumps(record)[:-1]}, "schedule": {schedule}}}'
        yield f"{',' if place else ''}\n  {text}"
    yield f"],\n {_fields_json(tail | {'digest': checksum.hexdigest()})}}}\n"


def digest(document: Mapping[str, Any], points: Iterable[Mapping[str, Any]]) -> str:
    """A checksum of the points' JSON and of what is claimed about them. It notices edits; it is no signature."""
    checksum = _checksum_of_claims(document)
    for point in points:
        record = dict(point)
        tasks = record.pop("schedule", None)
        schedule = None if tasks is None else dumps([_as_written(task) for task in tasks])
        checksum.update(_in_fixed_order(record, schedule))
    return checksum.hexdigest()


def _in_fixed_order(record: Mapping[str, Any], schedule: str | None) -> bytes:
    """Other programs may store the fields in another order, which is no edit."""
    fields = [(key, sorted(value.items()) if type(value) is dict else value) for key, value in sorted(record.items())]
    return f"{dumps(fields)}{schedule or ''}".encode()


def _as_written(task: Mapping[str, Any]) -> dict[str, Any]:
    return {key: task[key] for key in _TASK_FIELDS if key in task} | dict(task)


def _checksum_of_claims(document: Mapping[str, Any]) -> "hashlib._Hash":
    claims = {key: document.get(key) for key in _PROOF_FIELDS}
    claims["objectives"] = [sorted(objective.items()) for objective in document["objectives"]]
    return hashlib.sha256(dumps(claims).encode())


def _fields_json(fields: Mapping[str, Any]) -> str:
    return ",\n ".join(f'"{key}": {dumps(value)}' for key, value in fields.items())


def _details(front: "Front") -> dict[str, Any]:
    details: dict[str, Any] = {"stats": front.stats._asdict()}
    if front.status == "partial":
        details["gap"] = None if front.gap is None or math.isinf(front.gap) else storable(front.gap)
    if front.bound is not None:
        details |= with_exact_text({"bound": front.bound})
    if front.indirect_cost is not None:
        details["indirect_cost"] = with_exact_text(front.indirect_cost._asdict())
        details["recommended"] = front.recommended
    optional = ("reason", "notes", "interrupted", "filtered", "is_plan", "time_unit", "currency", "fingerprint")
    return details | {key: getattr(front, key) for key in optional if getattr(front, key)}


def _point_parts(point: Point) -> tuple[dict[str, Any], str | None]:
    """Its fields but the schedule, and the schedule's text."""
    assignment, schedule, further = point._spell_out()  # not kept on the point: a long front has millions of tasks
    record: dict[str, Any] = {"values": point.values, "proven": bool(point.proven)}
    if point.total_cost is not None:
        record["total_cost"] = point.total_cost
    record["assignment"] = _storable_values(assignment)
    if further:
        record["derived"] = _storable_values(further)
    return with_exact_text(record), None if schedule is None else f"[{', '.join(_tasks_json(schedule))}]"


def _storable_values(values: Mapping[str, Any]) -> dict[str, Any]:
    return dict(values) if _are_whole(values.values()) else {name: storable(value) for name, value in values.items()}


def _are_whole(values: Iterable[Any]) -> bool:
    return set(map(type, values)) <= {int}


def _tasks_json(schedule: tuple[ScheduledTask, ...]) -> list[str]:
    """What `_task_json` gives for each task, several times quicker, by looking at whole columns."""
    if not schedule:
        return []
    names, options, *numbers, labels = zip(*schedule, strict=True)
    columns = [column if _are_whole(column) else list(map(_decimal_json, column)) for column in numbers]
    if any(type(column) is list and "" in column for column in columns):
        return list(map(_task_json, schedule))
    endings = [f', "label": {quoted(label)}' if label else "" for label in labels]
    rows = zip(map(quoted, names), options, *columns, endings, strict=True)
    return [
        f'{{"task": {name}, "option": {option}, "start": {start}, "finish": {finish}, "slack": {slack}, '
        f'"cost": {cost}{ending}}}'
        for name, option, start, finish, slack, cost, ending in rows
    ]


def _decimal_json(number: Exact) -> str:
    """A number's text, or nothing if its decimals never end."""
    return _ratio_json(number.numerator, number.denominator)


@lru_cache(maxsize=2**14)  # by two integers, which hash much quicker than a Fraction
def _ratio_json(numerator: int, denominator: int) -> str:
    number = simplest(Fraction(numerator, denominator))
    return "" if decimal_places(number) is None else dumps(number)


def _task_json(task: ScheduledTask) -> str:
    record = with_exact_text(task._asdict())
    if not task.label:
        del record["label"]
    return dumps(record)
