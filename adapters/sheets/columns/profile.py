"""What a column holds, in the rough terms by which a column with an unknown header is judged."""

from movcsp.adapters.sheets.cells.amounts import is_quantity, rough_value
from movcsp.adapters.sheets.tables.table import Column, Row
from movcsp.adapters.sheets.vocabulary import is_nothing, mentions
from movcsp.exact import Exact

SAMPLE = 300  # rows by which a column is judged
_HIGHEST_SCORE = 10  # whole numbers up to it are taken for head counts, priorities and the like

Numbers = dict[Row, Exact]


def is_unknown(column: Column) -> bool:
    """Whether a column is filled, and neither its header nor the user has said what with."""
    return column.role is None and not column.is_chosen and bool(column.filled)


def is_known_to_be_other(column: Column) -> bool:
    """Whether the header speaks of something beside the plan: a float, a crew, tonnes of CO2."""
    said = column.heading.meanings
    return bool(said & {"other", "resource", "effort", "constraint"}) or mentions(column.header, "measure")


def numbers_in(column: Column) -> Numbers:
    """The numbers of the first rows, or nothing if the column is not mostly numbers."""
    cells = {row: cell for row in column.table.rows[:SAMPLE] if not is_nothing((cell := row[column]).text)}
    values = {row: rough_value(cell, ".") for row, cell in cells.items() if is_quantity(cell)}
    numbers = {row: value for row, value in values.items() if value is not None}
    return numbers if 3 * len(numbers) > 2 * len(cells) else {}


def side_by_side(*columns: Numbers) -> list[tuple[Exact, ...]]:
    """The numbers of each row that has one in all of the columns."""
    return [tuple(each[row] for each in columns) for row in columns[0] if all(row in each for each in columns)]


def count_of_values(column: Column) -> int:
    """How many cells hold more than a dash or a zero."""
    return sum(not is_nothing(cell.text) and rough_value(cell, ".") != 0 for cell in column.filled)


def is_running_number(numbers: Numbers) -> bool:
    """Whether the numbers count up, as those of rows do."""
    values = list(numbers.values())
    return len(values) > 2 and values == [values[0] + n for n in range(len(values))]


def may_be_costs(numbers: Numbers) -> bool:
    """Whether numbers are large or fine enough for sums of money, be it in thousands."""
    values = [value for value in numbers.values() if value]
    if not values or is_running_number(numbers):
        return False
    return max(values) > _HIGHEST_SCORE or (max(values) > 1 and any(value % 1 for value in values))
