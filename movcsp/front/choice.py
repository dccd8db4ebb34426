"""Choosing among a front's points, in exact arithmetic. Ties go to the earlier point."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact, exact
from movcsp.front.point import Point

if TYPE_CHECKING:
    from movcsp.front.result import Front

ByObjective = Mapping[str, Any] | Sequence[Any]  # numbers by the objectives' names, or one for each in their order


def within(front: "Front", at_least: ByObjective, at_most: ByObjective) -> list[Point]:
    lower = [(j, exact(n, "A bound")) for j, n in _by_column(front, at_least) if n not in (None, -math.inf)]
    upper = [(j, exact(n, "A bound")) for j, n in _by_column(front, at_most) if n not in (None, math.inf)]
    return [
        point
        for point in front
        if all(point.values[j] >= least for j, least in lower) and all(point.values[j] <= most for j, most in upper)
    ]


def by_weights(front: "Front", weights: ByObjective, normalize: bool) -> Point:
    factors = [(j, exact(weight, "A weight")) for j, weight in _by_column(front, weights)]
    if not any(weight for _, weight in factors) or any(weight < 0 for _, weight in factors):
        remedy = "Give weights of 0 or more, not all 0; a maximised objective needs no minus sign."
        raise MovcspError(f"The weights are {weights!r}.", remedy=remedy)
    losses = _losses(front, normalize)
    return _least(front, [sum(weight * loss[j] for j, weight in factors) for loss in losses])


def by_priority(front: "Front", names: Sequence[str]) -> Point:
    columns = [*(_column(front, name) for name in names), *range(len(front.objectives))]
    return _least(front, [[loss[j] for j in columns] for loss in _losses(front, normalize=False)])


def knee(front: "Front") -> Point:
    return _least(front, [(sum(loss), max(loss, default=0)) for loss in _losses(front, normalize=True)])


def _losses(front: "Front", normalize: bool) -> list[list[Exact]]:
    """The points' values with less as better; normalised, each objective runs from 0 to 1 over the front."""
    rows = [[o.sign * value for o, value in zip(front.objectives, point.values, strict=True)] for point in front]
    if not normalize:
        return rows
    ranges = [(min(column), max(column) - min(column) or 1) for column in zip(*rows, strict=True)]
    return [[Fraction(value - best, span) for value, (best, span) in zip(row, ranges, strict=True)] for row in rows]


def _least(front: "Front", scores: Sequence[Any]) -> Point:
    if not scores:
        raise MovcspError("The front has no points to choose from.", remedy="Look at front.status and len(front).")
    return front.points[min(range(len(scores)), key=scores.__getitem__)]


def _by_column(front: "Front", numbers: ByObjective) -> list[tuple[int, Any]]:
    if hasattr(numbers, "items"):
        return [(_column(front, name), number) for name, number in numbers.items()]
    if isinstance(numbers, str) or not hasattr(numbers, "__len__") or len(numbers) != len(front.objectives):
        names = [objective.name for objective in front.objectives]
        raise MovcspError(f"{numbers!r} does not fit the objectives {names}.", remedy="Give a dict by their names.")
    return list(enumerate(numbers))


def _column(front: "Front", name: str) -> int:
    names = [objective.name for objective in front.objectives]
    if name not in names:
        raise MovcspError(f"There is no objective {name!r}.", remedy=near_miss(str(name), names) or f"Use {names}.")
    return names.index(name)
