"""The search's variable and value ordering."""

from movcsp.general.bounds.soft_arc_consistency import p_project
from movcsp.general.presolve.cliques import AT_LEAST_ONE
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.state import NodeState, bound
from movcsp.runtime.jit import inlined, spliced
from movcsp.runtime.simd import Lanes, lane, least_lane, load

TIGHTEST = -1  # as a guide: the weighted sum whose lower bound is closest to the ceiling
LONG_DIVE = 128  # variables, above which a dive saves on propagation

# A variable scores 1 for each free neighbour, this for each failure, and this over (live values)² for each clause.
_FAILURE = 0.05
_CLAUSE = 50.0


@inlined
def choose(graph: ConstraintGraph, state: NodeState, ceiling: Lanes, guide: int) -> int:
    """The value to branch on: the most constrained variable's cheapest, in the weighted sum numbered `guide`."""
    if guide != TIGHTEST and graph.has_sweeps and len(state.free) > LONG_DIVE:
        x = state.free[0]  # a long dive seldom sweeps, and a backward sweep informs the first variables best
    else:
        x = _most_constrained(graph, state)
    if guide == TIGHTEST:
        guide = least_lane(ceiling - bound(state))
    for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
        if graph.edges[index].is_swept and not state.is_fixed[graph.edges[index].other]:
            p_project(graph, state, x, index)
    cheapest = state.domain[graph.first[x]]
    for value in state.domain[graph.first[x] : state.stop[x]]:
        if lane(load(state.rows, value), guide) < lane(load(state.rows, cheapest), guide):
            cheapest = value
    return cheapest


@spliced
def _most_constrained(graph: ConstraintGraph, state: NodeState) -> int:
    """The free variable with the highest score for each of its live values."""
    free, scores = state.free[: state.counts[0].free], state.scores
    for x in free:
        scores[x] = graph.priority[x] + state.degree[x] + _FAILURE * state.failures[x]
    for clique in state.cliques[: state.counts[0].cliques]:
        if graph.kinds[clique] == AT_LEAST_ONE:
            members = graph.members[graph.clique_first[clique] : graph.clique_first[clique + 1]]
            left = 0
            for value in members:
                left += state.alive[value]
            for value in members:
                scores[graph.owner[value]] += state.alive[value] * _CLAUSE / (left * left + 1)
    chosen, best = free[0], 0.0
    for x in free:
        score = scores[x] / (state.stop[x] - graph.first[x])
        if score > best:
            chosen, best = x, score
    return chosen
