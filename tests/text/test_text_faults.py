"""Messages, limits, and models that are damaged at random."""

import random
import re
from pathlib import Path

import pytest

from movcsp import MovcspError
from movcsp.dsl.text.limits import MAX_NESTING, MAX_PROBLEMS
from tests.text.reading import faults, fixed, read

STORED = Path(__file__).parents[1] / "stored"
GENERAL = "param w = [3, 4]\nvar x in 1..3\nvar lease in {short, long}\nminimize cost = x\n"
PROJECT = "task Dig: (2, 5, CO2 = 1)\ntask Wall 'Masonry': (1, 1)\n"


def test_a_message_shows_file_line_carets_and_near_miss():
    [fault] = faults("var room in 1..3\r\n\r\nrequire\t1 +\r\n\trom != 3  # why")
    assert str(fault) == (
        "m.movcsp:4:2: There is no name 'rom'. Did you mean 'room'?\n"  #
        "    4 |  rom != 3  # why\n"
        "      |  ^^^"
    )


def underlined(fault):
    line, carets = fault.excerpt.split("\n")
    return line[carets.index("^") : len(carets)]


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        (GENERAL + "requier x > 1", "requier", "Did you mean 'require'?"),
        (GENERAL + "require x = 1", "=", "Compare with '=='"),
        (GENERAL + "require (x = 1)", "x = 1", "Compare with '=='"),
        (GENERAL + "require x ** 2 > 1", "*", "Write '^'"),
        (GENERAL + "require x > 1 && x < 3", "&", "Write 'and'"),
        (GENERAL + "require x >", "", "the statement ends here"),
        (GENERAL + "require (x > 1", "(", "never closed"),
        (GENERAL + "require w[1) > 1", ")", "Expected ']'"),
        (GENERAL + "require x > 1\nfor i in 1..2:", ":", "A loop follows"),
        (GENERAL + "require x", "x", "Expected a condition"),
        (GENERAL + "require x == 1 != 0", "x == 1 != 0", "need brackets"),
        (GENERAL + "require lease == shrot", "shrot", "Did you mean 'short'?"),
        (GENERAL + "require lease == 'shrot'", "lease == 'shrot'", "Did you mean 'short'?"),
        (GENERAL + "require x == short", "x == short", "not the text 'short'"),
        (GENERAL + "require lease + 1 > 0", "lease", "Expected a number"),
        (GENERAL + "require w[0] > 1", "w[0]", "counts from 1 to 2"),
        (GENERAL + "require w[x] > 1", "w[x]", "no entry 3"),
        (GENERAL + "require w[i] > x for i in 1..3", "w[i]", "(Here i = 3.)"),
        (GENERAL + "require w[1, 1] > 1", "w[1, 1]", "too many indices"),
        (GENERAL + "require w == 1", "w == 1", "a list to compare with a list"),
        (GENERAL + "require w(1) > 1", "w(1)", "square brackets"),
        (GENERAL + "require alldifferent(x, 1)", "alldifferent(x, 1)", "Did you mean 'all_different'?"),
        (GENERAL + "require x / (w[1] - 3) > 0", "x / (w[1] - 3)", "divides by zero"),
        (GENERAL + "require sum(1 for i in 1..2 if x > i) > 0", "x > i", "cannot depend on variables"),
        (GENERAL + "require cost < 5", "cost", "let cost = "),
        (GENERAL + "require start(A) > 0", "A", "no tasks"),
        (GENERAL + "require __import__('os') > 0", "__import__('os')", "no function"),
        (GENERAL + "prefer x > 1 penalty 2 on cots", "cots", "Did you mean 'cost'?"),
        (GENERAL + "maximize cost = x", "cost", "already an objective"),
        (GENERAL + "var x in 1..2", "x", "already in use, at m.movcsp:2"),
        (GENERAL + "param short = 1", "short", "already in use"),
        (GENERAL + "var y in 3..1", "3..1", "no values"),
        (GENERAL + "var y in 0..0.5", "0..0.5", "whole number"),
        (GENERAL + "var y in {1..3}", "1..3", "needs no braces"),
        (GENERAL + "var in in 1..2", "in", "belongs to the language"),
        (GENERAL + "param p = x + 1", "x + 1", "'let'"),
        (GENERAL + "param p", "p", "--set p=VALUE"),
        (GENERAL + "param p = {a: 1, a: 2}", "a", "given twice"),
        (GENERAL + "plan 'p.xlsx'", "plan 'p.xlsx'", "must come before"),
        (PROJECT + "task Roof after Wal: (1, 1)", "Wal", "Did you mean 'Wall'?"),
        (PROJECT + "task Roof: (1, 1,000)", "(1, 1,000)", "An option is (duration, cost)"),
        (PROJECT + "task Roof: (-1, 1)", "Roof", "duration of option 1"),
        (PROJECT + "task Dig: (1, 1)", "Dig", "already in use"),
        (PROJECT + "require start(masonry) > 1", "masonry", "label of task 'Wall'"),
        (PROJECT + "require Wall.start > 1", ".", "start(A)"),
        (PROJECT + "require total(C02) < 3", "C02", "Did you mean 'CO2'?"),
        (PROJECT + "require finish(tasks) < 3", "tasks", "Expected one task"),
        (PROJECT + "param n = size(tasks)\ntask Z: (1, 1)", "task Z: (1, 1)", "without this task"),
        ("project with horizon = -1", "-1", "0 or more"),
        ("plan 'p.xlsx' with shet = 'S'", "shet", "Did you mean 'sheet'?"),
    ],
)
def test_a_fault_is_underlined_and_explained(text, marked, words):
    [fault] = faults(text)
    assert underlined(fault) == marked
    assert words in str(fault)


