"""Fronts on calendars against a plain walk through the days, with enumeration."""

import random
import signal
from datetime import timedelta
from itertools import product
from operator import le

import pytest

from movcsp import Front
from movcsp.adapters import CpSat, compare
from movcsp.dsl import no_overlap
from tests.calendars.walk import Walk, efficient, random_plan


def check(front, walk):
    assert front.status != "partial" and [point.values for point in front] == walk.front()
    for point in front:
        walk.check(point)


@pytest.mark.parametrize("seed", range(60))
def test_the_front_is_that_of_a_walk(seed):
    plan = random_plan(seed, calendars=1 if seed < 10 else None)
    check(plan.project().solve(workers=1), Walk(plan))


@pytest.mark.parametrize("seed", [*range(20), 105, 134])
def test_crews_are_kept_on_the_real_calendars(seed):
    plan = random_plan(seed, crews=True)
    check(plan.project().solve(workers=1), Walk(plan))


@pytest.mark.parametrize("seed", range(8))
def test_cp_sat_gives_the_same(seed):
    plan = random_plan(seed, crews=seed % 2 == 1)
    check(plan.project().solve(solver=CpSat(), workers=1), Walk(plan))


@pytest.mark.parametrize("seed", range(12))
def test_all_solutions_are_listed(seed):
    plan = random_plan(seed, size=3, crews=seed % 2 == 1)
    plan.tasks = [(week, [(duration, cost // 9, crew) for duration, cost, crew in own]) for week, own in plan.tasks]
    walk = Walk(plan)
    best = walk.front()
    listed = plan.project().solve(all_solutions=True, workers=1)
    found = sorted((tuple(item.option - 1 for item in point.schedule), point.values) for point in listed)
    assert found == sorted({pair for pair in walk.solutions() if pair[1] in best})


def any_rules(seed):
    """A project of two unlinked tasks under rules that may want a time late, and its front over all starts."""
    rng = random.Random(seed)
    plan = random_plan(seed, size=2, crews=True)
    plan.tasks = [(week, [(1 + option[0] % 3, *option[1:]) for option in options]) for week, options in plan.tasks]
    plan.links, plan.crew, plan.minimises_crew, plan.apart, plan.shortage = [], None, False, (), ()
    plan.not_before, plan.deadlines = {}, {None: plan.start.date() + timedelta(10)}
    for week in plan.weeks:
        week.worked = [(1, 2) if slots and len(slots) < 4 else slots for slots in week.worked]
    project, walk = plan.project(), Walk(plan)
    (a, b), extra = project.tasks, project.var("extra", [0, 2])
    gap, day = rng.randrange(3), plan.start.date() + timedelta(rng.randrange(9))
    rules = [
        (b.start - a.finish == gap, lambda t, m, x: t[2] - t[1] == gap),
        (a.finish >= b.finish + gap - extra, lambda t, m, x: t[1] >= t[3] + gap - x),
        (project.makespan >= 3 + gap, lambda t, m, x: max(t) >= 3 + gap),
        (~no_overlap(a, b), lambda t, m, x: m[0] < m[3] and m[2] < m[1]),
        (no_overlap(a, b) | (extra == 2), lambda t, m, x: m[1] <= m[2] or m[3] <= m[0] or x == 2),
        ((b.start >= day) | (a.finish > day), lambda t, m, x: m[2] >= walk.moment(day) or m[1] > walk.moment(day) + 4),
        (project.makespan >= day, lambda t, m, x: max(m) > walk.moment(day)),
    ]
    (required, holds), (preferred, pleases) = rng.sample(rules, 2)
    project.require(required)
    project.prefer(preferred, penalty={"cost": 11})
    project.prefer(extra == 0, penalty={"cost": 4})

    def spans(task, option):
        """Work begins with a day's first shift, or in elapsed time also as it ends."""
        week, options = plan.tasks[task]
        starts = [at for at in range(44) if walk.slots[week][at] and at % (2 if plan.weeks[week].day == 4 else 4) == 0]
        return [(at, walk.after(at, options[option][0] * plan.weeks[week].day, week)) for at in starts]

    found = set()
    for choices in product(*(range(len(options)) for _, options in plan.tasks)):
        for first, second, x in product(spans(0, choices[0]), spans(1, choices[1]), [0, 2]):
            moments = (*first, *second)
            times, values = list(map(walk.time, moments)), walk.values(choices, {0: first, 1: second})
            if values and holds(times, moments, x):
                found.add((values[0], values[1] + 11 * (not pleases(times, moments, x)) + 2 * x))
    return project, efficient(found)


@pytest.mark.parametrize("seed", range(16))
def test_any_rule_on_times_holds(seed):
    project, expected = any_rules(seed)
    front = project.solve(workers=1)
    assert front.status != "partial" and [point.values for point in front] == expected


def interrupting():
    """A callback that presses Ctrl-C at the first point."""
    presses = [signal.SIGINT]
    return lambda _: presses and signal.raise_signal(presses.pop())


@pytest.mark.parametrize("seed", range(10))
def test_a_stopped_search_has_a_true_bound_and_resumes(seed, tmp_path):
    plan = random_plan(seed, size=4 if seed % 2 else 6, crews=seed % 2 == 1)
    project, walk = plan.project(), Walk(plan)
    true = walk.front()
    for stopped in (project.solve(workers=1, on_point=interrupting()), project.solve(time_limit=0)):
        assert all(point.values in true for point in stopped if point.proven)
        assert all(any(all(map(le, row, values)) for row in stopped.bound or true) for values in true)
        stopped.save(tmp_path / "front.json")
        resumed = project.solve(start=Front.load(tmp_path / "front.json"), workers=1)
        check(resumed, walk)
        assert not any("proofs were dropped" in note for note in resumed.notes)


def test_proofs_do_not_outlive_a_change_of_calendar():
    plan = next(plan for seed in range(99) if (plan := random_plan(seed, size=5)).project().statement().calendars)
    before = plan.project().solve()
    plan.weeks[0].holidays = {plan.start.date() + timedelta(days) for days in (1, 2, 3, 4)}
    after = plan.project().solve(start=before)
    check(after, Walk(plan))
    assert any("proofs were dropped" in note for note in after.notes) and compare(plan.project()).agree
