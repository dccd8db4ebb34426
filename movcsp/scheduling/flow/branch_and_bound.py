"""The flow search of one graph: it hands out slices of the deadlines in rounds, and gathers what they prove."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.scheduling.flow.archive import Archive
from movcsp.scheduling.flow.bounds.lower_bound_set import Floors
from movcsp.scheduling.flow.bounds.scalarisations import lane_costs
from movcsp.scheduling.flow.flat_graph import packed
from movcsp.scheduling.flow.root_heuristic import Line, Survey
from movcsp.scheduling.flow.search.open_nodes import in_order, root_heap
from movcsp.scheduling.flow.subproblems import Cell, Problem, Slice, Worked
from movcsp.scheduling.graph.event_graph import Arc, Collapsed, Graph, front_arc

_ROUND = 4e7  # nodes times arcs times lanes for each worker in the first round, a second or two
_ROUND_GROWTH = 1.2
_LEAST_BUDGET = 40  # nodes for a deadline
_FEWEST_CHOSEN = 64  # deadlines in a round, if that many are open
_SLICES_A_WORKER = 6
_OPEN_NODE_BYTES = 200_000_000  # the memory budget of all open nodes, of which a slice at work holds a copy


class Earlier(NamedTuple):
    """What an earlier run knows, as rows (time, costs...) of the graph."""

    points: Ints | None = None
    bound: Ints | None = None


class Sweep:
    """Raises InfeasibleError if a first look shows that there is no solution."""

    def __init__(self, graph: Graph, earlier: Earlier, most_lanes: int) -> None:
        self._graph = graph
        self._packed = packed(graph)
        costs = lane_costs(self._packed, graph.traded, most_lanes)
        known_bound = None if earlier.bound is None else self._packed.in_units(earlier.bound)[:, : 1 + graph.traded]
        shortest = graph.shortest()
        self._problem = Problem(self._packed, costs, shortest, graph.latest, graph.time_counts, known_bound)
        self._archive = Archive(np.zeros((0, 1 + len(graph.top)), dtype=np.int64), [], graph.traded)
        if earlier.points is not None:
            points = self._packed.in_units(earlier.points)
            points[:, 0] = np.maximum(points[:, 0], shortest)
            points = points[points[:, 0] <= graph.latest]
            self._archive = self._archive.adding(points, [None] * len(points))
        self._node_bytes = root_heap(self._packed.allowed, len(costs.weights)).nbytes
        self._cells: dict[int, Cell] = {}
        self._lent: dict[int, int] = {}  # how many shares of a cell are out
        self._lines: list[Line] = []
        self._rounds = 0
        self.nodes = 0

    @property
    def arcs(self) -> int:
        return len(self._packed.layout.arcs)

    @property
    def points(self) -> int:
        return len(self._archive.vectors)

    @property
    def done(self) -> float:
        """The share of the deadlines that have a finished proof."""
        return min(sum(not len(cell.heap) for cell in self._cells.values()) / (self.points + 1), 1)

    def survey(self, signal: Ints) -> Arc:
        """Run the quick first pass. Returns the solutions so far."""
        survey = Survey(self._problem, self._archive, signal)
        survey.run()
        self._problem = self._problem._replace(shortest=survey.shortest)
        self._archive, self._history = survey.archive, survey.explorer.history
        self._lines += survey.lines
        self.nodes += survey.explorer.nodes
        return self._front(*self._archive.own())

    def open_corners(self) -> dict[int, Ints]:
        """The corners that still lack a proof, for each deadline that has some, soonest first."""
        problem = self._problem
        deadlines = sorted({time - 1 for time in self._archive.vectors[:, 0].tolist()} | {problem.latest})
        return {
            deadline: corners
            for deadline in deadlines
            if deadline >= problem.shortest
            and len(corners := problem.open_corners(self._archive, deadline, self._cells.get(deadline)))
        }

    def next_round(self, width: int, share: float) -> Iterator[Slice] | None:
        """Slices for `width` workers, each made when it is asked for; None if all is proved.

        The first round visits every deadline. Later ones go to those with the widest gaps. `share` is this search's
        part in the work of a round.
        """
        open_corners = self.open_corners()
        if not open_corners:
            return None
        chosen = list(open_corners)
        expected = len(chosen)
        if not self._rounds and self._problem.time_counts:
            expected += min(int(self._archive.vectors[:, 0].max(initial=0)) - chosen[0], len(self._packed.allowed))
        elif self._graph.traded == 1 and len(chosen) > _FEWEST_CHOSEN:
            gaps = self._floors().gaps(open_corners)
            expected = max(_FEWEST_CHOSEN, len(chosen) // 4)
            chosen = sorted(sorted(chosen, key=gaps.__getitem__)[-expected:])
        growth = _ROUND_GROWTH ** min(self._rounds, 30)
        work = share * width * _ROUND * growth / self.arcs / len(self._problem.costs.weights)
        most_open = _OPEN_NODE_BYTES * share / self._node_bytes / len(open_corners)
        plain = Slice(
            self._problem,
            self._archive,
            first=self._problem.shortest,
            last=self._problem.latest,
            cells={},
            skipped=frozenset(open_corners).difference(chosen),
            budget=max(work / max(expected, 1), _LEAST_BUDGET),
            most_open=int(most_open),
            history=self._history,
        )
        self._rounds += 1
        if len(chosen) < width and all(self._can_share(deadline, open_corners[deadline]) for deadline in chosen):
            return self._shares(plain, {deadline: open_corners[deadline] for deadline in chosen}, width)
        overrun = plain.budget * expected / max(work, 1)  # on a large graph even the least budget makes a long round
        return self._slices(plain, chosen, int(_SLICES_A_WORKER * width * max(overrun, 1)))

    def _slices(self, plain: Slice, chosen: list[int], count: int) -> Iterator[Slice]:
        lasts = chosen[:: -max(len(chosen) // count, 1)]
        for last, before in zip(lasts, [*lasts[1:], self._problem.shortest - 1], strict=True):
            cells = {deadline: cell for deadline, cell in self._cells.items() if before < deadline <= last}
            yield self._current(plain)._replace(first=before + 1, last=last, cells=cells)

    def _can_share(self, deadline: int, corners: Ints) -> bool:
        cell = self._cells.get(deadline)
        return cell is not None and len(cell.heap) > 1 and cell.covers(corners)

    def _shares(self, plain: Slice, chosen: dict[int, Ints], width: int) -> Iterator[Slice]:
        """Too few deadlines are left to go round, so deal out their open nodes."""
        hands = -(-width // len(chosen))
        for deadline, corners in chosen.items():
            self._cells[deadline] = self._cells[deadline]._replace(corners=corners)
            for left in range(min(hands, len(self._cells[deadline].heap)), 0, -1):
                cell = self._cells[deadline]
                nodes = in_order(cell.heap)
                self._cells[deadline] = cell._replace(heap=np.delete(nodes, np.s_[::left], axis=0))
                self._lent[deadline] = self._lent.get(deadline, 0) + 1
                cells = {deadline: cell._replace(heap=nodes[::left])}
                yield self._current(plain)._replace(first=deadline, last=deadline, cells=cells, is_share=True)

    def _current(self, plain: Slice) -> Slice:
        return plain._replace(archive=self._archive.without_picks(), history=self._history)

    def absorb(self, worked: Worked) -> None:
        self._archive = self._archive.adding(worked.vectors, list(worked.picks))
        self._history = worked.history
        self.nodes += worked.nodes
        for deadline, cell in worked.cells.items():
            if worked.is_share:
                self._lent[deadline] -= 1
                heap = in_order(self._cells[deadline].heap, cell.heap)
                cell = cell._replace(heap=heap) if self._lent[deadline] else cell.after(heap)
            self._cells[deadline] = cell

    def front_of(self, worked: Worked) -> Arc:
        return self._front(worked.vectors, worked.picks)

    def _front(self, vectors: Ints, picks: list[Ints]) -> Arc:
        choices = self._packed.choices(np.array(picks, dtype=np.int64).reshape(len(picks), self.arcs))
        return front_arc(self._packed.in_costs(vectors), self._graph.arcs, choices)

    def _floors(self) -> Floors:
        return Floors(self._problem, self._archive, self._cells, self._lines)

    def result(self, is_proved: bool) -> Collapsed:
        open_corners = {} if is_proved else self.open_corners()
        bound = self._packed.in_costs(self._floors().bound_set(open_corners)) if open_corners else None
        return Collapsed(self._front(*self._archive.own()), bound)
