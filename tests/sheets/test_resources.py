"""Resources in sheets: what the options use, their capacities, and what is refused."""

from collections import Counter
from random import Random

import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.adapters import read_model, read_plan
from movcsp.dsl.project.peaks import as_peak_limit
from tests.sheets.plans import notes_of, number, read, refusal, workbook
from tests.sheets.test_documented_layouts import tables_under


def uses_of(project, *resources):
    """Such as "A 2 4, B 3" for one resource, or "A 2/1 4/1" for two."""
    return ", ".join(
        " ".join([task.name, *("/".join(number(o.get(name, 0)) for name in resources) for o in task.options)])
        for task in project.tasks
    )


def capacities_of(project):
    limits = [as_peak_limit(requirement.condition) for requirement in project.requirements]
    return ", ".join(f"{limit.peak.name[5:-1]}: {number(limit.bound.value)}" for limit in limits if limit)


FUZZ_ROUNDS = 150
FITTERS = {"capacities": {"Fitters": 5}}
TASKS = [["Task", "Predecessors", "Duration", "Cost"], ["A", None, 5, 100], ["B", "A", 4, 200]]
TRADES = [
    [*row, *more] for row, more in zip(TASKS, [["Trade", "Crew size"], ["Fitters", 2], ["Masons", 3]], strict=True)
]
COLUMNS = [[*row, *more] for row, more in zip(TASKS, [["Fitters", "Masons"], [2, 0], [0, 3]], strict=True)]
AVAILABLE = [["Resource", "Available"], ["Fitters", 5], ["Masons", 4]]


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Task,Days 1,Cost 1,Fitters 1,Days 2,Cost 2,Fitters 2\nA,5,100,2,3,250,4\nB,4,90,3,,,", "A 2 4, B 3"),
        ("Task,Days 1,Cost 1,Days 2,Cost 2,Fitters\nA,5,100,3,250,4\nB,4,90,,,3", "A 4 4, B 3"),
        ("Task,Days,Cost,Fitters,Days,Cost,Fitters\nA,5,100,2,3,250,4\nB,4,90,3,,,", "A 2 4, B 3"),
        ("Task,Days 1,Cost 1,Days 2,Cost 2,Fitters (option 1),Fitters (option 2)\nA,5,100,3,250,2,4", "A 2 4"),
        ("Task,Days,Cost,Fitters\nA,5,100,2\nA,3,250,4\nB,4,90,-", "A 2 4, B 0"),
        ('Task,"Option (duration, cost, Fitters)"\nA,"(5, 100, 2) (3, 250, 4)"', "A 2 4"),
        ("Task,Normal time,Crash time,Normal cost,Crash cost,Normal fitters,Crash fitters\nA,5,3,10,30,2,5", "A 2 4 5"),
        (
            "Task,Duration,Crash time,Cost,Crash cost,Fitters,Crash fitters\nA,5,3,10,30,2,4\nB,4,4,9,9,3,",
            "A 2 3 4, B 3",
        ),
        ("Task,Duration,Crash time,Cost,Crash cost,Fitters (normal),Fitters (crash)\nA,5,3,10,30,2,4", "A 2 3 4"),
        ("Task,Duration,Cost,Max reduction,Crash cost per day,Fitters,Crash fitters\nA,5,10,2,7,2,4", "A 2 3 4"),
        ("Task,Duration,Crash time,Cost,Crash cost,Trade,Normal crew,Crash crew\nA,5,3,10,30,Fitters,2,4", "A 2 3 4"),
        ("Task,Duration,Fitters\nA,5,12\nB,4,14", "A 12, B 14"),  # no costs
        ("Task,Predecessors,Fitters,Duration\nA,,0,5\nB,A,1,4\nC,A,2,4", "A 0, B 1, C 2"),  # no lags
        ("Task,Duration,No. of fitters\nA,5,12\nB,4,14", "A 12, B 14"),
        ("Task,Duration,Fitters,Fitters rate,Cost\nA,5,2,40,9\nB,4,3,45,9", "A 2, B 3"),
        ("Task,Duration,Fitters\nA,5,2\nB,4,\nC,3,\nD,1,x", "A 2, B 0, C 0, D 1"),
        ("Task,Days,Cost,Trade,Crew size\nA,5,100,Fitters,2\n,3,250,,4\nB,4,90,,", "A 2 4, B 0"),
        ("Task,Days 1,Cost 1,Crew 1,Days 2,Cost 2,Crew 2,Trade\nA,5,100,2,3,250,4,Fitter", "A 2 4"),
        ("Task,Days 1,Cost 1,Machine 1,Days 2,Cost 2,Machine 2\nA,5,100,Fitters,3,250,Robot", "A 1 0"),
        ("Task,Days,Resource 1,Qty 1,Resource 2,Qty 2\nA,5,Crane,1,Fitters,3\nB,4,Fitters,2,,", "A 3, B 2"),
        ("Task,Days,Resource,Qty,Resource,Qty\nA,5,Crane,1,Fitters,3\nB,4,Fitters,2,,", "A 3, B 2"),
        ("Task,Days,Quantity,Unit,Resource\nA,5,120,m2,Fitters\nB,4,80,m3,Fitters", "A 1, B 1"),
        ("Task,Machine,Duration\nA,Fitters,5\nA,Robot,3\nB,Fitters,2", "A 1 0, B 1"),
        ("Task,Days,Who does it,Workers\nA,5,Fitters,12\nB,4,Masons,3", "A 12, B 0"),
        ("Vorgang;Dauer;Kosten;Ressource;Anzahl\nA;5;100;Fitters;1,5\nB;4;90;Fitters;2", "A 1.5, B 2"),
        ('Task,Days,Resources,Units\nA,5,"Crane, Fitters","1, 3"', "A 3"),
    ],
)
def test_uses(text, expected):
    project = read(text, **FITTERS)
    (name,) = {name for task in project.tasks for name in task.measures if name.lower() in ("fitters", "fitter")}
    assert (uses_of(project, name), capacities_of(project)) == (expected, f"{name}: 5")


