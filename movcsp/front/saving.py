"""A front as versioned JSON."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from movcsp.front.exact_json import dumps, storable, with_exact_text
from movcsp.front.point_json import PointWriter, digested
from movcsp.front.pricing import IndirectCost
from movcsp.front.resources import ResourceCapacity
from movcsp.front.schedule_json import date_text
from movcsp.front.working_time import WorkingTime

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
    savings = front.cheaper_by or [None] * len(front)
    for place, (text, content) in enumerate(map(PointWriter(), front, savings)):
        checksum.update(content)
        yield f"{',' if place else ''}\n  {text}"
    yield f"],\n {_fields_json(tail | {'digest': checksum.hexdigest()})}}}\n"


def digest(document: Mapping[str, Any], points: Iterable[Mapping[str, Any]]) -> str:
    """A checksum of the points' JSON and of what is claimed about them. It notices edits; it is no signature."""
    checksum = _checksum_of_claims(document)
    for point in points:
        checksum.update(digested(point))
    return checksum.hexdigest()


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
    if front.sooner_by is not None:
        details |= with_exact_text({"sooner_by": front.sooner_by})
    if front.bound is not None:
        details |= with_exact_text({"bound": front.bound})
    if front.indirect_cost is not None:
        details["indirect_cost"] = _pricing_record(front.indirect_cost)
        details["recommended"] = front.recommended
    if front.resources:
        details["resources"] = list(map(_resource_record, front.resources))
    if front.calendar is not None:
        details["calendar"] = _calendar_record(front.calendar)
    optional = ("reason", "notes", "interrupted", "filtered", "is_plan", "time_unit", "currency", "fingerprint")
    return details | {key: getattr(front, key) for key in optional if getattr(front, key)}


def _resource_record(resource: ResourceCapacity) -> dict[str, Any]:
    return with_exact_text(resource._asdict())


def _calendar_record(calendar: WorkingTime) -> dict[str, Any]:
    record = {"start": date_text(calendar.start), "unit_hours": calendar.unit_hours, "week": calendar.week}
    return with_exact_text(record) | {"exceptions": {str(day): s for day, s in sorted(calendar.exceptions.items())}}


def _pricing_record(terms: IndirectCost) -> dict[str, Any]:
    record = with_exact_text(terms._asdict())
    if terms.due_date is not None:
        record["due_date"] = terms.due_date.isoformat()
    return record | ({"calendar_days": True} if terms.calendar_days else {})
