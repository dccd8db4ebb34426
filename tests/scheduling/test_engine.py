"""The engine for timed networks against enumeration, on each path that it can take."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from movcsp import NetworkBuilder
from movcsp.network import MAX_TIME, MAX_TOP
from movcsp.pareto import archive
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run
from movcsp.runtime.threads import Threads
from movcsp.scheduling.engine import solve_timed
from movcsp.scheduling.tactics import SchedulingTactics
from tests.core.enumeration import at_or_below, check_outcome, pareto
from tests.core.networks import random_network
from tests.scheduling.plans import checked_points, efficient_choices, random_plan, tied_phases

PATHS = {
    "auto": SchedulingTactics(),
    "elimination": SchedulingTactics(elimination=1e12, subgraphs=False),
    "elimination unmerged": SchedulingTactics(elimination=1e12, merging=False),
    "subgraphs": SchedulingTactics(elimination=0),
    "search": SchedulingTactics(elimination=0, subgraphs=False),
    "search unmerged": SchedulingTactics(elimination=0, subgraphs=False, merging=False, scalarisations=3),
    "subgraphs unmerged": SchedulingTactics(elimination=0, merging=False),
}
# Small plans then need many rounds, restarts from open nodes, and shares of them.
TINY_BUDGETS = replace(PATHS["search unmerged"], dive_nodes=2, round_work=0, deadline_nodes=2, round_deadlines=2)
CONDITIONING = SchedulingTactics(elimination=0, merging=False, conditioning_arcs=1)
SEEDS = range(90)


@cache
def plan_and_answer(seed, **shape):
    network = random_plan(seed, plain=seed % 3 == 0, **shape)
    choices = efficient_choices(network)
    return network, sorted(set(choices.values())), choices


@pytest.mark.parametrize("path", PATHS)
def test_small_networks_of_every_shape(path):
    for seed in range(150):
        network = random_network(seed, timed=True)
        check_outcome(network, solve_timed(network, Run(), PATHS[path]))


def test_all_solutions_of_small_networks():
    for seed in range(200):
        network = random_network(seed, timed=True)
        check_outcome(network, solve_timed(network, Run(all_solutions=True)), all_solutions=True)


@pytest.mark.parametrize("path", PATHS)
def test_plans(path):
    methods = set()
    for seed in SEEDS:
        network, front, _ = plan_and_answer(seed)
        outcome = solve_timed(network, Run(), PATHS[path])
        assert (checked_points(network, outcome), outcome.bound) == (front, None), seed
        methods.update(outcome.method.split(", "))
    method = path.split()[0].replace("subgraphs", "parts")  # its released name
    assert path == "auto" or any(method in used for used in methods)


@pytest.mark.parametrize("polls", [None, 30, 150, 400])
def test_rules_between_phases_are_conditioned_on(polls):
    split = 0
    for seed in range(25):
        network = tied_phases(seed)
        front = checked_points(network, solve_timed(network, Run(), PATHS["search"]))
        outcome = solve_timed(network, Run(signal=new_signal(polls)), CONDITIONING)
        found = checked_points(network, outcome)
        split += "cases" in outcome.method
        if outcome.bound is None:
            assert found == front, seed
        else:
            assert all(any(at_or_below(row, point) for row in [*outcome.bound.tolist(), *found]) for point in front)
    assert split


def test_all_solutions_of_plans():
    for seed in SEEDS:
        network, _, choices = plan_and_answer(seed)
        solutions = solve_timed(network, Run(all_solutions=True)).solutions
        listed = zip(map(tuple, solutions.options.tolist()), map(tuple, solutions.costs.tolist()), strict=True)
        assert sorted(listed) == sorted(choices.items()), seed


@pytest.mark.parametrize("workers", [1, 3])
def test_rounds_and_workers_lose_nothing(workers):
    for seed in SEEDS:
        network, front, _ = plan_and_answer(seed)
        outcome = solve_timed(network, Run(pool=Threads(workers)), TINY_BUDGETS)
        assert (checked_points(network, outcome), outcome.bound) == (front, None), seed


def test_search_goes_depth_first_when_open_nodes_fill_their_budget():
    tactics = replace(TINY_BUDGETS, open_node_bytes=0)
    for seed in SEEDS[:30]:
        network, front, _ = plan_and_answer(seed)
        assert checked_points(network, solve_timed(network, Run(), tactics)) == front


@pytest.mark.parametrize("path", ["auto", "search unmerged", "subgraphs unmerged"])
def test_a_stopped_search_has_a_valid_bound_and_can_be_resumed(path):
    stopped = 0
    for seed in SEEDS:
        network, front, _ = plan_and_answer(seed)
        first = solve_timed(network, Run(signal=new_signal(seed * seed % 170)), PATHS[path])
        found = checked_points(network, first)
        if first.bound is None:
            assert found == front, seed
            continue
        stopped += 1
        cover = np.concatenate([first.bound, first.solutions.costs])
        assert all(any(at_or_below(row, point) for row in cover.tolist()) for point in front), seed
        second = solve_timed(network, Run(known=first.solutions.costs, known_bound=cover), PATHS[path])
        assert pareto(checked_points(network, second) + found) == front, seed
    assert stopped >= 5


@pytest.mark.parametrize("path", ["auto", "search unmerged"])
@pytest.mark.parametrize(
    ("cost_scale", "time_scale"), [(MAX_TOP // 256, 1), (1, MAX_TIME // 128), (MAX_TOP // 256, MAX_TIME // 128)]
)
def test_numbers_close_to_the_limits(path, cost_scale, time_scale):
    for seed in range(15):
        network, front, _ = plan_and_answer(seed, tasks=7, cost_scale=cost_scale, time_scale=time_scale)
        assert checked_points(network, solve_timed(network, Run(), PATHS[path])) == front, seed


@pytest.mark.parametrize("all_solutions", [False, True])
@pytest.mark.parametrize("path", ["auto", "search"])
def test_a_result_past_its_memory_budget_is_partial(monkeypatch, path, all_solutions):
    monkeypatch.setattr(archive, "MAX_SOLUTIONS", 3)
    network, front, _ = max(map(plan_and_answer, range(0, 30, 3)), key=lambda case: len(case[1]))
    outcome = solve_timed(network, Run(all_solutions), PATHS[path])
    found = checked_points(network, outcome)
    assert len(found) == 3 < len(front)
    assert all(any(at_or_below(row, point) for row in [*outcome.bound.tolist(), *found]) for point in front)


def test_elimination_and_search_agree_on_plans_too_large_to_enumerate():
    for seed in range(12):
        network = random_plan(seed, tasks=24, plain=True)
        fronts = [checked_points(network, solve_timed(network, Run(), PATHS[path])) for path in PATHS]
        assert all(front == fronts[0] for front in fronts), seed


def test_a_known_point_that_is_worse_in_a_constant_objective_hides_nothing():
    builder = NetworkBuilder(["time", "constant", "cost"])
    for task in range(4):
        builder.timed_variable(f"t{task}", [[0, 0, 0], [0, 0, 3 + task]], durations=[5 + task, 2], latest=30)
    end = builder.timed_variable("end", [[0, 0, 0]], durations=[0], latest=30, hidden=True)
    builder.end(end, [1, 0, 0])
    for x, y in [(0, 2), (0, 3), (1, 3), (2, end), (3, end)]:
        builder.link(x, y)
    network, known = builder.build(), np.array([[0, 1, 0]])
    outcome = solve_timed(network, Run(known=known), SchedulingTactics(elimination=0))
    assert checked_points(network, outcome) == sorted(set(efficient_choices(network).values()))
