"""The loop of the branch and bound. It keeps its own stack, so it can pause, and go on in a later call."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.psac.binary_functions import table_row
from movcsp.psac.branching import NOTHING, choose_option, choose_overlap, choose_variable, chosen_option, earliest_start
from movcsp.psac.consistency import CONSISTENT, STOPPED, enforce
from movcsp.psac.domains import first_value, is_open, is_top_at, narrow, open_options, options_of, window
from movcsp.psac.pruning import NO_GROUP, add_solution, is_dominated
from movcsp.psac.revisions import DOMAIN_SHRANK, PRUNE, notify
from movcsp.psac.state import LOWER_BOUND, MARK, SCRATCH, TIE_GROUP, ZERO, NetworkState, Record, Records
from movcsp.psac.time_tabling import choose_delay
from movcsp.psac.trail import save, undo
from movcsp.runtime.jit import helper, inlined, kernel

PAUSED, HALTED, FINISHED = range(3)

# A choice is an option of x, or with x NOTHING an arc whose x goes first. `share` is that of the branch still to come.
# Unless `last` is NOTHING, x has that option already, and the decision is to take none of its values after `last`.
DECISION = np.dtype([*((name, np.int64) for name in ("mark", "x", "choice", "last")), ("share", np.float64)])
# `share` is the present node's estimated share of the tree, and `done` that of the closed nodes.
POSITION = np.dtype([("depth", np.int64), ("nodes", np.int64), ("found", np.int64), ("share", float), ("done", float)])


class SearchTree(NamedTuple):
    decisions: Records
    position: Records  # one record
    open_bound: Ints  # Φ∅ where the oldest open decision was taken, which bounds all that is left
    conflicts: Ints  # for each variable: its neighbours, and the times that deciding on it failed at once
    weights: Floats  # of the components, so that the largest cost of each counts as 1
    costs: Ints  # the solutions found since the last pause
    options: Ints
    starts: Ints


@kernel
def explore(state: NetworkState, tree: SearchTree, nodes: int, signal: Ints) -> int:
    """Visit up to this many nodes. It pauses sooner if the trail or the list of solutions may run out of rows."""
    position, registers = tree.position[0], state.registers[0]
    decided = NOTHING
    for _ in range(nodes):
        if position.found == len(tree.costs) or registers.trail_top + 2 * len(state.store) > len(state.trail):
            break
        position.nodes += 1
        result = enforce(state, signal)
        if result == STOPPED:
            return HALTED
        if result == CONSISTENT:
            if _descend(state, tree):
                decided = tree.decisions[position.depth - 1].x
                continue
            _record_solution(state, tree)
        elif decided != NOTHING:
            tree.conflicts[decided] += 1
        position.done += position.share
        if position.depth == 0:
            return FINISHED
        decided = _backtrack(state, tree)
    return PAUSED


@helper
def _descend(state: NetworkState, tree: SearchTree) -> bool:
    """Take a decision, unless the node is a leaf."""
    position, registers = tree.position[0], state.registers[0]
    x = choose_variable(state, tree.conflicts, tree.weights)
    if state.store[TIE_GROUP, MARK] == NO_GROUP and (x == NOTHING or state.variables[x].hidden):
        save(state, TIE_GROUP)
        state.store[TIE_GROUP, MARK] = position.nodes
    choice = choose_overlap(state) if x == NOTHING else choose_option(state, x, tree.weights)
    last, branches = NOTHING, 2 if x == NOTHING else open_options(state, x)
    if choice == NOTHING:
        x, moment = choose_delay(state)
        if x == NOTHING:
            return False
        choice = chosen_option(state, x)
        last = state.options[choice].origin + moment
    if position.depth == 0:
        registers.trail_top = 0
        for j in range(len(tree.open_bound)):
            tree.open_bound[j] = state.store[LOWER_BOUND, j]
    share = position.share / branches
    decision = tree.decisions[position.depth]
    decision.mark, decision.x, decision.choice, decision.share = registers.trail_top, x, choice, position.share - share
    decision.last = last
    position.depth += 1
    position.share = share
    registers.epoch += 1
    _apply(state, decision, True)
    return True


@inlined
def _backtrack(state: NetworkState, tree: SearchTree) -> int:
    """Turn the newest decision into its opposite, and return its variable."""
    position, registers = tree.position[0], state.registers[0]
    position.depth -= 1
    decision = tree.decisions[position.depth]
    position.share = decision.share
    undo(state, decision.mark)
    _apply(state, decision, False)
    registers.bound_rose = True  # in effect, since new solutions may dominate more
    registers.pending |= PRUNE
    return decision.x


@helper
def _apply(state: NetworkState, decision: Record, holds: bool) -> None:
    """Impose a decision, or with `holds` false its opposite."""
    if decision.x == NOTHING:
        arc = state.arcs[decision.choice if holds else state.arcs[decision.choice].reverse]
        save(state, arc.order)
        state.store[arc.order, MARK] = True
        notify(state, arc.x, DOMAIN_SHRANK)
        notify(state, arc.y, DOMAIN_SHRANK)
        return
    if decision.last != NOTHING:
        first, last = window(state.store, decision.choice)
        first, last = (first, decision.last) if holds else (decision.last + 1, last)
        narrow(state, decision.x, decision.choice, first, last)
        return
    for option in options_of(state, decision.x):
        if is_open(state.store, option) and (option == decision.choice) != holds:
            narrow(state, decision.x, option, 1, 0)  # an empty window


@helper
def _record_solution(state: NetworkState, tree: SearchTree) -> None:
    """At a leaf the earliest starts keep every link and capacity, and cost least by the given functions."""
    position = tree.position[0]
    for j in range(len(state.top)):
        state.store[SCRATCH, j] = state.given[LOWER_BOUND, j]
    for x in range(len(state.variables)):
        option = chosen_option(state, x)
        tree.options[position.found, x] = option - state.variables[x].first_option
        tree.starts[position.found, x] = earliest_start(state, option)
        if not _add_given(state, first_value(state.store, option)):
            return
    for index in range(len(state.arcs)):
        arc = state.arcs[index]
        row = table_row(arc, chosen_option(state, arc.x), chosen_option(state, arc.y))
        if arc.x < arc.y and not _add_given(state, row):
            return
    if not is_dominated(state, ZERO, SCRATCH):
        add_solution(state, SCRATCH)
        for j in range(tree.costs.shape[1]):
            tree.costs[position.found, j] = state.store[SCRATCH, j]
        position.found += 1


@inlined
def _add_given(state: NetworkState, row: int) -> bool:
    """Add a given cost to the row SCRATCH, and say whether that stays below ⊤."""
    is_below = not is_top_at(state.given, row)
    for j in range(len(state.top)):
        state.store[SCRATCH, j] += state.given[row, j]
        is_below &= state.store[SCRATCH, j] < state.top[j]
    return is_below
