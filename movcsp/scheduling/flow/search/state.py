"""The state of a depth-first dive: one frame for each depth, which a child copies from its parent."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR, Flow, LiveOptions, refresh
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import DEADLINE, FlatGraph, Records, records
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK

BY_OPTION, BY_DURATION, BY_SCALARISATIONS = _KINDS = range(3)  # of split
_SPLIT = "arc kind pivot lead second slope threshold"

_FRAME_BUDGET = 8_000_000  # numbers in all frames
_DEPTHS = (8, 400)  # the fewest and the most frames


class DiveTree(NamedTuple):
    """What a dive knows at each depth, and the scratch arrays of its kernels, which cannot allocate."""

    options: Ints  # shared by all depths: removing an option moves it behind its arc's live ones
    counts: Ints  # [depth, arc]
    flows: Records  # [depth, scalarisation, arc]
    times: Ints  # [depth, scalarisation, event]
    bounds: Ints  # [depth, scalarisation], of the flows
    rule_bounds: Ints  # [scalarisation], the least that the rules add at the current node
    splits: Records  # [depth]
    branches: Records  # [depth]: which side of the split is taken, whether it is the last, and the total gap before it
    paths: Records  # [event], scratch for shortest paths
    earliest: Ints  # [event], scratch
    latest: Ints  # [event], scratch
    edges: Ints  # scratch for schedules
    picks: Ints  # [arc], the option that each takes in the solution in hand
    totals: Ints  # that solution's time and costs
    candidates: Records  # scratch for branching
    history: Records  # [pivot, kind, side]: pseudo-costs
    status: Records  # [1]: depth, in_reach (local upper bounds), lead and second (scalarisations), is_new (node)


def new_tree(graph: FlatGraph, scalarisations: int) -> DiveTree:
    arcs, events = len(graph.arcs), len(graph.first_in_star) - 1
    depths = int(np.clip(_FRAME_BUDGET // (arcs + scalarisations * (4 * arcs + events)), *_DEPTHS))
    paths = records(events, "slack via before sign queue waiting")
    paths["slack"] = FAR
    return DiveTree(
        options=np.arange(len(graph.durations)),
        counts=np.zeros((depths, arcs), dtype=np.int64),
        flows=records((depths, scalarisations, arcs), "flow low high value"),
        times=np.zeros((depths, scalarisations, events), dtype=np.int64),
        bounds=np.zeros((depths, scalarisations), dtype=np.int64),
        rule_bounds=np.zeros(scalarisations, dtype=np.int64),
        splits=records(depths, _SPLIT),
        branches=records(depths, "side is_last", floats="gap"),
        paths=paths,
        earliest=np.zeros(events, dtype=np.int64),
        latest=np.zeros(events, dtype=np.int64),
        edges=np.zeros((2 * arcs, 3), dtype=np.int64),
        picks=graph.arcs["first"].copy(),
        totals=np.zeros(1 + graph.costs.shape[1], dtype=np.int64),
        candidates=records(arcs + 2 * len(graph.rules), _SPLIT),
        history=records((len(graph.durations), len(_KINDS), 2), "trials", floats="gain"),
        status=records(1, "depth in_reach lead second is_new"),
    )


@inlined
def live_at(tree: DiveTree, depth: int) -> LiveOptions:
    return LiveOptions(tree.options, tree.counts[depth])


@inlined
def flow_at(tree: DiveTree, costs: ScalarCosts, depth: int, scalarisation: int) -> Flow:
    arcs, times = tree.flows[depth, scalarisation], tree.times[depth, scalarisation]
    return Flow(arcs, times, costs.options[scalarisation], costs.most_flow)


@inlined
def open_windows(graph: FlatGraph, tree: DiveTree) -> None:
    """Reset `earliest` and `latest` to what the origin and the deadline alone say."""
    for event in range(len(tree.earliest)):
        tree.earliest[event], tree.latest[event] = -FAR, FAR
    tree.earliest[ORIGIN] = tree.latest[ORIGIN] = 0
    tree.latest[SINK] = -graph.durations[DEADLINE]


@inlined
def remove(live: LiveOptions, first: int, arc: int, place: int) -> None:
    """Remove the option at `place`. The arc's last live option moves there, so callers loop downwards."""
    live.counts[arc] -= 1
    last = first + live.counts[arc]
    live.options[place], live.options[last] = live.options[last], live.options[place]


@helper
def reread(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int, arc: int) -> bool:
    """Update every flow's view of an arc that has lost options. True if that moved a bound or a kilter range."""
    moved = False
    for scalarisation in range(len(costs.options)):
        state = tree.flows[depth, scalarisation, arc]
        low, high = state.low, state.high
        rise = refresh(graph, live_at(tree, depth), flow_at(tree, costs, depth, scalarisation), arc)
        tree.bounds[depth, scalarisation] += rise
        moved |= rise != 0 or state.low != low or state.high != high
    return moved


@inlined
def split_key(graph: FlatGraph, costs: ScalarCosts, split: Records, option: int) -> int:
    """What a split sorts options by: duration, or the difference of reduced costs in two scalarisations."""
    difference = costs.options[split.lead, option] - costs.options[split.second, option]
    return difference + split.slope * graph.durations[option]


@inlined
def is_on_side(graph: FlatGraph, costs: ScalarCosts, split: Records, option: int, side: int) -> bool:
    """Whether an option is on this side of a split. Side 0 has the pivot alone (BY_OPTION), or else the options whose
    key is at most the threshold. Side 1 has the others."""
    if split.kind == BY_OPTION:
        return (option != split.pivot) == side
    return (split_key(graph, costs, split, option) > split.threshold) == side


@helper
def descend(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int) -> None:
    """Copy the frame at `depth` to the next, and keep only the options on the current side of its split."""
    split, side = tree.splits[depth], tree.branches[depth].side
    for arc in range(len(graph.arcs)):
        tree.counts[depth + 1, arc] = tree.counts[depth, arc]
    for scalarisation in range(len(costs.options)):
        tree.bounds[depth + 1, scalarisation] = tree.bounds[depth, scalarisation]
        parent, child = tree.flows[depth, scalarisation], tree.flows[depth + 1, scalarisation]
        for arc in range(len(graph.arcs)):
            child[arc] = parent[arc]
        times, child_times = tree.times[depth, scalarisation], tree.times[depth + 1, scalarisation]
        origin = times[ORIGIN]  # repairs only delay events, so the origin drifts
        for event in range(len(times)):
            child_times[event] = times[event] - origin
    live, first = live_at(tree, depth + 1), graph.arcs[split.arc].first
    for place in range(first + live.counts[split.arc] - 1, first - 1, -1):
        if not is_on_side(graph, costs, split, live.options[place], side):
            remove(live, first, split.arc, place)
    reread(graph, costs, tree, depth + 1, split.arc)
