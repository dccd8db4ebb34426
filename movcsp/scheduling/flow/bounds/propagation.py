"""Bounds a node of the flow search, and removes the options that no wanted solution below it can take.

A solution is wanted if it is at or below a local upper bound. In each scalarisation, the *gap* of a local upper bound
is its weighted sum less the node's lower bound. It is within reach of the node if none of its gaps is negative.
"""

from movcsp.arrays import Ints
from movcsp.runtime.jit import constant, helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR, repair
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import FORBIDDEN, FlatGraph, Records
from movcsp.scheduling.flow.search.dive_region import DiveRegion
from movcsp.scheduling.flow.search.state import DiveTree, flow_at, live_at, open_windows, remove, reread
from movcsp.scheduling.graph.longest_paths import LENGTH

PRUNED = -1.0
_OUT_OF_REACH = constant(-1)
_STABLE, _MOVED, _WIPED_OUT = 0, 1, 2  # what filtering did, from the least to the most


@helper
def propagate(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int, signal: Ints
) -> float:
    """Bound the node and remove options until nothing changes. Returns its total gap (see `_list_gaps`), or PRUNED."""
    while True:
        gap = _bound(graph, costs, tree, region, depth, signal)
        if gap == PRUNED:
            return PRUNED
        change = _filter_options(graph, costs, tree, region, depth)
        for rule in range(len(graph.rules)):
            if change != _WIPED_OUT:
                change = max(change, _filter_by_rule(graph, costs, tree, region, depth, graph.rules[rule]))
        if change != _MOVED:
            return gap if change == _STABLE else PRUNED


@helper
def _bound(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int, signal: Ints) -> float:
    """Repair the flow of each scalarisation. Returns the node's total gap, or PRUNED."""
    if not _bound_rules(graph, costs, tree, depth):
        return PRUNED
    for scalarisation in range(len(costs.options)):
        gap = _OUT_OF_REACH
        for row in range(region.incumbents.counts[0].upper_bounds):
            if _least_gap(tree, region, depth, row) >= 0:
                gap = max(gap, _gap(tree, region, depth, row, scalarisation))
        if gap < 0:
            return PRUNED
        rise = repair(graph, live_at(tree, depth), flow_at(tree, costs, depth, scalarisation), tree.paths, gap, signal)
        if rise > gap:
            return PRUNED
        tree.bounds[depth, scalarisation] += rise
    return _list_gaps(tree, region, depth)


@inlined
def _gap(tree: DiveTree, region: DiveRegion, depth: int, row: int, scalarisation: int) -> int:
    return region.sums[row, scalarisation] - tree.bounds[depth, scalarisation] - tree.rule_bounds[scalarisation]


@inlined
def _least_gap(tree: DiveTree, region: DiveRegion, depth: int, row: int) -> int:
    least = FAR
    for scalarisation in range(len(tree.rule_bounds)):
        least = min(least, _gap(tree, region, depth, row, scalarisation))
    return least


@inlined
def _list_gaps(tree: DiveTree, region: DiveRegion, depth: int) -> float:
    """Store the gaps of the local upper bounds within reach. Returns the sum of their least gaps, or PRUNED if none is.

    Of the one whose least gap is widest, the two tightest scalarisations become `lead` and `second`, to guide rounding
    and branching.
    """
    status = tree.status[0]
    status.in_reach = widest = 0
    gap, most = 0.0, -1
    for row in range(region.incumbents.counts[0].upper_bounds):
        least = _least_gap(tree, region, depth, row)
        if least >= 0:
            for scalarisation in range(len(tree.rule_bounds)):
                region.gaps[status.in_reach, scalarisation] = _gap(tree, region, depth, row, scalarisation)
            if least > most:
                most, widest = least, status.in_reach
            gap += least
            status.in_reach += 1
    gaps = region.gaps[widest]
    status.lead = status.second = 0
    for scalarisation in range(1, len(gaps)):
        if gaps[scalarisation] < gaps[status.lead]:
            status.lead, status.second = scalarisation, status.lead
        elif status.second == status.lead or gaps[scalarisation] < gaps[status.second]:
            status.second = scalarisation
    return gap if status.in_reach else PRUNED


@inlined
def entry_of(graph: FlatGraph, rule: Records, of_x: int, of_y: int) -> int:
    """The row of `rule_costs` for a pair of options of the rule's two arcs."""
    return rule.first + (of_x - graph.arcs[rule.x].first) * rule.width + of_y - graph.arcs[rule.y].first


@helper
def least_of_rule(graph: FlatGraph, entry_costs: Ints, tree: DiveTree, depth: int, rule: Records) -> int:
    """The least cost of a pair of live options that the rule allows, or FAR."""
    x, y = graph.arcs[rule.x].first, graph.arcs[rule.y].first
    least = FAR
    for x_place in range(x, x + tree.counts[depth, rule.x]):
        for y_place in range(y, y + tree.counts[depth, rule.y]):
            entry = entry_of(graph, rule, tree.options[x_place], tree.options[y_place])
            if graph.rule_costs[entry, 0] != FORBIDDEN:
                least = min(least, entry_costs[entry])
                if not least:
                    return 0
    return least


