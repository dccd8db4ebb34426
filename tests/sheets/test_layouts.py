"""One small plan in the many forms that people give it."""

import pytest

from tests.sheets.plans import links_of, notes_of, options_of, read, refusal, summary, workbook

OPTIONS = "A 5:100 3:250, B 4:1200, C 6:300 5:400 | A>B A>C B>C"
CRASHED = "A 5:100 4:175 3:250, B 4:1200, C 6:300 5:400 | A>B A>C B>C"
WIDE_ROWS = "A;;5;100;3;250\nB;A;4;1200;;\nC;A, B;6;300;5;400\n"
BY_KIND_ROWS = "A;;5;3;100;250\nB;A;4;;1200;\nC;A, B;6;5;300;400\n"


@pytest.mark.parametrize(
    "header",
    [
        "Task;Predecessors;Duration 1;Cost 1;Duration 2;Cost 2",
        "TASK ; PREDECESSOR(S) ; DURATION_1 ; COST_1 ; DURATION_2 ; COST_2",
        "Act.;Preds;T1;C1;T2;C2",
        "Activity ID;Immediately preceding activities;Time 1 (days);Cost 1 ($);Time 2 (days);Cost 2 ($)",
        "Job;Comes after;Duration;Cost;Duration;Cost",
        "Task;After;Duration;Cost;Duration.1;Cost.1",
        "taskId;dependsOn;mode1Duration;mode1Cost;mode2Duration;mode2Cost",
        "Task;Depends on;Option A duration;Option A cost;Option B duration;Option B cost",
        "Task;Depends on;Duration A;Cost A;Duration B;Cost B",
        "Task;Depends on;Own crew days;Own crew cost;Overtime days;Overtime cost",
        "Task;Depends on;Duration;Cost;Fast duration;Fast cost",
        "Task;Depends on;Duration;Cost;Alt. duration;Alt. cost",
        "Task;Depends on;Option 1;Cost 1;Option 2;Cost 2",
        "Task;Depends on;Days 1;Price 1;Days 2;Price 2",
        "Task;Depends on;Opt1 D;Opt1 C;Opt2 D;Opt2 C",
        "Task;Depends on;Duration I;Cost I;Duration II;Cost II",
        "Task;Depends on;1st duration;1st cost;2nd duration;2nd cost",
        ";Predecessors;Duration 1;Cost 1;Duration 2;Cost 2",
        "Task;Predecessors;Option 1;;Option 2;\n;;Days;Cost;Days;Cost",
        ";;Mode 1;;Mode 2;\nTask;Predecessors;D;C;D;C",
        ";;1;;2;\nTask;Predecessors;Days;$;Days;$",
        ";;Slow;;Quick;\nTask;Predecessors;Time;Cost;Time;Cost",
        "Task;Predecessors;Options;;;\n;;1;;2;\n;;Time;Cost;Time;Cost",
        "Task;Predecessors;Duration 1;Cost 1;Duration 2;Cost 2\n;;days;EUR;days;EUR",
        "General;;Figures;;;\nTask;Predecessors;Duration 1;Cost 1;Duration 2;Cost 2",
        "Crash cost and time plan\nTask;Predecessors;Duration 1;Cost 1;Duration 2;Cost 2",
        "Project name;Depot;Duration;30 days\nClient;City\n\nTask;Predecessors;Duration 1;Cost 1;Duration 2;Cost 2",
        "Actividad;Predecesoras;Duración 1;Costo 1;Duración 2;Costo 2",
        "Atividade;Precedências;Duração 1 (dias);Custo 1 (R$);Duração 2 (dias);Custo 2 (R$)",
        "Tâche;Antériorités;Durée 1 (j);Coût 1 (€);Durée 2 (j);Coût 2 (€)",
        "Vorgang;Vorgaenger;Dauer 1 [Tage];Kosten 1 [EUR];Dauer 2 [Tage];Kosten 2 [EUR]",
        "工作代号;紧前工作;工期1（天）;费用1（元）;工期2（天）;费用2（元）",
        "工序;紧前工序;方案一;;方案二;\n;;工期;成本;工期;成本",
    ],
)
def test_options_as_columns(header):
    assert summary(read(f"{header}\n{WIDE_ROWS}")) == OPTIONS


