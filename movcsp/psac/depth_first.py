"""The loop of the branch and bound. It keeps its own stack, so it can pause, and go on in a later call."""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.psac.archive import NO_FAMILY, add_solution, is_dominated
from movcsp.psac.binary_functions import table_row
from movcsp.psac.branching import (
    NOTHING,
    Weights,
    choose_option,
    choose_overlap,
    choose_variable,
    chosen_option,
    earliest_start,
)
from movcsp.psac.consistency import CONSISTENT, STOPPED, enforce
from movcsp.psac.state import (
    DOMAIN_SHRANK,
    FAMILY,
    LOWER,
    PRUNE,
    SPARE,
    TOP,
    ZERO,
    Record,
    Records,
    State,
    is_open,
    narrow,
    notify,
    open_options,
    options_of,
    save,
    undo,
    window,
)
from movcsp.runtime.jit import helper, inlined, kernel

PAUSED, HALTED, FINISHED = range(3)

# A choice is an option of x, or with x NOTHING an arc whose x goes first. `share` is that of the branch still to come.
DECISION = np.dtype([("mark", np.int64), ("x", np.int64), ("choice", np.int64), ("share", np.float64)])
# `share` is the present node's estimated share of the tree, and `done` that of the closed nodes.
POSITION = np.dtype([("depth", np.int64), ("nodes", np.int64), ("found", np.int64), ("share", float), ("done", float)])


class Tree(NamedTuple):
    decisions: Records
    position: Records  # one record
    floor: Ints  # Φ∅ where the oldest open decision was taken, which bounds all that is left
    conflicts: Ints  # for each variable: its neighbours, and the times that deciding on it failed at once
    weights: Weights
    costs: Ints  # the solutions found since the last pause
    options: Ints
    starts: Ints


@kernel
def explore(s: State, tree: Tree, nodes: int, signal: Ints) -> int:
    """Visit up to this many nodes. It pauses sooner if the trail or the list of solutions may run out of room."""
    position, registers = tree.position[0], s.registers[0]
    decided = NOTHING
    for _ in range(nodes):
        if position.found == len(tree.costs) or registers.trail_top + 2 * len(s.cells) > len(s.trail):
            break
        position.nodes += 1
        result = enforce(s, signal)
        if result == STOPPED:
            return HALTED
        if result == CONSISTENT:
            if _descend(s, tree):
                decided = tree.decisions[position.depth - 1].x
                continue
            _record_solution(s, tree)
        elif decided != NOTHING:
            tree.conflicts[decided] += 1
        position.done += position.share
        if position.depth == 0:
            return FINISHED
        decided = _backtrack(s, tree)
    return PAUSED


@helper
def _descend(s: State, tree: Tree) -> bool:
    """Take a decision, unless the node is a leaf."""
    position, registers = tree.position[0], s.registers[0]
    x = choose_variable(s, tree.conflicts, tree.weights)
    if s.cells[FAMILY, 0] == NO_FAMILY and (x == NOTHING or s.variables[x].hidden):
        save(s, FAMILY)
        s.cells[FAMILY, 0] = position.nodes
    choice = choose_overlap(s) if x == NOTHING else choose_option(s, x, tree.weights)
    if choice == NOTHING:
        return False
    if position.depth == 0:
        registers.trail_top = 0
        for j in range(len(tree.floor)):
            tree.floor[j] = s.cells[LOWER, j]
    share = position.share / (2 if x == NOTHING else open_options(s, x))
    decision = tree.decisions[position.depth]
    decision.mark, decision.x, decision.choice, decision.share = registers.trail_top, x, choice, position.share - share
    position.depth += 1
    position.share = share
    registers.epoch += 1
    _apply(s, decision, True)
    return True


@inlined
def _backtrack(s: State, tree: Tree) -> int:
    """Turn the newest decision into its opposite, and return its variable."""
    position, registers = tree.position[0], s.registers[0]
    position.depth -= 1
    decision = tree.decisions[position.depth]
    position.share = decision.share
    undo(s, decision.mark)
    _apply(s, decision, False)
    registers.bound_rose = True  # in effect, since new solutions may dominate more
    registers.pending |= PRUNE
    return decision.x


@helper
def _apply(s: State, decision: Record, holds: bool) -> None:
    if decision.x == NOTHING:
        arc = s.arcs[decision.choice if holds else s.arcs[decision.choice].reverse]
        save(s, arc.order)
        s.cells[arc.order, 0] = True
        notify(s, arc.x, DOMAIN_SHRANK)
        notify(s, arc.y, DOMAIN_SHRANK)
        return
    for option in options_of(s, decision.x):
        if is_open(s.cells, option) and (option == decision.choice) != holds:
            narrow(s, decision.x, option, 1, 0)


@helper
def _record_solution(s: State, tree: Tree) -> None:
    """At a leaf the earliest starts keep every link and cost least. Their cost is taken from the given functions."""
    position = tree.position[0]
    for j in range(len(s.top)):
        s.cells[SPARE, j] = s.given[LOWER, j]
    for x in range(len(s.variables)):
        option = chosen_option(s, x)
        tree.options[position.found, x] = option - s.variables[x].first_option
        tree.starts[position.found, x] = earliest_start(s, option)
        if not _add_given(s, window(s.cells, option)[0]):
            return
    for index in range(len(s.arcs)):
        arc = s.arcs[index]
        if arc.x < arc.y and not _add_given(s, table_row(arc, chosen_option(s, arc.x), chosen_option(s, arc.y))):
            return
    if not is_dominated(s, ZERO, SPARE):
        add_solution(s, SPARE)
        for j in range(tree.costs.shape[1]):
            tree.costs[position.found, j] = s.cells[SPARE, j]
        position.found += 1


@inlined
def _add_given(s: State, row: int) -> bool:
    """Add a given cost to the cell SPARE, and say whether that stays below ⊤."""
    is_below = s.given[row, 0] != TOP
    for j in range(len(s.top)):
        s.cells[SPARE, j] += s.given[row, j]
        is_below &= s.cells[SPARE, j] < s.top[j]
    return is_below
