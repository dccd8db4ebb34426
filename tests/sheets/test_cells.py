"""Numbers, durations and links as people type them."""

import datetime
from fractions import Fraction

import pytest

from tests.sheets.plans import links_of, notes_of, number, read, refusal, workbook

ENGLISH, GERMAN = ["Task", "Duration", "Cost"], ["Vorgang", "Dauer", "Kosten"]


def priced(header, costs):
    return [header, *([f"T{n}", 1, cost] for n, cost in enumerate(costs))]


@pytest.mark.parametrize(
    "header, costs, expected",
    [
        (ENGLISH, ["$1,234.50", "US$ 7", "1200 USD", "$ -", "-$5"], "1234.5 7 1200 0 -5"),
        (ENGLISH, ["1,234", "950"], "1234 950"),
        (ENGLISH, ["1.234", "2.5"], "1.234 2.5"),
        (ENGLISH, ["1.234", "1.000.000"], "1234 1000000"),
        (ENGLISH, ["1.234", "1.234,50"], "1234 1234.5"),
        (ENGLISH, ["1 234,5", "1\u202f000", "1'250.75"], "1234.5 1000 1250.75"),
        (ENGLISH, ["₹1,23,456", "Rs. 500", "4.5k", "1e3", "１２０"], "123456 500 4500 1000 120"),
        (ENGLISH, [0.1 + 0.2, 1.234], "0.3 1.234"),
        (GERMAN, ["1.234", "950"], "1234 950"),
        (GERMAN, ["1.200,- €", "EUR 3,5", "12,125"], "1200 3.5 12.125"),
        (["任务", "工期", "费用"], ["¥1,200", "1.5万元", "300元"], "1200 15000 300"),
        (["Tarefa", "Duração", "Custo"], ["R$ 1.200", "R$ 7,50"], "1200 7.5"),
        (["Task", "Duration", "Cost ($000)"], ["1.234", "12"], "1.234 12"),
    ],
)
def test_costs(header, costs, expected):
    assert " ".join(number(task.options[0]["cost"]) for task in read(priced(header, costs)).tasks) == expected


@pytest.mark.parametrize(
    "header, costs",
    [
        (ENGLISH, ["1.234", "950"]),
        (GERMAN, ["1,234", "950"]),
        (ENGLISH, ["12,500", "4,20", "3,100"]),
        (ENGLISH, ["1,234", "1,5", "2.5"]),
    ],
)
def test_an_unclear_decimal_mark_must_be_stated(header, costs):
    assert "--decimal" in refusal(priced(header, costs))


def test_a_stated_decimal_mark():
    plan = priced(ENGLISH, ["1.234"])
    assert [read(plan, decimal=mark)["T0"].options[0]["cost"] for mark in ".,"] == [Fraction("1.234"), 1234]


@pytest.mark.parametrize(
    "cost", ["about 100", "100-200", "1,23,4", "nan", "inf", "n/a", "(500)", "€5", "5%", "$5/day", "1e99", 1e30, True]
)
def test_what_is_not_a_cost(cost):
    assert "C3" in refusal(priced(ENGLISH, ["$1", cost]))


def timed(header, durations):
    return [["Task", header], *([f"T{n}", duration] for n, duration in enumerate(durations))]


@pytest.mark.parametrize(
    "header, durations, expected, unit",
    [
        ("Duration", ["2 wks", "8 days?", "32 hrs", "1 mon", "1w 2d"], "10 8 4 20 7", "days"),
        ("Duration", ["2 weeks", "1.5 wk"], "2 1.5", "weeks"),
        ("Duration", ["12 weeks", 3], "12 3", "weeks"),
        ("Duration", [3, "2 days", "1 week"], "3 2 5", "days"),
        ("Duration (hours)", [3, "2 days", "30 mins"], "3 16 0.5", "hours"),
        ("Duration", ["1/2", "1 1/2", "2½", ".5", "0,25"], "0.5 1.5 2.5 0.5 0.25", ""),
        ("Duration", [datetime.timedelta(hours=36), "1 day"], "4.5 1", "days"),
        ("Dauer", ["3 Tage", "1 Woche", "4 Std.", "1,5 Tage?"], "3 5 0.5 1.5", "days"),
        ("Durée", ["3 jours", "1 sm", "2 j", "4 h"], "3 5 2 0.5", "days"),
        ("Duración", ["3 días", "1 sem.", "4 horas"], "3 5 0.5", "days"),
        ("工期", ["3 个工作日", "1周", "2天", "4 工时"], "3 5 2 0.5", "days"),
    ],
)
def test_durations(header, durations, expected, unit):
    project = read(timed(header, durations))
    assert (" ".join(number(task.durations[0]) for task in project.tasks), project.time_unit) == (expected, unit)