@pytest.mark.parametrize(
    "header",
    [
        "Task;Predecessors;Duration 1;Duration 2;Cost 1;Cost 2",
        "Task;Predecessors;Duration;;Cost;\n;;1;2;1;2",
        "Task;Predecessors;Duration (days);;Cost ($);\n;;Option 1;Option 2;Option 1;Option 2",
    ],
)
def test_options_grouped_by_kind(header):
    assert summary(read(f"{header}\n{BY_KIND_ROWS}")) == OPTIONS


@pytest.mark.parametrize(
    "header",
    [
        "Activity;Immediate Predecessor(s);Normal Time (weeks);Crash Time (weeks);Normal Cost;Crash Cost",
        "Activity;Predecessor;Normal;Crash;Normal cost;Crash cost",
        "Activity;Predecessor;Normal time;Shortest possible time;Normal cost;Total cost with crashing",
        "Activity;Predecessor;Time;Time after reduction;Cost;Cost after reduction",
        "Actividad;Actividades que la preceden;Duración;Duración con reducción;Costo;Costo con reducción",
        "Vorgang;Vorgänger;Dauer;Dauer nach Verkürzung;Kosten;Kosten nach Verkürzung",
        "Activity;Predecessor;NT;CT;NC;CC",
        "Activity;Predecessor;Duration;Min duration;Cost;Max cost",
        "Activity;Predecessor;Max duration;Min. duration;Min cost;Max cost",
        "Activity;Predecessor;Normal days;Crash days;Normal $;Crash $",
        "Activity;Predecessor;Normal (days);Crashed (days);Cost at normal time;Cost at crash time",
        "Activity;Predecessor;Time (weeks);;Cost ($);\n;;Normal;Crash;Normal;Crash",
        ";Immediate;Normal;Crash;Normal;Crash\nActivity;predecessor;time;time;cost;cost",
        "Actividad;Actividad precedente;Tiempo normal;Tiempo de quiebre;Costo normal;Costo de quiebre",
        "Tarea;Predecesora;Duración normal;Duración acelerada;Coste normal;Coste acelerado",
        "Actividad;Predecesor inmediato;Tiempo normal;Tiempo crash;Costo normal;Costo crash",
        "Atividade;Antecessoras;Duração normal;Duração acelerada;Custo normal;Custo acelerado",
        "Tarefa;Predecessoras;Duração;Duração mínima;Custo;Custo com aceleração",
        "Tâche;Tâches antérieures;Durée normale;Durée accélérée;Coût normal;Coût accéléré",
        "Activité;Prédécesseurs;Durée normale;Durée minimale;Coût normal;Coût pour la durée minimale",
        "Vorgang;Vorgänger;Normaldauer;Crashdauer;Normalkosten;Crashkosten",
        "Tätigkeit;Vorgänger;Normale Dauer;Minimaldauer;Normale Kosten;Kosten bei Minimaldauer",
        "Vorgang;Vorgänger;Dauer;Verkürzte Dauer;Kosten;Kosten verkürzt",
        "工作;紧前工作;正常时间;最短时间;正常费用;最短时间费用",
        "活动;前置活动;正常工期;赶工工期;正常成本;赶工成本",
    ],
)
def test_normal_and_crash(header):
    assert summary(read(f"{header}\n{BY_KIND_ROWS}")) == CRASHED


