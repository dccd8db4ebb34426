"""From the chosen tables to tasks with their options and links."""

from contextlib import suppress
from dataclasses import dataclass

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanOption, PlanRecord, PlanTask
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.cells.task_names import TaskNames
from movcsp.adapters.sheets.columns.task_ids import id_column, label_column, names_of
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.links.activity_on_arrow import arrow_links, find_arrows
from movcsp.adapters.sheets.links.checks import check_unread_links
from movcsp.adapters.sheets.links.reading import LinkReader, ends_of_link_list, link_columns
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.options.layout import Layout, find_layout
from movcsp.adapters.sheets.options.reading import OptionReader, RowOption
from movcsp.adapters.sheets.options.separate_table import read_option_table
from movcsp.adapters.sheets.rows.checks import check_rows
from movcsp.adapters.sheets.rows.entries import Entry, EntryReader, is_setting, without_headings
from movcsp.adapters.sheets.rows.outline import Outline, leaves
from movcsp.adapters.sheets.rows.repeats import check_letter_case, merge_repeats
from movcsp.adapters.sheets.tables.selection import NO_TASKS, Selection, has_costs, has_durations, join
from movcsp.adapters.sheets.tables.table import Row, SheetTable
from movcsp.dsl import Calendar
from movcsp.errors import MovcspError


@dataclass
class SheetPlan:
    """The record of a plan, with the parts of the sheets that the later checks and the further measures need."""

    record: PlanRecord
    entries: list[Entry]  # one for each task of the record
    options: dict[str, list[RowOption]]  # of each task, as in the record
    layouts: dict[SheetTable, Layout]  # first that of the table with the options
    quantities: Quantities
    rows: list[Row]  # of the main table, with a task or a summary in each
    has_link_columns: bool
    further_rows: dict[str, list[Row]]  # of each task, in a second table of options
    summaries: list[Entry]


