"""Linear sums: the terms add up to at most a limit. A reason is worked out only when a conflict asks for it.

A term, and all negative terms together, stay within ±2**61. Totals are capped, which can only weaken a reason's lift.
"""

from movcsp.learning.core.state import NONE, ONE, ROOT, SUM, ZERO_VIEW, State
from movcsp.learning.core.trail import entry_of, list_literal, lower_before, tighten
from movcsp.runtime.jit import helper, inlined

_CAP = 2**62


@inlined
def true_rungs_end(state: State, first_rung: int, end_rung: int) -> int:
    """The first rung of a ladder that is not true. Each rung implies those below it."""
    rung = first_rung
    while rung < end_rung and state.lower[state.rungs[rung].subject] >= state.rungs[rung].bound:
        rung += 1
    return rung


@inlined
def propagate_sum(state: State, index: int) -> bool:
    """Keep each term within what the least values of the others leave."""
    lower, record = state.lower, state.sums[index]
    state.registers[0].steps += 3 * (record.end_term - record.first_term)
    total = 0
    for position in range(record.first_term, record.end_term):
        term = state.terms[position]
        rung = true_rungs_end(state, term.first_rung, term.end_rung)
        term.value = state.rungs[rung - 1].value if rung > term.first_rung else term.coefficient * lower[term.subject]
        total = min(total + term.value, _CAP)
    slack = record.limit - total
    if slack < 0:
        return tighten(state, ZERO_VIEW, ONE, SUM, index, NONE)
    for position in range(record.first_term, record.end_term):
        term = state.terms[position]
        if term.coefficient:
            view, too_much = term.subject, lower[term.subject] + slack // term.coefficient + 1
        else:
            rung = term.end_rung
            while rung > term.first_rung and state.rungs[rung - 1].value - term.value > slack:
                rung -= 1
            if rung == term.end_rung:
                continue
            view, too_much = state.rungs[rung].subject, state.rungs[rung].bound
        if lower[view ^ 1] + too_much <= 0 and not tighten(state, view ^ 1, 1 - too_much, SUM, index, position):
            return False
    return True


@helper
def explain_sum(state: State, position: int, needed: int) -> None:
    """List why an entry's view is at least `needed`, with the other terms as low as will still break the limit."""
    entry = state.trail[position]
    record = state.sums[entry.reason]
    state.registers[0].steps += 6 * (record.end_term - record.first_term)
    total = 0
    for index in range(record.first_term, record.end_term):
        term = state.terms[index]
        is_own = index == entry.detail
        if term.coefficient:
            term.value = 1 - needed if is_own else lower_before(state, term.subject, position)
            total = min(total + term.coefficient * term.value, _CAP)
            continue
        term.value = NONE  # here the highest true rung
        for number in range(term.first_rung, term.end_rung):
            rung = state.rungs[number]
            if is_own:
                if rung.subject == entry.subject ^ 1 and rung.bound <= 1 - needed:
                    term.value = number
            elif lower_before(state, rung.subject, position) >= rung.bound:
                term.value = number
            else:
                break
        if term.value != NONE:
            total = min(total + state.rungs[term.value].value, _CAP)
    excess = total - record.limit - 1
    for index in range(record.first_term, record.end_term):
        term = state.terms[index]
        if index == entry.detail:
            continue
        if term.coefficient:
            if entry_of(state, term.subject, term.value) != NONE:
                spare = min(excess // term.coefficient, term.value - lower_before(state, term.subject, ROOT))
                excess -= spare * term.coefficient
                list_literal(state, term.subject, term.value - spare)
            continue
        for number in range(term.value, term.first_rung - 1, -1):
            rung = state.rungs[number]
            if entry_of(state, rung.subject, rung.bound) == NONE:
                break
            step = rung.value - (state.rungs[number - 1].value if number > term.first_rung else 0)
            if step > excess:
                list_literal(state, rung.subject, rung.bound)
                break
            excess -= step