def test_a_third_of_a_day_from_a_formula_is_exact():
    assert read(timed("Duration", [1 / 3]))["T0"].durations == (Fraction(1, 3),)


def test_a_unit_in_the_number_format():
    book = workbook(Plan=timed("Duration", [2, 3]))
    book["Plan"]["B2"].number_format, book["Plan"]["B3"].number_format = '0 "wks"', '0" days"'
    assert [task.durations[0] for task in read(book).tasks] == [10, 3]


@pytest.mark.parametrize("duration", ["3-5", "3 edays", "2 m", "4:30", datetime.date(2026, 1, 2), "$5", "5 6"])
def test_what_is_not_a_duration(duration):
    assert "B3" in refusal(timed("Duration", [1, duration]))


def test_a_bare_number_among_weeks_is_unclear():
    assert "no unit" in refusal(timed("Duration", [3, "2 wks", 4]))


def linked(ids, cell, header="Duration (days)"):
    return [["ID", "Predecessors", header], *([name, None, 4] for name in ids), ["Z", cell, 1]]


@pytest.mark.parametrize(
    "cell",
    [
        "A,B",
        "b; a",
        "A B",
        "A/B",
        "A & B",
        "A+B",
        "A and B",
        "A y B",
        "A、B",
        "A，B",
        "A\nB",
        "AB",
        "A-B",
        "A - B",
        "A, B.",
        *["['A', 'B']", "(A, B)", "{A,B}", "A|B", ",A,,B,", "A,B,A", "A FS, B(FS)", "AFS+0;B"],
    ],
)
def test_separators(cell):
    assert links_of(read(linked("ABC", cell))) == "A>Z B>Z"


@pytest.mark.parametrize(
    "cell", ["-", "—", "--", "None", "N/A", "n.a.", "nil", 0, "Start", "keine", "aucune", "无", "[]"]
)
def test_spellings_of_none(cell):
    assert links_of(read(linked("AN", cell))) == ""


@pytest.mark.parametrize(
    "ids, cell, expected",
    [
        ([1, 2, 3], "1SS+2,2FF-1 day;3SF", "1>Z:SS+2 2>Z:FF-1 3>Z:SF"),
        ([1, 2, 3], "1FS + 1 wk, 2 ss +4h", "1>Z+5 2>Z:SS+0.5"),
        ([1, 2, 3], "1FS+2,3", "1>Z+2 3>Z"),
        ([1, 2, 3], "1EA+1,5 Tage;2AA;3EE−1 t", "1>Z+1.5 2>Z:SS 3>Z:FF-1"),
        ([1, 2, 3], "1FC+2 días;2CC", "1>Z+2 2>Z:SS"),
        ([1, 2, 3], "1FD+2 jours;2DD", "1>Z+2 2>Z:SS"),
        ([1, 2, 3], "1TI+2 dias;2II;3TT", "1>Z+2 2>Z:SS 3>Z:FF"),
        ([1, 2, 3], "1FS+2 个工作日,2SS", "1>Z+2 2>Z:SS"),
        ([1, 2, 3], "1SS+50%", "1>Z:SS+2"),
        ([1, 2, 3], "1+2d", "1>Z+2"),
        ([1, 2, 3], "1.0, 02", "1>Z 2>Z"),
        ("ABD", "A (SS+2), B+1", "A>Z:SS+2 B>Z+1"),
        ("ABD", "A(SS, 2); B(FF,-1)", "A>Z:SS+2 B>Z:FF-1"),
        ("ABD", "A SS+2 d", "A>Z:SS+2"),
        ("ABD", "A SS+2 D", "A>Z:SS+2 D>Z"),
        ("ABD", "A start-to-start lag 2", "A>Z:SS+2"),
        ("DEF", "DEF", "D>Z E>Z F>Z"),
        (["NA", "None"], "NA", "NA>Z"),
        (["NA", "None"], "none", "None>Z"),
        ([0, 1], 0, "0>Z"),
        (["A", "FS", "SS"], "A SS", "A>Z SS>Z"),
        (["1", "1FS"], "1FS", "1FS>Z"),
        (["A", "B", "AB"], "AB", "AB>Z"),
        (["a", "A"], "a SS, A", "A>Z a>Z:SS"),
        (["Activity A", "B. Lay"], "A, B", "Activity A>Z B. Lay>Z"),
        ([1, 2, 3], "Task 1, #2", "1>Z 2>Z"),
        (["007", "010"], 7, "007>Z"),
        (["1.1", "1.10"], "1.10", "1.10>Z"),
        ([2, 3, 2.3], 2.3, "2.3>Z"),
        (["T-1", "T-2"], "T-1-2d, t-2SS", "T-1>Z-2 T-2>Z:SS"),
        (["Cut, bend and fix", "Cut", "R&D"], "cut, bend and fix, R&D", "Cut, bend and fix>Z R&D>Z"),
        (["Roof", "Roof tiles", "Glass"], "Roof  tiles; Glass", "Glass>Z Roof tiles>Z"),
        (["挖土", "垫层"], "挖土、垫层", "垫层>Z 挖土>Z"),
    ],
)
def test_links(ids, cell, expected):
    assert links_of(read(linked(ids, cell))) == expected


