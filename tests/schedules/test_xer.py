"""Primavera's rules, on files whose dates can be worked out on a wall calendar. 6 and 7 March are a weekend."""

from fractions import Fraction

import pytest

from movcsp import MovcspError
from tests.schedules.files import activity, caveat, p6_calendar, p6_project, read, relation, spans, xer
from tests.sheets.plans import links_of

EVERY_DAY = p6_calendar(2, "1234567")


@pytest.mark.parametrize(
    ("whose", "expected"),
    [("Predecessor", "08"), ("Successor", "10"), ("ProjDefault", "09"), ("24Hour", "08"), (None, "08")],
)
def test_the_calendar_of_lags(tmp_path, whose, expected):
    activities = [activity("A", 5, clndr_id=2), activity("B", 1, clndr_id=3), activity("C", 1)]
    options = {"sched_calendar_on_relationship_lag": f"rcal_{whose}"} if whose else {}
    content = xer(
        activities,
        [relation("A", "B", days=1)],
        calendars=[EVERY_DAY, p6_calendar(3, "2345", [("08:00", "12:00")])],
        options=options,
    )
    assert spans(read(tmp_path, content))["B"][:2] == expected


def test_milestones_lie_at_the_start_or_the_end_of_working_time(tmp_path):
    activities = [activity("A", 5), activity("S", 0, task_type="TT_Mile"), activity("F", 0, task_type="TT_FinMile")]
    dates = spans(read(tmp_path, xer(activities, [relation("A", "S"), relation("A", "F")])))
    assert (dates["S"], dates["F"]) == ("08 08 - 08 08", "05 17 - 05 17")


@pytest.mark.parametrize(
    ("kind", "date", "expected", "words"),
    [
        ("MSO", "09 08", "09 08 - 10 17", ""),
        ("MSO", "02 08", "04 08 - 05 17", "already misses"),
        ("MSOA", "06 00", "08 08 - 09 17", ""),
        ("MSOB", "02 08", "04 08 - 05 17", "already misses"),
        ("MEO", "08 17", "05 08 - 08 17", ""),
        ("MEOA", "08 17", "05 08 - 08 17", ""),
        ("MEOB", "05 17", "04 08 - 05 17", ""),
        ("MANDSTART", "02 08", "02 08 - 03 17", "overrules"),
        ("MANDFIN", "04 17", "03 08 - 04 17", "overrules"),
    ],
)
def test_constraints(tmp_path, kind, date, expected, words):
    bound = activity("B", 2, cstr_type=f"CS_{kind}", cstr_date=date)
    reading = read(tmp_path, xer([activity("A", 3), bound], [relation("A", "B")]))
    assert spans(reading)["B"] == expected
    assert caveat(reading, words) == ["B"] if words else not reading.schedule.caveats.notes
    assert reading.project.solve()[0].finish_date == reading.schedule.comparison.finish


def test_as_late_as_possible_uses_free_slack(tmp_path):
    activities = [activity("A", 4), activity("B", 1, cstr_type="CS_ALAP"), activity("C", 1), activity("D", 9)]
    dates = spans(read(tmp_path, xer(activities, [relation("A", "C"), relation("B", "C")])))
    assert (dates["B"], dates["C"]) == ("04 08 - 04 17", "05 08 - 05 17")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["03 08 - 12 17", "11 08 - 11 17"]),
        ({"sched_retained_logic": "N", "sched_progress_override": "Y"}, ["03 08 - 09 17", "08 08 - 08 17"]),
    ],
)
def test_work_out_of_sequence(tmp_path, options, expected):
    """B has started and C has finished, both before A, which has three days left."""
    activities = [
        activity("A", 3, act_start_date="01 08"),
        activity("B", 2, act_start_date="03 08"),
        activity("C", 0, act_start_date="02 08", act_end_date="04 17"),
        activity("D", 1),
    ]
    links = [relation("A", "B"), relation("A", "C"), relation("C", "D")]
    dates = spans(read(tmp_path, xer(activities, links, data_date="08 08", options=options)))
    assert (dates["A"], dates["C"], [dates["B"], dates["D"]]) == ("01 08 - 10 17", "02 08 - 04 17", expected)


def test_lags_run_from_actual_dates(tmp_path):
    activities = [
        activity("A", 0, act_start_date="01 08", act_end_date="03 17"),
        activity("B", 9, act_start_date="04 08"),
    ]
    links = [relation("A", "C", days=4), relation("B", "D", "SS", 3), relation("B", "E", "SS", 1)]
    reading = read(tmp_path, xer(activities + [activity(code, 1) for code in "CDE"], links, data_date="08 08"))
    assert [spans(reading)[code][:2] for code in "CDE"] == ["10", "09", "08"]
    assert [each.can_change for each in reading.record.tasks] == [False, True, True, True, True]


