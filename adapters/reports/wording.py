"""Numbers, values and tasks as every report writes them."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from movcsp.adapters.reports.text import printable
from movcsp.exact import decimal_places
from movcsp.front import Exact, ScheduledTask

_PLACES_OF_ENDLESS = 4  # for 1/3 and its like, beyond any leading zeros


def places_for(values: Iterable[Exact]) -> int:
    """How many decimals show all these numbers: exactly, unless their decimals never end."""
    return max((_places(value) for value in values if value.denominator != 1), default=0)


def _places(value: Exact) -> int:
    leading_zeros = len(str(value.denominator // abs(value.numerator))) - 1
    return decimal_places(value) or leading_zeros + _PLACES_OF_ENDLESS


def number(value: Exact, places: int | None = None) -> str:
    """A number with thousands separators, never by way of a float."""
    places = places_for([value]) if places is None else places
    whole, decimals = divmod(round(abs(value) * 10**places), 10**places)
    return f"{'-' if value < 0 else ''}{whole:,}" + (f".{decimals:0{places}}" if places else "")


def money_places(values: Iterable[Exact]) -> int:
    """As `places_for`, but 2.50 and not 2.5."""
    places = places_for(values)
    return 2 if places == 1 else places


def as_number(value: object) -> Exact | None:
    """The number that a variable's value is, if it is one."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | Fraction):
        return None
    try:
        return Fraction(str(value)) if isinstance(value, float | Decimal) else value
    except ValueError:  # infinity
        return None


def value_text(value: object) -> str:
    """A variable's value. It is often a code or a year, so digits are not grouped."""
    exact = as_number(value)
    return printable(value) if exact is None else number(exact).replace(",", "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """A share rounded upwards, so that a gap is never shown smaller than it is."""
    if share == float("inf"):
        return "unbounded"
    return number(Fraction(-(-Fraction(str(share)) * 10_000 // 1), 100)) + "%"


def seconds(elapsed: float) -> str:
    return f"{elapsed:.3f} s" if elapsed < 1 else f"{elapsed:,.1f} s"


def task_name(task: ScheduledTask) -> str:
    return printable(f"{task.task} {task.label}" if task.label and task.label != task.task else task.task)
