"""What `auto` runs on a network without timed variables."""

import numpy as np

from movcsp.general.components import connected_components, solve_by_components
from movcsp.general.method_choice import MethodChoice
from movcsp.general.presolve.flat_network import flatten
from movcsp.general.tactics import ALL_TACTICS, GeneralTactics
from movcsp.network import Network
from movcsp.runtime.run import Outcome, Run, Solutions


def solve_general(network: Network, run: Run, tactics: GeneralTactics = ALL_TACTICS) -> Outcome:
    """Find the Pareto front, or as much of it as the run's signal allows, with a lower bound set for the rest."""
    if not network.variables:
        return _constant_outcome(network, run)
    flat = flatten(network)
    if flat is None:
        return Outcome(Solutions.none(network), None, 0, "inspection")
    methods = MethodChoice(flat, run, tactics)
    if tactics.components and not methods.has_diagram and len(components := connected_components(flat)) > 1:
        solve_by_components(flat, methods.region, components, tactics)
        return methods.region.outcome("components")
    methods.first_pass()
    methods.prove()
    return methods.region.outcome(methods.method)


def _constant_outcome(network: Network, run: Run) -> Outcome:
    """The front of a network without variables: its constant cost, unless that is infeasible."""
    if network.cost([]) is None:
        return Outcome(Solutions.none(network), None, 0, "inspection")
    nothing = np.zeros((1, 0), dtype=np.int64)
    solutions = Solutions(network.constant[None, : network.objective_count].copy(), nothing, nothing)
    if run.on_solutions:
        run.on_solutions(solutions)
    return Outcome(solutions, None, 0, "inspection")
