"""From a formula to the arrays of its variables, differences and sums."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.core import state as layout
from movcsp.learning.core.formula import Formula, Ladder
from movcsp.learning.core.state import Records, State


def initial_state(formula: Formula, own_rungs: Ladder) -> State:
    """A state that has no nogoods yet, and no room for any. The caller's `own_rungs` come first in `rungs`."""
    count = len(formula.lower)
    views = np.zeros(count, layout.VIEW_RECORD)
    variables = np.zeros(count // 2, layout.VARIABLE)
    variables["stage"], variables["guide"] = formula.stages, formula.guides
    sums, terms, rungs, subscriptions = _sums(formula, own_rungs)
    subscriptions += formula.subscriptions
    pairs = sorted((view, propagator) for propagator, wakers in enumerate(subscriptions) for view in wakers)
    wakes = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    views["first_wake"], views["end_wake"] = _stretches(wakes[:, 0], count)
    differences, triggers = _differences(formula)
    views["first_difference"], views["end_difference"] = _stretches(triggers, count)
    return State(
        lower=np.array(formula.lower, dtype=np.int64),
        views=views,
        variables=variables,
        trail=np.zeros(4 * count + 256, layout.ENTRY),
        levels=np.zeros(count + 16, layout.LEVEL),
        listed=np.zeros((16 * count + 1024, 2), dtype=np.int64),
        nogoods=np.zeros((0, 2), dtype=np.int64),
        watches=np.zeros(0, layout.WATCH),
        differences=differences,
        sums=sums,
        terms=terms,
        rungs=rungs,
        wakes=wakes[:, 1].copy(),
        agenda=np.zeros((len(subscriptions), 2), dtype=np.int64),
        registers=np.zeros(1, layout.REGISTERS),
    )


def _stretches(sorted_views: Ints, count: int) -> tuple[Ints, Ints]:
    edges = np.searchsorted(sorted_views, np.arange(count + 1))
    return edges[:-1], edges[1:]


def _differences(formula: Formula) -> tuple[Records, Ints]:
    """The differences by the view that wakes them. The greatest lag goes first, so that a target rises once."""
    given = np.array(formula.differences, dtype=layout.DIFFERENCE_RECORD)
    guarded = given[given["guard_view"] != layout.ZERO_VIEW]
    differences, triggers = np.concatenate([given, guarded]), np.concatenate([given["source"], guarded["guard_view"]])
    order = np.lexsort((-differences["lag"], triggers))
    return differences[order], triggers[order]


def _sums(formula: Formula, own_rungs: Ladder) -> tuple[Records, Records, Records, list[set[int]]]:
    """The sums, their terms, all rungs, and the views that wake each sum."""
    rungs = [(*literal, value) for literal, value in own_rungs]
    terms: list[tuple[int, ...]] = []
    sums, subscriptions = [], []
    for ladders, products, limit in formula.sums:
        first_term, first_rung = len(terms), len(rungs)
        for ladder in ladders:
            terms.append((layout.ZERO_VIEW, 0, len(rungs), len(rungs) + len(ladder), 0))
            rungs += [(*literal, value) for literal, value in ladder]
        terms += [(view, coefficient, 0, 0, 0) for coefficient, view in products]
        sums.append((first_term, len(terms), limit))
        subscriptions.append({rung[0] for rung in rungs[first_rung:]} | {view for _, view in products})
    return np.array(sums, layout.SUM_RECORD), np.array(terms, layout.TERM), np.array(rungs, layout.RUNG), subscriptions