@pytest.mark.parametrize(
    "header, a, b, c",
    [
        ("Crash time;Crash cost per day", "3;75", "4;-", "5;100"),
        ("Crash time;Crash cost/week", "3;75", "-;-", "5;100"),
        ("Crash time;Cost slope", "3;$75/day", "4;#DIV/0!", "5;$100 per day"),
        ("Crash time;Additional cost", "3;150", ";", "5;100"),
        ("Maximum crash time;Slope", "2;75", "0;0", "1;100"),
        ("Max days saved;Cost per day saved", "2;75", "0;n/a", "1;100"),
        ("Min duration;Weekly crash cost", "3;75", ";", "5;100"),
        ("Min duration;Unit crash cost", "3;75", ";", "5;100"),
        ("Expedite by (days);Expediting cost per day", "2;75", ";", "1;100"),
        ("Days to crash;Extra cost per day", "2;75", ";", "1;100"),
        ("Maximum reduction in time;Crash cost", "2;250", "0;1200", "1;400"),
        ("Reducción máxima;Costo por día de reducción", "2;75", "0;", "1;100"),
        ("Redução máxima;Custo de aceleração por dia", "2;75", "0;", "1;100"),
        ("Réduction maximale;Surcoût par jour", "2;75", "0;", "1;100"),
        ("Max. Verkürzung;Mehrkosten pro Tag", "2;75", "0;", "1;100"),
        ("可压缩天数;每天赶工费用", "2;75", "0;", "1;100"),
        ("最短持续时间;直接费用率（元/天）", "3;75", "4;", "5;100"),
        ("Crash time;Crash cost;Max reduction;Cost per day", "3;250;2;75", "4;1200;0;#DIV/0!", "5;400;1;100"),
        ("Crash time;Crash cost", "3;250", "0;0", "5;400"),
    ],
)
def test_ways_to_state_crashing(header, a, b, c):
    assert summary(read(f"Task;Pred;Duration;Cost;{header}\nA;;5;100;{a}\nB;A;4;1200;{b}\nC;A,B;6;300;{c}")) == CRASHED


def test_linear_crashing_rounds_to_the_cent_and_keeps_both_ends():
    plan = "Task,Duration,Crash time,Cost,Crash cost\nA,5,2,100,200\nB,2.5,1,0,30"
    assert options_of(read(plan)) == "A 5:100 4:133.33 3:166.67 2:200, B 2.5:0 1.5:20 1:30"
    assert options_of(read(plan, crash="all-or-nothing")) == "A 5:100 2:200, B 2.5:0 1:30"


def test_three_named_speeds_are_three_options():
    plan = "Task,Normal time,Normal cost,Fast time,Fast cost,Crash time,Crash cost\nA,9,1,6,2,3,5"
    assert options_of(read(plan)) == "A 9:1 6:2 3:5"


def test_a_crash_cost_below_the_normal_cost_must_be_explained():
    plan = "Task,Duration,Crash time,Cost,Crash cost\nA,5,3,1000,200"
    assert "E2" in refusal(plan)
    assert options_of(read(plan, columns={"extra_cost": "Crash cost"})) == "A 5:1000 4:1100 3:1200"
    assert options_of(read(plan, columns={"cost_per_unit": "Crash cost"})) == "A 5:1000 4:1200 3:1400"


@pytest.mark.parametrize(
    "rows",
    [
        [["Option 1", "Option 2"], ["(5,100)", "(3,250)"], ["(4,1200)"], ["(6,300)", "(5,400)"]],
        [["Mode 1", "Mode 2"], ["5 / 100", "3/250"], ["4 / 1,200", "–"], ["6/300", "5/400"]],
        [["Option 1", "Option 2"], ["5d, $100", "3d, $250"], ["4d, $1,200"], ["$300, 6 days", "5 days ($400)"]],
        [["Opción 1", "Opción 2"], ["(5; 100)", "(3; 250)"], ["(4; 1.200)"], ["(6; 300)", "(5; 400)"]],
        [["Options"], ["(5,100), (3,250)"], ["(4, 1,200)"], ["(6,300) | (5,400)"]],
        [["Options"], ["5/100; 3/250"], ["4/1200"], ["6/300\n5/400"]],
        [["Options"], ["(5,100)", "(3,250)"], ["(4,1200)"], ["(6,300)", "(5,400)"]],
        [["Own", "Hired"], ["(5,100)", "(3,250)"], ["(4,1200)"], ["(6,300)", "(5,400)"]],
        [["Option 1 (cost, days)", "Option 2 (cost, days)"], ["100,5", "250,3"], ["1200,4"], ["300,6", "400,5"]],
    ],
)
def test_pairs_in_a_cell(rows):
    starts = [["Task", "Preds"], ["A", None], ["B", "A"], ["C", "A,B"]]
    assert summary(read([start + row for start, row in zip(starts, rows, strict=True)])) == OPTIONS


@pytest.mark.parametrize("cell", [-5100, "(2,5,100)", "(5)", "five, 100"])
def test_a_broken_pair_is_refused(cell):
    assert "C3" in refusal([["Task", "Option 1", "Option 2"], ["A", "(5,100)", "(3,250)"], ["B", "(4,10)", cell]])


