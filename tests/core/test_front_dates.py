"""What a front does with dates, resources and its bound: pricing, saving and pickling."""

import json
import pickle
import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest

from movcsp import Front, MovcspError, Objective
from movcsp.front import WorkingTime
from movcsp.front.exact_json import dumps
from tests.core.fronts import TIME_COST, front_of
from tests.reports import fronts

HOUR = timedelta(hours=1)


def full_front():
    """Every new field, with numbers whose decimals never end."""
    third = Fraction(1, 3)
    front = fronts.dated(fronts.staffed_shed('墙 "A"'))
    columns = {"durations": [third, 3, 2, 0], "uses": [{"Hoist": third, '墙 "A"': 2}, {}, {"Hoist": 1}, {}]}
    front = fronts.with_columns(front, lambda _: columns, status="partial", bound=((5, third),), gap=float("inf"))
    front = replace(front, points=tuple(replace(point, proven=False) for point in front))
    return front.with_indirect_cost(third, date(2027, 4, 3), 50, calendar_days=True)


def facts(front):
    tasks = [
        (task, task.start_date, task.finish_date, task.duration, dict(task.uses), task.waits_for)
        for point in front
        for task in point.schedule
    ]
    points = [(point.values, point.finish_date, point.total_cost) for point in front]
    terms = front.indirect_cost
    return tasks, points, front.resources, front.calendar, front.bound, terms, terms.due_date, terms.calendar_days


def test_dates_and_resources_are_saved_in_any_order_of_fields_and_pickled(tmp_path):
    front = full_front()
    backwards = json.loads(front.to_json(), parse_float=Fraction, object_pairs_hook=lambda pairs: dict(pairs[::-1]))
    for text in (front.to_json(), dumps(backwards)):
        (tmp_path / "front.json").write_text(text)
        assert facts(Front.load(tmp_path / "front.json")) == facts(front)
    assert facts(pickle.loads(pickle.dumps(front))) == facts(front)
    assert pickle.loads(pickle.dumps(front[0].schedule[2])).waits_for == ('墙 "A"',)


def test_the_json_has_iso_dates_and_what_might_still_be_saved():
    document = full_front().to_dict()
    point = document["points"][0]
    assert (point["finish_date"], point["cheaper_by_exact"]) == ("2027-04-01T17:00:00", "6599/3")
    wiring = point["schedule"][2]
    assert (wiring["start_date"], wiring["finish_date"]) == ("2027-03-30T08:00:00", "2027-03-31T17:00:00")
    assert (wiring["uses"], wiring["waits_for"]) == ({"Hoist": 1}, ['墙 "A"'])
    assert (document["gap"], document["sooner_by"], document["indirect_cost"]["due"]) == (None, 1, 7)


def test_no_damage_to_dates_or_resources_brings_a_traceback(tmp_path):
    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    rng, text, refused = random.Random(2), full_front()[:1].to_json(), 0
    for _ in range(400):
        document = json.loads(text)
        node, key = rng.choice(list(places(document)))
        node[key] = rng.choice([None, True, -1, 2.5, "", "0001-01-01", [], [[]], {}, {"a": 1}])
        (tmp_path / "front.json").write_text(json.dumps(document))
        try:
            front = Front.load(tmp_path / "front.json")
        except MovcspError:
            refused += 1
        else:
            assert repr(front) and front.to_dict()["version"] == 1
    assert refused > 200


def test_tasks_and_terms_still_unpack_and_compare_as_they_did():
    front = full_front()
    assert front[0].schedule[2] == ("C", 1, 3, 5, 1, 50, "Wiring")
    assert front.indirect_cost == (Fraction(1, 3), 7, 50, 0)
    plain = fronts.shed()[0]
    assert (plain.finish_date, plain.schedule[0].start_date, plain.schedule[0].uses) == (None, None, {})


