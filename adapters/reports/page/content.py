"""What the page's script is given. Numbers come with their text, so that the browser never rounds one."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from movcsp.adapters.reports.changes import cheapest_row, featured_row, other_values
from movcsp.adapters.reports.summary import sampling_note
from movcsp.adapters.reports.tables import front_columns, is_time_cost, next_slower, spread, total_cost_column
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import money_places, number, task_name, value_text
from movcsp.front import Exact, Front, Point

MAX_DETAILS = 3_000_000  # tasks times points


def page_content(front: Front, point: Point | None) -> dict[str, Any]:
    if len(front) == 0:
        return {"values": []}
    shown, base = featured_row(front, point), cheapest_row(front)
    rows = spread(len(front), MAX_DETAILS // max(len(front[0].assignment), 1), [shown, base or 0])
    is_priced = front.recommended is not None
    return {
        "signs": [objective.sign for objective in front.objectives],
        "columns": [
            {"header": column.header, "texts": column.texts(), "isNumber": column.places is not None}
            for column in front_columns(front)
        ],
        "values": [[float(value) for value in point.values] for point in front],
        "proven": [int(point.proven) for point in front],
        "bound": [[float(value) for value in vector] for vector in front.bound or () if not front.filtered],
        "totals": [float(point.total_cost or 0) for point in front] if is_priced else None,
        "totalHeader": total_cost_column(front).header if is_priced else None,
        "recommended": front.recommended,
        "cheapest": base,
        "slower": next_slower(front) if is_time_cost(front) else None,
        "shown": shown,
        "detailed": rows,
        "samplingNote": sampling_note(front, rows),
        **_solutions(front, rows),
    }


class _Catalogue(dict[Any, int]):
    """Numbers things in the order in which they are first asked for."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]


def _solutions(front: Front, rows: Sequence[int]) -> dict[str, Any]:
    """Each point's tasks and variables, as places in lists of the options, times and values that occur."""
    names = list(other_values(front[0]))
    modes, times, values = _Catalogue(), _Catalogue(), _Catalogue()
    chosen, starts, finishes, slacks, settings = [], [], [], [], []
    for row in rows:
        point = replace(front[row])  # a copy, so that millions of scheduled tasks are not kept on the front
        tasks = point.schedule or ()
        chosen.append(_array([modes[task.option, task.finish - task.start, task.cost] for task in tasks]))
        starts.append(_array([times[task.start] for task in tasks]))
        finishes.append(_array([times[task.finish] for task in tasks]))
        slacks.append(_array([times[task.slack] for task in tasks]))
        settings.append(_array([values[value_text(point.assignment.get(name))] for name in names]))
    in_order = sorted(times)
    rank = _array(np.argsort([times[time] for time in in_order]))
    cents = money_places(cost for *_, cost in modes)
    return {
        "tasks": [task_name(task) for task in front[0].schedule or ()],
        "variables": [printable(name) for name in names],
        "modes": [
            {"option": option, "duration": _both(length), "cost": _both(cost, cents)} for option, length, cost in modes
        ],
        "costPlaces": cents,
        "times": [_both(time) for time in in_order],
        "variableValues": list(values),
        "packed": {
            "mode": _packed(np.array(chosen)),
            "start": _packed(rank[np.array(starts)]),
            "finish": _packed(rank[np.array(finishes)]),
            "slack": _packed(rank[np.array(slacks)]),
            "value": _packed(np.array(settings)),
        },
    }


def _array(places: Any) -> np.ndarray:
    return np.array(places, dtype=np.int32)


def _both(value: Exact, places: int | None = None) -> dict[str, Any]:
    return {"value": float(value), "text": number(value, places)}


def _packed(matrix: np.ndarray) -> list[int]:
    """Each row less the one before, as pairs of a count and a difference. Neighbouring points are much alike."""
    differences = np.diff(matrix, axis=0, prepend=0).ravel()
    if differences.size == 0:
        return []
    firsts = np.flatnonzero(np.diff(differences, prepend=differences[0] - 1))
    return np.column_stack([np.diff(firsts, append=differences.size), differences[firsts]]).ravel().tolist()