@pytest.mark.parametrize(
    "rows",
    [
        "A;;5;100\nA;;3;250\nB;A;4;1200\nC;A,B;6;300\nC;B, A;5;400",
        "A;;5;100\n;;3;250\n\nB;A;4;1200\n\nC;A,B;6;300\n;;5;400",
        "A;;5;100\nB;A;4;1200\nC;A,B;6;300\nA;;3;250\nC;A,B;5;400",
        "A;;;\n;;5;100\n;;3;250\nB;A;;\n;;4;1200\nC;A,B;;\n;;6;300\n;;5;400",
        "A;;5;100\n;;3;250\nB;A;4;1200\nC;A,B;6;300\n;;5;400\n;;23;2250",
    ],
)
def test_options_as_rows(rows):
    assert summary(read(f"Task;Predecessors;Duration;Cost\n{rows}")) == OPTIONS


@pytest.mark.parametrize("divider", ["/", ", ", ",", " | "])
def test_options_as_lists(divider):
    rows = "A;;5 3;100 250\nB;A;4;1200\nC;A,B;6 5;300 400".replace(" ", divider)
    assert summary(read(f"Task;Predecessors;Durations;Costs\n{rows}")) == OPTIONS


@pytest.mark.parametrize("days", ["1,2,3,4,5,6,7,8,9", "Week 1,Week 2,Week 3", "01/02/2026,02/02/2026,03/02/2026"])
def test_a_bar_chart_beside_the_plan_is_ignored(days):
    assert summary(read(f"Task,Pred,Duration,Cost,{days}\nA,,2,9,1,1,\nB,A,1,5,,,1")) == "A 2:9, B 1:5 | A>B"


def test_merged_tasks_and_links_hold_for_each_row():
    rows = [["A", None, 5, 100], [None, None, 3, 250], ["B", "A", 4, 1200], ["C", None, 6, 300]]
    book = workbook(Plan=[["Task", "Pred", "Days", "Cost"], *rows])
    book["Plan"].merge_cells("A2:A3")
    book["Plan"].merge_cells("B4:B5")
    assert summary(read(book)) == "A 5:100 3:250, B 4:1200, C 6:300 | A>B A>C"
    book["Plan"].merge_cells("D4:D5")
    assert "D5" in refusal(book)


TASKS = [["ID", "Name", "Depends on"], ["A", "Dig"], ["B", "Lay", "A"], ["C", "Fill", "A, B"]]
MODES = [["Task", "Days", "Cost"], ["A", 5, 100], ["A", 3, 250], ["B", 4, 1200], ["C", 6, 300], ["C", 5, 400]]
NAMED = {"A": "Dig", "B": "Lay", "C": "Fill", "Task": "Task"}
WIDE = [["ID", "D1", "C1", "D2", "C2"], ["A", 5, 100, 3, 250], ["B", 4, 1200], ["C", 6, 300, 5, 400]]
BASE = [["ID", "Pred", "Days", "Cost"], ["A", None, 5, 100], ["B", "A", 4, 1200], ["C", "A, B", 6, 300]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Options": MODES, "Tasks": TASKS},
        {"Tasks": TASKS, "Quotes": [[NAMED[row[0]], *row[1:]] for row in MODES]},
        {"Tasks": TASKS, "Quotes": WIDE},
        {"Plan": [*TASKS, [], ["Options"], *MODES]},
        {
            "Plan": [
                [*left, *[None] * (4 - len(left)), *right] for left, right in zip([*TASKS, [], []], MODES, strict=True)
            ]
        },
        {"Tasks": BASE, "Options": [MODES[0], MODES[2], MODES[5]]},
        {"Tasks": WIDE, "Links": [["Predecessor", "Successor"], ["A", "B"], ["A", "C"], ["B", "C"]]},
        {"Tasks": WIDE, "Links": [["From", "To", "Type", "Lag"], ["A", "B", "FS", 0], ["A", "C"], ["B", "C"]]},
        {"Tasks": WIDE, "Links": [["Task", "Predecessor"], ["B", "A"], ["C", "A"], ["C", "B"]]},
        {"Tasks": TASKS, "Options": MODES, "Crews": [["Name", "Cost"], ["Digger", 5]], "Notes": [["Ask first"]]},
    ],
)
def test_several_tables(sheets):
    assert summary(read(workbook(**sheets))) == OPTIONS


