"""Our dates against those of MPXJ's schedulers on random files, and the formats that MPXJ converts."""

import random
import sys

import pytest

from movcsp import MovcspError
from movcsp.adapters.plans.reading import understand_plan
from tests.schedules import files
from tests.schedules.mpxj_scheduler import needs_mpxj, scheduled

COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(2000)


def random_links(rng, number):
    """Predecessor, kind and lag. The first is a plain link, so that no task is drawn before the project's start."""
    chosen = rng.sample(range(1, number), min(number - 1, rng.randint(0, 3)))
    kinds = ["FS", *(rng.choice(["FS", "SS", "FF"]) for _ in chosen)]
    return [(before, kinds[at], rng.choice([0, 0, 1, 2.5, -1 * (at > 0)])) for at, before in enumerate(chosen)]


def random_mspdi(rng):
    tasks, assignments = [], []
    for number in range(1, 13):
        days, values = rng.randint(1, 12) / 2, {"CalendarUID": rng.choice([-1, -1, 2]), "Type": 0}
        if rng.random() < 0.3:
            kind = rng.choice([2, 3, 4, 6])
            date = files.moment(f"{rng.choice([15, 16, 17, 18])} {'08' if kind in (2, 4) else '17'}")
            values |= {"ConstraintType": kind, "ConstraintDate": date}
        if rng.random() < 0.3:
            done = {"ActualWork": files.work(0), "RemainingWork": files.work(2 * days)}
            assignments.append(files.assignment(number, 1, days, units=2, **done))
        # MPXJ takes the lag of a link to a finish before the duration, which differs on a resource's calendar.
        links = [
            files.after(*link) for link in random_links(rng, number) if link[1:] in (("FF", 0),) or link[1] != "FF"
        ]
        tasks.append(
            files.task(number, days, *links, ActualDuration=files.work(0), RemainingDuration=files.work(days), **values)
        )
    calendars = [
        files.calendar(2, files.week("234567")),
        files.calendar(3, files.days_off("2027-03-23", "2027-03-25"), base=1),
    ]
    weekly = files.days_off("2027-03-01", "2027-04-02", Type=6, Period=2, DaysOfWeek=32, Occurrences=3)
    crew = files.resource(1, "Crew", CalendarUID=3)
    return files.mspdi(*tasks, calendars=calendars, resources=[crew], assignments=assignments, standard=[weekly])


def random_xer(rng):
    activities, relations, whose = [], [], rng.choice(["Predecessor", "Successor", "24Hour"])
    for number in range(1, 13):
        code, days, values = chr(64 + number), rng.randint(1, 12) / 2, {"clndr_id": rng.choice([1, 1, 2, 3])}
        # MPXJ lets a link put a finish into time off, which an elapsed lag would then count.
        links = [link for link in random_links(rng, number) if (link[1], whose) != ("FF", "24Hour")]
        if number == 1:
            days, values = 0, values | {"act_start_date": "01 08", "act_end_date": "03 17"}
        elif rng.random() < 0.3:
            # MPXJ lets "start on or after" pull a task back within its day, and a link shorten a mandatory task.
            kind = rng.choice(["MSO", "MSOB", "MEOA", "MEOB", "MANDSTART" if links else "MSOA"])
            links = links[:1] if kind == "MANDSTART" else links
            date = f"{rng.choice([22, 23, 24])} {'17' if 'ME' in kind else '08'}"
            values |= {"cstr_type": f"CS_{kind}", "cstr_date": date}
        activities.append(files.activity(code, days, **values))
        relations += [files.relation(chr(64 + before), code, kind, lag) for before, kind, lag in links]
    calendars = [files.p6_calendar(2, "234567", off=[11]), files.p6_calendar(3, shifts=[("07:00", "17:00")])]
    options = {"sched_calendar_on_relationship_lag": f"rcal_{whose}"}
    return files.xer(activities, relations, data_date="04 08", calendars=calendars, options=options)


