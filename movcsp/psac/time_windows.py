"""Narrows the windows of starts during the search, which branches on options and never on a start."""

from movcsp.psac.binary_functions import allowed_delays, table_row
from movcsp.psac.state import TOP, UNBOUNDED, Record, State, arcs_of, is_open, narrow, options_of, window
from movcsp.runtime.jit import helper, inlined


@helper
def retime(s: State, x: int) -> None:
    """Keep the starts of x that its neighbours' windows allow, and that an earliest schedule can need.

    Starting later than anything forces never costs less, so such starts go as well.
    """
    for a in options_of(s, x):
        if not is_open(s.cells, a):
            continue
        first, last = _starts(s, a)
        earliest, latest, forced = first, last, s.variables[x].earliest
        for index in arcs_of(s, x):
            if s.arcs[index].has_timing:
                earliest, latest, pushed_to = _reach(s, s.arcs[index], a, earliest, latest)
                forced = max(forced, pushed_to)
        latest = min(latest, forced)
        if earliest != first or latest != last:
            narrow(s, x, a, s.options[a].origin + earliest, s.options[a].origin + latest)


@inlined
def _starts(s: State, option: int) -> tuple[int, int]:
    first, last = window(s.cells, option)
    return first - s.options[option].origin, last - s.options[option].origin


@inlined
def _reach(s: State, arc: Record, a: int, earliest: int, latest: int) -> tuple[int, int, int]:
    """Of these starts of option a, the first and last that y allows; and the latest start that y can force on it."""
    back, duration = s.arcs[arc.reverse], s.options[a].duration
    first, last, pushed_to = UNBOUNDED, -UNBOUNDED, -UNBOUNDED
    for b in options_of(s, arc.y):
        if not is_open(s.cells, b) or s.given[table_row(arc, a, b), 0] == TOP:
            continue
        (y_first, y_last), y_duration = _starts(s, b), s.options[b].duration
        for part in range(1 + arc.has_no_overlap):
            least, most = allowed_delays(s.cells, arc, back, duration, y_duration, part)
            begin, end = max(earliest, y_first - most), min(latest, y_last - least)
            if least <= most and begin <= end:
                first, last, pushed_to = min(first, begin), max(last, end), max(pushed_to, y_last - most)
    return first, last, pushed_to