@pytest.mark.parametrize(
    "cell, expected",
    [
        ("Roofer[200%], Hoist", "2/1"),
        ("Roofer[50%];Hoist[2]", "0.5/2"),
        ("Roofer[1,5],Hoist", "1.5/1"),
        ("2 Roofers + hoist", "2/1"),
        ("Roofer x2, 1 x Hoist", "2/1"),
        ("Roofer x2,Hoist x1", "2/1"),
        ("Roofer (3) and Hoist", "3/1"),
        ("Roofer,Roofer,Concrete[12 m3],Travel[$500.00]", "2/0"),
    ],
)
def test_lists_of_names(cell, expected):
    rows = [["ID", "Duration", "Resource Names"], ["A", 1, "Roofer,Hoist"], ["B", 1, cell]]
    project = read(rows, capacities={"roofer": 3, "Hoist": 2})
    assert uses_of(project, "Roofer", "Hoist") == f"A 1/1, B {expected}"
    assert "no capacity" not in notes_of(project)


@pytest.mark.parametrize("name", ["R1", "Day shift", "Line 2", "Crew", "Machine 1"])
def test_a_resource_may_have_any_name(name):
    text = f"Task,Duration 1,Cost 1,Duration 2,Cost 2,{name},R2\nA,5,100,3,250,2,7\nB,4,90,2,99,3,8"
    assert uses_of(read(text, capacities={name: 5}), name) == "A 2 2, B 3 3"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Plan": TRADES, "Resources": AVAILABLE},
        {"Notes": [["Site"], [], *AVAILABLE], "Plan": COLUMNS},
        {"Plan": [*TRADES, [], *AVAILABLE]},
        {"Plan": [*AVAILABLE, [], *COLUMNS]},
        {"Plan": [[*row, None, *more] for row, more in zip(TRADES, AVAILABLE, strict=True)]},
        {"Plan": [[*more, None, *row] for row, more in zip(COLUMNS, AVAILABLE, strict=True)]},
        {"Plan": [*COLUMNS, ["Available", None, None, None, 5, 4]]},
        {"Plan": COLUMNS, "Other": [["Trade", "Fitters", "Masons"], ["Capacity", 5, 4]]},
        {"Plan": [*COLUMNS, [], ["Fitters available", 5], ["Max masons", 4]]},
        {"Plan": COLUMNS, "Capacities": [["Fitters", "Masons"], [5, 4]]},
        {"Plan": TRADES, "Capacities": [["Fitters", 5], ["Masons", 4]]},
        {"Plan": TRADES, "Crews": [["Name", "Number", "Day rate"], ["Fitters", 5, 300], ["Masons", 4, 280]]},
        {"Plan": TRADES, "Blatt2": [["Gewerk", "Verfügbar"], ["Fitters", 5], [], ["Masons", 4], ["Summe", 9]]},
        {"Plan": TASKS, "Needs": [["Task", "Fitters", "Masons"], ["A", 2, 0], ["B", 0, 3]], "Limits": AVAILABLE},
        {
            "Task_Table": TASKS,
            "Resource_Table": [
                ["ID", "Name", "Type", "Max Units", "Standard Rate"],
                [1, "Fitters", "Work", "500%", "$20/hr"],
                [2, "Sand", "Material", None, "$2"],
                [3, "Masons", "Work", "400%", "$20/hr"],
                [4, "Painters", "Work", "100%", "$20/hr"],
            ],
            "Assignment_Table": [
                ["Task Name", "Resource Name", "Work", "Units"],
                ["A", "Fitters", "80 hrs", "200%"],
                ["B", "Masons", "96 hrs", "300%"],
            ],
        },
    ],
)
def test_tables_of_capacities(sheets):
    project = read(workbook(**sheets))
    assert uses_of(project, "Fitters", "Masons") == "A 2/0, B 0/3"
    assert capacities_of(project) == "Fitters: 5, Masons: 4"
    assert "outside the plan" not in notes_of(project)


