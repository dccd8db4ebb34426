"""Reads and narrows domains. Each option of a variable has a window of values, one for each of its starts."""

from movcsp.arrays import Ints
from movcsp.psac.revisions import DOMAIN_SHRANK, notify
from movcsp.psac.state import FIRST, LAST, MARK, TOP, WINDOWS, NetworkState
from movcsp.psac.trail import save
from movcsp.runtime.jit import helper, inlined


@inlined
def options_of(state: NetworkState, x: int) -> range:
    return range(state.variables[x].first_option, state.variables[x].end_option)


@inlined
def arcs_of(state: NetworkState, x: int) -> range:
    return range(state.variables[x].first_arc, state.variables[x].end_arc)


@inlined
def window(store: Ints, option: int) -> tuple[int, int]:
    """The first and last value of an option. Some between them may be ⊤; an option that is gone has them crossed."""
    return store[WINDOWS + option, FIRST], store[WINDOWS + option, LAST]


@inlined
def first_value(store: Ints, option: int) -> int:
    return store[WINDOWS + option, FIRST]


@inlined
def is_top_at(costs: Ints, row: int) -> bool:
    """Whether a row is marked as ⊤: a value that was removed, or a forbidden pair of options."""
    return costs[row, MARK] == TOP


@inlined
def values_of(store: Ints, option: int) -> range:
    return range(store[WINDOWS + option, FIRST], store[WINDOWS + option, LAST] + 1)


@inlined
def is_open(store: Ints, option: int) -> bool:
    return store[WINDOWS + option, FIRST] <= store[WINDOWS + option, LAST]


@inlined
def open_options(state: NetworkState, x: int) -> int:
    count = 0
    for option in options_of(state, x):
        count += is_open(state.store, option)
    return count


@helper
def narrow(state: NetworkState, x: int, option: int, first: int, last: int) -> None:
    """Keep only the option's values from `first` to `last`, which lie within its window."""
    while first <= last and is_top_at(state.store, first):
        first += 1
    while first <= last and is_top_at(state.store, last):
        last -= 1
    save(state, WINDOWS + option)
    state.store[WINDOWS + option, FIRST], state.store[WINDOWS + option, LAST] = first, last
    notify(state, x, DOMAIN_SHRANK)


@helper
def remove(state: NetworkState, x: int, option: int, u: int) -> None:
    """Take the value u, of this option, out of x's domain."""
    save(state, u)
    state.store[u, MARK] = TOP
    first, last = window(state.store, option)
    narrow(state, x, option, first, last)
