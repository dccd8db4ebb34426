"""The state of a depth-first dive: one frame for each depth, which a child copies from its parent."""

from typing import NamedTuple

import numpy as np

from movcsp.jit import helper, inlined
from movcsp.network import Ints
from movcsp.timed.flow import FAR, Flow, Live, refresh
from movcsp.timed.lanes import LaneCosts
from movcsp.timed.layout import Layout, Records, records

_FRAME_BUDGET = 8_000_000  # numbers in all frames
_DEPTHS = (8, 400)


class Tree(NamedTuple):
    options: Ints  # shared by all depths: removing an option moves it behind its arc's live ones
    counts: Ints  # [depth, arc]
    flows: Records  # [depth, lane, arc]
    times: Ints  # [depth, lane, event]
    bounds: Ints  # [depth, lane], of the flows
    rule_bounds: Ints  # [lane], the least that the rules add at the current node
    branches: Records  # [depth]: arc, pivot, by_duration, side, is_last, room
    paths: Records  # [event], scratch for shortest paths
    earliest: Ints  # [event], scratch
    latest: Ints  # [event], scratch
    edges: Ints  # scratch for schedules
    picks: Ints  # [arc], the option that each takes in the solution in hand
    totals: Ints  # that solution's time and costs
    candidates: Records  # scratch for branching
    history: Records  # [pivot, by_duration, side]: pseudo-costs
    status: Records  # [1]: depth, nodes, corners (how many are in reach), lead and second (lanes), is_new (node)


def new_tree(layout: Layout, lanes: int) -> Tree:
    arcs, events = len(layout.arcs), len(layout.first_in_star) - 1
    depths = int(np.clip(_FRAME_BUDGET // (arcs + lanes * (4 * arcs + events)), *_DEPTHS))
    paths = records(events, "slack via before sign queue waiting")
    paths["slack"] = FAR
    return Tree(
        options=np.arange(len(layout.durations)),
        counts=np.zeros((depths, arcs), dtype=np.int64),
        flows=records((depths, lanes, arcs), "flow low high value"),
        times=np.zeros((depths, lanes, events), dtype=np.int64),
        bounds=np.zeros((depths, lanes), dtype=np.int64),
        rule_bounds=np.zeros(lanes, dtype=np.int64),
        branches=records(depths, "arc pivot by_duration side is_last", floats="room"),
        paths=paths,
        earliest=np.zeros(events, dtype=np.int64),
        latest=np.zeros(events, dtype=np.int64),
        edges=np.zeros((2 * arcs, 3), dtype=np.int64),
        picks=layout.arcs["first"].copy(),
        totals=np.zeros(1 + layout.costs.shape[1], dtype=np.int64),
        candidates=records(arcs + 2 * len(layout.rules), "arc pivot by_duration"),
        history=records((len(layout.durations), 2, 2), "trials", floats="gain"),
        status=records(1, "depth nodes corners lead second is_new"),
    )


@inlined
def live_at(tree: Tree, depth: int) -> Live:
    return Live(tree.options, tree.counts[depth])


@inlined
def flow_at(tree: Tree, costs: LaneCosts, depth: int, lane: int) -> Flow:
    return Flow(tree.flows[depth, lane], tree.times[depth, lane], costs.options[lane], costs.most_flow)


@inlined
def remove(live: Live, first: int, arc: int, place: int) -> None:
    """Remove the option at a place. Callers go down through the places, since the last live one moves there."""
    live.counts[arc] -= 1
    last = first + live.counts[arc]
    live.options[place], live.options[last] = live.options[last], live.options[place]


@helper
def reread(layout: Layout, costs: LaneCosts, tree: Tree, depth: int, arc: int) -> bool:
    """Update each lane after an arc has lost options. True if that moved a bound or a kilter range."""
    moved = False
    for lane in range(len(costs.options)):
        state = tree.flows[depth, lane, arc]
        low, high = state.low, state.high
        rise = refresh(layout, live_at(tree, depth), flow_at(tree, costs, depth, lane), arc)
        tree.bounds[depth, lane] += rise
        moved |= rise != 0 or state.low != low or state.high != high
    return moved


@inlined
def is_on_side(layout: Layout, option: int, branch: Records) -> bool:
    """Side 0 has the options no longer than the pivot, or the pivot alone; side 1 has the others."""
    if branch.by_duration:
        return (layout.durations[option] > layout.durations[branch.pivot]) == branch.side
    return (option != branch.pivot) == branch.side


@helper
def descend(layout: Layout, costs: LaneCosts, tree: Tree, depth: int) -> None:
    """Make the frame below `depth` the current side of its branch."""
    branch = tree.branches[depth]
    for arc in range(len(layout.arcs)):
        tree.counts[depth + 1, arc] = tree.counts[depth, arc]
    for lane in range(len(costs.options)):
        tree.bounds[depth + 1, lane] = tree.bounds[depth, lane]
        parent, child = tree.flows[depth, lane], tree.flows[depth + 1, lane]
        for arc in range(len(layout.arcs)):
            child[arc] = parent[arc]
        times, child_times = tree.times[depth, lane], tree.times[depth + 1, lane]
        origin = times[0]  # repairs only delay events, so the origin drifts
        for event in range(len(times)):
            child_times[event] = times[event] - origin
    live, first = live_at(tree, depth + 1), layout.arcs[branch.arc].first
    for place in range(first + live.counts[branch.arc] - 1, first - 1, -1):
        if not is_on_side(layout, live.options[place], branch):
            remove(live, first, branch.arc, place)
    reread(layout, costs, tree, depth + 1, branch.arc)
