"""The binary multi-objective valued CSP (the paper's Definition 4) that the native solver sees.

Costs are vectors of non-negative int64, one entry for each component, and all are minimised. A vector is ⊤ as soon
as one entry reaches its component's `top`, in a single function or in the sum of all of them.

A variable chooses one of its options. A timed variable also chooses a start, so its values are (option, start)
pairs. Tables depend on options alone; links, no-overlaps and resources are the functions of starts, and stay implicit.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.network.links import LinkKind, link_ends

if TYPE_CHECKING:
    from movcsp.front import Front

Sense = Literal["minimize", "maximize"]

MAX_TOP = 2**60  # so that seven costs can be added before the sum is capped
MAX_TIME = 2**40  # on the size of every start, duration and lag


class Component(NamedTuple):
    """One entry of the cost vectors: an objective, or with no `sense` a limit that only has to stay under `top`.

    A cost c stands for `offset + unit * c` in the user's terms, or for `offset - unit * c` when maximised.
    """

    name: str
    top: int
    sense: Sense | None = "minimize"
    unit: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)


class Timing(NamedTuple):
    """Makes a variable timed: each option's duration (negative only in hidden variables) and the start's window."""

    durations: tuple[int, ...]
    earliest: int
    latest: int


class NetworkVariable(NamedTuple):
    """A variable and its unary costs. Solutions that differ only in hidden variables or in starts count as one."""

    name: str
    costs: Ints  # [option, component], no entry above its top
    labels: Sequence[Hashable] | None = None  # what the options are called; 0, 1, ... by default
    timing: Timing | None = None
    hidden: bool = False


class Table(NamedTuple):
    """Costs of pairs of options. `x < y`, no two tables have one scope, and several may share one array."""

    x: int
    y: int
    costs: Ints  # [option of x, option of y, component], no entry above its top


class Link(NamedTuple):
    """The start or finish of `after` is at least `lag` later than the start or finish of `before`, another variable."""

    before: int
    after: int
    kind: LinkKind = "FS"
    lag: int = 0


class NoOverlap(NamedTuple):
    """One of two timed variables finishes before the other starts."""

    x: int
    y: int


class Resource(NamedTuple):
    """A renewable resource. At each moment, the users that have started and not finished use at most `capacity`.

    In the paper's terms it is a cost component for each moment, whose ⊤ is the capacity plus one.
    """

    name: str
    capacity: int  # 0 or more; with all that its users can use, it stays below MAX_TOP
    users: tuple[int, ...]  # timed variables, each once
    uses: tuple[tuple[int, ...], ...]  # [user][option], none negative


class End(NamedTuple):
    """The one timed variable whose start has a cost: `rate * start`. Its window and rates are not negative."""

    variable: int
    rate: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Network:
    """A binary multi-objective valued CSP, which cannot be changed. `NetworkBuilder` and `Model.compile` make one.

    Attributes:
        components: What each entry of a cost vector stands for: the objectives, then the limits.
        variables: The variables, each with its unary costs Φx. Everything else refers to them by index.
        constant: The cost vector Φ∅, which every assignment pays.
        tables: The binary cost functions Φxy.
        links: The precedence constraints between timed variables.
        no_overlaps: The pairs of timed variables that must not run at the same time.
        end: The timed variable whose start has a cost, if there is one.
        resources: The renewable resources that timed variables share.
    """

    components: tuple[Component, ...]
    variables: tuple[NetworkVariable, ...]
    constant: Ints
    tables: tuple[Table, ...] = ()
    links: tuple[Link, ...] = ()
    no_overlaps: tuple[NoOverlap, ...] = ()
    end: End | None = None
    resources: tuple[Resource, ...] = ()

    @property
    def top(self) -> Ints:
        """The vector ⊤: for each component, the least cost that is forbidden."""
        return np.array([component.top for component in self.components], dtype=np.int64)

    @property
    def objective_count(self) -> int:
        """How many of the components are objectives."""
        return sum(component.sense is not None for component in self.components)

    @property
    def is_timed(self) -> bool:
        """Whether any variable chooses a start."""
        return any(variable.timing is not None for variable in self.variables)

    def cost(self, options: Sequence[int], starts: Sequence[int] | None = None) -> tuple[int, ...] | None:
        """Evaluate one complete assignment.

        Args:
            options: The index of each variable's option.
            starts: Each variable's start, all 0 by default. Those of variables that are not timed are ignored.

        Returns:
            The cost of each component, or None if the assignment is forbidden (its cost is ⊤).
        """
        starts = [0] * len(options) if starts is None else [int(start) for start in starts]
        if not self._is_on_time(options, starts):
            return None
        terms = [self.constant.tolist()]
        terms += [variable.costs[option].tolist() for variable, option in zip(self.variables, options, strict=True)]
        terms += [table.costs[options[table.x], options[table.y]].tolist() for table in self.tables]
        if self.end is not None:
            terms.append([rate * starts[self.end.variable] for rate in self.end.rate])
        total = tuple(map(sum, zip(*terms, strict=True)))
        return total if all(cost < part.top for cost, part in zip(total, self.components, strict=True)) else None

    def solve(self, **settings: Any) -> "Front":
        """Find the network's Pareto front with the native solver.

        Args:
            **settings: The keywords of `Model.solve`, except `solver`.

        Returns:
            The front, which says whether it is complete.

        Raises:
            MovcspError: If a setting is unknown or has a wrong value.
        """
        from movcsp.solving import solve_network

        return solve_network(self, **settings)

    def _is_on_time(self, options: Sequence[int], starts: Sequence[int]) -> bool:
        times: dict[int, tuple[int, int]] = {}  # the start and finish of each timed variable
        for index, (variable, start) in enumerate(zip(self.variables, starts, strict=True)):
            if (timing := variable.timing) is not None:
                if not timing.earliest <= start <= timing.latest:
                    return False
                times[index] = start, start + timing.durations[options[index]]
        for before, after, kind, lag in self.links:
            from_finish, to_finish = link_ends(kind)
            if times[after][to_finish] < times[before][from_finish] + lag:
                return False
        for resource in self.resources:
            spans = [(*times[x], uses[options[x]]) for x, uses in zip(resource.users, resource.uses, strict=True)]
            for moment, _, _ in spans:
                if sum(use for start, finish, use in spans if start <= moment < finish) > resource.capacity:
                    return False
        return all(times[x][1] <= starts[y] or times[y][1] <= starts[x] for x, y in self.no_overlaps)
