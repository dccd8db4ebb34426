"""A model as it was understood, and the size of its network."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from movcsp.adapters.reports.fixed_width import fitted, table_lines
from movcsp.adapters.reports.tables import ReportColumn, numbers, with_unit
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import counted, value_text
from movcsp.dsl import Model, Project
from movcsp.dsl.compiler.inspection import Description
from movcsp.dsl.expressions.nodes import Variable
from movcsp.dsl.project.tasks import Task, TaskLink
from movcsp.front.exact_json import dumps, storable

if TYPE_CHECKING:
    from movcsp.adapters.sheets.reader import TableReading

_VERSION = 1
_MAX_LISTED = 30
_MAX_OPTIONS = 8
_LINE_WIDTH = 120
# What a column gives to a plan, by the words of its role. The first that fits decides.
_SOURCES = {
    "other": r"^(ignored|measure|name|outline|resource|constraint|calendar)",
    "task": r"^task",
    "link": r"predecessor|successor|event|^link|^lag",
    "option": r".",
}


def model_text(model: Model, tables: Sequence["TableReading"]) -> str:
    blocks = [_table_block(table) for table in tables]
    if isinstance(model, Project):
        blocks.append(_tasks_block(model))
    if variables := _free_variables(model):
        blocks.append(_variables_block(variables))
    if places := [printable(requirement.where) for requirement in model.requirements]:
        origins = fitted(list(dict.fromkeys(places)), _LINE_WIDTH, "place")
        blocks.append([f"{counted(len(places), 'requirement')}, from {origins}"])
    return "".join("\n".join(block) + "\n\n" for block in blocks)


def reading_line(project: Project, tables: Sequence["TableReading"], *, only_options: bool = False) -> str:
    """Such as "6 tasks from 'Task', 7 links from 'After', 18 options from 'Days' and 'Cost'."."""
    sources: dict[str, list[str]] = {"task": [], "link": [], "option": []}
    for table in tables:
        for letter, header, role in table.columns:
            kind = next((kind for kind, pattern in _SOURCES.items() if re.search(pattern, role)), "other")
            if kind in sources:
                sources[kind].append(f"'{header}'" if header else f"column {letter}")
    sources["task"] = sources["task"] or sources["link"]  # tasks on arrows are named by their events
    sources["link"] = sources["link"] if project.links else []
    sources["link"] += [f"the paths in {table.range}" for table in tables if table.layout == "paths"]
    counts = len(project.tasks), len(project.links), sum(len(task.options) for task in project.tasks)
    parts = []
    for (kind, headers), count in zip(sources.items(), counts, strict=True):
        shown = list(dict.fromkeys(headers))
        if len(shown) > _MAX_OPTIONS:
            shown[4:-2] = ["..."]
        parts.append(counted(count, kind) + (f" from {', '.join(shown)}" if shown else ""))
    parts = parts[-1:] if only_options else parts
    sheets = ", ".join(dict.fromkeys(f"'{table.sheet}'" for table in tables if table.sheet))
    return printable("; ".join(parts) + (f" (sheet {sheets})." if sheets else "."))


def network_text(network: Description) -> str:
    rows = [printable(f"  {label:<18}{text}") for label, text in network.rows()]
    return "\n".join(["The binary network that it compiles to:", *rows]) + "\n"


def model_json(
    model: Model, tables: Sequence["TableReading"], network: Description, schedule: dict[str, Any] | None = None
) -> str:
    document: dict[str, Any] = {
        "version": _VERSION,
        "objectives": [{"name": goal.name, "sense": goal.sense} for goal in model.objectives],
        "tables": [
            {
                "sheet": table.sheet,
                "range": table.range,
                "layout": table.layout,
                "columns": [
                    {"letter": letter, "header": header, "role": role} for letter, header, role in table.columns
                ],
            }
            for table in tables
        ],
        "variables": [{"name": v.name, "values": list(map(storable, v.values))} for v in _free_variables(model)],
        "requirements": len(model.requirements),
        "network": {key: value for key, value in network.to_dict().items() if key not in ("objectives", "notes")},
        "notes": network.notes,
    }
    if isinstance(model, Project):
        document["tasks"] = [{"task": t.name, "label": t.label, "options": t.options} for t in model.tasks]
        document["links"] = [{"before": b, "after": a, "kind": kind, "lag": lag} for b, a, kind, lag, _ in model.links]
    if schedule:
        document["schedule_file"] = schedule
    return dumps(document) + "\n"


def _free_variables(model: Model) -> list[Variable]:
    return [variable for variable in model.variables if not (isinstance(model, Project) and variable.name in model)]


def _table_block(table: "TableReading") -> list[str]:
    place = f"Sheet '{table.sheet}', cells {table.range}" if table.sheet else f"Cells {table.range}"
    if not table.columns:
        return [printable(f"{place}: {table.layout}")]
    headers = ("Column", "Header", "Read as")
    columns = [
        ReportColumn(header, [column[index] for column in table.columns]) for index, header in enumerate(headers)
    ]
    return [printable(f"{place}: {table.layout}"), "", *table_lines(columns)]


def _tasks_block(project: Project) -> list[str]:
    incoming: dict[str, list[str]] = {}
    for link in project.links:
        incoming.setdefault(link.after, []).append(_link_text(link))
    measures = list(dict.fromkeys(name for task in project.tasks for name in task.measures))
    # Of a schedule file's many resources, a task has only a few.
    is_sparse = len(measures) > _MAX_OPTIONS and any(len(task.measures) < len(measures) for task in project.tasks)
    measures = measures[:2] if is_sparse else measures
    units = {"duration": project.time_unit, "cost": project.currency}
    legend = " / ".join(with_unit(name, units.get(name, "")) for name in measures)
    columns = [ReportColumn("Task", [task.name for task in project.tasks])]
    if any(task.label for task in project.tasks):
        columns.append(ReportColumn("Name", [task.label for task in project.tasks]))
    columns += [
        ReportColumn("After", [", ".join(incoming.get(task.name, ())) for task in project.tasks]),
        ReportColumn(f"Options: {legend}", [_options_text(task, measures) for task in project.tasks]),
    ]
    if is_sparse:
        columns.append(ReportColumn("Uses", [_uses_text(task) for task in project.tasks]))
    order = ", one task at a time" if project.sequential else ""
    heading = f"{counted(len(project.tasks), 'task')} and {counted(len(project.links), 'link')}{order}"
    return [heading, "", *table_lines(columns)]


def _link_text(link: TaskLink) -> str:
    lag = f"{'+' if link.lag > 0 else ''}{value_text(link.lag)}" if link.lag else ""
    return link.before if link.kind == "FS" and not lag else f"{link.before} {link.kind}{lag}"


def _options_text(task: Task, measures: Sequence[str]) -> str:
    texts = [" / ".join(value_text(option.get(name, 0)) for name in measures) for option in task.options]
    if len(texts) > _MAX_OPTIONS:
        texts[2:-1] = [f"({len(texts) - 3:,} more)"]
    return "  |  ".join(texts)


def _uses_text(task: Task) -> str:
    """The further measures of a task, each with its distinct amounts."""
    amounts = {name: dict.fromkeys(option[name] for option in task.options) for name in list(task.measures)[2:]}
    return ", ".join(f"{name} {'|'.join(map(value_text, each))}" for name, each in amounts.items())


def _variables_block(variables: Sequence[Variable]) -> list[str]:
    listed = variables[:_MAX_LISTED]
    columns = [
        ReportColumn("Variable", [variable.name for variable in listed]),
        numbers("Size", [len(variable.values) for variable in listed]),
        ReportColumn("Values", [_values_text(variable.values) for variable in listed]),
    ]
    rest = [f"and {len(variables) - len(listed):,} more"] if len(listed) < len(variables) else []
    return [counted(len(variables), "variable"), "", *table_lines(columns), *rest]


def _values_text(values: Sequence[object]) -> str:
    shown = [*values[:3], "...", values[-1]] if len(values) > _MAX_OPTIONS else values
    return ", ".join(map(value_text, shown))
