"""What `auto` runs on a network without timed variables."""

import numpy as np

from movcsp.general.components import independent_parts, solve_by_parts
from movcsp.general.method_choice import Race
from movcsp.general.presolve.flat_network import flatten
from movcsp.general.search_region import Region
from movcsp.general.tactics import ALL_TACTICS, Tactics
from movcsp.network import Network
from movcsp.runtime.run import Outcome, Run, Solutions


def solve_general(network: Network, run: Run, tactics: Tactics = ALL_TACTICS) -> Outcome:
    if not network.variables:
        return _constant_outcome(network, run)
    problem = flatten(network)
    if problem is None:
        return Outcome(Solutions.none(network), None, 0, "inspection")
    region = Region(problem, run, np.array([not variable.hidden for variable in network.variables]), tactics.corners)
    race = Race(region, tactics)
    if tactics.components and not race.is_narrow and len(parts := independent_parts(problem)) > 1:
        solve_by_parts(region, parts, tactics)
        return region.outcome("components")
    race.first_pass()
    race.prove()
    return region.outcome(race.method)


def _constant_outcome(network: Network, run: Run) -> Outcome:
    if network.cost([]) is None:
        return Outcome(Solutions.none(network), None, 0, "inspection")
    nothing = np.zeros((1, 0), dtype=np.int64)
    solutions = Solutions(network.constant[None, : network.objective_count].copy(), nothing, nothing)
    if run.on_solutions:
        run.on_solutions(solutions)
    return Outcome(solutions, None, 0, "inspection")
