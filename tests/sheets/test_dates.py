"""Sheets on dates. Plans start on Monday 2027-03-15, and the expected days are counted off a wall calendar."""

from datetime import date, datetime

import pytest

from movcsp import MovcspError
from movcsp.adapters.plans.dating import given_dates
from movcsp.dsl import ELAPSED
from movcsp.dsl.calendars.earliest import earliest_dates
from tests.sheets.plans import notes_of, read, refusal, summary, workbook
from tests.sheets.test_documented_layouts import tables_under
from tests.sheets.test_resources import COLUMNS, capacities_of

START = {"start_date": "2027-03-15"}


def days_of(content, **options):
    """Such as "A 15-19, B 22-25"."""
    project = read(content, **START, **options)
    spans = zip(project.tasks, earliest_dates(project), strict=True)
    return ", ".join(f"{task.name} {start:%d}-{finish:%d}" for task, (start, finish) in spans)


def constrained(*cells, headers=("Constraint Type", "Constraint Date")):
    return [["Task", "Duration", "Predecessors", *headers], ["A", 2, None], ["B", 2, "A", *cells]]


@pytest.mark.parametrize(
    "rows, expected",
    [
        (constrained("Start No Earlier Than", date(2027, 3, 19)), "19-22"),
        (constrained("SNET", "Fri 3/19/27"), "19-22"),
        (constrained("Anfang nicht früher als", "Fr 19.03.27"), "19-22"),
        (constrained("Start No Earlier Than", datetime(2027, 3, 19, 13)), "19-23"),
        (constrained("Finish No Earlier Than", "March 23, 2027"), "22-23"),
        (constrained("Must Start On", "2027-03-18"), "18-19"),
        (constrained("Must Finish On", "2027-03-19"), "18-19"),
        (constrained("As Soon As Possible", "NA"), "17-18"),
        (constrained("As Late As Possible", None), "17-18"),
        (
            constrained("Start On or After", "19-Mar-27*", headers=["Primary Constraint", "Primary Constraint Date"]),
            "19-22",
        ),
        (constrained("SNET 2027-03-19", headers=["Constraint"]), "19-22"),
        (constrained("19/03/2027", headers=["Not before"]), "19-22"),
        (constrained("1/4/2027", "30/4/2027", headers=["Release date", "Deadline"]), "01-02"),
    ],
)
def test_dates_that_hold_a_task_back(rows, expected):
    assert days_of(rows) == f"A 15-16, B {expected}"


@pytest.mark.parametrize(
    "header, day, times",
    [
        ("Deadline", 19, [4, 5]),
        ("Deadline", 18, [4]),
        ("Finish by", 17, []),
        ("Start no later than", 18, [4, 5]),
        ("Start no later than", 17, [4]),
        ("Must start on", 17, [4]),
    ],
)
def test_dates_that_force_crashing(header, day, times):
    rows = [["Task", "Predecessors", "Days", "Cost", header], ["A", None, 3, 10], ["A", None, 2, 30]]
    front = read([*rows, ["B", "A", 2, 10, date(2027, 3, day)]], **START).solve()
    assert [point.values[0] for point in front] == times


def test_a_summary_passes_its_date_on():
    text = "ID,Outline Level,Duration,Constraint\n1,1,2,{} 2027-03-17\n2,2,2,\n3,2,1,"
    assert days_of(text.format("SNET")) == "2 17-18, 3 17-17"
    assert "cell D2: This constraint depends on which task" in refusal(text.format("MSO"), **START)


@pytest.mark.parametrize(
    "rows, expected",
    [
        (constrained("SNET", "3/4/27"), "cell E3: '3/4/27' may be 2027-04-03 or 2027-03-04"),
        (constrained("SNET", "March 19"), "cell E3: 'March 19' is not a date"),
        (constrained("SNET", "2027-02-30"), "cell E3: '2027-02-30' is not a date"),
        (constrained("SNET", None), "cell E3: The constraint in D3 has no date"),
        (constrained("Soonish", "2027-03-19"), "cell D3: 'Soonish' is no kind of constraint"),
        (constrained(None, "2027-03-19"), "cell D3: The date has no kind"),
        (constrained("2027-03-19", headers=["Constraint Date"]), "cell D1: 'Constraint Date' has no column"),
        (constrained(25, headers=["Deadline"]), "cell D3: '25' is not a date"),
        (constrained("Night Shift", headers=["Task Calendar"]), "cell D3: The calendar 'Night Shift' is not known"),
        ("Task,Duration,Cost\nA,3 edays,5\nA,2 days,9", "cell B3: With '3 edays' and '2 days' one task mixes"),
    ],
)
def test_faults_are_refused_at_their_cells(rows, expected):
    assert expected in refusal(rows, **START)


