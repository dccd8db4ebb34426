"""The P-SAC operations one at a time, for study. They run the code that the search runs."""

from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from movcsp.arrays import Ints
from movcsp.errors import MovcspError, near_miss
from movcsp.network import Network
from movcsp.pareto.vectors import Vector
from movcsp.psac.binary_functions import allowed_delays, is_below_top, pair_cost, table_row
from movcsp.psac.branch_and_bound import check_overflow, with_solutions
from movcsp.psac.consistency import CONSISTENT, LEVELS, begin, enforce
from movcsp.psac.domains import is_top_at
from movcsp.psac.initial_state import initial_state
from movcsp.psac.operations import p_extend, p_project, p_project_unary
from movcsp.psac.pruning import NO_GROUP
from movcsp.psac.state import (
    FIRST,
    LAST,
    LOWER_BOUND,
    MARK,
    SCRATCH,
    TIE_GROUP,
    TOP,
    WINDOWS,
    ZERO,
    NetworkState,
    Record,
)
from movcsp.runtime.halting import new_signal
from movcsp.runtime.jit import as_kernel, kernel
from movcsp.vectors import is_top, lcv

_p_project = as_kernel(p_project)
_p_extend = as_kernel(p_extend)
_p_project_unary = as_kernel(p_project_unary)
_enforce = as_kernel(enforce)


