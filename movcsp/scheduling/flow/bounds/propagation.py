"""Bounds a node, and removes the options that cannot be part of a solution under any corner."""

from movcsp.network import Ints
from movcsp.runtime.jit import constant, helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR, repair
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout, Records
from movcsp.scheduling.flow.search.incumbents import Target
from movcsp.scheduling.flow.search.state import Tree, flow_at, live_at, remove, reread
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK

PRUNED = -1.0
_NO_ROOM = constant(-1)
_STABLE, _MOVED, _WIPED_OUT = 0, 1, 2


@helper
def propagate(layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int, signal: Ints) -> float:
    """Bound and filter until nothing moves. Returns the node's room, or PRUNED."""
    while True:
        room = _bound(layout, costs, tree, target, depth, signal)
        if room == PRUNED:
            return PRUNED
        change = _filter_options(layout, costs, tree, target, depth)
        for rule in range(len(layout.rules)):
            if change != _WIPED_OUT:
                change = max(change, _filter_by_rule(layout, costs, tree, target, depth, layout.rules[rule]))
        if change != _MOVED:
            return room if change == _STABLE else PRUNED


@helper
def _bound(layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int, signal: Ints) -> float:
    """Repair each lane's flow. Returns the room, the sum over corners of their least slack; or PRUNED."""
    if not _bound_rules(layout, costs, tree, depth):
        return PRUNED
    for lane in range(len(costs.options)):
        room = _NO_ROOM
        for corner in range(target.sizes[0].corners):
            if _least_slack(tree, target, depth, corner) >= 0:
                room = max(room, target.limits[corner, lane] - tree.bounds[depth, lane] - tree.rule_bounds[lane])
        if room < 0:
            return PRUNED
        rise = repair(layout, live_at(tree, depth), flow_at(tree, costs, depth, lane), tree.paths, room, signal)
        if rise > room:
            return PRUNED
        tree.bounds[depth, lane] += rise
    return _list_corners(tree, target, depth)


@inlined
def _least_slack(tree: Tree, target: Target, depth: int, corner: int) -> int:
    least = FAR
    for lane in range(len(tree.rule_bounds)):
        least = min(least, target.limits[corner, lane] - tree.bounds[depth, lane] - tree.rule_bounds[lane])
    return least


@inlined
def _list_corners(tree: Tree, target: Target, depth: int) -> float:
    """Keep the slacks of the corners within reach, and note the two tightest lanes of the roomiest."""
    status = tree.status[0]
    status.corners = roomiest = 0
    room, most = 0.0, -1
    for corner in range(target.sizes[0].corners):
        least = _least_slack(tree, target, depth, corner)
        if least >= 0:
            for lane in range(len(tree.rule_bounds)):
                slack = target.limits[corner, lane] - tree.bounds[depth, lane] - tree.rule_bounds[lane]
                target.slacks[status.corners, lane] = slack
            if least > most:
                most, roomiest = least, status.corners
            room += least
            status.corners += 1
    slacks = target.slacks[roomiest]
    status.lead = status.second = 0
    for lane in range(1, len(slacks)):
        if slacks[lane] < slacks[status.lead]:
            status.lead, status.second = lane, status.lead
        elif status.second == status.lead or slacks[lane] < slacks[status.second]:
            status.second = lane
    return room if status.corners else PRUNED


@inlined
def entry_of(layout: Layout, rule: Records, of_x: int, of_y: int) -> int:
    return rule.first + (of_x - layout.arcs[rule.x].first) * rule.width + of_y - layout.arcs[rule.y].first


@helper
def least_of_rule(layout: Layout, lane_costs: Ints, tree: Tree, depth: int, rule: Records) -> int:
    """The least cost of a pair of live options that the rule allows, or FAR."""
    x, y = layout.arcs[rule.x].first, layout.arcs[rule.y].first
    least = FAR
    for x_place in range(x, x + tree.counts[depth, rule.x]):
        for y_place in range(y, y + tree.counts[depth, rule.y]):
            entry = entry_of(layout, rule, tree.options[x_place], tree.options[y_place])
            if layout.rule_costs[entry, 0] >= 0:
                least = min(least, lane_costs[entry])
                if not least:
                    return 0
    return least


@inlined
def _bound_rules(layout: Layout, costs: LaneCosts, tree: Tree, depth: int) -> bool:
    for lane in range(len(costs.options)):
        tree.rule_bounds[lane] = 0
        for rule in range(len(layout.rules)):
            least = least_of_rule(layout, costs.rules[lane], tree, depth, layout.rules[rule])
            if least == FAR:
                return False
            tree.rule_bounds[lane] += least
    return True


