from random import Random

import numpy as np
import pytest

from movcsp.runtime.run import Run
from movcsp.scheduling.elimination import event_order
from movcsp.scheduling.engine import solve_timed
from movcsp.scheduling.tactics import SchedulingTactics
from tests.scheduling.plans import checked_points, random_plan


def random_graph(seed, events=16):
    random = Random(seed)
    spans = [(random.randrange(max(head - 6, 0), head), head) for head in range(1, events) for _ in range(2)]
    widths = np.triu([[random.randint(20, 300) for _ in range(events)] for _ in range(events)], 1)
    return np.array(spans), (widths + widths.T + np.eye(events, dtype=int)).tolist()


@pytest.mark.parametrize("seed", range(10))
def test_a_step_names_every_event_that_shares_a_table_with_its_own(seed):
    spans, widths = random_graph(seed)
    order = event_order.cheap_order(spans, widths, 1e11)
    tables = [set(span) for span in spans.tolist()]
    for event, scope in order.steps:
        assert set().union(*(table for table in tables if event in table)) - {event} <= scope
        tables = [*(table for table in tables if event not in table), set(scope)]
    assert set().union(*tables) == {0, 1}


def test_further_tries_never_cost_more_and_sometimes_halve_the_work():
    graphs = [random_graph(seed) for seed in range(10)]
    tried = [event_order.cheap_order(*graph, 1e11).work for graph in graphs]
    orders = [event_order.GreedyOrders(*graph) for graph in graphs]
    gains = [each.greedy(each.by_size, 1e14).work / work for each, work in zip(orders, tried, strict=True)]
    assert min(gains) >= 1
    assert max(gains) >= 2


def test_no_order_is_given_past_the_budget():
    assert event_order.cheap_order(*random_graph(0), 1e5) is None


def test_any_order_gives_the_front_of_the_search(monkeypatch):
    random, by_size = Random(0), event_order.GreedyOrders.by_size
    monkeypatch.setattr(event_order.GreedyOrders, "by_size", lambda *given: by_size(*given) + random.gauss(0, 2))
    methods = []
    for seed in range(40):
        network = random_plan(seed, tasks=16, plain=True)
        eliminated = solve_timed(network, Run(), SchedulingTactics(elimination=1e12, merging=False, subgraphs=False))
        searched = solve_timed(network, Run(), SchedulingTactics(elimination=0))
        assert checked_points(network, eliminated) == checked_points(network, searched), seed
        methods.append(eliminated.method)
    assert methods.count("elimination") >= 30
