"""The steps of Algorithms 2 and 3. Each gives one variable, or one arc, the supports that a level asks for."""

from movcsp.network import Ints
from movcsp.psac.archive import is_hopeless
from movcsp.psac.binary_functions import BINARY, FULL, SURPLUS, lower_cost_vectors
from movcsp.psac.operations import p_extend, p_project, p_project_unary
from movcsp.psac.state import (
    SIMPLE,
    SPARE,
    TOP,
    Record,
    State,
    arcs_of,
    options_of,
    remove,
    values_of,
)
from movcsp.runtime.jit import helper, inlined, spliced


@helper
def find_pareto_support(s: State, x: int) -> None:
    """Definition 15, for P-NC*: move the LCV of Φx to Φ∅. That of an empty domain is ⊤."""
    if _unary_lcv(s, x, s.cells):
        p_project_unary(s, x)


@helper
def prune_variable(s: State, x: int) -> None:
    """PruneVar, for P-NC*: remove each value u for which Φ∅ ⊕ Φx(u) is ⊤ or dominated."""
    cells = s.cells
    for j in range(len(s.top)):
        cells[SPARE, j] = 0
    for option in options_of(s, x):
        for u in values_of(cells, option):
            if cells[u, 0] != TOP:
                for j in range(len(s.top)):
                    cells[SPARE, j] = max(cells[SPARE, j], cells[u, j])
    if not is_hopeless(s, SPARE):  # if the UCV survives, so does every value
        return
    for option in options_of(s, x):
        for u in values_of(cells, option):
            if cells[u, 0] != TOP and is_hopeless(s, u):
                remove(s, x, option, u)


@helper
def find_simple_supports(s: State, arc: Record) -> None:
    """Definition 17, for P-AC*: project onto each u the LCV of Φxy(u, v) over v."""
    lower_cost_vectors(s, arc, BINARY)
    _project_amounts(s, arc)


@helper
def find_full_supports(s: State, arc: Record) -> None:
    """Definition 19, for P-DAC*: project onto each u the LCV P[u] of Φxy(u, v) ⊕ Φy(v) over v.

    First each v extends what that takes: in each component, the most by which any P[u] exceeds Φxy(u, v).
    """
    lower_cost_vectors(s, arc, FULL)
    if not _has_amounts(s, arc.x):
        return
    back = s.arcs[arc.reverse]
    lower_cost_vectors(s, back, SURPLUS)
    for option in options_of(s, arc.y):
        for v in values_of(s.cells, option):
            for j in range(len(s.top)):
                s.amounts[v, j] = max(-s.amounts[v, j], 0)
            if _has_amount(s, v):
                p_extend(s, back, v)
    _project_amounts(s, arc)
    if s.registers[0].tasks & SIMPLE:  # a simple support of v may have become ⊤ through another component
        find_simple_supports(s, back)


@spliced
def find_existential_support(s: State, x: int) -> None:
    """Definition 22, for P-EAC*: find full supports in all of x's neighbours, if that raises Φ∅."""
    for option in options_of(s, x):
        for u in values_of(s.cells, option):
            for j in range(len(s.top)):
                s.totals[u, j] = s.cells[u, j]
    for index in arcs_of(s, x):
        lower_cost_vectors(s, s.arcs[index], FULL)
        _add_amounts_to_totals(s, x)
    if _unary_lcv(s, x, s.totals):
        for index in arcs_of(s, x):
            find_full_supports(s, s.arcs[index])
        find_pareto_support(s, x)


@inlined
def _unary_lcv(s: State, x: int, costs: Ints) -> bool:
    """Put the LCV of the costs of x's values in the cell SPARE, and say whether it is above ⊥."""
    is_positive = False
    for j in range(len(s.top)):
        least = s.top[j]
        for option in options_of(s, x):
            for u in values_of(s.cells, option):
                if costs[u, 0] != TOP:
                    least = min(least, costs[u, j])
        s.cells[SPARE, j] = least
        is_positive |= least > 0
    return is_positive


@inlined
def _add_amounts_to_totals(s: State, x: int) -> None:
    for option in options_of(s, x):
        for u in values_of(s.cells, option):
            for j in range(len(s.top)):
                if s.totals[u, 0] != TOP:
                    s.totals[u, j] += s.amounts[u, j]
                    if s.totals[u, j] >= s.top[j]:
                        s.totals[u, 0] = TOP


@inlined
def _has_amount(s: State, u: int) -> bool:
    bits = 0
    for j in range(len(s.top)):
        bits |= s.amounts[u, j]
    return bits != 0 and s.cells[u, 0] != TOP


@inlined
def _has_amounts(s: State, x: int) -> bool:
    for option in options_of(s, x):
        for u in values_of(s.cells, option):
            if _has_amount(s, u):
                return True
    return False


@inlined
def _project_amounts(s: State, arc: Record) -> None:
    for option in options_of(s, arc.x):
        for u in values_of(s.cells, option):
            if _has_amount(s, u):
                p_project(s, arc, option, u)
