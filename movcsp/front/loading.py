"""Reads a saved front, trusting nothing in the file."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from movcsp.errors import MovcspError
from movcsp.exact import Exact
from movcsp.files import FilePath
from movcsp.front.exact_json import exact_field, loads
from movcsp.front.point import Objective, Point, Solution, Stats
from movcsp.front.resources import ResourceCapacity
from movcsp.front.result import Front
from movcsp.front.saving import VERSION, digest
from movcsp.front.schedule import Schedule
from movcsp.front.working_time import Shifts, WorkingTime

MAX_BYTES = 2**30

_NUMBER = (int, Fraction)
_NOTHING = type(None)
_REMEDY = "Give a file that Front.save or 'movcsp solve -o FILE.json' wrote."
_EDITED = "The saved front was changed after it was written, so none of its points counts as proven."


def load(path: FilePath) -> Front:
    try:
        document = _read(Path(path))
        _check_version(document, str(path))
        return _front(document)
    except OSError as error:
        raise MovcspError(f"The file cannot be read: {error.strerror}.", str(path), _REMEDY) from None
    except json.JSONDecodeError as error:
        where = f"{path}:{error.lineno}:{error.colno}"
        raise MovcspError(f"This is not JSON, or it was cut short ({error.msg}).", where, _REMEDY) from None
    except MovcspError as error:
        what, where, remedy, _ = error.problems[0]
        raise MovcspError(what, str(path), remedy if where else _REMEDY) from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise MovcspError("This is not a saved front, or it is damaged.", str(path), _REMEDY) from None


def _read(path: Path) -> Any:
    if path.stat().st_size > MAX_BYTES:
        raise MovcspError(f"The file is larger than {MAX_BYTES >> 20} MB.")
    with path.open("rb") as file:
        return loads(file.read(path.stat().st_size or MAX_BYTES))


def _check_version(document: Any, where: str) -> None:
    version = document.get("version") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise MovcspError("This is not a saved front: it has no 'version'.")
    if version > VERSION:
        raise MovcspError(
            f"The front was saved in format {version}, and this movcsp reads up to {VERSION}.", where, "Upgrade movcsp."
        )


def _front(document: dict[str, Any]) -> Front:
    objectives = tuple(
        Objective(_field(item, "name", str), _one_of(item, "sense", ("minimize", "maximize")))
        for item in _items(document, "objectives", dict)
    )
    records = _items(document, "points", dict)
    stats = _field(document, "stats", dict, default={})
    bound = _field(document, "bound", tuple, _NOTHING)
    gap = _field(document, "gap", *_NUMBER, _NOTHING)
    front = Front(
        objectives,
        tuple(_point(record, len(objectives)) for record in records),
        _one_of(document, "status", ("complete", "partial", "infeasible")),
        Stats(
            float(_field(stats, "seconds", *_NUMBER, default=0)),
            _field(stats, "nodes", int, default=0),
            _field(stats, "method", str, default=""),
        ),
        bound=None if bound is None else tuple(_vector(row, "bound", len(objectives)) for row in bound),
        gap=None if bound is None else math.inf if gap is None else float(gap),
        notes=tuple(_items(document, "notes", str)) if "notes" in document else (),
        resources=tuple(_resource(item, len(objectives)) for item in document.get("resources", ())),
        calendar=_calendar(_field(document, "calendar", dict)) if "calendar" in document else None,
        **{key: _field(document, key, str, default="") for key in ("reason", "time_unit", "currency", "fingerprint")},
        **{key: _field(document, key, bool, default=False) for key in ("interrupted", "filtered", "is_plan")},
    )
    if document.get("digest") != digest(document, records):
        front = _without_proofs(front)
    terms = _field(document, "indirect_cost", dict, _NOTHING) and document["indirect_cost"]
    if terms:
        amounts = {key: _field(terms, key, *_NUMBER, default=0) for key in ("rate", "penalty", "bonus")}
        due = _field(terms, "due_date", str, _NOTHING) or _field(terms, "due", *_NUMBER, _NOTHING)
        calendar_days = _field(terms, "calendar_days", bool, default=False)
        front = front.with_indirect_cost(due=due, calendar_days=calendar_days, **amounts)
    return front


def _without_proofs(front: Front) -> Front:
    points = tuple(replace(point, proven=False) for point in front)
    notes = (*front.notes, _EDITED)
    return replace(front, points=points, status="partial", bound=None, gap=None, reason="", notes=notes)


def _point(record: dict[str, Any], size: int) -> Point:
    schedule = _schedule(record) if "schedule" in record else None
    solution = partial(
        Solution, _field(record, "assignment", dict), schedule, _field(record, "derived", dict, _NOTHING)
    )
    return Point(_vector(exact_field(record, "values"), "values", size), _field(record, "proven", bool), solution)


def _schedule(point: dict[str, Any]) -> Schedule:
    records = _items(point, "schedule", dict)

    def column(key: str, *kinds: type, default: Any = None) -> list[Any]:
        values = [record.get(key, default) for record in records]
        if set(map(type, values)) <= {int, str}.intersection(kinds):
            return values
        return [_field(record, key, *kinds, default=default) for record in records]

    def has(key: str) -> bool:
        return any(key in record for record in records)

    is_dated = has("start_date") or has("finish_date")
    return Schedule(
        column("task", str),
        column("option", int),
        *(column(key, *_NUMBER) for key in ("start", "finish", "slack")),
        costs=column("cost", *_NUMBER, default=0),
        labels=column("label", str, default=""),
        start_dates=list(map(_moment, column("start_date", str))) if is_dated else (),
        finish_dates=list(map(_moment, column("finish_date", str))) if is_dated else (),
        uses=list(map(_uses, column("uses", dict, default={}))) if has("uses") else (),
        waits_for=list(map(_names, column("waits_for", tuple, default=()))) if has("waits_for") else (),
        durations=column("duration", *_NUMBER) if has("duration") else (),
        finish_date=_moment(_field(point, "finish_date", str)) if "finish_date" in point else None,
    )


def _uses(uses: dict[str, Any]) -> dict[str, Exact]:
    if any(type(amount) not in _NUMBER for amount in uses.values()):
        raise _damaged("uses")
    return uses


def _names(names: tuple[Any, ...]) -> tuple[str, ...]:
    if any(type(name) is not str for name in names):
        raise _damaged("waits_for")
    return names


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


def _resource(record: dict[str, Any], objective_count: int) -> ResourceCapacity:
    steps, objective = _field(record, "steps", tuple), _field(record, "objective", int, _NOTHING)
    if any(len(step) != 2 or type(number) not in _NUMBER for step in steps for number in step) or not all(steps):
        raise _damaged("steps")
    if objective not in (None, *range(objective_count)):
        raise _damaged("objective")
    return ResourceCapacity(_field(record, "name", str), steps, _field(record, "enforced", bool), objective)


def _calendar(record: dict[str, Any]) -> WorkingTime:
    week, hours = tuple(map(_shifts, _field(record, "week", tuple))), _field(record, "unit_hours", *_NUMBER)
    if len(week) != 7 or hours <= 0:
        raise _damaged("calendar")
    exceptions = {date.fromisoformat(day): _shifts(each) for day, each in _field(record, "exceptions", dict).items()}
    return WorkingTime(_moment(_field(record, "start", str)), hours, week, exceptions)


def _shifts(shifts: Any) -> Shifts:
    if type(shifts) is not tuple or not all(0 <= opens < closes <= 24 * 60 for opens, closes in shifts):
        raise _damaged("calendar")
    return tuple((int(opens), int(closes)) for opens, closes in shifts)


def _vector(row: Any, key: str, size: int) -> tuple[Exact, ...]:
    if not isinstance(row, tuple) or len(row) != size or any(type(value) not in _NUMBER for value in row):
        raise MovcspError(f"The saved front is damaged: '{key}' must hold {size} numbers, one for each objective.")
    return row


def _field(record: Mapping[str, Any], key: str, *kinds: type, default: Any = None) -> Any:
    value = exact_field(record, key, default)
    if type(value) not in kinds:
        raise _damaged(key)
    return value


def _items(record: Mapping[str, Any], key: str, kind: type) -> list[Any]:
    items = record.get(key)
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise _damaged(key)
    return items


def _one_of(record: Mapping[str, Any], key: str, words: tuple[str, ...]) -> Any:
    if record.get(key) not in words:
        raise _damaged(key)
    return record[key]


def _damaged(key: str) -> MovcspError:
    return MovcspError(f"The saved front is damaged: '{key}' is missing or of the wrong kind.")
