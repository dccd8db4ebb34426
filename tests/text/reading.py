"""Reads a model from a string, with files that are kept in memory."""

import pytest

from movcsp import MovcspError
from movcsp.dsl import Project
from movcsp.dsl.text import parse_model


class MemoryFiles:
    def __init__(self, tables=None):
        self.tables = tables or {}
        self.plans_asked = []

    def read_plan(self, path, **options):
        self.plans_asked.append((path, options))
        project = Project("from the workbook")
        for name in ("A", "10", "Pour slab"):
            project.task(name, [(2, 10), (1, 30)])
        return project

    def read_table(self, path, **options):
        if path not in self.tables:
            raise MovcspError("There is no such file.", path)
        return self.tables[path]


def read(text, tables=None, **parameters):
    return parse_model(text, "m.movcsp", MemoryFiles(tables), parameters)


def faults(text, tables=None, **parameters):
    with pytest.raises(MovcspError) as caught:
        read(text, tables, **parameters)
    return caught.value.problems


def fixed(expression, before="", tables=None, **parameters):
    """The value of an expression that depends on no variable."""
    return read(f"{before}\nminimize it = {expression}", tables, **parameters).objectives[0].expr.value


def points(model, **settings):
    front = model.solve(**settings)
    assert front.status in ("complete", "infeasible")
    return sorted(point.values for point in front)
