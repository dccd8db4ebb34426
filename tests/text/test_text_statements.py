"""Layout, names, projects, tables and parameters."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from movcsp.dsl import Project
from movcsp.dsl.text import parse_model
from tests.text.reading import MemoryFiles, faults, fixed, points, read


def links(project):
    return [link[:4] for link in project.links]


def options(task):
    return [tuple(option.values()) for option in task.options]


def test_statements_go_on_across_lines():
    project = read("""
        task A:  # a comment with ( and "
            (5, 100)
          | (3, 250) |

            (1,\t500)
        task B
            after A: (1, 1)
        require option(A) == 1 or
            option(A) == 2
            implies option(t) == 1
            for t in [B]
        minimise time = makespan
            + 1
    """)
    assert options(project["A"]) == [(5, 100), (3, 250), (1, 500)]
    assert links(project) == [("A", "B", "FS", 0)]
    assert [rule.where for rule in project.requirements] == ["m.movcsp:9"]
    assert [goal.name for goal in project.objectives] == ["time"]


WORDS = "end plan project task after link on penalty with var param require minimize sum start cost total FS tasks true"


@pytest.mark.parametrize("word", [*WORDS.split(), "makespan", "android", "information", "屋根"])
def test_any_word_but_the_reserved_ones_is_a_name(word):
    project = read(f"task {word}: (1, 2)\ntask B after {word} SS: (1, 2)\nrequire finish({word}) <= 3")
    assert links(project) == [(word, "B", "SS", 0)]
    model = read(f"var {word} in 1..3\nprefer {word} > 1 penalty {word} on {word}\nminimize {word} = sum([{word}])")
    assert model.objectives[0].expr.leaves == model.variables
    assert fixed(f"{word}(2)", f"function {word}(a) = 3 * a") == 6


def test_a_task_and_a_parameter_may_share_a_name():
    project = read("param n = 4\ntask n: (n, 1)\ntask B after n + n: (1, 1)")
    assert links(project) == [("n", "B", "FS", 4)]


def test_links_of_every_form():
    project = read("""
        param early = [10, "Pour slab"]
        task last after early FF, 1.10 ss - 0.5, 007 + 2 * 3, 1.1 if false: (0, 0)
        task 10: (1, 1)
        task "Pour slab" "Concrete": (1, 1)
        task 1.10: (1, 1)
        task 007: (1, 1)
        link t after 10 SF+1 for t in tasks if t != 10 and t != last
    """)
    assert project["Pour slab"].label == "Concrete"
    assert links(project) == [
        ("10", "last", "FF", 0),
        ("Pour slab", "last", "FF", 0),
        ("1.10", "last", "SS", Fraction(-1, 2)),
        ("007", "last", "FS", 6),
        *(("10", name, "SF", 1) for name in ("Pour slab", "1.10", "007")),
    ]


@pytest.mark.parametrize(
    "declaration",
    [
        "task T[i in 1..2] after T[i - 1] if i > 1: (i, 5)",
        "task T[i] after T[i - 1] if i > 1: (i, 5) for i in 1..2",
        "task T[1]: (1, 5)\ntask T[2] after T[1]: (duration = 2, cost = 5)",
    ],
)
def test_families_of_tasks(declaration):
    project = read(f"{declaration}\ntask end after T: (0)")
    assert [(task.name, options(task)) for task in project.tasks] == [
        ("T[1]", [(1, 5)]),
        ("T[2]", [(2, 5)]),
        ("end", [(0, 0)]),
    ]
    assert links(project) == [("T[1]", "T[2]", "FS", 0), ("T[1]", "end", "FS", 0), ("T[2]", "end", "FS", 0)]


def test_tasks_from_a_table():
    rows = [["job", "way", "duration", "cost"], ["dig", 1, 4, 10], ["dig", 2, 2, 30], [7, 1, 1, Decimal("0.5")]]
    text = """
        param ways = table("t.csv", key = ["job", "way"])
        task job: [ways[j, w] for (j, w) in ways if j == job] for job in {j for (j, w) in ways}
    """
    project = read(text, {"t.csv": rows})
    assert {task.name: options(task) for task in project.tasks} == {"dig": [(4, 10), (2, 30)], "7": [(1, 0.5)]}


def test_a_plan_gets_its_settings():
    files = MemoryFiles()
    text = """
        param book = "a.xlsx"
        plan book with sheet = "S", crash = "all-or-nothing", columns = {task: "Job", cost: ["C1", "C2"]},
            sequential = true, horizon = 9
        param cost = {10: 3}
        task extra after 10, "Pour slab": (cost["10"], 0)
    """
    project = parse_model(text, "m.movcsp", files, {"book": "2024.xlsx"})
    columns = {"task": "Job", "cost": ["C1", "C2"]}
    assert files.plans_asked == [("2024.xlsx", {"sheet": "S", "crash": "all-or-nothing", "columns": columns})]
    assert (project.sequential, project.horizon, options(project["extra"])) == (True, 9, [(3, 0)])


def test_stated_objectives_are_the_whole_list():
    task = "task A: (1, 2, CO2 = 3)\n"
    assert [goal.name for goal in read(task).objectives] == ["time", "cost"]
    assert [goal.name for goal in read(task + "minimize CO2 = total(CO2)").objectives] == ["CO2"]
    looped = read(task + 'maximize m = total(m) for m in ["CO2", "cost"]\nminimize f[i] = i for i in 1..2')
    assert [goal.name for goal in looped.objectives] == ["CO2", "cost", "f[1]", "f[2]"]


def test_indexed_variables_are_named_as_in_python():
    model = read("var x[i in 1..2, c in {a, b} if i == 1 or c == b] in i..2\nvar y[{(1, 2)}] in {true, false}")
    assert not isinstance(model, Project)
    assert {variable.name: variable.values for variable in model.variables} == {
        "x[1,a]": (1, 2),
        "x[1,b]": (1, 2),
        "x[2,b]": (2,),
        "y[1,2]": (True, False),
    }


TABLES = {
    "t.csv": [["Name", "Price", "Unit weight"], ["oak", Decimal("2.5"), 7], ["red pine", 4, None]],
    "m.csv": [[1, 2], [3, 4]],
    "twice.csv": [["k", "v"], ["a", 1], ["a", 2]],
}


@pytest.mark.parametrize(
    ("source", "expression", "value"),
    [
        ('table("t.csv")', "t[oak, Price] + t['red pine']['Price']", 6.5),
        ('table("t.csv")', "sum(lookup(t, k, 'Unit weight', default = 1) for k in t)", 8),
        ('table("t.csv", column = Price)', "sum(t)", 6.5),
        ('table("t.csv", key = "Price")', "t[4, Name] == 'red pine'", 1),
        ('table("twice.csv", key = [])', "t[2, v]", 2),
        ('matrix("m.csv")', "t[2, 1] + sum(t[1])", 6),
    ],
)
def test_tables(source, expression, value):
    assert fixed(expression, f"param t = {source}", TABLES) == value


@pytest.mark.parametrize(
    ("source", "expression", "words"),
    [
        ('table("t.csv")', "t['red pine', 'Unit weight']", "for 'red pine' under 'Unit weight' in 't.csv' is blank"),
        ('table("t.csv")', "t[oak, 'price']", "Did you mean 'Price'?"),
        ('table("t.csv", column = "Prize")', "sum(t)", "Did you mean 'Price'?"),
        ('table("t.csv", colum = "Price")', "sum(t)", "Did you mean 'column'?"),
        ('table("twice.csv")', "sum(t)", "Two rows of 'twice.csv' have the key 'a'"),
        ('table("t.csv")', "sum(t)", "not the blank cell for 'red pine'"),
        ('matrix("t.csv")', "t[2, 2]", "Row 3 of the matrix in 't.csv' has a blank in column 3"),
        ('matrix("twice.csv")', "sum(t)", "not the text 'k'"),
        ('matrix("gone.csv")', "sum(t)", "m.movcsp:1:11: gone.csv: There is no such file."),
    ],
)
def test_faults_in_tables(source, expression, words):
    [fault] = faults(f"param t = {source}\nminimize it = {expression}", TABLES)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("declaration", "given", "check"),
    [
        ("p = 1", "-2.5", "p == -2.5"),
        ("p = 1", "1/3", "3 * p == 1"),
        ("p = 1", np.float64(0.1), "10 * p == 1"),
        ("p = true", "false", "not p"),
        ("p = 1..2", "1..5", "size(p) == 5"),
        ("p = [1]", "[[1, 2], [3]]", "p[2, 1] == 3"),
        ("p = {a}", "{red, blue}", "p[2] == blue"),
        ("p = 'a'", "2024-01", "p == '2024-01'"),
        ("p", "data/new prices.csv", "p == 'data/new prices.csv'"),
        ("p", Path("a.csv"), "p == 'a.csv'"),
        ("p = matrix('gone.csv')", np.arange(4).reshape(2, 2), "p[2, 1] == 2"),
        ("p", pd.DataFrame({"w": [1.5, 2]}, index=["a", "b"]), "p['a', 'w'] == 1.5"),
        ("p", {(1, 2): 3}, "p[1, 2] == 3"),
        ("p", {10, 9}, "p == [9, 10]"),
        ("p[i in 0..1] = 0", "[5, 6]", "p[0] == 5"),
        ("p[i in 0..1] = 0", {1: 5, 0: 6}, "p == [6, 5]"),
    ],
)
def test_the_caller_overrules_parameters(declaration, given, check):
    assert fixed("derived", f"param {declaration}\nparam derived = {check}", p=given) == 1


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"budgte": "1"}, "no parameter 'budgte'. Did you mean 'budget'?"),
        ({"budget": "lots"}, "'budget' is a number, but it was given the text 'lots'"),
        ({"budget": ""}, "'budget' is a number"),
        ({"budget": "1,000"}, "the value given for budget:1:2"),
        ({"budget": float("nan")}, "m.movcsp:1:1: The value given for 'budget' is nan"),
        ({"budget": None}, "holds None"),
        ({"w": [1]}, "'w' has 2 entries, but it was given 1"),
    ],
)
def test_faults_in_parameters(given, words):
    [fault] = faults("param budget = 5\nparam w[1..2] = 1\nminimize it = budget + sum(w)", **given)
    assert words in str(fault)


def test_pyparsing_is_left_as_it_was():
    """In a process of its own, since matplotlib turns on packrat parsing for everyone."""
    script = """
import pyparsing
from tests.text.reading import read

read("var x in 1..2")
settings = pyparsing.ParserElement
print(settings._packratEnabled, settings._left_recursion_enabled, sorted(settings.DEFAULT_WHITE_CHARS))
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert run.stdout.strip() == r"False False ['\t', '\n', '\r', ' ']"


def test_a_member_reads_earlier_members():
    model = read("""
        var rushed[1..3] in 0..1
        let done[i in 1..3] = max(if i > 1 then done[i - 1] else 0, 2 * i) + 3 - rushed[i]
        minimize finish = done[3]
        minimize cost = sum(rushed)
    """)
    assert points(model) == [(8, 3), (9, 2), (10, 1), (11, 0)]
    assert "no entry 2" in faults("param p[i in 1..3] = p[i + 1]")[0].what
    assert "no name 'p'" in faults("param p[i in 1..3] = sum(p)")[0].what
