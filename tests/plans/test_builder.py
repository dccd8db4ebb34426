"""The builder, on records that come from no file."""

from typing import NamedTuple

import pytest

from movcsp import MovcspError
from movcsp.adapters.plans.builder import build_project
from movcsp.adapters.plans.record import PlanLink, PlanObjective, PlanOption, PlanRecord, PlanTask
from tests.sheets.plans import links_of


class Line(NamedTuple):
    address: str

    @property
    def where(self):
        return f"plan.txt, {self.address}"


def record(*links):
    """Tasks A to D, of which B and C are under the summary S. Only D has two durations."""
    durations = {"A": [4], "B": [2], "C": [3], "D": [5, 1]}
    tasks = [
        PlanTask(name, "", [PlanOption(time, 10, {"CO2": 7}) for time in times], Line(name))
        for name, times in durations.items()
    ]
    placed = [PlanLink(*link[:2], Line(f"line {line}"), *link[2:]) for line, link in enumerate(links, 1)]
    return PlanRecord(tasks, {"S": ["B", "C"]}, placed)


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ([("A", "S"), ("S", "D")], "A>B A>C B>D C>D"),
        ([("A", "S"), ("B", "C"), ("S", "D")], "A>B B>C C>D"),
        ([("B", "C"), ("S", "D", "SS"), ("A", "S", "FF")], "A>C:FF B>C B>D:SS"),
        ([("A", "B", "SS", 50, True)], "A>B:SS+2"),
        ([("A", "B"), ("A", "B")], "A>B"),
    ],
)
def test_links_end_up_between_tasks(links, expected):
    assert links_of(build_project(record(*links))) == expected


def test_all_faults_of_links_come_together_with_their_places():
    plan = record(("D", "A", "FS", 50, True), ("S", "D", "SS"), ("A", "X"), ("A", "B"), ("B", "A"))
    with pytest.raises(MovcspError) as caught:
        build_project(plan)
    expected = ["line 1: The lag is a percentage", "line 2: This SS link", "line 3: 'X' is not", "form a loop"]
    assert [text for text in expected if text not in str(caught.value)] == []


def test_measures_objectives_and_notes_reach_the_project():
    plan = record()
    plan.objectives, plan.notes = [PlanObjective("CO2", "maximize", "plan.txt")], ["Assumed."]
    project = build_project(plan)
    assert (project["A"].options[0]["CO2"], project.notes) == (7, ["Assumed."])
    assert (project.objectives[-1].name, project.objectives[-1].sense) == ("CO2", "maximize")
