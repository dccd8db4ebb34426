"""From the chosen tables to tasks with their options and links."""

from contextlib import suppress
from dataclasses import dataclass

from movcsp.adapters.sheets.findings import Findings, refusal
from movcsp.adapters.sheets.layouts import checks
from movcsp.adapters.sheets.layouts.arrows import arrow_links, find_arrows
from movcsp.adapters.sheets.layouts.entries import SKIPPED, Entry, EntryReader, is_setting, name_in
from movcsp.adapters.sheets.layouts.groups import Layout, find_layout
from movcsp.adapters.sheets.layouts.keys import choose_key, label_column, names_of
from movcsp.adapters.sheets.layouts.links import Link, LinkReader, ends_of_link_list, link_columns
from movcsp.adapters.sheets.layouts.options import Option, OptionReader
from movcsp.adapters.sheets.layouts.outline import Outline
from movcsp.adapters.sheets.layouts.precedence import between_tasks, check_loops, with_plain_lags
from movcsp.adapters.sheets.layouts.repeats import check_letter_case, merge_repeats
from movcsp.adapters.sheets.parsing.names import Names, tidy
from movcsp.adapters.sheets.parsing.quantities import Quantities
from movcsp.adapters.sheets.parsing.references import ReferenceReader
from movcsp.adapters.sheets.tables.selection import (
    NO_TASKS,
    Selection,
    has_costs,
    has_durations,
    join,
    matching_columns,
)
from movcsp.adapters.sheets.tables.table import Table
from movcsp.errors import MovcspError


@dataclass
class Plan:
    tasks: list[Entry]
    labels: dict[str, str]
    options: dict[str, list[Option]]
    links: list[Link]
    layouts: dict[Table, Layout]
    quantities: Quantities


