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
from movcsp.front.parts import Point, ScheduledTask

if TYPE_CHECKING:
    from movcsp.front.result import Front

VERSION = 1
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
    for place, point in enumerate(map(_point_json, front)):
        checksum.update(point.encode())
        yield f"{',' if place else ''}\n  {point}"
    yield f"],\n {_fields_json(tail | {'digest': checksum.hexdigest()})}}}\n"


def digest(document: Mapping[str, Any], points: Iterable[str]) -> str:
    """A checksum of the points' JSON and of what is claimed about them. It notices edits; it is no signature."""
    checksum = _checksum_of_claims(document)
    for point in points:
        checksum.update(point.encode())
    return checksum.hexdigest()


def _checksum_of_claims(document: Mapping[str, Any]) -> "hashlib._Hash":
    return hashlib.sha256(dumps([document.get(key) for key in _PROOF_FIELDS]).encode())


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


def _point_json(point: Point) -> str:
    assignment, schedule, further = point._spell_out()  # not kept on the point: a long front has millions of tasks
    record: dict[str, Any] = {"values": point.values, "proven": bool(point.proven)}
    if point.total_cost is not None:
        record["total_cost"] = point.total_cost
    record["assignment"] = _storable_values(assignment)
    if further:
        record["derived"] = _storable_values(further)
    text = dumps(with_exact_text(record))
    return text if schedule is None else f'{text[:-1]}, "schedule": [{", ".join(_tasks_json(schedule))}]}}'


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
