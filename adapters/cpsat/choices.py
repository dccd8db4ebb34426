"""Variables that choose one of several options, and functions of several such choices."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Literal, Program
from movcsp.exact import Exact

_SPARSE = 0.25  # of a table's cells; if fewer differ from the commonest value, only they get a literal


class Choice:
    """A variable that chooses an option: a literal for each option, or an integer, or both, each made on first use."""

    def __init__(self, program: Program, size: int) -> None:
        self._program = program
        self.size = size
        self._literals: list[Literal] = []
        self._index: Linear | None = None

    @property
    def literals(self) -> list[Literal]:
        if not self._literals and self.size <= 2:
            second = self._program.literal(self.index)
            self._literals = [~second, second][: self.size]
        elif not self._literals:
            self._literals = [self._program.boolean() for _ in range(self.size)]
            self._program.model.add_exactly_one(self._literals)
            self._channel()
        return self._literals

    @property
    def index(self) -> Linear:
        """The option's number, from 0."""
        if self._index is None:
            self._index = self._program.integer(0, self.size - 1)
            self._channel()
        return self._index

    @cached_property
    def position(self) -> LinearExpr:
        """The option's number in whichever form there is, for reading a solution."""
        if self._literals:
            return LinearExpr.weighted_sum(self._literals, range(self.size))
        return self._program.whole(self.index)

    def select(self, values: Sequence[Exact]) -> Linear:
        """The value that goes with the option chosen."""
        if self.size <= 2:
            return self.index * (values[-1] - values[0]) + values[0]
        return self._program.table(self.literals, values)

    def _channel(self) -> None:
        if self._literals and self._index is not None:
            index = self._program.whole(self._index)
            for option, literal in enumerate(self._literals):
                self._program.model.add(index == option).only_enforce_if(literal)
                self._program.model.add(index != option).only_enforce_if(~literal)


class Tables:
    """Tables whose axes are lists of literals, at most one of each being true.

    CP-SAT's own table constraint is not used, because the presolve of 9.15 can lose solutions when it expands one.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._joints: dict[tuple[tuple[int, ...], ...], list[Literal]] = {}

    def dense(self, axes: Sequence[Sequence[Literal]], cells: np.ndarray) -> Linear:
        """The cell that the axes point to. One literal of each axis must be true."""
        values, counts = np.unique(cells, return_counts=True)
        if counts.max() < (1 - _SPARSE) * cells.size:
            return self._program.table(self._joint(axes), cells.ravel().tolist())
        default = int(values[counts.argmax()])
        places = np.argwhere(cells != default).tolist()
        rows = [[axis[at] for axis, at in zip(axes, place, strict=True)] for place in places]
        return self.sparse(rows, cells[cells != default].tolist(), default)

    def by_rows(self, first: Choice, second: Choice, cells: np.ndarray) -> Linear:
        """A constraint for each row in place of a literal for each cell: far smaller, but of no use to the LP."""
        self._program.has_weak_relaxation = True
        value = self._program.integer(int(cells.min()), int(cells.max()))
        for literal, row in zip(first.literals, cells.tolist(), strict=True):
            self._program.require(value - second.select(row), "==", when=literal)
        return value

    def sparse(self, rows: Sequence[Sequence[Literal]], values: Sequence[Exact], default: Exact) -> Linear:
        """The value of the row whose literals are all true, or else the default. Rows must exclude each other."""
        model = self._program.model
        matches = [self._program.boolean() for _ in rows]
        for row, match in zip(rows, matches, strict=True):
            model.add_bool_and(row).only_enforce_if(match)
            model.add_bool_or([match, *(~literal for literal in row)])
        outcomes = [*matches, self._program.boolean()]
        model.add_exactly_one(outcomes)
        return self._program.table(outcomes, [*values, default])

    def allow(self, rows: Sequence[Sequence[Literal]]) -> None:
        """Require all the literals of one row."""
        model = self._program.model
        matches = [self._program.boolean() for _ in rows]
        model.add_exactly_one(matches)
        for column in zip(*rows, strict=True):
            supports: dict[int, list[Literal]] = {}
            for literal, match in zip(column, matches, strict=True):
                supports.setdefault(literal.index, [~literal]).append(match)
            for members in supports.values():
                model.add_exactly_one(members)

    def forbid(self, rows: Sequence[Sequence[Literal]]) -> None:
        for row in rows:
            self._program.model.add_bool_or([~literal for literal in row])

    def _joint(self, axes: Sequence[Sequence[Literal]]) -> list[Literal]:
        """A literal for each cell, shared by all tables over these axes. Its margins give the tightest relaxation."""
        key = tuple(tuple(literal.index for literal in axis) for axis in axes)
        if key not in self._joints:
            cells, margins = [], defaultdict(list)
            for place in product(*(range(len(axis)) for axis in axes)):
                cells.append(self._program.boolean())
                for margin in enumerate(place):
                    margins[margin].append(cells[-1])
            for (axis, at), members in margins.items():
                self._program.model.add_exactly_one([*members, ~axes[axis][at]])
            self._joints[key] = cells
        return self._joints[key]
