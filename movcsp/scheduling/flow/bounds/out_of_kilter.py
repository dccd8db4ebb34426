"""The flow bound, kept at its best by the out-of-kilter method (Fulkerson, 1961) on the arcs' convex hulls.

For any circulation f, every schedule has Σ f · tension = 0, and so costs at least Σ over arcs of the least
cost + f · duration. That is P-Extend and P-Project of costs that are linear in time. The flow is always a circulation,
and is negative only on rigid arcs, so the bound holds at every step; the rest is only there to raise it.

An arc's tension is the time of its head less that of its tail. The arc is in kilter when that lies between `low` and
`high`, the durations of its best options at a little more and a little less flow. When all arcs are, the bound is the
greatest there is and the times solve the relaxation.
"""

from typing import NamedTuple

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.flat_graph import FlatGraph, Records
from movcsp.scheduling.graph.event_graph import ORIGIN

FAR = 2**61  # stands for infinity; as a bound, it says that no schedule exists


class Flow(NamedTuple):
    """The circulation and the event times (its potentials) of one scalarisation, at one node of the search."""

    arcs: Records  # flow, low, high, value (the least cost + flow · duration)
    times: Ints
    costs: Ints  # [option]
    most: int  # on any arc


class LiveOptions(NamedTuple):
    """The options not yet removed: of each arc, the first `counts[arc]` in its stretch of `options`."""

    options: Ints
    counts: Ints


@inlined
def refresh(graph: FlatGraph, live: LiveOptions, flow: Flow, arc: int) -> int:
    """Recompute an arc's `low`, `high` and `value` from its live options and its flow. Returns the rise of `value`."""
    state, first = flow.arcs[arc], graph.arcs[arc].first
    least = more = less = FAR
    low = high = 0
    for place in range(first, first + live.counts[arc]):
        option = live.options[place]
        duration = graph.durations[option]
        value = flow.costs[option] + state.flow * duration
        least = min(least, value)
        # Half a unit of flow to either side: a slope that is no whole number acts as the nearest one.
        if 2 * value + duration < more or (2 * value + duration == more and duration < low):
            more, low = 2 * value + duration, duration
        if 2 * value - duration < less or (2 * value - duration == less and duration < high):
            less, high = 2 * value - duration, duration
    rise = least - state.value
    state.low, state.value = low, least
    state.high = high if state.flow > 0 or graph.arcs[arc].rigid else FAR
    return rise


@helper
def prepare_times(graph: FlatGraph, flow: Flow) -> None:
    """Shift the times so that the origin is at 0. If there is no flow yet, start from the earliest times instead: one
    pass finds them, where `repair` would push every event many times."""
    has_flow = False
    for arc in range(len(graph.arcs)):
        has_flow |= flow.arcs[arc].flow != 0
    origin = flow.times[ORIGIN]
    for event in range(len(flow.times)):
        flow.times[event] = flow.times[event] - origin if has_flow else 0
    for arc in range(0 if has_flow else len(graph.arcs) - 1):
        tail, head = graph.arcs[arc].tail, graph.arcs[arc].head
        flow.times[head] = max(flow.times[head], flow.times[tail] + flow.arcs[arc].low)


@helper
def repair(graph: FlatGraph, live: LiveOptions, flow: Flow, paths: Records, max_rise: int, signal: Ints) -> int:
    """Bring all arcs into kilter, or stop once the bound has risen by more than `max_rise`. Returns the rise."""
    rise = 0
    for arc in range(len(graph.arcs)):
        tail, head, state = graph.arcs[arc].tail, graph.arcs[arc].head, flow.arcs[arc]
        while True:
            tension = flow.times[head] - flow.times[tail]
            if state.low <= tension <= state.high:
                break
            if tension < state.low:
                source, target, need, sign = head, tail, state.low - tension, 1
            else:
                source, target, need, sign = tail, head, tension - state.high, -1
            if _delay(graph, flow, paths, source, target, need):
                break
            paths[source].via, paths[source].before, paths[source].sign = arc, target, sign
            amount = _cycle_amount(graph, live, flow, paths, source)
            if amount == FAR:
                return FAR
            rise += _augment(graph, live, flow, paths, source, amount)
            if rise > max_rise or not amount or halted(signal):
                return rise
    return rise


