"""A front as versioned JSON."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from json.encoder import encode_basestring_ascii as quoted
from typing import TYPE_CHECKING, Any

from movcsp.front.exact_json import dumps, storable, with_exact_text
from movcsp.front.parts import Point, ScheduledTask

if TYPE_CHECKING:
    from movcsp.front.result import Front

VERSION = 1
_PROOF_FIELDS = ("status", "objectives", "bound", "bound_exact", "gap", "filtered", "fingerprint")


def to_json(front: "Front") -> str:
    """One field a line, and one point a line."""
    head: dict[str, Any] = {
        "version": VERSION,
        "status": front.status,
        "objectives": [objective._asdict() for objective in front.objectives],
    }
    tail = _details(front)
    points = [_point_json(point) for point in front]
    tail["digest"] = digest(head | tail, points)
    fields = {key: dumps(value) for key, value in head.items()}
    fields["points"] = "[" + ",".join(f"\n  {point}" for point in points) + "]"
    fields |= {key: dumps(value) for key, value in tail.items()}
    return "{" + ",\n ".join(f'"{key}": {text}' for key, text in fields.items()) + "}\n"


def digest(document: Mapping[str, Any], points: Iterable[str]) -> str:
    """A checksum of the points' JSON and of what is claimed about them. It notices edits; it is no signature."""
    checksum = hashlib.sha256(dumps([document.get(key) for key in _PROOF_FIELDS]).encode())
    for point in points:
        checksum.update(point.encode())
    return checksum.hexdigest()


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
    record["assignment"] = {name: storable(value) for name, value in assignment.items()}
    if further:
        record["derived"] = {name: storable(value) for name, value in further.items()}
    text = dumps(with_exact_text(record))
    return text if schedule is None else f'{text[:-1]}, "schedule": [{", ".join(map(_task_json, schedule))}]}}'


def _task_json(task: ScheduledTask) -> str:
    name, option, start, finish, slack, cost, label = task
    if type(start) is type(finish) is type(slack) is type(cost) is int:  # the usual case, several times quicker
        numbers = f'"option": {option}, "start": {start}, "finish": {finish}, "slack": {slack}, "cost": {cost}'
        return f'{{"task": {quoted(name)}, {numbers}' + (f', "label": {quoted(label)}}}' if label else "}")
    record = with_exact_text(task._asdict())
    if not label:
        del record["label"]
    return dumps(record)
