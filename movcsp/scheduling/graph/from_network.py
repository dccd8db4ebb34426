"""From a timed network to its graph of events, and from chosen options back to the earliest starts."""

from collections.abc import Sequence

import numpy as np

from movcsp.network import Ints, Network, NoOverlap
from movcsp.runtime.jit import kernel
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, Graph, InfeasibleError, Lag, Rule, variable_options
from movcsp.scheduling.graph.longest_paths import UNREACHED, event_ranks, longest_paths, longest_paths_to, push_times


class Events:
    """A start and a finish for each timed variable. The start of the network's End is the sink.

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
            by_cost = axes.latest(axes.room)
            window = self._timings[network.end.variable].latest
            self._latest = window if by_cost is None else min(window, by_cost)

        at = {"S": self._start, "F": self._finish}
        self._lags = [Lag(ORIGIN, SINK, 0)] if network.end is None else []
        self._lags += [Lag(ORIGIN, self._start[index], timing.earliest) for index, timing in self._timings.items()]
        self._lags += [Lag(at[kind[0]][before], at[kind[1]][after], lag) for before, after, kind, lag in network.links]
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
        """With `keep_visible`, every option of a variable that is not hidden survives the reductions."""
        network, axes = self._network, self._axes
        if (axes.room <= 0).any():
            raise InfeasibleError
        rules = self._rules()
        kept = {key for rule in rules for key in rule[:2]}
        if keep_visible:
            kept.update(i for i, v in enumerate(network.variables) if not v.hidden and len(v.costs) > 1)

        switch_costs = [np.zeros((2, len(axes.room)), dtype=np.int64)] * (self._variables - len(network.variables))
        all_costs = [variable.costs for variable in network.variables] + switch_costs
        first = np.cumsum([0, *map(len, all_costs)]).tolist()
        columns = axes.columns(np.concatenate(all_costs))
        numbers = np.arange(len(columns))
        untimed = [(ORIGIN, ORIGIN, i, (0,) * len(v.costs)) for i, v in enumerate(network.variables) if not v.timing]
        pushed_finishes = {link.after for link in network.links if link.kind[1] == "F"}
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

    def _rules(self) -> list[Rule]:
        tables = {id(table.costs): table.costs for table in self._network.tables}
        columns = {ident: self._axes.columns(costs) for ident, costs in tables.items()}
        not_both_off = np.zeros((2, 2, len(self._axes.top)), dtype=np.int64)
        not_both_off[0, 0] = self._axes.top
        switches = range(len(self._network.variables), self._variables, 2)
        rules = [Rule(table.x, table.y, columns[id(table.costs)]) for table in self._network.tables]
        return rules + [Rule(switch, switch + 1, not_both_off) for switch in switches]

    def _closing_windows(self, graph: Graph) -> list[Lag]:
        """The latest starts that the last time of the sink does not imply already."""
        lead = longest_paths_to(graph.events, graph.least_distances(), SINK)
        if lead is None:
            raise InfeasibleError
        implied = (self._latest - lead).tolist()
        windows = ((self._start[index], timing.latest) for index, timing in self._timings.items())
        return [Lag(event, ORIGIN, -latest) for event, latest in windows if implied[event] > latest]

    def solutions(self, front: Arc) -> tuple[Ints, Ints, Ints]:
        """For each option of a collapsed graph: the variables' options, their earliest starts, and the sink's time."""
        options = variable_options(front, self._variables)
        # Rows (tail, head, length, variable, sign, where its durations begin); a lag has no variable and no sign.
        rows = [(*lag, 0, 0, 0) for lag in self._lags]
        durations: list[int] = []
        for tail, head, variable, choices in self._choices:
            rows.append((tail, head, 0, variable, 1, len(durations)))
            if variable in self._timings:
                rows.append((head, tail, 0, variable, -1, len(durations)))
            durations += choices
        edges = np.array(rows, dtype=np.int64)
        ranks = event_ranks(self._count, edges[edges[:, 4] >= 0], ORIGIN)
        edges = edges[np.argsort(ranks[edges[:, 0]], kind="stable")]
        wanted = [self._start.get(index, ORIGIN) for index in range(len(self._network.variables))] + [SINK]
        times = _earliest_times(edges, np.array(durations, np.int64), options, np.array(wanted, np.int64), self._count)
        return options[:, : len(wanted) - 1], times[:, :-1], times[:, -1]


@kernel
def _earliest_times(edges: Ints, durations: Ints, options: Ints, wanted: Ints, events: int) -> Ints:
    result = np.empty((len(options), len(wanted)), dtype=np.int64)
    times = np.empty(events, dtype=np.int64)
    for solution in range(len(options)):
        for edge in range(len(edges)):
            if edges[edge, 4]:
                edges[edge, 2] = edges[edge, 4] * durations[edges[edge, 5] + options[solution, edges[edge, 3]]]
        for event in range(events):
            times[event] = UNREACHED
        times[ORIGIN] = 0
        if not push_times(edges, times):
            raise AssertionError("the chosen options have no schedule")
        for place in range(len(wanted)):
            result[solution, place] = times[wanted[place]]
    return result
