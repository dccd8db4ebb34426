"""Choosing the table that is the plan, and the others that add options, columns or links to it."""

from dataclasses import dataclass, field

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.cells.task_names import folded
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.columns.headings import LINKING, MONEY, NAMING, TIMES, Role, read_heading
from movcsp.adapters.sheets.columns.suggested_flags import suggested_flags
from movcsp.adapters.sheets.formats import sheet_named
from movcsp.adapters.sheets.grid import Sheet, quoted_text, refusal
from movcsp.adapters.sheets.links.unknown_columns import LinkColumnFinder
from movcsp.adapters.sheets.options.pairs_in_cells import pair_columns
from movcsp.adapters.sheets.tables.continuation import join_continuations
from movcsp.adapters.sheets.tables.finding import find_tables
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing
from movcsp.errors import MovcspError

NO_TASKS = "The table is empty: it has headers but no tasks."
_MOST_TURNED = 200  # rows of a sheet whose tasks may run across the columns


@dataclass
class Selection:
    """The tables that make up the plan. `main` lists the tasks."""

    main: SheetTable
    options: SheetTable | None = None
    extensions: list[SheetTable] = field(default_factory=list)  # further columns for the same tasks
    link_lists: list[SheetTable] = field(default_factory=list)  # a link in each row
    rivals: list[SheetTable] = field(default_factory=list)  # other plans in the same file

    @property
    def tables(self) -> list[SheetTable]:
        return [self.main, *([self.options] if self.options else []), *self.extensions, *self.link_lists]


def select_tables(sheets: list[Sheet], name: str | None, choices: ChosenRoles, findings: Findings) -> Selection:
    """Find the tables of all sheets and choose those of the plan. `name` is the sheet that the user asks for."""
    named = None if name is None else sheet_named(sheets, name)
    tables = [table for sheet in sheets for table in _tables_either_way(sheet, choices)]
    tables = tables or [table for sheet in sheets for table in find_tables(sheet, choices, guess=True)]
    plans = [table for table in tables if has_durations(table) and _has_links(table)]
    if named:
        tables = _with_companions(named, tables)
    if tables:
        choices.apply(tables, findings)
    if not any(has_durations(table) and table.rows for table in tables):
        raise _no_plan([named] if named else sheets, tables)

    linking = [table for table in tables if _has_links(table) and table.having(*NAMING)]
    if linking and not any(table.rows for table in tables if _has_links(table)):
        raise refusal(linking[0].columns[0].cell, NO_TASKS)
    tables = join_continuations([table for table in tables if table.rows], findings)
    selection = Selection(_best([table for table in tables if not _is_link_list(table)]))
    others = [table for table in tables if table is not selection.main]
    related = [table for table in others if _is_link_list(table) or matching_columns(selection.main, table)]
    if offering := [table for table in related if _adds_options(selection.main, table)]:
        selection.options = _best(offering)
    elif not has_durations(selection.main):
        raise _no_plan([selection.main.sheet], [selection.main])
    selection.link_lists = [table for table in related if _is_link_list(table)]
    selection.extensions = [table for table in related if _adds_columns(selection, table)]
    selection.rivals = [table for table in plans if table not in selection.tables]
    for table in others:
        if table not in selection.tables and (has_durations(table) or table in related):
            findings.note(f"The plan was read from {selection.main}. Other tables were ignored", str(table))
    if not selection.link_lists and not (selection.main.having(Role.FROM) and selection.main.having(Role.TO)):
        LinkColumnFinder(selection.main).assign_roles(findings)
    return selection


def _tables_either_way(sheet: Sheet, choices: ChosenRoles) -> list[SheetTable]:
    tables = find_tables(sheet, choices)
    if any(map(_has_links, tables)) or len(sheet.rows) > _MOST_TURNED:
        return tables
    turned = [table for table in find_tables(sheet.turned(), choices) if _is_surely_a_plan(table)]
    return turned or tables


def _is_surely_a_plan(table: SheetTable) -> bool:
    """Whether headers leave no doubt. Down the side of a table, C and D or "Previous time sheets" are tasks."""
    sure = {column.role for column in table.columns if column.heading.is_plain or len(column.chosen_as) > 2}
    has_sure_links = not sure.isdisjoint(LINKING) or sure >= {Role.FROM, Role.TO}
    return has_durations(table) and has_sure_links and not sure.isdisjoint((*NAMING, *TIMES, *MONEY))


def _with_companions(named: Sheet, tables: list[SheetTable]) -> list[SheetTable]:
    """The named sheet's tables, and those of other sheets that have only what these lack."""
    own = [table for table in tables if table.sheet.origin is named.origin]
    had = [has for has in (has_durations, _has_links, has_costs) if any(map(has, own))]
    if has_costs not in had and has_durations in had:
        had.remove(has_durations)
    return own + [table for table in tables if own and table not in own and not any(has(table) for has in had)]


def has_durations(table: SheetTable) -> bool:
    return bool(table.having(Role.DURATION) or pair_columns(table))


def has_costs(table: SheetTable) -> bool:
    return bool(table.having(*MONEY) or pair_columns(table))


def _has_links(table: SheetTable) -> bool:
    return bool(table.having(*LINKING) or (table.having(Role.FROM) and table.having(Role.TO)))


