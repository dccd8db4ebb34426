"""Options for the tasks of a schedule file: from a sheet, from its template, and by a share of each duration."""

from datetime import date

import openpyxl
import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan, write_template
from movcsp.dsl.calendars.earliest import earliest_dates
from tests.schedules.files import after, assignment, moment, mspdi, resource, task, work
from tests.sheets.plans import notes_of, number
from tests.sheets.test_resources import capacities_of

DONE = {"PercentComplete": 100, "ActualStart": moment("01 08"), "ActualFinish": moment("02 17")}
BEGUN = {"PercentComplete": 20, "ActualStart": moment("03 08"), "RemainingDuration": work(8)}
BEGUN |= {"ActualDuration": work(2), "Stop": moment("04 17"), "Resume": moment("05 08"), "ActualCost": 20000}


@pytest.fixture
def schedule(tmp_path):
    """Walls (10 days) and then Roof (5) are critical, and Drains (4) has 6 days of slack."""
    path = tmp_path / "site.xml"
    tasks = [
        task(1, 15, Name="Shell", Summary=1),
        task(2, 4, Name="=Drains", level=2, Cost=40000),
        task(3, 10, Name="Walls", level=2, Cost=100000),
        task(4, 5, after(2), after(3), Name="Roof", level=2, Cost=75000),
        task(5, 0, after(4), Name="Handover"),
    ]
    path.write_text(mspdi(*tasks, resources=[resource(1, "Masons", MaxUnits=3)], assignments=[assignment(3, 1, 10, 2)]))
    return path


@pytest.fixture
def running(tmp_path):
    path = tmp_path / "running.xml"
    tasks = task(1, 2, stored="01 08 - 02 17", Cost=5000, **DONE), task(2, 10, after(1), Cost=100000, **BEGUN)
    path.write_text(mspdi(*tasks))
    return path


def with_options(schedule, text, **settings):
    (path := schedule.with_name("options.csv")).write_text(text)
    return read_plan(schedule, options=path, **settings)


def ways(project, name):
    return " ".join(f"{number(option['duration'])}:{number(option['cost'])}" for option in project[name].options)


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration,Cost\n3,10,1000\n3,9,1100\n3,8,1200",
        "Task,Duration,Cost\nwalls,2 wks,1000\n,72 hrs,1100\n,8 days,1200",
        "No.,Name,Days 1,Cost 1,Days 2,Cost 2,Days 3,Cost 3\n2,Walls,10,1000,9,1100,8,1200",
        "Unique ID,Normal time,Crash time,Normal cost,Crash cost\n103,10,8,1000,1200",
        'ID,Options\n3,"(10, 1000) (9, 1100) (8, 1200)"\n4,',
        "ID,Max reduction,Crash cost per day\n3,2,100\n4,,",
        "ID,Duration,Crash duration,Extra cost\n3,10,8,200",
        "Task,Duration (hours),Cost\n3,80,1000\n3,72,1100\n3,64,1200",
    ],
)
def test_layouts(schedule, text):
    project = with_options(schedule, text)
    assert (ways(project, "3"), ways(project, "4")) == ("10:1000 9:1100 8:1200", "5:750")
    assert [option["Masons"] for option in project["3"].options] == [2, 2, 2]
    assert project.sources[-1].name == "options.csv"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Task,Duration,Cost\n3,9,1100\n9,1,5", "cell A3: There is no task '9'"),
        ("Task,Duration,Cost\n1,9,1100", "cell A2: '1' is a summary"),
        ("ID,Name,Duration,Cost\n3,Roof,4,900", "cell B2: Task '3' is called 'Walls' in the plan"),
        ("Task,Duration,Cost\n3,-9,1100", "cell B2: The duration '-9' is negative"),
        ("Task,Duration,Cost\n3,9,", "have no costs"),
        ("Task,Duration,Cost\n3,9,\n4,2,900", "cell C2: The cell under 'Cost' is empty"),
        ("Task,Duration\n3,9", "have no costs"),
        ("Task,Duration,Cost\nX,9,1100", "No column names tasks of the plan"),
        ("Shopping,Eggs\nmilk,two", "No table of tasks"),
    ],
)
def test_faults(schedule, text, expected):
    with pytest.raises(MovcspError) as caught:
        with_options(schedule, text)
    assert expected in str(caught.value)


