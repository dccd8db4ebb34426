"""What `auto` runs on a network without timed variables."""

import numpy as np

from movcsp.general.components import connected_components, solve_by_components
from movcsp.general.method_choice import MethodChoice
from movcsp.general.presolve.flat_network import flatten
from movcsp.general.search_region import Region
from movcsp.general.tactics import ALL_TACTICS, GeneralTactics
from movcsp.network import Network
from movcsp.runtime.run import Outcome, Run, Solutions


def solve_general(network: Network, run: Run, tactics: GeneralTactics = ALL_TACTICS) -> Outcome:
    if not network.variables:
        return _constant_outcome(network, run)
    flat = flatten(network)
    if flat is None:
        return Outcome(Solutions.none(network), None, 0, "inspection")
    region = Region(
        flat, run, np.array([not variable.hidden for variable in network.variables]), tactics.most_upper_bounds
    )
    methods = MethodChoice(region, tactics)
    if tactics.components and not methods.is_narrow and len(parts := connected_components(flat)) > 1:
        solve_by_components(region, parts, tactics)
        return region.outcome("components")
    methods.first_pass()
    methods.prove()
    return region.outcome(methods.method)


def _constant_outcome(network: Network, run: Run) -> Outcome:
    if network.cost([]) is None:
        return Outcome(Solutions.none(network), None, 0, "inspection")
    nothing = np.zeros((1, 0), dtype=np.int64)
    solutions = Solutions(network.constant[None, : network.objective_count].copy(), nothing, nothing)
    if run.on_solutions:
        run.on_solutions(solutions)
    return Outcome(solutions, None, 0, "inspection")
