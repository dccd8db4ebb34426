"""Rounds the times of a flow to options, and checks exactly whether those are a wanted solution."""

from movcsp.network import MAX_TOP
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR
from movcsp.scheduling.flow.bounds.propagation import entry_of
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import DEADLINE, FORBIDDEN, FlatGraph
from movcsp.scheduling.flow.search.dive_region import DiveRegion, is_wanted
from movcsp.scheduling.flow.search.state import DiveTree, open_windows
from movcsp.scheduling.graph.event_graph import FIRST_COST, ORIGIN, SINK, TIME
from movcsp.scheduling.graph.longest_paths import HEAD, LENGTH, TAIL, bellman_ford


@inlined
def tension_of(graph: FlatGraph, tree: DiveTree, depth: int, scalarisation: int, arc: int) -> int:
    times = tree.times[depth, scalarisation]
    return times[graph.arcs[arc].head] - times[graph.arcs[arc].tail]


@inlined
def fitting_option(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int, scalarisation: int, arc: int
) -> int:
    """The cheapest live option that fits the arc's tension, and of those the longest; for a rigid arc, the longest."""
    tension, first = tension_of(graph, tree, depth, scalarisation, arc), graph.arcs[arc].first
    best, best_rank = tree.options[first], (FAR, FAR)
    for place in range(first, first + tree.counts[depth, arc]):
        option = tree.options[place]
        idle, cost = tension - graph.durations[option], costs.options[scalarisation, option]
        rank = (idle, cost) if graph.arcs[arc].rigid else (cost, idle)
        if idle >= 0 and rank < best_rank:
            best, best_rank = option, rank
    return best


@helper
def round_down(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int, scalarisation: int) -> None:
    for arc in graph.choosing:
        tree.picks[arc] = fitting_option(graph, costs, tree, depth, scalarisation, arc)


@helper
def use_slack(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, scalarisation: int) -> None:
    """From the sink backwards, give each arc the cheapest option that its slack allows, unless it is rigid or in a
    rule."""
    open_windows(graph, tree)
    for arc in range(len(graph.arcs) - 1):
        tail, head = graph.arcs[arc].tail, graph.arcs[arc].head
        tree.earliest[head] = max(tree.earliest[head], tree.earliest[tail] + graph.durations[tree.picks[arc]])
    for index in range(len(graph.arcs) - 2, -1, -1):
        arc, pick = graph.arcs[index], tree.picks[index]
        if not (arc.rigid or arc.ruled):
            window = tree.latest[arc.head] - tree.earliest[arc.tail]
            for option in range(pick + 1, arc.first + arc.size):
                if graph.durations[option] > window:
                    break
                if costs.options[scalarisation, option] < costs.options[scalarisation, pick]:
                    pick = option
            tree.picks[index] = pick
        tree.latest[arc.tail] = min(tree.latest[arc.tail], tree.latest[arc.head] - graph.durations[pick])


@helper
def is_solution(graph: FlatGraph, tree: DiveTree, region: DiveRegion) -> bool:
    """Whether `tree.picks` obey the rules, lie in the search region and meet the deadline. Fills in `tree.totals`."""
    totals = tree.totals[FIRST_COST:]
    for column in range(len(totals)):
        total = 0
        for arc in graph.choosing:
            total = min(total + graph.costs[tree.picks[arc], column], MAX_TOP)
        for index in range(len(graph.rules)):
            rule = graph.rules[index]
            cost = graph.rule_costs[entry_of(graph, rule, tree.picks[rule.x], tree.picks[rule.y]), column]
            if cost == FORBIDDEN:
                return False
            total = min(total + cost, MAX_TOP)
        totals[column] = total
    return is_wanted(region, totals) and _has_schedule(graph, tree)


@inlined
def _has_schedule(graph: FlatGraph, tree: DiveTree) -> bool:
    edges, count = tree.edges, 0
    for index in range(len(graph.arcs) - 1):
        arc, duration = graph.arcs[index], graph.durations[tree.picks[index]]
        edges[count, TAIL], edges[count, HEAD], edges[count, LENGTH] = arc.tail, arc.head, duration
        count += 1
        if arc.rigid:
            edges[count, TAIL], edges[count, HEAD], edges[count, LENGTH] = arc.head, arc.tail, -duration
            count += 1
    is_consistent = bellman_ford(edges[:count], ORIGIN, tree.earliest)
    tree.totals[TIME] = tree.earliest[SINK]
    return is_consistent and tree.earliest[SINK] <= -graph.durations[DEADLINE]
