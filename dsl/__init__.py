"""The modelling language."""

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
from movcsp.dsl.expressions.lookups import lookup
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.model import Model
from movcsp.dsl.project.project import Project
from movcsp.dsl.project.tasks import Task, no_overlap

__all__ = [
    "Expr",
    "Model",
    "Project",
    "Task",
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
