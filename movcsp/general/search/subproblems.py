"""A piece of the branch and bound that can run anywhere: on this thread, on another, or on a cluster."""

from typing import NamedTuple

import numpy as np

from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.depth_first import DECISION, EXHAUSTED, OPEN, REFUSED, TAKEN, Effort, explore
from movcsp.general.search.incumbents import new_incumbents
from movcsp.general.search.state import NodeState, new_snapshots
from movcsp.network import Ints

Path = np.ndarray  # of DECISION

ROOT = np.zeros(0, dtype=DECISION)


class SearchSubproblem(NamedTuple):
    graph: ConstraintGraph
    root: NodeState
    upper_bounds: Ints
    unapplied: Ints
    keeps_ties: bool
    memory: int
    tasks: list[tuple[Path, Effort]]
    is_heuristic: bool = False  # it only looks for solutions, and is no part of the proof


class SearchResult(NamedTuple):
    costs: Ints
    options: np.ndarray
    nodes: int
    left: list[Path | None]  # of each task that was started; None if it is exhausted
    is_heuristic: bool
    share: float  # of the whole tree, that was finished


def run_subproblem(job: SearchSubproblem, signal: Ints) -> SearchResult:
    return run_on(job.root.copy(), job, signal)


def run_on(state: NodeState, job: SearchSubproblem, signal: Ints) -> SearchResult:
    """Run the tasks on a copy of the root, which is left as the last node had it."""
    snapshots = new_snapshots(job.graph, job.memory)
    incumbents = new_incumbents(job.graph, job.upper_bounds, job.unapplied, job.keeps_ties)
    path = np.empty(2 * len(state.domain) + 1, dtype=DECISION)
    left: list[Path | None] = []
    share = 0.0
    for start, effort in job.tasks:
        path[: len(start)] = start
        length = explore(job.graph, state, snapshots, incumbents, path, len(start), effort, signal)
        left.append(None if length == EXHAUSTED else path[:length].copy())
        if not job.is_heuristic:
            share += _share(start) - _share(left[-1])
        if not state.counts["snapshots"][0]:  # it ended at the root, which it cannot go back to
            break
    count, nodes = int(incumbents.tally["solutions"][0]), int(incumbents.tally["nodes"][0])
    return SearchResult(incumbents.costs[:count], incumbents.options[:count], nodes, left, job.is_heuristic, share)


def halves(path: Path) -> list[Path]:
    """The two sides of the path's first open decision, the one under way last; or the path if it has none."""
    (opens,) = np.nonzero(path["kind"] == OPEN)
    if not len(opens):
        return [path]
    refused, taken = path[: opens[0] + 1].copy(), path.copy()
    refused["kind"][-1], taken["kind"][opens[0]] = REFUSED, TAKEN
    return [refused, taken]


def _share(path: Path | None) -> float:
    """How much of the tree a path leaves to do, if every decision halved it."""
    if path is None:
        return 0.0
    return float(0.5 ** len(path) + (0.5 ** (np.flatnonzero(path["kind"] == OPEN) + 1)).sum())
