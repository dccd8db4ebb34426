"""Public holidays by country, from the optional `holidays` package."""

import re
from datetime import date
from functools import cache
from typing import Any

from movcsp.dsl.expressions.call_sites import refusal

_CODE = re.compile(r"[A-Za-z]{2,3}(?:-\w{1,4})?")


def is_country(given: Any) -> bool:
    """Whether it has the form of a country's code, perhaps with a region, as "DE" and "DE-BY" have."""
    return isinstance(given, str) and _CODE.fullmatch(given) is not None


@cache
def public_holidays(code: str, year: int) -> frozenset[date]:
    """The days off in one year, with those that stand in for a holiday at a weekend."""
    try:
        import holidays
    except ImportError:
        remedy = 'Install it with pip install "movcsp[holidays]", or list the dates.'
        raise refusal(f"The holidays of '{code}' need the package 'holidays'.", remedy) from None
    country, _, region = code.partition("-")
    try:
        return frozenset(holidays.country_holidays(country, subdiv=region or None, years=year))
    except NotImplementedError:
        regions = holidays.list_supported_countries().get(country)
        remedy = f"The regions of {country} are {', '.join(regions)}." if regions else "Give a code, as US or DE-BY."
        raise refusal(f"No holidays are known for '{code}'.", remedy) from None
