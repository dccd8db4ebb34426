"""The modelling language: state a `Model` or a `Project` in expressions over its variables, and solve it."""

from movcsp.dsl.calendars.calendar import ELAPSED, Calendar
from movcsp.dsl.expressions.functions import (
    all_different,
    all_of,
    allowed,
    any_of,
    apply,
    forbidden,
    if_else,
    maximum,
    minimum,
)
from movcsp.dsl.expressions.indexed_variables import Indexed
from movcsp.dsl.expressions.lookups import lookup
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.model import Model
from movcsp.dsl.project.project import Project
from movcsp.dsl.project.resources import no_overlap
from movcsp.dsl.project.tasks import Task, TaskLink
from movcsp.dsl.statement import Goal, Requirement

__all__ = [
    "ELAPSED",
    "Calendar",
    "Expr",
    "Goal",
    "Indexed",
    "Model",
    "Project",
    "Requirement",
    "Task",
    "TaskLink",
    "Variable",
    "all_different",
    "all_of",
    "allowed",
    "any_of",
    "apply",
    "forbidden",
    "if_else",
    "lookup",
    "maximum",
    "minimum",
    "no_overlap",
]