@inlined
def _delay(graph: FlatGraph, flow: Flow, paths: Records, source: int, target: int, need: int) -> bool:
    """Delay `source` by `need` against `target`, and whatever it pushes, keeping other arcs in kilter (Dijkstra).

    If the push reaches the target first, stop there, leave the path in `paths` and return False. The fields `queue`
    and `waiting` are lists of their own: the events that are pushed so far, and those that may be next.
    """
    times = flow.times
    paths[source].slack, paths[0].queue = 0, source
    served, queued, waiting, level = 0, 1, 0, 0
    while paths[target].slack > level:
        if served == queued:
            level, kept = need, 0
            for place in range(waiting):
                slack = paths[paths[place].waiting].slack
                level = min(level, slack) if slack >= 0 else level
            if level == need:
                break
            for place in range(waiting):
                event = paths[place].waiting
                if paths[event].slack == level:
                    paths[queued].queue = event
                    queued += 1
                elif paths[event].slack > level:
                    paths[kept].waiting = event
                    kept += 1
            waiting = kept
            continue
        event = paths[served].queue
        served += 1
        for place in range(graph.first_in_star[event], graph.first_in_star[event + 1]):
            edge = graph.star[place]
            state, other = flow.arcs[edge.arc], paths[edge.other]
            slack = level + max(times[edge.other] - times[event] + (-state.low if edge.forward else state.high), 0)
            if slack < min(other.slack, need):
                if slack == level:
                    paths[queued].queue = edge.other
                    queued += 1
                elif other.slack == FAR:
                    paths[waiting].waiting = edge.other
                    waiting += 1
                other.slack, other.via, other.before, other.sign = slack, edge.arc, event, 2 * edge.forward - 1
        paths[event].slack = -1 - level  # negative marks it as served, and keeps its level

    for place in range(served):
        event = paths[place].queue
        times[event] += level + 1 + paths[event].slack
    for place in range(queued):
        paths[paths[place].queue].slack = FAR
    for place in range(waiting):
        paths[paths[place].waiting].slack = FAR
    return level == need


@inlined
def _cycle_amount(graph: FlatGraph, live: LiveOptions, flow: Flow, paths: Records, source: int) -> int:
    """How much flow the cycle in `paths` takes before some arc's best option changes.

    FAR if none ever does: then the cycle has positive length whatever is chosen, and there is no schedule.
    """
    amount, headroom, event = FAR, FAR, source
    while True:
        step = paths[event]
        state, first = flow.arcs[step.via], graph.arcs[step.via].first
        headroom = min(headroom, flow.most - step.sign * state.flow)
        if step.sign < 0 and not graph.arcs[step.via].rigid:
            amount = min(amount, state.flow)
        if live.counts[step.via] > 1:
            amount = min(amount, _to_breakpoint(graph, live, flow, state, first, live.counts[step.via], step.sign))
        event = step.before
        if event == source:
            return FAR if amount == FAR else min(amount, headroom)


@inlined
def _to_breakpoint(
    graph: FlatGraph, live: LiveOptions, flow: Flow, state: Records, first: int, count: int, sign: int
) -> int:
    """How far an arc's flow can move in the direction `sign` before another option becomes its best, or FAR."""
    current = state.low if sign > 0 else state.high
    cost = FAR
    for place in range(first, first + count):
        if graph.durations[live.options[place]] == current:
            cost = min(cost, flow.costs[live.options[place]])
    amount = FAR
    for place in range(first, first + count):
        option = live.options[place]
        gain = sign * (current - graph.durations[option])
        if gain > 0:
            # The first flow at which `refresh` prefers this option, where ties go to the shorter.
            excess = 2 * (flow.costs[option] - cost - sign * state.flow * gain) - gain
            amount = min(amount, (excess - (sign > 0)) // (2 * gain) + 1)
    return amount


@inlined
def _augment(graph: FlatGraph, live: LiveOptions, flow: Flow, paths: Records, source: int, amount: int) -> int:
    """Send `amount` round the cycle in `paths`. Returns the rise of the bound."""
    rise, event = 0, source
    while True:
        step = paths[event]
        flow.arcs[step.via].flow += step.sign * amount
        rise += refresh(graph, live, flow, step.via)
        event = step.before
        if event == source:
            return rise
