"""Reading what each option uses of the resources."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.cells.amounts import DecimalMarks, rough_value
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.options.reading import RowOption
from movcsp.adapters.sheets.resources.amounts import listed_resources, read_use, with_headed_unit
from movcsp.adapters.sheets.resources.columns import ColumnFamily, NamedUse
from movcsp.adapters.sheets.tables.table import Column, Row
from movcsp.adapters.sheets.vocabulary import is_nothing, says
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

Uses = dict[str, Exact]  # by the key of each resource


class TaskRows(NamedTuple):
    """A task's options, and all its rows in any table."""

    name: str
    options: list[RowOption]
    rows: list[Row]


class UseReader:
    """Reads the uses of options from columns for single resources, and from columns of names."""

    def __init__(
        self,
        amounts: dict[str, list[ColumnFamily]],
        named: list[NamedUse],
        known: set[str],
        marks: DecimalMarks,
        findings: Findings,
    ) -> None:
        """`amounts` and `known` are by the keys of resources. The known ones are those that have a limit."""
        self._amounts, self._named, self._known, self._marks, self._findings = amounts, named, known, marks, findings
        self.first_named: dict[str, Cell] = {}  # by key, with the name alone as its text
        families = [family for each in amounts.values() for family in each]
        for family in *families, *(use.sizes for use in named if use.sizes):
            for column in family.columns:
                marks.study_column(column.filled)
        self._blanks: dict[Cell, Column] = {}
        self._zeros: set[Cell] = set()

    def read(self, task: TaskRows) -> list[Uses]:
        """The uses of each option. Faults go to the findings."""
        stated: dict[tuple[Row, int], Uses] = {}
        blanks: dict[tuple[Row, int], list[tuple[str, Cell, Column]]] = {}
        for option in task.options:
            for place in (option.group, 1) if option.crashed else (option.group,):
                if (at := (option.row, place)) not in stated:
                    stated[at], blanks[at] = self._stated(task, option, place)
        used = {key for uses in stated.values() for key, amount in uses.items() if amount}
        for at, cells in blanks.items():
            for key, cell, column in cells:
                if key in used and not stated[at]:  # the task's other options need it, and this one says nothing
                    self._findings.add(_missing(cell, column))
                self._blanks[cell] = column
        return [
            self._between(stated[option.row, 0], stated[option.row, 1], option.crashed)
            if option.crashed
            else stated[option.row, option.group]
            for option in task.options
        ]

    def check_blanks(self) -> None:
        """A blank is no use where that is the sheet's way of saying so. Among zeros, or alone, it is a gap."""
        if len(self._blanks) > max(len(self._zeros), 1):
            self._findings.note("Blank cells of resources were read as no use", *(c.address for c in self._blanks))
            return
        for cell, column in self._blanks.items():
            self._findings.add(_missing(cell, column))

    def _between(self, normal: Uses, crashed: Uses, share: Exact) -> Uses:
        uses: Uses = {}
        for key in normal | crashed:
            least, most = normal.get(key, 0), crashed.get(key, 0)
            uses[key] = simplest(least + (most - least) * share)
            if uses[key] % 1 and not (least % 1 or most % 1):
                uses[key] = ceil(uses[key])
                self._findings.note("Between normal and crash values, crews were rounded up to whole numbers.")
        return uses

    def _stated(self, task: TaskRows, option: RowOption, place: int) -> tuple[Uses, list[tuple[str, Cell, Column]]]:
        uses: Uses = {}
        blanks = []
        for key, families in self._amounts.items():
            # An option's own table overrules what another says of its task.
            ordered = sorted(families, key=lambda family: family.first.table is not option.row.table)
            found = [pair for family in ordered for pair in _cells(family, task, option, place)]
            if filled := [pair for pair in found if pair[0].text]:
                with self._findings:
                    uses[key] = self._amount(*filled[0])
            elif found and option.duration:
                blanks.append((key, *found[0]))
            elif not found:
                self._findings.note("Options that have no cell for these resources use none", f"'{families[0].name}'")
        own: Uses = {}
        of_task: Uses = {}
        for use in self._named:
            listed = own if use.names.first.table is option.row.table else of_task
            with self._findings:
                for key, amount in self._listed(use, task, option, place):
                    listed[key] = listed.get(key, 0) + amount
        return of_task | own | {key: amount for key, amount in uses.items() if amount or key not in own}, blanks

    def _amount(self, cell: Cell, column: Column) -> Exact:
        if says(cell.text, "tick"):
            self._findings.note("A tick under a resource was read as a use of 1", cell.address)
            return 1
        amount = 0 if is_nothing(cell.text) else read_use(cell, f"The use under {column.quoted}", self._marks)
        if not amount:
            self._zeros.add(cell)
        return amount

    def _listed(self, use: NamedUse, task: TaskRows, option: RowOption, place: int) -> Iterator[tuple[str, Exact]]:
        names = [cell for cell, _ in _cells(use.names, task, option, place)]
        sizes = [cell for cell, _ in _cells(use.sizes, task, option, place)] if use.sizes else []
        if names and not names[0].text and (stated := _stated_once(use, task)):
            self._findings.note("Options that name no resource use that of their task's first", names[0].address)
            names[0] = stated
        for number, cell in enumerate(names):
            size = sizes[min(number, len(sizes) - 1)] if sizes else None
            listed = listed_resources(cell, self._known)
            if not listed and not cell.text and size and rough_value(size, "."):
                raise refusal(cell, f"There is a crew size in {size.address}, but no resource.", "Name the resource.")
            for (name, amount), each in zip(listed, _one_for_each(size, len(listed)), strict=True):
                key = resource_key(name)
                if amount and key not in self._known and _is_consumed(amount.text):
                    self._findings.note("Materials and costs among the resources were ignored", f"'{name}'")
                    continue
                self.first_named.setdefault(key, cell._replace(text=name))
                yield key, self._count(name, amount, each, is_milestone=not option.duration)

    def _count(self, name: str, beside: Cell | None, size: Cell | None, *, is_milestone: bool) -> Exact:
        subject = f"The use of '{name}'"
        stated = [read_use(cell, subject, self._marks) for cell in (beside, size) if cell and cell.text]
        if size and len(set(stated)) > 1:
            raise refusal(size, f"{subject} differs from that which is written beside its name.", "Keep one.")
        if not stated and (blank := beside or size) and not is_milestone:
            raise refusal(blank, f"{subject} is missing.", "Write how many the task needs.")
        return stated[0] if stated else 1


