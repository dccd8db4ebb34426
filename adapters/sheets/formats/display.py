"""The parts of a number format that change what a number means."""

import re
from functools import lru_cache

from movcsp.adapters.sheets.vocabulary import time_unit


def as_shown(value: object, number_format: str) -> str:
    """The text of an id such as 007 or 1.10, or of a duration such as 2 wks. Empty if the format adds nothing."""
    if number_format == "General" or type(value) not in (int, float):
        return ""
    width, decimals, unit = _read_format(number_format)
    if unit:
        return f"{value:.15g} {unit}"
    if width > 1 or decimals:
        text = f"{value:0{width + decimals + bool(decimals)}.{decimals}f}"
        return text if float(text) == value else ""
    return ""


@lru_cache(maxsize=256)
def _read_format(number_format: str) -> tuple[int, int, str]:
    if digits := re.fullmatch(r"(0+)(?:\.(0+))?", number_format):
        return len(digits[1]), len(digits[2] or ""), ""
    literal = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', number_format.split(";")[0]))).strip()
    return 0, 0, literal if time_unit(literal) else ""
