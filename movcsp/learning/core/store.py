"""Owns the arrays of a `State`: fills them from a formula, adds nogoods, deletes learnt ones and makes room."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.core import state as layout
from movcsp.learning.core.formula import Formula, Ladder, Literal
from movcsp.learning.core.initial_state import initial_state
from movcsp.learning.core.nogoods import add_nogoods, find_nogoods
from movcsp.learning.core.state import (
    GLUE,
    HEADER,
    IS_AWAKE,
    LAST_USED,
    LISTED_IS_FULL,
    NONE,
    PENDING,
    PERMANENT,
    REPLACEABLE,
    SIZE,
)

_NO_LITERALS, _NO_STARTS = np.zeros((0, 2), dtype=np.int64), np.zeros(0, dtype=np.int64)
_MOST_LEARNT_LITERALS = 2**21  # after a reduction; 32 MB
_FIRST_LEARNT, _MORE_LEARNT = 1000, 100  # nogoods before the first reduction, and more before each later one
_CORE_GLUE = 2  # nogoods over so few levels are the last to go


class Store:
    """A formula's state. `rungs` are those of the caller's own ladders, which keep their places at the start."""

    def __init__(self, formula: Formula, rungs: Ladder = ()) -> None:
        self.state = initial_state(formula, rungs)
        self.registers["bump"], self.registers["most_learnt"] = 1.0, _FIRST_LEARNT
        self.registers["alternates"] = formula.alternates
        self._reload(*_packed(formula.nogoods, PERMANENT))

    @property
    def registers(self) -> Any:
        return self.state.registers[0]

    def restart(self) -> None:
        add_nogoods(self.state, _NO_LITERALS, _NO_STARTS)

    def add(self, nogoods: Iterable[Sequence[Literal]], *, replaceable: bool = False) -> None:
        """Go back to the root and add nogoods. Those that are `replaceable` last until the next `make_room`."""
        rows, starts = _packed(nogoods, REPLACEABLE if replaceable else PERMANENT)
        used = self.registers["nogood_rows"]
        if used + len(rows) > len(self.state.nogoods):
            self.state = self.state._replace(nogoods=np.concatenate([self.state.nogoods, rows, rows]))
        add_nogoods(self.state, rows, starts)

    def make_room(self) -> None:
        """Go back to the root, delete the less useful half of the learnt nogoods if they are many, and grow."""
        state, registers = self.state, self.registers
        entries = len(state.trail) * (2 if 2 * registers["entries"] > len(state.trail) else 1)
        levels = len(state.levels) * (2 if 2 * registers["level"] > len(state.levels) else 1)
        listed = len(state.listed) * (2 if registers["has_overflowed"] & LISTED_IS_FULL else 1)
        self.restart()
        self.state = state._replace(
            trail=np.zeros(entries, layout.ENTRY),
            levels=np.zeros(levels, layout.LEVEL),
            listed=np.zeros((listed, 2), dtype=np.int64),
        )
        starts = np.empty(registers["nogood_rows"] // HEADER, dtype=np.int64)
        starts = starts[: find_nogoods(state.nogoods[: registers["nogood_rows"]], starts)]
        glue = state.nogoods[starts, GLUE]
        learnt = starts[glue > PERMANENT]
        is_too_long = state.nogoods[learnt, SIZE].sum() > 2 * _MOST_LEARNT_LITERALS
        if len(learnt) > registers["most_learnt"] or is_too_long:
            is_core = state.nogoods[learnt, GLUE] <= _CORE_GLUE
            learnt = learnt[np.lexsort((-state.nogoods[learnt + 1, LAST_USED], ~is_core))[: len(learnt) // 2]]
            learnt = np.sort(learnt[state.nogoods[learnt, SIZE].cumsum() <= _MOST_LEARNT_LITERALS])
            registers["most_learnt"] += _MORE_LEARNT
        self._reload(state.nogoods, np.concatenate([starts[glue == PERMANENT], learnt]))

    def _reload(self, rows: Ints, starts: Ints) -> None:
        """Start from the root's bounds and these nogoods, with every constraint still to be propagated."""
        state, registers = self.state, self.registers
        views, count = state.views, len(state.views)
        needed = int(rows[starts, SIZE].sum()) + HEADER * len(starts)
        watches = max(len(state.watches), 2 * registers["watch_rows"], 8 * len(starts) + 4 * count + 2**12)
        self.state = state._replace(
            nogoods=np.empty((2 * needed + 16 * count + 2**15, 2), dtype=np.int64),
            watches=np.empty(watches, layout.WATCH),
        )
        for name in ("first_watch", "end_watch", "watch_limit"):
            views[name] = 0
        for name in ("propagated", "listed", "nogood_rows", "watch_rows", "learnt", "has_overflowed"):
            registers[name] = 0
        # An entry for each view, which changes nothing but wakes its differences.
        views["entry"] = state.trail["subject"][:count] = np.arange(count)
        state.trail["bound"][:count] = state.trail["old_bound"][:count] = state.lower
        state.trail["previous"][:count] = NONE
        registers["entries"], registers["pending"] = count, len(state.sums)
        state.agenda[:, IS_AWAKE], state.agenda[:, PENDING] = 1, np.arange(len(state.agenda))
        add_nogoods(self.state, rows, starts)


def _packed(nogoods: Iterable[Sequence[Literal]], glue: int) -> tuple[Ints, Ints]:
    """Nogoods as rows, with only the strongest literal of each view; and the row at which each starts."""
    rows: list[tuple[int, int]] = []
    starts = []
    for nogood in nogoods:
        strongest = dict(sorted(nogood))
        starts.append(len(rows))
        rows += [(len(strongest), glue), (0, 0), *strongest.items()]
    return np.array(rows, dtype=np.int64).reshape(-1, 2), np.array(starts, dtype=np.int64)
