"""Headers and cells whose words can be taken in more than one way."""

import pytest

from tests.sheets.plans import links_of, notes_of, options_of, read, refusal, summary

CRASHED = "A 5:100 4:175 3:250, B 4:1200 | A>B"
PLAIN = "A 5:100, B 4:1200 | A>B"


@pytest.mark.parametrize(
    "header",
    [
        "正常时间/天;赶工时间/天;正常费用/元;赶工费用/元",
        "Normal time;Crash time;Normal cost / €;Crash cost / €",
        "Normal time;Crash time;Normal cost/$1000;Crash cost/$1000",
        "Normal time;Crash time;Normal cost per activity;Crash cost per activity",
        "Normal / Time;Crash / Time;Normal / Cost;Crash / Cost",
        "Normal time;Crash time;Normal cost / Costo normal;Crash cost / Costo acelerado",
        "Normal time;Crash time;Normal cost;Crash cost w/ overtime",
        "Normal time;Crash time;Normal cost;Crash cost (total, not per day)",
        "Normal time;Crash time;Normal cost;Crash cost (not daily)",
        "Planned days;Fastest days;Planned cost;Fastest cost",
        "Baseline duration;Accelerated duration;Baseline cost;Accelerated cost",
        "T. normal;T. intensivo;C. normal;C. intensivo",
        "Délai normal;Délai compressé;Coût normal;Coût compressé",
        "Normal days;Reduced days;Normal cost;Crash cost",
    ],
)
def test_whole_crash_costs(header):
    assert summary(read(f"Task;IP;{header}\nA;;5;3;100;250\nB;A;4;4;1200;1200")) == CRASHED


@pytest.mark.parametrize("saving", ["Days reduced", "Time reduced by", "Días a reducir", "Verkürzungspotenzial"])
@pytest.mark.parametrize("rate", ["Crash cost/day", "赶工费用/(元/天)"])
def test_reductions_and_rates(saving, rate):
    assert summary(read(f"Task;Pred;Duration;Cost;{saving};{rate}\nA;;5;100;2;75\nB;A;4;1200;0;")) == CRASHED


@pytest.mark.parametrize("header, value", [("Maximum crashed time", 4), ("Crash time", 0)])
def test_crashing_to_nothing_for_nothing_is_refused(header, value):
    message = refusal(f"Task;Pred;Duration;Cost;{header};Crash cost\nA;;5;100;3;250\nB;A;4;1200;{value};1200")
    assert "E3" in message and "no time at no extra cost" in message


def test_a_cost_to_crash_that_may_be_the_whole_cost():
    plan = "Task;Duration;Crash time;Cost;{}\nA;5;4;100;250\nB;4;3;50;{}\nC;2;1;10;20"
    assert "crash_cost=HEADER" in refusal(plan.format("Cost to crash", 60))
    assert options_of(read(plan.format("Cost to crash", 40))).startswith("A 5:100 4:350")
    assert options_of(read(plan.format("Extra cost", 60))).startswith("A 5:100 4:350")


@pytest.mark.parametrize("price", ["$75/day", "+150"])
def test_cells_that_say_what_a_crash_cost_is(price):
    assert summary(read(f"Task;Pred;Duration;Cost;Crash time;Crash cost\nA;;5;100;3;{price}\nB;A;4;1200;;")) == CRASHED


@pytest.mark.parametrize(
    "header", ["Standard days;Standard price;Premium days;Premium price", "Days 1;Cost 1 (2024);Days 2;Cost 2 (2024)"]
)
def test_two_options(header):
    assert options_of(read(f"Task;{header}\nA;5;100;3;250")) == "A 5:100 3:250"


def test_words_for_a_task_that_cannot_be_crashed():
    plan = "Task;Pred;Duration;Cost;Crash time;Crash cost\nA;;5;100;3;250\nB;A;4;1200;Cannot be crashed;"
    assert summary(read(plan)) == CRASHED


@pytest.mark.parametrize(
    "header",
    [
        "Predecessors;Duration (calendar days);Fixed cost",
        "Predecessors (type, lag);Days to complete;Fee",
        "Predecessor + lag;Time to finish (weeks);Expenditure",
        "紧前工作;工期（日历天）;费用/万元",
    ],
)
def test_plain_headers(header):
    assert summary(read(f"Task;{header}\nA;;5;100\nB;A;4;1200")) == PLAIN


@pytest.mark.parametrize(
    "header, cells",
    [("Baseline duration;Baseline cost", "9;9"), ("Fixed cost;Fee", "9;9"), ("开始时间;完成时间", "2026/3/2;2026/3/9")],
)
def test_columns_that_give_way_to_plainer_ones(header, cells):
    project = read(f"Task;Pred;{header};工期;Cost\nA;;{cells};5;100\nB;A;{cells};4;1200")
    assert [(task.options[0]["duration"], task.options[0]["cost"]) for task in project.tasks] == [(5, 100), (4, 1200)]


