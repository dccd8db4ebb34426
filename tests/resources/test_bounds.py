"""What the resource engine proves before any search."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from movcsp import NetworkBuilder
from movcsp.network import Resource
from movcsp.runtime.run import Run
from movcsp.scheduling.resources.engine import solve_with_resources
from movcsp.scheduling.resources.flat_project import flat_project
from movcsp.scheduling.resources.tactics import ResourceTactics
from movcsp.scheduling.resources.unary_resources import uncrowded_pairs, with_unary_resources
from movcsp.scheduling.resources.workload_bound import workload_bound
from tests.core.enumeration import at_or_below, check_outcome, feasible, true_front
from tests.resources.plans import random_crews

BOUNDS_ALONE = ResourceTactics(local_search=False, labels=False, learning=False)


def fixed_plan(durations, links=(), apart=()):
    builder = NetworkBuilder(["time"])
    for task, duration in enumerate(durations):
        builder.timed_variable(f"t{task}", [[0]], durations=[duration], latest=99)
    end = builder.timed_variable("end", [[0]], durations=[0], latest=99, hidden=True)
    builder.end(end, [1])
    for x, y in [*links, *((task, end) for task in range(len(durations)))]:
        builder.link(x, y)
    for x, y in apart:
        builder.no_overlap(x, y)
    return builder.build()


def test_work_is_counted_between_a_head_and_a_tail():
    network = fixed_plan([4, 3, 3, 3, 5], [(0, 1), (0, 2), (0, 3), (1, 4), (2, 4), (3, 4)])
    network = replace(network, resources=(Resource("crew", 4, (1, 2, 3), ((2,), (2,), (2,))),))
    assert workload_bound(flat_project(network)).tolist() == [4 + 5 + 5]  # 18 of work takes 4 people 4.5 days


@pytest.mark.parametrize("seed", range(25))
def test_bounds_hold_for_every_solution(seed):
    network = random_crews(seed)
    least = workload_bound(flat_project(with_unary_resources(network)))[: network.objective_count]
    assert all(at_or_below(least, cost) for cost in feasible(network).values())
    check_outcome(network, solve_with_resources(network, Run(), BOUNDS_ALONE))


@pytest.mark.parametrize("all_solutions", [False, True])
def test_capacities_that_never_bind_need_no_search(all_solutions):
    for seed in range(8):
        network = random_crews(seed, plain=True)
        network = replace(network, resources=tuple(each._replace(capacity=99) for each in network.resources))
        outcome = solve_with_resources(network, Run(all_solutions), BOUNDS_ALONE)
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=all_solutions)


def test_no_overlaps_as_resources_allow_the_same_schedules():
    rng = random.Random(0)
    for _ in range(20):
        apart = [pair for pair in combinations(range(5), 2) if rng.random() < 0.7]
        network = fixed_plan([rng.randint(0, 3) for _ in range(5)], apart=apart)
        staffed = with_unary_resources(network)
        for _ in range(200):
            starts = [*(rng.randint(0, 9) for _ in range(5)), 12]
            assert staffed.cost([0] * 6, starts) == network.cost([0] * 6, starts)
    assert true_front(with_unary_resources(fixed_plan([2, 0, 1], apart=combinations(range(3), 2)))) == [(3,)]


def test_only_tasks_that_links_leave_unordered_make_a_crowd():
    apart = list(combinations(range(6), 2))
    assert uncrowded_pairs(fixed_plan([1] * 6, apart=apart), 15) == ()
    assert len(uncrowded_pairs(fixed_plan([1] * 6, [(0, 1)], apart), 15)) == 15