@needs_mpxj
def test_random_files_get_the_dates_of_mpxjs_schedulers(tmp_path):
    paths = []
    for seed in range(20):
        for suffix, make in ("xml", random_mspdi), ("xer", random_xer):
            paths.append(tmp_path / f"{seed}.{suffix}")
            paths[-1].write_text(make(random.Random(seed)), newline="")
    different = []
    for path, theirs in zip(paths, scheduled(*paths), strict=True):
        reading = understand_plan(path)
        for task in reading.record.tasks:
            ours, expected = reading.schedule.dates[task.name], theirs[task.name][1:3]
            if any(map((task.calendar or reading.record.calendar).hours_between, ours, expected)):
                different.append((path.name, task.name, *map(str, (*ours, *expected))))
                break
    assert different == []


def primavera_xml():
    shift = files.tag("WorkTime", Start="08:00:00", Finish="15:59:00")
    days = [files.tag("StandardWorkHours", shift, DayOfWeek=day) for day in ("Monday", "Tuesday", "Wednesday")]
    days += [files.tag("StandardWorkHours", DayOfWeek=day) for day in ("Thursday", "Friday", "Saturday", "Sunday")]
    calendar = files.tag(
        "Calendar", files.tag("StandardWorkWeek", *days), ObjectId=1, Name="Three days", Type="Global", HoursPerDay=8
    )
    usual = {"CalendarObjectId": 1, "ProjectObjectId": 9, "Type": "Task Dependent", "Status": "Not Started"}
    usual |= {"PlannedDuration": "12,5", "RemainingDuration": "12,5"}
    activities = [files.tag("Activity", ObjectId=key, Id=f"A{key}", Name="Стена", **usual) for key in (1, 2)]
    link = files.tag(
        "Relationship",
        ObjectId=1,
        PredecessorActivityObjectId=1,
        SuccessorActivityObjectId=2,
        Type="Finish to Start",
        Lag=0,
    )
    dates = dict.fromkeys(["PlannedStartDate", "DataDate"], files.moment("01 08"))
    project = files.tag(
        "Project", *activities, link, ObjectId=9, Id="P9", Name="Depot", ActivityDefaultCalendarObjectId=1, **dates
    )
    space = "http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects"
    root = f'<APIBusinessObjects xmlns="{space}">\n{calendar}{project}</APIBusinessObjects>'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}'


@needs_mpxj
def test_primaveras_xml_with_decimal_commas(tmp_path):
    reading = files.read(tmp_path, primavera_xml().replace("UTF-8", "windows-1251").encode("cp1251"))
    assert (files.spans(reading), reading.project["A1"].label) == (
        {"A1": "01 08 - 02 12", "A2": "02 12 - 08 09"},
        "Стена",
    )


def test_primaveras_xml_with_entities_never_reaches_java(tmp_path):
    with pytest.raises(MovcspError, match=r"line 2: .*entities"):
        files.read(tmp_path, primavera_xml().replace("\n", '\n<!DOCTYPE APIBusinessObjects [<!ENTITY a "b">]>', 1))


@needs_mpxj
def test_a_damaged_mpp_file(tmp_path):
    with pytest.raises(MovcspError, match="damaged, or MPXJ cannot read it"):
        files.read(tmp_path, COMPOUND_FILE, "plan.mpp")


@needs_mpxj
def test_a_public_mpp_file(shared):
    comparison = understand_plan(shared / "data" / "schedules" / "residential.mpp").schedule.comparison
    assert (comparison.compared, comparison.differences) == (89, [])


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    with pytest.raises(MovcspError, match=r"not installed.*movcsp\[mpxj\].*save it from MS Project as XML"):
        files.read(tmp_path, COMPOUND_FILE, "plan.mpp")


@needs_mpxj
def test_java_that_does_not_start_is_named(tmp_path, monkeypatch):
    (tmp_path / "lib" / "server").mkdir(parents=True)
    for library in "libjvm.so", "libjli.dylib", "jvm.dll":
        (tmp_path / "lib" / "server" / library).touch()
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(MovcspError, match=r"Java, which is missing or does not start.*Install Java"):
        files.read(tmp_path, COMPOUND_FILE, "plan.mpp")
