"""A project's capacities and peaks, as the network's resources, each of which has one constant capacity.

Where less is available, a *break* takes up the rest: a hidden user with a fixed start. A peak that is more than a
constant limit gets a resource of its own, with a hidden user that takes up what the tasks leave *spare* throughout.
"""

from collections.abc import Sequence
from itertools import zip_longest

from movcsp.dsl.compiler import thresholds
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.expressions.nodes import Constant, Expr, Sum
from movcsp.dsl.project.peaks import Renewable, ResourcePeak, check_fineness
from movcsp.dsl.project.renewables import shortages
from movcsp.dsl.statement import Plan, Timeline
from movcsp.exact import Exact
from movcsp.network import Resource, Timing

_HiddenUses = dict[int, tuple[int, ...]]  # by hidden variable, the use of each option


class Capacities:
    """Adds resources to a network whose tasks are timed already."""

    def __init__(self, network: PartialNetwork, plan: Plan, timeline: Timeline) -> None:
        self._network = network
        self._plan = plan
        self._step = timeline.step
        self._horizon = timeline.horizon // timeline.step
        self._bounded: set[Renewable] = set()  # those whose greatest capacity the resource of a peak enforces

    def peak(self, peak: ResourcePeak) -> Expr:
        """A stand-in that is at least the peak, and can equal it."""
        resource, (first, last) = peak.resource, self._steps(peak.since, peak.until)
        capacity = resource.most_available
        if first >= last or capacity < 0:
            return Constant(0)
        spares: _HiddenUses = {}
        terms: list[tuple[Exact, Expr]] = [(resource.unit, Constant(capacity))]
        for amounts in _spare_amounts(resource, capacity, peak.least_units):
            x = self._fixed_user("spare", amounts, first, last)
            spares[x] = amounts
            terms.append((-resource.unit, self._network.variables[x]))
        self._add(resource, capacity, spares)
        self._bounded.add(resource)
        return Sum(terms)

    def add_required(self) -> None:
        """Add the capacities that are required outright, after all peaks."""
        for task, lacking in shortages(self._plan).items():
            self._network.ban_options(task, lacking)
        for resource in self._plan.resources:
            with self._network.compiling(next(iter(resource.capacities.values()), "")):
                self._add_profile(resource)

    def _add_profile(self, resource: Renewable) -> None:
        times = [time for time, _ in resource.profile]
        available = [resource.available(capacity) for _, capacity in resource.profile]
        if min(available) < 0:
            self._network.is_infeasible = True
            return
        capacity = max(available)
        breaks: _HiddenUses = {}
        for since, until, amount in zip_longest(times, times[1:], available):
            first, last = self._steps(since, until)
            if amount < capacity and first < last:
                breaks[self._fixed_user("break", (0,), first, last)] = (capacity - amount,)
        if breaks or (capacity < resource.total and resource not in self._bounded):
            self._add(resource, capacity, breaks)

    def _add(self, resource: Renewable, capacity: int, hidden: _HiddenUses) -> None:
        # Engines add up workloads: uses times durations.
        check_fineness(resource, (resource.total + sum(map(max, hidden.values()))) * (self._horizon + 1))
        users, uses = (*resource.users, *hidden), (*resource.uses, *hidden.values())
        self._network.resources.append(Resource(resource.name, capacity, users, uses))

    def _fixed_user(self, kind: str, numbers: Sequence[int], first: int, last: int) -> int:
        x = self._network.columns[self._network.hidden(kind, numbers)]
        self._network.timings[x] = Timing((last - first,) * len(numbers), first, first)
        return x

    def _steps(self, since: Exact, until: Exact | None) -> tuple[int, int]:
        """The part of a window that lies before the horizon."""
        return since // self._step, self._horizon if until is None else min(until // self._step, self._horizon)


def _spare_amounts(resource: Renewable, capacity: int, least: int) -> list[tuple[int, ...]]:
    """Lists such that one number from each can add up to all that a peak can leave of the capacity."""
    if (levels := _levels(resource, capacity, least)) is not None:
        return [tuple(capacity - level for level in levels)]
    digits, weight = [], 1
    while weight <= capacity - least:
        count = min(thresholds.DIGIT_BASE, (capacity - least) // weight + 1)
        digits.append(tuple(digit * weight for digit in reversed(range(count))))
        weight *= thresholds.DIGIT_BASE
    return digits


def _levels(resource: Renewable, capacity: int, least: int) -> list[int] | None:
    """The totals from `least` to the capacity that some of the tasks can use together, unless they are too many."""
    reached = {0}
    for uses in resource.uses:
        reached |= {level + use for use in set(uses) for level in reached if level + use <= capacity}
        if len(reached) > thresholds.FEW_LEVELS:
            return None
    return [level for level in sorted(reached) if level >= least] or [capacity]
