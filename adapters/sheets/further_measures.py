"""Giving the options of a record their further measures, and the record its further objectives."""

from collections.abc import Iterable

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanObjective
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.options.measures import find_measures, measure_named, read_measure
from movcsp.adapters.sheets.resources.reading import SIZES, ResourceReader
from movcsp.adapters.sheets.tasks import SheetPlan
from movcsp.errors import MovcspError


def add_measures(
    plan: SheetPlan,
    objectives: Iterable[tuple[str, str]],
    resources: ResourceReader,
    peaks: dict[str, str],
    findings: Findings,
) -> None:
    """`peaks` has the resource of each objective that is a peak. The others are totals."""
    table, layout = next(iter(plan.layouts.items()))
    uses = resources.columns
    for column, use in uses.items():  # crew sizes are a measure too, of all the resources together
        column.use = "" if use == SIZES else use
    taken = set(map(resource_key, resources.names.values()))
    found = {name: columns for name, columns in find_measures(table, layout).items() if resource_key(name) not in taken}
    record, where = plan.record, str(plan.entries[0].rows[0].table.sheet.origin) if plan.entries else ""
    for name, sense in objectives:
        if name not in peaks:
            measure = measure_named(name, [*found, *resources.names.values()], table)
            record.objectives.append(PlanObjective(measure, sense, where))
        elif resource := resources.names.get(resource_key(peaks[name])):
            record.objectives.append(PlanObjective(resource, sense, where, is_peak=True))
    options = [option for entry in plan.entries for option in plan.options[entry.name]]
    recorded = [option for task in record.tasks for option in task.options]
    for name, columns in found.items():
        is_objective = any(name == objective.measure for objective in record.objectives)
        if not is_objective and any(column and "other" in column.heading.meanings for column in columns):
            continue  # floats, dates and progress
        try:
            values = read_measure(columns, options, plan.quantities, findings if is_objective else None)
        except MovcspError:
            continue  # not a column of numbers, and nobody asked for it
        for option, value in zip(recorded, values, strict=False):  # a value is missing only after a reported fault
            option.measures[name] = value
        for column in filter(None, columns):
            column.use = f"measure {name}"
        if not is_objective and columns[0] not in uses:
            findings.note(
                "These columns count only in rules, or with --minimize, --maximize or --capacity", f"'{name}'"
            )
    for column, use in uses.items():
        column.use = use
