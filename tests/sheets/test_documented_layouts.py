"""Each table that the manual shows as a layout reads as the plan that it is meant to be."""

import re

import pytest

from movcsp.adapters.sheets.columns.headings import Role
from tests.sheets.plans import EXAMPLES, read, summary

PAGE = (EXAMPLES.parent / "docs" / "spreadsheets.md").read_text("utf-8")
OPTIONS = "A 5:100 3:250, B 4:1200 | A>B"
CRASHED = "A 5:100 4:175 3:250, B 4:1200 | A>B"


def tables_under(title):
    section = PAGE.split(f"### {title}\n")[1].split("\n#")[0]
    return re.findall(r"(?m)(?:^\|.*\n)+", section)


@pytest.mark.parametrize(
    "title, expected",
    [
        ("Options as columns", [OPTIONS]),
        ("Options as pairs in a cell", [OPTIONS, "A 5:100:7 3:250:9 | "]),
        ("Options as rows", [OPTIONS]),
        ("Normal and crash", [CRASHED, CRASHED]),
        ("Three-point estimates", ["A 5:0, B 4:0 | A>B"]),
        ("Durations alone", ["A 5:0, B 4:0 | A>B"]),
        ("Activity on arrow", ["1-2 5:100, 2-3 4:1200 | 1-2>2-3"]),
        ("MS Project and Primavera exports", ["2 5:100, 3 4:1200, 4 0:0 | 2>3 3>4+2"]),
        ("Further measures", ["A 5:100:7 3:250:9 | "]),
    ],
)
def test_layouts(title, expected):
    assert [summary(read(table)) for table in tables_under(title)] == expected


def test_two_tables():
    assert summary(read("\n".join(tables_under("Options on a second sheet")))) == OPTIONS


def test_every_role_is_listed():
    assert [role for role in Role if f"`{role}`" not in PAGE] == []
