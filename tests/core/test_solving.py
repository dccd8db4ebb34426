"""From an engine's outcome to a front: units, certificates, and starting from an earlier run."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from movcsp import Front, MovcspError, NetworkBuilder
from movcsp.front import Objective, Point, Solution
from movcsp.front.assembly import front_of_outcome, front_of_points
from movcsp.network.evaluation import evaluate
from movcsp.network.units import network_costs, user_values
from movcsp.pareto import gap as certificate
from movcsp.psac.branch_and_bound import branch_and_bound
from movcsp.runtime import supervisor
from movcsp.runtime.halting import new_signal
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.run import Outcome, Solutions
from tests.core.enumeration import at_or_below, efficient_solutions, pareto, true_front
from tests.core.networks import random_network

TWO_OBJECTIVES = NetworkBuilder(["time", "cost"], top=[100, 1000]).build()


def values(front):
    return [point.values for point in front]


def assembled(found, bound, network=TWO_OBJECTIVES, **details):
    def rows(vectors):
        return np.array(vectors, dtype=np.int64).reshape(-1, network.objective_count)

    outcome = Outcome(Solutions(*[rows(found)] * 3), None if bound is None else rows(bound), 0, "by hand")
    return front_of_outcome(network, outcome, lambda row: Solution({"row": row}), seconds=0, **details)


def in_units(network, *units):
    parts = [part._replace(**unit) for part, unit in zip(network.components, units, strict=True)]
    return replace(network, components=tuple(parts))


@pytest.fixture
def solve_briefly(monkeypatch):
    """Solves with an engine that stops after so many polls."""

    def solve(network, polls, level="edac", **settings):
        def engine(network, run):
            return branch_and_bound(network, replace(run, signal=new_signal(polls)), level)

        monkeypatch.setattr(supervisor, "choose_engine", lambda *_: engine)
        return network.solve(**settings)

    return solve


def check_certificate(front, truth):
    if front.status != "partial":
        assert sorted(set(values(front))) == truth and all(point.proven for point in front)
        assert (front.status, front.bound, front.gap) == ("complete" if truth else "infeasible", None, None)
        return
    assert all(point.values in truth for point in front if point.proven)
    assert list(front.bound) == pareto(front.bound)
    for vector in truth:
        assert any(at_or_below(row, vector) for row in front.bound)
        assert not len(front) or front.gap >= min(shortfall(found, vector) for found in values(front))
    assert len(front) or front.gap == math.inf


def shortfall(found, vector):
    return max(Fraction(max(a - b, 0), max(abs(a), abs(b), a - b, 1)) for a, b in zip(found, vector, strict=True))


def test_values_are_exact_in_the_users_units_and_sorted():
    network = in_units(TWO_OBJECTIVES, {"sense": "maximize", "unit": Fraction(1, 3), "offset": 2}, {"offset": -7})
    front = assembled([(0, 9), (3, 1), (1, 4)], None, network)
    assert values(front) == [(1, -6), (Fraction(5, 3), -3), (2, 2)]
    assert type(front[0].values[0]) is int
    assert [point["row"] for point in front] == [1, 2, 0]
    assert network_costs(network, values(front)).tolist() == [[3, 1], [1, 4], [0, 9]]
    assert user_values(network, network_costs(network, [(Fraction(3, 2), Fraction(1, 2))])) == [(Fraction(4, 3), 1)]


def test_a_point_is_proven_when_no_bound_vector_dominates_it():
    front = assembled([(10, 500), (12, 330), (20, 100)], [(10, 500), (11, 450), (12, 300), (25, 200)], is_plan=True)
    assert [point.proven for point in front] == [True, False, True]
    assert front.bound == ((10, 500), (11, 450), (12, 300), (20, 100))
    assert front.gap == pytest.approx(500 / 450 - 1)


@pytest.mark.parametrize(
    ("found", "bound", "offset", "gap"),
    [
        ([], [(1, 1)], 0, math.inf),
        ([(5, 10)], [(4, 50)], 0, math.inf),
        ([(5, 10)], [(5, 0)], 0, math.inf),
        ([(5, 10)], [(5, 0)], -5, math.inf),
        ([(5, 10)], [(5, 0)], -20, 0.5),
        ([(5, 0)], [(6, 0), (4, 0)], 0, math.inf),
    ],
)
def test_the_gap_of_a_plan_at_its_edges(found, bound, offset, gap):
    assert assembled(found, bound, in_units(TWO_OBJECTIVES, {}, {"offset": offset}), is_plan=True).gap == gap


def test_a_bound_that_the_points_cover_completes_the_front():
    assert assembled([(1, 5), (3, 2)], [(1, 5), (4, 2)]).status == "complete"
    assert assembled([(1, 5), (3, 2)], [(1, 5), (4, 2)], all_solutions=True).status == "partial"
    assert assembled([], []).status == "infeasible"
    assert assembled([], [(0, 0)]).status == "partial"


@pytest.mark.parametrize("objectives", [1, 2, 3])
@pytest.mark.parametrize("most_pairs", [0, 1000])
def test_two_bounds_intersect(objectives, most_pairs):
    for seed in range(30):
        first, second = np.random.default_rng(seed).integers(0, 9, (2, 8, objectives))
        expected = pareto(np.maximum(a, b).tolist() for a in first for b in second)
        rows = list(map(tuple, certificate.intersection(first, second, most_pairs).tolist()))
        assert rows == expected if most_pairs else pareto(rows + expected) == rows


def test_the_general_gap_follows_its_definition():
    network = in_units(NetworkBuilder(list("abc")).build(), {"offset": -20}, {"offset": 100}, {"offset": -500})
    for seed in range(3):
        rng = np.random.default_rng(seed)
        found = rng.integers(5, 60, (150, 3))
        found[:, 2] = 150 - found[:, 0] - found[:, 1]
        bound = found - rng.integers(0, 5, found.shape)
        points = user_values(network, found)
        gap = max(min(shortfall(point, row) for point in points) for row in user_values(network, bound))
        assert gap <= certificate.general_gap(network, found, bound) <= gap * 1.000001


def test_points_of_another_solver_are_filtered_and_sorted():
    def point(*numbers, proven=False):
        return Point(numbers, proven, partial(Solution, {}))

    objectives = [Objective("profit", "maximize"), Objective("risk", "minimize")]
    points = [point(5, 2, proven=True), point(Fraction(1, 3), 1), point(4, 2)]
    front = front_of_points(objectives, points, complete=False, earlier=Earlier((point(5, 2), point(9, 9))))
    assert [(*point.values, point.proven) for point in front] == [
        (Fraction(1, 3), 1, False),
        (5, 2, True),
        (9, 9, False),
    ]
    assert front_of_points(objectives, [], complete=True).status == "infeasible"
    assert front_of_points(objectives, [], complete=False).status == "partial"


@pytest.mark.parametrize("level", ["nc", "edac"])
def test_runs_stopped_at_random_moments_are_honest_and_can_go_on(solve_briefly, level, tmp_path):
    partials = 0
    for seed in range(60):
        rng = random.Random(seed)
        network = random_network(seed, timed=seed % 4 == 0, variables=3 if seed % 4 == 0 else 5)
        truth, front = true_front(network), None
        for polls in (rng.randrange(40), rng.randrange(200), 0, None):
            proven = {point.values for point in front or () if point.proven}
            front = solve_briefly(network, polls, level, start=front)
            check_certificate(front, truth)
            assert proven <= {point.values for point in front if point.proven}
            partials += front.status == "partial"
            front.save(tmp_path / "front.json")
            front = Front.load(tmp_path / "front.json")
        assert front.status != "partial" and not front.notes
    assert partials > 60


def test_all_solutions_are_listed_once_when_a_run_goes_on(solve_briefly):
    for seed in range(30):
        network, front = random_network(seed, variables=5), None
        for polls in (60, 90, None):
            front = solve_briefly(network, polls, start=front, all_solutions=True)
            solutions = sorted((point.values, tuple(point.assignment.values())) for point in front)
            assert len(set(solutions)) == len(solutions)
        assert solutions == efficient_solutions(network)


def test_a_complete_front_needs_no_search_but_a_part_of_it_does(solve_briefly):
    network = random_network(3, objectives=3, variables=5, hard=False)
    whole = solve_briefly(network, None)
    assert solve_briefly(network, 0, start=whole).status == "complete"
    stopped = solve_briefly(network, 0, start=whole[1:])
    assert stopped.status == "partial" and all(point.proven for point in stopped) and len(stopped) == len(whole) - 1
    assert values(solve_briefly(network, None, start=whole[1:])) == values(whole)


def test_a_changed_network_keeps_solutions_and_drops_proofs(solve_briefly):
    network = random_network(3, objectives=3, variables=5, hard=False)
    start = solve_briefly(network, None)
    for changed in (replace(network, tables=network.tables[1:]), random_network(4, objectives=2, variables=5)):
        stopped = solve_briefly(changed, 0, start=start)
        assert not any(point.proven for point in stopped) and "proofs were dropped" in stopped.notes[-1]
        check_certificate(stopped, true_front(changed))
        assert values(solve_briefly(changed, None, start=start)) == true_front(changed)
    with pytest.raises(MovcspError, match=r"Front\.load"):
        network.solve(start="front.json")


def test_each_point_of_the_front_is_announced_once():
    announced = []
    front = random_network(3, objectives=3, variables=5, hard=False).solve(consistency="ac", on_point=announced.append)
    assert len(set(values(announced))) == len(announced)
    assert set(values(front)) <= set(values(announced))


def test_many_assignments_are_evaluated_like_one():
    for seed in range(60):
        network = random_network(seed, timed=True, scale=2**56 if seed % 2 else 1)
        rng = np.random.default_rng(seed)
        options = np.column_stack([rng.integers(0, len(variable.costs), 50) for variable in network.variables])
        starts = rng.integers(0, 7, options.shape)
        for cost, is_feasible, *assignment in zip(*evaluate(network, options, starts), options, starts, strict=True):
            expected = network.cost(*assignment)
            assert (tuple(cost) if is_feasible else None) == (expected and expected[: network.objective_count])


def test_a_wrong_point_from_an_engine_is_caught(monkeypatch):
    def engine(network, run):
        outcome = branch_and_bound(network, run, "nc")
        outcome.solutions.costs[0, 0] -= 1
        return outcome

    monkeypatch.setattr(supervisor, "choose_engine", lambda *_: engine)
    with pytest.raises(RuntimeError, match="bug"):
        random_network(3, hard=False).solve()
