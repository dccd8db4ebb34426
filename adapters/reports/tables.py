"""What the reports' tables hold, apart from how each report draws them."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from movcsp.adapters.reports.dates import date_text, finish_dates, task_dates
from movcsp.adapters.reports.resource_use import uses_text, waits_text
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import money_places, number, places_for, task_name
from movcsp.front import Exact, Front, ScheduledTask

Cell = Exact | str | date | None

_UNITS = ("minute", "hour", "day", "week", "month", "year")
_PLACES_BESIDE_DATES = 2


class ReportColumn(NamedTuple):
    header: str
    cells: Sequence[Cell]
    places: int | None = None  # of a column of numbers; None for text and dates

    def texts(self) -> list[str]:
        return [self.text(cell) for cell in self.cells]

    def text(self, cell: Cell) -> str:
        if isinstance(cell, date):
            return date_text(cell)
        return "" if cell is None else printable(cell) if isinstance(cell, str) else number(cell, self.places)

    def at(self, rows: Sequence[int]) -> "ReportColumn":
        return self._replace(cells=[self.cells[row] for row in rows])


def numbers(header: str, cells: Sequence[Exact | None], *, money: bool = False) -> ReportColumn:
    present = [cell for cell in cells if cell is not None]
    return ReportColumn(header, cells, money_places(present) if money else places_for(present))


def with_unit(name: str, unit: str) -> str:
    return printable(f"{name} ({unit})" if unit else name)


def time_unit(front: Front) -> str:
    """Beside dates, it must be said that time is working time."""
    if front.calendar is None or front.time_unit.lower().startswith("work"):
        return front.time_unit
    return f"working {front.time_unit or 'days'}"


def unit_of_time(front: Front, unknown: str = "unit of time") -> str:
    """The word for one unit, as in "cost per day"."""
    singular = time_unit(front).lower().removesuffix("s")
    return singular if singular.removeprefix("working ") in _UNITS else unknown


def is_time_cost(front: Front) -> bool:
    return front.is_plan and len(front.objectives) == 2


def time_objective(front: Front) -> int:
    """Which objective an indirect cost is charged on."""
    return 0 if front.is_plan else [objective.name.casefold() for objective in front.objectives].index("time")


def objective_titles(front: Front) -> list[str]:
    titles = [with_unit(name, "max" if sense == "maximize" else "") for name, sense in front.objectives]
    if front.is_plan:
        titles[:2] = with_unit("Time", time_unit(front)), with_unit("Cost", front.currency)
    return titles


def objective_columns(front: Front) -> list[ReportColumn]:
    return [
        numbers(title, [point.values[index] for point in front], money=front.is_plan and index == 1)
        for index, title in enumerate(objective_titles(front))
    ]


def total_cost_column(front: Front) -> ReportColumn:
    return numbers(with_unit("Total cost", front.currency), [point.total_cost for point in front], money=True)


def front_columns(front: Front) -> list[ReportColumn]:
    """A row for each point: its number, its objectives, and what follows from them."""
    columns = [numbers("Point", range(1, len(front) + 1)), *objective_columns(front)]
    if front.calendar is not None:
        columns.append(ReportColumn("Finish date", finish_dates(front)))
    if is_time_cost(front) and any(slopes := cost_slopes(front)):
        columns.append(cost_slope_column(front, slopes))
    if front.recommended is not None:
        columns.append(total_cost_column(front))
    if front.status == "partial":
        columns.append(ReportColumn("Proven", ["yes" if point.proven else "no" for point in front]))
    if front.cheaper_by is not None:
        columns.append(_saving_column(front, front.cheaper_by))
    return columns


def _saving_column(front: Front, savings: Sequence[Exact]) -> ReportColumn:
    column = numbers("Might save", savings, money=True)
    return column._replace(places=max(column.places or 0, money_places(point.values[1] for point in front)))


def cost_slope_column(front: Front, slopes: Sequence[Exact | None]) -> ReportColumn:
    """Cost slopes are quotients, so they get cents at most, unless the costs themselves are finer."""
    unit = unit_of_time(front, "unit").removeprefix("working ")
    column = numbers(f"Cost per {unit} saved", slopes, money=True)
    finest = max(2, places_for(point.values[1] for point in front))
    return column._replace(places=min(column.places or 0, finest))


def next_slower(front: Front) -> list[int | None]:
    """For each point of a time-cost front, the first one that takes longer. Tied solutions share it."""
    following: list[int | None] = [None] * len(front)
    for row in reversed(range(len(front) - 1)):
        following[row] = row + 1 if front[row + 1].values != front[row].values else following[row + 1]
    return following


def cost_slopes(front: Front) -> list[Exact | None]:
    """What each unit of time costs on the step from the next slower point."""
    return [None if slower is None else cost_slope(front, slower, row) for row, slower in enumerate(next_slower(front))]


def cost_slope(front: Front, slower: int, faster: int) -> Exact | None:
    (long, cheap, *_), (short, dear, *_) = front[slower].values, front[faster].values
    return Fraction(dear - cheap, long - short) if long != short else None


def schedule_columns(front: Front, schedule: Sequence[ScheduledTask], *, is_brief: bool = False) -> list[ReportColumn]:
    """If brief, dates take the place of working times, and do not stand beside them."""
    times = [
        _time_column(front, "Start", [task.start for task in schedule]),
        _time_column(front, "Finish", [task.finish for task in schedule]),
    ]
    if front.calendar is not None:
        dates = map(ReportColumn, ("Start date", "Finish date"), task_dates(front, schedule))
        times = [*dates, *([] if is_brief else times)]
    uses, waits = [uses_text(task.uses) for task in schedule], [waits_text(task.waits_for) for task in schedule]
    return [
        ReportColumn("Task", [task_name(task) for task in schedule]),
        numbers("Option", [task.option for task in schedule]),
        *times,
        _time_column(front, "Duration", [task.duration for task in schedule]),
        _time_column(front, "Slack", [task.slack for task in schedule]),
        *[ReportColumn("Uses", uses)] * any(uses),
        numbers(with_unit("Cost", front.currency), [task.cost for task in schedule], money=True),
        ReportColumn("Critical", ["yes" if task.critical else "" for task in schedule]),
        *[ReportColumn("Waits for", waits)] * any(waits),
    ]


def _time_column(front: Front, header: str, times: Sequence[Exact]) -> ReportColumn:
    return ReportColumn(header, times, time_places(front, times))


def time_places(front: Front, times: Sequence[Exact]) -> int:
    """Dates give a schedule to the minute, so its working times need only a few decimals."""
    places = places_for(times)
    return places if front.calendar is None else min(places, _PLACES_BESIDE_DATES)


def spread(count: int, limit: int, keep: Sequence[int] = ()) -> list[int]:
    """About `limit` of `count` rows: both ends, evenly spaced ones between them, and those in `keep`."""
    if count <= limit:
        return list(range(count))
    steps = max(limit - 1, 1)
    return sorted({*(round(step * (count - 1) / steps) for step in range(steps + 1)), *keep})
