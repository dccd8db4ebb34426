"""A discrete problem: variables, requirements and objectives."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from movcsp.dsl.analysis.domains import MAX_VALUES
from movcsp.dsl.analysis.evaluation import evaluate
from movcsp.dsl.expressions.call_sites import caller, is_users_call, refusal
from movcsp.dsl.expressions.deep_nesting import deep_nodes
from movcsp.dsl.expressions.functions import spread_out
from movcsp.dsl.expressions.guards import check_defined
from movcsp.dsl.expressions.indexed_variables import Indexed
from movcsp.dsl.expressions.nodes import Expr, Not, Sum, Variable, as_condition, as_number, guarded
from movcsp.dsl.expressions.numbers import exact, widened
from movcsp.dsl.expressions.python_advice import constant_condition_note, constant_objective_note
from movcsp.dsl.solving.solver import ListingSolver, Solver
from movcsp.dsl.statement import Goal, Requirement, Statement
from movcsp.errors import MovcspError, near_miss
from movcsp.front import Front, Point
from movcsp.network import Network, Sense
from movcsp.runtime.settings import Pool, Progress, Settings

MAX_VARIABLES = 500_000
MAX_OPTIONS = 10_000_000  # values of all variables together
_PICKLED_DEPTH = 20  # levels of an expression through which pickle and deepcopy may recurse
_NUMPY_PLAIN = (np.bool_, np.str_, np.integer, np.float64)


class _Penalty(NamedTuple):
    objective: str
    amount: Expr
    where: str


class Model:
    """A discrete problem: variables with finite sets of values, requirements, and any number of objectives.

    Args:
        name: What the model is called when it is printed.

    Attributes:
        name: As given.
        notes: A list of sentences that the front will carry.
        sources: The files that the model was read from.

    Example:
        >>> model = Model()
        >>> x = model.var("x", range(4))
        >>> y = model.var("y", range(4))
        >>> model.require(x + y >= 3)
        >>> model.minimize("rent", 2 * x + y)
        >>> model.minimize("noise", y)
        >>> [point.values for point in model.solve()]
        [(3, 3), (4, 2), (5, 1), (6, 0)]
    """

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.notes: list[str] = []
        self.sources: list[Path] = []  # the files that it was read from
        self._variables: dict[str, Variable] = {}
        self._option_count = 0
        self._indexed: dict[str, Indexed] = {}
        self._requirements: list[Requirement] = []
        self._goals: list[Goal] = []
        self._penalties: list[_Penalty] = []

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variables, in the order in which they were added."""
        return tuple(self._variables.values())

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """The hard constraints, in the order in which they were stated."""
        return tuple(self._requirements)

    @property
    def objectives(self) -> tuple[Goal, ...]:
        """The objectives as they were stated, without penalties, in the order of a point's `values`."""
        return tuple(self._goals)

    def var(self, name: str, values: Iterable[Hashable], *, where: str = "") -> Variable:
        """Add a variable.

        Args:
            name: A name that no other variable or task of the model has.
            values: Any finite set of numbers, or of labels such as strings. A point gives a value back as it was given.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Returns:
            The variable, for use in expressions.

        Raises:
            MovcspError: If the name is taken, or the values are none, too many, or not plain numbers and labels.

        Example:
            >>> Model().var("shift", ["early", "late"]).values
            ('early', 'late')
        """
        where = where or caller()
        self._check_new_name(name, where)
        domain = _distinct(values, f"'{name}'", "values", where)
        self._check_size(1, len(domain), where)
        variable = Variable(name, domain, where)
        if len(set(variable.numbers)) < len(variable.numbers):
            raise MovcspError(f"Two values of '{name}' agree to 15 digits.", where, "Keep one of them.")
        self._variables[name] = variable
        self._option_count += len(domain)
        return variable

    def vars(
        self, name: str, index: int | Iterable[Hashable], values: Iterable[Hashable], *, where: str = ""
    ) -> Indexed:
        """Add a variable `name[key]` for each key of an index.

        Args:
            name: A name that no other variable or task of the model has.
            index: The keys, which may be tuples, or a number n for the keys 0 to n - 1.
            values: The values that each variable can take, as for `var`.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Returns:
            The variables by key. Iterating gives the variables. If the keys are 0 to n - 1, a slice gives a list.

        Raises:
            MovcspError: As for `var`, and if the index is no collection of plain keys.

        Example:
            >>> take = Model().vars("take", ["tent", "stove"], [0, 1])
            >>> take["stove"].name
            'take[stove]'
        """
        where = where or caller()
        self._check_new_name(name, where)
        keys = _distinct(range(index) if isinstance(index, Integral) else index, f"'{name}'", "keys", where, least=0)
        domain = _distinct(values, f"'{name}'", "values", where)
        self._check_size(len(keys), len(keys) * len(domain), where)
        members = {}
        for key in keys:
            subscript = ",".join(map(str, key)) if isinstance(key, tuple) else key
            members[key] = self.var(f"{name}[{subscript}]", domain, where=where)
        self._indexed[name] = Indexed(name, members)
        return self._indexed[name]

    def require(self, condition: Any, *, where: str = "") -> None:
        """Add a hard constraint: allow only the solutions in which a condition holds.

        Args:
            condition: A condition, or lists, dicts, arrays or DataFrames of conditions, at any depth.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: If it is no condition, uses another model's variables, or can be left without a value.
        """
        where = where or caller()
        conditions = [self._own(as_condition(item), where) for item in spread_out([condition])]
        self._requirements += [Requirement(item, where) for item in conditions]
        if is_users_call():
            self._note_constants("requirement", conditions, where)

    def prefer(self, condition: Any, *, penalty: Mapping[str, Any], where: str = "") -> None:
        """Add a soft constraint: where a condition fails, objectives get worse.

        Args:
            condition: What should hold.
            penalty: Numbers or expressions by the names of objectives, which may be stated later. Each is added to
                an objective that is minimised, or taken from one that is maximised.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: As for `require`, and if the penalty names no objective.

        Example:
            >>> model = Model()
            >>> x = model.var("x", range(4))
            >>> model.minimize("cost", x)
            >>> model.prefer(x >= 2, penalty={"cost": 5})
            >>> model.solve()[0][x]
            2
        """
        where = where or caller()
        if not isinstance(penalty, Mapping) or not penalty:
            raise MovcspError("The penalty names no objective.", where, 'Write penalty={"cost": 100}.')
        failure = Not(as_condition(condition))
        self._penalties += [
            _Penalty(objective, self._own(guarded(failure, as_number(amount)), where), where)
            for objective, amount in penalty.items()
        ]
        if is_users_call():
            self._note_constants("preference", failure.children, where)

    def minimize(self, name: str, expr: Any, *, where: str = "") -> None:
        """Add an objective of which less is better.

        Args:
            name: A name that no other objective has.
            expr: An expression or a number.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: If the name is taken, or the expression is no number or uses another model's variables.
        """
        self._add_goal(name, "minimize", expr, where or caller(), is_users_call())

    def maximize(self, name: str, expr: Any, *, where: str = "") -> None:
        """Add an objective of which more is better.

        Args:
            name: A name that no other objective has.
            expr: An expression or a number.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: As for `minimize`.
        """
        self._add_goal(name, "maximize", expr, where or caller(), is_users_call())

    def clear_objectives(self) -> None:
        """Forget the objectives, so that others can be stated."""
        outdated = {constant_objective_note(goal.name, goal.where) for goal in self._goals}
        self.notes[:] = [note for note in self.notes if note not in outdated]
        self._goals = []

    def copy(self) -> Self:
        """Copy the model, as `copy.copy` does. `copy.deepcopy` and `pickle` give one with variables of its own.

        Returns:
            A model that can be changed on its own. The variables and tasks made so far can be used in both.
        """
        twin = object.__new__(type(self))
        for key, part in self.__dict__.items():
            twin.__dict__[key] = part.copy() if isinstance(part, list | dict | set) else part
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        """Deep nodes go first, from the bottom up, so that pickle and deepcopy know each one's children already."""
        roots = [item.condition for item in self._requirements] + [goal.expr for goal in self._goals]
        roots += [penalty.amount for penalty in self._penalties]
        return {"_deep_nodes": deep_nodes(roots, _PICKLED_DEPTH), **self.__dict__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({key: part for key, part in state.items() if key != "_deep_nodes"})

    def statement(self) -> Statement:
        """Check and freeze the model. Solvers call this; what it returns is private, and may change.

        Returns:
            All that a solver needs to know of the model as it stands.

        Raises:
            MovcspError: If the model has no objective, or a penalty is on an objective that it does not have.
        """
        return Statement(self.variables, self.requirements, self._penalised(), notes=tuple(self.notes))

    def compile(self) -> Network:
        """Compile the model without solving it.

        Returns:
            The binary network. If one network cannot hold the model's numbers, they are rounded outwards, with a
            warning that its front is only a bound.

        Raises:
            MovcspError: If the model has no objective, or is beyond the limits of a network.
        """
        from movcsp.dsl.precision.networks import network_of

        return network_of(self.statement())

    def solve(
        self,
        *,
        solver: Solver | ListingSolver | None = None,
        time_limit: float | None = None,
        workers: int | None = None,
        consistency: str = "auto",
        all_solutions: bool = False,
        start: Front | None = None,
        cluster: Pool | None = None,
        on_point: Callable[[Point], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Front:
        """Find the Pareto front. The model is left as it was, and every point is evaluated again on it.

        Ctrl-C ends the search as the time limit does. Another press, two seconds later, abandons it.

        Args:
            solver: `CpSat()` or `BothSolvers()` of `movcsp.adapters`, or `None` for the native solver.
            time_limit: Seconds after which the search stops with a partial front. Compiling kernels does not count.
            workers: The number of threads; by default all cores. The points are the same whatever their number.
            consistency: `"auto"` chooses the engine that suits the model. `"nc"`, `"ac"`, `"dac"`, `"fdac"`, `"eac"`
                or `"edac"` runs the paper's algorithm at that level.
            all_solutions: Whether to list every efficient assignment, and not one for each point. Schedules that
                differ only in their starts count once.
            start: An earlier front to go on from. It keeps its proofs if the model is the same; otherwise its
                solutions only serve as a head start.
            cluster: A `Cluster` of `movcsp.adapters`, to search on Dask.
            on_point: Called, on the caller's thread, with each solution as it is found. A later one may dominate it.
            on_progress: Called a few times a second with a `Progress`.

        Returns:
            The front. Its `status` says whether it is complete, partial or infeasible: no solution is not an error.

        Raises:
            MovcspError: If a setting is invalid, or the model has no objective or is beyond the solver's limits.

        Example:
            >>> model = Model()
            >>> x = model.var("x", range(3))
            >>> model.minimize("cost", x)
            >>> model.maximize("output", x * x)
            >>> front = model.solve(time_limit=60, workers=1)
            >>> front.status, [point.values for point in front]
            ('complete', [(0, 0), (1, 1), (2, 4)])
        """
        from movcsp.dsl.solving.solve import solve_model

        settings = Settings(consistency, time_limit, workers, all_solutions, cluster, on_progress)
        return solve_model(self, settings, solver, start, on_point)

    def __repr__(self) -> str:
        goals = ", ".join(f"{goal.sense} {goal.name}" for goal in self.objectives) or "no objectives"
        size = f"{len(self._variables)} variables, {len(self._requirements)} requirements"
        return f"<{' '.join(filter(None, [type(self).__name__, self.name]))}: {size}; {goals}>"

    def _variant(self, requirements: Iterable[Requirement], goal: Goal) -> Self:
        """The same variables under other requirements, with one objective."""
        twin = self.copy()
        twin.clear_objectives()
        twin._requirements, twin._goals, twin._penalties = list(requirements), [goal], []
        return twin

    def _check_new_name(self, name: str, where: str) -> None:
        if not isinstance(name, str) or not name.strip():
            raise MovcspError(f"The name is {name!r}.", where, "Give a name as text, first.")
        if name in self._variables or name in self._indexed:
            first = f", at {self._variables[name].where}" if name in self._variables else ""
            raise MovcspError(f"The name '{name}' is already in use{first}.", where, "Choose another name.")

    def _check_size(self, variables: int, options: int, where: str) -> None:
        if len(self._variables) + variables > MAX_VARIABLES:
            raise MovcspError(f"The model would have more than {MAX_VARIABLES:,} variables.", where, "Split it up.")
        if self._option_count + options > MAX_OPTIONS:
            what = f"The model's variables would have more than {MAX_OPTIONS:,} values between them."
            raise MovcspError(what, where, "Use fewer, or a coarser unit.")

    def _add_goal(self, name: str, sense: Sense, expr: Any, where: str, notes_constant: bool) -> None:
        if not isinstance(name, str) or not name.strip():
            raise MovcspError(f"The objective's name is {name!r}.", where, f'Write {sense}("cost", expression).')
        if any(goal.name == name for goal in self._goals):
            raise MovcspError(f"There is already an objective '{name}'.", where, "Choose another name.")
        number = as_number(expr if isinstance(expr, Expr) else exact(expr, f"The objective '{name}'", where))
        self._goals.append(Goal(name, sense, self._own(number, where), where))
        if notes_constant and not number.leaves:
            self.notes.append(constant_objective_note(name, where))

    def _note_constants(self, kind: str, conditions: Iterable[Expr], where: str) -> None:
        for condition in conditions:
            if not condition.leaves:
                note = constant_condition_note(kind, bool(evaluate(condition, {})), where)
                self.notes += [] if note in self.notes else [note]

    def _own(self, expr: Expr, where: str) -> Expr:
        for leaf in expr.leaves:
            if not self._has(leaf):
                raise MovcspError(f"{leaf!r} belongs to another model.", where, "Use this model's own variables.")
        check_defined(expr)
        return expr

    def _has(self, leaf: Expr) -> bool:
        return isinstance(leaf, Variable) and self._variables.get(leaf.name) is leaf

    def _penalised(self) -> tuple[Goal, ...]:
        """The objectives with the penalties of the soft constraints."""
        goals = self.objectives
        if not goals:
            where = str(self.sources[0]) if self.sources else ""
            raise refusal("The model has no objective.", "State one with minimize or maximize.", where)
        amounts: dict[str, list[Expr]] = {goal.name: [] for goal in goals}
        for objective, amount, where in self._penalties:
            if objective not in amounts:
                remedy = near_miss(str(objective), amounts) or f"The objectives are {', '.join(amounts)}."
                raise MovcspError(f"The penalty is on '{objective}', which is no objective.", where, remedy)
            amounts[objective].append(amount)
        return tuple(_worsened(goal, amounts[goal.name]) for goal in goals)


def _worsened(goal: Goal, amounts: list[Expr]) -> Goal:
    sign = 1 if goal.sense == "minimize" else -1
    return goal._replace(expr=Sum([(1, goal.expr), *((sign, amount) for amount in amounts)])) if amounts else goal


def _distinct(items: Any, owner: str, kind: str, where: str, least: int = 1) -> tuple[Hashable, ...]:
    """The items without repeats, in an order that is the same in every run."""
    remedy = "Give a list or a range, such as range(4) or ['short', 'long']."
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise MovcspError(f"The {kind} of {owner} are {items!r}.", where, remedy)
    listed = [x.item() if isinstance(x, _NUMPY_PLAIN) else x for x in islice(widened(items), MAX_VALUES + 1)]
    if len(listed) > MAX_VALUES:
        raise MovcspError(f"{owner} has more than {MAX_VALUES:,} {kind}.", where, "Use fewer, or a coarser unit.")
    if len(listed) < least:
        raise MovcspError(f"{owner} has no {kind}.", where, remedy)
    plain = MovcspError(f"The {kind} of {owner} must be plain: numbers, text or tuples of those.", where, remedy)
    if any(issubclass(each, Expr) for each in set(map(type, listed))):
        raise plain
    if isinstance(items, set | frozenset):
        try:
            listed.sort()
        except TypeError:
            listed.sort(key=repr)
    try:
        return tuple(dict.fromkeys(listed))
    except TypeError:
        raise plain from None
