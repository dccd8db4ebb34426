"""The exact total costs of the current plan, and the prices by which the search compares plans and options."""

from movcsp.arrays import Floats, Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.resources.local_search.layout import (
    CHOICE,
    OFFSET,
    OPTION,
    OPTIONS,
    OTHER,
    OTHER_STRIDE,
    OWN_STRIDE,
    TABLES,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import EXCESS, PRICE


@inlined
def _pair(tables: Ints, options: Ints, plan: Ints, row: int, option: int) -> int:
    """The row of costs for an option beside the current one at a table's other end."""
    own, other = options[option, CHOICE], options[plan[tables[row, OTHER], OPTION], CHOICE]
    return int(tables[row, OFFSET] + own * tables[row, OWN_STRIDE] + other * tables[row, OTHER_STRIDE])


@inlined
def _change(costs: Ints, tables: Ints, options: Ints, plan: Ints, x: int, option: int, component: int) -> int:
    """What a total gains if a variable with these tables takes the option."""
    has_short_loops()
    current = plan[x, OPTION]
    change = costs[option, component] - costs[current, component]
    for row in range(len(tables)):
        change += costs[_pair(tables, options, plan, row, option), component]
        change -= costs[_pair(tables, options, plan, row, current), component]
    return int(change)


@helper
def add_up(layout: SearchLayout, plan: Ints, totals: Ints) -> None:
    has_short_loops()
    for component in range(len(totals)):
        total = layout.constant[component]
        for x in range(len(plan)):
            total += layout.costs[plan[x, OPTION], component]
            for row in range(layout.variables[x, TABLES], layout.variables[x + 1, TABLES]):
                if layout.tables[row, OTHER] < x:
                    total += layout.costs[_pair(layout.tables, layout.options, plan, row, plan[x, OPTION]), component]
        totals[component] = total


@helper
def choose(layout: SearchLayout, plan: Ints, totals: Ints, x: int, option: int) -> None:
    """Change a variable's option, and leave its times to the next pass."""
    has_short_loops()
    tables = layout.tables[layout.variables[x, TABLES] : layout.variables[x + 1, TABLES]]
    for component in range(len(totals)):
        totals[component] += _change(layout.costs, tables, layout.options, plan, x, option, component)
    plan[x, OPTION] = option


@helper
def reprice(
    layout: SearchLayout,
    plan: Ints,
    totals: Ints,
    limits: Ints,
    weights: Floats,
    penalty: float,
    prices: Floats,
    x: int,
) -> None:
    """Price a variable's options with its tables and with what they would exceed, all others' options being fixed."""
    has_short_loops()
    tables = layout.tables[layout.variables[x, TABLES] : layout.variables[x + 1, TABLES]]
    for option in range(layout.variables[x, OPTIONS], layout.variables[x + 1, OPTIONS]):
        price = 0.0
        for component in range(len(totals)):
            change = _change(layout.costs, tables, layout.options, plan, x, option, component)
            excess = max(totals[component] + change - limits[component], 0)
            price += weights[PRICE, component] * change + penalty * weights[EXCESS, component] * excess
        prices[option] = price


@helper
def price_and_excess(totals: Ints, limits: Ints, weights: Floats) -> tuple[float, float]:
    has_short_loops()
    price = excess = 0.0
    for component in range(len(totals)):
        price += weights[PRICE, component] * totals[component]
        excess += weights[EXCESS, component] * max(totals[component] - limits[component], 0)
    return price, excess
