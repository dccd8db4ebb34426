"""The greatest use of a renewable resource at any moment, and the capacities that limits on it amount to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Sum, Variable, linear
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.project.tasks import Task
from movcsp.exact import Exact, exact_text
from movcsp.network import MAX_TOP


class Peak(Expr):
    """The node of `Project.peak`: the greatest use of a measure at any moment from `since` up to `until`.

    Once all tasks are known it is replaced by a `ResourcePeak`. `tasks` serves only to evaluate it at a point.
    """

    dates: tuple[object, object] | None = None  # `since` and `until` as they were given, if either is a date

    def __init__(self, measure: str, since: Exact, until: Exact | None, tasks: Mapping[str, Task]) -> None:
        self.measure = measure
        self.since = since
        self.until = until
        self.tasks = tasks
        window = [f"{word}={exact_text(time)}" for word, time in (("since", since), ("until", until)) if time]
        self.name = f"peak({', '.join([measure, *window])})"
        self.leaves = (self,)

    @property
    def is_whole(self) -> bool:
        """Whether it is over all of the project's time."""
        return not self.since and self.until is None


class Capacity(NamedTuple):
    """At most `amount`, or less than it if strict, is in use from `since` up to `until`. None is for ever."""

    since: Exact
    until: Exact | None
    amount: Exact
    is_strict: bool = False


@dataclass(frozen=True, eq=False)
class Renewable:
    """A measure of which a project takes a peak. Uses are whole numbers of `unit`, and 0 if they take no time."""

    name: str
    unit: Exact
    users: tuple[int, ...]  # positions in the tasks
    uses: tuple[tuple[int, ...], ...]  # [user][option]
    capacities: Mapping[Capacity, str]  # the constant limits that are required outright, and where
    objective: int | None = None  # the position of an objective that is its peak over all time

    @cached_property
    def total(self) -> int:
        """The most that can be in use, in units."""
        return sum(map(max, self.uses))

    def units_within(self, amount: Exact, is_strict: bool = False) -> int:
        """The greatest use that keeps a limit, in units, from -1 if none does up to `total`."""
        return min(max(-(-amount // self.unit) - 1 if is_strict else amount // self.unit, -1), self.total)

    @cached_property
    def profile(self) -> tuple[tuple[Exact, Capacity | None], ...]:
        """Each time at which the capacity changes, from 0, and the tightest limit from then on, if there is one."""
        changes = {0, *(time for each in self.capacities for time in each[:2] if time is not None)}
        steps: list[tuple[Exact, Capacity | None]] = []
        for time in sorted(changes):
            holding = [c for c in self.capacities if c.since <= time and (c.until is None or time < c.until)]
            tightest = min(holding, key=lambda each: (each.amount, not each.is_strict), default=None)
            if not steps or steps[-1][1] != tightest:
                steps.append((time, tightest))
        return tuple(steps)

    def available(self, capacity: Capacity | None) -> int:
        """The units that a step of the profile leaves to the tasks."""
        return self.total if capacity is None else self.units_within(capacity.amount, capacity.is_strict)

    @cached_property
    def most_available(self) -> int:
        """The greatest capacity at any time, in units."""
        return max(self.available(capacity) for _, capacity in self.profile)


class ResourcePeak(Peak):
    """A peak as solvers see it. They may take it to be higher than it is, so it must stand where less is better."""

    def __init__(self, resource: Renewable, since: Exact, until: Exact | None) -> None:
        super().__init__(resource.name, since, until, {})
        self.resource = resource

    @cached_property
    def least_units(self) -> int:
        """What the task that needs most cannot do without."""
        return max(map(min, self.resource.uses), default=0) if self.is_whole else 0


class PeakLimit(NamedTuple):
    """`peak <= bound`, or `<` if strict. The bound depends on no time and no peak."""

    peak: Peak
    bound: Expr
    is_strict: bool

    @property
    def capacity(self) -> Capacity | None:
        """The limit as a capacity, if its bound is a constant."""
        if not isinstance(self.bound, Constant):
            return None
        return Capacity(self.peak.since, self.peak.until, self.bound.value, self.is_strict)


def as_peak_limit(expr: Expr, holds: bool = True) -> PeakLimit | None:
    """The upper bound on one peak that makes a comparison true, or else false; None if it is no such comparison."""
    if not isinstance(expr, Compare) or expr.relation not in ("<", "<="):
        return None
    terms, constant = linear(expr.difference)
    peaks = [(factor, term) for factor, term in terms if isinstance(term, Peak)]
    others = [(factor, term) for factor, term in terms if not isinstance(term, Peak)]
    if len(peaks) != 1 or any(type(leaf) is not Variable for _, term in others for leaf in term.leaves):
        return None
    factor, peak = peaks[0]
    if (factor > 0) != holds:
        return None
    bound: Expr = Constant(ratio(-constant, factor))
    if others:
        bound = Sum([(1, bound), *((ratio(-coefficient, factor), term) for coefficient, term in others)])
    return PeakLimit(peak, bound, (expr.relation == "<") == holds)


def check_fineness(resource: Renewable, largest: int) -> None:
    """Refuse uses whose unit is so small that a number that solvers work out from them is too large."""
    if largest >= MAX_TOP // 2:
        what = f"The uses of '{resource.name}' come in steps of {exact_text(resource.unit)}, which are too fine."
        raise refusal(what, "Give them fewer digits, or write a third as a fraction.")


def is_capacity(condition: Expr) -> bool:
    """Whether a requirement only restates one of its resource's capacities."""
    limit = as_peak_limit(condition)
    return bool(limit and isinstance(limit.peak, ResourcePeak) and limit.capacity in limit.peak.resource.capacities)


def greatest_use(spans: Sequence[tuple[Exact, Exact, Exact]], since: Exact, until: Exact | None) -> Exact:
    """What a peak means, for tasks given as (start, finish, use): each runs up to its finish, but not at it."""
    changes: dict[Exact, Exact] = {since: 0}
    for start, finish, use in spans:
        changes[start] = changes.get(start, 0) + use
        changes[finish] = changes.get(finish, 0) - use
    level: Exact = 0
    greatest: Exact = 0
    for time in sorted(changes):
        level += changes[time]
        if since <= time and (until is None or time < until):
            greatest = max(greatest, level)
    return greatest
