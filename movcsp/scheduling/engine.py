"""The project engine: turns a timed network into a graph of events, solves that, and reads the solutions back."""

import numpy as np

from movcsp.network import Network
from movcsp.pareto.archive import Archive, most_solutions
from movcsp.pareto.vectors import non_dominated
from movcsp.runtime.run import Outcome, Run, Solutions
from movcsp.scheduling.flow.all_solutions import SolutionLister
from movcsp.scheduling.flow.branch_and_bound import EarlierRun
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import Arc, InfeasibleError
from movcsp.scheduling.graph.from_network import NetworkEvents
from movcsp.scheduling.graph.reduction import reduced
from movcsp.scheduling.method_choice import GraphSolver
from movcsp.scheduling.tactics import SchedulingTactics

_DEFAULT_TACTICS = SchedulingTactics()


def solve_timed(network: Network, run: Run, tactics: SchedulingTactics = _DEFAULT_TACTICS) -> Outcome:
    """The front of a network with timed variables, or what is found and proved of it when the run is halted."""
    axes = Axes(network)
    events = NetworkEvents(network, axes)
    try:
        graph = events.graph()
    except InfeasibleError:
        return Outcome(Solutions.none(network), None, 0, "reduction")

    def report(front: Arc) -> None:
        if run.on_solutions and len((solutions := _efficient_solutions(network, axes, events, front)).costs):
            run.on_solutions(solutions)

    known = None if run.known is None else axes.graph_vectors(axes.comparable(run.known))
    known_bound = None if run.known_bound is None else axes.graph_vectors(run.known_bound)
    most = most_solutions(len(network.variables))
    solver = GraphSolver(run, tactics, EarlierRun(known, known_bound), most, report if run.on_solutions else None)
    front, bound = solver.solve(graph).thinned(most)
    if not solver.has_reported:
        report(front)
    solutions = _efficient_solutions(network, axes, events, front)
    if bound is not None:
        costs = axes.network_costs(bound)
        bound = costs[(costs < network.top).all(axis=1), : network.objective_count]
    outcome = Outcome(solutions, bound, solver.nodes, ", ".join(sorted(solver.methods)) or "reduction")
    if run.all_solutions and bound is None and len(solutions.costs):
        return _with_all_solutions(network, axes, events, outcome, run, tactics)
    return outcome


def _efficient_solutions(network: Network, axes: Axes, events: NetworkEvents, front: Arc) -> Solutions:
    """The points of a graph's front that are feasible and non-dominated in the network's own objectives."""
    costs = axes.network_costs(front.vectors)
    feasible = np.flatnonzero((costs < network.top).all(axis=1))
    front = front.keeping(feasible[non_dominated(costs[feasible, : network.objective_count])])
    solutions = _solutions(network, axes, events, front)
    kept = non_dominated(solutions.costs)
    return solutions if len(kept) == len(solutions.costs) else solutions.take(kept)


def _solutions(network: Network, axes: Axes, events: NetworkEvents, front: Arc) -> Solutions:
    """A graph's front as the network's solutions. Times come from the schedules, since a graph may round them up."""
    options, starts, times = events.solutions(front)
    costs = axes.network_costs(np.column_stack([times, front.costs]))
    return Solutions(costs[:, : network.objective_count], options, starts)


def _with_all_solutions(
    network: Network, axes: Axes, events: NetworkEvents, outcome: Outcome, run: Run, tactics: SchedulingTactics
) -> Outcome:
    """A complete outcome, extended to every solution that reaches one of its points."""
    visible = np.array([not variable.hidden for variable in network.variables])
    graph = reduced(events.graph(keep_visible=True), run.signal, merge=tactics.merging)
    lister = SolutionLister(graph, axes, frozenset(np.flatnonzero(visible).tolist()), tactics)
    found, count = [outcome.solutions], 0
    for batch in lister.batches(outcome.solutions.costs, run):
        found.append(_solutions(network, axes, events, batch))
        count += len(batch.durations)
        if count > most_solutions(len(network.variables)):
            break
    archive = Archive(Run(all_solutions=True), network.objective_count, visible)  # it drops the repeats
    archive.add(*map(np.concatenate, zip(*found, strict=True)))
    bound = None if lister.is_complete else outcome.solutions.costs
    return Outcome(archive.solutions(), bound, outcome.nodes + lister.search.nodes, outcome.method)
