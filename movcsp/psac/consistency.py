"""Enforces a level of consistency, by working off what is pending for each variable until nothing is."""

from movcsp.arrays import Ints
from movcsp.psac.domains import arcs_of, open_options
from movcsp.psac.pruning import is_pruned
from movcsp.psac.revisions import (
    DIRECTIONAL,
    EXISTENTIAL,
    EXISTENTIAL_NEARBY,
    FORWARD,
    NARROW_STARTS,
    PROJECT_UNARY,
    PRUNE,
    SIMPLE,
    TIME_TABLE,
    WINDOW_MOVED,
    notify,
)
from movcsp.psac.state import ZERO, NetworkState
from movcsp.psac.supports import (
    find_existential_support,
    find_full_supports,
    find_pareto_support,
    find_simple_supports,
    prune_variable,
)
from movcsp.psac.time_tabling import time_table
from movcsp.psac.time_windows import narrow_starts
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import inlined, spliced

P_NC = PROJECT_UNARY | PRUNE  # Definition 16
P_AC = P_NC | SIMPLE  # Definition 18
P_DAC = P_NC | DIRECTIONAL  # Definition 20
P_FDAC = P_AC | P_DAC  # Definition 21
P_EAC = P_NC | EXISTENTIAL | EXISTENTIAL_NEARBY  # Definition 22
P_EDAC = P_FDAC | P_EAC
LEVELS = {"nc": P_NC, "ac": P_AC, "dac": P_DAC, "fdac": P_FDAC, "eac": P_EAC, "edac": P_EDAC}

CONSISTENT, FAILED, STOPPED = range(3)


def begin(state: NetworkState, level: str, *, searching: bool) -> None:
    """Choose the level, and make all of its revisions pending.

    The search adds what assigning a variable means at any level: its tables and links come to bear on its neighbours.
    """
    revisions = LEVELS[level] | (TIME_TABLE if len(state.uses) else 0)
    if searching:
        revisions |= (0 if revisions & SIMPLE else FORWARD) | (
            WINDOW_MOVED | NARROW_STARTS if state.variables["is_timed"].any() else 0
        )
    state.registers["revisions"] = state.registers["pending"] = state.variables["pending"] = revisions


@spliced
def enforce(state: NetworkState, signal: Ints) -> int:
    """Sweep over the variables, each time with the most urgent revision that is pending."""
    registers, count = state.registers[0], len(state.variables)
    was_backward = False
    while registers.pending:
        revision = registers.pending & -registers.pending
        registers.pending &= ~revision
        if revision == TIME_TABLE:  # for all variables at once, so their own bits mean nothing
            if halted(signal):
                return STOPPED
            if not time_table(state):
                return FAILED
            continue
        is_for_all = revision == PRUNE and registers.bound_rose
        if revision == PRUNE:
            registers.bound_rose = False
            if is_pruned(state, ZERO):
                return FAILED
        # Costs flow from the last variable to the first, and windows forth and back along the links.
        is_backward = revision == DIRECTIONAL or not was_backward
        was_backward ^= revision == NARROW_STARTS
        for turn in range(count):
            x = state.sequence[count - 1 - turn if is_backward else turn]
            if is_for_all or state.variables[x].pending & revision:
                state.variables[x].pending &= ~revision
                if halted(signal) or registers.overflowed:
                    return STOPPED
                if not _perform(state, revision, x):
                    return FAILED
    return STOPPED if registers.overflowed else CONSISTENT


@spliced
def _perform(state: NetworkState, revision: int, x: int) -> bool:
    """Carry out one revision on x, and return whether x has a value left."""
    if revision == PROJECT_UNARY:
        find_pareto_support(state, x)
    elif revision == PRUNE:
        prune_variable(state, x)
    elif revision == EXISTENTIAL:
        find_existential_support(state, x)
    elif revision == EXISTENTIAL_NEARBY:
        notify(state, x, EXISTENTIAL)
        for index in arcs_of(state, x):
            notify(state, state.arcs[index].y, EXISTENTIAL)
    elif revision & (WINDOW_MOVED | NARROW_STARTS):
        if revision == NARROW_STARTS and state.variables[x].is_timed:
            narrow_starts(state, x)
        if revision == WINDOW_MOVED or state.variables[x].pending & WINDOW_MOVED:
            _pass_on_window(state, x)
    elif revision != FORWARD or open_options(state, x) == 1:
        _support_neighbours(state, revision, x)
    return open_options(state, x) > 0


@inlined
def _pass_on_window(state: NetworkState, x: int) -> None:
    state.variables[x].pending &= ~WINDOW_MOVED
    for index in arcs_of(state, x):
        if state.arcs[index].has_timing:
            notify(state, state.arcs[index].y, NARROW_STARTS)


@spliced
def _support_neighbours(state: NetworkState, revision: int, y: int) -> None:
    """Renew the supports that y gives to its neighbours. A full support is a simple one too."""
    for index in arcs_of(state, y):
        arc = state.arcs[state.arcs[index].reverse]
        if state.variables[arc.x].rank < state.variables[y].rank and state.registers[0].revisions & DIRECTIONAL:
            if revision == DIRECTIONAL:
                find_full_supports(state, arc)
        elif revision == SIMPLE or (revision == FORWARD and arc.has_table):
            find_simple_supports(state, arc)
