"""Expressions that are deeper than Python's stack."""

from itertools import product

import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat
from movcsp.dsl import Model, Project, maximum


def last_finish(rushed, greatest, jobs=400):
    clock = 0
    for job in range(jobs):
        clock = greatest(clock, 5 * job + job * job % 7) + 6 - (1 + job % 2) * rushed[job % len(rushed)]
    return clock


@pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
@pytest.mark.parametrize(("count", "jobs"), [(2, 400), (3, 400), (10, 70)])
def test_a_recurrence_over_many_jobs(solver, count, jobs):
    model = Model()
    rushed = model.vars("rushed", count, [0, 1])
    finish = last_finish(rushed, maximum, jobs)
    model.minimize("finish", finish)
    model.minimize("rushed", sum(rushed))
    every = {(last_finish(choice, max, jobs), sum(choice)) for choice in product([0, 1], repeat=count)}
    efficient = [p for p in sorted(every) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in every)]
    front = model.solve(solver=solver)
    assert [point.values for point in front] == efficient
    assert front[0][finish] == efficient[0][0]


def test_deeply_nested_times_are_refused():
    project = Project()
    clock = project.task("dig", [(1, 1)]).finish
    for day in range(400):
        clock = maximum(clock, day) + 1
    project.minimize("handover", clock, where="the rota")
    with pytest.raises(MovcspError, match="the rota: Times are nested more than 100"):
        project.solve()
