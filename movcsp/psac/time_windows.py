"""Narrows the windows of starts during the search, which branches on a start only to resolve an overload."""

from movcsp.psac.binary_functions import allowed_delays, table_row
from movcsp.psac.domains import arcs_of, is_open, is_top_at, narrow, options_of, window
from movcsp.psac.state import UNBOUNDED, NetworkState, Record
from movcsp.runtime.jit import helper, inlined


@helper
def narrow_starts(state: NetworkState, x: int) -> None:
    """Keep the starts of x that its neighbours' windows allow, and that an earliest schedule can need.

    Starting later than anything forces never costs less, so such starts go as well, unless x uses a resource.
    """
    for a in options_of(state, x):
        if not is_open(state.store, a):
            continue
        first, last = _starts(state, a)
        earliest, latest, forced = first, last, state.variables[x].unforced
        for index in arcs_of(state, x):
            if state.arcs[index].has_timing:
                earliest, latest, pushed_to = _allowed_starts(state, state.arcs[index], a, earliest, latest)
                forced = max(forced, pushed_to)
        latest = min(latest, forced)
        if earliest != first or latest != last:
            narrow(state, x, a, state.options[a].origin + earliest, state.options[a].origin + latest)


@inlined
def _starts(state: NetworkState, option: int) -> tuple[int, int]:
    first, last = window(state.store, option)
    return first - state.options[option].origin, last - state.options[option].origin


@inlined
def _allowed_starts(state: NetworkState, arc: Record, a: int, earliest: int, latest: int) -> tuple[int, int, int]:
    """Of these starts of option a, the first and last that y allows; and the latest start that y can force on it."""
    first, last, pushed_to = UNBOUNDED, -UNBOUNDED, -UNBOUNDED
    for b in options_of(state, arc.y):
        if not is_open(state.store, b) or is_top_at(state.given, table_row(arc, a, b)):
            continue
        y_first, y_last = _starts(state, b)
        for side in range(1 + arc.has_no_overlap):
            least, most = allowed_delays(state, arc, a, b, side)
            begin, end = max(earliest, y_first - most), min(latest, y_last - least)
            if least <= most and begin <= end:
                first, last, pushed_to = min(first, begin), max(last, end), max(pushed_to, y_last - most)
    return first, last, pushed_to
