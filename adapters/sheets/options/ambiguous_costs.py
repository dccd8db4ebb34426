"""Refusing columns of money whose headers allow more than one reading."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import rough_value
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.columns.profile import numbers_in, side_by_side
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.tables.table import Column
from movcsp.adapters.sheets.vocabulary import mentions

OF_CRASHING = {"crash", "slope", "reduction", "extra"}


def check_extra_cost(extra: Column, normal: Column | None) -> None:
    """Refuse a "Cost to crash" whose numbers look like whole costs, since none is below the normal one."""
    if normal is None or extra.is_chosen or mentions(extra.header, "extra"):
        return
    if any(cell.text.startswith("+") for cell in extra.filled):
        return
    pairs = [[rough_value(row[column], ".") for column in (extra, normal)] for row in extra.table.rows]
    are_whole = [added >= usual for added, usual in pairs if added and usual]
    if len(are_whole) > 2 and all(are_whole):
        what = f"{extra.quoted} may be a task's whole cost when crashed, or what crashing adds."
        raise refusal(extra.cell, what, "Say which: --column crash_cost=HEADER or --column extra_cost=HEADER.")


def check_stray_prices(prices: list[Column], *, has_costs: bool) -> None:
    """Refuse costs of crashing in a table that does not say how far each task can be crashed."""
    for column in prices:
        if column.role is not Role.SLOPE or column.heading.meanings & OF_CRASHING:
            what = f"{column.quoted} is a cost of crashing, but no column gives a crash time or a greatest reduction."
            remedy = "Add one, name it with --column crash_duration=HEADER, or use --column ignore=HEADER."
            raise refusal(column.cell, what, remedy)
        if not has_costs:
            what = f"{column.quoted} is a rate, but no column gives a task's whole cost or its crash time."
            remedy = f"If a task costs its duration times this, use {column.flag(Role.RATE)}."
            raise refusal(column.cell, what, f"{remedy} If not, use {column.flag(Role.IGNORE)}.")


def check_slope(slope: Column, duration: Column, cost: Column | None, findings: Findings) -> None:
    """Refuse a cost per day that may be paid for each day worked, and not for each day saved."""
    if slope.is_chosen:
        return
    rates = [column for column in slope.table.having(Role.SLOPE) if column.filled]
    plain = [column for column in rates if not column.heading.meanings & OF_CRASHING]
    running = [column for column in plain if _is_running(column, duration, cost) or len(rates) > 1]
    if running and (slope in running or cost is None or not slope.heading.meanings & (OF_CRASHING - {"crash"})):
        usual = running[0]
        what = f"{usual.quoted} seems to be paid for all the time that a task runs, not for the time that is saved."
        if others := [column for column in rates if column is not usual]:
            remedy = (
                f"If so, use {usual.flag(Role.RATE)}, with {others[0].flag(Role.CRASH_RATE)} if that is paid for all "
                f"of the crashed time, or {others[0].flag(Role.SLOPE)} if it is paid for the time saved."
            )
        else:
            remedy = f"If so, use {usual.flag(Role.RATE)} and add a crash cost. If not, use {usual.flag(Role.SLOPE)}."
        raise refusal(usual.cell, what, remedy)
    if slope in plain:
        findings.note(f"{slope.quoted} was read as the cost of each unit of time saved, not of each unit worked.")


def _is_running(rate: Column, duration: Column, cost: Column | None) -> bool:
    if "normal" in rate.heading.meanings or mentions(rate.header, "running"):
        return True
    rows = side_by_side(*map(numbers_in, (rate, duration, cost))) if cost else []
    return len(rows) > 1 and all(-time <= each * time - whole <= time for each, time, whole in rows)
