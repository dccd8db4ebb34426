"""From a lane's times to real options, and the exact check that makes them a solution."""

from movcsp.network import MAX_TOP
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR
from movcsp.scheduling.flow.bounds.propagation import entry_of
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout
from movcsp.scheduling.flow.search.incumbents import Target, is_wanted
from movcsp.scheduling.flow.search.state import Tree
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK
from movcsp.scheduling.graph.longest_paths import UNREACHED, push_times


@inlined
def tension_of(layout: Layout, tree: Tree, depth: int, lane: int, arc: int) -> int:
    return tree.times[depth, lane, layout.arcs[arc].head] - tree.times[depth, lane, layout.arcs[arc].tail]


@inlined
def fitting_option(layout: Layout, costs: LaneCosts, tree: Tree, depth: int, lane: int, arc: int) -> int:
    """The cheapest live option that fits the lane's times, and of those the longest; a rigid arc minds length first."""
    tension, first = tension_of(layout, tree, depth, lane, arc), layout.arcs[arc].first
    best, best_rank = tree.options[first], (FAR, FAR)
    for place in range(first, first + tree.counts[depth, arc]):
        option = tree.options[place]
        idle, cost = tension - layout.durations[option], costs.options[lane, option]
        rank = (idle, cost) if layout.arcs[arc].rigid else (cost, idle)
        if idle >= 0 and rank < best_rank:
            best, best_rank = option, rank
    return best


@helper
def round_down(layout: Layout, costs: LaneCosts, tree: Tree, depth: int, lane: int) -> None:
    for arc in layout.choosing:
        tree.picks[arc] = fitting_option(layout, costs, tree, depth, lane, arc)


@helper
def use_slack(layout: Layout, costs: LaneCosts, tree: Tree, lane: int) -> None:
    """From the sink backwards, give each arc the cheapest option for which there is time. Arcs under rules stay."""
    for event in range(len(tree.earliest)):
        tree.earliest[event], tree.latest[event] = -FAR, FAR
    tree.earliest[ORIGIN] = tree.latest[ORIGIN] = 0
    tree.latest[SINK] = -layout.durations[-1]
    for arc in range(len(layout.arcs) - 1):
        tail, head = layout.arcs[arc].tail, layout.arcs[arc].head
        tree.earliest[head] = max(tree.earliest[head], tree.earliest[tail] + layout.durations[tree.picks[arc]])
    for index in range(len(layout.arcs) - 2, -1, -1):
        arc, pick = layout.arcs[index], tree.picks[index]
        if not (arc.rigid or arc.ruled):
            window = tree.latest[arc.head] - tree.earliest[arc.tail]
            for option in range(pick + 1, arc.first + arc.size):
                if layout.durations[option] > window:
                    break
                if costs.options[lane, option] < costs.options[lane, pick]:
                    pick = option
            tree.picks[index] = pick
        tree.latest[arc.tail] = min(tree.latest[arc.tail], tree.latest[arc.head] - layout.durations[pick])


@helper
def is_solution(layout: Layout, tree: Tree, target: Target) -> bool:
    """Whether the picks obey the rules, cost no more than a corner and have a schedule. Fills in `totals`."""
    totals = tree.totals[1:]
    for column in range(len(totals)):
        total = 0
        for arc in layout.choosing:
            total = min(total + layout.costs[tree.picks[arc], column], MAX_TOP)
        for index in range(len(layout.rules)):
            rule = layout.rules[index]
            cost = layout.rule_costs[entry_of(layout, rule, tree.picks[rule.x], tree.picks[rule.y]), column]
            if cost < 0:
                return False
            total = min(total + cost, MAX_TOP)
        totals[column] = total
    return is_wanted(target, totals) and _has_schedule(layout, tree)


@inlined
def _has_schedule(layout: Layout, tree: Tree) -> bool:
    edges, count = tree.edges, 0
    for index in range(len(layout.arcs) - 1):
        arc, duration = layout.arcs[index], layout.durations[tree.picks[index]]
        edges[count, 0], edges[count, 1], edges[count, 2] = arc.tail, arc.head, duration
        count += 1
        if arc.rigid:
            edges[count, 0], edges[count, 1], edges[count, 2] = arc.head, arc.tail, -duration
            count += 1
    for event in range(len(tree.earliest)):
        tree.earliest[event] = UNREACHED
    tree.earliest[ORIGIN] = 0
    is_consistent = push_times(edges[:count], tree.earliest)
    tree.totals[0] = tree.earliest[SINK]
    return is_consistent and tree.earliest[SINK] <= -layout.durations[-1]