@pytest.mark.parametrize("header", ["Equipment,Days,Cost", "Supplier,Lead time,Price", "Item,Duration,Cost"])
def test_another_table_beside_the_plan(header):
    plan = ["Task,Pred,Duration,Cost", "A,,3,100", "B,A,1,5"]
    other = [header, "Crane,5,50", "Pump,2,20"]
    for sides in (plan, other), (other, plan):
        assert summary(read("\n".join(map(",,".join, zip(*sides, strict=True))))) == "A 3:100, B 1:5 | A>B"


def test_links_beside_the_tasks():
    assert links_of(read("Task,Days,,Predecessor,Successor\nA,1,,B,C\nB,1,,A,B\nC,1,,,")) == "A>B B>C"
    assert links_of(read("Task,Days,,Predecessors,Successors\nA,1,,,B\nB,1,,A,C\nC,1,,B,")) == "A>B B>C"


def test_crash_columns_in_a_second_table():
    crashing = [["Activity", "Crash time", "Crash cost"], ["A", 3, 250], ["C", 5, 400]]
    assert summary(read(workbook(Network=BASE, Crashing=crashing))) == CRASHED


def test_faults_across_two_sheets_name_their_sheets():
    message = refusal(workbook(Tasks=TASKS, Options=[*MODES[:3], ["Bee", 4, 1], *MODES[4:]]))
    assert "'Options', cell A4" in message
    assert "'Tasks', cell A3" in message


def test_rival_sheets_need_a_choice():
    book = workbook(Old=BASE, New=[*BASE[:3], ["C", "B", 1, 1]])
    assert "--sheet" in refusal(book)
    assert links_of(read(book, sheet="new")) == "A>B B>C"
    assert "'Old'" in refusal(book, sheet="Olde")
    book["Old"].sheet_state = "hidden"
    assert links_of(read(book)) == "A>B B>C"


def test_tasks_across_the_columns():
    plan = "Activity;A;B;C\nPredecessors;-;A;A, B\nNormal time;5;4;6\nCrash time;3;4;5\nCost;100;1200;300\n"
    assert summary(read(plan + "Crash cost;250;1200;400")) == CRASHED
    assert "D6" in refusal(plan + "Crash cost;250;1200;soon")


@pytest.mark.parametrize(
    "plan, expected",
    [
        ("i,j,Duration\n1,2,4\n1,3,2\n2,3,0\n3,4,5", "1-2>2-3 1-3>3-4 2-3>3-4"),
        ("Activity,Duration\n1-2,4\n1 – 3,2\n2-3,0\n3-4,5", "1 – 3>3-4 1-2>2-3 2-3>3-4"),
        ("Activity (i-j);Days\n(1,2);4\n(2,3);2", "(1,2)>(2,3)"),
        ("Activity,Start node,End node,Days\nA,1,2,4\nB,1,3,2\nDummy,2,3,-\nC,3,4,5", "A>Dummy B>C Dummy>C"),
        ("Activity,Nodes,Days\nA,1-2,4\nB,2-3,2", "A>B"),
        ("Vorgang;Von;Nach;Dauer\nA;1;2;4\nB;1;2;3\nC;2;3;1", "A>C B>C"),
        ("From,To,Days,Cost\n1,2,4,10\n2,3,2,10\nTotal,,6,20", "1-2>2-3"),
    ],
)
def test_activity_on_arrow(plan, expected):
    assert links_of(read(plan)) == expected


@pytest.mark.parametrize("event", ["", "n/a", "about 2"])
def test_an_arrow_needs_both_events(event):
    assert "A3" in refusal(f"From,To,Days\n1,2.0,4\n{event},3,2\n02,3,1")


def test_options_without_their_list_of_tasks_are_refused():
    assert "no tasks" in refusal(workbook(Tasks=TASKS[:1], Options=MODES))


