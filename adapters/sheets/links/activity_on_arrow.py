"""Activity-on-arrow tables, in which a task runs from one numbered event to another."""

import re
from dataclasses import replace

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.precedence import MAX_LINKS
from movcsp.adapters.plans.record import PlanLink
from movcsp.adapters.sheets.cells.amounts import split_amount
from movcsp.adapters.sheets.cells.task_names import folded
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, Heading, Role, read_heading
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable
from movcsp.adapters.sheets.vocabulary import means

_ARROW = re.compile(r"(?:(\w{1,3}) ?(?=\())?\(? ?(\d+|[a-z]) ?(?:-+>?|→|,|to) ?(\d+|[a-z]) ?\)?")

Arrows = dict[Row, tuple[str, str]]


def find_arrows(table: SheetTable, findings: Findings) -> tuple[Column, Arrows] | None:
    """The column that names the tasks, and each row's events, if the table is of this kind."""
    if table.having(*LINKING):
        return None
    naming = [column for column in table.having(*NAMING) if "counter" not in column.heading.meanings]
    if (tails := table.having(Role.FROM)) and (heads := table.having(Role.TO)):
        tails[0].use, heads[0].use = "start event", "end event"
        arrows = _from_two_columns(table, tails[0], heads[0], findings)
        named = [column for column in naming if _names_each(column, arrows)]
        return named[0] if named else _named_by_events(tails[0], arrows), arrows
    for column in table.having(*NAMING) + [column for column in table.columns if column.role is None]:
        matches = {row: _ARROW.fullmatch(folded(row[column].text)) for row in table.rows if row[column].text}
        arrows = {row: (_event(match[2]), _event(match[3])) for row, match in matches.items() if match}
        is_connected = not {tail for tail, _ in arrows.values()}.isdisjoint(head for _, head in arrows.values())
        if is_connected and 2 * len(arrows) > len(matches):
            for cell in (row[column] for row in matches if row not in arrows):
                if cell.fault or cell.text[0].isdecimal():
                    findings.add(refusal(cell, f"{cell.quoted} is not a pair of events.", "Write it like 1-2."))
            column.use = "start and end event"
            return next((each for each in naming if _names_each(each, arrows)), column), arrows
    return None


def _event(text: str) -> str:
    """An event's name, which for 7, 07 and 7.0 is the same."""
    amount = split_amount(text)
    is_number = amount and not amount.prefix and not amount.suffix and "." in amount.readings
    return str(amount.readings["."]) if amount and is_number else folded(text)


def _from_two_columns(table: SheetTable, tails: Column, heads: Column, findings: Findings) -> Arrows:
    are_numbered = 2 * sum(_event(cell.text).isdecimal() for cell in heads.filled) > len(heads.filled)
    arrows = {}
    for row in table.rows:
        cells = row[tails], row[heads]
        tail, head = (_event(cell.text) for cell in cells)
        faulty = [
            cell
            for cell, event in zip(cells, (tail, head), strict=True)
            if cell.fault or not event or (are_numbered and not event[0].isdecimal() and not means(event, "terminal"))
        ]
        if not faulty:
            arrows[row] = tail, head
        elif len(faulty) == 1 and (are_numbered or "total" not in read_heading(tail).meanings):
            what = f"{faulty[0].quoted} is not an event's number." if faulty[0].text else "The task lacks an event."
            findings.add(refusal(faulty[0], what, "Give the events at which the task starts and ends."))
    return arrows


def _names_each(column: Column, arrows: Arrows) -> bool:
    named = {(row[column].text, events) for row, events in arrows.items()}
    return all(name for name, _ in named) and len({name for name, _ in named}) == len(named)


def _named_by_events(tails: Column, arrows: Arrows) -> Column:
    cells = {row.number: row[tails] for row in tails.table.rows}
    cells |= {row.number: row[tails]._replace(text="-".join(events), number=None) for row, events in arrows.items()}
    return replace(tails, heading=Heading(), role=Role.TASK, derived=cells)


def arrow_links(key: Column, arrows: Arrows, findings: Findings) -> list[PlanLink]:
    """Each task that ends at an event comes before each that starts there."""
    ending: dict[str, dict[str, None]] = {}
    starting: dict[str, dict[str, Cell]] = {}
    for row, (tail, head) in arrows.items():
        starting.setdefault(tail, {})[row[key].name] = row[key]
        ending.setdefault(head, {})[row[key].name] = None
    for edge, events in ("start", starting.keys() - ending.keys()), ("end", ending.keys() - starting.keys()):
        if len(events) > 1:
            findings.note(f"The network has several {edge} events", *sorted(events))
    if sum(len(ending.get(event, ())) * len(tasks) for event, tasks in starting.items()) > MAX_LINKS:
        raise refusal(key.cell, f"The events stand for more than the limit of {MAX_LINKS:,} links.")
    return [
        PlanLink(before, after, cell)
        for event, tasks in starting.items()
        for after, cell in tasks.items()
        for before in ending.get(event, ())
    ]
