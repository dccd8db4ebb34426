"""The syntax tree: what a model says, before any name is looked up."""

from dataclasses import dataclass
from typing import Any

from movcsp.dsl.text.source import Span


@dataclass(slots=True)
class Node:
    span: Span


@dataclass(slots=True)
class Literal(Node):
    """A number, a quoted text, or a whole list of plain numbers."""

    value: Any


@dataclass(slots=True)
class Name(Node):
    name: str


@dataclass(slots=True)
class Operator(Node):
    symbol: str


@dataclass(slots=True)
class Prefixed(Node):
    operator: Operator
    operand: Node


@dataclass(slots=True)
class OperatorChain(Node):
    """Operands joined by operators of one precedence. It is flat, so a sum of any length is one level deep."""

    operands: list[Node]
    operators: list[Operator]


@dataclass(slots=True)
class Conditional(Node):
    """`if … then … else if … then … else …`"""

    cases: list[tuple[Node, Node]]
    otherwise: Node


@dataclass(slots=True)
class Loop(Node):
    """`name in values`, `(a, b) in values`, or in a declaration the values alone."""

    names: list[Name]
    values: Node


Clauses = list[Loop | Node]  # loops, and the conditions that filter them


@dataclass(slots=True)
class Setting(Node):
    """`name = value`"""

    name: Name
    value: Node


@dataclass(slots=True)
class Pair(Node):
    """`key: value`"""

    key: Node
    value: Node


@dataclass(slots=True)
class Brackets(Node):
    """Items in `( )`, `[ ]` or `{ }`; with `clauses`, one item that is repeated."""

    opener: str
    items: list[Node]
    clauses: Clauses


@dataclass(slots=True)
class Call(Node):
    function: Name
    arguments: Brackets


@dataclass(slots=True)
class Index(Node):
    target: Node
    indices: list[Node]


@dataclass(slots=True)
class Predecessor(Node):
    task: Node
    kind: str
    lag: Node | None
    calendar: Node | None
    condition: Node | None


@dataclass(slots=True)
class Penalty(Node):
    amount: Node
    objective: Node


@dataclass(slots=True)
class Definition(Node):
    """A `param`, a `let`, or a `var`, whose value is its domain."""

    keyword: str
    names: list[Name]
    indices: Clauses
    value: Node | None


@dataclass(slots=True)
class Function(Node):
    name: Name
    parameters: list[Name]
    body: Node


@dataclass(slots=True)
class ProjectHeader(Node):
    """`project "title"`, or `plan "file"`, with their settings."""

    keyword: str
    subject: Node | None
    settings: list[Setting]


@dataclass(slots=True)
class TaskDeclaration(Node):
    name: Node
    indices: Clauses
    label: Node | None
    predecessors: list[Predecessor]
    options: list[Node]
    settings: list[Node]
    clauses: Clauses


@dataclass(slots=True)
class LinkDeclaration(Node):
    task: Node
    predecessors: list[Predecessor]
    clauses: Clauses


@dataclass(slots=True)
class RuleDeclaration(Node):
    """A `require`, or with penalties a `prefer`."""

    condition: Node
    penalties: list[Penalty]
    clauses: Clauses


@dataclass(slots=True)
class ObjectiveDeclaration(Node):
    sense: str
    name: Node
    value: Node
    clauses: Clauses
