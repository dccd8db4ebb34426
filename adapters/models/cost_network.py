"""What a wcsp or cfn file holds: one objective, as a sum of tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.arrays import Ints
from movcsp.errors import MovcspError
from movcsp.network import Sense

MAX_FILE_BYTES = 64 * 10**6
MAX_VALUES = 2_000_000  # in all domains together
MAX_DIGITS = 40  # in a number as it is written

Domain = range | tuple[str, ...]
Cost = int | float  # a whole number of the network's units, or FORBIDDEN
FORBIDDEN = math.inf


@dataclass(frozen=True, eq=False)
class CostTable:
    """Dense, with a cost for each cell of `shape`; or sparse, with a cost for each of `rows` and a default."""

    shape: tuple[int, ...]
    costs: NDArray[Any]  # flat; int64 unless a cost is FORBIDDEN or too large for it
    rows: Ints | None = None  # [tuple, position in the scope]; no two are alike
    default: Cost = 0


class CostFunction(NamedTuple):
    scope: tuple[int, ...]
    table: CostTable  # several functions may share one
    where: str = ""


@dataclass
class CostNetwork:
    """Costs are in units of 10^-decimals, and negated if the file maximises. A solution costs less than `bound`."""

    name: str
    domains: dict[str, Domain]
    functions: list[CostFunction]
    bound: int
    decimals: int = 0
    sense: Sense = "minimize"
    notes: list[str] = field(default_factory=list)


def cost_array(costs: Sequence[Cost]) -> NDArray[Any]:
    try:
        return np.array(costs, dtype=np.int64)
    except OverflowError:
        return np.array(costs, dtype=object)


def last_of_each(rows: Ints) -> Ints:
    """Where each different row occurs for the last time."""
    last = {row: position for position, row in enumerate(map(tuple, rows.tolist()))}
    return np.fromiter(last.values(), dtype=np.int64, count=len(last))


def check_domain(name: str, size: int, values_so_far: int, where: str) -> None:
    if size < 0:
        remedy = "Give it a domain size and state its functions as tables."
        raise MovcspError(f"'{name}' is an interval variable, which is not supported.", where, remedy)
    if size == 0:
        raise MovcspError(f"'{name}' has no values.", where, "Give it at least one.")
    if values_so_far + size > MAX_VALUES:
        raise MovcspError(f"With the {size:,} values of '{name}' the domains pass the limit of {MAX_VALUES:,}.", where)


def global_function(keyword: str, where: str) -> MovcspError:
    remedy = "State it as tables, or write the problem as a text model."
    return MovcspError(f"The global cost function '{keyword[:40]}' is not supported.", where, remedy)