class TaskReader:
    def __init__(self, selection: Selection, findings: Findings, *, linear: bool, decimal: str | None) -> None:
        self._selection, self._findings, self._linear = selection, findings, linear
        self._main = main = selection.main
        for table in selection.extensions:
            join(main, table, findings)
        self._layouts = _layouts(selection, findings)
        value_cells = [(column, table.rows) for table, layout in self._layouts.items() for column in layout.columns]
        if not linear and not any(layout.crash for layout in self._layouts.values()):
            findings.note("There are no normal and crash columns, so all-or-nothing crashing changes nothing.")
        self._quantities = Quantities(value_cells, decimal, findings)
        self._mark = self._quantities.marks.likely

        self._link_columns = link_columns(main)
        naming_tasks = self._link_columns + [end for table in selection.link_lists for end in ends_of_link_list(table)]
        arrows = None if selection.link_lists else find_arrows(main, findings)
        link_cells = [cell for column in naming_tasks for cell in column.filled]
        self._key = arrows[0] if arrows else choose_key(main, link_cells, findings)
        self._key.use = self._key.use or "task"
        self._arrow_links = arrow_links(*arrows, findings) if arrows else []
        self._references = ReferenceReader(names_of(main, self._key), self._mark, findings)
        self._link_reader = LinkReader(self._references, self._quantities, findings)
        if not naming_tasks and not arrows:
            checks.check_unread_links(main, ReferenceReader(Names(self._key.filled, suggests=False), ".", Findings()))

    def read(self) -> Plan:
        main, findings = self._main, self._findings
        offered = self._entries_of_options()
        links = [
            *self._arrow_links,
            *(link for each in self._selection.link_lists for link in self._link_reader.of_list(each)),
        ]
        entries = self._entries({*offered, *(name for link in links for name in link[:2])})
        checks.check_row_widths(main, entries, self._references, findings)
        checks.check_inactive(main, entries, findings)
        for entry in entries:
            for row in entry.rows:
                with findings:
                    links += self._link_reader.of_row(row, entry.name, self._link_columns)

        tasks = [entry for entry in entries if not entry.children]
        if not tasks:
            findings.add(refusal(self._key.cell, NO_TASKS))
        options = self._options(tasks, offered)
        by_name = {entry.name: entry for entry in entries}
        for link in links:
            for name in (name for name in link[:2] if name not in by_name):
                findings.add(refusal(link.cell, f"'{name}' is not among the tasks.", "Give it a row with a duration."))
        links = [link for link in links if link.before in by_name and link.after in by_name]
        links = between_tasks(with_plain_lags(links, options, findings), by_name, findings)
        check_loops(links, findings)
        checks.note_unlinked(tasks, links, findings)
        if self._arrow_links:
            main.layout = f"activity on arrow, {main.layout}"
        return Plan(tasks, self._labels(tasks), options, links, self._layouts, self._quantities)

    def _named_pairs(self) -> set[tuple[str, str]]:
        """Each row's id with each that its links name. Faults are reported once a row is known to be a task."""
        trial = ReferenceReader(names_of(self._main, self._key, suggests=False), self._mark, Findings())
        pairs: set[tuple[str, str]] = set()
        for column in self._link_columns:
            column.use = str(column.role)
            for row in self._main.rows:
                with suppress(MovcspError):
                    pairs.update((name_in(row[self._key]), reference.task) for reference in trial.read(row[column]))
        return pairs

    def _entries(self, named_elsewhere: set[str]) -> list[Entry]:
        pairs = self._named_pairs()
        layout = self._layouts.get(self._main)
        values = layout.columns if layout else []
        # The 25 of "Deadline, 25" is no link, though it may stand among them.
        labels = {name_in(row[self._key]) for row in self._main.rows if not any(row[c].text for c in values)}
        settings = {label for label in labels if values and is_setting(label)}
        linked = named_elsewhere | {named for _, named in pairs} | ({own for own, _ in pairs} - settings - {""})
        entries = EntryReader(self._main, self._key, values, linked, self._mark, self._findings).read()
        Outline(self._main, layout, pairs, self._mark, self._findings).find_summaries(entries)
        tasks = merge_repeats(self._main, self._without_headings(entries), layout, self._findings)
        check_letter_case(tasks, {named for _, named in pairs}, self._findings)
        return tasks

    def _without_headings(self, entries: list[Entry]) -> list[Entry]:
        for entry in entries:
            if entry.is_heading and not entry.children:
                self._findings.note(SKIPPED, f"{entry.cell.quoted} ({entry.cell.address})")
        return [entry for entry in entries if not entry.is_heading]

    def _entries_of_options(self) -> dict[str, Entry]:
        """The rows of a table of options, by the task that they belong to."""
        table = self._selection.options
        if table is None or not (columns := matching_columns(self._main, table)):
            return {}
        ours, key = columns
        key.use = "task"
        names = Names(ours.filled)
        tasks = {name_in(row[ours]): name_in(row[self._key]) for row in self._main.rows}
        known = {name_in(cell) for cell in key.filled if cell.text in names}
        layout = self._layouts[table]
        entries = self._without_headings(
            EntryReader(table, key, layout.columns, known, self._mark, self._findings).read()
        )
        found = []
        for entry in entries:
            with self._findings:
                if (name := names.find(tidy(entry.name), entry.cell)) is None:
                    raise names.unknown(entry.name, entry.cell)
                entry.name = tasks[name]
                found.append(entry)
        checks.check_row_widths(table, found, self._references, self._findings)
        return {entry.name: entry for entry in merge_repeats(table, found, layout, self._findings)}

    def _options(self, tasks: list[Entry], offered: dict[str, Entry]) -> dict[str, list[Option]]:
        readers = {
            table: OptionReader(layout, self._quantities, self._findings, linear=self._linear)
            for table, layout in self._layouts.items()
        }
        own, second = readers.get(self._main), self._selection.options
        options = {}
        for task in tasks:
            further = readers[second].read(offered[task.name]) if second and task.name in offered else None
            has_own = own and (further is None or any(task.rows[0][c].text for c in self._layouts[self._main].columns))
            first = own.read(task) if own and has_own else []
            if not own and further is None:
                self._findings.add(refusal(task.cell, f"Task '{task.name}' has no options in {second}.", "Add one."))
            listed = {option[:2] for option in further or ()}
            options[task.name] = [option for option in first if option[:2] not in listed] + (further or [])
        return options

    def _labels(self, tasks: list[Entry]) -> dict[str, str]:
        column = label_column(self._main, self._key)
        if column is None:
            return {}
        column.use = column.use or "name"
        return {task.name: name_in(task.rows[0][column]) for task in tasks}


def _layouts(selection: Selection, findings: Findings) -> dict[Table, Layout]:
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
