"""Whatever a cell or a file holds, the only error that comes out is ours."""

import contextlib
import csv
import datetime
import io
import os
import random
import zipfile

import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan
from movcsp.adapters.sheets.formats import read_sheets
from movcsp.adapters.sheets.plain_table import read_table
from tests.sheets.plans import CASES, EXAMPLES, read
from tests.sheets.test_file_formats import SAMPLES

ROUNDS = int(os.environ.get("MOVCSP_FUZZ_ROUNDS", "15"))
NUMERALS = ["0", "1", "2", "3", "10", "1.1", "007", "1e9", "1/0", "9" * 30, "(5,100)", "1-2", *"½²٣"]
WORDS = ["FS", "SS", "FF", "wk", "edays", "lag", "and", "none", "Total", "#REF!", "Start", *"ABad和İß"]
PIECES = [*NUMERALS, *WORDS, *".,;+-/()[]%$€?:'\"#  \n\t\x00"]
HEADERS = """Task, ID, Name, Predecessors, Successors, Duration, Cost, Duration 2, Cost 2, Crash time, Crash cost,
    Option, Option 1, Max reduction, Cost per week, From, To, Type, Lag, Outline level, WBS, Summary, Active, CO2,
    CO2 1, Hours"""
VALUES = [None, 0, -1, 2.3, 1e300, float("inf"), True, datetime.date(2026, 1, 2), datetime.timedelta(hours=5), [1, [2]]]
PLANS = [*sorted(CASES.glob("sheets/*.*[vx]")), EXAMPLES / "pi.xlsx", EXAMPLES / "house.xlsx"]


def junk(rng):
    if rng.random() < 0.2:
        return rng.choice(HEADERS.split(",")).strip()
    return "".join(rng.choices(PIECES, k=rng.choice([0, 1, 1, 2, 3, 6])))


def spoilt(rows, rng):
    rows = [list(row) for row in rows]
    for _ in range(rng.choice([1, 1, 2, 5])):
        row, column, change = rng.randrange(len(rows)), rng.randrange(len(rows[0])), rng.randrange(7)
        if change < 2:
            rows[row][column] = junk(rng) if change else f"{rows[row][column] or ''}{junk(rng)}"
        elif change == 2:
            rows[row][column] = rng.choice(VALUES)
        elif change == 3:
            rows[0][column] = rng.choice(HEADERS.split(",")).strip()
        elif change == 4:
            rows.insert(row, list(rng.choice([*rows, [None] * len(rows[0])])))
        elif change == 5 and len(rows) > 1:
            del rows[row :: rng.choice([1, 99])]
            rows = rows or [[junk(rng)]]
        else:
            for each in rows[1:]:
                each[column] = rng.choice([None, each[0]])
    return rows


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.name)
def test_spoilt_cells(path):
    rows = []
    for sheet in read_sheets(path):
        rows += [[sheet.cell(row, column).text for column in range(1, 12)] for row in sorted(sheet.rows)] + [[""] * 11]
    for seed in range(ROUNDS):
        rng = random.Random(f"{path.name} {seed}")
        changed = spoilt(rows, rng)
        text = io.StringIO()
        csv.writer(text, delimiter=rng.choice(",;\t")).writerows(changed)
        options = rng.choice([{}, {}, {"minimize": "CO2"}, {"columns": {"duration": "C"}}, {"decimal": ","}])
        with contextlib.suppress(MovcspError):
            project = (
                read(text.getvalue().encode(), **options) if seed % 2 else read_plan(pd.DataFrame(changed), **options)
            )
            assert all(duration >= 0 for task in project.tasks for duration in task.durations)
            assert all(link.before in project and link.after in project for link in project.links)


def damaged(data, rng):
    start = rng.randrange(len(data))
    return (
        data[:start]
        + rng.choice([b"", rng.randbytes(4), junk(rng).encode()])
        + data[start + rng.choice([1, 4, 9999]) :]
    )


def damaged_inside(data, rng):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(content, "w") as target:
        victim = rng.choice([name for name in source.namelist() if name.endswith(".xml")])
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), rng) if name == victim else source.read(name))
    return content.getvalue()


@pytest.mark.parametrize("path", [*sorted(SAMPLES.iterdir()), EXAMPLES / "pi.csv"], ids=lambda path: path.name)
def test_damaged_files(path):
    data = path.read_bytes()
    for seed in range(2 * ROUNDS):
        rng = random.Random(seed)
        damage = damaged_inside if seed % 2 and data.startswith(b"PK") else damaged
        with contextlib.suppress(MovcspError):
            assert read(damage(data, rng), rng.choice([read_plan, read_plan, read_table]))
