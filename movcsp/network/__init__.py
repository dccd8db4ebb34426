"""The binary multi-objective valued CSP that the native solver sees: its definition, builder and evaluation."""

from movcsp.network.definition import (
    MAX_TIME,
    MAX_TOP,
    Component,
    End,
    Link,
    Network,
    NetworkVariable,
    NoOverlap,
    Resource,
    Sense,
    Table,
    Timing,
)
from movcsp.network.links import LinkKind

__all__ = [
    "MAX_TIME",
    "MAX_TOP",
    "Component",
    "End",
    "Link",
    "LinkKind",
    "Network",
    "NetworkVariable",
    "NoOverlap",
    "Resource",
    "Sense",
    "Table",
    "Timing",
]
