"""Turns a `Network` into the arrays of a `NetworkState`."""

from collections.abc import Iterator, Sequence

import numpy as np

from movcsp.arrays import Ints
from movcsp.errors import MovcspError
from movcsp.network import Network, Timing
from movcsp.psac.state import (
    ARC,
    CAPACITY,
    FIRST,
    LAST,
    LOWER_BOUND,
    MARK,
    OPTION,
    REGISTERS,
    TOP,
    UNBOUNDED,
    VARIABLE,
    WINDOWS,
    ZERO,
    NetworkState,
    Records,
)

MAX_COSTS = 2**25  # numbers in `store`, and in the tables: 256 MB each


def initial_state(network: Network, sequence: Sequence[int], step: int = 1) -> NetworkState:
    """`sequence` orders the variables. Times are counted in units of `step`."""
    timings = [_in_steps(v.timing or Timing((0,) * len(v.costs), 0, 0), step) for v in network.variables]
    starts = [max(timing.latest - timing.earliest + 1, 0) for timing in timings]
    sizes = [count * len(timing.durations) for count, timing in zip(starts, timings, strict=True)]
    scopes = {(table.x, table.y) for table in network.tables} | {(link.before, link.after) for link in network.links}
    scopes.update(network.no_overlaps)
    pairs = sorted(scopes | {(y, x) for x, y in scopes})
    option_count = sum(len(timing.durations) for timing in timings)
    first_value = WINDOWS + option_count + len(pairs)
    end_value = first_value + sum(sizes)
    rows, width = end_value + sum(sizes[x] for x, _ in pairs), max(len(network.components), 2)
    users = [timings[x] for resource in network.resources for x in resource.users]
    first_moment = min((timing.earliest for timing in users), default=0)
    moments = max((timing.latest + max(0, *timing.durations) for timing in users), default=0) - first_moment
    _check_size(network, rows * width + moments + len(network.resources) * option_count)

    variables = _variables(network, timings, pairs)
    variables["rank"] = np.argsort(sequence)
    store = np.zeros((rows, width), dtype=np.int64)
    store[LOWER_BOUND, : len(network.components)] = network.constant
    options = np.zeros(option_count, dtype=OPTION)
    firsts = first_value + np.cumsum([0, *sizes])
    for x, timing in enumerate(timings):
        own = slice(variables[x]["first_option"], variables[x]["end_option"])
        first = firsts[x] + starts[x] * np.arange(len(timing.durations))
        options["origin"][own], options["duration"][own] = first - timing.earliest, timing.durations
        costs = _unary_costs(network, x, (timing.earliest + np.arange(starts[x])) * step)
        store[firsts[x] : firsts[x + 1], : costs.shape[2]] = costs.reshape(-1, costs.shape[2])
        # Costs only rise with the start, so the values below ⊤ come first.
        store[WINDOWS:][own, FIRST : LAST + 1] = np.column_stack(
            [first, first + (costs[..., MARK] != TOP).sum(axis=1) - 1]
        )

    arcs = _arcs(network, pairs, step)
    arcs["order"] = WINDOWS + option_count + np.arange(len(pairs))
    arcs["shifts"] = end_value + np.cumsum([0, *(sizes[x] for x, _ in pairs)])[:-1] - firsts[arcs["x"]]
    given = np.concatenate(
        [store[:end_value, : len(network.components)], *_tables(network, variables, arcs, end_value)]
    )
    registers = np.zeros(1, dtype=REGISTERS)
    registers["objectives"] = network.objective_count
    registers["first_moment"] = first_moment
    return NetworkState(
        store=store,
        given=given,
        top=network.top,
        variables=variables,
        options=options,
        arcs=arcs,
        sequence=np.array(sequence, dtype=np.int64),
        amounts=np.zeros((end_value, width), dtype=np.int64),
        totals=np.zeros((end_value, width), dtype=np.int64),
        candidates=np.zeros((max(starts, default=0), 2), dtype=np.int64),
        uses=_uses(network, variables, options),
        load=np.zeros(max(moments, 0), dtype=np.int64),
        archive=np.zeros((0, network.objective_count + 1), dtype=np.int64),
        trail=np.zeros((0, width + 1), dtype=np.int64),  # in epoch 0, at the root, nothing is saved
        saved_in=np.zeros(rows, dtype=np.int64),
        registers=registers,
    )


