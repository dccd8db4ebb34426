"""A network under construction, to which the compiler's passes add."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import MAX_CELLS, combinations_of, scope
from movcsp.dsl.compiler.costs import Costs, costs_of
from movcsp.dsl.expressions.call_sites import located, refusal
from movcsp.dsl.expressions.nodes import Expr, Sum, Variable
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.statement import Goal, Statement
from movcsp.exact import Exact
from movcsp.network import Link, NoOverlap, Resource, Sense, Timing

MAX_TABLES = 2_000_000
MAX_NETWORK_CELLS = 100_000_000  # costs in all of a network's arrays, a shared one counted once
_SMALLER = "Split it into terms of fewer variables, or give them fewer values."


@dataclass
class PartialComponent:
    """A component of the cost vectors: an objective, or with no `sense` a limit. It may cost at most `max_cost`."""

    name: str
    sense: Sense | None
    costs: Costs
    max_cost: int
    where: str


class PartialNetwork:
    """Variables, components and hard constraints, not yet in arrays. `columns` gives the index of each variable."""

    def __init__(self, statement: Statement) -> None:
        self.ranges = statement.ranges
        self.variables = list(statement.variables)
        self.own_count = len(self.variables)  # those that follow are hidden
        self.columns = dict(statement.columns)
        self.objectives: list[PartialComponent] = []
        self.limits: list[PartialComponent] = []
        self.banned_options: dict[int, set[int]] = {}
        self.banned_pairs: dict[tuple[int, int], list[np.ndarray]] = {}  # masks, which may be shared
        self.is_infeasible = False
        self.timings: dict[int, Timing] = {}
        self.links: list[Link] = []
        self.no_overlaps: list[NoOverlap] = []
        self.resources: list[Resource] = []
        self.tuple_variables: dict[tuple[int, ...], Variable] = {}  # by the variables whose tuples they list
        self.end: int | None = None
        self.where = ""  # of the objective or requirement that is being compiled
        self._cells = 0

    def compiling(self, where: str) -> AbstractContextManager[None]:
        """Attribute new variables, limits and errors to the objective or requirement that was written at `where`."""
        self.where = where
        return located(where)

    def hidden(self, kind: str, numbers: Iterable[Exact]) -> Variable:
        """Add a hidden variable with an option for each of the numbers, which need not differ."""
        variable = Variable(f"#{kind} {len(self.variables)}", tuple(numbers), self.where)
        self.columns[variable] = len(self.variables)
        self.variables.append(variable)
        return variable

    def reserve(self, cells: int) -> None:
        """Refuse a table that is too large, before it is made."""
        self._cells += cells
        if cells > MAX_CELLS:
            raise refusal(f"This needs a table of {cells:,} entries, and the limit is {MAX_CELLS:,}.", _SMALLER)
        if self._cells > MAX_NETWORK_CELLS:
            raise refusal(f"With this, the model's tables have more than {MAX_NETWORK_CELLS:,} entries.", _SMALLER)

    def reserve_tables(self, count: int) -> None:
        if len(self.banned_pairs) + count > MAX_TABLES:
            raise refusal(f"With this, the model has more than {MAX_TABLES:,} tables.", "Use fewer variables.")

    def costs(self, total: Sum, rate: Exact = 0) -> Costs:
        """The tables of a sum whose terms have at most two variables, with `rate` for each step of the end."""
        for term in total.children:
            if len(term.leaves) == 2:
                self.reserve(combinations_of(term))
        latest_end = 0 if self.end is None else self.timings[self.end].latest
        return costs_of(total, self.columns, self.ranges, rate, latest_end)

    def values(self, operand: Expr) -> list[Exact]:
        """The value of an expression of at most one variable, for each option of that variable."""
        denominator = self.ranges[operand].denominator
        return [ratio(cell, denominator) for cell in tabulate(operand, scope(operand), self.ranges).tolist()]

    def add_objective(self, goal: Goal, costs: Costs) -> None:
        self.objectives.append(PartialComponent(goal.name, goal.sense, costs, costs.most, goal.where))

    def add_limit(self, costs: Costs, max_cost: int) -> None:
        self.limits.append(PartialComponent(f"#limit {len(self.limits) + 1}", None, costs, max_cost, self.where))

    def ban_options(self, x: int, options: Iterable[int]) -> None:
        self.banned_options.setdefault(x, set()).update(options)

    def ban_pairs(self, x: int, y: int, mask: np.ndarray) -> None:
        """Rule out the pairs of options for which `mask[option of x, option of y]` is true."""
        if x > y:
            x, y, mask = y, x, mask.T
        self.banned_pairs.setdefault((x, y), []).append(mask)

    def ban(self, variables: Sequence[int], mask: np.ndarray) -> None:
        """Rule out the options of at most two variables for which the mask is true."""
        if not mask.any():
            return
        if len(variables) == 2:
            self.ban_pairs(variables[0], variables[1], mask)
        elif variables:
            self.ban_options(variables[0], np.flatnonzero(mask).tolist())
        else:
            self.is_infeasible = True

    def require(self, condition: Expr) -> None:
        """Impose a condition on at most two variables."""
        self.reserve(combinations_of(condition))
        variables = scope(condition)
        self.ban([self.columns[x] for x in variables], tabulate(condition, variables, self.ranges) == 0)

    def narrow(self, x: int, earliest: int, latest: int) -> None:
        """Tighten the window of a timed variable's start."""
        timing = self.timings[x]
        earliest, latest = max(earliest, timing.earliest), min(latest, timing.latest)
        if earliest > latest:
            self.is_infeasible = True
        else:
            self.timings[x] = timing._replace(earliest=earliest, latest=latest)
