"""What one more of a resource buys, where its peak is an objective."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from movcsp.adapters.reports.dates import finish_dates
from movcsp.adapters.reports.tables import (
    ReportColumn,
    numbers,
    objective_columns,
    spread,
    time_unit,
    total_cost_column,
    with_unit,
)
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import number
from movcsp.exact import simplest
from movcsp.front import Exact, Front

_MOST_CURVES = 6
_MOST_LABELS = 30


class CrewSizes(NamedTuple):
    """For each peak that the front has, the row of the best point that needs no more.

    Best means by the objective `gain`, and then by the others in order. `peak` is the resource's own objective.
    """

    name: str
    peak: int
    gain: int
    sizes: list[Exact]
    rows: list[int]

    @property
    def title(self) -> str:
        return f"{self.name}: what one more buys"

    def gains(self, front: Front) -> list[Exact | None]:
        """How much better each size is than the one before."""
        sign = front.objectives[self.gain].sign
        values = [front[row].values[self.gain] for row in self.rows]
        return [None, *(simplest(sign * (before - after)) for before, after in pairwise(values))]

    def gain_labels(self, front: Front) -> list[str]:
        """The gains as they stand in a chart: none where there is none, or where they would crowd."""
        sign, gains = "−" if front.objectives[self.gain].sense == "minimize" else "+", self.gains(front)
        has_room = sum(map(bool, gains)) <= _MOST_LABELS
        return [f"{sign}{number(gain)}" if gain and has_room else "" for gain in gains]


def crew_sizes(front: Front) -> list[CrewSizes]:
    """One for each resource whose peak is minimised, if some objective is no peak."""
    peaks = {each.objective: each.name for each in front.resources if each.objective is not None}
    others = [index for index in range(len(front.objectives)) if index not in peaks]
    minimised = [(peak, name) for peak, name in peaks.items() if front.objectives[peak].sense == "minimize"]
    return [_sizes(front, name, peak, others) for peak, name in minimised if others and len(front)]


def _sizes(front: Front, name: str, peak: int, others: list[int]) -> CrewSizes:
    merit = [[front.objectives[index].sign * point.values[index] for index in others] for point in front]
    best = _best_so_far(front, peak, merit)
    return CrewSizes(printable(name), peak, others[0], list(best), list(best.values()))


def _best_so_far(front: Front, peak: int, merit: list[list[Exact]]) -> dict[Exact, int]:
    best: dict[Exact, int] = {}
    leader = None
    for row in sorted(range(len(front)), key=lambda row: front[row].values[peak]):
        if leader is None or merit[row] < merit[leader]:
            leader = row
        best[front[row].values[peak]] = leader
    return best


def gain_title(front: Front, crew: CrewSizes) -> str:
    if front.is_plan:
        return with_unit("Shortest time", time_unit(front))
    return f"Best {printable(front.objectives[crew.gain].name)}"


def crew_columns(front: Front, crew: CrewSizes) -> list[ReportColumn]:
    """The size, the best that it reaches and the gain in that; then more about that point, and the least total cost."""
    objectives = [column.at(crew.rows) for column in objective_columns(front)]
    columns = [
        numbers(crew.name, crew.sizes),
        objectives[crew.gain]._replace(header=gain_title(front, crew)),
        numbers("Time saved" if front.is_plan else "Gain", crew.gains(front)),
        *(column for index, column in enumerate(objectives) if index not in (crew.gain, crew.peak)),
    ]
    if front.calendar is not None:
        columns.append(ReportColumn("Finish date", finish_dates(front)).at(crew.rows))
    columns.append(numbers("Point", [row + 1 for row in crew.rows]))
    if front.recommended is not None:
        cheapest = _best_so_far(front, crew.peak, [[point.total_cost or 0] for point in front])
        totals = total_cost_column(front).at(list(cheapest.values()))
        columns.append(totals._replace(header=with_unit("Least total cost", front.currency)))
    return columns


def crew_sentence(front: Front, crew: CrewSizes) -> str:
    """What the table's rows are, and where more stops helping."""
    best = "fastest" if front.is_plan else "best"
    is_certain = front.status == "complete" and not front.filtered
    sentence = f"For each number of {crew.name}, the {best} plan{'' if is_certain else ' found'} that needs no more."
    enough = max((size for size, gain in zip(crew.sizes, crew.gains(front), strict=True) if gain != 0), default=0)
    if is_certain and front.is_plan and enough < crew.sizes[-1]:
        sentence += f" More than {number(enough)} save no time."
    return sentence


def crew_curves(front: Front, crew: CrewSizes) -> dict[Exact, list[int]]:
    """For a few of the sizes, the rows of a plan's time-cost front with no more than that.

    Each further worker matters less than the last, so the sizes are spread by ratio.
    """
    if not front.is_plan or len(front.objectives) != 3:
        return {}
    return {size: _time_cost_rows(front, crew.peak, size) for size in _by_ratio(crew.sizes)}


def _by_ratio(sizes: list[Exact]) -> list[Exact]:
    if len(sizes) <= _MOST_CURVES or sizes[0] <= 0:
        return [sizes[index] for index in spread(len(sizes), _MOST_CURVES)]
    ratio = float(Fraction(sizes[-1]) / sizes[0]) ** (1 / (_MOST_CURVES - 1))
    marks = (float(sizes[0]) * ratio**step for step in range(_MOST_CURVES))
    return sorted({min((abs(size - mark), size) for size in sizes)[1] for mark in marks})


def _time_cost_rows(front: Front, peak: int, size: Exact) -> list[int]:
    rows: list[int] = []
    for row, point in enumerate(front):  # by time, then cost
        if point.values[peak] <= size and (not rows or point.values[1] < front[rows[-1]].values[1]):
            rows.append(row)
    return rows
