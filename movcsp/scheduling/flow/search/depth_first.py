"""Depth-first search below one open node, for a budget of nodes. What it leaves undone becomes new open nodes."""

from movcsp.network import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import helper, spliced
from movcsp.scheduling.flow.bounds.out_of_kilter import prepare_times, refresh
from movcsp.scheduling.flow.bounds.propagation import PRUNED, propagate
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout
from movcsp.scheduling.flow.search.branching import choose, learn, list_any_choice, list_candidates
from movcsp.scheduling.flow.search.incumbents import Target, is_full, record
from movcsp.scheduling.flow.search.open_nodes import FIRST_BOUND, KEY, Heap, add_option, has_option, push
from movcsp.scheduling.flow.search.rounding import is_solution, round_down, use_slack
from movcsp.scheduling.flow.search.state import Tree, descend, flow_at, is_on_side, live_at

_DEAD_END = 0
_LOOK_AGAIN = -1  # the corners have changed


@spliced
def dive(layout: Layout, costs: LaneCosts, tree: Tree, target: Target, node: Ints, budget: int, signal: Ints) -> int:
    """Search below an open node for about `budget` nodes, and return how many it took.

    Solutions go to the target. The tree's depth is left negative if the search ended, or else where it stands.
    """
    _load(layout, costs, tree, node)
    status, nodes = tree.status[0], 0
    while status.depth >= 0:
        depth = status.depth
        nodes += 1
        room = propagate(layout, costs, tree, target, depth, signal)
        if status.is_new:
            learn(tree.history, tree.splits[depth - 1], tree.branches[depth - 1], room)
            status.is_new = False
        if room != PRUNED and is_full(target):
            break
        count = _DEAD_END if room == PRUNED else _harvest(layout, costs, tree, target, depth)
        if count == _DEAD_END:
            _backtrack(layout, costs, tree)
        elif nodes >= budget or depth + 1 == len(tree.counts) or halted(signal):
            break
        elif count != _LOOK_AGAIN:
            branch, candidates = tree.branches[depth], tree.candidates[:count]
            while not choose(candidates, tree.history, room, tree.splits[depth:], branch) and not halted(signal):
                descend(layout, costs, tree, depth)
                left = propagate(layout, costs, tree, target, depth + 1, signal)
                learn(tree.history, tree.splits[depth], branch, left)
                if left == PRUNED:
                    branch.side, branch.is_last = 1 - branch.side, True
                    break
            descend(layout, costs, tree, depth)
            status.depth, status.is_new = depth + 1, True
    return nodes


@helper
def _load(layout: Layout, costs: LaneCosts, tree: Tree, node: Ints) -> None:
    """Make the node's options the top frame. Its flows and times stay as they were, for a warm start."""
    tree.status[0].depth, tree.status[0].is_new = 0, False
    for arc in range(len(layout.arcs)):
        first, count = layout.arcs[arc].first, 0
        for option in range(first, first + layout.arcs[arc].size):
            if has_option(node, len(costs.options), option):
                tree.options[first + count] = option
                count += 1
        tree.counts[0, arc] = count
    for lane in range(len(costs.options)):
        tree.bounds[0, lane] = 0
        for arc in range(len(layout.arcs)):
            refresh(layout, live_at(tree, 0), flow_at(tree, costs, 0, lane), arc)
            tree.bounds[0, lane] += tree.flows[0, lane, arc].value
        prepare_times(layout, flow_at(tree, costs, 0, lane))


@helper
def _harvest(layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int) -> int:
    """Round the node's relaxation and keep the result if it is wanted. Returns the number of splits listed."""
    round_down(layout, costs, tree, depth, tree.status[0].lead)
    count = list_candidates(layout, costs, tree, depth)
    if count and target.lists_all:
        return count
    if count:
        use_slack(layout, costs, tree, tree.status[0].lead)
    is_found = is_solution(layout, tree, target)
    if is_found and not target.lists_all:
        record(costs, target, tree.totals, tree.picks)
        return _LOOK_AGAIN
    count = count or list_any_choice(layout, tree, depth, is_found)
    if is_found and not count:
        record(costs, target, tree.totals, tree.picks)
    return count


@helper
def _backtrack(layout: Layout, costs: LaneCosts, tree: Tree) -> None:
    status = tree.status[0]
    depth = status.depth - 1
    while depth >= 0 and tree.branches[depth].is_last:
        depth -= 1
    status.depth = depth
    if depth >= 0:
        branch = tree.branches[depth]
        branch.side, branch.is_last = 1 - branch.side, True
        descend(layout, costs, tree, depth)
        status.depth, status.is_new = depth + 1, True


@helper
def leave_open(layout: Layout, costs: LaneCosts, tree: Tree, top: Ints, heap: Heap, size: int) -> int:
    """Push the sides that a dive from `top` has not taken, and the node where it stands. Returns the heap's size."""
    bottom, lanes = tree.status[0].depth, len(costs.options)
    for depth in range(bottom + 1):
        split, branch, node = tree.splits[depth], tree.branches[depth], heap[size]
        if depth < bottom and branch.is_last:
            continue
        for column in range(len(node)):
            node[column] = 0
        for lane in range(lanes):
            node[FIRST_BOUND + lane] = max(tree.bounds[depth, lane], top[FIRST_BOUND + lane])
            node[KEY] += node[FIRST_BOUND + lane] // lanes  # the mean, as a sum could overflow
        for arc in range(len(layout.arcs)):
            is_split = depth < bottom and arc == split.arc
            for place in range(layout.arcs[arc].first, layout.arcs[arc].first + tree.counts[depth, arc]):
                if not (is_split and is_on_side(layout, costs, split, tree.options[place], branch.side)):
                    add_option(node, lanes, tree.options[place])
        push(heap, size)
        size += 1
    return size
