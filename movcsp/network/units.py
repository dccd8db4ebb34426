"""Between a network's whole, minimised costs and the user's units and signs."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from movcsp.arrays import Ints
from movcsp.exact import Exact
from movcsp.network import MAX_TOP, Component, Network


def user_values(network: Network, costs: Ints) -> list[tuple[Exact, ...]]:
    """The objectives' exact values for each row of `costs`."""
    objectives = network.components[: network.objective_count]
    columns = [_user_column(objective, costs[:, j].tolist()) for j, objective in enumerate(objectives)]
    return list(zip(*columns, strict=True)) if columns else [()] * len(costs)


def network_costs(network: Network, values: Iterable[Sequence[Exact]]) -> Ints:
    """For each vector of values, the least costs that are no better than it."""
    scales = [_scale(objective) for objective in network.components[: network.objective_count]]
    rows = [
        [
            min(max(-((offset - value * denominator) // step), 0), MAX_TOP)
            for value, (offset, step, denominator) in zip(row, scales, strict=True)
        ]
        for row in values
    ]
    return np.array(rows, dtype=np.int64).reshape(len(rows), len(scales))


def _scale(objective: Component) -> tuple[int, int, int]:
    """Whole numbers such that a cost c stands for (offset + step * c) / denominator."""
    offset, unit = objective.offset, objective.unit
    step = unit.numerator * offset.denominator
    return (
        offset.numerator * unit.denominator,
        -step if objective.sense == "maximize" else step,
        offset.denominator * unit.denominator,
    )


def _user_column(objective: Component, costs: list[int]) -> Sequence[Exact]:
    offset, step, denominator = _scale(objective)
    numerators = [offset + step * cost for cost in costs]
    if denominator == 1:
        return numerators
    return [Fraction(n, denominator) if n % denominator else n // denominator for n in numerators]
