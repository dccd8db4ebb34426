import json
import math
import random
from dataclasses import fields, replace
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from movcsp import Front, MovcspError
from movcsp.front import Point, Schedule, ScheduledTask, Solution
from movcsp.front.exact_json import dumps
from movcsp.runtime.resuming import find_option
from tests.core.fronts import front_of, intricate_front

STORED = Path(__file__).parents[1] / "stored" / "front-v1.json"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "front.json"


def contents(front):
    points = [(point.values, point.proven, point.total_cost, point._solution) for point in front]
    return {field.name: getattr(front, field.name) for field in fields(front)} | {"points": points}


@pytest.mark.parametrize(
    "front",
    [
        intricate_front(),
        intricate_front()[:1],
        replace(intricate_front(), gap=math.inf),
        front_of([], status="infeasible", reason="Too soon."),
    ],
)
def test_a_front_comes_back_as_it_was_saved(front, path):
    front.save(path)
    assert contents(Front.load(path)) == contents(front)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("number", [3, Fraction(5, 2), Fraction(1, 3), Fraction(10**20 + 1, 8)])
def test_a_schedule_keeps_its_numbers_and_its_proofs(number, path):
    schedule = (ScheduledTask("é", 1, 0, number, 0, number, 'Dig "deep"'), ScheduledTask("B", 2, number, 9, 1, 7))
    front = replace(
        front_of([(1, 2)]), points=(Point((1, 2), True, lambda: Solution({"é": 1, "B": 2}, Schedule.of(schedule))),)
    )
    front.save(path)
    assert contents(Front.load(path)) == contents(front)


@pytest.mark.parametrize("order", [sorted, reversed])
def test_the_order_of_fields_is_no_edit(order, path):
    document = json.loads(STORED.read_text(), parse_float=Fraction, object_pairs_hook=lambda pairs: dict(order(pairs)))
    path.write_text(dumps(document))
    assert contents(Front.load(path)) == contents(intricate_front())


def test_version_1_still_opens():
    assert contents(Front.load(STORED)) == contents(intricate_front())


def test_the_json_is_plain_and_exact():
    document = json.loads(
        replace(intricate_front(), gap=math.inf).to_json(), parse_float=Decimal, parse_constant=pytest.fail
    )
    first, second = document["points"]
    assert first["values"][1] == Decimal("12345678901234567890.125")
    assert first["values_exact"] == ["1/3", "12345678901234567890.125"]
    assert second["values"] == [7, Decimal("-0.1")] and "values_exact" not in second
    assert (document["version"], document["gap"], document["recommended"]) == (1, None, 1)
    assert front_of([(1, 2)]).to_dict()["points"] == [{"values": [1, 2], "proven": True, "assignment": {"x": 0}}]


def test_any_value_of_a_variable_is_recognised_after_saving(path):
    labels = [0.1, 2.0, 1e-30, math.inf, Decimal("2.50"), np.int64(7), np.float64(0.3), (1, (0.7, "a")), None, "\ud800"]
    labels += [frozenset({1, 2}), Enum("Colour", "RED").RED, 1 + 2j]
    point = Point((1, 2), True, lambda: Solution({str(index): label for index, label in enumerate(labels)}))
    replace(front_of([]), points=(point,)).save(path)
    (loaded,) = Front.load(path)
    assert loaded.proven
    assert [find_option(labels, value) for value in loaded.assignment.values()] == list(range(len(labels)))


def test_reformatting_keeps_the_proofs(path):
    front = front_of([(1, 5), (2, 3)])
    path.write_text(json.dumps(front.to_dict() | {"notes": ["Mine."]}, indent=4), encoding="utf-16")
    assert Front.load(path).status == "complete"


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: document["points"].pop(),
        lambda document: document["points"][0].update(values=[1, 4]),
        lambda document: document["points"][0]["assignment"].update(x=1),
        lambda document: document.update(status="complete"),
        lambda document: document.update(bound=[[1, 5], [2, 3]]),
        lambda document: document.update(fingerprint="another"),
        lambda document: document.pop("digest"),
    ],
)
def test_an_edited_front_loses_its_proofs(edit, path):
    document = front_of([(1, 5), (2, 3)], status="partial", bound=((1, 5), (2, 2)), gap=0.5).to_dict()
    edit(document)
    path.write_text(json.dumps(document))
    front = Front.load(path)
    assert (front.status, front.bound, front.gap, front[0].proven) == ("partial", None, None, False)
    assert "changed" in front.notes[-1]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not JSON"),
        (STORED.read_bytes()[:300], "cut short"),
        (b"\xff\x00\x80", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b"[1]", "no 'version'"),
        (b'{"version": 2}', "format 2.*Upgrade"),
        (b'{"version": 1}', "'objectives' is missing"),
        (b'{"version": 1e999999999}', "number"),
        (b'{"version": NaN}', "number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_explained(content, words, path):
    path.write_bytes(content)
    with pytest.raises(MovcspError, match=rf"front\.json.*{words}"):
        Front.load(path)


def test_no_damage_brings_a_traceback(path):
    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    rng, refused = random.Random(1), 0
    for _ in range(400):
        document = intricate_front().to_dict()
        node, key = rng.choice(list(places(document)))
        node[key] = rng.choice([None, True, -1, 2.5, "", "1/0", [], [[]], {}, {"a": 1}])
        path.write_text(json.dumps(document))
        try:
            front = Front.load(path)
        except MovcspError:
            refused += 1
        else:
            assert repr(front) and front.to_dict()["version"] == 1
    assert refused > 100


def test_paths_that_do_not_work_are_explained(path):
    with pytest.raises(MovcspError, match="cannot be read"):
        Front.load(path)
    with pytest.raises(MovcspError, match="no folder"):
        intricate_front().save(path / "below.json")
