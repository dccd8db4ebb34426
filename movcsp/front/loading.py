"""Reads a saved front, trusting nothing in the file."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from movcsp.errors import MovcspError
from movcsp.exact import Exact
from movcsp.files import FilePath
from movcsp.front.exact_json import exact_field, loads
from movcsp.front.point import Objective, Point, ScheduledTask, Solution, Stats
from movcsp.front.result import Front
from movcsp.front.saving import VERSION, digest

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
        **{key: _field(document, key, str, default="") for key in ("reason", "time_unit", "currency", "fingerprint")},
        **{key: _field(document, key, bool, default=False) for key in ("interrupted", "filtered", "is_plan")},
    )
    if document.get("digest") != digest(document, records):
        front = _without_proofs(front)
    terms = _field(document, "indirect_cost", dict, _NOTHING) and document["indirect_cost"]
    if terms:
        amounts = {key: _field(terms, key, *_NUMBER, default=0) for key in ("rate", "penalty", "bonus")}
        front = front.with_indirect_cost(due=_field(terms, "due", *_NUMBER, _NOTHING), **amounts)
    return front


def _without_proofs(front: Front) -> Front:
    points = tuple(replace(point, proven=False) for point in front)
    notes = (*front.notes, _EDITED)
    return replace(front, points=points, status="partial", bound=None, gap=None, reason="", notes=notes)


def _point(record: dict[str, Any], size: int) -> Point:
    schedule = tuple(map(_task, _items(record, "schedule", dict))) if "schedule" in record else None
    solution = partial(
        Solution, _field(record, "assignment", dict), schedule, _field(record, "derived", dict, _NOTHING)
    )
    return Point(_vector(exact_field(record, "values"), "values", size), _field(record, "proven", bool), solution)


def _task(record: dict[str, Any]) -> ScheduledTask:
    return ScheduledTask(
        _field(record, "task", str),
        _field(record, "option", int),
        _field(record, "start", *_NUMBER),
        _field(record, "finish", *_NUMBER),
        _field(record, "slack", *_NUMBER),
        _field(record, "cost", *_NUMBER, default=0),
        _field(record, "label", str, default=""),
    )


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
