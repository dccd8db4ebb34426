import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from movcsp import NetworkBuilder
from movcsp.learning.method import LearningSearch
from movcsp.network import Resource
from movcsp.network.evaluation import check_solutions
from movcsp.runtime.halting import new_signal
from movcsp.runtime.methods import Knowledge
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.labels.method import LabelSetting, Widths, suits
from tests.core.enumeration import at_or_below, check_outcome, true_front
from tests.resources.longer_plans import front_of_all_orders, longer_plan
from tests.resources.plans import random_crews, run_alone

WIDTHS = [
    Widths(),
    Widths(first=1, growth=3, linear_from=0),
    Widths(first=2, growth=8, batch=6, most_goals=2),
    Widths(first=10**5, linear_from=0),
]


@cache
def small_networks():
    return list(filter(suits, (random_crews(seed, plain=seed % 4 == 0) for seed in range(70))))


def front(network, widths, **settings):
    outcome = run_alone(LabelSetting(network, widths), network, **settings)
    check_solutions(network, outcome.solutions)
    assert outcome.bound is None
    return sorted(map(tuple, outcome.solutions.costs.tolist()))


def test_small_fronts_are_those_of_all_options_and_starts():
    assert len(small_networks()) > 35
    for number, network in enumerate(small_networks()):
        assert front(network, WIDTHS[number % 4], pickled=number % 3 == 0) == true_front(network), number


@pytest.mark.parametrize(("tasks", "seeds"), [(6, range(12)), (7, range(100, 103))])
def test_longer_fronts_are_those_of_all_orders_and_options(tasks, seeds):
    networks = list(filter(suits, (longer_plan(seed, tasks) for seed in seeds)))
    assert len(networks) > len(seeds) / 2
    for number, network in enumerate(networks):
        assert front(network, WIDTHS[number % 4], work=300) == front_of_all_orders(network), number


def test_fronts_of_nine_tasks_are_those_of_the_learning_solver():
    for number, network in enumerate(filter(suits, (longer_plan(seed, 9) for seed in range(200, 220)))):
        learnt = run_alone(LearningSearch(network, 0), network, work=20_000)
        assert learnt.bound is None
        assert front(network, WIDTHS[number % 2]) == sorted(map(tuple, learnt.solutions.costs.tolist())), number


def test_a_stop_at_any_poll_leaves_nothing_wrong():
    rng, partial = random.Random(0), 0
    for number, network in enumerate(small_networks()):
        outcome = run_alone(LabelSetting(network, WIDTHS[number % 3]), network, polls=rng.randint(1, 60))
        check_outcome(network, outcome)
        partial += outcome.bound is not None
    assert partial > 10


def test_a_pass_goes_on_after_a_stop_and_each_searched_row_is_empty():
    rng, rows = random.Random(1), 0
    for network in small_networks()[:40]:
        method, found = LabelSetting(network, WIDTHS[1]), []
        top = network.top[None, : network.objective_count]
        knowledge = Knowledge(Solutions.none(network), top - 1, 0 * top)
        for _ in range(12):
            result = method.advance(knowledge, 10**5, new_signal(rng.randint(2, 30)))
            found += result.solutions.costs.tolist()
            for row in result.searched.tolist():
                rows += 1
                for point in true_front(network):
                    assert not at_or_below(point, row) or any(at_or_below(cost, point) for cost in found)
    assert rows > 40


def test_short_of_memory_it_gives_up_and_claims_no_more_than_it_proved():
    spent = 0
    for network in small_networks()[:30]:
        method = LabelSetting(network, Widths(first=1, memory=1))
        outcome = run_alone(method, network, work=10**6, turns=3)
        check_outcome(network, outcome)
        spent += outcome.bound is not None and method.is_spent
    assert spent > 3


def test_where_ties_are_kept_it_finds_the_points_and_proves_nothing():
    for network in [network for network in small_networks() if true_front(network)][:10]:
        method = LabelSetting(network)
        outcome = run_alone(method, network, work=10**6, turns=2, all_solutions=True)
        assert outcome.bound is not None
        assert method.is_spent
        assert sorted(set(map(tuple, outcome.solutions.costs.tolist()))) == true_front(network)


def two_tasks(change, durations=(3, 1)):
    builder = NetworkBuilder(["time", "cost"])
    for task, duration in enumerate(durations):
        builder.timed_variable(f"t{task}", [[0, 1], [0, 2]], durations=[duration, duration], latest=10**6)
    end = builder.timed_variable("end", [[0, 0]], durations=[0], latest=10**6, hidden=True)
    builder.end(end, [1, 0])
    builder.link(0, end)
    builder.link(1, end)
    change(builder)
    return replace(builder.build(), resources=(Resource("crane", 1, (0, 1), ((1, 1), (1, 1))),))


@pytest.mark.parametrize(
    ("change", "durations", "is_taken"),
    [
        (lambda builder: builder.link(0, 1, kind="FF"), (3, 1), True),
        (lambda builder: builder.link(0, 1, kind="FF"), (1, 3), False),
        (lambda builder: builder.link(0, 1, lag=-3), (3, 1), True),
        (lambda builder: builder.link(0, 1, lag=-4), (3, 1), False),
        (lambda builder: (builder.link(0, 1), builder.link(1, 0, kind="SS", lag=-5)), (3, 1), False),
        (lambda builder: builder.table(0, 1, np.ones((2, 2, 2), dtype=int)), (3, 1), False),
        (lambda builder: (builder.link(0, 1, kind="SS"), builder.no_overlap(0, 1)), (3, 0), False),
        (lambda builder: builder.link(2, 0, kind="SS", lag=-9), (3, 1), False),
        (lambda builder: None, (48_000, 96_000), True),
        (lambda builder: None, (48_000, 96_001), False),
    ],
)
def test_it_declines_what_it_would_get_wrong(change, durations, is_taken):
    network = two_tasks(change, durations)
    assert suits(network) == is_taken
    if is_taken:
        assert front(network, Widths()) == [(sum(durations), 2)]
