"""Reads a saved front, trusting nothing in the file."""

import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from movcsp.errors import MovcspError
from movcsp.exact import Exact
from movcsp.files import FilePath
from movcsp.front.exact_json import exact_field, loads
from movcsp.front.point import Objective, Point, Solution, Stats
from movcsp.front.result import Front
from movcsp.front.saved_fields import NOTHING, NUMBER, checked_field, checked_items, one_of
from movcsp.front.saved_plans import read_calendar, read_resource, read_schedule_of
from movcsp.front.saving import VERSION, digest

MAX_BYTES = 2**30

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
        Objective(checked_field(item, "name", str), one_of(item, "sense", ("minimize", "maximize")))
        for item in checked_items(document, "objectives", dict)
    )
    records = checked_items(document, "points", dict)
    stats = checked_field(document, "stats", dict, default={})
    bound = checked_field(document, "bound", tuple, NOTHING)
    gap = checked_field(document, "gap", *NUMBER, NOTHING)
    front = Front(
        objectives,
        tuple(_point(record, len(objectives)) for record in records),
        one_of(document, "status", ("complete", "partial", "infeasible")),
        Stats(
            float(checked_field(stats, "seconds", *NUMBER, default=0)),
            checked_field(stats, "nodes", int, default=0),
            checked_field(stats, "method", str, default=""),
        ),
        bound=None if bound is None else tuple(_vector(row, "bound", len(objectives)) for row in bound),
        gap=None if bound is None else math.inf if gap is None else float(gap),
        notes=tuple(checked_items(document, "notes", str)) if "notes" in document else (),
        resources=tuple(read_resource(item, len(objectives)) for item in document.get("resources", ())),
        calendar=read_calendar(checked_field(document, "calendar", dict)) if "calendar" in document else None,
        **{
            key: checked_field(document, key, str, default="")
            for key in ("reason", "time_unit", "currency", "fingerprint")
        },
        **{key: checked_field(document, key, bool, default=False) for key in ("interrupted", "filtered", "is_plan")},
    )
    if document.get("digest") != digest(document, records):
        front = _without_proofs(front)
    terms = checked_field(document, "indirect_cost", dict, NOTHING) and document["indirect_cost"]
    if terms:
        amounts = {key: checked_field(terms, key, *NUMBER, default=0) for key in ("rate", "penalty", "bonus")}
        due = checked_field(terms, "due_date", str, NOTHING) or checked_field(terms, "due", *NUMBER, NOTHING)
        calendar_days = checked_field(terms, "calendar_days", bool, default=False)
        front = front.with_indirect_cost(due=due, calendar_days=calendar_days, **amounts)
    return front


def _without_proofs(front: Front) -> Front:
    points = tuple(replace(point, proven=False) for point in front)
    notes = (*front.notes, _EDITED)
    return replace(front, points=points, status="partial", bound=None, gap=None, reason="", notes=notes)


def _point(record: dict[str, Any], size: int) -> Point:
    schedule = read_schedule_of(record) if "schedule" in record else None
    solution = partial(
        Solution, checked_field(record, "assignment", dict), schedule, checked_field(record, "derived", dict, NOTHING)
    )
    return Point(
        _vector(exact_field(record, "values"), "values", size), checked_field(record, "proven", bool), solution
    )


def _vector(row: Any, key: str, size: int) -> tuple[Exact, ...]:
    if not isinstance(row, tuple) or len(row) != size or any(type(value) not in NUMBER for value in row):
        raise MovcspError(f"The saved front is damaged: '{key}' must hold {size} numbers, one for each objective.")
    return row
