"""Enforces a level of consistency, by working off what is pending for each variable until nothing is."""

from movcsp.network import Ints
from movcsp.psac.archive import is_hopeless
from movcsp.psac.state import (
    DIRECTIONAL,
    EXISTENTIAL,
    EXISTENTIAL_NEARBY,
    FORWARD,
    PROJECT_UNARY,
    PRUNE,
    RETIME,
    SIMPLE,
    WINDOW_MOVED,
    ZERO,
    State,
    arcs_of,
    notify,
    open_options,
)
from movcsp.psac.supports import (
    find_existential_support,
    find_full_supports,
    find_pareto_support,
    find_simple_supports,
    prune_variable,
)
from movcsp.psac.time_windows import retime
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


def begin(s: State, level: str, *, searching: bool) -> None:
    """Choose the level, and make all of its tasks pending.

    The search adds what assigning a variable means at any level: its tables and links come to bear on its neighbours.
    """
    tasks = LEVELS[level]
    if searching:
        tasks |= (0 if tasks & SIMPLE else FORWARD) | (WINDOW_MOVED | RETIME if s.variables["is_timed"].any() else 0)
    s.registers["tasks"] = s.registers["pending"] = s.variables["pending"] = tasks


@spliced
def enforce(s: State, signal: Ints) -> int:
    """Sweep over the variables, each time with the most urgent task that is pending."""
    registers, count = s.registers[0], len(s.variables)
    was_backward = False
    while registers.pending:
        task = registers.pending & -registers.pending
        registers.pending &= ~task
        is_for_all = task == PRUNE and registers.bound_rose
        if task == PRUNE:
            registers.bound_rose = False
            if is_hopeless(s, ZERO):
                return FAILED
        # Costs flow from the last variable to the first, and windows forth and back along the links.
        is_backward = task == DIRECTIONAL or not was_backward
        was_backward ^= task == RETIME
        for turn in range(count):
            x = s.sequence[count - 1 - turn if is_backward else turn]
            if is_for_all or s.variables[x].pending & task:
                s.variables[x].pending &= ~task
                if halted(signal) or registers.overflowed:
                    return STOPPED
                if not _perform(s, task, x):
                    return FAILED
    return STOPPED if registers.overflowed else CONSISTENT


@spliced
def _perform(s: State, task: int, x: int) -> bool:
    """Returns whether x has a value left."""
    if task == PROJECT_UNARY:
        find_pareto_support(s, x)
    elif task == PRUNE:
        prune_variable(s, x)
    elif task == EXISTENTIAL:
        find_existential_support(s, x)
    elif task == EXISTENTIAL_NEARBY:
        notify(s, x, EXISTENTIAL)
        for index in arcs_of(s, x):
            notify(s, s.arcs[index].y, EXISTENTIAL)
    elif task & (WINDOW_MOVED | RETIME):
        if task == RETIME and s.variables[x].is_timed:
            retime(s, x)
        if task == WINDOW_MOVED or s.variables[x].pending & WINDOW_MOVED:
            _pass_on_window(s, x)
    elif task != FORWARD or open_options(s, x) == 1:
        _support_neighbours(s, task, x)
    return open_options(s, x) > 0


@inlined
def _pass_on_window(s: State, x: int) -> None:
    s.variables[x].pending &= ~WINDOW_MOVED
    for index in arcs_of(s, x):
        if s.arcs[index].has_timing:
            notify(s, s.arcs[index].y, RETIME)


@spliced
def _support_neighbours(s: State, task: int, y: int) -> None:
    """Renew the supports that y gives to its neighbours. A full support is a simple one too."""
    for index in arcs_of(s, y):
        arc = s.arcs[s.arcs[index].reverse]
        if s.variables[arc.x].rank < s.variables[y].rank and s.registers[0].tasks & DIRECTIONAL:
            if task == DIRECTIONAL:
                find_full_supports(s, arc)
        elif task == SIMPLE or (task == FORWARD and arc.has_table):
            find_simple_supports(s, arc)
