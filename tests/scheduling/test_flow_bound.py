"""The flow bound itself: it equals the linear relaxation, no schedule beats it, and it keeps the search small."""

from dataclasses import replace

import numpy as np
import pytest
from ortools.linear_solver.pywraplp import Solver

from movcsp.runtime.halting import new_signal
from movcsp.runtime.jit import as_kernel
from movcsp.runtime.run import Run
from movcsp.scheduling.engine import solve_timed
from movcsp.scheduling.flow.bounds import out_of_kilter
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR, Flow, LiveOptions
from movcsp.scheduling.flow.bounds.scalarisations import scalarised
from movcsp.scheduling.flow.flat_graph import DEADLINE, scaled_graph
from movcsp.scheduling.flow.search.best_first import BestFirstSearch
from movcsp.scheduling.flow.search.state import new_tree
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import InfeasibleError
from movcsp.scheduling.graph.from_network import NetworkEvents
from movcsp.scheduling.tactics import SchedulingTactics
from tests.scheduling.plans import random_plan, schedules

refresh, repair = as_kernel(out_of_kilter.refresh), as_kernel(out_of_kilter.repair)


def flow_problems(networks):
    """Each network that is not plainly infeasible, with its critical path and what its flows are computed on."""
    for network in networks:
        axes = Axes(network)
        try:
            graph = NetworkEvents(network, axes).graph()
            scaled, shortest = scaled_graph(graph), graph.shortest()
        except InfeasibleError:
            continue
        costs = scalarised(scaled, graph.traded, 4)
        assert not costs.shifts.any()
        yield network, axes, range(shortest, graph.latest + 1), scaled, costs


def linear_relaxation(network, option_costs, deadline):
    """The least cost when each task may take any mix of its options; None if no mix meets the deadline."""
    lp = Solver.CreateSolver("GLOP")
    times, total = [], 0
    for variable, costs in zip(network.variables, option_costs, strict=True):
        durations, earliest, latest = variable.timing
        shares = [lp.NumVar(0, 1, "") for _ in durations]
        lp.Add(sum(shares) == 1)
        start = lp.NumVar(earliest, latest, "")
        times.append({"S": start, "F": start + sum(s * d for s, d in zip(shares, durations, strict=True))})
        total += sum(share * float(cost) for share, cost in zip(shares, costs, strict=True))
    for before, after, kind, lag in network.links:
        lp.Add(times[after][kind[1]] >= times[before][kind[0]] + lag)
    lp.Add(times[network.end.variable]["S"] <= deadline)
    lp.Minimize(total)
    return lp.Objective().Value() if lp.Solve() == Solver.OPTIMAL else None


def test_a_repaired_flow_reaches_the_linear_relaxation_and_is_a_circulation():
    plans = (replace(random_plan(seed, tasks=12), tables=(), no_overlaps=()) for seed in range(60))
    compared = with_negative_flow = 0
    for network, axes, deadlines, scaled, costs in flow_problems(plans):
        flat, tree = scaled.flat, new_tree(scaled.flat, len(costs.weights))
        live = LiveOptions(tree.options, flat.arcs["size"].copy())
        for index, weights in enumerate(costs.weights):
            flow = Flow(tree.flows[0, index], tree.times[0, index], costs.options[index], costs.most_flow)
            shares = weights / weights.sum() / scaled.unit
            option_costs = [axes.select(variable.costs) @ shares for variable in network.variables]
            # Each deadline starts from the flow of the one before, as a node does from its parent's.
            for deadline in [*deadlines[8::-2], *deadlines[1:10:4]]:
                flat.durations[DEADLINE] = -deadline
                for arc in range(len(flat.arcs)):
                    refresh(flat, live, flow, arc)
                rise = repair(flat, live, flow, tree.paths, FAR - 1, new_signal())
                expected = linear_relaxation(network, option_costs, deadline)
                assert (rise == FAR) == (expected is None)
                if expected is not None:
                    bound = flow.arcs["value"].sum() / weights.sum() + scaled.least @ shares
                    assert bound == pytest.approx(expected, abs=1e-6)
                    compared += 1
                balance = np.zeros_like(flow.times)
                np.add.at(balance, flat.arcs["head"], flow.arcs["flow"])
                np.subtract.at(balance, flat.arcs["tail"], flow.arcs["flow"])
                assert not balance.any()
                assert (flow.arcs["flow"][flat.arcs["rigid"] == 0] >= 0).all()
                with_negative_flow += (flow.arcs["flow"] < 0).any()
    assert compared > 500
    assert with_negative_flow


def test_no_schedule_beats_the_root_bound_at_its_deadline_or_a_sooner_one():
    compared = tight = 0
    for network, axes, deadlines, scaled, costs in flow_problems(random_plan(seed, tasks=8) for seed in range(60)):
        vectors = np.array([cost for _, cost in schedules(network)]).reshape(-1, len(network.top)) - network.constant
        times, sums = vectors[:, 0], (axes.select(vectors) - scaled.least) // scaled.unit @ costs.weights.T
        search = BestFirstSearch(scaled, costs, dive_nodes=1)
        for deadline in deadlines[:12]:
            meets = times <= deadline
            if linear_bound := search.relax(deadline, scaled.max_cost[None, : axes.traded], new_signal()):
                bounds, slopes = linear_bound
                excess = sums[meets] - bounds - np.outer(deadline - times[meets], slopes)
                assert (excess >= 0).all()
                compared += meets.any()
                tight += bounds.any() and (excess == 0).any()
            else:
                assert len(search.take_incumbents()[1]) or not meets.any()
            search.take_incumbents()
    assert compared > 200
    assert tight > 50


# A tenth above the nodes that the search takes. After a change that saves nodes, lower these.
@pytest.mark.parametrize(
    ("shape", "most_nodes"),
    [
        pytest.param({"tasks": 60, "plain": True}, 7800, id="one cost"),
        pytest.param({"tasks": 22, "plain": True, "costs": 2}, 7400, id="two costs"),
        pytest.param({"tasks": 30, "costs": 1}, 250, id="all links and rules"),
    ],
)
def test_the_search_stays_within_its_nodes(shape, most_nodes):
    tactics = SchedulingTactics(elimination=0, subgraphs=False, merging=False)
    nodes = sum(solve_timed(random_plan(seed, **shape), Run(), tactics).nodes for seed in range(8))
    assert most_nodes / 2 < nodes <= most_nodes
