"""The engine for timed networks: to a graph, collapse it, and back to the network's solutions."""

import numpy as np

from movcsp.network import Ints, Network
from movcsp.pareto.vectors import non_dominated
from movcsp.runtime.run import Outcome, Run, Solutions
from movcsp.scheduling.flow.all_solutions import Lister
from movcsp.scheduling.flow.branch_and_bound import Earlier
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import Arc, InfeasibleError
from movcsp.scheduling.graph.from_network import Events
from movcsp.scheduling.graph.reduction import reduced
from movcsp.scheduling.method_choice import Collapser
from movcsp.scheduling.tactics import SchedulingTactics

# The memory budget of a result. Past it the result is partial.
MAX_CHOICES = 120_000_000  # solutions times variables
MAX_SOLUTIONS = 1_000_000


def solve_timed(network: Network, run: Run, tactics: SchedulingTactics = SchedulingTactics()) -> Outcome:  # noqa: B008, it is frozen
    axes = Axes(network)
    events = Events(network, axes)
    try:
        graph = events.graph()
    except InfeasibleError:
        return Outcome(Solutions.none(network), None, 0, "reduction")

    def report(front: Arc) -> None:
        if run.on_solutions and len((solutions := _efficient_solutions(network, axes, events, front)).costs):
            run.on_solutions(solutions)

    known, known_bound = (None if rows is None else axes.graph_vectors(rows) for rows in (run.known, run.known_bound))
    most = _most_solutions(network)
    collapser = Collapser(run, tactics, Earlier(known, known_bound), most, report if run.on_solutions else None)
    front, bound = collapser.collapse(graph).thinned(most)
    if not collapser.has_reported:
        report(front)
    solutions = _efficient_solutions(network, axes, events, front)
    if bound is not None:
        costs = axes.network_costs(bound)
        bound = costs[(costs < network.top).all(axis=1), : network.objective_count]
    outcome = Outcome(solutions, bound, collapser.nodes, ", ".join(sorted(collapser.methods)) or "reduction")
    if run.all_solutions and bound is None and len(solutions.costs):
        return _with_all_solutions(network, axes, events, outcome, run, tactics)
    return outcome


def _efficient_solutions(network: Network, axes: Axes, events: Events, front: Arc) -> Solutions:
    costs = axes.network_costs(front.vectors)
    feasible = np.flatnonzero((costs < network.top).all(axis=1))
    front = front.keeping(feasible[non_dominated(costs[feasible, : network.objective_count])])
    solutions = _solutions(network, axes, events, front)
    kept = non_dominated(solutions.costs)
    return solutions if len(kept) == len(solutions.costs) else solutions.take(kept)


def _solutions(network: Network, axes: Axes, events: Events, front: Arc) -> Solutions:
    """Times come from the schedules themselves: a graph may leave them out, or round them up."""
    options, starts, times = events.solutions(front)
    costs = axes.network_costs(np.column_stack([times, front.costs]))
    return Solutions(costs[:, : network.objective_count], options, starts)


def _with_all_solutions(
    network: Network, axes: Axes, events: Events, outcome: Outcome, run: Run, tactics: SchedulingTactics
) -> Outcome:
    visible = [index for index, variable in enumerate(network.variables) if not variable.hidden]
    graph = reduced(events.graph(keep_visible=True), run.signal, merge=tactics.merging)
    lister = Lister(graph, axes, frozenset(visible), tactics.scalarisations)
    found, count = [outcome.solutions], 0
    for batch in lister.batches(outcome.solutions.costs, run):
        found.append(_solutions(network, axes, events, batch))
        count += len(batch.durations)
        if count > _most_solutions(network):
            break
    solutions = Solutions(*map(np.concatenate, zip(*found, strict=True)))
    solutions = solutions.take(_distinct(np.hstack([solutions.costs, solutions.options[:, visible]])))
    bound = None if lister.is_complete else outcome.solutions.costs
    return Outcome(solutions, bound, outcome.nodes + lister.nodes, outcome.method)


def _distinct(rows: Ints) -> np.ndarray:
    first: dict[bytes, int] = {}
    for index, row in enumerate(rows):
        first.setdefault(row.tobytes(), index)
    return np.array(list(first.values()))


def _most_solutions(network: Network) -> int:
    return min(MAX_SOLUTIONS, MAX_CHOICES // len(network.variables))
