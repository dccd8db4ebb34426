"""What an unfinished flow search has proved: lower bounds for the corners that are still open."""

import numpy as np

from movcsp.network import Ints
from movcsp.scheduling.flow.archive import Archive
from movcsp.scheduling.flow.bounds.scalarisations import floors
from movcsp.scheduling.flow.root_heuristic import Line
from movcsp.scheduling.flow.search.open_nodes import least_bounds
from movcsp.scheduling.flow.subproblems import Cell, Problem


class Floors:
    def __init__(self, problem: Problem, archive: Archive, cells: dict[int, Cell], lines: list[Line]) -> None:
        self._problem = problem
        self._archive = archive
        self._cells = cells
        self._lines = sorted(lines, key=lambda line: line.deadline)

    def bound_set(self, open_corners: dict[int, Ints]) -> Ints:
        """Rows (time, costs...) such that whatever the archive does not dominate is at or above one."""
        problem, archive = self._problem, self._archive
        width = 1 + len(problem.packed.room)
        rows = [np.zeros((0, width), dtype=np.int64)]
        if archive.traded > 1:
            for deadline, corners in open_corners.items():
                rows.append(np.insert(self._under(deadline, corners), 0, problem.shortest, axis=1))
            return np.concatenate(rows)

        # With one cost the corners are a staircase, and what ends before a step belongs to the corner before it.
        for deadline, cost in self._least_costs(open_corners).items():
            if cost <= open_corners[deadline][0, 0]:
                count = archive.count_by(deadline)
                time = archive.vectors[count - 1, 0] if count else problem.shortest
                rows.append(np.array([[time, cost] + [0] * (width - 2)], dtype=np.int64))
        return np.concatenate(rows)

    def gaps(self, open_corners: dict[int, Ints]) -> dict[int, float]:
        """With one traded cost: by what share the best cost at each open deadline may exceed the least."""
        least = int(self._problem.packed.least[0]) / int(self._problem.packed.unit[0])
        return {
            deadline: (int(open_corners[deadline][0, 0]) + 1 - cost) / (least + cost + 1)
            for deadline, cost in self._least_costs(open_corners).items()
        }

    def _least_costs(self, open_corners: dict[int, Ints]) -> dict[int, int]:
        """What is proved at one deadline holds at all sooner ones, so every cell counts, even one out of use."""
        problem, least, costs = self._problem, 0, {}
        for deadline in sorted({*open_corners, *self._cells}, reverse=True):
            corner = self._archive.corners_at(deadline, problem.packed.room, problem.latest)
            if len(corner):
                is_open = len(problem.open_corners(self._archive, deadline, self._cells.get(deadline)))
                under = self._under(deadline, corner) if is_open else corner[:0]
                least = max(least, int(under[0, 0]) if len(under) else int(corner[0, 0]) + 1)
            if deadline in open_corners:
                costs[deadline] = least
        return costs

    def _under(self, deadline: int, corners: Ints) -> Ints:
        """Least costs under these corners, by the nearest line of the survey and by the cell's open nodes."""
        problem = self._problem
        bounds = np.zeros(len(problem.costs.weights), dtype=np.int64)
        line = next((line for line in self._lines if line.deadline >= deadline), None)
        if line is not None:
            reach = line.bounds.astype(object) + line.slopes.astype(object) * (line.deadline - deadline)
            bounds = np.clip(reach, 0, 2**61).astype(np.int64)
        cell = self._cells.get(deadline)
        if cell is not None and cell.covers(corners):
            open_nodes = cell.heap[:1] if len(bounds) == 1 else cell.heap
            bounds = np.maximum(bounds, least_bounds(open_nodes, len(bounds)))
        limits = np.tile(problem.packed.room[self._archive.traded :], (len(corners), 1))
        return floors(problem.costs, np.hstack([corners, limits]), bounds)