def test_faults_of_all_kinds_come_in_one_run_without_their_echoes():
    text = "var x in (1..3\nvar y in 1..m\nrequire x + y > 1\nrequire z > 1\nrequire 1 +\nminimize c = x +* 2"
    assert [fault.where.split(":")[1] for fault in faults(text)] == ["1", "2", "4", "5", "6"]


def test_a_wrong_file_gives_a_short_message():
    found = faults(("lorem ipsum " * 500 + "\n") * 100)
    assert len(found) == MAX_PROBLEMS
    assert all(len(str(fault)) < 400 for fault in found)


def test_an_empty_model_is_refused():
    assert "empty" in faults("# nothing yet\n")[0].what


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("var x in 1..10^12", "limit of 3,000,000"),
        ("var x[1..10^30] in 0..1", "limit of 3,000,000"),
        ("param p = sum(1..10^12)", "limit of 3,000,000"),
        ("var x, y, z in 1..1000\nfunction f(a, b, c) = 1\nrequire apply(f, x, y, z)", "limit of 3,000,000"),
        ("task T[i in 1..1000]: (1, 1)\nrequire no_overlap(T)", "limit of 3,000,000"),
        ("param p = sum(1 for i in 1..9999, j in 1..9999, k in 1..i)", "limit of 3,000,000"),
        ("param p = 9^9^9^9", "100 digits"),
        ("param p = 0.5^10^9", "100 digits"),
        ("param p = 1e999999999999", "100 digits"),
        ("param p = " + "9" * 10_000, "100 digits"),
        ("param p = sum(1 / i for i in 1..1000)", "100 digits"),
        ("param p = " + "(" * 10_000 + "1" + ")" * 10_000, "nested more than 20"),
        ("param p = " + "not " * 5000 + "true", "nested too deeply"),
        ("function f(n) = f(n + 1)\nparam p = f(1)", "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_limits(text, words):
    assert words in faults(text)[0].what


def test_what_is_inside_the_limits_is_read():
    assert fixed("sum(" * MAX_NESTING + "1" + " + 1 for i in 1..1)" * MAX_NESTING) == MAX_NESTING + 1
    assert fixed(" + ".join(["1"] * 5000)) == 5000
    assert fixed(" ".join(f"if {i} == 299 then {i} else" for i in range(300)) + " 0") == 299


@pytest.mark.parametrize("seed", range(12))
def test_only_our_error_comes_out_of_a_damaged_model(seed):
    chance = random.Random(seed)
    samples = [path.read_text(encoding="utf-8") for path in sorted(STORED.glob("*.movcsp"))]
    pieces = [re.findall(r'"[^"\n]*"|\w+|[=!<>]=|\.\.|\s+|.', re.sub("#.*", "", sample)) for sample in samples]
    words = [piece for sample in pieces for piece in sample if piece.strip()]
    words += ["[]", "{}", "()", "0", "-1", "0.5", "1e99", "''", "true", "(1..3)", "{1: 2}", "\n", "²", "\x1c"]
    refused = 0
    for _ in range(25):
        damaged = list(chance.choice(pieces))
        for _ in range(chance.randint(1, 4)):
            place = chance.randrange(len(damaged))
            alike = [word for word in words if word[0].isalnum() == damaged[place][0:1].isalnum()]
            damaged[place] = chance.choice(["", chance.choice(words), *chance.choices(alike, k=3)])
        try:
            read("".join(damaged), {"prices-1.csv": [["Item", "Price"], ["oak", 3], ["ash", 5]]})
        except MovcspError as error:
            refused += 1
            assert all(problem.where.startswith("m.movcsp") for problem in error.problems)
    assert refused
