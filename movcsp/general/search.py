"""Runs the branch and bound: a dive for each lane first, then slices of the tree and neighbourhoods on the pool."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from movcsp.general.cliques import find_cliques, no_cliques
from movcsp.general.finds import new_finds
from movcsp.general.layout import Layout, lay_out
from movcsp.general.region import Region
from movcsp.general.state import State, first_state, new_snapshots
from movcsp.general.tactics import Tactics
from movcsp.general.tree import DECISION, EXHAUSTED, OPEN, REFUSED, TAKEN, Effort, explore
from movcsp.general.weights import choose_scale, directions, lane_count
from movcsp.network import Ints


Path = np.ndarray  # of DECISION

_ROOT = np.zeros(0, dtype=DECISION)
_SETTLING = Effort(nodes=0, rounds=200, patience=16)
_SLICE_ROWS = 2**24  # nodes times rows in a full slice


class Job(NamedTuple):
    layout: Layout
    root: State
    corners: Ints
    keeps_ties: bool
    memory: int
    tasks: list[tuple[Path, Effort]]


class Report(NamedTuple):
    costs: Ints
    options: np.ndarray
    nodes: int
    state: State
    left: list[Path | None]  # for each task; None if it is exhausted


def work(job: Job, signal: Ints) -> Report:
    state = job.root.copy()
    snapshots = new_snapshots(job.layout, job.memory)
    finds = new_finds(job.layout, job.corners, job.keeps_ties)
    path = np.empty(2 * len(state.domain) + 1, dtype=DECISION)
    left: list[Path | None] = []
    for start, effort in job.tasks:
        path[: len(start)] = start
        length = explore(job.layout, state, snapshots, finds, path, len(start), effort, signal)
        left.append(None if length == EXHAUSTED else path[:length].copy())
        if not state.counts["snapshots"][0]:
            break
    count, nodes = int(finds.tally["solutions"][0]), int(finds.tally["nodes"][0])
    return Report(finds.costs[:count, : job.corners.shape[1]], finds.options[:count], nodes, state, left)


class Search:
    def __init__(self, region: Region, tactics: Tactics) -> None:
        self._region = region
        self._tactics = tactics
        problem = region.problem
        self._cliques = find_cliques(problem) if tactics.cliques else no_cliques(problem)
        self._directions = directions(problem.objectives, lane_count(problem.objectives), tactics.lanes)
        self._waiting = [_ROOT]
        self._slice_nodes = tactics.first_effort
        self._weigh()

    def first_pass(self) -> None:
        nodes = self._region.problem.variables + self._tactics.first_effort // 16
        self._settle()
        if not self._region.is_over:
            self._do(self._job([(_ROOT, Effort(nodes, guide)) for guide in range(len(self._directions))]))
        if not self._region.is_over and self._region.problem.objectives > 1:
            self._weigh()
            self._settle()

    def prove(self) -> None:
        region = self._region
        while self._waiting and not region.is_over:
            for report in region.run.pool.run(work, self._slices(), region.run.signal):
                self._take(report)
                self._waiting += [path for path in report.left if path is not None]
        if not self._waiting:
            region.close()

    def _weigh(self) -> None:
        problem = self._region.problem
        scale = choose_scale(problem, self._directions, self._region.spread)
        self._layout = lay_out(problem, self._cliques, scale, self._tactics.limit_prices)
        self._root = first_state(problem, self._layout)

    def _settle(self) -> None:
        self._root = self._do(self._job([(_ROOT, _SETTLING)])).state
        self._region.bound_by(self._layout.scale, self._root.rows["lanes"][-1].copy())

    def _do(self, job: Job) -> Report:
        """Run tasks that start from the root, here and now."""
        report = work(job, self._region.run.signal)
        self._take(report)
        if any(path is None for path in report.left):
            self._region.close()
        return report

    def _job(self, tasks: list[tuple[Path, Effort]]) -> Job:
        region = self._region
        return Job(self._layout, self._root, region.corners, region.run.all_solutions, self._tactics.memory, tasks)

    def _take(self, report: Report) -> None:
        self._region.nodes += report.nodes
        self._region.add(report.costs, report.options)

    def _slices(self) -> Iterator[Job]:
        while self._waiting and not self._region.is_complete:
            effort = Effort(self._slice_nodes)
            self._slice_nodes = min(2 * self._slice_nodes, max(_SLICE_ROWS // self._layout.row_count, 16))
            yield self._job([(self._waiting.pop(), effort)])
