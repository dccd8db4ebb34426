"""PSPLIB's files, on a small instance that is written here."""

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan
from tests.sheets.plans import summary

STARS = "*" * 40
INSTANCE = f"""{STARS}
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0        9        1        2
{STARS}
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        2          1           4
   3        2          1           4
   4        1          0
{STARS}
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1  N 2
------------------------------------
  1      1     0       0    0    0
  2      1     2       3    5    1
         2     4       1    2    0
  3      1     1       2    4    0
         2     5       1    0    1
  4      1     0       0    0    0
{STARS}
RESOURCEAVAILABILITIES:
  R 1  N 1  N 2
    3    8    2
{STARS}
"""


def read(tmp_path, text=INSTANCE, **settings):
    (path := tmp_path / "small.mm").write_text(text)
    return read_plan(path, **settings)


def test_jobs_modes_and_costs(tmp_path):
    expected = "1 0:0:0:0:0, 2 2:6:3:5:1 4:2:1:2:0, 3 1:4:2:4:0 5:1:1:0:1, 4 0:0:0:0:0 | 1>2 1>3 2>4 3>4"
    assert summary(read(tmp_path)) == expected


@pytest.mark.parametrize(
    "capacities, front",
    [({}, [(4, 6), (5, 3)]), ({"N1": 9}, [(3, 10), (4, 6), (5, 3)]), ({"R 1": 1}, [(9, 3)])],
)
def test_all_limits_are_enforced_and_can_be_overruled(tmp_path, capacities, front):
    assert [point.values for point in read(tmp_path, capacities=capacities).solve()] == front


@pytest.mark.parametrize(
    "old, new, expected",
    [
        ("4       1    2    0", "4       1    2", "line 18: The line has 4 numbers, where 5"),
        ("2       3    5", "2      -3    5", "line 17: '-3' is not a whole number"),
        ("2           2   3", "2           2", "line 8: The line has 4 numbers, where 5"),
        ("2           2   3", "2           2   7", "line 8: '7' is not among the tasks"),
        ("   3        2 ", "   3        1 ", "line 20: The line has 5 numbers"),
        ("   4        1          0", "   4        1          1  1", "form a loop"),
        ("    3    8    2", "    3    8", "line 25: The line has 2 numbers"),
        ("duration  R 1", "duration  D 1", "line 14: The resource D1 cannot be read"),
        ("2      0        9", "2      3        9", "line 4: Only files of one project"),
        ("RESOURCEAVAILABILITIES:", "", "There is no section RESOURCEAVAILABILITIES"),
    ],
)
def test_faults_name_their_line(tmp_path, old, new, expected):
    with pytest.raises(MovcspError) as caught:
        read(tmp_path, INSTANCE.replace(old, new))
    assert expected in str(caught.value)


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    for end in range(0, INSTANCE.index("8    2"), 7):
        with pytest.raises(MovcspError):
            read(tmp_path, INSTANCE[:end])