@pytest.mark.parametrize("seed", range(20))
def test_working_time_agrees_with_a_walk_through_the_hours(seed):
    rng = random.Random(seed)
    days = [(), ((480, 720), (780, 1020)), ((0, 1440),), ((0, 360), (1320, 1440))]
    week = (days[1], *rng.choices(days, k=6))
    exceptions = {date(2027, 3, day): rng.choice(days) for day in rng.sample(range(1, 31), 5)}
    start = datetime(2027, 3, rng.randint(1, 7), rng.randrange(24))
    calendar = WorkingTime(start, 8, week, exceptions)
    hours = (start + count * HOUR for count in range(24 * 40))
    shifts = {hour: exceptions.get(hour.date(), week[hour.weekday()]) for hour in hours}
    worked = [hour for hour in shifts if any(opens <= 60 * hour.hour < closes for opens, closes in shifts[hour])]
    for count, hour in enumerate(worked):
        assert calendar.date_at(Fraction(count, 8), is_finish=False) == hour
        assert calendar.date_at(Fraction(count + 1, 8), is_finish=True) == hour + HOUR
        assert calendar.time_at(hour) == Fraction(count, 8)


@pytest.mark.parametrize("due", [date(2027, 4, 3), "2027-04-03", datetime(2027, 4, 3, 12)])
def test_overheads_and_penalties_count_working_or_calendar_days(due):
    """The points end on 1, 5, 6 and 8 April, after 6, 8, 9 and 11 working days. The 3rd is a Saturday, after 7."""

    def indirect(**options):
        front = fronts.dated(fronts.shed()).with_indirect_cost(1, due, 1000, 100, **options)
        return [point.total_cost - point.values[1] for point in front]

    assert indirect() == [6 - 100, 8 + 1000, 9 + 2000, 11 + 4000]
    assert indirect(calendar_days=True) == [9 - 200, 13 + 2000, 14 + 3000, 16 + 5000]


def test_a_due_time_becomes_its_day_when_calendar_days_count():
    front = fronts.dated(fronts.shed()).with_indirect_cost(0, 7, 1, calendar_days=True)
    assert [point.total_cost - point.values[1] for point in front] == [0, 3, 4, 6]


@pytest.mark.parametrize(
    ("front", "terms", "words"),
    [
        (fronts.shed(), {"due": date(2027, 4, 3)}, "no dates.*start date"),
        (fronts.shed(), {"calendar_days": True}, "without dates"),
        (fronts.dated(fronts.shed()), {"due": "3 April"}, "2027-03-15"),
        (fronts.dated(fronts.shed()), {"due": date(2026, 4, 3)}, "before the project's start"),
    ],
)
def test_dates_that_cannot_be_priced_are_refused(front, terms, words):
    with pytest.raises(MovcspError, match=f"(?s){words}"):
        front.with_indirect_cost(1, **terms)


@pytest.mark.parametrize("third", [None, "minimize", "maximize"])
def test_cheaper_and_sooner_are_the_most_that_the_bound_allows(third):
    rng = random.Random(3)
    objectives = (*TIME_COST, Objective("x", third)) if third else TIME_COST
    for _ in range(100):
        vectors = sorted(tuple(Fraction(rng.randrange(12), 3) for _ in objectives) for _ in range(12))
        points = vectors[1::3]
        front = front_of(points, objectives, "partial", bound=tuple(vectors), is_plan=True)
        front = replace(front, points=tuple(replace(point, proven=False) for point in front))
        for (time, cost, *rest), saving in zip(points, front.cheaper_by, strict=True):
            rivals = [v for v in vectors if v[0] <= time and (not rest or objectives[2].sign * (v[2] - rest[0]) <= 0)]
            assert saving == cost - min(vector[1] for vector in rivals)
        assert front.sooner_by == points[0][0] - vectors[0][0]


def test_only_a_partial_plan_with_a_bound_has_room_to_improve():
    for front in (fronts.shed(), replace(fronts.partial_shed(), bound=None), fronts.KINDS["one objective, partial"]()):
        assert (front.cheaper_by, front.sooner_by) == (None, None)
        assert "sooner_by" not in front.to_dict()