def test_level_of_effort_drives_nothing(tmp_path):
    activities = [activity("A", 2), activity("L", 30, task_type="TT_LOE"), activity("B", 1)]
    content = xer(
        activities,
        [relation("A", "L", "SS"), relation("L", "B")],
        PROJCOST=[{"task_id": ord("L"), "remain_cost": 1200}],
    )
    reading = read(tmp_path, content)
    assert (spans(reading), links_of(reading.project)) == ({"A": "01 08 - 02 17", "B": "01 08 - 01 17"}, "")
    assert (caveat(reading, "Level-of-effort"), caveat(reading, "1,200.00")) == (["L"], [])


@pytest.mark.parametrize(("kind", "finish"), [("TT_Task", "09 17"), ("TT_Rsrc", "07 17")])
def test_resources_costs_and_decimal_commas(tmp_path, kind, finish):
    crew = {"task_id": ord("A"), "rsrc_id": 1, "remain_qty": 140, "remain_qty_per_hr": "2,5", "remain_cost": "100,250"}
    reading = read(
        tmp_path,
        xer(
            [activity("A", 7, task_type=kind)],
            calendars=[EVERY_DAY],
            CURRTYPE=[{"curr_id": 1, "curr_symbol": "€", "decimal_symbol": ","}],
            RSRC=[{"rsrc_id": 1, "rsrc_name": "Cost", "clndr_id": 2}, {"rsrc_id": 2, "rsrc_type": "RT_Mat"}],
            TASKRSRC=[crew, crew | {"rsrc_id": 2, "remain_cost": 20, "act_reg_cost": 3}],
            PROJCOST=[{"task_id": ord("A"), "remain_cost": 400}],
        ),
    )
    assert reading.project["A"].options == ({"duration": 7, "cost": Fraction("523.25"), "Cost (1)": Fraction(5, 2)},)
    assert spans(reading)["A"].endswith(finish)


def test_calendars_inherit_holidays_and_have_their_own_days(tmp_path):
    nights = p6_calendar(3, shifts=[("16:00", "00:00")], off=[3], base_clndr_id=2, day_hr_cnt=10)
    nights["clndr_data"] = nights["clndr_data"].replace("s|16:00|f|00:00", "f|00:00|s|16:00")
    reading = read(tmp_path, xer([activity("A", 2.5, clndr_id=3)], calendars=[p6_calendar(2, off=[2]), nights]))
    assert (spans(reading)["A"], reading.project["A"].durations) == ("01 16 - 05 20", (2,))
    assert caveat(reading, "time is counted on 'Calendar 3'") == []


def test_several_projects(tmp_path):
    activities = [activity("A", 3, stored="01 08 - 03 17"), activity("B", 1, proj_id=2), activity("C", 1, proj_id=3)]
    projects = [p6_project(1), p6_project(2), p6_project(3, orig_proj_id=1)]
    content = xer(activities, [relation("A", "B")], PROJECT=projects)
    with pytest.raises(MovcspError, match=r"2 projects.*P1 \(Depot\) and P2.*--project"):
        read(tmp_path, content)
    with pytest.raises(MovcspError, match=r"no project 'P22'. Did you mean 'P2'"):
        read(tmp_path, content, project="P22")
    assert spans(read(tmp_path, content, project="p2")) == {"B": "04 08 - 04 17"}
    assert list(spans(read(tmp_path, content, project="P3"))) == ["C"]
    assert list(spans(read(tmp_path, xer(activities, PROJECT=projects[::2])))) == ["A"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Fundação – bloco €"),
        ("utf-16", "Fundação – bloco €"),
        ("cp1252", "Fundação – bloco €"),
        ("cp1251", "Устройство фундамента и стен подвала"),
        ("cp1256", "أعمال الحفر والخرسانة المسلحة للقواعد"),
    ],
)
def test_encodings(tmp_path, encoding, name):
    assert read(tmp_path, xer([activity("A", 1, task_name=name)]).encode(encoding)).project["A"].label == name


def test_doubled_quotes_and_values_over_several_lines(tmp_path):
    content = xer([activity("A", 1, task_name='Lay 6"" pipe\nand test'), activity("B", 1)])
    assert [each.label for each in read(tmp_path, content).project.tasks] == ['Lay 6" pipe\nand test', "Activity B"]