class TaskReader:
    """Reads the tasks, outline, options and links of the chosen tables into the record of a plan."""

    def __init__(
        self, selection: Selection, findings: Findings, *, linear: bool, decimal: str | None, calendar: Calendar | None
    ) -> None:
        self._selection, self._findings, self._linear = selection, findings, linear
        self._main = main = selection.main
        for table in selection.extensions:
            join(main, table, findings)
        self._layouts = _layouts(selection, findings)
        value_cells = [(column, table.rows) for table, layout in self._layouts.items() for column in layout.columns]
        if not linear and not any(layout.crash for layout in self._layouts.values()):
            findings.note("There are no normal and crash columns, so all-or-nothing crashing changes nothing.")
        self._quantities = Quantities(value_cells, decimal, findings, calendar)
        self._mark = self._quantities.marks.likely

        self._link_columns = link_columns(main)
        referring = self._link_columns + [end for table in selection.link_lists for end in ends_of_link_list(table)]
        arrows = None if selection.link_lists else find_arrows(main, findings)
        self._key = arrows[0] if arrows else id_column(main, referring, findings)
        self._key.use = self._key.use or "task"
        self._arrow_links = arrow_links(*arrows, findings) if arrows else []
        self._references = ReferenceReader(names_of(main, self._key), self._mark, findings)
        self._link_reader = LinkReader(self._references, self._quantities, findings)
        if not referring and not arrows:
            check_unread_links(main, ReferenceReader(TaskNames(self._key.filled, suggests=False), ".", Findings()))

    def read(self) -> SheetPlan:
        main, findings = self._main, self._findings
        offered = self._offered()
        listed = [link for table in self._selection.link_lists for link in self._link_reader.of_list(table)]
        links = self._arrow_links + listed
        entries = self._entries({*offered, *(name for link in links for name in (link.before, link.after))})
        check_rows(main, entries, self._references, findings)
        for entry in entries:
            for row in entry.rows:
                with findings:
                    links += self._link_reader.of_row(row, entry.name, self._link_columns)

        tasks = [entry for entry in entries if not entry.children]
        if not tasks:
            findings.add(refusal(self._key.cell, NO_TASKS))
        options = self._options(tasks, offered)
        if self._arrow_links:
            main.layout = f"activity on arrow, {main.layout}"
        rows = [row for entry in entries for row in entry.rows]
        outline = {entry.name: [leaf.name for leaf in leaves(entry)] for entry in entries if entry.children}
        quantities, summaries = self._quantities, [entry for entry in entries if entry.children]
        record = PlanRecord(self._recorded(tasks, options), outline, links, quantities.time_unit, quantities.currency)
        further = {name: entry.rows for name, entry in offered.items()}
        return SheetPlan(
            record, tasks, options, self._layouts, quantities, rows, bool(self._link_columns), further, summaries
        )

    def _offered(self) -> dict[str, Entry]:
        if (table := self._selection.options) is None:
            return {}
        offered = read_option_table(table, self._layouts[table], self._key, self._mark, self._findings)
        check_rows(table, list(offered.values()), self._references, self._findings)
        return offered

    def _named_pairs(self) -> set[tuple[str, str]]:
        """Each row's id with each that its links name. Faults are reported once a row is known to be a task."""
        trial = ReferenceReader(names_of(self._main, self._key, suggests=False), self._mark, Findings())
        pairs: set[tuple[str, str]] = set()
        for column in self._link_columns:
            column.use = str(column.role)
            for row in self._main.rows:
                with suppress(MovcspError):
                    pairs.update((row[self._key].name, reference.task) for reference in trial.read(row[column]))
        return pairs

    def _entries(self, named_elsewhere: set[str]) -> list[Entry]:
        pairs = self._named_pairs()
        layout = self._layouts.get(self._main)
        values = layout.columns if layout else []
        # The 25 of "Deadline, 25" is no link, though it may stand among them.
        settings = {
            row[self._key].name
            for row in self._main.rows
            if values and not any(row[column].text for column in values) and is_setting(row[self._key].text)
            if any(is_quantity(row[column]) for column in self._link_columns)
        }
        linked = named_elsewhere | {named for _, named in pairs} | ({own for own, _ in pairs} - settings - {""})
        entries = EntryReader(self._main, self._key, values, linked, self._mark, self._findings).read()
        Outline(self._main, layout, pairs, self._mark, self._findings).find_summaries(entries)
        tasks = merge_repeats(self._main, without_headings(entries, self._findings), layout, self._findings)
        check_letter_case(tasks, {named for _, named in pairs}, self._findings)
        return tasks

    def _options(self, tasks: list[Entry], offered: dict[str, Entry]) -> dict[str, list[RowOption]]:
        readers = {
            table: OptionReader(layout, self._quantities, self._findings, linear=self._linear)
            for table, layout in self._layouts.items()
        }
        own, second = readers.get(self._main), self._selection.options
        options = {}
        for task in tasks:
            if second and task.name in offered:
                further = readers[second].read(offered[task.name])
                is_timed = own and any(task.rows[0][column].text for column in self._layouts[self._main].columns)
                listed = {(option.duration, option.cost) for option in further}
                first = own.read(task) if own and is_timed else []
                options[task.name] = [each for each in first if (each.duration, each.cost) not in listed] + further
            elif own:
                options[task.name] = own.read(task)
            else:
                options[task.name] = []
                self._findings.add(refusal(task.cell, f"Task '{task.name}' has no options in {second}.", "Add one."))
        return options

    def _recorded(self, tasks: list[Entry], options: dict[str, list[RowOption]]) -> list[PlanTask]:
        if labels := label_column(self._main, self._key):
            labels.use = labels.use or "name"
        recorded = []
        for task in tasks:
            label = task.rows[0][labels].name if labels else ""
            own = [PlanOption(option.duration, option.cost, {}) for option in options[task.name]]
            recorded.append(PlanTask(task.name, label, own, task.cell))
        return recorded


def _layouts(selection: Selection, findings: Findings) -> dict[SheetTable, Layout]:
    layouts = {}
    if selection.options:
        layouts[selection.options] = find_layout(selection.options, findings)
    main = selection.main
    if has_durations(main) and (not selection.options or has_costs(main)):
        layouts[main] = find_layout(main, findings)
        if selection.options:
            findings.note(f"The options in {selection.options} were added to those in {main}.")
    else:
        main.layout = "tasks and their links"
    if not any(layout.has_costs for layout in layouts.values()):
        findings.note("There is no column of costs, so the result is the plain critical path.")
    return layouts
