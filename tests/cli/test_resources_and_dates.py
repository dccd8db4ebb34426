"""Capacities, dates and options on the command line."""

from pathlib import Path

import pytest

from tests.schedules.files import after, mspdi, task

WALLS = "Task,Predecessors,Duration,Cost,Masons\nA,,3,100,2\nB,,3,100,2\n"
MODEL = "task A: (3, 100, Masons = 2)\ntask B: (3, 100, Masons = 2)\n"
DIG = "Task,Duration,Cost\nA,6,100\nA,5,150\nA,4,400\n"
START = "--start-date 2027-03-15"


@pytest.fixture(autouse=True)
def files(movcsp):
    Path("walls.csv").write_text(WALLS)
    Path("walls.movcsp").write_text(f"{MODEL}require peak(Masons) <= 2\n")
    Path("dig.csv").write_text(DIG)
    chain = [task(n, 5, *[after(n - 1)] * (n > 1), Cost=50000) for n in (1, 2, 3)]
    Path("site.xml").write_text(mspdi(*chain, *(task(n, 1) for n in range(4, 50))))


@pytest.mark.parametrize(
    "arguments, front",
    [
        ("walls.csv --capacity Masons=3", [(6, 200)]),
        ("walls.csv --capacity masons=400%", [(3, 200)]),
        ("walls.movcsp", [(6, 200)]),
        ("walls.movcsp --capacity Masons=4", [(3, 200)]),
        (f"dig.csv {START} --deadline 2027-03-21", [(4, 400), (5, 150)]),
        (f"dig.csv {START} --deadline 2027-03-20 --workdays Mon-Sat", [(4, 400), (5, 150), (6, 100)]),
        (f"dig.csv {START} --deadline 2027-03-22 --holidays 2027-03-16 --holidays 2027-03-17", [(4, 400)]),
        ("site.xml --crash-by 20% --premium 50% --deadline 2027-03-17", [(12, 1650), (13, 1600)]),
    ],
)
def test_fronts(movcsp, arguments, front):
    assert movcsp(f"solve {arguments} --format json").values == front


@pytest.mark.parametrize("file", ["walls.csv", "walls.movcsp --capacity Masons=9"])
def test_a_peak_as_an_objective(movcsp, file):
    assert movcsp(f"solve {file} --format json --minimize", "peak Masons").values == [(3, 200, 4), (6, 200, 2)]


def test_a_text_model_gets_dates(movcsp):
    (point,) = movcsp(f"solve walls.movcsp {START} --workdays Mon-Sat --format json").json["points"]
    assert point["finish_date"] == "2027-03-20T17:00:00"


@pytest.mark.parametrize(
    "arguments, totals",
    [
        ("--indirect-cost 10", [440, 200, 160]),
        ("--indirect-cost 10 --calendar-days", [440, 200, 180]),
        ("--due 2027-03-19 --penalty 7", [400, 150, 107]),
        ("--due 2027-03-19 --penalty 7 --calendar-days", [400, 150, 121]),
    ],
)
def test_overheads_count_working_or_calendar_days(movcsp, arguments, totals):
    points = movcsp(f"solve dig.csv {START} {arguments} --format json").json["points"]
    assert [point["total_cost"] for point in points] == totals


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("walls.csv --capacity Masons", "not a resource and a number"),
        ("walls.csv --capacity Masons=-1", "negative"),
        ("walls.csv --capacity Masons=2 --capacity mason=3", "more than one capacity"),
        ("walls.movcsp --capacity Masosn=2", "Did you mean 'Masons'?"),
        ("text/desks.movcsp --capacity Masons=2", "--capacity is for projects"),
        ("dig.csv --start-date 15/03/2027", "is not a date"),
        ("dig.csv --deadline 2027-02-30", "is not a date"),
        ("dig.csv --deadline 2027-03-30", "Give --start-date"),
        ("dig.csv --due 2027-03-30 --penalty 5", "Give --start-date"),
        ("dig.csv --indirect-cost 5 --calendar-days", "Give --start-date"),
        ("walls.movcsp --holidays 2027-03-16", "need a start date"),
        (f"dig.csv {START} --workdays Mon-Sab", "--workdays: There is no weekday 'Sab'"),
        (f"dig.csv {START} --holidays off.txt", "off.txt: There is no such file"),
        ("site.xml --crash-by 20", "has no % sign"),
        ("site.xml --options dig.csv -o dig.csv", "dig.csv"),
        ("walls.movcsp --crash-by 20%", "--crash-by is for a plan"),
    ],
)
def test_refusals(movcsp, arguments, expected):
    result = movcsp(f"solve {arguments}")
    assert (result.status, result.out) == (2, "")
    assert expected in result.err


def test_a_schedule_alone_shows_its_critical_path_and_how_to_go_on(movcsp):
    result = movcsp("solve site.xml")
    assert "Critical path: 3 of 49 tasks" in result.out
    assert [line.split()[0] for line in result.out.splitlines() if line.endswith("yes")] == ["1", "2", "3"]
    commands = [line.partition("movcsp ")[2] for line in result.err.splitlines() if "  movcsp " in line]
    assert [movcsp(command).status for command in commands] == [0, 0, 0]
    assert "--crash-by" not in movcsp(commands[-1]).err