@pytest.mark.parametrize(
    "ids, cell, cause",
    [
        ([1, 2, 3], "1-3", "all from the one to the other"),
        ([1, 2, 10], 2.1, "2, 10"),
        (["1.1", "1.10"], 1.1, "'1.10'"),
        ([1, 2, 3], 12, "no task '12'"),
        ([1, 2, 3], "2026-02-03", "date"),
        ([1, 2, 3], "02-Mar", "date"),
        ([1, 2, 3], "1FS+2 edays", "elapsed"),
        ([1, 2, 3], "1FS+2 moons", "no task"),
        ("AFS", "AFS", "link type"),
        ("AB", "Z", "itself"),
        (["Walls", "Roof"], "Roof, Wals", "Did you mean 'Walls'"),
    ],
)
def test_unclear_links_are_refused(ids, cell, cause):
    message = refusal(linked(ids, cell))
    assert cause in message
    assert f"cell B{len(ids) + 2}" in message


def test_a_percentage_of_a_duration_that_varies_is_refused():
    assert "not fixed" in refusal("Task,Pred,D1,C1,D2,C2\nA,,4,1,2,2\nB,A SS+50%,1,1,,")


def test_formatted_ids_are_read_as_shown():
    book = workbook(Plan=linked([1.1, 1.1], "1.10"))
    book["Plan"]["A3"].number_format = "0.00"
    assert links_of(read(book)) == "1.10>Z"


@pytest.mark.parametrize(
    "plan, expected",
    [
        ("Task;Pred 1;Pred 2;Days\nA;;;1\nB;A;;1\nC;A;B;1", "A>B A>C B>C"),
        ("Task;Pred;Succ;Days\nA;;B;1\nB;A;C;1\nC;;End;1", "A>B B>C"),
        ("Task;Predecessor of;Days\nA;B;1\nB;;1", "A>B"),
        ("Task;Pred;Days;Requires permit;CO2 offset\nA;;1;no;1\nB;A;1;yes;2", "A>B"),
        ("Task;Successors;Days\nA;B SS+1;1\nB;;1", "A>B:SS+1"),
        ("Task;Pred;Type;Lag;Days\nA;;;;1\nB;A;Start to Start;2;1\nC;A,B;FS,FF;0,1;1", "A>B:SS+2 A>C B>C:FF+1"),
        ("Task;Pred;Type;Days\nA;;Civil;1\nB;A;Civil;1", "A>B"),
        ("Task;Pred;Days\nA;;1\nB;;1\nC;A;2\nC;B;2", "A>C B>C"),
        ("ID;Name;Pred;Days\n1;Dig;;1\n2;Lay;Dig;1\n3;Fill;1, lay;1", "1>2 1>3 2>3"),
        ("No.;Activity;Pred;Days\n1;Dig;;1\n2;Lay;1;1", "1>2"),
        ("#;ID;Pred;Days\n1;2;;1\n2;1;2;1", "2>1"),
        ("ID;Unique ID;Predecessors;Unique ID Predecessors;Days\n1;7;;;1\n2;1;1;7;1", "1>2"),
    ],
)
def test_columns_of_links(plan, expected):
    assert links_of(read(plan)) == expected


def test_assumptions_are_noted():
    assert "read as a list" in notes_of(read(linked([2, 3], 2.3)))
    assert "8 hours a day" in notes_of(read(timed("Duration", ["1 day", "4 h"])))
