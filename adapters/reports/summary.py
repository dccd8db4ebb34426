"""The sentences at the head of every report."""

from collections.abc import Sized
from fractions import Fraction

from movcsp.adapters.reports.dates import finish_day
from movcsp.adapters.reports.tables import is_time_cost, time_unit, unit_of_time
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import counted, money_places, number, percent
from movcsp.front import Exact, Front, IndirectCost, headroom


def default_title(front: Front) -> str:
    if is_time_cost(front):
        return "Time-cost trade-off"
    return "Trade-off front" if len(front.objectives) > 1 else "Best solution"


def verdict(front: Front) -> str:
    """How much was found, and how much of it is proved."""
    if front.status == "infeasible":
        return f"Infeasible. {front.reason or 'No solution meets every requirement.'}"
    distinct = len({point.values for point in front})
    found = counted(distinct, "point") + (f" ({len(front):,} solutions)" if len(front) > distinct else "")
    if front.filtered:
        return f"{front.summary()} {headroom_remark(front)}".strip()
    if front.status == "complete":
        return f"Complete front: {found}, proven optimal."
    cause = "Interrupted" if front.interrupted else "Stopped early"
    if len(front) == 0:
        return f"{cause} before any solution was found. This does not mean that there is none.{_floor(front)}"
    proven = len({point.values for point in front if point.proven})
    open_to_gain = f"{_gap(front)} {headroom_remark(front)}".strip()
    return f"{cause}. Partial front: {found}, {proven:,} proven optimal. {open_to_gain}"


def _gap(front: Front) -> str:
    if front.gap is None or front.gap == float("inf"):
        return "" if headroom.has_headroom(front) else "No limit on the gap is proved yet."
    return f"The gap is at most {percent(front.gap)}."


def headroom_remark(front: Front) -> str:
    """How much cheaper and how much sooner the bound lets a plan get."""
    if front.cheaper_by is None or front.sooner_by is None:
        return ""
    cheaper = "None of these plans can get cheaper."
    if most := max(front.cheaper_by):
        open_plans = [
            (saving, point.values[1]) for saving, point in zip(front.cheaper_by, front, strict=True) if saving
        ]
        cheaper = f"A plan might still get up to {money_text(front, most)} cheaper"
        if all(cost > 0 for _, cost in open_plans):
            cheaper += f" (at most {percent(float(max(Fraction(saving, cost) for saving, cost in open_plans)))})"
        cheaper += "."
    if not front.sooner_by:
        return f"{cheaper} The project cannot end sooner than at point 1."
    sooner = time_text(front, front.sooner_by)
    if not time_unit(front):
        sooner += " unit of time" if front.sooner_by == 1 else " units of time"
    return f"{cheaper} The project might end up to {sooner} sooner than at point 1."


def _floor(front: Front) -> str:
    if not headroom.has_headroom(front) or headroom.least_time(front) <= 0:
        return ""
    time, cost = time_text(front, headroom.least_time(front)), money_text(front, headroom.least_cost(front))
    return f" No plan takes less than {time} or costs less than {cost}."


def time_text(front: Front, time: Exact) -> str:
    unit = time_unit(front)
    if time == 1 and unit_of_time(front) in unit:
        unit = unit_of_time(front)
    return printable(f"{number(time)} {unit}".strip())


def money_text(front: Front, amount: Exact) -> str:
    """A sign such as $ goes before the number, and a code such as EUR after it."""
    digits = number(amount, money_places([amount])).removeprefix("-")
    text = f"{digits} {front.currency}" if front.currency[-1:].isalpha() else f"{front.currency}{digits}"
    return printable(f"-{text}" if amount < 0 else text)


def describe_point(front: Front, row: int) -> str:
    """Such as "time 23 days, cost €42,200"."""
    values = front[row].values
    parts = [f"{printable(name)} {number(value)}" for (name, _), value in zip(front.objectives, values, strict=True)]
    if front.is_plan:
        parts[:2] = f"time {time_text(front, values[0])}", f"cost {money_text(front, values[1])}"
    if front.calendar is not None and (day := finish_day(front, row)):
        parts.append(f"finish {day}")
    return ", ".join(parts)


def recommendation(front: Front) -> str:
    """Which point has the least total cost, and on what terms; nothing if the front is not priced."""
    row, pricing = front.recommended, front.indirect_cost
    if row is None or pricing is None:
        return ""
    total = money_text(front, front[row].total_cost or 0)
    among = "" if front.status == "complete" and not front.filtered else " of these points"
    return (
        f"Recommended: point {row + 1:,} ({describe_point(front, row)}). "
        f"Its total cost of {total} is the least{among}, {_terms(front, pricing)}."
    )


def _terms(front: Front, pricing: IndirectCost) -> str:
    unit = "calendar day" if pricing.calendar_days else unit_of_time(front)
    terms = [f"an indirect cost of {money_text(front, pricing.rate)} per {unit}"]
    if pricing.due is not None:
        late, early = (f"{word} {time_text(front, pricing.due)}" for word in ("over", "under"))
        if front.calendar is not None and (pricing.due_date or pricing.calendar_days):
            late, early = (f"{word} {pricing.due_day(front.calendar)}" for word in ("after", "before"))
        terms += [f"a penalty of {money_text(front, pricing.penalty)} per {unit} {late}"] * bool(pricing.penalty)
        terms += [f"a bonus of {money_text(front, pricing.bonus)} per {unit} {early}"] * bool(pricing.bonus)
    return "with " + " and ".join(filter(None, [", ".join(terms[:-1]), terms[-1]]))


def sampling_note(front: Front, rows: Sized) -> str:
    """Says so if a report details only some of the points."""
    if len(rows) == len(front):
        return ""
    return f"The front is too large to detail in full: {len(rows):,} of its {len(front):,} points, evenly spread."
