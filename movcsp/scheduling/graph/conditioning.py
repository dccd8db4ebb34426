"""Conditioning on a rule that ties two subgraphs together: with one row of its table fixed, each stands alone.

Searching such subgraphs together multiplies their work, whereas the rows only add it.
"""

import math

import numpy as np

from movcsp.scheduling.graph.event_graph import Arc, ArcRule, Graph
from movcsp.scheduling.graph.two_terminal_subgraphs import innermost_subgraphs

_MOST_GRAPHS = 1024  # conditioned graphs, for all the rules together


def conditioned_graphs(graph: Graph, fewest_arcs: int) -> list[Graph]:
    """One graph for each distinct row of a rule's table, without that rule. Together they have the graph's solutions.

    There are none unless rules keep two subgraphs of at least `fewest_arcs` each from being solved alone.
    """
    if not graph.rules or len(graph.arcs) < 2 * fewest_arcs:
        return []
    subgraphs = innermost_subgraphs(graph._replace(rules=[]), fewest_arcs)
    home = {arc.key: index for index, subgraph in enumerate(subgraphs) for arc in subgraph.graph.arcs}
    ties = [min(rule, _mirrored(rule), key=_row_count) for rule in graph.rules if home.get(rule.x) != home.get(rule.y)]
    if len(subgraphs) < 2 or not ties or math.prod(map(_row_count, ties)) > _MOST_GRAPHS:
        return []
    tie = ties[0]
    others = [rule for rule in graph.rules if {rule.x, rule.y} != {tie.x, tie.y}]
    rows, row_of_option = np.unique(tie.costs, axis=0, return_inverse=True)
    still_ruled = {key for rule in others for key in rule[:2]}

    def conditioned(arc: Arc, row: int) -> Arc:
        if arc.key == tie.x:
            arc = arc._replace(costs=np.where(row_of_option.reshape(-1, 1) == row, arc.costs, graph.top))
        elif arc.key == tie.y:
            arc = arc._replace(costs=np.minimum(arc.costs + rows[row], graph.top))
        return arc if arc.key is None or arc.key in still_ruled else arc._replace(key=None)

    return [
        graph._replace(arcs=[conditioned(arc, row) for arc in graph.arcs], rules=others) for row in range(len(rows))
    ]


def _mirrored(rule: ArcRule) -> ArcRule:
    return ArcRule(rule.y, rule.x, rule.costs.transpose(1, 0, 2))


def _row_count(rule: ArcRule) -> int:
    return len({row.tobytes() for row in rule.costs})
