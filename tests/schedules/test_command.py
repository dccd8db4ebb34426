"""Schedule files through the command: the comparison of dates, overloads, levelling and `inspect`."""

import json

import pytest

from movcsp.adapters import read_plan
from movcsp.adapters.cli import main
from movcsp.adapters.plans.reading import understand_plan
from tests.schedules.files import (
    activity,
    after,
    assignment,
    moment,
    mspdi,
    p6_calendar,
    relation,
    resource,
    tag,
    task,
    xer,
)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command on a file whose name says nothing of its format."""
    monkeypatch.setenv("MOVCSP_DEBUG", "1")

    def command(name, content, *arguments):
        (tmp_path / "plan.txt").write_text(content)
        status = main([name, str(tmp_path / "plan.txt"), *arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "json" in arguments and out else " ".join(out.split()), " ".join(err.split())

    return command


def two_jobs(*availability):
    """Tasks of three and two days that each take the one crane."""
    crane = resource(1, "Crane", *availability)
    return mspdi(task(1, 3), task(2, 2), resources=[crane], assignments=[assignment(1, 1, 3), assignment(2, 1, 2)])


def test_stored_dates_are_compared_and_never_copied(run):
    tasks = task(1, 2, stored="01 08 - 02 17"), task(2, 1, after(3), stored="10 08 - 10 17")
    content = mspdi(*tasks, task(3, 1, after(1), stored="09 08 - 09 17"))
    status, front, err = run("solve", content, "--format", "json")
    assert (status, front["points"][0]["finish_date"][:10]) == (0, "2027-03-04")
    assert "in the file on 2027-03-10 17:00. The dates of 1 of 3 unfinished tasks agree" in err
    assert (
        "first to differ is 3 (Task 3), which finishes on 2027-03-03 17:00 and not 2027-03-09 17:00: it is stored later"
        in err
    )
    report = run("inspect", content, "--format", "json")[1]["schedule_file"]
    assert [(each["task"], each["cause"][:12]) for each in report["differences"]] == [
        ("3", "it is stored"),
        ("2", "it follows 3"),
    ]


def test_a_file_without_dates_says_so(run):
    assert "stores no calculated dates" in run("solve", xer([activity("A", 1)]))[2]


def test_inspect_lists_all_that_was_not_modelled(run):
    status, out, _ = run("inspect", mspdi(*(task(number, 1, Deadline=moment("09 17")) for number in range(1, 9))))
    assert (status, "are not enforced: 1, 2, 3, 4, 5, 6, 7, 8." in out) == (0, True)


def test_overloads_are_reported_and_levelled_on_request(run):
    _, front, err = run("solve", two_jobs(), "--format", "json")
    assert front["points"][0]["values"][0] == 3
    assert "overloads 1 resource: Crane (2 of 1 on 2027-03-01). --level" in err
    assert run("solve", two_jobs(), "--level", "--format", "json")[1]["points"][0]["values"][0] == 5
    assert (
        run("solve", two_jobs(), "--level", "--capacity", "Crane=2", "--format", "json")[1]["points"][0]["values"][0]
        == 3
    )


def test_capacities_change_with_dates(run):
    periods = [("1984-01-01", "2027-03-02", 1), ("2027-03-03", "2049-12-31", 2)]
    rows = [
        tag("AvailabilityPeriod", AvailableFrom=f"{a}T00:00:00", AvailableTo=f"{b}T23:59:00", AvailableUnits=units)
        for a, b, units in periods
    ]
    crew = {"rsrc_id": 1, "remain_qty": 16, "remain_qty_per_hr": 1}
    of_p6 = xer(
        [activity("A", 3), activity("B", 2)],
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Crane"}],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": units, "start_date": f"{a} 00:00"} for a, _, units in periods],
        TASKRSRC=[crew | {"task_id": ord(code)} for code in "AB"],
    )
    for content in two_jobs(tag("AvailabilityPeriods", *rows)), of_p6:
        assert run("solve", content, "--level", "--format", "json")[1]["points"][0]["values"][0] == 4


def test_late_tasks_wait_only_in_the_unchanged_plan(run, tmp_path):
    content = xer(
        [activity("A", 4), activity("B", 1, cstr_type="CS_ALAP"), activity("C", 1)],
        [relation("A", "C"), relation("B", "C")],
    )
    rows = run("solve", content, "--format", "json")[1]["points"][0]["schedule"]
    assert [row["start"] for row in rows if row["task"] == "B"] == [3]
    assert read_plan(tmp_path / "plan.txt").requirements == ()


def test_project_is_for_primavera(run):
    status, _, err = run("solve", mspdi(task(1, 1)), "--project", "P1")
    assert (status, "--project is for Primavera's files" in err) == (2, True)


def test_public_files_give_their_stored_finishes(shared):
    folder = shared / "data" / "schedules"
    for case in json.loads((folder / "cases.json").read_text()):
        if "finishes" in case:
            dates = understand_plan(folder / case["file"]).schedule.dates
            stored = json.loads((folder / case["finishes"]).read_text())
            same = sum(str(dates[name].finish.date()) == day for name, day in stored.items())
            assert same >= case.get("share", 1) * len(stored), case["file"]


def test_a_task_that_alone_overloads_a_resource_gets_a_remedy(run):
    content = mspdi(task(1, 3), resources=[resource(1, "Crane")], assignments=[assignment(1, 1, 3, units=2.5)])
    status, _, err = run("solve", content, "--level")
    assert (status, "Give --capacity at least: Crane=2.5." in err) == (3, True)


def test_crashing_keeps_remaining_work_after_its_actual_start(run):
    content = xer([activity("A", 10), activity("B", 5, act_start_date="12 08")], [relation("A", "B")])
    front = run("solve", content, "--crash-by", "20%", "--format", "json")[1]
    assert [point["values"][0] for point in front["points"]] == [13, 14, 15]


def test_a_date_that_the_unchanged_plan_meets_rules_out_slower_options(run, tmp_path):
    (tmp_path / "options.csv").write_text("Task,Duration (days),Cost\nA,3,300\nA,4,200\nA,6,100\n")
    content = xer([activity("A", 3, cstr_type="CS_MEOB", cstr_date="05 17")])
    front = run("solve", content, "--options", str(tmp_path / "options.csv"), "--format", "json")[1]
    assert [point["values"] for point in front["points"]] == [[3, 300], [4, 200]]


def test_stored_dates_that_ignore_a_holiday(run):
    content = xer([activity("A", 2, stored="01 08 - 02 17")], CALENDAR=[p6_calendar(1, off=[2])])
    assert "ignore a holiday" in run("solve", content)[2]