def test_without_a_start_date_a_note_names_what_is_not_enforced():
    project = read(constrained("2027-03-19", "Mon-Sat", headers=["Not before", "Calendar"]))
    assert project.requirements == ()
    assert "not enforced without --start-date: 'Not before' and 'Calendar'" in notes_of(project)
    assert "need a start date" in refusal(constrained(), workdays="Mon-Sat")


def test_columns_may_be_named_or_ignored():
    rows = constrained("2027-03-19", headers=["Lieferung"])
    assert days_of(rows, columns={"not_before": "Lieferung"}) == "A 15-16, B 19-22"
    rows = constrained("2027-03-19", headers=["Not before"])
    assert days_of(rows, columns={"ignore": "Not before"}) == "A 15-16, B 17-18"


@pytest.mark.parametrize(
    "text, options, expected",
    [
        ("Task,Duration,After\nA,5 days,\nB,2 edays,A\nC,1 day,B", {}, "A 15-19, B 19-21, C 22-22"),
        ("Task,Duration,After\nA,5 days,\nB,1 day,A+3 edays", {}, "A 15-19, B 23-23"),
        ("Task,Duration,After\nA,5 days,\nB,1 day,A+3 days", {}, "A 15-19, B 25-25"),
        ("Task,Duration,After\nA,5 days,\nB,48 ehrs,A\nC,1 day,B SS+50%", {}, "A 15-19, B 19-21, C 22-22"),
        ("Task,Duration,After,Lag (calendar days)\nA,5,,\nB,1,A,3", {}, "A 15-19, B 23-23"),
        ("Task,Duration,After\nA,1 wk,\nB,1 day,A", {"workdays": "Mon-Sat"}, "A 15-20, B 22-22"),
        ("Task,Duration,After\nA,5,\nB,1,A", {"holidays": "2027-03-16,2027-03-22"}, "A 15-23, B 24-24"),
        (
            "Task,Duration,Calendar\nA,6,Mon-Sat\nB,7,7 days\nC,6,Standard\nD,6,24 Hours",
            {},
            "A 15-20, B 15-21, C 15-22, D 15-17",
        ),
        ("Task,Duration,Calendar\nA,6,6-day week\nB,6,24/7", {"holidays": "2027-03-16"}, "A 15-22, B 15-21"),
    ],
)
def test_elapsed_time_and_calendars(text, options, expected):
    assert days_of(text, **options) == expected


@pytest.mark.parametrize("text", ["Task,Duration\nA,9 edays\nB,2 edays", "Task,Duration (calendar days)\nA,9\nB,2"])
def test_a_plan_in_elapsed_time_alone_never_stops(text):
    project = read(text, **START)
    assert (summary(project), project.calendar) == ("A 9:0, B 2:0 | ", ELAPSED)
    assert [finish for _, finish in earliest_dates(project)] == [datetime(2027, 3, 24), datetime(2027, 3, 17)]


def test_capacities_by_date_include_their_last_day():
    periods = [["Resource", "Available", "From", "To"], ["Fitters", 5], ["Fitters", 2, date(2027, 3, 17), "2027-03-22"]]
    book = workbook(Plan=COLUMNS, Crews=periods)
    assert "Fitters, since=2, until=6: 2" in capacities_of(read(book, **START))
    assert "Give --start-date" in refusal(book)


@pytest.mark.parametrize(
    "text",
    [
        "2027-12-24\n2027-12-25\n2027-12-26\n",
        "# The site is closed\n2027-12-24 Christmas Eve\n2027-12-25..2027-12-26\n",
        "2027-12-24,2027-12-25,2027-12-26",
        "Holiday,Date\nEve,24/12/2027\nDay,25/12/2027\nBoxing Day,26 Dec 2027\n",
        "Name;From;To\nChristmas;24.12.2027;26.12.2027\n",
    ],
)
def test_files_of_holidays(text, tmp_path):
    (path := tmp_path / "off.txt").write_text(text)
    assert given_dates(None, None, str(path)).holidays == tuple(date(2027, 12, day) for day in (24, 25, 26))


@pytest.mark.parametrize("text", ["2027-12-24\n2027-13-01\n", "2027-12-24\nEaster\n", "2027-12-24\n3/4/2027\n"])
def test_a_faulty_holiday_is_refused_at_its_line(text, tmp_path):
    (path := tmp_path / "off.txt").write_text(text)
    with pytest.raises(MovcspError, match="A2"):
        given_dates(None, None, path)


def test_the_manuals_tables():
    assert days_of(tables_under("Constraints and deadlines")[0]) == "A 17-23, B 24-29"
    assert days_of(tables_under("Elapsed time and calendars")[0]) == "A 15-20, B 20-23, C 26-26"