def test_chosen_columns_overrule_headers():
    plan = "Paket,Wartet auf,Tage 1,Angebot 1,Tage 2,Angebot 2,Cost\nA,,5,100,3,250,1\nB,A,4,1200,,,1"
    columns = {"task": "paket", "predecessors": "B", "duration": "Tage", "cost": "Angebot"}
    assert summary(read(plan, columns=columns)) == "A 5:100 3:250, B 4:1200 | A>B"
    assert "Did you mean 'Wartet auf'" in refusal(plan, columns=columns | {"predecessors": "Wartet"})
    assert "The roles are" in refusal(plan, columns={"tasc": "Paket"})


@pytest.mark.parametrize(
    "plan, words",
    [
        ("Task,Pred,Duration,Labour cost,Material cost\nA,,1,2,3", "--column cost="),
        ("Task,Pred,Duration 1,Cost 1,Duration 2\nA,,2,2,1", "'Duration 2' has no column of costs"),
        ("Task,Pred,Duration,Cost,Crash cost\nA,,2,2,3", "no column gives a crash time"),
        ("Task,Pred,Duration,Cost,Crash time\nA,,2,2,1", "what crashing costs"),
        ("Task,Needs done,Duration\nA,,2\nB,A,1", "'Needs done' seems to name tasks"),
        ("Task,Pred,Duration,Daily cost\nA,,2,2", "is a rate"),
        ("Task,Pred,Duration,Cost,Crash days,Cost per day\nA,,9,2,1,3", "the most that can be saved"),
        ("Task,Pred,Duration,Cost,,\nA,,2,2,1,3", "no headers"),
        ("Task,Duration,A,B\nA,2,,x\nB,1,,", "grid"),
        ("Task,Duration,Unit\nA,2,days\nB,1,weeks", "several units"),
        ("Task,Duration,Cost,Currency\nA,2,1,EUR\nB,1,1,USD", "several units"),
        ("Task,Tasks it needs,Duration\nA,,2\nB,A,1", "seems to name tasks"),
        ("Task,Pred,Duration,Cost", "no tasks"),
    ],
)
def test_unclear_columns_are_refused(plan, words):
    assert words in refusal(plan)


@pytest.mark.parametrize(
    "header",
    [
        "Duration,Labour hours,Labour cost,Material cost,Total cost",
        "Duration,Curing time,Material cost,Delivery cost,Cost",
    ],
)
def test_parts_of_a_task_are_not_options(header):
    (option,) = read(f"Task,{header}\nA,1,16,2,3,5")["A"].options
    assert (option["duration"], option["cost"]) == (1, 5)


def test_the_total_of_several_costs_is_the_cost():
    project = read("Task,Duration,Labour cost,Material cost,Total cost,Crew\nA,1,2,3,5,Masons")
    assert project["A"].options[0]["cost"] == 5
    assert "to limit one: 'Masons'" in notes_of(project)


@pytest.mark.parametrize(
    "plan",
    [
        "Task,Duration 1,Cost 1,CO2 1,Duration 2,Cost 2,CO2 2\nA,2,10,7,1,20,9",
        "Task,Duration1,Duration2,Cost1,Cost2,CO2_1 (t),CO2_2 (t)\nA,2,1,10,20,7,9",
        "Task,Option 1,,,Option 2,,\n,Days,Cost,CO2 (kg),Days,Cost,CO2 (kg)\nA,2,10,7,1,20,9",
        "Task,D1,C1,CO21,D2,C2,CO22\nA,2,10,7,1,20,9",
        "Task,Days,Cost,CO2,Days,Cost,CO2\nA,2,10,7,1,20,9",
        "Task,Duration,Cost,CO₂\nA,2,10,7 t\nA,1,20,9 t",
        "Task,Normal time,Normal cost,Normal CO2,Crash time,Crash cost,Crash CO2\nA,2,10,7,1,20,9",
    ],
)
def test_further_measures(plan):
    project = read(plan, minimize="co2")
    assert options_of(project) == "A 2:10:7 1:20:9"
    assert [goal.sense for goal in project.objectives] == ["minimize"] * 3


def test_a_measure_is_checked_only_when_it_is_asked_for():
    plan = "Task,Duration,Cost,Quality,Risk\nA,2,10,7,1\nB,1,20,,2"
    assert options_of(read(plan)) == "A 2:10:1, B 1:20:2"
    assert "D3" in refusal(plan, maximize=["Quality"])
    assert "Did you mean 'Quality'" in refusal(plan, maximize=["Qualty"])
