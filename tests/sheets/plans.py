"""Writing small plans to files, and what was read as short text."""

import json
import tempfile
from pathlib import Path
from textwrap import dedent

import openpyxl
import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan

CASES = Path(__file__).parents[1] / "cases"
EXAMPLES = Path(__file__).parents[2] / "examples"
MISREADS = CASES / "misreads"


def misreads(about):
    """The cases of one subject among the files that are easy to misread."""
    return [case for case in json.loads((MISREADS / "cases.json").read_text("utf-8")) if case["about"] == about]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def read(content, reader=read_plan, **options):
    """Read text, bytes, a list of rows or a workbook."""
    if isinstance(content, list):
        content = workbook(Plan=content)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.xlsx" if isinstance(content, openpyxl.Workbook) else "plan.csv")
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(dedent(content).lstrip("\n").encode() if isinstance(content, str) else content)
        return reader(path, **options)


def refusal(content, **options):
    with pytest.raises(MovcspError) as caught:
        read(content, **options)
    return str(caught.value)


def number(value):
    return f"{float(value):.12g}"


def options_of(project):
    """Such as "A 5:100 3:250, B 2:50"."""
    return ", ".join(
        " ".join([task.name, *(":".join(map(number, option.values())) for option in task.options)])
        for task in project.tasks
    )


def links_of(project):
    """Such as "A>B B>C:SS+2", in alphabetical order."""
    return " ".join(
        sorted(
            f"{link.before}>{link.after}{'' if link.kind == 'FS' else ':' + link.kind}"
            + (f"{float(link.lag):+g}" if link.lag else "")
            for link in project.links
        )
    )


def summary(project):
    return f"{options_of(project)} | {links_of(project)}"


def notes_of(project):
    return " ".join(project.notes)
