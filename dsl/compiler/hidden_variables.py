"""Hidden variables that stand for a function of several others, each tied to those by binary tables.

Each option is a set of assignments that a test on each variable alone can recognise. The options of one hidden
variable never overlap, so a solution has just one value for it.
"""

import math
from collections.abc import Sequence

import numpy as np

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import combinations_of, scope
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.expressions.nodes import Constant, Expr, Product, Sum, Variable
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.exact import Exact

_WORTH_MERGING = 16  # options
_WORTH_BITS = 2_500  # pairs of values
_MAX_BITS = 16
_MAX_MERGING = 1_000_000  # cells


def first_that_holds(network: PartialNetwork, tests: Sequence[tuple[int, np.ndarray]], *, may_fail: bool) -> Variable:
    """A variable that is 1 if one of the tests holds and otherwise 0. Its option says which test is the first.

    A test is a variable and a flag for each of its options. Unless `may_fail`, one of the tests must hold.
    """
    network.reserve((len(tests) + 1) * sum(len(holds) for _, holds in tests))
    witness = network.hidden("witness", [1] * len(tests) + [0] * may_fail)
    cases = np.arange(len(witness.numbers))[:, None]
    for place, (x, holds) in enumerate(tests):
        network.ban_pairs(network.columns[witness], x, ((cases == place) & ~holds) | ((cases > place) & holds))
    return witness


def with_tuple_variable(network: PartialNetwork, expr: Expr) -> Expr:
    """The expression as a table of two variables: its largest, and a hidden one for the tuples of all the others."""
    others, last, table = _unfolded(network, expr)
    tuples = network.tuple_variables
    key = tuple(network.columns[x] for x in others)
    if key not in tuples:
        tuples[key] = _rows_variable(network, "tuple", others, np.arange(len(table)), range(len(table)))
    children = [tuples[key], last]
    return Lookup(children, [x.numbers for x in children], table, network.ranges[expr].denominator)


def value_variable(network: PartialNetwork, expr: Expr) -> Expr:
    """A variable that equals the expression, with an option for each result at each tuple of all variables but one."""
    others, last, table = _unfolded(network, expr)
    numerators, codes = np.unique(table, return_inverse=True)
    codes = codes.reshape(table.shape)
    rows, kinds = np.divmod(np.unique(np.arange(len(table))[:, None] * len(numerators) + codes), len(numerators))
    network.reserve(len(rows) * len(last.numbers))
    values = [ratio(numerator, network.ranges[expr].denominator) for numerator in numerators.tolist()]
    variable = _rows_variable(network, "case", others, rows, [values[kind] for kind in kinds.tolist()])
    network.ban_pairs(network.columns[variable], network.columns[last], codes[rows] != kinds[:, None])
    return variable


def sparse_table_variable(network: PartialNetwork, table: Tuples, operands: Sequence[Expr], *, must_hold: bool) -> Expr:
    """A variable that equals a sparse table of operands that have at most one variable each.

    It has an option for each listed tuple, and for each way of leaving the list: a listed prefix, then a value that no
    tuple with that prefix has. With `must_hold`, the options at which the table is 0 are left out.
    """
    columns = [network.values(operand) for operand in operands]
    domains = [set(column) for column in columns]
    entries = {
        row: cell
        for row, cell in table.entries.items()
        if cell != table.default and all(value in domain for value, domain in zip(row, domains, strict=True))
    }
    following: dict[tuple[Exact, ...], set[Exact]] = {(): set()}
    for row in entries:
        for length, value in enumerate(row):
            following.setdefault(row[:length], set()).add(value)
    cases: list[tuple[tuple[Exact, ...], set[Exact], Exact]] = [(row, set(), cell) for row, cell in entries.items()]
    cases += [(row, seen, table.default) for row, seen in following.items() if seen != domains[len(row)]]
    cases = [case for case in cases if case[2] or not must_hold]
    if not cases:
        return Constant(0)
    variable = network.hidden("row", [cell for _, _, cell in cases])
    for place, (operand, column) in enumerate(zip(operands, columns, strict=True)):
        network.reserve(len(cases) * len(column))
        codes = {value: code for code, value in enumerate(domains[place])}
        fixed = np.array([codes[row[place]] if place < len(row) else -1 for row, _, _ in cases])[:, None]
        banned = (fixed >= 0) & (fixed != [codes[value] for value in column])
        for case, (row, seen, _) in enumerate(cases):
            if len(row) == place:
                banned[case] = [value in seen for value in column]
        network.ban(
            [network.columns[x] for x in (variable, *operand.leaves)], banned if operand.leaves else banned[:, 0]
        )
    return variable


def with_distinct_values(network: PartialNetwork, variable: Variable) -> Variable:
    """The variable, or if many of its options share their numbers, a smaller one that equals it."""
    distinct = sorted(set(variable.numbers))
    cells = len(variable.numbers) * len(distinct)
    if len(variable.numbers) < max(_WORTH_MERGING, 2 * len(distinct)) or cells > _MAX_MERGING:
        return variable
    network.reserve(cells)
    merged = network.hidden("value", distinct)
    network.ban_pairs(network.columns[variable], network.columns[merged], variable.cells[:, None] != merged.cells)
    return merged


def split_into_bits(network: PartialNetwork, factor: Expr) -> Expr:
    """A large product of two variables as a sum over the bits of one, or else the factor as it is.

    Within a longer product, the whole would need an option for each pair of values. A term needs two for each value.
    """
    if not isinstance(factor, Product) or len(factor.leaves) != 2 or combinations_of(factor) <= _WORTH_BITS:
        return factor
    split, other = sorted(factor.children, key=combinations_of)
    span = network.ranges[split]
    if len(other.leaves) != 1 or span.greatest - span.least >= 2**_MAX_BITS:
        return factor
    above_least = tabulate(split, scope(split), network.ranges) - span.least
    terms = [(span.low, other)]
    for place in range((span.greatest - span.least).bit_length()):
        bit = network.hidden("bit", (0, 1))
        network.ban_pairs(
            network.columns[split.leaves[0]], network.columns[bit], (above_least >> place & 1)[:, None] != (0, 1)
        )
        terms.append((ratio(2**place, span.denominator), bit * other))
    return Sum(terms)


def _unfolded(network: PartialNetwork, expr: Expr) -> tuple[list[Variable], Variable, np.ndarray]:
    """The expression's other variables, its largest, and its table with a column for each value of the largest."""
    network.reserve(combinations_of(expr))
    *others, last = sorted(scope(expr), key=lambda x: (len(x.numbers), network.columns[x]))
    return others, last, tabulate(expr, [*others, last], network.ranges).reshape(-1, len(last.numbers))


def _rows_variable(
    network: PartialNetwork, kind: str, variables: Sequence[Variable], rows: np.ndarray, numbers: Sequence[Exact]
) -> Variable:
    """A variable each of whose options fixes the given variables, as in one row of an unfolded table."""
    sizes = [len(x.numbers) for x in variables]
    network.reserve(len(rows) * sum(sizes))
    variable = network.hidden(kind, numbers)
    for place, x in enumerate(variables):
        positions = rows // math.prod(sizes[place + 1 :]) % sizes[place]
        network.ban_pairs(network.columns[variable], network.columns[x], positions[:, None] != np.arange(sizes[place]))
    return variable
