"""Depth-first search below one open node, for a budget of nodes. What it leaves undone becomes new open nodes."""

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import helper, spliced
from movcsp.scheduling.flow.bounds.out_of_kilter import prepare_times, refresh
from movcsp.scheduling.flow.bounds.propagation import PRUNED, propagate
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import FlatGraph
from movcsp.scheduling.flow.search.branching import choose, learn, list_any_choice, list_candidates
from movcsp.scheduling.flow.search.dive_region import DiveRegion, is_full, record_picks
from movcsp.scheduling.flow.search.open_nodes import FIRST_BOUND, KEY, Heap, add_option, has_option, push
from movcsp.scheduling.flow.search.rounding import is_solution, round_down, use_slack
from movcsp.scheduling.flow.search.state import DiveTree, descend, flow_at, is_on_side, live_at

_DEAD_END = 0
_LOOK_AGAIN = -1  # a solution has changed the search region, so the node is bounded anew


@spliced
def dive(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, node: Ints, budget: int, signal: Ints
) -> int:
    """Search below an open node for about `budget` nodes, and return how many it took.

    Solutions go to the region. The tree's depth is left negative if the search below the node ended, and otherwise at
    the node where it stopped.
    """
    _load(graph, costs, tree, node)
    status, nodes = tree.status[0], 0
    while status.depth >= 0:
        depth = status.depth
        nodes += 1
        gap = propagate(graph, costs, tree, region, depth, signal)
        if status.is_new:
            learn(tree.history, tree.splits[depth - 1], tree.branches[depth - 1], gap)
            status.is_new = False
        if gap != PRUNED and is_full(region.incumbents):
            break
        count = _DEAD_END if gap == PRUNED else _round_and_record(graph, costs, tree, region, depth)
        if count == _DEAD_END:
            _backtrack(graph, costs, tree)
        elif nodes >= budget or depth + 1 == len(tree.counts) or halted(signal):
            break
        elif count != _LOOK_AGAIN:
            branch, candidates = tree.branches[depth], tree.candidates[:count]
            while not choose(candidates, tree.history, gap, tree.splits[depth:], branch) and not halted(signal):
                descend(graph, costs, tree, depth)
                left = propagate(graph, costs, tree, region, depth + 1, signal)
                learn(tree.history, tree.splits[depth], branch, left)
                if left == PRUNED:
                    branch.side, branch.is_last = 1 - branch.side, True
                    break
            descend(graph, costs, tree, depth)
            status.depth, status.is_new = depth + 1, True
    return nodes


@helper
def _load(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, node: Ints) -> None:
    """Put an open node's options in the top frame. The flows and times of the last dive stay, as a warm start."""
    tree.status[0].depth, tree.status[0].is_new = 0, False
    for arc in range(len(graph.arcs)):
        first, count = graph.arcs[arc].first, 0
        for option in range(first, first + graph.arcs[arc].size):
            if has_option(node, len(costs.options), option):
                tree.options[first + count] = option
                count += 1
        tree.counts[0, arc] = count
    for scalarisation in range(len(costs.options)):
        tree.bounds[0, scalarisation] = 0
        for arc in range(len(graph.arcs)):
            refresh(graph, live_at(tree, 0), flow_at(tree, costs, 0, scalarisation), arc)
            tree.bounds[0, scalarisation] += tree.flows[0, scalarisation, arc].value
        prepare_times(graph, flow_at(tree, costs, 0, scalarisation))


@helper
def _round_and_record(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, region: DiveRegion, depth: int) -> int:
    """Round the node's relaxation, and record the result if it is a wanted solution.

    Returns the number of splits listed, or _DEAD_END, or _LOOK_AGAIN.
    """
    round_down(graph, costs, tree, depth, tree.status[0].lead)
    count = list_candidates(graph, costs, tree, depth)
    if count and region.lists_all:
        return count
    if count:
        use_slack(graph, costs, tree, tree.status[0].lead)
    is_found = is_solution(graph, tree, region)
    if is_found and not region.lists_all:
        record_picks(costs, region, tree.totals, tree.picks)
        return _LOOK_AGAIN
    count = count or list_any_choice(graph, tree, depth, is_found)
    if is_found and not count:
        record_picks(costs, region, tree.totals, tree.picks)
    return count


@helper
def _backtrack(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree) -> None:
    """Go to the other side of the deepest split that has one left, or set the depth negative."""
    status = tree.status[0]
    depth = status.depth - 1
    while depth >= 0 and tree.branches[depth].is_last:
        depth -= 1
    status.depth = depth
    if depth >= 0:
        branch = tree.branches[depth]
        branch.side, branch.is_last = 1 - branch.side, True
        descend(graph, costs, tree, depth)
        status.depth, status.is_new = depth + 1, True


@helper
def leave_open(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, top: Ints, heap: Heap, size: int) -> int:
    """Push what a dive from `top` left unsearched onto the heap: each side not taken, and the node where it stopped.

    Returns the heap's new size.
    """
    bottom, scalarisations = tree.status[0].depth, len(costs.options)
    for depth in range(bottom + 1):
        split, branch, node = tree.splits[depth], tree.branches[depth], heap[size]
        if depth < bottom and branch.is_last:
            continue
        for column in range(len(node)):
            node[column] = 0
        for scalarisation in range(scalarisations):
            node[FIRST_BOUND + scalarisation] = max(tree.bounds[depth, scalarisation], top[FIRST_BOUND + scalarisation])
            node[KEY] += node[FIRST_BOUND + scalarisation] // scalarisations  # the mean, as a sum could overflow
        for arc in range(len(graph.arcs)):
            is_split = depth < bottom and arc == split.arc
            for place in range(graph.arcs[arc].first, graph.arcs[arc].first + tree.counts[depth, arc]):
                if not (is_split and is_on_side(graph, costs, split, tree.options[place], branch.side)):
                    add_option(node, scalarisations, tree.options[place])
        push(heap, size)
        size += 1
    return size