def _in_steps(timing: Timing, step: int) -> Timing:
    return Timing(
        tuple(duration // step for duration in timing.durations), timing.earliest // step, timing.latest // step
    )


def _check_size(network: Network, stored_costs: int) -> None:
    table_costs = sum({id(table.costs): table.costs.size for table in network.tables}.values())
    if (needed := max(stored_costs, table_costs)) > MAX_COSTS:
        cause = ", since they keep a cost for every possible start of every task" if network.is_timed else ""
        raise MovcspError(
            f"This model is too large for the named consistency levels{cause}: "
            f"it takes {needed:,} numbers, and the limit is {MAX_COSTS:,}.",
            remedy="Use the consistency 'auto', which is the default.",
        )


def _variables(network: Network, timings: list[Timing], pairs: list[tuple[int, int]]) -> Records:
    variables = np.zeros(len(timings), dtype=VARIABLE)
    options = np.cumsum([0, *(len(timing.durations) for timing in timings)])
    arcs = np.searchsorted([x for x, _ in pairs], np.arange(len(timings) + 1))
    variables["first_option"], variables["end_option"] = options[:-1], options[1:]
    variables["first_arc"], variables["end_arc"] = arcs[:-1], arcs[1:]
    users = {x for resource in network.resources for x in resource.users}
    variables["unforced"] = [timing.latest if x in users else timing.earliest for x, timing in enumerate(timings)]
    variables["is_timed"] = [variable.timing is not None for variable in network.variables]
    variables["hidden"] = [variable.hidden for variable in network.variables]
    return variables


def _uses(network: Network, variables: Records, options: Records) -> Ints:
    uses = np.zeros((len(network.resources), len(options) + 1), dtype=np.int64)
    for row, resource in zip(uses, network.resources, strict=True):
        for x, amounts in zip(resource.users, resource.uses, strict=True):
            row[variables[x]["first_option"] : variables[x]["end_option"]] = amounts
        row[:CAPACITY] *= options["duration"] > 0
        row[CAPACITY] = resource.capacity
    return uses


def _unary_costs(network: Network, x: int, starts: Ints) -> Ints:
    """Φx as [option, start, component]."""
    costs = np.repeat(network.variables[x].costs[:, None], len(starts), axis=1)
    if network.end is not None and network.end.variable == x:
        rate = np.minimum(network.end.rate, network.top)
        costs += rate * np.minimum(starts[:, None], network.top // np.maximum(rate, 1) + 1)
    return _with_top_marked(costs, network.top)


def _with_top_marked(costs: Ints, top: Ints) -> Ints:
    return np.where((costs >= top).any(axis=-1, keepdims=True), TOP, costs)


def _arcs(network: Network, pairs: list[tuple[int, int]], step: int) -> Records:
    index = {pair: position for position, pair in enumerate(pairs)}
    arcs = np.zeros(len(pairs), dtype=ARC)
    arcs["x"], arcs["y"] = [x for x, _ in pairs], [y for _, y in pairs]
    arcs["reverse"] = [index[y, x] for x, y in pairs]
    arcs["table"] = ZERO
    arcs["ss"] = arcs["sf"] = arcs["fs"] = arcs["ff"] = -UNBOUNDED
    for x, y, kind, lag in network.links:
        lags = arcs[kind.lower()]
        lags[index[x, y]] = max(lags[index[x, y]], lag // step)
        arcs["has_timing"][[index[x, y], index[y, x]]] = True
    for x, y in network.no_overlaps:
        both = [index[x, y], index[y, x]]
        arcs["has_timing"][both] = arcs["has_no_overlap"][both] = True
    return arcs


def _tables(network: Network, variables: Records, arcs: Records, first_row: int) -> Iterator[Ints]:
    """Yield each distinct table's rows, and point the arcs at them."""
    index = {pair: position for position, pair in enumerate(arcs[["x", "y"]].tolist())}
    first_option, top = variables["first_option"].tolist(), network.top
    placed: dict[int, int] = {}
    for x, y, costs in network.tables:
        if id(costs) not in placed:
            placed[id(costs)] = first_row
            first_row += costs.shape[0] * costs.shape[1]
            yield _with_top_marked(costs, top).reshape(-1, len(top))
        both, stride = [index[x, y], index[y, x]], costs.shape[1]
        arcs["has_table"][both] = True
        arcs["table"][both] = placed[id(costs)] - first_option[x] * stride - first_option[y]
        arcs["x_stride"][both], arcs["y_stride"][both] = (stride, 1), (1, stride)
