"""The folders of cases, the examples and the template. Fronts are worked out by plain enumeration."""

import json
import re
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import product

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan, write_template
from tests.sheets.plans import CASES, EXAMPLES, summary


def enumerated_front(project, measures=()):
    """The points (time, cost, measures...) of which none is better, with the measures maximised."""
    before = {task.name: [link for link in project.links if link.after == task.name] for task in project.tasks}
    order = list(
        TopologicalSorter({name: [link.before for link in links] for name, links in before.items()}).static_order()
    )
    cheapest = {}
    for options in product(*(project[name].options for name in order)):
        times = {}
        for name, option in zip(order, options, strict=True):
            duration = option["duration"]
            starts = [
                times[link.before][link.kind[0]] + link.lag - duration * (link.kind[1] == "F") for link in before[name]
            ]
            start = max([0, *starts])
            times[name] = {"S": start, "F": start + duration}
        key = max(time["F"] for time in times.values()), *(-sum(each[name] for each in options) for name in measures)
        cost = sum(option["cost"] for option in options)
        cheapest[key] = min(cost, cheapest.get(key, cost))
    points = [(time, cost, *rest) for (time, *rest), cost in cheapest.items()]
    best = [p for p in points if not any(q != p and all(a <= b for a, b in zip(q, p, strict=True)) for q in points)]
    return sorted([time, cost, *(-value for value in rest)] for time, cost, *rest in best)


def cases(*folders):
    for folder in folders:
        for case in json.loads((CASES / folder / "cases.json").read_text(), parse_float=Fraction):
            if not {"--sequential", "--deadline"} & set(case["args"]):  # those concern solving, not reading
                yield pytest.param(CASES / folder / case["file"], case, id=" ".join([case["file"], *case["args"][:2]]))


@pytest.mark.parametrize("path, case", [*cases("paper", "sheets")])
def test_known_fronts(path, case):
    flags = list(zip(case["args"][::2], case["args"][1::2], strict=True))
    measures = [value for flag, value in flags if flag == "--maximize"]
    columns = dict(value.split("=") for flag, value in flags if flag == "--column")
    project = read_plan(path, columns=columns, crash=dict(flags).get("--crash", "linear"), maximize=measures)
    assert enumerated_front(project, measures) == case["front"]


@pytest.mark.parametrize("path, case", [*cases("bad")])
def test_known_refusals(path, case):
    with pytest.raises(MovcspError) as caught:
        read_plan(path)
    message = str(caught.value).replace(str(path), "")
    assert [word for word in case["refusal"] if word not in message] == []


@pytest.mark.parametrize(
    "published, tasks",
    [("81act.xlsx", 81), ("81__2000_activity.txt", 81)] + [(f"{n}_4000_activity.txt", n) for n in (146, 208, 291)],
)
def test_published_files_equal_their_clean_copies(shared, published, tasks):
    folder = shared / "cases" / "construction"
    assert summary(read_plan(folder / published)) == summary(read_plan(folder / f"tasks-{tasks}.csv"))


def test_the_examples():
    assert summary(read_plan(EXAMPLES / "pi.xlsx")) == summary(read_plan(EXAMPLES / "pi.csv"))
    house = read_plan(EXAMPLES / "house.xlsx")
    assert (len(house.tasks), house["E"].label, house.time_unit, house.currency, house.notes) == (
        14,
        "Walls",
        "days",
        "$",
        [],
    )


FIRST_TEMPLATE = (
    "A 4:2400 3:2900, B 8:9600 6:10800 5:12100, C 7:5200 5:6000, D 10:8800 8:9500 7:10400, E 5:4300 4:4700 3:5600, "
    "F 6:3100 4:3800, G 2:1500 | A>B A>D B>C:SS+2 B>E C>E D>E E>F F>G+1"
)


def test_the_template_reads_back_and_replaces_nothing(tmp_path):
    path = tmp_path / "plan.xlsx"
    write_template(path)
    project = read_plan(path)
    assert (re.sub(r"(\d:\d+):\d", r"\1", summary(project)), project.notes) == (FIRST_TEMPLATE, [])
    assert [option["Fitters"] for option in project["A"].options] == [3, 4]
    assert "sheet 'Resources', cell B5" in project.requirements[0].where
    with pytest.raises(MovcspError, match="exists"):
        write_template(path)
    with pytest.raises(MovcspError, match=r"\.xlsx"):
        write_template(tmp_path / "plan.csv")


def test_a_template_of_version_1_still_opens():
    assert summary(read_plan(CASES.parent / "stored" / "template-1.xlsx")) == FIRST_TEMPLATE