def test_the_user_overrules_the_table():
    book = workbook(Plan=TRADES, Resources=AVAILABLE)
    assert capacities_of(read(book, sheet="Plan", capacities={"mason": 7})) == "Fitters: 5, Masons: 7"


def test_each_plan_keeps_the_capacities_of_its_own_sheet():
    book = workbook(One=[*COLUMNS, [], *AVAILABLE], Two=[*COLUMNS, [], AVAILABLE[0], ["Fitters", 9]])
    assert capacities_of(read(book, sheet="Two")) == "Fitters: 9"


def test_a_second_sheet_of_options_takes_the_trade_from_the_tasks():
    tasks = [["ID", "Depends on", "Trade"], ["A", None, "Fitters"], ["B", "A", "Fitters"]]
    options = [["Task", "Duration", "Cost", "Crew size"], ["A", 5, 100, 2], ["A", 3, 250, 4], ["B", 4, 90, 3]]
    assert uses_of(read(workbook(Tasks=tasks, Options=options), **FITTERS), "Fitters") == "A 2 4, B 3"


@pytest.mark.parametrize(
    "rows, expected",
    [
        ([[5, None, None], [2, 10, 20]], "Fitters, until=10: 5, Fitters, since=10, until=20: 2, Fitters, since=20: 5"),
        ([[3, 8, None], [2, 0, None]], "Fitters, until=8: 2, Fitters, since=8: 3"),
        ([[3, 4, 9]], "Fitters, until=4: 0, Fitters, since=4, until=9: 3, Fitters, since=9: 0"),
    ],
)
def test_capacities_that_change(rows, expected):
    periods = [["Resource", "Available", "From", "To"], *(["Fitters", *row] for row in rows)]
    assert capacities_of(read(workbook(Plan=COLUMNS, Crews=periods))) == expected


def changed(rows, row, column, value):
    return [[value if (r, c) == (row, column) else cell for c, cell in enumerate(each)] for r, each in enumerate(rows)]


PERIODS = ["Resource", "Available", "From", "To"]


