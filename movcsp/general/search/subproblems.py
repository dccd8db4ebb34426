"""Subproblems of the branch and bound. They are plain data, so this thread, another or a cluster can run them."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.depth_first import DECISION, EXHAUSTED, OPEN, REFUSED, TAKEN, Effort, explore
from movcsp.general.search.incumbents import weigh_region
from movcsp.general.search.state import NodeState, new_snapshots

Path = np.ndarray  # of DECISION

ROOT = np.zeros(0, dtype=DECISION)


class SearchSubproblem(NamedTuple):
    """Paths to search from the root, each with its effort, under a copy of the local upper bounds."""

    graph: ConstraintGraph
    root: NodeState
    upper_bounds: Ints
    unsplit_costs: Ints
    keeps_ties: bool
    memory: int  # bytes for snapshots
    tasks: list[tuple[Path, Effort]]
    is_heuristic: bool = False  # it only looks for solutions, and is no part of the proof


class SubtreeResult(NamedTuple):
    """The solutions that a subproblem found, and what it left unsearched."""

    costs: Ints
    options: np.ndarray
    nodes: int
    left: list[Path | None]  # what remains of each task that was started; None if it is exhausted
    is_heuristic: bool
    share: float  # the estimated fraction of the whole tree that was finished


def run_subproblem(job: SearchSubproblem, signal: Ints) -> SubtreeResult:
    """What a pool's worker runs. The job is not changed."""
    return run_on(job.root.copy(), job, signal)


def run_on(state: NodeState, job: SearchSubproblem, signal: Ints) -> SubtreeResult:
    """Run the job's tasks on `state`, a copy of its root, which is left as the last node had it."""
    snapshots = new_snapshots(job.graph, job.memory)
    region = weigh_region(job.graph, job.upper_bounds, job.unsplit_costs, job.keeps_ties)
    path = np.empty(2 * len(state.domain) + 1, dtype=DECISION)
    left: list[Path | None] = []
    share = 0.0
    for start, effort in job.tasks:
        path[: len(start)] = start
        length = explore(job.graph, state, snapshots, region, path, len(start), effort, signal)
        left.append(None if length == EXHAUSTED else path[:length].copy())
        if not job.is_heuristic:
            share += _share(start) - _share(left[-1])
        if not state.counts["snapshots"][0]:  # it ended at the root, which it cannot go back to
            break
    return SubtreeResult(*region.incumbents.found(), int(region.tally["nodes"][0]), left, job.is_heuristic, share)


def halves(path: Path) -> list[Path]:
    """Split a path at its first OPEN decision: the branch to come, then the one under way. Without one, no split."""
    (opens,) = np.nonzero(path["kind"] == OPEN)
    if not len(opens):
        return [path]
    refused, taken = path[: opens[0] + 1].copy(), path.copy()
    refused["kind"][-1], taken["kind"][opens[0]] = REFUSED, TAKEN
    return [refused, taken]


def _share(path: Path | None) -> float:
    """The fraction of the tree that a path leaves to search, if every decision halved it."""
    if path is None:
        return 0.0
    return float(0.5 ** len(path) + (0.5 ** (np.flatnonzero(path["kind"] == OPEN) + 1)).sum())
