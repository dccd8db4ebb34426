"""Makes one `Model` of cost function networks over the same variables, each an objective."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.adapters.models.cost_network import FORBIDDEN, Cost, CostFunction, CostNetwork, CostTable
from movcsp.dsl import Expr, Model, Variable
from movcsp.dsl.expressions.nodes import Constant, Sum
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.errors import MovcspError
from movcsp.network import MAX_TOP

# A listed table is filled in only while that is cheap. The rest stay lists.
_FILLED_PAIR_CELLS = 1_000_000
_FILLED_WIDE_CELLS = 4096
MAX_FILLED_CELLS = 20_000_000

MAX_CELLS = 100_000_000  # of one file, counting a shared table each time it is used
_CELLS_PER_TUPLE = 20


class NamedNetwork(NamedTuple):
    objective: str
    file: str
    network: CostNetwork


class _SplitTable(NamedTuple):
    """A cost table split into finite costs and a hard constraint. A sparse one has its default last."""

    costs: NDArray[np.int64]
    allowed: NDArray[np.int64]  # 0 or 1
    rows: list[tuple[int, ...]] | None

    @property
    def cells(self) -> int:
        return self.costs.size * (1 if self.rows is None else _CELLS_PER_TUPLE)


def build_model(files: Sequence[NamedNetwork]) -> Model:
    """One model with the variables that the files share, and an objective for each file."""
    lead = next((file for file in files if not _is_nameless(file.network)), files[0])
    model = Model(lead.network.name)
    variables = {name: model.var(name, domain, where=lead.file) for name, domain in lead.network.domains.items()}
    for file in files:
        _ObjectiveBuilder(model, _matched(file, lead, variables), file).add()
        model.notes += file.network.notes
    return model


def _is_nameless(network: CostNetwork) -> bool:
    named = enumerate(network.domains.items())
    return all(name == f"x{place}" and isinstance(domain, range) for place, (name, domain) in named)


def _matched(file: NamedNetwork, lead: NamedNetwork, variables: Mapping[str, Variable]) -> list[Variable]:
    """The model's variable for each of the file's: by name, or by position in a file that has no names."""
    own, known = file.network.domains, lead.network.domains
    remedy = "Files that are solved together must be over the same variables."
    if len(own) != len(known):
        raise MovcspError(f"There are {len(own)} variables here and {len(known)} in {lead.file}.", file.file, remedy)
    names = list(known if own.keys() != known.keys() and _is_nameless(file.network) else own)
    for name, domain in zip(names, own.values(), strict=True):
        if name not in known:
            raise MovcspError(f"The variable '{name}' is not in {lead.file}.", file.file, remedy)
        are_named = isinstance(domain, tuple) and isinstance(known[name], tuple)
        if len(domain) != len(known[name]) or (are_named and domain != known[name]):
            what = f"The values of '{name}' are not those in {lead.file}, in the same order."
            raise MovcspError(what, file.file, remedy)
    return [variables[name] for name in names]


class _ObjectiveBuilder:
    def __init__(self, model: Model, variables: list[Variable], file: NamedNetwork) -> None:
        self._model = model
        self._variables = variables
        self._name, self._file, self._network = file
        self._sign = 1 if self._network.sense == "minimize" else -1
        self._scale = 10**self._network.decimals
        self._cells_left = MAX_FILLED_CELLS

    def add(self) -> None:
        functions, bound = self._network.functions, self._network.bound
        places = {function.table: function.where for function in functions}
        least = {table: _least(table) for table in places}
        lower_bound = sum(least[function.table] for function in functions)
        # A cost that reaches the bound even with all other functions at their least is a hard constraint.
        split = {table: self._split(table, least[table], bound - lower_bound, where) for table, where in places.items()}
        if sum(split[function.table].cells for function in functions) > MAX_CELLS:
            raise MovcspError(f"Written out, the tables pass the limit of {MAX_CELLS:,} costs.", self._file)
        total = Sum([(self._sign, self._term(function, split[function.table])) for function in functions])
        state = self._model.minimize if self._sign > 0 else self._model.maximize
        state(self._name, total, where=self._file)
        if sum(int(split[function.table].costs.max()) for function in functions) >= bound:
            limit = Fraction(self._sign * bound, self._scale)
            self._model.require(total < limit if self._sign > 0 else total > limit, where=self._file)

    def _split(self, table: CostTable, least: int, allowance: int, where: str) -> _SplitTable:
        listed = _with_default(table, least)
        is_allowed = np.asarray(listed < least + allowance, dtype=bool)
        finite = listed.copy()
        finite[~is_allowed] = least
        if max(int(finite.max()), -least) >= MAX_TOP:
            remedy = "Use smaller costs or fewer decimals; to forbid a tuple, give it the bound as its cost."
            raise MovcspError(f"A cost here is more than the limit of {MAX_TOP:,} units.", where, remedy)
        costs, allowed = finite.astype(np.int64), is_allowed.astype(np.int64)
        if table.rows is None:
            return _SplitTable(costs.reshape(table.shape), allowed.reshape(table.shape), None)
        cells = math.prod(table.shape)
        cheap = _FILLED_PAIR_CELLS if len(table.shape) <= 2 else _FILLED_WIDE_CELLS
        if cells > max(min(cheap, self._cells_left), len(costs)):
            return _SplitTable(costs, allowed, list(map(tuple, table.rows.tolist())))
        self._cells_left -= cells
        return _SplitTable(_filled(table, costs), _filled(table, allowed), None)

    def _term(self, function: CostFunction, split: _SplitTable) -> Expr:
        scope = [self._variables[position] for position in function.scope]
        if not split.allowed.all():
            self._model.require(_node(scope, split.allowed, split.rows, 1), where=function.where)
        return _node(scope, split.costs, split.rows, self._scale)


def _with_default(table: CostTable, stand_in: Cost) -> NDArray[Any]:
    """The listed costs, and last the default of a sparse table. `stand_in` replaces one that no tuple has."""
    if table.rows is None:
        return table.costs
    default = table.default if len(table.rows) < math.prod(table.shape) else stand_in
    return np.append(table.costs, np.array(default, dtype=np.int64 if abs(default) < 2**63 else object))


def _least(table: CostTable) -> int:
    least = _with_default(table, FORBIDDEN).min()
    return 0 if least == FORBIDDEN else int(least)


def _filled(table: CostTable, listed: NDArray[Any]) -> NDArray[Any]:
    assert table.rows is not None
    strides = [math.prod(table.shape[column + 1 :]) for column in range(len(table.shape))]
    cells = np.full(math.prod(table.shape), listed[-1])
    cells[table.rows @ np.array(strides, dtype=np.int64)] = listed[:-1]
    return cells.reshape(table.shape)


def _node(scope: list[Variable], cells: NDArray[np.int64], rows: list[tuple[int, ...]] | None, scale: int) -> Expr:
    if (least := int(cells.min())) == cells.max():
        return Constant(ratio(least, scale))
    if rows is None:
        return Lookup(scope, [variable.numbers for variable in scope], cells, scale)
    *listed, default = (ratio(cost, scale) for cost in cells.tolist())
    return Tuples(scope, {row: cost for row, cost in zip(rows, listed, strict=True) if cost != default}, default)
