"""A piece of the branch and bound that can run anywhere: on this thread, on another, or on a cluster."""

from typing import NamedTuple

import numpy as np

from movcsp.general.search.constraint_graph import Layout
from movcsp.general.search.depth_first import DECISION, EXHAUSTED, OPEN, REFUSED, TAKEN, Effort, explore
from movcsp.general.search.incumbents import new_finds
from movcsp.general.search.state import State, new_snapshots
from movcsp.network import Ints

Path = np.ndarray  # of DECISION

ROOT = np.zeros(0, dtype=DECISION)


class Slice(NamedTuple):
    layout: Layout
    root: State
    corners: Ints
    uncarved: Ints
    keeps_ties: bool
    memory: int
    tasks: list[tuple[Path, Effort]]
    is_trial: bool = False  # it only looks for solutions, and is no part of the proof


class Report(NamedTuple):
    costs: Ints
    options: np.ndarray
    nodes: int
    left: list[Path | None]  # of each task that was started; None if it is exhausted
    is_trial: bool
    share: float  # of the whole tree, that was finished


def run_slice(job: Slice, signal: Ints) -> Report:
    return run_on(job.root.copy(), job, signal)


def run_on(state: State, job: Slice, signal: Ints) -> Report:
    """Run the tasks on a copy of the root, which is left as the last node had it."""
    snapshots = new_snapshots(job.layout, job.memory)
    finds = new_finds(job.layout, job.corners, job.uncarved, job.keeps_ties)
    path = np.empty(2 * len(state.domain) + 1, dtype=DECISION)
    left: list[Path | None] = []
    share = 0.0
    for start, effort in job.tasks:
        path[: len(start)] = start
        length = explore(job.layout, state, snapshots, finds, path, len(start), effort, signal)
        left.append(None if length == EXHAUSTED else path[:length].copy())
        if not job.is_trial:
            share += _share(start) - _share(left[-1])
        if not state.counts["snapshots"][0]:  # it ended at the root, which it cannot go back to
            break
    count, nodes = int(finds.tally["solutions"][0]), int(finds.tally["nodes"][0])
    return Report(finds.costs[:count], finds.options[:count], nodes, left, job.is_trial, share)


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