@inlined
def reduced_cost(layout: Layout, costs: LaneCosts, tree: Tree, depth: int, lane: int, arc: int, option: int) -> int:
    """What a lane's bound rises by at least, if the arc takes this option."""
    state = tree.flows[depth, lane, arc]
    return costs.options[lane, option] + state.flow * layout.durations[option] - state.value


@inlined
def _filter_options(layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int) -> int:
    """Remove options that are too long for their arc's time window, or too dear for every corner."""
    _find_windows(layout, tree, depth)
    live, change = live_at(tree, depth), _STABLE
    for arc in layout.choosing:
        count, first = live.counts[arc], layout.arcs[arc].first
        if count == 1:
            continue
        window = tree.latest[layout.arcs[arc].head] - tree.earliest[layout.arcs[arc].tail]
        for place in range(first + count - 1, first - 1, -1):
            option = live.options[place]
            if layout.durations[option] > window or not _is_affordable(layout, costs, tree, target, depth, arc, option):
                remove(live, first, arc, place)
        if not live.counts[arc]:
            return _WIPED_OUT
        if live.counts[arc] < count and reread(layout, costs, tree, depth, arc):
            change = _MOVED
    return change


@inlined
def _is_affordable(
    layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int, arc: int, option: int
) -> bool:
    for corner in range(tree.status[0].corners):
        for lane in range(len(costs.options)):
            if reduced_cost(layout, costs, tree, depth, lane, arc, option) > target.slacks[corner, lane]:
                break
        else:
            return True
    return False


@inlined
def _find_windows(layout: Layout, tree: Tree, depth: int) -> None:
    """One sweep each way with the shortest live options. Paths that turn back are missed, which only widens windows."""
    for event in range(len(tree.earliest)):
        tree.earliest[event], tree.latest[event] = -FAR, FAR
    tree.earliest[ORIGIN] = tree.latest[ORIGIN] = 0
    tree.latest[SINK] = -layout.durations[-1]
    shortest = tree.edges[:, 2]
    for arc in range(len(layout.arcs) - 1):
        tail, head, first = layout.arcs[arc].tail, layout.arcs[arc].head, layout.arcs[arc].first
        least = FAR
        for place in range(first, first + tree.counts[depth, arc]):
            least = min(least, layout.durations[tree.options[place]])
        shortest[arc] = least
        tree.earliest[head] = max(tree.earliest[head], tree.earliest[tail] + least)
    for arc in range(len(layout.arcs) - 2, -1, -1):
        tail, head = layout.arcs[arc].tail, layout.arcs[arc].head
        tree.latest[tail] = min(tree.latest[tail], tree.latest[head] - shortest[arc])


@helper
def _filter_by_rule(layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int, rule: Records) -> int:
    """Remove options that have no partner under the rule, or none that a corner can afford with them."""
    live, change = live_at(tree, depth), _STABLE
    for arc, other in ((rule.x, rule.y), (rule.y, rule.x)):
        count, first, other_first = live.counts[arc], layout.arcs[arc].first, layout.arcs[other].first
        for place in range(first + count - 1, first - 1, -1):
            for other_place in range(other_first, other_first + live.counts[other]):
                own, partner = live.options[place], live.options[other_place]
                of_x, of_y = (own, partner) if arc == rule.x else (partner, own)
                if _is_pair_affordable(layout, costs, tree, target, depth, rule, of_x, of_y):
                    break
            else:
                remove(live, first, arc, place)
        if not live.counts[arc]:
            return _WIPED_OUT
        if live.counts[arc] < count:
            reread(layout, costs, tree, depth, arc)
            change = _MOVED
    return change


@inlined
def _is_pair_affordable(
    layout: Layout, costs: LaneCosts, tree: Tree, target: Target, depth: int, rule: Records, of_x: int, of_y: int
) -> bool:
    entry = entry_of(layout, rule, of_x, of_y)
    if layout.rule_costs[entry, 0] < 0:
        return False
    for corner in range(tree.status[0].corners):
        for lane in range(len(costs.options)):
            # The slack has paid for this rule's least cost already, which is at most that of all rules.
            rise = max(costs.rules[lane, entry] - tree.rule_bounds[lane], 0)
            rise += reduced_cost(layout, costs, tree, depth, lane, rule.x, of_x)
            if rise + reduced_cost(layout, costs, tree, depth, lane, rule.y, of_y) > target.slacks[corner, lane]:
                break
        else:
            return True
    return False