def test_resources_and_measures_of_options(schedule):
    text = "ID,Days,Cost,masons,CO2\n3,10,1000,2,7\n3,7,1300,3,9\n\nResource,Available\nMasons,2"
    project = with_options(schedule, text, minimize=["CO2", "peak Masons"], level=True)
    assert [(option["Masons"], option["CO2"]) for option in project["3"].options] == [(2, 7), (3, 9)]
    assert [goal.name for goal in project.objectives] == ["time", "cost", "CO2", "peak Masons"]
    assert capacities_of(project) == "Masons: 2"
    assert capacities_of(read_plan(schedule, level=True, capacities={"mason": 5})) == "Masons: 5"


def test_options_from_a_data_frame_for_a_sheet(tmp_path):
    plan = pd.DataFrame({"Task": ["A", "B"], "After": [None, "A"], "Duration": [5, 4]})
    options = pd.DataFrame({"Task": ["B", "B"], "Duration": [4, 2], "Cost": [10, 30], "Crane": [0, 1]})
    project = read_plan(plan, options=options, capacities={"Crane": 1})
    assert (ways(project, "A"), ways(project, "B"), capacities_of(project)) == ("5:0", "4:10 2:30", "Crane: 1")


def test_the_template_puts_critical_tasks_first_and_reads_back(schedule):
    write_template(path := schedule.with_name("options.xlsx"), source=schedule)
    book = openpyxl.load_workbook(path)
    rows = list(book["Options"].iter_rows(min_row=5))
    assert [[cell.value for cell in (*row[:3], *row[5:7])] for row in rows] == [
        ["3", "Walls", 0, 10, 1000],
        ["4", "Roof", 0, 5, 750],
        ["2", "=Drains", 6, 4, 400],
    ]
    assert rows[2][1].data_type == "s"
    plain, unfilled = read_plan(schedule), read_plan(schedule, options=path)
    assert [each.options for each in unfilled.tasks] == [each.options for each in plain.tasks]
    assert unfilled.notes == plain.notes
    rows[1][7].value, rows[1][8].value = 3, 990
    book.save(path)
    assert [point.values for point in read_plan(schedule, options=path).solve()] == [(13, 2390), (15, 2150)]


def test_crashing_by_a_share(schedule):
    project = read_plan(schedule, crash_by="20%", premium=0.5)
    assert [ways(project, name) for name in "2345"] == ["4:400", "10:1000 9:1050 8:1100", "5:750 4:825", "0:0"]
    assert [point.values for point in project.solve()] == [(12, 2325), (13, 2250), (14, 2200), (15, 2150)]
    both = with_options(schedule, "ID,Days,Cost\n3,10,1000\n3,7,1010", crash_by=0.2, premium=0.5)
    assert (ways(both, "3"), ways(both, "4")) == ("10:1000 7:1010", "5:750 4:825")


def test_without_costs_the_cost_is_the_days_cut():
    project = read_plan(pd.DataFrame({"Task": ["A"], "Duration": [7]}), crash_by="30%")
    assert ways(project, "A") == "7:0 6:1 5:2"
    assert "the number of" in notes_of(project)


@pytest.mark.parametrize(
    "settings, expected",
    [
        ({"crash_by": 0.2}, "Add --premium"),
        ({"premium": 0.5}, "Add --crash-by"),
        ({"crash_by": 20, "premium": 0.5}, "cannot lose 2000%"),
        ({"crash_by": "much"}, "no share"),
    ],
)
def test_faulty_shares(schedule, settings, expected):
    with pytest.raises(MovcspError, match=expected):
        read_plan(schedule, **settings)


def test_what_is_done_cannot_be_crashed(running):
    project = read_plan(running, crash_by="25%", premium="100%")
    assert (ways(project, "1"), ways(project, "2")) == ("2:50", "8:1000 7:1100 6:1200")
    project = with_options(running, "ID,Days,Cost\n1,1,90\n2,6,1300")
    assert (ways(project, "1"), ways(project, "2")) == ("2:50", "6:1300")
    assert "finished or have fixed dates: '1'" in notes_of(project)
    with pytest.raises(MovcspError, match="has begun"):
        read_plan(running, start_date="2027-04-05")


@pytest.mark.parametrize(
    "settings, finish",
    [
        ({}, date(2027, 3, 19)),
        ({"start_date": "2027-02-22"}, date(2027, 3, 12)),
        ({"workdays": "Mon-Sat"}, date(2027, 3, 17)),
        ({"holidays": "2027-03-08..2027-03-09"}, date(2027, 3, 23)),
    ],
)
def test_a_schedule_on_other_dates(schedule, settings, finish):
    assert earliest_dates(read_plan(schedule, **settings))[-1][1].date() == finish
