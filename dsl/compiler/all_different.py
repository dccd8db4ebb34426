"""`all_different`, as a table for each pair. Pairs over the same values share one array."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.expressions.nodes import Expr
from movcsp.exact import Exact


def require_all_different(network: PartialNetwork, operands: Sequence[Expr]) -> None:
    """Require that no two operands are equal. Each has at most one variable."""
    network.reserve_tables(len(operands) * (len(operands) - 1) // 2)
    codes: dict[Exact, int] = {}
    kinds: dict[tuple[int, ...], int] = {}
    members = []
    for operand in operands:
        coded = tuple(codes.setdefault(value, len(codes)) for value in network.values(operand))
        column = network.columns[operand.leaves[0]] if operand.leaves else -1
        members.append((column, kinds.setdefault(coded, len(kinds)), operand))
    values = list(kinds)
    masks: dict[tuple[int, int], np.ndarray | None] = {}
    for (x, x_kind, first), (y, y_kind, second) in combinations(sorted(members, key=lambda member: member[0]), 2):
        if x in (y, -1):
            network.require(first != second)
            continue
        if (x_kind, y_kind) not in masks:
            network.reserve(len(values[x_kind]) * len(values[y_kind]))
            equal = np.equal.outer(values[x_kind], values[y_kind])
            masks[x_kind, y_kind] = equal if equal.any() else None
        if (mask := masks[x_kind, y_kind]) is not None:
            network.ban_pairs(x, y, mask)
