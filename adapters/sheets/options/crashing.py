"""The options between a task's normal and its crash values."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.options.column_pairs import OptionColumns
from movcsp.adapters.sheets.tables.table import Row
from movcsp.adapters.sheets.vocabulary import is_nothing
from movcsp.exact import Exact, simplest

_FEWER_STEPS = "Use --crash all-or-nothing, or give the durations in a larger unit."


class CrashStep(NamedTuple):
    """A task's duration and whole cost when it is shortened by some amount."""

    duration: Exact
    cost: Exact
    share: Exact  # of the way from the normal values to the crash values


class CrashReader:
    """Reads how far a task can be crashed and at what cost, as a step for each unit of time or as one step."""

    def __init__(self, columns: OptionColumns, quantities: Quantities, findings: Findings, *, linear: bool) -> None:
        assert columns.cost, "a layout has no crash times without their costs"
        self._time, self._price = columns.duration, columns.cost
        self._quantities, self._findings, self._linear = quantities, findings, linear
        self._step_count = 0

    def steps(self, row: Row, duration: Exact, cost: Exact) -> list[CrashStep]:
        """The options that are shorter than the normal one, whose duration and cost are given."""
        saved = self._greatest_saving(row, duration, cost)
        if not saved:
            return []
        extra = self._extra_cost(row[self._price], cost, saved, duration - saved)
        if saved == duration and not extra and not self._time.is_chosen:
            what = f"With {row[self._time].quoted} under {self._time.quoted}, the task takes no time at no extra cost."
            remedy = "Mend it, or say what the column holds: --column crash_duration=HEADER or reduction=HEADER."
            raise refusal(row[self._time], what, remedy)
        whole_units = range(1, ceil(saved) if self._linear else 1)
        self._check_count(whole_units.stop - 1, row[self._time])
        between = [
            CrashStep(duration - units, _to_the_cent(cost + Fraction(extra * units, saved)), Fraction(units, saved))
            for units in whole_units
        ]
        crash_cost = _to_the_cent(cost + extra) if self._price.role is Role.SLOPE else cost + extra
        return [*between, CrashStep(duration - saved, crash_cost, 1)]

    def _greatest_saving(self, row: Row, duration: Exact, cost: Exact) -> Exact:
        time, price = row[self._time], row[self._price]
        unchanged = (0, cost) if self._price.role is Role.CRASH_COST else (0,)
        # A blank time beside a real price is a gap, and is refused below.
        if is_nothing(time.text) and not time.fault and (time.text or self._rough_price(price) in unchanged):
            return 0
        if self._time.role is Role.REDUCTION:
            stated = self._quantities.reduction(time, self._time, duration)
        else:
            stated = self._quantities.duration(time, self._time)
        if stated > duration:
            what = f"{time.quoted} under {self._time.quoted} is more than the normal duration."
            raise refusal(time, what, "Crashing shortens a task: mend one of the two.")
        if self._time.role is Role.REDUCTION:
            return stated
        if duration and not stated and not self._rough_price(price):
            self._findings.note("A crash time of 0 at no cost was read as no crashing", time.address)
            return 0
        return duration - stated

    def _rough_price(self, cell: Cell) -> Exact:
        return 0 if is_nothing(cell.text) else self._quantities.rate(cell, self._price)

    def _extra_cost(self, cell: Cell, normal_cost: Exact, saved: Exact, left: Exact) -> Exact:
        if self._price.role is Role.SLOPE:
            extra = self._quantities.rate(cell, self._price) * saved
        elif self._price.role is Role.CRASH_RATE:
            return self._quantities.rate(cell, self._price) * left - normal_cost
        else:
            extra = self._quantities.cost(cell, self._price)
            extra -= normal_cost if self._price.role is Role.CRASH_COST else 0
        if extra < 0 and not self._price.is_chosen:
            raise refusal(
                cell,
                f"With {cell.quoted} under {self._price.quoted}, crashing is cheaper than the normal way.",
                "Mend it, or say what the column holds: --column extra_cost=HEADER, cost_per_unit= or crash_cost=.",
            )
        return extra

    def _check_count(self, steps: int, cell: Cell) -> None:
        if steps > limits.CRASH_STEPS:
            what = f"Crashing unit by unit gives {steps:,} options, more than the limit of {limits.CRASH_STEPS:,}."
            raise refusal(cell, what, _FEWER_STEPS)
        self._step_count += steps
        if self._linear and self._step_count > limits.CRASH_OPTIONS:
            self._linear = False  # the other rows are still checked, but quickly
            what = f"Crashing unit by unit gives the plan more than the limit of {limits.CRASH_OPTIONS:,} options."
            raise refusal(cell, what, _FEWER_STEPS)


def _to_the_cent(cost: Exact) -> Exact:
    """Halves round up, as money does."""
    return simplest(Fraction((200 * cost.numerator + cost.denominator) // (2 * cost.denominator), 100))