@inlined
def _bound_rules(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int) -> bool:
    """Add up the rules' least costs in each scalarisation. False if some rule allows no pair of live options."""
    for scalarisation in range(len(costs.options)):
        tree.rule_bounds[scalarisation] = 0
        for rule in range(len(graph.rules)):
            least = least_of_rule(graph, costs.rules[scalarisation], tree, depth, graph.rules[rule])
            if least == FAR:
                return False
            tree.rule_bounds[scalarisation] += least
    return True


@inlined
def reduced_cost(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int, scalarisation: int, arc: int, option: int
) -> int:
    """The least by which a scalarisation's bound rises if the arc takes this option."""
    state = tree.flows[depth, scalarisation, arc]
    return costs.options[scalarisation, option] + state.flow * graph.durations[option] - state.value


@inlined
def _filter_options(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int) -> int:
    """Remove options that are too long for their arc's time window, or whose reduced costs are not affordable."""
    _find_windows(graph, tree, depth)
    live, change = live_at(tree, depth), _STABLE
    for arc in graph.choosing:
        count, first = live.counts[arc], graph.arcs[arc].first
        if count == 1:
            continue
        window = tree.latest[graph.arcs[arc].head] - tree.earliest[graph.arcs[arc].tail]
        for place in range(first + count - 1, first - 1, -1):
            option = live.options[place]
            if graph.durations[option] > window or not _is_affordable(graph, costs, tree, region, depth, arc, option):
                remove(live, first, arc, place)
        if not live.counts[arc]:
            return _WIPED_OUT
        if live.counts[arc] < count and reread(graph, costs, tree, depth, arc):
            change = _MOVED
    return change


@inlined
def _is_affordable(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int, arc: int, option: int
) -> bool:
    """Whether the option's reduced costs fit in all the gaps of some local upper bound."""
    for row in range(tree.status[0].in_reach):
        for scalarisation in range(len(costs.options)):
            if reduced_cost(graph, costs, tree, depth, scalarisation, arc, option) > region.gaps[row, scalarisation]:
                break
        else:
            return True
    return False


@inlined
def _find_windows(graph: FlatGraph, tree: DiveTree, depth: int) -> None:
    """Each event's earliest and latest time at the shortest live options, by one pass each way.

    Paths that turn back are missed, which only widens the windows.
    """
    open_windows(graph, tree)
    shortest = tree.edges[:, LENGTH]
    for arc in range(len(graph.arcs) - 1):
        tail, head, first = graph.arcs[arc].tail, graph.arcs[arc].head, graph.arcs[arc].first
        least = FAR
        for place in range(first, first + tree.counts[depth, arc]):
            least = min(least, graph.durations[tree.options[place]])
        shortest[arc] = least
        tree.earliest[head] = max(tree.earliest[head], tree.earliest[tail] + least)
    for arc in range(len(graph.arcs) - 2, -1, -1):
        tail, head = graph.arcs[arc].tail, graph.arcs[arc].head
        tree.latest[tail] = min(tree.latest[tail], tree.latest[head] - shortest[arc])


@helper
def _filter_by_rule(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int, rule: Records
) -> int:
    """Remove the options of a rule's arcs that have no allowed and affordable partner (arc consistency)."""
    live, change = live_at(tree, depth), _STABLE
    for arc, other in ((rule.x, rule.y), (rule.y, rule.x)):
        count, first, other_first = live.counts[arc], graph.arcs[arc].first, graph.arcs[other].first
        for place in range(first + count - 1, first - 1, -1):
            for other_place in range(other_first, other_first + live.counts[other]):
                own, partner = live.options[place], live.options[other_place]
                of_x, of_y = (own, partner) if arc == rule.x else (partner, own)
                if _is_pair_affordable(graph, costs, tree, region, depth, rule, of_x, of_y):
                    break
            else:
                remove(live, first, arc, place)
        if not live.counts[arc]:
            return _WIPED_OUT
        if live.counts[arc] < count:
            reread(graph, costs, tree, depth, arc)
            change = _MOVED
    return change


@inlined
def _is_pair_affordable(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int, rule: Records, x: int, y: int
) -> bool:
    """Whether a rule allows options x and y, and their costs fit in all the gaps of some local upper bound."""
    entry = entry_of(graph, rule, x, y)
    if graph.rule_costs[entry, 0] == FORBIDDEN:
        return False
    for row in range(tree.status[0].in_reach):
        for scalarisation in range(len(costs.options)):
            # The gap allows for this rule's least cost already, which is at most that of all rules.
            rise = max(costs.rules[scalarisation, entry] - tree.rule_bounds[scalarisation], 0)
            rise += reduced_cost(graph, costs, tree, depth, scalarisation, rule.x, x)
            rise += reduced_cost(graph, costs, tree, depth, scalarisation, rule.y, y)
            if rise > region.gaps[row, scalarisation]:
                break
        else:
            return True
    return False
