"""Further measures of the options, such as CO2, from the columns that nothing else uses."""

import re
from collections.abc import Iterable

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.columns.headings import Heading, Role, read_heading
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.options.reading import RowOption
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import words
from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact

_BRACKETED = re.compile(r"\s*[(\[（][^)\]）]*[)\]）]")
_RESERVED = ("", "time", "duration", "cost")

_MARKS = {"option", "normal", "crash"}
_MEASURABLE = (None, Role.COST, Role.DURATION, Role.LEVEL, Role.OPTION)

# A measure's column for each option of the layout, or for its normal and its crash values.
Measure = list[Column | None]


def find_measures(table: SheetTable, layout: Layout) -> dict[str, Measure]:
    """The measures by name. A column that belongs to no option holds for all of them."""
    groups = [*layout.groups, *([layout.crash] if layout.crash else [])]
    unused = [column for column in table.columns if column.header and not column.use]
    free = [column for column in unused if column.role in _MEASURABLE and column.filled]
    families: dict[str, Measure] = {}
    for column in free if len(groups) > 1 else ():
        same = [each for each in free if each.header == column.header]
        for place, group in reversed(list(enumerate(groups))):  # so that Q11 is option 11 before it is option 1
            name = without_marks(column.header, group.duration)
            if name is None and len(same) > 1 and same.index(column) == place:
                name = bare_name(column.header)
            if name is not None:
                name = next((known for known in families if known.casefold() == name.casefold()), name)
                families.setdefault(name, [None] * len(groups))[place] = column
                break
    for name, columns in list(families.items()):
        # Beside "Duration" and "Crash duration" stand "CO2" and "Crash CO2".
        plain = [each for each in free if bare_name(each.header).casefold() == name.casefold() and each not in columns]
        columns[0] = columns[0] or next(iter(plain), None)
        if sum(column is not None for column in columns) < 2:
            del families[name]
    taken = {column for columns in families.values() for column in columns}
    measures = {bare_name(column.header): [column] * len(groups) for column in free if column not in taken}
    return {name: list(columns) for name, columns in (measures | families).items() if name.casefold() not in _RESERVED}


def bare_name(header: str) -> str:
    """A header without its unit or other remarks in brackets."""
    return " ".join(_BRACKETED.sub("", header).split()).strip(" _-.:#")


def without_marks(header: str, duration: Column) -> str | None:
    """A header less what ties it to the same option as the duration, or None if nothing does."""
    heading = duration.heading
    name = bare_name(_BRACKETED.sub(lambda part: _opened(part[0], heading), header))
    if heading.number is not None:
        numbers = list(re.finditer(rf"0?{heading.number}(?!\d)", name))
        apart = [each for each in numbers if not name[each.start() - 1 : each.start()].isalnum()]
        ends = apart or [each for each in numbers if each.end() == len(name) and not re.search(r"\b\d+\b", name)]
        if not ends:
            return None
        name = f"{name[: ends[0].start()]} {name[ends[0].end() :]}"
    marks = heading.meanings & _MARKS | ({"option"} if heading.number is not None else set())
    kept = [
        word
        for word in name.split()
        if not (read_heading(word).meanings & marks or (words(word) and set(words(word)) <= set(heading.own_words)))
    ]
    return bare_name(" ".join(kept)) if heading.number is not None or len(kept) < len(name.split()) else None


def _opened(bracketed: str, duration: Heading) -> str:
    """Without its brackets, if it names an option as those of "Fitters (crash)" and "CO2 (option 2)" do."""
    inside = bracketed.strip()[1:-1]
    said = read_heading(inside)
    is_mark = not said.own_words and said.meanings <= _MARKS and (said.meanings or said.number == duration.number)
    return f" {inside}" if is_mark or said.own_words == duration.own_words != () else bracketed


def measure_named(wanted: str, measures: Iterable[str], table: SheetTable) -> str:
    """The measure that the user means by `wanted`, whatever its letter case or its unit in brackets."""
    known = list(measures)
    for name in known:
        if words(name) in (words(wanted), words(bare_name(wanted))):
            return name
    remedy = near_miss(wanted, known) or f"The further columns are: {listing(map(repr, known), 12) or 'none'}."
    if wanted.casefold() in _RESERVED:
        remedy = "Time and cost are always minimised. Name a further column."
    raise MovcspError(f"There is no further column '{wanted}' for an objective.", str(table.sheet.origin), remedy)


def read_measure(
    measure: Measure, options: list[RowOption], quantities: Quantities, findings: Findings | None
) -> list[Exact]:
    """The measure of each option. Without `findings`, the first fault is raised."""
    columns = [column for column in measure if column]
    for column in dict.fromkeys(columns):
        quantities.marks.study_column(column.filled)
    units: dict[str, str] = {}

    def value(option: RowOption, place: int) -> Exact:
        column = measure[place] if place < len(measure) else None
        if column is None or column.table is not option.row.table:
            raise refusal(columns[0].cell, f"Not every option has a column like {columns[0].quoted}.", "Add them.")
        cell = option.row[column]
        if not cell.text and option[:2] == (0, 0):
            return 0  # a milestone
        number, unit = quantities.measure(cell, column)
        if unit and units.setdefault(unit, cell.address) and len(units) > 1:
            del units[unit]
            raise refusal(cell, f"{cell.quoted} is in another unit than {next(iter(units.values()))}.", "Use one unit.")
        return number

    values: list[Exact] = []
    for option in options:
        try:
            normal = value(option, option.group)
            values.append(normal + (value(option, 1) - normal) * option.crashed if option.crashed else normal)
        except MovcspError as error:
            if findings is None:
                raise
            findings.add(error)
    return values
