"""From a timed network to its graph of events, and from chosen options back to the earliest starts."""

from collections.abc import Sequence

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network, NoOverlap
from movcsp.network.links import link_ends
from movcsp.runtime.jit import kernel
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, ArcRule, Graph, InfeasibleError, Lag
from movcsp.scheduling.graph.longest_paths import LENGTH, bellman_ford, event_ranks, in_rank_order, longest_paths
from movcsp.scheduling.graph.recipes import variable_options

# Further columns of an edge whose length is `sign` times the duration that a variable chooses. A lag has sign 0.
_VARIABLE, _SIGN, _FIRST_DURATION = 3, 4, 5


class NetworkEvents:
    """Numbers a start event and a finish event for each timed variable. The start of the network's End is the sink.

    Each no-overlap becomes two more variables, switches that are off (option 0) or put one task before the other.
    """

    def __init__(self, network: Network, axes: Axes) -> None:
        self._network = network
        self._axes = axes
        self._timings = {index: v.timing for index, v in enumerate(network.variables) if v.timing is not None}
        self._start = {index: 2 + 2 * place for place, index in enumerate(self._timings)}
        self._finish = {index: event + 1 for index, event in self._start.items()}
        self._count = 2 + 2 * len(self._timings)
        self._latest = 0
        if network.end is not None:
            self._start[network.end.variable] = SINK
            self._latest = axes.latest(axes.net_top, self._timings[network.end.variable].latest)

        self._lags = [Lag(ORIGIN, SINK, 0)] if network.end is None else []
        self._lags += [Lag(ORIGIN, self._start[index], timing.earliest) for index, timing in self._timings.items()]
        ends = self._start, self._finish
        for before, after, kind, lag in network.links:
            from_finish, to_finish = link_ends(kind)
            self._lags.append(Lag(ends[from_finish][before], ends[to_finish][after], lag))
        # Rows (tail, head, variable, durations) for the tasks and then the switches.
        self._choices = [(self._start[i], self._finish[i], i, timing.durations) for i, timing in self._timings.items()]
        self._variables = len(network.variables)
        for x, y in self._unordered(network.no_overlaps):
            for before, after in ((x, y), (y, x)):
                first, second = self._timings[before], self._timings[after]
                off = min(second.earliest - first.latest - max(first.durations), -1)
                self._choices.append((self._finish[before], self._start[after], self._variables, (off, 0)))
                self._variables += 1

    def _unordered(self, pairs: Sequence[NoOverlap]) -> Sequence[NoOverlap]:
        """The pairs that the links alone do not keep apart."""
        if not pairs:
            return pairs
        shortest = [(tail, head, min(durations)) for tail, head, _, durations in self._choices]
        edges = np.array([*self._lags, *shortest], dtype=np.int64)
        after = {x: longest_paths(self._count, edges, self._finish[x]) for x in set().union(*pairs)}

        def precedes(x: int, y: int) -> bool:
            return (distances := after[x]) is not None and distances[self._start[y]] >= 0

        return [pair for pair in pairs if not precedes(*pair) and not precedes(*reversed(pair))]

    def graph(self, *, keep_visible: bool = False) -> Graph:
        """The graph of events. With `keep_visible`, reductions keep every option of each variable that is not
        hidden."""
        network, axes = self._network, self._axes
        if (axes.net_top <= 0).any():
            raise InfeasibleError
        rules = self._rules()
        kept = {key for rule in rules for key in rule[:2]}
        if keep_visible:
            kept.update(i for i, v in enumerate(network.variables) if not v.hidden and len(v.costs) > 1)

        switch_costs = [np.zeros((2, len(axes.net_top)), dtype=np.int64)] * (self._variables - len(network.variables))
        all_costs = [variable.costs for variable in network.variables] + switch_costs
        first = np.cumsum([0, *map(len, all_costs)]).tolist()
        columns = axes.columns(np.concatenate(all_costs))
        numbers = np.arange(len(columns))
        untimed = [(ORIGIN, ORIGIN, i, (0,) * len(v.costs)) for i, v in enumerate(network.variables) if not v.timing]
        pushed_finishes = {link.after for link in network.links if link_ends(link.kind).to_finish}
        arcs = [
            Arc(
                tail,
                head,
                np.array(durations, dtype=np.int64),
                columns[first[variable] : first[variable + 1]],
                ((variable, numbers[: len(durations)]),),
                variable in pushed_finishes,
                variable if variable in kept else None,
            )
            for tail, head, variable, durations in self._choices + untimed
        ]
        graph = Graph(self._count, arcs, self._lags, rules, axes.top, axes.traded, self._latest, axes.time_counts)
        return graph._replace(lags=self._lags + self._closing_windows(graph))

    def _rules(self) -> list[ArcRule]:
        tables = {id(table.costs): table.costs for table in self._network.tables}
        columns = {ident: self._axes.columns(costs) for ident, costs in tables.items()}
        not_both_off = np.zeros((2, 2, len(self._axes.top)), dtype=np.int64)
        not_both_off[0, 0] = self._axes.top
        switches = range(len(self._network.variables), self._variables, 2)
        rules = [ArcRule(table.x, table.y, columns[id(table.costs)]) for table in self._network.tables]
        return rules + [ArcRule(switch, switch + 1, not_both_off) for switch in switches]

    def _closing_windows(self, graph: Graph) -> list[Lag]:
        """A lag back to the origin for each latest start that the sink's deadline does not already imply."""
        lead = longest_paths(graph.events, graph.least_distances(), SINK, backwards=True)
        if lead is None:
            raise InfeasibleError
        implied = (self._latest - lead).tolist()
        windows = ((self._start[index], timing.latest) for index, timing in self._timings.items())
        return [Lag(event, ORIGIN, -latest) for event, latest in windows if implied[event] > latest]

    def solutions(self, front: Arc) -> tuple[Ints, Ints, Ints]:
        """For each point of a graph's front: the variables' options, their earliest starts, and the sink's time."""
        options = variable_options(front.recipe, len(front.durations), self._variables)
        rows = [(*lag, 0, 0, 0) for lag in self._lags]
        durations: list[int] = []
        for tail, head, variable, choices in self._choices:
            rows.append((tail, head, 0, variable, 1, len(durations)))
            if variable in self._timings:
                rows.append((head, tail, 0, variable, -1, len(durations)))
            durations += choices
        edges = np.array(rows, dtype=np.int64)
        edges = in_rank_order(edges, event_ranks(self._count, edges[edges[:, _SIGN] >= 0], ORIGIN))
        wanted = [self._start.get(index, ORIGIN) for index in range(len(self._network.variables))] + [SINK]
        times = _earliest_times(edges, np.array(durations, np.int64), options, np.array(wanted, np.int64), self._count)
        return options[:, : len(wanted) - 1], times[:, :-1], times[:, -1]


@kernel
def _earliest_times(edges: Ints, durations: Ints, options: Ints, wanted: Ints, events: int) -> Ints:
    """[solution, wanted event]: the earliest times when the variables take each row of `options`."""
    result = np.empty((len(options), len(wanted)), dtype=np.int64)
    times = np.empty(events, dtype=np.int64)
    for solution in range(len(options)):
        for edge in range(len(edges)):
            if edges[edge, _SIGN]:
                chosen = edges[edge, _FIRST_DURATION] + options[solution, edges[edge, _VARIABLE]]
                edges[edge, LENGTH] = edges[edge, _SIGN] * durations[chosen]
        if not bellman_ford(edges, ORIGIN, times):
            raise AssertionError("the chosen options have no schedule")
        for place in range(len(wanted)):
            result[solution, place] = times[wanted[place]]
    return result
