"""A slice of the flow search: a range of deadlines, worked from the latest down, on a thread or on a cluster."""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.halting import poll
from movcsp.scheduling.flow.archive import Archive, is_under
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Packed, Records
from movcsp.scheduling.flow.search.best_first import Explorer
from movcsp.scheduling.flow.search.open_nodes import Heap


class Cell(NamedTuple):
    """The proof at one deadline. Under `settled` the archive dominates every solution; under `corners` it dominates
    every one outside the open nodes."""

    settled: Ints
    corners: Ints
    heap: Heap

    def covers(self, corners: Ints) -> bool:
        """Whether the open nodes will do for these corners. From then on they will do for no others."""
        return len(self.heap) > 0 and bool(is_under(corners, self.corners).all())

    def after(self, heap: Heap) -> "Cell":
        """The cell when these nodes are all that is open."""
        if len(heap):
            return self._replace(heap=heap)
        return Cell(np.concatenate([self.settled, self.corners]), self.corners[:0], heap)


class Problem(NamedTuple):
    """What all slices of a search share."""

    packed: Packed
    costs: LaneCosts
    shortest: int  # no solution ends sooner
    latest: int
    time_counts: bool
    known_bound: Ints | None  # rows (time, traded costs...): nothing is feasible unless at or above one

    def open_corners(self, archive: Archive, deadline: int, cell: Cell | None) -> Ints:
        corners = archive.corners_at(deadline, self.packed.room, self.latest)
        if cell is not None and len(cell.settled):
            corners = corners[~is_under(corners, cell.settled)]
        if self.known_bound is not None:
            corners = corners[is_under(-corners, -self.known_bound[self.known_bound[:, 0] <= deadline, 1:])]
        return corners

    def with_finds(self, archive: Archive, explorer: Explorer) -> Archive:
        vectors, picks = explorer.take_finds()
        if not self.time_counts:
            vectors[:, 0] = self.shortest
        return archive.adding(vectors, list(picks))


class Slice(NamedTuple):
    problem: Problem
    archive: Archive
    first: int
    last: int
    cells: dict[int, Cell]
    skipped: frozenset[int]  # deadlines that wait for a later round
    budget: float  # nodes for each deadline
    most_open: int
    history: Records
    is_share: bool = False  # of the open nodes of one cell, whose others are elsewhere


class Worked(NamedTuple):
    vectors: Ints
    picks: list[Ints]
    cells: dict[int, Cell]
    history: Records
    nodes: int
    is_share: bool


def work_slice(job: Slice, signal: Ints) -> Worked:
    """Changes nothing in `job`, so that a cluster may run it twice."""
    problem, archive = job.problem, job.archive
    explorer = Explorer(problem.packed, problem.costs, job.history)
    cells, root = dict(job.cells), explorer.root()

    def work_on(deadline: int, cell: Cell) -> Heap:
        nonlocal archive
        heap = explorer.explore(deadline, cell.corners, cell.heap, job.budget, signal, most_open=job.most_open)
        archive = problem.with_finds(archive, explorer)
        return heap

    if job.is_share:
        cells = {deadline: cell._replace(heap=work_on(deadline, cell)) for deadline, cell in job.cells.items()}
    deadline = None if job.is_share else archive.deadline_by(job.last, problem.latest)
    while deadline is not None and deadline >= job.first and not poll(signal):
        cell = cells.get(deadline)
        if deadline not in job.skipped and len(corners := problem.open_corners(archive, deadline, cell)):
            settled = corners[:0] if cell is None else cell.settled
            cell = Cell(settled, corners, cell.heap if cell and cell.covers(corners) else root)
            cells[deadline] = cell.after(work_on(deadline, cell))
        deadline = archive.deadline_by(deadline - 1, problem.latest)
    return Worked(*archive.own(), cells, explorer.history, explorer.nodes, job.is_share)
