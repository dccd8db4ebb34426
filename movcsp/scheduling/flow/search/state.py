"""The state of a depth-first dive: one frame for each depth, which a child copies from its parent."""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR, Flow, Live, refresh
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout, Records, records

BY_OPTION, BY_DURATION, BY_LANES = 0, 1, 2  # the kinds of split
_SPLIT = "arc kind pivot lane other_lane slope threshold"

_FRAME_BUDGET = 8_000_000  # numbers in all frames
_DEPTHS = (8, 400)


class Tree(NamedTuple):
    options: Ints  # shared by all depths: removing an option moves it behind its arc's live ones
    counts: Ints  # [depth, arc]
    flows: Records  # [depth, lane, arc]
    times: Ints  # [depth, lane, event]
    bounds: Ints  # [depth, lane], of the flows
    rule_bounds: Ints  # [lane], the least that the rules add at the current node
    splits: Records  # [depth]
    branches: Records  # [depth]: which side of the split is taken, whether it is the last, and the room before it
    paths: Records  # [event], scratch for shortest paths
    earliest: Ints  # [event], scratch
    latest: Ints  # [event], scratch
    edges: Ints  # scratch for schedules
    picks: Ints  # [arc], the option that each takes in the solution in hand
    totals: Ints  # that solution's time and costs
    candidates: Records  # scratch for branching
    history: Records  # [pivot, kind, side]: pseudo-costs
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
        splits=records(depths, _SPLIT),
        branches=records(depths, "side is_last", floats="room"),
        paths=paths,
        earliest=np.zeros(events, dtype=np.int64),
        latest=np.zeros(events, dtype=np.int64),
        edges=np.zeros((2 * arcs, 3), dtype=np.int64),
        picks=layout.arcs["first"].copy(),
        totals=np.zeros(1 + layout.costs.shape[1], dtype=np.int64),
        candidates=records(arcs + 2 * len(layout.rules), _SPLIT),
        history=records((len(layout.durations), 3, 2), "trials", floats="gain"),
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
def split_key(layout: Layout, costs: LaneCosts, split: Records, option: int) -> int:
    lanes = costs.options[split.lane, option] - costs.options[split.other_lane, option]
    return lanes + split.slope * layout.durations[option]


@inlined
def is_on_side(layout: Layout, costs: LaneCosts, split: Records, option: int, side: int) -> bool:
    """Side 0 has the pivot alone, or the options whose key is at most the threshold; side 1 has the others."""
    if split.kind == BY_OPTION:
        return (option != split.pivot) == side
    return (split_key(layout, costs, split, option) > split.threshold) == side


@helper
def descend(layout: Layout, costs: LaneCosts, tree: Tree, depth: int) -> None:
    """Make the frame below `depth` the current side of its branch."""
    split, side = tree.splits[depth], tree.branches[depth].side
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
    live, first = live_at(tree, depth + 1), layout.arcs[split.arc].first
    for place in range(first + live.counts[split.arc] - 1, first - 1, -1):
        if not is_on_side(layout, costs, split, live.options[place], side):
            remove(live, first, split.arc, place)
    reread(layout, costs, tree, depth + 1, split.arc)