def _is_link_list(table: SheetTable) -> bool:
    """A list of tasks has some without links. A list of links has not."""
    if has_durations(table) or not _has_links(table):
        return False
    linking = table.having(*LINKING, Role.FROM, Role.TO)
    if not table.having(*NAMING) or table.having(Role.FROM):
        return True
    return all(any(not is_nothing(row[column].text) for column in linking) for row in table.rows) and (
        len(linking) == 1 or all(len(column.filled) == len(table.rows) for column in linking)
    )


def _best(tables: list[SheetTable]) -> SheetTable:
    def rank(table: SheetTable) -> tuple[bool, ...]:
        has_numbers = any(is_quantity(cell) for column in table.having(Role.DURATION) for cell in column.filled)
        is_timed = has_numbers or bool(pair_columns(table))
        return _has_links(table), not table.sheet.hidden, is_timed, has_costs(table)

    best, *rivals = sorted(tables, key=rank, reverse=True)
    rivals = [table for table in rivals if rank(table) == rank(best) and _content(table) != _content(best)]
    if rivals:
        what = f"Several tables could be the plan: {listing(map(str, [best, *rivals]))}."
        on_one_sheet = any(table.sheet is best.sheet for table in rivals)
        remedy = "Keep one plan on a sheet." if on_one_sheet else "Choose one with --sheet."
        raise MovcspError(what, best.sheet.origin.file, remedy)
    return best


def _content(table: SheetTable) -> list[tuple[Role, list[str]]]:
    return [(column.role, [row[column].text for row in table.rows]) for column in table.columns if column.role]


def matching_columns(main: SheetTable, other: SheetTable) -> tuple[Column, Column] | None:
    """The columns by which two tables name the same tasks, if they do."""
    texts = {
        column: {folded(cell.text) for cell in column.filled} for t in (main, other) for column in t.having(*NAMING)
    }
    pairs = [(ours, theirs) for ours in main.having(*NAMING) for theirs in other.having(*NAMING)]
    shared = {pair: len(texts[pair[0]] & texts[pair[1]]) for pair in pairs}
    # Any two lists have the row numbers 1, 2, 3 in common, so those count last.
    fitting = [pair for pair in pairs if 2 * shared[pair] >= len(texts[pair[1]]) > 0]
    if not fitting or "resource" in read_heading(other.sheet.origin.sheet).meanings:
        return None
    return max(fitting, key=lambda pair: (not any("counter" in each.heading.meanings for each in pair), shared[pair]))


def _adds_options(main: SheetTable, other: SheetTable) -> bool:
    if not has_durations(other) or other.having(*LINKING):
        return False
    if not has_durations(main) or (has_costs(other) and not has_costs(main)):
        return True
    said = read_heading(other.sheet.origin.sheet).meanings
    is_named_so = bool(other.having(Role.OPTION, Role.CRASH_DURATION, Role.REDUCTION) or said & {"option", "crash"})
    return has_costs(other) and (is_named_so or len(other.having(Role.DURATION)) > 1 or _repeats_tasks(main, other))


def _repeats_tasks(main: SheetTable, other: SheetTable) -> bool:
    columns = matching_columns(main, other)
    return columns is not None and len({cell.text for cell in columns[1].filled}) < len(other.rows)


def _adds_columns(selection: Selection, other: SheetTable) -> bool:
    if has_durations(other) or _has_links(other) or selection.options:
        return False
    if any("resource" in column.heading.meanings for column in other.columns):
        return False
    offered = {column.role for column in other.having(*TIMES, *MONEY)}
    return bool(offered - {column.role for column in selection.main.columns})


def join(main: SheetTable, other: SheetTable, findings: Findings) -> None:
    """Give the main table the other's columns of durations and costs."""
    ours, theirs = matching_columns(main, other) or (main.columns[0], other.columns[0])
    rows = {folded(row[ours].text): row for row in main.rows}
    for row in other.rows:
        cell = row[theirs]
        partner = rows.get(folded(cell.text)) if cell.text else None
        if partner and other not in partner.joined:
            partner.joined[other] = row
        elif partner:
            findings.add(refusal(cell, f"Task {cell.quoted} is listed twice.", "Keep one row for it."))
        elif "total" not in read_heading(cell.text).meanings and any(is_quantity(row[c]) for c in other.columns):
            findings.add(refusal(cell, f"There is no task {cell.quoted} in {main}."))
    had = {column.role for column in main.columns}
    main.columns += [column for column in other.having(*TIMES, *MONEY) if column.role not in had]
    theirs.use, other.layout = "task", "further columns of the tasks"


def _no_plan(sheets: list[Sheet], tables: list[SheetTable]) -> MovcspError:
    if timed := [table for table in tables if has_durations(table)]:
        return refusal(timed[0].columns[0].cell, NO_TASKS)
    if tables:
        origin, headers = tables[0].sheet.origin, [column.header for column in tables[0].columns if column.header]
    else:
        top_rows = [cells for sheet in sheets for _, cells in sorted(sheet.rows.items())[:30]]
        cells = list(max(top_rows, key=lambda cells: sum(not is_quantity(c) for c in cells.values())).values())
        origin, headers = cells[0].origin, [cell.text for cell in cells]
    flags = suggested_flags(tables[0]) if tables else ""
    return MovcspError(
        f"No column of durations was found. The headers are {listing(map(quoted_text, headers), 12)}.",
        str(origin),
        "Use headers such as Task, Predecessors, Duration and Cost, or name yours"
        + (f". By their cells they may be: {flags}" if flags else ": --column duration=HEADER."),
    )
