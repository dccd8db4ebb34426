"""A file of options for some tasks of a plan that was read from elsewhere, such as a schedule file."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanOption, PlanRecord, PlanTask
from movcsp.adapters.plans.resources import measures_of, peak_of, resource_key
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.dates.task_calendars import is_elapsed
from movcsp.adapters.sheets.further_measures import add_measures
from movcsp.adapters.sheets.options.file_table import OptionTable
from movcsp.adapters.sheets.options.layout import find_layout
from movcsp.adapters.sheets.options.reading import OptionReader, RowOption
from movcsp.adapters.sheets.reader import SheetSettings, Source, TableReading, described, load_sheets
from movcsp.adapters.sheets.resources.capacity_tables import cut_out_capacities
from movcsp.adapters.sheets.resources.reading import ResourceReader
from movcsp.adapters.sheets.tables.continuation import with_later_parts
from movcsp.adapters.sheets.tables.notes import note_hidden_and_ignored
from movcsp.adapters.sheets.tables.outside_cells import OutsideCells, unread_blocks
from movcsp.adapters.sheets.tasks import SheetPlan
from movcsp.adapters.sheets.vocabulary import words
from movcsp.dsl import ELAPSED
from movcsp.errors import MovcspError
from movcsp.exact import Exact

_SAME = 10**-9  # the share by which a number may differ from the plan's after a round trip through a workbook


def add_options(plan: PlanRecord, source: Source, settings: SheetSettings) -> tuple[TableReading, ...]:
    """Put the file's options in the place of those of the tasks that it lists, and say how its table was understood."""
    findings, known = Findings(), measures_of(plan)
    sheets, capacities = cut_out_capacities(load_sheets(source))
    objectives = [name for name, _ in settings.objectives]
    asked = [*settings.resources, *filter(None, map(peak_of, objectives))]
    limited = [*asked, *known, *(row.name.text for table in capacities for row in table.rows)]
    found = OptionTable(plan, sheets, settings.sheet, ChosenRoles(settings.columns, objectives, limited), findings)
    table = found.table
    try:
        offered = _read_options(plan, found, settings, findings)
        resources = ResourceReader(offered, asked, capacities, findings, known)
        resources.read(table, [])
        headers = [set(words(column.header)) for column in table.columns]
        own = [each for each in settings.objectives if any(set(words(each[0])) <= header for header in headers)]
        add_measures(offered, own, resources, {}, findings)
    except MovcspError as error:
        findings.add(error)
    findings.raise_problems()

    tables = with_later_parts(table)
    for part in tables:
        for column in part.columns:  # the slack and the dates that a template shows
            column.is_noted = "other" in column.heading.meanings
        note_hidden_and_ignored(part, findings)
    rows = [row for part in tables for row in part.rows]
    OutsideCells(unread_blocks([table.sheet], tables, rows), plan.tasks, findings).note_unread(set(), plan.links)
    _merge(plan, offered.record, known, findings)
    plan.notes += findings.notes
    return tuple(map(described, tables))


def _read_options(plan: PlanRecord, found: OptionTable, settings: SheetSettings, findings: Findings) -> SheetPlan:
    """The listed tasks as a plan of their own, without links."""
    table = found.table
    layouts = {table: (layout := find_layout(table, findings))}
    cells = [(column, table.rows) for column in layout.columns]
    quantities = Quantities(cells, settings.decimal, findings, plan.calendar, plan.time_unit)
    reader = OptionReader(layout, quantities, findings, linear=settings.linear)
    by_name = {task.name: task for task in plan.tasks}
    entries, tasks = [], []
    options: dict[str, list[RowOption]] = {}
    for entry in found.entries(layout, quantities.marks.likely):
        task = by_name[entry.name]
        if not task.can_change:
            findings.note("Options were left out for tasks that are finished or have fixed dates", f"'{task.name}'")
            continue
        quantities.count_on(task.calendar or plan.calendar)
        options[task.name] = reader.read(entry)
        with findings:
            task = task._replace(calendar=ELAPSED) if is_elapsed(options[task.name], layouts, quantities) else task
        if task.progress:
            findings.note("Where work has begun, options are of the time left, and of the whole cost", f"'{task.name}'")
        entries.append(entry)
        tasks.append(task._replace(options=[_recorded(option, task) for option in options[task.name]]))
    record = PlanRecord(tasks, {}, [], plan.time_unit, quantities.currency)
    return SheetPlan(record, entries, options, layouts, quantities, list(table.rows), False, {}, [])


def _recorded(option: RowOption, task: PlanTask) -> PlanOption:
    def kept(stated: Exact, own: Exact) -> Exact:
        return own if abs(float(stated - own)) <= _SAME * abs(float(own)) else stated

    return PlanOption(kept(option.duration, task.options[0].duration), kept(option.cost, task.options[0].cost), {})


def _merge(plan: PlanRecord, offered: PlanRecord, known: list[str], findings: Findings) -> None:
    """An option uses the resources that the plan gives its task, except where the file of options says otherwise."""
    if offered.currency and plan.currency and offered.currency != plan.currency:
        findings.note(
            f"The options' costs are in {offered.currency} and the plan's in {plan.currency}. None was converted."
        )
    plan.currency = plan.currency or offered.currency
    spelt = {resource_key(name): name for name in known}
    by_name = {task.name: task for task in offered.tasks}
    for place, old in enumerate(plan.tasks):
        if task := by_name.get(old.name):
            kept = old.options[0].measures
            own = [{spelt.get(resource_key(n), n): value for n, value in o.measures.items()} for o in task.options]
            options = [option._replace(measures=kept | each) for option, each in zip(task.options, own, strict=True)]
            plan.tasks[place] = task._replace(options=options)
    given = [
        each._replace(resource=spelt.get(resource_key(each.resource), each.resource)) for each in offered.capacities
    ]
    plan.stocks += offered.stocks
    overruled = {each.resource for each in given}
    plan.capacities = [each for each in plan.capacities if each.resource not in overruled] + given