@pytest.mark.parametrize(
    "plan, capacities, expected",
    [
        (changed(COLUMNS, 1, 4, -2), AVAILABLE, "cell E2: The use under 'Fitters' is negative"),
        (changed(COLUMNS, 1, 4, None), AVAILABLE, "cell E2: The cell under 'Fitters' is empty"),
        (changed(COLUMNS, 1, 4, "two"), AVAILABLE, "cell E2: The use under 'Fitters' is 'two'"),
        (changed(COLUMNS, 1, 4, "40 hrs"), AVAILABLE, "cell E2: The use under 'Fitters' is '40 hrs'"),
        (changed(TRADES, 1, 5, None), AVAILABLE, "cell F2: The use of 'Fitters' is missing"),
        (changed(TRADES, 1, 4, None), AVAILABLE, "cell E2: There is a crew size in F2, but no resource"),
        (changed(TRADES, 1, 4, "Fiters"), AVAILABLE, "cell E2: There is no resource 'Fiters'"),
        (changed(TRADES, 1, 4, "Fitters or Masons"), AVAILABLE, "cell E2: 'Fitters or Masons' may be several"),
        (changed(TRADES, 1, 4, "Fitters, Masons"), AVAILABLE, "cell F2: '2' does not give one number for each"),
        (changed(TRADES, 1, 4, "Fitters[300%]"), AVAILABLE, "cell F2: The use of 'Fitters' differs"),
        ([*TRADES, [None, None, None, None, "Masons", 1]], AVAILABLE, "cell E4: 'Masons' stands on a row without"),
        ([*TRADES, ["B", "A", 4, 200, "Fitters", 1]], AVAILABLE, "cell A4: The rows of task 'B' differ only"),
        (COLUMNS, changed(AVAILABLE, 1, 0, "Fiters"), "cell A2: No task uses a resource 'Fiters'. Did you mean"),
        (TASKS, AVAILABLE, "cell A2: No task uses a resource 'Fitters'"),
        (COLUMNS, changed(AVAILABLE, 1, 1, None), "cell B2: The capacity of 'Fitters' is missing"),
        (COLUMNS, changed(AVAILABLE, 1, 1, -1), "cell B2: The capacity of 'Fitters' is negative"),
        (COLUMNS, changed(AVAILABLE, 1, 0, None), "cell A2: The capacity has no resource"),
        (COLUMNS, [*AVAILABLE, ["Fitters", 6]], "cell B4: 'Fitters' has the capacity 6 here"),
        (COLUMNS, [PERIODS, ["Fitters", 2, 0, 9], ["Fitters", 3, 5, 12]], "cell B3: This period of 'Fitters' overlaps"),
        (COLUMNS, [PERIODS, ["Fitters", 2, 1, 10], ["Fitters", 3, 11, 20]], "cell B3: This period begins 1 after"),
        (COLUMNS, [PERIODS, ["Fitters", 2, 9, 3]], "cell D2: The period does not end after"),
        (COLUMNS, [PERIODS, ["Fitters", 2, "soon", 3]], "cell C2: 'soon' is no time"),
    ],
)
def test_faults_are_refused_at_their_cells(plan, capacities, expected):
    assert expected in refusal(workbook(Plan=plan, Resources=capacities))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Task,Days,Cost,Fitters\nA,5,100,2\nA,3,250,\nB,4,90,\nC,1,9,", "cell D3: The cell under 'Fitters' is empty"),
        ("Task,Days,Fitters,Fitters\nA,5,2,3", "cell D1: 'Fitters' is a second column"),
        ("Task,Days,Resource\nA,5,Fitters\nB,4,Fiters", "cell C3: There is no resource 'Fiters'"),
        ("Task,Days,Resource\nA,5,Fitters[]", "cell C2: The use of 'Fitters' is missing"),
        ("Task,Days,Resource\nA,5,Fitters[-100%]", "cell C2: The use of 'Fitters' is negative"),
        ("Task,Days,Cost,Fiters\nA,5,100,2", "No task uses a resource 'Fitters'. Did you mean 'Fiters'?"),
        ("Task,Days,Resource,Hands\nA,5,Fitters,2", "cell D1: 'Hands' may say how many"),
        ("Task,Days,Resource,Available\nA,5,Fitters,2", "cell D1: 'Available' seems to hold capacities"),
    ],
)
def test_faults_beside_a_given_capacity(text, expected):
    assert expected in refusal(text, **FITTERS)


def test_resources_without_a_capacity_are_noted_and_kept_for_rules():
    project = read(TRADES)
    assert (uses_of(project, "Fitters", "Masons"), project.requirements) == ("A 2/0, B 0/3", ())
    assert "--capacity NAME=N to limit one: 'Fitters' and 'Masons'" in notes_of(project)
    assert "to limit one: 'Masons'" in notes_of(read(TRADES, **FITTERS))
    assert "--capacity: 'Masons'" in notes_of(read(COLUMNS, **FITTERS))
    assert "not enforced: 'Trade'" in notes_of(read(changed(TRADES, 1, 5, "some")))


def test_a_limit_on_a_total_is_no_capacity():
    project = read("Task,Days,Cost,CO2\nA,5,100,7\nB,4,90,3\n\nMax CO2,9")
    assert project.requirements == ()


def test_peaks_as_objectives():
    for rows in COLUMNS, TRADES:
        assert read(rows, minimize="peak fitters").objectives[-1].name == "peak Fitters"
    assert repr(read("Task,Days,Peak load\nA,5,70", minimize="peak load").objectives[-1].expr) == "total(Peak load)"
    assert "No task uses a resource 'Welders'" in refusal(COLUMNS, minimize="peak Welders")


