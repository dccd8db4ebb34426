"""What `auto` runs on a network without timed variables."""

import numpy as np

from movcsp.general.problem import flatten
from movcsp.general.region import Region
from movcsp.general.search import Search
from movcsp.general.tactics import Tactics
from movcsp.network import Network
from movcsp.run import Outcome, Run, Solutions


def solve_general(network: Network, run: Run, tactics: Tactics | None = None) -> Outcome:
    tactics = tactics or Tactics()
    if not network.variables:
        nothing = np.zeros((1, 0), dtype=np.int64)
        constant = Solutions(network.constant[None, : network.objective_count], nothing, nothing)
        return Outcome(constant.take(np.array([network.cost([]) is not None])), None, 0, "search")
    problem = flatten(network)
    if problem is None:
        return Outcome(Solutions.none(network), None, 0, "search")
    region = Region(problem, run, np.array([not variable.hidden for variable in network.variables]))
    search = Search(region, tactics)
    search.first_pass()
    search.prove()
    return region.outcome("search")
