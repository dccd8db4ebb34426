"""Reading a cell as a duration, a cost or a further measure, in the one unit that the plan has for each."""

import re
from fractions import Fraction

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import Amount, DecimalMarks, Money, money_around, split_amount
from movcsp.adapters.sheets.cells.currencies import OneCurrency, code_in, currency_sign
from movcsp.adapters.sheets.cells.units import (
    duration_terms,
    elapsed_in_header,
    is_headed_percent,
    shared_elapsed_unit,
    unit_minutes,
    unknown_unit,
)
from movcsp.adapters.sheets.columns.headings import MONEY, TIMES, Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.tables.table import Column, Row
from movcsp.adapters.sheets.vocabulary import elapsed_unit, is_nothing, time_unit
from movcsp.dsl import ELAPSED, Calendar
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

_ACCOUNTING_ZERO = re.compile(r"[$€£¥] *-|- *[$€£¥]")
_FRACTION = re.compile(r"\d/\d")
_ELAPSED_IN_A_WEEK = {"minutes": 7 * 24 * 60, "hours": 7 * 24, "days": 7, "weeks": 1}


class Quantities:
    """Reads cells as durations, costs and measures, in one unit of time and one currency for the whole plan."""

    def __init__(
        self,
        cells: list[tuple[Column, list[Row]]],
        decimal: str | None,
        findings: Findings,
        calendar: Calendar | None = None,
        unit: str | None = None,
    ) -> None:
        """`cells` has each column of durations or costs with its rows, which decide units and decimal marks.

        A plan has a `calendar` if it has a start date. `unit` is that of its time, if another file has decided it.
        """
        self._findings = findings
        filled = {column: [row[column] for row in rows if row[column].text] for column, rows in cells}
        table = cells[0][0].table
        self.marks = DecimalMarks(
            (cell for column_cells in filled.values() for cell in column_cells),
            stated=decimal,
            separator=table.sheet.separator,
            comma_language=any(column.heading.decimal_comma for column in table.columns),
        )
        for column_cells in filled.values():
            self.marks.study_column(column_cells)
        self._bare_unit: str | None = ""  # of a number with no unit in its cell or header; None if that is unclear
        times = {column: found for column, found in filled.items() if column.role in TIMES}
        self._calendar_unit = shared_elapsed_unit(cell for found in times.values() for cell in found)
        is_all_elapsed = self._calendar_unit or (times and all(elapsed_in_header(each.header) for each in times))
        if calendar == Calendar() and is_all_elapsed and unit is None:
            calendar = ELAPSED
            findings.note("All durations are elapsed time, so the project's calendar never stops.")
        self.count_on(calendar)
        self._calendar_unit = "" if calendar else self._calendar_unit
        self.time_unit = self._calendar_unit or self._find_time_unit(times)
        self.time_unit = unit or self.time_unit
        self.elapsed: set[Cell] = set()  # the cells that were read as elapsed time, beside a calendar that stops
        self.working: set[Cell] = set()
        units = {unknown_unit(cell) for found in times.values() for cell in found if re.search("[1-9]", cell.text)}
        self._own_unit = units.pop() if len(units) == 1 else ""  # such as "shifts", if every duration shows it
        prices = [column for column in filled if column.role in MONEY]
        self._multiple = min((column.heading.multiple for column in prices), default=1)
        if self._multiple == 1 and any(column.heading.multiple > 1 for column in prices):
            findings.note("Costs whose header gives thousands or millions were multiplied out.")
        self._currency = OneCurrency()

    def count_on(self, calendar: Calendar | None) -> None:
        """From now on, a day and a week are those of this calendar."""
        self.calendar, self._minutes = calendar, unit_minutes(calendar)

    def is_elapsed(self, unit: str) -> bool:
        """Whether time in this unit, as written, runs on another calendar than the plan's."""
        return self.calendar not in (None, ELAPSED) and bool(elapsed_unit(unit))

    def unit_under(self, column: Column, typed: str) -> str:
        """The unit of an amount of time. With a calendar, a header can say that it is elapsed."""
        unit = typed or column.heading.unit
        is_headed = self.calendar is not None and elapsed_in_header(column.header) and time_unit(unit)
        return f"elapsed {unit}" if is_headed else unit

    @property
    def currency(self) -> str:
        scale = {1: "", 1000: "k", 10**6: "M"}.get(self._multiple, f"{self._multiple:,} ")
        return f"{scale}{self._currency.sign}".strip() if self._currency.sign else ""

    def _find_time_unit(self, filled: dict[Column, list[Cell]]) -> str:
        in_headers = [column.heading.unit for column in filled if column.heading.unit]
        typed: dict[str, None] = {}
        typed_rows, has_bare = set(), False
        for column, cells in filled.items():
            for cell in cells:
                for amount, unit in duration_terms(cell.text) or ():
                    if unit:
                        typed[elapsed_unit(unit) or unit] = None
                        typed_rows.add(cell.row)
                    elif not column.heading.unit and any(amount.readings.values()):
                        has_bare = True
        units = {*in_headers, *typed}
        finest = min(units, key=self._minutes.__getitem__, default="")
        mixed_with_days = "days" in units or {"hours", "weeks"} <= units
        unit = in_headers[0] if len(set(in_headers)) == 1 else "days" if mixed_with_days else finest
        # Textbooks give the unit in the first row only.
        first_row = min((cell.row for cells in filled.values() for cell in cells), default=0)
        is_clear = len(set(in_headers)) == 1 or units <= {"days"} or (len(units) == 1 and typed_rows == {first_row})
        self._bare_unit = unit if is_clear or (not in_headers and "days" in typed) else None
        if has_bare and typed and self._bare_unit and not in_headers:
            self._findings.note(f"Durations without a unit were read as {unit}.")
        return unit

    def _in_plan_unit(self, amount: Exact, unit: str, cell: Cell) -> Exact:
        if not unit or unit == self.time_unit or not amount:
            return amount
        if not self.time_unit:
            if unit != "days":
                remedy = "Put their unit in the header, as in 'Duration (days)'."
                raise refusal(cell, f"{cell.quoted} is in {unit}, but the durations have no unit.", remedy)
            self.time_unit = unit
            self._findings.note("Durations without a unit were read as days.")
            return amount
        day, week, month = (self._minutes[each] for each in ("days", "weeks", "months"))
        months = f", {month // day} days a month" if {"months", "years"} & {unit, self.time_unit} else ""
        rates = f"{float(day / 60):g} hours a day{months} and {week // day} days a week"
        self._findings.note(f"Times were converted to {self.time_unit} at {rates}.")
        return simplest(amount * Fraction(self._minutes[unit], self._minutes[self.time_unit]))

    def duration(self, cell: Cell, column: Column) -> Exact:
        if self._own_unit and unknown_unit(cell) == self._own_unit and duration_terms(cell.text) is None:
            self._findings.note(f"All durations show the unit '{self._own_unit}', and were read as plain numbers.")
            cell = cell._replace(text=str(cell.number))
        if column.role is not Role.REDUCTION and is_headed_percent(column) and cell.text:
            raise _only_a_percentage(cell, column, "a duration")
        terms = None if cell.fault else duration_terms(cell.text)
        if terms is None:
            raise _not_a_number(cell, column, "a duration", "5, 2.5 or '3 days'")
        total: Exact = 0
        for amount, unit in terms:
            value = self.marks.value(amount, cell)
            if value < 0:
                raise refusal(cell, f"The duration {cell.quoted} is negative.", "Write 0 or more.")
            if value and not (unit or column.heading.unit) and self._bare_unit is None:
                raise refusal(cell, f"{cell.quoted} has no unit, but other durations have.", "Add the unit.")
            stated = self.unit_under(column, unit)
            total += self.time(value, stated, cell)
            if value:
                (self.elapsed if self.is_elapsed(stated) else self.working).add(cell)
        return total

    def moment(self, cell: Cell) -> Exact:
        """A time since the project's start, in the plan's unit unless it has its own."""
        terms = None if cell.fault else duration_terms(cell.text)
        values = [self.time(self.marks.value(amount, cell), unit, cell) for amount, unit in terms or ()]
        if not values or min(values) < 0:
            raise refusal(cell, f"{cell.quoted} is no time or date.", "Write it like 10, '2 weeks' or 2027-03-15.")
        return sum(values)

    def reduction(self, cell: Cell, column: Column, normal: Exact) -> Exact:
        """The time by which a task can be shortened, which may be given as a percentage of its `normal` duration."""
        amount = None if cell.fault else split_amount(cell.text)
        percent = self.percentage(amount, cell, column) if amount and not amount.prefix else None
        if percent is None:
            return self.duration(cell, column)
        if percent < 0:
            raise refusal(cell, f"The reduction {cell.quoted} is negative.", "Write 0 or more.")
        self._findings.note(f"The percentages under {column.quoted} were read as shares of the normal duration.")
        return simplest(normal * Fraction(percent, 100))

    def percentage(self, amount: Amount, cell: Cell, column: Column) -> Exact | None:
        """50 for "50%", and for 50 under a header such as "Lag (%)". None for an amount of anything else."""
        if amount.suffix != "%" and (amount.suffix or not is_headed_percent(column)):
            return None
        percent = self.marks.value(amount, cell)
        if not amount.suffix and percent and -1 <= percent <= 1:
            what = f"{cell.quoted} under {column.quoted} may be {cell.text}% or {float(100 * percent):g}%."
            raise refusal(cell, what, "Write it with its % sign.")
        return percent

    def time(self, amount: Exact, unit: str, cell: Cell) -> Exact:
        """An amount of working or of elapsed time, with its unit as written, in the plan's unit."""
        if not unit or not amount:
            return amount
        elapsed = elapsed_unit(unit)
        if elapsed and self.calendar:
            minutes = unit_minutes(ELAPSED)
            return simplest(amount * Fraction(minutes[elapsed], minutes[self.time_unit or "days"]))
        if self._calendar_unit and self._calendar_unit == elapsed:
            self._findings.note(f"All durations are elapsed time, so the result is in elapsed {elapsed} too.")
            return amount
        if not self._calendar_unit and time_unit(unit):
            return self._in_plan_unit(amount, time_unit(unit), cell)
        # Only whole weeks hold the same working time whenever they begin.
        if not self._calendar_unit and elapsed in _ELAPSED_IN_A_WEEK and not amount % _ELAPSED_IN_A_WEEK[elapsed]:
            self._findings.note("Whole elapsed weeks were read as working weeks", cell.address)
            return self._in_plan_unit(amount // _ELAPSED_IN_A_WEEK[elapsed], "weeks", cell)
        what = f"With {cell.quoted} the plan mixes elapsed time and working time."
        raise refusal(cell, what, "Give --start-date, or write all of it in working time.")

    def cost(self, cell: Cell, column: Column) -> Exact:
        value, per = self._money(cell, column)
        if per:
            raise refusal(cell, f"{cell.quoted} is a rate, where a whole cost is needed.", "Multiply it out.")
        return value

    def rate(self, cell: Cell, column: Column) -> Exact:
        """A cost for each of the plan's units of time."""
        value, per = self._money(cell, column)
        per = per or column.heading.unit
        self.time_unit = self.time_unit or per
        return simplest(Fraction(value) / self._in_plan_unit(1, per, cell))

    def _money(self, cell: Cell, column: Column) -> tuple[Exact, str]:
        if _ACCOUNTING_ZERO.fullmatch(cell.text):
            return 0, ""
        amount = None if cell.fault else split_amount(cell.text)
        money = money_around(amount.prefix, amount.suffix) if amount else None
        if word := unknown_unit(cell):
            self._findings.note(f"'{word}' in the format of costs was read as their currency.")
            amount, money = Amount({}), Money(word)
        if amount is None or money is None or _FRACTION.search(cell.text):
            raise _not_a_number(cell, column, "a cost", "1200 or '$1,200.50'")
        if not money.currency and is_headed_percent(column):
            raise _only_a_percentage(cell, column, "a cost")
        if cell.number != 0:  # nothing is the same in every currency
            self._currency.check(cell, money.currency or column.heading.currency, money.code or code_in(column.header))
        if money.currency and column.heading.currency not in ("", money.currency):
            self._findings.note(f"The costs under {column.quoted} show {money.currency}, and were not converted.")
        in_header = column.heading.multiple
        value = self.marks.value(amount, cell, is_money=in_header == 1)
        if cell.number is None and amount.is_ambiguous and not money.currency and value.denominator == 1:
            self._findings.note("A point or comma before three digits of a cost was read as a thousands separator.")
        if value < 0:
            self._findings.note("Negative costs were taken as they stand", cell.address)
        multiple = money.multiple if money.multiple > 1 else in_header
        return value if multiple == self._multiple else simplest(value * Fraction(multiple, self._multiple)), money.per

    def measure(self, cell: Cell, column: Column) -> tuple[Exact, str]:
        """A further measure, and the unit that is typed beside it."""
        if cell.number is not None:
            unit = f"{cell.display.before} {cell.display.after}".strip().lower()
            number = Fraction(cell.number, 100) if unit == "%" else cell.stored or 0
            return simplest(number), currency_sign(unit) or unit
        amount = None if cell.fault else split_amount(cell.text)
        money = money_around(amount.prefix, amount.suffix) if amount else None
        if amount is None or (amount.prefix and money is None):
            raise _not_a_number(cell, column, "a number", "12 or 0.5")
        value = self.marks.value(amount, cell, is_money=bool(money and money.currency))
        unit = f"{amount.prefix} {amount.suffix}".strip()
        return simplest(Fraction(value, 100)) if unit == "%" else value, currency_sign(unit) or unit


def _only_a_percentage(cell: Cell, column: Column, kind: str) -> MovcspError:
    what = f"{cell.quoted} under {column.quoted} is a percentage, where {kind} is needed."
    return refusal(cell, what, "Work the amount out in a column of its own.")


def _not_a_number(cell: Cell, column: Column, kind: str, examples: str) -> MovcspError:
    if not cell.text:
        return refusal(cell, f"The cell under {column.quoted} is empty.", f"Write {kind}, or 0 if there is none.")
    remedy = "Write 0 if there is none." if is_nothing(cell.text) else f"Write it like {examples}."
    return refusal(cell, f"{cell.quoted} under {column.quoted} is not {kind}.", remedy)