class Workbench:
    """A network whose costs can be moved and looked at. The network itself stays as it is.

    Variables are given by name or index. The values of a timed variable are pairs (option, start). A vector has a
    component for each objective and then one for each limit. `print` shows all of the present costs.

    Args:
        network: The network whose costs are copied.

    Raises:
        MovcspError: If the network is too large to keep a cost for every value.

    Example:
        >>> from movcsp import NetworkBuilder
        >>> builder = NetworkBuilder(["time", "cost"])
        >>> x = builder.variable("x", {"slow": (5, 100), "fast": (3, 250)})
        >>> bench = Workbench(builder.build())
        >>> bench.project_unary("x")
        (3, 100)
        >>> bench.unary("x")
        {'slow': (2, 0), 'fast': (0, 150)}
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._state = initial_state(network, range(len(network.variables)))
        self._top: Vector = tuple(network.top.tolist())
        self._indices = {variable.name: x for x, variable in enumerate(network.variables)}

    @property
    def lower_bound(self) -> Vector:
        """Φ∅, the cost that every assignment pays at least. It is ⊤ when no assignment is left."""
        vector = self._vector(LOWER_BOUND)
        return self._top if is_top(vector, self._top) else vector

    def unary(self, x: int | str) -> dict[Hashable, Vector]:
        """The present unary costs Φx.

        Args:
            x: A variable.

        Returns:
            The cost vector of each value of x that is left.

        Raises:
            MovcspError: If there is no such variable.
        """
        return {value: self._vector(row) for value, (_, row) in self._domain(self._index(x)).items()}

    def binary(self, x: int | str, y: int | str) -> dict[tuple[Hashable, Hashable], Vector]:
        """The present binary costs Φxy.

        Args:
            x: A variable.
            y: A variable that a table, a link or a no-overlap joins to x.

        Returns:
            The cost vector of each pair (value of x, value of y) that is left. A forbidden pair has the vector ⊤.

        Raises:
            MovcspError: If a variable does not exist, or no function joins the two.
        """
        arc = self._arc(x, y)
        left, right = self._domain(arc["x"]), self._domain(arc["y"])
        costs = self._pair_costs(arc, list(left.values()), list(right.values()))
        return {(u, v): tuple(costs[i][j]) for i, u in enumerate(left) for j, v in enumerate(right)}

    def project(self, x: int | str, u: Hashable, y: int | str, alpha: Sequence[int] | None = None) -> Vector:
        """P-Project: take α from Φxy(u, v) for every v, and add it to Φx(u). A value whose cost reaches ⊤ is removed.

        Args:
            x: The variable that gains the cost.
            u: One of its values that are left.
            y: A neighbour of x.
            alpha: The vector to move. By default it is the most there is: the LCV of Φxy(u, v) over v.

        Returns:
            The vector that was moved.

        Raises:
            MovcspError: If the value or the function does not exist, or `alpha` is negative or more than there is.
        """
        arc = self._arc(x, y)
        option, row = self._value(arc["x"], u)
        (costs,) = self._pair_costs(arc, [(option, row)], list(self._domain(arc["y"]).values()))
        self._state.amounts[row, : len(self._top)] = moved = self._amount(alpha, lcv([self._top, *costs]))
        _p_project(self._state, arc, option, row)
        check_overflow(self._state)
        return moved

    def extend(self, x: int | str, u: Hashable, y: int | str, alpha: Sequence[int] | None = None) -> Vector:
        """P-Extend: take α from Φx(u), and add it to Φxy(u, v) for every v.

        Args:
            x: The variable that loses the cost.
            u: One of its values that are left.
            y: A neighbour of x.
            alpha: The vector to move. By default it is all of Φx(u).

        Returns:
            The vector that was moved.

        Raises:
            MovcspError: If the value or the function does not exist, or `alpha` is negative or more than there is.
        """
        arc = self._arc(x, y)
        _, row = self._value(arc["x"], u)
        self._state.amounts[row, : len(self._top)] = moved = self._amount(alpha, self._vector(row))
        _p_extend(self._state, arc, row)
        check_overflow(self._state)
        return moved

    def project_unary(self, x: int | str, alpha: Sequence[int] | None = None) -> Vector:
        """P-ProjectUnary: take α from Φx(u) for every u, and add it to Φ∅.

        Args:
            x: A variable.
            alpha: The vector to move. By default it is the most there is: the LCV of Φx.

        Returns:
            The vector that was moved.

        Raises:
            MovcspError: If there is no such variable, or `alpha` is negative or more than there is.
        """
        moved = self._amount(alpha, lcv([self._top, *self.unary(x).values()]))
        self._state.store[SCRATCH, : len(self._top)] = moved
        _p_project_unary(self._state, self._index(x))
        return moved

    def enforce(self, level: str, *, solutions: Sequence[Sequence[int]] = (), keep_ties: bool = False) -> bool:
        """Move costs and remove values until a level of consistency holds.

        Args:
            level: "nc", "ac", "dac", "fdac", "eac" or "edac".
            solutions: The objectives of known solutions. A value u goes if one of them dominates or equals its
                bound, Φ∅ ⊕ Φx(u).
            keep_ties: Whether to keep a value whose bound only equals a solution.

        Returns:
            Whether any assignment may be left. If not, Φ∅ is ⊤.

        Raises:
            MovcspError: If there is no such level, or a solution is no vector of whole numbers from 0 up to ⊤.
        """
        if level not in LEVELS:
            raise MovcspError(f"There is no level {level!r}.", remedy=f"Choose one of {', '.join(LEVELS)}.")
        objectives = self._network.objective_count
        costs = [_checked(solution, self._top[:objectives], "A solution's cost") for solution in solutions]
        state = with_solutions(self._state, np.array(costs, dtype=np.int64).reshape(-1, objectives))
        state.store[TIE_GROUP, MARK] = NO_GROUP if keep_ties else 0
        begin(state, level, searching=False)
        result = _enforce(state, new_signal())
        check_overflow(state)
        if result != CONSISTENT:
            state.store[LOWER_BOUND, : len(self._top)] = self._top
        return result == CONSISTENT

    def __str__(self) -> str:
        names = list(self._indices)
        functions: dict[str, dict[Any, Vector]] = {name: self.unary(name) for name in names}
        for x, y in self._state.arcs[["x", "y"]].tolist():
            if x < y:
                functions[f"{names[x]},{names[y]}"] = self.binary(x, y)
        lines = [f"Φ∅ = {self._shown(self.lower_bound)}"]
        for scope, costs in functions.items():
            for values, cost in costs.items():
                arguments = values if scope in self._indices else f"{values[0]}, {values[1]}"
                lines.append(f"Φ{scope}({arguments}) = {self._shown(cost)}")
        return "\n".join(lines)

    def _shown(self, vector: Vector) -> str:
        return "⊤" if vector == self._top else f"({', '.join(map(str, vector))})"

    def _vector(self, row: int) -> Vector:
        return tuple(self._state.store[row, : len(self._top)].tolist())

    def _amount(self, alpha: Sequence[int] | None, most: Vector) -> Vector:
        return most if alpha is None else _checked(alpha, most, "α")

    def _index(self, x: int | str) -> int:
        if isinstance(x, str) and x in self._indices:
            return self._indices[x]
        if isinstance(x, Integral) and 0 <= int(x) < len(self._network.variables):
            return int(x)
        raise MovcspError(f"There is no variable {x!r}.", remedy=near_miss(str(x), self._indices))

    def _arc(self, x: int | str, y: int | str) -> Record:
        arcs = self._state.arcs
        matches = np.flatnonzero((arcs["x"] == self._index(x)) & (arcs["y"] == self._index(y)))
        if not len(matches):
            raise MovcspError(f"No function joins {x!r} and {y!r}.", remedy="Add a table, which may be all zeros.")
        return arcs[matches[0]]

    def _domain(self, x: int) -> dict[Hashable, tuple[int, int]]:
        """The option and the row of each value that is left."""
        variable, state = self._network.variables[x], self._state
        labels = range(len(variable.costs)) if variable.labels is None else variable.labels
        domain: dict[Hashable, tuple[int, int]] = {}
        for option, label in enumerate(labels, int(state.variables[x]["first_option"])):
            first, last = state.store[WINDOWS + option, [FIRST, LAST]].tolist()
            for row in range(first, last + 1):
                if state.store[row, MARK] != TOP:
                    start = row - int(state.options[option]["origin"])
                    domain[label if variable.timing is None else (label, start)] = option, row
        return domain

    def _value(self, x: int, u: Hashable) -> tuple[int, int]:
        domain = self._domain(x)
        if u not in domain:
            name = self._network.variables[x].name
            raise MovcspError(f"'{name}' has no value {u!r}, or no longer.", remedy=f"See unary({name!r}).")
        return domain[u]

    def _pair_costs(self, arc: Record, left: list[tuple[int, int]], right: list[tuple[int, int]]) -> list[Any]:
        costs = np.tile(self._state.top, (len(left), len(right), 1))
        of_x, of_y = (np.array(side, dtype=np.int64).reshape(-1, 2) for side in (left, right))
        _read_pairs(self._state, arc, of_x, of_y, costs)
        return list(costs.tolist())


def _checked(vector: Any, most: Vector, what: str) -> Vector:
    fits = np.shape(vector) == (len(most),)
    if not fits or not all(isinstance(c, Integral) and 0 <= int(c) <= m for c, m in zip(vector, most, strict=True)):
        raise MovcspError(f"{what} is {vector!r}.", remedy=f"Give a vector of whole numbers from 0 up to {most}.")
    return tuple(map(int, vector))


@kernel
def _read_pairs(state: NetworkState, arc: Record, left: Ints, right: Ints, costs: Ints) -> None:
    """Fill in the `costs` of the pairs that are not ⊤. The rows of `left` and `right` are (option, value)."""
    back = state.arcs[arc.reverse]
    for i in range(len(left)):
        for k in range(len(right)):
            (a, u), (b, v) = left[i], right[k]
            row, delay = table_row(arc, a, b), (v - state.options[b].origin) - (u - state.options[a].origin)
            if is_top_at(state.given, row) or not is_below_top(state, row, arc.shifts + u, back.shifts + v, ZERO):
                continue
            for side in range(1 + arc.has_no_overlap):
                least, most = allowed_delays(state, arc, a, b, side)
                if least <= delay <= most:
                    for j in range(len(state.top)):
                        costs[i, k, j] = pair_cost(state, row, arc.shifts + u, back.shifts + v, j)
