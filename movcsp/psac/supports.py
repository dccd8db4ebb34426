"""The steps of Algorithms 2 and 3. Each gives one variable, or one arc, the supports that a level asks for."""

from movcsp.arrays import Ints
from movcsp.psac.binary_functions import BINARY, FULL, SURPLUS, lower_cost_vectors
from movcsp.psac.domains import arcs_of, is_top_at, options_of, remove, values_of
from movcsp.psac.operations import p_extend, p_project, p_project_unary
from movcsp.psac.pruning import is_pruned
from movcsp.psac.revisions import SIMPLE
from movcsp.psac.state import MARK, SCRATCH, TOP, NetworkState, Record
from movcsp.runtime.jit import helper, inlined, spliced


@helper
def find_pareto_support(state: NetworkState, x: int) -> None:
    """Definition 15, for P-NC*: move the LCV of Φx to Φ∅. That of an empty domain is ⊤."""
    if _unary_lcv(state, x, state.store):
        p_project_unary(state, x)


@helper
def prune_variable(state: NetworkState, x: int) -> None:
    """PruneVar, for P-NC*: remove each value u for which Φ∅ ⊕ Φx(u) is ⊤ or dominated."""
    store = state.store
    for j in range(len(state.top)):
        store[SCRATCH, j] = 0
    for option in options_of(state, x):
        for u in values_of(store, option):
            if not is_top_at(store, u):
                for j in range(len(state.top)):
                    store[SCRATCH, j] = max(store[SCRATCH, j], store[u, j])
    if not is_pruned(state, SCRATCH):  # if the UCV survives, so does every value
        return
    for option in options_of(state, x):
        for u in values_of(store, option):
            if not is_top_at(store, u) and is_pruned(state, u):
                remove(state, x, option, u)


@helper
def find_simple_supports(state: NetworkState, arc: Record) -> None:
    """Definition 17, for P-AC*: project onto each u the LCV of Φxy(u, v) over v."""
    lower_cost_vectors(state, arc, BINARY)
    _project_amounts(state, arc)


@helper
def find_full_supports(state: NetworkState, arc: Record) -> None:
    """Definition 19, for P-DAC*: project onto each u the LCV P[u] of Φxy(u, v) ⊕ Φy(v) over v.

    First each v extends what that takes: in each component, the most by which any P[u] exceeds Φxy(u, v).
    """
    lower_cost_vectors(state, arc, FULL)
    if not _has_amounts(state, arc.x):
        return
    back = state.arcs[arc.reverse]
    lower_cost_vectors(state, back, SURPLUS)
    for option in options_of(state, arc.y):
        for v in values_of(state.store, option):
            for j in range(len(state.top)):
                state.amounts[v, j] = max(-state.amounts[v, j], 0)
            if _has_amount(state, v):
                p_extend(state, back, v)
    _project_amounts(state, arc)
    if state.registers[0].revisions & SIMPLE:  # a simple support of v may have become ⊤ through another component
        find_simple_supports(state, back)


@spliced
def find_existential_support(state: NetworkState, x: int) -> None:
    """Definition 22, for P-EAC*: find full supports in all of x's neighbours, if that raises Φ∅."""
    for option in options_of(state, x):
        for u in values_of(state.store, option):
            for j in range(len(state.top)):
                state.totals[u, j] = state.store[u, j]
    for index in arcs_of(state, x):
        lower_cost_vectors(state, state.arcs[index], FULL)
        _add_amounts_to_totals(state, x)
    if _unary_lcv(state, x, state.totals):
        for index in arcs_of(state, x):
            find_full_supports(state, state.arcs[index])
        find_pareto_support(state, x)


@inlined
def _unary_lcv(state: NetworkState, x: int, costs: Ints) -> bool:
    """Put the LCV of the costs of x's values in the row SCRATCH, and say whether it is above ⊥."""
    is_positive = False
    for j in range(len(state.top)):
        least = state.top[j]
        for option in options_of(state, x):
            for u in values_of(state.store, option):
                if not is_top_at(costs, u):
                    least = min(least, costs[u, j])
        state.store[SCRATCH, j] = least
        is_positive |= least > 0
    return is_positive


@inlined
def _add_amounts_to_totals(state: NetworkState, x: int) -> None:
    for option in options_of(state, x):
        for u in values_of(state.store, option):
            for j in range(len(state.top)):
                if not is_top_at(state.totals, u):
                    state.totals[u, j] += state.amounts[u, j]
                    if state.totals[u, j] >= state.top[j]:
                        state.totals[u, MARK] = TOP


@inlined
def _has_amount(state: NetworkState, u: int) -> bool:
    bits = 0
    for j in range(len(state.top)):
        bits |= state.amounts[u, j]
    return bits != 0 and not is_top_at(state.store, u)


@inlined
def _has_amounts(state: NetworkState, x: int) -> bool:
    for option in options_of(state, x):
        for u in values_of(state.store, option):
            if _has_amount(state, u):
                return True
    return False


@inlined
def _project_amounts(state: NetworkState, arc: Record) -> None:
    for option in options_of(state, arc.x):
        for u in values_of(state.store, option):
            if _has_amount(state, u):
                p_project(state, arc, option, u)