def test_a_percentage_may_stand_in_the_header():
    plan = [["Task", "Days", "Resource", "Units (%)"], ["A", 5, "Fitters", 200]]
    project = read(workbook(Plan=plan, Crews=[["Resource", "Available (%)"], ["Fitters", 300]]))
    assert (uses_of(project, "Fitters"), capacities_of(project)) == ("A 2", "Fitters: 3")


def test_what_is_used_up_has_a_limit_on_its_total():
    limits = [["Resource", "Type", "Available"], ["Fitters", "Renewable", 5], ["Steel", "Non-renewable", 6]]
    plan = [["Task", "Days", "Cost", "Fitters", "Steel"], ["A", 1, 1, 1, 4], ["A", 2, 5, 1, 2], ["B", 5, 1, 1, 4]]
    assert [point.values for point in read(workbook(Plan=plan, Crews=limits)).solve()] == [(5, 6)]


def test_a_text_model_tells_the_reader_its_resources(tmp_path):
    (tmp_path / "plan.csv").write_text("Task,Duration,Fitters\nA,5,12\nB,4,\nC,2,\nD,1,14\n")
    (tmp_path / "rules.movcsp").write_text('plan "plan.csv"\nrequire peak(Fitters) <= 20\n')
    assert uses_of(read_model(tmp_path / "rules.movcsp"), "Fitters") == "A 12, B 0, C 0, D 14"


def test_damaged_sheets_are_read_or_refused():
    """Any other error fails the test."""
    random = Random(11)
    junk = [
        None,
        -1,
        0,
        2.5,
        "x",
        "Fitters",
        "Masons[",
        "[]",
        "Available",
        "Resource",
        "From",
        "2027-03-15",
        "1, 2",
        "%",
    ]
    junk += ["Task", "cost", "Max fitters", "#REF!", "Crew size", "Deadline", "Calendar", "3 edays", "unlimited"]
    outcomes = Counter()
    for _ in range(FUZZ_ROUNDS):
        periods = [PERIODS, ["Fitters", 5, 0, 9], ["Fitters", 2, 9, None], ["Masons", 3, None, None]]
        rows = [*random.choice([TRADES, COLUMNS]), [], *random.choice([AVAILABLE, periods])]
        for _ in range(random.randint(1, 3)):
            rows = changed(rows, random.randrange(len(rows)), random.randrange(6), random.choice(junk))
        text = "\n".join(";".join("" if cell is None else str(cell) for cell in row) for row in rows)
        try:
            read(text, **random.choice([{}, FITTERS, {"start_date": "2027-03-15"}, {"minimize": "peak Masons"}]))
            outcomes["read"] += 1
        except MovcspError:
            outcomes["refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > FUZZ_ROUNDS // 10


def test_columns_may_be_given_their_roles():
    columns = {"resource": "Wer", "crew_size": "Hands"}
    assert uses_of(read("Task,Days,Wer,Hands\nA,5,Fitters,2", columns=columns, **FITTERS), "Fitters") == "A 2"


def test_a_known_name_may_have_a_comma():
    project = read([["Task", "Days", "Resources"], ["A", 5, "Smith, John[50%];Crane"]], capacities={"Smith, John": 1})
    assert uses_of(project, "Smith, John", "Crane") == "A 0.5/1"


def test_a_list_of_resources_under_an_unknown_header_is_noted():
    project = read(workbook(Plan=COLUMNS, Site=[["Trade", "We have"], ["Fitters", 4]]))
    assert "no capacities were read. Head a column Available for that: 'Trade'" in notes_of(project)


def test_a_data_frame():
    frame = pd.DataFrame(TRADES[1:], columns=TRADES[0])
    assert uses_of(read_plan(frame, **FITTERS), "Fitters") == "A 2, B 0"


def test_the_manuals_tables():
    (columns,) = tables_under("A column for each resource")
    assert uses_of(read(columns, capacities={"Fitters": 5, "Crane": 1}), "Fitters", "Crane") == "A 2/1 4/1, B 3/0"
    trades, names = tables_under("A column of names")
    assert uses_of(read(names), "Roofer", "Hoist") == "A 2/1, B 3/0"
    constant, changing, _ = tables_under("Capacities")
    assert capacities_of(read(f"{trades}\n{constant}")) == "Fitters: 5"
    assert "since=10, until=20: 2" in capacities_of(read(f"{columns}\n{changing}"))
