"""The archive, the search region, incumbents, half-spaces and weights, against enumeration of a small grid."""

from itertools import product

import numba
import numpy as np
import pytest

from movcsp.pareto import archive as archives
from movcsp.pareto.archive import Archive, survivors
from movcsp.pareto.half_spaces import HalfSpaces, lower_bound_set
from movcsp.pareto.incumbents import new_incumbents, record
from movcsp.pareto.search_region import SearchRegion
from movcsp.pareto.weights import lattice_weights, spread_weights
from movcsp.runtime.run import Run
from movcsp.vectors import dominates
from tests.core.enumeration import at_or_below

MOST = 5
VISIBLE = np.array([True, False])


def grid(objectives):
    return list(product(range(MOST + 1), repeat=objectives))


def under(upper_bounds):
    rows = upper_bounds.tolist()
    return {v for v in grid(upper_bounds.shape[1]) if any(at_or_below(v, row) for row in rows)}


def is_open(vector, points, keep_ties):
    return not any((dominates if keep_ties else at_or_below)(point, vector) for point in points)


def random_costs(seed, count=12):
    rng = np.random.default_rng(seed)
    return rng, rng.integers(0, MOST + 1, (count, 1 + seed % 3))


@pytest.mark.parametrize("all_solutions", [False, True])
def test_a_search_region_keeps_and_reports_what_is_efficient_and_leaves_the_rest_open(all_solutions):
    for seed in range(45):
        rng, costs = random_costs(seed)
        options, starts, told = rng.integers(0, 2, (12, 2)), rng.integers(0, 99, (12, 2)), []
        run = Run(all_solutions, on_solutions=told.append)
        region = SearchRegion(run, np.full(costs.shape[1], MOST), VISIBLE, origin=100)
        for rows in np.split(np.arange(12), 3):
            region.add(costs[rows], options[rows], starts[rows])
        points = list(map(tuple, costs.tolist()))
        first = {}
        for row, point in enumerate(points):
            if is_open(point, points, keep_ties=True):
                first.setdefault((point, options[row, 0] if all_solutions else None), row)
        expected = sorted(np.hstack([costs + 100, options, starts])[list(first.values())].tolist())
        assert sorted(np.hstack(region.outcome("").solutions).tolist()) == expected
        assert all(row in np.vstack([np.hstack(batch) for batch in told]).tolist() for row in expected)
        assert run.points == len(expected)
        assert under(region.upper_bounds) == {v for v in grid(costs.shape[1]) if is_open(v, points, all_solutions)}


def test_what_the_run_knew_is_not_searched_again():
    run = Run(known=np.array([[11, 13], [13, 11]]), known_bound=np.array([[11, 11]]))
    region = SearchRegion(run, np.array([MOST, MOST]), VISIBLE, origin=10)
    assert region.upper_bounds.tolist() == [[2, 2]]
    assert region.outcome("").bound.tolist() == [[10, 10]]
    region.close(np.array([[2, 3]]))
    assert region.outcome("").bound is None


def test_a_full_archive_halts_the_run_and_says_why(monkeypatch):
    monkeypatch.setattr(archives, "MAX_SOLUTIONS", 2)
    archive = Archive(Run(), 2, VISIBLE)
    for k in range(3):
        assert not archive.run.halted
        archive.add(np.array([[k, 2 - k]]), np.zeros((1, 2), dtype=int))
    assert archive.run.halted
    assert "number of solutions" in archive.outcome_with(np.zeros((1, 2), dtype=int), "search").method


@pytest.mark.parametrize("keep_ties", [False, True])
def test_a_large_archive_merges_as_a_small_one(keep_ties):
    old = np.array([(a, b, 80 - a - b) for a in range(40) for b in range(40)])
    rng = np.random.default_rng(0)
    new = old[rng.integers(0, len(old), 60)] + rng.integers(-1, 2, (60, 3))
    rows = np.concatenate([old, new])
    is_at_or_below = (rows[:, None] <= rows).all(axis=2)
    is_earlier = np.triu(is_at_or_below, 1) & (not keep_ties)
    expected = np.flatnonzero(~(is_at_or_below & (~is_at_or_below.T | is_earlier)).any(axis=0))
    assert sorted(survivors(old, new, keep_ties=keep_ties)) == expected.tolist()


@numba.njit
def _record(incumbents, point):
    return record(incumbents, point)


@pytest.mark.parametrize("keep_ties", [False, True])
@pytest.mark.parametrize("spare_rows", [1, 100])
def test_a_kernel_records_what_is_in_the_search_region(keep_ties, spare_rows):
    for seed in range(45):
        _, costs = random_costs(seed)
        whole = np.full((1, costs.shape[1]), MOST)
        incumbents = new_incumbents(whole, spare_rows=spare_rows, solutions=12, variables=1, keeps_ties=keep_ties)
        counts, kept = incumbents.counts[0], []
        for point in costs:
            is_wanted = tuple(point) in under(incumbents.upper_bounds[: counts["upper_bounds"]])
            incumbents.costs[counts["solutions"]] = point
            assert _record(incumbents, point) == is_wanted
            kept += [point.tolist()] * is_wanted
        assert incumbents.found()[0].tolist() == kept
        left = under(incumbents.upper_bounds[: counts["upper_bounds"]])
        expected = {v for v in grid(costs.shape[1]) if is_open(v, kept, keep_ties)}
        assert left == expected if spare_rows > 1 else left >= expected


def test_half_spaces_give_the_least_of_each_cost_under_an_upper_bound():
    for seed in range(90):
        rng, upper_bounds = random_costs(seed, count=3)
        size = upper_bounds.shape[1]
        spaces = HalfSpaces(rng.integers(0, 4, (2, size)), rng.integers(0, 2, size), rng.integers(0, 9, 2))
        expected = []
        for row in upper_bounds:
            inside = [v for v in under(row[None]) if (spaces.weights @ (v >> spaces.shifts) >= spaces.bounds).all()]
            expected += [np.min(inside, axis=0).tolist()] if inside else []
        assert lower_bound_set(upper_bounds, spaces).tolist() == expected


@pytest.mark.parametrize("objectives", range(2, 7))
def test_weights_are_shares_that_include_each_objective_alone(objectives):
    spread, lattice = spread_weights(objectives, 16), lattice_weights(objectives, 16)
    assert len(spread) == 16
    assert objectives < len(lattice) <= 17
    for weights in (spread, lattice):
        assert weights.min() == 0
        assert np.allclose(weights.sum(axis=1), 1)
        assert all(row in weights.tolist() for row in np.eye(objectives).tolist())
