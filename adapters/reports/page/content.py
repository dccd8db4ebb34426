"""What the page's script is given. Numbers come with their text, so that the browser never rounds one."""

from collections.abc import Mapping, Sequence
from typing import Any

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.changes import cheapest_row, featured_row
from movcsp.adapters.reports.crew_sizes import CrewSizes, crew_columns, crew_curves, crew_sentence, crew_sizes
from movcsp.adapters.reports.page.solutions import solutions_content
from movcsp.adapters.reports.summary import sampling_note
from movcsp.adapters.reports.tables import (
    ReportColumn,
    front_columns,
    is_time_cost,
    next_slower,
    spread,
    total_cost_column,
)
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.time_axis import TimeAxis
from movcsp.adapters.reports.wording import number
from movcsp.front import Front, Point, ResourceCapacity

MAX_DETAILS = 3_000_000  # tasks times points
_MOST_TICKS = 2, 4, 6, 9, 14  # for windows of several widths
_MARGIN = 1.1  # the front's chart runs on a little past the last date


def page_content(front: Front, point: Point | None) -> dict[str, Any]:
    if len(front) == 0:
        return {"values": []}
    shown, base = featured_row(front, point), cheapest_row(front)
    rows = spread(len(front), MAX_DETAILS // max(len(front[0].assignment), 1), [shown, base or 0])
    is_priced = front.recommended is not None
    solutions = solutions_content(front, rows)
    return {
        "signs": [objective.sign for objective in front.objectives],
        "columns": _columns(front_columns(front)),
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
        "isPlan": front.is_plan,
        "resources": list(map(_resource, front.resources)),
        "crews": [_crew(front, crew) for crew in crew_sizes(front)],
        "calendar": front.calendar and _calendar(front, solutions),
        **solutions,
    }


def _columns(columns: Sequence[ReportColumn]) -> list[dict[str, Any]]:
    return [{"header": each.header, "texts": each.texts(), "isNumber": each.places is not None} for each in columns]


def _resource(resource: ResourceCapacity) -> dict[str, Any]:
    steps = [[float(time), float(capacity)] for time, capacity in resource.steps]
    return {"name": printable(resource.name), "steps": steps, "isEnforced": resource.enforced}


def _crew(front: Front, crew: CrewSizes) -> dict[str, Any]:
    curves = crew_curves(front, crew)
    return {
        "title": crew.title,
        "sentence": crew_sentence(front, crew),
        "columns": _columns(crew_columns(front, crew)),
        "points": crew.rows,
        "sizes": [float(size) for size in crew.sizes],
        "values": [float(front[row].values[crew.gain]) for row in crew.rows],
        "gains": crew.gain_labels(front),
        "curves": [
            {
                "name": f"Up to {number(size)} {crew.name}",
                "colour": palette.series_colour(at, len(curves)),
                "points": rows,
            }
            for at, (size, rows) in enumerate(curves.items())
        ],
    }


def _calendar(front: Front, solutions: Mapping[str, Any]) -> dict[str, Any]:
    """One axis for all points, from the earliest date to the latest."""
    axis = TimeAxis(front.calendar)
    places = [0, *(moment["place"] for moment in solutions["dates"])]
    low, high = min(places), max(1, *places)
    return {
        "first": axis.day(0).isoformat(),
        "low": low,
        "high": high,
        "worked": axis.worked_by_day(_MARGIN * high),
        "ticks": [axis.date_ticks(low, high, most) for most in _MOST_TICKS],
        "daysOff": axis.days_off(low, high),
    }
