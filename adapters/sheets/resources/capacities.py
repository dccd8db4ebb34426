"""Reading the cells of capacities, and of the periods in which they hold."""

from datetime import datetime
from itertools import pairwise

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanCapacity
from movcsp.adapters.sheets.cells.dates import DateReader
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.links.order_in_dates import is_date
from movcsp.adapters.sheets.resources.amounts import read_use
from movcsp.adapters.sheets.resources.capacity_layouts import CapacityCells, CapacityTable
from movcsp.adapters.sheets.vocabulary import is_nothing, says
from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact_text

Moment = Exact | datetime | None


class CapacityReader:
    """Reads the rows of tables of capacities."""

    def __init__(self, tables: list[CapacityTable], quantities: Quantities, findings: Findings) -> None:
        self._quantities, self._findings = quantities, findings
        self._dates = DateReader(
            [cell for table in tables for row in table.rows for cell in (row.start, row.end) if cell]
        )
        for table in tables:
            quantities.marks.study_column([row.amount for row in table.rows])
            for column in table.columns:
                if column.filled and not column.use:
                    findings.note("These columns of the capacities were ignored", column.quoted)

    def read(self, resource: str, rows: list[CapacityCells]) -> list[PlanCapacity]:
        """The capacities of one resource. A period that states no end lasts until the next begins."""
        if len(rows) == 1 and says(rows[0].amount.text, "unlimited"):
            return []
        read = []
        for row in rows:
            with self._findings:
                read.append(self._capacity(resource, row))
        usual = [each for each in read if each.start is None and each.end is None]
        for first, second in pairwise(usual):
            if first.amount != second.amount:
                what = f"'{resource}' has the capacity {exact_text(second.amount)} here, and another at {first.where}."
                self._findings.add(MovcspError(what, second.where, "Keep one, or add the columns From and To."))
        periods = self._in_order([each for each in read if each not in usual])
        has_gaps = periods and (periods[-1].end is not None or any(a.end != b.start for a, b in pairwise(periods)))
        if not usual and (has_gaps or (periods and periods[0].start)):
            self._findings.note("Outside the periods of their capacities, there are none of these", f"'{resource}'")
        return usual[:1] + periods

    def _in_order(self, periods: list[PlanCapacity]) -> list[PlanCapacity]:
        kinds = {isinstance(moment, datetime) for each in periods for moment in each[3:] if moment is not None}
        if len(kinds) > 1:
            what = f"The periods of '{periods[0].resource}' mix dates and numbers."
            raise MovcspError(what, periods[0].where, "Use one of the two.")
        periods = sorted(periods, key=lambda each: (each.start is not None, each.start or 0))
        for place, (first, second) in enumerate(pairwise(periods)):
            if first.start == second.start or (first.end is not None and _is_before(second.start, first.end)):
                what = f"This period of '{first.resource}' overlaps that at {first.where}."
                self._findings.add(MovcspError(what, second.where, "Let one end before the other begins."))
            elif first.end is None:
                periods[place] = first._replace(end=second.start)
            elif not isinstance(first.end, datetime) and second.start == first.end + 1:
                what = "This period begins 1 after the one before it ends, so the two may count days from 1."
                remedy = "Give times from 0, as schedules do: the first ten days are 0 to 10. Add a row for a real gap."
                self._findings.add(MovcspError(what, second.where, remedy))
        return periods

    def _capacity(self, resource: str, row: CapacityCells) -> PlanCapacity:
        if not row.amount.text or (is_nothing(row.amount.text) and not row.amount.fault):
            what = f"The capacity of '{resource}' is missing."
            raise refusal(row.amount, what, "Write how many there are, or 'unlimited'.")
        amount = read_use(row.amount, f"The capacity of '{resource}'", self._quantities.marks)
        start, end = self._moment(row.start, is_end=False), self._moment(row.end, is_end=True)
        if row.is_stock and (start, end) != (None, None):
            raise refusal(
                row.amount, f"'{resource}' is used up, so its limit cannot have a period.", "Clear the period."
            )
        if row.end and None not in (start, end) and not _is_before(start, end):
            raise refusal(
                row.end._replace(fault=""), "The period does not end after it begins.", "Mend one of the two."
            )
        return PlanCapacity(resource, amount, row.amount.where, start, end)

    def _moment(self, cell: Cell | None, *, is_end: bool) -> Moment:
        if cell is None or is_nothing(cell.text):
            return None
        if is_date(cell.text):
            return self._dates.read(cell, is_end=is_end)
        self._findings.note("A capacity holds from the time under From up to that under To. The project starts at 0.")
        return self._quantities.moment(cell)


def _is_before(first: Moment, second: Moment) -> bool:
    """False for a date and a number, which are refused elsewhere."""
    if isinstance(first, datetime) or isinstance(second, datetime):
        return isinstance(first, datetime) and isinstance(second, datetime) and first < second
    return first is not None and second is not None and first < second