def test_links_under_an_unknown_header_are_not_dropped():
    assert "seems to name tasks" in refusal("Task;Must be complete before start;Duration\nA;;5\nB;A;4")


@pytest.mark.parametrize("cost", ["Rs. 1,200/-", "1200 € HT", "1,2 T€", "1.200E+03", '"=""1200"""'])
def test_money(cost):
    assert options_of(read(f"Task;Duration;Cost\nA;5;{cost}")) == "A 5:1200"


@pytest.mark.parametrize("unit", ["días hábiles", "jours ouvrés", "dias úteis", "edays", "calendar days", "个日历天"])
def test_days(unit):
    project = read(f"Task;Pred;Duration;Cost\nA;;5 {unit};100\nB;A;4 {unit};1200")
    assert (summary(project), project.time_unit) == (PLAIN, "days")


def test_elapsed_time_beside_working_time():
    plan = "ID;Pred;Duration\n1;;{}\n2;1FS+{};{}"
    assert summary(read(plan.format("14 edays", "1 ewk", "3 days"))) == "1 10:0, 2 3:0 | 1>2+5"
    assert summary(read(plan.format("14 edays", "2 edays", "3 edays"))) == "1 14:0, 2 3:0 | 1>2+2"
    assert "C2" in refusal(plan.format("3 edays", "1 day", "3 days"))
    assert "B3" in refusal(plan.format("3 edays", "1 day", "3 edays"))


@pytest.mark.parametrize("cell, links", [("B e C", "B>D C>D"), ("B E C", "B>D C>D E>D"), ("b e c", "B>D C>D E>D")])
def test_the_portuguese_and_beside_a_task_e(cell, links):
    assert links_of(read(f"Tarefa;Precedências;Duração\nB;;1\nC;;1\nE;;1\nD;{cell};1")) == links


def test_links_by_unique_id():
    plan = "ID;Unique ID;Duration;{}\n1;2;5;\n2;1;4;\n3;3;1;2"
    for header, duration in ("Unique ID Predecessors", 5), ("Predecessors", 4):
        project = read(plan.format(header))
        assert project[project.links[0].before].durations == (duration,)


def test_a_column_of_leads():
    project = read("Task;Pred;Lead (days);Duration\nA;;;5\nB;A;2;4")
    assert links_of(project) == "A>B-2" and "negative lags" in notes_of(project)
    assert links_of(read("Task;Pred;Lead;Duration\nA;;Site office;5\nB;A;Yard;4")) == "A>B"


def test_ids():
    assert summary(read("ID,Pred,Duration\n1.0,,5\n2.0,1.0,4")) == "1 5:0, 2 4:0 | 1>2"
    assert links_of(read("Task,Pred,Duration\nDig (A),,5\nLay (B),A,4")) == "Dig (A)>Lay (B)"
    assert links_of(read([["ID", "Pred", "Days"], [10, None, 1], [20, None, 1], [30, 10.2, 1]])) == "10>30 20>30"


def test_options_sorted_by_mode_may_repeat_their_numbers():
    rows = "A;;Own;5;100\nB;A;Own;4;1200\nA;;Hired;3;250\nB;A;Hired;4;1200"
    assert options_of(read(f"Task;Pred;Mode;Duration;Cost\n{rows}")) == "A 5:100 3:250, B 4:1200 4:1200"


def test_several_triples_in_a_cell():
    plan = "Task;Options (cost, days, CO2)\nA;(100, 5, 7) (250, 3, 9)\nB;{}"
    assert options_of(read(plan.format("(1,200, 4, 2.5)"))) == "A 5:100:7 3:250:9, B 4:1200:2.5"
    assert "B3" in refusal(plan.format("(1200, 4)"))


def test_aligned_text_with_blank_cells():
    assert (
        summary(read("Task  Predecessors  Days  Cost\nA                      5   100\nB     A                4  1200"))
        == PLAIN
    )


@pytest.mark.parametrize(
    "encoding, names",
    [
        ("cp1251", ["Котлован", "Стены", "Дренаж", "Крыша"]),
        ("koi8_r", ["Котлован", "Стены", "Дренаж", "Крыша"]),
        ("cp1253", ["Εκσκαφή", "Τοίχοι", "Αποχέτευση", "Στέγη"]),
        ("cp932", ["掘削", "壁の工事", "排水", "庭の小道"]),
        ("cp949", ["굴착", "벽체 공사", "배수", "지붕", "정원 길"]),
        ("gbk", ["基础", "墙体", "屋面"]),
        ("cp950", ["挖土", "砌牆", "排水", "屋頂"]),
        ("cp1252", ["Créée", "Fundações", "Größe", "Été"]),
    ],
)
def test_names_in_other_scripts(encoding, names):
    text = "Task,Days\n" + "".join(f"{name},1\n" for name in names)
    assert [task.name for task in read(text.encode(encoding)).tasks] == names
