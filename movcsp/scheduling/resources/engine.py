"""The resource engine: bounds first, then turns among local search, label setting and learning."""

from movcsp.network import Network
from movcsp.runtime.run import Outcome, Run
from movcsp.scheduling.resources.bounded_region import BoundedRegion
from movcsp.scheduling.resources.flat_project import flat_project
from movcsp.scheduling.resources.portfolio import Portfolio
from movcsp.scheduling.resources.relaxation import Relaxation
from movcsp.scheduling.resources.tactics import ResourceTactics
from movcsp.scheduling.resources.unary_resources import with_unary_resources
from movcsp.scheduling.resources.workload_bound import workload_bound

_DEFAULT_TACTICS = ResourceTactics()
_FIRST_SECONDS = 1.5  # for the relaxation
_GROWTH = 4
_MOSTLY = 0.9  # the share of the relaxation's points that must fit for it to keep most of the time


def solve_with_resources(network: Network, run: Run, tactics: ResourceTactics = _DEFAULT_TACTICS) -> Outcome:
    """The front of a network with resources or no-overlaps, or what is found and proved of it when it is halted."""
    region = BoundedRegion(network, run)
    project = flat_project(network)
    relaxation = Relaxation(network, project, region, tactics)
    seconds = _FIRST_SECONDS
    if tactics.relaxation:
        relaxation.advance(seconds)
    portfolio = None
    while not region.is_over:
        is_relaxation_open = tactics.relaxation and not relaxation.is_solved
        if portfolio is None:
            if run.all_solutions and relaxation.is_solved and relaxation.fitting_share == 1:
                relaxation.list_ties()
            staffed = with_unary_resources(network)
            if tactics.workloads:
                region.raise_bounds(workload_bound(flat_project(staffed))[None, : network.objective_count])
            portfolio = Portfolio(staffed, region, relaxation.solutions, tactics)
        if not is_relaxation_open:
            portfolio.advance()
            break
        portfolio.advance(seconds / _GROWTH if relaxation.fitting_share >= _MOSTLY else seconds * _GROWTH**2)
        seconds *= _GROWTH
        if not region.is_over:
            relaxation.advance(seconds)
    return region.outcome(", ".join(filter(None, [relaxation.method, *(portfolio.used if portfolio else ())])))
