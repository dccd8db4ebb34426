"""Lets a test protect a division or a lookup that has no value for some assignments.

Python works out `12 / n` before `if_else` sees it, so a table cannot refuse a missing entry as it is built. It takes a
stand-in, which keeps every node total for the solvers, and records a `Gap`. Each guard above narrows the gap, and a
model refuses an expression that has one left. So no stand-in ever counts, and a shared node keeps its meaning.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from movcsp.dsl.analysis.domains import scope
from movcsp.dsl.analysis.evaluation import evaluate, value_at
from movcsp.dsl.analysis.satisfiability import can_all_hold, example_of
from movcsp.dsl.expressions.nodes import And, Expr, Not, Or
from movcsp.dsl.expressions.tables import Lookup
from movcsp.errors import MovcspError, Problem
from movcsp.exact import Exact
from movcsp.front import Point

MISSING = object()  # as the default of a table that has none
MAX_EXPLAINED = 20  # missing entries of one table that have a message of their own
_FEW_OPERANDS = 20  # of an `and` or an `or`; among more, only those that share a variable with a gap can guard it
_MAX_RUNS = 8  # of neighbouring keys without entries, written as comparisons

Problems = dict[tuple[Exact, ...], Problem]  # by the values of a table's indices
_recorded: ContextVar[list[Problems] | None] = ContextVar("recorded", default=None)


class Gap(NamedTuple):
    """A table has no entry where the first of the `conditions` holds. The others say when the entry is needed."""

    indices: tuple[Expr, ...]
    problems: Problems
    conditions: tuple[Expr, ...]
    has_entries: bool  # whether the table has any at all


def with_errors(
    entries: Sequence[Any], places: Iterable[tuple[Any, ...]], read: Callable[[tuple[Any, ...]], object]
) -> list[Any]:
    """The entries, with the error that `read` raises for its place in the stead of each one that is `MISSING`."""
    errors: list[MovcspError] = []

    def error_at(place: tuple[Any, ...]) -> MovcspError:
        if len(errors) < MAX_EXPLAINED:  # a message may take a search of all keys for a near miss
            try:
                read(place)
            except MovcspError as error:
                errors.append(error)
        return errors[-1]

    return [error_at(place) if entry is MISSING else entry for entry, place in zip(entries, places, strict=True)]


def gap_in(indices: Sequence[Expr], keys: Sequence[tuple[Exact, ...]], entries: Sequence[object]) -> Gap:
    """The gap of a table in whose flat list of entries some are errors."""
    problems: Problems = {}
    for place, entry in zip(product(*keys), entries, strict=True):
        if isinstance(entry, MovcspError) and len(problems) < MAX_EXPLAINED:
            problems[place] = entry.problems[0]
    if (recorded := _recorded.get()) is not None:
        recorded.append(problems)
    missing = np.array([isinstance(entry, MovcspError) for entry in entries]).reshape([len(axis) for axis in keys])
    return Gap(tuple(indices), problems, (_where_missing(indices, keys, missing),), not missing.all())


@contextmanager
def recording(made: list[Problems]) -> Iterator[None]:
    """Append the problems of each new gap to a list, so that the text language can point them at its own source."""
    token = _recorded.set(made)
    try:
        yield
    finally:
        _recorded.reset(token)


def open_gaps(node: Expr) -> tuple[Gap, ...]:
    """The gaps of a node's children that the node does not guard, and its own."""
    gaps = [] if node.own_gap is None else [node.own_gap]
    for place, child in enumerate(node.children):
        for gap in child.gaps:
            guards = _guards_of(node, place, gap)
            narrowed = gap._replace(conditions=(*gap.conditions, *guards)) if guards else gap
            if not guards or can_all_hold(narrowed.conditions):
                gaps.append(narrowed)
    # Tuples of expressions cannot be compared, since == builds a condition.
    return tuple({tuple(map(id, gap.conditions)): gap for gap in gaps}.values())


def check_defined(expr: Expr) -> None:
    """Refuse an expression that may need a missing entry, at the place where its table was written."""
    for gap in expr.gaps:
        example = example_of(gap.conditions)
        problem = _problem_at(gap, example)
        if len(gap.conditions) > 1:
            doubt = "cannot be shown to rule that out: test the divisor or the index itself"
            remedy = f"The test before it {doubt if example is None else 'does not rule that out'}. {problem.remedy}"
            problem = problem._replace(remedy=remedy.strip())
        raise MovcspError(*problem)


def check_defined_at(expr: Expr, point: Point) -> None:
    """Refuse an expression that needs a missing entry at this point of a front."""
    for gap in expr.gaps:
        if value_at(And(*gap.conditions), point):
            raise MovcspError(*_problem_at(gap, None))


def _problem_at(gap: Gap, given: Mapping[Expr, Exact] | None) -> Problem:
    first = next(iter(gap.problems.values()))
    if given is None:
        return first
    others: dict[Expr, Exact] = {x: x.numbers[0] for index in gap.indices for x in scope(index)}
    return gap.problems.get(tuple(evaluate(index, {**others, **given}) for index in gap.indices), first)


def _guards_of(node: Expr, place: int, gap: Gap) -> list[Expr]:
    """Conditions that all hold whenever the child at this place matters to the node."""
    if not isinstance(node, And | Or):
        guard = node.guards[place] if node.guards else None
        return [] if guard is None else [guard]
    # Two operands with gaps must not excuse each other, so among those only an earlier one guards.
    others = [other for at, other in enumerate(node.children) if at < place or not other.gaps]
    if len(others) > _FEW_OPERANDS:
        leaves = set(gap.conditions[0].leaves)
        others = [other for other in others if not leaves.isdisjoint(other.leaves)]
    return others if isinstance(node, And) else [Not(other) for other in others]


def _where_missing(indices: Sequence[Expr], keys: Sequence[tuple[Exact, ...]], missing: np.ndarray) -> Expr:
    """As comparisons of single indices where that is possible, since those can be matched with a guard's."""
    cases, rest = [], missing.copy()
    for axis, (index, numbers) in enumerate(zip(indices, keys, strict=True)):
        is_lost = np.array([layer.all() for layer in np.moveaxis(missing, axis, 0)])
        runs = _runs(sorted(zip(numbers, is_lost.tolist(), strict=True)))
        if index.labels is None and len(runs) <= _MAX_RUNS:
            cases += [index == low if low == high else (index >= low) & (index <= high) for low, high in runs]
            np.moveaxis(rest, axis, 0)[is_lost] = False
    if rest.any():
        cases.append(Lookup(indices, keys, rest.astype(np.int64)))
    return Or(*cases)


def _runs(marked: Sequence[tuple[Exact, bool]]) -> list[tuple[Exact, Exact]]:
    """The first and last number of each unbroken run of marked ones."""
    runs: list[tuple[Exact, Exact]] = []
    for at, (number, is_marked) in enumerate(marked):
        if is_marked:
            runs.append((runs.pop()[0] if at and marked[at - 1][1] else number, number))
    return runs
