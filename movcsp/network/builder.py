"""Builds a `Network` by hand, and checks all that the engines take for granted."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from numbers import Integral, Real
from typing import Any

import numpy as np

from movcsp.arrays import Ints
from movcsp.errors import MovcspError, near_miss
from movcsp.network import (
    MAX_TIME,
    MAX_TOP,
    Component,
    End,
    Link,
    Network,
    NetworkVariable,
    NoOverlap,
    Resource,
    Table,
    Timing,
)
from movcsp.network.links import LINK_KINDS, LinkKind

_INFINITE = MAX_TOP  # stands for ⊤ until the tops are known
_MAX_USE = 2**40


class NetworkBuilder:
    """Builds a `Network` piece by piece, in the paper's terms. `movcsp.dsl.Model` is the easier way to state a model.

    Variables are referred to by name, or by the index that adding them returns. A cost vector has a whole number, 0 or
    more, for each objective and then for each limit; `math.inf` forbids. With one component, a number will do.

    Args:
        objectives: The names of the objectives, which are all minimised.
        top: For each objective, the least total that is forbidden. None, the default, forbids no finite total.
        limits: The names of further components, each with the greatest total that is allowed.

    Raises:
        MovcspError: If there is no objective, a name is used twice, or a top or limit is not a whole number in range.

    Example:
        >>> builder = NetworkBuilder(["time", "cost"])
        >>> x = builder.variable("x", {"fast": [1, 5], "slow": [3, 2]})
        >>> y = builder.variable("y", {"fast": [2, 4], "slow": [5, 1]})
        >>> builder.forbid(x, y, [("slow", "slow")])
        >>> builder.build().cost([1, 0])
        (5, 6)
    """

    def __init__(
        self,
        objectives: Sequence[str],
        *,
        top: Sequence[int | None] | None = None,
        limits: Mapping[str, int] | None = None,
    ) -> None:
        names = [objectives] if isinstance(objectives, str) else list(objectives)
        self._objective_count = len(names)
        self._names = [*names, *(limits or {})]
        if not names or len(set(self._names)) < len(self._names) or not all(isinstance(n, str) for n in self._names):
            raise MovcspError(
                f"The objectives and limits are {self._names}.",
                remedy="Name at least one objective, and use no name twice.",
            )
        if top is not None and (not isinstance(top, Sized) or len(top) != len(names)):
            raise MovcspError(f"The top is {top!r}.", remedy=f"Give a list with an entry for each of {names}.")
        self._tops = [
            None if given is None else _whole(given, f"The top of '{name}'", 1, MAX_TOP)
            for name, given in zip(names, [None] * len(names) if top is None else top, strict=True)
        ]
        self._tops += [_whole(most, f"The limit '{name}'", 0, MAX_TOP - 1) + 1 for name, most in (limits or {}).items()]
        self._constant = np.zeros(len(self._names), dtype=np.int64)
        self._variables: list[NetworkVariable] = []
        self._indices: dict[str, int] = {}
        self._tables: dict[tuple[int, int], Ints] = {}
        self._links: list[Link] = []
        self._no_overlaps: list[NoOverlap] = []
        self._end: End | None = None
        self._resources: dict[str, Resource] = {}

    def variable(self, name: str, costs: Any, *, hidden: bool = False) -> int:
        """Add a variable, with its unary costs Φx.

        Args:
            name: A name that no other variable has.
            costs: A dict from each value to its cost vector, or a list of vectors for the values 0, 1, ...
            hidden: Whether to leave it out of solutions. Those that differ only in hidden variables count as one.

        Returns:
            The variable's index.

        Raises:
            MovcspError: If the name is taken, or the costs are not valid cost vectors.
        """
        if not isinstance(name, str) or name in self._indices:
            raise MovcspError(f"A new variable is called {name!r}.", remedy="Give it a text name of its own.")
        labels = tuple(costs) if isinstance(costs, Mapping) else None
        vectors = self._vectors(costs if labels is None else list(costs.values()), (None,), f"variable '{name}'")
        self._indices[name] = len(self._variables)
        self._variables.append(NetworkVariable(name, vectors, labels, None, hidden))
        return self._indices[name]

    def timed_variable(
        self, name: str, costs: Any, *, durations: Sequence[int], latest: int, earliest: int = 0, hidden: bool = False
    ) -> int:
        """Add a variable that chooses a start as well as an option, as a task does.

        Args:
            name: A name that no other variable has.
            costs: The cost vector of each option, as for `variable`.
            durations: The duration of each option. Only those of a hidden variable may be negative.
            latest: The latest start.
            earliest: The earliest start.
            hidden: Whether to leave it out of solutions.

        Returns:
            The variable's index.

        Raises:
            MovcspError: As for `variable`, or if a time is not a whole number in range, or a duration is missing.
        """
        if not (isinstance(durations, Sized) and isinstance(costs, Sized) and len(durations) == len(costs)):
            raise MovcspError(f"The durations of '{name}' are {durations!r}.", remedy="Give one for each option.")
        first = _whole(earliest, f"The earliest start of '{name}'", -MAX_TIME, MAX_TIME)
        timing = Timing(
            tuple(_whole(d, f"A duration of '{name}'", -MAX_TIME if hidden else 0, MAX_TIME) for d in durations),
            first,
            _whole(latest, f"The latest start of '{name}'", first, MAX_TIME),
        )
        index = self.variable(name, costs, hidden=hidden)
        self._variables[index] = self._variables[index]._replace(timing=timing)
        return index

    def constant(self, cost: Any) -> None:
        """Add to the constant cost Φ∅, which every assignment pays.

        Args:
            cost: A cost vector.

        Raises:
            MovcspError: If it is not a valid cost vector.
        """
        self._constant = self._sum(self._constant, self._vectors(cost, (), "the constant"))

    def table(self, x: int | str, y: int | str, costs: Any) -> None:
        """Add to the binary costs Φxy of two variables.

        Args:
            x: One variable.
            y: Another variable.
            costs: An array [value of x, value of y, component], or a dict from pairs of values to cost vectors.
                Pairs that the dict leaves out cost nothing.

        Raises:
            MovcspError: If a variable or value is unknown, `x` is `y`, or the costs are not valid cost vectors.
        """
        x, y = self._pair(x, y)
        where = f"the table of '{self._variables[x].name}' and '{self._variables[y].name}'"
        shape = (len(self._variables[x].costs), len(self._variables[y].costs))
        if isinstance(costs, Mapping):
            vectors = np.zeros((*shape, len(self._names)), dtype=np.int64)
            for pair, cost in costs.items():
                if not isinstance(pair, tuple) or len(pair) != 2:
                    raise MovcspError(f"{pair!r} is not a pair of values.", where, "Write (value of x, value of y).")
                vectors[self._option(x, pair[0]), self._option(y, pair[1])] = self._vectors(cost, (), where)
        else:
            vectors = self._vectors(costs, shape, where)
        if x > y:
            x, y, vectors = y, x, vectors.transpose(1, 0, 2)
        self._tables[x, y] = self._sum(self._tables[x, y], vectors) if (x, y) in self._tables else vectors

    def forbid(self, x: int | str, y: int | str, pairs: Iterable[tuple[Hashable, Hashable]]) -> None:
        """Forbid some pairs of values, by giving them the cost ⊤.

        Args:
            x: One variable.
            y: Another variable.
            pairs: The forbidden pairs (value of x, value of y).

        Raises:
            MovcspError: If a variable or value is unknown, or `x` is `y`.
        """
        self.table(x, y, dict.fromkeys(map(tuple, pairs), [math.inf] * len(self._names)))

    def link(self, before: int | str, after: int | str, *, kind: LinkKind = "FS", lag: int = 0) -> None:
        """Require the start or finish of one timed variable to come after the start or finish of another.

        Args:
            before: The predecessor.
            after: The successor.
            kind: "FS" (from the finish of `before` to the start of `after`), "SS", "FF" or "SF".
            lag: The least time between the two, which may be negative.

        Raises:
            MovcspError: If these are not two timed variables, the kind is unknown or the lag is not a whole number.
        """
        if kind not in LINK_KINDS:
            raise MovcspError(f"There is no link type {kind!r}.", remedy="Choose FS, SS, FF or SF.")
        x, y = map(self._timed, self._pair(before, after))
        self._links.append(Link(x, y, kind, _whole(lag, "The lag", -MAX_TIME, MAX_TIME)))

    def no_overlap(self, x: int | str, y: int | str) -> None:
        """Require one of two timed variables to finish before the other starts.

        Args:
            x: One timed variable.
            y: Another timed variable.

        Raises:
            MovcspError: If these are not two timed variables.
        """
        self._no_overlaps.append(NoOverlap(*sorted(map(self._timed, self._pair(x, y)))))

    def resource(self, name: str, capacity: int, uses: Mapping[int | str, int | Sequence[int]]) -> None:
        """Add a renewable resource: at each moment, the variables that run use at most its capacity.

        A variable runs from its start up to, but not including, its finish. To lower the capacity for a while, give
        it a hidden user with a fixed start.

        Args:
            name: A name that no other resource has.
            capacity: How much there is of it.
            uses: For each timed variable that needs it, the use of each option, or one number for all options.

        Raises:
            MovcspError: If the name is taken, a variable is not timed or is given twice, or an amount is missing or
                is not a whole number from 0 to 2**40.

        Example:
            >>> builder = NetworkBuilder(["time"])
            >>> end = builder.timed_variable("end", [0], durations=[0], latest=9, hidden=True)
            >>> builder.end(end, 1)
            >>> for wall in ("north", "south"):
            ...     builder.link(builder.timed_variable(wall, [0, 0], durations=[3, 2], latest=9), end)
            >>> builder.resource("Masons", 4, {"north": [2, 4], "south": [2, 4]})
            >>> builder.build().cost([0, 0, 0], [3, 0, 0]), builder.build().cost([0, 1, 0], [3, 0, 0])
            ((3,), None)
        """
        if not isinstance(name, str) or name in self._resources:
            raise MovcspError(f"A new resource is called {name!r}.", remedy="Give it a text name of its own.")
        if not isinstance(uses, Mapping):
            raise MovcspError(f"The uses of '{name}' are {uses!r}.", remedy="Give a dict from variables to amounts.")
        rows: dict[int, tuple[int, ...]] = {}
        for variable, amounts in uses.items():
            user = self._variables[index := self._timed(variable)]
            listed = list(amounts) if isinstance(amounts, Iterable) else [amounts] * len(user.costs)
            if index in rows or len(listed) != len(user.costs):
                what = f"The uses of '{name}' by '{user.name}' are {amounts!r}."
                raise MovcspError(what, remedy="Name the variable once, with an amount for each option.")
            rows[index] = tuple(_whole(use, f"A use of '{name}' by '{user.name}'", 0, _MAX_USE) for use in listed)
        most = _whole(capacity, f"The capacity of '{name}'", 0, _MAX_USE)
        self._resources[name] = Resource(name, most, tuple(rows), tuple(rows.values()))

    def end(self, variable: int | str, rate: Any) -> None:
        """Give a cost to the start of one timed variable, such as the end of a project.

        Args:
            variable: A timed variable whose earliest start is 0 or more.
            rate: The cost vector of each unit of its start.

        Raises:
            MovcspError: If the network has an end already, or the variable or the rate is not as described.
        """
        index = self._timed(variable)
        timing = self._variables[index].timing
        if self._end is not None or (timing is not None and timing.earliest < 0):
            raise MovcspError(
                f"'{self._variables[index].name}' cannot be the end.",
                remedy="Choose one end only, whose earliest start is 0 or more.",
            )
        self._end = End(index, tuple(self._vectors(rate, (), "the end's rate").tolist()))

    def build(self) -> Network:
        """Make the network of all that has been added. The builder may go on, and build another.

        Returns:
            The network.

        Raises:
            MovcspError: If the costs of an objective that has no top can reach 2**60.
        """
        tops = [self._unreachable_top(j) if top is None else top for j, top in enumerate(self._tops)]

        def capped(costs: Ints) -> Ints:
            return np.ascontiguousarray(np.minimum(costs, tops))

        return Network(
            tuple(
                Component(name, tops[j], "minimize" if j < self._objective_count else None)
                for j, name in enumerate(self._names)
            ),
            tuple(variable._replace(costs=capped(variable.costs)) for variable in self._variables),
            capped(self._constant),
            tuple(Table(x, y, capped(costs)) for (x, y), costs in self._tables.items()),
            tuple(dict.fromkeys(self._links)),
            tuple(dict.fromkeys(self._no_overlaps)),
            self._end,
            tuple(self._resources.values()),
        )

    def _unreachable_top(self, component: int) -> int:
        functions = [self._constant, *(variable.costs for variable in self._variables), *self._tables.values()]
        columns = (costs[..., component] for costs in functions)
        most = sum(int(np.max(column, where=column < _INFINITE, initial=0)) for column in columns)
        if self._end is not None and (timing := self._variables[self._end.variable].timing) is not None:
            most += self._end.rate[component] * timing.latest
        if most >= MAX_TOP:
            raise self._too_large(component)
        return most + 1

    def _too_large(self, component: int) -> MovcspError:
        return MovcspError(
            f"The costs of '{self._names[component]}' can reach 2**60.", remedy="Use a coarser unit, or give it a top."
        )

    def _sum(self, first: Ints, second: Ints) -> Ints:
        overflows = (first + second >= _INFINITE) & (np.maximum(first, second) < _INFINITE)
        for component, top in enumerate(self._tops):
            if top is None and overflows[..., component].any():
                raise self._too_large(component)
        return np.minimum(first + second, _INFINITE)

    def _vectors(self, costs: Any, shape: tuple[int | None, ...], where: str) -> Ints:
        """Checked cost vectors in an array of this shape, in which None is any length but 0."""
        is_plain = isinstance(costs, np.ndarray) and costs.dtype.kind == "i"
        array = costs if is_plain else np.array(costs, dtype=object)
        if len(self._names) == 1 and array.ndim == len(shape):
            array = array[..., None]
        wanted = (*shape, len(self._names))
        fits = array.ndim == len(wanted) and all(w in (None, n) for w, n in zip(wanted, array.shape, strict=True))
        if not fits or not array.size:
            sizes = " by ".join(str(size or "values") for size in wanted)
            raise MovcspError(
                f"The costs have the shape {array.shape}.", where, f"Give {sizes} numbers, the last for {self._names}."
            )
        if is_plain and array.min() >= 0 and array.max() < _INFINITE:
            return np.array(array, dtype=np.int64)
        checked = [self._cost(cost, at % len(self._names), where) for at, cost in enumerate(array.ravel().tolist())]
        return np.array(checked, dtype=np.int64).reshape(array.shape)

    def _cost(self, cost: Any, component: int, where: str) -> int:
        if isinstance(cost, Real) and cost == math.inf:
            return _INFINITE
        if not _is_whole(cost) or cost < 0:
            raise MovcspError(
                f"A cost of '{self._names[component]}' is {cost!r}.",
                where,
                "Give a whole number, 0 or more, or math.inf; movcsp.dsl.Model takes any number.",
            )
        if cost >= _INFINITE and self._tops[component] is None:
            raise self._too_large(component)
        return min(int(cost), _INFINITE)

    def _index(self, variable: int | str) -> int:
        if isinstance(variable, str) and variable in self._indices:
            return self._indices[variable]
        if isinstance(variable, Integral) and 0 <= int(variable) < len(self._variables):
            return int(variable)
        remedy = near_miss(str(variable), self._indices) or "Add it first."
        raise MovcspError(f"There is no variable {variable!r}.", remedy=remedy)

    def _pair(self, x: int | str, y: int | str) -> tuple[int, int]:
        x, y = self._index(x), self._index(y)
        if x == y:
            raise MovcspError(f"'{self._variables[x].name}' is paired with itself.", remedy="Name two variables.")
        return x, y

    def _timed(self, variable: int | str) -> int:
        index = self._index(variable)
        if self._variables[index].timing is None:
            raise MovcspError(f"'{self._variables[index].name}' has no start.", remedy="Add it with timed_variable.")
        return index

    def _option(self, index: int, value: Hashable) -> int:
        variable = self._variables[index]
        labels: Sequence[Hashable] = variable.labels or range(len(variable.costs))
        if value not in labels:
            raise MovcspError(f"'{variable.name}' has no value {value!r}.", remedy=f"Its values are {list(labels)}.")
        return labels.index(value)


def _is_whole(number: Any) -> bool:
    return isinstance(number, Integral) or (isinstance(number, Real) and math.isfinite(number) and number % 1 == 0)


def _whole(number: Any, what: str, least: int, most: int) -> int:
    if not _is_whole(number) or not least <= number <= most:
        raise MovcspError(f"{what} is {number!r}.", remedy=f"Give a whole number from {least} to {most}.")
    return int(number)