def _stated_once(use: NamedUse, task: TaskRows) -> Cell | None:
    """The names on a task's first row, if its other rows have none, as when the cell is merged down."""
    column = use.names.by_option.get(None)
    cells = [row[column] for row in task.rows if row.table is column.table] if column else []
    return cells[0] if cells and cells[0].text and not any(cell.text for cell in cells[1:]) else None


def _cells(family: ColumnFamily, task: TaskRows, option: RowOption, place: int) -> Iterator[tuple[Cell, Column]]:
    """An option's own cell of a family, and then those of the task's rows that hold no option."""
    table = family.first.table
    is_own = option.row.table is table
    column = family.of_option(place if is_own else 0)
    column = column or (family.of_option(0) if option.crashed else None)
    if column is None:
        return
    own = [option.row] if is_own else []
    with_options = {each.row for each in task.options} if is_own else set()
    further = [row for row in task.rows if row.table is table and row not in with_options]
    if not is_own and any(each.row in further for each in task.options):
        further = further[:1] if table is task.rows[0].table else []  # only the list of tasks speaks for all options
    seen: set[str] = set()
    for row in own + further:
        if (cell := row[column]).text not in seen and (cell.text or not seen):
            seen.add(cell.text)
            yield with_headed_unit(cell, column), column


def _one_for_each(size: Cell | None, count: int) -> list[Cell | None]:
    """The sizes of a cell such as "2, 1", for as many names."""
    if size is None or count < 2 or not size.text:
        return [size] * count
    parts = [part.strip() for part in size.text.replace(";", ",").replace("+", ",").split(",")]
    if len(parts) != count or size.number is not None:
        what = f"{size.quoted} does not give one number for each of the row's {count} resources."
        raise refusal(size, what, "Write each beside its name, as in 'Roofer[2], Hoist[1]', and clear this cell.")
    return [size._replace(text=part) for part in parts]


def _is_consumed(amount: str) -> bool:
    """Whether the brackets hold a material's quantity or a sum of money, as those of "Concrete[12 m3]" do."""
    return any(map(str.isdecimal, amount)) and bool(amount.strip("0123456789.,%-/ "))


def _missing(cell: Cell, column: Column) -> MovcspError:
    return refusal(cell, f"The cell under {column.quoted} is empty.", "Write how many are needed, or 0 for none.")
